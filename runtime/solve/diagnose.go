package solve

import (
	"context"
	"errors"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/model"
	"isdc/runtime/conflict"
	"isdc/runtime/result"
	"isdc/runtime/search"
)

// The work that looking for a conflict may take, for each part of the model that it tries and for all of them.
// Both grow with what the proof took. A work of 1e8 is about a second.
const (
	leastTrialWork    = 2e7
	leastConflictWork = 1e9
	// trialSetUp is the work put down to each trial, for each variable, row and node, beside that of its search.
	trialSetUp = 300
)

// explainEnd adds the least infeasible point, or the variables that run away, to the end of one search.
func (r *run) explainEnd(ctx context.Context, s *search.State, out *result.Solve) {
	switch {
	case out.Status == result.Unknown && (ctx.Err() == nil || !r.program.Simulated()):
		out.Nearest = conflict.Nearest(r.model, r.nearPoints(s))
	case s.Unbounded || s.Best.Runaway && out.Status == result.Feasible:
		out.Runaways = conflict.Runaways(ctx, r.program, s.Bounds, s.Best.X)
	}
}

// nearPoints lists the points at which subproblems ended, as the model's.
func (r *run) nearPoints(s *search.State) (points [][]float64) {
	const most = 200
	for _, v := range slices.Backward(s.Visits) {
		if v.X != nil && len(points) < most {
			point, _, _ := r.check(v.X)
			points = append(points, point)
		}
	}
	return points
}

// explainConflict narrows an infeasible model down to a few requirements.
func (r *run) explainConflict(ctx context.Context, out *result.Solve) error {
	if out.Status != result.Infeasible || len(falseInData(r.model)) > 0 {
		return nil
	}
	trialWork, left := max(leastTrialWork, 4*r.work), max(leastConflictWork, 20*r.work)
	decide := func(part *model.Model) conflict.Verdict {
		if left < 0 || ctx.Err() != nil {
			return conflict.Exhausted
		}
		verdict, work := r.decide(ctx, part, trialWork)
		left -= work + 1e5 + trialSetUp*float64(len(part.Variables)+len(part.Rows)+part.Graph.Len()) + float64(len(r.model.Variables)+len(r.model.Disjuncts))
		return verdict
	}
	found, err := punctually(ctx, func() (*result.Conflict, error) { return conflict.Find(r.model, r.statement, decide), nil })
	if errors.Is(err, errAbandoned) {
		return nil
	}
	if out.Conflict = found; found != nil {
		out.Notes = nil // they say less
	}
	return err
}

// decide looks for any point of a model, with a limited work. It calls no simulator: what reads one is left out.
func (r *run) decide(ctx context.Context, m *model.Model, work float64) (conflict.Verdict, float64) {
	simulated := withoutSimulators(m)
	statement := model.Solve{Span: r.statement.Span}
	trial := &run{model: m, statement: statement, program: programOf(ctx, m, statement),
		options: search.Options{Gap: DefaultGap, Jobs: r.options.Jobs, Depth: search.Light, MostWork: work}}
	trial.method, _ = trial.choose("auto") // which refuses nothing
	s, err := trial.search(ctx, start{})
	if err == nil && !s.Best.Feasible() {
		s.MostWork = s.Work + work
		err = trial.attemptProof(ctx, s)
	}
	switch {
	case err != nil:
	case s.Best.Feasible() && !simulated:
		return conflict.Feasible, s.Work
	case !s.Best.Feasible() && s.Bound.Empty():
		return conflict.Infeasible, s.Work
	}
	return conflict.Undecided, s.Work
}

// withoutSimulators drops the rows that read a simulator, and reports whether there were any.
func withoutSimulators(m *model.Model) bool {
	if m.Graph.Simulators() == nil {
		return false
	}
	walker, before := expr.NewWalker(m.Graph), len(m.Rows)
	m.Rows = slices.DeleteFunc(m.Rows, func(row model.Row) bool { return readsSimulator(m.Graph, walker, row.Body) })
	m.Graph = m.Graph.Connected(nil)
	return len(m.Rows) < before
}
