package report

import (
	"encoding/csv"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"isdc/compiler/model"
	"isdc/runtime/result"
)

// pretend compiles a model with a sweep, and makes a front of the given values of its variables.
func pretend(t *testing.T, source string, points ...[]float64) (*model.Model, *result.Solve) {
	t.Helper()
	m, s := atStart(t, source)
	s.Front = &result.Front{}
	for _, x := range points {
		checked := m.Check(x)
		p := result.FrontPoint{Solve: result.Solve{Status: result.Optimal, Point: x, DisjunctOn: checked.DisjunctOn}}
		for _, e := range m.Expressions {
			p.Expressions = append(p.Expressions, checked.Point.Value(e.Node))
		}
		for _, goal := range m.Solves[0].Goals() {
			p.Objectives = append(p.Objectives, checked.Point.Value(goal.Objective))
		}
		s.Front.Points = append(s.Front.Points, p)
	}
	return m, s
}

const sweepXY = "sweep front minimizing x epsilon minimizing y points 3;"

// choicesModel has the variables x and y, and then the Booleans a to e.
const choicesModel = "variable x, y; boolean a, b, c, d, e; " + sweepXY

func TestStructuresAreNamedByWhatTellsThemApart(t *testing.T) {
	for want, structures := range map[string][]string{
		"not a | a":            {"00000", "10000"},
		"a | b":                {"10101", "01011"}, // c goes with a, d with b, and e with all
		"a | a, b | c":         {"10000", "11000", "00100"},
		"not a, not b | a | b": {"00000", "10000", "01000"},
		"a, b, c | a, not b | not a, b, d | a, not c | b, not d": {"11110", "10110", "01110", "11010", "01100"},
	} {
		var points [][]float64
		for _, digits := range structures {
			x := []float64{0, 0}
			for _, digit := range digits {
				x = append(x, float64(digit-'0'))
			}
			points = append(points, x)
		}
		m, s := pretend(t, choicesModel, points...)
		var names []string
		for _, structure := range newFront(m, m.Solves[0], s).structures {
			names = append(names, structure.name)
		}
		if got := strings.Join(names, " | "); got != want {
			t.Errorf("%v: got %s; want %s", structures, got, want)
		}
	}
}

func TestDisplayedChoicesNameStructuresIfTheyCan(t *testing.T) {
	for displayed, want := range map[string]string{"c": "not c", "e": "a"} {
		m, s := pretend(t, choicesModel+"display "+displayed+";", []float64{0, 0, 1, 0, 0, 0, 1}, []float64{0, 0, 0, 1, 1, 0, 1})
		if got := newFront(m, m.Solves[0], s).structures[0].name; got != want {
			t.Errorf("display %s: got %q; want %q", displayed, got, want)
		}
	}
}

// longFront has 300 points, whose structures are the binary digits of their position divided by run.
func longFront(t *testing.T, run int) (*model.Model, *result.Solve) {
	t.Helper()
	var points [][]float64
	for i := range 300 {
		x := []float64{float64(i), 1e4 / float64(1+i), float64(i) / 7}
		for bit := range 9 {
			x = append(x, float64(i/run>>bit&1))
		}
		points = append(points, x)
	}
	return pretend(t, "set k / 1*9 /; variable x, y, shown; boolean chosen(k); display shown, chosen;"+sweepXY, points...)
}

func TestLongFrontsAreThinnedButKeepTheirChanges(t *testing.T) {
	m, s := longFront(t, 113)
	got := Summary(m, m.Solves[0], s, Style{})
	for _, want := range []string{"\n    1  ", "\n  114  113  ", "\n  227  226  ", "\n  300  299  ", "shown     chosen", "none    A", "2       C  chosen(2)", "more between these", "abridged"} {
		if !strings.Contains(got, want) || strings.Count(got, "\n") > 70 {
			t.Errorf("want %q on a short page:\n%s", want, got)
		}
	}
}

func TestFrontsFitTheTerminal(t *testing.T) {
	for _, run := range []int{1, 113, 300} {
		m, s := longFront(t, run)
		for columns := 40; columns <= 120; columns += 4 {
			for line := range strings.Lines(Summary(m, m.Solves[0], s, Style{Width: columns})) {
				if width(strings.TrimSuffix(line, "\n")) > columns {
					t.Errorf("runs of %d: %q is wider than %d", run, line, columns)
				}
			}
		}
	}
}

func TestStatusesAreShownWhereTheyDiffer(t *testing.T) {
	m, s := pretend(t, "variable x, y;"+sweepXY, []float64{1, 2}, []float64{2, 1})
	same := Summary(m, m.Solves[0], s, Style{})
	s.Front.Points[1].Status = result.Feasible
	if got := Summary(m, m.Solves[0], s, Style{}); strings.Contains(same, "Status") || !strings.Contains(got, "2  2  1  feasible") {
		t.Errorf("got\n%s\nand\n%s", same, got)
	}
}

