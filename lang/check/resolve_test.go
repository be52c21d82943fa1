package check

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"isdc/lang/diag"
	"isdc/lang/syntax"
)

// texts implements Files, for texts by their import paths.
type texts struct {
	byPath map[string]string
	trees  map[string]*syntax.Tree
}

func (*texts) Standard() []string { return nil }

func (f *texts) Load(_ *syntax.Tree, path string) (*syntax.Tree, error) {
	text, found := f.byPath[path]
	if !found {
		return nil, errors.New("there is no such file")
	}
	if f.trees[path] == nil {
		f.trees[path], _ = syntax.Parse(path, []byte(text))
	}
	return f.trees[path], nil
}

// unmark takes the marks out of a text, and returns the offset of the name after "?" and of each after "!".
func unmark(marked string) (text string, asked int32, wanted []int32) {
	for i, mark := range regexp.MustCompile(`[?!]`).FindAllStringIndex(marked, -1) {
		if at := int32(mark[0] - i); marked[mark[0]] == '?' {
			asked = at
		} else {
			wanted = append(wanted, at)
		}
	}
	return strings.NewReplacer("?", "", "!", "").Replace(marked), asked, wanted
}

func TestResolveFindsTheDeclarations(t *testing.T) {
	const pump, meter = "block pump(q) { variable !W; } ", "block meter(u) { expression e = u.?W; } "
	for name, marked := range map[string]string{
		"a built-in name":              "scalar a = ?pi; scalar pi = 3;",
		"a block sees only above it":   "block b { expression e = ?pi; } scalar pi = ; use u = b;",
		"a name that is too early":     "scalar a = ?b; scalar !b = 1;",
		"a name declared twice":        "scalar !a = 1; scalar a = 2; display ?a;",
		"a declaration with an error":  "variable !x(nothing); display ?x;",
		"a broken declaration":         "scalar !a = ; display ?a;",
		"a guess hides nothing":        "set !j / a /; block b { variable x(j, j; variable y(?j); }",
		"past an error in a statement": "variable !x; solve minimizing 1 <= ?x;",
		"a bound index":                "set i / a /; alias (!j, i); scalar n = sum(j, ord(?j));",
		"a function's parameter":       "scalar a = 1; function f(!a) = ?a; variable x; expression e = f(x);",
		"a default":                    "scalar !a = 1; function f(b = ?a, a = 2) = a + b;",
		"a named argument":             "function f(!a) = a + nothing; scalar a = f(?a = 1);",
		"a comparison is no argument":  "scalar !a = 1; scalar b = abs(?a = 1);",
		"a block that is never used":   "scalar W = 1; block b { variable !W; ?W <= 1; }",
		"a member":                     pump + "use p = pump(1); display p.?W;",
		"a member of a wrong use":      pump + "use p(nothing) = pump(1, 2); display p.?W;",
		"a member of an early use":     "use p = pump(1); display p.?W; " + pump,
		"an output of a wrong block":   `external f(a(nothing)) -> (!y) command "f"; use u = f(1); display u.?y;`,
		"a use that is passed":         pump + meter + "use p = pump(1), m = meter(p);",
		"each use that is passed":      pump + "block fan { variable !W; } " + meter + "use p = pump(1), f = fan, m = meter(p), n = meter(f);",
		"passed to a faulty block":     pump + "block b(u) { u.?W <= nothing; } use p = pump(1), m = b(p);",
		"passed in an incomplete call": pump + "block b(u, v) { u.?W <= v; } use p = pump(1), m = b(p);",
		"a block that is passed":       pump + "block b(g) { use v = g(1); } use o = b(pump); display o.v.?W;",
		"a default that is a function": "function f(!a) = a; block b(g = f) { expression e = g(?a = 1); }",
		"a use in its own disjunct":    "block b { } boolean Y; disjunction d { when Y { use u = b; } otherwise { use !u = b; ?u.x <= 1; } }",
		"uses that share a name":       "block b { } boolean Y; disjunction d { when Y { use !u = b; } otherwise { use !u = b; } } display ?u;",
		"a misplaced declaration":      "boolean Y; disjunction d { when Y { function f(!a) = ?a; } }",
	} {
		text, asked, wanted := unmark(marked)
		tree, _ := syntax.Parse("m.isd", []byte(text))
		mentions := Resolve(nil, tree)[tree].Mentions
		at := slices.IndexFunc(mentions, func(m *Mention) bool { return m.Start == asked })
		if at < 0 {
			t.Errorf("%s: the name is not recorded", name)
			continue
		}
		var got []int32
		for _, d := range mentions[at].Targets {
			got = append(got, d.Start)
		}
		if !slices.Equal(got, wanted) {
			t.Errorf("%s: got the declarations at %v, want %v", name, got, wanted)
		}
	}
}

