package lp_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"isdc/compiler/interval"
	"isdc/compiler/program"
	"isdc/runtime/lp"
	"isdc/runtime/proof"
	"isdc/solvers/highs"
)

var inf = math.Inf(1)

func between(lo, up float64) interval.Interval { return interval.Interval{Lo: lo, Up: up} }

func entries(coefs ...float64) (list []program.Entry) {
	for j, coef := range coefs {
		list = append(list, program.Entry{Column: j, Coef: coef})
	}
	return list
}

func newProblem(t *testing.T, integer bool, box ...interval.Interval) *lp.Problem {
	t.Helper()
	p, err := lp.New()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.Close)
	for _, bounds := range box {
		p.AddColumn(bounds, integer)
	}
	return p
}

func solve(t *testing.T, p *lp.Problem, opts highs.Options) lp.Solution {
	t.Helper()
	s, err := p.Solve(t.Context(), opts)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// corner is: minimise 1 + 2x + 3y with x + y >= 4 and x - y <= 2. Its optimum is 10 at (3, 1).
func corner(t *testing.T, integer bool, box interval.Interval) *lp.Problem {
	p := newProblem(t, integer, box, box)
	p.AddRow(entries(1, 1), interval.AtLeast(4))
	p.AddRow(entries(1, -1), interval.AtMost(2))
	p.SetObjective(entries(2, 3), 1)
	return p
}

func confirms(s lp.Solution, optimum float64) bool {
	return s.Status == highs.Optimal && s.Confirmed && between(optimum-1e-7*math.Abs(optimum), optimum).Contains(s.Bound.Value())
}

func TestAnswersAreConfirmedAsTheProgramChanges(t *testing.T) {
	for _, box := range []interval.Interval{between(0, 10), between(-1e18, 1e18), interval.Whole} {
		p := corner(t, false, box)
		if s := solve(t, p, highs.Options{}); !confirms(s, 10) || !floats.EqualApprox(s.X, []float64{3, 1}, 1e-9) {
			t.Errorf("over %v: %+v, want 10 at (3, 1)", box, s)
		}
		p.SetBounds(0, between(0, 1))
		if s := solve(t, p, highs.Options{}); !confirms(s, 12) {
			t.Errorf("over %v with x <= 1: %+v, want 12", box, s)
		}
		p.SetRange(1, interval.AtLeast(0))
		if s := solve(t, p, highs.Options{}); s.Status != highs.Infeasible || !s.Confirmed || !s.Bound.Empty() {
			t.Errorf("over %v with y <= x <= 1: %+v, want infeasible", box, s)
		}
	}
}

func TestACutoffIsConfirmed(t *testing.T) {
	for _, cutoff := range []float64{5, 20} {
		s, err := corner(t, false, between(0, 10)).Resolve(t.Context(), nil, cutoff)
		if err != nil || !s.Confirmed || !between(min(cutoff, 10-1e-6), 10).Contains(s.Bound.Value()) {
			t.Errorf("with the cutoff %g: %+v, %v", cutoff, s, err)
		}
	}
}

func TestCostsBelowTheSolversToleranceGiveNoFalseBound(t *testing.T) {
	for _, cost := range []float64{1e-8, 1e-11, 1e-14} {
		for _, end := range []float64{1e12, 1e18, inf} {
			for _, integer := range []bool{false, true} {
				p := newProblem(t, integer, between(0, 1), between(0, end))
				p.AddRow(entries(1, 1), interval.AtLeast(1))
				p.SetObjective(entries(1, -cost), 0)
				if s := solve(t, p, highs.Options{}); s.Bound.Value() > -cost*end {
					t.Errorf("the bound is %g, but the optimum is -%g·%g (integer: %t)", s.Bound.Value(), cost, end, integer)
				}
			}
		}
	}
}

func TestACoefficientThatTheSolverDropsGivesNoFalseInfeasibility(t *testing.T) {
	p := newProblem(t, false, between(0, 1), between(0, 1e14))
	p.AddRow(entries(1, 1e-13), interval.AtLeast(2))
	if s := solve(t, p, highs.Options{}); s.Bound.Value() > 0 {
		t.Errorf("the bound is %g, though (1, 1e14) is feasible", s.Bound.Value())
	}
}

func TestIntegersCountUnlessRelaxed(t *testing.T) {
	p := corner(t, true, between(0, 10))
	p.SetRange(0, interval.AtLeast(4.5))
	if s := solve(t, p, highs.Options{}); math.Abs(s.Bound.Value()-13) > 1e-6 {
		t.Errorf("%+v, want 13 at (3, 2)", s)
	}
	if s := solve(t, p, highs.Options{Relax: true}); !confirms(s, 11.25) {
		t.Errorf("relaxed: %+v, want 11.25 at (3.25, 1.25)", s)
	}
}

func TestExtremesOfScaledColumns(t *testing.T) {
	// In their units, the columns meet x + y = 4 and -1 <= x - y <= 2.
	units := []float64{1.0 / (1 << 30), 1 << 30}
	p := newProblem(t, false)
	for _, unit := range units {
		p.AddScaledColumn(between(0, 10*unit), unit)
	}
	p.AddRow(entries(1/units[0], 1/units[1]), interval.Point(4))
	p.AddRow(entries(1/units[0], -1/units[1]), between(-1, 2))
	for j, ends := range [][2]float64{{1.5, 3}, {1, 2.5}} {
		for k, sign := range []float64{1, -1} {
			want := ends[k] * units[j]
			s, err := p.Extreme(t.Context(), nil, j, sign)
			if err != nil || !confirms(s, sign*want) || math.Abs(s.X[j]/want-1) > 1e-9 || math.Abs(s.Objective/want-sign) > 1e-9 {
				t.Errorf("column %d times %g: %+v, %v; want it at %g", j, sign, s, err, want)
			}
		}
	}
}

func TestFolded(t *testing.T) {
	row := proof.Row{Entries: entries(1, -2, 3), Range: between(0, 10)}
	box := []interval.Interval{interval.Whole, between(1, 4), interval.NonNegative}
	for column, want := range []interval.Interval{interval.Whole, between(2, 18), interval.AtMost(10)} {
		got := lp.Folded(row, box, func(e program.Entry) bool { return e.Column == column })
		if got.Range != want || !slices.Equal(got.Entries, slices.Delete(entries(1, -2, 3), column, column+1)) {
			t.Errorf("without column %d: %v, want the range %v", column, got, want)
		}
	}
}
