// Package lsp serves models to editors by the Language Server Protocol.
//
// Notifications are handled in order, and only store text. Each request then works beside the others, on a snapshot
// of the open documents, whose names the checker resolves without reading data. Compilation, which can be slow, runs in
// the background and gives only diagnostics, so no request waits for it. Whatever the protocol leaves to a capability of
// the client is sent only to a client that declares it.
//
// This package is internal to isdc and may change in any release.
package lsp

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"sync"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"isdc/lang/diag"
)

// Config is what the server needs from the layers above it.
type Config struct {
	Version string
	Methods []string          // that can follow "using"
	Library map[string][]byte // the standard library, by import path
	Cache   string            // the folder for copies of the library that an editor can open; may be empty
	Log     io.Writer

	// DataExtensions are the endings of data files, such as ".csv".
	DataExtensions []string

	// LabelRange spells out at most so many labels of a range such as t1*t10.
	LabelRange func(first, last string, most int) []string

	// Compile returns a model's errors and warnings. The folder is empty for a document that is no file.
	Compile func(ctx context.Context, name, folder string, text []byte) Findings
}

// Findings are a model's errors and warnings.
type Findings struct {
	Problems diag.List
	Unused   diag.List // the warnings of unused names, which an editor can dim
}

// ErrNoShutdown says that the editor left without asking the server to shut down.
var ErrNoShutdown = errors.New("the editor left without a shutdown request")

const requestFailed = jsonrpc2.Code(protocol.LSPErrorCodesRequestFailed)

type server struct {
	Config
	conn      jsonrpc2.Conn
	exited    chan struct{}
	compilers chan struct{} // holds a token for each compilation that is running

	mutex             sync.Mutex
	started, stopping bool
	client            client
	folders           []string // of the workspace
	documents         map[uri.URI]*document
	checks            map[uri.URI]context.CancelFunc
}

// Serve answers one editor, until that exits or ctx ends.
func Serve(ctx context.Context, stream io.ReadWriteCloser, config Config) error {
	s := &server{
		Config: config, conn: jsonrpc2.NewConn(jsonrpc2.NewHeaderStream(stream)),
		exited: make(chan struct{}, 1), compilers: make(chan struct{}, mostCompilations),
		documents: map[uri.URI]*document{}, checks: map[uri.URI]context.CancelFunc{},
	}
	s.conn.Go(ctx, s.handle)
	var err error
	select {
	case <-s.exited:
	case <-s.conn.Done():
		err = s.conn.Err()
	case <-ctx.Done():
		err = ctx.Err()
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.cancelChecks()
	switch {
	case s.stopping:
		return nil
	case err == nil || errors.Is(err, io.EOF):
		return ErrNoShutdown
	}
	return err
}

func (s *server) handle(ctx context.Context, request *jsonrpc2.Request) (any, error) {
	var result any
	err := guarded(func() (err error) {
		result, err = s.dispatch(ctx, request)
		return err
	})
	switch {
	case err == nil:
		encoded, err := protocol.Marshal(result)
		return jsonrpc2.RawMessage(encoded), err
	case request.IsCall():
		return nil, err
	}
	_, _ = fmt.Fprintf(s.Log, "isdc: %s: %v\n", request.Method(), err) // returning it would end the connection
	return nil, nil
}

// guarded turns a panic into an error, so that one fault does not cost the editor its server.
func guarded(do func() error) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = jsonrpc2.Errorf(jsonrpc2.InternalError, "isdc failed on this text, which is a fault in isdc: %v", r)
		}
	}()
	return do()
}

func (s *server) dispatch(ctx context.Context, request *jsonrpc2.Request) (any, error) {
	w, result, err := s.inOrder(request)
	if w == nil {
		return result, err
	}
	jsonrpc2.Async(ctx)
	switch request.Method() {
	case protocol.MethodTextDocumentHover:
		return answer(request, w.hover)
	case protocol.MethodTextDocumentDefinition:
		return answer(request, w.definition)
	case protocol.MethodTextDocumentCompletion:
		return answer(request, w.complete)
	case protocol.MethodTextDocumentPrepareRename:
		return answer(request, w.prepareRename)
	case protocol.MethodTextDocumentRename:
		return answer(request, w.rename)
	case protocol.MethodTextDocumentFormatting:
		return answer(request, w.format)
	}
	return nil, jsonrpc2.Errorf(jsonrpc2.MethodNotFound, "isdc does not offer %s", request.Method())
}

// inOrder handles a message that changes the server's state. For any other it returns a snapshot to work on.
func (s *server) inOrder(request *jsonrpc2.Request) (w *workspace, result any, err error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	switch method := request.Method(); {
	case method == protocol.MethodExit:
		select {
		case s.exited <- struct{}{}:
		default:
		}
	case s.stopping:
		err = jsonrpc2.NewError(jsonrpc2.InvalidRequest, "the server has shut down")
	case method == protocol.MethodInitialize:
		result, err = s.initialize(request)
	case !s.started:
		err = jsonrpc2.NewError(jsonrpc2.ServerNotInitialized, "the server is not initialized")
	case method == protocol.MethodShutdown:
		s.stopping = true
		s.cancelChecks()
	case request.IsCall():
		w = s.snapshot()
	default:
		err = s.notice(request)
	}
	return w, result, err
}

func (s *server) snapshot() *workspace {
	return &workspace{Config: &s.Config, client: s.client, documents: maps.Clone(s.documents), folders: s.folders}
}

func answer[Params, Result any](request *jsonrpc2.Request, respond func(*Params) (Result, error)) (any, error) {
	params, err := decode[Params](request)
	if err != nil {
		return nil, err
	}
	return respond(params)
}

func decode[Params any](request *jsonrpc2.Request) (*Params, error) {
	params := new(Params)
	err := protocol.Unmarshal(request.Params(), params)
	// An editor's text can hold half of a surrogate pair, which only the lenient decoder replaces.
	if lenient := new(any); err != nil && json.Unmarshal(request.Params(), lenient) == nil {
		mended, _ := json.Marshal(lenient) // it has just been decoded
		params = new(Params)
		err = protocol.Unmarshal(mended, params)
	}
	if err != nil {
		return nil, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "the parameters cannot be read: %v", err)
	}
	return params, nil
}

func refuse(format string, args ...any) error { return jsonrpc2.Errorf(requestFailed, format, args...) }
