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

// Encoder turns linear rows of disjuncts into rows that always hold.
//
// A row may also use columns that the caller added to the sink for that one disjunct. They are taken to be zero
// while the disjunct is off, so they need no bounds.
type Encoder struct {
	p             *program.Program
	bounds        *presolve.Bounds
	sink          Sink
	limit         float64
	hull          []bool // by disjunction
	disaggregated map[disaggregatedKey]disaggregated
	row           []program.Entry // reused for each row
	mTerms        []program.Entry // reused by bigM
	ledger        *Ledger         // nil unless the encoding is to be explained
}

// NewEncoder returns an encoder that uses big-M for every disjunction that is not passed to [Encoder.Disaggregate].
// It treats any M or bound beyond limit as infinite.
func NewEncoder(p *program.Program, bounds *presolve.Bounds, sink Sink, limit float64) *Encoder {
	return &Encoder{p: p, bounds: bounds, sink: sink, limit: limit,
		hull: make([]bool, len(p.Disjunctions)), disaggregated: map[disaggregatedKey]disaggregated{}}
}

// certain reports whether a disjunct is on at every feasible point.
func (e *Encoder) certain(t model.DisjunctID) bool {
	return t == model.Global || e.bounds.Global[e.p.Disjuncts[t].Indicator].Lo == 1
}

func (e *Encoder) inHull(t model.DisjunctID) bool {
	return !e.certain(t) && e.hull[e.p.Disjuncts[t].Disjunction]
}

// own reports whether a column was added for one disjunct, and so is no variable of the program.
func (e *Encoder) own(column int) bool { return column >= len(e.p.Variables) }

// Impose makes a row hold while a disjunct is on. It returns the sides that it could not impose because
// a bound is missing, or [interval.Whole] if there are none.
func (e *Encoder) Impose(t model.DisjunctID, entries []program.Entry, allowed interval.Interval) (left interval.Interval) {
	left = interval.Whole
	switch {
	case !e.bounds.Possible(t):
	case e.certain(t):
		e.emit(append(e.row[:0], entries...), allowed)
	case e.inHull(t):
		e.imposeByHull(t, entries, allowed)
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
	mTerms, ceiling, ok := e.bigM(t, most, func(while model.DisjunctID) float64 {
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
		e.emit(append(row, mTerms...), interval.AtMost(ceiling))
	}
	return ok
}

// maxMultipleBigM is the most disjuncts for which a row gets a separate M for each other disjunct (multiple big-M).
const maxMultipleBigM = 16

// bigM relaxes "body <= most" in disjunct t, where reach gives the largest value of the body while a disjunct is on.
// The result is "body + mTerms <= ceiling", whose big-M terms are multiples of indicators. It limits the body to most
// while t is on, to its reach in another disjunct while that is on (multiple big-M; Trespalacios and Grossmann, 2015),
// and to its global reach otherwise. The next call overwrites mTerms.
func (e *Encoder) bigM(t model.DisjunctID, most float64, reach func(model.DisjunctID) float64) (mTerms []program.Entry, ceiling float64, ok bool) {
	d := e.p.Disjunctions[e.p.Disjuncts[t].Disjunction]
	mTerms, ceiling = e.mTerms[:0], reach(model.Global)
	if !d.Inclusive && len(d.Disjuncts) <= maxMultipleBigM {
		highest := math.Inf(-1)
		for _, other := range d.Disjuncts {
			if other != t && e.bounds.Possible(other) {
				r := min(reach(other), ceiling)
				mTerms, highest = append(mTerms, program.Entry{Column: e.p.Disjuncts[other].Indicator, Coef: r}), max(highest, r)
			}
		}
		if e.certain(d.Parent) && len(mTerms) > 0 {
			ceiling = highest
		}
	}
	mTerms = append(mTerms, program.Entry{Column: e.p.Disjuncts[t].Indicator, Coef: most})
	e.mTerms = mTerms
	for i := range mTerms {
		// Rounding a large M up would cut into the row.
		if reach := mTerms[i].Coef; expr.Finite(ceiling - reach) {
			mTerms[i].Coef = interval.Point(ceiling).Add(interval.Point(-reach)).Lo
		} else {
			return nil, 0, false
		}
		switch {
		case !(math.Abs(mTerms[i].Coef) <= e.limit):
			return nil, 0, false
		case mTerms[i].Coef > 0 && mTerms[i].Coef <= program.Residue*math.Abs(ceiling):
			mTerms[i].Coef = 0
		}
	}
	return mTerms, ceiling, true
}
