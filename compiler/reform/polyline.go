package reform

import (
	"isdc/compiler/curve"
	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/presolve"
)

// replacePolyline replaces a piecewise linear curve by a variable t. With only an up-lock, t need only lie above each
// line of a convex stretch, so the disjunction has one disjunct for each such stretch, and is left out if there is just
// one. With only a down-lock the stretches are concave, and with both locks each segment is a stretch.
func (k *kinkLowering) replacePolyline(disjunct model.DisjunctID, id expr.ID) expr.ID {
	p, g := k.p, k.p.Graph
	operand := k.operand(disjunct, g.Arg(id, 0))
	reach := k.ranges.Of(operand)
	if reach.Empty() {
		reach = interval.Whole
	}
	line := func(segment curve.Piece) expr.ID {
		return g.Combine(segment.Coef[0]-segment.Coef[1]*segment.Origin, expr.Term{Coef: segment.Coef[1], Node: operand})
	}
	segments := joinStraight(g.Curve(id).Over(reach.Lo, reach.Up))
	if len(segments) == 1 {
		return line(segments[0])
	}
	side, allowed := 1.0, interval.AtLeast(0)
	switch k.locks.On(disjunct, id) {
	case presolve.DownLock:
		side, allowed = -1, interval.AtMost(0)
	case presolve.BothLocks:
		side, allowed = 0, interval.Point(0)
	}
	t := p.AddStandIn(k.origin, id, k.ranges.Of(id))
	stretches, disjuncts := stretchesOf(segments, side), []model.DisjunctID{disjunct}
	if len(stretches) > 1 {
		disjuncts = addChoice(p, k.origin, disjunct, len(stretches))
	}
	for i, stretch := range stretches {
		for _, segment := range stretch {
			p.AddRow(k.origin, disjuncts[i], allowed, plus(t), minus(line(segment)))
		}
		if i > 0 {
			p.AddRow(k.origin, disjuncts[i], interval.AtLeast(stretch[0].Lo), plus(operand))
		}
		if i < len(stretches)-1 {
			p.AddRow(k.origin, disjuncts[i], interval.AtMost(stretch[len(stretch)-1].Up), plus(operand))
		}
	}
	return t
}

// joinStraight merges neighbouring segments of one slope.
func joinStraight(segments []curve.Piece) (joined []curve.Piece) {
	for _, segment := range segments {
		if last := len(joined) - 1; last >= 0 && joined[last].Coef[1] == segment.Coef[1] {
			joined[last].Up = segment.Up
		} else {
			joined = append(joined, segment)
		}
	}
	return joined
}

// stretchesOf splits a polyline into convex stretches if side is 1, concave ones if it is -1, and segments if it is 0.
func stretchesOf(segments []curve.Piece, side float64) (stretches [][]curve.Piece) {
	first := 0
	for i := 1; i <= len(segments); i++ {
		if i == len(segments) || side*(segments[i].Coef[1]-segments[i-1].Coef[1]) <= 0 {
			stretches, first = append(stretches, segments[first:i]), i
		}
	}
	return stretches
}
