package external

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"
)

var inf = math.Inf(1)

func slope(s *Session, x, lo, up float64) float64 {
	slopes := s.Slopes(0, []float64{x}, []float64{lo}, []float64{up}, ones)
	if slopes == nil {
		return math.NaN()
	}
	return slopes[0][0]
}

// jitter is a repeatable factor within noise of 1.
func jitter(x, noise float64) float64 {
	return 1 + noise*(2*rand.New(rand.NewPCG(math.Float64bits(x), 1)).Float64()-1)
}

func TestDifferences(t *testing.T) {
	within := func(lo, up float64) func(float64) float64 {
		return func(x float64) float64 {
			if x < lo || x > up {
				return math.NaN()
			}
			return math.Exp(x)
		}
	}
	for _, c := range []struct {
		name             string
		f                func(float64) float64
		noise, x, lo, up float64
		want, tolerance  float64
		calls            int
	}{
		{"forward", math.Exp, 0, 1, -inf, inf, math.E, 1e-5, 2},
		{"backward at a bound", math.Exp, 1e-9, 1, 0, 1, math.E, 1e-4, 2},
		{"central", math.Exp, 1e-6, 1, -inf, inf, math.E, 2e-4, 3},
		{"second order at a lower bound", math.Exp, 1e-6, 1, 1, 2, math.E, 5e-4, 3},
		{"second order at an upper bound", math.Exp, 1e-6, 1, 0, 1, math.E, 5e-4, 3},
		{"narrow bounds", math.Exp, 0, 1, 1 - 1e-6, 1, math.E, 1e-5, 2},
		{"fixed", math.Exp, 0, 1, 1, 1, 0, 0, 1},
		{"fixed but for rounding", math.Exp, 0, 1, 1, 1 + 1e-15, 0, 0, 1},
		{"zero", within(0, 1), 1e-6, 0, -inf, inf, 1, 5e-4, 3},
		{"zero from below", math.Exp, 0, 0, -1, 0, 1, 1e-5, 2},
		{"nearly zero", math.Exp, 0, 1e-14, 0, 1, 1, 1e-5, 2},
		{"passing through zero", math.Exp, 1e-9, 1e-7, 0, 1, 1, 1e-4, 3},
		{"small by nature", math.Log, 1e-9, 1e-7, 0, 1, 1e7, 1e-3, 3},
		{"large and negative", func(x float64) float64 { return x * x }, 0, -1e9, -inf, inf, -2e9, 1e-5, 2},
		{"fails above", within(0, 1), 0, 1, -inf, inf, math.E, 1e-5, 3},
		{"fails a step away", within(0.998, 1.002), 1e-6, 1, -inf, inf, math.E, 2e-3, 5},
		{"fails all round", within(1, 1), 0, 1, -inf, inf, math.NaN(), 0, 7},
		{"fails at the point", within(2, 3), 0, 1, -inf, inf, math.NaN(), 0, 1},
	} {
		s, _ := open(t, 2, scalar(c.noise, func(x float64) float64 { return c.f(x) * jitter(x, c.noise) }))
		got := slope(s, c.x, c.lo, c.up)
		if !cmp.Equal(got, c.want, cmpopts.EquateApprox(c.tolerance, 0), cmpopts.EquateNaNs()) || s.Calls() != c.calls {
			t.Errorf("%s: slope %v in %d calls, want %v in %d", c.name, got, s.Calls(), c.want, c.calls)
		}
	}
}

func TestStepsStayWithinBounds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := round(rapid.Float64Range(-1e6, 1e6).Draw(t, "x"))
		lo, up := x-rapid.Float64Range(0, 1e6).Draw(t, "below"), x+rapid.Float64Range(0, 1e6).Draw(t, "above")
		noise := rapid.SampledFrom([]float64{0, 1e-8, 1e-6, 1e-2}).Draw(t, "noise")
		set := NewSet([]Block{scalar(noise, func(v float64) float64 {
			if v < lo || v > up || v < 0 && x >= 0 && up > 0 {
				return math.NaN()
			}
			return v
		})}, 1)
		defer set.Close()
		s, _ := set.Session(t.Context())
		if got := slope(s, x, lo, up); s.LastFailure() != nil || got != 0 && math.Abs(got-1) > 1e-9 || math.IsNaN(got) {
			t.Errorf("slope %v; %v", got, s.LastFailure())
		}
	})
}

