package check

import (
	"strings"

	"isdc/lang/diag"
	"isdc/lang/syntax"
)

// domain resolves the head of a declaration. After an error in it, the symbol is Unknown.
func (c *checker) domain(kind Kind, role role, head *syntax.Head) (Symbol, *Loop) {
	symbol := Symbol{Kind: kind, Description: string(head.Description)}
	loop, ok := c.headLoop(role, head)
	if !ok {
		symbol.Kind = Unknown
	} else if loop != nil {
		symbol.Domain = domainOf(loop)
	}
	return symbol, loop
}

// domainOf returns the sets of a loop's key, which can no longer change.
func domainOf(loop *Loop) (domain []*Symbol) {
	for _, index := range loop.Key {
		if set := index.Symbol.unaliased(); set.usedAt.File == nil {
			set.usedAt = index.Span
		}
		domain = append(domain, index.Symbol)
	}
	return domain
}

func (c *checker) data(s *syntax.Data) Action {
	kind := Parameter
	if s.Kind == syntax.Set {
		kind = Set
	}
	symbol, loop := c.domain(kind, declaring, &s.Head)
	action := &DefineData{Loop: loop, Entries: s.Entries, Margins: s.Margins, Corner: s.Corner, From: s.From, Blank: s.List == nil && s.Value == nil && s.From == nil}
	c.definingSet = kind == Set
	if call := c.rangeCall(s); call != nil {
		action.Range = c.rangeEnds(call)
	} else if s.Value != nil && (kind != Set || loop != nil) {
		action.Value = c.nodes.New(c.requireData(c.expr(s.Value), "the value of "+s.Head.Name.Text,
			"; to name a value that depends on variables, declare an expression"))
	}
	if symbol.Kind != Unknown && !c.wellShaped(s, len(symbol.Domain), action.Range != nil) {
		symbol.Kind = Unknown
	}
	action.Symbol = c.declare(s.Head.Name, symbol)
	switch {
	case symbol.Kind == Unknown:
		return nil
	case kind == Set && len(symbol.Domain) == 0:
		action.Symbol.Domain = []*Symbol{action.Symbol}
	}
	return action
}

// rangeCall returns the call in "set s = range(...)", or nil.
func (c *checker) rangeCall(s *syntax.Data) *syntax.Call {
	call, ok := s.Value.(*syntax.Call)
	if !ok || s.Kind != syntax.Set {
		return nil
	}
	if name, ok := call.Callee.(*syntax.Name); !ok || !strings.EqualFold(name.Text, "range") || c.lookUp(name.Text) != nil {
		return nil
	}
	return call
}

func (c *checker) rangeEnds(call *syntax.Call) []Node {
	if len(call.Args) != 2 {
		return []Node{c.errorf(call, "%s", wrongArgumentCount("range", 2, 2, len(call.Args))), {}}
	}
	c.scope = c.opening
	return []Node{c.datum(call.Args[0], "a range"), c.datum(call.Args[1], "a range")}
}

// wellShaped reports an error unless a declaration's content suits its number of indices.
func (c *checker) wellShaped(s *syntax.Data, indices int, isRange bool) bool {
	name, before := s.Head.Name, len(c.problems)
	switch {
	case s.Kind == syntax.Scalar && indices > 0:
		c.errorf(name, "a scalar has no index; declare %q as a parameter", name.Text)
	case s.Head.Condition != nil && (s.Value == nil || isRange):
		c.errorf(s.Head.Condition, `a "$" condition here needs a definition by "="`)
	case s.Kind == syntax.Set && indices == 0 && s.Value != nil && !isRange:
		c.errorf(name, "a set is defined by a list, by range(FIRST, LAST), or by a condition on other sets, as in set %s(i) = ...;",
			name.Text)
	case s.Kind == syntax.Set && indices == 0 && s.Value == nil && s.List == nil && s.From == nil:
		c.errorf(name, "the set %q has no labels; list them, as in set %[2]s / a, b /; or set %[2]s = range(1, 5);", name.Text, name.Text)
	case isRange && indices > 1:
		c.errorf(s.Value, "range gives single labels, but %q has %s", name.Text, diag.Count(indices, "index"))
	case s.Kind != syntax.Set && indices == 0 && len(s.Entries) > 1:
		c.errorf(s.Entries[1], "%q has no index, so it takes one number, written with a decimal point", name.Text)
	case s.Kind == syntax.Set || indices > 0:
		c.checkKeys(s, indices)
	}
	return len(c.problems) == before
}

