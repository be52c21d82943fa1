package interval

import (
	"math"

	"isdc/compiler/expr"
)

// Gradient encloses, by one reverse sweep, the gradient of a weighted sum of smooth nodes over the box.
// For each variable that the nodes read it gives the slope, and the sum of the sizes of the terms that make that up.
// It returns false if some slope may be undefined.
func (r *Ranges) Gradient(sum []expr.Term, each func(variable int, slope Interval, gross float64)) bool {
	g := r.graph
	adjoint, gross := make([]Interval, g.Len()), make([]float64, g.Len())
	for _, t := range sum {
		adjoint[t.Node], gross[t.Node] = adjoint[t.Node].Add(Point(t.Coef)), gross[t.Node]+math.Abs(t.Coef)
	}
	for id := expr.ID(g.Len()) - 1; id >= 0; id-- {
		if gross[id] == 0 {
			continue
		}
		if v, ok := g.Variable(id); ok {
			each(v, adjoint[id], gross[id])
		}
		for k, arg := range g.Args(id) {
			partial := r.partial(id, k)
			if partial.Empty() || !partial.Bounded() {
				return false
			}
			adjoint[arg.Node] = adjoint[arg.Node].Add(adjoint[id].Mul(partial))
			gross[arg.Node] += gross[id] * partial.Abs().Up
		}
	}
	return true
}

// partial encloses a node's derivative by one of its operands.
func (r *Ranges) partial(id expr.ID, operand int) Interval {
	g := r.graph
	op := g.Op(id)
	if op == expr.Sum {
		return Point(g.Args(id)[operand].Coef)
	}
	f, a := r.Of(id), r.Of(g.Arg(id, 0))
	switch {
	case f.Empty():
		return None
	case op == expr.Mul:
		return r.Of(g.Arg(id, 1-operand))
	case op == expr.Div && operand == 0:
		return Point(1).Div(r.Of(g.Arg(id, 1)))
	case op == expr.Div:
		return f.Neg().Div(r.Of(g.Arg(id, 1)))
	case op == expr.PowVar && a.Lo <= 0:
		return None
	case op == expr.PowVar && operand == 0:
		return f.Mul(r.Of(g.Arg(id, 1))).Div(a)
	case op == expr.PowVar:
		return f.Mul(Function(expr.Log, 0, a))
	case op == expr.Spline:
		return Curve(g.Curve(id), 1, a)
	case op.Smooth():
		return Slope(op, g.Number(id), a)
	}
	return None
}

// Slope encloses the derivative of a smooth operator over a. It is empty or unbounded where that may not exist.
func Slope(op expr.Op, exponent float64, a Interval) Interval {
	one, square := Point(1), power(a, 2)
	switch op {
	case expr.Pow:
		if lower := Function(expr.Pow, exponent-1, a); !lower.Empty() {
			return lower.Scale(exponent)
		}
		return None
	case expr.SignPow:
		return Slope(expr.Pow, exponent, a.Abs())
	case expr.Exp:
		return Function(expr.Exp, 0, a)
	case expr.Log:
		return one.Div(a)
	case expr.Sin:
		return Function(expr.Cos, 0, a)
	case expr.Cos:
		return Function(expr.Sin, 0, a).Neg()
	case expr.Tan:
		return one.Add(power(Function(expr.Tan, 0, a), 2))
	case expr.Asin:
		return Function(expr.Pow, -0.5, one.Add(square.Neg()))
	case expr.Acos:
		return Slope(expr.Asin, 0, a).Neg()
	case expr.Atan:
		return one.Div(one.Add(square))
	case expr.Sinh:
		return Function(expr.Cosh, 0, a)
	case expr.Cosh:
		return Function(expr.Sinh, 0, a)
	case expr.Tanh:
		return power(Function(expr.Cosh, 0, a), -2)
	case expr.Asinh:
		return Function(expr.Pow, -0.5, one.Add(square))
	case expr.Atanh:
		return one.Div(one.Add(square.Neg()))
	case expr.Logistic:
		return Slope(expr.Tanh, 0, a.Scale(0.5)).Scale(0.25)
	default: // Erf
		return Function(expr.Exp, 0, square.Neg()).Mul(widen(2/math.SqrtPi, 2/math.SqrtPi, libraryError))
	}
}
