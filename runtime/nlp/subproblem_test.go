package nlp

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"isdc/compiler/ground"
	"isdc/compiler/model"
	"isdc/compiler/program"
	"isdc/compiler/reform"
)

func lower(t *testing.T, text string) (*model.Model, *program.Program) {
	t.Helper()
	m, errors := ground.Compile("m.isd", []byte(text), ground.Options{})
	if m == nil {
		t.Fatal(text, "\n", errors)
	}
	return m, reform.Lower(m, m.Solves[0])
}

func attempt(t *testing.T, s *Subproblem) Outcome {
	t.Helper()
	out, err := s.Solve(t.Context(), Start{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

// ones sets every integer of a subproblem to 1.
func ones(p *program.Program) []float64 { return slices.Repeat([]float64{1}, len(p.Variables)) }

func TestPresolveCarriesPointAndMultipliersBack(t *testing.T) {
	for name, c := range map[string]struct {
		text           string
		left           int // variables after presolve
		x, multipliers []float64
		optimum        float64
	}{
		"a row fixes a variable": {"variable x, y; equation a.. 2*x == 6; solve minimizing sqr(x) + sqr(y - 1);",
			1, []float64{3, 1}, []float64{-3}, 9},
		"rows become bounds": {"variable x; equation a.. 2*x >= 4; equation b.. x <= 7; solve minimizing sqr(x);",
			1, []float64{2}, []float64{-2, 0}, 4},
		"a row forces flows to zero": {"positive variable x, y; equation a.. x + y <= 0; solve minimizing sqr(x - 1) + sqr(y - 2);",
			0, []float64{0, 0}, []float64{4}, 5},
		"copies merge": {"variable x, y, z; equation a.. x == y; equation b.. y == z; solve minimizing sqr(x) + sqr(y - 1) + sqr(z - 5);",
			1, []float64{2, 2, 2}, []float64{-4, -6}, 14},
		"a copy's bound holds both": {"variable x; variable y in [3, 9]; equation a.. x == y; solve minimizing sqr(x) + y;",
			1, []float64{3, 3}, []float64{-6}, 12},
		"a defined variable goes": {"variable x, z; equation a.. 2*z == sqr(x - 1) + 4; solve minimizing 3*z;",
			1, []float64{1, 2}, []float64{-1.5}, 6},
		"its bound stays": {"variable x; variable z in [-inf, 4]; equation a.. z == sqr(x); solve minimizing z - 6*x;",
			1, []float64{2, 4}, []float64{-1.5}, -8},
		"a linear program is left": {"variable x, y; equation a.. x + y >= 4; equation b.. x - y <= 2; solve minimizing 2*x + 3*y;",
			2, []float64{3, 1}, []float64{-2.5, 0.5}, 9},
		"an integer makes it linear": {"variable x; binary variable b; equation a.. x*(1 + b) >= 4; solve minimizing x + b;",
			1, []float64{2, 1}, []float64{-0.5}, 3},
		"a big M cancels": {"variable x; binary variable b; equation a.. sqr(x) + 1e12*b <= 0.25 + 1e12; solve minimizing -x;",
			1, []float64{0.5, 1}, []float64{1}, -0.5},
	} {
		_, p := lower(t, c.text)
		s := New(p, ones(p))
		out := attempt(t, s)
		if len(s.variables) != c.left {
			t.Errorf("%s: %d variables are left, want %d", name, len(s.variables), c.left)
		}
		if !out.Converged || !floats.EqualApprox(out.X, c.x, 1e-6) || !floats.EqualApprox(out.Multipliers, c.multipliers, 1e-5) {
			t.Errorf("%s: %s at %v with %v, want %v with %v", name, out.Stop, out.X, out.Multipliers, c.x, c.multipliers)
		}
		if got := out.Bound.Value(); got > c.optimum || got < c.optimum-1e-6 {
			t.Errorf("%s: the bound is %.12g, want %g", name, got, c.optimum)
		}
	}
}

func TestOnlyInfeasibleSubproblemsAreProvedSo(t *testing.T) {
	for text, empty := range map[string]bool{
		"variable x in [0, 1]; binary variable b; equation a.. x >= 2*b;":                      true,
		"variable x in [0, 1]; variable y in [2, 3]; equation a.. x == y;":                     true,
		"variable x; binary variable b; equation a.. sqr(x) + b <= 0.5;":                       true,
		"variable x; binary variable b; equation a.. x + log(b - 2*sqr(b)) <= 0;":              true,
		"variable x, y; equation a.. x - y >= 1; equation b.. y - x >= 1;":                     true,
		"variable x, y; equation a.. sqr(x - y) + sqr(x + y) <= 4; equation b.. x + y >= 2.1;": true,
		"variable x in [1, 2]; binary variable b; equation a.. x <= 0.5 + 1e6*(1 - b);":        true,
		"variable x in [0, 0.1]; variable y in [0, 0.7]; equation a.. x + y >= 0.8;":           false,
		"variable x, y; equation a.. 1e4*sqr(x - y) + 1 <= 1e-3*(x + y);":                      false,
		"variable x in [-2, 3] start -1; equation a.. x**3 - 3*x >= 10;":                       false,
	} {
		_, p := lower(t, text+" solve;")
		if out := attempt(t, New(p, ones(p))); out.Bound.Empty() != empty {
			t.Errorf("%s: %s, with the bound %g", text, out.Stop, out.Bound.Value())
		}
	}
}

func TestNoBoundWithoutAGlobalOptimum(t *testing.T) {
	for text, optimum := range map[string]float64{
		"variable x in [-1, 2] start -0.9; solve minimizing -sqr(x);":                           -4,
		"positive variable x, y; equation a.. x <= y + 1; solve minimizing -x;":                 math.Inf(-1),
		"positive variable x, y; equation a.. x + y >= 1; solve minimizing x - 1e-13*y;":        math.Inf(-1),
		"variable x in [0, 1]; variable y in [0, 1e12]; solve minimizing sqr(x) - 1e-11*y + 1;": -9,
	} {
		_, p := lower(t, text)
		if out := attempt(t, New(p, ones(p))); out.Bound.Value() > optimum+1e-12 {
			t.Errorf("%s: the bound is %g, but the optimum %g", text, out.Bound.Value(), optimum)
		}
	}
}
