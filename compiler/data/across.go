package data

import (
	"slices"
	"strings"
)

// across is an index whose labels run along a tier of the header.
type across struct {
	index int
	tier  row
	label func(cell) string // that a heading means, or ""
}

func (a across) labelAt(column int) string { return a.label(a.tier.at(column)) }

// labelled returns those of the columns that a label heads.
func (a across) labelled(columns []int) []int {
	return slices.DeleteFunc(slices.Clone(columns), func(column int) bool { return a.labelAt(column) == "" })
}

// along pairs index k with a tier. Letter case counts only between labels that differ in nothing else, and a heading may
// have a unit after its label.
func (r *reader) along(k int, tier row) across {
	return across{k, tier, func(c cell) string {
		if c.text == "" || r.isLabel(k, c) {
			return r.spelling(k, c)
		}
		if r.byFolded[k] == nil {
			r.byFolded[k] = byForm(r.Indices[k].Labels, folded)
		}
		byFolded := r.byFolded[k]
		if label := byFolded[folded(c.text)]; label != "" {
			return label
		}
		if bare := withoutUnit(c.text); isUnit(strings.TrimLeft(c.text[len(bare):], " ,/\n")) {
			return byFolded[folded(bare)]
		}
		return ""
	}}
}

// acrossTiers returns the indices whose labels run across the header, or nil for a table in long form. As a rule that is
// the last index. Another can be too, if the table has too few columns of labels for it.
func (r *reader) acrossTiers() (found []across) {
	left := r.allIndices()
	for _, tier := range slices.Backward(r.tiers) {
		if a, ok := r.indexAlong(tier, left); ok {
			found, left = append(found, a), without(left, a.index)
		}
	}
	return found
}

// indexAlong returns the index, of those that are left, that the tier names, as pandas does, or else has most labels of.
func (r *reader) indexAlong(tier row, left []int) (best across, ok bool) {
	most := 0
	for _, k := range slices.Backward(left) {
		a := r.along(k, tier)
		count := len(a.labelled(r.columns))
		isLast := len(left) == len(r.Indices) && k == len(r.Indices)-1
		switch {
		case count == 0:
		case isLast && len(r.tiers) == 1:
			return a, r.isWide(a)
		case isLast && r.isWide(a), r.lacksColumns(a, len(left)):
			if matching(tier, r.Indices[k].Name) != nil && r.header.at(r.columns[0]) != tier.at(r.columns[0]) {
				return a, true
			}
			if count > most {
				best, most = a, count
			}
		}
	}
	return best, most > 0
}

// isWide reports whether the labels of the last index run across a tier.
func (r *reader) isWide(a across) bool {
	if len(r.columns) <= a.index {
		return false
	}
	columns := r.columns[a.index:]
	labels, first := len(a.labelled(columns)), a.labelAt(columns[0])
	// A heading of the long form may be a label by chance, but only there do labels stand below the first one.
	down := slices.ContainsFunc(r.body, func(in row) bool {
		c := in.at(columns[0])
		return r.isLabel(a.index, c) && (first == "" || !readNumber(c.text).isNumber() && folded(c.text) != "x")
	})
	return labels > 0 && (!down || labels > 1 && first == "")
}

// lacksColumns reports whether the table has too few columns of labels for so many indices, unless one runs along the tier.
func (r *reader) lacksColumns(a across, indices int) bool {
	if n := len(r.Indices); len(r.tiers) == 1 && len(r.columns) > n && r.fits(r.columns[:n]) {
		return false
	}
	first, count := a.labelled(r.columns)[0], 0
	for _, column := range r.columns {
		if slices.ContainsFunc(r.body, func(in row) bool { return r.isAnyLabel(in.at(column)) && (column < first || !isValue(in.at(column))) }) {
			count++
		}
	}
	return count < indices && first > r.columns[0] && (count > 0 || indices == 1) && len(r.Indices) > 1
}

// orient turns a table of two indices round if the column of its labels is headed by the set that was taken to run across.
// That corner could also name the set beside it, so there is doubt if the labels suit both readings.
func (r *reader) orient(found []across) ([]across, bool) {
	corner := r.columns[0]
	if len(r.Indices) != 2 || len(found) != 1 || found[0].index != 1 || !slices.Contains(matching(r.header, r.Indices[1].Name), corner) ||
		slices.Contains(r.Indices[0].headings(), r.Indices[1].Name) {
		return found, true
	}
	straight, turned := found[0], r.along(0, found[0].tier)
	suits := func(a, other across) bool {
		return r.misfitsIn(other.index, corner) == 0 && len(without(other.labelled(r.columns[1:]), a.labelled(r.columns[1:])...)) == 0
	}
	rows, columns := r.Indices[0], r.Indices[1]
	switch {
	case !suits(turned, straight):
	case !suits(straight, turned):
		return []across{turned}, true
	case slices.ContainsFunc(rows.headings(), func(name string) bool { return slices.Contains(columns.headings(), name) }): // aliases
		r.warnOnce(r.header, corner, "the rows are read as %s and the columns as %s, although %[2]s heads the labels of the rows; head them %[1]s, "+
			"or else turn the table round", rows.Name, columns.Name)
	default:
		return nil, r.errorAt(r.header, corner, "the rows could be %s and the columns %s, by the order of the indices, or the other way round, by this heading; "+
			"write %[1]s here, or else turn the table round", rows.Name, columns.Name)
	}
	return found, true
}
