// Package check resolves the names of a syntax tree and checks what can be checked without the data: that each
// index is controlled and lies in its domain, that conditions are data, and that logic is made of propositions.
// Every statement is checked, whether or not it would ever be evaluated.
//
// Its result is a [Program] of resolved nodes. Where it reports an error it leaves an [Invalid] node or an
// [Unknown] symbol, about which neither it nor a later pass says any more, so one mistake gives one message.
//
// A block is written out at each use: its body is resolved again, with the arguments in place of its parameters
// and with new symbols, which that use owns. An imported file is treated as a block that is used once.
//
// No other package resolves names: [Resolve] records each with its declaration, for the editor and the typesetter.
//
// This package is internal to isdc and may change in any release.
package check

import (
	"isdc/lang/diag"
	"isdc/lang/limit"
	"isdc/lang/syntax"
)

// Check resolves a tree, which may hold broken statements, and the files that it imports.
// It uses up the tree's statements, so that a large model is not held in both forms at once.
func Check(tree *syntax.Tree, files Files) (*Program, diag.List) {
	return Within(tree, files, limit.Values{})
}

// Within is Check under other limits than the defaults. If they are exhausted, the program is of no use.
func Within(tree *syntax.Tree, files Files, limits limit.Values) (*Program, diag.List) {
	c := newChecker(tree, files, limits)
	c.checkFile()
	return c.program, c.problems
}

func newChecker(tree *syntax.Tree, files Files, limits limit.Values) *checker {
	c := &checker{
		limits:     limits,
		context:    fileContext(tree, nil),
		files:      files,
		libraries:  map[*syntax.Tree]*Symbol{},
		program:    &Program{LateLabels: map[int32]Label{}},
		solves:     map[string]diag.Span{},
		missing:    map[string]int{},
		lookAlikes: map[string]string{},
	}
	c.libraries[tree] = nil
	c.program.names = c.names
	return c
}

// outOfMemory is the panic that abandons the whole check.
type outOfMemory struct{}

func (c *checker) checkFile() {
	defer func() {
		if r := recover(); r != nil && r != (outOfMemory{}) {
			panic(r)
		}
	}()
	c.program.Statements = c.checkBody()
}

// tick counts a step towards the next look at the memory.
func (c *checker) tick(x located) {
	if c.limits.Exhausted() { // by a file that was imported
		panic(outOfMemory{})
	}
	if err := c.limits.Tick(0); err != nil {
		c.errorf(x, "%v", err)
		panic(outOfMemory{})
	}
}

// checkBody resolves the statements of the current body.
func (c *checker) checkBody() []Statement {
	checked := make([]Statement, 0, len(c.statements))
	for i, s := range c.statements {
		c.current, c.uncontrolled, c.definingSet = i, nil, false
		c.recordStatement(s)
		statement := Statement{Action: c.statement(s)}
		if !c.inBlock() {
			statement.Labels, c.labels = c.labels, nil
		}
		if c.recorder == nil { // Resolve has no use for the program, which can be large
			checked = append(checked, statement)
		}
		if _, isData := s.(*syntax.Data); c.owner == nil && !isData { // advice on later errors reads the lists of sets
			c.statements[i] = nil
		}
	}
	return checked
}

type checker struct {
	context
	files    Files
	limits   limit.Values
	program  *Program
	problems diag.List
	recorder *recorder // nil unless it runs for Resolve

	declarations int     // so far
	labels       []Label // of the current statement of a file

	libraries map[*syntax.Tree]*Symbol // nil for a file that is still being checked
	importing []diag.Span              // the imports that lead to the current file
	faults    []int                    // the errors in the blocks that the block being declared uses
	expanded  int                      // bytes of blocks written out
	disjuncts int                      // so far

	uncontrolled     []*Symbol // already reported in the current statement
	inCondition      bool
	lastDisjunctHead diag.Span
	definingSet      bool
	lookAlikes       map[string]string // declared names, by the predefined name that they differ from only in case

	solves     map[string]diag.Span
	firstSolve diag.Span
	missing    map[string]int // unknown names, with the last statement in which each was reported
	cost       int            // of the function being checked: its nodes, with every call written out
	silenced   int            // uses of Unknown symbols
	instances  int            // of functions

	nodes       syntax.Slab[Node]
	symbols     syntax.Slab[Symbol]
	variables   syntax.Slab[DefineVariable]
	constraints syntax.Slab[Constraint]
}

