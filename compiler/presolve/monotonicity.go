package presolve

import (
	"slices"

	"isdc/compiler/convexity"
	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
)

// Locks are the directions in which a change of a value may worsen a goal or violate a row. A value that has only
// an up-lock may be overestimated without making any infeasible design look feasible, or any design look better.
type Locks uint8

// The locks.
const (
	UpLock    Locks = 1 << iota // an increase may do harm
	DownLock                    // a decrease may
	BothLocks = UpLock | DownLock
)

// Through gives the locks on the operand of a function with the given trend: 1, -1, or 0 for neither.
func (p Locks) Through(trend float64) Locks {
	switch {
	case trend > 0 || p == 0:
		return p
	case trend < 0:
		return p&UpLock<<1 | p&DownLock>>1
	}
	return BothLocks
}

// locksOf gives the locks from keeping values, which may lie anywhere in reach, within allowed.
func locksOf(reach, allowed interval.Interval) Locks {
	var p Locks
	if reach.Up > allowed.Up {
		p |= UpLock
	}
	if reach.Lo < allowed.Lo {
		p |= DownLock
	}
	return p
}

// sides keeps the sides of a row that cause the locks.
func (p Locks) sides(allowed interval.Interval) interval.Interval {
	if p&UpLock == 0 {
		allowed.Up = interval.Whole.Up
	}
	if p&DownLock == 0 {
		allowed.Lo = interval.Whole.Lo
	}
	return allowed
}

// site is a node as it occurs in the rows of one disjunct.
type site struct {
	disjunct model.DisjunctID
	node     expr.ID
}

// Monotonicity holds the locks on every node. An equality locks both ways, unless it defines a variable that
// is locked one way: then it passes that lock on, as in "error == abs(x)" with error minimised.
type Monotonicity struct {
	p      *program.Program
	ranges *interval.Ranges
	walker *expr.Walker
	on     map[site]Locks

	onVariable []Locks
	pending    [][]int // by variable: the equalities in which it occurs whose locks are not yet added

	Definitions []program.Definition // outermost first
	onDefining  map[int]Locks        // by defining equality: the locks on its body
}

// On returns the locks on a node, other than a variable, from the rows of one disjunct.
func (s *Monotonicity) On(t model.DisjunctID, id expr.ID) Locks { return s.on[site{t, id}] }

// FindMonotonicity analyses a program, whose nodes lie within ranges.
func FindMonotonicity(p *program.Program, ranges *interval.Ranges) *Monotonicity {
	s := &Monotonicity{p: p, ranges: ranges, walker: expr.NewWalker(p.Graph), on: map[site]Locks{}, onDefining: map[int]Locks{},
		onVariable: make([]Locks, len(p.Variables)), pending: make([][]int, len(p.Variables))}
	for _, goal := range p.Goals {
		s.lock(model.Global, goal.Node, UpLock)
	}
	var equalities []int
	for i, row := range p.Rows {
		if !row.Range.Fixed() {
			s.lock(row.Disjunct, row.Body, locksOf(interval.Whole, row.Range))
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
			s.lock(p.Rows[i].Disjunct, p.Rows[i].Body, BothLocks)
		}
	}
	return s
}

// followDefinitions passes locks through the defining equalities, outermost first.
func (s *Monotonicity) followDefinitions() {
	queue := make([]int32, len(s.pending))
	for v := range queue {
		queue[v] = int32(v)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		v := int(queue[0])
		if len(s.pending[v]) != 1 || !s.lockDefinition(s.pending[v][0], v) {
			continue
		}
		row := s.pending[v][0]
		for _, other := range s.walker.Variables(s.p.Rows[row].Body) {
			s.pending[other] = slices.DeleteFunc(s.pending[other], func(i int) bool { return i == row })
			queue = append(queue, other)
		}
	}
}

// lockDefinition takes an equality as the definition of v, and passes the locks of v on to its value.
// It returns false if v is integer, is locked both ways, or cannot be solved for.
func (s *Monotonicity) lockDefinition(index, v int) bool {
	row := s.p.Rows[index]
	if s.p.Variables[v].Integer || s.onVariable[v] == BothLocks {
		return false
	}
	value, pivot, ok := SolveFor(s.p.Graph, s.walker, row.Body, row.Range.Lo, v)
	if !ok {
		return false
	}
	total := s.onVariable[v] | locksOf(s.ranges.Of(value), s.p.Variables[v].Bounds)
	if total == BothLocks {
		return false
	}
	s.lock(row.Disjunct, value, total)
	s.Definitions = append(s.Definitions, program.Definition{Disjunct: row.Disjunct, Variable: v, Value: value})
	s.onDefining[index] = total.Through(-pivot)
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
	// Test before building the sum, since a node is never removed from the graph.
	if slices.Contains(walker.Nodes(others...), g.Var(v)) {
		return 0, 0, false
	}
	return g.Sum((level-constant)/pivot, parts...), pivot, true
}

// lock adds locks to a node, and those that follow from them to its operands.
func (s *Monotonicity) lock(disjunct model.DisjunctID, id expr.ID, p Locks) {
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
		s.lock(disjunct, t.Node, p.Through(s.trend(id, i))|s.domainLocks(id, i))
	}
}

// domainLocks gives the locks from keeping an operator defined.
func (s *Monotonicity) domainLocks(id expr.ID, operand int) Locks {
	g := s.p.Graph
	switch op := g.Op(id); {
	case s.ranges.Defined(id), op == expr.Div && operand == 0:
		return 0
	case op.Smooth() && interval.Domain(op, g.Number(id)) == interval.NonNegative:
		return DownLock
	}
	return BothLocks
}

// trend is 1 if a node rises with an operand, -1 if it falls, and 0 if it may do both.
func (s *Monotonicity) trend(id expr.ID, operand int) float64 {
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
