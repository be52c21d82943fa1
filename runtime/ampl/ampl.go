// Package ampl answers as a solver of AMPL's protocol: it reads the options, and words a result as a .sol file.
//
// This package is internal to isdc and may change in any release.
package ampl

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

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

// duals gives the change in the objective per unit of each constraint's bounds, or nil unless all are known.
func (a *Answer) duals() []float64 {
	marginals := a.Outcome.Marginals
	if !a.Outcome.HasPoint() || len(marginals) != len(a.Problem.ConstraintOf) || slices.ContainsFunc(marginals, math.IsNaN) {
		return nil
	}
	duals := make([]float64, a.Problem.Constraints)
	for row, i := range a.Problem.ConstraintOf {
		if i >= 0 {
			duals[i] += marginals[row]
		}
	}
	return duals
}

// Write writes the .sol file, as text.
func (a *Answer) Write(out io.Writer) error {
	w, p, duals, point := bufio.NewWriter(out), a.Problem, a.duals(), a.Outcome.Point
	put := func(line any) { _, _ = fmt.Fprintln(w, line) } // Flush reports a failure
	put(a.Message())
	if count := len(p.Options); count > 0 {
		if p.Tolerance != nil {
			count += 2 // which tells the reader that it follows the sizes
		}
		put("Options")
		for _, v := range slices.Concat([]int{count}, p.Options, []int{p.Constraints, len(duals), len(p.Model.Variables), len(point)}) {
			put(v)
		}
		if p.Tolerance != nil {
			put(formula.Number(*p.Tolerance))
		}
	}
	for _, v := range slices.Concat(duals, point) {
		put(formula.Number(v))
	}
	code, _ := a.verdict()
	put(fmt.Sprintf("objno %d %d", max(0, a.Objective-1), code))
	return w.Flush()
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
