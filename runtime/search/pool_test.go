package search_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"isdc/runtime/nlp"
	"isdc/runtime/proof"
	"isdc/runtime/search"
)

func TestRecallSolvesOnlyDesignsThatMayWin(t *testing.T) {
	const text = "integer variable n in [0, 3]; variable x in [%d, 9]; solve minimizing sqr(x - n) + n;"
	first := newState(t, fmt.Sprintf(text, 0))
	visits := first.Register(slices.Collect(first.NewTree().All(t.Context(), math.MaxInt))...)
	if err := first.Solve(t.Context(), visits, func(*search.Visit) []nlp.Start { return []nlp.Start{{}} }); err != nil {
		t.Fatal(err)
	}
	memory := first.Remember()
	if len(memory.Designs) != 4 {
		t.Fatalf("%d designs are remembered, want 4", len(memory.Designs))
	}
	for n, d := range memory.Designs {
		if want := float64(n); d.X[0] != want || math.Abs(d.Estimate-want) > 1e-6 || d.Bound.Value() > want || d.Best != (n == 0) {
			t.Errorf("design %d is %+v", n, d)
		}
	}
	// With x >= 2 the designs cost 4, 2, 2 and 3. The last two cannot beat the second, as their old costs show.
	second := newState(t, fmt.Sprintf(text, 2))
	if err := second.WarmStart(t.Context(), memory); err != nil {
		t.Fatal(err)
	}
	if math.Abs(second.Best.Objective-2) > 1e-6 || second.Stats.NLP != 2 || len(second.Visits) != 4 {
		t.Errorf("objective %g from %d solves and %d visits, want 2, 2 and 4", second.Best.Objective, second.Stats.NLP, len(second.Visits))
	}
}

func TestReaimedKeepsOnlyWhatHoldsForAnyObjective(t *testing.T) {
	for _, c := range []struct{ estimate, bound, limit, wantEstimate, wantBound float64 }{
		{4, 4, 5, -inf, -inf},
		{5, 5, 5, -inf, -inf},
		{7, 3, 5, inf, -inf},
		{7, 6, 5, inf, inf},
		{7, 6, inf, -inf, -inf},
		{inf, -inf, inf, inf, -inf},
		{inf, inf, inf, inf, inf},
	} {
		old := &search.Pool{Exhaustive: true, Designs: []search.Design{{Estimate: c.estimate, Bound: proof.Stored(c.bound), Converged: true}}}
		m := old.Reaimed(c.limit, false)
		if d := m.Designs[0]; d.Estimate != c.wantEstimate || d.Bound.Value() != c.wantBound || d.Converged || !m.Exhaustive {
			t.Errorf("%+v gives %+v", c, d)
		}
	}
}
