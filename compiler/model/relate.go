package model

import (
	"math"

	"isdc/compiler/expr"
)

// Relation compares two sides.
type Relation uint8

// The relations.
const (
	Equal Relation = iota
	LessEqual
	GreaterEqual
)

// Relate returns Body, Lo and Up of the row "left relation right"; the caller fills in the rest.
// Body is left - right with the top-level terms of both sides as its own, and the constant moved to the bounds.
//
// needed is false if the relation always holds: it is in data alone and true to the tolerance, or it is
// "x <= inf". A relation that never holds is needed, and has a constant Body. If a side is undefined,
// Body is the constant NaN.
func Relate(g *expr.Graph, left expr.ID, relation Relation, right expr.ID) (row Row, needed bool) {
	var buffer [8]expr.Term
	parts, leftConstant := g.Parts(buffer[:0], 1, left)
	parts, negatedRight := g.Parts(parts, -1, right)
	row.Body = g.Sum(0, parts...)
	bound := 0 - (leftConstant + negatedRight)
	if math.IsInf(leftConstant, 0) && leftConstant == -negatedRight {
		row.Body, bound = g.Const(0), 0
	}
	row.Lo, row.Up = bound, bound
	switch relation {
	case LessEqual:
		row.Lo = math.Inf(-1)
	case GreaterEqual:
		row.Up = math.Inf(1)
	}
	value, constant := g.Constant(row.Body)
	switch {
	case math.IsNaN(bound) || constant && math.IsNaN(value):
		return Row{Body: g.Const(math.NaN())}, true
	case math.IsInf(row.Lo, 1) || math.IsInf(row.Up, -1):
		return never(g), true
	case math.IsInf(bound, 0):
		return row, false
	case constant:
		size := max(math.Abs(leftConstant), math.Abs(negatedRight))
		if leftConstant == 0 || negatedRight == 0 { // the other side may be the rounding left by a balance of any size
			size = max(1, size)
		}
		miss := max(row.Lo-value, value-row.Up)
		if Tolerance*size < miss && miss <= Tolerance { // the solvers would take it for true
			return never(g), true
		}
		return row, miss > Tolerance*size
	}
	return row, true
}

func never(g *expr.Graph) Row { return Row{Body: g.Const(0), Lo: 1, Up: 1} }
