package check

import (
	"math"

	"isdc/lang/diag"
	"isdc/lang/syntax"
)

// context is where the checker stands. A copy restores it.
type context struct {
	*body
	names    *names
	scope    scope
	trail    diag.Trail
	disjunct int // the number of the innermost disjunct, also through uses; 0 outside any
}

// body is the statements of a file, or of a block at one use.
type body struct {
	tree       *syntax.Tree
	statements []syntax.Statement
	current    int
	owner      *Symbol // the use or library; nil in the model's own file
	declaredIn *body   // of a block, while its declaration is checked
	imported   bool    // it is an imported file, or is used by one
	opening    scope   // what each statement starts with

	titles      map[string]diag.Span // constraints and disjunctions, whose names no expression can use, and uses
	titleOrder  []string
	inDisjuncts []*Symbol // uses
	ignoring    bool      // the warning that its directives are ignored has been given
}

func (b *body) inBlock() bool { return b.owner != nil && b.owner.Kind == Instances }

func fileContext(tree *syntax.Tree, library *Symbol) context {
	return context{
		body: &body{
			tree: tree, statements: tree.Statements, owner: library, imported: library != nil,
			titles: make(map[string]diag.Span, countTitles(tree.Statements)),
		},
		names: &names{},
	}
}

func countTitles(statements []syntax.Statement) (count int) {
	for _, s := range statements {
		switch s.(type) {
		case *syntax.Constraint, *syntax.Disjunction:
			count++
		}
	}
	return count
}

// names is what a body or a disjunct declares.
type names struct {
	symbols  symbolTable
	declared []*Symbol // in order
	outer    *names
	horizon  int // of the outer names, it sees those among the first so many declarations

	record *namespace // nil unless Resolve is here for the first time
}

// inner returns an empty level of names inside n.
func (n *names) inner(horizon int) *names {
	return &names{outer: n, horizon: horizon}
}

// lookUp is visible for a name that a statement reads.
func (c *checker) lookUp(name string) *Symbol {
	s := c.visible(name)
	if s != nil {
		s.isRead = true
	}
	return s
}

// visible returns the visible symbol of a name, or nil.
func (c *checker) visible(name string) *Symbol {
	for n, horizon := c.names, math.MaxInt; n != nil; n, horizon = n.outer, min(horizon, n.horizon) {
		if s := n.symbols.get(name); s != nil && (s.order < horizon || s.Kind == Unknown) {
			return s
		}
	}
	return nil
}

// afterSolve reports whether the statement is one of the model's own, below a solve.
func (c *checker) afterSolve() bool {
	return c.firstSolve.File != nil && c.owner == nil && c.disjunct == 0
}

func (c *checker) inAssertion() bool {
	_, ok := c.statements[c.current].(*syntax.Assert)
	return ok && c.scope.function == nil
}
