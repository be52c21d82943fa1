package conflict

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"isdc/compiler/expr"
	"isdc/compiler/model"
	"isdc/runtime/result"
)

// requirement is a part of a model that can be left out. Leaving one out never removes a point.
type requirement struct {
	kind  result.CauseKind
	index int // of the row, proposition, disjunction, variable or goal
}

// subject is a model with the statement that it is solved for.
type subject struct {
	*model.Model
	goals     []model.Goal
	ranges    []*[2]float64 // by goal
	statement model.Solve
}

func newSubject(m *model.Model, statement model.Solve) *subject {
	s := &subject{Model: m, statement: statement, goals: statement.Goals(), ranges: []*[2]float64{nil}}
	for _, e := range statement.Epsilons {
		s.ranges = append(s.ranges, e.Range)
	}
	return s
}

func each(list []requirement, kind result.CauseKind, count int) []requirement {
	for i := range count {
		list = append(list, requirement{kind, i})
	}
	return list
}

// statements lists all requirements but those on single variables.
func (s *subject) statements() []requirement {
	list := each(nil, result.ConstraintCause, len(s.Rows))
	list = each(list, result.LogicCause, len(s.Logic))
	list = each(list, result.DisjunctionCause, len(s.Disjunctions))
	for k, goal := range s.goals {
		if goal.Sense != model.Feasibility && !s.Graph.Affine(goal.Objective) {
			list = append(list, requirement{result.ObjectiveCause, k})
		}
		if s.ranges[k] != nil {
			list = append(list, requirement{result.RangeCause, k})
		}
	}
	return list
}

// limits lists the bounds and integrality of some variables. That a Boolean or binary is 0 or 1 goes without saying.
func (s *subject) limits(variables []int32) (list []requirement) {
	for _, j := range variables {
		v := &s.Variables[j]
		widest := unlimited(*v)
		if v.Kind == model.Integer {
			list = append(list, requirement{result.IntegerCause, int(j)})
		}
		if v.Lo > widest.Lo {
			list = append(list, requirement{result.LowerCause, int(j)})
		}
		if v.Up < widest.Up {
			list = append(list, requirement{result.UpperCause, int(j)})
		}
	}
	return list
}

func unlimited(v model.Variable) model.Variable {
	if v.Kind.ZeroOrOne() {
		v.Lo, v.Up = 0, 1
	} else {
		v.Kind, v.Lo, v.Up = model.Continuous, math.Inf(-1), math.Inf(1)
	}
	return v
}

// disjunct is the one in which a requirement stands.
func (s *subject) disjunct(r requirement) model.DisjunctID {
	switch r.kind {
	case result.ConstraintCause:
		return s.Rows[r.index].Disjunct
	case result.LogicCause:
		return s.Logic[r.index].Disjunct
	case result.DisjunctionCause:
		return s.Disjunctions[r.index].Parent
	}
	return model.Global
}

// reads lists the variables that some requirements read, ascending.
func (s *subject) reads(list []requirement) []int32 {
	var roots []expr.ID
	var variables []int32
	for _, r := range list {
		switch r.kind {
		case result.ConstraintCause:
			roots = append(roots, s.Rows[r.index].Body)
		case result.LogicCause:
			roots = append(roots, s.Logic[r.index].Node)
		case result.ObjectiveCause, result.RangeCause:
			roots = append(roots, s.goals[r.index].Objective)
		case result.DisjunctionCause:
			for _, t := range s.Disjunctions[r.index].Disjuncts {
				if head := s.Disjuncts[t].Head; head != model.Otherwise {
					variables = append(variables, int32(head))
				}
			}
		default:
			variables = append(variables, int32(r.index))
		}
	}
	variables = append(variables, expr.NewWalker(s.Graph).Variables(roots...)...)
	slices.Sort(variables)
	return slices.Compact(variables)
}

// cause puts a requirement in the model's own words.
func (s *subject) cause(r requirement) result.Cause {
	c := result.Cause{Kind: r.kind, Disjunct: s.disjunct(r)}
	var origin model.Origin
	switch r.kind {
	case result.ConstraintCause:
		origin = s.Rows[r.index].Origin
	case result.LogicCause:
		origin = s.Logic[r.index].Origin
	case result.DisjunctionCause:
		origin = s.Disjunctions[r.index].Origin
	case result.ObjectiveCause:
		c.Name, c.Span = s.goals[r.index].Label, s.statement.Span
		c.Text = c.Name + " is defined"
		return c
	case result.RangeCause:
		c.Name, c.Span = s.goals[r.index].Label, s.statement.Span
		c.Text = fmt.Sprintf("%s in [%s, %s]", c.Name, digits(s.ranges[r.index][0]), digits(s.ranges[r.index][1]))
		return c
	default:
		return s.limitCause(r)
	}
	c.Span, c.Text = origin.Symbol.Span, statementAt(origin.Symbol, r.kind)
	if origin.Symbol.Name != "" {
		c.Name = origin.String()
	}
	return c
}

func (s *subject) limitCause(r requirement) result.Cause {
	v := &s.Variables[r.index]
	c := result.Cause{Kind: r.kind, Name: v.String(), Span: v.Symbol.Span, Disjunct: model.Global}
	relation, level := " >= ", v.Lo
	if r.kind == result.UpperCause {
		relation, level = " <= ", v.Up
	}
	switch {
	case r.kind == result.IntegerCause:
		c.Text = c.Name + " is a whole number"
		return c
	case v.Kind == model.Boolean:
		c.Text = c.Name + " is fixed to " + strconv.FormatBool(level == 1)
	default:
		c.Text = c.Name + relation + digits(level)
	}
	c.Span = s.BoundSpan(r.index, r.kind == result.UpperCause)
	return c
}

func digits(x float64) string { return strconv.FormatFloat(x, 'g', 10, 64) }
