package lsp

import (
	"context"
	"errors"
	"io"
	"net"
	"strings"
	"testing"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"

	"isdc/lang/diag"
)

// The tests in editors/tests drive the real program. These need a compiler that can be held up or made to fail.

type object = map[string]any

type editor struct {
	*testing.T
	conn      jsonrpc2.Conn
	published chan *protocol.PublishDiagnosticsParams
	ended     chan error
}

func start(t *testing.T, compile func(text string) diag.List) *editor {
	ours, theirs := net.Pipe()
	e := &editor{t, jsonrpc2.NewConn(jsonrpc2.NewHeaderStream(ours)), make(chan *protocol.PublishDiagnosticsParams, 100), make(chan error, 1)}
	t.Cleanup(func() { _ = ours.Close() })
	config := Config{Log: io.Discard, Compile: func(_ context.Context, _, _ string, text []byte) Findings {
		return Findings{Problems: compile(string(text))}
	}}
	go func() { e.ended <- Serve(t.Context(), theirs, config) }()
	e.conn.Go(t.Context(), func(_ context.Context, request *jsonrpc2.Request) (any, error) {
		params, err := decode[protocol.PublishDiagnosticsParams](request.Clone())
		e.published <- params
		return nil, err
	})
	e.call("initialize", object{"capabilities": object{"textDocument": object{"publishDiagnostics": object{"versionSupport": true}}}})
	return e
}

func (e *editor) call(method string, params any) (result any) {
	e.Helper()
	if _, err := e.conn.Call(e.Context(), method, params, &result); err != nil {
		e.Fatal(err)
	}
	return result
}

func (e *editor) notify(method string, params any) {
	e.Helper()
	if err := e.conn.Notify(e.Context(), method, params); err != nil {
		e.Fatal(err)
	}
}

const testURI = "untitled:model"

func (e *editor) open(text string) {
	e.notify("textDocument/didOpen", object{"textDocument": object{"uri": testURI, "languageId": "isd", "version": 1, "text": text}})
}

func (e *editor) change(version int, change object) {
	e.notify("textDocument/didChange", object{"textDocument": object{"uri": testURI, "version": version}, "contentChanges": []any{change}})
}

func (e *editor) hover(character int) any {
	return e.call("textDocument/hover", object{"textDocument": object{"uri": testURI}, "position": object{"line": 0, "character": character}})
}

// next returns the next diagnostics that are published.
func (e *editor) next() (version int32, messages string) {
	params := <-e.published
	for _, d := range params.Diagnostics {
		message, _ := d.Message.(protocol.String)
		messages += string(message)
	}
	version, _ = params.Version.Get()
	return version, messages
}

func (e *editor) await(want string) {
	for messages := ""; !strings.Contains(messages, want); {
		_, messages = e.next()
	}
}

func echo(text string) diag.List { return diag.List{diag.Errorf(diag.Span{}, "compiled %s", text)} }

func TestSlowCompilationBlocksNothingAndIsNotPublishedLate(t *testing.T) {
	release := make(chan struct{})
	e := start(t, func(text string) diag.List {
		<-release
		return echo(text)
	})
	// There are more versions than compilers, and none of those ends.
	e.open("scalar a = nope;")
	for version := 1; version <= mostCompilations+1; version++ {
		if version > 1 {
			e.change(version, object{"text": "scalar a = nope;"})
		}
		if got, messages := e.next(); int(got) != version || !strings.Contains(messages, `unknown name "nope"`) {
			t.Fatalf("version %d: got %q for version %d", version, messages, got)
		}
	}
	e.change(9, object{"text": "scalar last = 1;"})
	if e.hover(8) == nil {
		t.Error("no hover while compiling")
	}
	close(release)
	for messages := ""; !strings.Contains(messages, "compiled"); {
		var version int32
		if version, messages = e.next(); version != 9 || strings.Contains(messages, "nope") {
			t.Fatalf("got the stale %q for version %d", messages, version)
		}
	}
}

func TestFaultsDoNotEndTheServer(t *testing.T) {
	e := start(t, func(text string) diag.List {
		if text == "bad" {
			panic("out of range")
		}
		return echo(text)
	})
	e.change(1, object{"text": "of a document that is not open"})
	e.notify("textDocument/didOpen", []int{1})
	for _, method := range []string{"textDocument/hover", "no/such"} {
		if _, err := e.conn.Call(t.Context(), method, []int{1}, nil); err == nil {
			t.Errorf("%s took nonsense", method)
		}
	}
	e.open("bad")
	e.await("a fault in isdc")
	e.change(2, object{"text": "e", "range": object{"start": object{"line": 0, "character": 1}, "end": object{"line": 0, "character": 2}}})
	e.await("compiled bed")
}

func TestExit(t *testing.T) {
	for _, want := range []error{nil, ErrNoShutdown} {
		e := start(t, echo)
		if want == nil {
			e.call("shutdown", nil)
		}
		e.notify("exit", nil)
		if got := <-e.ended; !errors.Is(got, want) {
			t.Errorf("got %v; want %v", got, want)
		}
	}
}
