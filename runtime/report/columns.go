package report

import (
	"cmp"
	"slices"
	"strings"

	"isdc/runtime/result"
)

// absent stands for the value of a block's member while its disjunct is off.
const absent = "-"

// addValues adds columns for each displayed symbol that fits, scalars first, and returns the names of the others.
func (t *frontTable) addValues() (left []string) {
	if len(t.model.Display) == 0 {
		t.addUnasked()
		return nil
	}
	for _, scalars := range []bool{true, false} {
		for _, item := range t.model.Display {
			positions := t.positions(func(v result.Value) bool {
				return v.Symbol == item.Symbol && (len(v.Labels) == 0) == scalars && !t.isGoal(v.Origin)
			})
			if len(positions) > 0 && !t.addIfRoom(positions) {
				left = append(left, item.Symbol.Name)
			}
		}
	}
	return left
}

// addUnasked adds the first few scalars that change along the front, named expressions before variables.
func (t *frontTable) addUnasked() {
	added := 0
	for _, expressions := range []bool{true, false} {
		for _, k := range t.positions(func(v result.Value) bool {
			return len(v.Labels) == 0 && (v.Variable == nil) == expressions && !isChoice(v) && !t.isGoal(v.Origin)
		}) {
			if added < mostUnaskedColumns && t.isNews(t.valueColumn(k)) && t.addIfRoom([]int{k}) {
				added++
			}
		}
	}
}

// isNews reports whether a column has a value at every point, varies, and repeats no other.
func (t *frontTable) isNews(c column) bool {
	cells := c[1:]
	return !slices.ContainsFunc(cells, func(cell string) bool { return strings.TrimSpace(cell) == absent }) &&
		slices.ContainsFunc(cells, func(cell string) bool { return cell != cells[0] }) &&
		!slices.ContainsFunc(t.columns, func(other column) bool { return slices.Equal(other[1:], cells) })
}

// addIfRoom adds the columns of one symbol's values, all or none.
func (t *frontTable) addIfRoom(positions []int) bool {
	var columns []column
	first, _ := t.points[0].Value(t.model, positions[0])
	if isChoice(first) && len(first.Labels) > 0 {
		columns = append(columns, t.truthColumn(first.Symbol.Name, positions))
	} else if len(positions) < t.free {
		for _, k := range positions {
			columns = append(columns, t.valueColumn(k))
		}
	}
	free := t.free
	for _, c := range columns {
		free -= c.width()
	}
	if free < 0 || len(columns) == 0 {
		return false
	}
	t.columns, t.free, t.headed = append(t.columns, columns...), free, append(t.headed, first.Symbol)
	return true
}

func isChoice(v result.Value) bool { return v.Variable != nil && v.Variable.Kind.ZeroOrOne() }

// truthColumn names the instances of a Boolean or binary variable that are true.
func (t *frontTable) truthColumn(heading string, positions []int) column {
	c := column{heading}
	for _, i := range t.shown {
		var values []result.Value
		for _, k := range positions {
			if v, reported := t.points[i].Value(t.model, k); reported {
				values = append(values, v)
			}
		}
		c = append(c, cmp.Or(strings.Join(trueInstances(values), " "), "none"))
	}
	return c
}

func (t *frontTable) valueColumn(k int) column {
	first, _ := t.points[0].Value(t.model, k)
	return t.numbers(first.String(), func(p *result.FrontPoint, _ int) string {
		if v, reported := p.Value(t.model, k); reported {
			return show(v)
		}
		return absent
	})
}
