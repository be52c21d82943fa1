package loa

import (
	"math"

	"isdc/compiler/ad"
	"isdc/compiler/convexity"
	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
)

type pieceKey struct {
	disjunct model.DisjunctID
	node     expr.ID
}

// piece is a nonlinear summand of the rows of one term. Its column holds scale times its value while the term
// is on, and zero while it is off.
type piece struct {
	pieceKey
	curvature convexity.Curvature
	scale     float64 // positive
	reach     interval.Interval
	column    int
	evaluator *ad.Evaluator

	// A row needs an estimate from below if it limits the piece from above, and the other way round.
	needUnder, needOver bool
	tangents            []plane
}

// plane is constant + entries·x.
type plane struct {
	entries  []program.Entry
	constant float64
}

func (p plane) at(x []float64) float64 {
	value := p.constant
	for _, e := range p.entries {
		value += e.Coef * x[e.Column]
	}
	return value
}

func (m *master) pieceFor(t model.DisjunctID, part convexity.Piece) *piece {
	key := pieceKey{t, part.Node}
	if known := m.pieceAt[key]; known != nil {
		return known
	}
	ranges := m.s.Bounds.Ranges(t)
	m.builder.Bounds = ranges.Ends
	p := &piece{pieceKey: key, curvature: part.Curvature, scale: math.Abs(part.Coef), evaluator: m.builder.Build(part.Node)}
	if p.reach = ranges.Of(part.Node); p.reach.Empty() {
		p.reach = interval.Whole
	}
	p.reach = p.reach.Scale(p.scale)
	limit := largestBound
	if t != model.Global {
		limit = largestM / 100
	}
	if math.Abs(p.reach.Lo) > limit {
		p.reach.Lo = math.Inf(-1)
	}
	if math.Abs(p.reach.Up) > limit {
		p.reach.Up = math.Inf(1)
	}
	if t == model.Global {
		p.column = m.AddColumn(p.reach)
	} else {
		p.column = m.AddColumn(p.reach.Join(interval.Point(0)))
	}
	m.pieceAt[key], m.pieces = p, append(m.pieces, p)
	return p
}

// side is 1 if tangents bound the piece from below and a row needs that, -1 if from above, and otherwise 0.
func (p *piece) side() float64 {
	switch {
	case p.needUnder && p.curvature.Is(convexity.Convex):
		return 1
	case p.needOver && p.curvature.Is(convexity.Concave):
		return -1
	}
	return 0
}

// bound adds the row that puts a piece's column above a plane if side is 1, and below it if side is -1.
// The plane was worked out from values near m.point, for whose rounding the row leaves room.
func (m *master) bound(p *piece, side float64, by plane) {
	const rounding = 1e-14
	size := math.Abs(by.constant)
	for _, e := range by.entries {
		size += math.Abs(e.Coef * m.point[e.Column])
	}
	entries := append(scaled(by.entries, side), program.Entry{Column: p.column, Coef: -side})
	m.addCut(p.disjunct, entries, rounding*size-side*by.constant)
}

// relax adds what is known of a piece before any point is: its range, first tangents, and an envelope.
func (m *master) relax(p *piece) {
	if p.disjunct != model.Global {
		if p.needUnder && expr.Finite(p.reach.Lo) && p.reach.Lo != 0 {
			m.bound(p, 1, plane{constant: p.reach.Lo})
		}
		if p.needOver && expr.Finite(p.reach.Up) && p.reach.Up != 0 {
			m.bound(p, -1, plane{constant: p.reach.Up})
		}
	}
	axis, alongAxis := m.axisOf(p)
	if p.side() != 0 {
		m.seed(p, axis, alongAxis)
	}
	if alongAxis {
		m.addSecant(p, axis)
	}
	m.addProductEnvelope(p)
}

