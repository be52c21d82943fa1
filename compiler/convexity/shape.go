package convexity

import (
	"math"

	"isdc/compiler/curve"
	"isdc/compiler/expr"
	"isdc/compiler/interval"
)

// Sign is 1 if a holds nothing negative, -1 if it holds nothing positive, and otherwise 0.
func Sign(a interval.Interval) float64 {
	switch {
	case a.Lo >= 0:
		return 1
	case a.Up <= 0:
		return -1
	}
	return 0
}

// bending is the curvature of a function whose second derivative has the given sign.
func bending(sign float64) Curvature {
	if sign == 0 {
		return Unknown
	}
	return Convex.Times(sign)
}

// Shape returns the curvature of a node's smooth operator or curve over operands in a, and its trend there:
// 1 if it rises, -1 if it falls, and 0 if it may do both.
func Shape(g *expr.Graph, id expr.ID, a interval.Interval) (Curvature, float64) {
	op, exponent := g.Op(id), g.Number(id)
	a = a.Meet(interval.Domain(op, exponent))
	sign := Sign(a)
	switch op {
	case expr.Pow:
		return powerShape(exponent, sign)
	case expr.SignPow:
		return bending(sign * (exponent - 1)), 1
	case expr.Spline:
		return bending(curveSign(g.Curve(id), 2, a)), curveSign(g.Curve(id), 1, a)
	case expr.Polyline:
		return Unknown, curveSign(g.Curve(id), 1, a)
	case expr.Exp:
		return Convex, 1
	case expr.Log:
		return Concave, 1
	case expr.Sin:
		return bending(-Sign(interval.Function(op, 0, a))), Sign(interval.Function(expr.Cos, 0, a))
	case expr.Cos:
		return bending(-Sign(interval.Function(op, 0, a))), -Sign(interval.Function(expr.Sin, 0, a))
	case expr.Tan:
		if !interval.Defined(op, 0, a) {
			return Unknown, 0
		}
		return bending(Sign(interval.Function(op, 0, a))), 1
	case expr.Asin, expr.Sinh, expr.Atanh:
		return bending(sign), 1
	case expr.Acos:
		return bending(-sign), -1
	case expr.Cosh:
		return Convex, sign
	default: // Atan, Tanh, Asinh, Logistic, Erf
		return bending(-sign), 1
	}
}

// curveSign is the Sign of a curve's derivative. A natural end or a level stretch is zero but for rounding.
func curveSign(c *curve.Curve, order int, a interval.Interval) float64 {
	if a.Empty() {
		return 0
	}
	least, greatest, rounding := c.Range(order, a.Lo, a.Up)
	return Sign(interval.Interval{Lo: least + rounding, Up: greatest - rounding})
}

func powerShape(p, sign float64) (Curvature, float64) {
	curvature, trend := bending(p*(p-1)), math.Copysign(1, p)
	even := math.Mod(p, 2) == 0
	switch {
	case sign > 0:
		return curvature, trend
	case sign < 0 && even:
		return Convex, -trend
	case sign < 0:
		return Concave, trend
	case p < 0: // a pole lies inside
		return Unknown, 0
	case even:
		return Convex, 0
	}
	return Unknown, 1
}
