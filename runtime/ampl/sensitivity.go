package ampl

import (
	"math"

	"isdc/compiler/ad"
	"isdc/compiler/expr"
	"isdc/compiler/model"
)

// duals gives the change in the objective per unit of each constraint's bounds, and whether all are known.
func (a *Answer) duals() (duals []float64, known bool) {
	if !a.Outcome.HasPoint() {
		return nil, false
	}
	duals, marginals := make([]float64, len(a.Problem.Constraints)), a.Outcome.Marginals
	for row, i := range a.Problem.ConstraintOf {
		if i < 0 {
			continue
		}
		if row >= len(marginals) || math.IsNaN(marginals[row]) {
			return nil, false
		}
		duals[i] += marginals[row]
	}
	return duals, true
}

// reducedCosts gives the change in the objective per unit of the bound that holds each variable back, which is the
// slope of the Lagrangian; 0 if no bound does. It is not finite where there is no slope, and nil without duals.
func (a *Answer) reducedCosts() []float64 {
	if _, known := a.duals(); !known || a.Objective == 0 {
		return nil
	}
	m, x := a.Problem.Model, a.Outcome.Point
	g, goal := m.Graph.Clone(), m.Solves[a.Objective-1]
	terms := []expr.Term{{Coef: 1, Node: goal.Objective}}
	for row, i := range a.Problem.ConstraintOf {
		if i >= 0 {
			terms = append(terms, expr.Term{Coef: -a.Outcome.Marginals[row], Node: m.Rows[row].Body})
		}
	}
	lagrangian, onKinks := smoothAt(g, m.Graph.At(x), g.Sum(0, terms...))
	costs := make([]float64, len(x))
	ad.NewBuilder(g).Build(lagrangian).Derivatives(x, costs, nil)
	for _, j := range expr.NewWalker(g).Variables(onKinks...) {
		costs[j] = math.NaN()
	}
	for j, v := range m.Variables {
		// What keeps a variable from improving may instead be its integrality, or a special ordered set.
		lo, up := v.RoundedBounds()
		slope := float64(goal.Sense) * costs[j]
		if held := meet(x[j], lo) && !(slope <= 0) || meet(x[j], up) && !(slope >= 0); !held {
			costs[j] = 0
		}
	}
	return costs[:a.Problem.Variables]
}

// meet reports whether a finite value equals another, to the tolerance.
func meet(value, other float64) bool {
	return math.Abs(value-other) <= model.Tolerance*max(1, math.Abs(value))
}

// smoothAt replaces each abs, min and max by the branch that holds at a point. It also lists the branches that tie there.
func smoothAt(g *expr.Graph, at *expr.Point, root expr.ID) (smooth expr.ID, tied []expr.ID) {
	var rewriter *expr.Rewriter
	rewriter = expr.NewRewriter(g, g, func(id expr.ID) (expr.ID, bool) {
		if !g.Op(id).Kinked() {
			return id, false
		}
		value := at.Value(id)
		if g.Op(id) == expr.Abs {
			operand := g.Arg(id, 0)
			if meet(value, 0) {
				tied = append(tied, operand)
			}
			return g.Combine(0, expr.Term{Coef: math.Copysign(1, at.Value(operand)), Node: rewriter.Rewrite(operand)}), true
		}
		var active []expr.ID
		for _, branch := range g.Args(id) {
			if meet(value, at.Value(branch.Node)) {
				active = append(active, branch.Node)
			}
		}
		if len(active) > 1 {
			tied = append(tied, active...)
		}
		return rewriter.Rewrite(active[0]), true
	})
	return rewriter.Rewrite(root), tied
}
