package typeset

import (
	"slices"

	"isdc/lang/syntax"
)

func (w *writer) variable(v *syntax.Variable) row {
	r, symbol := w.head(v.Head)
	values := sign("ℝ")
	switch v.Kind {
	case syntax.Boolean:
		values = fence("{", list(token(upright, "true"), token(upright, "false")), "}")
	case syntax.Binary:
		values = fence("{", list(number(0).math, number(1).math), "}")
	case syntax.Integer:
		values = sign("ℤ")
	}
	r.symbol, r.formula = symbol, seq(rel("∈"), values)
	return r
}

func (w *writer) bounds(v *syntax.Variable) []row {
	defer w.enter()()
	r, symbol := w.head(v.Head)
	switch {
	case v.Lower != nil:
		ends := w.each([]syntax.Expr{v.Lower, v.Upper})
		r.formula = seq(ends[0], rel("≤"), symbol, rel("≤"), ends[1])
	case v.Kind == syntax.Positive:
		r.formula = comparison(symbol, "≥", number(0).math).math
	case v.Kind == syntax.Negative:
		r.formula = comparison(symbol, "≤", number(0).math).math
	}
	if v.Initial != nil {
		start := comparison(script(symbol, nil, token(upright, "start")), "=", w.value(v.Initial).atLeast(syntax.SumLevel).math)
		r.formula = join([]*math{r.formula, start.math}, comma(), quad())
	}
	if r.formula == nil {
		return nil
	}
	return []row{{formula: r.formula, domain: r.domain}}
}

// signature writes the name of a function or block with its parameters.
func (w *writer) signature(name syntax.Name, parameters []syntax.Formal) *math {
	var items []*math
	for _, p := range parameters {
		item := subscript(w.name(p.Name.Text), w.indices(p.Indices)...)
		if p.Default != nil {
			leave := w.enter()
			w.control(p.Indices)
			item = seq(item, rel("="), w.value(p.Default).atLeast(syntax.SumLevel).math)
			leave()
		}
		items = append(items, item)
	}
	return apply(w.name(name.Text), items...)
}

func (w *writer) block(b *syntax.Block) []section {
	w.inBlock = true
	defer func() { w.inBlock = false }()
	title := "Block " + b.Name.Text
	head := section{title: title, rows: []row{{text: string(b.Description), formula: w.signature(b.Name, b.Parameters)}}}
	body := w.statements(b.Body).chapter(title, sets, data, variables, functions, uses, definitions, constraints, disjunctions, logic, bounds)
	if body == nil {
		return []section{head}
	}
	return slices.Replace(body, 0, 1, head)
}

func (w *writer) curve(c *syntax.Curve) row {
	var points []*math
	for i := range w.shown(len(c.X)) {
		points = append(points, paren(list(number(c.X[i]).math, number(c.Y[i]).math)))
	}
	shape := [...]string{syntax.Spline: "natural cubic spline", syntax.Monotone: "monotone cubic", syntax.Linear: "piecewise linear"}[c.Kind]
	how := words(": " + shape + " through ")
	if c.Smoothing != nil {
		how = seq(words(": "+shape+" with smoothing "), w.value(c.Smoothing).math, words(", fitted to "))
	}
	formula := seq(apply(w.name(c.Name.Text), sign("⋅")), how, abridged(points, len(c.X)))
	return row{text: string(c.Description), formula: formula}
}

func (w *writer) external(e *syntax.External) []row {
	var inputs []syntax.Formal
	for _, p := range e.Inputs {
		inputs = append(inputs, syntax.Formal{Name: p.Name, Indices: p.Indices, Default: p.Default})
	}
	rows := []row{{text: string(e.Description)}}
	for _, clause := range []struct {
		name  string
		value syntax.Expr
	}{{"noise", e.Noise}, {"timeout", e.Timeout}} {
		if clause.value != nil {
			rows = append(rows, row{symbol: words(clause.name), formula: w.expr(clause.value).math})
		}
	}
	if e.Command != nil {
		rows = append(rows, row{symbol: words("command"), text: e.Command.Text})
	}
	var outputs []*math
	for i, p := range slices.Concat(e.Inputs, e.Outputs) {
		symbol := subscript(w.name(p.Name.Text), w.indices(p.Indices)...)
		if i >= len(e.Inputs) {
			outputs = append(outputs, symbol)
		}
		if p.Description != "" {
			rows = append(rows, row{symbol: symbol, text: string(p.Description)})
		}
	}
	rows[0].formula = seq(w.signature(e.Name, inputs), rel("↦"), tuple(outputs))
	return rows
}
