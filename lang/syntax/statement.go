package syntax

import "isdc/lang/diag"

// Tree is a parsed file. Comments are not kept.
type Tree struct {
	File       *diag.File
	Statements []Statement
}

// Span places a range in the tree's file.
func (t *Tree) Span(r Range) diag.Span { return diag.Span{File: t.File, Start: r.Start, End: r.End} }

// Statement is a pointer to one of the types below that embed a Range. A declaration of several names gives
// one statement for each. The struct tags are the grammar of what follows the keyword.
type Statement interface {
	Extent() Range
	place(Range)
}

func (r *Range) place(at Range) { *r = at }

// Text is a quoted description, without its quotes.
type Text string

// Condition is the operand of a "$" in a head.
type Condition interface{ Expr }

// Head is the start of every declaration.
type Head struct {
	Name        Name      `parser:"@@"`
	Indices     []Expr    `parser:"('(' @@ (',' @@)* ')')?"`
	Condition   Condition `parser:"('$' @@)?"`
	Description Text      `parser:"@Quoted?"`
}

// DataKind tells the declarations of data apart.
type DataKind uint8

// The kinds of data.
const (
	Set DataKind = iota
	Scalar
	Parameter // or table
)

// Data declares a set, scalar, parameter or table.
type Data struct {
	Range
	Kind    DataKind
	Head    Head     `parser:"@@"`
	List    *Source  `parser:"( @@"`
	Value   Expr     `parser:"| '=' @@ )?"`
	From    *From    // nil unless a file holds the content
	Entries []Entry  // read from List
	Margins []Margin // of a table
	Corner  *Label   // in a pasted table, the heading over the labels of the rows; or nil
}

// Margin is the key of a table's row or column. No entry has it if all its cells are blank.
type Margin struct {
	Key      []Labels
	IsColumn bool
}

// Source is the text of a data list or table.
type Source struct{ Range }

// Entry is an entry of a data list or a cell of a table. It stands for every combination of its key's labels.
type Entry struct {
	Range
	Key   []Labels
	Value float64 // 1 in a set
}

// Labels is one label, the range First*Last, or a bracketed group of those.
type Labels struct {
	Range
	First, Last string
	Group       []Labels
}

// Alias gives a set further names.
type Alias struct {
	Range
	Names []Expr `parser:"'(' @@ (',' @@)+ ')'"`
}

// VariableKind is the word before "variable", or Boolean.
type VariableKind uint8

// The kinds of variable.
const (
	Free VariableKind = iota
	Positive
	Negative
	Binary
	Integer
	Boolean
)

// Variable declares a variable or a Boolean.
type Variable struct {
	Range
	Kind    VariableKind
	Follows *Variable // the name before it in the same declaration
	Head    Head      `parser:"@@"`
	Lower   Expr      `parser:"('in' '[' @@"`
	Upper   Expr      `parser:"',' @@ ']')?"`
	Initial Expr      `parser:"('start' @@)?"`
}

// Expression declares a named expression.
type Expression struct {
	Range
	Head  Head `parser:"@@"`
	Value Expr `parser:"'=' @@"`
}

// Function declares a function.
type Function struct {
	Range
	Name        Name     `parser:"@@"`
	Parameters  []Formal `parser:"'(' (@@ (',' @@)*)? ')'"`
	Description Text     `parser:"@Quoted?"`
	Value       Expr     `parser:"'=' @@"`
}

// Formal is a parameter of a function or block.
type Formal struct {
	Name    Name   `parser:"@@"`
	Indices []Expr `parser:"('(' @@ (',' @@)* ')')?"`
	Default Expr   `parser:"('=' @@)?"`
}

// Block declares a block.
type Block struct {
	Range
	Name        Name     `parser:"@@"`
	Parameters  []Formal `parser:"('(' (@@ (',' @@)*)? ')')?"`
	Description Text     `parser:"@Quoted?"`
	Body        []Statement
}

// External declares a block whose outputs a simulator computes. What it leaves out is nil.
type External struct {
	Range
	Name            Name
	Inputs, Outputs []Port
	Description     Text
	Command         *Label
	Noise, Timeout  Expr
}

// Port is an input or output of an external block.
type Port struct {
	Name        Name   `parser:"@@"`
	Indices     []Expr `parser:"('(' @@ (',' @@)* ')')?"`
	Description Text   `parser:"@Quoted?"`
	Default     Expr   `parser:"('=' @@)?"`
}

// Use makes instances of the block that Value calls.
type Use struct {
	Range
	Head  Head `parser:"@@"`
	Value Expr `parser:"'=' @@"`
}

// Import brings in a file. Without "as", Prefix has the range of Path.
type Import struct {
	Range
	Path   Label
	Prefix Name
}

// CurveKind is how a curve runs between its points.
type CurveKind uint8

// The kinds of curve.
const (
	Spline CurveKind = iota
	Monotone
	Linear
)

// Curve declares a function by its points, which are finite, at least two, and in rising order of X.
type Curve struct {
	Range
	Name        Name
	Description Text
	Kind        CurveKind
	X, Y        []float64
	Smoothing   Expr
}

// Constraint is an equation or a logic statement.
type Constraint struct {
	Range
	Logic bool
	Head  Head `parser:"@@"`
	Body  Expr `parser:"'..' @@"`
}

// Bare is a statement without a keyword: an assignment, or a relation in a disjunct or block.
type Bare struct {
	Range
	Left  Expr
	Sign  Range // of the "="
	Right Expr  // nil if there is no "=", and then Left is all of it
}

// Disjunction declares a disjunction.
type Disjunction struct {
	Range
	Inclusive bool
	Head      Head `parser:"@@"`
	Disjuncts []*Disjunct
}

// Disjunct is a "when" disjunct, or an "otherwise" disjunct, which has no Head.
type Disjunct struct {
	Range      // up to the "{"
	Head  Expr `parser:"@@"`
	Over  Expr `parser:"('for' @@)?"`
	Body  []Statement
}

// Assert checks data.
type Assert struct {
	Range
	Condition Expr `parser:"@@"`
	Message   Text `parser:"@Quoted?"`
}

// Option sets one option.
type Option struct {
	Range
	Name  Name `parser:"@@"`
	Value Expr `parser:"'=' @@"`
}

// Solve asks for a solution, or with Epsilons for a sweep.
type Solve struct {
	Range
	Name      *Name `parser:"((?! 'minimizing' | 'maximizing' | 'using') @@)?"`
	Maximize  bool  `parser:"(('minimizing' | @'maximizing')"`
	Objective Expr  `parser:"@@)?"`
	Epsilons  []*Epsilon
	Method    *Name
}

// Epsilon is a further objective of a sweep.
type Epsilon struct {
	Range
	Maximize  bool `parser:"('minimizing' | @'maximizing')"`
	Objective Expr `parser:"@@"`
	Points    Expr `parser:"('points' @@)?"`
	Lower     Expr `parser:"('in' '[' @@"`
	Upper     Expr `parser:"',' @@ ']')?"`
}

// Display shows one symbol.
type Display struct {
	Range
	Item Expr `parser:"@@"`
}

// Broken stands for a statement that could not be read and has been reported.
// Its names let later passes keep quiet about what depends on it.
type Broken struct {
	Range
	Declares   []Name
	Parameters []Name // of a function
	Assigns    *Name
}
