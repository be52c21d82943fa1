package check

import (
	"slices"

	"isdc/lang/diag"
	"isdc/lang/syntax"
)

// place is what a name, or a path such as comp(s).F, stands for. Its Symbol is never a proxy.
type place struct {
	*Symbol
	path      []Node // a Member node, still without its first operand, for each repeating use on the way
	indices   []Node
	isIndexed bool // its indices are given, as those of flow(s) are when that is passed to a block
}

func (s *Symbol) place() place {
	if p, ok := s.meaning.(place); ok {
		return p
	}
	return place{Symbol: s}
}

// wrap returns a node that evaluates n in the instance that the path leads to.
func (c *checker) wrap(p place, n Node) Node {
	for _, step := range slices.Backward(p.path) {
		if n.Op != Invalid {
			n = Node{Op: Member, Type: n.Type, Span: n.Span, Symbol: step.Symbol, Args: c.nodes.Copy(append([]Node{n}, step.Args...))}
		}
	}
	return n
}

// splitCall takes the brackets off f(...). call is nil if x has none.
func splitCall(x syntax.Expr) (callee syntax.Expr, call *syntax.Call) {
	if call, ok := x.(*syntax.Call); ok {
		return call.Callee, call
	}
	return x, nil
}

func argumentsOf(call *syntax.Call) []syntax.Expr {
	if call == nil {
		return nil
	}
	return call.Args
}

// peek returns the symbol that a name or path stands for, or nil, and reports nothing.
func (c *checker) peek(x syntax.Expr) *Symbol {
	var s *Symbol
	switch x := x.(type) {
	case *syntax.Name:
		if _, isFormal := c.formal(x); !isFormal {
			s = c.lookUp(x.Text)
		}
	case *syntax.Member:
		callee, _ := splitCall(x.X)
		if s = c.peek(callee); s == nil || s.Kind == Unknown {
			return s
		}
		if !s.hasMembers() {
			return nil
		}
		s = s.names.symbols.get(x.Field.Text)
	}
	if s == nil {
		return nil
	}
	return s.place().Symbol
}

// isPath reports whether x is a name, or a member of a use or library, as opposed to an attribute.
func (c *checker) isPath(x syntax.Expr) bool {
	switch x := x.(type) {
	case *syntax.Name:
		return true
	case *syntax.Member:
		callee, _ := splitCall(x.X)
		holder := c.peek(callee)
		return holder != nil && (holder.Kind == Unknown || holder.hasMembers())
	}
	return false
}

// locate resolves a name or path, and returns false after an error. If b is not nil, x is the target of an
// assignment, whose loop controls the indices in the path.
func (c *checker) locate(x syntax.Expr, b *loopBuilder) (place, bool) {
	switch x := x.(type) {
	case *syntax.Name:
		if _, isFormal := c.formal(x); isFormal {
			c.errorf(x, "%q is an argument of the function, so it is a number and has no attributes", x.Text)
		} else if s := c.resolve(x); s != nil {
			return s.place(), true
		}
	case *syntax.Member:
		holder, ok := c.holder(x, b)
		if ok && holder.hasMembers() {
			return c.memberOf(holder, x)
		}
		if ok {
			c.misuse(x.Field, holder.Symbol, "%q is %s, so it has no member %q", c.brief(x.X), holder.Noun(), x.Field.Text)
		}
	}
	return place{}, false
}

// holder resolves what stands before a dot.
func (c *checker) holder(member *syntax.Member, b *loopBuilder) (place, bool) {
	callee, call := splitCall(member.X)
	if inner, ok := callee.(*syntax.Member); ok && !c.isPath(inner) {
		if _, ok := c.holder(inner, b); ok {
			c.errorf(member.Field, "%s has no attribute %q", c.brief(member.X), member.Field.Text)
		}
		return place{}, false
	}
	p, ok := c.locate(callee, b)
	switch {
	case !ok:
		c.skim(argumentsOf(call)...)
	case p.Kind == Block:
		c.misuse(member.X, p.Symbol, "%q is a block, and only a use of it has members: use NAME = %[1]s(...); and then NAME.%s",
			c.brief(callee), member.Field.Text)
	case p.hasMembers():
		return c.indexed(member.X, p, argumentsOf(call), b)
	case call != nil:
		c.errorf(member, "the attribute comes before the indices: write %s.%s%s",
			c.brief(callee), member.Field.Text, c.brief(syntax.Range{Start: callee.Extent().End, End: call.End}))
	default:
		return p, true
	}
	return place{}, false
}

