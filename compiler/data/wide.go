package data

import (
	"slices"
	"strings"
)

// wideColumn is a column of values, with its label for each index that runs across.
type wideColumn struct {
	column int
	labels []string
}

// readWide reads an entry from each cell that is not blank. If group is not empty, it reads only those columns.
func (r *reader) readWide(tiers []across, group []int) {
	tiers, ok := r.orient(tiers)
	if !ok {
		return
	}
	down := r.allIndices()
	for _, a := range tiers {
		down = without(down, a.index)
	}
	labelled := r.columns[min(len(down), len(r.columns)):]
	for _, a := range tiers {
		labelled = a.labelled(labelled)
	}
	side := without(r.columns, labelled...)
	free := slices.DeleteFunc(slices.Clone(side), func(column int) bool {
		return len(labelled) > 0 && column > labelled[0] && !slices.ContainsFunc(down, func(k int) bool {
			return r.holdsWords(k, column) || slices.ContainsFunc(r.Indices[k].headings(), func(name string) bool { return slices.Contains(r.headed(name), column) })
		})
	})
	if !r.placeIndices(down, free, false) {
		return
	}
	if own := without(group, r.indexed...); len(own) > 0 {
		labelled, side = without(own, side...), without(own, labelled...)
	}
	columns, sound := r.wideColumns(tiers, labelled)
	for _, column := range without(side, r.indexed...) {
		sound = r.setAside(column, tiers, labelled) && sound
	}
	if len(down) == 0 {
		r.keepOwnRow()
	}
	if !sound {
		return
	}
	if r.readCells(tiers, down, columns); r.errors == 0 && len(r.body) > 0 && !slices.ContainsFunc(labelled, r.holdsValues) {
		r.warnOnce(r.header, wholeRow, "no value stands under a label of %s, so %s is empty", r.Indices[tiers[0].index].Name, r.Name)
	}
}

func (r *reader) readCells(tiers []across, down []int, columns []wideColumn) {
	labels, own := make([]string, len(r.Indices)), make([]string, len(down))
	for i, in := range r.body {
		if r.repeatsHeader(in) || r.skipsTotal(i) || !r.labelsOf(in, labels) {
			continue
		}
		for at, k := range down {
			own[at] = labels[k]
		}
		if !r.isNew(in, own) {
			continue
		}
		for _, w := range columns {
			if w.column >= len(in.cells) {
				break
			}
			if in.cells[w.column].text == "" {
				continue
			}
			if v, ok := r.value(in, w.column); ok {
				for t, a := range tiers {
					labels[a.index] = w.labels[t]
				}
				r.emit(in, labels, v)
			}
		}
	}
}

// keepOwnRow picks the row with the parameter's name, where several parameters each have a row of values.
func (r *reader) keepOwnRow() {
	if found, _ := rowsNamed(r.body, r.Name); len(found) == 1 {
		r.body = r.body[found[0] : found[0]+1]
	} else if len(r.body) == 1 {
		r.checkRowName(r.body[0], r.columns[0])
	}
}

func (r *reader) wideColumns(tiers []across, labelled []int) (columns []wideColumn, sound bool) {
	columnOf, before := map[string]int{}, r.errors
	for _, column := range labelled {
		w := wideColumn{column: column}
		for _, a := range tiers {
			w.labels = append(w.labels, a.labelAt(column))
		}
		key, advice := strings.Join(w.labels, "\n"), ""
		if len(r.tiers) > len(tiers) {
			advice = `; name one group of columns with column "HEADING"`
		}
		if first, repeated := columnOf[key]; repeated {
			r.errorAt(tiers[0].tier, column, "the label %s is given twice; it also heads column %s%s", listed(w.labels), columnName(first+1), advice)
		}
		columns, columnOf[key] = append(columns, w), column
	}
	return columns, r.errors == before
}

// setAside reports an error unless a column that no label heads is plainly no part of the values.
func (r *reader) setAside(column int, tiers []across, values []int) bool {
	heading := r.fullHeading(column)
	isFirst := column == r.columns[0] && (r.isRowNumber(column) || r.countsRows(column) && slices.Max(r.indexed) > column)
	if isFirst || !r.holdsValues(column) || r.isRemark(column) || saysTotal(heading) || r.namesAnother(heading) {
		return true
	}
	var e evidence
	for _, in := range r.body {
		e.add(r, in.at(column), len(values), func(i int) cell { return in.at(values[i]) })
	}
	if e.convinces() || e.suggests() && (heading == "" || saysAll(heading)) {
		r.warnOnce(r.header, column, "this column is taken for a total, and is left out of %s", r.Name)
		return true
	}
	if heading == "" {
		in := r.body[slices.IndexFunc(r.body, func(in row) bool { return in.at(column).filled() })]
		return r.errorAt(in, column, "%s stands under no heading", quoted(in.at(column).text))
	}
	for _, a := range tiers {
		if a.labelAt(column) == "" {
			r.label(a.index, a.tier, column)
		}
	}
	return false
}
