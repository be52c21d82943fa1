// Package relax encloses nonlinear functions in linear rows, for the master problem and the spatial search alike.
// Each row leaves room for the rounding in its own making, so it cuts off no point of the function.
//
// [Factor] gives each nonlinear operation of a program a variable of its own, so that the envelopes apply to it.
//
// This package is internal to isdc and may change in any release.
package relax

import (
	"math"

	"isdc/compiler/ad"
	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/program"
)

// Plane is Constant + Entries·x.
type Plane struct {
	Entries  []program.Entry
	Constant float64
	Size     float64 // of the numbers that went into it, times the roundings that they may have had
}

// Variable returns the plane that is one column.
func Variable(column int) Plane { return Plane{Entries: []program.Entry{{Column: column, Coef: 1}}} }

// At evaluates the plane.
func (p Plane) At(x []float64) float64 {
	value := p.Constant
	for _, e := range p.Entries {
		value += e.Coef * x[e.Column]
	}
	return value
}

// Times returns a multiple of the plane.
func (p Plane) Times(factor float64) Plane { return Plane{}.Plus(factor, p) }

// Plus returns the sum with a multiple of another plane. A column may then stand twice.
func (p Plane) Plus(factor float64, other Plane) Plane {
	sum := Plane{append(make([]program.Entry, 0, len(p.Entries)+len(other.Entries)+1), p.Entries...),
		p.Constant + factor*other.Constant, p.Size + math.Abs(factor)*(other.Size+math.Abs(other.Constant))}
	for _, e := range other.Entries {
		sum.Entries = append(sum.Entries, program.Entry{Column: e.Column, Coef: factor * e.Coef})
	}
	return sum
}

// Estimator is a plane that lies below a function if Side is 1, and above it if Side is -1.
type Estimator struct {
	Plane
	Side float64
}

// rounding is the error, relative to its Size, that a plane may have.
const rounding = 1e-13

// Row returns the row "entries >= least" that holds when a column is the function's value.
// least is -Inf if the plane's numbers are not finite.
func (e Estimator) Row(value int) (entries []program.Entry, least float64) {
	entries = Variable(value).Times(e.Side).Plus(-e.Side, e.Plane).Entries
	if least = e.Side*e.Constant - rounding*(e.Size+math.Abs(e.Constant)); !expr.Finite(least) {
		least = math.Inf(-1)
	}
	return entries, least
}

// Tangent returns the tangent plane of an evaluator's objective at x, if it has one there.
func Tangent(f *ad.Evaluator, x []float64) (Plane, bool) {
	const roundings = 1000 // in a compound expression
	gradient := make([]float64, len(f.GradCol))
	value, ok := f.Tangent(x, gradient)
	t := Plane{Constant: value, Size: math.Abs(value)}
	for k, v := range f.GradCol {
		if gradient[k] != 0 {
			t.Entries = append(t.Entries, program.Entry{Column: int(v), Coef: gradient[k]})
			t.Constant, t.Size = t.Constant-gradient[k]*x[v], t.Size+math.Abs(gradient[k]*x[v])
		}
	}
	t.Size *= roundings
	return t, ok && expr.Finite(value)
}

// Operand is an affine operand of an operation, with its bounds.
type Operand struct {
	Plane
	Range interval.Interval
}

// Chord returns the line through a function's values at the ends of its operand's range, unless that is too narrow for one.
func Chord(u Operand, left, right float64) (Plane, bool) {
	const roundings = 1000
	slope := (right - left) / (u.Range.Up - u.Range.Lo)
	line := Plane{Constant: left - slope*u.Range.Lo, Size: roundings * (math.Abs(left) + math.Abs(right) + math.Abs(slope)*u.Range.Abs().Up)}
	return line.Plus(slope, u.Plane), expr.Finite(line.Size) && u.Range.Up-u.Range.Lo > 1e-9*u.Range.Abs().Up
}

// Product returns McCormick's (1976) planes for a·b. They are exact wherever either is at an end of its range,
// so for any product with a binary variable.
func Product(a, b Operand) (planes []Estimator) {
	for i, endA := range [2]float64{a.Range.Lo, a.Range.Up} {
		for j, endB := range [2]float64{b.Range.Lo, b.Range.Up} {
			if !expr.Finite(endA * endB) {
				continue
			}
			e := Estimator{Plane{Constant: -endA * endB}.Plus(endB, a.Plane).Plus(endA, b.Plane), -1}
			if e.Size += math.Abs(endA * endB); i == j {
				e.Side = 1
			}
			planes = append(planes, e)
		}
	}
	return planes
}
