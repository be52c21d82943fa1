package result

import (
	"bufio"
	"fmt"
	"io"
	"iter"
	"maps"
	"math"
	"slices"
	"strconv"

	"isdc/compiler/model"
)

// Format is the version of the stored form, which spec/result.md defines.
const Format = 1

// Release is the version of isdc.
const Release = "0.1.0"

// WriteJSON writes the run in its stored form. It streams, and keeps names in the order of their declaration,
// neither of which encoding/json does for a map.
func (r *Run) WriteJSON(w io.Writer) error {
	e := encoder{out: bufio.NewWriterSize(w, 1<<16)}
	e.open("{")
	e.number("format", Format)
	e.text("isdc", Release)
	e.text("model", r.File)
	e.text("hash", r.Model.Hash())
	e.number("check", float64(r.standard()))
	if len(r.Model.Set) > 0 {
		e.key("set")
		e.open("{")
		for _, name := range slices.Sorted(maps.Keys(r.Model.Set)) {
			e.text(name, Digits(r.Model.Set[name])) // as text, since it may be infinite
		}
		e.close("}")
	}
	e.lines("results", len(r.Solves), func(i int) {
		if s := &r.Solves[i]; s.Front != nil {
			e.sweep(r.Model, r.Statements[i].Goals(), s)
		} else {
			e.solve(r.Model, s)
		}
	})
	e.close("}")
	e.write("\n")
	return e.out.Flush()
}

// WriteUncompiled writes the stored form of a run that was stopped before its model was compiled.
func WriteUncompiled(w io.Writer, file string, stop Stop, seconds float64) error {
	e := encoder{out: bufio.NewWriter(w)}
	e.open("{")
	e.number("format", Format)
	e.text("isdc", Release)
	e.text("model", file)
	e.text("hash", "")
	e.lines("results", 1, func(int) {
		s := &Solve{Method: NoMethod, Status: Unknown, Stop: stop, Seconds: seconds, Notes: []string{"The run was stopped before the model was compiled."}}
		e.begin("compilation", s)
		e.remarks(s)
		e.end(s)
	})
	e.close("}")
	e.write("\n")
	return e.out.Flush()
}

// standard is the oldest by which any point was checked. One from a journal may predate this release.
func (r *Run) standard() int {
	standard := model.Standard
	for _, s := range r.Solves {
		if s.Front != nil && slices.ContainsFunc(s.Front.Points, func(p FrontPoint) bool { return p.OldStandard }) || s.OldStandard {
			standard = 1
		}
	}
	return standard
}

func (e *encoder) solve(m *model.Model, s *Solve) {
	e.begin("solve", s)
	if s.HasPoint() {
		e.number("objective", s.Objective)
		e.number("violation", s.Violation)
	}
	e.number("bound", s.Bound)
	e.remarks(s)
	if s.HasPoint() {
		e.design(m, s)
	}
	e.diagnosis(m, s)
	if len(s.Alternatives) > 0 {
		e.lines("alternatives", len(s.Alternatives), func(i int) {
			a := &s.Alternatives[i]
			e.open("{")
			e.text("status", string(a.Status))
			e.number("objective", a.Objective)
			e.number("violation", a.Violation)
			e.number("bound", a.Bound)
			e.design(m, a)
			e.close("}")
		})
	}
	e.end(s)
}

func (e *encoder) sweep(m *model.Model, goals []model.Goal, s *Solve) {
	e.begin("sweep", s)
	e.list("objectives", len(goals), func(k int) { e.quote(goals[k].Label) })
	e.list("senses", len(goals), func(k int) { e.quote(Direction(goals[k].Sense)) })
	e.remarks(s)
	e.diagnosis(m, s)
	structures := s.Front.Structures(m)
	e.lines("points", len(s.Front.Points), func(i int) {
		p := &s.Front.Points[i]
		e.open("{")
		e.text("status", string(p.Status))
		e.list("objectives", len(p.Objectives), func(k int) { e.value(Value{Number: Clean(p.Objectives[k])}) })
		e.number("structure", float64(structures[i]+1))
		e.number("violation", p.Violation)
		e.number("bound", p.Bound)
		e.design(m, &p.Solve)
		e.close("}")
	})
	e.end(s)
}

func (e *encoder) begin(kind string, s *Solve) {
	e.open("{")
	e.text("kind", kind)
	e.text("name", s.Name)
	e.text("method", s.Method)
	e.text("status", string(s.Status))
	e.text("stop", string(s.Stop))
}

func (e *encoder) remarks(s *Solve) {
	e.number("seconds", math.Round(s.Seconds*1e6)/1e6)
	if len(s.Notes) > 0 {
		e.lines("notes", len(s.Notes), func(k int) { e.quote(s.Notes[k]) })
	}
}

func (e *encoder) design(m *model.Model, s *Solve) {
	if len(s.OutOfRange) > 0 {
		e.lines("out_of_range", len(s.OutOfRange), func(k int) { e.outOfRange(m, s.OutOfRange[k]) })
	}
	e.values("values", s.Values(m))
	e.values("marginals", slices.Values(s.NamedMarginals(m)))
}

func (e *encoder) outOfRange(m *model.Model, out OutOfRange) {
	r := &m.ValidRanges[out.Range]
	line, column := r.Span.Position()
	e.open("{")
	e.text("quantity", r.What)
	e.number("line", float64(line))
	e.number("column", float64(column))
	e.list("labels", len(r.Labels), func(k int) { e.quote(r.Labels[k]) })
	e.number("value", out.Value)
	e.number("lower", r.Lo)
	e.number("upper", r.Up)
	e.close("}")
}

func (e *encoder) end(s *Solve) {
	e.key("stats")
	e.write(fmt.Sprintf(`{"nlp": %d, "milp": %d, "external_calls": %d}`, s.Stats.NLP, s.Stats.MILP, s.Stats.ExternalCalls))
	e.close("}")
}

func (e *encoder) values(name string, values iter.Seq[Value]) {
	e.key(name)
	e.open("{")
	for v := range values {
		e.key(v.String())
		e.value(v)
	}
	e.close("}")
}

func (e *encoder) value(v Value) {
	switch {
	case math.IsNaN(v.Number):
		e.write("null")
	case v.Boolean():
		e.write(strconv.FormatBool(v.Number != 0))
	default:
		e.write(Digits(v.Number))
	}
}

// Digits returns the shortest text that reads back as x, with an exponent only for a very large or small one.
func Digits(x float64) string {
	if size := math.Abs(x); size != 0 && (size < 1e-5 || size >= 1e16) {
		return strconv.FormatFloat(x, 'e', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}
