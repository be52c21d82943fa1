package lsp

import (
	"math"
	"slices"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"isdc/lang/syntax"
)

// mostFiles bounds a project, and with that the depth of its imports.
const mostFiles = 5000

// project is some files with all that they import, and what each name in them refers to. The checker cannot
// say that: it drops what is broken, and sees a block only through its uses.
type project struct {
	*workspace
	files map[uri.URI]*file
	order []*file
	calls []call
}

type file struct {
	config   *Config
	id       uri.URI
	layout   *layout
	tree     *syntax.Tree
	isBroken bool
	broken   []syntax.Range // the statements that could not be read
	top      *scope
	scopes   []*scope // each after those around it
	mentions []*mention
	imports  []link
}

type link struct {
	path syntax.Range
	file *file
}

type role uint8

const (
	plainName role = iota
	declaration
	memberName
	shownMember // in a display statement, which also sees the uses in disjuncts
	argumentName
)

// mention is a name where it is written.
type mention struct {
	syntax.Name
	file   *file
	number int // among the file's mentions
	role   role
	holder *mention // what stands before the dot of a member, or is called with a named argument

	// A name has several targets if a block's parameter stands for several things, or uses in disjuncts share it.
	targets []*symbol
}

func (w *workspace) project() *project { return &project{workspace: w, files: map[uri.URI]*file{}} }

// visit returns the project of an open document, and the offset of a position in that.
func (w *workspace) visit(at protocol.TextDocumentPositionParams) (*project, *file, int, error) {
	if w.documents[at.TextDocument.URI] == nil {
		return nil, nil, 0, notOpen(at.TextDocument.URI)
	}
	p := w.project()
	f, err := p.load(at.TextDocument.URI)
	if err != nil {
		return nil, nil, 0, refuse("%v", err)
	}
	p.link()
	return p, f, min(f.layout.offset(at.Position), len(f.text())), nil
}

// load adds a file and its imports. Members and named arguments are unresolved until link is called.
func (p *project) load(id uri.URI) (*file, error) {
	if f := p.files[id]; f != nil {
		return f, nil
	}
	if len(p.files) >= mostFiles {
		return nil, refuse("there are more than %d files", mostFiles)
	}
	text, err := p.read(id)
	if err != nil {
		return nil, err
	}
	tree, problems := syntax.Parse(nameOf(id), []byte(text))
	f := &file{config: p.Config, id: id, layout: p.layoutOf(text), tree: tree, isBroken: problems.HasErrors()}
	p.files[id], p.order = f, append(p.order, f)
	r := resolver{project: p, file: f}
	f.top = r.enter(syntax.Range{End: math.MaxInt32})
	r.statements(tree.Statements)
	r.adoptEarlyNames()
	return f, nil
}

func (f *file) text() string { return f.tree.File.Text }

func (f *file) source(x syntax.Expr) string { return syntax.OneLine(f.tree.Span(x.Extent()).Text()) }

func covers(r syntax.Range, offset int) bool { return int(r.Start) <= offset && offset <= int(r.End) }

// reaches reports whether the file is the given one, or imports it by any route.
func (f *file) reaches(id uri.URI, seen map[*file]bool) bool {
	if seen[f] {
		return false
	}
	seen[f] = true
	return f.id == id || slices.ContainsFunc(f.imports, func(l link) bool { return l.file.reaches(id, seen) })
}

func (f *file) scopeAt(offset int) *scope {
	for _, s := range slices.Backward(f.scopes) {
		if covers(s.extent, offset) {
			return s
		}
	}
	return f.top
}

// mentionAt returns the name that touches an offset, or nil. In a broken statement it goes by the text.
func (f *file) mentionAt(offset int) *mention {
	if slices.ContainsFunc(f.broken, func(r syntax.Range) bool { return covers(r, offset) }) && f.isCode(offset) {
		if name := f.wordAt(offset); name.Text != "" {
			return &mention{Name: name, file: f, targets: f.pathEnding(int(name.End))}
		}
	}
	for _, m := range f.mentions {
		if covers(m.Range, offset) {
			return m
		}
	}
	return nil
}

// call is a call that may pass a use, a block or a function to a block.
type call struct {
	callee, argument *mention
	position         int
	name             *mention // of the argument; nil if it goes by position
}

// link resolves members and named arguments. What a block's parameter stands for follows from the calls, which can
// name members in turn, so it goes round until nothing is added.
func (p *project) link() {
	for changed := true; changed; {
		changed = false
		add := func(list *[]*symbol, found []*symbol) {
			for _, s := range found {
				if !slices.Contains(*list, s) {
					*list, changed = append(*list, s), true
				}
			}
		}
		for _, f := range p.order {
			for _, m := range f.mentions {
				if m.holder != nil {
					add(&m.targets, m.reach())
				}
			}
		}
		for _, c := range p.calls {
			passed := slices.DeleteFunc(slices.Clone(c.argument.targets), func(s *symbol) bool { return s.kind < functionKind })
			for _, formal := range c.formals() {
				add(&formal.passed, passed)
			}
		}
	}
}

// reach returns what a member or named argument refers to, as far as its holder is known.
func (m *mention) reach() []*symbol {
	if m.role == argumentName {
		return named(formalsOf(m.holder.targets), m.Text)
	}
	var found []*symbol
	for _, body := range bodiesOf(m.holder.targets) {
		if s := body.byName[m.Text]; s != nil && s.kind != formalKind {
			found = append(found, s)
		}
		if m.role == shownMember {
			found = append(found, named(body.inDisjuncts, m.Text)...)
		}
	}
	return found
}

func (c call) formals() (formals []*symbol) {
	if c.name != nil {
		return c.name.targets
	}
	for _, callee := range meanings(c.callee.targets) {
		if c.position < len(callee.formals) {
			formals = append(formals, callee.formals[c.position])
		}
	}
	return formals
}
