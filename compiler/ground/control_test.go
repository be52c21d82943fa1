package ground_test

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"isdc/compiler/ground"
	"isdc/compiler/model"
)

// entry is a row with its residual at the start, or an entry of a parameter.
type entry struct {
	Labels tuple
	Value  float64
}

// statement is text, and the rows that it should give.
type statement struct {
	text string
	rows func(*env) []entry
}

func (l loop) around(text string, body statement) statement {
	return statement{text, func(e *env) (rows []entry) {
		l.run(e, func(e *env, _ tuple) { rows = append(rows, body.rows(e)...) })
		return rows
	}}
}

func (w *world) equation(in scope, depth int) statement {
	head := w.domain(in, w.shape(), rules{})
	f := w.formula(in, pick(w, "x", "p"), depth)
	row := statement{rows: func(e *env) []entry { return []entry{{e.labels, f.at(e)}} }}
	return head.around(fmt.Sprintf("equation e%s.. z + %s == 0;", head.text, f.text), row)
}

func (w *world) disjunction(in scope, body func(scope) statement) statement {
	head := w.domain(in, pick(w, "ik", "i", "k"), rules{})
	over := w.domain(in, w.shape(), rules{ranging: true})
	inner := body(in)
	return head.then(over).around(fmt.Sprintf("inclusive disjunction d%s { when Y for %s { %s } otherwise { } }", head.text, over.text, inner.text), inner)
}

// use passes every set to a block, under its own name.
func (w *world) use(in scope, form shape, r rules) statement {
	head := w.domain(in, form, r)
	var names []string
	inherited := scope{}
	for _, s := range w.sets {
		if names = append(names, s.name); in[s] != free && in[s] != byLaggedParts {
			inherited[s] = byUse
		}
	}
	body, list := w.equation(inherited, 1), strings.Join(names, ", ")
	fmt.Fprintf(&w.text, "block b(%s) { %s }\n", list, body.text)
	return head.around(fmt.Sprintf("use u%s = b(%s);", head.text, list), body)
}

func (w *world) compile(text string) *model.Model {
	m, problems := ground.Compile("m.isd", []byte("variable z start 0; boolean Y start 1;\n"+w.text.String()+text), ground.Options{})
	if m == nil {
		w.Fatalf("%s%s\n%v", &w.text, text, problems)
	}
	return m
}

func (w *world) compare(text string, want, got []entry) {
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-9, 1e-9)); diff != "" {
		w.Fatalf("%s%s\n-want +got:\n%s", &w.text, text, diff)
	}
}

func TestRowsAgreeWithBruteForce(t *testing.T) {
	for name, write := range map[string]func(*world) statement{
		"equation": func(w *world) statement { return w.equation(scope{}, pick(w, 1, 2)) },
		"disjunction": func(w *world) statement {
			return w.disjunction(scope{}, func(in scope) statement { return w.equation(in, pick(w, 0, 1)) })
		},
		"use": func(w *world) statement { return w.use(scope{}, w.shape(), rules{declaring: true, onlySets: true}) },
		"use in a disjunct": func(w *world) statement {
			return w.disjunction(scope{}, func(in scope) statement { return w.use(in, pick(w, "ik", "i"), rules{onlySets: true}) })
		},
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			w := newWorld(t)
			s := write(w)
			m := w.compile(s.text)
			var start []float64
			for _, v := range m.Variables {
				start = append(start, v.Start)
			}
			var got []entry
			point := m.Graph.At(start)
			for _, row := range m.Rows {
				got = append(got, entry{strings.Join(row.Labels, ""), point.Value(row.Body) - row.Lo})
			}
			w.compare(s.text, s.rows(&env{}), got)
		}))
	}
}

func TestAssignmentsAgreeWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w, in := newWorld(t), scope{}
		form := w.shape()
		left := w.domain(in, form, rules{labels: true, lags: true})
		right := w.formula(in, "p", pick(w, 1, 0, 2))
		text := fmt.Sprintf("p_%s%s = %s; display p_%[1]s;", form, left.text, right.text)
		after := maps.Clone(w.data[form])
		left.run(&env{}, func(e *env, key tuple) { after[key] = right.at(e) })
		var want, got []entry
		for _, key := range w.all[form] {
			if after[key] != 0 {
				want = append(want, entry{key, after[key]})
			}
		}
		for _, datum := range w.compile(text).Display[0].Values {
			got = append(got, entry{strings.Join(datum.Labels, ""), datum.Value})
		}
		w.compare(text, want, got)
	})
}
