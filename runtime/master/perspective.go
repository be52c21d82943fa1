package master

import (
	"math"
	"slices"

	"isdc/compiler/model"
	"isdc/compiler/relax"
)

// perspective says that all of a piece's variables are 0 while a binary is 0. A tangent then need hold only while that
// is 1, which makes it a perspective cut (Frangioni and Gentile, 2006): the hull that a disjunction would have given.
type perspective struct {
	binary int
	off    float64 // the piece's scaled value while the binary is 0
}

// findPerspective returns nil if the piece has none.
func (m *Master) findPerspective(p *piece) *perspective {
	variables := p.evaluator.GradCol
	if p.disjunct != model.Global || p.side() == 0 || len(variables) == 0 {
		return nil
	}
	if m.semicontinuous == nil {
		m.semicontinuous = m.s.Bounds.Switches()
	}
	for _, binary := range m.semicontinuous[int(variables[0])] {
		if slices.ContainsFunc(variables, func(v int32) bool {
			m.point[v] = 0
			return !slices.Contains(m.semicontinuous[int(v)], binary)
		}) {
			continue
		}
		if value, ok := p.evaluator.Values(m.point, nil); ok && math.Abs(p.scale*value) < largestM {
			return &perspective{binary, p.scale * value}
		}
	}
	return nil
}

// strengthened returns a tangent that also passes through the piece's value while its binary is 0.
func (q *perspective) strengthened(t relax.Plane) relax.Plane {
	t = t.Plus(t.Constant-q.off, relax.Variable(q.binary))
	t.Constant = q.off
	return t
}
