package check

import (
	"fmt"
	"path"
	"strings"

	"isdc/lang/diag"
	"isdc/lang/limit"
	"isdc/lang/syntax"
)

// Files finds what a model imports.
type Files interface {
	// Load returns the file that an import in another means. One file always gives the same tree.
	Load(from *syntax.Tree, path string) (*syntax.Tree, error)
	// Standard lists the paths of the standard library.
	Standard() []string
}

func (c *checker) importFile(s *syntax.Import) Action {
	tree := c.load(s)
	library, seen := c.libraries[tree]
	switch {
	case tree == nil:
		c.declareUnknown(s.Prefix)
		return nil
	case seen:
		if c.owner == nil && library.Owner != nil {
			library.Prefix = s.Prefix.Text // results use the model's own name for it
		}
		c.reservePrefix(c.declare(s.Prefix, standIn(library.place(), true)))
		return nil
	}
	library = c.newSymbol(s.Prefix, Symbol{Kind: Library, Members: &Members{Prefix: s.Prefix.Text}})
	if c.owner != nil {
		library.Prefix = c.owner.Prefix + "." + library.Prefix
	}
	outer := c.context
	c.libraries[tree], c.importing = nil, append(c.importing, c.span(s.Path))
	c.context = fileContext(tree, library)
	c.recordFile()
	library.names, library.body = c.names, c.body
	action := &Use{Symbol: library, Body: c.checkBody()}
	c.libraries[tree], c.importing = library, c.importing[:len(c.importing)-1]
	c.context = outer
	c.enter(library)
	c.reservePrefix(library)
	return action
}

// load returns the file of an import, or nil after an error.
func (c *checker) load(s *syntax.Import) *syntax.Tree {
	if c.inBlock() && !c.persists() {
		c.errorf(s, "an import stands at the top level of a file; move it above the block")
		return nil
	}
	tree, err := c.files.Load(c.tree, s.Path.Text)
	if err == nil {
		c.recordImport(s, tree)
	}
	switch library, seen := c.libraries[tree]; {
	case err != nil:
		c.errorf(s.Path, "cannot import %q: %v", s.Path.Text, err)
	case seen && library == nil:
		c.reportCycle(s, tree)
	case len(c.importing) >= c.limits.Of(limit.Depth):
		c.errorf(s.Path, "files import each other more than %s deep here%s", c.limits.Show(limit.Depth), c.limits.Advice(limit.Depth))
	case !syntax.IsName(s.Prefix.Text):
		c.errorf(s.Path, "%q cannot be a prefix, since it is not a name; choose one: import %s as NAME;", s.Prefix.Text, c.span(s.Path).Text())
	default:
		return tree
	}
	return nil
}

func (c *checker) reportCycle(s *syntax.Import, tree *syntax.Tree) {
	d := diag.Errorf(c.span(s.Path), "this import makes a cycle, in which %s imports itself; move what the files share into another",
		path.Base(s.Path.Text))
	for _, at := range c.importing {
		if at.File == tree.File || d.Causes != nil {
			d = d.Because(at, "the cycle runs through this import")
		}
	}
	c.report(d)
}

// importAdvice says which prefix or import an unknown name lacks, if that is plain.
func (c *checker) importAdvice(name *syntax.Name) string {
	if strings.HasPrefix(c.tree.File.Text[name.End:], ".") {
		for _, standard := range c.files.Standard() {
			if path.Base(standard) == name.Text {
				return fmt.Sprintf("; add import %q; above", standard)
			}
		}
	}
	for n := c.names; n != nil; n = n.outer {
		for _, s := range n.declared {
			if library := s.place(); library.Kind == Library && library.member(name.Text) != nil {
				return fmt.Sprintf("; did you mean %q?", s.Name+"."+name.Text)
			}
		}
	}
	return ""
}
