package lsp

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"isdc/lang/diag"
	"isdc/lang/syntax"
)

const (
	pause    = 100 * time.Millisecond // in typing, after which the text is compiled
	patience = 400 * time.Millisecond // for a compilation, after which what needs no data is shown

	// A compilation cannot be interrupted, so one that is out of date runs to its end beside the next.
	mostCompilations = 2
	mostDiagnostics  = 500
)

// check starts to diagnose a document, and calls off any earlier check of it. The mutex is held.
func (s *server) check(d *document) {
	if cancel := s.checks[d.id]; cancel != nil {
		cancel()
	}
	ctx, cancel := context.WithCancel(context.Background())
	s.checks[d.id] = cancel
	go s.diagnose(ctx, s.snapshot(), d)
}

func (s *server) cancelChecks() {
	for _, cancel := range s.checks {
		cancel()
	}
}

func (s *server) diagnose(ctx context.Context, w *workspace, d *document) {
	select {
	case <-ctx.Done():
		return
	case <-time.After(pause):
	}
	compiled := make(chan []protocol.Diagnostic, 1)
	go func() { compiled <- w.diagnostics(d, func() Findings { return s.compile(ctx, w, d) }) }()
	select {
	case found := <-compiled:
		s.publish(ctx, d, found)
	case <-ctx.Done():
	case <-time.After(patience):
		s.publish(ctx, d, w.diagnostics(d, func() Findings { return Findings{Problems: w.problems(d.id)} }))
		s.publish(ctx, d, <-compiled)
	}
}

func (s *server) compile(ctx context.Context, w *workspace, d *document) Findings {
	select {
	case s.compilers <- struct{}{}:
		defer func() { <-s.compilers }()
	case <-ctx.Done():
		return Findings{}
	}
	text, err := w.read(d.id)
	if err != nil {
		return Findings{Problems: diag.List{diag.Warningf(diag.Span{}, `%v; use "isdc check"`, err)}}
	}
	folder := ""
	if d.id.IsFile() {
		folder = filepath.Dir(d.id.FsPath())
	}
	return s.Compile(ctx, nameOf(d.id), folder, []byte(text))
}

// publish sends diagnostics unless the document has changed, which it cannot do while the mutex is held.
func (s *server) publish(ctx context.Context, d *document, found []protocol.Diagnostic) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if ctx.Err() != nil {
		return
	}
	params := &protocol.PublishDiagnosticsParams{URI: d.spelt, Diagnostics: found}
	if s.client.diagnosticVersions {
		params.Version = protocol.NewOptional(d.version)
	}
	if err := s.send(params); err != nil {
		_, _ = fmt.Fprintf(s.Log, "isdc: cannot send diagnostics: %v\n", err)
	}
}

func (s *server) send(params *protocol.PublishDiagnosticsParams) error {
	encoded, err := protocol.Marshal(params)
	if err != nil {
		return err
	}
	return s.conn.Notify(context.Background(), protocol.MethodTextDocumentPublishDiagnostics, jsonrpc2.RawMessage(encoded))
}

// diagnostics returns what find reports, in the editor's terms.
func (w *workspace) diagnostics(d *document, find func() Findings) []protocol.Diagnostic {
	p := placer{workspace: w, document: d, layout: w.layoutOf(d.text), others: map[*diag.File]*layout{}}
	all := []protocol.Diagnostic{}
	if err := guarded(func() error {
		found := find()
		problems := slices.Clone(found.Problems)
		slices.SortStableFunc(problems, func(a, b diag.Diagnostic) int { return int(a.Severity) - int(b.Severity) })
		for i, problem := range slices.Concat(problems, found.Unused) {
			if i == mostDiagnostics {
				break
			}
			out := p.convert(problem)
			// One from another file is shown at an import, which is not what is unused.
			if i >= len(problems) && w.client.unnecessaryTag && p.isOwn(problem.Span) {
				out.Tags = protocol.NewDiagnosticTags(protocol.DiagnosticTagUnnecessary)
			}
			all = append(all, out)
		}
		return nil
	}); err != nil {
		all = append(all, p.convert(diag.Errorf(diag.Span{}, "%v", err)))
	}
	return all
}

