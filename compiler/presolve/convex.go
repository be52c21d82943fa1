package presolve

import (
	"iter"

	"isdc/compiler/convexity"
	"isdc/compiler/expr"
	"isdc/compiler/model"
	"isdc/compiler/program"
)

// Provers holds a convexity prover for the bounds of each disjunct.
type Provers struct {
	bounds     *Bounds
	walker     *expr.Walker
	byDisjunct map[model.DisjunctID]*convexity.Prover
}

// Provers returns provers for one goroutine. They may add nodes to the program's graph.
func (b *Bounds) Provers() *Provers {
	return &Provers{b, expr.NewWalker(b.p.Graph), map[model.DisjunctID]*convexity.Prover{}}
}

// In returns the prover for a disjunct.
func (p *Provers) In(t model.DisjunctID) *convexity.Prover {
	if p.byDisjunct[t] == nil {
		p.byDisjunct[t] = convexity.NewProver(p.bounds.p.Graph, p.bounds.Ranges(t), p.walker)
	}
	return p.byDisjunct[t]
}

// Convex reports whether the program is proved convex apart from its discrete choices. An equality that only defines
// a variable locked one way counts as an inequality: z == f(x) with z minimised counts as z >= f(x).
func (p *Provers) Convex() bool {
	prog := p.bounds.p
	if prog.Linear() {
		return true
	}
	if !p.In(model.Global).Of(prog.Objective).Is(convexity.Convex) {
		return false
	}
	for range p.Unproved() {
		return false
	}
	return true
}

// Unproved yields the rows that are not proved convex. The range of a defining equality is reduced to one side.
func (p *Provers) Unproved() iter.Seq[program.Row] {
	return func(yield func(program.Row) bool) {
		prog := p.bounds.p
		onDefining := FindMonotonicity(prog, prog.DeclaredRanges()).onDefining
		for i, row := range prog.Rows {
			if !p.bounds.Possible(row.Disjunct) || prog.Graph.Affine(row.Body) {
				continue
			}
			if locks, defining := onDefining[i]; defining {
				row.Range = locks.sides(row.Range)
			}
			if !p.In(row.Disjunct).Holds(row.Body, row.Range) && !yield(row) {
				return
			}
		}
	}
}
