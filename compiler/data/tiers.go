package data

import (
	"slices"
	"strings"
)

// A header may have several rows, its tiers: groups above, and their parts below. A group is a merged cell, which a
// CSV file shows as a heading with blanks after it, or as one that is repeated.

const mostTiers = 4

// setHeader makes the header of row at and the tiers around it, and the body of what follows.
func (r *reader) setHeader(at int) {
	rows, first, last := r.table.rows, at, at
	for last+1 < len(rows) && last-first+1 < mostTiers && r.continuesHeader(rows[last], rows[last+1]) {
		last++
	}
	if last > at && last+1 < len(rows) && !rows[last+1].at(r.left).filled() && !rows[last].at(r.left).covered && !rows[last].at(r.left).filled() {
		last = at // the first column is blank in the data too
	}
	for first > 0 && last-first+1 < mostTiers && r.groupsHeader(rows[first-1], rows[first]) {
		first--
	}
	r.header, r.tiers, r.body = rows[at], rows[at:at+1], rows[last+1:]
	if first == last {
		return
	}
	r.header, r.tiers = row{number: rows[at].number}, slices.Clone(rows[first:last+1])
	for t, tier := range slices.Backward(r.tiers) {
		r.tiers[t] = r.spreadOver(tier, r.header)
		r.header.cells = append(r.header.cells, make([]cell, len(r.tiers[t].cells)-len(r.header.cells))...)
		for column, c := range r.tiers[t].cells {
			if r.header.cells[column].text == "" {
				r.header.cells[column] = c
			}
		}
	}
}

// spreadOver returns a tier in which each group's heading stands over all of its parts.
func (r *reader) spreadOver(tier, parts row) row {
	spread := row{tier.number, make([]cell, max(len(tier.cells), len(parts.cells)))}
	isMerged := r.repeatsAcross(tier)
	for column := range spread.cells {
		c := tier.at(column)
		if c.text == "" && !isMerged && column > r.left+1 && parts.at(column).text != "" {
			c = spread.cells[column-1]
		}
		c.covered = false
		spread.cells[column] = c
	}
	return spread
}

// repeatsAcross reports whether neighbours to the right of the first column have the same heading, as a merge gives them.
func (r *reader) repeatsAcross(in row) bool {
	for column := max(r.left, 0) + 2; column < len(in.cells); column++ {
		if text := in.cells[column].text; text != "" && text == in.cells[column-1].text {
			return true
		}
	}
	return false
}

// spans reports whether a heading of the upper row reaches from the column before over this one.
func (r *reader) spans(upper, lower row, column int) bool {
	if column <= r.left+1 || lower.at(column).text == "" || lower.at(column-1).text == "" {
		return false
	}
	if own := upper.at(column).text; own != "" {
		return own == upper.at(column-1).text
	}
	return slices.ContainsFunc(upper.cells[min(r.left+1, len(upper.cells)):min(column, len(upper.cells))], cell.filled)
}

func (r *reader) hasGroups(upper, lower row) bool {
	for column := range lower.cells {
		if r.spans(upper, lower, column) {
			return true
		}
	}
	return false
}

func (r *reader) namesAnIndex(c cell) bool {
	return c.filled() && !r.isAnyLabel(c) &&
		slices.ContainsFunc(r.Indices, func(index Index) bool { return matching(row{cells: []cell{c}}, index.Name) != nil })
}

// namesOnlyIndices reports whether a row is such as pandas writes under a header, with the names of the row labels.
func (r *reader) namesOnlyIndices(in row) bool {
	return !slices.ContainsFunc(in.cells, func(c cell) bool { return c.filled() && !r.namesAnIndex(c) })
}

// continuesHeader reports whether the row below a header is part of it, and not data.
func (r *reader) continuesHeader(upper, lower row) bool {
	if r.left < 0 || lower.number != upper.number+1 {
		return false
	}
	if r.namesOnlyIndices(lower) {
		return lower.filled() < upper.filled() || !upper.at(r.left).filled()
	}
	corner := lower.at(r.left)
	if corner.filled() && !r.namesAnIndex(corner) || !corner.covered && !r.hasGroups(upper, lower) {
		return false
	}
	const yearDigits = 4
	return corner.covered || !slices.ContainsFunc(lower.cells, func(c cell) bool {
		return isValue(c) && !r.isAnyLabel(c) && (len(c.text) != yearDigits || !digits(c.text))
	})
}

// groupsHeader reports whether the row above a header is part of it, and not a title.
func (r *reader) groupsHeader(upper, lower row) bool {
	if _, _, last := upper.extent(); r.left < 0 || lower.number != upper.number+1 || last <= r.left {
		return false
	}
	corner := upper.at(r.left)
	return lower.at(r.left).covered || len(r.Indices) > 0 && r.namesOnlyIndices(lower) && lower.filled() < upper.filled() ||
		r.hasGroups(upper, lower) && (!corner.filled() || !lower.at(r.left).filled() || r.repeatsAcross(upper) || r.namesAnIndex(corner))
}

// headed returns the columns that have a heading in some tier, or in all tiers together: "cost fixed", "fixed_cost".
func (r *reader) headed(heading string) []int {
	if columns := resembling(r.header, heading); columns != nil || len(r.tiers) < 2 {
		return columns
	}
	for _, tier := range slices.Backward(r.tiers) {
		if columns := resembling(tier, heading); columns != nil {
			return columns
		}
	}
	want := slices.Sorted(slices.Values(wordsOf(heading)))
	return slices.DeleteFunc(slices.Clone(r.columns), func(column int) bool {
		return !slices.Equal(want, slices.Sorted(slices.Values(wordsOf(r.fullHeading(column)))))
	})
}

// fullHeading joins the headings of a column from the top down.
func (r *reader) fullHeading(column int) string {
	if len(r.tiers) < 2 {
		return r.header.at(column).text
	}
	var parts []string
	for _, tier := range r.tiers {
		if text := tier.at(column).text; text != "" {
			parts = append(parts, withoutUnit(text))
		}
	}
	return strings.Join(slices.Compact(parts), " ")
}

func (r *reader) headings() (headings []string) {
	for _, column := range r.columns {
		if heading := r.fullHeading(column); heading != "" {
			headings = append(headings, heading)
		}
	}
	return headings
}
