package search

import (
	"cmp"
	"fmt"
	"math"
	"testing"

	"isdc/runtime/proof"
)

// AbsoluteGap is the distance between objective and bound that counts as none, whatever the relative gap.
// It holds in the objective's own unit and in the solvers', whichever is less.
const AbsoluteGap = 1e-6

// AbsGap is that distance in the solvers' unit.
func (s *State) AbsGap() float64 {
	goal := s.Program.Goal()
	return AbsoluteGap * min(1, math.Abs(goal.Weight), cmp.Or(goal.Span, 1))
}

// GapSize is what a relative gap at an objective's value is relative to.
func (s *State) GapSize(objective float64) float64 {
	return min(math.Abs(objective), cmp.Or(s.Program.Goal().Span, math.Inf(1)))
}

// GapTolerance is how far below the best objective a bound may lie and still prove it.
func (s *State) GapTolerance() float64 {
	// Subproblems are solved to a tolerance, so a gap of zero could never close.
	return max(max(s.Gap, 1e-7)*s.GapSize(s.Best.Objective), s.AbsGap())
}

// Cutoff is the value that a design must beat to be worth finding. A bound that reaches it closes the gap.
func (s *State) Cutoff() float64 {
	if !s.Best.Feasible() {
		return math.Inf(1)
	}
	return s.Best.Objective - 0.9*s.GapTolerance()
}

// Proves reports whether a bound shows that nothing beats the best point, or that there is no point at all.
func (s *State) Proves(bound proof.Bound) bool {
	return bound.Empty() || s.Best.Feasible() && bound.Value() >= s.Best.Objective-s.GapTolerance()
}

// Settled reports whether the visit's subproblem needs no further solving: it is proved to hold nothing better than
// the best point or its own, or a tie is being broken and it has nothing to offer.
func (s *State) Settled(v *Visit) bool {
	return v.spent || s.Proves(v.Bound) || v.Feasible() && v.Bound.Value() >= v.Objective-max(1e-6*s.GapSize(v.Objective), s.AbsGap()/2)
}

// RaiseBound records a bound on the whole program.
func (s *State) RaiseBound(bound proof.Bound) {
	if !s.Refuted {
		s.Bound = s.tested(proof.Max(s.Bound, bound), &s.Best)
	}
	s.Report(s.Best.Objective, s.Bound.Value())
}

// Withdraw goes back to an earlier bound.
func (s *State) Withdraw(to proof.Bound) {
	s.Bound = to
	s.Findings.update(s)
}

// RaiseBoundOf records a bound on a visit's subproblem.
func (s *State) RaiseBoundOf(v *Visit, bound proof.Bound) {
	if v.Bound = proof.Max(v.Bound, bound); !s.Program.Kinked {
		v.Bound = s.tested(v.Bound, &v.Candidate)
	}
}

// RefutationIsFatal makes every test fail on a refuted bound, which is always a fault of ours.
var RefutationIsFatal = testing.Testing()

// tested returns a bound, unless a checked point of its region lies well below it. Then the evidence was faulty,
// so the search drops all bounds and claims nothing more.
func (s *State) tested(bound proof.Bound, c *Candidate) proof.Bound {
	// Where a limit is steep, or leaves no interior as in a tie, passing it within its tolerance gains a lot.
	if !c.Feasible() || c.BeyondLimits || s.Depth == TieBreak || s.Heuristic ||
		bound.Value() <= c.Objective+max(1e-5*max(1, math.Abs(c.Objective)), s.Gap*math.Abs(c.Objective)) {
		return bound
	}
	event := fmt.Sprintf("a point with the objective %s refutes the bound %g", s.Show(c.Objective), s.Signed(bound.Value()))
	if s.Tracef("%s", event); RefutationIsFatal {
		panic(event)
	}
	s.Refuted, s.Bound = true, proof.Bound{}
	return proof.Bound{}
}
