package gams

import (
	"fmt"
	"slices"
	"strings"
)

func use(s *symbol, indices ...*node) *node {
	return &node{kind: referenceNode, symbol: s, operands: indices}
}

func negation(n *node) *node { return &node{kind: prefixNode, text: "not", operands: []*node{n}} }

// verbatim is a formula that is written already.
func verbatim(text string) *node { return &node{kind: numberNode, text: text} }

// flatten returns the simple indices of a head or domain, and the conditions that its tuple sets stand for.
func flatten(members []*node, at extent) (indices []*node, condition *node) {
	for _, n := range members {
		switch {
		case n.kind != referenceNode || n.operands == nil && n.symbol.width() > 1:
			fail(at, "this disjunction cannot be translated, since an equation or loop of it runs over something other than named sets; write arc(i,j) for arc")
		case n.operands == nil:
			indices = append(indices, n)
		default:
			inner, within := flatten(n.operands, at)
			indices, condition = append(indices, inner...), conjunction(condition, n, within)
		}
	}
	return indices, condition
}

// ranges returns the indices that a disjunction runs over, and its condition. They are those of its loop, or those that its
// first variable names, or else the sets of its first variable or equation.
func (d *disjunction) ranges() (indices []*node, condition *node) {
	if d.loop != nil {
		indices, condition = flatten(d.loop.operands, d.at)
		return indices, conjunction(condition, d.loop.condition)
	}
	first := d.disjuncts[0].head
	if first == nil && len(d.disjuncts[0].equations) > 0 {
		first = d.disjuncts[0].equations[0]
	}
	if first == nil {
		return nil, nil
	}
	if first.operands != nil {
		return flatten(slices.DeleteFunc(slices.Clone(first.operands), func(n *node) bool { return n.kind == labelNode }), d.at)
	}
	// The head of an equation names distinct indices, as a declaration need not.
	for _, t := range d.disjuncts {
		for _, e := range t.equations {
			head, _ := flatten(e.symbol.definition.target.operands, d.at)
			if first == e || slices.EqualFunc(head, first.symbol.domain, func(index *node, set *symbol) bool { return index.symbol.set() == set.set() }) {
				return head, nil
			}
		}
	}
	for _, set := range first.symbol.domain {
		indices = append(indices, use(set))
	}
	return indices, nil
}

// arguments returns the indices of a name in a disjunction. Without any, it takes those of the disjunction.
func (d *disjunction) arguments(n *node, indices []*node) []*node {
	if n.operands != nil {
		arguments := make([]*node, len(n.operands))
		for k, argument := range n.operands {
			if j := slices.IndexFunc(indices, func(index *node) bool { return index.symbol == argument.symbol }); j >= 0 {
				argument = indices[j]
			}
			arguments[k] = argument
		}
		return arguments
	}
	if d.loop != nil || n.symbol.width() == 0 {
		return nil
	}
	if n.symbol.width() < len(indices) || n.symbol.kind == variableSymbol && n.symbol.width() > len(indices) {
		fail(d.at, "%s does not have the indices of its disjunction", n.symbol.name)
	}
	return indices
}

// selection returns the condition under which an instance of an equation is the one that a disjunct means. An index
// that the disjunction does not run over stays free. The result is nil if the equation's own indices say it all.
func (d *disjunction) selection(e *node, indices []*node, p printer) (only *node) {
	head, _ := flatten(e.symbol.definition.target.operands, d.at)
	for k, argument := range d.arguments(e, indices) {
		switch {
		case argument.kind == lagNode:
			fail(d.at, "a lag in a disjunction cannot be translated")
		case argument.kind != labelNode && !slices.Contains(indices, argument):
			if argument.symbol.set() != head[k].symbol.set() {
				only = conjunction(only, use(argument.symbol, head[k]))
			}
		case p.text(argument) != head[k].symbol.name:
			only = conjunction(only, same(head[k], verbatim(p.text(argument))))
		}
	}
	return only
}

