package lsp

import (
	"go.lsp.dev/protocol"

	"isdc/lang/format"
	"isdc/lang/syntax"
)

// format leaves a text with a syntax error as it is. The diagnostics say why, and an editor that formats on each
// save would show a failure each time.
func (w *workspace) format(params *protocol.DocumentFormattingParams) ([]protocol.TextEdit, error) {
	id := params.TextDocument.URI
	d := w.documents[id]
	if d == nil {
		return nil, notOpen(id)
	}
	formatted, err := format.Source(nameOf(id), []byte(d.text))
	if err != nil && hasSyntaxError(d.text) || err == nil && string(formatted) == d.text {
		return []protocol.TextEdit{}, nil
	}
	if err != nil {
		return nil, refuse("%v", err)
	}
	whole := protocol.Range{End: w.layoutOf(d.text).rawPosition(len(d.text))}
	return []protocol.TextEdit{{Range: whole, NewText: string(formatted)}}, nil
}

func hasSyntaxError(text string) bool {
	_, problems := syntax.Parse("", []byte(text))
	return problems.HasErrors()
}
