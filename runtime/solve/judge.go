package solve

import (
	"context"
	"math"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/model"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
	"isdc/compiler/reform"
	"isdc/compiler/scaling"
	"isdc/runtime/nlp"
	"isdc/runtime/search"
)

// programOf lowers a statement, and scales it for the solvers.
func programOf(ctx context.Context, m *model.Model, statement model.Solve) *program.Program {
	p := reform.Lower(m, statement)
	bounds := presolve.TightenRoughly(ctx, p)
	if bounds.Infeasible {
		return p
	}
	return p.Scaled(scaling.Choose(ctx, p, bounds))
}

// check undoes the reformulations at a point of the program, or of its flattening, and checks it against the
// model as written. It returns the model's point, and the program's goals as the model gives them there:
// a variable that stands for a kink can float while nothing pushes it.
func (r *run) check(x []float64) (point []float64, checked *model.Checked, goals []float64) {
	point = slices.Clone(x[:len(r.program.Variables)])
	r.program.Settle(point)
	point = r.program.Unscaled(point)[:len(r.model.Variables)]
	checked = r.model.Check(point)
	return point, checked, r.goalsAt(checked)
}

func (r *run) goalsAt(checked *model.Checked) []float64 {
	goals := make([]float64, len(r.program.Goals))
	for k, goal := range r.statement.Goals() {
		if goal.Sense != model.Feasibility {
			goals[k] = r.program.Goals[k].Weight * checked.Point.Value(goal.Objective)
		}
	}
	return goals
}

// measure returns the goals at a point of the program, and its violation, which is infinite if they mean nothing.
func (r *run) measure(x []float64) (goals []float64, violation float64) {
	_, checked, goals := r.check(x)
	if slices.ContainsFunc(goals, func(v float64) bool { return !expr.Finite(v) }) ||
		slices.ContainsFunc(r.statement.Objectives(), func(id expr.ID) bool { return !checked.Meter.ReliableObjective(id) }) {
		return goals, math.Inf(1)
	}
	return goals, checked.Violation
}

func (r *run) judge(ctx context.Context, x []float64) ([]float64, search.Verdict) {
	goals, violation := r.measure(x)
	if violation > nlp.Polished && !r.program.Simulated() {
		own := len(r.program.Variables)
		x = slices.Concat(nlp.Polish(ctx, r.program, x[:own], violation, func(x []float64) float64 {
			_, violation := r.measure(x)
			return violation
		}), x[own:])
		goals, violation = r.measure(x)
	}
	if violation > r.model.Tolerance() || !r.goalTolerance().Within(goals, r.limits) {
		return x, search.Verdict{Objective: math.Inf(1)}
	}
	verdict := search.Verdict{Objective: goals[r.program.Aim]}
	for k, limit := range r.limits {
		verdict.BeyondLimits = verdict.BeyondLimits || goals[k] > limit
	}
	return x, verdict
}

// polishTraces gives the best point's traces their right values, where the check would let them pass at zero.
func (r *run) polishTraces(ctx context.Context, s *search.State) {
	if !s.Best.Feasible() || r.program.Simulated() {
		return
	}
	violation := func(x []float64) float64 {
		point, checked, _ := r.check(x)
		return max(checked.Violation, r.model.TraceViolation(checked, point))
	}
	given := violation(s.Best.X)
	if given <= model.Tolerance {
		return
	}
	if x := nlp.Polish(ctx, r.program, s.Best.X, given, violation); violation(x) <= model.Tolerance {
		if x, verdict := r.judge(ctx, x); verdict.Objective <= s.Best.Objective+s.GapTolerance()/20 {
			s.Amend(x, verdict)
		}
	}
}
