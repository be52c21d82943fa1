package reform

import (
	"math"
	"slices"

	"isdc/compiler/ad"
	"isdc/compiler/convexity"
	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
)

// Epsilon keeps the perspective's divisor away from zero.
const Epsilon = 1e-4

// addPerspective adds the hull's form of a nonlinear row. With y the indicator and v the disaggregated variables,
// each nonlinear piece g becomes
//
//	λ·g((v + ε(1-y)·x₀)/λ) - ε(1-y)·g(x₀),  where λ = (1-ε)·y + ε.
//
// This is exact at y = 0 and y = 1, and convex if g is. It is the form of Furman, Sawaya and Grossmann (2020),
// except that they take x₀ = 0, where g may be undefined. Ours is a point of the disjunct's own bounds.
func (f *flattening) addPerspective(row program.Row) {
	g := f.to.Graph
	affine, pieces := convexity.NewProver(g, f.bounds.Ranges(row.Disjunct), f.walker).Split(row.Body)
	entries, constant := program.Entries(g, affine)
	indicator := f.from.Disjuncts[row.Disjunct].Indicator
	linear := append(f.encoder.disaggregateRow(row.Disjunct, entries), program.Entry{Column: indicator, Coef: constant})
	var curved []expr.Term
	for _, piece := range pieces {
		value, ok := f.findAnchor(row.Disjunct, piece.Node)
		if !ok {
			f.fail("the hull finds no point within the bounds at which this constraint is defined; " +
				"narrow them to where it is, or use the default method")
			return
		}
		if f.fixedIn(row.Disjunct, piece.Node) {
			linear = append(linear, program.Entry{Column: indicator, Coef: piece.Coef * value})
		} else {
			curved = append(curved, expr.Term{Coef: piece.Coef, Node: f.perspective(row.Disjunct, piece.Node, value)})
		}
	}
	sides(row.Range, func(level float64, atZero interval.Interval) {
		merged := program.Merged(append(slices.Clone(linear), program.Entry{Column: indicator, Coef: -level}))
		f.to.AddRow(row.Origin, model.Global, atZero, append(appendTerms(nil, g, merged), curved...)...)
	})
}

// fixedIn reports whether a disjunct fixes all variables of a piece, whose perspective is then a multiple of the
// indicator.
func (f *flattening) fixedIn(t model.DisjunctID, piece expr.ID) bool {
	return !slices.ContainsFunc(f.walker.Variables(piece), func(v int32) bool {
		return f.encoder.disaggregated[disaggregatedKey{t, int(v)}].column != noColumn
	})
}

// perspective returns the perspective of a piece. f.anchor must hold x₀, and value is the piece's value there.
func (f *flattening) perspective(t model.DisjunctID, piece expr.ID, value float64) expr.ID {
	g, y := f.to.Graph, f.from.SwitchOf(t)
	lambda := g.Sum(Epsilon, expr.Term{Coef: 1 - Epsilon, Node: y})
	scaled := expr.NewSubstitution(g, g, func(j int) expr.ID {
		s := f.encoder.disaggregated[disaggregatedKey{t, j}]
		if s.column == noColumn {
			return g.Const(s.base)
		}
		pull := Epsilon * (f.anchor[j] - s.base)
		offset := g.Sum(pull, plus(g.Var(s.column)), expr.Term{Coef: -pull, Node: y})
		return g.Sum(s.base, plus(g.Div(offset, lambda)))
	}).Rewrite(piece)
	return g.Combine(-Epsilon*value, plus(g.Mul(lambda, scaled)), expr.Term{Coef: Epsilon * value, Node: y})
}

// findAnchor sets the piece's variables in f.anchor to a point where it is defined, and returns its value there.
// Of a few points it takes that with the smallest value, since rounding in ε·g(x₀) must not matter.
func (f *flattening) findAnchor(t model.DisjunctID, piece expr.ID) (float64, bool) {
	if f.anchor == nil {
		f.anchor, f.builder = make([]float64, len(f.from.Variables)), ad.NewBuilder(f.to.Graph)
	}
	evaluator := f.builder.Build(piece)
	place := func(attempt int) {
		for k, v := range evaluator.GradCol {
			box := f.bounds.In(t, int(v))
			if pinned(box) {
				box.Up = box.Lo
			}
			_, fraction := math.Modf(0.5 + float64(attempt)*math.Sqrt(float64(k)+math.Phi))
			f.anchor[v] = box.Lo + (0.02+0.96*fraction)*(box.Up-box.Lo)
		}
	}
	best, least := -1, math.Inf(1)
	for attempt := 0; attempt < 64 && math.Abs(least) > 1e4; attempt++ {
		place(attempt)
		if value, ok := evaluator.Values(f.anchor, nil); ok && math.Abs(value) < math.Abs(least) {
			best, least = attempt, value
		}
	}
	place(best)
	return least, best >= 0
}
