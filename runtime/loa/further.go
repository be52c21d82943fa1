package loa

import (
	"cmp"
	"context"
	"math"
	"slices"

	"isdc/compiler/model"
	"isdc/lang/diag"
	"isdc/runtime/nlp"
	"isdc/runtime/search"
)

// The effort that each stage may take where no proof is in sight. A work of 1e8 is about a second.
var (
	guidedLimits    = limits{patience: 6, work: 3e8, guide: true}
	recentredLimits = limits{patience: 4, work: 2e8, guide: true}
	tieLimits       = limits{patience: 1, work: 1e7}
	proofLimits     = limits{patience: 4, work: 2e7}
	restartEffort   = search.Effort{Starts: 8, Work: 3e7}
)

const (
	mostRounds        = 5
	totalWork         = 1.5e9
	neighbourWork     = 3e8
	fewConfigurations = 64
	// The best few configurations get more starts, and further ones while that is cheap.
	alwaysRestarted  = 4
	cheapRestartWork = 1e7
	// A no-good cut on counts swells the master, so a new one gets them for the best few configurations only.
	mostCountsExcluded = 4
)

// searchFurther goes on where the first master ended without a proof, since guiding cuts and local solves
// can hide the optimum. It repeats while that finds better designs, and then tries again for a proof.
func (l *solver) searchFurther(ctx context.Context) error {
	if l.Program.Simulated() && l.Best.Converged {
		return l.searchFrugally(ctx)
	}
	first, toBeat := l.visitAllIfFew, math.Inf(1)
	for round := 0; round == 0 || round < mostRounds && l.Best.Objective < toBeat && !l.Exhaustive && l.Work < totalWork; round++ {
		if round > 0 {
			first, toBeat = l.recentre, l.Cutoff()
		}
		for _, stage := range []func(context.Context) error{first, l.restructure, l.descend, l.restartBest, l.descend} {
			if err := stage(ctx); err != nil || l.Done(ctx) {
				return err
			}
		}
	}
	return l.prove(ctx)
}

func (l *solver) startsFromBest(*search.Visit) []nlp.Start {
	if l.Best.Feasible() {
		return []nlp.Start{{Point: l.Best.X}, {}}
	}
	return []nlp.Start{{}, {Attempt: 1}}
}

// firstFew lists the configurations up to one more than fewConfigurations, and reports whether those are all.
func (l *solver) firstFew(ctx context.Context) (first []*search.Visit, all bool) {
	if slices.ContainsFunc(l.Integers, func(j int) bool { return !l.Bounds.Global[j].Bounded() }) {
		return nil, false
	}
	for v := range l.tree().All(ctx, 20*fewConfigurations) {
		if first = append(first, v); len(first) > fewConfigurations {
			return first, false
		}
	}
	return first, !l.tree().GaveUp() && ctx.Err() == nil
}

func (l *solver) areFew(ctx context.Context) bool {
	_, all := l.firstFew(ctx)
	return all
}

// visitAllIfFew solves every configuration if there are few. With no design yet it solves that many in any case.
func (l *solver) visitAllIfFew(ctx context.Context) error {
	if l.Exhaustive {
		return nil
	}
	var all []*search.Visit
	if all, l.Exhaustive = l.firstFew(ctx); all == nil || !l.Exhaustive && l.Best.Feasible() {
		return nil
	}
	fresh := l.Register(all...)
	if len(fresh) > 0 {
		l.Tracef("enumerating %s", diag.Count(len(fresh), "more configuration"))
	}
	for batch := range slices.Chunk(fresh, 8) {
		if err := l.Solve(ctx, batch, l.startsFromNearest); err != nil {
			return err
		}
	}
	return nil
}

// startsFromNearest has no master's point to offer, so it tries the relaxed solution too, as a master's proposal would.
func (l *solver) startsFromNearest(v *search.Visit) []nlp.Start {
	starts := l.startsFromBest(v)
	if nearest := l.nearestStart(v); nearest.Point != nil {
		starts = []nlp.Start{nearest, {}}
	}
	if l.relaxed != nil {
		starts = append(starts, nlp.Start{Point: l.relaxed})
	}
	return starts
}

