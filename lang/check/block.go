package check

import (
	"slices"

	"isdc/lang/diag"
	"isdc/lang/limit"
	"isdc/lang/syntax"
)

// block is a declared block.
type block struct {
	declaration *syntax.Block
	tree        *syntax.Tree
	names       *names // that it sees
	size        int    // of its statements, in bytes

	faults []int // the positions among the problems of the errors that any use would meet
	used   bool
}

// declareBlock resolves the body once with every parameter Unknown, which finds the errors that no argument can mend.
func (c *checker) declareBlock(s *syntax.Block) {
	b := &block{declaration: s, tree: c.tree, names: c.names.inner(c.declarations), size: int(s.Name.End - s.Name.Start)}
	for _, formal := range s.Parameters {
		b.size += len(formal.Name.Text)
		if formal.Default != nil {
			b.size += len(c.span(formal.Default).Text())
		}
	}
	for _, statement := range s.Body {
		b.size += len(c.span(statement).Text())
	}
	before, outer := len(c.problems), c.context
	c.faults = nil
	if c.checkFormals("block", s.Name, s.Parameters) {
		c.context = c.blockContext(b, &Symbol{Kind: Instances, Members: &Members{}}, nil)
		c.declaredIn = outer.body
		c.recordBody(s.Name)
		c.declareUnknownFormals(s.Parameters)
		c.checkBody()
		c.program.inBlocks = append(c.program.inBlocks, c.names.declared)
		c.context = outer
	}
	for i := before; i < len(c.problems); i++ {
		if c.problems[i].Severity == diag.Error {
			c.faults = append(c.faults, i)
		}
	}
	slices.Sort(c.faults)
	b.faults = slices.Compact(c.faults)
	c.faults = nil
	c.declare(s.Name, Symbol{Kind: Block, Description: string(s.Description), meaning: b})
}

func (c *checker) declareUnknownFormals(formals []syntax.Formal) {
	for _, formal := range formals {
		c.recordFormal(formal)
		for _, index := range formal.Indices {
			c.setNamed(index)
		}
		if formal.Default != nil {
			c.skim(formal.Default)
			c.recordMeaning(c.span(formal.Name), formal.Default)
		}
		c.declare(formal.Name, Symbol{isFormal: true})
	}
}

// blockContext returns the context of a block's body at a use.
func (c *checker) blockContext(b *block, use *Symbol, trail diag.Trail) context {
	use.names = b.names.outer.inner(b.names.horizon)
	use.body = &body{
		tree: b.tree, statements: b.declaration.Body, owner: use, imported: c.imported, titles: map[string]diag.Span{},
	}
	return context{body: use.body, names: use.names, trail: trail, disjunct: c.disjunct}
}

func (c *checker) use(s *syntax.Use) Action {
	use, loop := c.useHead(&s.Head)
	action := &Use{Symbol: use, Loop: loop}
	c.recordMeaning(use.Span, s.Value)
	callee, call := splitCall(s.Value)
	if call == nil {
		call = &syntax.Call{Range: callee.Extent(), Callee: callee}
	}
	if symbol := c.blockNamed(callee); symbol == nil {
		c.skim(call.Args...)
		use.Kind = Unknown
	} else if !c.expand(action, symbol, call) {
		use.Kind = Unknown
	}
	c.enter(use)
	if use.Kind == Unknown {
		return nil
	}
	c.reservePrefix(use)
	return action
}

// useHead is domain for a use, which inside a disjunct may repeat the indices around it.
func (c *checker) useHead(head *syntax.Head) (*Symbol, *Loop) {
	role := declaring
	if c.scope.controlsAny() && c.listsSets(head.Indices) {
		role = selecting
	}
	symbol, loop := c.domain(Instances, role, head)
	symbol.Members = &Members{Repeats: loop != nil, Labels: int(c.scope.steps + loop.steps())}
	if loop != nil {
		for _, index := range loop.Key {
			if slices.ContainsFunc(loop.Steps, func(step Step) bool { return step.Slot == index.Slot }) {
				index = Node{}
			}
			symbol.key = append(symbol.key, index)
		}
	}
	return c.newSymbol(head.Name, symbol), loop
}

