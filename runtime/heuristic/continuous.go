package heuristic

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"isdc/runtime/nlp"
	"isdc/runtime/search"
)

// randomStarts gives more and more starts to the configurations that are not settled, most of them to the best.
type randomStarts struct {
	*search.State
	random *rand.Rand
}

func (h *randomStarts) ready(context.Context) bool {
	return !h.Linear && !h.Convex() && slices.ContainsFunc(h.Visits, func(v *search.Visit) bool { return !h.Settled(v) })
}

func (h *randomStarts) run(ctx context.Context, work float64) error {
	open := h.Unsettled()
	v := open[min(int(2*h.random.ExpFloat64()), len(open)-1)]
	if !h.Best.Feasible() {
		work /= search.NoDesignFactor
	}
	return untraced(h.State, func() error { return h.Multistart(ctx, v, search.Effort{Starts: 16, Work: work}) })
}

// basinHopping perturbs a local optimum of the best configuration, solves from there, and moves on if that is better
// (Leary, 2000). After many failures it starts afresh from a random point.
type basinHopping struct {
	*search.State
	random *rand.Rand

	incumbent incumbentWatch
	visit     *search.Visit
	sub       *nlp.Subproblem
	current   search.Candidate
	stalls    int
}

func (h *basinHopping) ready(context.Context) bool {
	return !h.Linear && h.Best.Feasible() && !h.Convex() && !h.Settled(h.VisitAt(h.Best.X)) && len(h.Integers) < len(h.Program.Variables)
}

func (h *basinHopping) run(ctx context.Context, work float64) error {
	const batchSize = 2
	for until := h.Work + work; h.Work < until && !h.Done(ctx); {
		if h.incumbent.isNew(h.State) {
			h.incumbent.take(h.State)
			if v := h.VisitAt(h.Best.X); v != h.visit {
				h.visit, h.sub = v, nlp.New(h.Program, v.Config)
			}
			h.current, h.stalls = h.Best, 0
		}
		var starts [batchSize]nlp.Start
		for i := range starts {
			if starts[i].Attempt = 2 + h.random.IntN(1<<20); h.current.Feasible() {
				starts[i].Point = h.perturbed(h.current.X)
			}
		}
		var found [batchSize]search.Candidate
		err := search.InParallel(h.Jobs, batchSize, func(i int) error {
			out, err := h.sub.Solve(ctx, starts[i], nil)
			found[i] = h.Assess(ctx, out)
			return err
		})
		if err != nil {
			return err
		}
		for _, c := range found {
			h.Record(h.visit, c)
			if h.stalls++; c.Objective < h.current.Objective-h.GapTolerance() {
				h.current, h.stalls = c, 0
			}
		}
		if h.stalls >= params.hoppingStalls {
			h.current.Objective, h.stalls = math.Inf(1), 0
		}
	}
	return nil
}

// perturbed moves all variables a little, or a few of them far.
func (h *basinHopping) perturbed(x []float64) []float64 {
	x = slices.Clone(x)
	n := len(x)
	part, size := 1.0, [...]float64{0.03, 0.1, 0.3}[h.random.IntN(3)]
	if h.random.IntN(2) == 0 {
		part, size = math.Pow(float64(n), -0.2-0.6*h.random.Float64()), 1
	}
	// Neighbours in the model's order mostly belong together, so half of the time those few are a stretch.
	from, to := 0, n
	if h.random.IntN(2) == 0 {
		from = h.random.IntN(n)
		to, part = min(n, from+int(part*float64(n))+2), 1
	}
	for j := from; j < to; j++ {
		if h.Program.Variables[j].Integer || h.random.Float64() > part {
			continue
		}
		box, reach := h.Bounds.Global[j], 2*max(1, math.Abs(x[j]))
		if width := box.Up - box.Lo; width < 100*reach {
			reach = width
		}
		lo, up := max(box.Lo, x[j]-size*reach), min(box.Up, x[j]+size*reach)
		x[j] = lo + h.random.Float64()*(up-lo)
	}
	return x
}
