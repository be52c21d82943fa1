// Package ad differentiates smooth expressions exactly.
//
// A [Builder] turns an objective and rows into an [Evaluator], working out every sparsity pattern once.
// Values take one forward sweep. Each gradient takes one reverse sweep over its own function's nodes.
// Evaluation allocates nothing, unless it calls a simulator.
//
// This package is internal to isdc and may change in any release.
package ad

import (
	"cmp"
	"slices"
	"sync"

	"isdc/compiler/curve"
	"isdc/compiler/expr"
)

// node is a graph node renumbered for one evaluator. Its operands are the edges [first, end).
type node struct {
	op         expr.Op
	first, end int32
	number     float64
}

// step carries an adjoint along one edge.
type step struct{ from, edge int32 }

// read says that a node is a variable.
type read struct{ node, variable int32 }

// function is the objective or a row: its reverse sweep, and the variable nodes that then hold its gradient.
type function struct {
	root   int32
	steps  []step
	leaves []int32
}

// tape is the part of an evaluator that never changes.
type tape struct {
	nodes      []node
	operand    []int32                // by edge
	weight     []float64              // by edge
	curves     map[int32]*curve.Curve // by Spline node
	calls      map[int32]*invocation  // by External node
	simulators expr.Simulators
	reads      []read
	objective  function
	rows       []function
	planning   sync.Mutex
	second     *hessianTape // nil until it is planned

	// The Jacobian's pattern by rows, and the variables of the objective; columns ascend.
	JacStart, JacCol, GradCol []int32
}

// Builder makes evaluators for the nodes of one graph, each in time proportional to its own size.
type Builder struct {
	// Bounds, if set, gives the values that a simulator's input may take while it is differenced.
	Bounds func(input expr.ID) (lo, up float64)

	graph  *expr.Graph
	walker *expr.Walker
	local  []int32
}

// NewBuilder returns a builder. The graph may grow between builds.
func NewBuilder(g *expr.Graph) *Builder {
	return &Builder{graph: g, walker: expr.NewWalker(g)}
}

// Build returns the evaluator of an objective and rows, which hold no kinks or logic.
func (b *Builder) Build(objective expr.ID, rows ...expr.ID) *Evaluator {
	g := b.graph
	if missing := g.Len() - len(b.local); missing > 0 {
		b.local = append(b.local, make([]int32, missing)...)
	}
	ids := b.walker.Nodes(append(slices.Clip(rows), objective)...)
	var byInputs map[string]*invocation
	t := &tape{simulators: g.Simulators(), curves: map[int32]*curve.Curve{},
		nodes: make([]node, len(ids)), rows: make([]function, len(rows)), JacStart: make([]int32, 1, len(rows)+1)}
	for i, id := range ids {
		b.local[id] = int32(i)
		first := int32(len(t.operand))
		for _, arg := range g.Args(id) {
			t.operand = append(t.operand, b.local[arg.Node])
			t.weight = append(t.weight, arg.Coef)
		}
		t.nodes[i] = node{g.Op(id), first, int32(len(t.operand)), g.Number(id)}
		switch g.Op(id) {
		case expr.Var:
			t.reads = append(t.reads, read{int32(i), int32(g.Index(id))})
		case expr.External:
			if byInputs == nil {
				byInputs, t.calls = map[string]*invocation{}, map[int32]*invocation{}
			}
			b.addExternal(t, byInputs, id)
		case expr.Spline:
			t.curves[int32(i)] = g.Curve(id)
		}
	}
	pool := function{steps: make([]step, 0, len(t.operand))}
	t.objective, t.GradCol = b.record(t, &pool, objective, nil)
	for i, row := range rows {
		t.rows[i], t.JacCol = b.record(t, &pool, row, t.JacCol)
		t.JacStart = append(t.JacStart, int32(len(t.JacCol)))
	}
	return newEvaluator(t)
}

// record writes a function's sweep into the pool's slices, and appends its variables to columns.
func (b *Builder) record(t *tape, pool *function, root expr.ID, columns []int32) (function, []int32) {
	firstStep, firstLeaf := len(pool.steps), len(pool.leaves)
	for _, id := range slices.Backward(b.walker.Nodes(root)) {
		i := b.local[id]
		if t.nodes[i].op == expr.Var {
			pool.leaves = append(pool.leaves, i)
		}
		for edge := t.nodes[i].first; edge < t.nodes[i].end; edge++ {
			pool.steps = append(pool.steps, step{i, edge})
		}
	}
	f := function{b.local[root], pool.steps[firstStep:], pool.leaves[firstLeaf:]}
	slices.SortFunc(f.leaves, func(i, j int32) int { return cmp.Compare(t.nodes[i].number, t.nodes[j].number) })
	for _, leaf := range f.leaves {
		columns = append(columns, int32(t.nodes[leaf].number))
	}
	return f, columns
}
