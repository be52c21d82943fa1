// Package search holds what all methods share: the best checked point, the proved bound, and the solving of
// subproblems. It also has the methods that need no master problem. A configuration is an assignment of the integer
// variables, and a [Visit] is one with its subproblem's result.
//
// Work is cut into batches whose contents do not depend on the number of goroutines, and effort is counted in
// work rather than time. So a search takes the same course on any machine, unless its context ends.
//
// This package is internal to isdc and may change in any release.
package search

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"isdc/compiler/presolve"
	"isdc/compiler/program"
	"isdc/runtime/lp"
	"isdc/runtime/nlp"
	"isdc/runtime/proof"
	"isdc/runtime/result"
)

// Method is a way to search. It returns when it is done or ctx ends, leaving its findings in the state.
type Method func(ctx context.Context, s *State) error

// Options are the settings of a search. The objective values that it handles are all minimised.
type Options struct {
	Gap   float64
	Jobs  int
	Depth Depth
	// MostWork ends the search as its context would, but repeatably. It is 0 for no limit.
	MostWork float64
	// Explores lets the search use heuristics that never run dry. Sweeps and simulators do without.
	Explores bool
	// Heuristic says that its claims are never reported, and that its judge is not the model's.
	Heuristic bool

	// Judge polishes a point and checks it against the model as written. It may be called concurrently.
	Judge func(ctx context.Context, x []float64) (polished []float64, verdict Verdict)
	// Signed turns a minimised value into the model's own.
	Signed   func(float64) float64
	Trace    func(line string)     // may be nil
	Progress func(result.Progress) // may be nil
	Findings *Findings             // may be nil
}

// Verdict is what the judge finds of a point.
type Verdict struct {
	Objective    float64 // +Inf unless the point is feasible
	BeyondLimits bool    // it meets a sweep's limits only to their tolerance
}

// Candidate is an outcome with the judge's verdict on its point.
type Candidate struct {
	nlp.Outcome
	Verdict
	Unbounded bool // a checked ray leads from the point
}

// Feasible reports whether the candidate has a checked point.
func (c *Candidate) Feasible() bool { return c.Objective < math.Inf(1) }

// beats prefers a lower objective; but a local optimum to a point that gains only from the feasibility tolerance.
func (s *State) beats(c, other *Candidate) bool {
	if !c.Feasible() || !other.Feasible() {
		return c.Feasible() || !other.Feasible() && other.Multipliers == nil && c.X != nil
	}
	margin := 1e-9
	if c.Converged != other.Converged {
		if margin = 1e-5; c.Converged {
			margin = -margin
		}
	}
	return c.Objective < other.Objective-margin*min(max(0.1, math.Abs(other.Objective)), s.Program.Goal().Size(other.Objective))
}

// State is a search in progress. One goroutine uses it.
type State struct {
	Options
	Program  *program.Program
	Bounds   *presolve.Bounds
	Integers []int
	Linear   bool

	// Solutions with the integers relaxed, of the program and of a master; nil until known.
	Relaxed, LinearRelaxed []float64

	// OnPause, if not nil, gets a turn between the steps of a method: see [State.Pause].
	OnPause func(context.Context) error
	paused  bool
	// LentWork is the part of Work that was done in those turns.
	LentWork float64
	Masters  int // how many the trace has numbered

	provers *presolve.Provers
	convex  bool // false until provers is set
	tree    *Tree
	rounded map[string]bool // the settings of the binaries whose general integers have been rounded

	Best      Candidate
	Bound     proof.Bound
	Refuted   bool // a checked point has refuted a bound
	Unbounded bool // proved
	Sensitive bool // the feasibility tolerance alone can move the objective by more than the gap
	Stats     result.Stats
	Work      float64
	History   []result.Milestone
	began     time.Time
	told      int // how many subproblems the trace has numbered

	Visits     []*Visit // those registered, in order
	Exhaustive bool     // they include every feasible configuration
	visited    map[string]*Visit
	unrecalled []Design
}

// New tightens the program's bounds, which may settle it as infeasible, and returns a search that has yet to begin.
func New(ctx context.Context, p *program.Program, opts Options) *State {
	s := &State{Options: opts, Program: p, Bounds: presolve.Tighten(ctx, p), Integers: p.Integers(),
		Linear: p.Linear(), rounded: map[string]bool{}, visited: map[string]*Visit{}, began: time.Now()}
	s.Best.Objective = math.Inf(1)
	s.Bound = proof.Tightened(p, s.Bounds)
	return s
}

