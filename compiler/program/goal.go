package program

import (
	"cmp"
	"math"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
)

// Goal is an objective of the model times Weight, which makes it one to minimise.
type Goal struct {
	model.Origin
	Node   expr.ID
	Weight float64
	Unit   float64 // by which [Program.Scaled] has divided Node and Weight
	Span   float64 // in a sweep, an upper limit on [Goal.Size]; 0 for none
}

// Signed converts a value of the goal to the sign and unit of the model's objective.
func (g Goal) Signed(v float64) float64 { return v/g.Weight + 0 }

// AddGoal adds an objective. It scales up one whose coefficients are all small, such as a sum of rare events'
// frequencies, so that absolute tolerances do not hide its differences.
func (p *Program) AddGoal(origin model.Origin, sense model.Sense, node expr.ID) {
	parts, _ := p.Graph.Parts(nil, 1, node)
	var largest float64
	for _, t := range parts {
		largest = max(largest, math.Abs(t.Coef))
	}
	weight := 1.0
	if 0 < largest && largest < 1e-2 {
		weight = math.Exp2(min(40, math.Floor(-math.Log2(largest)))) // a power of two does not round
	}
	if sense == model.Maximize {
		weight = -weight
	}
	p.Goals = append(p.Goals, Goal{origin, p.Graph.Combine(0, expr.Term{Coef: weight, Node: node}), weight, 1, 0})
}

// Aimed returns the program that minimises one goal while each stays defined and at most its limit.
// Its last rows are those limits, in order. It has a graph of its own, so several may be solved at once.
func (p *Program) Aimed(goal int, limits, spans []float64) *Program {
	aimed := *p
	aimed.Graph, aimed.Rows, aimed.Objective = p.Graph.Clone(), slices.Clip(p.Rows), p.Goals[goal].Node
	aimed.Goals, aimed.Aim = slices.Clone(p.Goals), goal
	for k, g := range p.Goals {
		aimed.Goals[k].Span = spans[k]
		// A limit is a value of the goal, and so carries the rounding of adding its constant.
		const rounding = 4e-16
		_, constant := p.Graph.Parts(nil, 1, g.Node)
		aimed.Rows = append(aimed.Rows, Row{g.Origin, model.Global, g.Node, interval.AtMost(limits[k] + rounding*math.Abs(constant)), Limit, g.Unit})
	}
	return &aimed
}

// Goal is the one that the program minimises.
func (p *Program) Goal() Goal { return p.Goals[p.Aim] }

// Size is the scale for relative differences in the goal near a value: max(1, |value|), but at most Span.
func (g Goal) Size(value float64) float64 {
	return min(max(1, math.Abs(value)), cmp.Or(g.Span, math.Inf(1)))
}

// Eased returns a row's range. If the row is a limit on a goal, its upper end is raised by room times the goal's size.
func (p *Program) Eased(row Row, room float64) interval.Interval {
	if row.Source == Limit {
		goal := p.Goals[slices.IndexFunc(p.Goals, func(g Goal) bool { return g.Node == row.Body })]
		row.Range.Up += room * goal.Size(row.Range.Up)
	}
	return row.Range
}