// axisOf returns the linear form u if the piece is a function of u alone, and otherwise the sum of its variables.
func (m *master) axisOf(p *piece) (axis []program.Entry, alone bool) {
	g := m.p.Graph
	if len(g.Args(p.node)) == 1 && g.Affine(g.Arg(p.node, 0)) {
		axis, _ = program.Entries(g, g.Arg(p.node, 0))
		return axis, true
	}
	for _, v := range p.evaluator.GradCol {
		axis = append(axis, program.Entry{Column: int(v), Coef: 1})
	}
	return axis, len(axis) == 1
}

// slide sets m.point to a fraction of the way from where an axis is least to where it is greatest.
// Bounds are first cut to a width, about the value nearest to the variable's start or to zero.
func (m *master) slide(t model.DisjunctID, axis []program.Entry, fraction, width float64) {
	for _, e := range axis {
		box := m.s.Bounds.In(t, e.Column)
		if box.Up-box.Lo > width {
			centre := m.p.Variables[e.Column].Start
			if math.IsNaN(centre) {
				centre = 0
			}
			centre = box.Clamp(centre)
			reach := 10 * max(1, math.Abs(centre))
			box = box.Meet(interval.Interval{Lo: centre - reach, Up: centre + reach})
		}
		if e.Coef < 0 {
			box.Lo, box.Up = box.Up, box.Lo
		}
		m.point[e.Column] = box.Lo*(1-fraction) + box.Up*fraction
	}
}

// seed adds tangents across the bounds. A function of one form costs little to cut well.
func (m *master) seed(p *piece, axis []program.Entry, alongAxis bool) {
	const widestSeeded, steepestSeed = 1e5, 1e5
	fractions := []float64{0.5}
	if alongAxis {
		fractions = []float64{0.5, 0, 1, 0.25, 0.75}
	}
	for _, fraction := range fractions {
		m.slide(p.disjunct, axis, fraction, widestSeeded)
		m.addTangent(p, steepestSeed)
	}
}

// addSecant adds the chord of a function of one form, which bounds it on the side that tangents cannot.
func (m *master) addSecant(p *piece, axis []program.Entry) {
	var side float64
	switch {
	case p.needUnder && p.curvature == convexity.Concave:
		side = 1
	case p.needOver && p.curvature == convexity.Convex:
		side = -1
	default:
		return
	}
	var u, f [2]float64
	for end := range 2 {
		m.slide(p.disjunct, axis, float64(end), math.Inf(1))
		value, ok := p.evaluator.Values(m.point, nil)
		if u[end], f[end] = (plane{entries: axis}).at(m.point), p.scale*value; !ok || !(max(math.Abs(u[end]), math.Abs(f[end])) < largestM) {
			return
		}
	}
	if u[1]-u[0] > 1e-6*max(1, math.Abs(u[0])) {
		slope := (f[1] - f[0]) / (u[1] - u[0])
		m.bound(p, side, plane{scaled(axis, slope), f[0] - slope*u[0]})
	}
}

// addProductEnvelope adds McCormick's (1976) planes for a product of two affine forms.
func (m *master) addProductEnvelope(p *piece) {
	g := m.p.Graph
	if g.Op(p.node) != expr.Mul || !g.Affine(g.Arg(p.node, 0)) || !g.Affine(g.Arg(p.node, 1)) {
		return
	}
	for _, v := range p.evaluator.GradCol {
		m.point[v] = 0
	}
	a, b, ranges := g.Arg(p.node, 0), g.Arg(p.node, 1), m.s.Bounds.Ranges(p.disjunct)
	for i, endA := range [2]float64{ranges.Of(a).Lo, ranges.Of(a).Up} {
		for j, endB := range [2]float64{ranges.Of(b).Lo, ranges.Of(b).Up} {
			under := i == j
			if !(p.scale*max(math.Abs(endA), math.Abs(endB), math.Abs(endA*endB)) < largestM) || under && !p.needUnder || !under && !p.needOver {
				continue
			}
			side := -1.0
			if under {
				side = 1
			}
			entries, constant := program.Entries(g, g.Combine(-endA*endB, expr.Term{Coef: endB, Node: a}, expr.Term{Coef: endA, Node: b}))
			m.bound(p, side, plane{scaled(entries, p.scale), p.scale * constant})
		}
	}
}
