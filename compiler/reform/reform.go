// Package reform rewrites a model, in a short fixed pipeline, into forms that solvers take.
//
//   - [Lower] gives a [program.Program]: it replaces logic, abs, min, max and polylines by rows and disjunctions.
//   - An [Encoder] turns linear rows of disjuncts into plain rows, by big-M or by the hull.
//   - [Flatten] does that to a whole program, nonlinear rows included, and leaves a MINLP.
//     [Stream] hands out the rows of a linear one instead, and [Explain] also says where each row came from.
//   - [Factor] gives each nonlinear operation a variable of its own, for the global search.
//
// Each stage keeps the variables of the one before, under the same indices, and adds its own after them.
//
// This package is internal to isdc and may change in any release.
package reform

import (
	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
)

var binary = interval.Interval{Lo: 0, Up: 1}

func plus(id expr.ID) expr.Term { return expr.Term{Coef: 1, Node: id} }

func minus(id expr.ID) expr.Term { return expr.Term{Coef: -1, Node: id} }

// addChoice adds an exclusive disjunction of empty disjuncts with new indicators.
func addChoice(p *program.Program, origin model.Origin, parent model.DisjunctID, count int) []model.DisjunctID {
	d := program.Disjunction{Origin: origin, Parent: parent}
	for range count {
		d.Disjuncts = append(d.Disjuncts, model.DisjunctID(len(p.Disjuncts)))
		p.Disjuncts = append(p.Disjuncts, program.Disjunct{Indicator: p.AddVariable(origin, binary, true), Disjunction: len(p.Disjunctions)})
	}
	p.Disjunctions = append(p.Disjunctions, d)
	tieIndicators(p, d)
	return d.Disjuncts
}

// tieIndicators adds the row that turns on one disjunct, or at least one, when the parent is on.
func tieIndicators(p *program.Program, d program.Disjunction) {
	var buffer [8]expr.Term
	sum := append(buffer[:0], minus(p.SwitchOf(d.Parent)))
	for _, t := range d.Disjuncts {
		sum = append(sum, plus(p.SwitchOf(t)))
		if d.Inclusive && d.Parent != model.Global {
			p.AddRow(d.Origin, model.Global, interval.AtMost(0), plus(p.SwitchOf(t)), minus(p.SwitchOf(d.Parent)))
		}
	}
	if d.Inclusive {
		p.AddRow(d.Origin, model.Global, interval.AtLeast(0), sum...)
	} else {
		p.AddRow(d.Origin, model.Global, interval.Point(0), sum...)
	}
}
