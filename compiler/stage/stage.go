// Package stage shows the steps from a model to a MINLP, each as .isd text with comments for a student.
//
// It reformulates nothing itself. It takes the programs that package reform gives to the solvers, makes a model
// of each again, and has package unparse write that.
//
// This package is internal to isdc and may change in any release.
package stage

import (
	"context"
	"io"

	"isdc/compiler/model"
	"isdc/compiler/program"
	"isdc/compiler/reform"
	"isdc/compiler/unparse"
	"isdc/lang/diag"
)

// Stage is a model at one step of its reformulation.
type Stage struct {
	Model *model.Model

	source  *model.Model
	heading []string
	lowered *program.Program // nil for the expanded model
	ledger  *reform.Ledger   // nil before the disjunctions are flattened
}

// Expanded is the model as it was compiled.
func Expanded(m *model.Model) *Stage {
	s := &Stage{Model: m, heading: []string{"The expanded model: every sum, function, block and import is written out, and every datum is a number.",
		"An instance of an equation, expression or disjunction has its labels in its name."}}
	if len(m.ValidRanges) > 0 {
		s.heading = append(s.heading, "Valid ranges constrain nothing, and are left out: this model gives none of their warnings.")
	}
	if len(m.Externals) > 0 {
		s.heading = append(s.heading, "A simulator's command runs in the folder of the model, so save this text beside the original.")
	}
	return s
}

// Logic is the model with linear rows in place of its logic, for one statement, which may be the zero Solve.
func Logic(m *model.Model, statement model.Solve) *Stage {
	s := &Stage{source: m, lowered: reform.Lower(m, statement), heading: []string{
		"The logic as linear rows. Each Boolean is now a binary variable, and each disjunct has one that is 1 while it is on.",
		"A proposition becomes clauses, such as \"not a or b\". A clause holds if one of its literals does, so it is the row " +
			"(1 - a) + b >= 1. A part that would multiply the clauses gets a binary variable of its own, and a count is a row as it stands. " +
			"Rows that the bounds imply are left out.",
		"Any abs, min, max or linear curve is replaced too. The disjunctions remain, for big-M or the hull."}}
	s.rebuild(s.lowered, statement)
	return s
}

// Flat is the formulation that the method bigm or hull solves. The error is a [diag.List], unless ctx has ended.
func Flat(ctx context.Context, m *model.Model, statement model.Solve, formulation reform.Formulation) (*Stage, error) {
	if len(m.Externals) > 0 {
		return nil, diag.List{diag.Errorf(m.Externals[0].Symbol.Span,
			"%s is not shown for a model with a simulator, whose outputs have no bounds; the stages expanded and logic are", formulation)}
	}
	ledger, err := reform.Explain(ctx, reform.Lower(m, statement), formulation)
	if ctx.Err() != nil {
		return nil, ctx.Err() // tightening was cut short
	}
	if err != nil {
		return nil, err
	}
	s := &Stage{source: m, lowered: ledger.From, ledger: ledger, heading: bigMHeading()}
	if formulation == reform.Hull {
		s.heading = hullHeading(ledger)
	}
	if len(statement.Epsilons) > 0 {
		s.heading = append(s.heading, "A sweep tightens the bounds again under each limit on its objectives. This is the formulation under none.")
	}
	statement.Method = ""
	s.rebuild(ledger.To, statement)
	return s, nil
}

// Write writes the stage as .isd text.
func (s *Stage) Write(to io.Writer) error {
	w, err := unparse.NewWriter(s.Model)
	if err != nil {
		return err
	}
	remarks := unparse.Remarks{Heading: s.heading}
	if s.lowered != nil {
		n := newNarrator(s, w)
		remarks.Variable, remarks.Row, remarks.Heading = n.variable, n.row, append(n.decidedDisjuncts(s.heading), n.fixedDisaggregated()...)
	}
	return w.Write(to, remarks)
}
