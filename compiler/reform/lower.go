package reform

import (
	"maps"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
)

// Lower returns the program that minimises a statement's first goal. Its first rows and disjuncts are the model's,
// in order.
func Lower(m *model.Model, s model.Solve) *program.Program {
	p := newProgram(m)
	logic := newLogicLowering(m.Graph, p)
	lowerDisjunctions(m, p, logic)
	for i, row := range m.Rows {
		body := logic.value(row.Origin, row.Body)
		p.Rows[i] = program.Row{Origin: row.Origin, Disjunct: row.Disjunct, Body: body, Range: row.Range(), Source: i, Unit: 1}
	}
	for _, statement := range m.Logic {
		logic.impose(statement)
	}
	for _, goal := range s.Goals() {
		origin, node := s.ObjectiveOrigin(), p.Graph.Const(0)
		if goal.Sense != model.Feasibility {
			node = logic.value(origin, goal.Objective)
		}
		p.AddGoal(origin, goal.Sense, node)
	}
	fixWhileOff(m, p)
	lowerKinks(p)
	p.Objective, p.Kinked = p.Goals[0].Node, p.HasStandIns()
	return p
}

// newProgram returns a program of the model's variables, with room for its rows and one for each disjunction.
func newProgram(m *model.Model) *program.Program {
	const spare = 16 // for the goals
	operands := len(m.Disjuncts) + spare
	for _, row := range m.Rows {
		operands += len(m.Graph.Args(row.Body))
	}
	rows := len(m.Rows) + len(m.Disjunctions) + len(m.Logic)
	g := expr.NewGraph()
	g.Reserve(len(m.Variables)+rows+spare, operands)
	p := program.New(g, m.Variables)
	p.Rows = make([]program.Row, len(m.Rows), rows)
	p.Disjunctions = slices.Grow(p.Disjunctions, len(m.Disjunctions))
	return p
}

// fixWhileOff fixes the discrete variables of a block at their lower bounds while its disjunct is off.
// Nothing reads them then, so their other values would only repeat configurations.
func fixWhileOff(m *model.Model, p *program.Program) {
	for j, v := range m.Variables {
		if box := p.Variables[j].Bounds; v.Disjunct != model.Global && v.Kind != model.Continuous && 0 < box.Up-box.Lo && box.Up-box.Lo <= maxCount {
			p.AddRow(v.Origin, model.Global, interval.AtMost(box.Lo), plus(p.Graph.Var(j)), expr.Term{Coef: box.Lo - box.Up, Node: p.SwitchOf(v.Disjunct)})
		}
	}
}

// lowerDisjunctions gives each disjunct an indicator. That is the disjunct's Boolean, unless the Boolean can be true
// while the disjunct is off, as when it also heads a disjunct elsewhere.
func lowerDisjunctions(m *model.Model, p *program.Program, logic *logicLowering) {
	g := p.Graph
	parents := parentsOfSharedHeads(m)
	p.Disjuncts = make([]program.Disjunct, len(m.Disjuncts))
	for i, d := range m.Disjunctions {
		p.Disjunctions = append(p.Disjunctions, program.Disjunction{Origin: d.Origin, Parent: d.Parent, Inclusive: d.Inclusive, Disjuncts: d.Disjuncts})
		logic.origin = d.Origin
		for k, t := range d.Disjuncts {
			indicator := m.Disjuncts[t].Head
			switch {
			case indicator == model.Otherwise:
				indicator = addOtherwise(p, d, d.Disjuncts[:k])
			case d.Parent != model.Global && len(parents[indicator]) > 1:
				indicator = logic.conjunction(g.Var(indicator), p.SwitchOf(d.Parent))
			}
			p.Disjuncts[t] = program.Disjunct{Indicator: indicator, Disjunction: i}
		}
		tieIndicators(p, p.Disjunctions[i])
	}
	for _, head := range slices.Sorted(maps.Keys(parents)) {
		needsParent := []expr.Term{minus(g.Var(head))}
		for _, parent := range parents[head] {
			needsParent = append(needsParent, plus(p.SwitchOf(parent)))
		}
		logic.origin = m.Variables[head].Origin
		logic.require(interval.AtLeast(0), needsParent...)
	}
}

// parentsOfSharedHeads lists, for each variable that heads several disjuncts, the parents of those disjuncts.
func parentsOfSharedHeads(m *model.Model) map[int][]model.DisjunctID {
	headed := make([]int32, len(m.Variables))
	for _, t := range m.Disjuncts {
		if t.Head != model.Otherwise {
			headed[t.Head]++
		}
	}
	parents := map[int][]model.DisjunctID{}
	for _, t := range m.Disjuncts {
		if t.Head != model.Otherwise && headed[t.Head] > 1 {
			parents[t.Head] = append(parents[t.Head], m.Disjunctions[t.Disjunction].Parent)
		}
	}
	return parents
}

func addOtherwise(p *program.Program, d model.Disjunction, others []model.DisjunctID) int {
	indicator := p.AddVariable(d.Origin, binary, true)
	if d.Inclusive {
		for _, t := range others {
			p.AddRow(d.Origin, model.Global, interval.AtMost(1), plus(p.Graph.Var(indicator)), plus(p.SwitchOf(t)))
		}
	}
	return indicator
}
