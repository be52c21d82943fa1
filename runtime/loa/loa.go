// Package loa is logic-based outer approximation (Türkay and Grossmann, 1996).
//
// A master MILP proposes a configuration; its subproblem, which holds only the true terms, gives a design and
// cuts; a no-good cut removes the configuration; and so on, until the master has nothing better to offer.
// For a program without terms this is plain outer approximation, and for a linear one a single MILP.
//
// A bound comes only from cuts that are proved valid, together with a proved bound for each configuration
// removed. So no guess about convexity can make a status wrong. Where nonconvex rows bind, the search turns
// heuristic for a while, and then tries to prove what it has found with a fresh master.
//
// This package is internal to isdc and may change in any release.
package loa

import (
	"context"
	"math"
	"sync"

	"isdc/compiler/presolve"
	"isdc/runtime/search"
	"isdc/solvers/highs"
)

// mostUnboundedMasters ends a search whose cuts never bound the master.
const mostUnboundedMasters = 30

type solver struct {
	*search.State
	provers        *presolve.Provers
	tree           func() *search.Tree
	linear, convex bool

	// nodeLimit stops a master early, since a design and its cuts are worth more than a close solve. It grows.
	nodeLimit int
	masters   int // solved so far

	rounded       map[string]bool // the structures whose counts have been rounded
	descendedFrom float64         // a design must beat this for its neighbours to be new
	relaxed       []float64       // the solution with all integers relaxed, if that was wanted
}

// Solve is the method.
func Solve(ctx context.Context, s *search.State) error {
	l := &solver{
		State: s, provers: s.Bounds.Provers(), tree: sync.OnceValue(s.NewTree), linear: s.Program.Linear(),
		nodeLimit: firstNodeLimit, rounded: map[string]bool{}, descendedFrom: math.Inf(1),
	}
	l.convex = l.provers.Convex()
	l.traceOpening()
	// What a sweep has recalled can stand in for the first master of a nonconvex program.
	recalled := !l.convex && (l.Exhaustive || l.Depth == search.Light && l.Best.Converged)
	if !recalled {
		if err := l.withFreshMaster(ctx, func(m *master) error { return l.iterateFirst(ctx, m) }); err != nil {
			return err
		}
	}
	switch {
	case l.Done(ctx):
		return nil
	case l.Depth == search.TieBreak:
		return l.visitAllIfFew(ctx)
	}
	return l.searchFurther(ctx)
}

func (l *solver) iterateFirst(ctx context.Context, m *master) error {
	if err := l.start(ctx, m); err != nil {
		return err
	}
	switch {
	case l.convex:
		return l.iterate(ctx, m, limits{patience: math.MaxInt, work: math.Inf(1)})
	case l.Depth == search.TieBreak:
		return l.iterate(ctx, m, tieLimits)
	case l.Program.Simulated() && l.Best.Converged:
		return nil
	case m.guided && l.Best.Feasible() && len(m.lp.Rows) > manyRows: // one such master costs many neighbours
		return nil
	case m.guided && !l.Program.Simulated() && l.areFew(ctx): // no master could spare any of them its subproblem
		return nil
	}
	return l.iterate(ctx, m, guidedLimits)
}

// withFreshMaster runs a stage on a new master that has the valid cuts of all visits.
func (l *solver) withFreshMaster(ctx context.Context, stage func(*master) error) error {
	m, err := newMaster(ctx, l.State, l.provers)
	if m == nil {
		return err
	}
	defer m.lp.Close()
	for _, v := range l.Visits {
		if v.X != nil {
			m.cutAt(v.X)
		}
	}
	return stage(m)
}

// limits end a run of iterations that is not sure to end in a proof.
type limits struct {
	patience int // iterations in a row without a better design
	work     float64
	guide    bool // add guiding cuts
}

// iterate alternates master and subproblems, and has any proof that this gives confirmed.
func (l *solver) iterate(ctx context.Context, m *master, limit limits) error {
	for before := l.Bound; ; {
		if err := l.alternate(ctx, m, limit); err != nil {
			return err
		}
		if overturned, err := l.overturned(ctx, m, before); !overturned {
			return err
		}
	}
}

func (l *solver) alternate(ctx context.Context, m *master, limit limits) error {
	idle, unbounded, began := 0, 0, l.Work
	for !l.Done(ctx) {
		if slack := l.leniency(m); float64(idle) >= slack*float64(limit.patience) || l.Work-began >= slack*limit.work {
			return nil
		}
		toBeat := l.Cutoff()
		solution, exhausted, err := l.solveMaster(ctx, m)
		if err != nil || exhausted {
			return err
		}
		if l.linear && solution.Status == highs.Limit {
			err = l.solveNew(ctx, l.harvest(m, solution)) // and keep the configuration, as the next start
		} else {
			err = l.visit(ctx, m, l.harvest(m, solution), limit.guide)
		}
		if err != nil {
			return err
		}
		switch {
		case l.Best.Objective < toBeat:
			idle = 0
		case m.guided && solution.Objective > toBeat:
			idle += 2 // the master itself expected nothing better
		default:
			idle++
		}
		if solution.Status == highs.Unbounded {
			if unbounded++; unbounded == mostUnboundedMasters {
				l.Best.Runaway = l.Best.Runaway || idle == 0
				return nil
			}
		}
		// Masters that reach their node limit cost more than all the neighbours of a new design do.
		if solution.Status == highs.Limit && !m.guided && idle == 0 {
			if err := l.descend(ctx); err != nil {
				return err
			}
			m.cutAt(l.Best.X)
		}
	}
	return nil
}

// leniency stretches the limits while there is no design yet, or the master is still on course for a proof.
func (l *solver) leniency(m *master) float64 {
	if !l.Best.Feasible() || !m.guided && l.Proves(m.floor) && l.Best.Objective-l.Bound.Value() < max(1, math.Abs(l.Best.Objective)/2) {
		return 10
	}
	return 1
}
