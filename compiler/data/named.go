package data

import (
	"slices"

	"isdc/lang/diag"
)

// readByName reads a scalar from a table that has a row for each name. It returns false if this is no such table.
// The name is that of the scalar; or else what "column" gives, if that is no heading.
func (r *reader) readByName() bool {
	rows := r.table.rows
	heading := r.Column
	found, names := rowsNamed(rows, r.Column)
	if found != nil {
		heading = ""
	} else if found, names = rowsNamed(rows, r.Name); found == nil {
		return false
	}
	in, above := rows[found[0]], rows[:found[0]]
	at := slices.IndexFunc(above, func(other row) bool { return heading != "" && resembling(other, heading) != nil })
	if heading != "" && at < 0 {
		return false
	}
	for i := 0; heading == "" && i < len(above) && !hasNumber(above[i]); i++ {
		if above[i].filled() > 1 && (at < 0 || above[i].number > above[i-1].number+1) {
			at = i
		}
	}
	if r.body = rows[at+1:]; at >= 0 {
		r.header, r.tiers = rows[at], rows[at:at+1]
	}
	r.indexed, r.columns = placement{names}, columnsIn(rows[max(at, 0):])
	all := r.body
	if r.body = slices.DeleteFunc(slices.Clone(all), func(other row) bool { return !other.at(names).filled() }); len(found) > 1 {
		return !r.errorAt(rows[found[1]], names, "%s is given twice; it is first given in row %d", quoted(in.at(names).text), in.number)
	}
	if at >= 0 && !r.checkWidths() {
		return true
	}
	if values, ok := r.valuesBeside(in, names, heading); ok && in.at(values).text == "" {
		r.errorAt(in, values, "the value of %s is blank", r.Name)
	} else if ok {
		if v, ok := r.value(in, values); ok {
			r.emit(in, nil, v)
		}
	}
	return true
}

// rowsNamed returns the rows in which a column of names has the given one. A cell with a value below it is a heading.
func rowsNamed(rows []row, name string) (found []int, column int) {
	if name == "" {
		return nil, noColumn
	}
	column = noColumn
	first := slices.IndexFunc(rows, func(in row) bool { return in.filled() > 1 })
	for _, candidate := range columnsIn(rows) {
		down := row{cells: make([]cell, len(rows))}
		for i, in := range rows {
			down.cells[i] = in.at(candidate)
		}
		matches := resembling(down, name)
		for _, i := range matches {
			const unitsAndValue = 2
			below := slices.DeleteFunc(slices.Clone(down.cells[i+1:min(i+1+mostTiers, len(rows))]), func(c cell) bool { return !c.filled() })
			if slices.ContainsFunc(below[:min(len(below), unitsAndValue)], isValue) {
				return nil, noColumn
			}
		}
		matches = slices.DeleteFunc(matches, func(i int) bool {
			return first < 0 || i < first || i == first && !slices.ContainsFunc(rows[i].cells, isValue)
		})
		// A description may resemble the name, so one that is spelt exactly has precedence.
		if len(matches) > 0 && (found == nil || down.cells[matches[0]].text == name && rows[found[0]].at(column).text != name) {
			found, column = matches, candidate
		}
	}
	return found, column
}

// valuesBeside returns the column of values in a table of names.
func (r *reader) valuesBeside(in row, names int, heading string) (column int, ok bool) {
	if heading != "" {
		return r.columnOf(heading)
	}
	others := without(r.columns, names)
	candidates := slices.DeleteFunc(slices.Clone(others), func(column int) bool {
		return !onlyWordsOf(valueWords, wordsOf(withoutUnit(r.header.at(column).text)))
	})
	if len(candidates) == 0 {
		candidates = slices.DeleteFunc(slices.Clone(others), func(column int) bool {
			return r.isRemark(column) || column < names && r.isRowNumber(column)
		})
	}
	switch {
	case len(candidates) == 1:
		return candidates[0], true
	case len(candidates) == 0:
		return 0, r.errorAt(in, wholeRow, "no number stands beside the name %s", quoted(in.at(names).text))
	}
	return 0, r.errorAt(in, wholeRow, `the value of %s could be in column %s or in column %s; head one "value", or name one with column "HEADING"`,
		r.Name, columnName(candidates[0]+1), columnName(candidates[1]+1))
}

// lacksName reports an error if a table of names and values has no row for the scalar.
func (r *reader) lacksName(values int) bool {
	names := slices.IndexFunc(r.columns, func(column int) bool {
		return column != values && len(r.body) > 0 && r.body[0].at(column).filled() && r.isRemark(column)
	})
	if names < 0 || values != noColumn && !onlyWordsOf(valueWords, wordsOf(r.header.at(values).text)) {
		return false
	}
	var known []string
	for _, in := range r.body {
		if values == noColumn || in.at(values).filled() {
			known = append(known, in.at(r.columns[names]).text)
		}
	}
	if values != noColumn && len(known) == 1 {
		r.checkRowName(r.body[slices.IndexFunc(r.body, func(in row) bool { return in.at(values).filled() })], r.columns[names])
		return false
	}
	advice := diag.Hint(r.Name, append(r.headings(), known...))
	if advice == "" {
		advice = "; the rows are " + listed(known) + `; name a row or a column with column "NAME"`
	}
	return !r.errorAt(r.header, wholeRow, "no row or column is named %s%s", quoted(r.Name), advice)
}

// checkRowName warns if the only row of values seems to be that of another quantity.
func (r *reader) checkRowName(in row, names int) {
	if name := in.at(names); name.filled() && !isValue(name) && !describes(name.text, r.Name, r.Description) {
		r.warnOnce(in, names, "%s is read from the only row of values, although that is named %s", r.Name, quoted(name.text))
	}
}
