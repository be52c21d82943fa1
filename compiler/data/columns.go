package data

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// placement has the column of each index, or noColumn for one whose labels run across the header.
type placement []int

// placeIndices finds the columns of the given indices among the free ones. A heading that names a set decides. The other
// indices take the first columns that are left, unless the very first only numbers the rows.
func (r *reader) placeIndices(indices, free []int, needsValues bool) bool {
	if len(free) < len(indices) {
		return r.errorAt(r.header, wholeRow, "%s needs a column of labels for each of its indices (%s), but the headings are %s",
			r.Name, listed(r.expectedHeadings()), listed(r.headings()))
	}
	none := placement(slices.Repeat([]int{noColumn}, len(r.Indices)))
	inOrder := none.with(indices, free)
	named := r.namedColumns(indices, free, inOrder)
	open := slices.DeleteFunc(slices.Clone(indices), func(k int) bool { return named[k] != noColumn })
	rest := without(free, named...)
	if r.indexed = named.with(open, rest); len(open) == 0 {
		return true
	}
	if len(open) < len(indices) && !slices.Equal(r.indexed, inOrder) && len(without(r.indexed, inOrder...)) == 0 && r.fits(inOrder) {
		r.warnOnce(r.header, wholeRow, "by its headings this table has %s, though the order of the indices suggests %s; head each column with its set's name",
			r.wordPlacement(r.indexed, indices), r.wordPlacement(inOrder, indices))
	}
	leavesValues := func(p placement) bool {
		return !needsValues || slices.ContainsFunc(without(rest[1:], p...), r.holdsValues)
	}
	first, plain := rest[0], r.indexed
	switch isHeaded, counts := r.isRowNumber(first), r.countsRows(first); {
	case len(rest) == len(open) || !isHeaded && !counts:
	case r.fits(plain):
		return r.checkRivals(open, rest[1:], leavesValues, isHeaded)
	default:
		shifted := named.with(open, rest[1:])
		if leavesValues(shifted) && (isHeaded && r.misfits(shifted) < r.misfits(plain) || !r.holdsLabels(open[0], first) && r.fits(shifted)) {
			r.indexed = shifted
		}
	}
	if !r.holdsLabels(open[0], r.indexed[open[0]]) {
		r.placeByWords(open, rest)
	}
	return true
}

// with returns a placement in which the indices have the columns, in order.
func (p placement) with(indices, columns []int) placement {
	p = slices.Clone(p)
	for i, k := range indices {
		p[k] = columns[i]
	}
	return p
}

func without(columns []int, taken ...int) []int {
	return slices.DeleteFunc(slices.Clone(columns), func(column int) bool { return slices.Contains(taken, column) })
}

// namedColumns places the indices that a heading names. A name that several share, as aliases do that of their set,
// counts only if it heads a column for each of them.
func (r *reader) namedColumns(indices, free []int, inOrder placement) placement {
	named := placement(slices.Repeat([]int{noColumn}, len(r.Indices)))
	for range indices { // to place one index may leave a name to another alone
		for _, k := range indices {
			for _, name := range r.Indices[k].headings() {
				if named[k] != noColumn {
					break
				}
				sharers := slices.DeleteFunc(slices.Clone(indices), func(other int) bool {
					return named[other] != noColumn || !slices.Contains(r.Indices[other].headings(), name)
				})
				columns := r.columnsNamed(name, k, without(free, named...))
				columns = slices.DeleteFunc(columns, func(column int) bool { return r.isNamesake(name, k, column, inOrder) })
				if len(columns) == len(sharers) && !r.isDescription(k, columns[0], inOrder[k], free) {
					named = named.with(sharers, columns)
				}
			}
		}
	}
	return named
}

func (r *reader) columnsNamed(name string, k int, free []int) []int {
	if columns := slices.DeleteFunc(r.headed(name), func(column int) bool { return !slices.Contains(free, column) }); len(columns) > 0 {
		return columns
	}
	return slices.DeleteFunc(free, func(column int) bool { return !numbersOf(name, r.header.at(column).text) || r.misfitsIn(k, column) > 0 })
}

