package search

import (
	"context"

	"isdc/runtime/nlp"
)

// SolveNew solves the subproblems of those proposed configurations that are new, from the points that came with them.
func (s *State) SolveNew(ctx context.Context, proposed []*Visit) error {
	fresh := s.Register(proposed...)
	// Simulators are spared by starting each subproblem from a solved one; their own calls still run in parallel.
	for s.Program.Simulated() && len(fresh) > 1 {
		if err := s.Solve(ctx, fresh[:1], s.StartsFromProposal); err != nil {
			return err
		}
		fresh = fresh[1:]
	}
	return s.Solve(ctx, fresh, s.StartsFromProposal)
}

// StartsFromProposal are for a configuration whose continuous variables come from a master or a relaxation.
func (s *State) StartsFromProposal(v *Visit) []nlp.Start {
	switch {
	case s.Program.Simulated(): // a master knows too little of a simulator to give it a start
		return []nlp.Start{s.nearestStart(v)}
	case s.convex:
		return []nlp.Start{{Point: v.Config}, {}}
	case s.Best.Feasible():
		return []nlp.Start{{Point: v.Config}, {Point: s.Best.X}}
	case s.Relaxed != nil:
		return []nlp.Start{{Point: s.Relaxed}, {}, {Point: v.Config}}
	}
	return []nlp.Start{{}, {Point: v.Config}}
}

// StartsFromBest are for a neighbour of the best configuration.
func (s *State) StartsFromBest(*Visit) []nlp.Start {
	if s.Best.Feasible() {
		return []nlp.Start{{Point: s.Best.X}, {}}
	}
	return []nlp.Start{{}, {Attempt: 1}}
}

// StartsFromNearest are for a configuration that comes with no point at all.
func (s *State) StartsFromNearest(v *Visit) []nlp.Start {
	starts := s.StartsFromBest(v)
	if nearest := s.nearestStart(v); nearest.Point != nil {
		starts = []nlp.Start{nearest, {}}
	}
	if s.Relaxed != nil {
		starts = append(starts, nlp.Start{Point: s.Relaxed})
	}
	return starts
}

// nearestStart is the solution of the configuration that differs least from a visit's, or else the usual start.
func (s *State) nearestStart(v *Visit) (start nlp.Start) {
	fewest := len(s.Integers) + 1
	for _, other := range s.Ranked() {
		differences := 0
		for _, j := range s.Integers {
			if other.Config[j] != v.Config[j] {
				differences++
			}
		}
		if other.Converged && other.X != nil && differences < fewest {
			start.Point, fewest = other.X, differences
		}
	}
	return start
}
