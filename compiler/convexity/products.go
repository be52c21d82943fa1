package convexity

import (
	"math"
	"slices"

	"isdc/compiler/expr"
)

// maxFactors stops the expansion of a product whose shared parts double at each level.
const maxFactors = 256

// factors writes a node as a positive multiple of Π Node**Coef.
func (p *Prover) factors(id expr.ID) []expr.Term {
	g := p.graph
	var list []expr.Term
	var collect func(id expr.ID, exponent float64)
	collect = func(id expr.ID, exponent float64) {
		if coef, inner := g.Factor(id); coef > 0 {
			id = inner
		}
		op := g.Op(id)
		splits := len(list) < maxFactors && (op == expr.Mul || op == expr.Div || op == expr.Pow)
		// A root distributes only over factors that are not negative.
		if splits && exponent != math.Trunc(exponent) {
			splits = !slices.ContainsFunc(g.Args(id), func(t expr.Term) bool { return p.ranges.Of(t.Node).Lo < 0 })
		}
		switch {
		case !splits:
			list = append(list, expr.Term{Coef: exponent, Node: id})
		case op == expr.Pow:
			collect(g.Arg(id, 0), exponent*g.Number(id))
		case op == expr.Mul:
			collect(g.Arg(id, 0), exponent)
			collect(g.Arg(id, 1), exponent)
		default:
			collect(g.Arg(id, 0), exponent)
			collect(g.Arg(id, 1), -exponent)
		}
	}
	collect(id, 1)
	return expr.MergeTerms(list)
}

// signomial judges Π f**a over factors f >= 0 (Maranas and Floudas, 1995, with monotone composition).
// It is concave if all a > 0 and Σa <= 1; convex if all a < 0, or if just one a > 0 and Σa >= 1.
func (p *Prover) signomial(id expr.ID) Curvature {
	if p.logConvex(id) {
		return Convex
	}
	var total float64
	var raised []expr.Term
	factors := p.factors(id)
	concave := true
	for _, f := range factors {
		total += f.Coef
		// x**2/y is convex whatever the sign of x, since |x| is.
		evenOfAffine := f.Coef > 0 && math.Mod(f.Coef, 2) == 0 && p.graph.Affine(f.Node)
		if p.ranges.Of(f.Node).Lo < 0 && !evenOfAffine || f.Coef < 0 && !p.Of(f.Node).Is(Concave) {
			return Unknown
		}
		if f.Coef > 0 {
			raised = append(raised, f)
		}
		concave = concave && f.Coef > 0 && p.Of(f.Node).Is(Concave)
	}
	switch {
	case len(raised) == 1 && total >= 1 && p.Of(raised[0].Node).Is(Convex):
		return Convex
	case concave && total <= 1:
		return Concave
	}
	return Unknown
}

// logConvex reports whether a node is positive with a convex logarithm, which sums and products preserve.
func (p *Prover) logConvex(id expr.ID) bool {
	g := p.graph
	if g.Op(id) == expr.Sum {
		return g.Number(id) >= 0 &&
			!slices.ContainsFunc(g.Args(id), func(t expr.Term) bool { return t.Coef < 0 || !p.logConvex(t.Node) })
	}
	for _, f := range p.factors(id) {
		if g.Op(f.Node) == expr.Exp {
			if !p.Of(g.Arg(f.Node, 0)).Times(f.Coef).Is(Convex) {
				return false
			}
		} else if f.Coef > 0 || p.ranges.Of(f.Node).Lo < 0 || !p.Of(f.Node).Is(Concave) {
			return false
		}
	}
	return true
}

// logarithm judges the logarithm of a sum of exponentials, or of a product of concave factors.
func (p *Prover) logarithm(id expr.ID) Curvature {
	operand := p.graph.Arg(id, 0)
	if p.logConvex(operand) {
		return Convex
	}
	for _, f := range p.factors(operand) {
		if f.Coef < 0 || p.ranges.Of(f.Node).Lo < 0 || !p.Of(f.Node).Is(Concave) {
			return Unknown
		}
	}
	return Concave
}

// multiple writes a as ratio·b + offset, for nodes that differ in no other way.
func (p *Prover) multiple(a, b expr.ID) (ratio, offset float64, ok bool) {
	left, leftConstant := p.graph.Parts(nil, 1, a)
	right, rightConstant := p.graph.Parts(nil, 1, b)
	if len(left) != len(right) || len(left) == 0 {
		return 0, 0, false
	}
	ratio = left[0].Coef / right[0].Coef
	for i, t := range left {
		if t.Node != right[i].Node || math.Abs(t.Coef-ratio*right[i].Coef) > 1e-15*math.Abs(t.Coef) {
			return 0, 0, false
		}
	}
	return ratio, leftConstant - ratio*rightConstant, true
}

// fraction judges (r·u + c)/u, which is r + c/u.
func (p *Prover) fraction(id expr.ID) Curvature {
	g := p.graph
	if g.Op(id) == expr.Div {
		if _, offset, ok := p.multiple(g.Arg(id, 0), g.Arg(id, 1)); ok {
			return p.Of(g.Pow(g.Arg(id, 1), -1)).Times(offset)
		}
	}
	return Unknown
}

// affineTimes splits a product into an affine factor and the other one.
func affineTimes(g *expr.Graph, id expr.ID) (affine, other expr.ID, ok bool) {
	if g.Op(id) != expr.Mul {
		return 0, 0, false
	}
	affine, other = g.Arg(id, 0), g.Arg(id, 1)
	if !g.Affine(affine) {
		affine, other = other, affine
	}
	return affine, other, g.Affine(affine)
}

// entropy judges u·log(u) and u·log(u/v), for affine u and concave v >= 0. The logarithm may have a constant added.
func (p *Prover) entropy(id expr.ID) Curvature {
	g := p.graph
	u, logarithm, ok := affineTimes(g, id)
	if !ok {
		return Unknown
	}
	parts, _ := g.Parts(nil, 1, logarithm)
	if len(parts) != 1 || g.Op(parts[0].Node) != expr.Log {
		return Unknown
	}
	inner := g.Arg(parts[0].Node, 0)
	if coef, quotient := g.Factor(inner); coef > 0 && g.Op(quotient) == expr.Div {
		if v := g.Arg(quotient, 1); p.ranges.Of(v).Lo < 0 || !p.Of(v).Is(Concave) {
			return Unknown
		}
		inner = g.Arg(quotient, 0)
	}
	if ratio, offset, ok := p.multiple(u, inner); ok && offset == 0 {
		return Convex.Times(ratio * parts[0].Coef)
	}
	return Unknown
}
