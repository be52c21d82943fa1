package nl

import (
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/model"
)

// Only its place tells that a column is integer. The nonlinear columns come first, in three classes that each end
// with their integers. The linear ones end with the binaries and then the other integers.
const (
	inBoth = iota // constraints and objectives
	inConstraints
	inObjectives
	classes
)

// stretch is the columns from its first to before its end.
type stretch struct{ first, end int }

// nonlinearClasses reads the header's counts, of which each says where its class ends.
func (h *header) nonlinearClasses() [classes]stretch {
	both, constraints, objectives := h.nonlinear[inBoth], h.nonlinear[inConstraints], h.nonlinear[inObjectives]
	if objectives > constraints {
		return [...]stretch{{0, both}, {both, constraints}, {constraints, objectives}}
	}
	return [...]stretch{{0, both}, {both, constraints}, {both, objectives}}
}

// requireAMPLOrder refuses a header whose counts are the sizes of the classes, as JuMP's were before MathOptInterface 1.3.
// Read as ends, they would make the wrong columns integer.
func (r *reader) requireAMPLOrder() {
	count, integers := r.nonlinear, r.nonlinearIntegers
	if min(count[inConstraints], count[inObjectives]) <= count[inBoth] || integers[inConstraints]+integers[inObjectives] == 0 {
		return
	}
	var roots []expr.ID
	for _, f := range slices.Concat(r.rows, r.goals) {
		roots = append(roots, f.nonlinear)
	}
	g, end := r.graph, max(count[inConstraints], count[inObjectives])
	for _, id := range expr.NewWalker(g).Nodes(roots...) {
		for _, operand := range g.Args(id) {
			if j, ok := g.Variable(operand.Node); ok && j >= end && g.Op(id) != expr.Sum {
				r.failAt(r.discreteLine, "it is unclear which variables are integer: %s is nonlinear, but by the header only the first %d can be; "+
					"if JuMP wrote this file, update MathOptInterface to 1.3 or later", r.columns[j].Symbol.Name, end)
			}
		}
	}
}

// integerStretches returns the integer columns. The last stretch is the binaries.
func (r *reader) integerStretches() (integers []stretch) {
	lastOf := func(s stretch, count int) stretch {
		if count == 0 {
			return stretch{s.end, s.end}
		}
		if count > s.end-s.first || s.end > r.variables {
			r.failAt(r.discreteLine, "the header's counts of integer and nonlinear variables do not fit together")
		}
		return stretch{s.end - count, s.end}
	}
	linear := stretch{0, r.variables}
	for k, s := range r.nonlinearClasses() {
		integers, linear.first = append(integers, lastOf(s, r.nonlinearIntegers[k])), max(linear.first, s.end)
	}
	general := lastOf(linear, r.linearIntegers)
	return append(integers, general, lastOf(stretch{linear.first, general.first}, r.binaries))
}

func (r *reader) markIntegers() {
	r.requireAMPLOrder()
	stretches := r.integerStretches()
	for k, s := range stretches {
		for j := s.first; j < s.end; j++ {
			v := &r.columns[j]
			if k == len(stretches)-1 {
				v.Lo, v.Up = max(v.Lo, 0), min(v.Up, 1)
			}
			if v.Kind = model.Integer; v.Lo >= 0 && v.Up <= 1 {
				v.Kind = model.Binary
			}
		}
	}
}