// checkKeys reports the first entry that has the wrong number of labels.
func (c *checker) checkKeys(s *syntax.Data, indices int) {
	for _, entry := range s.Entries {
		if len(entry.Key) == max(indices, 1) {
			continue
		}
		given, name := diag.Count(len(entry.Key), "label"), s.Head.Name.Text
		switch {
		case s.Margins != nil:
			c.errorf(entry, "%q has %s, but the row and the heading of this cell give %s", name, diag.Count(indices, "index"), given)
		case indices == 0:
			c.errorf(entry, "%s has %s joined by dots; a set of tuples needs its sets, as in set %s(i, j), and a label with a dot needs quotes",
				c.brief(entry), given, name)
		default:
			c.errorf(entry, "%q has %s, but the entry %s has %s; labels are joined by dots, and a space comes before a value",
				name, diag.Count(indices, "index"), c.brief(entry), given)
		}
		return
	}
}

func (c *checker) alias(s *syntax.Alias) {
	// As in GAMS, the set may stand anywhere in the list.
	at := 0
	for i, name := range s.Names {
		if c.peek(s.Names[at]) == nil && c.peek(name) != nil {
			at = i
		}
	}
	c.recordAlias(s, at)
	symbol := Symbol{}
	if set := c.setNamed(s.Names[at]); set != nil {
		symbol = aliasOf(set)
	}
	for i, x := range s.Names {
		if name, ok := x.(*syntax.Name); ok && i != at {
			c.declare(*name, symbol)
		} else if i != at {
			c.errorf(x, "expected a new name for the set, found %s", c.brief(x))
		}
	}
}

func aliasOf(set *Symbol) Symbol {
	return Symbol{
		Kind: Set, ID: set.ID, Owner: set.Owner, Place: set.Place,
		Description: set.Description, Domain: set.Domain, original: set.unaliased(),
	}
}

var variableTypes = [...]Type{
	syntax.Free: Continuous, syntax.Positive: Continuous, syntax.Negative: Continuous,
	syntax.Integer: Discrete, syntax.Binary: Truth, syntax.Boolean: Truth,
}

func (c *checker) variable(s *syntax.Variable) Action {
	symbol, loop := c.domain(Variable, declaring, &s.Head)
	symbol.Variety, symbol.Type = s.Kind, variableTypes[s.Kind]
	action := c.variables.New(DefineVariable{Loop: loop})
	if s.Lower != nil {
		action.Lower, action.Upper = c.bound(s.Lower), c.bound(s.Upper)
		c.warnOfUnsharedBounds(s)
	}
	action.Start = c.optionalDatum(s.Initial, "a start")
	if action.Symbol = c.declare(s.Head.Name, symbol); symbol.Kind == Unknown {
		return nil
	}
	return action
}

func (c *checker) bound(x syntax.Expr) *Node {
	return c.nodes.New(c.requireData(c.expr(x), "a bound", "; write an equation instead"))
}

// warnOfUnsharedBounds warns of "variable a, b in [0, 1]", which reads as if the bounds were shared.
func (c *checker) warnOfUnsharedBounds(s *syntax.Variable) {
	state := "is free"
	switch s.Kind {
	case syntax.Binary, syntax.Boolean:
		return
	case syntax.Positive:
		state = "has no upper bound"
	case syntax.Negative:
		state = "has no lower bound"
	}
	for v := s.Follows; v != nil && v.Lower == nil && v.Initial == nil && v.Head.Description == ""; v = v.Follows {
		c.warnf(v.Head.Name, `%q %s: "in" belongs to %q alone; give %[1]q its own bounds, or declare it separately`,
			v.Head.Name.Text, state, s.Head.Name.Text)
	}
}

func (c *checker) expression(s *syntax.Expression) Action {
	symbol, loop := c.domain(Expression, declaring, &s.Head)
	action := &DefineExpression{Loop: loop, Value: c.expr(s.Value), Trail: c.trail}
	symbol.Type = action.Value.Type
	symbol.Hidden = c.hidesExpression(s.Head.Name.Text)
	if action.Symbol = c.declare(s.Head.Name, symbol); symbol.Kind == Unknown {
		return nil
	}
	return action
}

// hidesExpression reports whether results leave out an expression that is declared here.
func (c *checker) hidesExpression(name string) bool {
	return c.imported || c.inBlock() && strings.HasPrefix(name, "_")
}
