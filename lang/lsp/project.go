package lsp

import (
	"maps"
	"slices"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"isdc/lang/check"
	"isdc/lang/diag"
	"isdc/lang/limit"
	"isdc/lang/syntax"
)

// mostFiles bounds a project.
const mostFiles = 5000

// project is some files with all that they import. It implements [check.Files].
type project struct {
	*workspace
	files  map[uri.URI]*file
	byTree map[*syntax.Tree]*file
	order  []*file
}

type file struct {
	*check.Resolution // nil until the project is resolved
	project           *project
	id                uri.URI
	layout            *layout
	tree              *syntax.Tree
	problems          diag.List // of syntax
}

func (w *workspace) project() *project {
	return &project{workspace: w, files: map[uri.URI]*file{}, byTree: map[*syntax.Tree]*file{}}
}

// resolved returns a file in a project of its own.
func (w *workspace) resolved(id uri.URI) (*file, error) {
	p := w.project()
	f, err := p.load(id)
	if err == nil {
		p.resolve()
	}
	return f, err
}

// visit returns an open document, resolved, and the offset of a position in it.
func (w *workspace) visit(at protocol.TextDocumentPositionParams) (*file, int, error) {
	if w.documents[at.TextDocument.URI] == nil {
		return nil, 0, notOpen(at.TextDocument.URI)
	}
	f, err := w.resolved(at.TextDocument.URI)
	if err != nil {
		return nil, 0, refuse("%v", err)
	}
	return f, min(f.layout.offset(at.Position), len(f.text())), nil
}

// problems returns what can be found wrong with a file without evaluating its data.
func (w *workspace) problems(id uri.URI) diag.List {
	p := w.project()
	f, err := p.load(id)
	if err != nil {
		return diag.List{diag.Errorf(diag.Span{}, "%v", err)}
	}
	_, found := check.Check(f.tree, p)
	var all diag.List
	for _, f := range p.order {
		all = append(all, f.problems...)
	}
	return append(all, found...).Sorted()
}

// load parses a file, unless the project has it.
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
	f := &file{project: p, id: id, layout: p.layoutOf(text)}
	f.tree, f.problems = syntax.ParseWithin(nameOf(id), []byte(text), limit.Values{}) // the checker's own limits
	p.files[id], p.byTree[f.tree], p.order = f, f, append(p.order, f)
	return f, nil
}

// resolve resolves the files afresh, and loads their imports on the way.
func (p *project) resolve() {
	var trees []*syntax.Tree
	for _, f := range p.order {
		trees = append(trees, f.tree)
	}
	for tree, resolution := range check.Resolve(p, trees...) {
		p.byTree[tree].Resolution = resolution
	}
}

func (p *project) Standard() []string { return slices.Sorted(maps.Keys(p.Library)) }

func (p *project) Load(from *syntax.Tree, path string) (*syntax.Tree, error) {
	f, err := p.load(imported(p.byTree[from].id, path))
	if err != nil {
		return nil, err
	}
	return f.tree, nil
}

func (p *project) fileOf(d *check.Declaration) *file { return p.byTree[d.File.Tree] }

func (f *file) text() string { return f.tree.File.Text }

func (f *file) isBroken() bool { return f.problems.HasErrors() }

func covers(r syntax.Range, offset int) bool { return int(r.Start) <= offset && offset <= int(r.End) }

// reaches reports whether the file is the given one, or imports it by any route.
func (f *file) reaches(id uri.URI, seen map[*file]bool) bool {
	if seen[f] {
		return false
	}
	seen[f] = true
	return f.id == id || slices.ContainsFunc(f.Imports, func(i check.Import) bool { return f.project.byTree[i.Tree].reaches(id, seen) })
}

// mentionAt returns the name that touches an offset, or nil. In a broken statement it goes by the text.
func (f *file) mentionAt(offset int) *check.Mention {
	if slices.ContainsFunc(f.Broken, func(r syntax.Range) bool { return covers(r, offset) }) && f.isCode(offset) {
		if name := f.wordAt(offset); name.Text != "" {
			return &check.Mention{Name: name, Targets: f.pathEnding(int(name.End))}
		}
	}
	for _, m := range f.Mentions {
		if covers(m.Range, offset) {
			return m
		}
	}
	return nil
}
