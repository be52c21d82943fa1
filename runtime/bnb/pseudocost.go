package bnb

import "math"

// Direction names one side of a split on a column.
type Direction struct {
	Column int
	Up     bool
}

// Branch is a direction, with the distance by which it moves the relaxation's solution. That of the root is zero.
type Branch struct {
	Direction
	Distance float64
}

// Observation is by how much a branch raised the bound.
type Observation struct {
	Branch
	Gain float64
}

// Pseudocosts are the average gain per unit of distance in each direction (Bénichou et al., 1971).
// The zero value knows nothing. Several goroutines may read it while none observes.
type Pseudocosts struct {
	byDirection map[Direction]average
	overall     average
}

type average struct{ sum, count float64 }

// leastDistance is the shortest branch from which anything is learnt.
const leastDistance = 1e-4

// Observe learns from a branch.
func (p *Pseudocosts) Observe(o Observation) {
	if o.Distance < leastDistance {
		return
	}
	if p.byDirection == nil {
		p.byDirection = map[Direction]average{}
	}
	rate, own := max(o.Gain, 0)/o.Distance, p.byDirection[o.Direction]
	p.byDirection[o.Direction] = average{own.sum + rate, own.count + 1}
	p.overall = average{p.overall.sum + rate, p.overall.count + 1}
}

// Observed is how often a direction has been taken.
func (p *Pseudocosts) Observed(d Direction) int { return int(p.byDirection[d].count) }

// Expected is the gain that a branch promises. A direction counts as having been seen once more, with the average gain of all.
func (p *Pseudocosts) Expected(b Branch) float64 {
	own := p.byDirection[b.Direction]
	return max(b.Distance, 1e-9) * (own.sum + p.typical()) / (own.count + 1)
}

func (p *Pseudocosts) typical() float64 { return (p.overall.sum + 1e-9) / (p.overall.count + 1) }

// Score is the geometric mean of the gains that the branches of one split promise, relative to a typical gain.
func (p *Pseudocosts) Score(branches ...Branch) float64 {
	product := 1.0
	for _, b := range branches {
		product *= p.Expected(b) / p.typical()
	}
	return math.Pow(product, 1/float64(len(branches)))
}

// ScoreOfGains is the Score of a split whose gains are known.
func (p *Pseudocosts) ScoreOfGains(gains ...float64) float64 {
	product := 1.0
	for _, gain := range gains {
		product *= max(gain/p.typical(), 1e-3)
	}
	return math.Pow(product, 1/float64(len(gains)))
}
