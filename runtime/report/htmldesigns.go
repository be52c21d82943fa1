package report

import (
	"cmp"
	"slices"
	"strings"

	"isdc/compiler/expr"
	"isdc/compiler/model"
	"isdc/runtime/result"
)

// designs makes the tables of a solve's point, or of the points of a front that the page shows.
type designs struct {
	model     *model.Model
	statement model.Solve
	sources   *sources
	hazards   hazards
	mostRows  int
	file      string // that has every value of a front; empty for a solve

	points   []*result.FrontPoint
	isHazard []bool // by goal
}

func (d *designs) take(points []result.FrontPoint, shown []int) {
	for _, i := range shown {
		d.points = append(d.points, &points[i])
	}
	for k, goal := range d.statement.Goals() {
		d.isHazard = append(d.isHazard, d.hazards.isGoal(goal, k, points))
	}
}

func (d *designs) read(at func(*result.FrontPoint) reading) []reading {
	readings := make([]reading, len(d.points))
	for i, p := range d.points {
		readings[i] = at(p)
	}
	return readings
}

// findings gives the valid ranges that were left, and then the tables of [findingsOf].
func (d *designs) findings(outcome *result.Solve) []*table {
	const elsewhere = "result.json has them all."
	warnings := outcome.Warnings(d.model)
	t := &table{Title: "Warnings: outside a valid range", Columns: []string{"Where", "Warning"}}
	for _, w := range warnings[:min(len(warnings), d.mostRows)] {
		t.add(d.sources.place(w.Span), cell{Text: pageText(w.Message)})
	}
	t.omit(len(warnings), elsewhere)
	tables := []*table{t.finished()}
	for _, f := range findingsOf(d.model, d.statement, outcome) {
		t := &table{Title: pageText(f.Title), Columns: f.Columns}
		for _, texts := range f.Rows[:min(len(f.Rows), d.mostRows)] {
			t.add(cells(texts...)...)
		}
		t.omit(len(f.Rows), elsewhere)
		tables = append(tables, t.finished())
	}
	return tables
}

func (d *designs) disjuncts() *table {
	t, total := &table{Title: "Chosen disjuncts", Columns: []string{"Disjunction", "Disjunct", "Description"}}, 0
	for _, disjunction := range d.model.Disjunctions {
		if !slices.ContainsFunc(d.points, func(p *result.FrontPoint) bool { return p.On(disjunction.Parent) }) {
			continue
		}
		if total++; total > d.mostRows {
			continue
		}
		t.addLive(disjunction.String(), d.read(func(p *result.FrontPoint) reading {
			var names, descriptions []string
			for _, disjunct := range disjunction.Disjuncts {
				if p.On(disjunct) {
					name, description := head(d.model, d.model.Disjuncts[disjunct])
					names, descriptions = append(names, name), append(descriptions, description)
				}
			}
			if names == nil {
				return nil
			}
			return wordReading(strings.Join(names, ", "), strings.Trim(strings.Join(slices.Compact(descriptions), "; "), "; "))
		}), cells(disjunction.Symbol.Description)...)
	}
	t.omit(total, cmp.Or(d.file, "terms.csv")+" has every choice.")
	return t.finished()
}

// The order of the values, which also decides which are left out of a large model's table.
const (
	goalRank = iota
	displayedScalarRank
	displayedRank
	scalarRank
	indexedRank
	zeroRank // only if some must be left out
	ranks
)

// ranked lists by rank the positions of the values that some point reports.
func (d *designs) ranked() (positions [ranks][]int) {
	displayed, goals := make(map[*model.Symbol]bool), make(map[*model.Symbol][]string)
	for _, item := range d.model.Display {
		displayed[item.Symbol] = true
	}
	for _, goal := range d.statement.Goals() {
		if goal.Sense != model.Feasibility {
			origin := named(d.model, goal)
			goals[origin.Symbol] = append(goals[origin.Symbol], goal.Label)
		}
	}
	count := len(d.model.Variables) + len(d.model.Expressions)
	for k := range count {
		var v result.Value
		reported, zero := false, true
		for _, p := range d.points {
			var on bool
			v, on = p.Value(d.model, k)
			if reported, zero = reported || on, !on || rounded(v) == 0; !zero {
				break
			}
		}
		rank := indexedRank
		switch labels := goals[v.Symbol]; {
		case !reported:
			continue
		case labels != nil && slices.Contains(labels, v.String()):
			rank = goalRank
		case len(v.Labels) == 0 && displayed[v.Symbol]:
			rank = displayedScalarRank
		case len(v.Labels) == 0:
			rank = scalarRank
		case zero && count > d.mostRows:
			rank = zeroRank
		case displayed[v.Symbol]:
			rank = displayedRank
		}
		positions[rank] = append(positions[rank], k)
	}
	return positions
}

func (d *designs) values() *table {
	t, ranked := &table{Title: "Values", Columns: []string{"Name", "Value", "Lower", "Upper", "Description"}}, d.ranked()
	positions := slices.Concat(ranked[:]...)
	for _, k := range positions[:min(len(positions), d.mostRows)] {
		v, _ := d.points[0].Value(d.model, k)
		lower, upper := "", ""
		if x := v.Variable; x != nil && !x.Kind.ZeroOrOne() {
			lower, upper = finite(x.Lo), finite(x.Up)
		}
		t.addLive(v.String(), d.valueReadings(k), cells(lower, upper, v.Symbol.Description)...)
	}
	t.omit(len(positions), "Zeros are left out first. "+cmp.Or(d.file, "values.csv")+" has them all.")
	return t.finished()
}

func (d *designs) valueReadings(k int) []reading {
	e := k - len(d.model.Variables)
	isHazard := e >= 0 && d.hazards.isIndex(d.model.Expressions[e].Node)
	return d.read(func(p *result.FrontPoint) reading {
		switch v, reported := p.Value(d.model, k); {
		case !reported:
			return nil
		case v.Boolean():
			return wordReading(show(v), "")
		case isHazard:
			return newReading(show(v), hazardRemark(v.Number), v.Number)
		default:
			return newReading(show(v), strings.Trim(atBound(v), "()"), rounded(v))
		}
	})
}

func hazardRemark(index float64) string {
	if degree := degreeOf(index); degree != "" {
		return degree + " hazard"
	}
	return ""
}

func finite(x float64) string {
	if !expr.Finite(x) {
		return ""
	}
	return number(x)
}

// data gives the sets and parameters that the model displays.
func (d *designs) data() *table {
	t, total := &table{Title: "Data", Columns: []string{"Name", "Value", "Description"}}, 0
	for _, item := range d.model.Display {
		for _, datum := range item.Values[:min(len(item.Values), d.mostRows-len(t.Rows))] {
			value := number(datum.Value)
			if item.IsSet {
				value = "true"
			}
			t.add(cells(model.Origin{Symbol: item.Symbol, Labels: datum.Labels}.String(), value, item.Symbol.Description)...)
		}
		total += len(item.Values)
	}
	t.omit(total, "The others follow from the source.")
	return t.finished()
}
