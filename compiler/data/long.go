package data

import (
	"slices"
	"strings"
)

// headerIsData reports whether the first row is an entry in long form.
func (r *reader) headerIsData() bool {
	n := len(r.Indices)
	if len(r.columns) < n || n == 0 && len(r.columns) > 1 {
		return false
	}
	known := 0
	for k := range n {
		if r.isLabel(k, r.header.at(r.columns[k])) {
			known++
		}
	}
	if r.IsSet {
		return known == n || known > 0 && len(r.columns) == n && r.isLabel(0, r.header.at(r.columns[0]))
	}
	isSeries := n == 1 && r.header.at(0).text == "" && r.header.at(1).text == "0" // pandas heads one without a name so
	if len(r.columns) != n+1 || !isNumber(r.header.at(r.columns[n])) || isSeries {
		return false
	}
	return known == n || r.acrossTiers() == nil && !r.namesIndices()
}

func (r *reader) namesIndices() bool {
	return len(r.Indices) > 0 && !slices.ContainsFunc(r.Indices, func(index Index) bool { return matching(r.header, index.Name) == nil })
}

func (r *reader) readHeaderless() {
	n := len(r.Indices)
	if n == 1 && len(r.body) == 1 && r.isLabel(0, r.header.at(r.columns[0])) && r.isLabel(0, r.header.at(r.columns[1])) {
		r.errorAt(r.header, wholeRow, "the labels could run down or across; write them down the first column, under a header")
		return
	}
	r.includeHeader()
	if r.IsSet {
		r.readLong(noColumn)
	} else {
		r.readLong(r.columns[n])
	}
}

// readValues reads a parameter in long form from the column with its name, or else from the only one with values.
func (r *reader) readValues() {
	sharesName := slices.ContainsFunc(r.Indices, func(index Index) bool { return strings.EqualFold(index.Name, r.Name) })
	named := r.headed(r.Name)
	if len(named) > 0 && !sharesName && !r.headsLabels(named[0]) {
		if column, ok := r.columnOf(r.Name); ok {
			r.readLong(column)
		}
		return
	}
	if len(r.Indices) == 0 && r.lacksName(noColumn) || !r.placeIndices(r.allIndices(), r.columns, true) {
		return
	}
	rest := without(r.columns, r.indexed...)
	if own := without(named, r.indexed...); len(own) == 1 {
		rest = own
	}
	if len(rest) > 0 && len(r.indexed) > 0 && rest[0] < r.indexed[0] && r.header.at(rest[0]).text == "" { // as pandas and R number rows
		rest = rest[1:]
	}
	if values := slices.DeleteFunc(slices.Clone(rest), func(column int) bool {
		return r.isRemark(column) || len(r.indexed) > 0 && column < r.indexed[0] && r.isRowNumber(column)
	}); len(values) > 0 && (len(values) == len(rest) || r.holdsValues(values[0])) {
		rest = values
	}
	switch n, headings := len(r.Indices), listed(r.headings()); {
	case len(rest) == 1:
		r.checkHeading(rest[0])
		r.readRows(rest[0])
	case len(rest) == 0:
		r.errorAt(r.header, wholeRow, "no column is left for the values of %s after those of its labels; the headings are %s", r.Name, headings)
	case n > 1:
		r.errorAt(r.header, wholeRow, `several columns could hold the values of %s; the headings are %s; name one with column "HEADING", `+
			"or head the columns with the labels of %s", r.Name, headings, r.Indices[n-1].Name)
	default:
		r.errorAt(r.header, wholeRow, `several columns could hold the values of %s; the headings are %s; name one with column "HEADING"`, r.Name, headings)
	}
}

// headsLabels reports whether a column has the labels of an index: words, or any in that index's place.
func (r *reader) headsLabels(column int) bool {
	return len(r.body) > 0 && slices.ContainsFunc(r.allIndices(), func(k int) bool {
		return r.holdsWords(k, column) || slices.Index(r.columns, column) == k && r.misfitsIn(k, column) == 0 && !r.namesIndices()
	})
}

// checkHeading warns if the only column of values seems to be that of another quantity.
func (r *reader) checkHeading(column int) {
	heading := r.fullHeading(column)
	if !slices.Contains(r.headed(r.Name), column) && (r.namesAnother(heading) || !describes(heading, r.Name, r.Description)) {
		r.warnOnce(r.header, column, "%s is read from the only column of values, although that is headed %s; if that is meant, add column %[2]s",
			r.Name, quoted(heading))
	}
}

// readLong reads an entry from each row.
func (r *reader) readLong(values int) {
	if len(r.Indices) == 0 && r.lacksName(values) {
		return
	}
	if r.placeIndices(r.allIndices(), without(r.columns, values), false) {
		r.readRows(values)
	}
}

func (r *reader) readRows(values int) {
	labels := make([]string, len(r.indexed))
	for i, in := range r.body {
		blank := values != noColumn && in.at(values).text == ""
		if (values == noColumn || blank) && blankIn(in, r.indexed...) || r.repeatsHeader(in) || r.skipsTotal(i) ||
			!r.labelsOf(in, labels) || !r.isNew(in, labels) {
			continue
		}
		switch {
		case values == noColumn:
			r.emit(in, labels, 1)
		case !blank:
			if v, ok := r.value(in, values); ok {
				r.emit(in, labels, v)
			}
		case !r.IsSet:
			r.warnOnce(in, values, "the value is blank, so it is 0")
		}
	}
	if len(r.Indices) == 0 && len(r.givenIn) == 0 {
		r.errorAt(r.header, values, "no value for %s follows this heading", r.Name)
	}
}
