package proof

import (
	"math"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/program"
	"isdc/solvers/sparse"
)

// plane is an affine function, value + Σ slope·(x - at), that lies below the objective at every feasible point.
// Its least value over the box is a bound.
//
// Where a variable has no bound, that needs a slope of exactly zero, which floating point cannot give. So a slope that
// is only the rounding error of the terms that cancel in it is followed for a limited distance. What is passed over
// at any point is then far less than the check's tolerance there. Every other slope is followed to the end of the box.
type plane struct {
	value interval.Interval
	slope []interval.Interval
	gross []float64 // by variable: the sum of the sizes of the terms in its slope
	at    []float64 // nil for the origin

	valueGross float64 // the same for the value
}

const (
	residue       = 1e-13 // a slope this near to zero, relative to its terms, is their rounding error
	widestResidue = 1e-10 // and its enclosure may be this wide
	residueReach  = 1e4   // it is followed this far, times the variable's size
	farthestPoint = 1e9   // beyond this a point may be running away, on a slope that is tiny but real
	dataRounding  = 4e-15 // the relative error in the rows' own numbers, for which every bound leaves room
)

func newPlane(variables int, at []float64) *plane {
	return &plane{slope: make([]interval.Interval, variables), gross: make([]float64, variables), at: at}
}

func (p *plane) anchor(j int) float64 {
	if p.at == nil {
		return 0
	}
	return p.at[j]
}

func (p *plane) isResidue(j int) bool {
	size := p.slope[j].Abs()
	return size.Lo <= residue*p.gross[j] && size.Up <= widestResidue*p.gross[j] && math.Abs(p.anchor(j)) < farthestPoint
}

// fall is the least value of one variable's term.
func (p *plane) fall(j int, box interval.Interval) float64 {
	if p.gross[j] == 0 {
		return 0
	}
	at := p.anchor(j)
	if p.isResidue(j) {
		centre := box.Clamp(at)
		reach := residueReach * max(1, math.Abs(centre))
		box = box.Meet(interval.Interval{Lo: centre - reach, Up: centre + reach})
	}
	if at != 0 {
		box = box.Add(interval.Point(-at))
	}
	return p.slope[j].Mul(box).Lo
}

// least returns the plane's least value over a box, or -Inf.
func (p *plane) least(box []interval.Interval) float64 {
	total, gross := p.value, p.valueGross
	for j, b := range box {
		fall := p.fall(j, b)
		if !expr.Finite(fall) {
			return math.Inf(-1)
		}
		if fall != 0 {
			total, gross = total.Add(interval.Point(fall)), gross+math.Abs(fall)
		}
	}
	return total.Lo - dataRounding*gross
}

// lever is a number that may be chosen freely, such as a multiplier, with its effect on the plane's slopes.
type lever struct {
	number *float64
	size   float64 // by which its changes are measured
	sign   float64
	slopes []program.Entry
}

// level moves the levers as little as it can so that the slopes of some variables vanish, and those that nearly do stay
// so. A solver leaves slopes of the size of its tolerance, which a wide box multiplies. The outcome is only a
// suggestion, like the solver's own. It returns false if it has changed nothing.
func (p *plane) level(levers []lever, box []interval.Interval, wanted func(j int) bool) (moved bool) {
	const nearlyLevel, vanished = 1e-8, 1e-6
	var system sparse.System
	equations, needed := make([]int, len(box)), false
	for j := range box {
		slope, want := p.slope[j].Lo/2+p.slope[j].Up/2, !p.isResidue(j) && wanted(j)
		if equations[j] = -1; want || math.Abs(slope) < nearlyLevel*p.gross[j] && box[j].Up-box[j].Lo > 1 {
			equations[j], needed = system.AddEquation(-slope), needed || want
		}
	}
	if !needed {
		return false
	}
	for k, l := range levers {
		for _, e := range l.slopes {
			if equations[e.Column] >= 0 {
				system.AddTerm(equations[e.Column], k, l.sign*l.size*e.Coef)
			}
		}
	}
	for k, step := range system.LeastNorm(len(levers)) {
		l := levers[k]
		next := *l.number + step*l.size
		if math.Abs(next) < vanished*math.Abs(*l.number) {
			next = 0 // or it would still be the only term of some slope
		}
		if expr.Finite(next) && next != *l.number {
			*l.number, moved = next, true
		}
	}
	return moved
}

// levellings is how often the levers are moved for one bound.
const levellings = 3
