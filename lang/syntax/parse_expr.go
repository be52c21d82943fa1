package syntax

import (
	"math"
	"strconv"
	"strings"

	"isdc/lang/limit"
)

func (p *parser) expr() Expr { return p.binary(IffLevel) }

// binary reads operands joined by operators of the given level or a tighter one, by precedence climbing.
func (p *parser) binary(lowest Level) Expr {
	p.descend()
	x := p.unary(lowest)
	for level := p.operator().Level(); level >= lowest; level = p.operator().Level() {
		x = p.chain(x, level)
	}
	p.depth--
	return x
}

func (p *parser) descend() {
	if p.depth++; p.depth > p.scanner.limits.Of(limit.Nesting) {
		p.fail(p.peek().Range, "the expression is nested more than %s deep%s", p.scanner.limits.Show(limit.Nesting), p.scanner.limits.Advice(limit.Nesting))
	}
}

func (p *parser) operator() Kind {
	t := p.peek()
	if t.kind == identifier {
		return lookUp(comparisonWords, p.textOf(t))
	}
	return t.kind
}

func (p *parser) chain(first Expr, level Level) Expr {
	base := len(p.operands)
	p.operands = append(p.operands, Operand{X: first})
	for op := p.operator(); op.Level() == level; op = p.operator() {
		operand := Operand{Op: op, At: p.next().Range}
		if p.isStarInColumnOne(operand.At) {
			p.stars = append(p.stars, operand.At)
		}
		switch {
		case level == DollarLevel:
			operand.X = p.condition()
		case level.rightToLeft():
			operand.X = p.binary(level)
		default:
			operand.X = p.binary(level + 1)
		}
		p.operands = append(p.operands, operand)
	}
	operands := p.nodes.operands.Copy(p.operands[base:])
	p.operands = p.operands[:base]
	return p.nodes.chains.New(Chain{p.since(first.Extent()), operands})
}

func (p *parser) isStarInColumnOne(at Range) bool {
	return at.Start > 0 && strings.HasPrefix(p.text[at.Start-1:], "\n*")
}

// unary = ("+" | "-" | "not") operand | postfix
func (p *parser) unary(lowest Level) Expr {
	t := p.peek()
	level := SignLevel
	switch {
	case t.kind == Not && lowest > NotLevel:
		p.fail(t.Range, `put brackets around this "not" and its operand: (not ...)`)
	case t.kind == Not:
		level = NotLevel
	case t.kind != Plus && t.kind != Minus:
		return p.postfix()
	}
	p.next()
	x := p.binary(level)
	return p.nodes.unaries.New(Unary{p.since(t.Range), t.kind, x})
}

// condition reads what follows a "$".
func (p *parser) condition() Expr {
	if t := p.peek(); t.kind == Not {
		p.fail(t.Range, `a condition with "not" needs brackets: $(not ...)`)
	}
	return p.postfix()
}

// postfix = primary { "(" arguments ")" | "." name }
func (p *parser) postfix() Expr {
	named := p.peek().kind == identifier
	x := p.primary()
	outer := p.depth
	for called := false; named; p.descend() {
		switch kind := p.peek().kind; {
		case kind == leftParen && !called:
			args := p.list()
			x, called = p.nodes.calls.New(Call{p.since(x.Extent()), x, args}), true
		case kind == dot:
			p.next()
			field := p.name()
			x, called = &Member{p.since(x.Extent()), x, field}, false
		default:
			named = false
		}
	}
	p.depth = outer
	return x
}

// primary = name | number | "inf" | label | "(" expression { "," expression } ")"
func (p *parser) primary() Expr {
	switch t := p.peek(); t.kind {
	case identifier:
		return p.nodes.names.New(p.name())
	case numeral:
		p.next()
		return p.nodes.numbers.New(Number{t.Range, p.number(t.Range)})
	case wordInf:
		p.next()
		return p.nodes.numbers.New(Number{t.Range, math.Inf(1)})
	case quoted:
		p.next()
		return &Label{t.Range, unquote(p.textOf(t))}
	case leftParen:
		items := p.list()
		if len(items) == 0 {
			p.fail(p.since(t.Range), "these brackets are empty")
		}
		return p.nodes.groups.New(Group{p.since(t.Range), items})
	}
	p.expected(anExpression)
	return nil
}

// list = "(" [ argument { "," argument } ] ")"
func (p *parser) list() []Expr {
	opening := p.next()
	base := len(p.items)
	for more := p.peek().kind != rightParen; more; more = p.accept(comma) {
		item := p.argument()
		p.items = append(p.items, item)
	}
	if !p.accept(rightParen) {
		p.unclosed(opening)
	}
	items := p.nodes.items.Copy(p.items[base:])
	p.items = p.items[:base]
	return items
}

// argument = expression [ "for" expression ]
func (p *parser) argument() Expr {
	x := p.expr()
	if !p.accept(wordFor) {
		return x
	}
	over := p.expr()
	return &For{p.since(x.Extent()), x, over}
}

func (p *parser) name() Name {
	t := p.peek()
	if t.kind != identifier {
		p.expected(aName)
	}
	p.next()
	return Name{t.Range, p.textOf(t)}
}

// number converts a literal that the scanner has accepted.
func (p *parser) number(at Range) float64 {
	text := at.in(p.text)
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		value, err = strconv.ParseFloat(withE(plainMinus(text)), 64)
	}
	if err != nil {
		p.fail(at, "the number %s is too large; write inf for infinity", p.span(at).Brief())
	}
	return value
}

func plainMinus(text string) string {
	return strings.Map(func(r rune) rune {
		if typographicSymbol(r) == Minus {
			return '-'
		}
		return r
	}, text)
}
