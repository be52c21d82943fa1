package stage

import (
	"slices"
	"strconv"

	"isdc/compiler/expr"
	"isdc/compiler/model"
	"isdc/compiler/program"
	"isdc/compiler/reform"
)

// rebuild makes the stage's model from a program, with the same numbers for variables, rows and disjuncts.
func (s *Stage) rebuild(p *program.Program, statement model.Solve) {
	m := &model.Model{Graph: p.Graph, Externals: s.source.Externals, Options: s.source.Options, Display: s.source.Display}
	s.Model = m
	s.addVariables(p)
	for i, row := range p.Rows {
		m.Rows = append(m.Rows, model.Row{Origin: s.rowOrigin(i, row), Disjunct: row.Disjunct, Body: row.Body, Lo: row.Range.Lo, Up: row.Range.Up})
	}
	for _, t := range p.Disjuncts {
		m.Disjuncts = append(m.Disjuncts, model.Disjunct{Disjunction: t.Disjunction, Head: t.Indicator})
	}
	for i, d := range p.Disjunctions {
		if i >= len(s.source.Disjunctions) {
			d.Origin = invented(nameOf(d.Origin) + "_cases")
		}
		m.Disjunctions = append(m.Disjunctions, model.Disjunction(d))
	}
	if len(s.source.Solves) == 0 {
		return
	}
	statement.Epsilons = slices.Clone(statement.Epsilons)
	s.restoreGoal(&statement.Goal, p.Goals[0])
	for k := range statement.Epsilons {
		s.restoreGoal(&statement.Epsilons[k].Goal, p.Goals[k+1])
	}
	m.Solves = []model.Solve{statement}
}

// restoreGoal gives a goal its own sign and scale again, and its name if it has one.
func (s *Stage) restoreGoal(goal *model.Goal, lowered program.Goal) {
	m, written := s.Model, goal.Objective
	goal.Objective = m.Graph.Combine(0, expr.Term{Coef: 1 / lowered.Weight, Node: lowered.Node})
	isGoal := func(e model.Expression) bool { return e.String() == goal.Label }
	at := slices.IndexFunc(s.source.Expressions, func(e model.Expression) bool { return e.Node == written && isGoal(e) })
	if at >= 0 && !slices.ContainsFunc(m.Expressions, isGoal) {
		m.Expressions = append(m.Expressions, model.Expression{Origin: s.source.Expressions[at].Origin, Disjunct: model.Global, Node: goal.Objective})
	}
}

func invented(name string) model.Origin { return model.Origin{Symbol: &model.Symbol{Name: name}} }

// nameOf is the stem for the names of what is added for something.
func nameOf(o model.Origin) string {
	switch {
	case o.Symbol == nil:
		return "model"
	case o.Symbol.Name == model.ObjectiveName:
		return "objective"
	case o.Symbol.Name != "":
		return o.String()
	}
	line, _ := o.Symbol.Span.Position()
	return "line_" + strconv.Itoa(line) + o.String()
}

func (s *Stage) addVariables(p *program.Program) {
	m := s.Model
	for j, v := range p.Variables {
		made := model.Variable{Origin: v.Origin, Disjunct: model.Global, Lo: v.Bounds.Lo, Up: v.Bounds.Up, Start: v.Start, Scale: v.Scale}
		switch {
		case p.Declared(j):
			declared := s.source.Variables[j]
			if made.Kind = min(declared.Kind, model.Binary); v.Bounds.Empty() {
				made.Lo, made.Up = declared.Lo, declared.Up // they hold no whole number
			}
		case v.Integer:
			made.Kind, made.Origin = model.Binary, invented(nameOf(v.Origin)+"_part")
		default:
			made.Origin = invented(nameOf(v.Origin) + "_" + s.standInWord(j))
		}
		m.Variables = append(m.Variables, made)
	}
	for i, d := range s.lowered.Disjunctions {
		for k, t := range d.Disjuncts {
			word := "case_" + strconv.Itoa(k+1)
			if i < len(s.source.Disjunctions) {
				if word = "otherwise"; s.source.Disjuncts[t].Head != model.Otherwise {
					word = s.source.Variables[s.source.Disjuncts[t].Head].String()
				}
			}
			if j := s.lowered.Disjuncts[t].Indicator; !p.Declared(j) {
				m.Variables[j].Origin = invented(nameOf(d.Origin) + "_" + word)
			}
		}
	}
	if s.ledger == nil {
		return
	}
	for _, part := range s.ledger.Disaggregated {
		if part.Column >= 0 {
			m.Variables[part.Column].Origin = invented(s.disaggregatedName(part.Variable, part.Disjunct))
		}
	}
}

func (s *Stage) standInWord(j int) string {
	node, _ := s.lowered.StandsFor(j)
	switch op := s.lowered.Graph.Op(node); {
	case op == expr.Polyline:
		return "curve"
	case op.Kinked():
		return op.String()
	}
	return "operand"
}

func (s *Stage) disjunctName(t model.DisjunctID) string {
	return s.Model.Variables[s.lowered.Disjuncts[t].Indicator].String()
}

func (s *Stage) disaggregatedName(j int, t model.DisjunctID) string {
	return s.Model.Variables[j].String() + "_in_" + s.disjunctName(t)
}

// step says where a row of the stage came from.
func (s *Stage) step(row int) reform.Step {
	if s.ledger == nil {
		return reform.Step{Role: reform.Restates, Disjunct: s.lowered.Rows[row].Disjunct, Row: row}
	}
	return s.ledger.Steps[row]
}

func (s *Stage) rowOrigin(i int, row program.Row) model.Origin {
	switch step := s.step(i); {
	case step.Role == reform.Contradicts:
		return invented("infeasible")
	case step.Role == reform.BoundsDisaggregated:
		return invented(s.disaggregatedName(step.Variable, step.Disjunct) + "_limit")
	case step.Role == reform.Aggregates:
		return invented(nameOf(row.Origin) + "_shares_of_" + s.Model.Variables[step.Variable].String())
	case row.Disjunct != model.Global && row.Symbol.Name == "":
		return row.Origin
	case step.Disjunct != model.Global && row.Symbol.Name == "":
		return invented("when_" + s.disjunctName(step.Disjunct))
	case s.lowered.Rows[step.Row].Source == program.Added:
		return invented(nameOf(row.Origin) + "_row")
	}
	return row.Origin
}
