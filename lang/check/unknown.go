package check

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"isdc/lang/diag"
	"isdc/lang/syntax"
)

// foreignNames are the functions and constants of other languages.
var foreignNames = map[string]string{
	"ln": `did you mean "log"?`, "pow": `did you mean "power"?`, "rpower": `did you mean "power"?`,
	"arctan": `did you mean "atan"?`, "arcsin": `did you mean "asin"?`, "arccos": `did you mean "acos"?`,
	"infinity": `did you mean "inf"?`, "len": `did you mean "card"?`, "product": `did you mean "prod"?`,
	"ifthen": `for data write a$c + b$(not c), and for variables a disjunction`,
	"errorf": `write (1 + erf(x / sqrt(2))) / 2`, "eps": `write a small number, or 0`,
	"yes": `did you mean "true"?`, "no": `did you mean "false"?`, "forall": `did you mean "all"?`, "exists": `did you mean "any"?`,
}

// mostSuggestions is how many errors may each search the whole model for advice.
const mostSuggestions = 200

// unknown reports a name that is not declared. A likely slip is reported in each statement, since each needs
// mending; a missing declaration only once.
func (c *checker) unknown(name *syntax.Name) {
	const everywhere = -1
	if last, seen := c.missing[name.Text]; seen && (last == everywhere || last == c.current) {
		return
	}
	c.missing[name.Text] = everywhere
	d := diag.Errorf(c.span(name), "unknown name %q", name.Text)
	if len(c.problems) > mostSuggestions || c.recorder != nil {
		c.report(d)
		return
	}
	title, isTitle := c.titles[name.Text]
	listedIn, pending := c.setListing(name.Text), c.pendingUse(c.statements[c.current:], name)
	switch later, advice := c.laterDeclaration(name.Text), foreignNames[strings.ToLower(name.Text)]; {
	case pending != nil:
		d = c.needsTear(name, pending)
	case c.usedInDisjunct(name.Text) != nil:
		d = c.onlyInDisjunct(name, c.usedInDisjunct(name.Text))
	case later != nil && later.Start < name.Start && c.declaresUse(later):
		d.Message = fmt.Sprintf("%q is used in its own declaration; to chain instances, pass them a variable, and equate it with their members",
			name.Text)
	case later != nil && later.Start < name.Start:
		d.Message = fmt.Sprintf("%q is used in its own declaration; a definition cannot be recursive", name.Text)
	case later != nil:
		d.Message = fmt.Sprintf("%q is used before it is declared; move its declaration above this statement", name.Text)
		d = d.Because(c.span(later), "%q is declared here", name.Text)
	case isTitle:
		d.Message = fmt.Sprintf("%q names a constraint or disjunction, which has no value; to name a value, declare an expression", name.Text)
		d = d.Because(title, "%q is declared here", name.Text)
	case c.importAdvice(name) != "":
		d.Message += c.importAdvice(name)
	case advice != "":
		d.Message += "; " + advice
	case listedIn != "":
		d.Message += fmt.Sprintf("; if you mean the label in %s, quote it: '%s'", listedIn, name.Text)
		if meant := diag.Suggest(name.Text, c.visibleNames(name)); meant != "" {
			d.Message += fmt.Sprintf("; or did you mean %q?", meant)
		}
	default:
		if hint := diag.Hint(name.Text, c.visibleNames(name)); hint != "" {
			d.Message += hint
			c.missing[name.Text] = c.current
		} else if c.lastDisjunctHead.File == c.tree.File && c.lastDisjunctHead.Start == name.Start {
			d.Message += `; declare it with "boolean" above the disjunction`
		}
	}
	c.report(d)
}

func (c *checker) laterDeclaration(name string) *syntax.Name {
	for b := c.body; b != nil; b = b.declaredIn {
		for _, s := range b.statements[b.current:] {
			if declared := syntax.DeclaredName(s); declared != nil && declared.Text == name {
				return declared
			}
		}
	}
	return nil
}

func (c *checker) declaresUse(name *syntax.Name) bool {
	use, ok := c.statements[c.current].(*syntax.Use)
	return ok && name == &use.Head.Name
}

// setListing returns a set whose list has, or by a range may have, the given label.
func (c *checker) setListing(label string) string {
	stem := func(s string) string { return strings.TrimRight(s, "0123456789") }
	lists := func(e syntax.Entry) bool {
		return e.Key[0].First == label || e.Key[0].Last != "" && stem(label) != label && stem(label) == stem(e.Key[0].First)
	}
	for _, s := range c.statements[:c.current] {
		if d, ok := s.(*syntax.Data); ok && d.Kind == syntax.Set && slices.ContainsFunc(d.Entries, lists) {
			return d.Head.Name.Text
		}
	}
	return ""
}

// visibleNames returns what could stand in the place of a name.
func (c *checker) visibleNames(name *syntax.Name) (names []string) {
	if f := c.scope.function; f != nil {
		for _, formal := range f.declaration.Parameters {
			names = append(names, formal.Name.Text)
		}
	}
	for n := c.names; n != nil; n = n.outer {
		for _, s := range n.declared {
			names = append(names, s.Name)
		}
	}
	if strings.HasPrefix(strings.TrimLeft(c.tree.File.Text[name.End:], " "), "(") {
		return append(names, slices.Sorted(maps.Keys(builtins))...)
	}
	return append(names, "true", "false")
}
