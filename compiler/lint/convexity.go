package lint

import (
	"context"
	"slices"
	"strings"

	"isdc/compiler/convexity"
	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
	"isdc/compiler/reform"
	"isdc/lang/diag"
)

const readsSimulator = "it reads a simulator"

func notConvex(claim, why string) finding {
	if strings.HasSuffix(why, readsSimulator) {
		return finding{fault: claim + why, advice: `expect the status "local" at best`}
	}
	return finding{fault: claim + why, advice: `rewrite it in a convex form, or expect a slower search that may end as "local"`}
}

func (l *linter) convexity(ctx context.Context) {
	statements := l.m.Solves
	if len(statements) == 0 {
		statements = []model.Solve{{}}
	}
	nonlinear := slices.ContainsFunc(l.m.Rows, func(row model.Row) bool { return !l.m.Graph.Affine(row.Body) })
	for _, s := range statements {
		if nonlinear || slices.ContainsFunc(s.Objectives(), func(id expr.ID) bool { return !l.m.Graph.Affine(id) }) {
			l.convexityOf(ctx, s)
		}
	}
}

func (l *linter) convexityOf(ctx context.Context, s model.Solve) {
	p := reform.Lower(l.m, s)
	bounds := presolve.Tighten(ctx, p)
	if bounds.Infeasible {
		l.warnInfeasible(bounds.Culprit, s.ObjectiveOrigin())
		return
	}
	provers := bounds.Provers()
	for k, goal := range p.Goals {
		prover, stated := provers.In(model.Global), s.Goals()[k]
		if prover.Of(goal.Node).Is(convexity.Convex) {
			continue
		}
		l.warn(NotConvex, place{Span: s.Span}, stated.Label, "", func() finding {
			shape, misplaced := "convex", "a concave part is minimised"
			if stated.Sense == model.Maximize {
				shape, misplaced = "concave", "a convex part is maximised"
			}
			why := obstacle(p, prover, goal.Node, convexity.Convex, misplaced)
			return notConvex("the objective "+stated.Label+" is not proved "+shape+": ", why)
		})
	}
	for row := range provers.Unproved() {
		name := nameOf(row.Origin)
		l.warn(NotConvex, l.placeOf(row.Symbol), "", name, func() finding {
			return notConvex(name+" is not proved convex: ", l.whyNotConvex(p, provers.In(row.Disjunct), row))
		})
	}
}

func (l *linter) whyNotConvex(p *program.Program, prover *convexity.Prover, row program.Row) string {
	want, misplaced := convexity.Convex, "a concave part is on the smaller side, or a convex one on the larger"
	if prover.Holds(row.Body, interval.AtMost(row.Range.Up)) {
		want = convexity.Concave
	}
	if row.Source < 0 || l.m.Rows[row.Source].Lo != l.m.Rows[row.Source].Up {
		return obstacle(p, prover, row.Body, want, misplaced)
	}
	if why := obstacle(p, prover, row.Body, want, ""); why != "" {
		return "it is a nonlinear equality, and " + why
	}
	return "it is a nonlinear equality"
}

// obstacle says why a node lacks the wanted curvature. misplaced is the reason if a part has the opposite one.
func obstacle(p *program.Program, prover *convexity.Prover, node expr.ID, want convexity.Curvature, misplaced string) string {
	_, pieces := prover.Split(node)
	for _, piece := range pieces {
		if piece.Curvature != convexity.Unknown {
			continue
		}
		walker, what := expr.NewWalker(p.Graph), "a function of unknown curvature in "
		nodes := walker.Nodes(piece.Node)
		if slices.ContainsFunc(nodes, func(id expr.ID) bool { return p.Graph.Op(id) == expr.External }) {
			return readsSimulator
		}
		for _, id := range slices.Backward(nodes) {
			if op := p.Graph.Op(id); (op == expr.Mul || op == expr.Div) && prover.Of(id) == convexity.Unknown {
				what = map[expr.Op]string{expr.Mul: "a product in ", expr.Div: "a quotient in "}[op]
				break
			}
		}
		return "it has " + what + variableNames(p, walker.Variables(piece.Node))
	}
	return misplaced
}

func variableNames(p *program.Program, variables []int32) string {
	const mostNamed = 3
	variables = slices.DeleteFunc(variables, func(v int32) bool { return !p.Declared(int(v)) })
	if len(variables) == 0 {
		return "the values of abs, min, max or a curve"
	}
	slices.Sort(variables)
	var names []string
	for _, v := range variables[:min(mostNamed, len(variables))] {
		names = append(names, p.Name(int(v)))
	}
	return diag.Listed(names, len(variables))
}
