package proof

import (
	"math"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/program"
)

// LP is: minimise Offset + Cost·x within the Box and the Rows.
type LP struct {
	Box    []interval.Interval
	Cost   []float64
	Offset float64
	Rows   []Row
}

// Row keeps the sum of its entries within a range.
type Row struct {
	Entries []program.Entry
	Range   interval.Interval
}

// Dual is what some multipliers prove of a linear program.
type Dual struct {
	Bound Bound
	plane *plane
}

// Dual checks multipliers, each the objective's change per unit of its row's bound. Any multipliers give a valid
// bound (Neumaier and Shcherbina, 2004). If these fall short of a target, it tries to mend them.
func (lp *LP) Dual(multipliers []float64, target float64) Dual {
	return lp.dual(1, multipliers, target)
}

// Farkas proves the program infeasible if a ray of multipliers combines its rows into one that the box cannot meet.
func (lp *LP) Farkas(ray []float64) Bound {
	if slices.ContainsFunc(lp.Box, interval.Interval.Empty) ||
		ray != nil && lp.dual(0, ray, math.SmallestNonzeroFloat64).Bound.Value() > 0 {
		return empty()
	}
	return Bound{}
}

func (lp *LP) dual(weight float64, multipliers []float64, target float64) Dual {
	p := lp.planeOf(weight, multipliers)
	best := Dual{proved(p.least(lp.Box)), p}
	if best.Bound.Value() >= target {
		return best
	}
	multipliers = slices.Clone(multipliers)
	for range levellings {
		var levers []lever
		for i, row := range lp.Rows {
			if y := &multipliers[i]; expr.Finite(row.paid(*y)) && *y != 0 {
				levers = append(levers, lever{y, math.Abs(*y), -1, row.Entries})
			}
		}
		if !p.level(levers, lp.Box, func(j int) bool { return lp.fallsFar(p, j) }) {
			break
		}
		p = lp.planeOf(weight, multipliers)
		if bound := p.least(lp.Box); bound > best.Bound.Value() {
			if best = (Dual{proved(bound), p}); bound >= target {
				break
			}
		}
	}
	return best
}

// fallsFar reports whether a slope leads to a distant end of the box, and either has no end or is a solver's error.
func (lp *LP) fallsFar(p *plane, j int) bool {
	const solversError = 1e-6
	fall, size := p.fall(j, lp.Box[j]), p.slope[j].Abs().Up
	return math.IsInf(fall, -1) || size < solversError*max(1, p.gross[j]) && -fall > residueReach*size
}

// paid is the least value of a multiple of the row; -Inf if the row has no bound on that side.
func (r Row) paid(multiplier float64) float64 { return r.Range.Scale(multiplier).Lo }

func (lp *LP) planeOf(weight float64, multipliers []float64) *plane {
	p := newPlane(len(lp.Box), nil)
	if weight != 0 {
		p.value = interval.Point(lp.Offset)
		for j, cost := range lp.Cost {
			p.slope[j], p.gross[j] = interval.Point(cost), math.Abs(cost)
		}
	}
	for i, y := range multipliers {
		if y == 0 || !expr.Finite(y) {
			continue
		}
		paid := lp.Rows[i].paid(y)
		if !expr.Finite(paid) {
			continue
		}
		p.value, p.valueGross = p.value.Add(interval.Point(paid)), p.valueGross+math.Abs(paid)
		for _, e := range lp.Rows[i].Entries {
			p.slope[e.Column] = p.slope[e.Column].Add(interval.Point(e.Coef).Scale(-y))
			p.gross[e.Column] += math.Abs(e.Coef * y)
		}
	}
	return p
}

// ReducedCost encloses a column's slope; it is zero if there were no multipliers.
func (d Dual) ReducedCost(column int) interval.Interval {
	if d.plane == nil {
		return interval.Point(0)
	}
	return d.plane.slope[column]
}

// Below returns the values that a column can take while the objective is below a cutoff. box is the column's own,
// as it was when the multipliers were checked.
func (d Dual) Below(cutoff float64, column int, box interval.Interval) interval.Interval {
	cost := d.ReducedCost(column)
	if !expr.Finite(cutoff-d.Bound.Value()) || cost.Contains(0) || d.plane.isResidue(column) {
		return interval.Whole
	}
	reach := interval.Point(cutoff).Add(interval.Point(-d.Bound.Value())).Div(cost)
	if cost.Lo > 0 {
		return interval.AtMost(reach.Add(interval.Point(box.Lo)).Up)
	}
	return interval.AtLeast(reach.Add(interval.Point(box.Up)).Lo)
}

// Unbounded reports whether the objective falls along a direction that no bound or row ever stops.
// The program is then unbounded if it has a feasible point.
func (lp *LP) Unbounded(direction []float64) bool {
	var fall, gross float64
	for j, d := range direction {
		if !expr.Finite(d) || d > 0 && expr.Finite(lp.Box[j].Up) || d < 0 && expr.Finite(lp.Box[j].Lo) {
			return false
		}
		fall, gross = fall-lp.Cost[j]*d, gross+math.Abs(lp.Cost[j]*d)
	}
	return fall > widestResidue*gross && !slices.ContainsFunc(lp.Rows, func(row Row) bool {
		var change, gross float64
		for _, e := range row.Entries {
			change, gross = change+e.Coef*direction[e.Column], gross+math.Abs(e.Coef*direction[e.Column])
		}
		return change > residue*gross && expr.Finite(row.Range.Up) || change < -residue*gross && expr.Finite(row.Range.Lo)
	})
}
