package lsp

import (
	"math"
	"slices"
	"strings"

	"isdc/lang/check"
	"isdc/lang/syntax"
)

func (r *resolver) mention(name syntax.Name, role role, holder *mention) *mention {
	m := &mention{Name: name, file: r.file, number: len(r.file.mentions), role: role, holder: holder}
	r.file.mentions = append(r.file.mentions, m)
	return m
}

func (r *resolver) exprs(list ...syntax.Expr) {
	for _, x := range list {
		r.expr(x)
	}
}

// expr records the names in x, which may be nil. If x is a path such as comp(s).F(j), it returns the last name of that.
func (r *resolver) expr(x syntax.Expr) *mention {
	switch x := x.(type) {
	case *syntax.Name:
		m := r.mention(*x, plainName, nil)
		if s := r.scope.lookUp(x.Text, x.Start); s != nil {
			m.targets = []*symbol{s}
		}
		if r.showing {
			m.targets = append(m.targets, named(r.body().inDisjuncts, x.Text)...)
		}
		return m
	case *syntax.Member:
		if r.showing {
			return r.mention(x.Field, shownMember, r.expr(x.X))
		}
		return r.mention(x.Field, memberName, r.expr(x.X))
	case *syntax.Call:
		return r.call(x)
	case *syntax.Group:
		if len(x.Items) == 1 {
			return r.expr(x.Items[0])
		}
		r.exprs(x.Items...)
	case *syntax.Unary:
		r.expr(x.X)
	case *syntax.For:
		r.exprs(x.X, x.Over)
	case *syntax.Chain:
		for _, operand := range x.Operands {
			r.expr(operand.X)
		}
	}
	return nil
}

func (r *resolver) call(x *syntax.Call) *mention {
	callee := r.expr(x.Callee)
	// To a built-in function or an indexed name, "a = b" is a comparison.
	if callee == nil || callee.role == plainName && (callee.target() == nil || callee.target().kind < functionKind) {
		r.exprs(x.Args...)
		return callee
	}
	for position, arg := range x.Args {
		c := call{callee: callee, position: position}
		name, value := syntax.SplitNamed(arg)
		if name != nil {
			c.name = r.mention(*name, argumentName, callee)
		}
		if c.argument = r.expr(value); c.argument != nil {
			r.calls = append(r.calls, c)
		}
	}
	return callee
}

// adoptEarlyNames ties a name that is used too early to its declaration. It is an error, but plain what is meant.
func (r *resolver) adoptEarlyNames() {
	predefined := slices.Concat(check.Builtins(), check.Constants())
	for _, m := range r.file.mentions {
		if m.role != plainName || m.targets != nil || slices.Contains(predefined, strings.ToLower(m.Text)) {
			continue
		}
		if s := r.file.scopeAt(int(m.Start)).lookUp(m.Text, math.MaxInt32); s != nil {
			m.targets = []*symbol{s}
		}
	}
}

func (r *resolver) broken(s *syntax.Broken) {
	r.file.broken = append(r.file.broken, s.Range)
	for _, name := range s.Declares {
		if r.scope.lookUp(name.Text, name.Start) == nil {
			r.declare(r.define(name, guessedKind, "", s))
		}
	}
	// The body of a function is broken for as long as it is being typed, and that is when its parameters are wanted.
	text := r.file.tree.Span(s.Range).Text()
	head, _, _ := strings.Cut(text, ")")
	if _, list, found := strings.Cut(head, "("); found && strings.EqualFold(text[:wordEnd(text, 0)], "function") {
		r.enter(s.Range)
		at := int(s.Start) + len(head) - len(list)
		for item := range strings.SplitSeq(list, ",") {
			start := at + len(item) - len(strings.TrimLeft(item, " \t\n"))
			if name := r.file.wordAt(start); name.Text != "" {
				r.declare(r.define(name, guessedKind, "argument", s)).visibleFrom = name.End
			}
			at += len(item) + len(",")
		}
		r.leave()
	}
}
