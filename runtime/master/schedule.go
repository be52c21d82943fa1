package master

import (
	"context"
	"math"

	"isdc/runtime/lp"
	"isdc/runtime/proof"
	"isdc/solvers/highs"
)

// A master can be searched by our own tree or by HiGHS, and either may be a hundred times the quicker.
// So they take turns. Our tree goes first, and then the one with the higher bound gets most of the work.

// record is how far HiGHS has come with a master.
type record struct{ work, bound float64 }

// takeTurn gives the master to one of its searches for a turn. Only points below the cutoff are of interest.
// If the master is unbounded, the status says so and the solution has some feasible point.
func (m *Master) takeTurn(ctx context.Context, opts highs.Options, cutoff cutoff) (solution lp.Solution, byHiGHS bool, err error) {
	if work := m.treesTurn(cutoff.exact); work > 0 {
		m.useCutoff(math.Inf(1))
		solution, err = m.tree.search(ctx, opts, cutoff.exact, min(work, m.workForTurn(), m.longestStretch()))
		if m.s.Work += solution.Work; err != nil || solution.Status != highs.Limit || ctx.Err() != nil {
			return solution, false, err
		}
		// A master with penalties is only a hint, so it is not worth further turns.
		m.tree.retired = m.tree.retired || m.penalised
		if solution.X != nil && !m.penalised || m.s.Spent() || m.treesTurn(cutoff.exact) > 0 {
			return solution, false, nil
		}
	}
	m.useCutoff(cutoff.row)
	opts.IntegerTolerance, opts.WorkLimit = m.tolerance, m.workForTurn()
	began := m.s.OwnWork()
	solution, err = m.solveByHiGHS(ctx, opts, math.Inf(1))
	if solution.X != nil && m.leaks(solution.X) {
		m.tolerance = strictTolerance
	}
	solution.Bound = solution.Bound.AtMost(cutoff.row)
	m.highs = record{m.highs.work + m.s.OwnWork() - began, max(m.highs.bound, min(solution.Estimate, cutoff.row))}
	if m.tree != nil {
		solution.Bound = proof.Max(solution.Bound, m.tree.Bound())
	}
	ended := solution.Status == highs.Infeasible || solution.Status == highs.Optimal && m.p.Linear() || solution.Estimate >= cutoff.exact
	if ended && !m.penalised && !m.distrusted && !m.lp.InRange() {
		// Only our tree can prove what HiGHS claims.
		if m.distrusted, solution.Status = true, highs.Limit; m.tree != nil && m.tree.retired {
			m.tree = nil
		}
	}
	return solution, true, err
}

// cutoff is the value that a master's solution must beat, and the looser one that HiGHS gets as a row.
type cutoff struct{ exact, row float64 }

var noCutoff = cutoff{math.Inf(1), math.Inf(1)}

// treesTurn returns the work that our tree may take now; 0 if it is HiGHS's turn.
func (m *Master) treesTurn(cutoff float64) float64 {
	if m.tree != nil && cutoff > m.tree.Cutoff {
		m.forgetSearches()
	}
	if len(m.lp.Rows) > params.manyRows && !m.distrusted {
		m.tree = nil
		return 0
	}
	if m.tree == nil {
		m.tree = newTree(m)
	}
	t, turn := m.tree, params.firstTurnOtherwise
	if t.rule.mostlySets() {
		turn = params.firstTurnWithSets
	}
	turn = min(turn*float64(len(m.lp.Rows)+len(m.columns)+200), params.longestFirstTurn)
	switch {
	case t.retired:
		return 0
	case m.highs.work == 0 && t.sinceSolved < turn:
		return turn / 2
	case m.distrusted && !m.penalised, t.closingIn(), params.leadersShare*t.work < m.highs.work,
		t.Bound().Value() > m.highs.bound+1e-6*math.Abs(t.Bound().Value()) && t.work < params.leadersShare*m.highs.work:
		return max(turn, t.work) / 2
	}
	return 0
}

// forgetSearches is for a master that has become looser, or has other costs.
func (m *Master) forgetSearches() {
	m.tree, m.highs, m.distrusted = nil, record{bound: math.Inf(-1)}, false
}
