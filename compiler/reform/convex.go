package reform

import (
	"iter"
	"slices"

	"isdc/compiler/convexity"
	"isdc/compiler/expr"
	"isdc/compiler/model"
)

// Linear reports whether all goals and rows are affine.
func (p *Program) Linear() bool {
	return !slices.ContainsFunc(p.Goals, func(goal Goal) bool { return !p.Graph.Affine(goal.Node) }) &&
		!slices.ContainsFunc(p.Rows, func(row Row) bool { return !p.Graph.Affine(row.Body) })
}

// Simulated reports whether the model has simulators, each call of which is taken to be costly.
func (p *Program) Simulated() bool { return p.Graph.Simulators() != nil }

// Provers hands out a convexity prover for the bounds of each term.
type Provers struct {
	bounds     *Bounds
	walker     *expr.Walker
	byDisjunct map[model.DisjunctID]*convexity.Prover
}

// Provers returns provers for one goroutine. They may add nodes to the program's graph.
func (b *Bounds) Provers() *Provers {
	return &Provers{b, expr.NewWalker(b.p.Graph), map[model.DisjunctID]*convexity.Prover{}}
}

// In returns the prover for a term.
func (p *Provers) In(t model.DisjunctID) *convexity.Prover {
	if p.byDisjunct[t] == nil {
		p.byDisjunct[t] = convexity.NewProver(p.bounds.p.Graph, p.bounds.Ranges(t), p.walker)
	}
	return p.byDisjunct[t]
}

// Convex reports whether the program is proved convex but for its discrete choices. An equality that only
// defines a variable pushed one way counts as the inequality that holds against the push.
func (p *Provers) Convex() bool {
	program := p.bounds.p
	if program.Linear() {
		return true
	}
	if !p.In(model.Global).Of(program.Objective).Is(convexity.Convex) {
		return false
	}
	for range p.Unproved() {
		return false
	}
	return true
}

// Unproved yields the rows that keep [Provers.Convex] from holding, each with the sides of its range that count.
func (p *Provers) Unproved() iter.Seq[Row] {
	return func(yield func(Row) bool) {
		program := p.bounds.p
		onDefining := findPressures(program, program.declaredRanges()).onDefining
		for i, row := range program.Rows {
			if !p.bounds.Possible(row.Disjunct) || program.Graph.Affine(row.Body) {
				continue
			}
			if pushed, defining := onDefining[i]; defining {
				row.Range = pushed.resisted(row.Range)
			}
			if !p.In(row.Disjunct).Holds(row.Body, row.Range) && !yield(row) {
				return
			}
		}
	}
}
