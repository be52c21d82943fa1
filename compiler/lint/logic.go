package lint

import (
	"fmt"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/model"
	"isdc/compiler/program"
	"isdc/compiler/reform"
)

var truths = [2]string{"false", "true"}

func (l *linter) isBinary(v int) bool { return l.m.Variables[v].Kind.ZeroOrOne() }

// fixes reports whether a proposition only states the values of Booleans.
func fixes(g *expr.Graph, id expr.ID, truth bool) bool {
	switch op := g.Op(id); {
	case op == expr.Not:
		return fixes(g, g.Arg(id, 0), !truth)
	case op == expr.And && truth, op == expr.Or && !truth:
		return !slices.ContainsFunc(g.Args(id), func(t expr.Term) bool {
			return g.Op(t.Node) != expr.Var && (g.Op(t.Node) != expr.Not || g.Op(g.Arg(t.Node, 0)) != expr.Var)
		})
	default:
		return op == expr.Var
	}
}

// discreteParts returns two models without continuous rows: one with just what fixes Booleans outright,
// and one with all the logic, which includes the top-level rows in binary variables alone.
func (l *linter) discreteParts() (stated, logic *model.Model) {
	g, walker := l.m.Graph, expr.NewWalker(l.m.Graph)
	logic = keeping(l.m, func(r model.Row) bool {
		return r.Disjunct == model.Global && !slices.ContainsFunc(walker.Variables(r.Body), func(v int32) bool { return !l.isBinary(int(v)) })
	}, func(model.Proposition) bool { return true })
	stated = keeping(logic, func(r model.Row) bool { return len(walker.Variables(r.Body)) == 1 },
		func(p model.Proposition) bool { return p.Disjunct == model.Global && fixes(g, p.Node, true) })
	return stated, logic
}

// forced warns of the values that the logic excludes although the modeller left them open, and marks the disjuncts
// that are therefore off. It returns false if the logic cannot hold.
func (l *linter) forced(logic *model.Model, open []literal, off []bool) bool {
	p := reform.Lower(logic, model.Solve{})
	s := newSearch(p)
	if s == nil {
		l.warnContradiction(logic, func(p *program.Program) bool { return newSearch(p) == nil })
		return false
	}
	var excluded []literal
	isExcluded := make([][2]bool, len(p.Variables))
	left := workOfLogic
	for _, x := range open {
		// Each question gets at least its even share, however hard those before it were.
		work := min(workOfQuestion, max(left/2, workOfLogic/len(open), 20))
		v := x.in(p)
		if s.excludes(v, x.value, work) {
			if excluded, isExcluded[v][x.value] = append(excluded, x), true; isExcluded[v][1-x.value] {
				l.warnContradiction(logic, func(p *program.Program) bool { return excludes(p, x, 0) && excludes(p, x, 1) })
				return false
			}
		}
		left -= s.Effort()
	}
	headsDisjunct := make([]bool, len(p.Variables))
	for t, disjunct := range l.m.Disjuncts {
		v := literal{variable: disjunct.Head, disjunct: model.DisjunctID(t)}.in(p)
		off[t], headsDisjunct[v] = off[t] || isExcluded[v][1] || s.Propagator.Box[p.Disjuncts[t].Indicator].Up == 0, true
	}
	for _, x := range excluded {
		explain := func(p *program.Program) bool { return excludes(p, x, x.value) }
		if x.variable != model.Otherwise {
			l.warnForced(logic, x, headsDisjunct[x.variable], explain)
		} else if d := l.m.Disjunctions[l.m.Disjuncts[x.disjunct].Disjunction]; (d.Parent == model.Global || !off[d.Parent]) &&
			!slices.ContainsFunc(d.Disjuncts, func(t model.DisjunctID) bool { return isExcluded[p.Disjuncts[t].Indicator][0] }) {
			l.warnImpossible(x.disjunct, "the logic rules it out", logic, explain)
		}
	}
	return true
}

func excludes(p *program.Program, x literal, value int) bool {
	s := newSearch(p)
	return s == nil || s.excludes(x.in(p), value, workOfQuestion)
}

func (l *linter) warnForced(logic *model.Model, x literal, headsDisjunct bool, proves func(*program.Program) bool) {
	v, truth := l.m.Variables[x.variable], truths[1-x.value]
	if at := l.placeOf(v.Symbol); !l.inLibrary(at) {
		l.warn(ForcedBoolean, at, truth, v.String(), func() finding {
			fault := fmt.Sprintf("the logic forces %s to be %s", v.Origin, truth)
			if headsDisjunct && x.value == 1 {
				fault += ", so its disjunct can never be true"
			}
			return finding{fault, fmt.Sprintf("correct the logic, or if that is meant, set its .fx to %d", 1-x.value),
				l.explain(logic, proves, "that follows from this statement")}
		})
	}
}

func (l *linter) warnContradiction(logic *model.Model, proves func(*program.Program) bool) {
	notes := l.explain(logic, proves, "the contradiction involves this statement")
	var at place
	switch {
	case len(notes) > 0:
		at.Span, notes = notes[0].Span, notes[1:]
	case len(logic.Logic) > 0:
		at = l.placeOf(logic.Logic[0].Symbol)
	default:
		at = l.placeOf(logic.Rows[0].Symbol)
	}
	l.warn(ForcedBoolean, at, "", "", func() finding {
		return finding{"no values of the Booleans satisfy the logic, so the model is infeasible", infeasibleAdvice, notes}
	})
}
