package reform

import (
	"context"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
)

// guarding keeps the rows of disjuncts defined while their disjunct is off, when a formulation still evaluates them.
// An operand that could then leave its function's domain is replaced by a new variable, whose bounds keep it
// inside, and which equals the operand only while the disjunct is on.
type guarding struct {
	p           *program.Program
	formulation Formulation
	bounds      *presolve.Bounds
	rewriters   map[model.DisjunctID]*expr.Rewriter
	origin      model.Origin // of the row at hand
	disjunctOf  map[int]model.DisjunctID
}

// guardDomains returns a guarded copy of a program, with its bounds.
func guardDomains(ctx context.Context, original *program.Program, formulation Formulation) (*program.Program, *presolve.Bounds) {
	bounds := presolve.Tighten(ctx, original)
	needsGuard := func(row program.Row) bool {
		return row.Disjunct != model.Global && bounds.Possible(row.Disjunct) && !original.Graph.Affine(row.Body)
	}
	if bounds.Infeasible || !slices.ContainsFunc(original.Rows, needsGuard) {
		return original, bounds
	}
	p := original.Clone()
	s := &guarding{p: p, formulation: formulation, bounds: bounds,
		rewriters: map[model.DisjunctID]*expr.Rewriter{}, disjunctOf: map[int]model.DisjunctID{}}
	for i, row := range original.Rows {
		if needsGuard(row) {
			s.origin = row.Origin
			body := s.rewriter(row.Disjunct).Rewrite(row.Body)
			p.Rows[i].Body = body
		}
	}
	if len(s.disjunctOf) == 0 {
		return original, bounds
	}
	if bounds = presolve.Tighten(ctx, p); !bounds.Infeasible {
		for v, t := range s.disjunctOf {
			bounds.Global[v] = bounds.In(t, v)
		}
	}
	return p, bounds
}

func (s *guarding) rewriter(t model.DisjunctID) *expr.Rewriter {
	if s.rewriters[t] != nil {
		return s.rewriters[t]
	}
	g, inDisjunct, global := s.p.Graph, s.bounds.Ranges(t), s.bounds.Ranges(model.Global)
	s.rewriters[t] = expr.NewRewriter(g, g, func(id expr.ID) (expr.ID, bool) {
		position, domain := 0, interval.Domain(g.Op(id), g.Number(id))
		switch g.Op(id) {
		case expr.Div:
			position = 1
		case expr.PowVar:
			domain = interval.NonNegative
		}
		if global.Defined(id) {
			return 0, false
		}
		reach := inDisjunct.Of(g.Arg(id, position))
		// The hull evaluates a row only within its disjunct's bounds.
		if s.formulation == Hull && reach.Within(domain) {
			return 0, false
		}
		args := slices.Clone(g.Args(id))
		for i := range args {
			args[i].Node = s.rewriters[t].Rewrite(args[i].Node)
		}
		args[position].Node = s.standIn(t, args[position].Node, reach.Meet(domain))
		return g.Rebuild(g.Op(id), g.Number(id), args), true
	})
	return s.rewriters[t]
}

func (s *guarding) standIn(t model.DisjunctID, operand expr.ID, bounds interval.Interval) expr.ID {
	node := s.p.AddStandIn(s.origin, operand, bounds)
	s.disjunctOf[s.p.Graph.Index(node)] = t
	s.p.AddRow(s.origin, t, interval.Point(0), plus(node), minus(operand))
	return node
}
