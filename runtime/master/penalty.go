package master

import (
	"math"

	"isdc/compiler/convexity"
	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
	"isdc/runtime/search"
)

// slack is the column that lets one side of a row break its penalised cuts, at a price.
type slack struct {
	column int
	price  float64
}

// The price of a slack is a multiple of the row's multiplier, so that the subproblem's optimum stays optimal
// in its own configuration (Viswanathan and Grossmann, 1990).
const (
	priceMultiple = 2
	highestPrice  = 1e4 // relative to the objective, per unit of the row's largest coefficient
)

// AddPenalisedCuts linearises the nonconvex rows that bind at a subproblem's point. An equality is relaxed to the side
// that its multiplier presses against (Kocis and Grossmann, 1987). These cuts may be wrong elsewhere, so each
// has a slack, and the master no longer gives a bound.
// It leaves out the disjuncts in done, which may be nil, and adds to that those which are on.
func (m *Master) AddPenalisedCuts(c *search.Candidate, done map[model.DisjunctID]bool) {
	if c.Multipliers == nil {
		return
	}
	largest, weight := 0.0, 1.0
	for _, multiplier := range c.Multipliers {
		if expr.Finite(multiplier) {
			largest = max(largest, math.Abs(multiplier))
		}
	}
	if !c.Converged && largest > 0 {
		weight = m.objectiveSize() / largest // they are the multipliers of the violation
	}
	for _, row := range m.curved {
		multiplier := 1.0
		if row.source != objectiveRow {
			multiplier = weight * c.Multipliers[row.source]
		}
		binds := math.Abs(multiplier) > 1e-9*min(weight*largest, m.objectiveSize())
		if !binds && m.p.Simulated() && !row.allowed.Fixed() {
			// A subproblem is too costly a way to learn of a limit that the master could have seen coming.
			multiplier, binds = m.priceOfLimit(row), true
		}
		if binds && !done[row.disjunct] && m.p.On(row.disjunct, c.X) {
			m.addPenalisedCut(row, c.X, multiplier)
		}
	}
	for _, row := range m.curved {
		if done != nil && m.p.On(row.disjunct, c.X) {
			done[row.disjunct] = true
		}
	}
}

// priceOfLimit is a multiplier for an inequality that does not bind: missing it by a hundredth costs a tenth.
func (m *Master) priceOfLimit(row *curvedRow) float64 {
	level, side := row.allowed.Up, 1.0
	if !expr.Finite(level) {
		level, side = row.allowed.Lo, -1
	}
	return side * 10 * m.objectiveSize() / max(1, math.Abs(level))
}

func (m *Master) objectiveSize() float64 {
	if m.s.Best.Feasible() {
		return max(1, math.Abs(m.s.Best.Objective))
	}
	return max(1, largestOf(m.costs))
}

func (m *Master) addPenalisedCut(row *curvedRow, x []float64, multiplier float64) {
	side := math.Copysign(1, multiplier)
	most := row.allowed.Scale(side).Up
	entries, needed := scaled(row.linear, side), false
	for _, w := range row.pieces {
		if w.curvature.Times(side*w.coef).Is(convexity.Convex) || w.interpolated {
			entries = append(entries, program.Entry{Column: w.column, Coef: side * w.coef})
			continue
		}
		m.moveTo(w.piece, x)
		t, ok := m.tangent(w.piece, steepestPenalised)
		if !ok {
			return
		}
		entries, needed = append(entries, scaled(t.Entries, side*w.coef)...), true
		most -= side * w.coef * t.Constant
	}
	if !needed || !expr.Finite(most) {
		return
	}
	size := max(largestOf(entries), 1e-6)
	s := &row.slacks[int(side+1)/2]
	if s.price == 0 {
		s.column = m.AddColumn(interval.NonNegative)
	}
	s.price = max(s.price, min(priceMultiple*math.Abs(multiplier), highestPrice*m.objectiveSize()/size))
	m.lp.SetCost(s.column, s.price)
	m.addCut(row.disjunct, append(entries, program.Entry{Column: s.column, Coef: -1}), most)
	m.penalised = true
}
