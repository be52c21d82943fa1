package search

import (
	"context"
	"math"
	"sync"

	"isdc/compiler/presolve"
	"isdc/compiler/program"
	"isdc/runtime/nlp"
	"isdc/runtime/proof"
	"isdc/runtime/result"
)

// Findings are the best point and the bound of a search, as other goroutines can see them while it runs.
// A point enters as soon as it is checked, while the state waits for the rest of its batch.
type Findings struct {
	program  *program.Program
	improved func(Candidate)

	mu      sync.Mutex
	best    Candidate
	bound   proof.Bound
	refuted bool
	stats   result.Stats
}

// NewFindings follows the search of a program, and that of any flattening of it. improved may be nil.
// It hears of each better point in order, and holds up the search.
func NewFindings(p *program.Program, improved func(Candidate)) *Findings {
	f := &Findings{program: p, improved: improved}
	f.best.Objective = math.Inf(1)
	return f
}

// Glimpse checks a point that a solver has passed on its way, for the findings alone. It may be called concurrently.
func (s *State) Glimpse(ctx context.Context, x []float64) {
	if s.Findings != nil {
		s.Assess(ctx, nlp.Outcome{X: x})
	}
}

// watched has an attempt keep to the work of a heuristic search, and show its iterates if anyone keeps better points.
func (s *State) watched(ctx context.Context, start nlp.Start) nlp.Start {
	if s.Heuristic {
		start.MostWork = s.MostWork
	}
	if s.Findings != nil && s.Findings.improved != nil {
		start.Interim = func(x []float64) { s.Glimpse(ctx, x) }
	}
	return start
}

func (f *Findings) offer(s *State, c Candidate) {
	if f == nil || !c.Feasible() {
		return
	}
	if s.Program != f.program {
		c.X, c.Multipliers = c.X[:len(f.program.Variables)], nil
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if !s.beats(&c, &f.best) {
		return
	}
	if f.best = c; f.improved != nil {
		f.improved(c)
	}
}

func (f *Findings) update(s *State) {
	if f == nil {
		return
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.stats, f.refuted, f.bound = s.Stats, s.Refuted, s.Bound
}

// State returns the search as it stands, to conclude from if it fails or does not return. It cannot be continued.
func (f *Findings) State(opts Options) *State {
	f.mu.Lock()
	defer f.mu.Unlock()
	s := &State{Options: opts, Program: f.program, Bounds: &presolve.Bounds{}, Bound: f.bound, Refuted: f.refuted, Stats: f.stats}
	s.Best.Objective = math.Inf(1)
	s.Offer(f.best)
	return s
}
