package ground

import (
	"math"

	"isdc/compiler/model"
	"isdc/lang/check"
	"isdc/lang/diag"
	"isdc/lang/syntax"
)

// titleSymbol returns the one symbol of a statement, which runs more than once if it has enclosing labels.
func (g *grounder) titleSymbol(title *check.Title) *model.Symbol {
	if len(g.frame.labels) == 0 {
		return g.qualified(*title)
	}
	symbol := g.titles[title]
	if symbol == nil {
		symbol = g.qualified(*title)
		g.titles[title] = symbol
	}
	return symbol
}

func (g *grounder) constraint(a *check.Constraint) {
	m, symbol, disjunct := g.model, g.titleSymbol(&a.Title), g.frame.disjunct
	if symbol.Name == "" && disjunct != model.Global {
		symbol.Disjunction = m.Disjunctions[m.Disjuncts[disjunct].Disjunction].Symbol
	}
	g.admit(a.Span, g.certainTuples(a.Loop), "constraints")
	g.each(a.Loop, nil, func() {
		origin := model.Origin{Symbol: symbol, Labels: g.instanceLabels(a.Loop)}
		g.about(origin.Labels)
		if a.Logic {
			g.logic(&a.Body, disjunct, origin)
		} else {
			g.relation(&a.Body, disjunct, origin)
		}
		g.admit(a.Span, 0, "constraints")
	})
}

func (g *grounder) logic(body *check.Node, disjunct model.DisjunctID, origin model.Origin) {
	v := g.eval(body)
	if v.num == 0 && disjunct == model.Global {
		g.warnNeverHolds(origin)
	}
	g.model.Logic = push(g.model.Logic, model.Proposition{Origin: origin, Disjunct: disjunct, Node: g.proposition(v)})
}

func (g *grounder) warnNeverHolds(origin model.Origin) {
	name := origin.String()
	if origin.Symbol.Name == "" {
		name = origin.Symbol.Span.Brief() + g.where()
	}
	g.report(diag.Warningf(origin.Symbol.Span, "%s is false whatever the variables are, so the model is infeasible", name))
}

func relationOf(sign syntax.Kind) model.Relation {
	switch sign {
	case syntax.LessEqual:
		return model.LessEqual
	case syntax.GreaterEqual:
		return model.GreaterEqual
	}
	return model.Equal
}

func (g *grounder) relation(body *check.Node, disjunct model.DisjunctID, origin model.Origin) {
	if body.Op == check.Invalid {
		g.abandon()
	}
	left := g.nodeOf(g.eval(&body.Args[0]))
	for i := 1; i < len(body.Args); i++ {
		right := g.nodeOf(g.eval(&body.Args[i]))
		row, needed := model.Relate(g.graph, left, relationOf(body.Args[i].Link), right)
		if left = right; !needed {
			continue
		}
		switch v, isConstant := g.graph.Constant(row.Body); {
		case isConstant && math.IsNaN(v):
			g.fail(body.Span, "this relation is undefined (NaN)")
		case isConstant && disjunct == model.Global:
			g.warnNeverHolds(origin)
		}
		g.operands += len(g.graph.Args(row.Body))
		g.measure(body.Span)
		row.Origin, row.Disjunct = origin, disjunct
		g.model.Rows = push(g.model.Rows, row)
	}
}

func (g *grounder) disjunctions(a *check.Disjunction) {
	symbol, enclosing := g.titleSymbol(&a.Title), g.frame.labels
	g.admit(a.Span, g.certainTuples(a.Loop), "disjunctions")
	g.each(a.Loop, nil, func() {
		g.frame.labels = g.instanceLabels(a.Loop)
		g.disjunction(a, model.Origin{Symbol: symbol, Labels: g.frame.labels})
		g.frame.labels = enclosing
	})
}

func (g *grounder) disjunction(a *check.Disjunction, origin model.Origin) {
	m, d, parent := g.model, len(g.model.Disjunctions), g.frame.disjunct
	g.admit(a.Span, 1, "disjunctions")
	m.Disjunctions = push(m.Disjunctions, model.Disjunction{Origin: origin, Parent: parent, Inclusive: a.Inclusive})
	disjuncts, complete := g.disjunctLists.Make(len(a.Disjuncts))[:0], !a.Incomplete
	for i := range a.Disjuncts {
		t := &a.Disjuncts[i]
		complete = g.attempt(func() {
			g.each(t.Loop, t.Head, func() {
				if id, ok := g.disjunct(t, d); ok {
					disjuncts = append(disjuncts, id)
				}
			})
		}) && complete
	}
	m.Disjunctions[d].Disjuncts = disjuncts
	if len(disjuncts) == 0 && complete && parent == model.Global {
		g.report(diag.Errorf(a.Span, `the disjunction %s has no disjuncts, so none can be true; `+
			`leave it out with a "$" condition, or add "otherwise { }"`, origin))
	}
	if !a.Inclusive {
		g.checkHeadsDiffer(&m.Disjunctions[d], d)
	}
}

// disjunct adds a disjunct and its body, unless its head is absent.
func (g *grounder) disjunct(t *check.Disjunct, disjunction int) (model.DisjunctID, bool) {
	disjunct := model.Disjunct{Disjunction: disjunction, Head: model.Otherwise, Span: t.Span}
	if t.Head != nil {
		head := g.eval(t.Head)
		if head.absent {
			return 0, false
		}
		disjunct.Head = g.graph.Index(head.node)
	}
	id := model.DisjunctID(len(g.model.Disjuncts))
	g.admit(t.Span, 1, "disjuncts")
	g.model.Disjuncts = push(g.model.Disjuncts, disjunct)
	parent, enclosing := g.frame.disjunct, g.frame.labels
	g.frame.disjunct, g.frame.labels = id, g.instanceLabels(t.Loop)
	for _, action := range t.Body {
		g.execute(action)
	}
	for _, action := range t.Body {
		g.build(action)
	}
	g.frame.disjunct, g.frame.labels = parent, enclosing
	return id, true
}

// checkHeadsDiffer reports a Boolean that heads two disjuncts of which only one can be true.
func (g *grounder) checkHeadsDiffer(d *model.Disjunction, number int) {
	g.lastHeaded = append(g.lastHeaded, make([]int32, len(g.model.Variables)-len(g.lastHeaded))...)
	for _, id := range d.Disjuncts {
		disjunct := g.model.Disjuncts[id]
		if disjunct.Head == model.Otherwise {
			continue
		}
		if g.lastHeaded[disjunct.Head] == int32(number+1) {
			g.report(diag.Errorf(disjunct.Span, "%s heads two disjuncts of %s, of which only one can be true; "+
				"give each disjunct its own Boolean",
				g.model.Variables[disjunct.Head].Origin, d.Origin))
		}
		g.lastHeaded[disjunct.Head] = int32(number + 1)
	}
}