// placer finds the places of one document's diagnostics.
type placer struct {
	*workspace
	document *document
	layout   *layout
	others   map[*diag.File]*layout
	own      *file // nil until needed
}

func (p *placer) isOwn(span diag.Span) bool {
	return span.File != nil && span.File.Name == nameOf(p.document.id)
}

func (p *placer) convert(d diag.Diagnostic) protocol.Diagnostic {
	out := protocol.Diagnostic{Severity: protocol.DiagnosticSeverityError, Source: protocol.NewOptional("isdc")}
	if d.Severity == diag.Warning {
		out.Severity = protocol.DiagnosticSeverityWarning
	}
	message, notes := d.Message, d.Causes
	if p.isOwn(d.Span) {
		out.Range = p.layout.span(rangeOf(d.Span))
	} else if d.Span.File != nil {
		message = p.inWords(d.Span) + message
		if p.client.relatedInformation {
			notes = append([]diag.Note{{Span: d.Span, Message: "it is here"}}, notes...)
		}
		out.Range = p.layout.span(p.leadingTo(d))
	}
	for _, note := range notes {
		if at, ok := p.relate(note.Span); ok {
			out.RelatedInformation = append(out.RelatedInformation, protocol.DiagnosticRelatedInformation{Location: at, Message: note.Message})
		} else {
			message += "\n" + p.inWords(note.Span) + note.Message
		}
	}
	out.Message = protocol.String(message)
	return out
}

// inWords returns the start of a message that says where a span is.
func (p *placer) inWords(span diag.Span) string {
	if span.File == nil {
		return ""
	}
	line, _ := span.Position()
	if p.isOwn(span) {
		return fmt.Sprintf("line %d: ", line)
	}
	return fmt.Sprintf("in %s, line %d: ", filepath.Base(span.File.Name), line)
}

// leadingTo returns the place in the document that brings in a problem of another file.
func (p *placer) leadingTo(d diag.Diagnostic) syntax.Range {
	for _, cause := range d.Causes {
		if p.isOwn(cause.Span) {
			return rangeOf(cause.Span)
		}
	}
	if p.own == nil {
		p.own, _ = p.resolved(p.document.id) // it has just been compiled
	}
	for _, link := range p.own.Imports {
		if p.own.project.byTree[link.Tree].reaches(idOf(d.Span.File), map[*file]bool{}) {
			return link.Path
		}
	}
	for _, s := range p.own.tree.Statements { // a data file
		if at := p.own.tree.Span(s.Extent()); strings.Contains(at.Text(), filepath.Base(d.Span.File.Name)) {
			return s.Extent()
		}
	}
	return syntax.Range{}
}

// relate returns a span's location, if the editor can link to it.
func (p *placer) relate(span diag.Span) (protocol.Location, bool) {
	switch {
	case span.File == nil || !p.client.relatedInformation:
		return protocol.Location{}, false
	case p.isOwn(span):
		return protocol.Location{URI: p.document.spelt, Range: p.layout.span(rangeOf(span))}, true
	case p.others[span.File] == nil:
		p.others[span.File] = p.layoutOf(span.File.Text)
	}
	address, err := p.address(idOf(span.File))
	return protocol.Location{URI: address, Range: p.others[span.File].span(rangeOf(span))}, err == nil
}

func rangeOf(span diag.Span) syntax.Range { return syntax.Range{Start: span.Start, End: span.End} }

// idOf undoes nameOf.
func idOf(f *diag.File) uri.URI {
	if strings.HasPrefix(f.Name, standardFolder) {
		return uri.URI(standardScheme + strings.TrimSuffix(f.Name, extension))
	}
	return uri.File(f.Name)
}