// indexed gives a place its indices. If b is not nil it controls them, and the caller checks their domain.
func (c *checker) indexed(x located, p place, args []syntax.Expr, b *loopBuilder) (place, bool) {
	ok := true
	switch {
	case p.isIndexed && len(args) > 0:
		c.skim(args...)
		c.errorf(x, "the argument is one instance of %s, so it takes no index here; to pass all of them, write %s alone",
			p.Signature(), p.Name)
		return p, false
	case p.isIndexed || len(args) == 0 && len(p.Domain) == 0:
	case b != nil:
		p.indices = b.key(p.Symbol, args)
		b.unchecked = append(b.unchecked, selected{x, p})
		ok = !b.failed
	default:
		p.indices, ok = c.indices(x, p.Symbol, args)
	}
	p.isIndexed = true
	return p, ok
}

// memberOf looks up what follows the dot after an instance of a use, or after a library.
func (c *checker) memberOf(holder place, x *syntax.Member) (place, bool) {
	s := holder.member(x.Field.Text)
	switch {
	case s == nil:
		c.noMember(holder.Symbol, x)
		return place{}, false
	case s.Kind == Unknown:
		c.silenced++
		return place{}, false
	case !c.staysInDisjunct(holder):
		return place{}, false
	}
	s.isRead = true
	p := s.place()
	if p.path = holder.path; holder.Repeats {
		p.path = append(slices.Clip(p.path), Node{Symbol: holder.Symbol, Args: holder.indices})
	}
	return p, true
}

// staysInDisjunct reports an error if a use in an indexed disjunct is read at other labels than the disjunct's own.
func (c *checker) staysInDisjunct(p place) bool {
	for k, index := range p.indices[:min(len(p.indices), len(p.key))] {
		if own := p.key[k]; own.Op == Index && (index.Slot != own.Slot || index.Args != nil) {
			c.report(diag.Errorf(index.Span, "%q is used inside a disjunct, so only that disjunct's own instance, at %s, can be read here",
				p.Name, own.Span.Brief()).Because(p.Span, "%q is declared here", p.Name))
			return false
		}
	}
	return true
}

func (c *checker) noMember(holder *Symbol, x *syntax.Member) {
	name := x.Field.Text
	var members []string
	for _, s := range holder.names.declared {
		if s.isExposed() {
			members = append(members, s.Name)
		}
	}
	_, isTitle := holder.body.titles[name]
	advice := diag.Hint(name, members)
	switch inDisjunct, declared := holder.body.usedInDisjunct(name), holder.names.symbols.get(name); {
	case inDisjunct != nil:
		c.report(c.onlyInDisjunct(x, inDisjunct))
		return
	case declared != nil && declared.isFormal:
		advice = "; that is an argument of its block, so write what was passed"
	case declared != nil:
		advice = `; a name that starts with "_" is private to its block or file`
	case isTitle:
		advice = "; that is a constraint or disjunction, which has no value"
	case advice == "" && len(members) > 0:
		advice = "; it has " + listed(members)
	}
	c.errorf(x.Field, "%q has no member %q%s", c.brief(x.X), name, advice)
}

// usedInDisjunct returns a use of the given name in one of the body's disjuncts, or nil.
func (b *body) usedInDisjunct(name string) *Symbol {
	if at := slices.IndexFunc(b.inDisjuncts, func(s *Symbol) bool { return s.Name == name }); at >= 0 {
		return b.inDisjuncts[at]
	}
	return nil
}

func (c *checker) onlyInDisjunct(x located, use *Symbol) diag.Diagnostic {
	return diag.Errorf(c.span(x), "%q is used inside a disjunct, so it can be read only in that disjunct; "+
		"declare a variable outside, and equate it with the member in there", use.Name).
		Because(use.Span, "%q is declared here", use.Name)
}
