package check

import (
	"strings"

	"isdc/lang/diag"
	"isdc/lang/syntax"
)

// Kind is what a name stands for.
type Kind uint8

// The kinds of symbol.
const (
	Unknown Kind = iota // its declaration has an error, so any use of it passes in silence
	Set
	Parameter // or scalar
	Variable  // or Boolean
	Expression
	Function
	Curve
	Block
	Instances // of a block, which a use makes
	Library

	// These never reach a Program.
	proxy   // another name for a place
	quoted  // a block's argument that is a label
	literal // a block's argument that is a number

	// Only a Declaration has these.
	Argument      // a parameter of a block or function
	StatementName // of a constraint, disjunction or solve, to which nothing refers
)

// Symbol is a declared name.
type Symbol struct {
	Kind        Kind
	Variety     syntax.VariableKind // of a variable
	Type        Type                // of a reference to it
	Hidden      bool                // of an expression that results leave out
	isFormal    bool                // of a block
	isOutput    bool                // of an external block
	isRead      bool                // by any statement but an assignment to it
	ID          int32               // below Program.Symbols; an alias shares that of its set, and its Owner and Place
	Place       int32               // among what its Owner holds, or else below Program.Globals
	Owner       *Symbol             // the use or library that it is a member of, if any
	Name        string
	Description string
	Span        diag.Span

	// Domain has the one-dimensional set of each index. A set that is no subset is its own domain.
	Domain []*Symbol

	*Members // of a use or library

	order    int       // of declaration
	disjunct int       // in which it is declared
	usedAt   diag.Span // where a set first served as a domain, after which it is fixed
	original *Symbol   // of an alias
	meaning  any       // a *function, a *block, an *external, the place of a proxy, or the set, text or number of an argument
}

// Members is what a use or library holds.
type Members struct {
	Places  int32
	Repeats bool   // it has indices or a condition, so it need not have just one instance
	Labels  int    // how many it adds to the labels of its members, counting those of the disjuncts around it
	Prefix  string // of a library's members in results

	names *names
	body  *body
	key   []Node // the indices of a use; each is Invalid unless a disjunct around it controls it
}

// isExposed reports whether a member can be named from outside its block or file.
func (s *Symbol) isExposed() bool { return !s.isFormal && !strings.HasPrefix(s.Name, "_") }

// member returns the exposed member of a use or library that has the given name, or nil.
func (s *Symbol) member(name string) *Symbol {
	if m := s.names.symbols.get(name); m != nil && m.isExposed() {
		return m
	}
	return nil
}

func (s *Symbol) hasMembers() bool { return s.Kind == Instances || s.Kind == Library }

// IsRoot reports whether a set brings its own labels.
func (s *Symbol) IsRoot() bool { return len(s.Domain) == 1 && s.Domain[0].ID == s.ID }

// Root returns the set whose labels a one-dimensional set draws on.
func (s *Symbol) Root() *Symbol {
	for !s.IsRoot() {
		s = s.Domain[0]
	}
	return s.Domain[0]
}

// within reports whether the one-dimensional set s is outer, an alias of it, or declared inside it.
func (s *Symbol) within(outer *Symbol) bool {
	for s.ID != outer.ID && !s.IsRoot() {
		s = s.Domain[0]
	}
	return s.ID == outer.ID
}

func (s *Symbol) unaliased() *Symbol {
	if s.original != nil {
		return s.original
	}
	return s
}

// Noun says what the symbol is, with its article.
func (s *Symbol) Noun() string {
	switch {
	case s.Kind == Parameter && len(s.Domain) == 0:
		return "a scalar"
	case s.Kind == Variable && s.Variety == syntax.Boolean:
		return "a Boolean"
	case s.Kind == proxy:
		return s.place().Noun()
	}
	return nouns[s.Kind]
}

var nouns = [...]string{
	Unknown: "a name", Set: "a set", Parameter: "a parameter", Variable: "a variable", Expression: "an expression",
	Function: "a function", Curve: "a curve", Block: "a block", Instances: "a use of a block", Library: "an imported file",
	quoted: "a label", literal: "a number",
}

// Signature returns the name with its domain, as in flow(i, j).
func (s *Symbol) Signature() string { return s.Name + s.indexList() }

func (s *Symbol) indexList() string {
	if len(s.Domain) == 0 {
		return ""
	}
	list := "(" + s.Domain[0].Name
	for _, set := range s.Domain[1:] {
		list += ", " + set.Name
	}
	return list + ")"
}
