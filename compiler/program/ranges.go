package program

import (
	"isdc/compiler/interval"
	"isdc/compiler/model"
)

// Box returns the declared bounds in a new slice.
func (p *Program) Box() []interval.Interval {
	box := make([]interval.Interval, len(p.Variables))
	for j, v := range p.Variables {
		box[j] = v.Bounds
	}
	return box
}

// DeclaredRanges encloses nodes over the declared bounds. It also covers variables that are added later.
func (p *Program) DeclaredRanges() *interval.Ranges {
	return interval.NewRanges(p.Graph, func(v int) interval.Interval { return p.Variables[v].Bounds })
}

// Propagator returns a propagator of all rows that takes over box. Its constraints are numbered as the rows.
func (p *Program) Propagator(box []interval.Interval) *interval.Propagator {
	integer := make([]bool, len(p.Variables))
	for j, v := range p.Variables {
		integer[j] = v.Integer
	}
	constraints := make([]interval.Constraint, len(p.Rows), len(p.Rows)+1)
	for i, row := range p.Rows {
		constraints[i] = interval.Constraint{Body: row.Body, Range: row.Range, Guard: interval.Unguarded}
		if row.Disjunct != model.Global {
			constraints[i].Guard = p.Disjuncts[row.Disjunct].Indicator
		}
	}
	// The objective must be defined too.
	constraints = append(constraints, interval.Constraint{Body: p.Objective, Range: interval.Whole, Guard: interval.Unguarded})
	return interval.NewPropagator(p.Graph, box, integer, constraints)
}

// FullWork is a budget, in nodes visited, within which propagation on the program normally finishes.
func (p *Program) FullWork() int {
	const workPerNode = 30
	return workPerNode * (p.Graph.Len() + len(p.Rows) + 100)
}
