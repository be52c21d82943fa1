package solve

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"isdc/compiler/expr"
	"isdc/compiler/model"
	"isdc/runtime/result"
)

// solveAlternatives finds up to count structures, by solving again with those found so far ruled out.
// The result is that of the best, with all of them as its Alternatives.
func (r *run) solveAlternatives(ctx context.Context, asked string, count int) (result.Solve, error) {
	choices := slices.DeleteFunc(r.model.Choices(r.statement), func(j int) bool { return r.model.Variables[j].Lo == r.model.Variables[j].Up })
	rest := *r.model
	rest.Graph, rest.Rows = r.model.Graph.Clone(), slices.Clip(r.model.Rows)
	var found []result.Solve
	var last result.Solve
	var stats result.Stats
	var failure error
	for next := r; ; {
		turn, cancel := turnOf(ctx, len(found), count)
		out, err := next.solve(turn, asked == "auto")
		cancel()
		if len(found) == 0 && (err != nil || !out.HasPoint()) {
			return out, err
		}
		if last, stats.NLP, stats.MILP = out, stats.NLP+out.Stats.NLP, stats.MILP+out.Stats.MILP; err != nil || !out.HasPoint() {
			failure = err
			break
		}
		out.Method, out.Marginals = next.method, out.Marginals[:min(len(out.Marginals), len(r.model.Rows))]
		if found = append(found, out); len(found) == count || len(choices) == 0 {
			break
		}
		rest.Rows = append(rest.Rows, differentFrom(&rest, r.statement, choices, out.Point))
		next = &run{model: &rest, statement: r.statement, options: r.options}
		if err := next.prepare(ctx, asked); errors.Is(err, errAbandoned) {
			last = next.notBegun(ctx)
			break
		} else if err != nil {
			failure = err
			break
		}
		if r.options.Trace != nil {
			r.options.Trace("the next best structure")
		}
	}
	out := ranked(r.statement.Sense, found)
	out.Stats, r.method = stats, out.Method
	if failure != nil {
		out.Stop = result.Failed
		return out, failure
	}
	if last.Stop == result.Failed && !last.HasPoint() {
		out.Notes = append(out.Notes, last.Notes...)
	}
	out.Notes = append(out.Notes, whyFewer(last.Status, len(found), count)...)
	if last.Stop != result.Finished { // even if only its own turn ran out
		out.Stop = last.Stop
	}
	return out, nil
}

// turnOf gives the best structure half of the time, and each further one an equal part of what is left.
func turnOf(ctx context.Context, done, count int) (context.Context, context.CancelFunc) {
	deadline, limited := ctx.Deadline()
	parts := count - done
	if done == 0 {
		parts = min(parts, 2)
	}
	if !limited {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, time.Until(deadline)/time.Duration(parts))
}

// ranked sorts the structures, since a local search may come upon a better one later. The first solve's bound
// holds for them all; that of a later one only for the structures that it was open to.
func ranked(sense model.Sense, found []result.Solve) result.Solve {
	first := found[0]
	for i := range found {
		s := &found[i]
		if slices.ContainsFunc(found[:i], func(earlier result.Solve) bool { return earlier.Status != result.Optimal }) {
			if s.Bound = math.NaN(); s.Status == result.Optimal {
				s.Status = result.Local
			}
		}
	}
	slices.SortStableFunc(found, func(a, b result.Solve) int {
		return cmp.Compare(float64(sense)*a.Objective, float64(sense)*b.Objective)
	})
	found[0].Bound = first.Bound
	if float64(sense)*(first.Bound-found[0].Objective) > 0 {
		found[0].Bound = found[0].Objective
	}
	out := found[0]
	out.Alternatives, out.History = found, first.History
	return out
}

func whyFewer(last result.Status, found, count int) []string {
	switch {
	case found == count:
		return nil
	case last == result.Unknown:
		return []string{"No further structure was found, but one may exist."}
	case last == result.Unbounded:
		return []string{"A further structure is unbounded."}
	}
	return []string{"No other structure is feasible."}
}

// differentFrom is the row that makes one of the choices differ from its value at x.
func differentFrom(m *model.Model, statement model.Solve, choices []int, x []float64) model.Row {
	var terms []expr.Term
	least := 1.0
	for _, j := range choices {
		terms, least = append(terms, expr.Term{Coef: 1 - 2*x[j], Node: m.Graph.Var(j)}), least-x[j]
	}
	origin := model.Origin{Symbol: &model.Symbol{Span: statement.Span}}
	return model.Row{Origin: origin, Disjunct: model.Global, Body: m.Graph.Sum(0, terms...), Lo: least, Up: math.Inf(1)}
}
