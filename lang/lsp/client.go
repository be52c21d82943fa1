package lsp

import (
	"encoding/json"
	"slices"

	"go.lsp.dev/protocol"
)

// client is what the editor has said that it can take. The zero value is a client that has said nothing.
type client struct {
	encoding        positionEncoding
	hoverMarkup     markup
	completionKinds []protocol.CompletionItemKind // nil for those of the protocol's first version

	relatedInformation, unnecessaryTag, diagnosticVersions bool
	definitionLinks, prepareRename, documentChanges        bool
	watchedFiles, workspaceFolders                         bool
}

// readClient reads the capabilities in the parameters of an initialize request.
func readClient(params []byte) client {
	var said struct {
		Capabilities struct {
			General struct {
				PositionEncodings []protocol.PositionEncodingKind
			}
			Workspace struct {
				WorkspaceEdit         struct{ DocumentChanges bool }
				DidChangeWatchedFiles struct{ DynamicRegistration bool }
				WorkspaceFolders      bool
			}
			TextDocument struct {
				Hover      struct{ ContentFormat []protocol.MarkupKind }
				Definition struct{ LinkSupport bool }
				Rename     struct{ PrepareSupport bool }
				Completion struct {
					CompletionItemKind struct{ ValueSet []protocol.CompletionItemKind }
				}
				PublishDiagnostics struct {
					RelatedInformation, VersionSupport bool
					TagSupport                         struct{ ValueSet []protocol.DiagnosticTag }
				}
			}
		}
	}
	// This decoder skips a field of the wrong type and reads the rest, so an odd capability counts as a missing one.
	_ = json.Unmarshal(params, &said)
	workspace, text := said.Capabilities.Workspace, said.Capabilities.TextDocument
	return client{
		encoding:        preferred(said.Capabilities.General.PositionEncodings, encodingKinds[:], inUTF16),
		hoverMarkup:     preferred(text.Hover.ContentFormat, markupKinds[:], plainText),
		completionKinds: text.Completion.CompletionItemKind.ValueSet,

		relatedInformation: text.PublishDiagnostics.RelatedInformation,
		unnecessaryTag:     slices.Contains(text.PublishDiagnostics.TagSupport.ValueSet, protocol.DiagnosticTagUnnecessary),
		diagnosticVersions: text.PublishDiagnostics.VersionSupport,
		definitionLinks:    text.Definition.LinkSupport,
		prepareRename:      text.Rename.PrepareSupport,
		documentChanges:    workspace.WorkspaceEdit.DocumentChanges,
		watchedFiles:       workspace.DidChangeWatchedFiles.DynamicRegistration,
		workspaceFolders:   workspace.WorkspaceFolders,
	}
}

// preferred returns the index among the server's kinds of the first one that the client lists.
func preferred[Kind comparable, Index ~uint8](clients, servers []Kind, otherwise Index) Index {
	for _, kind := range clients {
		if at := slices.Index(servers, kind); at >= 0 {
			return Index(at)
		}
	}
	return otherwise
}

// olderKinds stand in for the kinds of completion that the protocol's first version lacks.
var olderKinds = map[protocol.CompletionItemKind]protocol.CompletionItemKind{
	protocol.CompletionItemKindConstant:   protocol.CompletionItemKindValue,
	protocol.CompletionItemKindEnumMember: protocol.CompletionItemKindValue,
	protocol.CompletionItemKindStruct:     protocol.CompletionItemKindClass,
}

// completionKind returns the nearest kind that the client knows, or zero, which is not sent.
func (c client) completionKind(kind protocol.CompletionItemKind) protocol.CompletionItemKind {
	for ; kind != 0; kind = olderKinds[kind] {
		if c.completionKinds == nil && kind <= protocol.CompletionItemKindReference || slices.Contains(c.completionKinds, kind) {
			break
		}
	}
	return kind
}
