package master

import (
	"math"

	"isdc/compiler/interval"
	"isdc/runtime/proof"
	"isdc/solvers/highs"
)

// region is a node's part of the master: its parent's, with some integer columns narrowed.
type region struct {
	parent  *region
	branch  []narrowing
	implied []narrowing // by reduced costs
	entered bool
	serial  int // higher than its parent's
	mark    int // the propagator's, while the region is on the path

	basis   *highs.Basis // for its children to start from
	waiting int          // how many have yet to
}

type narrowing struct {
	column int
	to     interval.Interval
}

// takeBasis returns the parent's basis the first time, or nil. The last child to ask frees it.
func (r *region) takeBasis() *highs.Basis {
	if r.parent == nil || r.entered {
		return nil
	}
	basis := r.parent.basis
	r.entered = true
	if r.parent.waiting--; r.parent.waiting <= 0 {
		r.parent.basis = nil
	}
	return basis
}

func (r *region) descendsFrom(other *region) bool {
	for r.parent != nil && r.parent.serial > other.serial {
		r = r.parent
	}
	return r.parent == other
}

// last is the region that the relaxation was last narrowed to, or nil.
func (t *tree) last() *region {
	if len(t.path) == 0 {
		return nil
	}
	return t.path[len(t.path)-1]
}

// sharpCutoff is the cutoff for narrowing bounds. A small tree does without, so that its gap closes fully.
func (t *tree) sharpCutoff() float64 {
	if t.Created < params.smallTree {
		return math.Inf(1)
	}
	return t.AssumeCutoff()
}

// enter narrows the relaxation to a region, unless propagation proves that empty.
func (t *tree) enter(r *region) proof.Bound {
	m := t.m
	for t.last() != nil && !r.descendsFrom(t.last()) {
		t.path = t.path[:len(t.path)-1]
	}
	mark := 0
	if from := t.last(); from != nil {
		mark = from.mark
	}
	t.propagator.Undo(mark)
	t.box = append(t.box[:0], m.columns...)
	for up := r; up != nil; up = up.parent {
		if bound := proof.Max(t.narrow(up.branch), t.narrow(up.implied)); bound.Empty() {
			return bound
		}
	}
	t.propagator.Limit(len(m.p.Rows), interval.AtMost(t.sharpCutoff()))
	bound := proof.Propagated(t.propagator, 2*len(m.lp.Rows))
	if t.work += 3 * float64(t.propagator.Work()); bound.Empty() {
		return bound
	}
	for _, j := range m.integers {
		if j < len(m.p.Variables) {
			// The propagator passes over small steps, which a branch needs all the same.
			if bound := t.meet(j, t.propagator.Box[j]); bound.Empty() {
				return bound
			}
		}
		m.narrow(j, t.box[j])
	}
	r.mark, t.path = t.propagator.Mark(), append(t.path, r)
	return proof.Bound{}
}

func (t *tree) meet(column int, to interval.Interval) proof.Bound {
	t.box[column] = t.box[column].Meet(to)
	return proof.Missed(t.box[column], interval.Whole, 0)
}

func (t *tree) narrow(narrowings []narrowing) (bound proof.Bound) {
	for _, c := range narrowings {
		if bound = t.meet(c.column, c.to); !bound.Empty() && c.column < len(t.m.p.Variables) {
			bound = proof.Restricted(t.propagator, c.column, c.to)
		}
		if bound.Empty() {
			break
		}
	}
	return bound
}

// restore gives the master its own bounds back.
func (t *tree) restore() {
	for _, j := range t.m.integers {
		t.m.release(j)
	}
}

// fixByCost narrows each integer that cannot leave its bound far without the objective passing the cutoff.
func (t *tree) fixByCost(r *region, dual proof.Dual) {
	cutoff := t.sharpCutoff()
	for _, j := range t.m.integers {
		if t.box[j].Fixed() {
			continue
		}
		to := dual.Below(cutoff, j, t.box[j])
		if to = (interval.Interval{Lo: math.Ceil(to.Lo), Up: math.Floor(to.Up)}); !t.box[j].Within(to) {
			r.implied = append(r.implied, narrowing{j, to})
		}
	}
}
