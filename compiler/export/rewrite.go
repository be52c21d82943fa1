package export

import (
	"math"

	"isdc/compiler/curve"
	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
)

// expandCurves writes each curve with min and max.
func (a *Algebraic) expandCurves() {
	g := a.graph
	curved := a.uses(func(id expr.ID) bool { return g.Op(id).Curved() })
	var rewriter *expr.Rewriter
	rewriter = expr.NewRewriter(g, g, func(id expr.ID) (expr.ID, bool) {
		if g.Op(id).Curved() {
			return piecewise(g, g.Curve(id), rewriter.Rewrite(g.Arg(id, 0))), true
		}
		return id, !curved[id]
	})
	for i := range a.rows {
		a.rows[i].Body = rewriter.Rewrite(a.rows[i].Body)
	}
	a.objective.Body = rewriter.Rewrite(a.objective.Body)
}

// piecewise adds up what each piece gains between its start and x, with x held within the piece.
// Unlike a sum of truncated powers, that has no large terms that cancel.
func piecewise(g *expr.Graph, c *curve.Curve, x expr.ID) expr.ID {
	pieces := c.Over(math.Inf(-1), math.Inf(1))
	level := pieces[0].Derivative(0, pieces[0].Up)
	var terms []expr.Term
	for i, piece := range pieces {
		start := piece.Lo
		if i == 0 {
			start = piece.Up
		}
		within := g.Sub(g.Min(g.Max(x, g.Const(piece.Lo)), g.Const(piece.Up)), g.Const(start))
		for k, factorial := range []float64{1, 2, 6} {
			terms = append(terms, expr.Term{Coef: piece.Derivative(k+1, start) / factorial, Node: g.Pow(within, float64(k+1))})
		}
	}
	return g.Sum(level, terms...)
}

// largestRepeat is the most operators and operands that a part may have, and still be written out at each use.
const largestRepeat = 10000

// nameLargeParts gives each large part that is used more than once a variable and a row. Without that, a chain of
// expressions that each read the last one twice would double the file at every link.
func (a *Algebraic) nameLargeParts() {
	g := a.graph
	roots := bodies(a.everyRow())
	nodes := expr.NewWalker(g).Nodes(roots...)
	readers, size, standIn := make([]int32, g.Len()), make([]int, g.Len()), map[expr.ID]expr.ID{}
	for _, id := range nodes {
		for _, t := range g.Args(id) {
			readers[t.Node]++
		}
	}
	var large []expr.ID
	for _, id := range nodes {
		size[id] = 1
		for _, t := range g.Args(id) {
			size[id] += size[t.Node]
		}
		if readers[id] > 1 && size[id] > largestRepeat {
			large, size[id] = append(large, id), 1
		}
	}
	if large == nil {
		return
	}
	rewriter := expr.NewRewriter(g, g, func(id expr.ID) (expr.ID, bool) {
		variable, ok := standIn[id]
		return variable, ok
	})
	origin := model.Origin{Symbol: &model.Symbol{Name: "part", Span: a.objective.Symbol.Span}}
	var definitions []model.Row
	for _, id := range large {
		args := append([]expr.Term(nil), g.Args(id)...)
		for i := range args {
			args[i].Node = rewriter.Rewrite(args[i].Node)
		}
		standIn[id] = g.Var(len(a.variables))
		a.variables = append(a.variables, program.Variable{Origin: origin, Bounds: interval.Whole, Start: math.NaN()})
		definitions = append(definitions, model.Row{Origin: origin, Body: g.Sub(standIn[id], g.Rebuild(g.Op(id), g.Number(id), args))})
	}
	for i := range a.rows {
		a.rows[i].Body = rewriter.Rewrite(a.rows[i].Body)
	}
	a.rows, a.objective.Body = append(a.rows, definitions...), rewriter.Rewrite(a.objective.Body)
}
