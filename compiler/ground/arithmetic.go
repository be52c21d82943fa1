package ground

import (
	"math"

	"isdc/compiler/expr"
	"isdc/lang/check"
	"isdc/lang/syntax"
)

// defined returns the value of n, unless it is not a number or multiplies a variable by infinity.
func (g *grounder) defined(v value, n *check.Node) value {
	switch {
	case math.IsNaN(v.num):
		g.fail(n.Span, "%s is undefined (NaN), because of an infinite value in it", n.Span.Brief())
	case v.varies && math.IsInf(v.num, 0):
		g.fail(n.Span, "%s multiplies a variable by infinity", n.Span.Brief())
	case v.num == 0:
		return constant(0)
	}
	return v
}

// inRange is defined for the result of a and b, which must not overflow either.
func (g *grounder) inRange(result, a, b value, n *check.Node) value {
	if math.IsInf(result.num, 0) && expr.Finite(a.num) && expr.Finite(b.num) {
		g.fail(n.Span, "%s is too large for a number", n.Span.Brief())
	}
	return g.defined(result, n)
}

func (g *grounder) sum(n *check.Node) value {
	base := len(g.frame.terms)
	var largest float64
	total := g.addUp(n, 1, &largest)
	terms := g.frame.terms[base:]
	g.frame.terms = g.frame.terms[:base]
	switch {
	case len(terms) == 0 || math.IsNaN(total):
		const rounding = 1e-15
		v := g.defined(constant(total), n)
		v.residue = math.Abs(total) < rounding*largest && total != math.Trunc(total)
		return v
	case len(terms) == 1 && total == 0:
		return value{num: terms[0].Coef, node: terms[0].Node, varies: true}
	}
	return g.valueOf(g.graph.Sum(total, terms...), n)
}

// addUp pushes the terms of an Add or Sum that vary, and returns the total of the others. The terms of sum(...)
// join the sum around it, while a sum in brackets stays one term, as it was written.
// It raises largest to the size of each datum.
func (g *grounder) addUp(n *check.Node, sign float64, largest *float64) (total float64) {
	if n.Op == check.Sum {
		each := &n.Args[0]
		body := &each.Args[0]
		g.each(each.Loop, body, func() { total += g.addTerm(body, sign, body.Op == check.Add, largest) })
		return total
	}
	for i := range n.Args {
		if term := &n.Args[i]; term.Link == syntax.Minus {
			total += g.addTerm(term, -sign, false, largest)
		} else {
			total += g.addTerm(term, sign, false, largest)
		}
	}
	return total
}

func (g *grounder) addTerm(n *check.Node, sign float64, open bool, largest *float64) float64 {
	if open || n.Op == check.Sum {
		return g.addUp(n, sign, largest)
	}
	v := g.eval(n)
	if !v.varies {
		*largest = max(*largest, math.Abs(v.num))
		return sign * v.num
	}
	g.frame.terms = push(g.frame.terms, expr.Term{Coef: sign * v.num, Node: v.node})
	return 0
}

func (g *grounder) product(n *check.Node) value {
	result := constant(1)
	if n.Op == check.Product {
		each := &n.Args[0]
		g.each(each.Loop, nil, func() { result = g.multiply(result, g.eval(&each.Args[0]), n) })
		return result
	}
	for i := range n.Args {
		if factor := &n.Args[i]; factor.Link == syntax.Divide {
			result = g.divide(result, factor, n)
		} else {
			result = g.multiply(result, g.eval(factor), n)
		}
	}
	return result
}

func (g *grounder) multiply(a, b value, n *check.Node) value {
	if a.residue && b.varies {
		a = constant(0)
	} else if b.residue && a.varies {
		b = constant(0)
	}
	product := value{num: a.num * b.num, node: a.node, varies: a.varies || b.varies, residue: a.residue || b.residue}
	switch {
	case a.varies && b.varies:
		product.node = g.graph.Mul(a.node, b.node)
		g.operands += 3
	case b.varies:
		product.node = b.node
	}
	return g.inRange(product, a, b, n)
}

func (g *grounder) divide(a value, divisor, n *check.Node) value {
	b := g.eval(divisor)
	quotient := value{num: a.num / b.num, node: a.node, varies: a.varies || b.varies}
	switch {
	case b.num == 0 && divisor.Op == check.Number:
		g.fail(divisor.Span, "division by zero")
	case b.num == 0:
		g.fail(divisor.Span, "division by zero: %s is 0", divisor.Span.Brief())
	case a.varies && b.varies:
		quotient.node = g.graph.Div(a.node, b.node)
		g.operands += 3
	case b.varies:
		quotient.node = g.graph.Pow(b.node, -1)
		g.operands += 2
	}
	if b.varies {
		g.noteOperand(quotient, divisor, b.num)
	}
	return g.inRange(quotient, a, b, n)
}

