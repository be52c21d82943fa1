package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"isdc/compiler/model"
	"isdc/lang/diag"
	"isdc/runtime/result"
)

// finding is a table that goes beyond a solve's own point.
type finding struct {
	Title   string
	Columns []string
	Rows    [][]string
}

// findingsOf lists why a solve has no solution, or what the other structures cost.
func findingsOf(m *model.Model, statement model.Solve, outcome *result.Solve) (findings []finding) {
	own := statement.Span.File
	if c := outcome.Conflict; c != nil {
		findings = append(findings, conflictFinding(m, c, own))
		findings = append(findings, failedDisjuncts(m, c)...)
	}
	if n := outcome.Nearest; n != nil {
		findings = append(findings, nearestFindings(m, n, own)...)
	}
	if len(outcome.Runaways) > 0 {
		findings = append(findings, runawayFinding(m, outcome.Runaways))
	}
	if len(outcome.Alternatives) > 0 {
		findings = append(findings, alternativesFinding(m, outcome.Alternatives))
	}
	return findings
}

const mostFindingRows = 30

func (s *summary) findings() {
	for _, f := range findingsOf(s.model, s.statement, s.outcome) {
		s.heading(printable(f.Title))
		if len(s.outcome.Alternatives) > 0 && f.Columns[0] == "#" { // the user said how many
			s.table(indent, append([][]string{f.Columns}, f.Rows...))
		} else {
			s.abridge(indent, f.Rows, mostFindingRows)
		}
	}
}

// requirement gives a cause's text, after its name and disjunct where the text does not tell them.
func requirement(m *model.Model, c *result.Cause) string {
	text := c.Text
	switch c.Kind {
	case result.ConstraintCause, result.LogicCause:
		text = titled(c.Name, text)
	case result.DisjunctionCause:
		text = "disjunction " + c.Name
	}
	if c.Disjunct != model.Global {
		return "when " + result.DisjunctName(m, c.Disjunct) + ": " + text
	}
	return text
}

func conflictFinding(m *model.Model, c *result.Conflict, own *diag.File) finding {
	f := finding{Title: "These cannot all hold", Columns: []string{"Cause", "Where", "Requirement"}}
	switch {
	case len(c.Causes) == 1:
		f.Title = "This cannot hold"
	case c.Minimal:
		f.Title += ", but without any one of them the rest can"
	default:
		f.Title += ", though some of them may play no part"
	}
	for k := range c.Causes {
		f.Rows = append(f.Rows, []string{strconv.Itoa(k + 1), c.Causes[k].Place(own), requirement(m, &c.Causes[k])})
	}
	return f
}

func failedDisjuncts(m *model.Model, c *result.Conflict) (findings []finding) {
	last := -1
	for _, failed := range c.Disjuncts {
		disjunct := m.Disjuncts[failed.Disjunct]
		if disjunct.Disjunction != last {
			last = disjunct.Disjunction
			title := "Why each disjunct of " + m.Disjunctions[last].String() + " fails"
			findings = append(findings, finding{Title: title, Columns: []string{"Disjunct", "Causes"}})
		}
		var numbers []string
		for _, k := range failed.Causes {
			numbers = append(numbers, strconv.Itoa(k+1))
		}
		reason := "ruled out by " + diag.Listed(numbers, len(numbers))
		if len(numbers) == 0 {
			reason = "ruled out by the disjunction itself"
		}
		name, _ := head(m, disjunct)
		f := &findings[len(findings)-1]
		f.Rows = append(f.Rows, []string{name, reason})
	}
	return findings
}

func nearestFindings(m *model.Model, n *result.Nearest, own *diag.File) []finding {
	misses := finding{Title: "The least infeasible point found misses", Columns: []string{"Where", "Amount", "Requirement"}}
	var variables []int
	for k := range n.Violations {
		v := &n.Violations[k]
		amount := "by " + number(v.Amount)
		if math.IsNaN(v.Amount) {
			amount = map[result.CauseKind]string{result.ConstraintCause: "undefined", result.LogicCause: "false"}[v.Kind]
		}
		misses.Rows, variables = append(misses.Rows, []string{v.Place(own), amount, requirement(m, &v.Cause)}), append(variables, v.Variables...)
	}
	values := finding{Title: "Their variables at that point", Columns: []string{"Name", "Value", "Bound", "Description"}}
	slices.Sort(variables)
	for _, j := range slices.Compact(variables) {
		v, x, held := &m.Variables[j], n.Point[j], ""
		switch {
		case v.Kind == model.Boolean:
		case v.Lo == v.Up:
			held = "fixed"
		case x <= v.Lo+model.Tolerance*max(1, math.Abs(x)):
			held = "at its lower bound"
		case x >= v.Up-model.Tolerance*max(1, math.Abs(x)):
			held = "at its upper bound"
		}
		values.Rows = append(values.Rows, []string{v.String(), number(x), held, v.Symbol.Description})
	}
	return []finding{misses, values}
}

func runawayFinding(m *model.Model, runaways []result.Runaway) finding {
	f := finding{Title: "Variables that run away", Columns: []string{"Name", "Direction", "Description"}}
	for _, r := range runaways {
		v, direction := &m.Variables[r.Variable], "falls without limit"
		if r.Rises {
			direction = "rises without limit"
		}
		f.Rows = append(f.Rows, []string{v.String(), direction, v.Symbol.Description})
	}
	return f
}

func alternativesFinding(m *model.Model, all []result.Solve) finding {
	f := finding{Title: "The best structures", Columns: []string{"#", "Objective", "Difference", "Status", "Choices"}}
	best := all[0].Choices(m)
	for i := range all {
		s := &all[i]
		var with, without []string
		for j, taken := range s.Choices(m) {
			if taken && (i == 0 || !best[j]) {
				with = append(with, m.Variables[j].String())
			} else if !taken && best[j] {
				without = append(without, m.Variables[j].String())
			}
		}
		difference, choices := "", cmp.Or(someOf(with), "none")
		if i > 0 {
			difference, choices = differenceText(s.Objective, all[0].Objective), changeText(with, without)
		}
		f.Rows = append(f.Rows, []string{strconv.Itoa(i + 1), number(s.Objective), difference, string(s.Status), choices})
	}
	return f
}

func differenceText(objective, best float64) string {
	change := objective - best
	switch {
	case math.Abs(change) <= model.Tolerance*math.Abs(best):
		return "0"
	case math.Abs(change) > 10*math.Abs(best):
		return fmt.Sprintf("%+.4g", change)
	}
	return fmt.Sprintf("%+.2f%%", 100*change/math.Abs(best))
}

func changeText(with, without []string) string {
	switch {
	case with == nil:
		return "drops " + someOf(without)
	case without == nil:
		return "adds " + someOf(with)
	}
	return someOf(with) + " in place of " + someOf(without)
}

func someOf(names []string) string {
	const most = 12
	if len(names) > most {
		return diag.Listed(names[:most], len(names))
	}
	return strings.Join(names, ", ")
}