// Provers prove curvature within the search's bounds.
func (s *State) Provers() *presolve.Provers {
	if s.provers == nil {
		s.provers = s.Bounds.Provers()
		s.convex = s.provers.Convex()
	}
	return s.provers
}

// Convex reports whether the program is proved convex but for its discrete choices.
func (s *State) Convex() bool {
	s.Provers()
	return s.convex
}

// Pause gives the primal heuristics their turn, unless one of them is the caller.
func (s *State) Pause(ctx context.Context) error {
	if s.OnPause == nil || s.paused {
		return nil
	}
	return s.Undisturbed(func() error {
		defer func(began float64) { s.LentWork += s.Work - began }(s.Work)
		return s.OnPause(ctx)
	})
}

// Undisturbed runs a stage in which [State.Pause] does nothing.
func (s *State) Undisturbed(stage func() error) error {
	defer func(was bool) { s.paused = was }(s.paused)
	s.paused = true
	return stage()
}

// OwnWork is the work outside pauses.
func (s *State) OwnWork() float64 { return s.Work - s.LentWork }

// HasChoices reports whether the bounds leave any integer variable open.
func (s *State) HasChoices() bool {
	return slices.ContainsFunc(s.Integers, func(j int) bool { return !s.Bounds.Global[j].Fixed() })
}

// Done reports whether there is nothing left to do, or no time to do it.
func (s *State) Done(ctx context.Context) bool {
	return ctx.Err() != nil || s.Spent() || s.Unbounded || s.Proves(s.Bound)
}

// Spent reports whether the search has used up its work.
func (s *State) Spent() bool { return s.MostWork > 0 && s.Work > s.MostWork }

// Assess has the judge look at an outcome, and looks for a ray if that runs away. It may be called concurrently.
func (s *State) Assess(ctx context.Context, out nlp.Outcome) Candidate {
	c := Candidate{Outcome: out, Verdict: Verdict{Objective: math.Inf(1)}}
	if out.X == nil {
		return c
	}
	if c.X, c.Verdict = s.Judge(ctx, out.X); c.Feasible() && c.Runaway {
		c.Unbounded = lp.Ray(ctx, s.Program, s.Bounds.Global, c.X) != nil
	}
	s.Findings.offer(s, c)
	return c
}

// Offer keeps a candidate if it is the best so far.
func (s *State) Offer(c Candidate) {
	if !c.Feasible() {
		return
	}
	s.Bound, s.Unbounded = s.tested(s.Bound, &c), s.Unbounded || c.Unbounded
	if s.beats(&c, &s.Best) {
		s.Best = c
	}
}

// Amend moves the best point to one that differs by rounding.
func (s *State) Amend(x []float64, verdict Verdict) {
	s.Best.X, s.Best.Verdict = x, verdict
	s.Bound = s.tested(s.Bound, &s.Best)
}

// Report passes the state of the search to its history and to the progress display.
func (s *State) Report(objective, bound float64) {
	s.Findings.update(s)
	s.note(s.Signed(objective), s.Signed(min(bound, objective)))
	if s.Progress != nil {
		s.Progress(result.Progress{Objective: s.Signed(objective), Bound: s.Signed(bound), Stats: s.Stats})
	}
}

// longestHistory is the length at which a history loses every other milestone.
const longestHistory = 1000

func (s *State) note(objective, bound float64) {
	now := result.Milestone{Seconds: time.Since(s.began).Seconds(), Objective: objective, Bound: bound, Stats: s.Stats}
	if n := len(s.History); n > 0 && cmp.Compare(objective, s.History[n-1].Objective) == 0 && cmp.Compare(bound, s.History[n-1].Bound) == 0 {
		return
	}
	if len(s.History) == longestHistory {
		for k := range longestHistory / 2 {
			s.History[k] = s.History[2*k]
		}
		s.History = s.History[:longestHistory/2]
	}
	s.History = append(s.History, now)
}

// Tracef writes a line of the trace.
func (s *State) Tracef(format string, args ...any) {
	if s.Trace != nil {
		s.Trace(fmt.Sprintf(format, args...))
	}
}

// Show formats a minimised value for the trace.
func (s *State) Show(v float64) string {
	if math.IsInf(v, 0) {
		return "none"
	}
	return fmt.Sprintf("%.8g", s.Signed(v))
}
