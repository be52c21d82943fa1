package check

import "isdc/lang/syntax"

func (c *checker) mention(name syntax.Name, kind MentionKind, holder *Mention) *Mention {
	f, m := c.names.record.file, &Mention{Name: name, Kind: kind, holder: holder}
	f.Mentions, f.byRange[name.Range] = append(f.Mentions, m), m
	return m
}

// recordNames records the names in expressions, any of which may be nil.
func (c *checker) recordNames(xs ...syntax.Expr) {
	if c.names.record == nil {
		return
	}
	for _, x := range xs {
		c.recordExpr(x)
	}
}

// recordFormal records the names in the indices and the default of a parameter.
func (c *checker) recordFormal(formal syntax.Formal) {
	c.recordNames(formal.Indices...)
	c.recordNames(formal.Default)
}

// recordDisplayed records the names in an item of a display statement, which also sees the uses in disjuncts.
func (c *checker) recordDisplayed(x syntax.Expr) {
	n := c.names.record
	before := len(n.file.Mentions)
	c.recordExpr(x)
	for _, m := range n.file.Mentions[before:] {
		if m.isDisplayed = true; m.Kind == PlainName {
			m.Targets = append(m.Targets, Named(n.body().inDisjuncts, m.Text)...)
		}
	}
}

// recordExpr records the names in x. If x is a path such as comp(s).F(j), it returns the last name of that.
func (c *checker) recordExpr(x syntax.Expr) *Mention {
	switch x := syntax.Unwrap(x).(type) {
	case *syntax.Name:
		return c.recordName(x)
	case *syntax.Member:
		return c.mention(x.Field, MemberName, c.recordExpr(x.X))
	case *syntax.Call:
		return c.recordCall(x)
	case *syntax.Group:
		c.recordNames(x.Items...)
	case *syntax.Unary:
		c.recordExpr(x.X)
	case *syntax.For:
		c.recordNames(x.X, x.Over)
	case *syntax.Chain:
		for _, operand := range x.Operands {
			c.recordExpr(operand.X)
		}
	}
	return nil
}

func (c *checker) recordName(name *syntax.Name) *Mention {
	m := c.mention(*name, PlainName, nil)
	if at := c.formalAt(name); at >= 0 {
		m.Targets = []*Declaration{c.names.record.owner.Formals[at]}
	} else if s := c.visible(name.Text); s != nil {
		m.Targets = []*Declaration{c.recorder.declarations[s.Span]}
	} else if !isPredefined(name.Text) {
		c.recorder.unknown = append(c.recorder.unknown, unknownName{m, c.names.record})
	}
	return m
}

func (c *checker) recordCall(x *syntax.Call) *Mention {
	callee := c.recordExpr(x.Callee)
	// To a built-in function or an indexed name, "a = b" is a comparison.
	if callee == nil || callee.Kind == PlainName && (callee.Target() == nil || callee.Target().Kind < Function) {
		c.recordNames(x.Args...)
		return callee
	}
	for _, arg := range x.Args {
		name, value := syntax.SplitNamed(arg)
		if name != nil {
			c.mention(*name, ArgumentName, callee)
		}
		c.recordExpr(value)
	}
	return callee
}
