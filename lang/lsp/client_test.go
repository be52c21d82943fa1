package lsp

import (
	"reflect"
	"testing"
)

// The tests in editors/tests have a typed client, which cannot send these.
func TestOddCapabilitiesCountAsMissing(t *testing.T) {
	for params, want := range map[string]client{
		`{}`:                     {},
		`{"capabilities": null}`: {},
		`{"capabilities": []}`:   {},
		`{"capabilities": {"general": {"positionEncodings": "utf-8"}, "workspace": {"workspaceEdit": true, "workspaceFolders": true}}}`: {workspaceFolders: true},
		`{"capabilities": {"textDocument": {"publishDiagnostics": {"tagSupport": true, "relatedInformation": true}}}}`:                  {relatedInformation: true},
		`{"capabilities": {"textDocument": {"hover": {"contentFormat": ["html", 7, "markdown"]}, "rename": {"prepareSupport": 1}}}}`:    {hoverMarkup: markdown},
	} {
		if got := readClient([]byte(params)); !reflect.DeepEqual(got, want) {
			t.Errorf("%s gives %+v; want %+v", params, got, want)
		}
	}
}
