package lsp

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
	"golang.org/x/text/unicode/norm"

	"isdc/lang/diag"
	"isdc/lang/syntax"
)

func (w *workspace) prepareRename(params *protocol.PrepareRenameParams) (*protocol.PrepareRenamePlaceholder, error) {
	_, m, err := w.renamed(params.TextDocumentPositionParams)
	if err != nil {
		return nil, err
	}
	return &protocol.PrepareRenamePlaceholder{Range: m.file.layout.span(m.Range), Placeholder: m.Text}, nil
}

// renamed returns the name at a position, if that is the user's to change.
func (w *workspace) renamed(at protocol.TextDocumentPositionParams) (*project, *mention, error) {
	p, f, offset, err := w.visit(at)
	if err != nil {
		return nil, nil, err
	}
	switch m := f.mentionAt(offset); {
	case f.isBroken:
		return nil, nil, mendFirst(f)
	case m == nil:
		return nil, nil, refuse("there is no name here")
	case m.target() == nil:
		return nil, nil, refuse("%q is not declared in the model, so it cannot be renamed", m.Text)
	default:
		return p, m, w.checkOwned(m.target())
	}
}

func mendFirst(f *file) error {
	return refuse("%s has a syntax error, which may hide a use of the name; mend that first", uri.Basename(f.id))
}

func (w *workspace) checkOwned(s *symbol) error {
	_, isExternal := s.statement.(*syntax.External)
	switch {
	case w.isStandard(s.file.id):
		return refuse("%q belongs to the standard library", s.Text)
	case isExternal:
		return refuse("the simulator knows %q by that name, so it must be changed in both places by hand", s.Text)
	}
	return nil
}

// rename makes the edits, and then tries them: it resolves and checks the changed files afresh.
func (w *workspace) rename(params *protocol.RenameParams) (*protocol.WorkspaceEdit, error) {
	p, m, err := w.renamed(params.TextDocumentPositionParams)
	if err != nil {
		return nil, err
	}
	name := norm.NFC.String(params.NewName)
	switch {
	case slices.Contains(syntax.ReservedWords(), strings.ToLower(name)):
		return nil, refuse("%q is a reserved word", name)
	case !syntax.IsName(name):
		return nil, refuse(`%q is not a name, which is a letter or "_" and then letters, digits and "_"`, name)
	}
	readers, err := p.readersOf(m)
	if err != nil {
		return nil, err
	}
	symbols := namesakes(readers, m)
	for _, s := range symbols {
		if err := cmp.Or(w.checkOwned(s), checkPrivacy(s, name), checkHeadings(readers, s)); err != nil {
			return nil, err
		}
	}
	changes := &protocol.WorkspaceEdit{}
	after := &workspace{Config: w.Config, client: w.client, documents: maps.Clone(w.documents)}
	for _, f := range readers {
		if f.isBroken && strings.Contains(f.text(), m.Text) {
			return nil, mendFirst(f)
		}
		if edits := f.renaming(symbols, name); edits != nil {
			if err := w.addEdits(changes, f.id, edits); err != nil {
				return nil, err
			}
			after.documents[f.id] = &document{text: f.layout.apply(edits)}
		}
	}
	return changes, w.compare(readers, after, name)
}

// addEdits adds the edits of one file. If the client can take it, they name the version that they fit, so that the
// editor does not apply them to a text that has changed since.
func (w *workspace) addEdits(changes *protocol.WorkspaceEdit, id uri.URI, edits []protocol.TextEdit) error {
	address, err := w.address(id)
	if err != nil {
		return err
	}
	if !w.client.documentChanges {
		if changes.Changes == nil {
			changes.Changes = map[uri.URI][]protocol.TextEdit{}
		}
		changes.Changes[address] = edits
		return nil
	}
	change := &protocol.TextDocumentEdit{}
	change.TextDocument.URI = address
	if d := w.documents[id]; d != nil {
		change.TextDocument.Version = new(d.version)
	}
	for i := range edits {
		change.Edits = append(change.Edits, &edits[i])
	}
	changes.DocumentChanges = append(changes.DocumentChanges, change)
	return nil
}