// listsSets reports whether each item of a head is such as i or arc(i, j), with no label or lag at any depth.
func (c *checker) listsSets(items []syntax.Expr) bool {
	return !slices.ContainsFunc(items, func(x syntax.Expr) bool {
		if call, ok := x.(*syntax.Call); ok {
			return !c.listsSets(call.Args)
		}
		return !c.isPath(x) || c.isLabel(x)
	})
}

// reservePrefix reports an error if the members of a use or library would have the same names in results as
// those of one in a disjunct that can be true with it.
func (c *checker) reservePrefix(s *Symbol) {
	earlier, taken := c.titles[s.Name+"."]
	switch {
	case !taken:
		c.addTitle(s.Name+".", s.Span)
	case c.visible(s.Name) == s:
		c.report(diag.Errorf(s.Span, "%q is already declared; only the uses in disjuncts that exclude each other can share a name", s.Name).
			Because(earlier, "%q is declared here", s.Name))
	}
}

// blockNamed returns the block that x names, or nil after an error.
func (c *checker) blockNamed(x syntax.Expr) *Symbol {
	if !c.isPath(x) {
		if member, ok := x.(*syntax.Member); ok {
			c.locate(member, nil)
		} else {
			c.errorf(x, "expected a block and its arguments, found %s; to name a value, declare an expression", c.brief(x))
		}
		return nil
	}
	p, ok := c.locate(x, nil)
	if ok && p.Kind != Block {
		c.misuse(x, p.Symbol, `%q is %s, but "use" needs a block; to name a value, declare an expression`, c.brief(x), p.Noun())
		return nil
	}
	return p.Symbol
}

// expand writes a block out for a use, and returns false if it cannot.
func (c *checker) expand(action *Use, symbol *Symbol, call *syntax.Call) bool {
	b, _ := symbol.meaning.(*block)
	e, isExternal := symbol.meaning.(*external)
	if isExternal {
		b = &e.block
	}
	given, ok := c.match(call, symbol, b.declaration.Parameters)
	if c.persists() && !isExternal { // what the parameters stand for shows only in a use
		action.Symbol.Kind = Instances
	} else if !ok {
		return false
	}
	if action.Symbol.Kind == Unknown || !c.usable(b, call) {
		c.skim(call.Args...)
		return false
	}
	caller := c.context
	action.Trail = c.trail.Into(diag.Entry{Span: c.span(call), Name: symbol.Name, IsBlock: true})
	c.context = c.blockContext(b, action.Symbol, action.Trail)
	if isExternal {
		action.Body = c.connect(e, given, caller)
	} else {
		action.Body = c.writeOut(b, given, caller)
	}
	c.context = caller
	return true
}

// writeOut returns the body of a use, in whose context the checker stands.
func (c *checker) writeOut(b *block, given []syntax.Expr, caller context) (body []Statement) {
	for i, formal := range b.declaration.Parameters {
		if define := c.bind(formal, given[i], caller); define != nil {
			body = append(body, Statement{Action: define})
		}
	}
	c.opening = c.scope
	body = append(body, c.checkBody()...)
	c.program.inUses = append(c.program.inUses, c.names.declared)
	return body
}

// usable reports whether a block is sound and within the limits. The errors of one that is not sound get a note of its first use.
func (c *checker) usable(b *block, call *syntax.Call) bool {
	switch {
	case b.faults != nil && !c.persists():
		if !b.used {
			for _, i := range b.faults {
				c.problems[i] = c.problems[i].Because(c.span(call), "the block %q is used here", b.declaration.Name.Text)
			}
		}
		b.used, c.faults = true, append(c.faults, b.faults...)
	case c.expanded > c.limits.Of(limit.Expansion):
	case len(c.trail) >= c.limits.Of(limit.Depth):
		c.problems = append(c.problems, diag.Errorf(c.trail[0].Span, "blocks use each other more than %s deep here%s", c.limits.Show(limit.Depth), c.limits.Advice(limit.Depth)))
	default:
		const overhead = 250 // what a use costs besides its statements, as bytes
		if c.expanded += b.size + overhead; c.expanded <= c.limits.Of(limit.Expansion) {
			return true
		}
		c.errorf(call, "written out, the uses of blocks come to more than %s characters; give one use indices in place of many uses%s",
			c.limits.Show(limit.Expansion), c.limits.Advice(limit.Expansion))
	}
	return false
}
