package master

import (
	"math"

	"isdc/compiler/ad"
	"isdc/compiler/convexity"
	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
	"isdc/compiler/relax"
)

type pieceKey struct {
	disjunct model.DisjunctID
	node     expr.ID
}

// piece is a nonlinear summand of the rows of one disjunct. Its column holds scale times its value while the disjunct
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
	tangents            []relax.Plane
	perspective         *perspective // may be nil
	interpolated        bool
}

func (m *Master) pieceFor(t model.DisjunctID, part convexity.Piece) *piece {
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
func (m *Master) bound(p *piece, side float64, by relax.Plane) {
	entries, least := relax.Estimator{Plane: by, Side: side}.Row(p.column)
	m.addCut(p.disjunct, program.Merged(scaled(entries, -1)), -least)
}

// relax adds what is known of a piece before any point is: its range, first tangents, and an envelope.
func (m *Master) relax(p *piece) {
	if p.disjunct != model.Global {
		if p.needUnder && expr.Finite(p.reach.Lo) && p.reach.Lo != 0 {
			m.bound(p, 1, relax.Plane{Constant: p.reach.Lo})
		}
		if p.needOver && expr.Finite(p.reach.Up) && p.reach.Up != 0 {
			m.bound(p, -1, relax.Plane{Constant: p.reach.Up})
		}
	}
	p.perspective = m.findPerspective(p)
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
func (m *Master) axisOf(p *piece) (axis []program.Entry, alone bool) {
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
func (m *Master) slide(t model.DisjunctID, axis []program.Entry, fraction, width float64) {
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
func (m *Master) seed(p *piece, axis []program.Entry, alongAxis bool) {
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
func (m *Master) addSecant(p *piece, axis []program.Entry) {
	side := p.chordSide()
	if side == 0 {
		return
	}
	var u, f [2]float64
	for end := range 2 {
		var ok bool
		if u[end], f[end], ok = m.along(p, axis, float64(end)); !ok {
			return
		}
	}
	line, ok := relax.Chord(relax.Operand{Plane: relax.Plane{Entries: axis}, Range: interval.Interval{Lo: u[0], Up: u[1]}}, f[0], f[1])
	if ok && u[1]-u[0] > 1e-6*max(1, math.Abs(u[0])) {
		m.bound(p, side, line)
	}
}

// addProductEnvelope adds the planes of a product of two affine forms.
func (m *Master) addProductEnvelope(p *piece) {
	g := m.p.Graph
	if g.Op(p.node) != expr.Mul || !g.Affine(g.Arg(p.node, 0)) || !g.Affine(g.Arg(p.node, 1)) {
		return
	}
	var factors [2]relax.Operand
	for k := range factors {
		factors[k].Entries, factors[k].Constant = program.Entries(g, g.Arg(p.node, k))
		factors[k].Range = m.s.Bounds.Ranges(p.disjunct).Of(g.Arg(p.node, k))
	}
	for _, e := range relax.Product(factors[0], factors[1]) {
		plane := e.Times(p.scale)
		if max(largestOf(plane.Entries), math.Abs(plane.Constant)) < largestM && (e.Side > 0 && p.needUnder || e.Side < 0 && p.needOver) {
			m.bound(p, e.Side, plane)
		}
	}
}
