package nlp

import (
	"context"
	"math"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/program"
	"isdc/runtime/proof"
	"isdc/solvers/sqp"
)

// keepDomains makes sure that the solver stays where every function of the subproblem is defined.
// A domain that limits one variable becomes its bound. A function that presolve has removed, as in 0·log(x),
// stays as a row without bounds. The subproblem is infeasible if some function cannot be defined.
func (s *presolved) keepDomains() proof.Bound {
	written, remaining := []expr.ID{s.program.Objective}, []expr.ID{s.objective}
	for _, r := range s.rows {
		written = append(written, s.program.Rows[r.source].Body)
		if !r.dropped {
			remaining = append(remaining, r.body)
		}
	}
	var partial []expr.ID
	ranges := s.ranges()
	for _, id := range expr.NewWalker(s.program.Graph).Nodes(written...) {
		if s.program.Graph.Op(id) < expr.Div {
			continue
		}
		if _, node := s.graph.Factor(s.substituted(id)); !ranges.Defined(node) {
			partial = append(partial, node)
		}
	}
	if partial == nil {
		return proof.Bound{}
	}
	present := make([]bool, s.graph.Len())
	for _, id := range s.walker.Nodes(remaining...) {
		present[id] = true
	}
	for _, id := range partial {
		if !present[id] {
			present[id] = true
			s.rows = append(s.rows, row{source: program.Added, body: id, allowed: interval.Whole})
		}
		if bound := s.boundByDomain(id); bound.Empty() {
			return bound
		}
	}
	return proof.Bound{}
}

func (s *presolved) boundByDomain(id expr.ID) proof.Bound {
	g := s.graph
	if !g.Op(id).Smooth() || !g.Affine(g.Arg(id, 0)) {
		return proof.Bound{}
	}
	entries, constant := program.Entries(g, g.Arg(id, 0))
	if len(entries) != 1 {
		return proof.Bound{}
	}
	v, domain := entries[0].Column, interval.Domain(g.Op(id), g.Number(id))
	ends := [2]float64{(domain.Lo - constant) / entries[0].Coef, (domain.Up - constant) / entries[0].Coef}
	allowed := interval.Interval{Lo: min(ends[0], ends[1]), Up: max(ends[0], ends[1])}
	inside := s.box[v].Meet(allowed)
	if !inside.Empty() {
		s.box[v] = inside
	}
	return proof.Missed(s.box[v], allowed, 1e-9*math.Abs(inside.Lo))
}

// enterDomain moves a point to where the subproblem's functions are defined, as far as it can.
// Each pass solves for the operands that are defined already, so nested functions take several.
func (s *Subproblem) enterDomain(ctx context.Context, x []float64) []float64 {
	const passes = 4
	g := s.graph
	ranges := interval.NewRanges(g, func(v int) interval.Interval { return s.box[v] })
	for range passes {
		problem := sqp.Problem{Lo: s.problem.Lo, Up: s.problem.Up}
		var operands []expr.ID
		at, outside := g.At(x), false
		for id := range expr.ID(g.Len()) {
			operand, safe, limited := safeOperand(g, ranges, at, id)
			if limited && !math.IsNaN(at.Value(operand)) {
				outside = outside || math.IsNaN(at.Value(id))
				operands, problem.Linear = append(operands, operand), append(problem.Linear, g.Affine(operand))
				problem.RowLo, problem.RowUp = append(problem.RowLo, safe.Lo), append(problem.RowUp, safe.Up)
			}
		}
		if !outside {
			break
		}
		evaluator := s.builder().Build(s.zero, operands...)
		problem.Eval, problem.JacStart, problem.JacCol = evaluator, evaluator.JacStart, evaluator.JacCol
		if problem.Noise = evaluator.Noise(); evaluator.PlanHessian(ctx) != nil {
			break
		}
		problem.HessRow, problem.HessCol = evaluator.HessianPattern()
		r := sqp.Solve(ctx, &problem, slices.Clone(x), sqp.Options{MaxIterations: 30})
		if r.X == nil {
			break
		}
		x = r.X
	}
	return x
}

// safeOperand returns the operand that can make a node undefined, and values of it that are well clear of that.
func safeOperand(g *expr.Graph, ranges *interval.Ranges, at *expr.Point, id expr.ID) (expr.ID, interval.Interval, bool) {
	const largestExponent = 50
	op := g.Op(id)
	if op == expr.Exp || op == expr.Sinh || op == expr.Cosh {
		return g.Arg(id, 0), interval.Interval{Lo: -largestExponent, Up: largestExponent}, math.IsNaN(at.Value(id))
	}
	if op == expr.Tan || op == expr.External || ranges.Defined(id) && !math.IsNaN(at.Value(id)) || op < expr.Div {
		return 0, interval.Whole, false
	}
	operand := g.Arg(id, 0)
	if op == expr.Div {
		operand = g.Arg(id, 1)
	}
	reach, domain := ranges.Of(operand), interval.Domain(op, g.Number(id))
	switch {
	case domain.Bounded():
		return operand, domain.Scale(0.99), true
	case domain == interval.Whole && op != expr.PowVar && (at.Value(operand) < 0 || reach.Up <= 0):
		return operand, interval.Interval{Lo: math.Inf(-1), Up: max(-0.01, reach.Lo/10)}, true
	}
	return operand, interval.Interval{Lo: min(0.01, reach.Up/10), Up: math.Inf(1)}, true
}
