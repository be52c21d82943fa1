package bnb_test

import (
	"math"
	"testing"

	"isdc/runtime/bnb"
	"isdc/runtime/proof"
)

var inf = math.Inf(1)

func TestQueueGivesTheLeastBoundAndThenTheNewest(t *testing.T) {
	var q bnb.Queue[int]
	bounds := []float64{3, 1, inf, -inf, 1, 2}
	for k, bound := range bounds {
		q.Push(k, proof.Stored(bound))
	}
	for _, want := range []int{3, 4, 1, 5, 0, 2} {
		if least, got := q.Least().Value(), q.Pop(); got != want || least != bounds[want] {
			t.Errorf("node %d with the bound %g, want node %d", got, least, want)
		}
	}
	if q.Len() != 0 || !q.Least().Empty() {
		t.Errorf("%d nodes are left, with the bound %g", q.Len(), q.Least().Value())
	}
}
