package loa

import (
	"math"

	"isdc/compiler/interval"
	"isdc/runtime/proof"
	"isdc/solvers/highs"
)

// node is a part of a frontier: its parent with some integer columns narrowed.
type node struct {
	parent  *node
	branch  branch
	implied []narrowing // by reduced costs
	bound   proof.Bound
	solved  bool
	serial  int // higher than its parent's
	mark    int // the propagator's, while the node is on the path

	basis   *highs.Basis // for its children to start from
	waiting int          // how many have yet to
}

type narrowing struct {
	column int
	to     interval.Interval
}

// takeBasis returns the parent's basis, or nil. The last child to ask frees it.
func (n *node) takeBasis() *highs.Basis {
	if n.parent == nil || n.solved {
		return nil
	}
	basis := n.parent.basis
	if n.parent.waiting--; n.parent.waiting <= 0 {
		n.parent.basis = nil
	}
	return basis
}

func (n *node) descendsFrom(other *node) bool {
	for n.parent != nil && n.parent.serial > other.serial {
		n = n.parent
	}
	return n.parent == other
}

// last is the node that the relaxation was last narrowed to, or nil.
func (f *frontier) last() *node {
	if len(f.path) == 0 {
		return nil
	}
	return f.path[len(f.path)-1]
}

// smallTree is the size up to which the cutoff is not used to narrow bounds, so that a gap closes fully.
const smallTree = 50

// sharpCutoff is the cutoff for narrowing bounds. What that removes is then known only to reach it.
func (f *frontier) sharpCutoff() float64 {
	if f.made < smallTree {
		return math.Inf(1)
	}
	f.floor = f.floor.AtMost(f.cutoff)
	return f.cutoff
}

// enter narrows the relaxation to a node, and returns false if propagation finds nothing there.
func (f *frontier) enter(n *node) bool {
	m := f.m
	for f.last() != nil && !n.descendsFrom(f.last()) {
		f.path = f.path[:len(f.path)-1]
	}
	mark := 0
	if from := f.last(); from != nil {
		mark = from.mark
	}
	f.propagator.Undo(mark)
	f.box = append(f.box[:0], m.columns...)
	for up := n; up != nil; up = up.parent {
		if !f.narrow(up.branch.narrowings) || !f.narrow(up.implied) {
			return false
		}
	}
	f.propagator.Limit(len(m.p.Rows), interval.AtMost(f.sharpCutoff()))
	bound := proof.Propagated(f.propagator, 2*len(m.lp.Rows))
	if f.work += 3 * float64(f.propagator.Work()); bound.Empty() {
		return false
	}
	for _, j := range m.integers {
		if j < len(m.p.Variables) {
			// The propagator passes over small steps, which a branch needs all the same.
			if f.box[j] = f.box[j].Meet(f.propagator.Box[j]); f.box[j].Empty() {
				return false
			}
		}
		m.narrow(j, f.box[j])
	}
	n.mark, f.path = f.propagator.Mark(), append(f.path, n)
	return true
}

func (f *frontier) narrow(narrowings []narrowing) bool {
	for _, c := range narrowings {
		f.box[c.column] = f.box[c.column].Meet(c.to)
		if f.box[c.column].Empty() || c.column < len(f.m.p.Variables) && proof.Restricted(f.propagator, c.column, c.to).Empty() {
			return false
		}
	}
	return true
}

// restore gives the master its own bounds back.
func (f *frontier) restore() {
	for _, j := range f.m.integers {
		f.m.release(j)
	}
}

// fixByCost narrows each integer that cannot leave its bound far without the objective passing the cutoff.
func (f *frontier) fixByCost(n *node, dual proof.Dual) {
	cutoff := f.sharpCutoff()
	for _, j := range f.m.integers {
		if f.box[j].Fixed() {
			continue
		}
		to := dual.Below(cutoff, j, f.box[j])
		if to = (interval.Interval{Lo: math.Ceil(to.Lo), Up: math.Floor(to.Up)}); !f.box[j].Within(to) {
			n.implied = append(n.implied, narrowing{j, to})
		}
	}
}
