package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"isdc/compiler/expr"
	"isdc/compiler/model"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
	"isdc/runtime/result"
	"isdc/runtime/search"
	"isdc/runtime/sweep"
)

// sweep carries out a sweep statement, with a search of the one lowered program for each of its tasks.
func (r *run) sweep(ctx context.Context, opts Options) (result.Solve, error) {
	settings := sweep.Sweep{Tolerance: r.goalTolerance(), Gap: r.options.Gap, Costly: r.program.Simulated(),
		Refine: opts.Refine, Jobs: r.options.Jobs, Solve: r.solveTask, Describe: r.describe,
		Trace: opts.Trace, Progress: opts.Progress, Part: opts.Part}
	var err error
	settings.Reaches, err = punctually(ctx, func() ([]sweep.Reach, error) { return reachesOf(ctx, r.program), nil })
	if err != nil && !errors.Is(err, errAbandoned) {
		return result.Solve{}, err
	}
	if opts.Journal != nil {
		settings.Log = journalView{r, opts.Journal, opts.Position}
	}
	for k, e := range r.statement.Epsilons {
		axis := sweep.Axis{Points: e.Points}
		if e.Range != nil {
			weight := r.program.Goals[k+1].Weight
			a, b := weight*e.Range[0], weight*e.Range[1]
			axis.Range = &[2]float64{min(a, b), max(a, b)}
		}
		settings.Axes = append(settings.Axes, axis)
	}
	front, err := settings.Run(ctx)
	if err != nil && len(front.Points) == 0 || errors.Is(err, ErrStale) {
		return result.Solve{}, err
	}
	out := result.Solve{Status: front.Status(), Stop: result.Finished, Stats: front.Stats, Objective: math.NaN(), Bound: math.NaN(),
		Notes: r.frontNotes(&front), Front: &result.Front{}}
	if len(front.Points) == 0 && front.Failure != nil {
		out.Nearest, out.Runaways = front.Failure.Nearest, front.Failure.Runaways
	}
	switch {
	case err != nil:
		out.Stop = result.Failed
	case front.Missing != nil:
		out.Stop, out.Notes = result.Partial, r.missingNotes(front.Missing, opts.Part.Count)
	case opts.Part != nil && !opts.Part.Join && front.Failure == nil && !front.Cut:
		out.Stop, out.Notes = result.Partial, []string{fmt.Sprintf("This is shard %d/%d. To join the shards, use isdc merge.", opts.Part.Index, opts.Part.Count)}
	case front.Crash != nil && ctx.Err() == nil:
		out.Stop = result.Failed
	case front.Cut:
		if out.Stop = result.TimeLimit; errors.Is(ctx.Err(), context.Canceled) {
			out.Stop = result.Interrupted
		}
	}
	for _, p := range front.Points {
		point := result.FrontPoint{Solve: p.Solve}
		for k, v := range p.Values {
			point.Objectives = append(point.Objectives, r.program.Goals[k].Signed(v))
		}
		point.Objective = point.Objectives[0]
		out.Front.Points, out.RunsAway = append(out.Front.Points, point), out.RunsAway || p.RunsAway
	}
	return out, err
}

func reachesOf(ctx context.Context, p *program.Program) (reaches []sweep.Reach) {
	bounds := presolve.Tighten(ctx, p)
	if bounds.Infeasible {
		return nil
	}
	for _, goal := range p.Goals {
		values := bounds.Ranges(model.Global).Of(goal.Node)
		_, constant := p.Graph.Parts(nil, 1, goal.Node)
		reaches = append(reaches, sweep.Reach{Least: values.Lo, Greatest: values.Up, Constant: constant})
	}
	return reaches
}

// missingNotes names the limits that no shard has answered, by the shard that has them.
func (r *run) missingNotes(missing []sweep.Missing, shards int) (notes []string) {
	const mostNotes, mostNamed = 20, 4
	for len(missing) > 0 && len(notes) < mostNotes {
		var limits []string
		part := missing[0].Part
		for ; len(missing) > 0 && missing[0].Part == part; missing = missing[1:] {
			limits = append(limits, strings.Join(r.describeLimits(missing[0].Limits), " with "))
		}
		if len(limits) > mostNamed {
			limits = append(limits[:mostNamed], fmt.Sprintf("and %d more", len(limits)-mostNamed))
		}
		notes = append(notes, fmt.Sprintf("Missing from shard %d/%d: %s.", part, shards, strings.Join(limits, "; ")))
	}
	if len(missing) > 0 {
		notes = append(notes, fmt.Sprintf("Missing from later shards: %d more.", len(missing)))
	}
	return notes
}

