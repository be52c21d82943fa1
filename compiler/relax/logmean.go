package relax

import (
	"math"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
)

// The log mean (a - b)/log(a/b) is 0/0 where a = b, so the enclosures of its parts never close there, however small the box.
// It gets a variable of its own, which lies between the geometric and the arithmetic mean (Carlson, 1972).

// factor is a part of a product, with the exponent 1 or -1.
type factor struct {
	node     expr.ID
	exponent float64
}

// factorsOf appends the parts of a product or quotient, and returns its constant factor.
func factorsOf(g *expr.Graph, parts *[]factor, id expr.ID, exponent float64) float64 {
	coef, id := g.Factor(id)
	coef = math.Pow(coef, exponent)
	switch op := g.Op(id); {
	case op == expr.Mul:
		return coef * factorsOf(g, parts, g.Arg(id, 0), exponent) * factorsOf(g, parts, g.Arg(id, 1), exponent)
	case op == expr.Div:
		return coef * factorsOf(g, parts, g.Arg(id, 0), exponent) * factorsOf(g, parts, g.Arg(id, 1), -exponent)
	case op == expr.Pow && g.Number(id) == -1:
		return coef * factorsOf(g, parts, g.Arg(id, 0), -exponent)
	}
	*parts = append(*parts, factor{id, exponent})
	return coef
}

// withLogMean returns a product in which the variable of a log mean stands for two of its parts, if it has such.
func (f *factoring) withLogMean(d model.DisjunctID, id expr.ID) (expr.ID, bool) {
	g := f.Graph
	if g.Op(id) != expr.Mul && g.Op(id) != expr.Div {
		return id, false
	}
	var parts []factor
	coef := factorsOf(g, &parts, id, 1)
	for i, logarithm := range parts {
		a, b, ok := logOfRatio(g, logarithm.node)
		if !ok || !f.nonNegative(d, a) || !f.nonNegative(d, b) {
			continue
		}
		for k, difference := range parts {
			multiple, ok := multipleOf(g, difference.node, g.Sub(a, b))
			if !ok || difference.exponent != -logarithm.exponent {
				continue
			}
			parts[k].node = f.addLogMean(d, a, b, logarithm.node)
			return productOf(g, coef*math.Pow(multiple, difference.exponent), slices.Delete(parts, i, i+1)), true
		}
	}
	return id, false
}

func (f *factoring) nonNegative(d model.DisjunctID, id expr.ID) bool {
	reach := f.rangesIn(d).Of(id)
	return !reach.Empty() && reach.Lo >= 0
}

// logOfRatio matches log(a/b) and log(a) - log(b).
func logOfRatio(g *expr.Graph, id expr.ID) (a, b expr.ID, ok bool) {
	if g.Op(id) == expr.Log {
		coef, ratio := g.Factor(g.Arg(id, 0))
		switch {
		case coef > 0 && g.Op(ratio) == expr.Div:
			return g.Scale(coef, g.Arg(ratio, 0)), g.Arg(ratio, 1), true
		case coef > 0 && g.Op(ratio) == expr.Pow && g.Number(ratio) == -1:
			return g.Const(coef), g.Arg(ratio, 0), true
		}
		return 0, 0, false
	}
	terms := g.Args(id)
	if g.Op(id) != expr.Sum || g.Number(id) != 0 || len(terms) != 2 || g.Op(terms[0].Node) != expr.Log || g.Op(terms[1].Node) != expr.Log ||
		math.Abs(terms[0].Coef) != 1 || terms[0].Coef != -terms[1].Coef {
		return 0, 0, false
	}
	if a, b = g.Arg(terms[0].Node, 0), g.Arg(terms[1].Node, 0); terms[0].Coef < 0 {
		a, b = b, a
	}
	return a, b, true
}

// multipleOf returns c if one node is exactly c times another.
func multipleOf(g *expr.Graph, id, of expr.ID) (float64, bool) {
	own, ownConstant := g.Parts(nil, 1, id)
	other, otherConstant := g.Parts(nil, 1, of)
	if own, other = expr.MergeTerms(own), expr.MergeTerms(other); len(own) == 0 || len(own) != len(other) {
		return 0, false
	}
	c := own[0].Coef / other[0].Coef
	return c, ownConstant == c*otherConstant && slices.EqualFunc(own, other, func(a, b expr.Term) bool { return a.Node == b.Node && a.Coef == c*b.Coef })
}

func productOf(g *expr.Graph, coef float64, parts []factor) expr.ID {
	numerator, denominator := g.Const(coef), g.Const(1)
	for _, part := range parts {
		if part.exponent > 0 {
			numerator = g.Mul(numerator, part.node)
		} else {
			denominator = g.Mul(denominator, part.node)
		}
	}
	return g.Div(numerator, denominator)
}

// addLogMean returns the variable, whose rows hold while a disjunct is on.
func (f *factoring) addLogMean(d model.DisjunctID, a, b, logarithm expr.ID) expr.ID {
	g := f.Graph
	mean := g.Var(f.AddVariable(f.origin, f.rangesIn(d).Of(a).Join(f.rangesIn(d).Of(b)), false))
	row := func(allowed interval.Interval, terms ...expr.Term) {
		for i, t := range terms {
			terms[i].Node = f.variableFor(d, t.Node)
		}
		f.AddRow(f.origin, d, allowed, terms...)
	}
	row(interval.AtMost(0), plus(mean), expr.Term{Coef: -0.5, Node: a}, expr.Term{Coef: -0.5, Node: b})
	row(interval.AtLeast(0), plus(mean), minus(g.Mul(g.Pow(a, 0.5), g.Pow(b, 0.5))))
	row(interval.Point(0), plus(g.Mul(mean, logarithm)), minus(a), plus(b))
	return mean
}
