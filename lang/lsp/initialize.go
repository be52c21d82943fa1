package lsp

import (
	"context"
	"fmt"
	"slices"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
)

// opening is what the server reads of an initialize request, besides the client's capabilities.
type opening struct {
	Root    *uri.URI                   `json:"rootUri"`
	Folders []protocol.WorkspaceFolder `json:"workspaceFolders"`
}

func (s *server) initialize(request *jsonrpc2.Request) (*protocol.InitializeResult, error) {
	params, err := decode[opening](request)
	if err != nil {
		return nil, err
	}
	if len(params.Folders) == 0 && params.Root != nil {
		params.Folders = []protocol.WorkspaceFolder{{URI: *params.Root}}
	}
	s.started, s.client, s.folders = true, readClient(request.Params()), pathsOf(params.Folders)
	return &protocol.InitializeResult{
		ServerInfo:   protocol.ServerInfo{Name: "isdc", Version: protocol.NewOptional(s.Version)},
		Capabilities: offerTo(s.client),
	}, nil
}

func offerTo(c client) protocol.ServerCapabilities {
	yes := protocol.Boolean(true)
	offer := protocol.ServerCapabilities{
		PositionEncoding: encodingKinds[c.encoding],
		TextDocumentSync: &protocol.TextDocumentSyncOptions{
			OpenClose: new(true), Change: new(protocol.TextDocumentSyncKindFull), Save: yes,
		},
		HoverProvider: yes, DefinitionProvider: yes, DocumentFormattingProvider: yes, RenameProvider: yes,
		CompletionProvider: &protocol.CompletionOptions{TriggerCharacters: []string{".", "'", `"`}},
	}
	if c.prepareRename {
		offer.RenameProvider = &protocol.RenameOptions{PrepareProvider: new(true)}
	}
	if c.workspaceFolders {
		offer.Workspace = &protocol.WorkspaceOptions{
			WorkspaceFolders: &protocol.WorkspaceFoldersServerCapabilities{Supported: new(true), ChangeNotifications: yes},
		}
	}
	return offer
}

func pathsOf(folders []protocol.WorkspaceFolder) (paths []string) {
	for _, folder := range folders {
		if folder.URI.IsFile() {
			paths = append(paths, folder.URI.FsPath())
		}
	}
	return paths
}

func (s *server) changeFolders(request *jsonrpc2.Request) error {
	params, err := decode[protocol.DidChangeWorkspaceFoldersParams](request)
	if err != nil {
		return err
	}
	removed := pathsOf(params.Event.Removed)
	kept := slices.DeleteFunc(slices.Clone(s.folders), func(path string) bool { return slices.Contains(removed, path) }) // snapshots share the old list
	s.folders = append(kept, pathsOf(params.Event.Added)...)
	return nil
}

// watchFiles asks the editor to tell of changes in the files that a model can read. It waits for the answer.
func (s *server) watchFiles() {
	var watchers []protocol.FileSystemWatcher
	for _, ending := range append([]string{extension}, s.DataExtensions...) {
		watchers = append(watchers, protocol.FileSystemWatcher{GlobPattern: protocol.Pattern("**/*" + ending)})
	}
	const method = protocol.MethodWorkspaceDidChangeWatchedFiles
	if err := s.register(method, &protocol.DidChangeWatchedFilesRegistrationOptions{Watchers: watchers}); err != nil {
		_, _ = fmt.Fprintf(s.Log, "isdc: the editor does not watch the files that models read: %v\n", err)
	}
}

func (s *server) register(method string, options any) error {
	encoded, err := protocol.Marshal(options)
	if err != nil {
		return err
	}
	params, err := protocol.Marshal(&protocol.RegistrationParams{
		Registrations: []protocol.Registration{{ID: method, Method: method, RegisterOptions: encoded}},
	})
	if err != nil {
		return err
	}
	_, err = s.conn.Call(context.Background(), protocol.MethodClientRegisterCapability, jsonrpc2.RawMessage(params), nil)
	return err
}
