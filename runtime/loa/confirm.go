package loa

import (
	"context"
	"math"

	"isdc/runtime/proof"
	"isdc/solvers/highs"
)

// On about one small model in a thousand, HiGHS 1.15.1 cuts off a master's optimum or calls it infeasible: through
// its presolve, or where a bound misses a vertex by less than its tolerance.
// So a proof that trusts it gets a second opinion, of this many nodes.
const confirmNodes = 20

// overturned asks HiGHS, without presolve and with a strict tolerance, for a point that the master's bound rules out.
// If there is one, it withdraws the bound and keeps those settings.
func (l *solver) overturned(ctx context.Context, m *master, rootBound proof.Bound) (bool, error) {
	if l.Unbounded || l.Proves(rootBound) || !l.Proves(l.Bound) || m.noPresolve {
		return false, nil
	}
	if m.frontier != nil && l.Proves(m.frontier.bound()) { // that owes nothing to HiGHS's search
		return false, nil
	}
	cutoff := math.Inf(1)
	if l.Best.Feasible() {
		cutoff = l.Best.Objective - l.Slack() - 1e-5*max(1, math.Abs(l.Best.Objective))
	}
	m.useCutoff(cutoff)
	m.noPresolve, m.tolerance = true, strictTolerance
	solution, err := m.branch(ctx, highs.Options{RelGap: 1, NodeLimit: confirmNodes, IntegerTolerance: m.tolerance}, math.Inf(1))
	if err != nil || solution.X == nil {
		return false, err
	}
	l.Tracef("a second opinion overturns the last master; going on without presolve")
	l.Bound = rootBound
	return true, nil
}
