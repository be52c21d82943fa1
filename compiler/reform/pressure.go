package reform

import (
	"slices"

	"isdc/compiler/convexity"
	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
)

// pressure is the directions in which the objective and the rows push a value. One that is only pushed down
// may be overestimated without making any infeasible design look feasible, or any design look better.
type pressure uint8

const (
	down pressure = 1 << iota
	up
	both = down | up
)

// through is the pressure on the operand of a function with the given trend: 1, -1, or 0 for neither.
func (p pressure) through(trend float64) pressure {
	switch {
	case trend > 0 || p == 0:
		return p
	case trend < 0:
		return p&down<<1 | p&up>>1
	}
	return both
}

// pressureOf is the pressure from keeping values, which may lie anywhere in reach, within allowed.
func pressureOf(reach, allowed interval.Interval) pressure {
	var p pressure
	if reach.Up > allowed.Up {
		p |= down
	}
	if reach.Lo < allowed.Lo {
		p |= up
	}
	return p
}

// resisted keeps the sides of a row that exert the pressure.
func (p pressure) resisted(allowed interval.Interval) interval.Interval {
	if p&down == 0 {
		allowed.Up = interval.Whole.Up
	}
	if p&up == 0 {
		allowed.Lo = interval.Whole.Lo
	}
	return allowed
}

// site is a node as it occurs in the rows of one term.
type site struct {
	disjunct model.DisjunctID
	node     expr.ID
}

// definition is an equality that only gives a variable its value. A kink in it may be left slack by a solver,
// so the value is worked out again afterwards.
type definition struct {
	disjunct model.DisjunctID
	variable int
	value    expr.ID
}

// pressures finds the pressure on every node. An equality pushes both ways, unless it defines a variable that
// is pushed one way: then it passes that on, as in "error == abs(x)" with error minimised.
type pressures struct {
	p      *Program
	ranges *interval.Ranges
	walker *expr.Walker
	on     map[site]pressure

	onVariable []pressure
	pending    [][]int // by variable: the equalities with it that have not pushed yet

	definitions []definition     // outermost first
	onDefining  map[int]pressure // by row
}

func findPressures(p *Program, ranges *interval.Ranges) *pressures {
	s := &pressures{p: p, ranges: ranges, walker: expr.NewWalker(p.Graph), on: map[site]pressure{}, onDefining: map[int]pressure{},
		onVariable: make([]pressure, len(p.Variables)), pending: make([][]int, len(p.Variables))}
	for _, goal := range p.Goals {
		s.push(model.Global, goal.Node, down)
	}
	var equalities []int
	for i, row := range p.Rows {
		if !row.Range.Fixed() {
			s.push(row.Disjunct, row.Body, pressureOf(interval.Whole, row.Range))
			continue
		}
		equalities = append(equalities, i)
		for _, v := range s.walker.Variables(row.Body) {
			s.pending[v] = append(s.pending[v], i)
		}
	}
	s.followDefinitions()
	for _, i := range equalities {
		if _, defining := s.onDefining[i]; !defining {
			s.push(p.Rows[i].Disjunct, p.Rows[i].Body, both)
		}
	}
	return s
}

// followDefinitions pushes through the defining equalities, outermost first.
func (s *pressures) followDefinitions() {
	queue := make([]int32, len(s.pending))
	for v := range queue {
		queue[v] = int32(v)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		v := int(queue[0])
		if len(s.pending[v]) != 1 || !s.pushDefinition(s.pending[v][0], v) {
			continue
		}
		row := s.pending[v][0]
		for _, other := range s.walker.Variables(s.p.Rows[row].Body) {
			s.pending[other] = slices.DeleteFunc(s.pending[other], func(i int) bool { return i == row })
			queue = append(queue, other)
		}
	}
}

func (s *pressures) pushDefinition(index, v int) bool {
	row := s.p.Rows[index]
	if s.p.Variables[v].Integer || s.onVariable[v] == both {
		return false
	}
	value, pivot, ok := SolveFor(s.p.Graph, s.walker, row.Body, row.Range.Lo, v)
	if !ok {
		return false
	}
	total := s.onVariable[v] | pressureOf(s.ranges.Of(value), s.p.Variables[v].Bounds)
	if total == both {
		return false
	}
	s.push(row.Disjunct, value, total)
	s.definitions = append(s.definitions, definition{row.Disjunct, v, value})
	s.onDefining[index] = total.through(-pivot)
	return true
}

// SolveFor rearranges the flat equality "body = level" for a variable that occurs in it only linearly,
// with the coefficient pivot.
func SolveFor(g *expr.Graph, walker *expr.Walker, body expr.ID, level float64, v int) (value expr.ID, pivot float64, ok bool) {
	parts, constant := g.Parts(nil, 1, body)
	at := slices.IndexFunc(parts, func(t expr.Term) bool { return t.Node == g.Var(v) })
	if at < 0 {
		return 0, 0, false
	}
	pivot = parts[at].Coef
	parts = slices.Delete(parts, at, at+1)
	others := make([]expr.ID, len(parts))
	for i := range parts {
		others[i] = parts[i].Node
		parts[i].Coef /= -pivot
	}
	// The sum is built last, since the graph keeps it for good.
	if slices.Contains(walker.Nodes(others...), g.Var(v)) {
		return 0, 0, false
	}
	return g.Sum((level-constant)/pivot, parts...), pivot, true
}

func (s *pressures) push(disjunct model.DisjunctID, id expr.ID, p pressure) {
	g := s.p.Graph
	if g.Op(id) == expr.Var {
		s.onVariable[g.Index(id)] |= p
		return
	}
	old, seen := s.on[site{disjunct, id}]
	if seen && old|p == old {
		return
	}
	s.on[site{disjunct, id}] = old | p
	for i, t := range g.Args(id) {
		s.push(disjunct, t.Node, p.through(s.trend(id, i))|s.domainPressure(id, i))
	}
}

// domainPressure is the pressure from keeping an operator defined.
func (s *pressures) domainPressure(id expr.ID, operand int) pressure {
	g := s.p.Graph
	switch op := g.Op(id); {
	case s.ranges.Defined(id), op == expr.Div && operand == 0:
		return 0
	case op.Smooth() && interval.Domain(op, g.Number(id)) == interval.NonNegative:
		return up
	}
	return both
}

// trend is 1 if a node rises with an operand, -1 if it falls, and 0 if it may do both.
func (s *pressures) trend(id expr.ID, operand int) float64 {
	g := s.p.Graph
	sign := func(i int) float64 { return convexity.Sign(s.ranges.Of(g.Arg(id, i))) }
	switch op := g.Op(id); {
	case op == expr.Sum:
		return g.Args(id)[operand].Coef
	case op == expr.Mul, op == expr.Div && operand == 0:
		return sign(1 - operand)
	case op == expr.Div:
		return -sign(0)
	case op == expr.Abs:
		return sign(0)
	case op == expr.Min, op == expr.Max:
		return 1
	case op.Smooth() || op.Curved():
		_, trend := convexity.Shape(g, id, s.ranges.Of(g.Arg(id, 0)))
		return trend
	}
	return 0
}

// Settle recomputes, in place, the variables that equalities define through kinks.
// That moves each only in the direction in which it is pushed.
func (p *Program) Settle(x []float64) {
	if len(p.definitions) == 0 {
		return
	}
	// A variable is set before anything that reads it is evaluated, so one Point serves.
	at := p.Graph.At(x)
	for _, d := range slices.Backward(p.definitions) {
		if p.On(d.disjunct, x) {
			x[d.variable] = p.Variables[d.variable].Bounds.Clamp(at.Value(d.value))
		}
	}
}
