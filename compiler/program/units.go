package program

import (
	"math"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/model"
)

// Units are the powers of two by which a scaled program's variables, rows and goals are divided.
type Units struct{ Variables, Rows, Goals []float64 }

// Scaled returns the same program with each variable, row and goal divided by its unit.
func (p *Program) Scaled(units Units) *Program {
	isOther := func(unit float64) bool { return unit != 1 }
	if !slices.ContainsFunc(slices.Concat(units.Variables, units.Rows, units.Goals), isOther) {
		return p
	}
	g := expr.NewGraph()
	to := &Program{Graph: g, Variables: slices.Clone(p.Variables), Rows: slices.Clone(p.Rows), Goals: slices.Clone(p.Goals),
		Disjuncts: p.Disjuncts, Disjunctions: p.Disjunctions, Kinked: p.Kinked, declared: p.declared, standsFor: map[int]expr.ID{}}
	for j, unit := range units.Variables {
		v := &to.Variables[j]
		v.Bounds, v.Start, v.Scale, v.Unit = v.Bounds.Scale(1/unit), v.Start/unit, v.Scale/unit, unit
		g.Var(j)
	}
	var copier *expr.Rewriter
	copier = expr.NewRewriter(p.Graph, g, func(id expr.ID) (expr.ID, bool) {
		switch p.Graph.Op(id) {
		case expr.Var:
			return g.Scale(units.Variables[p.Graph.Index(id)], g.Var(p.Graph.Index(id))), true
		case expr.Pow, expr.Log:
			return withUnitOutside(g, p.Graph.Op(id), p.Graph.Number(id), copier.Rewrite(p.Graph.Arg(id, 0))), true
		}
		return 0, false
	})
	divided := func(id expr.ID, unit float64) expr.ID {
		return g.Combine(0, expr.Term{Coef: 1 / unit, Node: copier.Rewrite(id)})
	}
	for i, unit := range units.Rows {
		row := &to.Rows[i]
		row.Body, row.Range, row.Unit = divided(row.Body, unit), row.Range.Scale(1/unit), unit
	}
	for k, unit := range units.Goals {
		goal := &to.Goals[k]
		goal.Node, goal.Weight, goal.Unit = divided(goal.Node, unit), goal.Weight/unit, unit
	}
	for v := range to.Variables {
		if node, ok := p.standsFor[v]; ok {
			to.standsFor[v] = divided(node, units.Variables[v])
		}
	}
	for _, d := range p.Definitions {
		to.Definitions = append(to.Definitions, Definition{d.Disjunct, d.Variable, divided(d.Value, units.Variables[d.Variable])})
	}
	to.Objective = to.Goals[0].Node
	return to
}

// withUnitOutside builds a power or logarithm of c·u as c^p·u^p or log(c) + log(u), so that u has coefficients near 1.
// The relaxations give operands and results variables of their own, which are then well scaled too.
func withUnitOutside(g *expr.Graph, op expr.Op, exponent float64, operand expr.ID) expr.ID {
	var buffer [8]expr.Term
	parts, constant := g.Parts(buffer[:0], 1, operand)
	var factor float64
	for _, t := range parts {
		factor = max(factor, math.Abs(t.Coef))
	}
	if len(parts) != 1 || constant != 0 || op == expr.Log {
		const tolerated = 8
		if power := math.Round(math.Log2(factor)); math.Abs(power) > tolerated {
			factor = math.Exp2(power)
		} else {
			factor = 1
		}
	}
	outside := expr.Function(op, exponent, factor)
	if factor == 0 || !(math.Abs(outside) < 1e100) || op == expr.Pow && outside < 1e-100 {
		factor, outside = 1, expr.Function(op, exponent, 1)
	}
	for k := range parts {
		parts[k].Coef /= factor
	}
	inner := g.Rebuild(op, exponent, []expr.Term{{Coef: 1, Node: g.Sum(constant/factor, parts...)}})
	if op == expr.Log {
		return g.Combine(outside, expr.Term{Coef: 1, Node: inner})
	}
	return g.Combine(0, expr.Term{Coef: outside, Node: inner})
}

// Unscaled returns a point, which may have further columns, with the program's variables in the model's units.
func (p *Program) Unscaled(x []float64) []float64 {
	point := make([]float64, len(p.Variables))
	for j, v := range p.Variables {
		point[j] = x[j] * v.Unit
	}
	return point
}

// MeterAt returns a meter at x for a graph that reads the program's variables, and no simulator.
func (p *Program) MeterAt(g *expr.Graph, x []float64) *model.Meter {
	return model.NewMeter(g, x, 0, func(j int) (float64, bool) { return p.Variables[j].LeastSize(), p.Variables[j].Integer })
}

// LeastSize is as in [model.Variable.LeastSize], in the variable's unit.
func (v Variable) LeastSize() float64 {
	return model.Variable{Lo: v.Bounds.Lo * v.Unit, Up: v.Bounds.Up * v.Unit, Start: v.Start * v.Unit, Scale: v.Scale * v.Unit}.LeastSize() / v.Unit
}
