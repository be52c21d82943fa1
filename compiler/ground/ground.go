// Package ground compiles the text of a model: it has it parsed and checked, and then expands every set.
//
// Grounding runs in two passes. The first carries out declarations and assignments from top to bottom, in plain
// floating point. The second builds expressions, constraints and objectives, which therefore all see the final data.
// Loops ask sparse sets and parameters for the labels worth trying, so work follows the tuples that exist.
//
// Each instance of a use has its own content for the symbols of the block, and takes part in both passes. A use in a
// disjunct has both of its passes when that disjunct is built.
//
// An error abandons one statement and spoils what it was to define. Whatever reads a spoiled symbol is abandoned
// in silence, so every independent error is reported, and no other.
//
// This package is internal to isdc and may change in any release.
package ground

import (
	"maps"
	"slices"

	"isdc/compiler/curve"
	"isdc/compiler/expr"
	"isdc/compiler/model"
	"isdc/lang/check"
	"isdc/lang/diag"
	"isdc/lang/limit"
	"isdc/lang/syntax"
)

// Options adjust a compilation.
type Options struct {
	// Set replaces the values of scalars, by name. See [WrongUsage] for its errors.
	Set map[string]float64

	// Folder is where the model lies, and its commands run. It can read regular files in and below that folder.
	// A command passes the folder of the model's file, or "." for standard input; the Go API passes what its
	// caller names. If Folder is empty, the model can import only the standard library.
	Folder string

	// Readable lists further folders in and below which the model may read files.
	Readable []string

	// Limits bound the model's size, and the work of compiling it.
	Limits limit.Values

	// Source, if not nil, is filled in for a model without errors.
	Source *Source
}

// Compile returns the model in source, or nil if there is any error. The list is sorted, and holds warnings too.
func Compile(name string, source []byte, opts Options) (*model.Model, diag.List) {
	tree, problems := syntax.ParseWithin(name, source, opts.Limits)
	imports := &files{access: access{folder: opts.Folder, readable: opts.Readable}, main: tree, mainSource: source, limits: opts.Limits}
	program, found := check.Within(tree, imports, opts.Limits)
	defer imports.close()
	problems = slices.Concat(problems, imports.problems, found)
	if opts.Limits.Exhausted() {
		return nil, problems.Sorted()
	}
	overrides, wrong := resolveOverrides(program, opts.Set)
	if wrong != nil && !problems.HasErrors() {
		return nil, wrong
	}
	g := &grounder{
		model: &model.Model{File: tree.File, Set: maps.Clone(opts.Set), Graph: expr.NewGraph()}, problems: problems, overrides: overrides, limits: opts.Limits,
		states: make([]state, program.Globals), named: make([]*model.Symbol, program.Symbols),
		env: make([]int32, program.Slots), lateLabels: program.LateLabels, frame: frame{disjunct: model.Global},
		reported: map[[2]diag.Span]bool{}, titles: map[*check.Title]*model.Symbol{},
	}
	g.program, g.graph, g.source, g.files = program, g.model.Graph, opts.Source, imports
	g.mostOperands = operandsPerPart * g.limits.Of(limit.ModelSize)
	g.source.start(program, imports)
	g.reserve(program)
	g.run(program)
	g.model.Inputs = imports.inputs
	if g.problems.HasErrors() {
		return nil, g.problems.Sorted()
	}
	return g.model, g.problems.Sorted()
}

type grounder struct {
	program   *check.Program
	model     *model.Model
	graph     *expr.Graph
	problems  diag.List
	reported  map[[2]diag.Span]bool // by where it is shown, and where it arose
	overrides map[*check.Symbol]float64
	files     *files
	said      map[string]bool // the messages about data files
	source    *Source         // nil unless it is asked for

	limits       limit.Values
	mostOperands int
	nextLook     int // the work at which the limits are next looked at
	work         int // steps taken
	operands     int // put into the graph
	entries      int // of all sets and parameters
	members      int // of all instances of uses
	shape        shape
	exhausted    bool

	states     []state         // by place, of the symbols that have no owner
	named      []*model.Symbol // by symbol ID; nil until needed
	env        []int32         // by slot: a label, as its position in its root set
	lateLabels map[int32]check.Label
	formals    []value // by slot
	frame      frame

	values     []value           // of the named expressions, hidden ones too
	early      map[element]value // of expressions that the first pass has read since the data last changed
	boundSetAt map[int]traced    // where a variable's bounds came to cross
	blanks     []*state
	titles     map[*check.Title]*model.Symbol
	lastHeaded []int32 // by variable: the last disjunction in which it headed a disjunct, plus 1
	validity   validity

	symbols       syntax.Slab[model.Symbol]
	labels        syntax.Slab[string]
	disjunctLists syntax.Slab[model.DisjunctID]
}

// frame is the evaluation under way. An attempt that fails restores it from a copy.
type frame struct {
	active    []check.Step  // the indices being run over
	calls     []*check.Node // of functions, outermost first
	terms     []expr.Term   // of the sums being built
	arguments []value       // of the calls being prepared
	depth     int           // of expressions that the first pass is reading

	disjunct model.DisjunctID
	labels   []string   // of the disjuncts and uses around the statement
	trail    diag.Trail // the uses that lead to it
	subject  []string   // the labels of the instance of the outermost statement
	claims   *claims    // of the named expression being built
	inSolve  bool
	silent   bool // nothing is reported
}

// state is the content of a symbol.
type state struct {
	spoiled bool
	defined bool
	blank   *check.Symbol // the symbol, while it has been given nothing
	table   *table        // the entries of data; for an expression, a use or a conditional variable, each instance's number plus 1

	root   *labelSet // of a root set
	column *column   // of a root set that names one
	order  *order    // of a one-dimensional set; nil after a change

	first      int      // of a variable's instances
	orders     []*order // of an unconditional variable's domain
	expression *check.DefineExpression
	curve      *curve.Curve
	external   *external

	instances []*instance // of a use
	current   *instance   // the one whose members are being read
}

// reserve sizes the model's lists for a file without indices, where each statement gives one instance.
func (g *grounder) reserve(program *check.Program) {
	variables, rows := 0, 0
	for _, s := range program.Statements {
		switch s.Action.(type) {
		case *check.DefineVariable:
			variables++
		case *check.Constraint:
			rows++
		}
	}
	g.model.Variables, g.model.Rows = make([]model.Variable, 0, variables), make([]model.Row, 0, rows)
}

// content returns what a symbol holds, in the current instance of its owner.
func (g *grounder) content(symbol *check.Symbol) *state {
	if symbol.Owner == nil {
		return &g.states[symbol.Place]
	}
	return &g.state(symbol.Owner).current.states[symbol.Place]
}

// state is content, but abandons the statement if that is spoiled.
func (g *grounder) state(symbol *check.Symbol) *state {
	s := g.content(symbol)
	if s.spoiled {
		g.abandon()
	}
	return s
}

// push is append, but doubles a full list: append grows a long one by a quarter, and so copies it five times over.
func push[T any](list []T, item T) []T {
	if len(list) == cap(list) {
		list = slices.Grow(list, len(list))
	}
	return append(list, item)
}
