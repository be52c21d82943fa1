package lsp

import (
	"strings"
	"testing"
	"unicode/utf8"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
	"golang.org/x/text/unicode/norm"
)

const everyStatement = `import "std/lib" as s; set i "é😀" / a, t1*t3 /, n = range(1, 3); alias (i, j); set arc(i, j) / a.a /;
parameter p(arc) = s.k; variable x(i) in [0, 1] start 0; boolean Y; curve c linear / 0 0, 1 1 /;
function f(a, b = a) = a + b; block k(S, q(S), g = f) { variable w; expression e = g(a = w); }
external sim(u(i) "in") -> (v) command "sim"; use m(i) = k(i, x); x.up('a') = f(1, b = 2);
disjunction d { when Y { use z = sim(x); z.v <= m('a').w; } otherwise { } } logic l.. any(Y for i);
sweep front minimizing c(x('a')) epsilon maximizing m('a').e points 2 using hull; display z.v;`

// askEverything makes each request at an offset, outside the guard against panics.
func askEverything(t *testing.T, text string, offset int) {
	w := &workspace{
		Config: &Config{
			Library:    map[string][]byte{"std/lib": []byte("scalar k = 1;")},
			LabelRange: func(first, _ string, _ int) []string { return []string{first} },
		},
		client:    client{encoding: positionEncoding(offset % len(encodingKinds)), hoverMarkup: markup(offset % len(markupKinds))},
		documents: map[uri.URI]*document{testURI: {id: testURI, spelt: testURI, text: text}},
	}
	at := protocol.TextDocumentPositionParams{Position: w.layoutOf(text).rawPosition(offset)}
	at.TextDocument.URI = testURI
	if _, err := w.hover(&protocol.HoverParams{TextDocumentPositionParams: at}); err != nil {
		t.Error(err)
	}
	if _, err := w.complete(&protocol.CompletionParams{TextDocumentPositionParams: at}); err != nil {
		t.Error(err)
	}
	// These may refuse.
	_, _ = w.definition(&protocol.DefinitionParams{TextDocumentPositionParams: at})
	_, _ = w.rename(&protocol.RenameParams{TextDocumentPositionParams: at, NewName: "b"})

	f, _ := w.resolved(testURI)
	for _, m := range f.Mentions {
		place := f.layout.span(m.Range)
		shown, parsed := text[f.layout.rawOffset(place.Start):f.layout.rawOffset(place.End)], f.tree.Span(m.Range).Text()
		if !f.isBroken() && norm.NFC.String(shown) != parsed {
			t.Errorf("in %q the editor has %q where the parser has %q", text, shown, parsed)
		}
	}
}

func TestEveryHalfTypedText(t *testing.T) {
	for end := range everyStatement {
		askEverything(t, everyStatement[:end], end)
		askEverything(t, everyStatement, end)
	}
}

func FuzzRequests(f *testing.F) {
	f.Add(everyStatement, uint(200))
	f.Add("\ufeffscalar e\u0301 = 1;\r\r\nscalar b = e\u0301;\u2028scalar c = b;\rdisplay c;", uint(9))
	f.Add("alias (a, b); alias (b, a); set s(s, s); use u = u; u.u.s('", uint(59))
	f.Add("scalar a = "+strings.Repeat("f(", 500), uint(900))
	f.Fuzz(func(t *testing.T, text string, offset uint) {
		if utf8.ValidString(text) { // as JSON ensures
			askEverything(t, text, int(offset%uint(len(text)+1)))
		}
	})
}
