package expr

import "math"

// Simulators computes a model's external blocks, which are numbered. It is safe for concurrent use,
// and keeps no argument. The caller must not change what it returns.
type Simulators interface {
	// Outputs returns a block's outputs, or nil if it fails at these inputs.
	Outputs(block int, inputs []float64) []float64
	// Slopes returns the derivatives by output and input, or nil if it fails. It stays within the inputs'
	// bounds, and gives zero for an input whose bounds are equal. Each input's unit sets its step near zero.
	Slopes(block int, inputs, lo, up, units []float64) [][]float64
	// Noise is the relative error of a block's outputs.
	Noise(block int) float64
}

// outputsPerBlock packs a block and one of its outputs into a node's number.
const outputsPerBlock = 1 << 24

// Output returns one output of an external block at the given inputs, in the order of the block's declaration.
// Building it calls nothing, even if the inputs are all constant.
func (g *Graph) Output(block, output int, inputs ...ID) ID {
	args := make([]Term, len(inputs))
	for i, input := range inputs {
		if v, constant := g.Constant(input); constant && !Finite(v) {
			return g.Const(math.NaN())
		}
		args[i] = Term{1, input}
	}
	return g.intern(External, float64(block*outputsPerBlock+output), args)
}

// Source returns the block and the output that an External node stands for.
func (g *Graph) Source(id ID) (block, output int) { return unpack(g.Number(id)) }

func unpack(number float64) (block, output int) {
	return int(number) / outputsPerBlock, int(number) % outputsPerBlock
}

// Connected returns a copy of the graph whose External nodes the simulators compute. Without any they are undefined.
func (g *Graph) Connected(s Simulators) *Graph {
	connected := g.Clone()
	connected.simulators = s
	return connected
}

// Simulators returns what computes the graph's External nodes, or nil.
func (g *Graph) Simulators() Simulators { return g.simulators }

func (p *Point) simulate(id ID) float64 {
	g := p.graph
	if g.simulators == nil {
		return math.NaN()
	}
	inputs := make([]float64, len(g.Args(id)))
	for i, t := range g.Args(id) {
		inputs[i] = p.values[t.Node]
	}
	block, output := g.Source(id)
	if outputs := g.simulators.Outputs(block, inputs); outputs != nil {
		return defined(outputs[output])
	}
	return math.NaN()
}
