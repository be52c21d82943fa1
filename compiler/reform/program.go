// Package reform rewrites a model, in a short fixed pipeline, into forms that solvers take.
//
//   - [Lower] gives a [Program]: a minimisation with smooth, flat rows and no logic, which may still have terms.
//   - [Program.Scaled] puts it in the units that suit the solvers.
//   - [Tighten] finds each variable's bounds, overall and inside each term.
//   - An [Encoder] turns linear rows of terms into plain rows, by big-M or by the hull.
//   - [Flatten] does that to a whole program, nonlinear rows included, and leaves a MINLP.
//     [Stream] hands out the rows of a linear one instead, and [Explain] also says where each row came from.
//   - [Factor] gives each nonlinear operation a variable of its own, for the global search.
//
// Each stage keeps the variables of the one before, under the same indices, and adds its own after them.
//
// This package is internal to isdc and may change in any release.
package reform

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
)

// Program is: minimise Objective subject to the global rows and those of the terms whose indicator is 1.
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
	// that belongs to other values of those.
	Kinked bool

	declared    int             // how many of the variables are the model's
	standsFor   map[int]expr.ID // by added variable: the expression that it replaces
	definitions []definition
}

// Variable is one unknown. One that a reformulation added has the origin of what it was added for.
type Variable struct {
	model.Origin
	Bounds  interval.Interval
	Integer bool
	Start   float64 // NaN if unknown
	Scale   float64 // 0 if unknown
	Unit    float64 // what its 1 stands for; see [Program.Scaled]
}

// VariableOf returns a variable of the model as a program has it.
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

// Row keeps Body defined and within Range while its term is on.
type Row struct {
	model.Origin
	Disjunct model.DisjunctID
	Body     expr.ID
	Range    interval.Interval
	Source   int     // the model's row, or else Added or Limit
	Unit     float64 // what its 1 stands for
}

// Term is on when its binary Indicator is 1, which implies that its parent is on.
type Disjunct struct {
	Indicator   int
	Disjunction int
}

// Disjunction has one term on (at least one if Inclusive) while its parent is on.
type Disjunction struct {
	model.Origin
	Parent    model.DisjunctID
	Inclusive bool
	Disjuncts []model.DisjunctID
}

// Parent is the term in which a term's disjunction stands.
func (p *Program) Parent(t model.DisjunctID) model.DisjunctID {
	return p.Disjunctions[p.Disjuncts[t].Disjunction].Parent
}

// On reports whether a term is on at x, whose indicators are whole.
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

// Box returns the declared bounds in a new slice.
func (p *Program) Box() []interval.Interval {
	box := make([]interval.Interval, len(p.Variables))
	for j, v := range p.Variables {
		box[j] = v.Bounds
	}
	return box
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

var binary = interval.Interval{Lo: 0, Up: 1}

// addVariable adds a variable and returns its index.
func (p *Program) addVariable(origin model.Origin, bounds interval.Interval, integer bool) int {
	p.Variables = append(p.Variables, Variable{Origin: origin, Bounds: bounds, Integer: integer, Start: math.NaN(), Unit: 1})
	return len(p.Variables) - 1
}

// addStandIn adds a continuous variable that replaces an expression, and returns its node.
func (p *Program) addStandIn(origin model.Origin, replaced expr.ID, bounds interval.Interval) expr.ID {
	if bounds.Empty() {
		bounds = interval.Whole
	}
	v := p.addVariable(origin, bounds, false)
	p.standsFor[v] = replaced
	return p.Graph.Var(v)
}

// addRow adds the row "Σ terms in allowed", for flat terms.
func (p *Program) addRow(origin model.Origin, in model.DisjunctID, allowed interval.Interval, terms ...expr.Term) {
	p.Rows = append(p.Rows, Row{origin, in, p.Graph.Combine(0, terms...), allowed, Added, 1})
}

func plus(id expr.ID) expr.Term  { return expr.Term{Coef: 1, Node: id} }
func minus(id expr.ID) expr.Term { return expr.Term{Coef: -1, Node: id} }

// switchOf is the node that is 1 while a term is on.
func (p *Program) switchOf(t model.DisjunctID) expr.ID {
	if t == model.Global {
		return p.Graph.Const(1)
	}
	return p.Graph.Var(p.Disjuncts[t].Indicator)
}

// addChoice adds an exclusive disjunction of empty terms with new indicators.
func (p *Program) addChoice(origin model.Origin, parent model.DisjunctID, count int) []model.DisjunctID {
	d := Disjunction{Origin: origin, Parent: parent}
	for range count {
		d.Disjuncts = append(d.Disjuncts, model.DisjunctID(len(p.Disjuncts)))
		p.Disjuncts = append(p.Disjuncts, Disjunct{p.addVariable(origin, binary, true), len(p.Disjunctions)})
	}
	p.Disjunctions = append(p.Disjunctions, d)
	p.tieIndicators(d)
	return d.Disjuncts
}

// tieIndicators adds the row that turns on one term, or at least one, when the parent is on.
func (p *Program) tieIndicators(d Disjunction) {
	var buffer [8]expr.Term
	sum := append(buffer[:0], minus(p.switchOf(d.Parent)))
	for _, t := range d.Disjuncts {
		sum = append(sum, plus(p.switchOf(t)))
		if d.Inclusive && d.Parent != model.Global {
			p.addRow(d.Origin, model.Global, interval.AtMost(0), plus(p.switchOf(t)), minus(p.switchOf(d.Parent)))
		}
	}
	if d.Inclusive {
		p.addRow(d.Origin, model.Global, interval.AtLeast(0), sum...)
	} else {
		p.addRow(d.Origin, model.Global, interval.Point(0), sum...)
	}
}

// declaredRanges encloses nodes over the declared bounds, those of variables added later too.
func (p *Program) declaredRanges() *interval.Ranges {
	return interval.NewRanges(p.Graph, func(v int) interval.Interval { return p.Variables[v].Bounds })
}

// Name is a variable's name in a message. One that a reformulation added is named for what it was added for.
func (p *Program) Name(v int) string {
	if p.Declared(v) {
		return p.Variables[v].String()
	}
	for t, disjunct := range p.Disjuncts {
		if d := p.Disjunctions[disjunct.Disjunction]; disjunct.Indicator == v {
			return fmt.Sprintf("[term %d of %s]", slices.Index(d.Disjuncts, model.DisjunctID(t))+1, cmp.Or(d.String(), "a relation"))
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
