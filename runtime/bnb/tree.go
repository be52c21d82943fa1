// Package bnb is branch and bound, for the masters of outer approximation and for the spatial search alike.
//
// It decides which node is next, which are pruned, and what bound the open ones leave. What a region is, and how it is
// relaxed and split, is the [Problem]'s. A tree outlives a search, so a problem that has only gained rows can go on
// from its open nodes.
//
// This package is internal to isdc and may change in any release.
package bnb

import (
	"context"
	"math"

	"isdc/compiler/expr"
	"isdc/runtime/proof"
)

// Node is a region of the search space.
type Node[Region any] struct {
	Region Region
	Bound  proof.Bound // on its points below the cutoff
	Branch Branch      // that led to it

	evaluated bool
}

// Outcome is what the relaxation of a node showed.
type Outcome[Region any] struct {
	Bound    proof.Bound
	Children []*Node[Region] // the most promising first; none for a leaf
	Reopen   bool            // the leaf stays open, since its solution will be cut off
	Probes   []Observation   // of strong branching
}

// Problem relaxes and splits regions.
type Problem[Region any] interface {
	// Evaluate returns an outcome for each node. It may lower the tree's Cutoff and Target.
	Evaluate(ctx context.Context, nodes []*Node[Region]) ([]Outcome[Region], error)
	// Proceed reports whether the search may go on.
	Proceed(ctx context.Context) bool
}

// Selection says which nodes are evaluated next.
type Selection struct {
	// Width is how many of the nodes with the least bounds are evaluated together.
	Width int
	// With a width of 1, the search plunges from each such node. It backtracks within that subtree for up to PlungeLength
	// nodes, to those whose bound lies in the lowest PlungeReach of the gap.
	PlungeLength int
	PlungeReach  float64
}

// Tree is the state of a branch and bound.
type Tree[Region any] struct {
	Selection
	Pseudocosts

	Cutoff float64 // a node whose bound reaches it is pruned; it must never rise
	Target float64 // one that reaches this stays open, but is not evaluated

	Evaluated, Created int

	open  Queue[*Node[Region]]
	floor proof.Bound // on the leaves and the pruned nodes
}

// New returns a tree of one node.
func New[Region any](selection Selection, root Region, bound proof.Bound) *Tree[Region] {
	t := &Tree[Region]{Selection: selection, Cutoff: math.Inf(1), Target: math.Inf(1), floor: proof.OfNoRegion()}
	t.open.Push(&Node[Region]{Region: root, Bound: bound}, bound)
	return t
}

// Restart replaces the open nodes by one that holds them all. The pseudocosts stay.
func (t *Tree[Region]) Restart(root Region) {
	bound := t.open.Least()
	t.open = Queue[*Node[Region]]{}
	t.open.Push(&Node[Region]{Region: root, Bound: bound}, bound)
}

// Open is the number of open nodes.
func (t *Tree[Region]) Open() int { return t.open.Len() }

// Bound holds for the root's whole region, between steps.
func (t *Tree[Region]) Bound() proof.Bound { return proof.Min(t.floor, t.open.Least()) }

// Solved reports whether no open node is below the target.
func (t *Tree[Region]) Solved() bool { return t.open.Least().Value() >= t.worthBelow() }

func (t *Tree[Region]) worthBelow() float64 { return min(t.Target, t.Cutoff) }

// AssumeCutoff returns the cutoff for use in a relaxation. What that removes is then known only to reach it.
func (t *Tree[Region]) AssumeCutoff() float64 {
	t.floor = t.floor.AtMost(t.Cutoff)
	return t.Cutoff
}

// Step evaluates the best open nodes, and plunges from them if the selection says so. The tree must not be solved.
func (t *Tree[Region]) Step(ctx context.Context, p Problem[Region]) error {
	var batch []*Node[Region]
	for len(batch) < t.Width && !t.Solved() {
		batch = append(batch, t.open.Pop())
	}
	if t.PlungeLength > 0 {
		return t.plunge(ctx, p, batch[0])
	}
	children, err := t.evaluate(ctx, p, batch...)
	t.keep(children...)
	return err
}

func (t *Tree[Region]) plunge(ctx context.Context, p Problem[Region], from *Node[Region]) (err error) {
	stack, least := []*Node[Region]{from}, from.Bound.Value()
	backtracking := false
	for steps := 0; len(stack) > 0; steps++ {
		n := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		tooFar := backtracking && (steps > t.PlungeLength || n.Bound.Value() > least+t.PlungeReach*(t.worthBelow()-least))
		if steps > 0 && (n.Bound.Value() >= t.worthBelow() || tooFar || err != nil || !p.Proceed(ctx)) {
			t.keep(n)
			backtracking = true
			continue
		}
		var children []*Node[Region]
		children, err = t.evaluate(ctx, p, n)
		for i := range children {
			stack = append(stack, children[len(children)-1-i])
		}
		backtracking = children == nil && !n.Bound.Empty()
	}
	return err
}

// evaluate returns the nodes' children. After an error the nodes stay open.
func (t *Tree[Region]) evaluate(ctx context.Context, p Problem[Region], nodes ...*Node[Region]) (children []*Node[Region], err error) {
	outcomes, err := p.Evaluate(ctx, nodes)
	if err != nil {
		t.keep(nodes...)
		return nil, err
	}
	for i, n := range nodes {
		out := outcomes[i]
		if gain := min(out.Bound.Value(), t.Cutoff) - n.Bound.Value(); !n.evaluated && expr.Finite(gain) {
			t.Observe(Observation{n.Branch, gain})
		}
		for _, probe := range out.Probes {
			t.Observe(probe)
		}
		t.Evaluated++
		switch n.Bound, n.evaluated = proof.Max(n.Bound, out.Bound), true; {
		case out.Reopen:
			t.keep(n)
		case out.Children == nil:
			t.floor = proof.Min(t.floor, n.Bound)
		}
		for _, child := range out.Children {
			child.Bound = proof.Max(child.Bound, n.Bound)
			children, t.Created = append(children, child), t.Created+1
		}
	}
	return children, nil
}

func (t *Tree[Region]) keep(nodes ...*Node[Region]) {
	for _, n := range nodes {
		if n.Bound.Value() >= t.Cutoff {
			t.floor = proof.Min(t.floor, n.Bound)
		} else {
			t.open.Push(n, n.Bound)
		}
	}
}
