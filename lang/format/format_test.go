package format

import (
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/txtar"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"isdc/lang/diag"
	"isdc/lang/syntax"
)

func checkLayout(t *testing.T, text, want string) {
	t.Helper()
	for _, input := range []string{text, want} {
		got, err := Source("m.isd", []byte(input))
		if err != nil {
			t.Fatalf("%q: %v", input, err)
		}
		if diff := cmp.Diff(want, string(got)); diff != "" {
			t.Fatalf("(-want +got):\n%s", diff)
		}
	}
}

// layouts holds pairs of files: a text, and what it becomes.
func layouts(t testing.TB) []txtar.File {
	t.Helper()
	archive, err := txtar.ParseFile("testdata/layouts.txtar")
	if err != nil || len(archive.Files) == 0 {
		t.Fatalf("found no layouts: %v", err)
	}
	return archive.Files
}

func TestLayouts(t *testing.T) {
	for files := layouts(t); len(files) > 0; files = files[2:] {
		t.Run(files[0].Name, func(t *testing.T) { checkLayout(t, string(files[0].Data), string(files[1].Data)) })
	}
}

func TestInvisibleCharacters(t *testing.T) {
	for name, c := range map[string][2]string{
		"empty":            {"", ""},
		"only blanks":      {" \n\t\n", ""},
		"no last line end": {"scalar a=1; # c \t", "scalar a = 1; # c\n"},
		"CRLF":             {"scalar a=1; \r\n\r\n\r\nscalar b;", "scalar a = 1;\r\n\r\nscalar b;\r\n"},
		"CR":               {"* c\rscalar a=1;\r", "* c\rscalar a = 1;\r"},
		"mixed line ends":  {"scalar a;\nscalar b;\r\nscalar c;\r\n", "scalar a;\r\nscalar b;\r\nscalar c;\r\n"},
		"byte-order mark":  {"\ufeff* c\n  scalar a=1;\n", "\ufeff* c\nscalar a = 1;\n"},
		"end mark of DOS":  {"scalar a=1;\x1a", "scalar a = 1;\n\x1a"},
		"no-break spaces":  {"scalar\u00a0a \"b\u00a0c\"\u200b=1;\f\n", "scalar a \"b\u00a0c\" = 1;\n"},
		"loose accents":    {"scalar e\u0301=1,\u212b=2;# e\u0301\n", "scalar e\u0301 = 1, \u212b = 2;  # e\u0301\n"},
		"Windows-1252":     {"scalar\xa0t \"\xb0C\xa0\x81\"=1\x962;\n", "scalar t \"\xb0C\xa0\x81\" = 1 \x96 2;\n"},
		"Shift JIS":        {"scalar a=1; # \x89\xb7\x93\x78\x82\xa0\n", "scalar a = 1; # \x89\xb7\x93\x78\x82\xa0\n"},
		"tabs in a table":  {"table t(i,j)\n\ta\tb\t\nx\t\t2\t\ny\t1;\n", "table t(i, j)\n\ta\tb\nx\t\t2\ny\t1;\n"},
		"blank last cells": {"table t(i,j)\n\ta\tb\nlong_label\t2\t\n;\n", "table t(i, j)\n\ta\tb\nlong_label\t2\t\n;\n"},
		"tabs in a list":   {"parameter p(i,j) /a\tx\t1, b.x\t2/;\n", "parameter p(i, j) / a\tx\t1, b.x 2 /;\n"},
		"tabs elsewhere":   {"scalar\ta\t= 1,\n\tbcd\t= 2;\n", "scalar a       = 1,\n       bcd     = 2;\n"},
	} {
		t.Run(name, func(t *testing.T) { checkLayout(t, c[0], c[1]) })
	}
}

func TestWideEncodingsStay(t *testing.T) {
	for _, e := range []encoding.Encoding{
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		text, err := e.NewEncoder().String("scalar Δ=1; # 𝛼\r\n")
		want, errWant := e.NewEncoder().String("scalar Δ = 1; # 𝛼\r\n")
		if err := errors.Join(err, errWant); err != nil {
			t.Fatal(err)
		}
		checkLayout(t, text, want)
	}
}

func TestRefusals(t *testing.T) {
	for want, text := range map[string]string{
		"m.isd:1:12: error":   "scalar a = ;",
		"would be lost":       "\xff\xfe#\x00\x00\xd8\n\x00", // half of a surrogate pair
		"larger than":         strings.Repeat(" ", maxBytes+1),
		"nested more than":    "scalar a = " + strings.Repeat("(", 200_000),
		"is not a text file":  "\x00\x00\x00\x00\x00",
		"stands under no hea": "table t(i, j)\n  a\nx   1;",
	} {
		got, err := Source("m.isd", []byte(text))
		if list, ok := errors.AsType[diag.List](err); !ok || got != nil || !strings.Contains(list.Error(), want) {
			t.Errorf("got %q and %v; want an error with %q", got, err, want)
		}
	}
}

func TestSafetyNet(t *testing.T) {
	for _, c := range [][2]string{
		{"table t(i, j)\n   a  b\nx  1;", "table t(i, j)\n   a  b\nx  1;"},
		{"table t(i, j)\n   a  b\nx  1;", "table t(i, j)\n   a  b\n   x  1;"},
		{"block b { table t(i, j)\n   a  b\nx  1; }", "block b { table t(i, j)\n   a  b\n   x  1; }"},
		{"scalar a = (1)\n * 2\n;", "scalar a = (1) * 2\n;"},
		{"scalar a = b('c') + 'd'\n * 2\n;", "scalar a = b('c') + 'd'\n* 2\n;"},
		{"parameter p(i) / a -1\nb 2 /;", "parameter p(i) / a-1\nb 2 /;"},
		{"p(t) = q(t--1);", "p(t) = q(t - -1);"},
		{"scalar a; # one", "scalar a; # two"},
		{"solve minimizing 2*x;", "solve minimizing 2 * x;"},
	} {
		tree, problems := syntax.Parse("m.isd", []byte(c[0]))
		if problems.HasErrors() {
			t.Fatal(problems)
		}
		if same := readsTheSame(tree, []byte(c[1])); same != (c[0] == c[1]) {
			t.Errorf("%q reads as %q does: %v", c[1], c[0], same)
		}
	}
}

func FuzzSource(f *testing.F) {
	for _, file := range layouts(f) {
		f.Add(file.Data)
	}
	f.Add([]byte("\ufefftable t(i,j)\r\n\ta\tb\r\nx\t\t2; # \xb0"))
	f.Fuzz(func(t *testing.T, text []byte) {
		got, err := Source("m.isd", text)
		if err == nil {
			checkLayout(t, string(got), string(got))
		} else if _, problems := syntax.Parse("m.isd", text); len(problems) == 0 && !strings.Contains(string(text), "\x00") {
			t.Fatal(err)
		}
	})
}
