package loa

import (
	"context"
	"math"
	"slices"

	"isdc/runtime/master"
	"isdc/runtime/search"
)

// recalledEnough reports whether what a sweep has recalled can stand in for the masters of a nonconvex program.
func recalledEnough(s *search.State) bool {
	return !s.Convex() && (s.Exhaustive || s.Depth == search.Light && s.Best.Converged)
}

// initialConfigurations returns the modeller's start and the set covering. It also cuts the master at its relaxations.
func initialConfigurations(ctx context.Context, s *search.State, m *master.Master) ([]*search.Visit, error) {
	var first []*search.Visit
	known := s.Best.Feasible()
	if !known {
		first = modellersStart(ctx, s)
	}
	if s.Linear {
		return nil, s.SolveNew(ctx, first)
	}
	if s.Explores { // so that the heuristics have a design to improve
		if err := s.SolveNew(ctx, first); err != nil {
			return nil, err
		}
	}
	if (s.Explores || s.Heuristic) && known && !s.Convex() { // the master has no cuts from the design in hand yet
		first = append(first, s.NewVisit(s.Best.X))
	}
	if err := m.CutRelaxation(ctx); err != nil || s.Done(ctx) || known && s.Convex() || s.Depth == search.TieBreak {
		return nil, err
	}
	if err := pause(ctx, s, m); err != nil {
		return nil, err
	}
	covering, err := m.Cover(ctx)
	if err == nil && !s.Convex() && len(s.Program.Disjuncts) == 0 && !s.Program.Simulated() && (!s.Explores && !s.Heuristic || !known) {
		err = lineariseRelaxed(ctx, s, m)
	}
	return append(first, covering...), err
}

// modellersStart completes the starts that the modeller gave to integer variables.
// Without any it still finds a configuration for a large model, so that a time limit leaves some design.
func modellersStart(ctx context.Context, s *search.State) []*search.Visit {
	p := s.Program
	starts := make([]float64, len(p.Variables))
	for j, v := range p.Variables {
		starts[j] = v.Start
	}
	if !slices.ContainsFunc(s.Integers, func(j int) bool { return !math.IsNaN(starts[j]) }) {
		if len(s.Integers) <= params.manyIntegers {
			return nil
		}
		// Disjunctions are mostly written alike, so their first disjuncts tend to agree, as in one order for all jobs.
		for _, d := range p.Disjunctions {
			if len(d.Disjuncts) > 0 {
				starts[p.Disjuncts[d.Disjuncts[0]].Indicator] = 1
			}
		}
	}
	if v := s.Tree().Like(ctx, starts, 20+2*len(s.Integers)); v != nil {
		return []*search.Visit{v}
	}
	return nil
}

// lineariseRelaxed solves a program without disjuncts with all its integers relaxed, and linearises it there.
func lineariseRelaxed(ctx context.Context, s *search.State, m *master.Master) error {
	out, err := s.SolveRelaxation(ctx)
	if out.Converged {
		linearise(m, out)
	}
	return err
}
