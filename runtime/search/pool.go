package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"isdc/runtime/nlp"
	"isdc/runtime/proof"
)

// Depth says how hard a search looks beyond what it recalls.
type Depth int

// The depths. On a convex program all but RecallOnly go on to a proof.
const (
	Full       Depth = iota
	Light            // a full search of a looser problem with the same objective came before
	TieBreak         // only configurations as good as the best point are feasible
	RecallOnly       // nothing but the remembered designs is tried
)

// Pool is the warm-start pool: what a search learnt of its configurations, for use on a problem with tighter rows. It never changes.
type Pool struct {
	Designs    []Design // most promising first
	Exhaustive bool     // no other configuration is feasible
}

// Design is what is known of one configuration.
type Design struct {
	X           []float64 // its last solution, or the least infeasible point, or only its configuration
	Estimate    float64   // the objective found for it, which tighter rows can only raise
	Bound       proof.Bound
	Multipliers []float64 // at x, for penalised cuts; nil if unknown
	Converged   bool
	Best        bool // of the search that it comes from
	spent       bool // a tie is being broken, and by its multipliers it cannot improve on the incumbent, which has this configuration
}

func untried(x []float64) Design { return Design{X: x, Estimate: math.Inf(-1)} }

// Remember returns what the search has learnt, with what it recalled and did not look at again.
func (s *State) Remember() *Pool {
	m := &Pool{Exhaustive: s.Exhaustive && !s.Refuted}
	if s.visited == nil || s.Bounds.Infeasible || !s.Best.Feasible() || s.Refuted {
		return m
	}
	best := s.VisitAt(s.Best.X)
	for _, v := range s.Visits {
		d := Design{X: v.X, Estimate: v.Promise(), Bound: v.Bound, Multipliers: v.Multipliers, Converged: v.Converged}
		switch {
		case v == best:
			d = Design{X: s.Best.X, Estimate: s.Best.Objective, Bound: v.Bound.AtMost(s.Best.Objective), Best: true,
				Multipliers: s.Best.Multipliers, Converged: s.Best.Converged}
		case d.X == nil:
			d.X = v.Config
		}
		m.Designs = append(m.Designs, d)
	}
	for _, d := range s.unrecalled {
		if s.Visited(s.NewVisit(d.X)) == nil {
			d.Best = false
			m.Designs = append(m.Designs, d)
		}
	}
	slices.SortStableFunc(m.Designs, func(a, b Design) int { return cmp.Compare(a.Estimate, b.Estimate) })
	return m
}

// Reaimed returns the pool for a search with another objective, in which the old one may not exceed a limit.
// With bestSpent, the best design is known to have nothing more to offer there.
func (m *Pool) Reaimed(limit float64, bestSpent bool) *Pool {
	out := &Pool{Exhaustive: m.Exhaustive}
	for _, old := range m.Designs {
		d := untried(old.X)
		d.spent = old.Best && bestSpent
		if old.Estimate > limit || math.IsInf(old.Estimate, 1) {
			d.Estimate = math.Inf(1)
		}
		d.Bound = old.Bound.Within(limit)
		out.Designs = append(out.Designs, d)
	}
	return out
}

// Trying returns the pool, which may be nil, with further points to start from.
func (m *Pool) Trying(points ...[]float64) *Pool {
	out := &Pool{}
	if m != nil {
		*out = Pool{slices.Clone(m.Designs), m.Exhaustive}
	}
	for _, x := range points {
		out.Designs = append(out.Designs, untried(x))
	}
	return out
}

// mostRecalled limits the designs that are solved again, unless they are all that there are.
const mostRecalled = 12

// WarmStart solves again, each from its last solution, the remembered designs that may beat the best point.
// The others count as visited, so that no method spends a subproblem on them.
func (s *State) WarmStart(ctx context.Context, m *Pool) error {
	s.Exhaustive = m.Exhaustive
	solved := 0
	for _, d := range m.Designs {
		v := s.NewVisit(d.X)
		v.Bound = d.Bound
		switch known := s.Visited(v); {
		case slices.ContainsFunc(s.Integers, func(j int) bool { return v.Config[j] != d.X[j] }): // the bounds rule it out
			continue
		case known != nil && (known.Converged && s.Depth != RecallOnly || s.Settled(known)):
			continue
		case known != nil:
			v = known
		case d.spent || v.Infeasible() || s.Best.Feasible() && d.Estimate >= s.Cutoff() && !s.onlyOffered(v):
			s.passOver(v, d)
			continue
		case solved >= mostRecalled && !m.Exhaustive:
			s.unrecalled = append(s.unrecalled, d)
			continue
		}
		solved++
		s.Register(v)
		if err := s.Solve(ctx, []*Visit{v}, func(*Visit) []nlp.Start { return startsFrom(d.X) }); err != nil {
			return err
		}
	}
	return nil
}

// onlyOffered reports whether a visit has the configuration of a best point that no solver has converged to.
func (s *State) onlyOffered(v *Visit) bool {
	return !s.Best.Converged && s.Key(v) == s.Key(s.NewVisit(s.Best.X))
}

// passOver registers a design without solving it. Its old point still gives cuts.
func (s *State) passOver(v *Visit, d Design) {
	v.estimate, v.Multistarted = d.Estimate, true
	if d.spent {
		v.Candidate, v.spent = s.Best, true
		v.Bound = d.Bound // the best point's may be that of another configuration
	} else if isPoint(d.X) {
		v.X, v.Multipliers, v.Converged = d.X, d.Multipliers, d.Converged
	}
	s.Register(v)
}

// isPoint tells a point from a mere configuration, which may hold open bounds.
func isPoint(x []float64) bool {
	return !slices.ContainsFunc(x, func(v float64) bool { return math.IsInf(v, 0) })
}

func startsFrom(x []float64) []nlp.Start {
	if isPoint(x) {
		return []nlp.Start{{Point: x, Warm: true}, {}}
	}
	return []nlp.Start{{}}
}
