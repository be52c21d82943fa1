package search

import (
	"context"
	"math"

	"isdc/runtime/nlp"
)

// Effort limits the further starts that a nonconvex subproblem gets. It is multiplied while none has found a point.
type Effort struct {
	Starts int
	Work   float64
}

const (
	startsPerBatch = 2
	// NoDesignFactor multiplies an effort while there is no design.
	NoDesignFactor = 8
	// agreement is how many starts must all end at one value for a search to stop early, unless they are cheap.
	// Of costly ones, a third as many will do.
	agreement = 6
)

// Effort returns the part of a full search's effort that this search's depth calls for.
func (s *State) Effort(full Effort) Effort {
	switch s.Depth {
	case Full:
		return full
	case Light:
		return Effort{full.Starts / 4, full.Work / 4}
	}
	return Effort{}
}

// Multistart tries further starts on a subproblem, until it is settled or the effort is spent.
func (s *State) Multistart(ctx context.Context, v *Visit, effort Effort) error {
	sub := nlp.New(s.Program, v.Config)
	v.Multistarted = true
	began, first := s.Work, v.attempts
	agreeing, differing := 0, 0
	agreed := func() bool {
		spent := (s.Work - began) / effort.Work
		return differing == 0 && (agreeing >= agreement && spent > 0.02 || agreeing >= agreement/3 && spent > 0.1)
	}
	for !s.Settled(v) && !s.Unbounded && ctx.Err() == nil && !s.Spent() && !agreed() {
		allowed := 1.0
		if !s.Best.Feasible() {
			allowed = NoDesignFactor
		}
		if float64(v.attempts-first) >= allowed*float64(effort.Starts) || s.Work-began >= allowed*effort.Work {
			break
		}
		size := startsPerBatch
		if v.attempts == 0 {
			size = 1
		}
		batch, err := s.tryStarts(ctx, sub, v.attempts, size)
		if err != nil {
			return err
		}
		for _, c := range batch {
			if c.Feasible() && math.Abs(c.Objective-v.Objective) <= s.GapTolerance() {
				agreeing++
			} else if v.Feasible() {
				differing++
			}
			v.attempts++
			s.Record(v, c)
			s.Tracef("start %d of %s: %s", v.attempts, s.Describe(v), s.verdict(&c))
		}
		if sub.Settled() {
			break
		}
	}
	return nil
}

// tryStarts solves from consecutive numbered starts. A continuous model's trace shows each iteration.
func (s *State) tryStarts(ctx context.Context, sub *nlp.Subproblem, first, count int) ([]Candidate, error) {
	batch, lines := make([]Candidate, count), make([][]string, count)
	err := InParallel(s.Jobs, count, func(i int) error {
		var trace func(string)
		switch {
		case s.Trace == nil || s.HasChoices():
		case count == 1:
			trace = s.Trace
		default:
			trace = func(line string) { lines[i] = append(lines[i], line) }
		}
		out, err := sub.Solve(ctx, s.watched(ctx, nlp.Start{Attempt: first + i}), trace)
		batch[i] = s.Assess(ctx, out)
		return err
	})
	for _, trace := range lines {
		for _, line := range trace {
			s.Trace(line)
		}
	}
	return batch, err
}

// Continuous is the method for a program whose integer variables, if it has any, are all fixed.
func Continuous(ctx context.Context, s *State) error {
	v := s.VisitAt(make([]float64, len(s.Program.Variables)))
	err := s.Multistart(ctx, v, s.Effort(Effort{Starts: 24, Work: 5e7}))
	s.RaiseBound(v.Bound)
	return err
}
