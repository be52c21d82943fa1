// Package heuristic holds the primal heuristics, which look for better designs and prove nothing.
//
// They stand in one list and share one budget. A systematic one has a finite job for each new incumbent; a randomised
// one never runs dry. [Portfolio.Polish] finishes the systematic ones in order. [Portfolio.Explore] draws on all, and gives
// each turn to the one that has paid best for its work on this model.
//
// Effort is counted in work, of which 1e8 is about a second, and random choices have a fixed seed. So a search takes the
// same course on any machine and for any number of jobs.
//
// This package is internal to isdc and may change in any release.
package heuristic

import (
	"context"
	"math/rand/v2"

	"isdc/runtime/search"
)

// heuristic looks for better designs of one search.
type heuristic interface {
	// ready reports whether it has anything to try now.
	ready(ctx context.Context) bool
	// run tries for about the given work, and offers what it finds to the search.
	run(ctx context.Context, work float64) error
}

// entry is a heuristic with its record.
type entry struct {
	heuristic
	name       string
	randomised bool
	prior      float64 // the reward that it is credited with before any success

	reward, work float64
}

// Portfolio is the heuristics of one search.
type Portfolio struct {
	s          *search.State
	entries    []*entry
	recentring *recentring

	work     float64 // of all turns
	paidWork float64 // up to the last success

	// The budget of the pauses.
	share      float64 // as Reshare has set it, or 0
	methodWork float64 // as of the last one
	opened     bool    // see Open
	allowance  float64
	pauseWork  float64
	earnedWork float64 // by successes in pauses
}

// New returns the portfolio of a search. subsolve is the method for its neighbourhoods, which are smaller programs.
func New(s *search.State, subsolve search.Method) *Portfolio {
	p := &Portfolio{s: s, methodWork: params.quietWork}
	random := rand.New(rand.NewPCG(1, 1))
	systematic := func(name string, h heuristic) {
		p.entries = append(p.entries, &entry{heuristic: h, name: name, prior: 1})
	}
	randomised := func(name string, prior float64, h heuristic) {
		p.entries = append(p.entries, &entry{heuristic: h, name: name, randomised: true, prior: prior})
	}
	if s.Program.Simulated() {
		systematic("black-box mode", &blackBox{State: s})
	}
	systematic("enumeration", &enumeration{State: s})
	systematic("2-opt", &twoOpt{State: s})
	systematic("1-opt", &oneOpt{State: s})
	systematic("multistart", &multistart{State: s})
	p.recentring = &recentring{State: s}
	systematic("recentring", p.recentring)
	systematic("piecewise-linear master", &piecewise{State: s})
	if !s.Explores {
		return p
	}
	annealingPrior := 8.0
	if s.Bounds.Infeasible || s.Convex() {
		annealingPrior = 0.5
	}
	randomised("annealing", annealingPrior, &annealing{State: s, random: random})
	randomised("fix and propagate", 1, &fixAndPropagate{State: s, random: random})
	relaxation := &relaxation{State: s}
	randomised("diving", 1, &diving{relaxation: relaxation, random: random})
	randomised("feasibility pump", 1, &pump{relaxation: relaxation, random: random})
	neighbourhoods := &neighbourhoods{State: s, random: random, subsolve: subsolve}
	randomised("linked neighbourhood", 2, neighbourhoods.search(neighbourhoods.linked))
	randomised("window neighbourhood", 1, neighbourhoods.search(neighbourhoods.window))
	randomised("crossover", 1, neighbourhoods.search(neighbourhoods.crossover))
	randomised("undercover", 1, neighbourhoods.undercover())
	randomised("basin hopping", 1, &basinHopping{State: s, random: random})
	randomised("random starts", 0.5, &randomStarts{State: s, random: random})
	return p
}

// Polish runs the systematic heuristics until none has anything left to try, or their budget is spent.
func (p *Portfolio) Polish(ctx context.Context) error {
	if !p.recentring.incumbent.started && p.s.Best.Feasible() {
		p.recentring.incumbent.take(p.s) // the method's own master has had its turn at this design
	}
	for began := p.work; !p.s.Done(ctx) && p.work-began < params.polishWork; {
		next := p.best(ctx, func(e *entry) float64 {
			if e.randomised {
				return 0
			}
			return 1
		})
		if next == nil {
			break
		}
		if err := p.turn(ctx, next, params.longestTurn); err != nil {
			return err
		}
	}
	return nil
}

// Explore gives turns to all heuristics, until they have taken a work since their last success, or ctx ends.
func (p *Portfolio) Explore(ctx context.Context, patience float64) error {
	began := p.work
	return p.takeTurns(ctx, func() bool { return p.work-max(began, p.paidWork) < patience })
}

