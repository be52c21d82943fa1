package data

import (
	"math"
	"slices"
	"sort"
	"strings"
	"unicode/utf8"
)

// amount returns a cell's number by the likelier decimal mark, which is good enough to recognise a total, or else 0.
func (r *reader) amount(c cell) float64 {
	switch n := readNumber(c.text); {
	case !c.filled() || !n.isNumber():
		return 0
	case n.byComma() && (!n.byPoint() || c.kind == textual && r.table.delimiter == ';'):
		return n.comma
	default:
		return n.point
	}
}

// evidence is how far some cells bear out that they are the sums of others.
type evidence struct{ agreeing, disagreeing, addends int }

// add compares a cell with the sum of so many others.
func (e *evidence) add(r *reader, total cell, count int, part func(i int) cell) {
	const rounding, farBeyond = 0.002, 100
	want := r.amount(total)
	if want == 0 || math.IsInf(want, 0) {
		return
	}
	sum, size, addends := 0.0, 0.0, 0
	for i := 0; i < count && size < farBeyond*math.Abs(want); i++ {
		if v := r.amount(part(i)); v != 0 {
			sum, size, addends = sum+v, size+math.Abs(v), addends+1
		}
	}
	lastDigit := 1e-9 * math.Abs(want)
	if mark := strings.LastIndexAny(total.text, ".,"); mark >= 0 {
		lastDigit = max(lastDigit, math.Pow10(mark+1-len(total.text)))
	}
	switch {
	case math.Abs(sum-want) > min(rounding*math.Abs(want), lastDigit*float64(addends)) || size >= farBeyond*math.Abs(want):
		e.disagreeing++
	case addends > 1:
		e.agreeing, e.addends = e.agreeing+1, e.addends+addends
	}
}

// suggests reports whether the cells may well be totals. Some may be something else, as a mean price among amounts is.
func (e evidence) suggests() bool {
	return e.agreeing > 0 && (e.disagreeing == 0 || e.addends > 3 || e.addends > 2 && e.agreeing >= e.disagreeing)
}

// convinces reports whether chance is no likely cause, as it is of 1 + 2 = 3.
func (e evidence) convinces() bool { return e.addends > 2 && e.disagreeing == 0 }

// asSumOf compares a row with the sum of some others, among which it may stand. Totals by name do not count.
func (r *reader) asSumOf(in row, others []row) (e evidence) {
	for _, column := range r.columns {
		if !r.isIndexColumn(column) && (column != r.columns[0] || !r.countsRows(column)) {
			e.add(r, in.at(column), len(others), func(i int) cell {
				if others[i].number == in.number || r.isCalledTotal(others[i]) {
					return cell{}
				}
				return others[i].at(column)
			})
		}
	}
	return e
}

// isCalledTotal reports whether a row's labels, or a cell before them, speak of a total.
func (r *reader) isCalledTotal(in row) bool {
	last := slices.Max(append([]int{noColumn}, r.indexed...))
	return slices.ContainsFunc(in.cells[:min(last+1, len(in.cells))], func(c cell) bool { return !r.isAnyLabel(c) && saysTotal(c.text) })
}

// skipsTotal reports whether row i of the body lacks a label because it is a total, and then warns that it is left out.
func (r *reader) skipsTotal(i int) bool {
	in, lacking, hinted := r.body[i], false, false
	for k, column := range r.indexed {
		if column != noColumn && !r.isLabel(k, in.at(column)) {
			lacking, hinted = true, hinted || in.at(column).text == "" || saysAll(in.at(column).text)
		}
	}
	if !lacking {
		return false
	}
	if !r.isCalledTotal(in) {
		if i > 0 && i < len(r.body)-1 {
			return false
		}
		if e := r.asSumOf(in, r.body); !e.convinces() && (!hinted || !e.suggests()) {
			return false
		}
	}
	r.warnOnce(in, wholeRow, "this row is taken for a total, and is left out of %s", r.Name)
	return true
}

// warnOfTotals looks through the rows that have given a set its labels for one that is a total or a note.
func (r *reader) warnOfTotals(rows []row, column int) {
	for i := 1; i < len(rows); i++ {
		if isNote(rows[i], r.above(rows[i])) {
			r.warnOnce(rows[i], column, "%s is taken as a label of %s; if this row is a note, remove it", quoted(rows[i].at(column).text), r.Name)
			rows = rows[:i]
		}
	}
	since := 0 // the row after the last total
	for i, in := range rows {
		label, atEnd, neighbour := in.at(column).text, i == 0 || i == len(rows)-1, max(i-1, 1-i)
		called := r.isCalledTotal(in)
		switch {
		case len(rows) == 1:
		case called && (atEnd || onlyWordsOf(totalWords, wordsOf(label)) || r.asSumOf(in, rows[since:i]).suggests()),
			i == len(rows)-1 && saysAll(label) && slices.ContainsFunc(in.cells, isNumber) && r.asSumOf(in, r.body).disagreeing == 0:
			r.warnOnce(in, column, "%s is taken as a label of %s; if this row is a total, remove it", quoted(label), r.Name)
		case atEnd && !areAlike(label, rows[neighbour].at(column).text) && r.asSumOf(in, r.body).suggests():
			r.warnOnce(in, column, "%s is taken as a label of %s, but its numbers are the sums of the other rows; if this row is a total, remove it",
				quoted(label), r.Name)
		}
		if called {
			since = i + 1
		}
	}
}

// above returns the row of the body before one that is not its first.
func (r *reader) above(in row) row {
	return r.body[sort.Search(len(r.body), func(i int) bool { return r.body[i].number >= in.number })-1]
}

// areAlike reports whether two labels are of one series: t2 and t3, 2024 and 2025, or B and C.
func areAlike(a, b string) bool {
	const figures = "0123456789.:-"
	stemA, stemB := strings.TrimRight(a, figures), strings.TrimRight(b, figures)
	return stemA == stemB && stemA != a && stemB != b || utf8.RuneCountInString(a) == 1 && utf8.RuneCountInString(b) == 1
}

// isSigned reports whether a text starts as a footnote does: "Source: ...", "* ...", "# ...".
func isSigned(text string) bool {
	word, _, more := strings.Cut(text, " ")
	return more && (strings.HasSuffix(word, ":") || strings.ContainsAny(word[:1], "*#†"))
}

// isNote reports whether a row is a sentence, or a lone cell that is set off from fuller rows.
func isNote(in, above row) bool {
	const sentence = 4 // words
	text := in.at(firstColumn(in)).text
	isLone := in.filled() == 1 && above.filled() > 1
	return isSigned(text) && !isSigned(above.at(firstColumn(above)).text) ||
		isLone && (in.number > above.number+1 || len(strings.Fields(text)) >= sentence)
}

// countNotes returns how many rows at the end of the body are notes. They have no labels, and no values that could be lost.
func (r *reader) countNotes() int {
	start := len(r.body)
	for start > 1 && !slices.ContainsFunc(r.body[start-1].cells, r.isAnyLabel) {
		if in := r.body[start-1]; slices.ContainsFunc(in.cells, isValue) && !isSigned(in.at(firstColumn(in)).text) {
			break
		}
		start--
	}
	for i := start; i < len(r.body); i++ {
		if !isNote(r.body[i], r.body[i-1]) {
			continue
		}
		if r.IsSet || slices.ContainsFunc(r.body[i:], func(in row) bool { return slices.ContainsFunc(in.cells, isValue) }) {
			r.warnOnce(r.body[i], wholeRow, "the rows from here on are taken for notes, and are left out of %s", r.Name)
		}
		return len(r.body) - i
	}
	return 0
}
