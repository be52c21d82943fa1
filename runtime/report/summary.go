// Package report shows results to people: a summary for the terminal, a page for the browser, tables for a
// spreadsheet, and plots.
//
// This package is internal to isdc and may change in any release.
package report

import (
	"fmt"
	"math"
	"strings"

	"isdc/compiler/expr"
	"isdc/compiler/model"
	"isdc/lang/diag"
	"isdc/runtime/result"
)

// Style says how a summary is shown.
type Style struct {
	Color  bool
	Width  int    // of the terminal; 0 if unknown
	Folder string // where the whole result is being written, if anywhere
}

// summary is the report of one solve in the making.
type summary struct {
	page
	model     *model.Model
	statement model.Solve
	outcome   *result.Solve
	abridged  bool
}

// Summary returns the readable report of one solve. Its layout may change in any release.
func Summary(m *model.Model, statement model.Solve, outcome *result.Solve, style Style) string {
	s := summary{page: page{color: style.Color, width: style.Width}, model: m, statement: statement, outcome: outcome}
	s.verdict()
	s.table(indent, s.figures())
	for _, note := range outcome.Notes {
		s.note(note)
	}
	if outcome.HasPoint() && outcome.Front != nil {
		s.front()
	} else if outcome.HasPoint() {
		s.choices()
		s.values()
	}
	s.findings()
	switch {
	case s.abridged && style.Folder == "":
		s.line("")
		s.paragraph("", "This summary is abridged. --out DIR writes everything, and a display statement picks what is shown.")
	case s.abridged:
		s.line("\nThis summary is abridged. Everything is in " + printable(style.Folder) + ".")
	}
	return s.String()
}

// note wraps the first line of a note. Any others, such as a simulator's output, stay as they are.
func (s *summary) note(text string) {
	lines := strings.Split(strings.TrimRight(text, "\n"), "\n")
	s.line("")
	s.paragraph(indent, "Note: "+lines[0])
	for _, line := range lines[1:] {
		s.line(indent + indent + printable(line))
	}
}

// Brief returns one line with the status and objective of a solve, or the size of a front.
func Brief(statement model.Solve, outcome *result.Solve) string {
	line := titled(outcome.Name, string(outcome.Status))
	switch {
	case outcome.HasPoint() && outcome.Front != nil:
		line += ", " + diag.Count(len(outcome.Front.Points), "point")
	case outcome.HasPoint() && statement.Sense != model.Feasibility:
		line += ", objective " + number(outcome.Objective)
	}
	if outcome.RunsAway {
		line += "; it seems to improve without end"
	}
	if outcome.Stop == result.Failed {
		line += "; an error ended the search"
	}
	return line + "\n"
}

// titled joins a name and a text, either of which may be empty.
func titled(name, text string) string {
	if name == "" || text == "" {
		return name + text
	}
	return name + ": " + text
}

func (s *summary) verdict() {
	tint := red
	switch {
	case s.outcome.Status == result.Feasible:
		tint = yellow
	case s.outcome.HasPoint():
		tint = green
	}
	line := titled(s.outcome.Name, s.paint(tint, string(s.outcome.Status)))
	if meaning := "(" + s.meaning() + ")"; s.width == 0 || width(titled(s.outcome.Name, string(s.outcome.Status))+meaning) < s.width {
		s.line(line + " " + meaning)
	} else {
		s.line(line)
		s.paragraph(indent, meaning)
	}
}

// meaning puts the status in plain words.
func (s *summary) meaning() string {
	ending := "the search ended"
	switch s.outcome.Stop {
	case result.TimeLimit:
		ending = "time ran out"
	case result.Interrupted:
		ending = "the search was interrupted"
	case result.Partial:
		ending = "this part of the sweep ended"
	case result.Failed:
		ending = "an error ended the search"
	case result.Unfinished:
		ending = "this was saved"
	}
	switch status := s.outcome.Status; {
	case status == result.Infeasible:
		return "proved: no point meets all the constraints"
	case status == result.Unbounded:
		return "proved: the objective improves without limit; a bound or a constraint may be missing"
	case status == result.Unknown:
		return ending + " before a solution was found; one may still exist"
	case s.outcome.Front != nil:
		return s.frontMeaning(ending)
	case s.statement.Sense == model.Feasibility:
		return "this point meets all the constraints"
	case status == result.Optimal:
		return "proved: no solution is better by more than the gap"
	case status == result.Local && s.outcome.Stop != result.Finished && s.outcome.Stop != "":
		return "no solution nearby is better, but " + ending + " before it was shown to be best"
	case status == result.Local:
		return "no solution nearby is better, but one elsewhere may be"
	}
	return "this point meets all the constraints, but " + ending + " before it was shown to be best"
}

