// Package nl reads AMPL's .nl format, as text or binary, into a model. Pyomo and JuMP write it too.
//
// A file is ten lines of counts, and then segments that each start with a letter. It has no names, which come in
// two further files.
//
// This package is internal to isdc and may change in any release.
package nl

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"isdc/compiler/expr"
	"isdc/compiler/model"
	"isdc/lang/diag"
	"isdc/lang/syntax"
)

// Largest is the size in bytes of the largest file that is read.
const Largest = 256 << 20

// Problem is what a file holds.
type Problem struct {
	// Model has a solve for each objective. Its first variables are the file's, in that order; special ordered sets add more.
	Model *model.Model

	Variables    int
	Constraints  []string // their names
	ConstraintOf []int    // by row of the model: the file's constraint, or -1 if the row stands for a bound or a set

	TakesSuffixes bool // the writer reads suffixes in the answer

	// The answer must repeat these from the header.
	Options   []int
	Tolerance *float64
}

// added is the ConstraintOf a row that is none of the file's.
const added = -1

// Names holds the lines of the .row and .col files. Either may be empty.
type Names struct{ Rows, Columns []string }

// Lines splits a .row or .col file.
func Lines(text string) (names []string) {
	for line := range strings.Lines(decoded(text)) {
		names = append(names, strings.TrimSpace(strings.Map(func(c rune) rune { return max(c, ' ') }, line)))
	}
	return names
}

// decoded undoes what a shell or an editor may have done to a text, such as saving it as UTF-16.
func decoded(text string) string {
	if file, problems := syntax.Decode("", []byte(text)); !problems.HasErrors() {
		return file.Text
	}
	return text
}

// asWritten reports whether a file starts as the tools write it. It may then be binary, or too large to decode.
func asWritten(content string) bool {
	first, _, found := strings.Cut(content, "\n")
	return found && strings.IndexAny(first, "gbGB") == 0 && !strings.Contains(first, "\x00")
}

func nameAt(names []string, i int) string {
	if i < len(names) {
		return names[i]
	}
	return ""
}

type reader struct {
	scanner
	header
	names   Names
	problem Problem

	graph       *expr.Graph
	columns     []model.Variable
	rows, goals []function
	definitions []definition
	imported    []string
	suffixes    map[string]suffix
	seen        [256]bool // by the letter of a segment

	subject      string // what the expression at hand belongs to
	depthReached int
}

// Read reads a file. The error is a [diag.List] of its first fault, or of the first thing in it that a model cannot hold.
func Read(path, content string, names Names) (problem *Problem, err error) {
	if len(content) > Largest {
		return nil, diag.List{{Message: path + " is larger than 256 MB, the most that isdc reads"}}
	}
	defer func() {
		switch caught := recover().(type) {
		case nil:
		case failure:
			problem, err = nil, diag.List{caught.Diagnostic}
		default:
			panic(caught)
		}
	}()
	if !asWritten(content) {
		content = decoded(content)
	}
	if strings.HasPrefix(content, "g") { // text that was copied from a web page has no-break spaces
		content = strings.ReplaceAll(content, "\u00a0", " ")
	}
	r := &reader{scanner: scanner{file: &diag.File{Name: path, Text: content}}, names: names, suffixes: map[string]suffix{}, graph: expr.NewGraph()}
	r.readHeader()
	r.declare()
	for r.left() > 0 {
		r.segment()
	}
	r.start = r.at
	r.requireAll()
	r.build()
	return &r.problem, nil
}

func (r *reader) rowName(i int, otherwise string) string {
	return cmp.Or(nameAt(r.names.Rows, i), otherwise)
}

func named(name string) model.Origin { return model.Origin{Symbol: &model.Symbol{Name: name}} }

