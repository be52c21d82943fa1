package proof_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"isdc/compiler/expr/exprtest"
	"isdc/compiler/interval"
	"isdc/compiler/program"
	"isdc/runtime/proof"
)

var inf = math.Inf(1)

func between(lo, up float64) interval.Interval { return interval.Interval{Lo: lo, Up: up} }

func row(allowed interval.Interval, coefs ...float64) proof.Row {
	r := proof.Row{Range: allowed}
	for j, coef := range coefs {
		if coef != 0 {
			r.Entries = append(r.Entries, program.Entry{Column: j, Coef: coef})
		}
	}
	return r
}

func both(box interval.Interval) []interval.Interval { return []interval.Interval{box, box} }

// corner is: minimise 1 + 2x + 3y with x + y >= 4 and x - y <= 2. Its optimum is 10 at (3, 1), with the multipliers 2.5 and -0.5.
func corner(box interval.Interval) *proof.LP {
	return &proof.LP{Box: both(box), Cost: []float64{2, 3}, Offset: 1,
		Rows: []proof.Row{row(interval.AtLeast(4), 1, 1), row(interval.AtMost(2), 1, -1)}}
}

// randomLP returns a program in three columns, and its feasible points on a grid. All its arithmetic is exact.
func randomLP(s *exprtest.Source) (lp *proof.LP, feasible [][]float64) {
	whole := func() float64 { return float64(s.IntN(7) - 3) }
	around := func(v float64) interval.Interval {
		return between(v-exprtest.Pick(s, 0, 1, 3, 1e12, inf), v+exprtest.Pick(s, 0, 1, 3, 1e12, inf))
	}
	planted := []float64{whole(), whole(), whole()}
	lp = &proof.LP{Cost: []float64{whole(), whole(), whole()}, Offset: whole()}
	for _, v := range planted {
		lp.Box = append(lp.Box, around(v))
	}
	var matrix [][]float64
	for range 1 + s.IntN(4) {
		coefs := []float64{whole(), whole(), whole()}
		matrix, lp.Rows = append(matrix, coefs), append(lp.Rows, row(around(floats.Dot(coefs, planted)), coefs...))
	}
	grid := []float64{-1e9, -3, -2, -1, 0, 1, 2, 3, 1e9}
	for k := range 9 * 9 * 9 {
		x, ok := []float64{grid[k%9], grid[k/9%9], grid[k/81]}, true
		for j, box := range lp.Box {
			ok = ok && box.Contains(x[j])
		}
		for i, r := range lp.Rows {
			ok = ok && r.Range.Contains(floats.Dot(matrix[i], x))
		}
		if ok {
			feasible = append(feasible, x)
		}
	}
	return lp, feasible
}

func TestAnyMultipliersKeepEveryFeasiblePoint(t *testing.T) {
	bounded, narrowed := 0, 0
	for seed := range 4000 {
		s := exprtest.New(seed, 0)
		lp, feasible := randomLP(s)
		var y []float64
		for range lp.Rows {
			y = append(y, exprtest.Pick(s, s.NormFloat64(), s.NormFloat64(), 1, -1, 0, 1e-9, -1e9, 1e308, math.NaN(), inf))
		}
		if lp.Farkas(y).Empty() {
			t.Fatalf("seed %d: %v passes for a Farkas ray, though %v is feasible", seed, y, feasible[0])
		}
		dual := lp.Dual(y, exprtest.Pick(s, -inf, 0, inf))
		if dual.Bound.Value() > -1e3 {
			bounded++
		}
		for _, x := range feasible {
			value := lp.Offset + floats.Dot(lp.Cost, x)
			if dual.Bound.Value() > value {
				t.Fatalf("seed %d: %v proves %g, but %v gives %g", seed, y, dual.Bound.Value(), x, value)
			}
			for j, box := range lp.Box {
				if kept := dual.Below(value, j, box); !kept.Contains(x[j]) {
					t.Fatalf("seed %d: column %d is kept within %v, which loses %v", seed, j, kept, x)
				} else if !box.Within(kept) {
					narrowed++
				}
			}
		}
	}
	if bounded < 500 || narrowed < 500 {
		t.Errorf("only %d programs got a bound, and %d columns were narrowed", bounded, narrowed)
	}
}

func TestRightOrNearlyRightMultipliersProveTheOptimum(t *testing.T) {
	for _, box := range []interval.Interval{between(0, 10), between(-1e12, 1e12), interval.Whole} {
		for _, y := range [][]float64{{2.5, -0.5}, {2.5 + 3e-8, -0.5 + 1e-8}} {
			given := slices.Clone(y)
			if got := corner(box).Dual(y, 10-1e-6).Bound.Value(); got > 10 || got < 10-1e-6 {
				t.Errorf("%v over %v proves %.12g, want 10", y, box, got)
			}
			if !slices.Equal(y, given) {
				t.Errorf("the caller's multipliers became %v", y)
			}
		}
	}
}

