package check

import (
	"strings"

	"isdc/lang/syntax"
)

func (c *checker) constraint(s *syntax.Constraint) Action {
	action := c.constraints.New(Constraint{Title: c.entitle(&s.Head), Logic: s.Logic})
	action.Loop, _ = c.headLoop(selecting, &s.Head)
	if s.Logic {
		c.scope.inLogic = true
		action.Body = c.proposition(s.Body)
	} else {
		action.Body = c.relation(s.Body)
	}
	return action
}

// relation resolves the body of an equation.
func (c *checker) relation(x syntax.Expr) Node {
	chain, ok := syntax.Unwrap(x).(*syntax.Chain)
	if !ok || chain.Level() != syntax.CompareLevel {
		c.skim(x)
		return c.notARelation(x)
	}
	before := len(c.problems)
	var direction syntax.Kind
	for _, operand := range chain.Operands[1:] {
		c.checkRelationSign(operand)
		if operand.Op != syntax.LessEqual && operand.Op != syntax.GreaterEqual {
			continue
		}
		if direction != 0 && operand.Op != direction {
			c.errorf(operand.At, `a chain of relations runs one way, as in 300 <= T <= 450`)
		}
		direction = operand.Op
	}
	sound := len(c.problems) == before
	if sound {
		c.warnOfJoinedRelations(chain)
	}
	if n := c.linked(Compare, chain); sound {
		return n
	}
	return Node{}
}

// warnOfJoinedRelations warns of "x <= 1" and "-y <= 0" on two lines with no ";" between, which make one chain.
func (c *checker) warnOfJoinedRelations(chain *syntax.Chain) {
	text := c.tree.File.Text
	breaksLine := func(from, to int32) bool { return strings.Contains(text[from:to], "\n") }
	for i := 1; i+1 < len(chain.Operands); i++ {
		sum, ok := chain.Operands[i].X.(*syntax.Chain)
		if !ok || sum.Level() != syntax.SumLevel || breaksLine(chain.Start, sum.Start) || breaksLine(sum.End, chain.Operands[i+1].At.Start) {
			continue
		}
		last := sum.Operands[len(sum.Operands)-1].X.Extent()
		for k, term := range sum.Operands[1:] {
			if breaksLine(sum.Operands[k].X.Extent().End, term.At.Start) && !breaksLine(term.At.Start, last.End) {
				c.warnf(term.At, `this line continues the one above, making one chain of relations; if they are two, add ";"`)
			}
		}
	}
}

func (c *checker) checkRelationSign(operand syntax.Operand) {
	switch sign := c.brief(operand.At); operand.Op {
	case syntax.Assign:
		c.bareEquals(operand.At)
	case syntax.Less:
		c.errorf(operand.At, `a constraint cannot be strict, as %q is; write "<=", with a margin if you need one`, sign)
	case syntax.Greater:
		c.errorf(operand.At, `a constraint cannot be strict, as %q is; write ">=", with a margin if you need one`, sign)
	case syntax.NotEqual:
		c.errorf(operand.At, `a constraint cannot use %q; write a disjunction, with "<=" in one disjunct and ">=" in the other`, sign)
	}
}

func (c *checker) bareEquals(sign syntax.Range) {
	c.errorf(sign, `a bare "=" assigns data; in a constraint write "==" (or "=e=")`)
}

func (c *checker) notARelation(x syntax.Expr) Node {
	chain, _ := syntax.Unwrap(x).(*syntax.Chain)
	isRelation := func(x syntax.Expr) bool {
		inner, ok := syntax.Unwrap(x).(*syntax.Chain)
		return ok && inner.Level() == syntax.CompareLevel
	}
	switch {
	case chain != nil && chain.Level() == syntax.DollarLevel && isRelation(chain.Operands[0].X):
		return c.errorf(chain.Operands[1].At, "a condition on a whole relation goes after its name: equation NAME%s.. %s;",
			c.brief(chain.Operands[1].At.To(chain.Range)), c.brief(syntax.Unwrap(chain.Operands[0].X)))
	case chain != nil && chain.Level() == syntax.AndLevel && isRelation(chain.Operands[0].X):
		return c.errorf(chain.Operands[1].At, `relations cannot be joined by "and"; write each as a constraint of its own`)
	case chain != nil && chain.Level() < syntax.CompareLevel && (isRelation(chain.Operands[0].X) || isRelation(chain.Operands[1].X)):
		return c.errorf(chain.Operands[1].At, "relations cannot be joined by %q; write a disjunction: "+
			"disjunction NAME { when Y { ... } otherwise { ... } }", c.brief(chain.Operands[1].At))
	case c.looksLikeLogic(x):
		return c.errorf(x, "%s is a proposition, not a relation; write logic NAME.. %[1]s;", c.brief(x))
	}
	return c.errorf(x, `%s is not a relation; a constraint needs "==", "<=" or ">="`, c.brief(x))
}

func (c *checker) looksLikeLogic(x syntax.Expr) bool {
	switch x := syntax.Unwrap(x).(type) {
	case *syntax.Chain:
		return x.Level() < syntax.CompareLevel
	case *syntax.Unary:
		return x.Op == syntax.Not
	case *syntax.Call:
		return c.looksLikeLogic(x.Callee)
	case *syntax.Name:
		if c.lookUp(x.Text) == nil {
			return builtins[strings.ToLower(x.Text)].isLogical()
		}
	}
	s := c.peek(syntax.Unwrap(x))
	return s != nil && s.Type == Truth
}