// isNamesake reports whether a heading is another quantity's, as T is beside the set t, while the labels stand in their place.
func (r *reader) isNamesake(name string, k, column int, inOrder placement) bool {
	const symbol = 2 // letters
	heading := withoutUnit(r.header.at(column).text)
	return heading != name && (len(name) <= symbol && strings.EqualFold(heading, name) || heading == r.Name || r.namesAnother(heading)) &&
		!slices.Contains(inOrder, column) && r.holdsLabels(k, inOrder[k])
}

// isDescription reports whether the column with a set's name has none of its labels, while another has them: the one in
// the index's place, or one of words. Row numbers do not stand in for a column of numbers.
func (r *reader) isDescription(k, named, own int, free []int) bool {
	if r.holdsLabels(k, named) {
		return false
	}
	return r.holdsLabels(k, own) && (!r.holdsValues(named) || !r.isRowNumber(own) && !r.countsRows(own)) ||
		slices.ContainsFunc(free, func(column int) bool { return r.holdsWords(k, column) })
}

// holdsWords reports whether a column has only labels of index k, none of which could be a value.
func (r *reader) holdsWords(k, column int) bool {
	return !slices.ContainsFunc(r.records(), func(in row) bool { return !r.isLabel(k, in.at(column)) || isNumber(in.at(column)) })
}

// checkRivals is for a first column that could be row numbers as well as labels. It reports another reading that fits as
// well: as an error if the heading too speaks of row numbers.
func (r *reader) checkRivals(open, others []int, leavesValues func(placement) bool, isHeaded bool) bool {
	fitting := make([][]int, len(open))
	for i, k := range open {
		fitting[i] = slices.DeleteFunc(slices.Clone(others), func(column int) bool { return !r.holdsLabels(k, column) || r.misfitsIn(k, column) > 0 })
	}
	for _, start := range fitting[0] {
		columns := []int{start}
		for i := 1; i < len(open) && len(columns) == i; i++ {
			if next, _ := slices.BinarySearch(fitting[i], columns[i-1]+1); next < len(fitting[i]) {
				columns = append(columns, fitting[i][next])
			}
		}
		if len(columns) < len(open) {
			break
		}
		rival := r.indexed.with(open, columns)
		if !r.fits(rival) || !leavesValues(rival) {
			continue
		}
		if !slices.ContainsFunc(r.records(), func(in row) bool { return r.keyOf(in, rival) != r.keyOf(in, r.indexed) }) {
			if isHeaded {
				r.indexed = rival // which leaves the row numbers out of the values
			}
			return true
		}
		own, other := r.wordPlacement(r.indexed, open), r.wordPlacement(rival, open)
		if isHeaded {
			return r.errorAt(r.header, wholeRow, "this table could have %s, or else row numbers and then %s; head each column of labels with its set's name", own, other)
		}
		r.warnOnce(r.header, wholeRow, "this table is read with %s, but could have row numbers and then %s; head each column of labels with its set's name", own, other)
		break
	}
	return true
}

// placeByWords gives each index the one column whose words are all its labels, if there is one.
func (r *reader) placeByWords(open, free []int) {
	var found []int
	for _, k := range open {
		fitting := slices.DeleteFunc(slices.Clone(free), func(column int) bool { return !r.holdsWords(k, column) })
		if len(fitting) != 1 || slices.Contains(found, fitting[0]) {
			return
		}
		found = append(found, fitting[0])
	}
	r.indexed = r.indexed.with(open, found)
}

