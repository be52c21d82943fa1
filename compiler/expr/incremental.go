package expr

// Incremental keeps the values of some nodes while variables change a few at a time, and can take the changes back.
// It visits only the nodes whose operands have changed, and updates a sum by the difference. So rounding errors add
// up, until Reset clears them.
type Incremental struct {
	// Work counts the operands that have been visited.
	Work int

	graph    *Graph
	nodes    []ID
	variable map[int]ID
	cells    []cell // by node
	readers  []Term // of one node after another, each with the coefficient that it gives that node
	values   []float64

	stale [][]ID // by depth
	trail []Term // nodes with their values before the changes
}

// cell holds in one place all that updating a sum or a product needs.
type cell struct {
	shift                  float64 // of a stale sum
	left, right            ID      // of a product
	firstReader, endReader int32
	depth                  int32 // more than that of any operand
	op                     Op
	stale                  bool
}

// NewIncremental follows the roots, which must read no simulator. The graph must not grow while it is in use.
func NewIncremental(g *Graph, roots ...ID) *Incremental {
	e := &Incremental{graph: g, nodes: NewWalker(g).Nodes(roots...), variable: map[int]ID{}, cells: make([]cell, g.Len())}
	readers, deepest := make([][]Term, g.Len()), int32(0)
	for _, id := range e.nodes {
		c := &e.cells[id]
		switch c.op = g.Op(id); c.op {
		case Var:
			e.variable[g.Index(id)] = id
		case Mul:
			c.left, c.right = g.Arg(id, 0), g.Arg(id, 1)
		}
		for _, t := range g.Args(id) {
			readers[t.Node], c.depth = append(readers[t.Node], Term{t.Coef, id}), max(c.depth, e.cells[t.Node].depth+1)
		}
		deepest = max(deepest, c.depth)
	}
	for id := range readers {
		e.cells[id].firstReader = int32(len(e.readers))
		e.readers = append(e.readers, readers[id]...)
		e.cells[id].endReader = int32(len(e.readers))
	}
	e.stale = make([][]ID, deepest+1)
	return e
}

// Reset evaluates everything at x, and reports whether all is defined there.
func (e *Incremental) Reset(x []float64) (defined bool) {
	point := e.graph.At(x)
	defined = true
	for _, id := range e.nodes {
		defined = Finite(point.Value(id)) && defined
	}
	e.values, e.trail, e.Work = point.values, e.trail[:0], e.Work+4*len(e.nodes)
	return defined
}

// Value is that of a root, or of a node below one, as of the last Update.
func (e *Incremental) Value(id ID) float64 { return e.values[id] }

// Set changes a variable. Update must follow.
func (e *Incremental) Set(variable int, value float64) {
	if id, read := e.variable[variable]; read && value != e.values[id] {
		e.change(id, value)
	}
}

func (e *Incremental) change(id ID, value float64) {
	old, own := e.values[id], &e.cells[id]
	e.values[id], e.trail = value, append(e.trail, Term{old, id})
	e.Work += int(own.endReader - own.firstReader)
	for _, reader := range e.readers[own.firstReader:own.endReader] {
		c := &e.cells[reader.Node]
		// A product with a factor of zero stays as it is, unless that factor changes too, and then it is looked at anyway.
		if c.op == Mul && c.left != c.right && e.values[c.left+c.right-id] == 0 && e.values[reader.Node] == 0 {
			continue
		}
		if !c.stale {
			c.stale, c.shift = true, 0
			e.stale[c.depth] = append(e.stale[c.depth], reader.Node)
		}
		c.shift += reader.Coef * (value - old)
	}
}

// Update carries the changes up to the roots, and reports whether all is still defined. If not, Undo must follow.
func (e *Incremental) Update() (defined bool) {
	defined = true
	for depth, stale := range e.stale {
		e.Work += 2 * len(stale)
		for _, id := range stale {
			value := e.recompute(id)
			if e.cells[id].stale, defined = false, defined && Finite(value); defined && value != e.values[id] {
				e.change(id, value)
			}
		}
		e.stale[depth] = stale[:0]
	}
	return defined
}

func (e *Incremental) recompute(id ID) float64 {
	switch c, g := &e.cells[id], e.graph; {
	case c.op == Sum:
		return e.values[id] + c.shift
	case c.op == Mul:
		return e.values[c.left] * e.values[c.right]
	case c.op.Curved():
		value, _, _ := g.Curve(id).At(e.values[g.Arg(id, 0)])
		return value
	default:
		return apply(c.op, g.Number(id), g.Args(id), e.values)
	}
}

// Commit keeps the changes.
func (e *Incremental) Commit() { e.trail = e.trail[:0] }

// Undo takes back the changes since the last Commit or Reset.
func (e *Incremental) Undo() {
	for i := len(e.trail) - 1; i >= 0; i-- {
		e.values[e.trail[i].Node] = e.trail[i].Coef
	}
	e.Commit()
}
