package loa

import (
	"context"
	"math"

	"isdc/runtime/master"
	"isdc/runtime/proof"
	"isdc/runtime/search"
	"isdc/solvers/highs"
)

// Limits end a run of iterations that is not sure to end in a proof.
type Limits struct {
	Patience  int     // iterations in a row without a better design
	Work      float64 // a work of 1e8 is about a second
	Penalties bool    // linearise nonconvex rows too, with augmented penalties
}

// params holds the method's thresholds and budgets. They are calibrated.
var params = struct {
	convex, nonconvex, tie, proof Limits

	leniency             float64 // stretches the limits while there is no design, or a proof is in sight
	mostUnboundedMasters int     // ends a search whose cuts never bound the master
	manyIntegers         int     // from this many on, a configuration is found by propagation first
	convexRetry          search.Effort
}{
	convex:    Limits{Patience: math.MaxInt, Work: math.Inf(1)},
	nonconvex: Limits{Patience: 6, Work: 3e8, Penalties: true},
	tie:       Limits{Patience: 1, Work: 1e7},
	proof:     Limits{Patience: 4, Work: 2e7},

	leniency: 10, mostUnboundedMasters: 30, manyIntegers: 500, convexRetry: search.Effort{Starts: 4, Work: 1e7},
}

// firstLimits allows no iteration at all where the heuristics do better than a master with penalties.
func firstLimits(ctx context.Context, s *search.State, m *master.Master) Limits {
	switch {
	case s.Convex():
		return params.convex
	case s.Depth == search.TieBreak:
		return params.tie
	case s.Program.Simulated() && s.Best.Converged:
	case !m.Valid() && s.Best.Feasible() && m.Large():
	case !m.Valid() && !s.Program.Simulated() && s.FewConfigurations(ctx):
	default:
		return params.nonconvex
	}
	return Limits{}
}

// progress is how a run of iterations stands against its limits.
type progress struct {
	Limits
	s               *search.State
	boundBefore     proof.Bound
	began, toBeat   float64
	idle, unbounded int
}

func newProgress(s *search.State, limits Limits) *progress {
	return &progress{Limits: limits, s: s, boundBefore: s.Bound, began: s.OwnWork(), toBeat: s.Cutoff()}
}

func (p *progress) allows(m *master.Master) bool {
	s, stretch := p.s, 1.0
	onCourse := m.Valid() && s.Proves(m.BoundOfExcluded()) && s.Best.Objective-s.Bound.Value() < max(1, math.Abs(s.Best.Objective)/2)
	if !s.Best.Feasible() || onCourse {
		stretch = params.leniency
	}
	p.toBeat = s.Cutoff()
	return float64(p.idle) < stretch*float64(p.Patience) && s.OwnWork()-p.began < stretch*p.Work && p.unbounded < params.mostUnboundedMasters
}

func (p *progress) note(m *master.Master, proposal master.Proposal) {
	switch {
	case p.s.Best.Objective < p.toBeat:
		p.idle = 0
	case !m.Valid() && proposal.Objective > p.toBeat:
		p.idle += 2 // the master itself expected nothing better
	default:
		p.idle++
	}
	if proposal.Status != highs.Unbounded {
		return
	}
	if p.unbounded++; p.unbounded == params.mostUnboundedMasters && p.idle == 0 {
		p.s.Best.Runaway = true
	}
}
