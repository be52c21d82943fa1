package lp_test

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"isdc/compiler/ground"
	"isdc/compiler/reform"
	"isdc/runtime/lp"
)

func TestRay(t *testing.T) {
	for text, want := range map[string][]float64{
		"equation e.. x <= 2*y; solve maximizing x;":                     {1, 0.5, 0},
		"equation e.. x <= z*y; solve maximizing x;":                     {1, 1, 0},
		"equation e.. sqr(y) <= x; solve maximizing x;":                  {1, 0, 0},
		"equation e.. x <= y; solve maximizing 1e-12*x;":                 {1, 1, 0},
		"equation e.. x <= y; solve maximizing x - y;":                   nil,
		"equation e.. x <= 5 - sqr(y); solve maximizing x + y;":          nil,
		"equation e.. x + 1e-13*y <= 5; solve maximizing y;":             nil,
		"equation e.. (z - 1)*sqrt(y - x) <= 5; solve maximizing x - y;": nil,
		"equation e.. x <= y; solve maximizing z;":                       nil,
	} {
		m, errors := ground.Compile("m.isd", []byte("positive variable x, y; variable z in [0, 2]; "+text), ground.Options{})
		if m == nil {
			t.Fatal(text, "\n", errors)
		}
		p := reform.Lower(m, m.Solves[0])
		if got := lp.Ray(t.Context(), p, p.Box(), []float64{1, 1, 1}); !floats.EqualApprox(got, want, 1e-9) {
			t.Errorf("%s has the ray %v, want %v", text, got, want)
		}
	}
}
