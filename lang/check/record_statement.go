package check

import (
	"slices"

	"isdc/lang/syntax"
)

// recordStatement records what a statement declares, and binds the names that it reads where the checker now stands.
// The bodies and parameters in it are recorded when the checker gets there.
func (c *checker) recordStatement(s syntax.Statement) {
	n := c.names.record
	if n == nil {
		return
	}
	switch s := s.(type) {
	case *syntax.Data:
		if d := c.defineHead(&s.Head, Parameter, s, s.Value); s.Kind == syntax.Set {
			d.Kind = Set
		}
	case *syntax.Variable:
		c.defineHead(&s.Head, Variable, s, s.Lower, s.Upper, s.Initial)
	case *syntax.Expression:
		c.defineHead(&s.Head, Expression, s, s.Value)
	case *syntax.Use:
		c.defineHead(&s.Head, Instances, s, s.Value).Origin = s.Value
	case *syntax.Curve:
		c.defineHead(&syntax.Head{Name: s.Name, Description: s.Description}, Curve, s, s.Smoothing)
	case *syntax.Function:
		c.defineCallable(s.Name, s.Description, Function, s, s.Parameters)
	case *syntax.Block:
		c.defineCallable(s.Name, s.Description, Block, s, s.Parameters)
	case *syntax.External:
		c.defineExternal(s)
	case *syntax.Import:
		c.define(n, s.Prefix, Library, s)
	case *syntax.Constraint:
		c.defineHead(&s.Head, StatementName, s, s.Body)
	case *syntax.Disjunction:
		c.defineHead(&s.Head, StatementName, s)
		for _, disjunct := range s.Disjuncts {
			if disjunct != nil {
				c.recordNames(disjunct.Head, disjunct.Over)
			}
		}
	case *syntax.Solve:
		if s.Name != nil {
			c.define(n, *s.Name, StatementName, s)
		}
		c.recordNames(s.Objective)
		for _, e := range s.Epsilons {
			c.recordNames(e.Objective, e.Points, e.Lower, e.Upper)
		}
	case *syntax.Bare:
		c.recordNames(s.Left, s.Right)
	case *syntax.Assert:
		c.recordNames(s.Condition)
	case *syntax.Option:
		c.recordNames(s.Value)
	case *syntax.Display:
		c.recordDisplayed(s.Item)
	case *syntax.Broken:
		c.recordBroken(s)
	}
}

// define records a declaration that belongs in a namespace, and that no name refers to yet.
func (c *checker) define(n *namespace, name syntax.Name, kind Kind, in syntax.Statement) *Declaration {
	d := &Declaration{Name: name, File: n.file, Kind: kind, Statement: in, Owner: n.owner, visibleFrom: in.Extent().End}
	c.mention(name, DeclaredName, nil).Targets = []*Declaration{d}
	c.recorder.declarations[c.span(name)] = d
	return d
}

// defineHead is define for a statement with a head, which reads the given expressions after that.
func (c *checker) defineHead(head *syntax.Head, kind Kind, in syntax.Statement, reads ...syntax.Expr) *Declaration {
	d := c.define(c.names.record, head.Name, kind, in)
	d.Description, d.Indices = string(head.Description), head.Indices
	c.recordNames(slices.Concat(head.Indices, []syntax.Expr{head.Condition}, reads)...)
	return d
}

// defineCallable is define for a block or function, with its parameters.
func (c *checker) defineCallable(name syntax.Name, description syntax.Text, kind Kind, in syntax.Statement, formals []syntax.Formal) *Declaration {
	d := c.defineHead(&syntax.Head{Name: name, Description: description}, kind, in)
	d.body = c.names.record.inner(in.Extent(), d)
	for _, formal := range formals {
		f := c.define(d.body, formal.Name, Argument, in)
		f.Indices, f.Default, f.visibleFrom = formal.Indices, formal.Default, formal.Name.End
		for _, x := range partsOf(formal) {
			f.visibleFrom = x.Extent().End
		}
		d.Formals = append(d.Formals, f)
	}
	return d
}

// partsOf returns what follows the name of a parameter.
func partsOf(formal syntax.Formal) []syntax.Expr {
	if formal.Default == nil {
		return formal.Indices
	}
	return append(slices.Clip(formal.Indices), formal.Default)
}

// defineExternal is define for an external block. The indices of its inputs and outputs are read outside it.
func (c *checker) defineExternal(s *syntax.External) {
	block := c.defineCallable(s.Name, s.Description, Block, s, inputsOf(s))
	ports := slices.Clone(block.Formals)
	for _, output := range s.Outputs {
		ports = append(ports, c.define(block.body, output.Name, Expression, s))
	}
	for i, port := range slices.Concat(s.Inputs, s.Outputs) {
		ports[i].Description, ports[i].Indices = string(port.Description), port.Indices
		c.recordNames(port.Indices...)
	}
	c.recordNames(s.Noise, s.Timeout)
}

// recordBroken records where names must be read from the text. The body of a function is broken for as long as it
// is being typed, and that is when its parameters are wanted.
func (c *checker) recordBroken(s *syntax.Broken) {
	n := c.names.record
	n.file.Broken = append(n.file.Broken, s.Range)
	if s.Parameters == nil {
		return
	}
	body := n.inner(s.Range, n.owner)
	for _, name := range s.Parameters {
		d := c.define(body, name, Unknown, s)
		d.visibleFrom = name.End
		body.add(d)
	}
}
