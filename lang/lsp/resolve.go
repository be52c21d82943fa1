package lsp

import (
	"slices"

	"isdc/lang/syntax"
)

// resolver walks the statements of one file, by the checker's rules of scope.
type resolver struct {
	*project
	file    *file
	scope   *scope
	owner   *symbol // the block or function being read
	showing bool    // in a display statement
}

func (r *resolver) enter(extent syntax.Range) *scope {
	r.scope = &scope{extent: extent, outer: r.scope, byName: map[string]*symbol{}}
	r.file.scopes = append(r.file.scopes, r.scope)
	return r.scope
}

func (r *resolver) leave() { r.scope = r.scope.outer }

// define makes a symbol that no name refers to yet.
func (r *resolver) define(name syntax.Name, kind kind, keyword string, in syntax.Statement) *symbol {
	s := &symbol{mention: r.mention(name, declaration, nil), kind: kind, keyword: keyword, statement: in, owner: r.owner}
	s.targets, s.visibleFrom = []*symbol{s}, in.Extent().End
	return s
}

func (r *resolver) declare(s *symbol) *symbol {
	if earlier := r.scope.byName[s.Text]; earlier == nil || earlier.kind == guessedKind {
		r.scope.byName[s.Text] = s
	}
	r.scope.symbols = append(r.scope.symbols, s)
	return s
}

func (r *resolver) head(h *syntax.Head, kind kind, keyword string, in syntax.Statement) *symbol {
	s := r.define(h.Name, kind, keyword, in)
	s.description = string(h.Description)
	r.index(s, h.Indices)
	r.exprs(h.Condition)
	return s
}

func (r *resolver) index(s *symbol, indices []syntax.Expr) {
	s.indices = indices
	for _, x := range indices {
		s.domain = append(s.domain, r.expr(x))
	}
}

var (
	dataKeywords     = [...]string{syntax.Set: "set", syntax.Scalar: "scalar", syntax.Parameter: "parameter"}
	dataKinds        = [...]kind{syntax.Set: setKind, syntax.Scalar: dataKind, syntax.Parameter: dataKind}
	variableKeywords = [...]string{
		syntax.Free: "variable", syntax.Positive: "positive variable", syntax.Negative: "negative variable",
		syntax.Binary: "binary variable", syntax.Integer: "integer variable", syntax.Boolean: "boolean",
	}
)

func (r *resolver) statements(list []syntax.Statement) {
	for _, s := range list {
		r.statement(s)
	}
}

func (r *resolver) statement(s syntax.Statement) {
	switch s := s.(type) {
	case *syntax.Data:
		r.declare(r.head(&s.Head, dataKinds[s.Kind], dataKeywords[s.Kind], s))
		r.exprs(s.Value)
	case *syntax.Variable:
		if v := r.declare(r.head(&s.Head, variableKind, variableKeywords[s.Kind], s)); s.Kind == syntax.Boolean {
			v.kind = booleanKind
		}
		r.exprs(s.Lower, s.Upper, s.Initial)
	case *syntax.Expression:
		r.declare(r.head(&s.Head, expressionKind, "expression", s))
		r.exprs(s.Value)
	case *syntax.Curve:
		r.declare(r.define(s.Name, functionKind, "curve", s)).description = string(s.Description)
		r.exprs(s.Smoothing)
	case *syntax.Function:
		r.callable(r.define(s.Name, functionKind, "function", s), s.Description, s.Parameters, func() { r.exprs(s.Value) })
	case *syntax.Block:
		r.callable(r.define(s.Name, blockKind, "block", s), s.Description, s.Parameters, func() { r.statements(s.Body) })
	case *syntax.External:
		r.external(s)
	case *syntax.Use:
		use := r.declare(r.head(&s.Head, useKind, "use", s))
		if use.origin = r.expr(s.Value); r.scope != r.body() {
			r.body().inDisjuncts = append(r.body().inDisjuncts, use)
		}
	case *syntax.Alias:
		r.alias(s)
	case *syntax.Import:
		library := r.declare(r.define(s.Prefix, libraryKind, "import", s))
		if f, err := r.load(imported(r.file.id, s.Path.Text)); err == nil {
			library.body, r.file.imports = f.top, append(r.file.imports, link{s.Path.Range, f})
		}
	case *syntax.Constraint:
		if title := r.head(&s.Head, titleKind, "equation", s); s.Logic {
			title.keyword = "logic"
		}
		r.exprs(s.Body)
	case *syntax.Disjunction:
		r.disjunction(s)
	case *syntax.Bare:
		r.exprs(s.Left, s.Right)
	case *syntax.Assert:
		r.exprs(s.Condition)
	case *syntax.Option:
		r.exprs(s.Value)
	case *syntax.Solve:
		r.solve(s)
	case *syntax.Display:
		r.showing = true
		r.exprs(s.Item)
		r.showing = false
	case *syntax.Broken:
		r.broken(s)
	}
}

