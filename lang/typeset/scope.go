package typeset

import "isdc/lang/syntax"

// scope holds the indices that a statement or loop controls, which decides what a loop further in shows as its own.
type scope struct {
	outer      *scope
	controlled map[string][]syntax.Expr // in arc(i, j), arc stands for i and j; an index stands for itself, and has nil
}

func (w *writer) enter() (leave func()) {
	w.scope = &scope{outer: w.scope, controlled: map[string][]syntax.Expr{}}
	return func() { w.scope = w.scope.outer }
}

func (s *scope) binding(x syntax.Expr) (tuple []syntax.Expr, bound bool) {
	for name := path(x); s != nil && !bound; s = s.outer {
		tuple, bound = s.controlled[name]
	}
	return tuple, bound
}

func (s *scope) controls(x syntax.Expr) bool {
	_, bound := s.binding(x)
	return bound
}
