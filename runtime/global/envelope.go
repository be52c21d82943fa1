package global

import (
	"math"

	"isdc/compiler/convexity"
	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/program"
	"isdc/compiler/reform"
)

// atom is one nonlinear operation on variables.
type atom struct {
	reform.Atom
	op       expr.Op
	operands []int
}

// plane returns the row that puts a variable above constant + entries if side is 1, and below it if side is -1.
// size is the magnitude of the numbers that went into it, for whose rounding it leaves room.
func plane(result int, side, constant, size float64, entries ...program.Entry) row {
	r := row{atom: noAtom, entries: append(make([]program.Entry, 0, len(entries)+1), program.Entry{Column: result, Coef: side})}
	for _, e := range entries {
		r.entries = append(r.entries, program.Entry{Column: e.Column, Coef: -side * e.Coef})
	}
	r.allowed = interval.Interval{Lo: side*constant - 1e-13*(size+math.Abs(constant)), Up: math.Inf(1)}
	if !expr.Finite(r.allowed.Lo) {
		r.allowed = interval.Whole
	}
	return r
}

// value is what an atom's result should be at x; NaN if it is undefined there.
func (t *tree) value(a *atom, x []float64) float64 {
	u := x[a.operands[0]]
	switch a.op {
	case expr.Mul:
		return u * x[a.operands[1]]
	case expr.Div:
		return u / x[a.operands[1]]
	case expr.PowVar:
		return math.Pow(u, x[a.operands[1]])
	}
	f, _ := t.function(a, u)
	return f
}

// function returns the value and slope of an atom with one operand.
func (t *tree) function(a *atom, u float64) (f, slope float64) {
	g := t.factored.Graph
	if a.op == expr.Spline {
		f, slope, _ = g.Curve(a.Node).At(u)
		return f, slope
	}
	f = expr.Function(a.op, g.Number(a.Node), u)
	slope, _ = expr.Slopes(a.op, g.Number(a.Node), u, f)
	return f, slope
}

// envelope returns linear rows that hold wherever an atom does within the box. A power with a variable exponent
// has none, and relies on its bounds alone.
func (t *tree) envelope(a *atom, box []interval.Interval) []row {
	switch a.op {
	case expr.Mul:
		return mcCormick(a.Result, a.operands[0], a.operands[1], box)
	case expr.Div:
		return mcCormick(a.operands[0], a.Result, a.operands[1], box)
	case expr.PowVar:
		return nil
	}
	u := t.reach(a, box)
	side := t.tangentSide(a, u)
	if side == 0 {
		return t.band(a, u)
	}
	var rows []row
	for _, at := range [3]float64{u.Lo, u.Up, u.Lo/2 + u.Up/2} {
		if expr.Finite(at) {
			rows = append(rows, t.tangent(a, side, at, u))
		}
	}
	if rows == nil {
		rows = append(rows, t.tangent(a, side, -1, u), t.tangent(a, side, 1, u))
	}
	if slope, constant, size, ok := t.chord(a, u); ok {
		rows = append(rows, plane(a.Result, -side, constant, size, program.Entry{Column: a.operands[0], Coef: slope}))
	}
	return rows
}

// reach is the values of an atom's one operand at which it is defined.
func (t *tree) reach(a *atom, box []interval.Interval) interval.Interval {
	return box[a.operands[0]].Meet(interval.Domain(a.op, t.factored.Graph.Number(a.Node)))
}

// tangentSide is 1 if tangents lie below an atom of one operand, -1 if above, and 0 if it bends both ways.
func (t *tree) tangentSide(a *atom, u interval.Interval) float64 {
	if u.Empty() {
		return 0
	}
	curvature, _ := convexity.Shape(t.factored.Graph, a.Node, u)
	return sideOf(curvature)
}

func sideOf(c convexity.Curvature) float64 {
	switch {
	case c.Is(convexity.Convex):
		return 1
	case c.Is(convexity.Concave):
		return -1
	}
	return 0
}

// tangent touches an atom at a point, or a little further in if it is too steep there.
func (t *tree) tangent(a *atom, side, at float64, u interval.Interval) row {
	inner := u.Meet(interval.Interval{Lo: at - 1 - math.Abs(at), Up: at + 1 + math.Abs(at)})
	for _, share := range [...]float64{0, 1e-4, 1e-2, 0.2, 1} {
		x := u.Clamp(at + share*(inner.Lo/2+inner.Up/2-at))
		if f, slope := t.function(a, x); expr.Finite(f) && math.Abs(slope) < 1e7 {
			return plane(a.Result, side, f-slope*x, 10*(math.Abs(f)+math.Abs(slope*x)), program.Entry{Column: a.operands[0], Coef: slope})
		}
	}
	return row{allowed: interval.Whole}
}

func (t *tree) chord(a *atom, u interval.Interval) (slope, constant, size float64, ok bool) {
	left, _ := t.function(a, u.Lo)
	right, _ := t.function(a, u.Up)
	return chordThrough(u, left, right)
}

func chordThrough(u interval.Interval, left, right float64) (slope, constant, size float64, ok bool) {
	slope = (right - left) / (u.Up - u.Lo)
	size = 10 * (math.Abs(left) + math.Abs(right) + math.Abs(slope)*u.Abs().Up)
	return slope, left - slope*u.Lo, size, expr.Finite(size) && u.Up-u.Lo > 1e-9*u.Abs().Up
}

// band encloses a function that bends both ways between two parallels to its chord, slice by slice.
func (t *tree) band(a *atom, u interval.Interval) []row {
	const slices = 16
	if u.Empty() {
		return nil
	}
	slope, _, _, ok := t.chord(a, u)
	if !ok {
		return nil
	}
	g, offsets := t.factored.Graph, interval.None
	for i, lo := 1, u.Lo; i <= slices; i++ {
		slice := interval.Interval{Lo: lo, Up: min(u.Up, u.Lo+(u.Up-u.Lo)*float64(i)/slices)}
		if i == slices {
			slice.Up = u.Up
		}
		var values interval.Interval
		if a.op == expr.Spline {
			values = interval.Curve(g.Curve(a.Node), 0, slice)
		} else {
			values = interval.Function(a.op, g.Number(a.Node), slice)
		}
		if lo = slice.Up; !values.Empty() {
			offsets = offsets.Join(values.Add(slice.Scale(-slope)))
		}
	}
	if offsets.Empty() {
		return nil
	}
	return []row{{entries: []program.Entry{{Column: a.Result, Coef: 1}, {Column: a.operands[0], Coef: -slope}}, allowed: offsets}}
}

// mcCormick returns the planes that bound product = u·v (McCormick, 1976).
func mcCormick(product, u, v int, box []interval.Interval) (rows []row) {
	if product == v { // from x/x
		return []row{{entries: []program.Entry{{Column: u, Coef: 1}}, allowed: interval.Point(1)}}
	}
	for i, a := range [2]float64{box[u].Lo, box[u].Up} {
		for j, b := range [2]float64{box[v].Lo, box[v].Up} {
			if expr.Finite(a * b) {
				side := -1.0
				if i == j {
					side = 1
				}
				rows = append(rows, plane(product, side, -a*b, 0, program.Entry{Column: u, Coef: b}, program.Entry{Column: v, Coef: a}))
			}
		}
	}
	return rows
}
