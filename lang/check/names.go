package check

import (
	"fmt"
	"math"
	"strings"

	"isdc/lang/diag"
	"isdc/lang/syntax"
)

// declare makes a symbol and enters it.
func (c *checker) declare(name syntax.Name, symbol Symbol) *Symbol {
	s := c.newSymbol(name, symbol)
	c.enter(s)
	return s
}

// newSymbol makes a symbol of the current body, which no name refers to yet.
func (c *checker) newSymbol(name syntax.Name, symbol Symbol) *Symbol {
	s := c.symbols.New(symbol)
	s.Name, s.Span, s.disjunct = name.Text, c.span(name), c.disjunct
	if s.original == nil && s.Kind < proxy {
		places := &c.program.Globals
		if c.owner != nil {
			places = &c.owner.Places
		}
		s.ID, s.Owner, s.Place = c.program.Symbols, c.owner, *places
		c.program.Symbols++
		*places++
	}
	return s
}

// enter lets a symbol's name refer to it. If the name is taken, neither declaration can be trusted afterwards.
func (c *checker) enter(s *Symbol) {
	s.order = c.declarations
	c.declarations++
	c.names.declared = append(c.names.declared, s)
	c.recordEntry(s.Span)
	if c.owner == nil {
		c.noteLookAlike(s.Name)
	}
	earlier := c.sameName(s.Name)
	c.names.symbols.put(s)
	if earlier != nil && earlier.Kind != Unknown {
		c.report(diag.Errorf(s.Span, "%q is already declared, as %s%s", s.Name, earlier.Noun(), redeclarationAdvice(earlier, s)).
			Because(earlier.Span, "%q is declared here", s.Name))
		c.names.symbols.put(&Symbol{Name: s.Name, Span: earlier.Span})
	}
}

// declareUnknown lets the uses of a name pass in silence, since its declaration has been reported. It leaves alone a
// name that is taken.
func (c *checker) declareUnknown(name syntax.Name) {
	if c.recordEntry(c.span(name)); c.names.symbols.get(name.Text) == nil {
		c.names.symbols.put(&Symbol{Name: name.Text, Span: c.span(name)})
	}
}

// sameName returns what the current body has declared by a name, if it is visible. A block may hide other names.
func (c *checker) sameName(name string) *Symbol {
	for n := c.names; ; n = n.outer {
		if s := n.symbols.get(name); s != nil || n.horizon != math.MaxInt {
			return s
		}
	}
}

func redeclarationAdvice(earlier, later *Symbol) string {
	switch {
	case earlier.place().Kind == Library || later.place().Kind == Library:
		return `; an import takes another prefix with "as"`
	case earlier.Kind != later.Kind:
	case later.Kind == Variable && later.Variety != earlier.Variety:
		return "; a variable is declared once, together with its kind"
	case later.Kind == Parameter:
		return fmt.Sprintf("; to change it, assign to it: %s = ...;", earlier.Signature())
	}
	return ""
}

// entitle enters the name of a constraint or disjunction.
func (c *checker) entitle(head *syntax.Head) Title {
	title := Title{head.Name.Text, string(head.Description), c.span(head.Name), c.owner}
	if earlier, taken := c.titles[title.Name]; taken {
		c.report(diag.Errorf(title.Span, "%q is already declared; each equation, logic statement and disjunction needs its own name",
			title.Name).Because(earlier, "%q is declared here", title.Name))
		return title
	}
	c.addTitle(title.Name, title.Span)
	return title
}

func (c *checker) addTitle(name string, at diag.Span) {
	c.titles[name], c.titleOrder = at, append(c.titleOrder, name)
}

// resolve returns the symbol of a name. If there is none to use, it returns nil, and the error is reported.
func (c *checker) resolve(name *syntax.Name) *Symbol {
	s := c.lookUp(name.Text)
	if s == nil {
		c.unknown(name)
		return nil
	}
	if s.Kind == Unknown {
		c.silenced++
		return nil
	}
	return s
}

// skim reports the unknown names in expressions that cannot be checked further.
func (c *checker) skim(xs ...syntax.Expr) {
	for _, x := range xs {
		_, x = syntax.SplitNamed(x)
		syntax.EachName(x, func(name *syntax.Name) {
			if _, isFormal := c.formal(name); !isFormal && !isPredefined(name.Text) {
				c.resolve(name)
			}
		})
	}
}

// listed joins names for a message, and cuts a long list short.
func listed(names []string) string {
	const most = 30
	if len(names) > most {
		return strings.Join(names[:most], ", ") + ", ..."
	}
	return strings.Join(names, ", ")
}