// binding returns the names that turn an equation's indices into those of the disjunction, and the indices that stay its
// own. It fails if that would change the equation's meaning, or leave some of the disjunction's indices out.
func (d *disjunction) binding(e *node, indices []*node) (p printer, own []*node, ok bool) {
	s := e.symbol.definition
	head, _ := flatten(s.target.operands, d.at)
	arguments := d.arguments(e, indices)
	if p.renamed = map[*symbol]string{}; len(arguments) > len(head) || e.operands != nil && len(arguments) < len(head) {
		fail(d.at, "%s has the wrong number of indices in this disjunction", e.symbol.name)
	}
	for k, argument := range arguments {
		if !slices.Contains(indices, argument) || slices.Contains(arguments[:k], argument) || argument.symbol.set() != head[k].symbol.set() {
			return p, nil, false
		}
		p.renamed[head[k].symbol] = argument.symbol.name
	}
	ok = len(p.renamed) == len(indices) || head == nil
	s.walk(func(n *node) {
		ok = ok && (p.renamed[n.symbol] != "" || !slices.ContainsFunc(indices, func(index *node) bool { return index.symbol == n.symbol }))
	})
	return p, head[len(arguments):], ok
}

// aligned reports whether each equation can take the disjunction's indices as its own.
func (d *disjunction) aligned(indices []*node) bool {
	for _, t := range d.disjuncts {
		for _, e := range t.equations {
			if _, _, ok := d.binding(e, indices); !ok {
				return false
			}
		}
	}
	return true
}

// place returns how to write an equation in its disjunct: the names of its indices, those that the disjunction does not
// give, and a further condition. The disjunction's indices have aliases unless it is aligned.
func (d *disjunction) place(e *node, indices []*node, aliases printer) (p printer, own []*node, only *node) {
	p, own, ok := d.binding(e, indices)
	if ok && aliases.renamed == nil {
		return p, own, nil
	}
	own, _ = flatten(e.symbol.definition.target.operands, d.at)
	return printer{}, own, d.selection(e, indices, aliases)
}

// existence returns the condition under which a disjunction has an equation, since GAMS has it only then.
func (d *disjunction) existence(indices []*node, aliases printer) *node {
	var cases []string
	for _, t := range d.disjuncts {
		for _, e := range t.equations {
			s := e.symbol.definition
			_, within := flatten(s.target.operands, d.at)
			p, own, only := d.place(e, indices, aliases)
			exists := conjunction(only, within, s.condition)
			if exists == nil {
				return nil
			}
			text := p.within(exists, andLevel)
			if len(own) > 0 {
				text = fmt.Sprintf("sum(%s, 1)", p.text(&node{kind: domainNode, operands: own, condition: exists}))
			}
			if !slices.Contains(cases, text) {
				cases = append(cases, text)
			}
		}
	}
	if cases == nil {
		return nil
	}
	return verbatim("(" + strings.Join(cases, " or ") + ")")
}

func (w *writer) disjunction(d *disjunction) {
	w.blankLine()
	w.mark(d.at, d.at)
	indices, condition := d.ranges()
	var p printer
	if indices != nil && !d.aligned(indices) {
		p.renamed = map[*symbol]string{}
		for _, index := range indices {
			if p.renamed[index.symbol] != "" {
				fail(d.at, "this disjunction runs over %s twice; name its indices, with an alias", index.symbol.name)
			}
			p.renamed[index.symbol] = w.alias(index.symbol).name
		}
	}
	name := w.fresh(fmt.Sprint("choice", slices.Index(w.disjunctions, d)+1))
	if d.loop == nil && indices != nil {
		condition = conjunction(condition, d.existence(indices, p))
	}
	over := func(name string) string { return p.text(use(&symbol{name: name}, indices...)) }
	heads := make([]string, len(d.disjuncts))
	for k, t := range d.disjuncts {
		if t.isElse {
			heads[k] = "otherwise"
			continue
		}
		truth := ""
		if t.head != nil {
			truth = p.text(use(t.head.symbol, d.arguments(t.head, indices)...))
		}
		if t.head == nil || t.negated {
			boolean := w.fresh(fmt.Sprintf("%s_term%d", name, k+1))
			w.printf("boolean %s%s;\n", over(boolean), p.guard(condition))
			if t.head != nil {
				w.printf("logic %s%s.. %s iff not %s;\n", over(w.fresh(boolean+"_is")), p.guard(condition), over(boolean), truth)
			}
			truth = over(boolean)
		}
		heads[k] = "when " + truth
	}
	w.printf("disjunction %s%s {\n", over(name), p.guard(condition))
	for k, t := range d.disjuncts {
		w.mark(d.at, d.at)
		w.printf("    %s {\n", heads[k])
		for _, e := range t.equations {
			if s := e.symbol.definition; !s.leftOut {
				names, _, only := d.place(e, indices, p)
				w.equation(s, names, "        ", only)
			}
		}
		w.printf("    }\n")
	}
	w.printf("}\n")
}
