package ground

import (
	"strconv"
	"strings"

	"isdc/compiler/expr"
	"isdc/lang/check"
)

// value is a number, or a number times a node of the graph. Data never enter the graph on their own,
// and a coefficient enters it only with the sum that it belongs to.
type value struct {
	num    float64
	node   expr.ID
	varies bool
	absent bool // a false "$" or a lag off the end: 0, but left out of extremes and counts
	// residue marks a datum that is only the rounding left by others that cancel, as in 1 - 0.9 - 0.1.
	// As a variable's coefficient it counts as 0, or it would force the variable to that.
	residue bool
}

var absent = value{absent: true}

func constant(v float64) value { return value{num: v} }

func truth(holds bool) value {
	if holds {
		return constant(1)
	}
	return constant(0)
}

// nodeOf puts a value into the graph.
func (g *grounder) nodeOf(v value) expr.ID {
	switch {
	case !v.varies:
		return g.graph.Const(v.num)
	case v.num == 1:
		return v.node
	}
	g.operands++
	return g.graph.Scale(v.num, v.node)
}

// valueOf takes the node that the graph built for n out of it.
func (g *grounder) valueOf(id expr.ID, n *check.Node) value {
	g.operands += 1 + len(g.graph.Args(id))
	g.measure(n.Span)
	if v, ok := g.graph.Constant(id); ok {
		return g.defined(constant(v), n)
	}
	factor, node := g.graph.Factor(id)
	return value{num: factor, node: node, varies: true}
}

func (g *grounder) eval(n *check.Node) value {
	g.work++
	switch n.Op {
	case check.Invalid:
		g.abandon()
	case check.Number:
		return constant(n.Value)
	case check.Reference:
		return g.reference(n)
	case check.Attribute:
		return g.attribute(n)
	case check.Formal:
		return g.formals[n.Slot]
	case check.Apply:
		return g.apply(n)
	case check.Member:
		return g.member(n)
	case check.OnCurve:
		return g.onCurve(n)
	case check.Output:
		return g.output(n)
	case check.Valid:
		return g.valid(n)
	case check.Ord, check.Val, check.First, check.Last:
		return g.ofIndex(n)
	case check.SameAs:
		return g.sameAs(&n.Args[0], &n.Args[1])
	case check.Card:
		return constant(float64(g.state(n.Symbol).table.count))
	case check.When:
		if g.eval(&n.Args[1]).num == 0 {
			return absent
		}
		return g.eval(&n.Args[0])
	case check.Add, check.Sum:
		return g.sum(n)
	case check.Multiply, check.Product:
		v := g.product(n)
		g.measure(n.Span)
		return v
	case check.Power:
		return g.power(n)
	case check.Min, check.Max, check.SetMin, check.SetMax:
		return g.extreme(n)
	case check.Compare:
		return g.comparison(n)
	case check.Not, check.Xor, check.Implies, check.Iff:
		return g.connective(n)
	case check.And, check.Or, check.All, check.Any:
		return g.junction(n)
	case check.AtLeast, check.AtMost, check.Exactly:
		return g.count(n)
	}
	return g.function(n)
}

func (g *grounder) reference(n *check.Node) value {
	switch n.Symbol.Kind {
	case check.Variable:
		if j, ok := g.variable(n.Symbol, n.Args); ok {
			return value{num: 1, node: g.graph.Var(j), varies: true}
		}
	case check.Expression:
		return g.namedExpression(n)
	default:
		t := g.state(n.Symbol).table
		if key, ok := g.key(t, n.Args); ok {
			return constant(t.get(key))
		}
	}
	return absent
}

func (g *grounder) apply(n *check.Node) value {
	g.spend(n.Span)
	args, base := n.Args[1:], len(g.frame.arguments)
	// An argument may call the same function, so none goes into its slot until all are known.
	for i := range args {
		var v value
		if !args[i].IsDefault {
			v = g.eval(&args[i])
		}
		v.absent = false
		g.frame.arguments = append(g.frame.arguments, v)
	}
	if g.formals == nil {
		g.formals = make([]value, len(g.env))
	}
	formals := g.formals[n.Slot:]
	copy(formals, g.frame.arguments[base:])
	g.frame.arguments = g.frame.arguments[:base]
	g.frame.calls = append(g.frame.calls, n)
	for i := range args {
		if args[i].IsDefault {
			formals[i] = g.eval(&args[i])
		}
	}
	result := g.eval(&n.Args[0])
	g.frame.calls = g.frame.calls[:len(g.frame.calls)-1]
	g.noteHazard(n.Symbol, result)
	return result
}

func (g *grounder) ofIndex(n *check.Node) value {
	set, p := n.Args[0].Symbol, g.position(&n.Args[0])
	if n.Op == check.Val {
		label := g.labelOf(set, p)
		v, err := strconv.ParseFloat(label, 64)
		if err != nil || strings.Trim(label, "0123456789+-.eE") != "" {
			g.fail(n.Span, "%s needs labels that are numbers, and ord(%s) gives a label's position", n.Span.Brief(), set.Name)
		}
		return constant(v)
	}
	o := g.orderOf(set)
	switch n.Op {
	case check.First:
		return truth(o.ranks[p] == 1)
	case check.Last:
		return truth(int(o.ranks[p]) == len(o.members))
	}
	return constant(float64(o.ranks[p]))
}

func (g *grounder) sameAs(a, b *check.Node) value {
	p, q := g.position(a), g.position(b)
	if p == offTheEnd || q == offTheEnd {
		return absent
	}
	return truth(g.labelOf(a.Symbol, p) == g.labelOf(b.Symbol, q))
}

// eachOperand visits the values of the operands that are not absent. If zeros do not matter, it may skip those too.
func (g *grounder) eachOperand(operands []check.Node, zerosMatter bool, visit func(value)) {
	evaluate := func(n *check.Node) {
		if v := g.eval(n); !v.absent {
			if v.varies {
				g.operands++
			}
			visit(v)
		}
	}
	for i := range operands {
		if n := &operands[i]; n.Op == check.Each {
			g.each(n.Loop, needed(&n.Args[0], zerosMatter), func() { evaluate(&n.Args[0]) })
		} else {
			evaluate(n)
		}
	}
}

// needed returns what must be other than 0 for an operand to count, or nil if it may always count.
func needed(operand *check.Node, zerosMatter bool) *check.Node {
	switch {
	case !zerosMatter || operand.Op == check.Reference && operand.Symbol.Kind == check.Variable:
		return operand
	case operand.Op == check.When:
		return &operand.Args[1]
	}
	return nil
}
