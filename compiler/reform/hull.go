package reform

import (
	"math"
	"slices"

	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
)

// The hull (Balas, 1985) splits each variable into one share per term: the variable's value while the term is on,
// and zero while it is off. Here a share is measured from the variable's lower bound in the term, which saves
// a row; a variable that the term fixes needs no column; and terms that do not mention it share what is left.

type shareKey struct {
	disjunct model.DisjunctID
	variable int
}

// share is base·indicator + column.
type share struct {
	base   float64
	column int // noColumn if the term fixes the variable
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

// link gives a variable its shares in some exclusive terms, and ties them to its value or share in the scope.
// complete says that one of these terms is on whenever the scope is.
func (e *Encoder) link(scope model.DisjunctID, v int, disjuncts []model.DisjunctID, complete bool) {
	rest := e.bounds.In(scope, v)
	remainder := []program.Entry{{Column: v, Coef: 1}}
	if scope != model.Global {
		remainder = e.appendShare(nil, scope, program.Entry{Column: v, Coef: 1})
	}
	var low, high []program.Entry
	for _, t := range disjuncts {
		box, indicator := e.bounds.In(t, v), e.p.Disjuncts[t].Indicator
		if pinned(box) || e.bounds.Mentions(t, v) {
			e.addShare(t, v, box)
			remainder, box = e.appendShare(remainder, t, program.Entry{Column: v, Coef: -1}), interval.Point(0)
		} else {
			complete = false
		}
		low = append(low, program.Entry{Column: indicator, Coef: rest.Lo}, program.Entry{Column: indicator, Coef: -box.Lo})
		high = append(high, program.Entry{Column: indicator, Coef: rest.Up}, program.Entry{Column: indicator, Coef: -box.Up})
	}
	e.ledger.begin(Step{Role: JoinsShares, Disjunct: disjuncts[0], Variable: v})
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

func (e *Encoder) addShare(t model.DisjunctID, v int, box interval.Interval) {
	s := share{box.Lo, noColumn}
	if !pinned(box) {
		width := box.Up - box.Lo
		s.column = e.sink.AddColumn(interval.Interval{Lo: 0, Up: width})
		e.ledger.begin(Step{Role: BoundsShare, Disjunct: t, Variable: v})
		e.emitScaled(t, []program.Entry{{Column: s.column, Coef: 1}}, interval.AtMost(width))
	}
	e.shares[shareKey{t, v}] = s
	if e.ledger != nil {
		e.ledger.Shares = append(e.ledger.Shares, Share{t, v, s.column, box})
	}
}

func (e *Encoder) appendShare(row []program.Entry, t model.DisjunctID, entry program.Entry) []program.Entry {
	s := e.shares[shareKey{t, entry.Column}]
	if s.column != noColumn {
		row = append(row, program.Entry{Column: s.column, Coef: entry.Coef})
	}
	return append(row, program.Entry{Column: e.p.Disjuncts[t].Indicator, Coef: entry.Coef * s.base})
}

// sides splits the bounds of a row into those that have a single number: an equality, or up to two inequalities.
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

// emitScaled emits a row whose bounds are multiplied by a term's indicator.
func (e *Encoder) emitScaled(t model.DisjunctID, row []program.Entry, allowed interval.Interval) {
	if t == model.Global {
		e.emit(row, allowed)
		return
	}
	sides(allowed, func(level float64, atZero interval.Interval) {
		e.emit(append(slices.Clone(row), program.Entry{Column: e.p.Disjuncts[t].Indicator, Coef: -level}), atZero)
	})
}

func (e *Encoder) onShares(t model.DisjunctID, entries []program.Entry) []program.Entry {
	var row []program.Entry
	for _, entry := range entries {
		if e.own(entry.Column) {
			row = append(row, entry)
		} else {
			row = e.appendShare(row, t, entry)
		}
	}
	return row
}

func (e *Encoder) imposeOnShares(t model.DisjunctID, entries []program.Entry, allowed interval.Interval) {
	e.emitScaled(t, e.onShares(t, entries), allowed)
}

// Weight is how far a term is on in a solution of the encoding.
func (e *Encoder) Weight(t model.DisjunctID, solution []float64) float64 {
	if t == model.Global {
		return 1
	}
	return solution[e.p.Disjuncts[t].Indicator]
}

// ValueIn is a variable's value as a term sees it in a solution, where the term has some weight.
func (e *Encoder) ValueIn(t model.DisjunctID, v int, solution []float64) float64 {
	value := solution[v]
	if s, ok := e.shares[shareKey{t, v}]; ok && s.column != noColumn {
		value = s.base + solution[s.column]/e.Weight(t, solution)
	}
	return e.bounds.In(t, v).Clamp(value)
}
