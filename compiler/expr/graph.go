// Package expr is the expression DAG: arithmetic and logic over numbered variables.
//
// Nodes live in flat arrays, operands before the nodes that use them, and equal expressions are one node.
// The builder folds constants and little else, so a graph keeps the grouping that the modeller wrote;
// a [Rewriter] makes the flat form that solvers want. A graph that is no longer being built is safe to share.
//
// This package is internal to isdc and may change in any release.
package expr

import (
	"maps"
	"math"
	"slices"

	"isdc/compiler/curve"
)

// ID names a node of a graph.
type ID int32

// Term is an operand. Coef is 1 except in a Sum.
type Term struct {
	Coef float64
	Node ID
}

type node struct {
	op           Op
	hash         uint32
	first, count int32
	value        float64
}

// Graph is a set of expressions that share their common parts.
type Graph struct {
	nodes      []node
	terms      []Term
	table      []slot
	variables  []ID           // by variable index; holds id+1
	leading    int            // how many nodes at the start are the variables of the same number
	curves     []*curve.Curve // by the Number of a node that applies one
	curveAt    map[*curve.Curve]int
	simulators Simulators
	scratch    []Term
}

// NewGraph returns an empty graph.
func NewGraph() *Graph {
	return &Graph{table: make([]slot, 64), curveAt: map[*curve.Curve]int{}}
}

// Clone returns a copy that can grow apart from the original, with the same node numbers.
func (g *Graph) Clone() *Graph {
	return &Graph{nodes: slices.Clip(g.nodes), terms: slices.Clip(g.terms), table: slices.Clone(g.table),
		variables: slices.Clone(g.variables), leading: g.leading,
		curves: slices.Clip(g.curves), curveAt: maps.Clone(g.curveAt), simulators: g.simulators}
}

// Reserve makes room for further nodes and their operands, which spares a large graph its repeated copying.
func (g *Graph) Reserve(nodes, operands int) {
	g.nodes, g.terms = withRoom(g.nodes, nodes), withRoom(g.terms, operands)
	g.fitTable(len(g.nodes) + nodes)
}

// withRoom is [slices.Grow], but takes no more than is asked for.
func withRoom[T any](s []T, more int) []T {
	if len(s)+more <= cap(s) {
		return s
	}
	return append(make([]T, 0, len(s)+more), s...)
}

// Len is the number of nodes.
func (g *Graph) Len() int { return len(g.nodes) }

// Op is the node's operator.
func (g *Graph) Op(id ID) Op { return g.nodes[id].op }

// Args returns the node's operands, which the caller must not change. Those of a Sum ascend by node.
func (g *Graph) Args(id ID) []Term {
	n := &g.nodes[id]
	return g.terms[n.first : n.first+n.count : n.first+n.count]
}

// Arg returns operand i.
func (g *Graph) Arg(id ID, i int) ID { return g.terms[int(g.nodes[id].first)+i].Node }

// Number is the value of a Const, the constant of a Sum or the exponent of a Pow or SignPow.
func (g *Graph) Number(id ID) float64 { return g.nodes[id].value }

// Curve is the function that a Spline or Polyline node applies.
func (g *Graph) Curve(id ID) *curve.Curve { return g.curves[int(g.nodes[id].value)] }

// Index is the variable that a Var node reads.
func (g *Graph) Index(id ID) int { return int(g.nodes[id].value) }

// Variable returns the node's Index if it is a Var. In a graph that starts with its variables it reads no node,
// which counts in a pass over a large one.
func (g *Graph) Variable(id ID) (int, bool) {
	if int(id) < g.leading {
		return int(id), true
	}
	if n := &g.nodes[id]; n.op == Var {
		return int(n.value), true
	}
	return 0, false
}

// Constant returns the node's value if it is a Const.
func (g *Graph) Constant(id ID) (float64, bool) {
	return g.nodes[id].value, g.nodes[id].op == Const
}

// Const returns a constant. Folding an undefined operation, such as log(0), gives the constant NaN.
func (g *Graph) Const(v float64) ID {
	switch {
	case v == 0:
		v = 0 // one node for both zeros
	case math.IsNaN(v):
		v = math.NaN()
	}
	return g.intern(Const, v, nil)
}

// Var returns the variable with the given index.
func (g *Graph) Var(index int) ID {
	if index < g.leading {
		return ID(index)
	}
	if index >= len(g.variables) {
		g.variables = roomFor(g.variables, index+1-len(g.variables))[:index+1]
	}
	if g.variables[index] == 0 {
		if index == g.leading && index == len(g.nodes) {
			g.leading++
		}
		g.nodes = append(roomFor(g.nodes, 1), node{op: Var, value: float64(index)})
		g.variables[index] = ID(len(g.nodes))
	}
	return g.variables[index] - 1
}

// roomFor doubles a slice that is full; append would grow a large one by a quarter, and copy it far more often.
func roomFor[T any](s []T, more int) []T {
	if len(s)+more <= cap(s) {
		return s
	}
	return slices.Grow(s, len(s)+more+16)
}