func (g *grounder) power(n *check.Node) value {
	base, exponent := g.eval(&n.Args[0]), g.eval(&n.Args[1])
	if base.varies || exponent.varies {
		if !base.varies && base.num < 0 {
			g.fail(n.Span, "%s is undefined: the base is %s, and a negative base needs a whole constant exponent",
				n.Span.Brief(), number(base.num))
		}
		return g.noteOperand(g.valueOf(g.graph.Power(g.nodeOf(base), g.nodeOf(exponent)), n), &n.Args[0], 1)
	}
	result := expr.Function(expr.Pow, exponent.num, base.num)
	switch {
	case base.num == 0 && exponent.num < 0:
		g.fail(n.Span, "division by zero: %s raises 0 to the power %s", n.Span.Brief(), number(exponent.num))
	case math.IsNaN(result):
		g.fail(n.Span, "%s is undefined: the base is %s, and a negative base needs a whole exponent",
			n.Span.Brief(), number(base.num))
	}
	return g.inRange(constant(result), base, exponent, n)
}

// extreme evaluates min, max, smin and smax.
func (g *grounder) extreme(n *check.Node) value {
	best, fold, build := math.Inf(1), math.Min, g.graph.Min
	if n.Op == check.Max || n.Op == check.SetMax {
		best, fold, build = math.Inf(-1), math.Max, g.graph.Max
	}
	var nodes []expr.ID
	empty := true
	g.eachOperand(n.Args, true, func(v value) {
		if empty = false; v.varies {
			nodes = append(nodes, g.nodeOf(v))
		} else {
			best = fold(best, v.num)
		}
	})
	switch {
	case empty && (n.Op == check.Min || n.Op == check.Max):
		return absent
	case len(nodes) == 0:
		return constant(best)
	}
	return g.valueOf(build(append(nodes, g.graph.Const(best))...), n)
}

// unary is a function of one argument: factor times a node of the graph.
type unary struct {
	op       expr.Op
	exponent float64
	factor   float64
	exact    func(float64) float64 // for data, where the graph's form would round or there is none
}

var unaries = [...]unary{
	check.Exp: {op: expr.Exp, factor: 1}, check.Log: {op: expr.Log, factor: 1},
	check.Log10: {op: expr.Log, factor: 1 / math.Ln10, exact: log10},
	check.Log2:  {op: expr.Log, factor: 1 / math.Ln2, exact: math.Log2},
	check.Sqrt:  {op: expr.Pow, exponent: 0.5, factor: 1}, check.Sqr: {op: expr.Pow, exponent: 2, factor: 1},
	check.Sin: {op: expr.Sin, factor: 1}, check.Cos: {op: expr.Cos, factor: 1}, check.Tan: {op: expr.Tan, factor: 1},
	check.Asin: {op: expr.Asin, factor: 1}, check.Acos: {op: expr.Acos, factor: 1}, check.Atan: {op: expr.Atan, factor: 1},
	check.Sinh: {op: expr.Sinh, factor: 1}, check.Cosh: {op: expr.Cosh, factor: 1}, check.Tanh: {op: expr.Tanh, factor: 1},
	check.Erf: {op: expr.Erf, factor: 1}, check.Abs: {op: expr.Abs, factor: 1},
	check.Floor: {exact: math.Floor}, check.Ceil: {exact: math.Ceil}, check.Round: {exact: math.Round}, check.Sign: {exact: sign},
}

// log10 is exact at powers of ten, where math.Log10 can fall just short and so mislead floor.
func log10(x float64) float64 {
	result := math.Log10(x)
	if rounded := math.Round(result); math.Abs(rounded) < 300 && math.Pow10(int(rounded)) == x {
		return rounded
	}
	return result
}

func sign(x float64) float64 { return truth(x > 0).num - truth(x < 0).num }

func (g *grounder) function(n *check.Node) value {
	if len(n.Args) == 2 {
		return g.binaryFunction(n)
	}
	f, x := &unaries[n.Op], g.eval(&n.Args[0])
	var result float64
	switch {
	case x.varies && f.op == expr.Pow:
		return g.noteOperand(g.valueOf(g.graph.Pow(g.nodeOf(x), f.exponent), n), &n.Args[0], 1)
	case x.varies:
		return g.multiply(constant(f.factor), g.noteOperand(g.valueOf(g.graph.Call(f.op, g.nodeOf(x)), n), &n.Args[0], 1), n)
	case f.exact != nil:
		result = f.exact(x.num)
	default:
		result = expr.Function(f.op, f.exponent, x.num)
	}
	switch overflow := math.IsInf(result, 0) && expr.Finite(x.num); {
	case math.IsNaN(result) || overflow && x.num == 0:
		g.fail(n.Span, "%s is undefined: its argument is %s", n.Span.Brief(), number(x.num))
	case overflow:
		g.fail(n.Span, "%s is too large for a number: its argument is %s", n.Span.Brief(), number(x.num))
	}
	return constant(result)
}

// binaryFunction evaluates mod, or round to a number of decimals.
func (g *grounder) binaryFunction(n *check.Node) value {
	x := g.eval(&n.Args[0]).num
	if n.Op == check.Round {
		decimals := g.whole(&n.Args[1], "the number of decimals")
		scale := math.Pow10(min(max(decimals, -decimals), 308))
		if decimals < 0 {
			return constant(math.Round(x/scale) * scale)
		}
		if math.IsInf(x*scale, 0) {
			return constant(x)
		}
		return constant(math.Round(x*scale) / scale)
	}
	divisor := g.eval(&n.Args[1]).num
	if divisor == 0 {
		g.fail(n.Span, "division by zero in %s", n.Span.Brief())
	}
	return g.defined(constant(math.Mod(x, divisor)), n)
}
