// Package unparse writes a compiled model as .isd text that compiles to the same model.
//
// Variables keep their names and labels. An equation, expression or disjunction has one formula for all its labels,
// so each instance is written on its own, with the labels in its name. Data are numbers in the formulas by now.
//
// This package is internal to isdc and may change in any release.
package unparse

import (
	"bufio"
	"io"
	"math"
	"slices"
	"strings"

	"isdc/compiler/expr"
	"isdc/compiler/formula"
	"isdc/compiler/model"
	"isdc/lang/diag"
	"isdc/lang/syntax"
)

// Remarks are comments for the reader. Either function may be nil.
type Remarks struct {
	Heading  []string
	Variable func(index int) []string
	// Row is called in the order of the text. A relation that is not empty is written in place of the row's own.
	Row func(index int) (comments []string, relation string)
}

// Writer writes one model, once.
type Writer struct {
	m       *model.Model
	remarks Remarks
	out     *bufio.Writer
	indent  string
	parted  bool // whether the last line is empty, or there is none

	values, statements names // the two namespaces
	vocabulary
	formulas formula.Printer
	families []*family
	sets     sets
	parts    parts
	bodies   map[model.DisjunctID]*body
}

// body lists what stands directly in a disjunct, by index.
type body struct{ expressions, rows, logic, disjunctions []int }

// NewWriter chooses the names for a model. The error is a [diag.List].
func NewWriter(m *model.Model) (*Writer, error) {
	w := &Writer{m: m, values: names{}, statements: names{}, bodies: map[model.DisjunctID]*body{}}
	for _, e := range m.Externals {
		if !syntax.IsName(e.Symbol.Name) {
			return nil, diag.List{diag.Errorf(e.Symbol.Span, "cannot write the external block %s into one file, "+
				"since its simulator knows it by that name; declare it in the model's own file", e.Symbol.Name)}
		}
	}
	for i, e := range m.Expressions {
		w.body(e.Disjunct).expressions = append(w.body(e.Disjunct).expressions, i)
	}
	for i, row := range m.Rows {
		w.body(row.Disjunct).rows = append(w.body(row.Disjunct).rows, i)
	}
	for i, p := range m.Logic {
		w.body(p.Disjunct).logic = append(w.body(p.Disjunct).logic, i)
	}
	for i, d := range m.Disjunctions {
		w.body(d.Parent).disjunctions = append(w.body(d.Parent).disjunctions, i)
	}
	w.chooseNames()
	w.formulas = formula.Printer{Graph: m.Graph, Words: &w.vocabulary}
	return w, nil
}

func (w *Writer) body(t model.DisjunctID) *body {
	if w.bodies[t] == nil {
		w.bodies[t] = &body{}
	}
	return w.bodies[t]
}

// Formulas returns the printer of the model's own graph, for use in remarks.
func (w *Writer) Formulas() formula.Printer { return w.formulas }

// Brief returns a printer for comments. Its graph may be another that numbers the variables as the model does.
func (w *Writer) Brief(g *expr.Graph) formula.Printer {
	return formula.Printer{Graph: g, Words: plainWords{&w.vocabulary, g}, Most: 2 * width}
}

// Variable is the text that refers to a variable.
func (w *Writer) Variable(index int) string { return w.variables[index] }

// Write writes the model.
func (w *Writer) Write(to io.Writer, remarks Remarks) error {
	w.out, w.remarks, w.parted = bufio.NewWriter(to), remarks, true
	w.comment(remarks.Heading...)
	w.part()
	w.writeSets()
	w.part()
	for _, f := range w.families {
		w.writeFamily(f)
	}
	w.part()
	w.writeDefinitions()
	w.writeBody(model.Global)
	w.part()
	w.writeCommands()
	return w.out.Flush()
}

