package lint

import (
	"context"
	"fmt"
	"math"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/ground"
	"isdc/compiler/interval"
	"isdc/compiler/model"
)

// hazard is an operation that some values of its operand leave undefined, where a row or objective evaluates it.
type hazard struct {
	node, operand expr.ID
	disjunct      model.DisjunctID
	reader        model.Origin
	row           int // or ground.InGoal
	atZero        bool
	belowZero     bool
	values        interval.Interval // of the operand
}

// hazardOf returns false if a node is defined for all values of its operand.
func hazardOf(g *expr.Graph, ranges *interval.Ranges, id expr.ID) (hazard, bool) {
	h := hazard{node: id}
	switch g.Op(id) {
	case expr.Log:
		h.operand, h.atZero, h.belowZero = g.Arg(id, 0), true, true
	case expr.Div:
		h.operand, h.atZero = g.Arg(id, 1), true
	case expr.Pow:
		h.operand, h.atZero, h.belowZero = g.Arg(id, 0), g.Number(id) < 0, g.Number(id) != math.Trunc(g.Number(id))
	case expr.PowVar:
		h.operand, h.atZero, h.belowZero = g.Arg(id, 0), ranges.Of(g.Arg(id, 1)).Lo < 0, true
	}
	return h, h.atZero || h.belowZero
}

// forbidden is the values that leave the operation undefined. For a root it spares what may be round-off.
func (h hazard) forbidden() interval.Interval {
	switch {
	case !h.belowZero:
		return interval.Point(0)
	case h.atZero:
		return interval.AtMost(0)
	}
	return interval.AtMost(-10 * model.Tolerance)
}

// avoids reports whether an operand with these values, of which positive says more, leaves the operation defined.
func (h hazard) avoids(values interval.Interval, positive bool) bool {
	return positive || values.Meet(h.forbidden()).Empty()
}

// positive recognises what only tends to 0, such as exp(x), which an interval cannot tell from reaching it.
func positive(g *expr.Graph, ranges *interval.Ranges, id expr.ID, depth int) bool {
	const maxDepth = 8
	if values := ranges.Of(id); values.Lo != 0 || depth > maxDepth {
		return values.Lo > 0
	}
	is := func(id expr.ID) bool { return positive(g, ranges, id, depth+1) }
	switch g.Op(id) {
	case expr.Exp:
		return true
	case expr.Pow:
		return g.Number(id) < 0 || is(g.Arg(id, 0))
	case expr.PowVar:
		return is(g.Arg(id, 0))
	case expr.Div:
		return is(g.Arg(id, 0))
	case expr.Mul:
		return is(g.Arg(id, 0)) && is(g.Arg(id, 1))
	case expr.Sum:
		return slices.ContainsFunc(g.Args(id), func(t expr.Term) bool { return t.Coef > 0 && ranges.Of(t.Node).Lo == 0 && is(t.Node) })
	}
	return false
}

// domains warns of the hazards that neither bounds nor sound rows avert. A row with a hazard is no evidence,
// since it has to be evaluated before it can be met; once it is cleared, it may clear others.
func (l *linter) domains(ctx context.Context) {
	const mostRounds, mostPlaces = 4, 20
	hazards := l.hazards()
	for round, before := 0, 0; round < mostRounds && len(hazards) != before && len(hazards) > 0; round++ {
		before, hazards = len(hazards), l.notAverted(ctx, hazards)
	}
	for _, h := range hazards {
		operands := l.source.Operands[ground.Operation{Node: h.node, Row: h.row}]
		if operands == nil {
			operands = l.source.Operands[ground.Operation{Node: h.node, Row: ground.InExpression}]
		}
		for _, o := range operands[:min(len(operands), mostPlaces)] {
			l.warn(OutsideDomain, place{o.Span, o.Trail}, "", nameOf(h.reader), func() finding { return l.describeHazard(h, o) })
		}
	}
}

// hazards lists those that the declared bounds do not avert.
func (l *linter) hazards() (found []hazard) {
	if len(l.source.Operands) == 0 {
		return nil
	}
	m, walker := l.m, expr.NewWalker(l.m.Graph)
	ranges := interval.NewRanges(m.Graph, func(v int) interval.Interval {
		return interval.Interval{Lo: m.Variables[v].Lo, Up: m.Variables[v].Up}
	})
	scan := func(root expr.ID, reader model.Origin, disjunct model.DisjunctID, row int) {
		for _, id := range walker.Nodes(root) {
			if h, ok := hazardOf(m.Graph, ranges, id); ok && !h.avoids(ranges.Of(h.operand), positive(m.Graph, ranges, h.operand, 0)) {
				h.reader, h.disjunct, h.row, h.values = reader, disjunct, row, ranges.Of(h.operand)
				found = append(found, h)
			}
		}
	}
	for i, row := range m.Rows {
		scan(row.Body, row.Origin, row.Disjunct, i)
	}
	for _, s := range m.Solves {
		for _, objective := range s.Objectives() {
			scan(objective, s.ObjectiveOrigin(), model.Global, ground.InGoal)
		}
	}
	return found
}

func (l *linter) describeHazard(h hazard, o ground.Operand) finding {
	role, advice := "the base", "keep it above 0"
	switch g := l.m.Graph; {
	case g.Op(h.node) == expr.Log:
		role = "the logarithm's argument"
	case g.Op(h.node) == expr.Div || g.Op(h.node) == expr.Pow && g.Number(h.node) == -1:
		role = "the divisor"
	case g.Op(h.node) == expr.Pow && g.Number(h.node) == 0.5:
		role = "the square root's argument"
	}
	event := "can reach zero"
	switch {
	case !h.atZero:
		event, advice = "can be negative", "keep it at 0 or above"
	case !h.belowZero:
		advice = "keep it away from 0"
	}
	values := h.values.Scale(o.Factor)
	return finding{
		fault: fmt.Sprintf("%s %s %s in %s, as far as its range [%s, %s] shows",
			role, o.Span.Brief(), event, nameOf(h.reader), number(values.Lo), number(values.Up)),
		advice: advice + " with a bound or a constraint",
	}
}