func (s *summary) figures() [][]string {
	var rows [][]string
	if s.outcome.Front != nil {
		rows = s.goalRows()
	} else if s.statement.Sense != model.Feasibility {
		if s.outcome.HasPoint() {
			rows = append(rows, []string{"Objective", number(s.outcome.Objective) + " (" + s.goal() + ")"})
		}
		if expr.Finite(s.outcome.Bound) {
			rows = append(rows, []string{"Bound", boundText(s.outcome.Objective, s.outcome.Bound)})
		}
	}
	effort := append([]string{s.outcome.Method}, work(s.outcome.Stats)...)
	return append(rows, []string{"Method", strings.Join(append(effort, duration(s.outcome.Seconds)), ", ")})
}

// goal gives the direction of the objective, with its name and description if it has them.
func (s *summary) goal() string {
	text, origin := result.Direction(s.statement.Sense), named(s.model, s.statement.Goal)
	if origin.Symbol == nil {
		return text
	}
	return titled(text+" "+origin.String(), origin.Symbol.Description)
}

// named returns the variable or named expression that a goal is, or the zero Origin. Of several with one formula,
// it prefers the one that the statement names.
func named(m *model.Model, goal model.Goal) model.Origin {
	var origin model.Origin
	g, node := m.Graph, goal.Objective
	if g.Op(node) == expr.Var {
		origin = m.Variables[g.Index(node)].Origin
	}
	for _, e := range m.Expressions {
		settled := origin.Symbol != nil && origin.String() == goal.Label
		if e.Node == node && !settled && (g.Op(node) != expr.Const || e.String() == goal.Label) {
			origin = e.Origin
		}
	}
	return origin
}

func boundText(objective, bound float64) string {
	if !expr.Finite(objective) {
		return number(bound)
	}
	gap := math.Abs(objective-bound) / max(1, math.Abs(objective))
	if gap < 1e-9 {
		gap = 0
	}
	if gap > 1 {
		return number(bound) + " (gap over 100%)"
	}
	decimals := 0
	if gap > 0 {
		decimals = max(0, 1-int(math.Floor(math.Log10(100*gap))))
	}
	return fmt.Sprintf("%s (gap %.*f%%)", number(bound), decimals, 100*gap)
}

func work(stats result.Stats) []string {
	var parts []string
	if stats.NLP > 0 {
		parts = append(parts, diag.Count(stats.NLP, "NLP"))
	}
	if stats.MILP > 0 {
		parts = append(parts, diag.Count(stats.MILP, "MILP"))
	}
	return append(parts, calls(stats)...)
}

func calls(stats result.Stats) []string {
	if stats.ExternalCalls == 0 {
		return nil
	}
	return []string{diag.Count(stats.ExternalCalls, "simulator call")}
}

func duration(seconds float64) string {
	if seconds < 1 {
		return fmt.Sprintf("%.3f s", seconds)
	}
	return fmt.Sprintf("%.1f s", seconds)
}

// head returns the name and the description of a disjunct's Boolean.
func head(m *model.Model, t model.Disjunct) (name, description string) {
	if t.Head == model.Otherwise {
		return "otherwise", ""
	}
	v := m.Variables[t.Head]
	return v.String(), v.Symbol.Description
}

// choices prints the chosen disjuncts of each disjunction that applies, nested ones indented below their parent.
func (s *summary) choices() {
	children := make(map[model.DisjunctID][]*model.Disjunction)
	for i := range s.model.Disjunctions {
		d := &s.model.Disjunctions[i]
		children[d.Parent] = append(children[d.Parent], d)
	}
	var rows [][]string
	var visit func(parent model.DisjunctID, margin string)
	visit = func(parent model.DisjunctID, margin string) {
		for _, d := range children[parent] {
			for _, t := range d.Disjuncts {
				if s.outcome.On(t) {
					rows = append(rows, s.choice(margin, d, t))
					visit(t, margin+indent)
				}
			}
		}
	}
	visit(model.Global, "")
	if len(rows) > 0 {
		s.heading("Chosen disjuncts")
		s.abridge(indent, rows, mostChoices)
	}
}

func (s *summary) choice(margin string, d *model.Disjunction, t model.DisjunctID) []string {
	name, description := head(s.model, s.model.Disjuncts[t])
	return []string{margin + d.String(), name, titled(d.Symbol.Description, description)}
}

// abridge prints a table of at most limit rows, and counts the others.
func (s *summary) abridge(margin string, rows [][]string, limit int) {
	s.table(margin, rows[:min(len(rows), limit)])
	s.omit(margin, len(rows)-limit, "more")
}

func (s *summary) omit(margin string, count int, what string) {
	if count > 0 {
		s.line(fmt.Sprintf("%s... and %d %s", margin, count, what))
		s.abridged = true
	}
}
