// Package loa is logic-based outer approximation (Türkay and Grossmann, 1996).
//
// A configuration is a value for each Boolean and integer variable. Its subproblem holds only the true disjuncts.
// For a program without disjuncts this is plain outer approximation (Duran and Grossmann, 1986), and for a linear one
// a single MILP.
//
// The bound comes only from cuts that are proved valid, together with a proved bound for each configuration removed.
// Where nonconvex rows bind, the master gets augmented penalties, and from then on proposes but proves nothing.
//
// This package is internal to isdc and may change in any release.
package loa

import (
	"context"

	"isdc/runtime/master"
	"isdc/runtime/search"
)

// Solve is the method.
func Solve(ctx context.Context, s *search.State) error {
	traceOpening(s)
	if recalledEnough(s) {
		return nil
	}
	return master.With(ctx, s, func(m *master.Master) error {
		// Step 1: a few configurations that cover the nonlinear disjuncts give the master its first cuts.
		first, err := initialConfigurations(ctx, s, m)
		if err != nil || s.Done(ctx) {
			return err
		}
		if err := visit(ctx, s, m, first, !s.Convex()); err != nil {
			return err
		}
		return Iterate(ctx, s, m, firstLimits(ctx, s, m))
	})
}

// Iterate alternates master and subproblems until the bounds meet, or the limits end it.
func Iterate(ctx context.Context, s *search.State, m *master.Master, limits Limits) error {
	progress := newProgress(s, limits)
	for !s.Done(ctx) && progress.allows(m) {
		// Step 2: the master proposes configurations that may beat the best design, and gives the lower bound.
		proposal, err := m.Solve(ctx)
		if err != nil {
			return err
		}
		// Step 3: stop if it has none.
		if proposal.Exhausted {
			break
		}
		// Steps 4 and 5: their subproblems give the upper bound, and the cuts.
		if err := visitProposal(ctx, s, m, proposal, limits.Penalties); err != nil {
			return err
		}
		progress.note(m, proposal)
		if err := pause(ctx, s, m); err != nil {
			return err
		}
	}
	if overturned, err := m.Overturned(ctx, progress.boundBefore); !overturned {
		return err
	}
	return Iterate(ctx, s, m, limits)
}

// visit solves the subproblems that are new, and adds their cuts to the master.
func visit(ctx context.Context, s *search.State, m *master.Master, proposed []*search.Visit, penalties bool) error {
	// Step 4: solve the NLP of each configuration, or else find its least infeasible point.
	if err := s.SolveNew(ctx, proposed); err != nil {
		return err
	}
	solved := s.Registered(proposed)
	for _, v := range solved {
		// Step 5: linearise the true disjuncts at that point.
		m.AddTangents(v.X)
		if penalties {
			m.AddPenalisedCuts(&v.Candidate, nil)
		}
		// A no-good cut removes the configuration. The bound on it is kept, since the master no longer speaks for it.
		if err := bound(ctx, s, m, v); err != nil {
			return err
		}
		m.Exclude(ctx, v)
		m.TraceCuts(ctx, v, penalties)
	}
	if !penalties || len(solved) == 0 {
		return nil
	}
	return roundGeneralIntegers(ctx, s, m, solved[0])
}
