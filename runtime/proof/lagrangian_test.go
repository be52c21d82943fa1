package proof_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"isdc/compiler/ad"
	"isdc/compiler/expr/exprtest"
	"isdc/compiler/ground"
	"isdc/compiler/reform"
	"isdc/runtime/proof"
)

func stated(t *testing.T, text string) (*proof.NLP, *ad.Evaluator) {
	t.Helper()
	m, errors := ground.Compile("m.isd", []byte(text), ground.Options{})
	if m == nil {
		t.Fatal(text, "\n", errors)
	}
	p := reform.Lower(m, m.Solves[0])
	n := &proof.NLP{Graph: p.Graph, Objective: p.Objective, Box: p.Box()}
	for _, r := range p.Rows {
		n.Bodies, n.Ranges = append(n.Bodies, r.Body), append(n.Ranges, r.Range)
	}
	e := ad.NewBuilder(n.Graph).Build(n.Objective, n.Bodies...)
	if err := e.PlanHessian(t.Context()); err != nil {
		t.Fatal(err)
	}
	return n, e
}

const valley = "equation e.. 1e4*sqr(x - y) + 1 <= 1e-3*(x + y); solve minimizing x + y;"

// Each program has a stationary point x, with its multipliers. Where the Lagrangian is convex, that is the optimum.
var programs = map[string]struct {
	text           string
	x, multipliers []float64
	optimum        float64
	provable       bool
}{
	"disc":          {"variable x, y; equation e.. sqr(x) + sqr(y) <= 2; solve minimizing x + y;", []float64{-1, -1}, []float64{0.5}, -2, true},
	"circle":        {"variable x, y; equation e.. sqr(x) + sqr(y) == 2; solve minimizing x + y;", []float64{-1, -1}, []float64{0.5}, -2, true},
	"circle's top":  {"variable x, y; equation e.. sqr(x) + sqr(y) == 2; solve minimizing x + y;", []float64{1, 1}, []float64{-0.5}, -2, false},
	"open bowl":     {"variable x, y; equation e.. x + y >= 2; solve minimizing sqr(x) + sqr(y);", []float64{1, 1}, []float64{-2}, 2, true},
	"idle product":  {"variable x, y; equation e.. x*y <= 9; solve minimizing sqr(x - 1) + sqr(y - 2);", []float64{1, 2}, []float64{0}, 0, true},
	"logarithm":     {"positive variable x; solve minimizing x - log(x);", []float64{1}, nil, 1, true},
	"narrow valley": {"variable x, y; " + valley, []float64{500, 500}, []float64{1000}, 1000, true},
	"concave":       {"variable x in [-1, 2]; solve minimizing -sqr(x);", []float64{-1}, nil, -4, false},
	"saddle":        {"variable x in [-1, 1]; variable y in [-1, 1]; solve minimizing x*y;", []float64{0, 0}, nil, -1, false},
	"past a pole":   {"variable x in [-1, 1]; solve minimizing 1/x;", []float64{1}, nil, math.Inf(-1), false},
	"faint slope":   {"variable x; variable y in [0, 1e12]; solve minimizing sqr(x) - 1e-11*y;", []float64{0, 0}, nil, -10, false},
	"endless slope": {"variable x, y; solve minimizing 1e4*sqr(x - y) - 1e-9*(x + y);", []float64{3, 3}, nil, math.Inf(-1), false},
	"runaway":       {"variable x in [1, inf]; solve minimizing -log(x);", []float64{1e15}, nil, math.Inf(-1), false},
}

func TestAStationaryPointProvesOnlyAConvexOptimum(t *testing.T) {
	for name, c := range programs {
		p, e := stated(t, c.text)
		for _, offset := range []float64{0, 1e-7} {
			x := slices.Clone(c.x)
			x[0] = p.Box[0].Clamp(x[0] + offset)
			if got := p.Optimum(e, x, c.multipliers).Value(); got > c.optimum || c.provable && got < c.optimum-1e-6*max(1, c.optimum) {
				t.Errorf("%s: %v proves %.12g, and the optimum is %g", name, x, got, c.optimum)
			}
		}
	}
}

func TestWrongPointsAndMultipliersProveNothingFalse(t *testing.T) {
	for name, c := range programs {
		p, e := stated(t, c.text)
		for seed := range 400 {
			s := exprtest.New(seed, 0)
			spoiled := func(right []float64) (wrong []float64) {
				for _, v := range right {
					wrong = append(wrong, exprtest.Pick(s, v, v, -v, 0, v+1e-5*s.NormFloat64(), v+s.NormFloat64(), 1e6*s.NormFloat64(), 1e13, math.NaN()))
				}
				return wrong
			}
			x, multipliers := spoiled(c.x), spoiled(c.multipliers)
			if got := p.Optimum(e, x, multipliers).Value(); got > c.optimum {
				t.Fatalf("%s: %v with %v proves %.12g, but the optimum is %g", name, x, multipliers, got, c.optimum)
			}
			if p.Infeasibility(e, x, multipliers).Empty() {
				t.Fatalf("%s: %v with %v proves it infeasible", name, x, multipliers)
			}
		}
	}
}

func TestInfeasibility(t *testing.T) {
	const disc = "variable x, y; equation e.. sqr(x) + sqr(y) <= 2; equation f.. x + y >= %g; solve;"
	for name, c := range map[string]struct {
		text           string
		x, multipliers []float64
		empty          bool
	}{
		"a line misses a disc":     {fmt.Sprintf(disc, 3.0), []float64{1, 1}, []float64{0.5, -1}, true},
		"from an inexact point":    {fmt.Sprintf(disc, 3.0), []float64{1.001, 0.998}, []float64{0.5, -1}, true},
		"with wrong signs":         {fmt.Sprintf(disc, 3.0), []float64{1, 1}, []float64{-0.5, 1}, false},
		"within the tolerance":     {fmt.Sprintf(disc, 2+1e-8), []float64{1, 1}, []float64{0.5, -1}, false},
		"a local least violation":  {"variable x in [-1, 3]; equation e.. sqr(x) >= 4; solve;", []float64{-1}, []float64{-1}, false},
		"a valley that is open":    {"variable x, y; " + valley, []float64{0, 0}, []float64{1}, false},
		"a valley that is cut off": {"variable x in [0, 100]; variable y in [0, 100]; " + valley, []float64{100, 100}, []float64{1}, true},
	} {
		p, e := stated(t, c.text)
		if got := p.Infeasibility(e, c.x, c.multipliers); got.Empty() != c.empty || !c.empty && got != (proof.Bound{}) {
			t.Errorf("%s: the bound is %g", name, got.Value())
		}
	}
}