func TestFrontCSV(t *testing.T) {
	m, s := pretend(t, `set i / '=A1' /; variable status, y, z(i); boolean on;
		sweep minimizing status epsilon maximizing -y points 2;`, []float64{1, 2, 3, 0}, []float64{4, 0.5, 6, 1})
	var text strings.Builder
	if err := newFront(m, m.Solves[0], s).writeCSV(&text); err != nil {
		t.Fatal(err)
	}
	got, err := csv.NewReader(strings.NewReader(text.String())).ReadAll()
	want := [][]string{
		{"status'", "'-y", "structure", "structure_name", "status", "y", "z(=A1)", "on"},
		{"1", "-2", "1", "not on", "optimal", "2", "3", "0"},
		{"4", "-0.5", "2", "on", "optimal", "0.5", "6", "1"},
	}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

// svgTexts returns the texts of a front's plot, which must be well-formed and have finite coordinates.
func svgTexts(t *testing.T, m *model.Model, s *result.Solve) []string {
	t.Helper()
	var svg strings.Builder
	if err := newFront(m, m.Solves[0], s).writeSVG("title", &svg); err != nil {
		t.Fatal(err)
	}
	if strings.Contains(svg.String(), "NaN") || strings.Contains(svg.String(), "Inf") {
		t.Errorf("a coordinate is not finite:\n%s", &svg)
	}
	var texts []string
	for decoder := xml.NewDecoder(strings.NewReader(svg.String())); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok && strings.TrimSpace(string(text)) != "" {
			texts = append(texts, string(text))
		}
	}
}

func TestPlotKeepsTextAsText(t *testing.T) {
	m, s := pretend(t, `set i / '<b>' /; variable x "<k€> & $1", y "水"; boolean on(i);`+sweepXY, []float64{1, 2, 0}, []float64{2, 1, 1})
	m.Variables[1].Symbol.Description += "\x01"
	got := svgTexts(t, m, s)
	for _, want := range []string{"x: <k€> & $1", "y: 水 ", "A: not on(<b>)", "B: on(<b>)", "1.2"} {
		if !slices.Contains(got, want) {
			t.Errorf("%q is not among %q", want, got)
		}
	}
}

func TestPlotsOfAnySizeAndScale(t *testing.T) {
	for _, points := range [][][]float64{nil, {{0, 0}}, {{1e20, 1e-30}, {1e20, 2e-30}}, {{1, 5}, {math.Nextafter(1, 2), -1e15}}} {
		m, s := pretend(t, "variable x, y;"+sweepXY, points...)
		if got := svgTexts(t, m, s); !slices.Contains(got, "x") || len(points) > 0 && len(got) < 3+2*2 {
			t.Errorf("%v: want a title, two labels and some ticks; got %q", points, got)
		}
	}
	m, s := longFront(t, 1)
	if got := svgTexts(t, m, s); !slices.Contains(got, "284 more") {
		t.Errorf("got %q", got)
	}
}

func TestEachLegendEntryHasItsOwnMarker(t *testing.T) {
	seen := make(map[string]bool)
	for structure := range mostLegendEntries + 1 {
		seen[fmt.Sprint(marker(structure))] = true
	}
	if len(seen) != mostLegendEntries+1 {
		t.Errorf("got %v", seen)
	}
}

func TestFileNamesAreSafeAndDiffer(t *testing.T) {
	var run result.Run
	for _, name := range []string{"front", "Front", "", "../β", strings.Repeat("x", 300), strings.Repeat("x", 301)} {
		run.Statements = append(run.Statements, model.Solve{Name: name, Epsilons: make([]model.Epsilon, 1)})
	}
	long := "sweep-" + strings.Repeat("x", mostStem)
	if diff := cmp.Diff([]string{"sweep-front", "sweep-Front-2", "sweep-3", "sweep-___β", long, long + "-6"}, frontStems(&run)); diff != "" {
		t.Error(diff)
	}
}

func TestProgressOfASweep(t *testing.T) {
	for want, c := range map[string]struct {
		clock Clock
		done  int
		bar   bool
	}{
		"f: [#####---------------] 2/8 in 10 s, about 30 s left": {Clock{10, math.Inf(1)}, 2, true},
		"f: 2/8 in 10 min, about 30 min left":                    {Clock{600, math.Inf(1)}, 2, false},
		"f: 2/8 in 10 s, 5 s to the time limit":                  {Clock{10, 15}, 2, false},
		"f: 0/8 in 10 s":                                         {Clock{10, 15}, 0, false},
	} {
		if got := Progress("f", c.clock, result.Progress{Done: c.done, Total: 8}, c.bar); got != want {
			t.Errorf("got %q; want %q", got, want)
		}
	}
}
