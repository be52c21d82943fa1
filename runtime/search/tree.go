package search

import (
	"context"
	"iter"
	"slices"

	"isdc/compiler/interval"
	"isdc/compiler/presolve"
)

// Tree finds configurations by fixing one integer variable after another and propagating.
type Tree struct {
	s       *State
	walk    *presolve.DepthFirst
	outcome presolve.Outcome // of the last walk
}

const (
	// walkBudget is the nodes that propagation may visit on the way from the root to one configuration.
	walkBudget = 10_000_000
	// Few is the number of configurations up to which all are solved.
	Few = 64
)

// NewTree returns a tree at its root.
func (s *State) NewTree() *Tree {
	t := &Tree{s: s, walk: presolve.NewDepthFirst(s.Program.Propagator(slices.Clone(s.Bounds.Global)))}
	t.walk.MaxStepWork = min(s.Program.Graph.Len(), walkBudget/(1+len(s.Integers))) + 1000
	t.walk.Propagator.Undo(0) // the bounds are tight already
	return t
}

// Tree returns the search's own tree, which each user must leave at its root.
func (s *State) Tree() *Tree {
	if s.tree == nil {
		s.tree = s.NewTree()
	}
	return s.tree
}

// charge adds the work of propagation to the search's.
func (t *Tree) charge() {
	t.s.Work += 3 * float64(t.walk.Work)
	t.walk.Work, t.walk.Steps = 0, 0
}

// Fix sets a variable and propagates, until [Tree.Mark]'s function is called. It returns false if nothing is left.
func (t *Tree) Fix(j int, value float64) bool {
	defer t.charge()
	return t.walk.Fix(j, value)
}

// Mark returns the function that takes back every Fix from now on.
func (t *Tree) Mark() (undo func()) {
	mark := t.walk.Propagator.Mark()
	return func() { t.walk.Propagator.Undo(mark) }
}

// Box is the bounds under what has been fixed. It is read only.
func (t *Tree) Box() []interval.Interval { return t.walk.Propagator.Box }

// GaveUp reports whether the last walk met too many dead ends.
func (t *Tree) GaveUp() bool { return t.outcome == presolve.GaveUp }

// All yields every configuration, unless it meets more dead ends than given. The integers must be bounded.
func (t *Tree) All(ctx context.Context, deadEnds int) iter.Seq[*Visit] {
	return func(yield func(*Visit) bool) { t.search(ctx, t.s.Integers, nil, deadEnds, yield) }
}

// Like returns a configuration that agrees with x as far as it can, and is near zero where x is NaN.
// It returns nil if it meets more dead ends than given.
func (t *Tree) Like(ctx context.Context, x []float64, deadEnds int) *Visit {
	return t.LikeInOrder(ctx, t.s.Integers, x, deadEnds)
}

// LikeInOrder is Like, with the integers that come first in an order getting their way first.
func (t *Tree) LikeInOrder(ctx context.Context, order []int, x []float64, deadEnds int) (found *Visit) {
	t.search(ctx, order, func(j int) float64 { return x[j] }, deadEnds, func(v *Visit) bool {
		found = v
		return false
	})
	return found
}

func (t *Tree) search(ctx context.Context, order []int, preferred func(int) float64, deadEnds int, yield func(*Visit) bool) {
	defer t.charge()
	t.walk.MaxDeadEnds = deadEnds
	t.outcome = t.walk.Search(ctx, order, preferred, func(box []interval.Interval) bool {
		x := make([]float64, len(box))
		for j := range x {
			x[j] = box[j].Lo
		}
		return yield(t.s.NewVisit(x))
	})
}

// Near returns a configuration like x but with variable j at a value, or nil if it finds none quickly.
func (t *Tree) Near(ctx context.Context, x []float64, j int, value float64) *Visit {
	defer t.Mark()()
	if ctx.Err() != nil || !t.Fix(j, value) {
		return nil
	}
	return t.Like(ctx, x, 20)
}

// FirstConfigurations lists the configurations up to one more than [Few], and reports whether those are all.
func (s *State) FirstConfigurations(ctx context.Context) (first []*Visit, all bool) {
	// Each open integer adds a configuration, unless rows tie it to others; and they seldom tie this many.
	const mostOpen = 16 * Few
	open := slices.DeleteFunc(slices.Clone(s.Integers), func(j int) bool { return s.Bounds.Global[j].Fixed() })
	if len(open) > mostOpen || slices.ContainsFunc(open, func(j int) bool { return !s.Bounds.Global[j].Bounded() }) {
		return nil, false
	}
	for v := range s.Tree().All(ctx, 20*Few) {
		if first = append(first, v); len(first) > Few {
			return first, false
		}
	}
	return first, !s.Tree().GaveUp() && ctx.Err() == nil
}

// FewConfigurations reports whether there are at most [Few].
func (s *State) FewConfigurations(ctx context.Context) bool {
	_, all := s.FirstConfigurations(ctx)
	return all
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
	for undo := t.Mark(); len(conflict) < largest; {
		order := slices.Concat(conflict, t.s.Integers)
		failed := slices.IndexFunc(order, func(j int) bool { return ctx.Err() != nil || !t.Fix(j, x[j]) })
		undo()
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
