package syntax

import (
	"slices"
	"strings"
)

// grid is the body of a table that was pasted from a spreadsheet: lines of cells with one tab between neighbours.
// A cell's range leaves out the spaces around it.
type grid [][]Range

// splitAtTabs cuts a table's body into cells, and leaves out comments and empty lines.
func splitAtTabs(text string, body Range) (g grid) {
	for c := (cursor{text[:body.End], int(body.Start)}); ; {
		if c.skipSpace(true); c.done() {
			return g
		}
		c.at = max(strings.LastIndexByte(c.text[:c.at], '\n')+1, int(body.Start))
		cells := []Range{c.cell()}
		for c.accept('\t') {
			cells = append(cells, c.cell())
		}
		for c.peek(0) == '#' && isBlank(cells[len(cells)-1]) { // tabs that line up a comment
			cells = cells[:len(cells)-1]
		}
		g = append(g, cells)
	}
}

// cell passes over all up to a tab, a comment or the end of the line.
func (c *cursor) cell() Range {
	filled := c.from(c.at)
	for !c.done() && !strings.ContainsRune("\t\n#", rune(c.peek(0))) {
		start := c.at
		r, size := c.char()
		if c.atQuote() {
			c.skipQuoted()
		} else {
			c.at += size
		}
		if !isWhite(r) && isBlank(filled) {
			filled = c.from(start)
		} else if !isWhite(r) {
			filled.End = int32(c.at)
		}
	}
	return filled
}

func isBlank(cell Range) bool { return cell.Start == cell.End }

func (g grid) isRectangle() bool {
	return len(g) > 1 && len(g[0]) > 1 && !slices.ContainsFunc(g, func(line []Range) bool { return len(line) != len(g[0]) })
}

// trimmed drops the blank cells at the ends of lines, and the blank columns, as tabs that indent all lines leave.
func (g grid) trimmed() grid {
	var used []bool
	for _, line := range g {
		used = append(used, make([]bool, max(0, len(line)-len(used)))...)
		for column, cell := range line {
			used[column] = used[column] || !isBlank(cell)
		}
	}
	kept := make(grid, len(g))
	for i, line := range g {
		for len(line) > 0 && isBlank(line[len(line)-1]) {
			line = line[:len(line)-1]
		}
		for column, cell := range line {
			if used[column] {
				kept[i] = append(kept[i], cell)
			}
		}
	}
	return kept
}

// pasted returns a table's cells, and how many columns hold the labels of its rows. It returns nil unless counting the
// tabs places every number: all lines have as many cells, or the labels have a heading, or no cell is blank.
func (p *parser) pasted(body Range, indices int) (g grid, sides int) {
	if !strings.Contains(body.in(p.text), "\t") {
		return nil, 0
	}
	g = splitAtTabs(p.text, body)
	isRectangle := g.isRectangle()
	if g = g.trimmed(); len(g) < 2 || len(g[0]) < 2 || len(g[1]) == 0 {
		return nil, 0
	}
	for left := indices - p.labelsIn(g[0][len(g[0])-1]); sides == 0 || left > 0 && sides < len(g[1]); sides++ {
		left -= p.labelsIn(g[1][sides])
	}
	hasCorner := !isBlank(g[0][0])
	full := !slices.ContainsFunc(g[1:], func(row []Range) bool { return len(row) != sides+len(g[0]) || slices.ContainsFunc(row, isBlank) })
	switch {
	case hasCorner && full: // the tabs before the first heading were lost
		g[0] = append(make([]Range, sides), g[0]...)
	case hasCorner && p.standsApart(g[0][0], g[1][0]), !hasCorner && !isRectangle:
		return nil, 0
	}
	for sides < min(len(g[0]), len(g[1])) && isBlank(g[0][sides]) && IsName(g[1][sides].in(p.text)) { // an index may be a set of tuples
		sides++
	}
	if !p.isOrderly(g, sides) {
		return nil, 0
	}
	return g, sides
}

// standsApart reports whether spaces have moved a first heading too far to the right to stand over a row's label.
func (p *parser) standsApart(heading, label Range) bool {
	const indentation = 4 // that an editor may give to the first line of what is pasted
	column := func(at Range) int { return int(at.Start) - strings.LastIndexByte(p.text[:at.Start], '\n') - 1 }
	return column(heading) > max(column(label), indentation)
}

// isOrderly reports whether each row has its labels, and then at most one word under each heading.
func (p *parser) isOrderly(g grid, sides int) bool {
	if sides >= len(g[0]) || slices.ContainsFunc(g[0][sides:], isBlank) {
		return false
	}
	for i, line := range g {
		if i > 0 && (len(line) < sides || len(line) > len(g[0]) || slices.ContainsFunc(line[:sides], isBlank)) {
			return false
		}
		for column, cell := range line {
			text := cell.in(p.text)
			if strings.Contains(text, "  ") || column < sides && strings.HasPrefix(text, "+") || i > 0 && column >= sides && strings.Contains(text, " ") {
				return false
			}
		}
	}
	return true
}

// isPhrase reports whether a cell is one label with spaces or a colon, which needs no quotes between tabs.
func isPhrase(cell string) bool {
	return strings.ContainsAny(cell, " :") && !strings.Contains("."+cell, ".(") &&
		!strings.ContainsFunc(cell, func(r rune) bool { return r == '*' || closingQuotes(r) != "" })
}

// labelsIn returns how many labels the key in a cell has.
func (p *parser) labelsIn(cell Range) int {
	count := 1
	for c := (cursor{text: cell.in(p.text)}); !c.done(); {
		if c.atQuote() {
			c.skipQuoted()
		} else if c.accept('.') {
			count++
		} else {
			c.at++
		}
	}
	if isPhrase(cell.in(p.text)) {
		return 1
	}
	return count
}

func (p *parser) cellKey(cell Range) []Labels {
	if text := cell.in(p.text); isPhrase(text) {
		return []Labels{{Range: cell, First: text}}
	}
	r := dataReader{cursor{p.text[:cell.End], int(cell.Start)}, p}
	key := r.key(false)
	if !r.done() {
		p.fail(cell, "the label %s needs quotes", p.span(cell).Brief())
	}
	return key
}

// readGrid fills in a table from its cells.
func (p *parser) readGrid(d *Data, g grid, sides int) {
	if corner := g[0][sides-1]; !isBlank(corner) {
		d.Corner = &Label{corner, corner.in(p.text)}
	}
	headings := make([][]Labels, len(g[0]))
	for column := sides; column < len(headings); column++ {
		headings[column] = p.cellKey(g[0][column])
		d.Margins = append(d.Margins, Margin{Key: headings[column], IsColumn: true})
	}
	for _, line := range g[1:] {
		var row []Labels
		for _, cell := range line[:sides] {
			row = append(row, p.cellKey(cell)...)
		}
		d.Margins = append(d.Margins, Margin{Key: row})
		for column := sides; column < len(line); column++ {
			if cell := line[column]; !isBlank(cell) {
				r := dataReader{cursor{p.text[:cell.End], int(cell.Start)}, p}
				d.Entries = append(d.Entries, Entry{cell, slices.Concat(row, headings[column]), r.cellValue()})
			}
		}
	}
}
