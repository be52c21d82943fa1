package lint

import (
	"context"
	"fmt"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
	"isdc/compiler/reform"
)

const infeasibleAdvice = `"isdc run" lists what conflicts`

// choices warns of the disjuncts and Booleans that leave no choice, and returns false if the model is infeasible.
// What follows from fixing Booleans, by the disjunctions alone, is taken as meant.
func (l *linter) choices(ctx context.Context) bool {
	if l.falseInData() {
		return false
	}
	stated, logic := l.discreteParts()
	p := reform.Lower(stated, model.Solve{})
	meant := p.Propagator(p.Box())
	off := make([]bool, len(l.m.Disjuncts)) // for a reason that is meant, or has been given
	if meant.Propagate(p.FullWork()) {
		for t, disjunct := range p.Disjuncts {
			off[t] = meant.Box[disjunct.Indicator].Up == 0
		}
		if len(logic.Logic)+len(logic.Rows) > len(stated.Logic)+len(stated.Rows) && !l.forced(logic, l.openLiterals(p, meant.Box), off) {
			return false
		}
	}
	whole := reform.Lower(l.m, model.Solve{})
	bounds := presolve.Tighten(ctx, whole)
	if bounds.Infeasible {
		l.warnInfeasible(bounds.Culprit, model.Origin{})
		return false
	}
	l.scales(ctx, whole, bounds)
	for i := range l.m.Disjuncts {
		t := model.DisjunctID(i)
		if off[t] || bounds.Possible(t) || !bounds.Possible(whole.Parent(t)) {
			continue
		}
		l.warnImpossible(t, "the constraints and bounds rule it out", l.m, func(p *program.Program) bool {
			on := p.Propagator(p.Box())
			if !on.Restrict(p.Disjuncts[t].Indicator, interval.Point(1)) || !on.Propagate(p.FullWork()) {
				return true
			}
			const mostDisjuncts = 100 // beyond which it takes too long to try them all for each trial
			if len(p.Disjuncts) > mostDisjuncts {
				return false
			}
			b := presolve.Tighten(ctx, p)
			return b.Infeasible || !b.Possible(t)
		})
	}
	return true
}

// falseInData reports whether a top-level statement is false whatever the variables are. The compiler warns of that.
func (l *linter) falseInData() bool {
	g := l.m.Graph
	return slices.ContainsFunc(l.m.Rows, func(r model.Row) bool { return r.Disjunct == model.Global && g.Op(r.Body) == expr.Const }) ||
		slices.ContainsFunc(l.m.Logic, func(p model.Proposition) bool {
			return p.Disjunct == model.Global && g.Op(p.Node) == expr.Const && g.Number(p.Node) == 0
		})
}

// openLiterals lists both values of each Boolean that the box leaves open, and the truth of each such "otherwise".
func (l *linter) openLiterals(p *program.Program, box []interval.Interval) (open []literal) {
	for v := range l.m.Variables {
		if l.isBinary(v) && !box[v].Fixed() {
			open = append(open, literal{variable: v, value: 1}, literal{variable: v, value: 0})
		}
	}
	for t, disjunct := range l.m.Disjuncts {
		if disjunct.Head == model.Otherwise && !box[p.Disjuncts[t].Indicator].Fixed() {
			open = append(open, literal{model.Otherwise, model.DisjunctID(t), 1})
		}
	}
	return open
}

func (l *linter) warnImpossible(t model.DisjunctID, why string, m *model.Model, proves func(*program.Program) bool) {
	disjunct := l.m.Disjuncts[t]
	d := l.m.Disjunctions[disjunct.Disjunction]
	at := place{disjunct.Span, l.source.Trails[d.Symbol]}
	if l.inLibrary(at) {
		return
	}
	head, advice := "otherwise", "correct that, or remove the disjunct"
	if disjunct.Head != model.Otherwise {
		head, advice = l.m.Variables[disjunct.Head].String(), "correct that, or if it is meant, remove the disjunct or set its Boolean's .fx to 0"
	}
	name := fmt.Sprintf("%s of %s", head, nameOf(d.Origin))
	l.warn(ImpossibleDisjunct, at, "", name, func() finding {
		return finding{fmt.Sprintf("the disjunct %s can never be true: %s", name, why), advice,
			l.explain(m, proves, "that follows from this statement")}
	})
}

// warnInfeasible points at where propagation failed, if that is known, and otherwise at fallback.
func (l *linter) warnInfeasible(culprit, fallback model.Origin) {
	if culprit.Symbol == nil {
		culprit = fallback
	}
	if culprit.Symbol == nil {
		return
	}
	fault := nameOf(culprit) + " cannot hold within the bounds and the other constraints, so the model is infeasible"
	if slices.ContainsFunc(l.m.Disjunctions, func(d model.Disjunction) bool { return d.Symbol == culprit.Symbol }) {
		fault = "no choice in " + nameOf(culprit) + " fits the bounds and the other constraints, so the model is infeasible"
	}
	l.warn(ImpossibleDisjunct, l.placeOf(culprit.Symbol), "", "", func() finding { return finding{fault: fault, advice: infeasibleAdvice} })
}
