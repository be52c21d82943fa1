package data

import (
	"fmt"
	"slices"
	"strings"
)

// Request describes the set or parameter that a table is to fill.
type Request struct {
	Name    string
	IsSet   bool
	Indices []Index // none for a scalar, or for a set that brings its own labels
	Column  string  // or ""

	Description string
	// IsParameter reports whether the model has a parameter of that name. It may be nil.
	IsParameter func(name string) bool
}

// Index is a set of the domain.
type Index struct {
	Name   string
	Labels []string
	// Headings are what the column of its labels may be headed, best first. If there are none, that is Name.
	Headings []string
	// Unknown words the error for a label that the set lacks.
	Unknown func(label string) string
}

func (i Index) headings() []string {
	if i.Headings == nil {
		return []string{i.Name}
	}
	return i.Headings
}

// Entry is a member of a set, whose Value is 1, or a value of a parameter. No two have the same labels.
type Entry struct {
	Labels []string // valid until the next entry
	Value  float64
}

const (
	wholeRow     = -1
	mostProblems = 10
)

// reader carries out one request.
type reader struct {
	Request
	table *Table
	visit func(Entry) error

	known    []map[string]bool   // by index
	byFolded []map[string]string // by index; nil until needed
	byClock  []map[string]string // likewise, for the labels that are times
	left     int                 // the first column of the rows that fill several, or -1
	header   row                 // with the lowest heading of each column
	tiers    []row               // of the header, from the top
	body     []row
	columns  []int // that hold anything
	indexed  placement
	marks    marks

	givenIn  map[string]int // the row of each tuple
	problems []Problem
	errors   int
	warned   map[string]bool
}

// Read visits each entry. An error from visit is reported at the entry's row. After any error the entries are of no use.
func (t *Table) Read(request Request, visit func(Entry) error) []Problem {
	r := &reader{
		Request: request, table: t, visit: visit, left: leftEdge(t.rows),
		givenIn: make(map[string]int, len(t.rows)), problems: slices.Clone(t.warnings), warned: map[string]bool{},
		byFolded: make([]map[string]string, len(request.Indices)), byClock: make([]map[string]string, len(request.Indices)),
	}
	for _, index := range r.Indices {
		known := make(map[string]bool, len(index.Labels))
		for _, label := range index.Labels {
			known[label] = true
		}
		r.known = append(r.known, known)
	}
	if isScalar := !r.IsSet && len(r.Indices) == 0; (!isScalar || !r.readByName()) && r.findHeader() {
		r.readForm()
	}
	if r.errors == 0 && len(r.body) == 0 {
		r.warnOnce(r.header, wholeRow, "nothing follows this header, so %s is empty", r.Name)
	}
	if r.errors > mostProblems {
		r.problems = append(r.problems, Problem{Message: fmt.Sprintf("%d errors in all; the first %d are shown", r.errors, mostProblems)})
	}
	return r.problems
}

// errorAt returns false.
func (r *reader) errorAt(at row, column int, format string, args ...any) bool {
	if r.errors++; r.errors <= mostProblems {
		r.problems = append(r.problems, Problem{Row: at.number, Column: column + 1, Message: fmt.Sprintf(format, args...)})
	}
	return false
}

// warnOnce gives only the first warning of each kind.
func (r *reader) warnOnce(at row, column int, format string, args ...any) {
	if !r.warned[format] {
		r.warned[format] = true
		r.problems = append(r.problems, Problem{at.number, column + 1, fmt.Sprintf(format, args...), true})
	}
}

func (r *reader) isIndexColumn(column int) bool { return slices.Contains(r.indexed, column) }

func (r *reader) allIndices() (indices []int) {
	for k := range r.Indices {
		indices = append(indices, k)
	}
	return indices
}

// namesAnother reports whether a heading is the name of another parameter of the model.
func (r *reader) namesAnother(heading string) bool {
	name := strings.Join(strings.Fields(withoutUnit(heading)), "_")
	return r.IsParameter != nil && !strings.EqualFold(name, r.Name) && (r.IsParameter(name) || r.IsParameter(strings.ToLower(name)))
}

// isNew reports an error if the labels of a row were given before.
func (r *reader) isNew(at row, labels []string) bool {
	key := strings.Join(labels, "\n")
	first, repeated := r.givenIn[key]
	switch {
	case !repeated:
		r.givenIn[key] = at.number
		return true
	case len(labels) == 0:
		return r.errorAt(at, wholeRow, "%s takes one row of values, and row %d has given it", r.Name, first)
	case len(labels) == 1:
		return r.errorAt(at, wholeRow, "the label %s is given twice; it is first given in row %d", quoted(key), first)
	}
	return r.errorAt(at, wholeRow, "the labels %s are given twice; they are first given in row %d", listed(labels), first)
}

func (r *reader) emit(at row, labels []string, value float64) {
	if r.IsSet && value == 0 {
		return
	}
	if r.IsSet {
		value = 1
	}
	if err := r.visit(Entry{labels, value}); err != nil {
		r.errorAt(at, wholeRow, "%v", err)
	}
}

// blankIn reports whether a row has nothing of its own in the given columns.
func blankIn(at row, columns ...int) bool {
	return !slices.ContainsFunc(columns, func(column int) bool { return at.at(column).filled() })
}
