package ground

import (
	"slices"
	"strings"

	"isdc/compiler/expr"
	"isdc/compiler/model"
	"isdc/lang/check"
	"isdc/lang/diag"
	"isdc/lang/syntax"
)

const (
	defaultPoints = 10
	maxGridCells  = 100_000
)

func (g *grounder) solve(a *check.Solve) {
	g.about(nil)
	s := model.Solve{Name: a.Name, Span: a.Span, Method: strings.ToLower(a.Method.Text())}
	if s.Method != "" && !slices.Contains(model.Methods, s.Method) {
		g.report(diag.Errorf(a.Method, "unknown method %q%s", a.Method.Text(), methodAdvice(s.Method)))
	}
	if a.Goal != nil {
		g.attempt(func() {
			if s.Goal = g.goal(a.Goal); len(a.Epsilons) > 0 {
				g.warnIfConstant(a.Goal, s.Goal)
			}
		})
	}
	cells := 1.0
	for i := range a.Epsilons {
		g.attempt(func() {
			e := g.epsilon(&a.Epsilons[i])
			if cells*float64(e.Points) > maxGridCells {
				g.fail(a.Epsilons[i].Span, "this gives the sweep a grid of %s points, and the limit is %s",
					grouped(cells*float64(e.Points)), grouped(maxGridCells))
			}
			s.Epsilons, cells = append(s.Epsilons, e), cells*float64(e.Points)
		})
	}
	g.model.Solves = append(g.model.Solves, s)
}

func methodAdvice(method string) string {
	if slices.Contains([]string{"lp", "nlp", "dnlp", "mip", "milp", "minlp", "qcp", "miqcp", "emp", "gdp"}, method) {
		return `; the type of a model is found for you, so leave out "using"`
	}
	if hint := diag.Hint(method, model.Methods); hint != "" {
		return hint
	}
	return "; the methods are " + strings.Join(model.Methods, ", ")
}

func (g *grounder) goal(a *check.Goal) model.Goal {
	goal := model.Goal{Sense: model.Minimize, Objective: g.nodeOf(g.eval(&a.Objective)), Label: g.labelFor(&a.Objective)}
	if a.Maximize {
		goal.Sense = model.Maximize
	}
	if _, offset := g.graph.Parts(nil, 1, goal.Objective); !expr.Finite(offset) {
		g.fail(a.Objective.Span, "the objective is infinite whatever the variables are")
	}
	return goal
}

// warnIfConstant warns of a sweep's objective that no choice of the variables changes.
func (g *grounder) warnIfConstant(a *check.Goal, goal model.Goal) {
	seen := map[expr.ID]bool{}
	for open := []expr.ID{goal.Objective}; len(open) > 0; {
		id := open[len(open)-1]
		open = open[:len(open)-1]
		if j, ok := g.graph.Variable(id); ok && g.model.Variables[j].Lo < g.model.Variables[j].Up {
			return
		}
		for _, arg := range g.graph.Args(id) {
			if !seen[arg.Node] {
				seen[arg.Node], open = true, append(open, arg.Node)
			}
		}
	}
	cause := "depends on no variable that is free to move"
	if a.Objective.Type == check.Data {
		cause = "is data"
	}
	g.report(diag.Warningf(a.Objective.Span, "%s %s, so there is nothing to trade against the other objectives; "+
		"a sweep changes no data: to compare values of a scalar, run with --set for each", a.Objective.Span.Brief(), cause))
}

// labelFor returns the name that results give an objective, or else its text on one line.
func (g *grounder) labelFor(n *check.Node) string {
	label := syntax.OneLine(n.Span.Text())
	if n.Target().Op != check.Reference {
		return label
	}
	g.inside(n, func(target *check.Node) {
		origin := model.Origin{Symbol: g.modelSymbol(target.Symbol)}
		if owner := target.Symbol.Owner; owner != nil {
			origin.Labels = slices.Clip(g.state(owner).current.labels)
		}
		for k := range target.Args {
			origin.Labels = append(origin.Labels, g.labelOf(target.Args[k].Symbol, g.position(&target.Args[k])))
		}
		label = origin.String()
	})
	return label
}

func (g *grounder) epsilon(a *check.Epsilon) model.Epsilon {
	e := model.Epsilon{Goal: g.goal(&a.Goal), Points: defaultPoints}
	g.warnIfConstant(&a.Goal, e.Goal)
	if a.Points != nil {
		if e.Points = g.whole(a.Points, "the number of points"); e.Points < 1 {
			g.fail(a.Points.Span, "the number of points must be at least 1, but is %d", e.Points)
		}
	}
	if a.Lower == nil {
		return e
	}
	lo, up := g.eval(a.Lower).num, g.eval(a.Upper).num
	switch at := a.Lower.Span.To(a.Upper.Span); {
	case !expr.Finite(up - lo):
		g.fail(at, `the range of an epsilon must be finite, but is [%s, %s]; without "in", the sweep finds it`, number(lo), number(up))
	case lo > up:
		g.fail(at, "the range [%s, %s] is empty; the lower end comes first, also when maximizing", number(lo), number(up))
	}
	e.Range = &[2]float64{lo, up}
	return e
}
