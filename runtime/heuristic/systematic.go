package heuristic

import (
	"context"
	"slices"

	"isdc/lang/diag"
	"isdc/runtime/search"
)

// bySubproblems reports whether a heuristic may spend subproblems freely: with simulators, only until one has converged.
func bySubproblems(s *search.State) bool { return !s.Program.Simulated() || !s.Best.Converged }

// enumeration solves every configuration if there are few. With no design yet, it solves that many in any case.
type enumeration struct {
	*search.State
	done bool
}

func (h *enumeration) ready(ctx context.Context) bool {
	if !h.done && h.Explores && !h.Best.Feasible() && !h.FewConfigurations(ctx) { // rounding finds a first design sooner
		h.done = true
	}
	return !h.done && h.HasChoices() && !h.Exhaustive && bySubproblems(h.State) && !h.Linear
}

func (h *enumeration) run(ctx context.Context, _ float64) error {
	h.done = true
	return EnumerateIfFew(ctx, h.State)
}

// EnumerateIfFew is the enumeration heuristic, for a search that wants no other.
func EnumerateIfFew(ctx context.Context, s *search.State) error {
	if s.Exhaustive {
		return nil
	}
	first, all := s.FirstConfigurations(ctx)
	if first == nil || !all && s.Best.Feasible() {
		s.Exhaustive = all
		return nil
	}
	fresh := slices.DeleteFunc(first, func(v *search.Visit) bool { return s.Visited(v) != nil })
	if len(fresh) > 0 {
		s.Tracef("enumerating %s", diag.Count(len(fresh), "more configuration"))
	}
	for batch := range slices.Chunk(fresh, 8) {
		if s.Spent() {
			return nil
		}
		if err := s.Solve(ctx, s.Register(batch...), s.StartsFromNearest); err != nil {
			return err
		}
	}
	s.Exhaustive = all
	return nil
}

// oneOpt moves to better neighbours of the best configuration until it has none.
// A neighbour has one integer variable changed by one, and whatever else that forces.
type oneOpt struct {
	*search.State
	incumbent  incumbentWatch
	move, left int     // the next move, and how many have not been tried on the present design
	work       float64 // around that design
}

func (h *oneOpt) ready(context.Context) bool {
	return !h.Exhaustive && h.HasChoices() && bySubproblems(h.State) && (h.incumbent.isNew(h.State) || h.left > 0 && h.work < params.neighbourWork)
}

func (h *oneOpt) run(ctx context.Context, work float64) error {
	const batchSize = 4
	moves, until := 2*len(h.Integers), h.Work+work
	if h.incumbent.isNew(h.State) {
		h.Tracef("trying the neighbours of the best configuration")
		h.work = 0
	}
	for h.Work < until && !h.Done(ctx) {
		if h.incumbent.isNew(h.State) {
			h.incumbent.take(h.State)
			h.left = moves
		}
		if h.left == 0 || h.work >= params.neighbourWork {
			break
		}
		began := h.Work
		var batch []*search.Visit
		for ; h.left > 0 && len(batch) < batchSize && h.Work < until; h.move, h.left = (h.move+1)%moves, h.left-1 {
			j := h.Integers[h.move/2]
			if value := h.Best.X[j] + float64(h.move%2*2-1); h.Bounds.Global[j].Contains(value) {
				if v := h.Tree().Near(ctx, h.Best.X, j, value); v != nil {
					batch = append(batch, h.Register(v)...)
				}
			}
		}
		if err := h.Solve(ctx, batch, h.StartsFromBest); err != nil {
			return err
		}
		h.work += h.Work - began
	}
	return nil
}

// twoOpt tries the settings of the binaries that are one or two changes from the best, each with general integers of
// its own. Two changes can move a unit, which neither adding nor removing one would pay for.
type twoOpt struct {
	*search.State
	incumbent incumbentWatch
	queue     []*search.Visit
	firsts    int // at the head of the queue, which have one change
	work      float64
}

func (h *twoOpt) ready(context.Context) bool {
	return bySubproblems(h.State) && (h.incumbent.isNew(h.State) || len(h.queue) > 0 && h.work < params.neighbourWork) &&
		!h.Linear && len(h.GeneralIntegers()) > 0
}

func (h *twoOpt) run(ctx context.Context, work float64) error {
	if h.incumbent.isNew(h.State) {
		h.work = 0
	}
	for until := h.Work + work; h.Work < until && !h.Done(ctx); {
		began := h.Work
		if h.incumbent.isNew(h.State) {
			h.incumbent.take(h.State)
			h.queue = h.flipped(ctx, h.Best.X, until)
			h.firsts = len(h.queue)
		}
		if len(h.queue) == 0 || h.work >= params.neighbourWork {
			break
		}
		next := h.queue[0]
		if h.queue, h.firsts = h.queue[1:], h.firsts-1; h.firsts >= 0 {
			h.queue = append(h.queue, h.flipped(ctx, next.Config, until)...)
		}
		rounded, err := h.RoundGeneralIntegers(ctx, next, nil)
		if err == nil && rounded != nil {
			err = h.Solve(ctx, h.Register(rounded), h.StartsFromProposal)
		}
		if h.work += h.Work - began; err != nil {
			return err
		}
	}
	return nil
}

// flipped lists the configurations that differ from that of x in one binary variable and what that forces.
// Their continuous variables are as in x.
func (h *twoOpt) flipped(ctx context.Context, x []float64, until float64) (near []*search.Visit) {
	seen := map[string]bool{}
	for _, j := range h.Integers {
		if box := h.Bounds.Global[j]; box.Up-box.Lo != 1 || h.Work > until {
			continue
		} else if v := h.Tree().Near(ctx, x, j, box.Lo+box.Up-x[j]); v != nil && !seen[h.Key(v)] {
			seen[h.Key(v)] = true
			near = append(near, withConfiguration(h.State, x, v))
		}
	}
	return near
}

// withConfiguration returns a new visit to the configuration of v, with the continuous variables of x.
func withConfiguration(s *search.State, x []float64, v *search.Visit) *search.Visit {
	point := slices.Clone(x)
	for _, j := range s.Integers {
		point[j] = v.Config[j]
	}
	return s.NewVisit(point)
}

// multistart gives further starts to the best of the configurations that are not settled.
type multistart struct {
	*search.State
	incumbent incumbentWatch
	ran       bool
}

func (h *multistart) ready(context.Context) bool {
	return !h.Linear && h.HasChoices() && bySubproblems(h.State) && (!h.ran && !h.Explores || h.incumbent.isNew(h.State))
}

func (h *multistart) run(ctx context.Context, _ float64) error {
	began := h.Work
	for rank, v := range h.Unsettled() {
		if rank >= params.alwaysRestarted && h.Work-began > params.cheapRestartWork || rank > 0 && h.Depth == search.Light {
			break
		}
		if !v.Multistarted {
			if err := h.Multistart(ctx, v, h.Effort(params.multistartEffort)); err != nil {
				return err
			}
		}
	}
	h.ran = true
	h.incumbent.take(h.State)
	return nil
}
