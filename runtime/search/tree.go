package search

import (
	"context"
	"iter"
	"math"
	"slices"

	"isdc/compiler/interval"
	"isdc/runtime/proof"
)

// Tree finds configurations by fixing one integer variable after another and propagating.
type Tree struct {
	s          *State
	propagator *interval.Propagator
	budget     int // for propagating one step
	patience   int // how many more dead ends the present walk may meet
}

// walkBudget is the nodes that propagation may visit on the way from the root to one configuration.
const walkBudget = 10_000_000

// NewTree returns a tree at its root.
func (s *State) NewTree() *Tree {
	t := &Tree{s: s, propagator: s.Program.Propagator(slices.Clone(s.Bounds.Global))}
	t.budget = min(s.Program.Graph.Len(), walkBudget/(1+len(s.Integers))) + 1000
	t.propagator.Undo(0) // the bounds are tight already
	return t
}

func (t *Tree) fix(j int, value float64) bool {
	ok := !proof.Restricted(t.propagator, j, interval.Point(value)).Empty() && !proof.Propagated(t.propagator, t.budget).Empty()
	t.s.Work += 3 * float64(t.propagator.Work())
	return ok
}

// GaveUp reports whether the last walk met too many dead ends.
func (t *Tree) GaveUp() bool { return t.patience < 0 }

// All yields every configuration, unless it meets more dead ends than given. The integers must be bounded.
func (t *Tree) All(ctx context.Context, deadEnds int) iter.Seq[*Visit] {
	t.patience = deadEnds
	return func(yield func(*Visit) bool) { t.descend(ctx, t.s.Integers, nil, yield) }
}

// Like returns a configuration that agrees with x as far as it can, and is near zero where x is NaN.
// It returns nil if it meets more dead ends than given.
func (t *Tree) Like(ctx context.Context, x []float64, deadEnds int) (found *Visit) {
	t.patience = deadEnds
	t.descend(ctx, t.s.Integers, x, func(v *Visit) bool {
		found = v
		return false
	})
	return found
}

// Near returns a configuration like x but with variable j at a value, or nil if it finds none quickly.
func (t *Tree) Near(ctx context.Context, x []float64, j int, value float64) *Visit {
	defer t.propagator.Undo(t.propagator.Mark())
	if ctx.Err() != nil || !t.fix(j, value) {
		return nil
	}
	return t.Like(ctx, x, 20)
}

// Conflict returns a few integer variables whose values in a visit are infeasible whatever the others take,
// or nil if propagation finds none.
func (t *Tree) Conflict(ctx context.Context, v *Visit) []int {
	if !v.explained {
		v.conflict, v.explained = t.findConflict(ctx, v.Config), true
	}
	return v.conflict
}

// findConflict fixes the variables found so far and then the rest, until one fails; that one is the next found.
func (t *Tree) findConflict(ctx context.Context, x []float64) (conflict []int) {
	const largest = 24
	for mark := t.propagator.Mark(); len(conflict) < largest; {
		order := slices.Concat(conflict, t.s.Integers)
		failed := slices.IndexFunc(order, func(j int) bool { return ctx.Err() != nil || !t.fix(j, x[j]) })
		t.propagator.Undo(mark)
		switch {
		case failed < 0 || ctx.Err() != nil:
			return nil
		case failed < len(conflict):
			return conflict[:failed+1]
		}
		conflict = append(conflict, order[failed])
	}
	return nil
}

// descend yields the configurations below the present node, and returns false if the walk is to end.
func (t *Tree) descend(ctx context.Context, open []int, preferred []float64, yield func(*Visit) bool) bool {
	box := t.propagator.Box
	for len(open) > 0 && box[open[0]].Fixed() {
		open = open[1:]
	}
	if len(open) == 0 {
		x := make([]float64, len(box))
		for j := range x {
			x[j] = box[j].Lo
		}
		return yield(t.s.NewVisit(x))
	}
	if ctx.Err() != nil {
		return false
	}
	j, mark := open[0], t.propagator.Mark()
	first := box[j].Clamp(0)
	if preferred != nil && !math.IsNaN(preferred[j]) {
		first = box[j].Clamp(math.Round(preferred[j]))
	}
	for value := range outwards(first, box[j]) {
		more := true
		if t.fix(j, value) {
			more = t.descend(ctx, open[1:], preferred, yield)
		} else {
			t.patience--
		}
		t.propagator.Undo(mark)
		if !more || t.patience < 0 || ctx.Err() != nil {
			return false
		}
	}
	return true
}

// outwards yields the whole numbers of an interval by their distance from the first.
func outwards(first float64, within interval.Interval) iter.Seq[float64] {
	return func(yield func(float64) bool) {
		for step := 0.0; first+step <= within.Up || first-step >= within.Lo; step++ {
			if first+step <= within.Up && !yield(first+step) || step > 0 && first-step >= within.Lo && !yield(first-step) {
				return
			}
		}
	}
}
