package reform

import (
	"math"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
)

// Sink receives an encoding. It holds the program's variables already, within their tightened bounds.
type Sink interface {
	// AddColumn adds a continuous column and returns its index.
	AddColumn(bounds interval.Interval) int
	// AddRow adds a row that always holds. Its entries ascend, and it does not keep them.
	AddRow(entries []program.Entry, allowed interval.Interval)
}

// Encoder turns linear rows of terms into rows that always hold.
//
// A row may also use columns that the caller added to the sink for that one term. They are taken to be zero
// while the term is off, so they need no bounds.
type Encoder struct {
	p      *program.Program
	bounds *presolve.Bounds
	sink   Sink
	limit  float64
	hull   []bool // by disjunction
	shares map[shareKey]share
	row    []program.Entry
	relief []program.Entry
	ledger *Ledger // nil unless the encoding is to be explained
}

// NewEncoder returns an encoder that uses big-M, until Disaggregate says otherwise.
// It takes any M or bound beyond limit for infinite.
func NewEncoder(p *program.Program, bounds *presolve.Bounds, sink Sink, limit float64) *Encoder {
	return &Encoder{p: p, bounds: bounds, sink: sink, limit: limit,
		hull: make([]bool, len(p.Disjunctions)), shares: map[shareKey]share{}}
}

func (e *Encoder) certain(t model.DisjunctID) bool {
	return t == model.Global || e.bounds.Global[e.p.Disjuncts[t].Indicator].Lo == 1
}

func (e *Encoder) inHull(t model.DisjunctID) bool {
	return !e.certain(t) && e.hull[e.p.Disjuncts[t].Disjunction]
}

func (e *Encoder) own(column int) bool { return column >= len(e.p.Variables) }

// Impose makes a row hold while a term is on. It returns the sides that it could not impose for want of
// a bound, or [interval.Whole] if there are none.
func (e *Encoder) Impose(t model.DisjunctID, entries []program.Entry, allowed interval.Interval) (left interval.Interval) {
	left = interval.Whole
	switch {
	case !e.bounds.Possible(t):
	case e.certain(t):
		e.emit(append(e.row[:0], entries...), allowed)
	case e.inHull(t):
		e.imposeOnShares(t, entries, allowed)
	default:
		if allowed.Up < left.Up && !e.imposeWithM(t, entries, 1, allowed.Up) {
			left.Up = allowed.Up
		}
		if allowed.Lo > left.Lo && !e.imposeWithM(t, entries, -1, -allowed.Lo) {
			left.Lo = allowed.Lo
		}
	}
	return left
}

func (e *Encoder) emit(row []program.Entry, allowed interval.Interval) {
	e.sink.AddRow(program.Merged(row), allowed)
	e.row = row
}

// imposeWithM imposes sign·row <= most.
func (e *Encoder) imposeWithM(t model.DisjunctID, entries []program.Entry, sign, most float64) bool {
	relief, ceiling, ok := e.bigM(t, most, func(while model.DisjunctID) float64 {
		var reach interval.Interval
		for _, entry := range entries {
			if !e.own(entry.Column) {
				reach = reach.Add(e.bounds.In(while, entry.Column).Scale(sign * entry.Coef))
			}
		}
		return reach.Up
	})
	if ok {
		e.noteM(t, sign, most, ceiling)
		row := e.row[:0]
		for _, entry := range entries {
			row = append(row, program.Entry{Column: entry.Column, Coef: sign * entry.Coef})
		}
		e.emit(append(row, relief...), interval.AtMost(ceiling))
	}
	return ok
}

// maxRivals is the size of disjunction up to which a row gets its own M against each other term.
const maxRivals = 16

// bigM relaxes "body <= most" in term t, where reach gives the largest value of the body while a term is on.
// The result, "body + relief <= ceiling", holds the body to most in t, to its reach in each rival term
// (Trespalacios and Grossmann, 2015), and to its global reach otherwise. The next call overwrites relief.
func (e *Encoder) bigM(t model.DisjunctID, most float64, reach func(model.DisjunctID) float64) (relief []program.Entry, ceiling float64, ok bool) {
	d := e.p.Disjunctions[e.p.Disjuncts[t].Disjunction]
	relief, ceiling = e.relief[:0], reach(model.Global)
	if !d.Inclusive && len(d.Disjuncts) <= maxRivals {
		highest := math.Inf(-1)
		for _, rival := range d.Disjuncts {
			if rival != t && e.bounds.Possible(rival) {
				r := min(reach(rival), ceiling)
				relief, highest = append(relief, program.Entry{Column: e.p.Disjuncts[rival].Indicator, Coef: r}), max(highest, r)
			}
		}
		if e.certain(d.Parent) && len(relief) > 0 {
			ceiling = highest
		}
	}
	relief = append(relief, program.Entry{Column: e.p.Disjuncts[t].Indicator, Coef: most})
	e.relief = relief
	for i := range relief {
		// Rounding a large M up would cut into the row.
		if reach := relief[i].Coef; expr.Finite(ceiling - reach) {
			relief[i].Coef = interval.Point(ceiling).Add(interval.Point(-reach)).Lo
		} else {
			return nil, 0, false
		}
		switch {
		case !(math.Abs(relief[i].Coef) <= e.limit):
			return nil, 0, false
		case relief[i].Coef > 0 && relief[i].Coef <= program.Residue*math.Abs(ceiling):
			relief[i].Coef = 0
		}
	}
	return relief, ceiling, true
}
