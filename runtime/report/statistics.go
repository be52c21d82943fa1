package report

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"isdc/compiler/model"
	"isdc/lang/diag"
)

// Statistics returns a table of a model's size, after a line that names its class, such as "nonlinear GDP".
func Statistics(file string, m *model.Model, class string) string {
	var p page
	p.line(printable(file) + ": " + class)
	sweeps := countIf(m.Solves, func(s *model.Solve) bool { return len(s.Epsilons) > 0 })
	rows := [][]string{
		variableCounts(m),
		rowCounts(m),
		disjunctionCounts(m),
		counted("Logic statements", len(m.Logic)),
		counted("Named expressions", len(m.Expressions)),
		counted("Solve statements", len(m.Solves)-sweeps),
	}
	if sweeps > 0 {
		rows = append(rows, []string{"Sweeps", strconv.Itoa(sweeps), sweepSizes(m)})
	}
	if len(m.Externals) > 0 {
		rows = append(rows, counted("External blocks", len(m.Externals)))
	}
	alignPoints(rows, 1)
	p.table(indent, rows)
	for _, e := range m.Externals {
		p.line(indent + indent + e.Symbol.Name + ": " + cmp.Or(diag.Words(e.Command...), "(no command)"))
	}
	return p.String()
}

func sweepSizes(m *model.Model) string {
	var sizes []string
	for _, s := range m.Solves {
		var points []string
		for _, e := range s.Epsilons {
			points = append(points, strconv.Itoa(e.Points))
		}
		if len(points) > 0 {
			sizes = append(sizes, titled(s.Name, fmt.Sprintf("%d objectives, grid of %s", len(points)+1, strings.Join(points, " x "))))
		}
	}
	return strings.Join(sizes, "; ")
}

// part is a named share of a count.
type part struct {
	count int
	what  string
}

func counted(title string, total int, parts ...part) []string {
	var details []string
	for _, p := range parts {
		if p.count > 0 {
			details = append(details, fmt.Sprintf("%d %s", p.count, p.what))
		}
	}
	return []string{title, strconv.Itoa(total), strings.Join(details, ", ")}
}

func countIf[T any](items []T, holds func(*T) bool) int {
	n := 0
	for i := range items {
		if holds(&items[i]) {
			n++
		}
	}
	return n
}

func variableCounts(m *model.Model) []string {
	of := func(kind model.Kind, what string) part {
		return part{countIf(m.Variables, func(v *model.Variable) bool { return v.Kind == kind }), what}
	}
	return counted("Variables", len(m.Variables),
		of(model.Continuous, "continuous"), of(model.Integer, "integer"), of(model.Binary, "binary"), of(model.Boolean, "Boolean"))
}

func rowCounts(m *model.Model) []string {
	equalities := countIf(m.Rows, func(r *model.Row) bool { return r.Lo == r.Up })
	inDisjuncts := countIf(m.Rows, func(r *model.Row) bool { return r.Disjunct != model.Global })
	return counted("Constraints", len(m.Rows),
		part{equalities, "with =="}, part{len(m.Rows) - equalities, "with <= or >="}, part{inDisjuncts, "inside disjuncts"})
}

func disjunctionCounts(m *model.Model) []string {
	return counted("Disjunctions", len(m.Disjunctions),
		part{len(m.Disjuncts), "disjuncts in all"},
		part{countIf(m.Disjunctions, func(d *model.Disjunction) bool { return d.Parent != model.Global }), "nested"},
		part{countIf(m.Disjunctions, func(d *model.Disjunction) bool { return d.Inclusive }), "inclusive"})
}
