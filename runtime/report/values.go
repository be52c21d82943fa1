package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"isdc/compiler/model"
	"isdc/runtime/result"
)

// How much a summary shows. What a display statement asks for gets more room.
const (
	mostChoices       = 30
	mostRows          = 30 // of one symbol
	mostLines         = 80 // no further symbol is begun after this many lines of values
	mostDisplayedRows = 1000
)

// limits says how much of a list of symbols is shown.
type limits struct{ rows, members, lines int }

var (
	unasked = limits{mostRows, mostMembers, mostLines}
	asked   = limits{mostDisplayedRows, mostDisplayedRows, math.MaxInt}
)

// symbol is a declared name with the values of its instances.
type symbol struct {
	*model.Symbol
	values []result.Value
	off    bool // it has no values because it is a member of a block in a disjunct that is off
	set    bool
}

// scalar reports whether the symbol takes one line.
func (y symbol) scalar() bool { return y.off || len(y.values) == 1 && len(y.values[0].Labels) == 0 }

// values prints the symbols that the model displays, in that order. Without a display statement it prints
// the scalars, the indexed symbols and then the members of blocks, as many as fit.
func (s *summary) values() {
	if len(s.model.Display) > 0 {
		s.section("Values", s.displayed(s.symbols()), asked)
	} else {
		s.section("Values", s.worthShowing(s.symbols()), unasked)
	}
}

func (s *summary) section(title string, symbols []symbol, most limits) {
	if len(symbols) == 0 {
		return
	}
	s.heading(title)
	start := s.Len()
	for lines := 0; len(symbols) > 0 && lines < most.lines; lines = strings.Count(s.String()[start:], "\n") {
		if lines > 0 {
			s.line("")
		}
		symbols = symbols[s.next(symbols, most):]
	}
	s.omit(indent, len(symbols), "more symbols")
}

// next prints the symbols at the start of a list that belong together, and returns how many they are.
func (s *summary) next(symbols []symbol, most limits) int {
	if run := scalarRun(symbols); len(run) > 0 {
		if use := run[0].use(); use != "" && use == run[len(run)-1].use() {
			most.rows = most.members
		}
		s.scalars(run, most.rows)
		return len(run)
	}
	if n := s.useTable(symbols, most); n > 0 {
		return n
	}
	if symbols[0].use() != "" {
		most.rows = most.members
	}
	s.indexed(symbols[0], most.rows)
	return 1
}

// symbols groups the values by symbol.
func (s *summary) symbols() []symbol {
	var all []symbol
	position := make(map[*model.Symbol]int)
	for k := range len(s.outcome.Point) + len(s.outcome.Expressions) {
		v, reported := s.outcome.Value(s.model, k)
		at, seen := position[v.Symbol]
		if !seen {
			at, position[v.Symbol] = len(all), len(all)
			all = append(all, symbol{Symbol: v.Symbol, off: true})
		}
		if reported {
			all[at].values, all[at].off = append(all[at].values, v), false
		}
	}
	return all
}

func (s *summary) displayed(all []symbol) []symbol {
	var shown []symbol
	for _, item := range s.model.Display {
		y := symbol{Symbol: item.Symbol, set: item.IsSet}
		if at := slices.IndexFunc(all, func(y symbol) bool { return y.Symbol == item.Symbol }); at >= 0 {
			y = all[at]
		}
		for _, datum := range item.Values {
			y.values = append(y.values, result.Value{Origin: model.Origin{Symbol: item.Symbol, Labels: datum.Labels}, Number: datum.Value})
		}
		shown = append(shown, y)
	}
	return shown
}

// worthShowing leaves out the Booleans that head disjuncts, since the chosen disjuncts tell the same, and puts
// scalar expressions first, since those are the figures that the modeller named. The members of each use
// come last, together.
func (s *summary) worthShowing(all []symbol) []symbol {
	heads := make(map[*model.Symbol]bool)
	for _, t := range s.model.Disjuncts {
		if t.Head != model.Otherwise {
			heads[s.model.Variables[t.Head].Symbol] = true
		}
	}
	all = slices.DeleteFunc(all, func(y symbol) bool { return y.off || heads[y.Symbol] && y.values[0].Boolean() })
	useOrder := map[string]int{"": 0}
	for _, y := range all {
		if _, seen := useOrder[y.use()]; !seen {
			useOrder[y.use()] = len(useOrder)
		}
	}
	rank := func(y symbol) int {
		switch {
		case !y.scalar() && !y.onePerUse():
			return 2
		case y.values[0].Variable != nil:
			return 1
		}
		return 0
	}
	slices.SortStableFunc(all, func(a, b symbol) int { return cmp.Or(useOrder[a.use()]-useOrder[b.use()], rank(a)-rank(b)) })
	return all
}

