// Package export writes a model in the file formats that other solvers read.
//
// [Linearise] lowers a solve statement, turns its disjunctions into plain rows and names everything.
// The [Linear] program that results can no longer be refused, so a writer fails only if its output does.
// [Formulate] gives the [Algebraic] program for the formats that hold nonlinear rows.
//
// This package is internal to isdc and may change in any release.
package export

import (
	"context"
	"errors"
	"math"
	"runtime/debug"
	"slices"
	"strings"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
	"isdc/compiler/reform"
	"isdc/lang/diag"
	"isdc/lang/syntax"
)

// Linear is a mixed-integer linear program with at least one column and one row.
type Linear struct {
	columns []program.Variable
	rows    []row

	objective   []program.Entry
	hasConstant bool // the last column is fixed at 1, for the objective's constant
	maximises   bool

	columnNames, rowNames nameList // the objective's name comes after those of the rows
}

// row relates a sum to a level.
type row struct {
	entries  []program.Entry
	relation model.Relation
	level    float64
}

// Linearise returns the program of a solve statement. It calls no simulator.
// The error is that of ctx, or a [diag.List] of what the formats cannot hold.
func Linearise(ctx context.Context, m *model.Model, s model.Solve, formulation reform.Formulation) (*Linear, error) {
	if len(s.Epsilons) > 0 {
		return nil, diag.List{diag.Errorf(s.Span, "a sweep has several objectives, and an LP or MPS file holds one; export a solve statement")}
	}
	declared := len(m.Variables)
	// Each stage leaves its input as garbage, and the large arrays of the next would not fit in its gaps.
	debug.FreeOSMemory()
	p := reform.Lower(m, s)
	if problems := nonlinearities(p); problems != nil {
		return nil, problems
	}
	debug.FreeOSMemory()
	l := &Linear{}
	constant := l.setObjective(p)
	rows := &rowList{rows: make([]row, 0, len(p.Rows)), names: newNamer(len(p.Rows) + 1)}
	var err error
	if l.columns, err = reform.Stream(ctx, p, formulation, rows.add); err != nil {
		return nil, withoutOtherMethods(err)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	l.makePortable(rows, constant)
	rows.names.add("", named("objective"))
	l.rows, l.rowNames = rows.rows, rows.names.distinct()
	l.nameColumns(declared)
	return l, nil
}

// nonlinearities reports the first nonlinear instance of each statement.
func nonlinearities(p *program.Program) (problems diag.List) {
	g, walker, reported := p.Graph, expr.NewWalker(p.Graph), map[diag.Span]bool{}
	examine := func(origin model.Origin, body expr.ID) {
		if g.Affine(body) || reported[origin.Symbol.Span] {
			return
		}
		reported[origin.Symbol.Span] = true
		subject, fault := subjectOf(origin), "is nonlinear"
		if slices.ContainsFunc(walker.Nodes(body), func(id expr.ID) bool { return g.Op(id) == expr.External }) {
			fault = "depends on a simulator"
		}
		problems = append(problems, diag.Errorf(origin.Symbol.Span, "%s %s, and only linear models can be exported as LP or MPS", subject, fault))
	}
	for _, r := range p.Rows {
		examine(r.Origin, r.Body)
	}
	examine(p.Goals[0].Origin, p.Objective)
	return problems.Sorted()
}

// withoutOtherMethods drops the advice to solve by another method, which an export cannot follow.
func withoutOtherMethods(err error) error {
	problems, _ := errors.AsType[diag.List](err)
	for i := range problems {
		problems[i].Message, _, _ = strings.Cut(problems[i].Message, ", or use the default method")
	}
	return err
}

// setObjective undoes the weight by which a program minimises its goal, and returns the constant.
func (l *Linear) setObjective(p *program.Program) float64 {
	goal := p.Goals[0]
	entries, constant := program.Entries(p.Graph, goal.Node)
	for i := range entries {
		entries[i].Coef /= goal.Weight
	}
	l.objective, l.maximises = entries, goal.Weight < 0
	return goal.Signed(constant)
}

// nameColumns marks the columns after the model's own as auxiliary.
func (l *Linear) nameColumns(declared int) {
	names := newNamer(len(l.columns))
	for j, v := range l.columns {
		prefix := ""
		if j >= declared {
			prefix = "aux_"
		}
		names.add(prefix, v.Origin)
	}
	l.columnNames = names.distinct()
}

// rowList collects rows with their names.
type rowList struct {
	rows    []row
	names   *namer
	entries syntax.Slab[program.Entry]
}

// add gives each finite side of a row a row of its own, since the readers disagree on ranges.
func (l *rowList) add(r reform.LinearRow) {
	entries := l.entries.Copy(r.Entries)
	addSide := func(relation model.Relation, level float64) {
		if expr.Finite(level) {
			l.rows = append(l.rows, row{entries, relation, level - r.Constant})
			l.names.add("", r.Origin)
		}
	}
	if r.Range.Fixed() {
		addSide(model.Equal, r.Range.Lo)
		return
	}
	addSide(model.GreaterEqual, r.Range.Lo)
	addSide(model.LessEqual, r.Range.Up)
}

func (l *Linear) objectiveName() []byte { return l.rowNames.at(len(l.rows)) }

func binary(v *program.Variable) bool {
	return v.Integer && v.Bounds == interval.Interval{Lo: 0, Up: 1}
}

// usualBounds reports whether a column has the bounds that both formats assume.
func usualBounds(v *program.Variable) bool { return v.Bounds.Lo == 0 && math.IsInf(v.Bounds.Up, 1) }