func (r *reader) wordPlacement(p placement, indices []int) string {
	var parts []string
	for _, k := range indices {
		part := fmt.Sprintf("%s in column %s", r.Indices[k].Name, columnName(p[k]+1))
		if heading := r.header.at(p[k]).text; heading != "" {
			part += " (" + quoted(heading) + ")"
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, " and ")
}

// records is the body without the totals at its ends, which have no labels to go by.
func (r *reader) records() []row {
	isTotal := func(in, neighbour row) bool {
		return len(r.columns) > 0 && in.at(r.columns[0]).text == "" && neighbour.at(r.columns[0]).text != "" ||
			slices.ContainsFunc(in.cells, func(c cell) bool { return saysTotal(c.text) && !r.isAnyLabel(c) })
	}
	rows := r.body
	if len(rows) > 1 && isTotal(rows[len(rows)-1], rows[len(rows)-2]) {
		rows = rows[:len(rows)-1]
	}
	if len(rows) > 1 && isTotal(rows[0], rows[1]) {
		rows = rows[1:]
	}
	return rows
}

func (r *reader) holdsLabels(k, column int) bool {
	return slices.ContainsFunc(r.body, func(in row) bool { return r.isLabel(k, in.at(column)) })
}

// isValue also takes the x that marks a member of a set.
func (r *reader) isValue(c cell) bool { return isValue(c) || r.IsSet && strings.EqualFold(c.text, "x") }

func (r *reader) holdsValues(column int) bool {
	return slices.ContainsFunc(r.body, func(in row) bool { return r.isValue(in.at(column)) })
}

// misfitsIn counts the records that have no label of index k in a column.
func (r *reader) misfitsIn(k, column int) (count int) {
	for _, in := range r.records() {
		if !r.isLabel(k, in.at(column)) {
			count++
		}
	}
	return count
}

func (r *reader) misfits(p placement) (count int) {
	for k, column := range p {
		if column != noColumn {
			count += r.misfitsIn(k, column)
		}
	}
	return count
}

// fits reports whether a placement gives each record labels that are known, and its own.
func (r *reader) fits(p placement) bool {
	if r.misfits(p) > 0 {
		return false
	}
	seen := map[string]bool{}
	return !slices.ContainsFunc(r.records(), func(in row) bool {
		key := r.keyOf(in, p)
		repeated := seen[key]
		seen[key] = true
		return repeated
	})
}

func (r *reader) keyOf(in row, p placement) string {
	labels := make([]string, len(p))
	for k, column := range p {
		labels[k] = r.spelling(k, in.at(column))
	}
	return strings.Join(labels, "\n")
}

// isRowNumber reports whether a column has whole numbers under a heading for row numbers, or under none.
func (r *reader) isRowNumber(column int) bool {
	return len(r.tiers) > 0 && saysRowNumber(r.header.at(column).text) &&
		!slices.ContainsFunc(r.records(), func(in row) bool {
			return in.at(column).text == "" || !digits(strings.TrimSuffix(in.at(column).text, "."))
		})
}

// countsRows reports whether a column numbers the records from 0 or 1, in any order.
func (r *reader) countsRows(column int) bool {
	records := r.records()
	seen := make([]bool, len(records)+1)
	for _, in := range records {
		n, err := strconv.Atoi(in.at(column).text)
		if err != nil || n < 0 || n > len(records) || seen[n] {
			return false
		}
		seen[n] = true
	}
	return len(records) > 0 && seen[0] != seen[len(records)]
}

// isRemark reports whether a column has words and no values, or a heading that says so.
func (r *reader) isRemark(column int) bool {
	heading := wordsOf(r.header.at(column).text)
	if onlyWordsOf(remarkWords, heading) {
		return true
	}
	words, numbers := 0, 0
	for _, in := range r.body {
		switch c := in.at(column); {
		case !c.filled() || isDash(c.text) || placeholders[strings.ToLower(c.text)]:
		case r.isValue(c):
			if numbers++; !onlyWordsOf(unitWords, heading) {
				return false
			}
		default:
			words++
		}
	}
	return words > 0 || numbers == 0 && onlyWordsOf(unitWords, heading)
}
