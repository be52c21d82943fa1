package global

import (
	"context"
	"math"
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

func TestSolveProvesNonconvexOptima(t *testing.T) {
	for name, c := range map[string]struct {
		text    string
		optimum float64
	}{
		"six-hump camel": {`variable x in [-3, 3]; variable y in [-2, 2];
			solve minimizing 4*x**2 - 2.1*x**4 + x**6/3 + x*y - 4*y**2 + 4*y**4;`, -1.0316284534898774},
		"bilinear": {"variable x in [0, 6]; variable y in [0, 4]; equation e.. x*y <= 4; solve minimizing -x - y;", -20.0 / 3},
		"cubic":    {"variable x in [-3, 3] start 1.5; solve minimizing x**3 - 3*x;", -18},
		"sine":     {"variable x in [0, 12]; solve minimizing sin(x) + x/2;", 0},
		"integer":  {"integer variable n in [1, 6]; variable x in [0, 9]; equation e.. n*x == 10; solve minimizing n + x;", 19.0 / 3},
		"disjunction": {`variable x in [0, 9]; boolean small;
			disjunction d { when small { x <= 1; } otherwise { sqr(x) >= 16; } } solve minimizing sqr(x - 3);`, 1},
		"infeasible": {`variable x in [-9, 9]; variable y in [-9, 9];
			equation e.. x*y >= 1.1; equation f.. sqr(x) + sqr(y) <= 2; solve minimizing x;`, math.Inf(1)},
	} {
		s := newState(t, c.text)
		if err := New(s).Search(t.Context(), Patience{First: 1e9}, func(bool) bool { return true }); err != nil {
			t.Fatal(err)
		}
		found := s.Best.Objective == c.optimum || math.Abs(s.Best.Objective-c.optimum) < 1e-4
		if !found || s.Bound.Value() > c.optimum+1e-12 || !s.Proves(s.Bound) {
			t.Errorf("%s: objective %.10g and bound %.10g, want %.10g", name, s.Best.Objective, s.Bound.Value(), c.optimum)
		}
	}
}
