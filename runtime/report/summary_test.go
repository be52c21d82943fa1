package report

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/txtar"

	"isdc/compiler/ground"
	"isdc/compiler/model"
	"isdc/runtime/result"
)

// atStart compiles a model, and pretends that its starting point (0 where it has none) was found optimal.
func atStart(t *testing.T, source string) (*model.Model, *result.Solve) {
	t.Helper()
	m, found := ground.Compile("m.isd", []byte(source), ground.Options{})
	if found.HasErrors() {
		t.Fatal(found)
	}
	s := &result.Solve{Name: m.Solves[0].Name, Method: "loa", Status: result.Optimal, Seconds: 0.02, Stats: result.Stats{NLP: 4, MILP: 1}}
	for _, v := range m.Variables {
		if math.IsNaN(v.Start) {
			v.Start = 0
		}
		s.Point = append(s.Point, v.Start)
	}
	checked := m.Check(s.Point)
	for _, e := range m.Expressions {
		s.Expressions = append(s.Expressions, checked.Point.Value(e.Node))
	}
	s.DisjunctOn, s.Objective = checked.DisjunctOn, checked.Point.Value(m.Solves[0].Objective)
	s.Bound = s.Objective - 0.001
	return m, s
}

// Each file in testdata holds a model and the summary of its starting point.
func TestSummaries(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.txtar")
	if len(paths) == 0 {
		t.Fatal("no cases")
	}
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		m, s := atStart(t, string(archive.Comment))
		got := Summary(m, m.Solves[0], s, Style{})
		if diff := cmp.Diff(string(archive.Files[0].Data), got); diff != "" {
			t.Errorf("%s: %s\n%s", path, diff, got)
		}
	}
}

func TestStatusInPlainWords(t *testing.T) {
	m, _ := atStart(t, "variable x; solve minimizing x;")
	for want, s := range map[string]result.Solve{
		"infeasible (proved: no point": {Status: result.Infeasible},
		"improves without limit":       {Status: result.Unbounded},
		"unknown (time ran out":        {Status: result.Unknown, Stop: result.TimeLimit},
		"was interrupted before":       {Status: result.Feasible, Stop: result.Interrupted},
		"one elsewhere may be":         {Status: result.Local},
		"It failed.\n    x = 1\n":      {Status: result.Unknown, Notes: []string{"It failed.\nx = 1"}},
		"Note: Mind the gap.":          {Status: result.Unknown, Notes: []string{"Mind the gap."}},
	} {
		s.Bound = math.NaN()
		got := Summary(m, m.Solves[0], &s, Style{})
		if !strings.Contains(got, want) || strings.Contains(got, "Bound") || strings.Contains(got, "Objective") != s.HasPoint() {
			t.Errorf("want %q, no bound, and an objective only with a point, in\n%s", want, got)
		}
	}
}

func TestProgressCountsSimulatorCalls(t *testing.T) {
	for _, total := range []int{0, 5} {
		got := Progress("", Clock{}, result.Progress{Total: total, Stats: result.Stats{ExternalCalls: 7}}, false)
		if !strings.HasSuffix(got, ", 7 simulator calls") {
			t.Errorf("got %q", got)
		}
	}
}

func TestLargeModelsAreAbridged(t *testing.T) {
	source := `set i / 1*500 /; variable a(i) start ord(i), b(i) start 1, c(i) start 2, d(i) start 3;
		boolean on(i); disjunction choice(i) { when on(i) {} otherwise {} } solve minimizing a('1');`
	m, s := atStart(t, source)
	got := Summary(m, m.Solves[0], s, Style{Folder: "results"})
	if strings.Count(got, "\n") > 150 || !strings.Contains(got, "... and 470 more") || !strings.Contains(got, "Everything is in results.") {
		t.Errorf("got\n%s", got)
	}
	m, s = atStart(t, source+"display a;")
	if got := Summary(m, m.Solves[0], s, Style{}); !strings.Contains(got, "500  500") || !strings.Contains(got, "--out DIR") {
		t.Errorf("got\n%s", got)
	}
}

func TestManyInstancesOfABlockShareOneTable(t *testing.T) {
	source := `set i / 1*500 /; block slice(z) { expression a "m" = z, b = z / 7; } use tube(i) = slice(ord(i)); solve;`
	m, s := atStart(t, source)
	if got := Summary(m, m.Solves[0], s, Style{}); strings.Count(got, "\n") > 15 || !strings.Contains(got, "more instances") {
		t.Errorf("got\n%s", got)
	}
	m, s = atStart(t, source+"display tube.a, tube.b;")
	if got := Summary(m, m.Solves[0], s, Style{}); !strings.Contains(got, "500  500") {
		t.Errorf("got\n%s", got)
	}
}

func TestOnlyColorCommandsTheTerminal(t *testing.T) {
	m, s := atStart(t, `variable x "plain"; solve minimizing x;`)
	m.Variables[0].Symbol.Description = "\x1b[2J"
	for _, color := range []bool{false, true} {
		got := Summary(m, m.Solves[0], s, Style{Color: color})
		if strings.Contains(got, "\x1b[2J") || strings.Contains(got, "\x1b") != color {
			t.Errorf("color %v: got %q", color, got)
		}
	}
}

func TestTextDoesNotBecomeAFormula(t *testing.T) {
	for text, want := range map[string]string{
		"=1+1": "'=1+1", "+A1": "'+A1", "-1+A1": "'-1+A1", "@A1": "'@A1", "\t=A1": "' =A1", "a;=A1": "a;'=A1",
		"-5": "-5", "a-b": "a-b", "m³; wet": "m³; wet", "": "",
	} {
		if got := textCell(text); got != want {
			t.Errorf("textCell(%q) = %q; want %q", text, got, want)
		}
	}
}
