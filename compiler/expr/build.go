package expr

import (
	"cmp"
	"math"
	"slices"

	"isdc/compiler/curve"
)

// Sum returns constant + Σ Coef·Node. It merges equal operands and drops those with a zero weight.
// An operand that is itself a sum of several parts stays one operand. Sum does not keep terms.
func (g *Graph) Sum(constant float64, terms ...Term) ID {
	kept := g.scratch[:0]
	for _, t := range terms {
		if v, ok := g.Constant(t.Node); ok {
			constant += t.Coef * v
			continue
		}
		coef, inner := g.Factor(t.Node)
		kept = append(kept, Term{t.Coef * coef, inner})
	}
	kept = MergeTerms(kept)
	g.scratch = kept
	switch {
	case len(kept) == 0 || math.IsNaN(constant):
		return g.Const(constant)
	case len(kept) == 1 && constant == 0 && kept[0].Coef == 1:
		return kept[0].Node
	}
	for _, t := range kept {
		if !Finite(t.Coef) {
			return g.Const(math.NaN())
		}
	}
	return g.intern(Sum, constant+0, kept)
}

// MergeTerms sorts terms by node, adds up the weights of each and drops the zeros, in place.
func MergeTerms(terms []Term) []Term {
	slices.SortStableFunc(terms, func(a, b Term) int { return cmp.Compare(a.Node, b.Node) })
	merged := terms[:0]
	for i := 0; i < len(terms); {
		t := terms[i]
		largest := math.Abs(t.Coef)
		for i++; i < len(terms) && terms[i].Node == t.Node; i++ {
			t.Coef += terms[i].Coef
			largest = max(largest, math.Abs(terms[i].Coef))
		}
		// What is left of 0.1x + 0.2x - 0.3x is rounding, not a coefficient.
		if cancelled := Finite(largest) && math.Abs(t.Coef) <= 1e-15*largest; !cancelled {
			merged = append(merged, t)
		}
	}
	return merged
}

// Factor splits a node into a number and the node that it multiplies.
func (g *Graph) Factor(id ID) (float64, ID) {
	if n := &g.nodes[id]; n.op == Sum && n.count == 1 && n.value == 0 {
		return g.terms[n.first].Coef, g.terms[n.first].Node
	}
	return 1, id
}

// Parts appends the additive parts of a node, times weight, to terms, and returns its constant part likewise.
// It opens one level of Sum.
func (g *Graph) Parts(terms []Term, weight float64, id ID) ([]Term, float64) {
	switch g.Op(id) {
	case Const:
		return terms, weight * g.Number(id)
	case Sum:
		for _, t := range g.Args(id) {
			terms = append(terms, Term{weight * t.Coef, t.Node})
		}
		return terms, weight * g.Number(id)
	}
	return append(terms, Term{weight, id}), 0
}

// Add returns a + b. Build a long sum with one call of Sum instead.
func (g *Graph) Add(a, b ID) ID { return g.Sum(0, Term{1, a}, Term{1, b}) }

// Sub returns a - b.
func (g *Graph) Sub(a, b ID) ID { return g.Sum(0, Term{1, a}, Term{-1, b}) }

// Scale returns c·a.
func (g *Graph) Scale(c float64, a ID) ID { return g.Sum(0, Term{c, a}) }

// Mul returns a·b.
func (g *Graph) Mul(a, b ID) ID {
	if v, ok := g.Constant(a); ok {
		return g.Scale(v, b)
	}
	if v, ok := g.Constant(b); ok {
		return g.Scale(v, a)
	}
	ca, a := g.Factor(a)
	cb, b := g.Factor(b)
	if a == b {
		return g.Scale(ca*cb, g.Pow(a, 2))
	}
	return g.Scale(ca*cb, g.intern(Mul, 0, []Term{{1, min(a, b)}, {1, max(a, b)}}))
}

// Div returns a/b.
func (g *Graph) Div(a, b ID) ID {
	numerator, constantNumerator := g.Constant(a)
	if v, ok := g.Constant(b); ok {
		if constantNumerator {
			return g.Const(defined(numerator / v))
		}
		return g.Scale(1/v, a)
	}
	cb, b := g.Factor(b)
	if constantNumerator {
		return g.Scale(numerator/cb, g.Pow(b, -1))
	}
	ca, a := g.Factor(a)
	return g.Scale(ca/cb, g.intern(Div, 0, []Term{{1, a}, {1, b}}))
}

// Pow returns a to a constant exponent; a whole one accepts a negative base. sqrt and sqr are Pow.
func (g *Graph) Pow(a ID, exponent float64) ID {
	v, constant := g.Constant(a)
	switch {
	case !Finite(exponent) || constant && math.IsNaN(v):
		return g.Const(math.NaN())
	case constant:
		return g.Const(defined(power(v, exponent)))
	case exponent == 0:
		return g.Const(1)
	case exponent == 1:
		return a
	}
	return g.intern(Pow, exponent, []Term{{1, a}})
}

