package unparse

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"isdc/compiler/curve"
	"isdc/compiler/expr"
	"isdc/compiler/formula"
	"isdc/compiler/model"
)

// A node gets a name of its own if it is used twice and larger than largestRepeat, or nested deeper than deepest.
// Otherwise the text could be exponentially longer than the graph, or too deep to parse.
const (
	largestRepeat = 40
	deepest       = 200
)

// parts says which nodes get a definition, and where.
type parts struct {
	walker      *expr.Walker
	expressions map[expr.ID][]int // the model's named expressions, by node
	shared      map[expr.ID]bool
	local       map[expr.ID]bool // it reads a simulator that runs only in a disjunct, so it is defined there
	holder      string           // the block that names a local value
	simulators
}

// roots lists the nodes that stand directly in a disjunct.
func (w *Writer) roots(t model.DisjunctID) (roots []expr.ID) {
	m, b := w.m, w.body(t)
	for _, i := range b.expressions {
		roots = append(roots, m.Expressions[i].Node)
	}
	for _, i := range b.rows {
		roots = append(roots, m.Rows[i].Body)
	}
	for _, i := range b.logic {
		roots = append(roots, m.Logic[i].Node)
	}
	if t != model.Global {
		return roots
	}
	for _, s := range m.Solves {
		roots = append(roots, s.Objectives()...)
	}
	return roots
}

// findParts returns all nodes that the model reads, operands first.
func (w *Writer) findParts() []expr.ID {
	g, p := w.m.Graph, &w.parts
	p.walker, p.expressions, p.shared, p.local = expr.NewWalker(g), map[expr.ID][]int{}, map[expr.ID]bool{}, map[expr.ID]bool{}
	var roots []expr.ID
	for i, e := range w.m.Expressions {
		p.expressions[e.Node], roots = append(p.expressions[e.Node], i), append(roots, e.Node)
	}
	global := make([]bool, g.Len())
	for _, id := range p.walker.Nodes(w.roots(model.Global)...) {
		global[id] = true
	}
	for t := model.Global; int(t) < len(w.m.Disjuncts); t++ {
		roots = append(roots, w.roots(t)...)
	}
	nodes := slices.Clone(p.walker.Nodes(roots...))
	uses, size, depth := make([]int32, g.Len()), make([]int, g.Len()), make([]int32, g.Len())
	for _, id := range nodes {
		for _, t := range g.Args(id) {
			uses[t.Node]++
		}
	}
	for _, id := range nodes {
		for _, t := range g.Args(id) {
			size[id], depth[id] = size[id]+1+size[t.Node], max(depth[id], 1+depth[t.Node])
			if p.local[t.Node] {
				p.local[id] = true
			}
		}
		switch {
		case g.Op(id) == expr.External && !global[id]:
			p.local[id] = true
		case g.Op(id) == expr.External, p.expressions[id] != nil:
		case uses[id] > 1 && size[id] > largestRepeat, depth[id] > deepest:
			p.shared[id] = true
		default:
			continue
		}
		size[id], depth[id] = 0, 0
	}
	return nodes
}

func (w *Writer) writeDefinitions() {
	g, nodes := w.m.Graph, w.findParts()
	for _, id := range nodes {
		if g.Op(id).Curved() && w.curves[g.Curve(id)] == "" {
			w.writeCurve(g.Curve(id))
		}
	}
	w.writeExternals()
	if slices.ContainsFunc(nodes, w.needsHolder) {
		w.parts.holder = w.values.claim("named")
		w.line("block " + w.parts.holder + `(x) "names a value inside a disjunct" { expression value = x; }`)
	}
	w.part()
	for _, id := range nodes {
		if !w.parts.local[id] {
			w.define(id)
		}
	}
}

func (w *Writer) needsHolder(id expr.ID) bool {
	named := func(i int) bool { return w.expressions[i] != "" }
	return w.parts.local[id] && (w.parts.shared[id] || slices.ContainsFunc(w.parts.expressions[id], named))
}

// defineLocals writes what a disjunct reads and only it can define. The names hold until forget is called.
func (w *Writer) defineLocals(t model.DisjunctID) (forget func()) {
	var defined []expr.ID
	if len(w.parts.local) > 0 {
		for _, id := range w.parts.walker.Nodes(w.roots(t)...) {
			if w.parts.local[id] && w.nodes[id] == "" {
				w.define(id)
				defined = append(defined, id)
			}
		}
	}
	return func() {
		for _, id := range defined {
			delete(w.nodes, id)
			if w.m.Graph.Op(id) == expr.External && w.parts.calls[w.callOf(id)].first == id {
				delete(w.parts.calls, w.callOf(id))
			}
		}
	}
}

// define writes the statements that name a node, if it needs any.
func (w *Writer) define(id expr.ID) {
	g := w.m.Graph
	if g.Op(id) == expr.External {
		w.nodes[id] = w.output(id)
	}
	for _, i := range w.parts.expressions[id] {
		if symbol := w.m.Expressions[i].Symbol; w.expressions[i] != "" {
			w.declared[symbol] = append(w.declared[symbol], w.nameNode(id, w.expressions[i], symbol))
		}
	}
	if w.parts.shared[id] {
		w.nameNode(id, w.values.claim("_part"), &model.Symbol{})
	}
}

// nameNode defines a name, and returns the text that refers to it.
func (w *Writer) nameNode(id expr.ID, name string, symbol *model.Symbol) string {
	value := w.formulas.Node(id)
	if w.parts.local[id] {
		if w.parts.held[name] {
			name = w.values.claim(name) // for another disjunct
		}
		w.parts.held[name] = true
		w.line("use " + described(name, symbol) + " = " + w.parts.holder + "(" + value + ");")
		name += ".value"
	} else {
		w.line("expression " + described(name, symbol) + " = " + value + ";")
	}
	if w.m.Graph.Op(id) > expr.Var && w.nodes[id] == "" {
		w.nodes[id] = name
	}
	return name
}

// writeCurve declares a curve by its values at the knots. A smoothed spline is the plain one through those.
func (w *Writer) writeCurve(c *curve.Curve) {
	pieces := c.Over(math.Inf(-1), math.Inf(1))
	var x, y []float64
	var points []string
	for _, piece := range pieces[1:] {
		x, y = append(x, piece.Origin), append(y, piece.Coef[0])
		points = append(points, formula.Number(piece.Origin)+" "+formula.Number(piece.Coef[0]))
	}
	kind := "spline"
	if c.Kinked() {
		kind = "linear"
	} else if other, err := curve.Monotone(x, y); err == nil && slices.Equal(pieces, other.Over(math.Inf(-1), math.Inf(1))) {
		kind = "monotone"
	}
	w.curves[c] = w.values.claim("curve_" + strconv.Itoa(len(w.curves)+1))
	w.line("curve " + w.curves[c] + " " + kind + " / " + strings.Join(points, ", ") + " /;")
}
