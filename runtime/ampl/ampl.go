// Package ampl answers as a solver of AMPL's protocol: it reads the options, and words a result as a .sol file.
//
// This package is internal to isdc and may change in any release.
package ampl

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"isdc/compiler/expr"
	"isdc/compiler/formula"
	"isdc/compiler/model"
	"isdc/compiler/nl"
	"isdc/runtime/result"
)

// Answer is the outcome of a problem's solve.
type Answer struct {
	Solver    string // its name and version
	Problem   *nl.Problem
	Objective int // which one was optimised, from 1; 0 for none
	Outcome   *result.Solve
}

// verdict returns AMPL's solve_result_num, whose hundreds are solved, solved?, infeasible, unbounded, limit and failure.
func (a *Answer) verdict() (code int, meaning string) {
	switch stopped := a.Outcome.Stop != result.Finished; a.Outcome.Status {
	case result.Optimal:
		return 0, "proved"
	case result.Local:
		if stopped {
			return 400, "stopped early; a better point may exist elsewhere"
		}
		return 100, "a better point may exist elsewhere"
	case result.Infeasible:
		return 200, "proved"
	case result.Unbounded:
		return 300, "proved"
	case result.Feasible:
		return 400, "not shown to be optimal, even locally"
	default:
		if stopped {
			return 470, "no point found, nothing proved"
		}
		return 500, "no point found, nothing proved"
	}
}

// Message tells the outcome in a few lines, none of them empty.
func (a *Answer) Message() string {
	o := a.Outcome
	_, meaning := a.verdict()
	first := fmt.Sprintf("%s: %s (%s)", a.Solver, o.Status, meaning)
	if o.HasPoint() && a.Objective > 0 {
		first += fmt.Sprintf("; objective %.10g", o.Objective)
	}
	if expr.Finite(o.Bound) && a.Objective > 0 {
		first += fmt.Sprintf("; bound %.10g", o.Bound)
	}
	switch o.Stop {
	case result.TimeLimit:
		first += "; stopped at the time limit"
	case result.Interrupted:
		first += "; interrupted"
	}
	lines := strings.Split(strings.Join(slices.Concat([]string{first}, o.Notes, a.findings()), "\n"), "\n")
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool { return strings.TrimSpace(line) == "" }), "\n") + "\n"
}

// findings says why there is no solution.
func (a *Answer) findings() (lines []string) {
	list := func(heading string, count int, item func(int) string) {
		const most = 20
		var items []string
		for i := range min(count, most) {
			items = append(items, item(i))
		}
		if count > most {
			items = append(items, fmt.Sprintf("and %d more", count-most))
		}
		if count > 0 {
			lines = append(lines, heading+" "+strings.Join(items, "; ")+".")
		}
	}
	o := a.Outcome
	if o.Conflict != nil {
		list("These cannot all hold:", len(o.Conflict.Causes), func(i int) string { return describe(o.Conflict.Causes[i]) })
	}
	if o.Nearest != nil {
		list("The least infeasible point misses", len(o.Nearest.Violations), func(i int) string { return describe(o.Nearest.Violations[i].Cause) })
	}
	list("These run away:", len(o.Runaways), func(i int) string {
		return a.Problem.Model.Variables[o.Runaways[i].Variable].String() + " " + o.Runaways[i].Direction()
	})
	return lines
}

// describe falls back on the name, since a constraint has no source to quote.
func describe(c result.Cause) string {
	return cmp.Or(c.Text, c.Name)
}

// point leaves out the variables that are not the file's. It is empty if none was found.
func (a *Answer) point() []float64 {
	return a.Outcome.Point[:min(len(a.Outcome.Point), a.Problem.Variables)]
}

// Report is what to print of the answer.
func (a *Answer) Report(wanted Wanted) string {
	var text strings.Builder
	if wanted&NoMessage == 0 {
		text.WriteString(a.Message())
	}
	table := func(heading string, values []float64, name func(int) string) {
		if len(values) == 0 {
			return
		}
		w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
		_, _ = fmt.Fprintf(w, "\n%s\n", heading) // writing to memory cannot fail
		for i, v := range values {
			_, _ = fmt.Fprintf(w, "%s\t%s\n", name(i), formula.Number(v))
		}
		_ = w.Flush()
	}
	if wanted&Values != 0 {
		table("variable\tvalue", a.point(), func(j int) string { return a.Problem.Model.Variables[j].String() })
	}
	if duals, _ := a.duals(); wanted&Duals != 0 {
		table("constraint\tdual value", duals, func(i int) string { return a.Problem.Constraints[i] })
	}
	return text.String()
}

// Pick returns the problem's model with one solve: of an objective, counted from 1, or for 0 of any feasible point.
func Pick(p *nl.Problem, objective int) (*model.Model, error) {
	m := *p.Model
	switch {
	case objective > len(m.Solves):
		return nil, fmt.Errorf("objno=%d names no objective; the model has %d", objective, len(m.Solves))
	case objective == 0:
		m.Solves = []model.Solve{{}}
	default:
		m.Solves = m.Solves[objective-1 : objective]
	}
	return &m, nil
}