func (c *checker) statement(s syntax.Statement) Action {
	c.tick(s)
	defer c.leave(c.scope)
	switch s := s.(type) {
	case *syntax.Data:
		return c.data(s)
	case *syntax.Alias:
		c.alias(s)
	case *syntax.Variable:
		return c.variable(s)
	case *syntax.Expression:
		return c.expression(s)
	case *syntax.Function:
		c.declareFunction(s)
	case *syntax.Bare:
		if s.Right == nil && c.inBlock() {
			return c.bareRelation(s)
		}
		defer c.keepUnread(s.Left)()
		return c.assignment(s)
	case *syntax.Curve:
		return c.curve(s)
	case *syntax.Block:
		c.declareBlock(s)
	case *syntax.External:
		return c.declareExternal(s)
	case *syntax.Use:
		return c.use(s)
	case *syntax.Import:
		return c.importFile(s)
	case *syntax.Constraint:
		return c.constraint(s)
	case *syntax.Disjunction:
		return c.disjunction(s)
	case *syntax.Assert:
		return &Assert{Condition: c.datum(s.Condition, "an assertion"), Message: string(s.Message)}
	case *syntax.Option, *syntax.Solve, *syntax.Display:
		return c.directive(s)
	case *syntax.Broken:
		return c.broken(s)
	}
	return nil
}

func (c *checker) broken(s *syntax.Broken) Action {
	for _, name := range s.Declares {
		// A guess that hides an outer name keeps errors quiet, but would cut that name's uses off from it.
		if c.names.symbols.get(name.Text) == nil && (!c.persists() || c.visible(name.Text) == nil) {
			c.recordGuess(name, s)
			c.declareUnknown(name)
		}
	}
	if s.Assigns != nil {
		return spoil(c.lookUp(s.Assigns.Text))
	}
	return nil
}

// spoil returns the action for a failed assignment to symbol, which may be nil.
func spoil(symbol *Symbol) Action {
	if symbol == nil || symbol.Kind != Set && symbol.Kind != Parameter && symbol.Kind != Instances {
		return nil
	}
	return &Spoil{Symbol: symbol}
}

type located interface{ Extent() syntax.Range }

func (c *checker) span(x located) diag.Span { return c.tree.Span(x.Extent()) }

func (c *checker) brief(x located) string { return c.span(x).Brief() }

func (c *checker) report(d diag.Diagnostic) Node {
	n := Node{Span: d.Span}
	if d.Severity == diag.Error {
		d = c.trail.Place(d)
	}
	c.problems = append(c.problems, d)
	return n
}

// errorf reports an error, and returns the node that stands in for x.
func (c *checker) errorf(x located, format string, args ...any) Node {
	return c.report(diag.Errorf(c.span(x), format, args...))
}

// misuse is errorf with a note of where a symbol was declared.
func (c *checker) misuse(x located, symbol *Symbol, format string, args ...any) Node {
	return c.report(diag.Errorf(c.span(x), format, args...).Because(symbol.Span, "%q is declared here", symbol.Name))
}

func (c *checker) warnf(x located, format string, args ...any) {
	c.report(diag.Warningf(c.span(x), format, args...))
}

func (c *checker) newSlot() int32 {
	c.program.Slots++
	return int32(c.program.Slots - 1)
}

// node returns a node whose type is the widest of its operands'.
func (c *checker) node(op Op, x located, args ...Node) Node {
	return c.nodeOf(op, x, c.nodes.Copy(args))
}

// nodeOf is node, but keeps args.
func (c *checker) nodeOf(op Op, x located, args []Node) Node {
	n := Node{Op: op, Span: c.span(x), Args: args}
	for i := range args {
		n.Type = max(n.Type, args[i].Type)
	}
	c.cost += len(args)
	return n
}
