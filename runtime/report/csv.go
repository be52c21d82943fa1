package report

import (
	"cmp"
	"encoding/csv"
	"io"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"isdc/compiler/model"
	"isdc/runtime/result"
)

// field is a cell of a table, as text.
type field struct {
	text     string
	isNumber bool
}

// records are the rows of a table, headings first. Each is valid until the next.
type records = iter.Seq[[]field]

func textFields(texts ...string) []field {
	fields := make([]field, len(texts))
	for i, text := range texts {
		fields[i].text = text
	}
	return fields
}

func numberField(x float64) field { return field{numberCell(x), true} }

func countField(n int) field { return field{strconv.Itoa(n), true} }

func writeRecords(table records, w io.Writer) error {
	out := csv.NewWriter(w)
	var cells []string
	for record := range table {
		cells = cells[:0]
		for _, f := range record {
			if !f.isNumber {
				f.text = textCell(f.text)
			}
			cells = append(cells, f.text)
		}
		_ = out.Write(cells) // Error repeats any failure
	}
	out.Flush()
	return out.Error()
}

// sheet is one CSV table, with records from every solve of a run. Its columns are the solve, the name, one
// for each index, and its own.
type sheet struct {
	columns []string
	records func(*model.Model, *result.Solve) iter.Seq2[model.Origin, []field]
}

var (
	valueSheet    = sheet{[]string{"value", "lower", "upper", "description"}, valueRecords}
	marginalSheet = sheet{[]string{"marginal", "description"}, marginalRecords}
	disjunctSheet = sheet{[]string{"term", "description"}, disjunctRecords}
)

func (t sheet) write(run *result.Run, w io.Writer) error { return writeRecords(t.table(run), w) }

func (t sheet) table(run *result.Run) records {
	indices := 0
	for i := range run.Solves {
		for origin := range t.records(run.Model, &run.Solves[i]) {
			indices = max(indices, len(origin.Labels))
		}
	}
	headings := []string{"solve", "name"}
	for k := range indices {
		headings = append(headings, "index"+strconv.Itoa(k+1))
	}
	return func(yield func([]field) bool) {
		if !yield(textFields(slices.Concat(headings, t.columns)...)) {
			return
		}
		record := make([]field, len(headings))
		for i := range run.Solves {
			for origin, cells := range t.records(run.Model, &run.Solves[i]) {
				clear(record)
				record[0].text, record[1].text = solveName(run, i), origin.Symbol.Name
				for k, label := range origin.Labels {
					record[2+k].text = label
				}
				if !yield(slices.Concat(record, cells)) {
					return
				}
			}
		}
	}
}

func valueRecords(m *model.Model, s *result.Solve) iter.Seq2[model.Origin, []field] {
	return func(yield func(model.Origin, []field) bool) {
		for v := range s.Values(m) {
			cells := []field{numberField(v.Number), {}, {}, {text: v.Symbol.Description}}
			if v.Variable != nil {
				cells[1], cells[2] = numberField(v.Variable.Lo), numberField(v.Variable.Up)
			}
			if !yield(v.Origin, cells) {
				return
			}
		}
	}
}

func marginalRecords(m *model.Model, s *result.Solve) iter.Seq2[model.Origin, []field] {
	return func(yield func(model.Origin, []field) bool) {
		for _, v := range s.NamedMarginals(m) {
			if !yield(v.Origin, []field{numberField(v.Number), {text: v.Symbol.Description}}) {
				return
			}
		}
	}
}

func disjunctRecords(m *model.Model, s *result.Solve) iter.Seq2[model.Origin, []field] {
	return func(yield func(model.Origin, []field) bool) {
		for t, on := range s.DisjunctOn {
			if !on {
				continue
			}
			name, description := head(m, m.Disjuncts[t])
			if !yield(m.Disjunctions[m.Disjuncts[t].Disjunction].Origin, textFields(name, description)) {
				return
			}
		}
	}
}

func writeSolves(run *result.Run, w io.Writer) error { return writeRecords(solveRecords(run), w) }

func solveRecords(run *result.Run) records {
	table := [][]field{textFields("solve", "status", "stop", "method", "objective", "bound", "seconds", "points", frontColumn, "external_calls")}
	stems := frontStems(run)
	for i, s := range run.Solves {
		figures, front := []field{numberField(s.Objective), numberField(s.Bound)}, []field{{}, {}}
		if s.Front != nil {
			figures, front = []field{{}, {}}, []field{countField(len(s.Front.Points)), {text: stems[i] + ".csv"}}
		}
		table = append(table, slices.Concat(
			textFields(solveName(run, i), string(s.Status), string(s.Stop), s.Method),
			figures, []field{{strconv.FormatFloat(s.Seconds, 'f', 6, 64), true}}, front, []field{countField(s.Stats.ExternalCalls)},
		))
	}
	return slices.Values(table)
}

func (f *front) writeCSV(w io.Writer) error { return writeRecords(f.records, w) }

// records gives one for each point: its objectives, structure and status, and then its other values.
func (f *front) records(yield func([]field) bool) {
	var headings []string
	for _, goal := range f.goals {
		headings = append(headings, printable(goal.Label))
	}
	headings = append(headings, "structure", "structure_name", "status")
	positions := f.positions(func(v result.Value) bool { return !f.isGoal(v.Origin) })
	for _, k := range positions {
		v, _ := f.points[0].Value(f.model, k)
		headings = append(headings, printable(v.String()))
	}
	if !yield(textFields(distinct(headings, len(f.goals))...)) {
		return
	}
	for i, p := range f.points {
		var record []field
		for _, x := range p.Objectives {
			record = append(record, numberField(x))
		}
		record = append(record, countField(f.structureOf[i]+1), field{text: f.structures[f.structureOf[i]].name}, field{text: string(p.Status)})
		for _, k := range positions {
			v, reported := p.Value(f.model, k)
			if !reported {
				v.Number = math.NaN()
			}
			record = append(record, numberField(v.Number))
		}
		if !yield(record) {
			return
		}
	}
}

// distinct adds a prime to each repeat of a heading. It starts at first and goes round, so that the table's own
// columns keep their headings whatever the model's names are.
func distinct(headings []string, first int) []string {
	taken := make(map[string]bool)
	for k := range headings {
		heading := &headings[(first+k)%len(headings)]
		for taken[*heading] {
			*heading += "'"
		}
		taken[*heading] = true
	}
	return headings
}

// solveName numbers a solve that has no name.
func solveName(run *result.Run, i int) string {
	return cmp.Or(run.Statements[i].Name, strconv.Itoa(i+1))
}

func numberCell(x float64) string {
	if x = result.Clean(x); math.IsNaN(x) {
		return ""
	}
	return result.Digits(x)
}

// textCell puts an apostrophe before text that a spreadsheet would run as a formula. Where the list separator
// is a semicolon, a spreadsheet also starts a cell after each of those.
func textCell(text string) string {
	pieces := strings.Split(printable(text), ";")
	for i, piece := range pieces {
		if strings.IndexAny(strings.TrimLeft(piece, ` "`), "=+-@") != 0 {
			continue
		}
		if _, err := strconv.Atoi(piece); err != nil {
			pieces[i] = "'" + piece
		}
	}
	return strings.Join(pieces, ";")
}
