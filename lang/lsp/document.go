package lsp

import (
	"encoding/json"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
)

// document is one version of a text that the editor has open. It never changes.
type document struct {
	id      uri.URI // canonical
	spelt   uri.URI // as the editor wrote it, and may expect it back
	version int32
	text    string
}

// notice handles a notification, with the mutex held.
func (s *server) notice(request *jsonrpc2.Request) error {
	switch request.Method() {
	case protocol.MethodInitialized:
		if s.client.watchedFiles {
			go s.watchFiles()
		}
	case protocol.MethodWorkspaceDidChangeWorkspaceFolders:
		return s.changeFolders(request)
	case protocol.MethodTextDocumentDidOpen:
		return s.open(request)
	case protocol.MethodTextDocumentDidChange:
		return s.change(request)
	case protocol.MethodTextDocumentDidClose:
		return s.close(request)
	case protocol.MethodTextDocumentDidSave, protocol.MethodWorkspaceDidChangeWatchedFiles:
		for _, d := range s.documents { // any of them may read the file
			s.check(d)
		}
	}
	return nil
}

func (s *server) open(request *jsonrpc2.Request) error {
	params, err := decode[protocol.DidOpenTextDocumentParams](request)
	if err != nil {
		return err
	}
	var verbatim struct{ TextDocument struct{ URI string } }
	if err := json.Unmarshal(request.Params(), &verbatim); err != nil {
		return err
	}
	item := params.TextDocument
	s.store(&document{item.URI, uri.URI(verbatim.TextDocument.URI), item.Version, item.Text})
	return nil
}

func (s *server) change(request *jsonrpc2.Request) error {
	params, err := decode[protocol.DidChangeTextDocumentParams](request)
	if err != nil {
		return err
	}
	old := s.documents[params.TextDocument.URI]
	if old == nil {
		return notOpen(params.TextDocument.URI)
	}
	text := old.text
	for _, change := range params.ContentChanges {
		switch change := change.(type) {
		case *protocol.TextDocumentContentChangeWholeDocument:
			text = change.Text
		case *protocol.TextDocumentContentChangePartial:
			text = newLayout(text, s.client.encoding).apply([]protocol.TextEdit{{Range: change.Range, NewText: change.Text}})
		}
	}
	s.store(&document{old.id, old.spelt, params.TextDocument.Version, text})
	return nil
}

func (s *server) store(d *document) {
	s.documents[d.id] = d
	s.check(d)
}

func (s *server) close(request *jsonrpc2.Request) error {
	params, err := decode[protocol.DidCloseTextDocumentParams](request)
	if err != nil {
		return err
	}
	d := s.documents[params.TextDocument.URI]
	if d == nil {
		return notOpen(params.TextDocument.URI)
	}
	s.checks[d.id]()
	delete(s.checks, d.id)
	delete(s.documents, d.id)
	return s.send(&protocol.PublishDiagnosticsParams{URI: d.spelt, Diagnostics: []protocol.Diagnostic{}})
}

func notOpen(id uri.URI) error { return refuse("%s is not open", id) }
