package loa

import (
	"context"
	"math"
	"slices"
	"time"

	"isdc/runtime/lp"
	"isdc/runtime/nlp"
	"isdc/runtime/proof"
	"isdc/runtime/search"
	"isdc/solvers/highs"
)

const (
	firstNodeLimit = 500
	// A guided master is only a hint, and is solved loosely.
	guidedGap       = 1e-3
	guidedNodeLimit = 100
	// mostHarvested is how many of a master's solutions get a subproblem.
	mostHarvested = 4
)

// solveMaster solves the master and raises the bound. exhausted means that it has nothing more to propose.
func (l *solver) solveMaster(ctx context.Context, m *master) (solution lp.Solution, exhausted bool, err error) {
	if solution, err = l.propose(ctx, m); err != nil {
		return solution, true, err
	}
	if solution.X != nil && !l.Program.Simulated() {
		// The master's own point may be feasible, and time may run out before its subproblem is solved.
		own := l.Assess(ctx, nlp.Outcome{X: l.NewVisit(solution.X).Config, Runaway: l.linear && solution.Status == highs.Unbounded})
		own.Runaway = own.Unbounded
		l.Offer(own)
	}
	if m.guided {
		l.traceMaster(m, solution)
		return solution, solution.X == nil, nil
	}
	l.RaiseBound(proof.Min(solution.Bound, m.floor))
	l.traceMaster(m, solution)
	return solution, solution.X == nil || l.Unbounded || l.Proves(solution.Bound) && l.Best.Converged, nil
}

func (l *solver) cutoffFor(m *master) cutoff {
	c := cutoff{l.Cutoff(), l.Cutoff()}
	switch margin := 2e-5 * max(1, math.Abs(c.exact)); {
	case m.guided:
		return noCutoff
	case l.linear: // HiGHS gets the best design as its start instead
		c.row = math.Inf(1)
	case l.Slack() < margin: // HiGHS goes wrong on a row that misses a vertex by about its tolerance
		c.row += margin
	}
	return c
}

// propose solves the master until it has a solution or an end. Each time that the node limit stops HiGHS, that grows.
func (l *solver) propose(ctx context.Context, m *master) (lp.Solution, error) {
	l.Stats.MILP++
	early, cancel := withReserve(ctx)
	defer cancel()
	for bound := (proof.Bound{}); ; {
		turn := early
		if early.Err() != nil {
			turn = ctx
		}
		solution, byHiGHS, err := m.solve(turn, l.masterOptions(ctx, m), l.cutoffFor(m))
		bound = proof.Max(bound, solution.Bound)
		solution.Bound = bound
		switch {
		case err != nil || solution.Status != highs.Limit || ctx.Err() != nil || l.Spent() || byHiGHS && m.guided && l.Best.Feasible():
			return solution, err
		case byHiGHS && (solution.X == nil || l.linear):
			l.nodeLimit = min(16*l.nodeLimit, math.MaxInt32)
		case byHiGHS:
			l.nodeLimit = min(2*l.nodeLimit, math.MaxInt32)
		}
		if solution.X != nil {
			return solution, nil
		}
		if !m.guided {
			l.Report(l.Best.Objective, max(l.Bound.Value(), proof.Min(bound, m.floor).Value()))
		}
	}
}

// withReserve ends a little before ctx does, so that a master's last solution still gets its subproblem.
func withReserve(ctx context.Context) (context.Context, context.CancelFunc) {
	if deadline, ok := ctx.Deadline(); ok {
		return context.WithDeadline(ctx, deadline.Add(-min(time.Until(deadline)/20, time.Second)))
	}
	return context.WithCancel(ctx)
}

func (l *solver) masterOptions(ctx context.Context, m *master) highs.Options {
	opts := highs.Options{RelGap: l.Gap / 2, AbsGap: l.AbsGap() / 2, NodeLimit: l.nodeLimit, Heuristics: l.nodeLimit > firstNodeLimit}
	if size := math.Abs(l.Best.Objective); l.Best.Feasible() && l.GapSize(size) < size {
		opts.RelGap *= l.GapSize(size) / size
	}
	switch {
	case l.linear:
		opts.Start, opts.Heuristics = l.Best.X, opts.Heuristics || len(l.Integers) > manyIntegers
		if len(m.switches) == 0 {
			opts.OnSolution = func(x []float64, objective, bound float64) {
				l.Glimpse(ctx, l.NewVisit(x).Config)
				l.Report(min(objective, l.Best.Objective), max(l.Bound.Value(), min(bound, m.floor.Value(), l.Cutoff())))
			}
		}
	case m.guided:
		opts.RelGap = max(opts.RelGap, guidedGap)
		if l.Best.Feasible() {
			opts.NodeLimit, opts.Heuristics = guidedNodeLimit, false
		}
	case !l.Best.Feasible():
		opts.RelGap = 0.1
	default:
		// An early master is a poor likeness, and not worth solving closely.
		opts.RelGap = max(opts.RelGap, min(0.05, (l.Best.Objective-l.Bound.Value())/max(1e-9, math.Abs(l.Best.Objective))/4))
	}
	return opts
}

// harvest cuts off the master's solutions, and returns their configurations, best first.
func (l *solver) harvest(m *master, solution lp.Solution) []*search.Visit {
	points := [][]float64{solution.X}
	for _, x := range slices.Backward(solution.Found) {
		if len(points) < mostHarvested && !l.linear && !l.Program.Simulated() && !slices.Equal(x, solution.X) {
			points = append(points, x)
		}
	}
	var visits []*search.Visit
	for _, x := range points {
		m.cutOff(x, 1e-6)
		visits = append(visits, l.NewVisit(x))
	}
	return visits
}
