package ampl

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"isdc/compiler/expr"
	"isdc/compiler/formula"
)

// Write writes the .sol file, as text.
func (a *Answer) Write(out io.Writer) error {
	w, p, point := bufio.NewWriter(out), a.Problem, a.point()
	duals, _ := a.duals()
	put := func(line any) { _, _ = fmt.Fprintln(w, line) } // Flush reports a failure
	put(a.Message())
	if count := len(p.Options); count > 0 {
		if p.Tolerance != nil {
			count += 2 // which tells the reader that it follows the sizes
		}
		put("Options")
		for _, v := range slices.Concat([]int{count}, p.Options, []int{len(p.Constraints), len(duals), p.Variables, len(point)}) {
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
	if p.TakesSuffixes {
		_, _ = w.WriteString(a.suffixes())
	}
	return w.Flush()
}

// suffixes gives the reduced costs as Pyomo reads them, and by bound as JuMP does. A file that has none says that all are 0.
func (a *Answer) suffixes() string {
	costs := a.reducedCosts()
	if !slices.ContainsFunc(costs, func(v float64) bool { return v != 0 }) {
		return ""
	}
	sense := float64(a.Problem.Model.Solves[a.Objective-1].Sense)
	return suffix("rc", costs, func(float64) bool { return true }) +
		suffix("lower_bound_duals", costs, func(v float64) bool { return sense*v > 0 }) +
		suffix("upper_bound_duals", costs, func(v float64) bool { return sense*v < 0 })
}

// suffix is the section that gives the variables those finite values that belong to it; empty if there are none.
func suffix(name string, values []float64, belongs func(float64) bool) string {
	const realsOfVariables = 4
	var entries []string
	for j, v := range values {
		if expr.Finite(v) && belongs(v) {
			entries = append(entries, fmt.Sprintf("%d %s\n", j, formula.Number(v)))
		}
	}
	if entries == nil {
		return ""
	}
	// The length of the name counts a closing NUL, and the zeros say that no table names the values.
	return fmt.Sprintf("suffix %d %d %d 0 0\n%s\n%s", realsOfVariables, len(entries), len(name)+1, name, strings.Join(entries, ""))
}
