package lsp

import (
	"slices"

	"isdc/lang/syntax"
)

type kind uint8

const (
	guessedKind kind = iota // from a broken statement
	titleKind               // a constraint, disjunction or solve, to which nothing refers
	setKind
	dataKind
	variableKind
	booleanKind
	expressionKind
	functionKind // from here on, a symbol can have members or named arguments
	blockKind
	useKind
	libraryKind
	formalKind
)

// symbol is a declared name.
type symbol struct {
	*mention    // that declares it
	kind        kind
	keyword     string
	description string
	statement   syntax.Statement
	owner       *symbol // the block or function that it belongs to, if any
	visibleFrom int32

	indices []syntax.Expr
	domain  []*mention // the sets among its indices; nil where there is none
	origin  *mention   // the set of an alias, or the block of a use
	formals []*symbol
	body    *scope // of a block or library

	byDefault syntax.Expr // of a formal
	passed    []*symbol   // to a formal
}

// scope is what a file, block, function or disjunct declares.
type scope struct {
	extent      syntax.Range
	outer       *scope
	byName      map[string]*symbol
	symbols     []*symbol
	inDisjuncts []*symbol // the uses in the disjuncts of a file or block
}

// lookUp returns the symbol that a name means at an offset, or nil.
func (s *scope) lookUp(name string, offset int32) *symbol {
	for ; s != nil; s = s.outer {
		if found := s.byName[name]; found != nil && found.visibleFrom <= offset {
			return found
		}
	}
	return nil
}

func named(symbols []*symbol, name string) []*symbol {
	return slices.DeleteFunc(slices.Clone(symbols), func(s *symbol) bool { return s.Text != name })
}

// meanings returns the symbols, and all that is passed for the formals among them.
func meanings(symbols []*symbol) []*symbol {
	all := slices.Clone(symbols)
	for i := 0; i < len(all); i++ {
		for _, passed := range all[i].passed {
			if !slices.Contains(all, passed) {
				all = append(all, passed)
			}
		}
	}
	return all
}

// bodiesOf returns the scopes that hold the members of uses and libraries.
func bodiesOf(holders []*symbol) (bodies []*scope) {
	for _, holder := range meanings(holders) {
		switch {
		case holder.kind == libraryKind && holder.body != nil:
			bodies = append(bodies, holder.body)
		case holder.kind == useKind && holder.origin != nil:
			for _, block := range meanings(holder.origin.targets) {
				if block.kind == blockKind {
					bodies = append(bodies, block.body)
				}
			}
		}
	}
	return bodies
}

func formalsOf(callees []*symbol) (formals []*symbol) {
	for _, callee := range meanings(callees) {
		formals = append(formals, callee.formals...)
	}
	return formals
}

// target returns the first thing that a name refers to, or nil. The mention may be nil.
func (m *mention) target() *symbol {
	if m == nil || len(m.targets) == 0 {
		return nil
	}
	return m.targets[0]
}

// mostSteps bounds a walk through aliases and subsets, which can be circular in a faulty model.
const mostSteps = 50

// unaliased returns the set of an alias, and any other symbol as it is.
func (s *symbol) unaliased() *symbol {
	for step := 0; step < mostSteps && s.kind == setKind && s.origin.target() != nil; step++ {
		s = s.origin.target()
	}
	return s
}

// positions returns the set of each index, with sets of tuples taken apart. One that is not known is nil.
func (s *symbol) positions() (sets []*symbol) {
	for _, index := range s.unaliased().domain {
		sets = append(sets, index.target())
	}
	for i := 0; i < len(sets) && len(sets) < mostSteps; {
		if sets[i] == nil || len(sets[i].unaliased().domain) < 2 {
			i++
			continue
		}
		var parts []*symbol
		for _, index := range sets[i].unaliased().domain {
			parts = append(parts, index.target())
		}
		sets = slices.Replace(sets, i, i+1, parts...)
	}
	return sets
}
