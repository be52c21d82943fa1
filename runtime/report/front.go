package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"isdc/compiler/model"
	"isdc/lang/diag"
	"isdc/runtime/result"
)

// How much the table of a front shows.
const (
	mostPoints         = 40
	mostHeadingWidth   = 24
	leastNameWidth     = 12
	mostUnaskedColumns = 4
)

// column is one of the table of a front: its heading, and then a cell for each point that is shown.
type column []string

func (c column) width() int {
	widest := 0
	for _, cell := range c {
		widest = max(widest, width(cell))
	}
	return widest + len(gutter)
}

// frontTable is the table of a front in the making.
type frontTable struct {
	*front
	shown   []int // points
	columns []column
	free    int             // the width that no column has taken
	headed  []*model.Symbol // those with columns
	named   []*model.Symbol // those in the names of structures
}

func (s *summary) frontMeaning(ending string) string {
	switch {
	case s.outcome.Stop != result.Finished && s.outcome.Stop != "":
		return ending + "; the front may lack points, or have some that can be bettered"
	case s.outcome.Status == result.Optimal:
		return "proved: no point can be bettered by more than the gap"
	case s.outcome.Status == result.Local:
		return "no design near a point is better, but one elsewhere may be"
	}
	return "every point meets all the constraints, but not all were shown to be best"
}

func (s *summary) goalRows() [][]string {
	var rows [][]string
	for _, goal := range s.statement.Goals() {
		word := result.Direction(goal.Sense)
		rows = append(rows, []string{strings.ToUpper(word[:1]) + word[1:], describe(s.model, goal)})
	}
	return rows
}

// front prints the points of a sweep, of which there is at least one. A lone point gets the report of a solve.
func (s *summary) front() {
	f := newFront(s.model, s.statement, s.outcome)
	t := &frontTable{front: f, shown: f.thinned(), free: s.room() - len(indent) + len(gutter)}
	t.addObjectives()
	if len(f.points) == 1 {
		s.heading("Front: 1 point")
		s.table(indent, t.rows())
		s.outcome = &f.points[0].Solve
		s.choices()
		s.values()
		return
	}
	names, clipped := t.structureColumn()
	left := t.addValues()
	title := "Front: " + diag.Count(len(f.points), "point")
	if len(f.structures) > 1 {
		t.columns = append(t.columns, names)
		title += ", " + diag.Count(len(f.structures), "structure")
	}
	s.heading(title)
	s.table(indent, t.rows())
	s.omit(indent, len(f.points)-len(t.shown), "more between these")
	if len(left) > 0 {
		s.paragraph(indent, "There is no room to show "+strings.Join(left, ", ")+".")
		s.abridged = true
	}
	if f.partial {
		s.paragraph(indent, "A structure's name has just enough to tell it from the others.")
	}
	s.key(t, clipped)
	s.plot(f)
	s.outcome = &f.points[0].Solve
	s.constants(f)
}

// constants prints what every point shares: the disjuncts, if there is one structure, and the data that is displayed.
func (s *summary) constants(f *front) {
	if len(f.structures) == 1 {
		s.choices()
	}
	data := slices.DeleteFunc(s.displayed(nil), func(y symbol) bool { return len(y.values) == 0 })
	s.section("Data", data, asked)
}

// key gives the names of structures that the table had no room for, and the descriptions of the names in it.
func (s *summary) key(t *frontTable, clipped []int) {
	if len(clipped) > 0 {
		s.line("")
	}
	for _, number := range clipped {
		s.wrap(indent+letters(number)+gutter, t.structures[number].name, s.room())
	}
	var rows [][]string
	symbols := slices.Concat(t.headed, t.named)
	for k, y := range symbols {
		if y.Description != "" && slices.Index(symbols, y) == k {
			rows = append(rows, []string{y.Name, y.Description})
		}
	}
	if len(rows) > 0 {
		s.line("")
		s.abridge(indent, rows, mostRows)
	}
}

// thinned picks the points for the table: the ends, the first of each run of one structure if those are
// few enough, and others at even steps.
func (f *front) thinned() []int {
	last := len(f.points) - 1
	var picked []int
	for i := 1; i <= last; i++ {
		if f.structureOf[i] != f.structureOf[i-1] {
			picked = append(picked, i)
		}
	}
	if last < mostPoints || len(picked) > mostPoints-2 {
		picked = nil
	}
	steps := mostPoints - len(picked) - 1
	for k := range steps + 1 {
		picked = append(picked, k*last/steps)
	}
	slices.Sort(picked)
	return slices.Compact(picked)
}

// numbers makes a column whose decimal points line up.
func (t *frontTable) numbers(heading string, cell func(p *result.FrontPoint, i int) string) column {
	rows := make([][]string, len(t.shown))
	for r, i := range t.shown {
		rows[r] = []string{cell(&t.points[i], i)}
	}
	point := alignPoints(rows, 0)
	return slices.Concat(append([][]string{{strings.Repeat(" ", max(0, point-width(heading))) + heading}}, rows...)...)
}

func (t *frontTable) add(c column) {
	t.columns = append(t.columns, c)
	t.free -= c.width()
}

// addObjectives adds the columns that are shown whether they fit or not.
func (t *frontTable) addObjectives() {
	t.add(t.numbers("#", func(_ *result.FrontPoint, i int) string { return strconv.Itoa(i + 1) }))
	for k, goal := range t.goals {
		least, greatest := t.extent(k)
		t.add(t.numbers(clip(goal.Label, mostHeadingWidth), func(p *result.FrontPoint, _ int) string {
			return number(tidy(p.Objectives[k], greatest-least))
		}))
	}
	if slices.ContainsFunc(t.points, func(p result.FrontPoint) bool { return p.Status != t.points[0].Status }) {
		statuses := column{"Status"}
		for _, i := range t.shown {
			statuses = append(statuses, string(t.points[i].Status))
		}
		t.add(statuses)
	}
}

// structureColumn gives each point its structure's letter, and the name too where the structure changes.
// It sets the column's width aside, and returns the structures whose names it had to shorten.
func (t *frontTable) structureColumn() (c column, clipped []int) {
	if len(t.structures) == 1 {
		return nil, nil
	}
	letterWidth := len(letters(len(t.structures) - 1))
	room := t.free - letterWidth - 2*len(gutter)
	if len(t.model.Display) > 0 && room > 2*leastNameWidth {
		room = max(room*2/3, 2*leastNameWidth) // leave some for what is displayed
	}
	c, previous := column{"Structure"}, -1
	if room < leastNameWidth {
		c[0] = ""
	}
	for _, i := range t.shown {
		number, name := t.structureOf[i], ""
		if s := t.structures[number]; number != previous {
			if room >= leastNameWidth {
				name = clip(s.name, room)
			}
			if name != s.name && !slices.Contains(clipped, number) {
				clipped = append(clipped, number)
			}
			for _, part := range s.parts {
				t.named = append(t.named, t.model.Variables[part.variable].Symbol)
			}
		}
		c, previous = append(c, strings.TrimSpace(fmt.Sprintf("%-*s%s%s", letterWidth, letters(number), gutter, name))), number
	}
	t.free -= c.width()
	return c, clipped
}

func (t *frontTable) rows() [][]string {
	rows := make([][]string, 1+len(t.shown))
	for _, c := range t.columns {
		for r, cell := range c {
			rows[r] = append(rows[r], cell)
		}
	}
	return rows
}
