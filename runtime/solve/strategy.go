package solve

import (
	"context"
	"math"

	"isdc/runtime/global"
	"isdc/runtime/heuristic"
	"isdc/runtime/loa"
	"isdc/runtime/search"
)

// params says how a search's effort is split between designs and proofs. They are calibrated; a work of 1e8 is about a second.
var params = struct {
	// The heuristics' work in the global search, relative to the tree's, while a proof is in sight and while none is.
	hopefulShare, hopelessShare float64
	// With a time limit, a program that is too large for a quick proof is first explored until this work has brought nothing.
	largeHeadStart float64
	// Without one, an unproved search ends when this work, or this share of all its work, has brought nothing.
	leastPatience, patienceShare float64
	patient, impatient           global.Patience // with a time limit, and without
}{
	hopefulShare: 0.15, hopelessShare: 2.5, largeHeadStart: 5e7, leastPatience: 2e7, patienceShare: 0.25,
	patient: global.Patience{First: 6e7, Reasonable: 2e9, Optimism: 4}, impatient: global.Patience{First: 8e7, Reasonable: 8e8, Optimism: 1.5},
}

// strategy combines the algorithms and the primal heuristics of one search.
type strategy struct {
	*search.State
	heuristics *heuristic.Portfolio
}

func newStrategy(s *search.State) *strategy {
	t := &strategy{s, heuristic.New(s, solveNeighbourhood)}
	if !s.Program.Simulated() && s.Depth != search.TieBreak && !s.Heuristic {
		s.OnPause = t.heuristics.Pause
	}
	return t
}

func solveNeighbourhood(ctx context.Context, s *search.State) error {
	return newStrategy(s).locally(ctx)
}

// locally runs the local method that suits the program.
func (t *strategy) locally(ctx context.Context) error {
	if t.HasChoices() {
		return t.outerApproximation(ctx)
	}
	return t.continuous(ctx)
}

// outerApproximation goes on with heuristics where the masters end without a proof, since penalised cuts and local
// solves can hide the optimum. It then tries again for a proof.
func (t *strategy) outerApproximation(ctx context.Context) error {
	if err := t.heuristics.Open(ctx); err != nil {
		return err
	}
	if err := loa.Solve(ctx, t.State); err != nil || t.Done(ctx) {
		return err
	}
	if t.Depth == search.TieBreak {
		return heuristic.EnumerateIfFew(ctx, t.State)
	}
	if _, limited := ctx.Deadline(); limited && t.Explores && !t.FewConfigurations(ctx) {
		return loa.Prove(ctx, t.State) // the heuristics get their turns beside the global search
	}
	if err := t.heuristics.Polish(ctx); err != nil || t.Done(ctx) || t.Heuristic || t.Program.Simulated() && t.Best.Converged {
		return err
	}
	return loa.Prove(ctx, t.State)
}

// continuous runs the SQP. If that finds no point, a linear relaxation may yet prove that there is none.
func (t *strategy) continuous(ctx context.Context) error {
	if err := search.Continuous(ctx, t.State); err != nil || t.Done(ctx) || t.Best.Feasible() {
		return err
	}
	return loa.BoundByRelaxation(ctx, t.State)
}

// awaitsProof reports whether a search has ended unproved, but a global one could settle it.
func awaitsProof(ctx context.Context, s *search.State) bool {
	return !s.Done(ctx) && !s.Best.Runaway && !s.Refuted && !s.Program.Simulated()
}

// globally branches until the gap closes or ctx ends, with the heuristics beside it.
func (t *strategy) globally(ctx context.Context) error {
	tree := global.New(t.State)
	if tree.Large() {
		if err := t.heuristics.Explore(ctx, params.largeHeadStart); err != nil {
			return err
		}
	}
	err := tree.Search(ctx, params.patient, func(hopeful bool) bool {
		t.heuristics.Reshare(map[bool]float64{true: params.hopefulShare, false: params.hopelessShare}[hopeful])
		return true
	})
	if _, limited := ctx.Deadline(); err != nil || !limited || tree.Exhausted() {
		return err
	}
	return t.heuristics.Explore(ctx, math.Inf(1))
}

// briefly branches only while a proof is in sight, and then lets the heuristics go on while they succeed.
func (t *strategy) briefly(ctx context.Context) error {
	tree := global.New(t.State)
	if !tree.Large() {
		t.heuristics.Reshare(params.hopefulShare)
		if err := tree.Search(ctx, params.impatient, func(hopeful bool) bool { return hopeful }); err != nil {
			return err
		}
	}
	if !t.Explores || tree.Exhausted() {
		return nil
	}
	return t.heuristics.Explore(ctx, max(params.leastPatience, params.patienceShare*t.Work))
}
