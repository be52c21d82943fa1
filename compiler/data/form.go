package data

import (
	"slices"
)

const noColumn = -1

// readForm decides whether the table is a list of labels, long or wide, and reads it.
func (r *reader) readForm() {
	switch n := len(r.Indices); {
	case r.Column != "":
		r.readColumn()
	case r.IsSet && n <= 1:
		r.readOwnList()
	case r.headerIsData():
		r.readHeaderless()
	default:
		if tiers := r.acrossTiers(); tiers != nil {
			r.readWide(tiers, r.groupHeaded(r.Name, tiers))
		} else if r.IsSet {
			r.readLong(noColumn)
		} else {
			r.readValues()
		}
	}
}

// readColumn reads the column that is asked for, which may be a group of columns in wide form.
func (r *reader) readColumn() {
	n := len(r.Indices)
	if len(r.tiers) > 1 && (n > 1 || !r.IsSet) {
		if tiers := r.acrossTiers(); tiers != nil && r.groupHeaded(r.Column, tiers) != nil {
			r.readWide(tiers, r.groupHeaded(r.Column, tiers))
			return
		}
	}
	if column, ok := r.columnOf(r.Column); ok && r.IsSet && (n == 0 || n == 1 && !r.holdsFlags(column)) {
		r.readList(column)
	} else if ok {
		r.readLong(column)
	}
}

// groupHeaded returns the columns under a heading in a tier that has no labels, if some have labels too.
func (r *reader) groupHeaded(heading string, labels []across) []int {
	for _, tier := range r.tiers {
		hasLabels := slices.ContainsFunc(labels, func(a across) bool { return a.tier.number == tier.number })
		if columns := resembling(tier, heading); !hasLabels && len(labels[0].labelled(columns)) > 0 {
			return columns
		}
	}
	return nil
}

// columnOf returns the one column with a heading. The declared name may pick it among several groups.
func (r *reader) columnOf(heading string) (column int, ok bool) {
	columns := r.headed(heading)
	if both := without(columns, without(columns, r.headed(r.Name)...)...); len(both) == 1 {
		columns = both
	}
	switch {
	case len(columns) == 1:
		return columns[0], true
	case r.fullHeading(columns[0]) != r.fullHeading(columns[1]):
		return 0, r.errorAt(r.header, wholeRow, "%s could mean column %s or %s; write column %s or column %s", quoted(heading),
			columnName(columns[0]+1), columnName(columns[1]+1), quoted(r.fullHeading(columns[0])), quoted(r.fullHeading(columns[1])))
	}
	return 0, r.errorAt(r.header, wholeRow, "columns %s and %s both have the heading %s",
		columnName(columns[0]+1), columnName(columns[1]+1), quoted(heading))
}

func (r *reader) includeHeader() {
	r.body, r.header, r.tiers = append([]row{r.header}, r.body...), row{}, nil
}

func (r *reader) repeatsHeader(in row) bool {
	return slices.Equal(in.cells, r.header.cells) && !r.errorAt(in, wholeRow, "this repeats the header in row %d", r.header.number)
}
