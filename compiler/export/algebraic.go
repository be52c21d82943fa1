package export

import (
	"context"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/model"
	"isdc/compiler/program"
	"isdc/compiler/reform"
	"isdc/lang/diag"
)

// Algebraic is a mixed-integer nonlinear program without disjunctions, logic, curves or simulators.
type Algebraic struct {
	graph     *expr.Graph
	variables []program.Variable
	declared  []model.Variable // the first of the variables
	rows      []model.Row

	objective model.Row // has no bounds
	sense     model.Sense
}

// NeedsFormulation reports whether a statement reads disjunctions or logic, which only a formulation turns into rows.
func NeedsFormulation(m *model.Model, s model.Solve) bool {
	if len(m.Disjunctions) > 0 || len(m.Logic) > 0 {
		return true
	}
	roots := bodies(m.Rows)
	if s.Sense != model.Feasibility {
		roots = append(roots, s.Objective)
	}
	nodes := expr.NewWalker(m.Graph).Nodes(roots...)
	return slices.ContainsFunc(nodes, func(id expr.ID) bool { return m.Graph.Op(id).Logical() })
}

// Formulate returns the program of a solve statement. Without a formulation it is the model as it stands, which
// must not need one. The error is that of ctx, or a [diag.List] of what the formats cannot hold.
func Formulate(ctx context.Context, m *model.Model, s model.Solve, formulation reform.Formulation) (*Algebraic, error) {
	if len(s.Epsilons) > 0 {
		return nil, diag.List{diag.Errorf(s.Span, "a sweep has several objectives, and the file holds one; export a solve statement, or use --to isd")}
	}
	a := &Algebraic{graph: m.Graph.Clone(), declared: m.Variables, rows: slices.Clone(m.Rows), sense: s.Sense}
	a.objective = objectiveRow(a.graph, s)
	if problems := a.refuse(expr.External, "depends on a simulator, which the file cannot hold; only --to isd can"); problems != nil {
		return nil, problems
	}
	if formulation == "" {
		a.keepVariables()
	} else if err := a.reformulate(ctx, m, s, formulation); err != nil {
		return nil, err
	}
	a.expandCurves()
	a.nameLargeParts()
	return a, ctx.Err()
}

func objectiveRow(g *expr.Graph, s model.Solve) model.Row {
	row := model.Row{Origin: s.ObjectiveOrigin(), Body: s.Objective}
	if s.Sense == model.Feasibility {
		row.Body = g.Const(0)
	}
	return row
}

func bodies(rows []model.Row) []expr.ID {
	ids := make([]expr.ID, len(rows))
	for i, row := range rows {
		ids[i] = row.Body
	}
	return ids
}

// everyRow lists the rows and then the objective.
func (a *Algebraic) everyRow() []model.Row { return append(slices.Clip(a.rows), a.objective) }

func (a *Algebraic) keepVariables() {
	for _, v := range a.declared {
		a.variables = append(a.variables, program.VariableOf(v))
	}
}

func (a *Algebraic) reformulate(ctx context.Context, m *model.Model, s model.Solve, formulation reform.Formulation) (err error) {
	p := reform.Lower(m, s)
	if len(p.Disjuncts) > 0 { // otherwise tightened bounds would only change the marginals
		if p, err = reform.Flatten(ctx, p, formulation); err != nil {
			return withoutOtherMethods(err)
		}
	}
	a.graph, a.variables, a.rows = p.Graph, p.Variables, make([]model.Row, len(p.Rows))
	for i, row := range p.Rows {
		a.rows[i] = model.Row{Origin: row.Origin, Body: row.Body, Lo: row.Range.Lo, Up: row.Range.Up}
	}
	a.objective.Body = p.Graph.Combine(0, expr.Term{Coef: 1 / p.Goals[0].Weight, Node: p.Goals[0].Node})
	return nil
}

// uses says of each node whether it, or any below it, passes a test.
func (a *Algebraic) uses(test func(expr.ID) bool) []bool {
	found := make([]bool, a.graph.Len())
	for id := range expr.ID(len(found)) {
		found[id] = test(id) || slices.ContainsFunc(a.graph.Args(id), func(t expr.Term) bool { return found[t.Node] })
	}
	return found
}

// refuse reports the first instance of each statement that uses an operator.
func (a *Algebraic) refuse(op expr.Op, fault string) (problems diag.List) {
	uses, reported := a.uses(func(id expr.ID) bool { return a.graph.Op(id) == op }), map[diag.Span]bool{}
	for _, row := range a.everyRow() {
		if uses[row.Body] && !reported[row.Symbol.Span] {
			reported[row.Symbol.Span] = true
			problems = append(problems, diag.Errorf(row.Symbol.Span, "%s %s", subjectOf(row.Origin), fault))
		}
	}
	return problems.Sorted()
}

func subjectOf(origin model.Origin) string {
	if origin.Symbol.Name == "" {
		return "this constraint"
	}
	return origin.String()
}

// variableName marks the variables after the model's own as auxiliary.
func (a *Algebraic) variableName(j int) string {
	if j < len(a.declared) {
		return a.variables[j].String()
	}
	return "aux_" + titled(a.variables[j].Origin).String()
}
