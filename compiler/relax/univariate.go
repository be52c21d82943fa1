package relax

import (
	"math"

	"isdc/compiler/convexity"
	"isdc/compiler/expr"
	"isdc/compiler/interval"
)

// Univariate is an operation of one affine operand, over that operand's range.
type Univariate struct {
	graph *expr.Graph
	node  expr.ID
	u     Operand
	// Side is 1 if tangents lie below it, -1 if above, and 0 if it bends both ways or is nowhere defined.
	Side float64
}

// NewUnivariate cuts the operand's range to where the operation is defined.
func NewUnivariate(g *expr.Graph, node expr.ID, u Operand) Univariate {
	u.Range = u.Range.Meet(interval.Domain(g.Op(node), g.Number(node)))
	f := Univariate{graph: g, node: node, u: u}
	if !u.Range.Empty() {
		curvature, _ := convexity.Shape(g, node, u.Range)
		f.Side = SideOf(curvature)
	}
	return f
}

// SideOf is the side on which a function's tangents lie, or 0.
func SideOf(c convexity.Curvature) float64 {
	switch {
	case c.Is(convexity.Convex):
		return 1
	case c.Is(convexity.Concave):
		return -1
	}
	return 0
}

// ValueAt returns the value and slope of an operation of one operand.
func ValueAt(g *expr.Graph, node expr.ID, u float64) (value, slope float64) {
	if g.Op(node) == expr.Spline {
		value, slope, _ = g.Curve(node).At(u)
		return value, slope
	}
	value = expr.Function(g.Op(node), g.Number(node), u)
	slope, _ = expr.Slopes(g.Op(node), g.Number(node), u, value)
	return value, slope
}

// Envelope returns tangents and a chord where the operation bends one way, and a band where it bends both.
func (f Univariate) Envelope() (planes []Estimator) {
	u := f.u.Range
	if f.Side == 0 {
		return f.band()
	}
	points := []float64{u.Lo, u.Up, u.Lo/2 + u.Up/2}
	if u == interval.Whole {
		points = []float64{-1, 1}
	}
	for _, at := range points {
		if tangent, ok := f.Tangent(at); ok {
			planes = append(planes, tangent)
		}
	}
	if chord, ok := f.chord(); ok {
		planes = append(planes, Estimator{chord, -f.Side})
	}
	return planes
}

// Tangent touches the operation at the nearest point of the range, or a little further in if it is too steep there.
func (f Univariate) Tangent(at float64) (Estimator, bool) {
	const steepest, roundings = 1e7, 10
	if at = f.u.Range.Clamp(at); f.Side == 0 || !expr.Finite(at) {
		return Estimator{}, false
	}
	inner := f.u.Range.Meet(interval.Interval{Lo: at - 1 - math.Abs(at), Up: at + 1 + math.Abs(at)})
	for _, step := range [...]float64{0, 1e-4, 1e-2, 0.2, 1} {
		x := f.u.Range.Clamp(at + step*(inner.Lo/2+inner.Up/2-at))
		if value, slope := ValueAt(f.graph, f.node, x); expr.Finite(value) && math.Abs(slope) < steepest {
			line := Plane{Constant: value - slope*x, Size: roundings * (math.Abs(value) + math.Abs(slope*x))}
			return Estimator{line.Plus(slope, f.u.Plane), f.Side}, true
		}
	}
	return Estimator{}, false
}

// Secant is for an operand that takes whole values only. It joins the two next to a point, and is tighter than any tangent between them.
func (f Univariate) Secant(at float64) (Estimator, bool) {
	left := min(math.Floor(f.u.Range.Clamp(at)), f.u.Range.Up-1)
	between := f
	if between.u.Range = (interval.Interval{Lo: left, Up: left + 1}); f.Side == 0 || left != math.Floor(left) || !between.u.Range.Within(f.u.Range) {
		return Estimator{}, false
	}
	chord, ok := between.chord()
	return Estimator{chord, f.Side}, ok
}

func (f Univariate) chord() (Plane, bool) {
	left, _ := ValueAt(f.graph, f.node, f.u.Range.Lo)
	right, _ := ValueAt(f.graph, f.node, f.u.Range.Up)
	return Chord(f.u, left, right)
}

// band encloses the operation between two parallels to its chord, slice by slice.
func (f Univariate) band() []Estimator {
	const slices = 16
	g, u := f.graph, f.u.Range
	left, _ := ValueAt(g, f.node, u.Lo)
	right, _ := ValueAt(g, f.node, u.Up)
	slope := (right - left) / (u.Up - u.Lo)
	if _, ok := f.chord(); u.Empty() || !ok {
		return nil
	}
	offsets := interval.None
	for i, lo := 1, u.Lo; i <= slices; i++ {
		slice := interval.Interval{Lo: lo, Up: min(u.Up, u.Lo+(u.Up-u.Lo)*float64(i)/slices)}
		if i == slices {
			slice.Up = u.Up
		}
		var values interval.Interval
		if g.Op(f.node) == expr.Spline {
			values = interval.Curve(g.Curve(f.node), 0, slice)
		} else {
			values = interval.Function(g.Op(f.node), g.Number(f.node), slice)
		}
		if lo = slice.Up; !values.Empty() {
			offsets = offsets.Join(values.Add(slice.Scale(-slope)))
		}
	}
	if offsets.Empty() {
		return nil
	}
	return []Estimator{{Plane{Constant: offsets.Lo}.Plus(slope, f.u.Plane), 1}, {Plane{Constant: offsets.Up}.Plus(slope, f.u.Plane), -1}}
}
