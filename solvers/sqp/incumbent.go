package sqp

import (
	"math"
	"slices"
)

// incumbent is the point to report if the solve ends without converging.
type incumbent struct {
	Result
	settled bool // it nearly converged
}

func newIncumbent(p *Problem) incumbent {
	return incumbent{Result: Result{
		X: make([]float64, len(p.Lo)), Multipliers: make([]float64, len(p.RowLo)),
		Objective: math.Inf(1), Violation: math.Inf(1),
	}}
}

// remember keeps the current point if it is the best so far. A point that nearly converged gives way only
// to one that is clearly lower, and not just by spending the feasibility tolerance.
func (s *solver) remember() {
	e, best := &s.errors, &s.best
	margin := e.unearned + looseTolerance*s.scales.objective
	settled := !s.restoring && s.nearlyConverged()
	var better bool
	switch {
	case e.violation > s.feasible() || best.Violation > s.feasible():
		better = e.violation < best.Violation
	case settled:
		better = s.at.objective <= best.Objective+margin
	case best.settled:
		better = s.at.objective < best.Objective-margin
	default:
		better = s.at.objective < best.Objective
	}
	if !better {
		return
	}
	s.record()
	if best.settled = settled; s.opts.Improved != nil && e.violation <= s.feasible() {
		s.opts.Improved(best.X)
	}
}

func (s *solver) record() {
	copy(s.best.X, s.at.x)
	s.gatherMultipliers(s.best.Multipliers, s.errors.multipliers)
	s.best.Objective, s.best.Violation = s.at.objective, s.errors.violation
}

func (s *solver) conclude(stop Stop) Result {
	switch {
	case stop == Converged:
		s.snapToBounds()
		s.record()
	case stop == LocallyInfeasible:
		s.record()
	case (stop == Stalled || stop == IterationLimit) && (s.best.settled || s.bestIsStationary()):
		stop = Converged
	}
	result := s.best.Result
	result.X, result.Multipliers = slices.Clone(result.X), slices.Clone(result.Multipliers) // an escape records anew
	result.Stop = stop
	result.Violation += s.forgiven
	return result
}

// bestIsStationary returns to the best point, if that is feasible, and tests it with multipliers of its own.
func (s *solver) bestIsStationary() bool {
	copy(s.at.x, s.best.X)
	if s.best.Violation > s.feasible() || !s.evaluate(s.at) || !s.differentiate(s.at) {
		return false
	}
	s.switchPhase(false)
	for s.penalty = 1e3; s.penalty < mostPenalty; s.penalty *= 1e3 {
		if s.fitMultipliers(); s.nearlyConverged() {
			s.record()
			return true
		}
	}
	return false
}

// fitMultipliers finds the multipliers that best cancel the gradient at the current point, by projecting it
// on the active rows and bounds. Those of the last step lag behind where they grow without bound.
func (s *solver) fitMultipliers() {
	sub, n := &s.sub, len(s.Lo)
	clear(s.y)
	s.loadModel()
	clear(sub.kkt.Val[:sub.hessianEntries])
	s.loadTrustBox()
	s.loadPenalty()
	for j := range n {
		sub.diagonal[j] = 1e-4 // small, or the regularisation would swamp a row with faint slopes
	}
	for i := range s.rows {
		sub.diagonal[n+i], sub.linear[n+i] = 0, 0
		if !s.rows[i].equality {
			sub.linear[n+i] = min(0, s.scales.row[i]*s.at.c[i])
		}
	}
	if sub.solveByInterior(s.ctx, accuracy{residual: 1e-13, distance: 1e-4}) {
		for i := range s.y {
			s.y[i] = sub.w[n+i] * s.multiplierUnit(i)
		}
		s.measure()
	}
}
