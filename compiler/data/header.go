package data

import (
	"slices"
	"strings"

	"isdc/lang/diag"
)

// findHeader splits the table into its titles, its header and its body, and lists the columns in use.
func (r *reader) findHeader() bool {
	rows := r.table.rows
	if len(rows) == 0 {
		return r.errorAt(row{}, wholeRow, "there is nothing in it")
	}
	var at int
	if r.Column == "" {
		at = r.rowWith(matching, r.expectedHeadings()...)
	} else if at = r.rowWith(matching, r.Column); at < 0 {
		at = r.rowWith(resembling, r.Column)
	}
	if at < 0 {
		at = r.guessHeader()
	}
	r.setHeader(at)
	if len(r.Indices) > 0 {
		notes := r.countNotes()
		rows, r.body = rows[:len(rows)-notes], r.body[:len(r.body)-notes]
	}
	if r.columns = columnsIn(rows[at:]); r.Column != "" && len(r.headed(r.Column)) == 0 {
		return r.noSuchColumn()
	}
	if r.skipUnits() {
		r.skipUnits() // a row of symbols or descriptions may stand beside the units
	}
	return r.checkWidths()
}

// columnsIn returns the columns that hold anything.
func columnsIn(rows []row) (columns []int) {
	var used []bool
	for _, row := range rows {
		used = append(used, make([]bool, max(0, len(row.cells)-len(used)))...)
		for column, c := range row.cells {
			used[column] = used[column] || c.filled()
		}
	}
	for column, isUsed := range used {
		if isUsed {
			columns = append(columns, column)
		}
	}
	return columns
}

// expectedHeadings are the names that mark a row as the header when no column is asked for.
func (r *reader) expectedHeadings() (names []string) {
	for _, index := range r.Indices {
		names = append(names, index.Name)
	}
	if names == nil {
		return []string{r.Name}
	}
	return names
}

// rowWith returns the first row that has all the headings, or -1. A lone cell may be a title with the same words,
// so it gives way to a wider row below it.
func (r *reader) rowWith(match func(row, string) []int, headings ...string) int {
	const deepest = 1000
	rows := r.table.rows[:min(len(r.table.rows), deepest)]
	has := func(in row) bool {
		return !slices.ContainsFunc(headings, func(h string) bool { return match(in, h) == nil }) && !r.startsWithLabel(in)
	}
	at := slices.IndexFunc(rows, has)
	if at < 0 && r.Column != "" {
		at = slices.IndexFunc(rows, func(in row) bool { return match(in, r.Column) != nil })
	}
	if at < 0 || rows[at].filled() > 1 {
		return at
	}
	if wider := slices.IndexFunc(rows[at:], func(in row) bool { return in.filled() > 1 }); wider > 0 {
		switch {
		case has(rows[at+wider]):
			return at + wider
		case r.Column == "":
			return -1
		}
	}
	return at
}

// startsWithLabel reports whether a row of several cells starts with a label of the first index.
func (r *reader) startsWithLabel(in row) bool {
	if len(r.Indices) == 0 {
		return false
	}
	count, first, _ := in.extent()
	return count > 1 && first == r.left && r.isLabel(0, in.at(first))
}

// leftEdge returns the first column of the table, which a title to the left of it does not move.
func leftEdge(rows []row) int {
	left := -1
	for _, in := range rows {
		if count, first, _ := in.extent(); count > 1 && (left < 0 || first < left) {
			left = first
		}
	}
	return left
}

// guessHeader returns the first row that is as wide as the data. It errs upwards: a title that is taken for the
// header gives errors, but data that were taken for titles would be lost.
func (r *reader) guessHeader() int {
	rows := r.table.rows
	if r.left < 0 {
		return r.guessInOneColumn()
	}
	data := slices.IndexFunc(rows, r.startsWithLabel)
	above := rows[:max(data, 0)]
	if data < 0 {
		data, above = len(rows)-1, rows
	}
	_, _, right := rows[data].extent()
	at := -1
	for i, in := range above {
		count, first, last := in.extent()
		switch {
		case count < 2 && first <= r.left || last < right:
		case at < 0:
			at = i
		case len(r.Indices) > 0 && !r.IsSet && i < data && in.number > rows[i-1].number+1 && count > 1 && !hasNumber(in):
			at = i // what stands above the empty row is a preamble
		}
	}
	if at < 0 {
		return slices.IndexFunc(rows, func(in row) bool { return in.filled() > 1 })
	}
	return at
}

// guessInOneColumn takes the first row for a title if it alone is set off by an empty one.
func (r *reader) guessInOneColumn() int {
	rows := r.table.rows
	setOff := len(rows) > 2 && rows[1].number > rows[0].number+1 && rows[2].number == rows[1].number+1
	if setOff && (len(r.Indices) == 0 || !r.isLabel(0, rows[0].at(firstColumn(rows[0])))) {
		return 1
	}
	return 0
}

func firstColumn(in row) int {
	_, first, _ := in.extent()
	return first
}

func hasNumber(in row) bool { return slices.ContainsFunc(in.cells, isNumber) }

func (r *reader) noSuchColumn() bool {
	if hint := diag.Hint(r.Column, r.headings()); hint != "" {
		return r.errorAt(r.header, wholeRow, "there is no column %s%s", quoted(r.Column), hint)
	}
	return r.errorAt(r.header, wholeRow, "there is no column %s; the headings are %s", quoted(r.Column), listed(r.headings()))
}

// checkWidths catches a delimiter inside a cell, which moves all later cells under the wrong headings.
func (r *reader) checkWidths() bool {
	width, sound := len(r.header.cells), true
	if r.table.delimiter == 0 {
		return true
	}
	even := slices.ContainsFunc(r.body, func(in row) bool { return len(in.cells) == width })
	for _, in := range r.body {
		_, _, last := in.extent()
		if last < width && (len(in.cells) <= width || !even || r.table.delimiter != ',' || !hasSplitNumber(in)) {
			continue
		}
		advice := "put quotes around a cell that holds the delimiter"
		if r.table.delimiter == ',' {
			advice = "write numbers with a decimal point and no thousands separator, and put quotes around text with a comma"
		}
		sound = r.errorAt(in, wholeRow, "this row has %d cells, but the header in row %d has %d; %s", len(in.cells), r.header.number, width, advice)
	}
	return sound
}

func hasSplitNumber(in row) bool {
	for i := 1; i < len(in.cells); i++ {
		before, after := strings.TrimPrefix(in.cells[i-1].text, "-"), strings.Replace(in.cells[i].text, ".", "", 1)
		if before != "" && after != "" && digits(before+after) {
			return true
		}
	}
	return false
}
