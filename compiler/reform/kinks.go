package reform

import (
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
)

// kinkLowering replaces each abs, min and max by a new variable t, defined in the disjunct where the operator occurs.
// For max(a, b), an up-lock needs t >= a and t >= b, and a down-lock needs the disjunction of t <= a and t <= b.
// For min the inequalities and the locks are reversed, and abs(a) is max(a, -a).
type kinkLowering struct {
	p         *program.Program
	ranges    *interval.Ranges
	walker    *expr.Walker
	locks     *presolve.Monotonicity
	rewriters map[model.DisjunctID]*expr.Rewriter
	origin    model.Origin // of the row at hand
}

func lowerKinks(p *program.Program) {
	found := false
	for id := range expr.ID(p.Graph.Len()) {
		found = found || p.Graph.Op(id).Kinked()
	}
	if !found {
		return
	}
	k := &kinkLowering{p: p, ranges: p.DeclaredRanges(), walker: expr.NewWalker(p.Graph),
		rewriters: map[model.DisjunctID]*expr.Rewriter{}}
	k.locks = presolve.FindMonotonicity(p, k.ranges)
	p.Definitions = k.locks.Definitions
	written := len(p.Rows)
	for i, goal := range p.Goals {
		k.origin = goal.Origin
		p.Goals[i].Node = k.smooth(model.Global, goal.Node)
	}
	for i := range written {
		k.origin = p.Rows[i].Origin
		body := k.smooth(p.Rows[i].Disjunct, p.Rows[i].Body)
		p.Rows[i].Body = body
	}
}

func (k *kinkLowering) smooth(disjunct model.DisjunctID, id expr.ID) expr.ID {
	if k.rewriters[disjunct] == nil {
		k.rewriters[disjunct] = expr.NewRewriter(k.p.Graph, k.p.Graph, func(id expr.ID) (expr.ID, bool) {
			switch op := k.p.Graph.Op(id); {
			case op == expr.Polyline:
				return k.replacePolyline(disjunct, id), true
			case op.Kinked():
				return k.replace(disjunct, id), true
			}
			return 0, false
		})
	}
	return k.rewriters[disjunct].Rewrite(id)
}

func (k *kinkLowering) replace(disjunct model.DisjunctID, id expr.ID) expr.ID {
	p, g := k.p, k.p.Graph
	sign := 1.0
	if g.Op(id) == expr.Min {
		sign = -1
	}
	operands := k.contenders(disjunct, id, sign)
	if len(operands) == 1 {
		return operands[0]
	}
	t := p.AddStandIn(k.origin, id, k.ranges.Of(id))
	lead := func(operand expr.ID) []expr.Term {
		return []expr.Term{{Coef: sign, Node: t}, {Coef: -sign, Node: operand}}
	}
	locks := k.locks.On(disjunct, id).Through(sign)
	if locks != presolve.DownLock {
		for _, operand := range operands {
			p.AddRow(k.origin, disjunct, interval.AtLeast(0), lead(operand)...)
		}
	}
	if locks&presolve.DownLock != 0 {
		for i, choice := range addChoice(p, k.origin, disjunct, len(operands)) {
			p.AddRow(k.origin, choice, interval.AtMost(0), lead(operands[i])...)
		}
	}
	return t
}

// operand smooths an operand of a kink, and keeps it defined even where the kink's value does not depend on it.
func (k *kinkLowering) operand(disjunct model.DisjunctID, id expr.ID) expr.ID {
	operand := k.smooth(disjunct, id)
	if !k.ranges.Total(k.walker.Nodes(operand)) {
		k.p.AddRow(k.origin, disjunct, interval.Whole, plus(operand))
	}
	return operand
}

// contenders returns the smoothed operands that the bounds allow to be the largest, after multiplying by sign.
func (k *kinkLowering) contenders(disjunct model.DisjunctID, id expr.ID, sign float64) []expr.ID {
	g := k.p.Graph
	var operands []expr.ID
	for _, t := range g.Args(id) {
		operands = append(operands, k.operand(disjunct, t.Node))
	}
	if g.Op(id) == expr.Abs {
		operands = append(operands, g.Combine(0, minus(operands[0])))
	}
	reach := func(id expr.ID) interval.Interval { return k.ranges.Of(id).Scale(sign) }
	leader := operands[0]
	for _, operand := range operands {
		if reach(operand).Lo > reach(leader).Lo {
			leader = operand
		}
	}
	return slices.DeleteFunc(operands, func(id expr.ID) bool { return id != leader && reach(id).Up <= reach(leader).Lo })
}