func TestResolveRecordsAFileOnceHoweverItIsReached(t *testing.T) {
	files := &texts{trees: map[string]*syntax.Tree{}, byPath: map[string]string{
		"a.isd": `import "b.isd"; scalar x = b.y;`,
		"b.isd": `import "a.isd"; scalar y = a.x; display y;`,
		"c.isd": `import "b.isd"; scalar z = b.y;`,
	}}
	a, _ := files.Load(nil, "a.isd")
	c, _ := files.Load(nil, "c.isd")
	resolved := Resolve(files, a, c)
	for path, want := range map[string]string{"a.isd": "aaab", "b.isd": "bbbab", "c.isd": "cccb"} {
		got := ""
		for _, m := range resolved[files.trees[path]].Mentions {
			got += m.Target().File.Tree.File.Name[:1]
		}
		if got != want {
			t.Errorf("the names of %s are declared in the files %s, want %s", path, got, want)
		}
	}
}

// TestResolveAgreesWithTheProgram holds the record to the symbols that the compiler is given.
func TestResolveAgreesWithTheProgram(t *testing.T) {
	compared := 0
	if err := filepath.WalkDir("../../spec/conformance", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".isd" {
			return err
		}
		text, err := os.ReadFile(path)
		tree, problems := syntax.Parse(path, text)
		resolved := Resolve(nil, tree)[tree]
		program, found := Check(tree, noFiles{})
		if problems.HasErrors() || found.HasErrors() {
			return err
		}
		for _, s := range program.Statements {
			eachReference(s.Action, func(n *Node) {
				compared++
				if !mentions(resolved, n.Span, n.Symbol) {
					t.Errorf("%s: no name in %s refers to the declaration of %s", path, n.Span.Brief(), n.Symbol.Name)
				}
			})
		}
		return err
	}); err != nil || compared < 100 {
		t.Errorf("compared %d references: %v", compared, err)
	}
}

// eachReference visits the references to variables in the constraints and expressions of an action.
func eachReference(action Action, visit func(*Node)) {
	var walk func(*Node)
	walk = func(n *Node) {
		if n.Op == Reference && n.Symbol.Kind == Variable {
			visit(n)
		}
		for i := range n.Args {
			walk(&n.Args[i])
		}
	}
	switch action := action.(type) {
	case *Constraint:
		walk(&action.Body)
	case *DefineExpression:
		walk(&action.Value)
	case *Use:
		for _, s := range action.Body {
			eachReference(s.Action, visit)
		}
	case *Disjunction:
		for _, disjunct := range action.Disjuncts {
			for _, inner := range disjunct.Body {
				eachReference(inner, visit)
			}
		}
	}
}

// mentions reports whether a name in a span refers to a symbol's declaration, or to a parameter, which can stand for it.
func mentions(f *Resolution, in diag.Span, symbol *Symbol) bool {
	return slices.ContainsFunc(f.Mentions, func(m *Mention) bool {
		return m.Start >= in.Start && m.End <= in.End && slices.ContainsFunc(m.Targets, func(d *Declaration) bool {
			return d.Start == symbol.Span.Start || d.Kind == Argument && d.Start != m.Start && m.Start == in.Start
		})
	})
}
