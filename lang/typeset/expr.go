package typeset

import (
	"slices"
	"strings"
	"unicode/utf8"

	"isdc/lang/check"
	"isdc/lang/syntax"
)

// phrase is an expression with what decides whether it needs brackets.
type phrase struct {
	*math
	level  syntax.Level
	signed bool // it starts with a sign
	greedy bool // it ends in a large operator's operand, which would take in a factor that follows
}

const (
	loosest   syntax.Level = 0
	atomLevel              = syntax.DollarLevel + 1
)

func atom(m *math) phrase { return phrase{math: m, level: atomLevel} }

// atLeast brackets p unless it binds as tightly as level.
func (p phrase) atLeast(level syntax.Level) phrase {
	if p.level < level {
		return atom(paren(p.math))
	}
	return p
}

// closed is p as it may stand before a factor.
func (p phrase) closed() phrase {
	if p.greedy {
		return atom(paren(p.math))
	}
	return p
}

// unsigned is p as it may stand after an operator.
func (p phrase) unsigned() phrase {
	if p.signed {
		return atom(paren(p.math))
	}
	return p
}

var operators = map[syntax.Kind]string{
	syntax.Iff: "⇔", syntax.Implies: "⇒", syntax.Or: "∨", syntax.Xor: "⊻", syntax.And: "∧",
	syntax.Assign: "=", syntax.Equal: "=", syntax.NotEqual: "≠", syntax.Less: "<", syntax.LessEqual: "≤",
	syntax.Greater: ">", syntax.GreaterEqual: "≥", syntax.Plus: "+", syntax.Minus: "−",
}

// expr drops the brackets of the source, and sets those that the notation needs.
func (w *writer) expr(x syntax.Expr) phrase {
	switch x := syntax.Unwrap(x).(type) {
	case *syntax.Number:
		return number(x.Value)
	case *syntax.Label:
		return atom(label(x.Text))
	case *syntax.Group:
		return atom(tuple(w.each(x.Items)))
	case *syntax.For:
		defer w.enter()()
		domain := w.domain(x.Over)
		return phrase{math: seq(w.expr(x.X).math, words(" for "), domain)}
	case *syntax.Unary:
		return w.unary(x)
	case *syntax.Chain:
		return w.chain(x)
	case *syntax.Call:
		return w.call(x)
	default:
		return w.leaf(x)
	}
}

func (w *writer) each(xs []syntax.Expr) (items []*math) {
	for _, x := range xs {
		items = append(items, w.value(x).atLeast(syntax.SumLevel).math)
	}
	return items
}

// value is x as a number: a proposition stands in Iverson's brackets.
func (w *writer) value(x syntax.Expr) phrase {
	p := w.expr(x)
	if p.level > loosest && p.level <= syntax.CompareLevel {
		w.explain(iversonNote)
		return atom(fence("[", p.math, "]"))
	}
	return p
}

var logicalWords = []string{"true", "false", "yes", "no", "exactly", "atleast", "atmost"}

// truth is x as a proposition: a number is compared with 0.
func (w *writer) truth(x syntax.Expr) phrase {
	p, head := w.expr(x), syntax.Unwrap(x)
	if call, ok := head.(*syntax.Call); ok {
		head = call.Callee
	}
	_, isMember := head.(*syntax.Member)
	isNumber := w.is(check.Parameter, head) || !isMember && w.declaration(head) == nil && !slices.Contains(logicalWords, strings.ToLower(path(head)))
	if p.level > syntax.CompareLevel && (p.level < atomLevel || isNumber) {
		return comparison(p.math, "≠", number(0).math)
	}
	return p
}

func comparison(left *math, sign string, right *math) phrase {
	return phrase{math: seq(left, rel(sign), right), level: syntax.CompareLevel}
}

func (w *writer) unary(x *syntax.Unary) phrase {
	if x.Op == syntax.Not {
		return phrase{math: seq(sign("¬"), w.truth(x.X).atLeast(atomLevel).math), level: syntax.NotLevel}
	}
	p := w.value(x.X).atLeast(syntax.ProductLevel).unsigned()
	return phrase{math: seq(sign(operators[x.Op]), p.math), level: min(p.level, syntax.SignLevel), signed: true, greedy: p.greedy}
}

func (w *writer) chain(c *syntax.Chain) phrase {
	level, first := c.Level(), c.Operands[0].X
	switch level {
	case syntax.DollarLevel:
		w.explain(conditionNote)
		value := w.expr(first).atLeast(syntax.ProductLevel).closed()
		return phrase{math: seq(value.math, words(" if "), w.conjunction(conditionsOf(c)))}
	case syntax.PowerLevel:
		return power(w.value(first), w.value(c.Operands[1].X))
	case syntax.ProductLevel:
		return w.product(c)
	case syntax.SumLevel, syntax.CompareLevel:
		return w.terms(c)
	}
	return w.connective(c)
}

