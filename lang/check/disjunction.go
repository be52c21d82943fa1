package check

import (
	"math"

	"isdc/lang/diag"
	"isdc/lang/syntax"
)

func (c *checker) disjunction(s *syntax.Disjunction) Action {
	action := &Disjunction{Title: c.entitle(&s.Head), Inclusive: s.Inclusive}
	action.Loop, _ = c.headLoop(selecting, &s.Head)
	c.scope.steps += action.Loop.steps()
	firstTitle := len(c.titleOrder)
	hidden := map[string]diag.Span{}
	for i, disjunct := range s.Disjuncts {
		if disjunct == nil {
			action.Incomplete = true
			continue
		}
		if disjunct.Head == nil && i < len(s.Disjuncts)-1 {
			c.errorf(disjunct, `"otherwise" must be the last disjunct of its disjunction, and the only one of its kind`)
		}
		action.Disjuncts = append(action.Disjuncts, c.checkDisjunct(s, i))
		if !s.Inclusive {
			// Disjuncts that exclude each other may each have their own equation of one name.
			for _, name := range c.titleOrder[firstTitle:] {
				hidden[name] = c.titles[name]
				delete(c.titles, name)
			}
			c.titleOrder = c.titleOrder[:firstTitle]
		}
	}
	if len(s.Disjuncts) == 1 && !action.Incomplete && s.Disjuncts[0].Head != nil && s.Disjuncts[0].Over == nil && action.Disjuncts[0].Head.Op != Invalid {
		c.warnf(s.Head.Name, `%q has only one disjunct, so %s must be true; to make it optional, add "otherwise { }"`,
			action.Name, c.brief(s.Disjuncts[0].Head))
	}
	for name, at := range hidden {
		c.addTitle(name, at)
	}
	return action
}

func (c *checker) checkDisjunct(of *syntax.Disjunction, i int) Disjunct {
	defer func(outer context) { c.context = outer }(c.context)
	s := of.Disjuncts[i]
	disjunct := Disjunct{Span: c.span(s)}
	if s.Over != nil {
		disjunct.Loop = c.rangeLoop(s.Over)
		c.scope.steps += disjunct.Loop.steps()
	}
	if s.Head != nil {
		disjunct.Head = c.nodes.New(c.disjunctHead(s.Head))
		if disjunct.Head.Op == When {
			c.scope.assume(&disjunct.Head.Args[1])
		}
	}
	c.disjuncts++
	c.disjunct = c.disjuncts
	outer := c.names
	c.recordDisjunct(of, i)
	for _, statement := range s.Body {
		c.recordStatement(statement)
		if _, isUse := statement.(*syntax.Use); isUse && c.names == outer {
			c.names = outer.inner(math.MaxInt)
		}
		if action := c.inDisjunct(statement); action != nil {
			disjunct.Body = append(disjunct.Body, action)
		}
	}
	return disjunct
}

// disjunctHead resolves what follows "when": one Boolean, with any conditions.
func (c *checker) disjunctHead(x syntax.Expr) Node {
	head, _ := splitConditions(x)
	c.lastDisjunctHead = c.span(head)
	if not, ok := head.(*syntax.Unary); ok && not.Op == syntax.Not {
		c.skim(x)
		return c.errorf(x, `a disjunct is headed by a Boolean, not its negation; write when %s { ... } otherwise { ... }`, c.brief(not.X))
	}
	if chain, ok := head.(*syntax.Chain); ok && chain.Level() == syntax.CompareLevel {
		c.skim(x)
		if boolean := chain.Operands[0].X; c.looksLikeLogic(boolean) {
			return c.errorf(x, "a disjunct is headed by the Boolean alone; write when %s { ... } otherwise { ... }", c.brief(boolean))
		}
		return c.errorf(x, "a disjunct is headed by a Boolean; declare one, and put the relation in its body: when Y { %s; }", c.brief(head))
	}
	n := c.expr(x)
	boolean := &n
	for boolean.Op == When || boolean.Op == Member {
		boolean = &boolean.Args[0]
	}
	switch {
	case boolean.Op == Invalid || boolean.Op == Reference && boolean.Symbol.Kind == Variable && boolean.Type == Truth:
		return n
	case boolean.Op == Reference:
		return c.misuse(x, boolean.Symbol, "a disjunct is headed by a Boolean or a binary variable, and %q is neither", boolean.Symbol.Name)
	}
	return c.errorf(x, "a disjunct is headed by one Boolean; declare one, say Z, and add logic NAME.. Z iff (%s);", c.brief(head))
}

func (c *checker) inDisjunct(s syntax.Statement) Action {
	switch s := s.(type) {
	case *syntax.Bare:
		if s.Right != nil && c.assignsMember(s) {
			return c.statement(s)
		}
		return c.bareRelation(s)
	case *syntax.Use:
		action := c.statement(s)
		c.inDisjuncts = append(c.inDisjuncts, c.names.declared[len(c.names.declared)-1])
		return action
	case *syntax.Constraint, *syntax.Disjunction:
		return c.statement(s)
	case *syntax.Broken:
		c.broken(s)
		return nil
	}
	if c.persists() {
		return c.statement(s)
	}
	c.errorf(s, "a disjunct holds only relations, equations, logic, uses and disjunctions; move this statement out of the disjunction")
	if name := syntax.DeclaredName(s); name != nil {
		c.declareUnknown(*name)
	}
	return nil
}

// assignsMember reports whether a statement in a disjunct sets data or an attribute of a use,
// and is no mistyped relation.
func (c *checker) assignsMember(s *syntax.Bare) bool {
	target, _ := splitConditions(s.Left)
	x, _ := splitCall(target)
	member, ok := x.(*syntax.Member)
	if !ok {
		return false
	}
	if c.isPath(member) {
		symbol := c.peek(member)
		return symbol == nil || symbol.Kind != Variable && symbol.Kind != Expression
	}
	holder, _ := splitCall(member.X)
	_, isMember := holder.(*syntax.Member)
	return isMember
}

func (c *checker) bareRelation(s *syntax.Bare) Action {
	if s.Right == nil {
		c.uncontrolled = nil
		return c.constraints.New(Constraint{Title: Title{Span: c.span(s), Owner: c.owner}, Body: c.relation(s.Left)})
	}
	target, _ := splitCall(s.Left)
	if _, ok := target.(*syntax.Member); ok && !c.isPath(target) {
		c.errorf(s.Left, `%s cannot be assigned in a disjunct; write a relation, with "==", "<=" or ">="`, c.brief(target))
	} else {
		c.bareEquals(s.Sign)
	}
	c.skim(s.Left, s.Right)
	return nil
}
