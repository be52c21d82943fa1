package heuristic

import (
	"context"
	"math"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
	"isdc/runtime/nlp"
	"isdc/runtime/search"
)

// lns is large-neighbourhood search. It fixes all but some of the integers at their values in the best design, and
// solves the small program that is left. The neighbourhood grows while it is searched in full and in vain, and shrinks
// when its work runs out (Hendel, 2022).
type lns struct {
	*neighbourhoods
	free    func(count int) []int // chooses about so many integers
	fixToo  func() []int          // chooses continuous variables to fix; may be nil
	applies func() bool
	size    float64
	effort  float64 // for one neighbourhood
}

func (n *neighbourhoods) search(free func(count int) []int) *lns {
	return &lns{neighbourhoods: n, free: free, size: params.firstFreed, effort: params.subsolveWork,
		applies: func() bool { return !n.Exhaustive && len(n.openIntegers()) > 4 }}
}

// undercover also fixes enough variables to leave a linear program (Berthold and Gleixner, 2014).
func (n *neighbourhoods) undercover() *lns {
	h := n.search(n.linked)
	h.fixToo, h.size = n.cover, 4*params.firstFreed
	h.applies = func() bool { return !n.Linear && !n.Exhaustive && !n.Convex() && len(n.openIntegers()) > 4 }
	return h
}

func (h *lns) ready(context.Context) bool { return h.Best.Feasible() && h.applies() }

// trial is the search of one neighbourhood.
type trial struct {
	box      []interval.Interval
	better   []float64 // a point of the whole program; may be nil
	complete bool      // it ended before its work did
	work     float64
}

func (h *lns) run(ctx context.Context, _ float64) error {
	var trials [2]trial
	for i := range trials {
		trials[i].box = h.nextBox()
	}
	if err := search.InParallel(h.Jobs, len(trials), func(i int) error { return h.solve(ctx, &trials[i]) }); err != nil {
		return err
	}
	for _, t := range trials {
		h.Work += t.work
		if h.adapt(t); t.better == nil {
			continue
		}
		own := h.Assess(ctx, nlp.Outcome{X: t.better})
		if own.Feasible() && own.Objective >= h.Cutoff() {
			continue
		}
		err := untraced(h.State, func() error {
			return h.Solve(ctx, []*search.Visit{h.VisitAt(t.better)}, func(*search.Visit) []nlp.Start { return []nlp.Start{{Point: t.better, Warm: true}} })
		})
		if h.Offer(own); err != nil {
			return err
		}
	}
	return nil
}

func (h *lns) adapt(t trial) {
	switch {
	case t.better != nil:
	case t.complete:
		h.size = min(h.size*params.growth, float64(len(h.openIntegers())))
	default:
		h.size, h.effort = max(h.size/params.growth, 4), h.effort*1.1
	}
}

// nextBox returns nil if propagation finds the best design outside it, as tolerances can have it.
func (h *lns) nextBox() []interval.Interval {
	if h.propagator == nil {
		h.propagator = h.Program.Propagator(slices.Clone(h.Bounds.Global))
	}
	h.propagator.Undo(0)
	count := int(h.size)
	if h.fixToo == nil {
		count = min(count, len(h.openIntegers())*4/5)
	}
	free := make([]bool, len(h.Program.Variables))
	for _, j := range h.withTheirChoices(h.free(count)) {
		free[j] = true
	}
	fixed := slices.DeleteFunc(slices.Clone(h.openIntegers()), func(j int) bool { return free[j] })
	if h.fixToo != nil {
		fixed = append(fixed, h.fixToo()...)
	}
	for _, j := range fixed {
		if !h.propagator.Restrict(j, interval.Point(h.Best.X[j])) {
			return nil
		}
	}
	holds := h.propagator.Propagate(h.Program.FullWork() / 5)
	if h.Work += 3 * float64(h.propagator.Work()); !holds {
		return nil
	}
	return slices.Clone(h.propagator.Box)
}

// solve only reads the search.
func (h *lns) solve(ctx context.Context, t *trial) error {
	if t.complete, t.work = true, params.shortestTurn/10; t.box == nil {
		return nil
	}
	r := presolve.Restrict(h.Program, t.box)
	setUp := 200 * float64(r.Graph.Len()+len(r.Rows))
	sub := search.New(ctx, r.Program, search.Options{Gap: h.Gap, Jobs: 1, Depth: search.Full, MostWork: h.effort + 10*setUp, Heuristic: true,
		Judge: judgeOf(r.Program), Signed: h.Signed})
	if t.work = setUp + 20*float64(h.Program.Graph.Len()); sub.Bounds.Infeasible {
		return nil
	}
	sub.Offer(sub.Assess(ctx, nlp.Outcome{X: r.Project(h.Best.X)}))
	err := h.subsolve(ctx, sub)
	if t.work, t.complete = t.work+sub.Work+params.masterOverhead*float64(sub.Stats.MILP), !sub.Spent(); sub.Best.Objective < h.Cutoff() {
		t.better = r.Lift(sub.Best.X)
	}
	return err
}

// judgeOf checks points against a program's own rows.
func judgeOf(p *program.Program) func(context.Context, []float64) ([]float64, search.Verdict) {
	return func(_ context.Context, x []float64) ([]float64, search.Verdict) {
		meter, objective := p.MeterAt(p.Graph, x), p.Graph.At(x).Value(p.Objective)
		if !expr.Finite(objective) || slices.ContainsFunc(p.Rows, func(row program.Row) bool {
			return p.On(row.Disjunct, x) && !(meter.ViolationIn(1, row.Body, row.Range) <= model.Tolerance)
		}) {
			objective = math.Inf(1)
		}
		return x, search.Verdict{Objective: objective}
	}
}
