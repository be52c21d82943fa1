package nlp

import (
	"math"
	"slices"
	"testing"

	"isdc/compiler/model"
)

func polish(t *testing.T, text string, x []float64) (polished []float64, before, after float64) {
	t.Helper()
	m, p := lower(t, text+" solve;")
	violation := func(x []float64) float64 { return m.Check(x).Violation }
	given := slices.Clone(x)
	polished = Polish(t.Context(), p, x, violation(x), violation)
	if !slices.Equal(x, given) {
		t.Errorf("%s: the caller's point became %v", text, x)
	}
	return polished, violation(x), violation(polished)
}

func TestPolishMendsASolversPoint(t *testing.T) {
	for name, c := range map[string]struct {
		text    string
		x, want []float64
	}{
		"a tiny row":      {"variable x; equation a.. 1e-9*sqr(x) == 4e-9;", []float64{2.01}, []float64{2}},
		"tiny values":     {"positive variable x, y; equation a.. x + y == 4e-8;", []float64{1e-8, 2e-8}, []float64{1.5e-8, 2.5e-8}},
		"a large row":     {"variable x, y; equation a.. x + y == 2e6;", []float64{1e6 + 0.1, 1e6 + 0.1}, []float64{1e6, 1e6}},
		"a vanished flow": {"positive variable x, y; binary variable b; equation a.. x + y <= 100*b;", []float64{1e-8, 1e-11, 0}, []float64{0, 0, 0}},
		"a bound":         {"variable x in [0, 1];", []float64{-1e-8}, []float64{0}},
		"a bound in the way": {"variable x in [0, 1]; variable y; equation a.. 1e-6*(x + y) == 3e-6;",
			[]float64{1, 1.9}, []float64{1, 2}},
	} {
		got, before, after := polish(t, c.text, c.x)
		if before <= model.Tolerance || after > Polished || !slices.EqualFunc(got, c.want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-8*b }) {
			t.Errorf("%s: the violation goes from %g to %g at %v, want %v", name, before, after, got, c.want)
		}
	}
}

func TestPolishRefinesWhereNewtonsMethodFails(t *testing.T) {
	// Newton's method holds both violated rows at their ends, which contradict each other. Only the tighter one binds.
	const text = "variable x, y; equation a.. 1e-6*(x + y) >= 2e-6; equation b.. 1e-6*(x + y) >= 2.1e-6;"
	start := []float64{0.9, 0.9}
	m, p := lower(t, text+" solve;")
	newton := newPolisher(p, start)
	for range polishSteps {
		if newton.newtonStep(t.Context()); m.Check(newton.x).Feasible() {
			t.Fatalf("Newton's method reaches %v, so the case does not test refinement", newton.x)
		}
	}
	if got, _, after := polish(t, text, start); after > Polished || math.Abs(got[0]+got[1]-2.1) > 1e-6 {
		t.Errorf("the violation is %g at %v, want x + y = 2.1", after, got)
	}
}

func TestPolishLeavesWhatItCannotMend(t *testing.T) {
	for text, x := range map[string][]float64{
		"variable x; equation a.. x == 2;":                   {1},
		"variable x; equation a.. log(x) >= 0;":              {-1},
		"integer variable n; equation a.. 1e-7*n == 1.5e-7;": {1},
	} {
		if got, _, _ := polish(t, text, x); !slices.Equal(got, x) {
			t.Errorf("%s: %v becomes %v", text, x, got)
		}
	}
}
