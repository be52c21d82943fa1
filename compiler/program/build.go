package program

import (
	"maps"
	"math"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
)

// New returns a program of the model's own variables, with no rows or goals. It adds their nodes to g, which is empty.
func New(g *expr.Graph, variables []model.Variable) *Program {
	p := &Program{Graph: g, Variables: make([]Variable, len(variables)), declared: len(variables), standsFor: map[int]expr.ID{}}
	for j, v := range variables {
		p.Variables[j] = VariableOf(v)
		g.Var(j)
	}
	return p
}

// Blank returns a program that shares p's graph and has a copy of its variables, and nothing else.
func (p *Program) Blank() *Program {
	return &Program{Graph: p.Graph, Variables: slices.Clone(p.Variables), declared: p.declared}
}

// Clone returns a copy whose variables and rows may be changed and added to. It shares the rest with p.
func (p *Program) Clone() *Program {
	clone := *p
	clone.Variables, clone.Rows, clone.standsFor = slices.Clone(p.Variables), slices.Clone(p.Rows), maps.Clone(p.standsFor)
	return &clone
}

// AddVariable adds a variable and returns its index.
func (p *Program) AddVariable(origin model.Origin, bounds interval.Interval, integer bool) int {
	p.Variables = append(p.Variables, Variable{Origin: origin, Bounds: bounds, Integer: integer, Start: math.NaN(), Unit: 1})
	return len(p.Variables) - 1
}

// AddStandIn adds a continuous variable that replaces an expression, and returns its node.
func (p *Program) AddStandIn(origin model.Origin, replaced expr.ID, bounds interval.Interval) expr.ID {
	if bounds.Empty() {
		bounds = interval.Whole
	}
	v := p.AddVariable(origin, bounds, false)
	p.standsFor[v] = replaced
	return p.Graph.Var(v)
}

// AddRow adds the row "Σ terms in allowed", for flat terms.
func (p *Program) AddRow(origin model.Origin, in model.DisjunctID, allowed interval.Interval, terms ...expr.Term) {
	p.Rows = append(p.Rows, Row{origin, in, p.Graph.Combine(0, terms...), allowed, Added, 1})
}