// body returns the scope of the block or file being read.
func (r *resolver) body() *scope {
	if r.owner != nil {
		return r.owner.body
	}
	return r.file.top
}

// callable reads a function or block, each of whose parameters sees those before it.
func (r *resolver) callable(s *symbol, description syntax.Text, formals []syntax.Formal, readBody func()) {
	r.declare(s).description = string(description)
	outer := r.owner
	r.owner, s.body = s, r.enter(s.statement.Extent())
	for _, formal := range formals {
		f := r.declare(r.define(formal.Name, formalKind, "argument", s.statement))
		r.index(f, formal.Indices)
		f.visibleFrom, f.byDefault = formal.Name.End, formal.Default
		if len(formal.Indices) > 0 {
			f.visibleFrom = formal.Indices[len(formal.Indices)-1].Extent().End
		}
		if formal.Default != nil {
			f.visibleFrom = formal.Default.Extent().End
		}
		if byDefault := r.expr(formal.Default); byDefault != nil {
			r.calls = append(r.calls, call{argument: byDefault, name: f.mention})
		}
		s.formals = append(s.formals, f)
	}
	readBody()
	r.leave()
	r.owner = outer
}

// external reads an external block. Only the defaults of its inputs see other inputs.
func (r *resolver) external(s *syntax.External) {
	block := r.define(s.Name, blockKind, "external", s)
	var inputs []syntax.Formal
	for _, port := range s.Inputs {
		inputs = append(inputs, syntax.Formal{Name: port.Name, Default: port.Default})
	}
	r.callable(block, s.Description, inputs, func() {})
	ports := slices.Clone(block.formals)
	for _, port := range s.Outputs {
		output := r.define(port.Name, expressionKind, "output", s)
		output.owner, block.body.byName[output.Text] = block, output
		block.body.symbols, ports = append(block.body.symbols, output), append(ports, output)
	}
	for i, port := range slices.Concat(s.Inputs, s.Outputs) {
		ports[i].description = string(port.Description)
		r.index(ports[i], port.Indices)
	}
	r.exprs(s.Noise, s.Timeout)
}

func (r *resolver) alias(s *syntax.Alias) {
	// As in GAMS, the set may stand anywhere in the list.
	at := max(0, slices.IndexFunc(s.Names, func(x syntax.Expr) bool {
		name, isName := x.(*syntax.Name)
		return !isName || r.scope.lookUp(name.Text, name.Start) != nil
	}))
	set := r.expr(s.Names[at])
	for i, x := range s.Names {
		if name, isName := x.(*syntax.Name); isName && i != at {
			r.declare(r.define(*name, setKind, "alias", s)).origin = set
		}
	}
}

func (r *resolver) disjunction(s *syntax.Disjunction) {
	r.head(&s.Head, titleKind, "disjunction", s)
	var previous *scope
	for _, disjunct := range s.Disjuncts {
		if disjunct == nil {
			continue
		}
		if previous != nil {
			previous.extent.End = disjunct.Start
		}
		r.exprs(disjunct.Head, disjunct.Over)
		previous = r.enter(syntax.Range{Start: disjunct.End, End: s.End})
		r.statements(disjunct.Body)
		r.leave()
	}
}

func (r *resolver) solve(s *syntax.Solve) {
	if s.Name != nil {
		if title := r.define(*s.Name, titleKind, "solve", s); s.Epsilons != nil {
			title.keyword = "sweep"
		}
	}
	r.exprs(s.Objective)
	for _, e := range s.Epsilons {
		r.exprs(e.Objective, e.Points, e.Lower, e.Upper)
	}
}
