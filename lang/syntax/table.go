package syntax

import (
	"fmt"
	"slices"
	"sort"
	"strings"

	"isdc/lang/diag"
)

// tabWidths are the ways in which a tab may have looked to a table's author: two usual widths, and the
// separator of a spreadsheet's cells.
var tabWidths = [...]int{diag.TabWidth, 4, spreadsheet: 1 << 20}

const spreadsheet = 2

// extent is the columns [from, to) that some text covers under each tab width.
type extent [len(tabWidths)]struct{ from, to int }

type heading struct {
	Range
	key     []Labels
	columns extent
}

type cell struct {
	Range
	row   []Labels
	value float64
	under [len(tabWidths)][]heading
}

type tableReader struct {
	dataReader
	headings []heading
	margins  []Margin
	cells    []cell
	misfits  [len(tabWidths)]int // how many cells each tab width fails to place

	measured int // the offset up to which column holds
	column   [len(tabWidths)]int
}

// table = headings { row } { "+" headings { row } }
func (p *parser) table(d *Data) {
	at := d.List.Range
	r := &tableReader{dataReader: dataReader{cursor{p.text[:at.End], int(at.Start)}, p}}
	if r.moreOnLine() {
		p.fail(r.wordAhead(), "unexpected %s; a table's description is quoted, and its headings start on the next line", r.found())
	}
	if g, sides := p.pasted(at, len(d.Head.Indices)); g != nil {
		p.readGrid(d, g, sides)
		return
	}
	for r.skipSpace(true); !r.done(); r.skipSpace(true) {
		r.measured, r.column = strings.LastIndexByte(r.text[:r.at], '\n')+1, [len(tabWidths)]int{}
		if r.accept('+') || r.headings == nil {
			r.readHeadings()
		} else {
			r.readRow()
		}
	}
	d.Entries, d.Margins = r.entries(), r.margins
}

func (r *tableReader) moreOnLine() bool {
	r.skipBlanks(false)
	return !r.done() && r.peek(0) != '\n'
}

func (r *tableReader) readHeadings() {
	r.headings = nil
	for r.moreOnLine() {
		start := r.at
		r.rejectComma()
		key := r.key(false)
		r.margins = append(r.margins, Margin{Key: key, IsColumn: true})
		r.headings = append(r.headings, heading{r.from(start), key, r.measure(start)})
	}
}

func (r *tableReader) readRow() {
	r.advanceTo(r.at)
	side := r.column[spreadsheet] / tabWidths[spreadsheet]
	row := r.key(false)
	r.margins = append(r.margins, Margin{Key: row})
	for r.moreOnLine() {
		start := r.at
		value := r.cellValue()
		c := cell{Range: r.from(start), row: row, value: value}
		r.place(&c, r.measure(start), side)
		r.cells = append(r.cells, c)
	}
}

func (r *dataReader) cellValue() float64 {
	value, ok := r.value()
	if r.rejectComma(); !ok {
		r.p.fail(r.wordAhead(), "expected a number in this cell of the table, found %s", r.found())
	}
	return value
}

func (r *dataReader) rejectComma() {
	if r.peek(0) == ',' {
		r.p.fail(r.wordAhead(), `unexpected ","; a table separates its cells by spaces, and its numbers have a decimal point`)
	}
}

// measure returns the columns of the text from start to the cursor.
func (r *tableReader) measure(start int) (columns extent) {
	r.advanceTo(start)
	for w := range columns {
		columns[w].from = r.column[w]
	}
	r.advanceTo(r.at)
	for w := range columns {
		columns[w].to = r.column[w]
	}
	return columns
}

func (r *tableReader) advanceTo(offset int) {
	for _, c := range r.text[r.measured:offset] {
		for w, width := range tabWidths {
			if c == '\t' {
				r.column[w] += width - r.column[w]%width
			} else {
				r.column[w] = diag.Advance(r.column[w], c)
			}
		}
	}
	r.measured = offset
}

// place finds the headings over a cell under each tab width. side is how many tabs stand before the row's labels.
func (r *tableReader) place(c *cell, columns extent, side int) {
	for w := range tabWidths {
		first := sort.Search(len(r.headings), func(i int) bool { return r.headings[i].columns[w].to > columns[w].from })
		last := sort.Search(len(r.headings), func(i int) bool { return r.headings[i].columns[w].from >= columns[w].to })
		c.under[w] = r.headings[first:max(first, last)]
		// A spreadsheet has its first heading in the cell after that of the labels at the latest.
		if len(c.under[w]) != 1 || w == spreadsheet && r.headings[0].columns[w].from >= (side+2)*tabWidths[w] {
			r.misfits[w]++
		}
	}
}

// entries reads the cells by the tab width that suits most of them. If several widths suit all, they must agree.
func (r *tableReader) entries() []Entry {
	best := slices.Index(r.misfits[:], slices.Min(r.misfits[:]))
	entries := make([]Entry, len(r.cells))
	var faults diag.List
	for i := range r.cells {
		c := &r.cells[i]
		if fault := r.fault(c, best); fault != "" {
			faults = append(faults, r.p.errorAt(c.Range, "the cell %s stands under %s", c.in(r.text), fault))
			continue
		}
		column := c.under[best][0].key
		key := r.p.nodes.labels.Make(len(c.row) + len(column))
		copy(key[copy(key, c.row):], column)
		entries[i] = Entry{c.Range, key, c.value}
	}
	if len(faults) > 0 {
		r.p.problems = append(r.p.problems, faults[1:min(len(faults), maxErrors/10)]...)
		panic(faults[0])
	}
	return entries
}

// fault says what a cell stands under with tab width w, unless that is one heading beyond doubt.
func (r *tableReader) fault(c *cell, w int) string {
	under := c.under[w]
	switch {
	case len(under) == 0:
		return "no heading; move it so that it shares a column with one"
	case len(under) > 1:
		return fmt.Sprintf("two headings, %s and %s; set the columns further apart", under[0].in(r.text), under[1].in(r.text))
	}
	for other, misfits := range r.misfits {
		if misfits == 0 && c.under[other][0].Range != under[0].Range {
			return fmt.Sprintf("%s or %s, depending on the width of a tab; align the table with spaces",
				under[0].in(r.text), c.under[other][0].in(r.text))
		}
	}
	return ""
}
