package heuristic

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/program"
	"isdc/compiler/reform"
	"isdc/runtime/nlp"
	"isdc/runtime/search"
)

// fixAndPropagate rounds the master's relaxation at random, in a random order, while there is no design.
type fixAndPropagate struct {
	*search.State
	random *rand.Rand
	tries  int
}

func (h *fixAndPropagate) ready(context.Context) bool {
	return !h.Best.Feasible() && h.HasChoices() && !h.Exhaustive
}

func (h *fixAndPropagate) run(ctx context.Context, _ float64) error {
	x := make([]float64, len(h.Program.Variables))
	if h.Relaxed != nil {
		copy(x, h.Relaxed)
	} else {
		copy(x, h.LinearRelaxed)
	}
	noise := 1.0
	if h.tries++; h.tries%2 == 1 && len(h.Program.Disjunctions) > 0 {
		h.chooseAlike(x)
		noise = 0
	}
	v := roundAtRandom(ctx, h.State, h.random, x, noise)
	if v == nil {
		return nil
	}
	return untraced(h.State, func() error { return h.SolveNew(ctx, []*search.Visit{v}) })
}

// chooseAlike takes the disjunct at the same place in all disjunctions of one size. They are mostly written alike, so
// that gives designs such as "every route is open", which random choices never hit in a large model.
func (h *fixAndPropagate) chooseAlike(x []float64) {
	place := map[int]int{}
	for _, d := range h.Program.Disjunctions {
		if _, chosen := place[len(d.Disjuncts)]; !chosen && len(d.Disjuncts) > 0 {
			place[len(d.Disjuncts)] = h.random.IntN(len(d.Disjuncts))
		}
		for k, disjunct := range d.Disjuncts {
			indicator := h.Program.Disjuncts[disjunct].Indicator
			if x[indicator] = 0; k == place[len(d.Disjuncts)] {
				x[indicator] = 1
			}
		}
	}
}

// roundAtRandom returns a configuration near x that propagation allows, or nil. With a noise of 0, the integers that are
// rounded up most surely go first; with 1, each is rounded up with the probability of its fraction.
func roundAtRandom(ctx context.Context, s *search.State, random *rand.Rand, x []float64, noise float64) *search.Visit {
	preferred, urgency := slices.Clone(x), make([]float64, len(x))
	for _, j := range s.Integers {
		shifted := x[j] + noise*(random.Float64()-0.5)
		preferred[j], urgency[j] = math.Round(shifted), min(shifted-s.Bounds.Global[j].Clamp(0), 1)
	}
	order := slices.SortedStableFunc(slices.Values(s.Integers), func(a, b int) int { return cmp.Compare(urgency[b], urgency[a]) })
	v := s.Tree().LikeInOrder(ctx, order, preferred, 20+len(order)/4)
	if v == nil {
		return nil
	}
	return withConfiguration(s, x, v)
}

// relaxation is the program with its disjunctions as rows, by the hull if it has the bounds for that, and otherwise by big-M.
type relaxation struct {
	*search.State
	flat   *program.Program
	failed bool
	effort float64 // that one solve may take; it grows when that is too little
}

func (r *relaxation) ready(ctx context.Context) bool {
	if r.Linear || r.Exhaustive || !r.HasChoices() {
		return false
	}
	if r.flat == nil && len(r.Program.Disjuncts) == 0 {
		r.flat = r.Program
	}
	for _, formulation := range []reform.Formulation{reform.Hull, reform.BigM} {
		if r.flat == nil && !r.failed {
			r.flat, _ = reform.Flatten(ctx, r.Program, formulation)
			r.Work += 100 * float64(r.Program.Graph.Len())
		}
	}
	r.failed = r.flat == nil
	return !r.failed
}

// solve relaxes the integers that the search's tree leaves open. A failure leaves no point.
func (r *relaxation) solve(ctx context.Context, p *program.Program, start nlp.Start) nlp.Outcome {
	x := slices.Repeat([]float64{math.NaN()}, len(p.Variables))
	for _, j := range r.Integers {
		if box := r.Tree().Box()[j]; box.Fixed() {
			x[j] = box.Lo
		}
	}
	r.effort = max(r.effort, params.relaxationWork)
	start.MostWork = r.effort
	out, _ := nlp.New(p, x).Solve(ctx, start, nil) // the method's own subproblems report any error
	r.Stats.NLP++
	if r.Work += out.Work; out.Work > r.effort && !out.Converged {
		r.effort, out.X = 2*r.effort, nil
	}
	return out
}

func (r *relaxation) visit(ctx context.Context, v *search.Visit) error {
	return untraced(r.State, func() error {
		return r.Solve(ctx, r.Register(v), func(v *search.Visit) []nlp.Start { return []nlp.Start{{Point: v.Config}, {}} })
	})
}

// diving fixes a part of the fractional integers of the relaxation, and solves that again, until none is left.
type diving struct {
	*relaxation
	random *rand.Rand
	dives  int
}

