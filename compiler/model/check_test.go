package model_test

import (
	"math"
	"testing"

	"isdc/compiler/ground"
	"isdc/compiler/model"
)

func TestCheck(t *testing.T) {
	m, errors := ground.Compile("m.isd", []byte(`
		variable x in [-1, 1e7];
		integer variable n;
		boolean big, inner, spare;
		equation total.. x + n <= 2e6;
		disjunction size {
			when big  { log(x) >= 0; disjunction kind { when inner {} otherwise { n >= 3; } } }
			otherwise { x <= 0; }
		}
		logic paired.. spare implies big;`), ground.Options{})
	if m == nil {
		t.Fatal(errors)
	}
	inf := math.Inf(1)
	for name, c := range map[string]struct {
		point     []float64
		violation float64
	}{
		"a disjunct that is off is not evaluated": {[]float64{-1, 0, 0, 0, 0}, 0},
		"a disjunct that is on is":                {[]float64{-1, 0, 1, 1, 0}, inf},
		"otherwise":                               {[]float64{0.25, 0, 0, 0, 0}, 1},
		"nested otherwise":                        {[]float64{1, 2, 1, 0, 0}, 1},
		"relative to a millionth of a large term": {[]float64{4e6, 0, 1, 1, 0}, 5e5},
		"bound":                          {[]float64{-2, 0, 0, 0, 0}, 0.5},
		"integrality":                    {[]float64{0, 0.5, 0, 0, 0}, inf},
		"nested head without its parent": {[]float64{0, 0, 0, 1, 0}, inf},
		"logic":                          {[]float64{0, 0, 0, 0, 1}, inf},
		"not a number":                   {[]float64{math.NaN(), 0, 0, 0, 0}, inf},
	} {
		if got := m.Check(c.point); got.Violation != c.violation || got.Feasible() != (c.violation == 0) {
			t.Errorf("%s: violation %g, want %g", name, got.Violation, c.violation)
		}
	}
}

func TestARowIsJudgedOnItsOwnScale(t *testing.T) {
	const declarations = "variable x, y; binary variable b; "
	for name, c := range map[string]struct {
		rows        string
		point       []float64
		holds, once bool // now, and by the first standard
	}{
		"an M buys no slack":                 {"equation e.. x + 1e9*b <= 1e9 + 1;", []float64{1.01, 0, 1}, false, true},
		"nor does one inside brackets":       {"equation e.. 2*(x + 1e9*b - 1e9) + y <= 2;", []float64{1.00001, 0, 1}, false, false},
		"nor one beside tiny terms":          {"equation e.. 1e-9*x + b <= 1;", []float64{1, 0, 1}, false, true},
		"an M that cancels costs no digits":  {"equation e.. x + 1e12*b == 1e12 + 0.25 + y;", []float64{0.25 + 1e-5, 1e-5, 1}, true, true},
		"even inside brackets":               {"equation e.. 2*(x + 1e12*b - 1e12) + y == 0.2;", []float64{0.1, 0, 1}, true, false},
		"large terms that cancel":            {"equation e.. x - y == 0;", []float64{1e9, 1e9 + 1, 0}, false, true},
		"large terms and their rounding":     {"equation e.. x - 3*y == 0;", []float64{1e13, 1e13 / 3, 0}, true, true},
		"tiny terms":                         {"equation e.. x*y == 1e-14;", []float64{1e-4, 1e-4, 0}, false, true},
		"tiny terms that agree":              {"equation e.. x*y == 1e-14;", []float64{1e-7, 1e-7, 0}, true, true},
		"a function at its root":             {"equation e.. sin(x) == 0;", []float64{math.Pi, 0, 0}, true, true},
		"a factor that cancels":              {"equation e.. x*(y - 0.1) == 0;", []float64{10, 0.3 / 3.0000000000000004, 0}, true, true},
		"decimal constants that cancel":      {"equation e.. x + 0.1*b + 0.2 <= 0.3;", []float64{0, 0, 1}, true, true},
		"a knapsack missed by one":           {"equation e.. 10000001*b <= 10000000;", []float64{0, 0, 1}, false, true},
		"a trace of a flow":                  {"equation e.. x == 0;", []float64{1e-10, 0, 0}, false, true},
		"a trace of a flow with a size":      {"x.scale = 1e3; equation e.. x == 0;", []float64{1e-10, 0, 0}, true, true},
		"a quotient that lives on rounding":  {"equation e.. (x - y)/(log(x) - log(y)) >= 1;", []float64{20, 20 + 1e-12, 0}, false, true},
		"a quotient that is only near to it": {"equation e.. (x - y)/(log(x) - log(y)) >= 1;", []float64{20, 20 + 1e-5, 0}, true, true},
	} {
		m, errors := ground.Compile("m.isd", []byte(declarations+c.rows), ground.Options{})
		if m == nil {
			t.Fatal(errors)
		}
		if now, once := m.CheckBy(model.Standard, c.point), m.CheckBy(1, c.point); now.Feasible() != c.holds || once.Feasible() != c.once {
			t.Errorf("%s: violation %g, and %g by the first standard", name, now.Violation, once.Violation)
		}
	}
}
