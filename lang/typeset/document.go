// Package typeset writes a model as it would stand in a paper, in HTML with MathML or in LaTeX.
//
// It reads the syntax tree, so the model stays indexed as written, and asks the checker what each name is. Imported
// files are not read. The tree becomes a document of sections, rows and mathematics, in which every bracket is already
// placed; the two forms only print that.
//
// This package is internal to isdc and may change in any release.
package typeset

import (
	"fmt"
	"maps"
	"slices"

	"isdc/lang/check"
	"isdc/lang/diag"
	"isdc/lang/syntax"
)

type section struct {
	title string
	depth int // 0, or 1 for a part of a section
	rows  []row
}

// row is a line of mathematics, or with a symbol an entry of the nomenclature. Any field may be empty.
type row struct {
	symbol       *math
	text         string // the user's description, or a remark of ours
	lead         string // such as "min"
	formula      *math
	alternatives []alternative // in place of a formula
	domain       *math
	name         string
	grid         *grid
	origin       syntax.Range
}

// isBrief reports whether an entry's mathematics fits beside its description.
func (r row) isBrief() bool {
	m := seq(r.formula, r.domain)
	return r.text != "" && m != nil && m.fits(widestScript)
}

// alternative is a disjunct of a disjunction.
type alternative struct {
	operator *math // the large ∨ of a disjunct with "for"
	rows     []row // the Boolean, then the body
}

// grid is a table of data. A nil cell is blank.
type grid struct {
	columns []*math
	rows    [][]*math // each starts with its key
}

// The remarks on notation, of which a document has those that it needs.
const (
	conditionNote = "“x if c” is x where c holds. Elsewhere it is absent: 0 in arithmetic, false in logic, and left out of a minimum, maximum or count."
	iversonNote   = "A proposition in square brackets counts as 1 if it holds, and as 0 if not."
	circularNote  = "⊕ and ⊖ move an index forward and back, and wrap around the ends of its set."
	zeroNote      = "Data that are not listed are 0."
	orderNote     = "Sets, data and bounds read the data as they are at their line of the file, which is given beside them."
	xorNote       = "⊻ is the exclusive or."
	validNote     = "valid(x, a, b, text) is x, in a formula that holds for x from a to b. It constrains nothing."
	exclusiveNote = "Exactly one disjunct of a disjunction is true, or at least one if it is marked inclusive. " +
		"The first line of a disjunct says when it is true, and the other lines then hold."
	assignNote = "← assigns to data or to a bound. Assignments apply in the order shown, and the constraints read the final values."
)

// writer turns a tree into sections.
type writer struct {
	tree       *syntax.Tree
	names      *check.Resolution
	overrides  map[string]float64
	overridden map[string]bool
	limit      int // on the rows of a section and the entries of a list; 0 for none

	scope         *scope
	inBlock       bool
	sets, indexed map[string]bool
	primed        map[syntax.Expr]syntax.Expr // the set that each primed index repeats
	looks         map[string]string           // which name has taken each look
	notes         []string
}

func (w *writer) explain(note string) {
	if !slices.Contains(w.notes, note) {
		w.notes = append(w.notes, note)
	}
}

// shown is how many of n things the limit allows.
func (w *writer) shown(n int) int {
	if w.limit > 0 {
		return min(n, w.limit)
	}
	return n
}

func (w *writer) isFull(rows []row) bool { return w.limit > 0 && len(rows) >= w.limit }

func compose(source *diag.File, set map[string]float64, limit int) ([]section, error) {
	tree, problems := syntax.Parse(source.Name, []byte(source.Text))
	if problems.HasErrors() {
		return nil, problems
	}
	w := &writer{
		tree: tree, names: check.Resolve(nil, tree)[tree], overrides: set, overridden: map[string]bool{}, limit: limit,
		sets: map[string]bool{}, indexed: map[string]bool{}, primed: map[syntax.Expr]syntax.Expr{}, looks: map[string]string{},
	}
	w.survey(tree.Statements)
	w.enter()
	p := w.statements(tree.Statements)
	for _, name := range slices.Sorted(maps.Keys(set)) {
		if !w.overridden[name] { // it belongs to an imported file
			p.rows[data] = append(p.rows[data], override(token(italic, name), "", set[name]))
		}
	}
	sections := slices.Concat(
		p.chapter("Formulation", objectives, constraints, disjunctions, logic, uses, definitions, bounds),
		p.chapter("Nomenclature", sets, data, variables),
		p.chapter("Functions and other parts", functions, externals, imports, options),
		p.blocks,
	)
	if w.notes != nil {
		notation := section{title: "Notation"}
		for _, note := range w.notes {
			notation.rows = append(notation.rows, row{text: note})
		}
		sections = append(sections, notation)
	}
	if sections == nil {
		sections = []section{{title: "Formulation", rows: []row{{text: "The model is empty."}}}}
	}
	return sections, nil
}

// topic is a part of a section.
type topic int

const (
	objectives topic = iota
	constraints
	disjunctions
	logic
	uses
	definitions
	bounds
	sets
	data
	variables
	functions
	externals
	imports
	options
	topics
)

var titles = [topics]string{
	"Objective", "Constraints", "Disjunctions", "Logic", "Uses of blocks", "Definitions", "Bounds and starting values",
	"Sets", "Data", "Variables", "Functions and curves", "External blocks", "Imports", "Options",
}

// parts is the rows of a file or block, by topic.
type parts struct {
	rows    [topics][]row
	omitted [topics]int
	blocks  []section
}

func (p *parts) chapter(title string, topics ...topic) []section {
	var sections []section
	for _, t := range topics {
		rows := p.rows[t]
		if p.omitted[t] > 0 {
			rows = append(rows, row{text: omission(p.omitted[t], "statements")})
		}
		if rows != nil {
			sections = append(sections, section{title: titles[t], depth: 1, rows: rows})
		}
	}
	if sections == nil {
		return nil
	}
	return append([]section{{title: title}}, sections...)
}

func omission(n int, things string) string {
	return fmt.Sprintf("… Not shown here: %d more of these %s.", n, things)
}