func (s *summary) scalars(symbols []symbol, limit int) {
	rows := make([][]string, len(symbols))
	for i, y := range symbols {
		value, remark := absent, "(its disjunct is off)"
		if !y.off {
			value, remark = show(y.values[0]), atBound(y.values[0])
		}
		rows[i] = []string{y.Name, value, strings.TrimSpace(y.Description + " " + remark)}
	}
	alignPoints(rows[:min(len(rows), limit)], 1)
	s.abridge(indent, rows, limit)
}

func (s *summary) indexed(y symbol, limit int) {
	const margin = indent + indent
	s.line(indent + s.paint(bold, y.Name) + gutter + printable(y.Description))
	switch {
	case len(y.values) == 0:
		s.line(margin + "no entries")
	case y.set:
		s.instances(margin, "", y.values, limit)
	case y.values[0].Boolean():
		s.instances(margin, "true for ", y.values, limit)
	default:
		if rows := matrix(y.values, limit); rows != nil && len(margin)+tableWidth(rows) <= s.room() {
			s.table(margin, rows)
		} else {
			s.list(margin, y.values, limit)
		}
	}
}

// trueInstances gives the labels of the values that are not 0, in brackets where there are several.
func trueInstances(values []result.Value) []string {
	var names []string
	for _, v := range values {
		if name := model.JoinLabels(v.Labels); v.Number != 0 && len(v.Labels) > 1 {
			names = append(names, "("+name+")")
		} else if v.Number != 0 {
			names = append(names, name)
		}
	}
	return names
}

// instances names the members of a set, or the instances of a Boolean that are true.
func (s *summary) instances(margin, lead string, values []result.Value, limit int) {
	names := trueInstances(values)
	if len(names) == 0 {
		s.line(margin + "all false")
		return
	}
	s.paragraph(margin, lead+strings.Join(names[:min(len(names), limit)], ", "))
	s.omit(margin, len(names)-limit, "more")
}

// list prints one instance a line. If they are many, it leaves the zeros out.
func (s *summary) list(margin string, values []result.Value, limit int) {
	var rows [][]string
	zeros, others := 0, 0
	for _, v := range values {
		switch {
		case len(values) > mostRows && rounded(v) == 0:
			zeros++
		case len(rows) == limit:
			others++
		default:
			rows = append(rows, []string{model.JoinLabels(v.Labels), show(v), atBound(v)})
		}
	}
	alignPoints(rows, 1)
	s.table(margin, rows)
	s.omit(margin, others, "more that are not 0")
	if zeros == len(values) {
		s.line(margin + "all 0")
	} else if zeros > 0 {
		s.line(margin + "0 for the other " + strconv.Itoa(zeros))
	}
}

// matrix lays the values out with the last index across. It returns nil if they have one index, or need
// more than limit rows or more columns than any page holds.
func matrix(values []result.Value, limit int) [][]string {
	rows := [][]string{{""}}
	rowOf, columnOf := make(map[string]int), make(map[string]int)
	for _, v := range values {
		last := len(v.Labels) - 1
		if last < 1 {
			return nil
		}
		side, top := model.JoinLabels(v.Labels[:last]), v.Labels[last]
		if rowOf[side] == 0 {
			rowOf[side], rows = len(rows), append(rows, make([]string, pageWidth/3))
			rows[rowOf[side]][0] = side
		}
		if columnOf[top] == 0 {
			columnOf[top], rows[0] = len(rows[0]), append(rows[0], top)
		}
		if len(rowOf) > limit || len(columnOf) >= pageWidth/3 {
			return nil
		}
		rows[rowOf[side]][columnOf[top]] = show(v)
	}
	for column, top := range rows[0][1:] {
		point := alignPoints(rows[1:], 1+column)
		rows[0][1+column] = strings.Repeat(" ", max(0, point-width(top))) + top
	}
	return rows
}

// rounded takes a variable for 0 when it differs from that only by a solver's round-off.
func rounded(v result.Value) float64 {
	if x := v.Variable; x != nil && math.Abs(v.Number) < 1e-9*min(1, x.Up-x.Lo) && x.Lo <= 0 && x.Up >= 0 {
		return 0
	}
	return v.Number
}

func show(v result.Value) string {
	if v.Boolean() {
		return strconv.FormatBool(v.Number != 0)
	}
	return number(rounded(v))
}

// atBound points out a bound that holds a variable back. A bound of 0 is too common to mention.
func atBound(v result.Value) string {
	x := v.Variable
	at := func(bound float64) bool { return v.Number != 0 && math.Abs(v.Number/bound-1) <= 1e-7 }
	switch {
	case x == nil || x.Kind.ZeroOrOne():
		return ""
	case x.Lo == x.Up:
		return "(fixed)"
	case at(x.Lo):
		return "(at lower bound)"
	case at(x.Up):
		return "(at upper bound)"
	}
	return ""
}