// declare gives what has no name the one by which AMPL knows it.
func (r *reader) declare() {
	for j := range r.variables {
		name := cmp.Or(nameAt(r.names.Columns, j), fmt.Sprintf("_svar[%d]", j+1))
		r.columns = append(r.columns, model.Variable{Origin: named(name), Disjunct: model.Global, Start: math.NaN()})
		r.graph.Var(j)
	}
	for i := range r.constraints {
		r.rows = append(r.rows, function{name: r.rowName(i, fmt.Sprintf("_scon[%d]", i+1))})
	}
	for i := range r.objectives {
		r.goals = append(r.goals, function{name: r.rowName(r.constraints+i, fmt.Sprintf("_sobj[%d]", i+1))})
	}
	r.definitions, r.imported = make([]definition, r.defined), make([]string, r.functions)
}

// requireAll keeps a file that was cut short from passing for a smaller model.
func (r *reader) requireAll() {
	for _, functions := range [][]function{r.rows, r.goals} {
		for _, f := range functions {
			if !f.stated {
				r.fail("the file ends without the expression of %s", f.name)
			}
		}
	}
	if r.entries > 0 {
		r.entries -= r.impliedEntries()
	}
	switch {
	case r.constraints > 0 && !r.seen['r']:
		r.fail("the file ends without the bounds of its constraints")
	case r.variables > 0 && !r.seen['b']:
		r.fail("the file ends without the bounds of its variables")
	case r.entries > 0 || r.objectiveEntries > 0:
		r.fail("the file ends without %s that its header declares", diag.Count(max(0, r.entries)+max(0, r.objectiveEntries), "coefficient"))
	}
}

// impliedEntries counts the variables that constraints read, but do not list. Most writers list them with a 0; SCIP does not.
func (r *reader) impliedEntries() (count int) {
	walker := expr.NewWalker(r.graph)
	for _, f := range r.rows {
		roots := []expr.ID{f.nonlinear}
		for _, t := range f.linear {
			roots = append(roots, t.Node)
		}
		count += len(walker.Variables(roots...)) - len(f.linear)
	}
	return count
}

func (r *reader) build() {
	m := &model.Model{File: &diag.File{Name: r.file.Name}, Graph: r.graph, Variables: r.columns}
	r.problem.Model, r.problem.Variables = m, r.variables
	for i, f := range r.rows {
		r.problem.Constraints = append(r.problem.Constraints, f.name)
		r.constrain(i, named(f.name), model.Global, r.whole(f), f.bounds.Lo, f.bounds.Up)
	}
	for _, f := range r.goals {
		m.Solves = append(m.Solves, model.Solve{Goal: model.Goal{Label: f.name, Sense: f.sense, Objective: r.whole(f)}})
	}
	r.markIntegers()
	for j := range r.columns {
		// A model's bounds are in order. Those that are not become rows, which then cannot hold at any value.
		if v := &r.columns[j]; v.Lo > v.Up || math.IsInf(v.Lo, 1) || math.IsInf(v.Up, -1) {
			r.constrain(added, named("a bound of "+v.Symbol.Name), model.Global, r.graph.Var(j), v.Lo, v.Up)
			v.Kind, v.Lo, v.Up = model.Continuous, math.Inf(-1), math.Inf(1)
		}
	}
	r.imposeSets()
}

func (r *reader) whole(f function) expr.ID {
	body := r.graph.Combine(0, append(f.linear, expr.Term{Coef: 1, Node: f.nonlinear})...)
	if value, constant := r.graph.Constant(body); constant && !expr.Finite(value) {
		panic(failure{diag.Errorf(diag.Span{}, "%s: %s is undefined for all values of its variables", r.file.Name, f.name)})
	}
	return body
}

// constrain adds a row for an equality, or for each finite side.
func (r *reader) constrain(constraint int, origin model.Origin, disjunct model.DisjunctID, body expr.ID, lo, up float64) {
	add := func(relation model.Relation, level float64) {
		if row, needed := model.Relate(r.graph, body, relation, r.graph.Const(level)); needed {
			row.Origin, row.Disjunct = origin, disjunct
			r.problem.Model.Rows, r.problem.ConstraintOf = append(r.problem.Model.Rows, row), append(r.problem.ConstraintOf, constraint)
		}
	}
	if lo == up {
		add(model.Equal, lo)
		return
	}
	add(model.GreaterEqual, lo)
	add(model.LessEqual, up)
}
