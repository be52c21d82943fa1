// Package exprtest makes random expressions, boxes and points for tests.
//
// This package is internal to isdc and may change in any release.
package exprtest

import (
	"math"
	"math/rand/v2"

	"isdc/compiler/curve"
	"isdc/compiler/expr"
	"isdc/compiler/interval"
)

// Source is a seeded generator of expressions in one graph.
type Source struct {
	*rand.Rand
	Graph     *expr.Graph
	Variables int
	Kinks     bool // also use abs, min, max and polylines

	made []expr.ID
}

// New returns the generator for a seed.
func New(seed, variables int) *Source {
	return &Source{Rand: rand.New(rand.NewPCG(uint64(seed), 7)), Graph: expr.NewGraph(), Variables: variables}
}

// Pick returns one of the values.
func Pick[T any](s *Source, values ...T) T { return values[s.IntN(len(values))] }

// Expression returns a random expression, which may share parts with earlier ones.
func (s *Source) Expression(depth int) expr.ID {
	switch {
	case depth == 0 || s.IntN(8) == 0:
		return s.Graph.Var(s.IntN(s.Variables))
	case len(s.made) > 0 && s.IntN(6) == 0:
		return Pick(s, s.made...)
	}
	last := expr.Spline
	if s.Kinks {
		last = expr.Polyline
	}
	op := Pick(s, expr.Sum, expr.Sum, expr.Mul, expr.Mul, expr.Div, expr.Pow, expr.Pow, expr.Log, expr.Exp)
	if s.IntN(4) == 0 {
		op = expr.Sum + expr.Op(s.IntN(int(last-expr.Sum)+1))
	}
	id := s.Apply(op, s.Expression(depth-1), s.Expression(depth-1))
	s.made = append(s.made, id)
	return id
}

// Apply returns an operator with random numbers on a and, if it takes two operands, b.
func (s *Source) Apply(op expr.Op, a, b expr.ID) expr.ID {
	args := []expr.Term{{Coef: Pick(s, 1, -1, 2, 0.3), Node: a}, {Coef: Pick(s, 1, 1, -1, 0, 1.7), Node: b}}
	if op.Curved() {
		return s.Graph.Apply(s.curve(op), a)
	}
	if op == expr.Pow {
		return s.Graph.Pow(a, Pick(s, 2, 2, 3, 4, -1, -2, -3, 0.5, 0.6, 1.5, -0.5))
	}
	if op == expr.SignPow {
		return s.Graph.SignPow(a, Pick(s, 2, 2, 4, 0.5, 1.852))
	}
	return s.Graph.Rebuild(op, Pick(s, 0, 0, 1, -0.4, 3), args)
}

func (s *Source) curve(op expr.Op) *curve.Curve {
	x, y := []float64{-2}, []float64{s.Float64()}
	bend := Pick(s, 0, 0.3, -0.3)
	for i := range 1 + s.IntN(5) {
		x, y = append(x, x[i]+0.4+s.Float64()), append(y, y[i]+bend*float64(i)+s.Float64()-0.3)
	}
	fit := curve.Linear
	if op == expr.Spline {
		fit = Pick(s, curve.Monotone, func(x, y []float64) (*curve.Curve, error) { return curve.Spline(x, y, Pick(s, 0, 0.5)) })
	}
	c, err := fit(x, y)
	if err != nil {
		panic(err)
	}
	return c
}

// Box returns random bounds, of which some are open and some end at zero.
func (s *Source) Box() []interval.Interval {
	box := make([]interval.Interval, s.Variables)
	for j := range box {
		lo := Pick(s, 0, 0, 0.1, 1, -1, -3, 4*s.Float64()-2)
		box[j] = interval.Interval{Lo: lo, Up: lo + Pick(s, 1, 3, 0.2, 10*s.Float64(), math.Inf(1))}
		if s.IntN(8) == 0 {
			box[j] = box[j].Neg()
		}
	}
	return box
}

// Point returns a random point of a box, at times on its edge.
func (s *Source) Point(box []interval.Interval) []float64 {
	x := make([]float64, len(box))
	for j, b := range box {
		b = b.Meet(interval.Interval{Lo: -12, Up: 12})
		x[j] = b.Clamp(b.Lo + (1.2*s.Float64()-0.1)*(b.Up-b.Lo))
	}
	return x
}

// Ranges returns the ranges of the graph over a box.
func (s *Source) Ranges(box []interval.Interval) *interval.Ranges {
	return interval.NewRanges(s.Graph, func(v int) interval.Interval { return box[v] })
}
