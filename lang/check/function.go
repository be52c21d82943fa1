package check

import (
	"math"

	"isdc/lang/diag"
	"isdc/lang/limit"
	"isdc/lang/syntax"
)

// bytesPerInstance is what a function counts towards the expansion, for each mix of types that it is called with.
const bytesPerInstance = 200

// function is a declared function. What its body may do with an argument depends on the argument's type,
// so the body is resolved once with data for every argument, and again for each other mix that a call brings.
type function struct {
	declaration *syntax.Function
	body        *body
	names       *names // that it sees
	depth       int    // of the calls in it
	instances   map[string]*instance
	reads       []bool // by argument
}

type instance struct {
	body      Node
	defaults  []Node // by argument
	firstSlot int32
	cost      int
}

// omitted stands for the type of an argument that takes its default.
const omitted Type = math.MaxUint8

func (c *checker) declareFunction(s *syntax.Function) {
	f := &function{declaration: s, body: c.body, names: c.names.inner(c.declarations), instances: map[string]*instance{}}
	f.reads = make([]bool, len(s.Parameters))
	symbol := Symbol{Kind: Function, Description: string(s.Description), meaning: f}
	before, silenced := len(c.problems), c.silenced
	if !c.checkFormals("function", s.Name, s.Parameters) {
		c.declare(s.Name, Symbol{})
		return
	}
	for _, formal := range s.Parameters {
		if formal.Indices != nil {
			c.errorf(formal.Name, "the arguments of a function are numbers, with no index; a block can take indexed ones")
		}
	}
	switch body := c.instantiate(f, make([]Type, len(s.Parameters)), c.trail); {
	case body.cost > c.limits.Of(limit.Expansion):
		c.errorf(s.Name, "with its calls written out, %q has more than %s operations; name the repeated parts as expressions%s",
			s.Name.Text, c.limits.Show(limit.Expansion), c.limits.Advice(limit.Expansion))
	case f.depth >= c.limits.Of(limit.Depth):
		c.errorf(s.Name, "the calls in %q are nested more than %s deep%s", s.Name.Text, c.limits.Show(limit.Depth), c.limits.Advice(limit.Depth))
	}
	if c.problems[before:].HasErrors() || c.silenced > silenced {
		symbol.Kind = Unknown
	}
	c.declare(s.Name, symbol)
}

// instantiate resolves the body for arguments of the given types.
func (c *checker) instantiate(f *function, types []Type, trail diag.Trail) *instance {
	key := string(types)
	if known := f.instances[key]; known != nil {
		return known
	}
	outer, outerCost, inCondition := c.context, c.cost, c.inCondition
	c.context, c.cost, c.inCondition = context{body: f.body, names: f.names, scope: scope{function: f}, trail: trail}, 0, false
	made := &instance{firstSlot: int32(c.program.Slots), defaults: c.nodes.Make(len(types))}
	c.program.Slots += len(types)
	if len(f.instances) == 0 {
		c.recordBody(f.declaration.Name)
	}
	for i, formal := range f.declaration.Parameters {
		c.recordFormal(formal)
		c.recordEntry(c.span(formal.Name))
		n := Node{Op: Formal, Slot: made.firstSlot + int32(i), Type: types[i]}
		if formal.Default != nil && (n.Type == omitted || len(f.instances) == 0) {
			made.defaults[i] = c.expr(formal.Default)
			made.defaults[i].IsDefault = true
		}
		if n.Type == omitted {
			n.Type = made.defaults[i].Type
		}
		c.scope.formals = append(c.scope.formals, n)
	}
	c.recordNames(f.declaration.Value)
	f.names.record = nil // further instances have the same names
	made.body = c.expr(f.declaration.Value)
	made.cost = c.cost
	c.context, c.cost, c.inCondition = outer, outerCost, inCondition
	f.instances[key] = made
	c.instances++
	return made
}

// formal returns the function argument that a name stands for, if it does.
func (c *checker) formal(name *syntax.Name) (Node, bool) {
	at := c.formalAt(name)
	if at < 0 {
		return Node{}, false
	}
	n := c.scope.formals[at]
	n.Span, c.scope.function.reads[at] = c.span(name), true
	return n, true
}

// formalAt returns the position of the function argument that a name stands for, or -1.
func (c *checker) formalAt(name *syntax.Name) int {
	for i := range c.scope.formals {
		if c.scope.function.declaration.Parameters[i].Name.Text == name.Text {
			return i
		}
	}
	return -1
}

func (c *checker) apply(call *syntax.Call, symbol *Symbol) Node {
	f, _ := symbol.meaning.(*function)
	given, ok := c.match(call, symbol, f.declaration.Parameters)
	if !ok {
		return Node{}
	}
	args, types := c.nodes.Make(1+len(given)), make([]Type, len(given))
	for i, x := range given {
		if types[i] = omitted; x != nil {
			args[1+i] = c.expr(x)
			types[i] = args[1+i].Type
		}
	}
	if most := c.limits.Of(limit.Expansion) / bytesPerInstance; c.instances > most {
		return c.errorf(call, "the functions are called with more than %s mixes of data and variables%s", limit.Grouped(most), c.limits.Advice(limit.Expansion))
	}
	callee := c.instantiate(f, types, c.trail.Into(diag.Entry{Span: c.span(call), Name: symbol.Name}))
	if caller := c.scope.function; caller != nil {
		caller.depth = max(caller.depth, f.depth+1)
	}
	c.cost += callee.cost
	args[0] = callee.body
	for i, x := range given {
		if x == nil {
			args[1+i] = callee.defaults[i]
		}
	}
	n := c.nodeOf(Apply, call, args)
	n.Type, n.Slot, n.Symbol = callee.body.Type, callee.firstSlot, symbol
	return n
}

func (c *checker) curve(s *syntax.Curve) Action {
	smoothing := c.optionalDatum(s.Smoothing, "the smoothing")
	return &DefineCurve{Symbol: c.declare(s.Name, Symbol{Kind: Curve, Description: string(s.Description)}), Points: s, Smoothing: smoothing}
}

func (c *checker) onCurve(call *syntax.Call, curve *Symbol) Node {
	if len(call.Args) != 1 {
		c.skim(call.Args...)
		return c.misuse(call, curve, "%s", wrongArgumentCount(curve.Name, 1, 1, len(call.Args)))
	}
	n := c.node(OnCurve, call, c.expr(call.Args[0]))
	if n.Symbol = curve; n.Type != Data {
		n.Type = Continuous
	}
	return n
}
