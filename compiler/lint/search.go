package lint

import (
	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
)

// The limits of the search, in nodes visited.
const (
	workOfLogic    = 5_000_000
	workOfQuestion = 200_000
)

// search decides which values the binary variables of a program can take, by branching and propagating.
type search struct {
	*interval.Propagator
	linked map[int][]int // by representative: the binary variables that rows tie together
	leader []int         // by variable: towards its representative
	seen   [][2]bool     // by variable and value: some solution has it
	work   int           // that is left
}

// newSearch returns nil if propagation alone shows that the program has no solution.
func newSearch(p *program.Program) *search {
	s := &search{Propagator: p.Propagator(p.Box()), linked: map[int][]int{},
		leader: make([]int, len(p.Variables)), seen: make([][2]bool, len(p.Variables))}
	if !s.Propagate(p.FullWork()) {
		return nil
	}
	for v := range s.leader {
		s.leader[v] = v
	}
	walker := expr.NewWalker(p.Graph)
	for _, row := range p.Rows {
		variables := walker.Variables(row.Body)
		for _, v := range variables {
			s.leader[s.representative(int(v))] = s.representative(int(variables[0]))
		}
	}
	for v, variable := range p.Variables {
		if variable.Integer && s.Box[v] == (interval.Interval{Lo: 0, Up: 1}) {
			s.linked[s.representative(v)] = append(s.linked[s.representative(v)], v)
		}
	}
	return s
}

func (s *search) representative(v int) int {
	for s.leader[v] != v {
		s.leader[v], v = s.leader[s.leader[v]], s.leader[s.leader[v]]
	}
	return v
}

// excludes reports whether so much work proves that a variable cannot have a value.
func (s *search) excludes(v, value, work int) bool {
	if s.work = work; s.seen[v][value] {
		return false
	}
	all := s.linked[s.representative(v)]
	return s.fails(v, value, all, all)
}

// fails reports whether it proves that no values of the open variables, which are the last of all, go with that of v.
func (s *search) fails(v, value int, open, all []int) bool {
	defer s.Undo(s.Mark())
	if !s.Restrict(v, interval.Point(float64(value))) {
		return true
	}
	holds := s.Propagate(max(s.work, 0))
	if s.work -= s.Work() + 1; !holds || s.work <= 0 {
		return !holds
	}
	for len(open) > 0 && s.Box[open[0]].Fixed() {
		open, s.work = open[1:], s.work-1
	}
	if len(open) == 0 {
		for _, w := range all {
			s.seen[w][int(s.Box[w].Lo)] = true
		}
		return false
	}
	first := 0 // a value not yet seen spares a later question
	if !s.seen[open[0]][1] {
		first = 1
	}
	return s.fails(open[0], first, open[1:], all) && s.fails(open[0], 1-first, open[1:], all)
}

// literal is a truth value of a variable, or if that is [model.Otherwise], of a term.
type literal struct {
	variable int
	disjunct model.DisjunctID
	value    int
}

func (x literal) in(p *program.Program) int {
	if x.variable == model.Otherwise {
		return p.Disjuncts[x.disjunct].Indicator
	}
	return x.variable
}
