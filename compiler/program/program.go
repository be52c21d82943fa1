// Package program is the solvers' form of a model: a minimisation over flat, smooth rows without logic, some of which
// hold only in a disjunct. Package reform builds and rewrites programs, and package presolve analyses them.
//
// A program that is derived from another keeps its variables under the same indices, and adds its own after them.
//
// This package is internal to isdc and may change in any release.
package program

import (
	"cmp"
	"fmt"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
)

// Program is: minimise Objective subject to the global rows and those of the disjuncts whose indicator is 1.
// Global rows already tie the indicators of each disjunction together.
type Program struct {
	Graph        *expr.Graph
	Variables    []Variable
	Rows         []Row
	Disjuncts    []Disjunct
	Disjunctions []Disjunction // a parent comes before those nested in it
	Objective    expr.ID       // that of Goals[Aim]
	Aim          int
	Goals        []Goal
	Literals     []Literal // set by Lower only
	// Kinked says that added variables stand for abs, min, max or curves. The model may then accept a point
	// at which those variables differ from the expressions that they replace.
	Kinked      bool
	Definitions []Definition // outermost first; see [Program.Settle]

	declared  int             // how many of the variables are the model's
	standsFor map[int]expr.ID // by added variable: the expression that it replaces
}

// Variable is one unknown. An added variable has the origin of the statement that needed it.
type Variable struct {
	model.Origin
	Bounds  interval.Interval
	Integer bool
	Start   float64 // NaN if unknown
	Scale   float64 // 0 if unknown
	Unit    float64 // the model's value is Unit times the program's; see [Program.Scaled]
}

// VariableOf converts a variable of the model, with the bounds of a discrete one rounded.
func VariableOf(v model.Variable) Variable {
	lo, up := v.RoundedBounds()
	return Variable{v.Origin, interval.Interval{Lo: lo, Up: up}, v.Kind != model.Continuous, v.Start, v.Scale, 1}
}

// Literal says that Node, an added binary variable or 1 minus it, is the truth of a Proposition of the model's graph.
type Literal struct{ Node, Proposition expr.ID }

// The Source of a row that the model does not have.
const (
	Added = -1
	Limit = -2 // on a goal; it may lie exactly at the goal's optimum, and so leave no interior
)

// Row keeps Body defined and within Range while its disjunct is on.
type Row struct {
	model.Origin
	Disjunct model.DisjunctID
	Body     expr.ID
	Range    interval.Interval
	Source   int     // the model's row, or else Added or Limit
	Unit     float64 // by which [Program.Scaled] has divided Body and Range
}

// Disjunct is on when its binary Indicator is 1, which implies that its parent is on.
type Disjunct struct {
	Indicator   int
	Disjunction int
}

// Disjunction has one disjunct on (at least one if Inclusive) while its parent is on.
type Disjunction struct {
	model.Origin
	Parent    model.DisjunctID
	Inclusive bool
	Disjuncts []model.DisjunctID
}

// Parent is the disjunct in which a disjunct's disjunction stands.
func (p *Program) Parent(t model.DisjunctID) model.DisjunctID {
	return p.Disjunctions[p.Disjuncts[t].Disjunction].Parent
}

// On reports whether a disjunct is on at x, whose indicators are whole.
func (p *Program) On(t model.DisjunctID, x []float64) bool {
	return t == model.Global || x[p.Disjuncts[t].Indicator] == 1
}

// Integers lists the integer variables.
func (p *Program) Integers() []int {
	var indices []int
	for j, v := range p.Variables {
		if v.Integer {
			indices = append(indices, j)
		}
	}
	return indices
}

// SwitchOf returns the node of a disjunct's indicator, or the constant 1 for [model.Global].
func (p *Program) SwitchOf(t model.DisjunctID) expr.ID {
	if t == model.Global {
		return p.Graph.Const(1)
	}
	return p.Graph.Var(p.Disjuncts[t].Indicator)
}

// Name is a variable's name in a message. An added one is named by its disjunct if it is an indicator, or by a number.
func (p *Program) Name(v int) string {
	if p.Declared(v) {
		return p.Variables[v].String()
	}
	for t, disjunct := range p.Disjuncts {
		if d := p.Disjunctions[disjunct.Disjunction]; disjunct.Indicator == v {
			return fmt.Sprintf("[disjunct %d of %s]", slices.Index(d.Disjuncts, model.DisjunctID(t))+1, cmp.Or(d.String(), "a relation"))
		}
	}
	return fmt.Sprintf("[aux %d]", v-p.declared+1)
}

// StandsFor returns the expression that an added variable replaces, if there is one.
func (p *Program) StandsFor(v int) (expr.ID, bool) {
	node, ok := p.standsFor[v]
	return node, ok
}

// Declared reports whether a variable is one of the model's own.
func (p *Program) Declared(v int) bool { return v < p.declared }

// HasStandIns reports whether any added variable replaces an expression.
func (p *Program) HasStandIns() bool { return len(p.standsFor) > 0 }

// Linear reports whether all goals and rows are affine.
func (p *Program) Linear() bool {
	return !slices.ContainsFunc(p.Goals, func(goal Goal) bool { return !p.Graph.Affine(goal.Node) }) &&
		!slices.ContainsFunc(p.Rows, func(row Row) bool { return !p.Graph.Affine(row.Body) })
}

// Simulated reports whether the model has simulators, each call of which is taken to be costly.
func (p *Program) Simulated() bool { return p.Graph.Simulators() != nil }
