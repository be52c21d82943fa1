package search_test

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"isdc/compiler/ground"
	"isdc/compiler/reform"
	"isdc/runtime/search"
)

// newState returns a search whose judge checks a point as it is.
func newState(t *testing.T, text string) *search.State {
	t.Helper()
	m, errors := ground.Compile("m.isd", []byte(text), ground.Options{})
	if m == nil {
		t.Fatal(text, "\n", errors)
	}
	p := reform.Lower(m, m.Solves[0])
	judge := func(_ context.Context, x []float64) ([]float64, search.Verdict) {
		if checked := m.Check(x[:len(m.Variables)]); checked.Feasible() {
			return x, search.Verdict{Objective: checked.Point.Value(m.Solves[0].Goals()[0].Objective)}
		}
		return x, search.Verdict{Objective: math.Inf(1)}
	}
	return search.New(t.Context(), p, search.Options{Gap: 1e-5, Jobs: 1, MostWork: 1e9, Judge: judge, Signed: p.Goal().Signed})
}

var inf = math.Inf(1)

func searched(t *testing.T, method search.Method, text string) *search.State {
	t.Helper()
	s := newState(t, text)
	if err := method(t.Context(), s); err != nil {
		t.Fatal(err)
	}
	return s
}

func TestEnumerateAgreesWithBruteForce(t *testing.T) {
	for _, target := range []float64{-1, 2.3, 4.9, 12} {
		s := searched(t, search.Enumerate, fmt.Sprintf(`integer variable a in [0, 5]; integer variable b in [-2, 3]; variable x;
			equation e.. x <= a + b; equation f.. 2*a + b <= 8; solve minimizing sqr(x - (%g)) + 0.7*a + sqr(b - 0.4);`, target))
		want := inf
		for a := 0.0; a <= 5; a++ {
			for b := -2.0; b <= min(3, 8-2*a); b++ {
				want = min(want, math.Pow(min(a+b-target, 0), 2)+0.7*a+(b-0.4)*(b-0.4))
			}
		}
		if math.Abs(s.Best.Objective-want) > 1e-6 || s.Bound.Value() > want+1e-12 || !s.Proves(s.Bound) {
			t.Errorf("target %g: objective %g and bound %g, want %g", target, s.Best.Objective, s.Bound.Value(), want)
		}
	}
}

func TestEnumerateProvesInfeasibility(t *testing.T) {
	s := searched(t, search.Enumerate, `integer variable a in [0, 5]; integer variable b in [0, 5]; variable x, y;
		equation e.. x - y == a + b; equation f.. 2*x - 2*y == 5; solve minimizing a;`)
	if s.Best.Feasible() || !s.Bound.Empty() {
		t.Errorf("objective %g and bound %g", s.Best.Objective, s.Bound.Value())
	}
}

func TestEnumerateNamesAnUnboundedInteger(t *testing.T) {
	err := search.Enumerate(t.Context(), newState(t, "integer variable trays; solve minimizing sqr(trays);"))
	if err == nil || !strings.Contains(err.Error(), "bounds on the integer trays") {
		t.Errorf("the error is %v", err)
	}
}

func TestContinuousClaimsOnlyWhatIsProved(t *testing.T) {
	s := searched(t, search.Continuous, "variable x, y; equation e.. sqr(x) + sqr(y) <= 2; solve minimizing x + y;")
	if math.Abs(s.Best.Objective+2) > 1e-6 || s.Bound.Value() > -2 || !s.Proves(s.Bound) {
		t.Errorf("convex: objective %g and bound %g, want -2", s.Best.Objective, s.Bound.Value())
	}
	// The start leads to the local optimum -2 at x = 1.
	s = searched(t, search.Continuous, "variable x in [-3, 3] start 1.5; solve minimizing x**3 - 3*x;")
	if math.Abs(s.Best.Objective+18) > 1e-6 || s.Proves(s.Bound) {
		t.Errorf("nonconvex: objective %g and bound %g, want -18 without a proof", s.Best.Objective, s.Bound.Value())
	}
	s = searched(t, search.Continuous, "positive variable x, y; equation e.. x <= y + 1; solve minimizing -x;")
	if !s.Unbounded || s.Bound.Value() != -inf {
		t.Errorf("unbounded: %t, with the bound %g", s.Unbounded, s.Bound.Value())
	}
}