func (r *run) goalTolerance() sweep.Tolerance {
	t := sweep.Tolerance{Relative: model.Tolerance}
	if r.program.Simulated() { // its subproblems are solved less closely
		t.Relative = max(r.model.Tolerance(), 1e-5)
	}
	for _, goal := range r.program.Goals {
		t.Spans = append(t.Spans, cmp.Or(goal.Span, math.Inf(1)))
	}
	return t
}

func (r *run) solveTask(ctx context.Context, task sweep.Task) (*sweep.Outcome, error) {
	began := time.Now()
	t := *r
	t.limits, t.program = task.Limits, r.program.Aimed(task.Goal, task.Limits, task.Spans)
	t.options.Jobs, t.options.Depth, t.options.Trace, t.options.Progress = task.Jobs, task.Depth, task.Trace, nil
	concluded, s, err := t.supervise(ctx, func(t *run) (result.Solve, *search.State, error) {
		s, err := t.search(ctx, start{memory: task.Pool, incumbent: task.Incumbent})
		if err != nil {
			return result.Solve{}, nil, err
		}
		return t.conclude(ctx, s.State), s.State, nil
	})
	if err != nil {
		return nil, err
	}
	out := &sweep.Outcome{Solve: concluded}
	out.Method, out.Seconds = r.method, time.Since(began).Seconds()
	if out.Point == nil {
		return out, nil
	}
	out.X, out.Pool = s.Best.X, s.Remember()
	_, _, out.Values = t.check(out.X)
	limitRows := len(r.program.Rows)
	for k, v := range out.Values {
		// The limit's multiplier, as a relative change of one goal for one of the other.
		size := t.program.Goals[k].Size(v)
		traded := s.Best.Converged && s.Best.Multipliers != nil && s.Best.Multipliers[limitRows+k]*size > 1e-4*t.program.Goal().Size(s.Best.Objective)
		if s.Best.Multipliers != nil && v > task.Limits[k] && expr.Finite(s.Best.Multipliers[limitRows+k]) {
			out.Bought += s.Best.Multipliers[limitRows+k] * (v - task.Limits[k])
		}
		out.Traded = append(out.Traded, traded && v >= task.Limits[k]-r.model.Tolerance()*size)
	}
	return out, nil
}

func (r *run) describeLimits(limits []float64) (relations []string) {
	goals := r.statement.Goals()
	for k, limit := range limits {
		if !math.IsInf(limit, 1) {
			relation := map[model.Sense]string{model.Minimize: "<=", model.Maximize: ">="}[goals[k].Sense]
			relations = append(relations, fmt.Sprintf("%s %s %.8g", goals[k].Label, relation, r.program.Goals[k].Signed(limit)))
		}
	}
	return relations
}

func (r *run) describe(task sweep.Task) string {
	goal := r.statement.Goals()[task.Goal]
	parts := append([]string{result.Direction(goal.Sense) + " " + goal.Label}, r.describeLimits(task.Limits)...)
	purpose := map[search.Depth]string{search.TieBreak: " (breaking ties)", search.RecallOnly: " (from its neighbours' designs)"}
	return strings.Join(parts, ", ") + purpose[task.Depth]
}

func (r *run) frontNotes(front *sweep.Front) (notes []string) {
	ranged := slices.ContainsFunc(r.statement.Epsilons, func(e model.Epsilon) bool { return e.Range != nil })
	switch {
	case front.Status() == result.Unbounded:
		notes = append(notes, fmt.Sprintf("%s is unbounded, so the front has no end; give it a bound or a constraint.",
			r.statement.Goals()[front.FailedGoal].Label))
	case len(front.Points) > 0 || front.Cut:
	case ranged:
		notes = append(notes, `No non-dominated design was found within the ranges that "in" gives.`)
	case front.Failure != nil:
		notes = front.Failure.Notes
	}
	notes = append(notes, front.Crash...)
	if len(front.Points) > 0 && front.Unexplained > 0 {
		notes = append(notes, "No design was found for the tightest limits, but none was proved impossible.")
	}
	for _, p := range front.Points {
		for _, note := range p.Notes {
			if !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
	}
	return notes
}
