package lsp

import (
	"slices"

	"go.lsp.dev/protocol"

	"isdc/lang/check"
	"isdc/lang/syntax"
)

// definition answers with links, or with their targets alone if the client takes no links.
func (w *workspace) definition(params *protocol.DefinitionParams) (any, error) {
	links, err := w.definitionLinks(params.TextDocumentPositionParams)
	if err != nil || w.client.definitionLinks {
		return links, err
	}
	locations := []protocol.Location{}
	for _, l := range links {
		locations = append(locations, protocol.Location{URI: l.TargetURI, Range: l.TargetSelectionRange})
	}
	return locations, nil
}

func (w *workspace) definitionLinks(at protocol.TextDocumentPositionParams) ([]protocol.LocationLink, error) {
	f, offset, err := w.visit(at)
	if err != nil {
		return nil, err
	}
	links := []protocol.LocationLink{}
	add := func(origin syntax.Range, target *file, whole, name syntax.Range) error {
		address, err := w.address(target.id)
		links = append(links, protocol.LocationLink{
			OriginSelectionRange: new(f.layout.span(origin)),
			TargetURI:            address, TargetRange: target.layout.span(whole), TargetSelectionRange: target.layout.span(name),
		})
		return err
	}
	if at := slices.IndexFunc(f.Imports, func(i check.Import) bool { return covers(i.Path, offset) }); at >= 0 {
		err := add(f.Imports[at].Path, f.project.byTree[f.Imports[at].Tree], syntax.Range{}, syntax.Range{})
		return links, err
	}
	if m := f.mentionAt(offset); m != nil {
		for _, s := range m.Targets {
			if err := add(m.Range, f.project.fileOf(s), withStatement(s), s.Range); err != nil {
				return nil, err
			}
		}
	}
	return links, nil
}

// withStatement returns a range that holds a declared name and its statement.
func withStatement(s *check.Declaration) syntax.Range {
	whole := s.Statement.Extent()
	return syntax.Range{Start: min(whole.Start, s.Start), End: max(whole.End, s.End)}
}