func (h *diving) run(ctx context.Context, work float64) error {
	start := nlp.Start{Attempt: h.dives / 2}
	if h.dives++; h.dives%2 == 1 && h.Relaxed != nil && h.flat == h.Program {
		start = nlp.Start{Point: h.Relaxed}
	}
	undo := h.Tree().Mark()
	x := h.dive(ctx, start, h.Work+max(work, 4*h.effort, 4*params.relaxationWork))
	undo()
	if x == nil {
		return nil
	}
	if v := roundAtRandom(ctx, h.State, h.random, x[:len(h.Program.Variables)], 0); v != nil {
		return h.visit(ctx, v)
	}
	return nil
}

// dive returns the last relaxed point, or nil if that is no better than the best design.
func (h *diving) dive(ctx context.Context, start nlp.Start, until float64) []float64 {
	noise, steps := min(0.1*float64(h.dives-1), 0.5), 4+h.random.IntN(12)
	out := h.solve(ctx, h.flat, start)
	for step := 0; out.X != nil && ctx.Err() == nil && h.Work < until; step++ {
		if out.Converged && h.flat.Graph.At(out.X).Value(h.flat.Objective) >= h.Cutoff() {
			return nil
		}
		x, open := out.X, h.fractional(out.X, noise)
		if len(open) == 0 {
			break
		}
		// Where a whole part fails, its first variable alone is tried, and then the other way.
		part := open[:1+(len(open)-1)/max(steps-step, 2)]
		for attempt := range 3 {
			undo := h.Tree().Mark()
			if out = (nlp.Outcome{}); h.fix(part, x, attempt == 2) {
				out = h.solve(ctx, h.flat, nlp.Start{Point: x})
			}
			if out.Converged || attempt == 2 || step > 3*steps && out.X != nil {
				break
			}
			undo()
			part = part[:1]
		}
		if out.X == nil || step > 4*steps {
			return x
		}
	}
	return out.X
}

// fractional lists the open integers that are not whole at x, the nearest to being rounded up first.
func (h *diving) fractional(x []float64, noise float64) (open []int) {
	score := map[int]float64{}
	for _, j := range h.Integers {
		if fraction := x[j] - math.Floor(x[j]); !h.Tree().Box()[j].Fixed() && 1e-5 < fraction && fraction < 1-1e-5 {
			open, score[j] = append(open, j), fraction+noise*h.random.Float64()
		}
	}
	slices.SortStableFunc(open, func(a, b int) int { return cmp.Compare(score[b], score[a]) })
	return open
}

// fix rounds the first variable up, or down, and the others to the nearest value that propagation still allows.
func (h *diving) fix(part []int, x []float64, down bool) bool {
	tree := h.Tree()
	for k, j := range part {
		value := math.Round(x[j])
		if k == 0 && down {
			value = math.Floor(x[j])
		} else if k == 0 {
			value = math.Ceil(x[j])
		}
		if undo := tree.Mark(); !tree.Box()[j].Fixed() && !tree.Fix(j, tree.Box()[j].Clamp(value)) {
			if undo(); k == 0 {
				return false
			}
		}
	}
	return true
}

// pump is the feasibility pump (Bonami et al., 2009). While there is no design, it alternates between a rounding and
// the point of the relaxation whose integers are nearest to that.
type pump struct {
	*relaxation
	random *rand.Rand
	point  []float64
	noise  float64 // of the rounding; it grows while that repeats itself
	starts int
}

func (h *pump) ready(ctx context.Context) bool { return !h.Best.Feasible() && h.relaxation.ready(ctx) }

func (h *pump) run(ctx context.Context, work float64) error {
	for until := h.Work + work; h.Work < until && !h.Best.Feasible() && ctx.Err() == nil; {
		if h.point == nil {
			h.point, h.noise = h.solve(ctx, h.flat, nlp.Start{Attempt: h.starts}).X, 0
			if h.starts++; h.point == nil {
				return nil
			}
			continue
		}
		v := roundAtRandom(ctx, h.State, h.random, h.point[:len(h.Program.Variables)], h.noise)
		if h.Work += params.turnOverhead; v == nil || h.Visited(v) != nil {
			if h.noise += 0.2; h.noise > 3 {
				h.point = nil
			}
			continue
		}
		if err := h.visit(ctx, v); err != nil || h.Best.Feasible() {
			return err
		}
		h.point, h.noise = h.solve(ctx, h.distanceTo(v), nlp.Start{Point: h.point}).X, h.noise/2
	}
	return nil
}

// distanceTo returns the relaxation with the distance from a configuration as its objective.
func (h *pump) distanceTo(v *search.Visit) *program.Program {
	p := h.flat.Clone()
	p.Graph = p.Graph.Clone()
	var terms []expr.Term
	for _, j := range h.Integers {
		switch box, value := h.Bounds.Global[j], v.Config[j]; value {
		case box.Lo:
			terms = append(terms, expr.Term{Coef: 1, Node: p.Graph.Var(j)})
		case box.Up:
			terms = append(terms, expr.Term{Coef: -1, Node: p.Graph.Var(j)})
		default:
			terms = append(terms, expr.Term{Coef: 1, Node: p.Graph.Pow(p.Graph.Sub(p.Graph.Var(j), p.Graph.Const(value)), 2)})
		}
	}
	p.Objective = p.Graph.Combine(0, terms...)
	return p
}
