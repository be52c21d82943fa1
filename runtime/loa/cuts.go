package loa

import (
	"math"
	"slices"

	"isdc/compiler/interval"
	"isdc/compiler/program"
)

const (
	steepestCut   = 1e8
	steepestGuide = 1e6
	// cutGain is how much closer, relative to its value, a tangent must come to a piece than the old ones do.
	cutGain = 1e-7
	// leastWeight is how far a term must be on for its point to mean anything.
	leastWeight = 1e-4
)

// tangent returns the scaled piece's tangent plane at m.point. Where the piece is undefined or too steep,
// as x**0.6 is at zero, it moves the point towards the middle of the bounds.
func (m *master) tangent(p *piece, steepest float64) (plane, bool) {
	variables := p.evaluator.GradCol
	gradient := make([]float64, len(variables))
	for _, step := range [...]float64{0, 1e-8, 1e-6, 1e-4, 1e-3, 1e-2, 0.1, 0.5} {
		for _, v := range variables {
			box, x := m.s.Bounds.In(p.disjunct, int(v)), m.point[v]
			reach := 100 * max(1, math.Abs(x))
			box = box.Meet(interval.Interval{Lo: x - reach, Up: x + 2*reach})
			m.point[v] += step * (box.Lo/2 + box.Up/2 - x)
		}
		value, ok := p.evaluator.Tangent(m.point, gradient)
		t := plane{constant: p.scale * value}
		for k, v := range variables {
			if gradient[k] != 0 {
				t.entries = append(t.entries, program.Entry{Column: int(v), Coef: p.scale * gradient[k]})
				t.constant -= p.scale * gradient[k] * m.point[v]
			}
		}
		if ok && largestOf(t.entries) <= steepest && math.Abs(t.constant) <= 1e4*steepest {
			return t, true
		}
	}
	return plane{}, false
}

// addTangent cuts a piece at m.point, unless an old tangent is as good there.
func (m *master) addTangent(p *piece, steepest float64) bool {
	t, ok := m.tangent(p, steepest)
	if !ok {
		return false
	}
	value, side := t.at(m.point), p.side()
	if slices.ContainsFunc(p.tangents, func(old plane) bool {
		return side*(value-old.at(m.point)) <= cutGain*max(0.1, math.Abs(value))
	}) {
		return false
	}
	p.tangents = append(p.tangents, t)
	m.bound(p, side, t)
	return true
}

// moveTo sets a piece's variables in m.point to x, within the bounds over which its curvature was proved.
func (m *master) moveTo(p *piece, x []float64) {
	for _, v := range p.evaluator.GradCol {
		m.point[v] = m.s.Bounds.In(p.disjunct, int(v)).Clamp(x[v])
	}
}

// cutAt adds the valid tangents at a subproblem's point, feasible or not, for the terms that are on.
func (m *master) cutAt(x []float64) {
	for _, p := range m.pieces {
		if p.side() != 0 && m.p.On(p.disjunct, x) {
			m.moveTo(p, x)
			m.addTangent(p, steepestCut)
		}
	}
}

// cutOff adds the valid tangents that one of the master's own solutions violates by more than a relative tolerance.
func (m *master) cutOff(solution []float64, tolerance float64) (added int) {
	for _, p := range m.pieces {
		weight := m.encoder.Weight(p.disjunct, solution)
		if p.side() == 0 || weight < leastWeight {
			continue
		}
		for _, v := range p.evaluator.GradCol {
			m.point[v] = m.encoder.ValueIn(p.disjunct, int(v), solution)
		}
		value, ok := p.evaluator.Values(m.point, nil)
		value *= p.scale
		if (!ok || p.side()*(weight*value-solution[p.column]) > tolerance*max(0.1, math.Abs(value))) && m.addTangent(p, steepestCut) {
			added++
		}
	}
	return added
}
