package master

import (
	"math"
	"slices"

	"isdc/compiler/interval"
	"isdc/compiler/relax"
)

const (
	steepestCut       = 1e8
	steepestPenalised = 1e6
	// cutGain is how much closer, relative to its value, a tangent must come to a piece than the old ones do.
	cutGain = 1e-7
	// leastWeight is how far a disjunct must be on for its point to mean anything.
	leastWeight = 1e-4
)

// tangent returns the scaled piece's tangent plane at m.point. Where the piece is undefined or too steep,
// as x**0.6 is at zero, it moves the point towards the middle of the bounds.
func (m *Master) tangent(p *piece, steepest float64) (relax.Plane, bool) {
	variables := p.evaluator.GradCol
	for _, step := range [...]float64{0, 1e-8, 1e-6, 1e-4, 1e-3, 1e-2, 0.1, 0.5} {
		for _, v := range variables {
			box, x := m.s.Bounds.In(p.disjunct, int(v)), m.point[v]
			reach := 100 * max(1, math.Abs(x))
			box = box.Meet(interval.Interval{Lo: x - reach, Up: x + 2*reach})
			m.point[v] += step * (box.Lo/2 + box.Up/2 - x)
		}
		t, ok := relax.Tangent(p.evaluator, m.point)
		t = t.Times(p.scale)
		if ok && largestOf(t.Entries) <= steepest && math.Abs(t.Constant) <= 1e4*steepest {
			return t, true
		}
	}
	return relax.Plane{}, false
}

// addTangent cuts a piece at m.point, unless an old tangent is as good there.
func (m *Master) addTangent(p *piece, steepest float64) bool {
	t, ok := m.tangent(p, steepest)
	if !ok {
		return false
	}
	value, side := t.At(m.point), p.side()
	if slices.ContainsFunc(p.tangents, func(old relax.Plane) bool {
		return side*(value-old.At(m.point)) <= cutGain*max(0.1, math.Abs(value))
	}) {
		return false
	}
	p.tangents = append(p.tangents, t)
	if p.perspective != nil {
		t = p.perspective.strengthened(t)
	}
	m.bound(p, side, t)
	return true
}

// moveTo sets a piece's variables in m.point to x, within the bounds over which its curvature was proved.
func (m *Master) moveTo(p *piece, x []float64) {
	for _, v := range p.evaluator.GradCol {
		m.point[v] = m.s.Bounds.In(p.disjunct, int(v)).Clamp(x[v])
	}
}

// AddTangents adds the valid tangents at a subproblem's point, feasible or not, for the disjuncts that are on. x may be nil.
func (m *Master) AddTangents(x []float64) {
	for _, p := range m.pieces {
		if x != nil && p.side() != 0 && m.p.On(p.disjunct, x) {
			m.moveTo(p, x)
			m.addTangent(p, steepestCut)
		}
	}
}

// separate adds the valid tangents that one of the master's own solutions violates by more than a relative tolerance.
func (m *Master) separate(solution []float64, tolerance float64) (added int) {
	for _, p := range m.pieces {
		weight := m.encoder.Weight(p.disjunct, solution)
		if p.side() == 0 || weight < leastWeight {
			continue
		}
		for _, v := range p.evaluator.GradCol {
			m.point[v] = m.encoder.ValueIn(p.disjunct, int(v), solution)
		}
		off := 0.0
		if q := p.perspective; q != nil && solution[q.binary] >= leastWeight {
			weight, off = min(solution[q.binary], 1), q.off
			for _, v := range p.evaluator.GradCol {
				m.point[v] = m.s.Bounds.Global[v].Clamp(solution[v] / weight)
			}
		}
		value, ok := p.evaluator.Values(m.point, nil)
		value *= p.scale
		if (!ok || p.side()*(weight*value+(1-weight)*off-solution[p.column]) > tolerance*max(0.1, math.Abs(value))) && m.addTangent(p, steepestCut) {
			added++
		}
	}
	return added
}