// Pause is for [search.State.OnPause]. It gives the heuristics their share of the work so far, and more after a success.
func (p *Portfolio) Pause(ctx context.Context) error {
	if now := p.s.Work - p.work; now > p.methodWork {
		p.allowance, p.methodWork = p.allowance+p.presentShare()*(now-p.methodWork), now
	}
	last := p.work
	return p.takeTurns(ctx, func() bool {
		if p.pauseWork += p.work - last; p.paidWork > last {
			p.earnedWork = p.pauseWork
		}
		last = p.work
		return p.pauseWork < p.allowance+params.earnings*p.earnedWork
	})
}

// presentShare favours the heuristics where the method is not their match, or is far from a proof.
// The masters of a convex program are sure to reach one, so they get nearly all the work once the heuristics stop gaining.
func (p *Portfolio) presentShare() float64 {
	s := p.s
	switch {
	case p.opened:
		return max(p.share, params.annealingShare)
	case p.share > 0:
		return p.share
	case s.Convex() && s.Best.Feasible() && p.work > params.convexPatience+2*p.paidWork:
		return params.idleShare
	case s.Explores && !(s.Best.Objective-s.Bound.Value() < params.wideGap*s.GapSize(s.Best.Objective)):
		return params.wideGapShare
	}
	return params.share
}

// Reshare sets the heuristics' work in further pauses, relative to that of the method which they interrupt.
func (p *Portfolio) Reshare(share float64) { p.share = share }

// Open is for before any method. It gives the first turns to annealing, which can outdo all where it applies; or to all
// heuristics, if the program is so large that one relaxation may take all the time.
func (p *Portfolio) Open(ctx context.Context) error {
	if p.s.Explores && !p.s.Linear && len(p.s.Program.Variables) > params.hugeSize {
		return p.Explore(ctx, params.polishWork)
	}
	for _, e := range p.entries {
		if a, ok := e.heuristic.(*annealing); ok && a.opens(ctx) {
			p.opened = true
			for p.work < min(3*p.paidWork+params.openingWork*float64(len(a.lattice.open)), params.longestOpening) && !p.s.Done(ctx) {
				if err := p.turn(ctx, e, max(params.shortestTurn, p.work/4)); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (p *Portfolio) takeTurns(ctx context.Context, wanted func() bool) error {
	for wanted() && !p.s.Done(ctx) {
		next := p.best(ctx, func(e *entry) float64 { return (e.prior + e.reward) / (e.work + params.shortestTurn) })
		if next == nil {
			break
		}
		if err := p.turn(ctx, next, min(max(params.shortestTurn, params.turnShare*p.work), params.longestTurn)); err != nil {
			return err
		}
	}
	return nil
}

// best returns the first of the ready heuristics with the highest positive score, or nil.
func (p *Portfolio) best(ctx context.Context, score func(*entry) float64) (chosen *entry) {
	highest := 0.0
	for _, e := range p.entries {
		if own := score(e); own > highest && e.ready(ctx) {
			chosen, highest = e, own
		}
	}
	return chosen
}

func (p *Portfolio) turn(ctx context.Context, e *entry, work float64) error {
	s := p.s
	began, before, toBeat := s.Work, s.Best.Objective, s.Cutoff()
	s.Work += params.turnOverhead
	err := s.Undisturbed(func() error { return e.run(ctx, work) })
	e.work, p.work = e.work+s.Work-began, p.work+s.Work-began
	if s.Best.Objective >= toBeat {
		return err
	}
	s.Tracef("%s finds a better design: %s", e.name, s.Show(s.Best.Objective))
	// What failed around the old design may work around the new one.
	for _, other := range p.entries {
		other.reward, other.work = params.memory*other.reward, params.memory*other.work
	}
	gain := (before - s.Best.Objective) / max(s.GapSize(s.Best.Objective), s.AbsGap())
	e.reward, p.paidWork = e.reward+params.leastReward+min(gain/params.fullGain, 1), p.work
	return err
}

// incumbentWatch tells a systematic heuristic when it has a new job.
type incumbentWatch struct {
	started bool
	toBeat  float64
}

// isNew reports whether the best design is clearly better than at the last call of take.
func (w *incumbentWatch) isNew(s *search.State) bool {
	return s.Best.Feasible() && (!w.started || s.Best.Objective < w.toBeat)
}

func (w *incumbentWatch) take(s *search.State) { w.started, w.toBeat = true, s.Cutoff() }

// untraced runs a stage whose subproblems are too many for the trace.
func untraced(s *search.State, stage func() error) error {
	defer func(trace func(string)) { s.Trace = trace }(s.Trace)
	s.Trace = nil
	return stage()
}
