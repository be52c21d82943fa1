package reform

import (
	"math"
	"slices"

	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
)

// The hull (Balas, 1985) splits each variable into one disaggregated variable for each disjunct, which equals the
// variable while the disjunct is on and zero while it is off. Three things make ours smaller than the textbook form.
// A disaggregated variable is measured from the lower bound in its disjunct, which saves a row. It needs no column if
// the disjunct fixes the variable. The disjuncts that do not mention the variable have one remainder between them.

type disaggregatedKey struct {
	disjunct model.DisjunctID
	variable int
}

// disaggregated is a disaggregated variable, written as base·indicator + column.
type disaggregated struct {
	base   float64
	column int // noColumn if the disjunct fixes the variable
}

const noColumn = -1

// Disaggregate switches a disjunction to the hull, before any of its rows or nested disjunctions is encoded.
// If variables lack bounds for that, it changes nothing and returns them.
func (e *Encoder) Disaggregate(index int) (unbounded []int) {
	d := e.p.Disjunctions[index]
	disjuncts := slices.DeleteFunc(slices.Clone(d.Disjuncts), func(t model.DisjunctID) bool { return !e.bounds.Possible(t) || e.certain(t) })
	scope := model.Global
	if e.inHull(d.Parent) {
		scope = d.Parent
	}
	users := e.bounds.UsersOf(disjuncts)
	variables := e.bounds.VariablesOf(nil, disjuncts)
	for _, v := range variables {
		if e.bounds.In(scope, int(v)).Abs().Up > e.limit {
			unbounded = append(unbounded, int(v))
		}
	}
	if unbounded != nil {
		return unbounded
	}
	e.hull[index] = true
	exhaustive := !d.Inclusive && (scope == d.Parent || e.certain(d.Parent))
	for _, v := range variables {
		if !d.Inclusive {
			e.link(scope, int(v), users[v], exhaustive && len(users[v]) == len(disjuncts))
			continue
		}
		for _, t := range users[v] {
			e.link(scope, int(v), []model.DisjunctID{t}, false)
		}
	}
	return nil
}

// link disaggregates a variable over some exclusive disjuncts, and adds the rows that sum the parts to the variable,
// or to its disaggregated variable in the enclosing disjunct scope.
// complete says that one of these disjuncts is on whenever the scope is.
func (e *Encoder) link(scope model.DisjunctID, v int, disjuncts []model.DisjunctID, complete bool) {
	rest := e.bounds.In(scope, v)
	remainder := []program.Entry{{Column: v, Coef: 1}}
	if scope != model.Global {
		remainder = e.appendDisaggregated(nil, scope, program.Entry{Column: v, Coef: 1})
	}
	var low, high []program.Entry
	for _, t := range disjuncts {
		box, indicator := e.bounds.In(t, v), e.p.Disjuncts[t].Indicator
		if pinned(box) || e.bounds.Mentions(t, v) {
			e.addDisaggregated(t, v, box)
			remainder, box = e.appendDisaggregated(remainder, t, program.Entry{Column: v, Coef: -1}), interval.Point(0)
		} else {
			complete = false
		}
		low = append(low, program.Entry{Column: indicator, Coef: rest.Lo}, program.Entry{Column: indicator, Coef: -box.Lo})
		high = append(high, program.Entry{Column: indicator, Coef: rest.Up}, program.Entry{Column: indicator, Coef: -box.Up})
	}
	e.ledger.begin(Step{Role: Aggregates, Disjunct: disjuncts[0], Variable: v})
	switch {
	case pinned(rest):
	case complete:
		e.emit(remainder, interval.Point(0))
	default:
		e.emitScaled(scope, append(low, remainder...), interval.AtLeast(rest.Lo))
		e.emitScaled(scope, append(high, remainder...), interval.AtMost(rest.Up))
	}
}

// pinned reports whether bounds differ only by rounding.
func pinned(box interval.Interval) bool {
	return box.Up-box.Lo <= program.Residue/10*max(1, math.Abs(box.Lo))
}

func (e *Encoder) addDisaggregated(t model.DisjunctID, v int, box interval.Interval) {
	s := disaggregated{box.Lo, noColumn}
	if !pinned(box) {
		width := box.Up - box.Lo
		s.column = e.sink.AddColumn(interval.Interval{Lo: 0, Up: width})
		e.ledger.begin(Step{Role: BoundsDisaggregated, Disjunct: t, Variable: v})
		e.emitScaled(t, []program.Entry{{Column: s.column, Coef: 1}}, interval.AtMost(width))
	}
	e.disaggregated[disaggregatedKey{t, v}] = s
	if e.ledger != nil {
		e.ledger.Disaggregated = append(e.ledger.Disaggregated, Disaggregated{t, v, s.column, box})
	}
}

func (e *Encoder) appendDisaggregated(row []program.Entry, t model.DisjunctID, entry program.Entry) []program.Entry {
	s := e.disaggregated[disaggregatedKey{t, entry.Column}]
	if s.column != noColumn {
		row = append(row, program.Entry{Column: s.column, Coef: entry.Coef})
	}
	return append(row, program.Entry{Column: e.p.Disjuncts[t].Indicator, Coef: entry.Coef * s.base})
}

// sides splits the range of a row into an equality, or up to two inequalities. It calls each with the right-hand side,
// and with the range that is left once that is subtracted.
func sides(allowed interval.Interval, each func(level float64, atZero interval.Interval)) {
	if allowed.Fixed() {
		each(allowed.Lo, interval.Point(0))
		return
	}
	if allowed.Lo > interval.Whole.Lo {
		each(allowed.Lo, interval.AtLeast(0))
	}
	if allowed.Up < interval.Whole.Up {
		each(allowed.Up, interval.AtMost(0))
	}
}

// emitScaled emits a row whose bounds are multiplied by a disjunct's indicator.
func (e *Encoder) emitScaled(t model.DisjunctID, row []program.Entry, allowed interval.Interval) {
	if t == model.Global {
		e.emit(row, allowed)
		return
	}
	sides(allowed, func(level float64, atZero interval.Interval) {
		e.emit(append(slices.Clone(row), program.Entry{Column: e.p.Disjuncts[t].Indicator, Coef: -level}), atZero)
	})
}

// disaggregateRow rewrites a row in the disaggregated variables of a disjunct.
func (e *Encoder) disaggregateRow(t model.DisjunctID, entries []program.Entry) []program.Entry {
	var row []program.Entry
	for _, entry := range entries {
		if e.own(entry.Column) {
			row = append(row, entry)
		} else {
			row = e.appendDisaggregated(row, t, entry)
		}
	}
	return row
}

func (e *Encoder) imposeByHull(t model.DisjunctID, entries []program.Entry, allowed interval.Interval) {
	e.emitScaled(t, e.disaggregateRow(t, entries), allowed)
}

// Weight is the value of a disjunct's indicator, possibly fractional, in a solution of the encoding.
func (e *Encoder) Weight(t model.DisjunctID, solution []float64) float64 {
	if t == model.Global {
		return 1
	}
	return solution[e.p.Disjuncts[t].Indicator]
}

// ValueIn is a variable's value within a disjunct whose weight in a solution is positive: the disaggregated variable
// over that weight, if the hull made one, and otherwise the variable itself. It is clamped to the disjunct's bounds.
func (e *Encoder) ValueIn(t model.DisjunctID, v int, solution []float64) float64 {
	value := solution[v]
	if s, ok := e.disaggregated[disaggregatedKey{t, v}]; ok && s.column != noColumn {
		value = s.base + solution[s.column]/e.Weight(t, solution)
	}
	return e.bounds.In(t, v).Clamp(value)
}
