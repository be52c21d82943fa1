package master

import (
	"math"
	"slices"

	"isdc/compiler/convexity"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
	"isdc/compiler/relax"
)

// Interpolate bounds each function of one linear form, on the side that tangents cannot, by the chords between a few
// breakpoints. One of those is its value at x. It returns how many functions it has bounded.
//
// The formulation is the incremental one (Markowitz and Manne, 1957): segments fill up in order, with a binary between each two.
func (m *Master) Interpolate(x []float64) int {
	pieces := slices.DeleteFunc(slices.Clone(m.pieces), func(p *piece) bool {
		_, alone := m.axisOf(p)
		return !alone || p.chordSide() == 0
	})
	count := 0
	for _, p := range pieces {
		if segments := min(params.segments, params.mostSegments/len(pieces)); segments > 1 && m.interpolate(p, x, segments) {
			p.interpolated, count = true, count+1
		}
	}
	return count
}

// chordSide is 1 if chords bound the piece from below and a row needs that, -1 if from above, and otherwise 0.
func (p *piece) chordSide() float64 {
	switch {
	case p.needUnder && p.curvature == convexity.Concave:
		return 1
	case p.needOver && p.curvature == convexity.Convex:
		return -1
	}
	return 0
}

// along returns the piece's axis and its scaled value, at a fraction of the way along that axis.
func (m *Master) along(p *piece, axis []program.Entry, fraction float64) (u, f float64, ok bool) {
	m.slide(p.disjunct, axis, fraction, math.Inf(1))
	value, ok := p.evaluator.Values(m.point, nil)
	u, f = relax.Plane{Entries: axis}.At(m.point), p.scale*value
	return u, f, ok && max(math.Abs(u), math.Abs(f)) < largestM
}

func (m *Master) interpolate(p *piece, x []float64, segments int) bool {
	axis, _ := m.axisOf(p)
	first, atFirst, okFirst := m.along(p, axis, 0)
	last, _, okLast := m.along(p, axis, 1)
	if !okFirst || !okLast || last-first < 1e-6*max(1, math.Abs(first)) {
		return false
	}
	// Costs bend most at small sizes, so that is where the breakpoints are closest.
	fractions := []float64{1}
	for k := 1; k < segments; k++ {
		fractions = append(fractions, math.Pow(float64(k)/float64(segments), 2.5))
	}
	if own := (relax.Plane{Entries: axis}.At(x) - first) / (last - first); 1e-4 < own && own < 1-1e-4 {
		fractions = append(fractions, own)
	}
	slices.Sort(fractions)
	var lengths, rises []float64
	u, f := first, atFirst
	for _, fraction := range fractions {
		nextU, nextF, ok := m.along(p, axis, fraction)
		if !ok {
			return false
		}
		lengths, rises, u, f = append(lengths, nextU-u), append(rises, nextF-f), nextU, nextF
	}
	position, chord := slices.Clone(axis), relax.Plane{Constant: atFirst, Size: 100 * (math.Abs(atFirst) + math.Abs(f))}
	for k, fill := range m.addFills(p, len(lengths)) {
		position, chord.Entries = append(position, program.Entry{Column: fill, Coef: -lengths[k]}), append(chord.Entries, program.Entry{Column: fill, Coef: rises[k]})
	}
	m.impose(p.disjunct, position, interval.Point(first))
	m.bound(p, p.chordSide(), chord)
	return true
}

// addFills adds a column for how full each segment is. All are empty while the piece's disjunct is off.
func (m *Master) addFills(p *piece, segments int) (fills []int) {
	unit := interval.Interval{Lo: 0, Up: 1}
	atMost := func(a, b int) {
		m.addExactRow(program.Merged([]program.Entry{{Column: a, Coef: 1}, {Column: b, Coef: -1}}), interval.AtMost(0))
	}
	for k := range segments {
		fills = append(fills, m.AddColumn(unit))
		if k > 0 {
			reached := m.addColumn(unit, true)
			atMost(fills[k], reached)
			atMost(reached, fills[k-1])
		} else if p.disjunct != model.Global {
			atMost(fills[0], m.p.Disjuncts[p.disjunct].Indicator)
		}
	}
	return fills
}