// namesakes returns the symbols that must be renamed together, since some name refers to several of them.
func namesakes(files []*file, start *mention) []*symbol {
	symbols := slices.Clone(start.targets)
	for i := 0; i < len(symbols); i++ {
		for _, f := range files {
			for _, m := range f.mentions {
				if len(m.targets) > 1 && slices.Contains(m.targets, symbols[i]) {
					symbols = append(symbols, slices.DeleteFunc(slices.Clone(m.targets), func(s *symbol) bool { return slices.Contains(symbols, s) })...)
				}
			}
		}
	}
	return symbols
}

func checkPrivacy(s *symbol, name string) error {
	if s.owner != nil && s.kind != formalKind && s.kind != titleKind && strings.HasPrefix(s.Text, "_") != strings.HasPrefix(name, "_") {
		return refuse(`a leading "_" makes a block's member private, so this would change what results show`)
	}
	return nil
}

// checkHeadings refuses a name by which a column of a data file may be picked: that of the data, or of its sets.
func checkHeadings(files []*file, s *symbol) error {
	isSet := func(set *symbol) bool { return set != nil && (set == s || set.unaliased() == s) }
	for _, f := range files {
		for _, m := range f.mentions {
			if m.role != declaration {
				continue
			}
			switch data, isData := m.target().statement.(*syntax.Data); {
			case !isData || data.From == nil:
			case slices.ContainsFunc(m.target().positions(), isSet):
				return refuse("%q may be the heading of an index column in %s, so it must be changed by hand", s.Text, data.From.Path.Text)
			case m.target() == s && data.From.Column == nil:
				return refuse(`%q may be a heading in %s; name its column with "column" first`, s.Text, data.From.Path.Text)
			}
		}
	}
	return nil
}

func (f *file) renaming(symbols []*symbol, name string) (edits []protocol.TextEdit) {
	mentions := slices.DeleteFunc(slices.Clone(f.mentions), func(m *mention) bool { return !slices.Contains(symbols, m.target()) })
	slices.SortFunc(mentions, func(a, b *mention) int { return cmp.Compare(a.Start, b.Start) })
	for _, m := range mentions {
		edit := protocol.TextEdit{Range: f.layout.span(m.Range), NewText: name}
		if s, isImport := m.target().statement.(*syntax.Import); isImport && m.role == declaration && m.Range == s.Path.Range {
			edit.Range.Start, edit.NewText = edit.Range.End, " as "+name
		}
		edits = append(edits, edit)
	}
	return edits
}

// compare refuses a change after which the files have a new error, or any name in them means something else.
func (w *workspace) compare(files []*file, after *workspace, name string) error {
	changed := after.project()
	for _, f := range files {
		if _, err := changed.load(f.id); err != nil {
			return refuse("%v", err)
		}
	}
	changed.link()
	for _, f := range files {
		if added := newError(w.problems(f.id), after.problems(f.id)); added != nil {
			line, _ := added.Span.Position()
			return refuse("%q would cause an error in line %d of %s: %s", name, line, uri.Basename(idOf(added.Span.File)), added.Message)
		}
		mentions := changed.files[f.id].mentions
		for i, m := range f.mentions {
			if len(mentions) != len(f.mentions) || m.role != mentions[i].role || !slices.EqualFunc(m.targets, mentions[i].targets, sameDeclaration) {
				line, _ := f.tree.Span(m.Range).Position()
				return refuse("%q would change what %q means in line %d of %s", name, m.Text, line, uri.Basename(f.id))
			}
		}
	}
	return nil
}

func sameDeclaration(a, b *symbol) bool { return a.file.id == b.file.id && a.number == b.number }

// newError returns an error on a line that had fewer before, or nil. A new name moves no line.
func newError(before, after diag.List) *diag.Diagnostic {
	type place struct {
		file string
		line int
	}
	count := map[place]int{}
	for i, d := range slices.Concat(before, after) {
		if d.Severity != diag.Error || d.Span.File == nil {
			continue
		}
		line, _ := d.Span.Position()
		if at := (place{d.Span.File.Name, line}); i < len(before) {
			count[at]++
		} else if count[at]--; count[at] < 0 {
			return &d
		}
	}
	return nil
}
