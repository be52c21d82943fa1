package check

import (
	"slices"
	"strings"

	"isdc/lang/syntax"
)

func (c *checker) display(s *syntax.Display) Action {
	item := syntax.Unwrap(s.Item)
	action := &Display{}
	for _, symbol := range c.displayed(item) {
		switch {
		case symbol.hasMembers():
			action.Symbols = append(action.Symbols, symbol.reported()...)
		case symbol.Kind > Expression:
			c.misuse(item, symbol, "%q is %s, which has no value to display", c.brief(item), symbol.Noun())
		case symbol.Kind < Variable && symbol.disjunct != 0:
			c.misuse(item, symbol, "%q is data inside a disjunct, which cannot be displayed; declare it as an expression", c.brief(item))
		default:
			action.Symbols = append(action.Symbols, symbol)
		}
	}
	for _, symbol := range action.Symbols {
		symbol.Hidden = false
	}
	return action
}

// displayed returns the symbols that x names: several if uses in different disjuncts share a name,
// and none after an error.
func (c *checker) displayed(x syntax.Expr) (symbols []*Symbol) {
	switch x := x.(type) {
	case *syntax.Name:
		if symbols = membersNamed(c.names, c.body, x.Text); symbols == nil {
			c.resolve(x)
		}
	case *syntax.Member:
		symbols = c.displayedMembers(x)
	default:
		c.notWhole(x)
	}
	return slices.DeleteFunc(symbols, func(s *Symbol) bool { return s.Kind == Unknown })
}

func (c *checker) displayedMembers(x *syntax.Member) (symbols []*Symbol) {
	callee, call := splitCall(x.X)
	isSet := func(arg syntax.Expr) bool { return c.isPath(arg) && c.setNamed(arg) != nil }
	if before := len(c.problems); slices.ContainsFunc(argumentsOf(call), func(arg syntax.Expr) bool { return !isSet(arg) }) {
		if len(c.problems) == before {
			c.notWhole(x)
		}
		return nil
	}
	holders := c.displayed(callee)
	for _, holder := range holders {
		if holder.hasMembers() {
			symbols = append(symbols, membersNamed(holder.names, holder.body, x.Field.Text)...)
		} else if call == nil && strings.EqualFold(x.Field.Text, "l") {
			symbols = append(symbols, holder) // as in GAMS
		}
	}
	switch {
	case symbols != nil || len(holders) == 0:
	case holders[0].hasMembers():
		c.noMember(holders[0], x)
	default:
		c.notWhole(x)
	}
	return symbols
}

func (c *checker) notWhole(x located) {
	c.errorf(x, "display takes whole names, not %s; the result files hold every value and marginal", c.brief(x))
}

// membersNamed returns what a body declares by a name, in its disjuncts too.
func membersNamed(declared *names, b *body, name string) (symbols []*Symbol) {
	if s := declared.symbols.get(name); s != nil && (s.isExposed() || b.owner == nil) {
		s.isRead = s.isRead || s.Kind != Variable // to show a variable does not give it a meaning
		symbols = append(symbols, s.place().Symbol)
	}
	for _, use := range b.inDisjuncts {
		if use.Name == name {
			symbols = append(symbols, use)
		}
	}
	return symbols
}

// reported returns the variables and expressions of a use or library, and of the uses in it.
func (s *Symbol) reported() (symbols []*Symbol) {
	for _, member := range slices.Concat(s.names.declared, s.body.inDisjuncts) {
		switch {
		case !member.isExposed():
		case member.Kind == Variable || member.Kind == Expression:
			symbols = append(symbols, member)
		case member.Kind == Instances:
			symbols = append(symbols, member.reported()...)
		}
	}
	return symbols
}
