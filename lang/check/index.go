package check

import (
	"fmt"
	"slices"

	"isdc/lang/diag"
	"isdc/lang/syntax"
)

// indices resolves the arguments of a reference to symbol, and checks them against its domain.
func (c *checker) indices(x located, symbol *Symbol, args []syntax.Expr) (indices []Node, ok bool) {
	var buffer [4]Node
	indices = buffer[:0]
	for _, arg := range args {
		indices = append(indices, c.index(arg, symbol, len(indices))...)
	}
	if slices.ContainsFunc(indices, func(n Node) bool { return n.Op == Invalid }) || !c.fitsDomain(x, symbol, indices) {
		return nil, false
	}
	return c.nodes.Copy(indices), true
}

// index resolves one argument at a position of owner. It gives several nodes for the name of a tuple set,
// and one Invalid node after an error.
func (c *checker) index(x syntax.Expr, owner *Symbol, position int) []Node {
	x = syntax.Unwrap(x)
	if text, ok := c.quotedLabel(x); ok {
		if position >= len(owner.Domain) {
			return []Node{{Op: Index}} // the count is reported next
		}
		return []Node{c.label(x, text, owner.Domain[position])}
	}
	if c.isPath(x) {
		return c.controlled(x)
	}
	switch x := x.(type) {
	case *syntax.Number:
		return []Node{c.errorf(x, "a label is quoted, even if it is a number: write '%s'", c.brief(x))}
	case *syntax.Chain:
		if x.Level() == syntax.SumLevel && c.isPath(x.Operands[0].X) {
			return []Node{c.moved(x)}
		}
	}
	c.skim(x)
	return []Node{c.errorf(x, "expected an index, found %s; an index is a set, a quoted label, or a set with a lag such as t-1",
		c.brief(x))}
}

// quotedLabel returns the text of a label, or of a block's argument that is one.
func (c *checker) quotedLabel(x syntax.Expr) (text string, ok bool) {
	x = syntax.Unwrap(x)
	if label, ok := x.(*syntax.Label); ok {
		return label.Text, true
	}
	if c.inBlock() {
		if s := c.peek(x); s != nil {
			text, ok = s.meaning.(string)
		}
	}
	return text, ok
}

func (c *checker) isLabel(x syntax.Expr) bool {
	_, ok := c.quotedLabel(x)
	return ok
}

func (c *checker) label(x located, text string, set *Symbol) Node {
	n := Node{Op: Index, Span: c.span(x), Slot: c.newSlot(), Symbol: set}
	if label := (Label{n.Span, text, n.Slot, set, c.trail}); set.Owner != nil && set.Owner.Kind == Instances {
		c.program.LateLabels[n.Slot] = label
	} else {
		c.labels = append(c.labels, label)
	}
	return n
}

// controlled returns the indices that a set's name stands for.
func (c *checker) controlled(name syntax.Expr) []Node {
	set := c.setNamed(name)
	if set == nil {
		return []Node{{}}
	}
	switch bound, at := c.scope.bound(set); {
	case at >= 0:
		if c.readable(name, bound) {
			return c.indicesOf(name, bound)
		}
	case !c.scope.lenient && !slices.Contains(c.uncontrolled, set):
		c.uncontrolled = append(c.uncontrolled, set)
		c.errorf(name, "the index %q is not controlled here; %s", c.brief(name), c.controlAdvice(set))
	}
	return []Node{{}}
}

func (c *checker) controlAdvice(set *Symbol) string {
	for _, b := range slices.Backward(c.scope.bindings) {
		if len(set.Domain) == 1 && len(b.set.Domain) == 1 && b.set.Root() == set.Root() && b.origin == byName {
			return fmt.Sprintf("did you mean %q? Otherwise sum over %s, or add it to the statement's indices", b.set.Name, set.Name)
		}
	}
	if c.scope.inLogic {
		return fmt.Sprintf(`add "for %s" inside any, all or a count, or index the statement, as in NAME(%[1]s)`, set.Name)
	}
	switch c.statements[c.current].(type) {
	case *syntax.Use:
		return fmt.Sprintf("add it to the indices of the use, pass an indexed name whole, "+
			"or give the block's parameter that index, as in block NAME(%s, PARAMETER(%[1]s))", set.Name)
	case *syntax.Assert:
		return fmt.Sprintf("to test every label, write all(... for %s)", set.Name)
	case *syntax.Solve, *syntax.Function:
		return fmt.Sprintf("sum over it, as in sum(%s, ...), or name one label in quotes", set.Name)
	case *syntax.Disjunction:
		return fmt.Sprintf(`sum over it, or control it by "for %s" on the disjunct, by an index of the disjunction, or by equation NAME(%[1]s)..`,
			set.Name)
	}
	return fmt.Sprintf("sum over it, or add it to the statement's indices, as in NAME(%s)", set.Name)
}

