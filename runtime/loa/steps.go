package loa

import (
	"context"

	"isdc/runtime/master"
	"isdc/runtime/nlp"
	"isdc/runtime/search"
	"isdc/solvers/highs"
)

// visitProposal keeps the configuration of an unfinished MILP in the master, where it is the next solve's start.
func visitProposal(ctx context.Context, s *search.State, m *master.Master, p master.Proposal, penalties bool) error {
	if s.Linear && p.Status == highs.Limit {
		return s.SolveNew(ctx, m.Configurations(p))
	}
	return visit(ctx, s, m, m.Configurations(p), penalties)
}

// bound tries to settle a visit, if a proof can still come of the master.
func bound(ctx context.Context, s *search.State, m *master.Master, v *search.Visit) error {
	if m.Valid() && !s.Settled(v) {
		if err := m.BoundVisit(ctx, v); err != nil {
			return err
		}
	}
	if s.Convex() && !s.Settled(v) && s.Depth != search.TieBreak {
		return s.Multistart(ctx, v, params.convexRetry)
	}
	return nil
}

// roundGeneralIntegers also visits the configuration that has a visit's binaries, and general integers from its subproblem.
// A nonconvex master is a poor judge of those, and a no-good cut on them removes little.
func roundGeneralIntegers(ctx context.Context, s *search.State, m *master.Master, v *search.Visit) error {
	if s.Program.Simulated() || s.Done(ctx) || v.Converged && s.Settled(v) {
		return nil
	}
	rounded, err := s.RoundGeneralIntegers(ctx, v, func(relaxed nlp.Outcome) { linearise(m, relaxed) })
	if rounded == nil || s.Visited(rounded) != nil {
		return err
	}
	return visit(ctx, s, m, []*search.Visit{rounded}, true)
}

func linearise(m *master.Master, at nlp.Outcome) {
	m.AddTangents(at.X)
	m.AddPenalisedCuts(&search.Candidate{Outcome: at}, nil)
}

// pause lets the primal heuristics have their share, and cuts at any design that they find.
func pause(ctx context.Context, s *search.State, m *master.Master) error {
	before := s.Best.Objective
	err := s.Pause(ctx)
	if s.Best.Objective < before {
		m.AddTangents(s.Best.X)
	}
	return err
}

// Prove iterates with valid cuts alone, if those can bound every configuration that has been visited.
func Prove(ctx context.Context, s *search.State) error {
	return master.With(ctx, s, func(m *master.Master) error {
		for _, v := range s.Unsettled() {
			if err := m.BoundVisit(ctx, v); err != nil || !s.Settled(v) {
				return err
			}
		}
		s.Tracef("every configuration tried is settled; looking for a proof")
		for _, v := range s.Visits {
			m.Exclude(ctx, v)
		}
		if s.Exhaustive {
			s.RaiseBound(m.BoundOfExcluded())
			return nil
		}
		return Iterate(ctx, s, m, params.proof)
	})
}

// BoundByRelaxation raises a search's bound to that of the master's linear relaxation.
func BoundByRelaxation(ctx context.Context, s *search.State) error {
	return master.With(ctx, s, func(m *master.Master) error { return m.CutRelaxation(ctx) })
}

func traceOpening(s *search.State) {
	kind := "not proved convex, so cuts that may be invalid only guide the search"
	switch {
	case s.Linear:
		kind = "linear, so the master is the whole problem"
	case s.Convex():
		kind = "convex, so every cut is valid"
	}
	s.Tracef("outer approximation: the model is %s", kind)
}
