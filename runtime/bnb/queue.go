package bnb

import (
	"container/heap"

	"isdc/runtime/proof"
)

// Queue holds the open nodes of a branch and bound: the one with the least bound first, and of equal ones the newest.
type Queue[Node any] struct {
	entries entries[Node]
	pushed  int
}

// Len is the number of open nodes.
func (q *Queue[Node]) Len() int { return len(q.entries) }

// Least is the bound on all the nodes.
func (q *Queue[Node]) Least() proof.Bound {
	if len(q.entries) == 0 {
		return proof.OfNoRegion()
	}
	return q.entries[0].bound
}

// Push adds a node.
func (q *Queue[Node]) Push(n Node, bound proof.Bound) {
	q.pushed++
	heap.Push(&q.entries, entry[Node]{n, bound, q.pushed})
}

// Pop removes the first node.
func (q *Queue[Node]) Pop() Node { return heap.Pop(&q.entries).(entry[Node]).node }

type entry[Node any] struct {
	node   Node
	bound  proof.Bound
	serial int
}

type entries[Node any] []entry[Node]

func (h entries[Node]) Len() int      { return len(h) }
func (h entries[Node]) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *entries[Node]) Push(e any)   { *h = append(*h, e.(entry[Node])) }

func (h entries[Node]) Less(i, j int) bool {
	a, b := h[i].bound.Value(), h[j].bound.Value()
	return a < b || a == b && h[i].serial > h[j].serial
}

func (h *entries[Node]) Pop() any {
	last := len(*h) - 1
	e := (*h)[last]
	(*h)[last], *h = entry[Node]{}, (*h)[:last]
	return e
}
