package program

import (
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/model"
)

// Definition is an equality that only gives a variable its value. A solver may overestimate or underestimate an abs,
// min or max in Value where that does no harm, so [Program.Settle] computes the variable again afterwards.
type Definition struct {
	Disjunct model.DisjunctID
	Variable int
	Value    expr.ID
}

// Settle recomputes, in place, the variables that equalities define through abs, min, max or curves.
// Each moves only in a direction in which it has no lock, so the point stays feasible and gets no worse.
func (p *Program) Settle(x []float64) {
	if len(p.Definitions) == 0 {
		return
	}
	// A variable is set before anything that reads it is evaluated, so one Point serves.
	at := p.Graph.At(x)
	for _, d := range slices.Backward(p.Definitions) {
		if p.On(d.Disjunct, x) {
			x[d.Variable] = p.Variables[d.Variable].Bounds.Clamp(at.Value(d.Value))
		}
	}
}
