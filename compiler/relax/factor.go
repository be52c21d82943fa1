package relax

import (
	"slices"

	"isdc/compiler/convexity"
	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
)

// Factored is a program in which each nonlinear operation has a variable of its own (Smith and Pantelides, 1999).
// Every row is then affine, or says that such a variable equals one operator applied to other variables.
type Factored struct {
	*program.Program
	Value  int    // the variable that equals the objective
	Atoms  []Atom // one for each of the nonlinear rows
	Shapes []Atom // compound expressions, over the original variables, whose curvature is proved in their disjunct
}

// Atom says that the variable Result equals Node while a disjunct is on.
type Atom struct {
	Disjunct  model.DisjunctID
	Result    int
	Node      expr.ID
	Curvature convexity.Curvature // of a shape
}

// site is a node as it occurs in the rows of one disjunct.
type site struct {
	disjunct model.DisjunctID
	node     expr.ID
}

type factoring struct {
	Factored
	bounds  *presolve.Bounds
	provers *presolve.Provers
	ranges  map[model.DisjunctID]*interval.Ranges
	lifted  map[site]expr.ID
	total   map[expr.ID]bool
	shaped  map[site]bool
	origin  model.Origin // of the row at hand
}

// Factor returns the factored form of a program without simulators, within its tightened bounds. It shares p's graph.
func Factor(p *program.Program, b *presolve.Bounds) *Factored {
	to := p.Blank()
	to.Disjuncts, to.Disjunctions = p.Disjuncts, p.Disjunctions
	for j := range to.Variables {
		to.Variables[j].Bounds = b.Global[j]
	}
	f := &factoring{Factored: Factored{Program: to}, bounds: b, provers: b.Provers(), ranges: map[model.DisjunctID]*interval.Ranges{},
		lifted: map[site]expr.ID{}, total: map[expr.ID]bool{}, shaped: map[site]bool{}}
	f.Value = to.AddVariable(f.origin, interval.Whole, false)
	to.Objective = p.Graph.Var(f.Value)
	to.AddRow(f.origin, model.Global, interval.Point(0), plus(f.liftRow(model.Global, p.Objective)), minus(to.Objective))
	// Global rows go first, so that disjuncts can share what those keep defined.
	for _, global := range [2]bool{true, false} {
		for _, row := range p.Rows {
			if global == (row.Disjunct == model.Global) && b.Possible(row.Disjunct) {
				f.origin = row.Origin
				to.AddRow(row.Origin, row.Disjunct, row.Range, plus(f.liftRow(row.Disjunct, row.Body)))
			}
		}
	}
	f.addRLT()
	return &f.Factored
}

func plus(id expr.ID) expr.Term  { return expr.Term{Coef: 1, Node: id} }
func minus(id expr.ID) expr.Term { return expr.Term{Coef: -1, Node: id} }

func (f *factoring) rangesIn(t model.DisjunctID) *interval.Ranges {
	if f.ranges[t] == nil {
		f.ranges[t] = interval.NewRanges(f.Graph, func(v int) interval.Interval {
			if v >= len(f.bounds.Global) {
				return f.Variables[v].Bounds
			}
			return f.bounds.In(t, v)
		})
	}
	return f.ranges[t]
}

func (f *factoring) liftRow(t model.DisjunctID, body expr.ID) expr.ID {
	g := f.Graph
	if g.Affine(body) {
		return body
	}
	affine, pieces := f.provers.In(t).Split(body)
	terms := []expr.Term{plus(affine)}
	for _, piece := range pieces {
		result := f.variableFor(t, piece.Node)
		terms = append(terms, expr.Term{Coef: piece.Coef, Node: result})
		simple := len(g.Args(piece.Node)) == 1 && g.Affine(g.Arg(piece.Node, 0))
		if piece.Curvature != convexity.Unknown && !simple && !f.shaped[site{t, piece.Node}] {
			f.shaped[site{t, piece.Node}] = true
			f.Shapes = append(f.Shapes, Atom{t, g.Index(result), piece.Node, piece.Curvature})
		}
	}
	return g.Combine(0, terms...)
}

// isTotal reports whether a node is defined on the whole box, so that its variable can exist in no disjunct.
func (f *factoring) isTotal(id expr.ID) bool {
	total, known := f.total[id]
	if !known {
		total = f.rangesIn(model.Global).Defined(id) &&
			!slices.ContainsFunc(f.Graph.Args(id), func(t expr.Term) bool { return !f.isTotal(t.Node) })
		f.total[id] = total
	}
	return total
}

// withBetterEnvelope returns a node that has the same value wherever the given one is defined, if that relaxes better.
func (f *factoring) withBetterEnvelope(t model.DisjunctID, id expr.ID) (same expr.ID, rewritten bool) {
	g := f.Graph
	if g.Op(id) == expr.PowVar && f.rangesIn(t).Of(g.Arg(id, 0)).Lo > 0 {
		return g.Call(expr.Exp, g.Mul(g.Arg(id, 1), g.Call(expr.Log, g.Arg(id, 0)))), true
	}
	return f.withLogMean(t, id)
}

// variableFor returns the Var node that equals a node while a disjunct is on.
func (f *factoring) variableFor(t model.DisjunctID, id expr.ID) expr.ID {
	g := f.Graph
	if g.Op(id) == expr.Var {
		return id
	}
	if _, shared := f.lifted[site{model.Global, id}]; shared || f.isTotal(id) {
		t = model.Global
	}
	if known, ok := f.lifted[site{t, id}]; ok {
		return known
	}
	if same, rewritten := f.withBetterEnvelope(t, id); rewritten {
		f.lifted[site{t, id}] = f.variableFor(t, same)
		return f.lifted[site{t, id}]
	}
	args := slices.Clone(g.Args(id))
	for i := range args {
		args[i].Node = f.variableFor(t, args[i].Node)
	}
	reach, node := f.rangesIn(t).Of(id), id
	if reach.Empty() {
		reach = interval.Whole
	}
	if len(args) > 0 {
		node = g.Rebuild(g.Op(id), g.Number(id), args)
	}
	result := f.AddVariable(f.origin, reach, false)
	f.AddRow(f.origin, t, interval.Point(0), plus(node), minus(g.Var(result)))
	if !g.Affine(node) {
		f.Atoms = append(f.Atoms, Atom{Disjunct: t, Result: result, Node: node})
	}
	f.lifted[site{t, id}] = g.Var(result)
	return g.Var(result)
}