func TestAFaintSlopeIsFollowedToTheEndOfTheBox(t *testing.T) {
	const faint = 1.0 / (1 << 36)
	for _, end := range []float64{1e12, inf} {
		for name, lp := range map[string]*proof.LP{
			"a cost":            {Cost: []float64{1, -faint}, Rows: []proof.Row{row(interval.NonNegative, 1, 0)}},
			"a coefficient":     {Cost: []float64{1, 0}, Rows: []proof.Row{row(interval.NonNegative, 1, faint)}},
			"terms that cancel": {Cost: []float64{1, -1 - faint}, Rows: []proof.Row{row(interval.NonNegative, 1, -1)}},
		} {
			lp.Box = []interval.Interval{interval.Whole, between(0, end)}
			if got := lp.Dual([]float64{1}, 0).Bound.Value(); got > -faint*end {
				t.Errorf("%s: the bound is %g, but the optimum %g", name, got, -faint*end)
			}
		}
	}
}

func TestFarkas(t *testing.T) {
	apart := func(coef float64) *proof.LP {
		return &proof.LP{Box: both(interval.Whole), Rows: []proof.Row{row(interval.AtLeast(1), 1, -1), row(interval.AtMost(0), 1, -coef)}}
	}
	for name, c := range map[string]struct {
		lp    *proof.LP
		ray   []float64
		empty bool
	}{
		"parallel rows":            {apart(1), []float64{1, -1}, true},
		"a ray that needs mending": {apart(1), []float64{1, -1 + 1e-8}, true},
		"wrong signs":              {apart(1), []float64{-1, 1}, false},
		"no ray":                   {apart(1), nil, false},
		"rows that meet far away":  {apart(1 + 1e-10), []float64{1, -1}, false},
		"a row beyond the box":     {corner(between(0, 1.9)), []float64{1, 0}, true},
		"a row that touches it":    {corner(between(0, 2)), []float64{1, 0}, false},
		"crossed bounds":           {corner(between(1, 0)), nil, true},
	} {
		if got := c.lp.Farkas(c.ray); got.Empty() != c.empty || !c.empty && got != (proof.Bound{}) {
			t.Errorf("%s: the bound is %g", name, got.Value())
		}
	}
}

func TestReducedCostsNarrowColumns(t *testing.T) {
	// 2x - 4y is least at (1, 5), where it is -18. A cutoff of -12 lets x rise by 3, or y fall by 1.5.
	lp := &proof.LP{Box: both(between(1, 5)), Cost: []float64{2, -4}}
	dual := lp.Dual(nil, -inf)
	x, y := dual.Below(-12, 0, lp.Box[0]), dual.Below(-12, 1, lp.Box[1])
	if !between(4, 4+1e-9).Contains(x.Up) || !between(3.5-1e-9, 3.5).Contains(y.Lo) || x.Lo != -inf || y.Up != inf {
		t.Errorf("x is kept within %v and y within %v", x, y)
	}
	if dual.Below(inf, 0, lp.Box[0]) != interval.Whole || (proof.Dual{}).Below(-12, 0, lp.Box[0]) != interval.Whole {
		t.Error("a column is narrowed without a cutoff, or without multipliers")
	}
}

func TestUnbounded(t *testing.T) {
	lp := &proof.LP{Box: both(interval.NonNegative), Cost: []float64{-2, 1}, Rows: []proof.Row{row(interval.AtMost(5), 1, -1)}}
	for direction, want := range map[[2]float64]bool{
		{1, 1}: true, {1e-9, 1.5e-9}: true,
		{1, 1 - 1e-9}: false, {1, 2}: false, {0, 1}: false, {0, 0}: false, {-1, -3}: false, {1, math.NaN()}: false, {inf, inf}: false,
	} {
		if got := lp.Unbounded(direction[:]); got != want {
			t.Errorf("%v is a ray: %t, want %t", direction, got, want)
		}
	}
	if lp.Box[1].Up = 1e30; lp.Unbounded([]float64{1, 1}) {
		t.Error("a distant bound does not stop the ray")
	}
}

func TestOnlyProgramsInRangeAreTrusted(t *testing.T) {
	for name, c := range map[string]struct {
		costs   []float64
		row     proof.Row
		trusted bool
	}{
		"ordinary":          {[]float64{1, 100}, row(interval.AtMost(1), 1, -1e6), true},
		"no costs":          {[]float64{0, 0}, row(interval.AtMost(1), 1, 1), true},
		"a wide idle row":   {[]float64{1, 1}, row(interval.Whole, 1e-6, 1e6), true},
		"a wide row":        {[]float64{1, 1}, row(interval.AtMost(1), 1e-6, 1e6), false},
		"huge coefficients": {[]float64{1, 1}, row(interval.AtMost(1), 1e9, 1e9), false},
		"wide costs":        {[]float64{1e-3, 1e4}, row(interval.AtMost(1), 1, 1), false},
		"huge costs":        {[]float64{1e9, 1e9}, row(interval.AtMost(1), 1, 1), false},
		"tiny costs":        {[]float64{1e-7, 1e-7}, row(interval.AtMost(1), 1, 1), false},
	} {
		lp := &proof.LP{Box: both(between(0, 1)), Cost: c.costs, Rows: []proof.Row{c.row}}
		if got := lp.Trusted(7).Value(); c.trusted && got != 7 || !c.trusted && got != -inf {
			t.Errorf("%s: the bound is %g", name, got)
		}
	}
}
