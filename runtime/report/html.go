package report

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"path/filepath"
	"strconv"

	"isdc/compiler/model"
	"isdc/lang/diag"
	"isdc/lang/typeset"
	"isdc/runtime/result"
)

var (
	//go:embed page/report.html
	pageTemplate string
	//go:embed page/report.css
	pageStyle string
	//go:embed page/report.js
	pageScript string
)

// How much the page holds, so that a browser opens it at once. The statements of a run share these.
const (
	mostPageRows     = 3000   // of each kind of table
	mostPagePoints   = 600    // of fronts
	mostPageReadings = 60_000 // rows times points, of each kind of table
	leastPageShare   = 12     // rows or points, however many statements there are
	mostTableRows    = 1500
)

// document is what page/report.html shows. The template escapes all of it but Typeset, Style and Script.
type document struct {
	Title, File string
	Sections    []*section
	Size        *table
	Typeset     template.HTML
	Replaced    string
	TypesetNote string
	Sources     []listing
	Style       template.CSS
	Script      template.JS
	ScriptHash  string
}

// section is the report of one solve or sweep.
type section struct {
	ID, Title       string
	Status, Meaning string
	Figures         [][]string
	Notes           []string
	Findings        []*table
	Front           *frontView // nil unless a sweep has points
	Tables          []*table
	Searches        []searchView // by point shown
}

// writeHTML writes a page that needs no other file. It is whole without its script, which only picks and sorts.
func writeHTML(run *result.Run, w io.Writer) error {
	layout, err := template.New("report").Parse(pageTemplate)
	if err != nil {
		return err
	}
	hash := sha256.Sum256([]byte(pageScript))
	d := document{
		Title: printable(filepath.Base(run.File)), File: printable(run.File), Size: sizeTable(run.Model),
		Style: template.CSS(pageStyle + typeset.CSS), Script: template.JS(pageScript), ScriptHash: base64.StdEncoding.EncodeToString(hash[:]),
	}
	sources, indices := newSources(run), newHazards(run.Model)
	for i := range run.Solves {
		d.Sections = append(d.Sections, newSection(run, i, sources, indices))
	}
	d.Sources = sources.listings
	d.Typeset, d.TypesetNote = sources.typeset(run.Model.Set)
	d.Replaced = replaced(run.Model.Set)
	out := bufio.NewWriterSize(w, 1<<16)
	return cmp.Or(layout.Execute(out, d), out.Flush())
}

func newSection(run *result.Run, i int, sources *sources, indices hazards) *section {
	m, statement, outcome := run.Model, run.Statements[i], &run.Solves[i]
	words := summary{model: m, statement: statement, outcome: outcome}
	share := func(most int) int { return max(leastPageShare, most/len(run.Solves)) }
	s := &section{
		ID: "result-" + strconv.Itoa(i+1), Title: "Solve " + solveName(run, i),
		Status: string(outcome.Status), Meaning: words.meaning(), Figures: words.figures(),
	}
	for _, figure := range s.Figures {
		figure[1] = pageText(figure[1])
	}
	for _, note := range outcome.Notes {
		s.Notes = append(s.Notes, printableLines(note))
	}
	d := designs{model: m, statement: statement, sources: sources, hazards: indices, mostRows: min(mostTableRows, share(mostPageRows))}
	s.Findings = d.findings(outcome)
	switch {
	case outcome.Front != nil:
		s.Title = "Sweep " + solveName(run, i)
		if len(outcome.Front.Points) > 0 {
			f, shown := newFront(m, statement, outcome), evenly(len(outcome.Front.Points), share(mostPagePoints))
			d.mostRows = min(d.mostRows, max(leastPageShare, share(mostPageReadings)/len(shown)))
			d.file = frontStems(run)[i] + ".csv"
			d.take(f.points, shown)
			s.Front = d.frontView(f, shown)
		}
	case outcome.HasPoint():
		d.take([]result.FrontPoint{{Solve: *outcome, Objectives: []float64{outcome.Objective}}}, []int{0})
		if d.isHazard[0] {
			s.Figures = append(s.Figures, []string{"Hazard", degreeOf(outcome.Objective)})
		}
	default:
		s.Searches = []searchView{newSearchView(m, statement.Goal, outcome)}
	}
	if len(d.points) > 0 {
		s.Tables = []*table{d.disjuncts(), d.values(), d.data(), d.binding()}
	}
	for _, p := range d.points {
		s.Searches = append(s.Searches, newSearchView(m, statement.Goal, &p.Solve))
	}
	return s
}

// evenly picks at most so many of n positions, with both ends.
func evenly(n, most int) []int {
	picked := make([]int, min(n, most))
	for k := range picked {
		picked[k] = k * (n - 1) / max(1, len(picked)-1)
	}
	return picked
}

func sizeTable(m *model.Model) *table {
	t := &table{Columns: []string{"Part", "Count", "Details"}}
	for _, counts := range [][]string{variableCounts(m), rowCounts(m), disjunctionCounts(m), counted("Logic statements", len(m.Logic))} {
		if counts[1] != "0" {
			t.add(cells(counts...)...)
		}
	}
	for _, e := range m.Externals {
		t.add(cells("Simulator "+e.Symbol.Name, "", diag.Words(e.Command...))...)
	}
	return t.finished()
}
