package typeset

import (
	"slices"
	"strings"

	"isdc/lang/check"
	"isdc/lang/syntax"
)

// unguarded splits x$a$b into x and its conditions.
func unguarded(x syntax.Expr) (bare syntax.Expr, conditions []syntax.Expr) {
	for {
		x = syntax.Unwrap(x)
		c, ok := x.(*syntax.Chain)
		if !ok || c.Level() != syntax.DollarLevel {
			return x, conditions
		}
		x, conditions = c.Operands[0].X, append(conditionsOf(c), conditions...)
	}
}

func (w *writer) isIndex(x syntax.Expr) bool {
	switch x := x.(type) {
	case *syntax.Label:
		return true
	case *syntax.Chain:
		return x.Level() == syntax.SumLevel && w.isIndex(x.Operands[0].X)
	case *syntax.Call:
		return w.is(check.Set, x.Callee) && w.scope.controls(x.Callee)
	}
	return w.scope.controls(x)
}

// spread replaces arc(i, j), and the name arc where that controls it, by i and j.
func (w *writer) spread(xs []syntax.Expr) (indices []syntax.Expr) {
	for _, x := range xs {
		x = syntax.Unwrap(x)
		if call, ok := x.(*syntax.Call); ok {
			indices = append(indices, w.spread(call.Args)...)
		} else if tuple, _ := w.scope.binding(x); tuple != nil {
			indices = append(indices, tuple...)
		} else {
			indices = append(indices, x)
		}
	}
	return indices
}

func (w *writer) indices(xs []syntax.Expr) (items []*math) {
	for _, x := range w.spread(xs) {
		switch x := x.(type) {
		case *syntax.Chain:
			items = append(items, w.lag(x))
		case *syntax.Name, *syntax.Member:
			items = append(items, w.reference(x))
		default:
			items = append(items, w.expr(x).math)
		}
	}
	return items
}

func isLag(x syntax.Expr) bool {
	_, ok := x.(*syntax.Chain)
	return ok
}

// distinct primes a set that a declaration names again, since that is a second index.
func (w *writer) distinct(indices []syntax.Expr) []syntax.Expr {
	indices, seen := slices.Clone(indices), map[string]int{}
	for i, x := range indices {
		name := path(x)
		if seen[name]++; name != "" && seen[name] > 1 {
			primed := &syntax.Name{Text: name + strings.Repeat("′", seen[name]-1)}
			indices[i], w.primed[primed] = primed, x
		}
	}
	return indices
}

// lag writes t--1 and t++1, which wrap around, with ⊖ and ⊕.
func (w *writer) lag(c *syntax.Chain) *math {
	step := c.Operands[1]
	circular := map[syntax.Kind]string{syntax.Plus: "⊕", syntax.Minus: "⊖"}[step.Op]
	if text := w.tree.File.Text[step.At.Start:]; circular == "" || !strings.HasPrefix(text[step.At.End-step.At.Start:], text[:step.At.End-step.At.Start]) {
		return w.expr(c).math
	}
	w.explain(circularNote)
	index := w.reference(c.Operands[0].X)
	if signed, ok := step.X.(*syntax.Unary); ok && len(c.Operands) == 2 {
		return seq(index, op(circular), w.value(signed.X).atLeast(syntax.PowerLevel).math)
	}
	offset := step.X // the second sign belongs to it
	if len(c.Operands) > 2 {
		offset = &syntax.Chain{Operands: c.Operands[1:]}
	}
	return seq(index, op("⊕"), paren(w.value(offset).math))
}

func (w *writer) domain(x syntax.Expr) *math { return w.loop([]syntax.Expr{x}, nil) }

// loop writes "i ∈ I, j ∈ J : conditions", and has the current scope control those indices.
func (w *writer) loop(members, conditions []syntax.Expr) *math {
	ranges, filter := w.ranges(members, conditions, true)
	return join([]*math{ranges, filter}, rel(":"))
}

// forAll writes the domain of a statement, or nil if it has none.
func (w *writer) forAll(members []syntax.Expr, conditions ...syntax.Expr) *math {
	ranges, filter := w.ranges(members, slices.DeleteFunc(conditions, func(x syntax.Expr) bool { return x == nil }), false)
	switch {
	case ranges != nil:
		return seq(sign("∀"), join([]*math{ranges, filter}, rel(":")))
	case filter != nil:
		return seq(words("if "), filter)
	}
	return nil
}

// ranges splits a domain into the indices that it controls and what restricts them.
// An aggregate runs over the bare name arc even inside arc(i, j), but a head repeats it.
func (w *writer) ranges(members, conditions []syntax.Expr, aggregate bool) (ranges, filter *math) {
	var free, fixed []*math
	var guards []syntax.Expr
	var add func(syntax.Expr)
	add = func(x syntax.Expr) {
		x, own := unguarded(x)
		switch x := x.(type) {
		case *syntax.Group:
			for _, item := range x.Items {
				add(item)
			}
		case *syntax.Chain:
			add(x.Operands[0].X)
		case *syntax.Call:
			fresh := w.control([]syntax.Expr{x})
			members, indices := w.memberships(x), w.spread(x.Args)
			if len(fresh) == len(indices) && !slices.ContainsFunc(indices, isLag) {
				free, fixed = append(free, members[0]), append(fixed, members[1:]...)
			} else {
				free, fixed = append(free, fresh...), append(fixed, members...)
			}
		case *syntax.Name, *syntax.Member:
			if tuple, bound := w.scope.binding(x); !bound || aggregate && tuple != nil {
				w.scope.controlled[path(x)] = nil
				free = append(free, unbroken(comparison(w.reference(x), "∈", w.setName(x)).math))
			}
		}
		guards = append(guards, own...)
	}
	for _, member := range members {
		add(member)
	}
	if guards = append(guards, conditions...); fixed != nil && len(guards) == 1 {
		fixed, guards = append(fixed, w.truth(guards[0]).atLeast(syntax.AndLevel).math), nil
	}
	return list(free...), join(append(fixed, w.conjunction(guards)), op("∧"))
}

// control takes control of those indices that are still free, and returns them.
func (w *writer) control(indices []syntax.Expr) (fresh []*math) {
	for _, x := range indices {
		if lag, ok := x.(*syntax.Chain); ok {
			x = lag.Operands[0].X
		}
		if call, ok := x.(*syntax.Call); ok {
			if fresh = append(fresh, w.control(call.Args)...); !w.scope.controls(call.Callee) {
				w.scope.controlled[path(call.Callee)] = w.spread(call.Args)
			}
		} else if path(x) != "" && !w.scope.controls(x) {
			w.scope.controlled[path(x)] = nil
			fresh = append(fresh, w.reference(x))
		}
	}
	return fresh
}

// memberships writes "(i, j) ∈ Arc" for arc(i, j), and then for each such form inside it.
func (w *writer) memberships(x *syntax.Call) []*math {
	members := []*math{unbroken(comparison(tuple(w.indices(x.Args)), "∈", w.setName(x.Callee)).math)}
	for _, arg := range x.Args {
		if inner, ok := arg.(*syntax.Call); ok {
			members = append(members, w.memberships(inner)...)
		}
	}
	return members
}