// descend moves to better neighbours of the best configuration until it has none.
// A neighbour has one integer variable changed by one, and whatever else that forces.
func (l *solver) descend(ctx context.Context) error {
	if l.Exhaustive || l.Best.Objective >= l.descendedFrom {
		return nil
	}
	l.Tracef("trying the neighbours of the best configuration")
	const batchSize = 4
	began, moves := l.Work, 2*len(l.Integers)
	for move, idle := 0, 0; idle < moves && l.Work-began < neighbourWork && !l.Done(ctx); {
		var batch []*search.Visit
		for ; idle < moves && len(batch) < batchSize && l.Work-began < neighbourWork; move, idle = (move+1)%moves, idle+1 {
			j := l.Integers[move/2]
			if value := l.Best.X[j] + float64(move%2*2-1); l.Bounds.Global[j].Contains(value) {
				if v := l.tree().Near(ctx, l.Best.X, j, value); v != nil {
					batch = append(batch, l.Register(v)...)
				}
			}
		}
		toBeat := l.Cutoff()
		if err := l.Solve(ctx, batch, l.startsFromBest); err != nil {
			return err
		}
		if l.Best.Objective < toBeat {
			idle = 0
		}
	}
	l.descendedFrom = l.Cutoff()
	return nil
}

func byObjective(visits []*search.Visit) []*search.Visit {
	return slices.SortedStableFunc(slices.Values(visits), func(a, b *search.Visit) int { return cmp.Compare(a.Promise(), b.Promise()) })
}

// unsettled lists the visits whose subproblem may hold a better point than was found, best first.
func (l *solver) unsettled() []*search.Visit {
	return slices.DeleteFunc(byObjective(l.Visits), l.Settled)
}

func (l *solver) restartBest(ctx context.Context) error {
	began := l.Work
	for rank, v := range l.unsettled() {
		if rank >= alwaysRestarted && l.Work-began > cheapRestartWork || rank > 0 && l.Depth == search.Light {
			break
		}
		if !v.Restarted {
			if err := l.Restart(ctx, v, l.Effort(restartEffort)); err != nil {
				return err
			}
		}
	}
	return nil
}

// withCentredMaster runs a stage on a new master without the visited configurations. Its guiding cuts come from
// the best design alone, and from the best that has each other term: those from far-off points contradict them.
func (l *solver) withCentredMaster(ctx context.Context, stage func(*master) error) error {
	return l.withFreshMaster(ctx, func(m *master) error {
		done := map[model.DisjunctID]bool{}
		for rank, v := range byObjective(l.Visits) {
			// An infeasible visit comes last, and speaks only for the terms that no design has.
			if v.Multipliers != nil && (v.Converged || !v.Feasible()) {
				m.guide(&v.Candidate, done)
			}
			if rank < mostCountsExcluded || !m.needsWitnesses(v) {
				m.exclude(v, l.decisive(ctx, v))
			}
		}
		return stage(m)
	})
}

func (l *solver) recentre(ctx context.Context) error {
	l.Tracef("a new master, guided from the best design")
	return l.withCentredMaster(ctx, func(m *master) error { return l.iterate(ctx, m, recentredLimits) })
}

// prove iterates with valid cuts alone, if those can bound every configuration that has been visited.
func (l *solver) prove(ctx context.Context) error {
	return l.withFreshMaster(ctx, func(m *master) error {
		for _, v := range l.unsettled() {
			if err := m.boundVisit(ctx, v); err != nil || !l.Settled(v) {
				return err
			}
		}
		l.Tracef("every configuration tried is settled; looking for a proof")
		for _, v := range l.Visits {
			m.exclude(v, l.decisive(ctx, v))
		}
		if l.Exhaustive {
			l.RaiseBound(m.floor)
			return nil
		}
		return l.iterate(ctx, m, proofLimits)
	})
}
