package solve

import (
	"context"
	"fmt"
	"math"

	"isdc/compiler/model"
	"isdc/compiler/scaling"
	"isdc/runtime/result"
	"isdc/runtime/search"
)

// conclude states what a finished search has established.
func (r *run) conclude(ctx context.Context, s *search.State) result.Solve {
	r.polishTraces(ctx, s)
	out := r.establish(ctx, s)
	r.explainEnd(ctx, s, &out)
	if !s.Proves(s.Bound) && !s.Unbounded && out.Stop == result.Finished {
		out.Notes = append(out.Notes, r.explainScaling()...)
	}
	if out.Status != result.Infeasible && out.Status != result.Unbounded {
		s.Report(s.Best.Objective, s.Bound.Value())
		out.History = s.History
	}
	return out
}

func (r *run) establish(ctx context.Context, s *search.State) result.Solve {
	out := result.Solve{Stop: result.Finished, Stats: s.Stats, Objective: math.NaN(), Bound: math.NaN()}
	if s.Refuted {
		out.Notes = append(out.Notes, "A checked point refuted a bound, so no bound is given. That is a fault in isdc; please report it.")
	}
	proved := s.Proves(s.Bound)
	if !proved && !s.Unbounded && ctx.Err() != nil {
		out.Stop = stopOf(ctx)
	}
	switch {
	case s.Unbounded:
		out.Status = result.Unbounded
		return out
	case !s.Best.Feasible() && proved:
		out.Status, out.Notes = result.Infeasible, r.explainInfeasible(s)
		return out
	case !s.Best.Feasible():
		out.Status, out.Bound = result.Unknown, r.signed(s.Bound.Value())
		return out
	case proved && !r.program.Simulated():
		out.Status = result.Optimal
	case s.Best.Converged && !s.Best.Runaway:
		out.Status = result.Local
	default:
		out.Status = result.Feasible
	}
	if out.RunsAway = s.Best.Runaway && !proved; out.RunsAway {
		out.Notes = append(out.Notes, "The objective seems to improve without end, so the model may be unbounded; look for a missing bound or constraint.")
	}
	out.Bound = r.signed(s.Bound.AtMost(s.Best.Objective).Value())
	r.fillPoint(&out, &s.Best)
	return out
}

func (r *run) fillPoint(out *result.Solve, best *search.Candidate) {
	point, checked, goals := r.check(best.X)
	r.describePoint(out, point, checked, goals)
	if !best.Converged || best.Multipliers == nil {
		return
	}
	out.Marginals = make([]float64, len(r.model.Rows))
	for i, row := range r.model.Rows {
		out.Marginals[i] = math.NaN()
		if checked.On(row.Disjunct) {
			out.Marginals[i] = r.signed(-best.Multipliers[i] / r.program.Rows[i].Unit)
		}
	}
}

func (r *run) describePoint(out *result.Solve, point []float64, checked *model.Checked, goals []float64) {
	out.Point, out.Objective, out.Violation, out.DisjunctOn = point, r.signed(goals[r.program.Aim]), checked.Violation, checked.DisjunctOn
	out.Expressions = make([]float64, len(r.model.Expressions))
	for i, e := range r.model.Expressions {
		// A block in a disjunct that is off is not reported, and its simulator must not be called.
		if out.Expressions[i] = math.NaN(); checked.On(e.Disjunct) {
			out.Expressions[i] = checked.Point.Value(e.Node)
		}
	}
	for i, valid := range r.model.ValidRanges {
		if !checked.On(valid.Disjunct) {
			continue
		}
		if v := checked.Point.Value(valid.Node); max(valid.Lo-v, v-valid.Up) > model.Tolerance*max(1, math.Abs(v)) {
			out.OutOfRange = append(out.OutOfRange, result.OutOfRange{Range: i, Value: v})
		}
	}
}

// explainScaling names the first row that scaling could not mend, which may be why nothing was proved.
func (r *run) explainScaling() []string {
	for found := range scaling.Imbalances(r.program) {
		return []string{fmt.Sprintf("%s is beyond the help of scaling: %s; %s.", place(found.Row.Origin), found.Fault, found.Advice)}
	}
	return nil
}

// explainInfeasible names what is false in the data alone, or else where bounds alone led to a contradiction.
func (r *run) explainInfeasible(s *search.State) []string {
	notes := falseInData(r.model)
	if culprit := s.Bounds.Culprit; notes == nil && culprit.Symbol != nil {
		notes = append(notes, place(culprit)+" cannot be satisfied within the bounds that the rest of the model implies.")
	}
	return notes
}

func falseInData(m *model.Model) (notes []string) {
	for _, row := range m.Rows {
		if _, constant := m.Graph.Constant(row.Body); constant && row.Disjunct == model.Global {
			notes = append(notes, place(row.Origin)+" is false whatever values the variables take.")
		}
	}
	for _, p := range m.Logic {
		if truth, constant := m.Graph.Constant(p.Node); constant && truth == 0 && p.Disjunct == model.Global {
			notes = append(notes, place(p.Origin)+" is false whatever values the variables take.")
		}
	}
	const mostNotes = 10
	if len(notes) > mostNotes {
		notes = append(notes[:mostNotes], fmt.Sprintf("So are %d more.", len(notes)-mostNotes))
	}
	return notes
}

func place(o model.Origin) string {
	line, _ := o.Symbol.Span.Position()
	if o.Symbol.Name == "" {
		return fmt.Sprintf("The relation on line %d", line)
	}
	return fmt.Sprintf("%s (line %d)", o, line)
}
