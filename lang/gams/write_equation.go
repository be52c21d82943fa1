package gams

import (
	"fmt"
	"slices"
	"strings"
)

// equation writes a definition under a further condition, which may be nil.
func (w *writer) equation(s *statement, p printer, indent string, only *node) {
	head := *s.target
	head.operands = slices.Clone(head.operands)
	// A head takes only sets, so a label becomes a condition.
	for k, index := range head.operands {
		if index.kind == labelNode {
			head.operands[k] = &node{kind: referenceNode, symbol: w.indexFor(s, k)}
			only = conjunction(only, same(head.operands[k], index))
		}
	}
	if w.copies[s.symbol]++; w.copies[s.symbol] > 1 {
		head.symbol = &symbol{name: w.fresh(fmt.Sprintf("%s_%d", s.symbol.name, w.copies[s.symbol]))}
	}
	keyword, body := "logic", p.text(s.left)
	if s.text == "=b=" {
		body = p.within(s.left, andLevel) + " iff " + p.within(s.right, andLevel)
	} else if s.right != nil {
		sign := map[string]string{"=e=": " == ", "=l=": " <= ", "=g=": " >= "}[s.text]
		keyword, body = "equation", p.within(s.left, sumLevel)+sign+p.within(s.right, sumLevel)
	}
	start := indent + keyword + " " + p.text(&head) + p.guard(conjunction(only, s.condition)) + described(s.symbol.description) + ".."
	if len(start)+len(body) > lineWidth {
		start += "\n   " + indent
	}
	w.mark(s.at, s.target.at)
	w.printf("%s %s;\n", start, body)
}

// indexFor returns a new index for the place of a label in an equation's head.
func (w *writer) indexFor(s *statement, k int) *symbol {
	if len(s.symbol.domain) != len(s.target.operands) || s.symbol.domain[k] == nil {
		fail(s.target.at, "declare the equation %s with its sets, to use a label in its head", s.symbol.name)
	}
	return w.alias(s.symbol.domain[k])
}

func same(a, b *node) *node { return &node{kind: callNode, text: "sameas", operands: []*node{a, b}} }

// alias declares a new name for a set.
func (w *writer) alias(set *symbol) *symbol {
	name := set.name + "2"
	for n := 3; w.symbols[strings.ToLower(name)] != nil || w.invented[name]; n++ {
		name = fmt.Sprint(set.name, n)
	}
	w.printf("alias (%s, %s);\n", set.name, w.fresh(name))
	return &symbol{name: name, aliasOf: set.set()}
}

// globalEquation writes the instances of an equation that stand in no disjunction.
func (w *writer) globalEquation(s *statement) {
	var rest []*node
	singles := map[string]bool{}
	for _, m := range w.mentions[s.symbol] {
		taken := w.taken(m)
		if taken == nil {
			return
		}
		if !slices.ContainsFunc(m.reference.operands, func(n *node) bool { return n.kind != labelNode }) && m.reference.operands != nil {
			singles[printer{}.text(m.reference)] = true
		}
		rest = append(rest, negation(taken))
	}
	if rest == nil || len(singles) != s.symbol.size() {
		w.equation(s, printer{}, "", conjunction(rest...))
	}
}

// taken returns the condition, in an equation's own indices, under which an instance stands in a disjunct,
// or nil if all do.
func (w *writer) taken(m mention) *node {
	indices, condition := m.in.ranges()
	s := m.reference.symbol.definition
	names, _, binds := m.in.binding(m.reference, indices)
	p := printer{renamed: map[*symbol]string{}}
	switch {
	case s.target.operands == nil && condition == nil, binds && condition == nil:
		return nil
	case binds && s.target.operands != nil:
		for _, index := range indices {
			for own, name := range names.renamed {
				if name == index.symbol.name {
					p.renamed[index.symbol] = own.name
				}
			}
		}
		captures := false // whether the condition has an index of its own with one of the equation's names
		condition.walk(func(n *node) { captures = captures || n.kind == domainNode })
		if text := p.within(condition, atomLevel); !captures {
			if s.condition != nil && text == (printer{}).within(s.condition, atomLevel) {
				return nil
			}
			return verbatim(text)
		}
	}
	for _, index := range indices {
		p.renamed[index.symbol] = w.alias(index.symbol).name
	}
	taken := m.in.selection(m.reference, indices, p)
	if indices == nil {
		return taken
	}
	if condition != nil {
		taken = conjunction(taken, verbatim(p.within(condition, atomLevel)))
	}
	return verbatim(fmt.Sprintf("sum(%s%s, 1)", p.text(&node{kind: domainNode, operands: indices}), printer{}.guard(taken)))
}

// size returns how many tuples a symbol's sets have, or -1 if that is unknown.
func (s *symbol) size() int {
	size := 1
	for _, set := range s.domain {
		if set == nil || set.set().assigned || size > mostCompared {
			return -1
		}
		size *= len(set.set().data)
	}
	return size
}
