// Package model is the compiled model: every set expanded and every datum a number, but nothing reformulated.
// It is the model "as written" that each reported point is checked against. Once built it is never changed,
// and goroutines share it.
//
// This package is internal to isdc and may change in any release.
package model

import (
	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/lang/diag"
)

// Model lists everything in the order of its declaration.
type Model struct {
	File *diag.File         // its own text
	Set  map[string]float64 // the values that replaced those of its scalars

	Inputs []Input // every other file that its compilation read, in that order
	// TranslatedFrom stands for the model's Sources if File is a translation of them.
	TranslatedFrom []Input

	Graph        *expr.Graph // Var nodes index Variables
	Variables    []Variable
	Expressions  []Expression
	Rows         []Row
	Logic        []Proposition
	Disjunctions []Disjunction // a parent comes before those nested in it
	Disjuncts    []Disjunct
	Externals    []External // by the block number of External nodes
	ValidRanges  []ValidRange
	Boundings    []Bounding
	Solves       []Solve // and sweeps
	Options      Options
	Display      []Shown // empty if the model has no display statement

	HazardIndices []HazardIndex
}

// Connected returns a copy of the model whose external blocks the simulators compute.
func (m *Model) Connected(s expr.Simulators) *Model {
	connected := *m
	connected.Graph = m.Graph.Connected(s)
	return &connected
}

// Input is an imported file or a data file.
type Input struct {
	Name   string // with "/", from the model's folder unless the model gives an absolute path; or such as "std/cost"
	SHA256 string // of its bytes, in hexadecimal
	Path   string // by which it was read
}

// Symbol is a declared name. All its instances share one Symbol.
type Symbol struct {
	Name        string // empty for a bare relation in a disjunct
	Description string
	Span        diag.Span // of the name, or of the whole bare relation
	Disjunction *Symbol   // of a bare relation: the innermost one around it, if any

	// Splits says, for each dot in the Name of a member, how many of an instance's labels stand before it.
	// comp(s1).F(A) has the Name comp.F, the labels s1 and A, and the Splits [1].
	Splits []int
}

// Origin is one instance of a symbol. What stands inside a disjunct has the labels of the enclosing indices first.
type Origin struct {
	Symbol *Symbol
	Labels []string
}

// Kind is the set of values that a variable takes.
type Kind uint8

// The kinds. The bounds of a Binary or Boolean lie within [0, 1].
const (
	Continuous Kind = iota
	Integer
	Binary
	Boolean
)

// ZeroOrOne reports whether the kind is Binary or Boolean.
func (k Kind) ZeroOrOne() bool { return k == Binary || k == Boolean }

// Variable is one scalar unknown. A fixed one has Lo == Up.
type Variable struct {
	Origin
	Disjunct DisjunctID // of the block that it belongs to, and is reported with; otherwise Global
	Kind     Kind
	Lo, Up   float64
	Start    float64 // NaN if none was given
	Scale    float64 // 0 if none was given
}

// Expression is one instance of a named expression.
type Expression struct {
	Origin
	Disjunct DisjunctID // as for a Variable
	Node     expr.ID
}

// ValidRange is the range in which a correlation holds. It constrains nothing: a reported point at which
// its disjunct is on and Node lies outside draws a warning.
type ValidRange struct {
	Span     diag.Span // in the model's own file: the use or call that led to it
	Labels   []string  // of the instance of that statement
	What     string    // names the quantity and its unit
	Disjunct DisjunctID
	Node     expr.ID
	Lo, Up   float64
}

// HazardIndex is the outcome of one call of index in std/fei: Factor, times Node if it Varies.
type HazardIndex struct {
	Factor float64
	Node   expr.ID
	Varies bool
}

// External is a block whose outputs a simulator computes. Each use of it gives one Expression for each output,
// whose node is made by [expr.Graph.Output]. Inputs and outputs are numbered port by port, and label by label.
type External struct {
	Symbol          *Symbol
	Inputs, Outputs []Port
	Command         []string // its words; nil if the model leaves the block to a Go function
	CommandSpan     diag.Span
	Folder          string  // where the command runs: the model's folder
	Noise           float64 // the relative error of its outputs
	Timeout         float64 // for one call, in seconds
}

// Port is an input or output of an external block.
type Port struct {
	Name    string
	Indexed bool
	Labels  []string // of each of its values, if it is indexed; a tuple's are joined by commas
}

// DisjunctID indexes a list of disjuncts.
type DisjunctID int32

// Global stands for the disjunct of what is in no disjunction.
const Global DisjunctID = -1

// Row is Lo <= Body <= Up, imposed while its disjunct is on. Make one with [Relate].
// A chained relation is two rows with one origin. A relation in data alone is kept only if it is false.
type Row struct {
	Origin
	Disjunct DisjunctID
	Body     expr.ID
	Lo, Up   float64
}

// Range is the values that Body may take.
func (r Row) Range() interval.Interval { return interval.Interval{Lo: r.Lo, Up: r.Up} }

// Proposition is a logic statement, which must be true while its disjunct is on. Node may be a constant.
type Proposition struct {
	Origin
	Disjunct DisjunctID
	Node     expr.ID
}

// Disjunction has exactly one disjunct on (at least one if Inclusive) while its parent is on, and none otherwise.
// Only a nested one may have no disjuncts.
type Disjunction struct {
	Origin
	Parent    DisjunctID
	Inclusive bool
	Disjuncts []DisjunctID
}

// Otherwise is the Head of a disjunct that is on when no other disjunct of its disjunction is.
const Otherwise = -1

// Disjunct is on if its head is true and its disjunction's parent is on.
// A variable that heads only nested disjuncts is false unless one of their parents is on.
type Disjunct struct {
	Disjunction int
	Head        int // a Boolean or Binary variable, or Otherwise
	Span        diag.Span
}

// Options holds the model's option statements; nil means not given.
type Options struct {
	TimeLimit *float64 // seconds
	Gap       *float64
}

// Shown is an item of a display statement: a variable, Boolean or expression, which is found by its Symbol,
// or data, which brings its Values.
type Shown struct {
	Symbol *Symbol
	Values []Datum
	IsSet  bool
}

// Datum is one entry of a scalar or parameter, or one member of a set with the value 1.
type Datum struct {
	Labels []string
	Value  float64
}
