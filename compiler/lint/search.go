package lint

import (
	"context"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
)

// The limits of the search, in nodes visited.
const (
	workOfLogic    = 5_000_000
	workOfQuestion = 200_000
)

// search decides which values the binary variables of a program can take, by branching and propagating.
type search struct {
	*presolve.DepthFirst
	linked map[int][]int // by representative: the binary variables that rows tie together
	leader []int         // by variable: towards its representative
	seen   [][2]bool     // by variable and value: some solution has it
}

// newSearch returns nil if propagation alone shows that the program has no solution.
func newSearch(p *program.Program) *search {
	s := &search{DepthFirst: presolve.NewDepthFirst(p.Propagator(p.Box())), linked: map[int][]int{},
		leader: make([]int, len(p.Variables)), seen: make([][2]bool, len(p.Variables))}
	if !s.Propagator.Propagate(p.FullWork()) {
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
		if variable.Integer && s.Propagator.Box[v] == (interval.Interval{Lo: 0, Up: 1}) {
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

// excludes reports whether so much effort proves that a variable cannot have a value.
// The effort is small enough that the search need not watch a context.
func (s *search) excludes(v, value, effort int) bool {
	s.Work, s.Steps, s.MaxEffort = 0, 0, effort
	if s.seen[v][value] {
		return false
	}
	defer s.Propagator.Undo(s.Propagator.Mark())
	linked := s.linked[s.representative(v)]
	return !s.Fix(v, float64(value)) || s.Search(context.Background(), linked, s.unseen, func(box []interval.Interval) bool {
		for _, w := range linked {
			s.seen[w][int(box[w].Lo)] = true
		}
		return false
	}) == presolve.Exhausted
}

// unseen prefers a value that no solution has had yet, since finding one spares a later question.
func (s *search) unseen(v int) float64 {
	if s.seen[v][1] {
		return 0
	}
	return 1
}

// literal is a truth value of a variable, or if that is [model.Otherwise], of a disjunct.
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
