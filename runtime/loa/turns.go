package loa

import (
	"context"
	"math"

	"isdc/runtime/lp"
	"isdc/runtime/proof"
	"isdc/solvers/highs"
)

// A master can be searched by its own frontier or by HiGHS, and either may be a hundred times the quicker.
// So they take turns. The frontier goes first, and then the one with the higher bound gets most of the work.
const (
	leadersShare = 8
	// The frontier's first turn, in units of the master's size, by whether its choices are mostly sets or terms.
	firstTurnWithSets  = 8e4
	firstTurnOtherwise = 2e3
	longestFirstTurn   = 2e8
	// manyRows is the size from which a relaxation is too costly to solve without HiGHS's presolve.
	manyRows = 20_000
)

// record is how far HiGHS has come with a master.
type record struct{ work, bound float64 }

// solve gives the master to one of its searches for a turn. Only points below the cutoff are of interest.
// If the master is unbounded, the status says so and the solution has some feasible point.
func (m *master) solve(ctx context.Context, opts highs.Options, cutoff cutoff) (solution lp.Solution, byHiGHS bool, err error) {
	if work := m.frontiersTurn(cutoff.exact); work > 0 {
		m.useCutoff(math.Inf(1))
		solution, err = m.frontier.search(ctx, opts, cutoff.exact, work)
		if m.s.Work += solution.Work; err != nil || solution.Status != highs.Limit || ctx.Err() != nil {
			return solution, false, err
		}
		// A guided master is only a hint, so it is not worth further turns.
		m.frontier.retired = m.frontier.retired || m.guided
		if solution.X != nil && !m.guided || m.frontiersTurn(cutoff.exact) > 0 {
			return solution, false, nil
		}
	}
	m.useCutoff(cutoff.row)
	opts.IntegerTolerance = m.tolerance
	began := m.s.Work
	solution, err = m.branch(ctx, opts, math.Inf(1))
	if solution.X != nil && m.leaks(solution.X) {
		m.tolerance = strictTolerance
	}
	solution.Bound = solution.Bound.AtMost(cutoff.row)
	m.highs = record{m.highs.work + m.s.Work - began, max(m.highs.bound, min(solution.Estimate, cutoff.row))}
	if m.frontier != nil {
		solution.Bound = proof.Max(solution.Bound, m.frontier.bound())
	}
	ended := solution.Status == highs.Infeasible || solution.Status == highs.Optimal && m.p.Linear() || solution.Estimate >= cutoff.exact
	if ended && !m.guided && !m.distrusted && !m.lp.InRange() {
		// Only the frontier can prove what HiGHS claims.
		if m.distrusted, solution.Status = true, highs.Limit; m.frontier != nil && m.frontier.retired {
			m.frontier = nil
		}
	}
	return solution, true, err
}

// cutoff is the value that a master's solution must beat, and the looser one that HiGHS gets as a row.
type cutoff struct{ exact, row float64 }

var noCutoff = cutoff{math.Inf(1), math.Inf(1)}

// frontiersTurn returns the work that the frontier may take now; 0 if it is HiGHS's turn.
func (m *master) frontiersTurn(cutoff float64) float64 {
	if m.frontier != nil && cutoff > m.frontier.cutoff {
		m.forgetSearches()
	}
	if len(m.lp.Rows) > manyRows && !m.distrusted {
		m.frontier = nil
		return 0
	}
	if m.frontier == nil {
		m.frontier = newFrontier(m)
	}
	f, turn := m.frontier, firstTurnOtherwise
	if f.splitter.mostlySets() {
		turn = firstTurnWithSets
	}
	turn = min(turn*float64(len(m.lp.Rows)+len(m.columns)+200), longestFirstTurn)
	switch {
	case f.retired:
		return 0
	case m.highs.work == 0 && f.sinceSolved < turn:
		return turn / 2
	case m.distrusted && !m.guided, f.closingIn(), leadersShare*f.work < m.highs.work,
		f.bound().Value() > m.highs.bound+1e-6*math.Abs(f.bound().Value()) && f.work < leadersShare*m.highs.work:
		return max(turn, f.work) / 2
	}
	return 0
}

// forgetSearches is for a master that has become looser, or has other costs.
func (m *master) forgetSearches() {
	m.frontier, m.highs, m.distrusted = nil, record{bound: math.Inf(-1)}, false
}
