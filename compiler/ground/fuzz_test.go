package ground

import (
	"io"
	"os"
	"path/filepath"
	"testing"

	"isdc/compiler/model"
)

// FuzzCompile holds that any text gives either a sound model or an error that can be shown.
func FuzzCompile(f *testing.F) {
	const cases = "../../spec/conformance"
	paths, err := filepath.Glob(cases + "/*.isd")
	if err != nil || len(paths) == 0 {
		f.Fatalf("found no seeds: %v", err)
	}
	for _, path := range paths {
		source, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source []byte) {
		m, problems := Compile("m.isd", source, Options{Folder: cases, Limits: limitsOf(t, "model-size=10000,set-size=5000,work=500000")})
		if (m == nil) != problems.HasErrors() || WrongUsage(problems) {
			t.Fatalf("got the model %v with %v", m != nil, problems)
		}
		problems.Render(io.Discard, false)
		if m != nil {
			checkSound(t, m)
		}
	})
}

func checkSound(t *testing.T, m *model.Model) {
	for _, v := range m.Variables {
		if !(v.Lo <= v.Up) {
			t.Errorf("%s lies in [%v, %v]", v.Origin, v.Lo, v.Up)
		}
	}
	for _, row := range m.Rows {
		_ = row.String() // panics if its labels do not fit its name
	}
	for _, disjunct := range m.Disjuncts {
		if disjunct.Head != model.Otherwise && !m.Variables[disjunct.Head].Kind.ZeroOrOne() {
			t.Errorf("%s heads a disjunct", m.Variables[disjunct.Head].Origin)
		}
	}
	m.Check(make([]float64, len(m.Variables))) // panics on a dangling reference
}
