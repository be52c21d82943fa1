package check

import (
	"fmt"
	"regexp"
	"slices"

	"isdc/lang/diag"
	"isdc/lang/syntax"
)

// external is a declared external block. Its use is that of a block whose body holds a hidden expression for each
// input, and a named one for each output.
type external struct {
	*DefineExternal
	block     block // that has its inputs for parameters, and itself for a body
	inputSets [][]*Symbol
}

func (c *checker) declareExternal(s *syntax.External) Action {
	if c.inBlock() && !c.persists() {
		c.errorf(s.Name, `an external block is declared at the top level of a file; move it above the block, and write "use" here`)
		c.declareUnknown(s.Name)
		return nil
	}
	before, silenced := len(c.problems), c.silenced
	head := &syntax.Block{Name: s.Name, Parameters: inputsOf(s), Body: []syntax.Statement{s}}
	e := &external{
		DefineExternal: &DefineExternal{Noise: c.optionalDatum(s.Noise, "the noise"), Timeout: c.optionalDatum(s.Timeout, "the timeout")},
		block:          block{declaration: head, tree: c.tree, names: c.names.inner(c.declarations), size: len(c.span(s).Text())},
	}
	if s.Command != nil {
		e.Command, e.CommandSpan = c.command(s.Command), c.span(s.Command)
	}
	for _, input := range s.Inputs {
		port, sets := c.port(input, s)
		e.Inputs, e.inputSets = append(e.Inputs, port), append(e.inputSets, sets)
	}
	c.declareOutputs(e, s)
	if c.checkFormals("block", s.Name, head.Parameters) {
		outer := c.context
		c.context = c.blockContext(&e.block, &Symbol{Kind: Instances, Members: &Members{}}, nil)
		c.recordBody(s.Name)
		// An unknown set is reported only once, so it may have left no error here.
		failed := c.silenced > silenced || slices.Contains(slices.Concat(e.inputSets...), nil)
		c.declareUnknownFormals(head.Parameters)
		for _, output := range s.Outputs {
			c.recordEntry(c.span(output.Name))
		}
		if c.context = outer; !failed && !c.problems[before:].HasErrors() {
			e.Symbol = c.declare(s.Name, Symbol{Kind: Block, Description: string(s.Description), meaning: e})
			return e.DefineExternal
		}
	}
	c.declare(s.Name, Symbol{})
	return nil
}

// inputsOf returns the inputs of an external block as the parameters of a block.
func inputsOf(s *syntax.External) (formals []syntax.Formal) {
	for _, input := range s.Inputs {
		formals = append(formals, syntax.Formal{Name: input.Name, Default: input.Default})
	}
	return formals
}

func (c *checker) declareOutputs(e *external, s *syntax.External) {
	taken := map[string]syntax.Name{}
	for _, input := range s.Inputs {
		taken[input.Name.Text] = input.Name
	}
	for _, output := range s.Outputs {
		if earlier, twice := taken[output.Name.Text]; twice {
			c.report(diag.Errorf(c.span(output.Name), "%q is already declared; each input and output needs its own name", earlier.Text).
				Because(c.span(earlier), "%q is declared here", earlier.Text))
		}
		if output.Default != nil {
			c.errorf(output.Default, "an output has no default, since the simulator computes it")
		}
		port, _ := c.port(output, s)
		e.Outputs, taken[output.Name.Text] = append(e.Outputs, port), output.Name
	}
}

// port resolves an input or output, and returns the sets of its indices too.
func (c *checker) port(p syntax.Port, s *syntax.External) (port Port, sets []*Symbol) {
	defer c.leave(c.scope)
	port = Port{Name: p.Name, Description: string(p.Description)}
	for _, index := range p.Indices {
		isIndex := func(input syntax.Port) bool { return input.Name.Text == c.span(index).Text() }
		if slices.ContainsFunc(s.Inputs, isIndex) && c.peek(index) == nil {
			c.errorf(index, "%q is an input, and the inputs of an external block are numbers; declare the set above it", c.brief(index))
			return port, nil
		}
		sets = append(sets, c.setNamed(index))
	}
	if sets != nil && !slices.Contains(sets, nil) {
		port.Loop = c.loopOver(p.Name, sets)
		port.domain = domainOf(port.Loop)
	}
	return port, sets
}

// connect fills the body of a use of an external block, in whose context the checker stands.
func (c *checker) connect(e *external, given []syntax.Expr, caller context) (body []Statement) {
	inputs := c.nodes.Make(len(given))
	for i, formal := range e.block.declaration.Parameters {
		define := c.bindInput(formal, e.inputSets[i], given[i], caller)
		inputs[i] = Node{Op: Reference, Span: define.Value.Span, Symbol: define.Symbol}
		if define.Loop != nil {
			inputs[i].Args = define.Loop.Key
		}
		inputs[i] = Node{Op: Each, Loop: define.Loop, Args: []Node{inputs[i]}}
		body = append(body, Statement{Action: define})
	}
	for i, port := range e.Outputs {
		symbol := c.declare(port.Name, Symbol{
			Kind: Expression, Type: Continuous, Description: port.Description, Domain: port.domain,
			Hidden: c.hidesExpression(port.Name.Text), isOutput: true,
		})
		value := Node{Op: Output, Type: Continuous, Span: symbol.Span, Symbol: e.Symbol, Slot: int32(i), Loop: port.Loop, Args: inputs}
		body = append(body, Statement{Action: &DefineExpression{Symbol: symbol, Loop: port.Loop, Value: value, Trail: c.trail}})
	}
	return body
}

