package interval_test

import (
	"math"
	"slices"
	"testing"

	"isdc/compiler/expr"
	"isdc/compiler/expr/exprtest"
	"isdc/compiler/interval"
)

func TestSlopeEnclosesEachOperatorsDerivativeClosely(t *testing.T) {
	for op := expr.Pow; op <= expr.Erf; op++ {
		checked := 0
		for seed := range 600 {
			s := exprtest.New(seed, 1)
			box, exponent := s.Box(), exprtest.Pick(s, 2, 3, 4, -1, -2, 0.5, 0.6, 1.5, -0.5)
			x := s.Point(box)[0]
			f := expr.Function(op, exponent, x)
			want, _ := expr.Slopes(op, exponent, x, f)
			if !expr.Finite(f) || !(math.Abs(want) < 1e6) {
				continue
			}
			checked++
			wide, narrow := interval.Slope(op, exponent, box[0]), interval.Slope(op, exponent, interval.Point(x))
			if !roughlyHolds(wide, want) || !roughlyHolds(narrow, want) || narrow.Up-narrow.Lo > 1e-9*max(1, math.Abs(want)) {
				t.Fatalf("%s, seed %d: the slope at %g is %g, but %v there and %v over %v", op, seed, x, want, narrow, wide, box[0])
			}
		}
		if checked < 100 {
			t.Errorf("%s: only %d slopes were checked", op, checked)
		}
	}
}

// By the mean value theorem, a difference quotient is the slope at some point of the box.
func TestGradientEnclosesDifferenceQuotients(t *testing.T) {
	for op := expr.Sum; op <= expr.Spline; op++ {
		checked := 0
		for seed := range 400 {
			s := exprtest.New(seed, 2)
			g := s.Graph
			sum := []expr.Term{{Coef: -1.5, Node: s.Apply(op, s.Expression(1), s.Expression(1))}, {Coef: 0.5, Node: s.Expression(1)}}
			value := func(x []float64) float64 { return -1.5*g.At(x).Value(sum[0].Node) + 0.5*g.At(x).Value(sum[1].Node) }
			x, step := s.Point(s.Box()), exprtest.Pick(s, 1e-4, 0.1)
			box := []interval.Interval{between(x[0], x[0]+step), between(x[1], x[1]+step)}
			var slopes [2]interval.Interval
			var gross [2]float64
			if !s.Ranges(box).Gradient(sum, func(v int, slope interval.Interval, size float64) { slopes[v], gross[v] = slope, size }) {
				continue
			}
			for j, slope := range slopes {
				moved := slices.Clone(x)
				moved[j] += step
				quotient := (value(moved) - value(x)) / step
				if math.IsNaN(quotient) {
					continue
				}
				if checked++; math.Abs(quotient-slope.Clamp(quotient)) > 1e-8*max(1, math.Abs(value(x))) || slope.Abs().Up > gross[j]*(1+1e-9) {
					t.Fatalf("%s, seed %d: the quotient is %g, the slope %v and its terms' size %g", op, seed, quotient, slope, gross[j])
				}
			}
		}
		if checked < 100 {
			t.Errorf("%s: only %d slopes were checked", op, checked)
		}
	}
}

func TestGradientRefusesPolesAndKinks(t *testing.T) {
	g := expr.NewGraph()
	x := g.Var(0)
	for _, id := range []expr.ID{g.Pow(x, 0.5), g.Pow(x, -1), g.Call(expr.Log, x), g.Call(expr.Abs, x), g.Div(g.Var(1), x), g.Power(x, g.Var(1))} {
		at := interval.NewRanges(g, func(v int) interval.Interval { return interval.Point(float64(v)) })
		if at.Gradient([]expr.Term{{Coef: 1, Node: id}}, func(int, interval.Interval, float64) {}) {
			t.Errorf("%s has a slope at 0", g.Op(id))
		}
	}
}
