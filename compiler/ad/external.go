package ad

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"isdc/compiler/expr"
)

// A simulator gives values and first derivatives. Each output's second derivatives are estimated from how its
// gradient changes between the points at which the Hessian is asked for. Unlike one estimate for the whole
// Lagrangian, these small ones do not depend on the multipliers, and leave the rest of the model exact.

// invocation is one call of an external block, which gives several nodes their values.
type invocation struct {
	block   int
	nodes   []int32 // ascending
	outputs []int   // of each node
	lo, up  []float64
	units   []float64
}

// estimate is the quasi-Newton state of one External node.
type estimate struct {
	inputs, gradient []float64 // at the last update
	hessian          []float64 // dense, by rows
}

// addExternal joins a node to the invocation with its block and operands.
func (b *Builder) addExternal(t *tape, byInputs map[string]*invocation, id expr.ID) {
	block, output := b.graph.Source(id)
	key := fmt.Sprint(block, b.graph.Args(id))
	call := byInputs[key]
	if call == nil {
		call = &invocation{block: block}
		for _, arg := range b.graph.Args(id) {
			lo, up := math.Inf(-1), math.Inf(1)
			if v, constant := b.graph.Constant(arg.Node); constant {
				lo, up = v, v
			} else if b.Bounds != nil {
				lo, up = b.Bounds(arg.Node)
			}
			if up-lo < 1e-9*max(b.unitOf(arg.Node), math.Abs(lo)) { // fixed, but for rounding
				up = lo
			}
			call.units = append(call.units, b.unitOf(arg.Node))
			call.lo, call.up = append(call.lo, lo), append(call.up, up)
		}
		byInputs[key] = call
	}
	call.nodes, call.outputs = append(call.nodes, b.local[id]), append(call.outputs, output)
	t.calls[b.local[id]] = call
}

// unitOf is an input's value while its variables are about 1, as scaling makes them; at least if it is linear.
func (b *Builder) unitOf(input expr.ID) (unit float64) {
	parts, _ := b.graph.Parts(nil, 1, input)
	for _, t := range parts {
		if b.graph.Op(t.Node) != expr.Var {
			return 1
		}
		unit = max(unit, math.Abs(t.Coef))
	}
	return cmp.Or(unit, 1)
}

// Noise is the largest relative error of the simulators that the functions call; 0 if they call none.
func (e *Evaluator) Noise() (noise float64) {
	for _, call := range e.calls {
		noise = max(noise, e.simulators.Noise(call.block), math.SmallestNonzeroFloat64)
	}
	return noise
}

func (e *Evaluator) inputsOf(node int32) []float64 {
	n := &e.nodes[node]
	inputs := make([]float64, n.end-n.first)
	for i := range inputs {
		inputs[i] = e.input(n.first + int32(i))
	}
	return inputs
}

// simulate returns an External node's value. The first node of an invocation sets those of the others too.
func (e *Evaluator) simulate(node int32) float64 {
	if call := e.calls[node]; node == call.nodes[0] {
		var outputs []float64
		if inputs := e.inputsOf(node); !slices.ContainsFunc(inputs, math.IsNaN) {
			outputs = e.simulators.Outputs(call.block, inputs)
		}
		for k, other := range call.nodes {
			if e.value[other] = math.NaN(); outputs != nil {
				e.value[other] = outputs[call.outputs[k]]
			}
		}
	}
	return e.value[node]
}

// differentiateCall sets the partial derivatives of all the nodes of an invocation, when given its first.
func (e *Evaluator) differentiateCall(node int32) {
	call := e.calls[node]
	if node != call.nodes[0] {
		return
	}
	var slopes [][]float64
	if !math.IsNaN(e.value[node]) {
		slopes = e.simulators.Slopes(call.block, e.inputsOf(node), call.lo, call.up, call.units)
	}
	for k, other := range call.nodes {
		partials := e.partial[e.nodes[other].first:e.nodes[other].end]
		for i := range partials {
			if partials[i] = math.NaN(); slopes != nil {
				partials[i] = slopes[call.outputs[k]][i]
			}
		}
	}
}

func (e *Evaluator) updateEstimates() {
	for node, call := range e.calls {
		inputs, gradient := e.inputsOf(node), slices.Clone(e.partial[e.nodes[node].first:e.nodes[node].end])
		if !expr.Finite(floats.Sum(gradient)) {
			continue
		}
		s := e.estimates[node]
		if s == nil {
			e.estimates[node] = &estimate{inputs, gradient, make([]float64, len(inputs)*len(inputs))}
			continue
		}
		// A difference quotient has about this error, and so has a change in the gradient.
		s.update(inputs, gradient, call.units, 3*math.Pow(e.simulators.Noise(call.block), 0.6)*math.Abs(e.value[node]))
	}
}

// update makes the Hessian fit the latest change in the gradient, unless it does already to within the noise.
// It takes the symmetric rank-one update where that is stable, and otherwise Powell's symmetric Broyden update.
// Neither forces the estimate to be convex, which a simulator's outputs seldom are.
func (s *estimate) update(inputs, gradient, units []float64, noise float64) {
	n := len(inputs)
	size, step, miss := make([]float64, n), make([]float64, n), make([]float64, n)
	floats.SubTo(step, inputs, s.inputs)
	for i := range n {
		size[i] = max(math.Abs(inputs[i]), math.Abs(s.inputs[i]), units[i])
		miss[i] = gradient[i] - s.gradient[i] - floats.Dot(s.hessian[i*n:(i+1)*n], step)
	}
	floats.Div(step, size)
	floats.Mul(miss, size)
	length, misfit := floats.Norm(step, 2), floats.Norm(miss, 2)
	if length == 0 || misfit <= noise {
		return
	}
	along := floats.Dot(miss, step)
	for i := range n {
		for j := range n {
			change := miss[i] * miss[j] / along
			if math.Abs(along) < 0.2*length*misfit {
				change = (miss[i]*step[j] + step[i]*miss[j] - along*step[i]*step[j]/(length*length)) / (length * length)
			}
			s.hessian[i*n+j] += change / (size[i] * size[j])
		}
	}
	s.inputs, s.gradient = inputs, gradient
}
