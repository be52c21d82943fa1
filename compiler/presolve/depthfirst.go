package presolve

import (
	"context"
	"iter"
	"math"

	"isdc/compiler/interval"
)

// DepthFirst searches for values of integer variables that propagation does not refute. It fixes one variable after
// another, propagates after each, and backtracks at a dead end. The caller may change its limits and reset its counts
// between searches.
type DepthFirst struct {
	Propagator *interval.Propagator

	MaxStepWork int // the nodes that propagation may visit after one variable is fixed
	MaxEffort   int // a search gives up once [DepthFirst.Effort] reaches this
	MaxDeadEnds int // a search gives up once it has met more than this

	Work  int // the nodes that propagation has visited
	Steps int // the variables that were fixed, or skipped as fixed already

	deadEnds int // of the search under way
}

// Outcome is why a search ended.
type Outcome uint8

// The outcomes.
const (
	Exhausted Outcome = iota // every assignment was visited or refuted
	Stopped                  // the visitor returned false
	GaveUp                   // MaxEffort or MaxDeadEnds was reached
	Cancelled                // the context ended
)

// NewDepthFirst returns a search without limits that starts from the propagator's present box.
func NewDepthFirst(propagator *interval.Propagator) *DepthFirst {
	return &DepthFirst{Propagator: propagator, MaxStepWork: math.MaxInt, MaxEffort: math.MaxInt, MaxDeadEnds: math.MaxInt}
}

// Effort is Work plus Steps, so it grows even where there is nothing to propagate.
func (s *DepthFirst) Effort() int { return s.Work + s.Steps }

// Fix sets a variable and propagates. It returns false if that proves the box infeasible.
// Either way the change lasts until the caller undoes it on the propagator.
func (s *DepthFirst) Fix(v int, value float64) bool {
	if !s.Propagator.Restrict(v, interval.Point(value)) {
		return false
	}
	holds := s.Propagator.Propagate(min(s.MaxStepWork, max(s.MaxEffort-s.Effort(), 0)))
	s.Work, s.Steps = s.Work+s.Propagator.Work(), s.Steps+1
	return holds
}

// Search fixes the variables in the given order, and calls visit with the box of each complete assignment, until that
// returns false. visit must not keep or change the box, nor start another search. The box is restored at the end.
//
// The values of a variable are tried by their distance from the preferred one, the larger first in a tie.
// Zero is preferred if preferred is nil or returns NaN. An unbounded variable has no last value, so it needs a limit.
func (s *DepthFirst) Search(ctx context.Context, variables []int, preferred func(v int) float64, visit func(box []interval.Interval) bool) Outcome {
	s.deadEnds = 0
	return s.descend(ctx, variables, preferred, visit)
}

func (s *DepthFirst) descend(ctx context.Context, open []int, preferred func(int) float64, visit func([]interval.Interval) bool) Outcome {
	if s.Effort() >= s.MaxEffort {
		return GaveUp
	}
	box := s.Propagator.Box
	for len(open) > 0 && box[open[0]].Fixed() {
		open, s.Steps = open[1:], s.Steps+1
	}
	switch {
	case len(open) == 0 && visit(box):
		return Exhausted
	case len(open) == 0:
		return Stopped
	case ctx.Err() != nil:
		return Cancelled
	}
	v, mark, first := open[0], s.Propagator.Mark(), 0.0
	if preferred != nil {
		if value := preferred(v); !math.IsNaN(value) {
			first = math.Round(value)
		}
	}
	for value := range outwards(box[v].Clamp(first), box[v]) {
		below := Exhausted
		if s.Fix(v, value) {
			below = s.descend(ctx, open[1:], preferred, visit)
		} else {
			s.deadEnds++
		}
		s.Propagator.Undo(mark)
		switch {
		case below != Exhausted:
			return below
		case s.deadEnds > s.MaxDeadEnds:
			return GaveUp
		case ctx.Err() != nil:
			return Cancelled
		}
	}
	return Exhausted
}

// outwards yields the whole numbers of an interval by their distance from the first.
func outwards(first float64, within interval.Interval) iter.Seq[float64] {
	return func(yield func(float64) bool) {
		for step := 0.0; first+step <= within.Up || first-step >= within.Lo; step++ {
			if first+step <= within.Up && !yield(first+step) || step > 0 && first-step >= within.Lo && !yield(first-step) {
				return
			}
		}
	}
}
