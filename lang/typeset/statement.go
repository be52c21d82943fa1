package typeset

import "isdc/lang/syntax"

func (w *writer) statements(statements []syntax.Statement) *parts {
	p, order := &parts{}, evaluation{readers: map[string][topics]bool{}}
	add := func(t topic, s syntax.Statement, rows []row) {
		for _, r := range rows {
			if r.origin = s.Extent(); w.isFull(p.rows[t]) {
				p.omitted[t]++
			} else {
				p.rows[t] = append(p.rows[t], r)
			}
		}
	}
	for _, s := range statements {
		t := w.topicOf(s)
		switch block, isBlock := s.(*syntax.Block); {
		case isBlock:
			p.blocks = append(p.blocks, w.block(block)...)
		case t == topics:
		case w.isFull(p.rows[t]):
			p.omitted[t]++
		default:
			order.follow(s, t)
			add(t, s, w.statement(s))
		}
		if v, ok := s.(*syntax.Variable); ok {
			add(bounds, s, w.bounds(v))
		}
	}
	if order.matters {
		w.nameLines(p)
	}
	return p
}

// topicOf returns topics for a statement that is no part of the mathematics.
func (w *writer) topicOf(s syntax.Statement) topic {
	switch s := s.(type) {
	case *syntax.Data:
		if s.Kind == syntax.Set {
			return sets
		}
		return data
	case *syntax.Bare:
		return w.topicOfBare(s)
	case *syntax.Constraint:
		if s.Logic {
			return logic
		}
		return constraints
	case *syntax.Alias:
		return sets
	case *syntax.Assert:
		return data
	case *syntax.Variable:
		return variables
	case *syntax.Expression:
		return definitions
	case *syntax.Disjunction:
		return disjunctions
	case *syntax.Use:
		return uses
	case *syntax.Solve:
		return objectives
	case *syntax.Function, *syntax.Curve:
		return functions
	case *syntax.External:
		return externals
	case *syntax.Import:
		return imports
	case *syntax.Option:
		return options
	}
	return topics
}

func (w *writer) topicOfBare(s *syntax.Bare) topic {
	if s.Right == nil {
		return constraints
	}
	target, _ := unguarded(s.Left)
	if call, ok := target.(*syntax.Call); ok {
		target = call.Callee
	}
	if member, ok := target.(*syntax.Member); ok && w.attribute(member) != nil {
		return bounds
	}
	if _, replaced := w.overrides[path(target)]; replaced && !w.inBlock {
		return topics
	}
	return data
}

// widestTag is the widest description, such as a unit, that stands beside a definition and not above it.
const widestTag = 9

func (w *writer) statement(s syntax.Statement) []row {
	defer w.enter()()
	switch s := s.(type) {
	case *syntax.Data:
		return w.data(s)
	case *syntax.Alias:
		return []row{{symbol: list(w.indices(s.Names)...), text: "indices of one set", formula: w.setName(s.Names[0])}}
	case *syntax.Variable:
		return []row{w.variable(s)}
	case *syntax.Expression:
		r, symbol := w.head(s.Head)
		r.formula = seq(symbol, rel("≡"), w.expr(s.Value).math)
		if textWidth(r.text) <= widestTag {
			r.name, r.text = r.text, ""
		}
		return []row{r}
	case *syntax.Use:
		r, symbol := w.head(s.Head)
		if call, ok := s.Value.(*syntax.Call); ok {
			r.formula = seq(symbol, rel("≡"), w.invocation(call))
		} else {
			r.formula = seq(symbol, rel("≡"), w.expr(s.Value).math)
		}
		return []row{r}
	case *syntax.Constraint:
		r := w.named(s.Head)
		r.formula = w.truth(s.Body).math
		return []row{r}
	case *syntax.Bare:
		return []row{w.bare(s)}
	case *syntax.Disjunction:
		return []row{w.disjunction(s)}
	case *syntax.Assert:
		r := row{symbol: words("checked:"), formula: w.truth(s.Condition).math}
		if s.Message != "" {
			r.domain = words("or else “" + string(s.Message) + "”")
		}
		return []row{r}
	case *syntax.Solve:
		return w.solve(s)
	case *syntax.Function:
		signature := w.signature(s.Name, s.Parameters)
		return []row{{text: string(s.Description), formula: seq(signature, rel("≡"), w.expr(s.Value).math)}}
	case *syntax.Curve:
		return []row{w.curve(s)}
	case *syntax.External:
		return w.external(s)
	case *syntax.Import:
		return []row{{symbol: w.name(s.Prefix.Text), text: "the file “" + s.Path.Text + "”: part of the model, but not shown here"}}
	case *syntax.Option:
		return []row{{formula: seq(token(upright, s.Name.Text), rel("="), w.expr(s.Value).math)}}
	}
	return nil
}

// head starts the row of a declaration, and returns the declared symbol with its indices.
func (w *writer) head(h syntax.Head) (r row, symbol *math) {
	h.Indices = w.distinct(h.Indices)
	r = row{text: string(h.Description), domain: w.forAll(h.Indices, h.Condition)}
	return r, subscript(w.name(h.Name.Text), w.indices(h.Indices)...)
}

// named starts the row of a statement whose name no expression uses.
func (w *writer) named(h syntax.Head) row {
	r := row{text: string(h.Description), domain: w.forAll(h.Indices, h.Condition), name: h.Name.Text}
	for _, x := range h.Indices {
		if lag, ok := x.(*syntax.Chain); ok {
			r.domain = list(r.domain, seq(w.lag(lag), rel("∈"), w.setName(lag.Operands[0].X)))
		}
	}
	return r
}

func (w *writer) bare(s *syntax.Bare) row {
	if s.Right == nil {
		return row{formula: w.truth(s.Left).math}
	}
	w.explain(assignNote)
	target, conditions := unguarded(s.Left)
	r := row{domain: w.forAll(indicesIn(target), conditions...)}
	r.formula = seq(w.expr(target).atLeast(syntax.SumLevel).math, rel("←"), w.expr(s.Right).math)
	return r
}

// indicesIn lists the indices along a path such as main(s).F(j).
func indicesIn(x syntax.Expr) []syntax.Expr {
	switch x := x.(type) {
	case *syntax.Call:
		return append(indicesIn(x.Callee), x.Args...)
	case *syntax.Member:
		return indicesIn(x.X)
	}
	return nil
}
