package check

import (
	"slices"

	"isdc/lang/diag"
	"isdc/lang/syntax"
)

func (c *checker) assignment(s *syntax.Bare) Action {
	if s.Right == nil {
		c.notAStatement(s)
		return nil
	}
	target, conditions := splitConditions(s.Left)
	b := c.newLoop(selecting)
	p, field, found := c.assignee(s, target, b)
	if !found {
		c.skim(s.Left, s.Right)
		return nil
	}
	_, call := splitCall(target)
	p, indexed := c.indexed(target, p, argumentsOf(call), b)
	loop, ok := b.finish(c.span(s.Left), conditions)
	if ok = ok && indexed && !slices.ContainsFunc(b.unchecked, c.missesDomain); !ok {
		c.scope.lenient = true
	}
	c.definingSet = p.Kind == Set
	value := c.requireData(c.expr(s.Right), "an assigned value", "; to tie variables together, write an equation")
	node := c.wrap(p, Node{Op: Reference, Span: c.span(target), Symbol: p.Symbol, Args: p.indices})
	switch {
	case !ok && p.Kind == Variable:
		return nil
	case !ok:
		return spoil(node.Symbol)
	case c.afterSolve():
		c.report(diag.Warningf(c.span(target), "this assignment also applies to the solve above it, since all assignments run first; "+
			"to compare cases, use --set").Because(c.firstSolve, "the first solve is here"))
	}
	return &Assign{Target: node, Field: field, Loop: loop, Value: value}
}

// missesDomain is the opposite of fitsDomain, but holds a set to its domain as strictly as any other symbol.
func (c *checker) missesDomain(part selected) bool {
	strict := *part.Symbol
	if strict.Kind == Set {
		strict.Kind = Parameter
	}
	return !c.fitsDomain(part.at, &strict, part.indices)
}

// assignee returns what the left side of an assignment names, or false after an error.
func (c *checker) assignee(s *syntax.Bare, target syntax.Expr, b *loopBuilder) (p place, field Field, ok bool) {
	x, _ := splitCall(target)
	switch member, isMember := x.(*syntax.Member); {
	case c.isPath(x):
		p, ok = c.locate(x, b)
		ok = ok && c.assignable(s, x, p.Symbol)
	case isMember:
		if p, ok = c.holder(member, b); ok {
			field = c.field(member, p.Symbol)
		}
		ok = field != NoField
	default:
		c.errorf(s.Sign, `only a parameter, a subset or a variable's attribute can be assigned; a constraint is written with "==": `+
			"equation NAME.. %s == %s;", c.brief(s.Left), c.brief(s.Right))
	}
	return p, field, ok && c.mayChange(x, p.Symbol)
}

func (c *checker) assignable(s *syntax.Bare, x syntax.Expr, symbol *Symbol) bool {
	switch usedAt, name := symbol.unaliased().usedAt, c.brief(x); {
	case symbol.Kind == Variable:
		c.errorf(x, `%q is %s, so it cannot be assigned; fix it with %s.fx%s = ...; or write equation NAME.. %s == %s;`,
			name, symbol.Noun(), name, symbol.indexList(), c.brief(s.Left), c.brief(s.Right))
	case symbol.Kind != Set && symbol.Kind != Parameter:
		c.misuse(x, symbol, "%q is %s, so it cannot be assigned", name, symbol.Noun())
	case symbol.Kind == Set && symbol.IsRoot():
		c.misuse(x, symbol, "the labels of %q are fixed by its declaration; only a subset can be assigned", name)
	case usedAt.File != nil:
		c.report(diag.Errorf(c.span(x), "%q can no longer change, because it is the domain of another name; assign it before that",
			name).Because(usedAt, "it is used as a domain here"))
	default:
		return true
	}
	return false
}

// mayChange reports an error if an assignment would reach out of its disjunct, or change data outside its block.
func (c *checker) mayChange(x located, symbol *Symbol) bool {
	owner := symbol.Owner
	for owner != nil && owner != c.owner {
		owner = owner.Owner
	}
	switch {
	case symbol.unaliased().disjunct != c.disjunct:
		c.misuse(x, symbol, "%s cannot be assigned in a disjunct, since that would apply with the disjunct false too; write a relation", c.brief(x))
	case symbol.Kind != Variable && c.inBlock() && owner == nil:
		c.misuse(x, symbol, "a block can change only its own data, and %q is declared outside it", c.brief(x))
	default:
		return true
	}
	return false
}

// notAStatement reports an expression that stands alone outside any disjunct.
func (c *checker) notAStatement(s *syntax.Bare) {
	chain, _ := s.Left.(*syntax.Chain)
	switch {
	case chain != nil && chain.Level() == syntax.CompareLevel:
		c.errorf(s.Left, "outside a disjunct, a relation needs a name: equation NAME.. %s;", c.brief(s.Left))
	case chain != nil && chain.Level() < syntax.CompareLevel:
		c.errorf(s.Left, "a proposition needs a name: logic NAME.. %s;", c.brief(s.Left))
	default:
		c.errorf(s.Left, "%s is not a statement; expected a declaration, an assignment or a solve", c.brief(s.Left))
	}
}
