package lint_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"isdc/compiler/ground"
	"isdc/compiler/lint"
	"isdc/compiler/model"
	"isdc/compiler/presolve"
	"isdc/compiler/reform"
	"isdc/lang/diag"
)

func examine(t *testing.T, name, text string) (*model.Model, lint.Warnings) {
	t.Helper()
	var source ground.Source
	m, problems := ground.Compile(name, []byte(text), ground.Options{Folder: filepath.Dir(name), Source: &source})
	if m == nil {
		t.Fatal(problems)
	}
	return m, lint.Check(t.Context(), m, &source)
}

func read(t *testing.T, pattern string) map[string]string {
	t.Helper()
	paths, _ := filepath.Glob(pattern)
	if len(paths) == 0 {
		t.Fatalf("no file matches %s", pattern)
	}
	texts := map[string]string{}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts[path] = string(text)
	}
	return texts
}

// TestWarnings runs the models in testdata, which "---" separates. A line that ends in "### pattern" must draw a
// warning or note that matches, as "[marked text] message", and no other line may draw a warning of the file's kind.
func TestWarnings(t *testing.T) {
	kinds := map[string][]lint.Kind{
		"unused": {lint.UnusedName}, "choices": {lint.ImpossibleDisjunct, lint.ForcedBoolean}, "domains": {lint.OutsideDomain},
		"scales": {lint.BadScale}, "convexity": {lint.NotConvex},
	}
	for name, wanted := range kinds {
		path, before := "testdata/"+name+".isd", 0
		for chunk := range strings.SplitSeq(read(t, path)[path], "---\n") {
			text := strings.Repeat("\n", before) + chunk
			before += strings.Count(chunk, "\n") + 1
			_, warnings := examine(t, path, text)
			var found diag.List
			for _, kind := range wanted {
				found = append(found, warnings[kind]...)
			}
			compare(t, path, strings.Split(text, "\n"), found)
		}
	}
}

func compare(t *testing.T, path string, lines []string, found diag.List) {
	t.Helper()
	said := map[int][]string{}
	hear := func(at diag.Span, message string) {
		if line, _ := at.Position(); line > 0 && at.File.Name == path {
			said[line] = append(said[line], "["+at.Text()+"] "+message)
		}
	}
	for _, d := range found {
		if line, _ := d.Span.Position(); d.Span.File.Name != path || !strings.Contains(lines[line-1], "###") {
			t.Errorf("unexpected: %s", d)
		}
		hear(d.Span, d.Message)
		for _, note := range d.Causes {
			hear(note.Span, "note: "+note.Message)
		}
	}
	for i, line := range lines {
		for _, pattern := range strings.Split(line, "### ")[1:] {
			if !slices.ContainsFunc(said[i+1], regexp.MustCompile(strings.TrimSpace(pattern)).MatchString) {
				t.Errorf("%s:%d: got %q, want %s", path, i+1, said[i+1], pattern)
			}
		}
	}
}

func TestExamplesAgreeWithTheProofOfConvexity(t *testing.T) {
	for path, text := range read(t, "../../examples/*.isd") {
		m, warnings := examine(t, path, text)
		convex := true
		for _, s := range m.Solves {
			for goal := range s.Goals() {
				p := reform.Lower(m, s)
				p.Objective = p.Goals[goal].Node
				convex = convex && presolve.Tighten(t.Context(), p).Provers().Convex()
			}
		}
		if convex != (len(warnings[lint.NotConvex]) == 0) {
			t.Errorf("%s: proved convex is %v, but the warnings are: %v", path, convex, warnings[lint.NotConvex])
		}
	}
}

func TestForcedBooleansAgreeWithTruthTables(t *testing.T) {
	const count = 6
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		text := "boolean b0, b1, b2, b3, b4, b5;\n"
		for k := range 2 + random.IntN(8) {
			v, not := random.Perm(count), func() string { return []string{"", "not "}[random.IntN(2)] }
			form := []string{"%sb%d or %sb%d or %sb%d", "%sb%d iff (%sb%d or %sb%d)", "exactly(1, %sb%d, %sb%d, %sb%d)"}[random.IntN(3)]
			text += fmt.Sprintf("logic l%d.. "+form+";\n", k, not(), v[0], not(), v[1], not(), v[2])
		}
		m, warnings := examine(t, "m.isd", text)
		var possible [count][2]bool
		for bits := range 1 << count {
			x := make([]float64, count)
			for j := range x {
				x[j] = float64(bits >> j & 1)
			}
			if m.Check(x).Feasible() {
				for j := range x {
					possible[j][int(x[j])] = true
				}
			}
		}
		said := warnings[lint.ForcedBoolean].Error()
		feasible := possible[0][0] || possible[0][1]
		if feasible == strings.Contains(said, "infeasible") {
			t.Fatalf("feasible is %v for\n%s%s", feasible, text, said)
		}
		for j := range count {
			for value, other := range []string{"true", "false"} {
				if feasible && possible[j][value] == strings.Contains(said, fmt.Sprintf("b%d to be %s", j, other)) {
					t.Fatalf("b%d can take %v in\n%s%s", j, possible[j], text, said)
				}
			}
		}
	}
}

func TestAbridgedCountsWhatItLeavesOut(t *testing.T) {
	_, warnings := examine(t, "m.isd", "scalar a = 1, b = 1, c = 1, d = 1, e = 1; variable x in [0, 1]; solve maximizing log(x);")
	shown := warnings.Abridged(2)
	if len(shown) != 3 || len(shown[1].Causes) != 1 || shown[1].Causes[0].Message != "3 more warnings about unused names not shown" {
		t.Errorf("got %+v", shown)
	}
}
