package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"isdc/compiler/model"
	"isdc/lang/syntax"
	"isdc/runtime/result"
)

// noMarginal stands for the marginal of something that binds, where none is known.
const noMarginal = "binds"

// limit is a constraint or a bound that binds at some point.
type limit struct {
	row, variable int // one of them is -1
	upper         bool
	weight        float64 // the largest size of its marginal
}

// binding lists the inequalities without slack, the bounds that hold a variable back, and the equalities that have a price.
func (d *designs) binding() *table {
	binds := make(map[*result.FrontPoint][]bool)
	for _, p := range d.points {
		binds[p] = d.bindingRows(p)
	}
	limits := slices.Concat(d.limitingRows(binds, false), d.limitingBounds(), d.limitingRows(binds, true))
	total := len(limits)
	if total > d.mostRows {
		slices.SortStableFunc(limits, func(a, b limit) int { return cmp.Compare(b.weight, a.weight) })
		limits = limits[:d.mostRows]
	}
	t := &table{Title: "Binding constraints", Columns: []string{"Constraint", "Marginal", "Kind", "Where", "Description"},
		About: "Inequalities without slack, bounds other than 0 that are reached, and equalities whose marginal is not 0. " +
			"A marginal is the change in " + pageText(cmp.Or(d.statement.Label, "the objective")) +
			" for each unit added to the right-hand side, with the discrete choices held."}
	if len(d.model.Externals) > 0 {
		t.About += " A constraint on a simulator's output is listed only if its marginal is not 0."
	}
	for _, l := range limits {
		if l.row < 0 {
			d.addBound(t, l)
		} else {
			d.addRow(t, l.row, binds)
		}
	}
	where := "marginals.csv"
	if d.file != "" {
		where = "result.json"
	}
	t.omit(total, "The largest marginals are kept. "+where+" has that of every named equation.")
	return t.finished()
}

// bindingRows goes by the marginal alone where a row reads a simulator, which is no longer there to ask.
func (d *designs) bindingRows(p *result.FrontPoint) []bool {
	meter, tolerance := d.model.MeterAt(p.Point), d.model.Tolerance()
	binds := make([]bool, len(d.model.Rows))
	for i, r := range d.model.Rows {
		if p.On(r.Disjunct) {
			binds[i] = math.Abs(marginal(p, i)) > 0 || r.Lo != r.Up && meter.Violation(r.Body, r.Range()) >= -tolerance
		}
	}
	return binds
}

// marginal is NaN where unknown, and 0 within round-off.
func marginal(p *result.FrontPoint, row int) float64 {
	switch {
	case p.Marginals == nil:
		return math.NaN()
	case math.Abs(p.Marginals[row]) < 1e-9*min(1, math.Abs(p.Objective)):
		return 0
	}
	return result.Clean(p.Marginals[row])
}

func (d *designs) limitingRows(binds map[*result.FrontPoint][]bool, equalities bool) (limits []limit) {
	for i, r := range d.model.Rows {
		l, found := limit{row: i, variable: -1}, false
		for _, p := range d.points {
			if (r.Lo == r.Up) != equalities || !binds[p][i] {
				continue
			}
			found = true
			if size := math.Abs(marginal(p, i)); size > l.weight {
				l.weight = size
			}
		}
		if found {
			limits = append(limits, l)
		}
	}
	return limits
}

func (d *designs) limitingBounds() (limits []limit) {
	for j := range d.model.Variables {
		for _, upper := range []bool{false, true} {
			l := limit{row: -1, variable: j, upper: upper}
			if slices.ContainsFunc(d.points, func(p *result.FrontPoint) bool { return d.reaches(p, l) }) {
				limits = append(limits, l)
			}
		}
	}
	return limits
}

func (d *designs) reaches(p *result.FrontPoint, l limit) bool {
	side := "lower"
	if l.upper {
		side = "upper"
	}
	v, reported := p.Value(d.model, l.variable)
	return reported && strings.Contains(atBound(v), side)
}

func (d *designs) addBound(t *table, l limit) {
	v := &d.model.Variables[l.variable]
	relation := " >= " + number(v.Lo)
	if l.upper {
		relation = " <= " + number(v.Up)
	}
	t.addLive(v.String()+relation, d.read(func(p *result.FrontPoint) reading {
		if !d.reaches(p, l) {
			return nil
		}
		return wordReading(noMarginal, "")
	}), cell{Text: "bound"}, d.sources.place(v.Symbol.Span), cell{Text: pageText(v.Symbol.Description)})
}

func (d *designs) addRow(t *table, i int, binds map[*result.FrontPoint][]bool) {
	r := &d.model.Rows[i]
	name, kind, description := r.String(), "inequality", r.Symbol.Description
	if r.Symbol.Name == "" {
		text := r.Symbol.Span.Text()
		if name = syntax.OneLine(text[:min(len(text), 2*mostCellBytes)]); len(r.Labels) > 0 {
			name += " for " + model.JoinLabels(r.Labels)
		}
	}
	if r.Lo == r.Up {
		kind = "equality"
	}
	if r.Disjunct != model.Global {
		description = titled("when "+result.DisjunctName(d.model, r.Disjunct), description)
	}
	t.addLive(name, d.read(func(p *result.FrontPoint) reading {
		switch x := marginal(p, i); {
		case !binds[p][i]:
			return nil
		case math.IsNaN(x):
			return wordReading(noMarginal, "")
		default:
			return newReading(number(x), "", x)
		}
	}), cell{Text: kind}, d.sources.place(r.Symbol.Span), cell{Text: pageText(description)})
}
