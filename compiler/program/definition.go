package program

import (
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/model"
)

// Definition is an equality that only gives a variable its value. A kink in it may be left slack by a solver,
// so the value is worked out again afterwards.
type Definition struct {
	Disjunct model.DisjunctID
	Variable int
	Value    expr.ID
}

// Settle recomputes, in place, the variables that equalities define through kinks.
// That moves each only in the direction in which it is pushed.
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