func (c *checker) indicesOf(name located, bound binding) []Node {
	indices := c.nodes.Make(len(bound.slots))
	for k, part := range bound.set.parts() {
		indices[k] = Node{Op: Index, Span: c.span(name), Slot: bound.slots[k], Symbol: part}
	}
	return indices
}

// single resolves an index that must run over a one-dimensional set.
func (c *checker) single(name syntax.Expr) Node {
	indices := c.controlled(name)
	if len(indices) > 1 {
		return c.errorf(name, "%q is a set of tuples, but a single index is needed here", c.brief(name))
	}
	return indices[0]
}

// moved resolves a lag or lead. The parser has read t--1 as t - (-1), so the text tells which was meant.
func (c *checker) moved(x *syntax.Chain) Node {
	index, steps := c.single(x.Operands[0].X), x.Operands[1:]
	offsets := c.nodes.Make(len(steps))
	for i, step := range steps {
		offsets[i] = c.datum(step.X, "a lag")
		offsets[i].Link = step.Op
	}
	sign, following := c.span(steps[0].At).Text(), c.span(steps[0].X)
	if following.Start == steps[0].At.End && len(following.Text()) > len(sign) && following.Text()[:len(sign)] == sign {
		index.Circular, offsets[0].Link = true, syntax.Plus
	}
	index.Span = c.span(x)
	index.Args = c.nodes.Copy([]Node{c.nodeOf(Add, steps[0].X.Extent().To(x.Range), offsets)})
	return index
}

// fitsDomain reports an error unless there is one index for each set of the symbol's domain, and inside it.
// A test of membership may ask about any label of the same root.
func (c *checker) fitsDomain(x located, symbol *Symbol, indices []Node) bool {
	if len(indices) != len(symbol.Domain) {
		c.wrongCount(x, symbol, len(indices))
		return false
	}
	for k := range indices {
		index, set := &indices[k], symbol.Domain[k]
		related := index.Symbol.Root() == set.Root()
		if c.scope.inside(index, set) || related && symbol.Kind == Set {
			continue
		}
		message := fmt.Sprintf("the index %q is outside the domain of %s, which needs %s here",
			index.Symbol.Name, symbol.Signature(), set.Name)
		switch {
		case related && len(index.Args) > 0:
			message += fmt.Sprintf("; add the condition $%s(%s)", set.Name, index.Span.Brief())
		case related:
			message += fmt.Sprintf("; run over %s, or add the condition $%[1]s(%s)", set.Name, index.Symbol.Name)
		case c.fitsSwapped(symbol, indices):
			message += "; are the indices in the wrong order?"
		default:
			message += ", or an alias or subset of it"
		}
		c.report(diag.Errorf(index.Span, "%s", message).Because(symbol.Span, "%q is declared here", symbol.Name))
		return false
	}
	return true
}

func (c *checker) fitsSwapped(symbol *Symbol, indices []Node) bool {
	return !slices.ContainsFunc(symbol.Domain, func(set *Symbol) bool {
		return !slices.ContainsFunc(indices, func(index Node) bool { return c.scope.inside(&index, set) })
	})
}

func (c *checker) wrongCount(x located, symbol *Symbol, given int) {
	wanted := diag.Count(len(symbol.Domain), "index")
	switch {
	case len(symbol.Domain) == 0:
		c.misuse(x, symbol, `%q is %s with no index, but has %d here`, symbol.Name, symbol.Noun(), given)
	case given == 0:
		c.misuse(x, symbol, "%q needs %s: %s", symbol.Name, wanted, symbol.Signature())
	default:
		c.misuse(x, symbol, "%q needs %s, as in %s, but has %d here", symbol.Name, wanted, symbol.Signature(), given)
	}
}
