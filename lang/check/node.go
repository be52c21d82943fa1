package check

import (
	"slices"
	"strings"

	"isdc/lang/diag"
	"isdc/lang/syntax"
)

// Type says what a value depends on. Each type may stand where a later one is wanted.
type Type uint8

// The types.
const (
	Data       Type = iota // a number; as a proposition, true unless zero
	Truth                  // a proposition in Booleans and binary variables
	Discrete               // arithmetic in those and in integer variables
	Continuous             // arithmetic in any variables
)

// Op is the operator of a node. Its operands are the node's Args unless a comment says otherwise.
type Op uint8

// The operators.
const (
	Invalid Op = iota // stands where an error has been reported
	Number
	Reference // to Symbol at the indices in Args; for a set, whether they are a member
	Attribute // like Reference, to a variable's Field
	Index     // the label in Slot, which is in the set Symbol, moved by Args[0] if there is one
	Formal    // the function argument in Slot
	Apply     // Args[0] is the body; the rest go into Slot and those after it
	Member    // Args[0] in the instance of the use Symbol that the other Args index; nothing if there is none
	OnCurve   // the curve Symbol at Args[0]
	Valid     // Args[0], which should lie between the other two; Symbol has only the Description of it
	Output    // port number Slot of the external block Symbol, at the tuple of Loop; Args has an Each for each input

	Ord // Args are indices
	Val
	First
	Last
	SameAs
	Card // of Symbol

	Add      // each operand has its Link
	Multiply // likewise
	Compare  // likewise; true if every neighbouring pair compares so
	Power
	When // Args[0] if Args[1] holds, and nothing otherwise

	Not
	And
	Or
	Xor
	Implies
	Iff

	// In these an operand may be an Each. The first operand of the last three is the count.
	Sum
	Product
	Min
	Max
	SetMin // unlike Min, infinite if there is no operand
	SetMax
	All // unlike And, leaves out what is absent
	Any
	AtLeast
	AtMost
	Exactly

	Each // Args[0] for every tuple of Loop

	Exp
	Log
	Log10
	Log2
	Sqrt
	Sqr
	Sin
	Cos
	Tan
	Asin
	Acos
	Atan
	Sinh
	Cosh
	Tanh
	Erf
	Abs

	Floor // from here on, of data only
	Ceil
	Round
	Mod
	Sign
)

// Field is an attribute of a variable.
type Field uint8

// The fields.
const (
	NoField Field = iota
	Lower
	Upper
	Level
	Fixed
	Scale
)

// Node is an expression whose names are resolved.
//
// Every index, quoted label and function argument of a program has a slot of its own. Since nothing is
// recursive, one array of slots serves a whole evaluation.
type Node struct {
	Op    Op
	Type  Type
	Link  syntax.Kind // the operator that joins this operand to the one before it
	Field Field
	Slot  int32
	Span  diag.Span

	Value     float64
	Circular  bool // of an Index that is moved
	IsDefault bool // of an argument, which may then read those before it
	Symbol    *Symbol
	Loop      *Loop
	Args      []Node
}

// Target returns the node inside any Member nodes.
func (n *Node) Target() *Node {
	for n.Op == Member {
		n = &n.Args[0]
	}
	return n
}

// SameIndex reports whether two indices are one slot, and are moved alike if at all.
func (n *Node) SameIndex(other *Node) bool {
	if n.Slot != other.Slot || len(n.Args) != len(other.Args) {
		return false
	}
	return len(n.Args) == 0 || n.Symbol.ID == other.Symbol.ID && n.Circular == other.Circular && sameFormula(n.Args[0], other.Args[0])
}

func sameFormula(a, b Node) bool {
	switch {
	case a.Op != b.Op || a.Link != b.Link:
		return false
	case a.Op == Index: // each mention of a quoted label has a slot of its own
		return a.SameIndex(&b) || a.Span.Text() == b.Span.Text() && strings.ContainsAny(a.Span.Text()[:1], `'"`)
	}
	return a.Value == b.Value && a.Slot == b.Slot && a.Field == b.Field && a.Symbol == b.Symbol && a.Loop == b.Loop &&
		slices.EqualFunc(a.Args, b.Args, sameFormula)
}

// Loop runs over the tuples of some sets, in their order, the last index fastest.
type Loop struct {
	Span       diag.Span
	Steps      []Step
	Conditions []Node // all must hold
	Key        []Node // the indices as written, with each tuple set spread out
}

func (l *Loop) steps() int32 {
	if l == nil {
		return 0
	}
	return int32(len(l.Steps))
}

// Step is one index that a loop controls.
type Step struct {
	Name string
	Slot int32
	Set  *Symbol

	Moved *Node // in the head e(t+1), the index that labels each instance
}

// Label is a quoted label, which must be put into its slot before its statement runs.
type Label struct {
	Span  diag.Span
	Text  string
	Slot  int32
	Set   *Symbol // which must hold it
	Trail diag.Trail
}
