package check

import (
	"math"
	"slices"

	"isdc/lang/diag"
	"isdc/lang/syntax"
)

// The checker calls these as it declares names. They do nothing unless it runs for Resolve.

// persists reports whether the checker goes on where an error would stop it, to reach the names that lie beyond.
func (c *checker) persists() bool { return c.recorder != nil }

// recordFile starts the record of the file whose context the checker has entered, unless it has been there before.
func (c *checker) recordFile() {
	if c.recorder == nil {
		return
	}
	if f := c.recorder.file(c.tree); f.namespaces == nil {
		c.names.record, f.namespaces = f.top, []*namespace{f.top}
	}
}

// recordEntry records that the name declared at a span has entered the current level of names.
func (c *checker) recordEntry(at diag.Span) {
	if n := c.names.record; n != nil {
		n.add(c.recorder.declarations[at])
	}
}

// recordBody lets the current level of names be recorded as the body of a block or function that is being declared.
func (c *checker) recordBody(name syntax.Name) {
	if c.names.outer.record != nil {
		c.names.record = c.recorder.declarations[c.span(name)].body
	}
}

// recordDisjunct gives a disjunct its own level of names, which reaches to the next disjunct.
func (c *checker) recordDisjunct(s *syntax.Disjunction, i int) {
	if c.recorder == nil {
		return
	}
	outer := c.names.record
	if c.names = c.names.inner(math.MaxInt); outer == nil {
		return
	}
	extent, rest := syntax.Range{Start: s.Disjuncts[i].End, End: s.End}, s.Disjuncts[i+1:]
	if next := slices.IndexFunc(rest, func(d *syntax.Disjunct) bool { return d != nil }); next >= 0 {
		extent.End = rest[next].Start
	}
	c.names.record = outer.inner(extent, outer.owner)
}

// recordAlias records an alias statement, in which the name at the given position is the set.
func (c *checker) recordAlias(s *syntax.Alias, at int) {
	if c.names.record == nil {
		return
	}
	for i, x := range s.Names {
		if name, ok := x.(*syntax.Name); ok && i != at {
			c.define(c.names.record, *name, Set, s).Origin = s.Names[at]
		} else {
			c.recordNames(x)
		}
	}
}

// recordImport records the file that an import means, whether or not it can be used.
func (c *checker) recordImport(s *syntax.Import, tree *syntax.Tree) {
	if n := c.names.record; n != nil {
		c.recorder.declarations[c.span(s.Prefix)].body = c.recorder.file(tree).top
		n.file.Imports = append(n.file.Imports, Import{s.Path.Range, tree})
	}
}

// recordMeaning records that a block's parameter or a use, declared at a span, stands for what x names or calls.
func (c *checker) recordMeaning(at diag.Span, x syntax.Expr) {
	if c.recorder == nil {
		return
	}
	callee, _ := splitCall(syntax.Unwrap(x))
	symbol := c.peek(callee)
	if member, ok := callee.(*syntax.Member); symbol == nil || ok && symbol.Kind == Unknown && symbol.Name != member.Field.Text {
		return // for a member of what is Unknown, peek gives the holder
	}
	d, meant := c.recorder.declarations[at], c.recorder.declarations[symbol.Span]
	if d != nil && meant != nil && meant.Kind >= Function && meant.Kind <= Library && !slices.Contains(d.standsFor, meant) {
		d.standsFor = append(d.standsFor, meant)
	}
}

// recordGuess records a name that a broken statement may have been meant to declare.
func (c *checker) recordGuess(name syntax.Name, in *syntax.Broken) {
	if n := c.names.record; n != nil {
		c.define(n, name, Unknown, in)
	}
}