// bindInput declares an input as the argument x, which is written in the caller, or as its default if x is nil.
func (c *checker) bindInput(formal syntax.Formal, sets []*Symbol, x syntax.Expr, caller context) *DefineExpression {
	callee := c.context
	if x == nil {
		x = formal.Default
	} else {
		c.context = caller
	}
	c.uncontrolled, c.definingSet = nil, false
	define, symbol := &DefineExpression{Trail: c.trail}, Symbol{Kind: Expression, Hidden: true, isFormal: true}
	if sets != nil {
		define.Loop = c.loopOver(x, sets)
		symbol.Domain = domainOf(define.Loop)
	}
	define.Value = c.input(formal.Name.Text, syntax.Unwrap(x), define.Loop)
	symbol.Type, c.context = define.Value.Type, callee
	define.Symbol = c.declare(formal.Name, symbol)
	return define
}

// input resolves an argument at each tuple of its input's loop. An indexed name alone takes the loop's indices.
func (c *checker) input(name string, x syntax.Expr, loop *Loop) Node {
	named := c.peek(x)
	if named == nil || len(named.Domain) == 0 || named.Kind == Set || named.Kind > Expression || c.isIndexed(x) {
		return c.expr(x)
	}
	var key []Node
	if loop != nil {
		key = loop.Key
	}
	switch p, ok := c.locate(x, nil); {
	case !ok:
	case loop == nil:
		c.misuse(x, p.Symbol, "the input %q is one number, but %s has %s", name, p.Signature(), diag.Count(len(p.Domain), "index"))
	case c.takesIndices(name, len(key), x, p) && c.fitsDomain(x, p.Symbol, key):
		return c.wrap(p, Node{Op: Reference, Span: c.span(x), Symbol: p.Symbol, Type: p.Type, Args: key})
	}
	return Node{}
}

// pendingUse returns the use of an external block that declares a name in the statements or in the disjunct around
// that name, and is not yet complete where the name stands; or nil.
func (c *checker) pendingUse(statements []syntax.Statement, name *syntax.Name) *syntax.Use {
	for _, s := range statements {
		switch s := s.(type) {
		case *syntax.Use:
			if s.Head.Name.Text == name.Text && s.End > name.Start && c.externalOf(s) != nil {
				return s
			}
		case *syntax.Disjunction:
			for _, t := range s.Disjuncts {
				if t == nil || t.Body == nil || name.Start < t.End || name.End > t.Body[len(t.Body)-1].Extent().End {
					continue
				}
				if use := c.pendingUse(t.Body, name); use != nil {
					return use
				}
			}
		}
	}
	return nil
}

// externalOf returns the external block that a use calls, or nil.
func (c *checker) externalOf(s *syntax.Use) (e *external) {
	callee, _ := splitCall(s.Value)
	if symbol := c.peek(callee); symbol != nil {
		e, _ = symbol.meaning.(*external)
	}
	return e
}

// outputName finds F in what follows the name of a use in r(s).F(j).
var outputName = regexp.MustCompile(`^(?:\([^()\n]*\))?\.([\pL\pN_]+)`)

// needsTear explains that outputs are read before they are computed.
func (c *checker) needsTear(name *syntax.Name, use *syntax.Use) diag.Diagnostic {
	outputs, at := c.externalOf(use).Outputs, 0
	if found := outputName.FindStringSubmatch(c.tree.File.Text[name.End:]); found != nil {
		at = max(0, slices.IndexFunc(outputs, func(p Port) bool { return p.Name.Text == found[1] }))
	}
	instance, output := Symbol{Name: name.Text}, Symbol{Name: outputs[at].Name.Text, Domain: outputs[at].domain}
	for _, index := range use.Head.Indices {
		instance.Domain = append(instance.Domain, &Symbol{Name: c.brief(index)})
	}
	whole := Symbol{Domain: slices.Concat(instance.Domain, output.Domain)}
	tear := fmt.Sprintf("for a recycle, declare variable tear%s; above, read it here instead, and add below the use: "+
		"equation recycle%[1]s.. tear%[1]s == %s.%s;", whole.indexList(), instance.Signature(), output.Signature())
	if use.Start < name.Start {
		return diag.Errorf(c.span(name), "%q cannot take its own outputs as inputs; %s", name.Text, tear)
	}
	return diag.Errorf(c.span(name), "%q is used before it is declared; move its declaration above this statement, or %s", name.Text, tear).
		Because(c.span(use.Head.Name), "%q is declared here", name.Text)
}
