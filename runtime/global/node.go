package global

import (
	"context"
	"math"
	"slices"

	"isdc/compiler/interval"
	"isdc/runtime/bnb"
	"isdc/runtime/lp"
	"isdc/runtime/proof"
	"isdc/solvers/highs"
)

// region is a part of the search space: its parent's box with one variable narrowed.
type region struct {
	box    []interval.Interval // shared with its sibling
	choice choice
	cuts   []row
	basis  *basis
	depth  int
}

// choice narrows one variable.
type choice struct {
	variable int
	to       interval.Interval
}

// branch is one side of a split.
type branch struct {
	choice
	bnb.Branch
	bound proof.Bound // from strong branching
}

// verdict is what a worker found of a node.
type verdict struct {
	bound    proof.Bound // on the points below the cutoff
	x        []float64   // the relaxation's solution; may be nil
	box      []interval.Interval
	cuts     []row
	basis    *basis
	probes   []bnb.Observation
	branches []branch // none if the node is closed, or too small to split
	work     float64
}

// worker bounds nodes, one at a time. What it finds does not depend on the nodes that it had before.
type worker struct {
	*Tree
	propagator *interval.Propagator
	shapes     []shape
	point      []float64 // scratch
}

func (t *Tree) newWorker() *worker {
	w := &worker{Tree: t, propagator: t.factored.Propagator(t.factored.Box()), point: make([]float64, len(t.factored.Variables))}
	for _, s := range t.shapes {
		w.shapes = append(w.shapes, shape{s.Atom, s.evaluator.Clone()})
	}
	w.propagator.Undo(0)
	return w
}

// propagate tightens a box in place, or proves it empty.
func (w *worker) propagate(box []interval.Interval, v *verdict) proof.Bound {
	defer w.propagator.Undo(0)
	for j, b := range box {
		if bound := proof.Restricted(w.propagator, j, b); bound.Empty() {
			return bound
		}
	}
	w.propagator.QueueAll()
	if bound := proof.Propagated(w.propagator, 40*(len(box)+20)); bound.Empty() {
		return bound
	}
	v.work += 6 * float64(w.propagator.Work())
	for j, b := range w.propagator.Box {
		if tighter := box[j].Meet(b); !tighter.Empty() {
			box[j] = tighter
		}
	}
	return proof.Enclosed(box[w.factored.Value])
}

func (w *worker) examine(ctx context.Context, n *region, bound proof.Bound, cutoff float64) (verdict, error) {
	v := verdict{bound: bound, box: slices.Clone(n.box), cuts: n.cuts, basis: n.basis}
	v.box[n.choice.variable] = v.box[n.choice.variable].Meet(n.choice.to)
	v.box[w.factored.Value].Up = min(v.box[w.factored.Value].Up, cutoff)
	passes := 1
	if n.depth == 0 {
		passes = params.rootPasses
	}
	for pass := 1; ; pass++ {
		if v.bound = proof.Max(v.bound, w.propagate(v.box, &v)); v.bound.Empty() {
			return v, nil
		}
		again, err := w.bound(ctx, &v, cutoff, pass < passes)
		if err != nil || !again {
			return v, err
		}
	}
}

// bound solves a node's relaxation and chooses its branches. With tighten, it then narrows the box by
// further linear programs, and reports whether that gained enough to go round again.
func (w *worker) bound(ctx context.Context, v *verdict, cutoff float64, tighten bool) (again bool, err error) {
	l, err := w.relax(v.box, v.cuts)
	if err != nil {
		return false, err
	}
	l.start = v.basis
	defer func() {
		v.work += l.work + 3e4 + 200*float64(len(l.rows)+len(l.box))
		l.Close()
	}()
	v.branches = nil
	var m lp.Solution
	for round := range params.cutRounds {
		if m, err = l.minimise(ctx, w.factored.Value, 1); err != nil {
			return false, err
		}
		stalled := round > 1 && m.Bound.Value()-v.bound.Value() < 0.02*(cutoff-v.bound.Value()) && cutoff < math.Inf(1)
		v.bound = proof.Max(v.bound, m.Bound)
		if m.Status != highs.Optimal || v.bound.Value() >= cutoff || stalled || round == params.cutRounds-1 || w.separate(l, m.X) == 0 {
			break
		}
	}
	if v.bound.Value() >= cutoff {
		return false, nil
	}
	if m.Status == highs.Optimal {
		v.x, v.cuts, v.basis = m.X, bindingCuts(l, m.RowDuals), l.basis()
		w.tightenByCost(v.box, m.Dual, cutoff)
		if tighten {
			if again, err = w.tightenByLP(ctx, l, m.X); err != nil {
				return false, err
			}
		}
	}
	if again {
		return true, nil
	}
	v.branches, err = w.branch(ctx, l, m, v, cutoff)
	return false, err
}

func bindingCuts(l *relaxation, duals []float64) (cuts []row) {
	for i, r := range l.rows {
		if r.lasting && duals[i] != 0 {
			cuts = append(cuts, r)
		}
	}
	return cuts
}
