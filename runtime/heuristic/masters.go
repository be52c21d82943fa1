package heuristic

import (
	"context"
	"math"

	"isdc/compiler/model"
	"isdc/runtime/loa"
	"isdc/runtime/master"
	"isdc/runtime/nlp"
	"isdc/runtime/search"
	"isdc/solvers/highs"
)

// centre removes the visited configurations from a new master. Its penalised cuts come from the best design alone, and
// from the best that has each other disjunct, since those from far-off points contradict them.
func centre(ctx context.Context, s *search.State, m *master.Master) {
	done := map[model.DisjunctID]bool{}
	for rank, v := range s.Ranked() {
		// An infeasible visit comes last, and speaks only for the disjuncts that no design has.
		if v.Converged || !v.Feasible() {
			m.AddPenalisedCuts(&v.Candidate, done)
		}
		if rank < params.mostGeneralCuts || !m.NeedsAuxiliaries(v) {
			m.Exclude(ctx, v)
		}
	}
}

func byMasters(s *search.State) bool {
	return !s.Exhaustive && s.HasChoices() && !s.Convex() && bySubproblems(s)
}

func within(limits loa.Limits, work float64) loa.Limits {
	limits.Work = min(limits.Work, work)
	return limits
}

// recentring runs outer approximation again, with a master that is centred on a design which no master proposed.
type recentring struct {
	*search.State
	incumbent incumbentWatch
}

func (h *recentring) ready(context.Context) bool {
	return h.incumbent.isNew(h.State) && byMasters(h.State)
}

func (h *recentring) run(ctx context.Context, work float64) error {
	h.Tracef("a new master, guided from the best design")
	defer h.incumbent.take(h.State)
	return master.With(ctx, h.State, func(m *master.Master) error {
		centre(ctx, h.State, m)
		return loa.Iterate(ctx, h.State, m, within(params.recentred, work))
	})
}

// piecewise runs outer approximation with concave costs interpolated. Their tangents overrate every other size, and at
// zero they are so steep that the master never builds what the best design lacks.
type piecewise struct {
	*search.State
	incumbent incumbentWatch
	useless   bool
}

func (h *piecewise) ready(context.Context) bool {
	return !h.useless && h.Depth == search.Full && !h.Program.Simulated() && h.incumbent.isNew(h.State) && byMasters(h.State)
}

func (h *piecewise) run(ctx context.Context, work float64) error {
	toBeat := h.Cutoff()
	defer h.incumbent.take(h.State)
	return master.With(ctx, h.State, func(m *master.Master) error {
		if h.useless = m.Interpolate(h.Best.X) == 0; h.useless {
			return nil
		}
		h.Tracef("a new master, with piecewise-linear costs")
		centre(ctx, h.State, m)
		err := loa.Iterate(ctx, h.State, m, within(params.piecewise, work))
		h.useless = !h.Explores && h.Best.Objective >= toBeat
		return err
	})
}

// blackBox is for programs with simulators, where a subproblem costs far more than a master. Each proposal comes from a
// new centred master, and gets one subproblem. It stops at the first proposal that was predicted to be no better and is
// no better, or after a few that were predicted to be better and are not.
type blackBox struct {
	*search.State
	done bool
}

func (h *blackBox) ready(context.Context) bool { return !h.done && h.Best.Converged && h.HasChoices() }

func (h *blackBox) run(ctx context.Context, _ float64) error {
	h.done = true
	for idle := 0.0; idle < params.blackBoxPatience && !h.Done(ctx); {
		toBeat := h.Cutoff()
		proposal := master.Proposal{Exhausted: true}
		err := master.With(ctx, h.State, func(m *master.Master) (err error) {
			centre(ctx, h.State, m)
			proposal, err = m.Solve(ctx)
			return err
		})
		switch {
		case err == nil && proposal.X == nil && proposal.Status == highs.Failed && ctx.Err() == nil:
			return (&oneOpt{State: h.State}).run(ctx, math.Inf(1))
		case err != nil || proposal.Exhausted:
			return err
		}
		v, promising := h.NewVisit(proposal.X), proposal.Objective < toBeat
		if err := h.try(ctx, v, promising); err != nil {
			return err
		}
		switch {
		case h.Best.Objective < toBeat:
			idle = 0
		case !promising:
			return nil
		case v.Feasible():
			idle++
		default:
			idle += 0.5
		}
	}
	return nil
}

func (h *blackBox) try(ctx context.Context, v *search.Visit, promising bool) error {
	if err := h.SolveNew(ctx, []*search.Visit{v}); err != nil || !promising || v.Converged || v.Infeasible() {
		return err
	}
	// A local solver's failure may be its start's fault.
	return h.Solve(ctx, []*search.Visit{v}, func(*search.Visit) []nlp.Start { return []nlp.Start{{}} })
}
