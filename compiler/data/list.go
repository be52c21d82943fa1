package data

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// holdsFlags reports whether a subset's column says yes or no of each row, rather than listing labels.
func (r *reader) holdsFlags(column int) bool {
	flags, labels, others := 0, 0, 0
	for _, in := range r.records() {
		c := in.at(column)
		_, isTruth := truthOf(c.text)
		if isTruth || c.text == "0" || c.text == "1" || folded(c.text) == "x" {
			flags++
		} else if c.filled() {
			others++
		}
		if r.isLabel(0, c) {
			labels++
		}
	}
	if flags == 0 || column == r.columns[0] || labels == 0 {
		return flags > 0 && column != r.columns[0]
	}
	// 1 is a label too. A list has it once, at the top, and marks need a column of labels beside them.
	isList := others > 0 || flags == 1 && r.records()[0].at(column).filled()
	return !isList && slices.ContainsFunc(without(r.columns, column), func(other int) bool { return r.fits(placement{other}) })
}

// readOwnList reads a set of single labels that names no column.
func (r *reader) readOwnList() {
	names := []string{r.Name}
	if len(r.Indices) == 1 {
		names = append(names, r.Indices[0].Name)
	}
	for _, name := range names {
		if matching(r.header, name) != nil || len(r.columns) > 1 && len(r.headed(name)) == 1 {
			r.Column = name
			r.readColumn()
			return
		}
	}
	column := r.columns[0]
	switch first := r.header.at(column); {
	case len(r.Indices) == 1 && r.isLabel(0, first):
		r.includeHeader()
	case len(r.columns) > 1 && r.isRowNumber(column):
		r.warnOnce(r.header, column, `the labels of %s are taken from this column, which may only number the rows; name the right one with column "HEADING", `+
			"or head it %[1]s", r.Name)
	default:
		r.warnOnce(r.header, column, "%s is taken as a heading, not as a label of %s; to say so, add column %[1]s; if it is a label, put a heading above it",
			quoted(first.text), r.Name)
	}
	r.readList(column)
}

// readList skips blank cells, so that lists of different lengths can stand side by side. Beside other columns a label
// may recur, as it does in a long table.
func (r *reader) readList(column int) {
	r.indexed = placement{column}
	labels, isRoot, recurs := make([]string, 1), len(r.Indices) == 0, false
	var firsts []row
	for i, in := range r.body {
		if blankIn(in, column) || r.repeatsHeader(in) || !isRoot && r.skipsTotal(i) || !r.labelsOf(in, labels) {
			continue
		}
		if _, given := r.givenIn[labels[0]]; given && len(r.columns) > 1 {
			recurs = true
		} else if r.isNew(in, labels) {
			firsts = append(firsts, in)
			r.emit(in, labels, 1)
		}
	}
	if isRoot {
		r.warnOfTotals(firsts, column)
	}
	if isRoot && recurs {
		r.warnOfSpellings(firsts, column)
	}
}

// warnOfSpellings warns of one label that a long table spells in two ways, which would make two of it.
func (r *reader) warnOfSpellings(rows []row, column int) {
	const formula = 3 // letters; CO and Co are not the same
	spelt := map[string]row{}
	for _, in := range rows {
		label := in.at(column).text
		key := strings.Trim(strings.ReplaceAll(folded(norm.NFKC.String(label)), " ", ""), ".,;")
		if other, taken := spelt[key]; taken && len(key) > formula {
			r.warnOnce(in, column, "%s and %s in row %d are two labels of %s; if they are one, spell them alike",
				quoted(label), quoted(other.at(column).text), other.number, r.Name)
		}
		spelt[key] = in
	}
}
