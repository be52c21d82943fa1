package check

import (
	"strings"

	"isdc/lang/diag"
	"isdc/lang/syntax"
)

// Program is a checked model. It is complete only if checking found no error; otherwise it holds what can
// still be run to find more errors.
type Program struct {
	Statements []Statement
	Symbols    int32 // how many IDs there are
	Globals    int32 // how many places there are outside uses and libraries
	Slots      int

	// LateLabels are, by slot, those of the sets that blocks declare. Such a set may differ from one instance to
	// the next, so they are looked up whenever they are read.
	LateLabels map[int32]Label

	names            *names
	inBlocks, inUses [][]*Symbol // what each block declares, where it is declared and where it is used
}

// Find returns the symbol that the model's own file means by a name such as "rate" or "cost.index", or nil.
func (p *Program) Find(name string) *Symbol {
	parts := strings.Split(name, ".")
	s := p.names.symbols.get(parts[0])
	for _, part := range parts[1:] {
		if s == nil || s.place().Kind != Library {
			return nil
		}
		s = s.place().member(part)
	}
	if s == nil {
		return nil
	}
	return s.place().Symbol
}

// Declared returns the symbols of the model's own file, in order.
func (p *Program) Declared() []*Symbol { return p.names.declared }

// Statement is an action. In a file, it has the labels that it and the blocks that it uses mention.
type Statement struct {
	Action Action // nil if there is nothing to do but check the labels
	Labels []Label
}

// Action is a pointer to one of the types below. In all of them a nil Loop runs once.
type Action interface{ action() }

type isAction struct{}

func (isAction) action() {}

// DefineData gives a set or parameter its first content, from one of Entries, From, Value and Range, or from nothing.
type DefineData struct {
	isAction
	Symbol  *Symbol
	Loop    *Loop
	Entries []syntax.Entry
	Margins []syntax.Margin
	Corner  *syntax.Label
	From    *syntax.From
	Value   *Node
	Range   []Node // the first and last whole number
	Blank   bool   // it has none of them, not even an empty list
}

// DefineVariable creates the instances of a variable or Boolean.
type DefineVariable struct {
	isAction
	Symbol              *Symbol
	Loop                *Loop
	Lower, Upper, Start *Node
}

// DefineExpression names an expression.
type DefineExpression struct {
	isAction
	Symbol *Symbol
	Loop   *Loop
	Value  Node
	Trail  diag.Trail
}

// DefineCurve fits a curve to its points.
type DefineCurve struct {
	isAction
	Symbol    *Symbol
	Points    *syntax.Curve
	Smoothing *Node
}

// DefineExternal declares an external block. What its statement leaves out is nil.
type DefineExternal struct {
	isAction
	Symbol          *Symbol
	Inputs, Outputs []Port
	Command         []string
	CommandSpan     diag.Span
	Noise, Timeout  *Node
}

// Port is an input or output of an external block, with a value for each tuple of its loop.
type Port struct {
	Name        syntax.Name
	Description string
	Loop        *Loop

	domain []*Symbol
}

// Use carries out a block's statements for each tuple of its loop, or an imported file's once.
type Use struct {
	isAction
	Symbol *Symbol
	Loop   *Loop
	Body   []Statement
	Trail  diag.Trail // that leads into the body
}

// Assign changes a set, a parameter or a variable's field.
type Assign struct {
	isAction
	Target Node // a Reference, which may be inside Member nodes
	Field  Field
	Loop   *Loop
	Value  Node
}

// Spoil marks a symbol whose content is unknown, because a statement that sets it has an error.
type Spoil struct {
	isAction
	Symbol *Symbol
}

// Assert stops the compilation unless its condition holds.
type Assert struct {
	isAction
	Condition Node
	Message   string
}

// The names of the options.
const (
	TimeLimit = "time_limit"
	Gap       = "gap"
)

// Option sets an option.
type Option struct {
	isAction
	Name  string
	Value Node
}

// Title names a constraint or disjunction. A bare relation has only a Span.
type Title struct {
	Name        string
	Description string
	Span        diag.Span
	Owner       *Symbol
}

// Constraint is an equation, whose Body is a Compare, or a logic statement.
type Constraint struct {
	isAction
	Title
	Logic bool
	Loop  *Loop
	Body  Node
}

// Disjunction is a disjunction.
type Disjunction struct {
	isAction
	Title
	Inclusive  bool
	Incomplete bool // a disjunct is left out for its errors
	Loop       *Loop
	Disjuncts  []Disjunct
}

// Disjunct gives a disjunct for each tuple of its loop. Its Body holds constraints, disjunctions, uses, and assignments
// to the members of those uses.
type Disjunct struct {
	Span diag.Span
	Loop *Loop
	Head *Node // nil for "otherwise"
	Body []Action
}

// Solve is a solve statement, or with Epsilons a sweep.
type Solve struct {
	isAction
	Name     string
	Span     diag.Span
	Goal     *Goal // nil if any feasible point will do
	Epsilons []Epsilon
	Method   diag.Span // of the word after "using"
}

// Goal is an objective with its direction.
type Goal struct {
	Maximize  bool
	Objective Node
}

// Epsilon is a further goal of a sweep. What the statement leaves out is nil.
type Epsilon struct {
	Goal
	Span                 diag.Span
	Points, Lower, Upper *Node
}

// Display shows symbols.
type Display struct {
	isAction
	Symbols []*Symbol
}
