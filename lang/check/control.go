package check

import (
	"slices"

	"isdc/lang/diag"
	"isdc/lang/syntax"
)

// controlNamed is control for the set that x names.
func (b *loopBuilder) controlNamed(x syntax.Expr, role role) {
	if set := b.setNamed(x); set != nil {
		b.control(x, set, role)
	} else {
		b.fail(Node{})
	}
}

// control adds a set to the key, and to the steps unless it is controlled already.
func (b *loopBuilder) control(name located, set *Symbol, role role) {
	bound, at := b.scope.bound(set)
	switch {
	case bound.origin == byName && role == ranging:
		b.fail(b.errorf(name, "the index %q is already controlled here; run over an alias of it: alias (%s, %s2);",
			b.brief(name), b.brief(name), set.Name))
		return
	case role != selecting || bound.isFree():
		if bound.origin == byUse && b.role == ranging && role == selecting {
			b.warnf(name, "%q runs over its whole set here, although the use runs over it too; "+
				`for the instance's own label, move the set around it into a "$" condition, or else run over an alias`, b.brief(name))
		}
		bound = binding{set: set, origin: byName, ambiguous: at >= b.outer && bound.origin == byName}
		for _, part := range set.parts() {
			slot := b.newSlot()
			b.Steps, bound.slots = append(b.Steps, Step{Name: part.Name, Slot: slot, Set: part}), append(bound.slots, slot)
		}
		b.scope.bindings = append(b.scope.bindings, bound)
		if len(bound.slots) > 1 {
			b.require(b.membership(name, set, b.indicesOf(name, bound)))
		}
	case !b.readable(name, bound):
		b.fail(Node{})
		return
	}
	b.Key = append(b.Key, b.indicesOf(name, bound)...)
}

// parts returns the one-dimensional sets that the positions of a set's tuples run over.
func (s *Symbol) parts() []*Symbol {
	if len(s.Domain) == 1 {
		return []*Symbol{s}
	}
	return s.Domain
}

func (c *checker) membership(x located, set *Symbol, indices []Node) Node {
	n := c.node(Reference, x, indices...)
	n.Symbol = set
	return n
}

// tuple reads arc(i, j), which controls those of its indices that are still free and keeps the members of arc.
func (b *loopBuilder) tuple(call *syntax.Call) {
	set, first := b.setNamed(call.Callee), len(b.Key)
	if set == nil {
		b.skim(call.Args...)
		b.fail(Node{})
		return
	}
	for _, arg := range call.Args {
		switch _, isCall := arg.(*syntax.Call); {
		case isCall || b.role == declaring:
			b.item(arg)
		case !b.isPath(arg) || b.isLabel(arg):
			b.selection(arg, set, len(b.Key)-first)
		default:
			b.controlNamed(arg, selecting)
		}
	}
	indices := b.Key[first:]
	if b.failed || !b.fitsDomain(call, set, indices) {
		b.fail(Node{})
		return
	}
	b.require(b.membership(call, set, indices))
	b.bindWhole(call, set, indices)
}

// bindWhole makes the name arc stand for the indices of arc(i, j), unless it stands for others already.
func (b *loopBuilder) bindWhole(call *syntax.Call, set *Symbol, indices []Node) {
	whole := binding{set: set, origin: byParts}
	for _, index := range indices {
		whole.slots = append(whole.slots, index.Slot)
		if len(index.Args) > 0 {
			whole.origin = byLaggedParts
		}
	}
	if outer, _ := b.scope.bound(set); !outer.isFree() && outer.origin != byLaggedParts {
		if whole.origin == byLaggedParts || !slices.Equal(whole.slots, outer.slots) {
			outer.rival = b.span(call)
		}
		whole = outer
	}
	b.scope.bindings = append(b.scope.bindings, whole)
}

// readable reports an error unless a controlled name stands for one tuple of labels. It warns if that may not be the one meant.
func (c *checker) readable(name located, bound binding) bool {
	switch text := c.brief(name); {
	case bound.ambiguous:
		c.errorf(name, "%q could be either of the declaration's indices; declare alias (%[1]s, %[1]s2) and use each name once", text)
		return false
	case bound.origin == byLaggedParts:
		c.errorf(name, "%q is controlled through an index with a lag, so its name cannot stand for its indices; write them out", text)
		return false
	case bound.rival.File != nil:
		c.report(diag.Warningf(c.span(name), "%q keeps the labels that it had before %s; write out the indices that you mean, or run over an alias",
			text, bound.rival.Brief()).Because(bound.rival, "%q is already controlled here", text))
	}
	return true
}