// SignPow returns sign(a)·|a|^exponent. Unless the exponent is positive, that is undefined at 0.
func (g *Graph) SignPow(a ID, exponent float64) ID {
	if !Finite(exponent) || math.Abs(math.Mod(exponent, 2)) == 1 {
		return g.Pow(a, exponent)
	}
	if exponent == 0 {
		return g.Div(a, g.Pow(g.Pow(a, 2), 0.5))
	}
	if exponent < 0 {
		return g.Pow(g.SignPow(a, -exponent), -1)
	}
	if v, constant := g.Constant(a); constant {
		return g.Const(defined(Function(SignPow, exponent, v)))
	}
	return g.intern(SignPow, exponent, []Term{{1, a}})
}

// Power returns base**exponent for any two nodes.
func (g *Graph) Power(base, exponent ID) ID {
	if p, ok := g.Constant(exponent); ok {
		return g.Pow(base, p)
	}
	if v, ok := g.Constant(base); ok && (v > 0 || math.IsNaN(v)) {
		return g.Call(Exp, g.Combine(0, Term{math.Log(v), exponent}))
	}
	return g.intern(PowVar, 0, []Term{{1, base}, {1, exponent}})
}

// Call applies one of Exp to Erf, or Abs. log10 and log2 are multiples of Log.
func (g *Graph) Call(op Op, a ID) ID {
	if v, ok := g.Constant(a); ok {
		return g.Const(defined(Function(op, 0, v)))
	}
	return g.intern(op, 0, []Term{{1, a}})
}

// Apply returns a curve's value at a.
func (g *Graph) Apply(c *curve.Curve, a ID) ID {
	if x, ok := g.Constant(a); ok {
		value, _, _ := c.At(x)
		return g.Const(defined(value + 0*x)) // a level end must not hide an undefined operand
	}
	op := Spline
	if c.Kinked() {
		op = Polyline
	}
	if _, known := g.curveAt[c]; !known {
		g.curveAt[c], g.curves = len(g.curves), append(g.curves, c)
	}
	return g.intern(op, float64(g.curveAt[c]), []Term{{1, a}})
}

// Min returns the least operand, or +Inf if there is none.
func (g *Graph) Min(args ...ID) ID { return g.lattice(Min, math.Inf(1), math.Inf(-1), math.Min, args) }

// Max returns the greatest operand, or -Inf if there is none.
func (g *Graph) Max(args ...ID) ID { return g.lattice(Max, math.Inf(-1), math.Inf(1), math.Max, args) }

// lattice builds an operator that ignores order and repeats, and has a neutral and an absorbing constant.
func (g *Graph) lattice(op Op, neutral, absorbing float64, fold func(a, b float64) float64, args []ID) ID {
	folded := neutral
	var kept []Term
	for _, a := range args {
		if v, ok := g.Constant(a); ok {
			folded = fold(folded, v)
		} else {
			kept = append(kept, Term{1, a})
		}
	}
	if len(kept) == 0 || folded == absorbing || math.IsNaN(folded) {
		return g.Const(folded)
	}
	if folded != neutral {
		kept = append(kept, Term{1, g.Const(folded)})
	}
	slices.SortFunc(kept, func(a, b Term) int { return cmp.Compare(a.Node, b.Node) })
	if kept = slices.Compact(kept); len(kept) == 1 {
		return kept[0].Node
	}
	return g.intern(op, 0, kept)
}

// Rebuild returns the node with the given operator, number and operands. It takes any operator but Const and Var.
func (g *Graph) Rebuild(op Op, number float64, args []Term) ID {
	switch op {
	case Sum:
		return g.Sum(number, args...)
	case Mul:
		return g.Mul(args[0].Node, args[1].Node)
	case Div:
		return g.Div(args[0].Node, args[1].Node)
	case PowVar:
		return g.Power(args[0].Node, args[1].Node)
	case Pow:
		return g.Pow(args[0].Node, number)
	case SignPow:
		return g.SignPow(args[0].Node, number)
	case Spline, Polyline:
		return g.Apply(g.curves[int(number)], args[0].Node)
	case External:
		block, output := unpack(number)
		return g.Output(block, output, nodesOf(args)...)
	case Not:
		return g.Not(args[0].Node)
	case Xor:
		return g.Xor(args[0].Node, args[1].Node)
	case NonNegative:
		return g.nonNegative(args[0].Node)
	case Min:
		return g.Min(nodesOf(args)...)
	case Max:
		return g.Max(nodesOf(args)...)
	case And:
		return g.And(nodesOf(args)...)
	case Or:
		return g.Or(nodesOf(args)...)
	}
	return g.Call(op, args[0].Node)
}

func nodesOf(terms []Term) []ID {
	ids := make([]ID, len(terms))
	for i, t := range terms {
		ids[i] = t.Node
	}
	return ids
}
