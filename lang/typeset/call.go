package typeset

import (
	"cmp"
	"slices"
	"strings"

	"isdc/lang/check"
	"isdc/lang/syntax"
)

var attributes = map[string]string{"lo": "lo", "up": "up", "fx": "fix", "l": "start", "scale": "scale"}

// attribute returns the superscript for x.lo and its like, or nil if the field is a member of a use or file.
func (w *writer) attribute(x *syntax.Member) *math {
	owner := w.names.Mention(x.X).Target()
	hasMembers := w.names.Mention(x).Target() != nil || owner != nil && (owner.Kind == check.Instances || owner.Kind == check.Library)
	if word := attributes[strings.ToLower(x.Field.Text)]; word != "" && !hasMembers {
		return token(upright, word)
	}
	return nil
}

// reference writes a path, with indices as subscripts.
func (w *writer) reference(x syntax.Expr, indices ...*math) *math {
	switch x := x.(type) {
	case *syntax.Name:
		return subscript(w.name(x.Text), indices...)
	case *syntax.Call:
		return w.reference(x.Callee, append(w.indices(x.Args), indices...)...)
	case *syntax.Member:
		if above := w.attribute(x); above != nil {
			return script(w.reference(x.X, indices...), nil, above)
		}
		return seq(w.reference(x.X), sign("."), subscript(w.name(x.Field.Text), indices...))
	}
	return subscript(w.expr(x).atLeast(atomLevel).math, indices...)
}

func (w *writer) call(x *syntax.Call) phrase {
	switch d := w.declaration(x.Callee); {
	case w.isPredefined(x.Callee):
		return w.builtIn(strings.ToLower(path(x.Callee)), x.Args)
	case d == nil || d.Kind == check.Argument && d.Indices == nil: // a member or parameter, of which only the arguments tell
		if len(x.Args) > 0 && !slices.ContainsFunc(x.Args, func(arg syntax.Expr) bool { return !w.isIndex(arg) }) {
			return atom(w.reference(x))
		}
	case d.Kind == check.Set:
		return comparison(tuple(w.indices(x.Args)), "∈", w.setName(x.Callee))
	case d.Kind != check.Function && d.Kind != check.Curve && d.Kind != check.Block:
		return atom(w.reference(x))
	}
	return atom(w.invocation(x))
}

// invocation is a call of a function, curve or block.
func (w *writer) invocation(x *syntax.Call) *math {
	var args []*math
	for _, arg := range x.Args {
		name, value := syntax.SplitNamed(arg)
		m := w.value(value).atLeast(syntax.SumLevel).math
		if w.is(check.Set, value) && !w.scope.controls(value) {
			m = w.setName(value)
		}
		if name != nil {
			m = seq(w.name(name.Text), rel("="), m)
		}
		args = append(args, m)
	}
	return apply(w.reference(x.Callee), args...)
}

var largeOperators = map[string]string{"sum": "∑", "prod": "∏", "smin": "min", "smax": "max"}

var functionNames = map[string]string{"log": "ln", "asin": "arcsin", "acos": "arccos", "atan": "arctan", "sign": "sgn"}

var fences = map[string][2]string{"abs": {"|", "|"}, "floor": {"⌊", "⌋"}, "ceil": {"⌈", "⌉"}}

func (w *writer) builtIn(word string, args []syntax.Expr) phrase {
	one, two := len(args) == 1, len(args) == 2
	switch {
	case two && largeOperators[word] != "":
		defer w.enter()()
		operator, least := big(largeOperators[word], w.domain(args[0])), syntax.ProductLevel
		if word != "sum" {
			least = syntax.PowerLevel
		}
		body := w.value(args[1]).atLeast(least).unsigned()
		return phrase{math: seq(operator, body.math), level: syntax.ProductLevel, greedy: true}
	case one && fences[word][0] != "":
		return atom(fence(fences[word][0], w.value(args[0]).math, fences[word][1]))
	case one && word == "card":
		return atom(fence("|", w.setName(args[0]), "|"))
	case one && word == "sqr":
		return power(w.value(args[0]), number(2))
	case two && word == "power":
		return power(w.value(args[0]), w.value(args[1]))
	case one && word == "sqrt":
		return root(w.value(args[0]))
	case one && (word == "log10" || word == "log2"):
		return atom(apply(subscript(token(upright, "log"), token(numeral, word[len("log"):])), w.value(args[0]).math))
	case two && word == "sameas":
		return comparison(list(w.indices(args[:1])...), "=", list(w.indices(args[1:])...))
	case two && word == "range":
		return atom(fence("{", list(w.value(args[0]).math, sign("…"), w.value(args[1]).math), "}"))
	case len(args) > 0 && (word == "any" || word == "all"):
		return w.quantified(word, args)
	case len(args) > 1 && (word == "exactly" || word == "atleast" || word == "atmost"):
		items := w.each(args[:1])
		for _, arg := range args[1:] {
			item := w.truth(arg)
			if !two {
				item = item.atLeast(syntax.IffLevel)
			}
			items = append(items, item.math)
		}
		return atom(apply(token(upright, word), items...))
	case one:
		return atom(apply(token(upright, cmp.Or(functionNames[word], word)), w.value(args[0]).math))
	case word == "valid":
		w.explain(validNote)
	}
	return atom(apply(token(upright, word), w.each(args)...))
}

func root(p phrase) phrase {
	if !p.fits(widest) {
		return power(p, atom(seq(number(1).math, sign("/"), number(2).math)))
	}
	return phrase{math: &math{kind: radical, parts: []*math{p.math}, width: p.width + 1, lines: p.lines, depth: p.depth + 1}, level: syntax.PowerLevel}
}

// operand is the operand of a large ∨ or ∧, with that operator if it has a loop.
// A condition on it joins the loop's, since what is absent is left out.
func (w *writer) operand(tall string, x syntax.Expr) (operator *math, p phrase) {
	loop, ok := x.(*syntax.For)
	if ok {
		x = loop.X
	}
	x, conditions := unguarded(x)
	switch {
	case ok:
		operator = big(tall, w.loop([]syntax.Expr{loop.Over}, conditions))
	case conditions != nil:
		operator = big(tall, w.conjunction(conditions))
	}
	return operator, w.truth(x)
}

// quantified writes any and all with ∨ and ∧.
func (w *writer) quantified(word string, args []syntax.Expr) phrase {
	small, tall, level := "∨", "⋁", syntax.OrLevel
	if word == "all" {
		small, tall, level = "∧", "⋀", syntax.AndLevel
	}
	var items []*math
	for _, arg := range args {
		leave := w.enter()
		operator, p := w.operand(tall, arg)
		leave()
		if p.level != syntax.NotLevel {
			p = p.atLeast(atomLevel)
		}
		m := seq(operator, p.math)
		if operator != nil && len(args) > 1 {
			m = paren(m)
		}
		items = append(items, m)
	}
	return phrase{math: join(items, op(small)), level: level, greedy: len(args) == 1}
}