func (w *writer) terms(c *syntax.Chain) phrase {
	var parts []*math
	for i, operand := range c.Operands {
		p := w.value(operand.X)
		switch {
		case i == 0:
			parts = append(parts, p.atLeast(syntax.SumLevel).math)
		case c.Level() == syntax.CompareLevel:
			parts = append(parts, rel(operators[operand.Op]), p.atLeast(syntax.SumLevel).math)
		default:
			parts = append(parts, op(operators[operand.Op]), p.atLeast(syntax.ProductLevel).unsigned().math)
		}
	}
	return phrase{math: seq(parts...), level: c.Level()}
}

// connective leaves no reader to know whether ∧ binds more tightly than ∨, or how ⇒ groups.
func (w *writer) connective(c *syntax.Chain) phrase {
	var parts []*math
	level, least, infix := c.Level(), syntax.NotLevel, op
	if level <= syntax.ImpliesLevel {
		least, infix = syntax.OrLevel, rel
	}
	for i, operand := range c.Operands {
		p := w.truth(operand.X).atLeast(least)
		if p.greedy || p.level == syntax.CompareLevel {
			p = atom(paren(p.math))
		}
		if i > 1 && (operand.Op != c.Operands[i-1].Op || level == syntax.IffLevel) {
			parts = []*math{paren(seq(parts...))}
		}
		if operand.Op == syntax.Xor {
			w.explain(xorNote)
		}
		if i > 0 {
			parts = append(parts, infix(operators[operand.Op]))
		}
		parts = append(parts, p.math)
	}
	return phrase{math: seq(parts...), level: level}
}

func (w *writer) conjunction(conditions []syntax.Expr) *math {
	var items []*math
	for _, x := range conditions {
		p := w.truth(x)
		if len(conditions) > 1 {
			p = p.atLeast(syntax.AndLevel).closed()
		}
		items = append(items, p.atLeast(syntax.IffLevel).math)
	}
	return join(items, op("∧"))
}

func conditionsOf(c *syntax.Chain) (conditions []syntax.Expr) {
	for _, operand := range c.Operands[1:] {
		conditions = append(conditions, operand.X)
	}
	return conditions
}

// product makes a fraction of the factors before a run of divisors, and of that run.
func (w *writer) product(c *syntax.Chain) phrase {
	var done, top, bottom phrase
	flush := func() {
		if bottom.math != nil {
			top = quotient(top, bottom)
		}
		done, top, bottom = times(done, top), phrase{}, phrase{}
	}
	for _, operand := range c.Operands {
		p := w.value(operand.X)
		if operand.Op == syntax.Divide {
			bottom = times(bottom, p)
			continue
		}
		if bottom.math != nil {
			flush()
		}
		top = times(top, p)
	}
	flush()
	return done
}

func times(a, b phrase) phrase {
	if a.math == nil {
		return b
	}
	a, b = a.atLeast(syntax.ProductLevel).closed(), b.atLeast(syntax.ProductLevel).unsigned()
	between, left, right := op("⋅"), a.last(), b.first()
	if left.kind == numeral && (isLetter(right) || right.kind == opening) || left.kind == scripted && isLetter(left) && isLetter(right) {
		between = thin()
	}
	return phrase{math: seq(a.math, between, b.math), level: syntax.ProductLevel, signed: a.signed, greedy: b.greedy}
}

func isLetter(m *math) bool {
	if m.kind == scripted {
		m = m.parts[0]
	}
	return m.kind == italic && utf8.RuneCountInString(m.text) == 1
}

func quotient(top, bottom phrase) phrase {
	if m := over(top.math, bottom.math); m.fits(widest) {
		return phrase{math: m, level: syntax.PowerLevel}
	}
	top = top.atLeast(syntax.ProductLevel).closed()
	m := seq(top.math, op("/"), bottom.atLeast(syntax.PowerLevel).math)
	return phrase{math: m, level: syntax.ProductLevel, signed: top.signed, greedy: true}
}

func power(base, exponent phrase) phrase {
	b := base.atLeast(atomLevel)
	if !exponent.fits(widestScript) || !b.last().fits(widest) {
		return atom(apply(token(upright, "power"), base.atLeast(syntax.SumLevel).math, exponent.atLeast(syntax.SumLevel).math))
	}
	return phrase{math: script(b.math, nil, exponent.math), level: syntax.PowerLevel}
}

// leaf is a name or member without arguments.
func (w *writer) leaf(x syntax.Expr) phrase {
	switch x := x.(type) {
	case *syntax.Name:
		if !w.isPredefined(x) {
			break
		}
		switch word := strings.ToLower(x.Text); word {
		case "pi":
			if w.looks["π_"] != "" {
				return atom(token(upright, word))
			}
			return atom(sign("π"))
		case "true", "yes":
			return atom(token(upright, "true"))
		case "false", "no":
			return atom(token(upright, "false"))
		}
	case *syntax.Member:
		if !w.scope.controls(x.X) {
			break
		}
		switch index := w.reference(x.X); strings.ToLower(x.Field.Text) {
		case "first":
			return comparison(apply(token(upright, "ord"), index), "=", number(1).math)
		case "last":
			return comparison(apply(token(upright, "ord"), index), "=", fence("|", w.setName(x.X), "|"))
		case "val":
			return atom(apply(token(upright, "val"), index))
		}
	}
	return atom(w.reference(x))
}
