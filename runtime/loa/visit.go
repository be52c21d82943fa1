package loa

import (
	"context"
	"slices"

	"isdc/compiler/model"
	"isdc/runtime/nlp"
	"isdc/runtime/search"
)

// solveNew solves the subproblems of the configurations that are new.
func (l *solver) solveNew(ctx context.Context, proposed []*search.Visit) error {
	fresh := l.Register(proposed...)
	// Simulators are spared by starting each subproblem from a solved one; their own calls still run in parallel.
	for l.Program.Simulated() && len(fresh) > 1 {
		if err := l.Solve(ctx, fresh[:1], l.startsFromMaster); err != nil {
			return err
		}
		fresh = fresh[1:]
	}
	return l.Solve(ctx, fresh, l.startsFromMaster)
}

// visit solves the new subproblems, and teaches the master all the configurations.
func (l *solver) visit(ctx context.Context, m *master, proposed []*search.Visit, guide bool) error {
	if err := l.solveNew(ctx, proposed); err != nil {
		return err
	}
	var learnt []*search.Visit
	for _, v := range proposed {
		if v = l.Visited(v); !slices.Contains(learnt, v) {
			learnt = append(learnt, v)
			if err := l.learn(ctx, m, v, guide); err != nil {
				return err
			}
		}
	}
	if !guide || len(learnt) == 0 || l.Program.Simulated() || l.Done(ctx) || learnt[0].Converged && l.Settled(learnt[0]) {
		return nil
	}
	rounded, err := l.roundCounts(ctx, m, learnt[0])
	if rounded == nil || l.Visited(rounded) != nil {
		return err
	}
	return l.visit(ctx, m, []*search.Visit{rounded}, guide)
}

func (l *solver) startsFromMaster(v *search.Visit) []nlp.Start {
	switch {
	case l.Program.Simulated(): // a master knows too little of a simulator to give it a start
		return []nlp.Start{l.nearestStart(v)}
	case l.convex:
		return []nlp.Start{{Point: v.Config}, {}}
	case l.Best.Feasible():
		return []nlp.Start{{Point: v.Config}, {Point: l.Best.X}}
	case l.relaxed != nil:
		return []nlp.Start{{Point: l.relaxed}, {}, {Point: v.Config}}
	}
	return []nlp.Start{{}, {Point: v.Config}}
}

// learn adds a visit's cuts to the master, and removes its configuration.
func (l *solver) learn(ctx context.Context, m *master, v *search.Visit, guide bool) error {
	if v.X != nil {
		m.cutAt(v.X)
	}
	if guide && v.Multipliers != nil {
		m.guide(&v.Candidate, map[model.DisjunctID]bool{})
	}
	if !m.guided && !l.Settled(v) {
		if err := m.boundVisit(ctx, v); err != nil {
			return err
		}
	}
	if l.convex && !l.Settled(v) && l.Depth != search.TieBreak {
		if err := l.Restart(ctx, v, search.Effort{Starts: 4, Work: 1e7}); err != nil {
			return err
		}
	}
	m.exclude(v, l.decisive(ctx, v))
	l.traceCuts(ctx, m, v, guide)
	return nil
}

// decisive lists the integer variables that a visit's no-good cut needs: all, unless a few make it infeasible.
func (l *solver) decisive(ctx context.Context, v *search.Visit) []int {
	if v.Infeasible() {
		if conflict := l.tree().Conflict(ctx, v); conflict != nil {
			return conflict
		}
	}
	return l.Integers
}