func (w *Writer) writeBody(t model.DisjunctID) {
	b := w.body(t)
	section := func() {
		if t == model.Global {
			w.part()
		}
	}
	section()
	remarked := false
	for _, i := range b.rows {
		remarked = w.writeRow(i, remarked)
	}
	section()
	for _, i := range b.logic {
		p := w.m.Logic[i]
		text := w.formulas.Node(p.Node)
		if truth, constant := w.m.Graph.Constant(p.Node); constant {
			text = w.Builtin(map[bool]string{true: "true", false: "false"}[truth != 0])
		}
		w.line("logic " + w.title(p.Origin) + ".. " + text + ";")
	}
	for _, i := range b.disjunctions {
		section()
		w.writeDisjunction(w.m.Disjunctions[i])
	}
}

// writeRow sets a global row with comments apart from its neighbours, and reports whether it had any.
func (w *Writer) writeRow(index int, afterRemarks bool) bool {
	row := w.m.Rows[index]
	var comments []string
	var relation string
	if w.remarks.Row != nil {
		comments, relation = w.remarks.Row(index)
	}
	switch {
	case relation != "":
	case math.IsInf(row.Lo, -1) && math.IsInf(row.Up, 1):
		comments = append(comments, "This holds wherever the argument is defined, and is here only to keep it so.")
		relation = w.Builtin("atan") + "(" + w.formulas.Node(row.Body) + ") <= 2"
	default:
		relation = w.formulas.Relation(row.Body, row.Lo, row.Up)
	}
	if row.Disjunct == model.Global && (comments != nil || afterRemarks) {
		w.part()
	}
	w.comment(comments...)
	// "assert" is the one keyword that a sign or a bracket may follow.
	if row.Symbol.Name != "" || row.Disjunct == model.Global || strings.HasPrefix(strings.ToLower(relation), "assert") {
		relation = "equation " + w.title(row.Origin) + ".. " + relation
	}
	w.line(relation + ";")
	return comments != nil
}

// title is the name and description of an equation, logic statement or disjunction.
func (w *Writer) title(o model.Origin) string {
	name := o.String()
	if o.Symbol.Name == "" {
		name = "relation" + name
	}
	return described(w.statements.claim(name), o.Symbol)
}

func (w *Writer) writeDisjunction(d model.Disjunction) {
	opening := "disjunction " + w.title(d.Origin)
	if d.Inclusive {
		opening = "inclusive " + opening
	}
	w.braces(opening, func() {
		for _, t := range d.Disjuncts {
			head := "otherwise"
			if j := w.m.Disjuncts[t].Head; j != model.Otherwise {
				head = "when " + w.variables[j]
			}
			w.braces(head, func() {
				forget := w.defineLocals(t)
				w.writeBody(t)
				forget()
			})
		}
	})
}

func (w *Writer) writeCommands() {
	if limit := w.m.Options.TimeLimit; limit != nil {
		w.line("option time_limit = " + formula.Number(*limit) + ";")
	}
	if gap := w.m.Options.Gap; gap != nil {
		w.line("option gap = " + formula.Number(*gap) + ";")
	}
	for _, s := range w.m.Solves {
		words := []string{"solve", s.Name, w.goal(s.Goal)}
		for _, e := range s.Epsilons {
			words[0] = "sweep"
			words = append(words, "epsilon", w.goal(e.Goal), "points", formula.Number(float64(e.Points)))
			if e.Range != nil {
				words = append(words, within(e.Range[0], e.Range[1]))
			}
		}
		if s.Method != "" {
			words = append(words, "using", s.Method)
		}
		w.line(strings.Join(slices.DeleteFunc(words, func(word string) bool { return word == "" }), " ") + ";")
	}
	var shown []string
	for _, item := range w.m.Display {
		shown = append(shown, w.declared[item.Symbol]...)
	}
	if shown != nil {
		w.line("display " + strings.Join(shown, ", ") + ";")
	}
}

func (w *Writer) goal(goal model.Goal) string {
	if goal.Sense == model.Feasibility {
		return ""
	}
	text := w.formulas.Node(goal.Objective)
	for i, e := range w.m.Expressions {
		if e.Node == goal.Objective && e.Disjunct == model.Global && w.expressions[i] != "" && e.String() == goal.Label {
			text = w.expressions[i]
		}
	}
	if goal.Sense == model.Maximize {
		return "maximizing " + text
	}
	return "minimizing " + text
}
