package check

import (
	"slices"

	"isdc/lang/diag"
	"isdc/lang/syntax"
)

// bind declares a block's parameter as the argument x, which is written in the caller, or as its default if x is nil.
// It returns the action that defines the argument, if that is no mere name.
func (c *checker) bind(formal syntax.Formal, x syntax.Expr, caller context) Action {
	if x == nil && formal.Default == nil { // the call has an error
		c.declare(formal.Name, Symbol{isFormal: true})
		return nil
	}
	var sets []*Symbol
	for _, index := range formal.Indices {
		sets = append(sets, c.setNamed(index))
	}
	callee, byDefault := c.context, x == nil
	if byDefault {
		x = formal.Default
	} else {
		c.context = caller
		for k, set := range sets {
			if set != nil && set.isFormal {
				sets[k] = set.passedAs()
			}
		}
	}
	c.uncontrolled, c.definingSet = nil, false
	c.recordMeaning(callee.tree.Span(formal.Name.Range), x)
	symbol, define := c.argument(formal, syntax.Unwrap(x), sets)
	scope := c.scope
	c.context = callee
	symbol.isFormal = true
	s := c.declare(formal.Name, symbol)
	if s.Kind == Set {
		c.inherit(s, &scope)
	}
	if define == nil {
		return nil
	}
	define.Symbol = s
	return define
}

// passedAs returns the set, as the caller named it, that a block's parameter stands for.
func (s *Symbol) passedAs() *Symbol {
	set, _ := s.meaning.(*Symbol)
	return set
}

// inherit lets a block read a set that the caller controls at the caller's label, wherever it does not run over the set itself.
func (c *checker) inherit(set *Symbol, caller *scope) {
	if bound, at := caller.bound(set.passedAs()); at >= 0 && !bound.ambiguous && bound.origin != byLaggedParts {
		bound.set, bound.origin = set, byUse
		c.scope.bindings = append(c.scope.bindings, bound)
		c.scope.facts = append(c.scope.facts, caller.facts...)
	}
}

// argument returns the symbol that stands for x in a block. sets are those of the parameter's indices.
func (c *checker) argument(formal syntax.Formal, x syntax.Expr, sets []*Symbol) (Symbol, *DefineExpression) {
	callee, call := splitCall(x)
	named := c.peek(callee)
	switch label, isLabel := x.(*syntax.Label); {
	case named != nil && call == nil && (sets == nil || len(named.Domain) > 0 && !c.isIndexed(callee)):
		return c.whole(formal, x, sets), nil
	case sets != nil:
	case isLabel:
		return Symbol{Kind: quoted, meaning: label.Text}, nil
	case named != nil && len(named.Domain) > 0 && named.Kind != Set:
		p, ok := c.locate(callee, nil)
		if !ok {
			return Symbol{}, nil
		}
		return standIn(c.indexed(x, p, call.Args, nil)), nil
	}
	return c.computed(x, sets)
}

// isIndexed reports whether x is a block's parameter that stands for one instance of something.
func (c *checker) isIndexed(x syntax.Expr) bool {
	name, ok := x.(*syntax.Name)
	return ok && c.lookUp(name.Text).place().isIndexed
}

func standIn(p place, ok bool) Symbol {
	if !ok {
		return Symbol{}
	}
	return Symbol{Kind: proxy, meaning: p}
}

// whole returns the symbol for an argument that is passed by name.
func (c *checker) whole(formal syntax.Formal, x syntax.Expr, sets []*Symbol) Symbol {
	p, ok := c.locate(x, nil)
	if !ok {
		return Symbol{}
	}
	indices := 0
	for _, set := range sets {
		if set == nil {
			return Symbol{}
		}
		indices += len(set.Domain)
	}
	switch {
	case sets != nil && !c.takesIndices(formal.Name.Text, indices, x, p):
		return Symbol{}
	case p.Kind == Set && len(p.path) == 0:
		symbol := aliasOf(p.Symbol)
		symbol.meaning = p.Symbol
		return symbol
	}
	return standIn(p, true)
}

// takesIndices reports an error unless what is passed by name has as many indices as its parameter.
func (c *checker) takesIndices(formal string, indices int, x syntax.Expr, p place) bool {
	if indices != len(p.Domain) {
		c.misuse(x, p.Symbol, "the argument %q needs %s, but %s has %d", formal, diag.Count(indices, "index"), p.Signature(), len(p.Domain))
	}
	return indices == len(p.Domain)
}

// loopOver brings the sets of a parameter's indices into scope, until the caller leaves it.
func (c *checker) loopOver(x located, sets []*Symbol) *Loop {
	b := c.newLoop(declaring)
	for _, set := range sets {
		b.control(x, set, declaring)
	}
	loop, _ := b.finish(c.span(x), nil)
	return loop
}

// computed returns a hidden expression for an argument, which runs over the sets of the parameter's indices.
func (c *checker) computed(x syntax.Expr, sets []*Symbol) (Symbol, *DefineExpression) {
	defer c.leave(c.scope)
	define := &DefineExpression{Trail: c.trail}
	symbol := Symbol{Kind: Expression, Hidden: true}
	if slices.Contains(sets, nil) {
		c.skim(x)
		return Symbol{}, nil
	}
	if sets != nil {
		define.Loop = c.loopOver(x, sets)
		symbol.Domain = domainOf(define.Loop)
	}
	switch define.Value = c.expr(x); {
	case define.Value.Op == Invalid:
		return Symbol{}, nil
	case define.Value.Op == Number && sets == nil:
		return Symbol{Kind: literal, meaning: define.Value.Value}, nil
	}
	symbol.Type = define.Value.Type
	return symbol, define
}
