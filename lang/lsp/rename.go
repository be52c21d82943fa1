package lsp

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
	"golang.org/x/text/unicode/norm"

	"isdc/lang/check"
	"isdc/lang/diag"
	"isdc/lang/syntax"
)

func (w *workspace) prepareRename(params *protocol.PrepareRenameParams) (*protocol.PrepareRenamePlaceholder, error) {
	f, m, err := w.renamed(params.TextDocumentPositionParams)
	if err != nil {
		return nil, err
	}
	return &protocol.PrepareRenamePlaceholder{Range: f.layout.span(m.Range), Placeholder: m.Text}, nil
}

// renamed returns the name at a position, if that is the user's to change.
func (w *workspace) renamed(at protocol.TextDocumentPositionParams) (*file, *check.Mention, error) {
	f, offset, err := w.visit(at)
	if err != nil {
		return nil, nil, err
	}
	switch m := f.mentionAt(offset); {
	case f.isBroken():
		return nil, nil, mendFirst(f)
	case m == nil:
		return nil, nil, refuse("there is no name here")
	case m.Target() == nil:
		return nil, nil, refuse("%q is not declared in the model, so it cannot be renamed", m.Text)
	default:
		return f, m, f.project.checkOwned(m.Target())
	}
}

func mendFirst(f *file) error {
	return refuse("%s has a syntax error, which may hide a use of the name; mend that first", uri.Basename(f.id))
}

func (p *project) checkOwned(s *check.Declaration) error {
	_, isExternal := s.Statement.(*syntax.External)
	switch {
	case p.isStandard(p.fileOf(s).id):
		return refuse("%q belongs to the standard library", s.Text)
	case isExternal:
		return refuse("the simulator knows %q by that name, so it must be changed in both places by hand", s.Text)
	}
	return nil
}

// rename makes the edits, and then tries them: it resolves and checks the changed files afresh.
func (w *workspace) rename(params *protocol.RenameParams) (*protocol.WorkspaceEdit, error) {
	origin, m, err := w.renamed(params.TextDocumentPositionParams)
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
	p := origin.project
	if err := p.addImporters(p.fileOf(m.Target())); err != nil {
		return nil, err
	}
	m = origin.Mention(&m.Name) // to which the importers may have added targets
	readers := p.readersOf(m)
	symbols := namesakes(readers, m)
	for _, s := range symbols {
		if err := cmp.Or(p.checkOwned(s), checkPrivacy(s, name), checkHeadings(readers, s)); err != nil {
			return nil, err
		}
	}
	changes := &protocol.WorkspaceEdit{}
	after := &workspace{Config: w.Config, client: w.client, documents: maps.Clone(w.documents)}
	for _, f := range readers {
		if f.isBroken() && strings.Contains(f.text(), m.Text) {
			return nil, mendFirst(f)
		}
		if edits := f.renaming(symbols, name); edits != nil {
			if err := w.addEdits(changes, f.id, edits); err != nil {
				return nil, err
			}
			after.documents[f.id] = &document{text: f.layout.apply(edits)}
		}
	}
	return changes, p.compare(readers, after, name)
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
func namesakes(files []*file, start *check.Mention) []*check.Declaration {
	symbols := slices.Clone(start.Targets)
	for i := 0; i < len(symbols); i++ {
		for _, f := range files {
			for _, m := range f.Mentions {
				if len(m.Targets) > 1 && slices.Contains(m.Targets, symbols[i]) {
					symbols = append(symbols, slices.DeleteFunc(slices.Clone(m.Targets), func(s *check.Declaration) bool { return slices.Contains(symbols, s) })...)
				}
			}
		}
	}
	return symbols
}

func checkPrivacy(s *check.Declaration, name string) error {
	if s.Owner != nil && s.Kind != check.Argument && s.Kind != check.StatementName && strings.HasPrefix(s.Text, "_") != strings.HasPrefix(name, "_") {
		return refuse(`a leading "_" makes a block's member private, so this would change what results show`)
	}
	return nil
}

// checkHeadings refuses a name by which a column of a data file may be picked: that of the data, or of its sets.
func checkHeadings(files []*file, s *check.Declaration) error {
	isSet := func(set *check.Declaration) bool { return set != nil && (set == s || unaliased(set) == s) }
	for _, f := range files {
		for _, m := range f.Mentions {
			if m.Kind != check.DeclaredName {
				continue
			}
			switch data, isData := m.Target().Statement.(*syntax.Data); {
			case !isData || data.From == nil:
			case slices.ContainsFunc(positions(m.Target()), isSet):
				return refuse("%q may be the heading of an index column in %s, so it must be changed by hand", s.Text, data.From.Path.Text)
			case m.Target() == s && data.From.Column == nil:
				return refuse(`%q may be a heading in %s; name its column with "column" first`, s.Text, data.From.Path.Text)
			}
		}
	}
	return nil
}

func (f *file) renaming(symbols []*check.Declaration, name string) (edits []protocol.TextEdit) {
	mentions := slices.DeleteFunc(slices.Clone(f.Mentions), func(m *check.Mention) bool { return !slices.Contains(symbols, m.Target()) })
	slices.SortFunc(mentions, func(a, b *check.Mention) int { return cmp.Compare(a.Start, b.Start) })
	for _, m := range mentions {
		edit := protocol.TextEdit{Range: f.layout.span(m.Range), NewText: name}
		if s, isImport := m.Target().Statement.(*syntax.Import); isImport && m.Kind == check.DeclaredName && m.Range == s.Path.Range {
			edit.Range.Start, edit.NewText = edit.Range.End, " as "+name
		}
		edits = append(edits, edit)
	}
	return edits
}

// compare refuses a change after which the files have a new error, or any name in them means something else.
func (p *project) compare(files []*file, after *workspace, name string) error {
	changed := after.project()
	for _, f := range files {
		if _, err := changed.load(f.id); err != nil {
			return refuse("%v", err)
		}
	}
	changed.resolve()
	before, now := p.numbering(), changed.numbering()
	same := func(a, b *check.Declaration) bool { return before[a] == now[b] }
	for _, f := range files {
		if added := newError(p.problems(f.id), after.problems(f.id)); added != nil {
			line, _ := added.Span.Position()
			return refuse("%q would cause an error in line %d of %s: %s", name, line, uri.Basename(idOf(added.Span.File)), added.Message)
		}
		mentions := changed.files[f.id].Mentions
		for i, m := range f.Mentions {
			if len(mentions) != len(f.Mentions) || m.Kind != mentions[i].Kind || !slices.EqualFunc(m.Targets, mentions[i].Targets, same) {
				line, _ := f.tree.Span(m.Range).Position()
				return refuse("%q would change what %q means in line %d of %s", name, m.Text, line, uri.Basename(f.id))
			}
		}
	}
	return nil
}

// ordinal says which of a file's names is meant, in a way that a rename does not change.
type ordinal struct {
	file    uri.URI
	mention int
}

func (p *project) numbering() map[*check.Declaration]ordinal {
	numbers := map[*check.Declaration]ordinal{}
	for _, f := range p.order {
		for i, m := range f.Mentions {
			if m.Kind == check.DeclaredName {
				numbers[m.Target()] = ordinal{f.id, i}
			}
		}
	}
	return numbers
}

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
