package search_test

import (
	"math"
	"slices"
	"testing"
)

const choices = `binary variable a, b, c, d; variable x in [0, 10];
	equation e.. x >= 6*a; equation f.. x <= 10 - 5*c; equation g.. b + d >= 1; solve minimizing x;`

func TestAllYieldsEachFeasibleAssignmentOnce(t *testing.T) {
	tree, seen := newState(t, choices).NewTree(), map[[4]float64]int{}
	for v := range tree.All(t.Context(), math.MaxInt) {
		seen[[4]float64(v.Config)]++
	}
	for k := range 16 {
		x, want := [4]float64{float64(k & 1), float64(k >> 1 & 1), float64(k >> 2 & 1), float64(k >> 3)}, 0
		if x[0]+x[2] < 2 && x[1]+x[3] >= 1 {
			want = 1
		}
		if seen[x] != want {
			t.Errorf("%v is yielded %d times, want %d", x, seen[x], want)
		}
	}
	if tree.GaveUp() {
		t.Error("the walk gave up")
	}
}

func TestAllGivesUpAfterItsDeadEnds(t *testing.T) {
	tree := newState(t, "set i / 1*8 /; binary variable b(i); equation e.. sum(i, 2*b(i)) == 7; solve minimizing sum(i, b(i));").NewTree()
	if found := slices.Collect(tree.All(t.Context(), 3)); found != nil || !tree.GaveUp() {
		t.Errorf("%d assignments; gave up: %t", len(found), tree.GaveUp())
	}
}

func TestConflictNamesOnlyTheIntegersAtFault(t *testing.T) {
	s := newState(t, choices)
	tree := s.NewTree()
	for x, want := range map[[5]float64][]int{{1, 1, 1, 0}: {0, 2}, {1, 0, 0, 0}: {1, 3}, {1, 1, 0, 1}: nil} {
		if got := slices.Sorted(slices.Values(tree.Conflict(t.Context(), s.NewVisit(x[:])))); !slices.Equal(got, want) {
			t.Errorf("%v has the conflict %v, want %v", x, got, want)
		}
	}
}
