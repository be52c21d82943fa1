package search_test

import (
	"fmt"
	"strings"
	"testing"

	"isdc/runtime/nlp"
	"isdc/runtime/proof"
	"isdc/runtime/search"
)

const line = "variable x in [0, 10]; solve minimizing x;"

func offer(t *testing.T, s *search.State, x float64) {
	s.Offer(s.Assess(t.Context(), nlp.Outcome{X: []float64{x}}))
}

// Each of these sets a bound of 5 against a point at 3.
var refutations = map[string]func(*testing.T, *search.State){
	"the bound comes first": func(t *testing.T, s *search.State) {
		s.RaiseBound(proof.Stored(5))
		offer(t, s, 3)
	},
	"the point comes first": func(t *testing.T, s *search.State) {
		offer(t, s, 3)
		s.RaiseBound(proof.Stored(5))
	},
	"the bound is a subproblem's": func(t *testing.T, s *search.State) {
		offer(t, s, 3)
		s.RaiseBoundOf(&search.Visit{Candidate: s.Best}, proof.Stored(5))
	},
}

func TestARefutedBoundIsDroppedForGood(t *testing.T) {
	search.RefutationIsFatal = false
	t.Cleanup(func() { search.RefutationIsFatal = true })
	for name, refute := range refutations {
		s := newState(t, line)
		s.Exhaustive = true
		if refute(t, s); !s.Refuted || s.Bound.Value() != -inf || s.Best.Objective != 3 {
			t.Errorf("%s: objective %g and bound %g", name, s.Best.Objective, s.Bound.Value())
		}
		if s.RaiseBound(proof.Stored(3)); s.Bound.Value() != -inf || s.Done(t.Context()) {
			t.Errorf("%s: a later bound of %g is taken", name, s.Bound.Value())
		}
		if m := s.Remember(); m.Exhaustive || m.Designs != nil {
			t.Errorf("%s: it remembers %+v", name, m)
		}
	}
}

func TestARefutedBoundFailsAnyTest(t *testing.T) {
	for name, refute := range refutations {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, "objective 3 refutes the bound 5") {
					t.Errorf("the panic is %s", got)
				}
			}()
			refute(t, newState(t, line))
		})
	}
}

func TestABoundProvesAPointWithinTheGap(t *testing.T) {
	for bound, want := range map[float64]bool{3 + 1e-7: true, 3 - 2e-5: true, 3 - 4e-5: false} {
		s := newState(t, line)
		offer(t, s, 3)
		if s.RaiseBound(proof.Stored(bound)); s.Proves(s.Bound) != want {
			t.Errorf("%.8g proves 3: %t, want %t", bound, !want, want)
		}
	}
}
