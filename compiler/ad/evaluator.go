package ad

import (
	"math"
	"slices"

	"isdc/compiler/expr"
)

// Evaluator computes an objective, rows and their derivatives. It serves one goroutine, and keeps no argument.
// A method returns false if some number is not finite; the outputs that do not depend on it are still right.
type Evaluator struct {
	*tape
	value   []float64 // by node
	bend    []float64 // by node: the second derivative of a function of one operand
	adjoint []float64 // by node; zero between sweeps
	partial []float64 // by edge
	slopes  []float64 // the operands' gradients, for the Hessian

	estimates map[int32]*estimate // by External node

	evaluated, finite, differentiated bool
}

func newEvaluator(t *tape) *Evaluator {
	n := len(t.nodes)
	space := make([]float64, 3*n)
	return &Evaluator{tape: t, value: space[:n], bend: space[n : 2*n], adjoint: space[2*n:], partial: slices.Clone(t.weight),
		estimates: map[int32]*estimate{}}
}

// Clone returns an evaluator of the same functions for another goroutine.
func (e *Evaluator) Clone() *Evaluator { return newEvaluator(e.tape) }

// Values returns the objective at x and writes the rows' values.
func (e *Evaluator) Values(x, rows []float64) (objective float64, ok bool) {
	e.moveTo(x)
	for i := range e.rows {
		rows[i] = e.value[e.rows[i].root]
	}
	return e.value[e.objective.root], e.finite
}

// Tangent returns the objective at x and writes its gradient in GradCol order.
func (e *Evaluator) Tangent(x, gradient []float64) (objective float64, ok bool) {
	e.differentiateAt(x)
	return e.value[e.objective.root], e.reverse(&e.objective, gradient) && e.finite
}

// Derivatives writes the objective's dense gradient, and the Jacobian in pattern order.
func (e *Evaluator) Derivatives(x, gradient, jacobian []float64) bool {
	e.differentiateAt(x)
	ok := e.reverse(&e.objective, gradient)
	clear(gradient[len(e.GradCol):])
	for k, column := range slices.Backward(e.GradCol) {
		v := gradient[k]
		gradient[k] = 0
		gradient[column] = v
	}
	for i := range e.rows {
		ok = e.reverse(&e.rows[i], jacobian[e.JacStart[i]:]) && ok
	}
	return ok && e.finite
}

func (e *Evaluator) moveTo(x []float64) {
	moved := !e.evaluated
	for _, r := range e.reads {
		if e.value[r.node] != x[r.variable] {
			e.value[r.node], moved = x[r.variable], true
		}
	}
	if !moved {
		return
	}
	e.evaluated, e.differentiated, e.finite = true, false, true
	for i := range e.nodes {
		n := &e.nodes[i]
		v := n.number
		switch n.op {
		case expr.Var:
			continue
		case expr.Const:
		case expr.Sum:
			for edge := n.first; edge < n.end; edge++ {
				v += e.weight[edge] * e.input(edge)
			}
		case expr.Mul:
			v = e.input(n.first) * e.input(n.first+1)
		case expr.Div:
			v = e.input(n.first) / e.input(n.first+1)
		case expr.PowVar:
			v = math.Pow(e.input(n.first), e.input(n.first+1))
		case expr.External:
			v = e.simulate(int32(i))
		case expr.Spline:
			v, _, _ = e.curves[int32(i)].At(e.input(n.first))
		default:
			v = expr.Function(n.op, n.number, e.input(n.first))
		}
		if !expr.Finite(v) {
			v, e.finite = math.NaN(), false
		}
		e.value[i] = v
	}
}

func (e *Evaluator) input(edge int32) float64 { return e.value[e.operand[edge]] }

// differentiateAt finds each node's derivatives with respect to its operands.
func (e *Evaluator) differentiateAt(x []float64) {
	if e.moveTo(x); e.differentiated {
		return
	}
	e.differentiated = true
	for i := range e.nodes {
		n := &e.nodes[i]
		a, b := n.first, n.first+1
		switch n.op {
		case expr.Const, expr.Var, expr.Sum:
		case expr.Mul:
			e.partial[a], e.partial[b] = e.input(b), e.input(a)
		case expr.Div:
			e.partial[a], e.partial[b] = 1/e.input(b), -e.value[i]/e.input(b)
		case expr.PowVar:
			e.partial[a] = e.input(b) * math.Pow(e.input(a), e.input(b)-1)
			e.partial[b] = e.value[i] * math.Log(e.input(a))
		case expr.External:
			e.differentiateCall(int32(i))
		case expr.Spline:
			_, e.partial[a], e.bend[i] = e.curves[int32(i)].At(e.input(a))
		default:
			e.partial[a], e.bend[i] = expr.Slopes(n.op, n.number, e.input(a), e.value[i])
		}
	}
}

func (e *Evaluator) reverse(f *function, gradient []float64) bool {
	adjoint := e.adjoint
	adjoint[f.root] = 1
	for _, s := range f.steps {
		adjoint[e.operand[s.edge]] += adjoint[s.from] * e.partial[s.edge]
	}
	var total float64
	for k, leaf := range f.leaves {
		gradient[k] = adjoint[leaf]
		total += adjoint[leaf]
	}
	adjoint[f.root] = 0
	for _, s := range f.steps {
		adjoint[e.operand[s.edge]] = 0
	}
	return expr.Finite(total)
}