func TestOtherBoundsReuseThePoints(t *testing.T) {
	for noise, want := range map[float64]int{0: 2, 1e-6: 3} {
		s, _ := open(t, 1, scalar(noise, math.Exp))
		if a, b := slope(s, 2, 1, 3), slope(s, 2+4e-16, -inf, inf); a != b || s.Calls() != want {
			t.Errorf("noise %v: slopes %v and %v in %d calls, want %d", noise, a, b, s.Calls(), want)
		}
	}
}

func TestTraceComponentShowsInTheTotal(t *testing.T) {
	b := scalar(1e-6, nil)
	b.Inputs = []Port{{Name: "F", Indexed: true, Labels: []string{"bulk", "trace"}}}
	b.Func = func(_ context.Context, f []float64) ([]float64, error) {
		return []float64{(f[0] + 2*f[1]) * jitter(f[0]+f[1], b.Noise)}, nil
	}
	s, _ := open(t, 2, b)
	got := s.Slopes(0, []float64{5000, 0.02}, []float64{0, 0}, []float64{inf, inf}, ones)
	if diff := cmp.Diff([][]float64{{1, 2}}, got, cmpopts.EquateApprox(5e-3, 0)); diff != "" {
		t.Error(diff)
	}
}

func TestPointsOfAJacobianAreComputedTogether(t *testing.T) {
	b, meeting := scalar(0, nil), make(chan struct{})
	b.Inputs, b.Timeout = []Port{{Name: "a"}, {Name: "b"}}, 10
	b.Func = func(_ context.Context, x []float64) ([]float64, error) {
		if x[0] != 1 {
			meeting <- struct{}{}
		} else if x[1] != 1 {
			<-meeting
		}
		return x[:1], nil
	}
	s, _ := open(t, 2, b)
	if s.Slopes(0, []float64{1, 1}, []float64{0, 0}, []float64{2, 2}, ones) == nil || s.LastFailure() != nil {
		t.Error(s.LastFailure())
	}
}

func TestOwnDerivatives(t *testing.T) {
	// These are not the true ones, to show where they came from.
	s, _ := open(t, 2, unit(t.TempDir(), "differentiable", `{"y":{"x":11},"G":{"B":{"x":12,"F":{"A":13,"B":14}}}}`))
	for range 2 {
		got := s.Slopes(0, at(3), []float64{0, 0, 2}, []float64{9, 9, 2}, ones)
		if diff := cmp.Diff([][]float64{{11, 0, 0}, {0, 0, 0}, {12, 13, 0}}, got); diff != "" || s.Calls() != 2 {
			t.Errorf("after %d calls: %s", s.Calls(), diff)
		}
	}
}

func TestDifferencesStandInForFailedDerivatives(t *testing.T) {
	for text, want := range map[string]string{
		`{"y":{"x":Infinity}}`: "that of y by x is not a finite number",
		`{"y":{"X":6}}`:        `"X" is not an input`,
		`{"Y":{"x":6}}`:        `"Y" is not an output`,
		`[[6]]`:                "in place of an object",
	} {
		s, _ := open(t, 2, unit(t.TempDir(), "differentiable", text))
		got := s.Slopes(0, at(3), []float64{0, 0, 0}, []float64{9, 9, 9}, ones)
		if diff := cmp.Diff([][]float64{{6, 0, 0}, {1, 3, 0}, {2, 0, 3}}, got, cmpopts.EquateApprox(1e-5, 0)); diff != "" {
			t.Errorf("%s: %s", text, diff)
		}
		wantSays(t, s.LastFailure(), want)
	}
}

// ones are the units of up to three inputs.
var ones = []float64{1, 1, 1}
