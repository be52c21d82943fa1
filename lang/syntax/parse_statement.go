package syntax

import (
	"strings"

	"isdc/lang/diag"
)

// openingKeyword returns the keyword that begins the clause. The same word is a name where a statement
// could not go on as it does, as in "table(i) = 2;".
func (p *parser) openingKeyword() keyword {
	if p.tokens[0].kind != identifier {
		return noKeyword
	}
	word, following := keywordOf(p.textOf(p.tokens[0])), p.tokens[1].kind
	switch {
	case word == noKeyword:
	case following == identifier || following == quoted || following == numeral || following == dots ||
		following.isReservedWord() || len(p.tokens) == 2 || p.last().kind == leftBrace:
		return word
	case word == kwAssert && (following == leftParen || following == Minus || following == Plus):
		return word
	case following == leftParen && !p.comparesOrAssigns():
		return word
	}
	return noKeyword
}

// comparesOrAssigns reports whether the clause has an "=" or a comparison outside brackets, and no "..".
func (p *parser) comparesOrAssigns() bool {
	i := p.findOutsideBrackets(func(k Kind) bool { return k.Level() == CompareLevel || k == dots })
	return i >= 0 && p.tokens[i].kind != dots
}

func (p *parser) findOutsideBrackets(match func(Kind) bool) int {
	depth := 0
	for i, t := range p.tokens {
		if depth += t.kind.opens(); depth == 0 && match(t.kind) {
			return i
		}
	}
	return -1
}

// opens returns 1 for an opening bracket and -1 for a closing one.
func (k Kind) opens() int {
	switch k {
	case leftParen, leftBracket:
		return 1
	case rightParen, rightBracket:
		return -1
	}
	return 0
}

// statement reads the statement that starts with the current clause, appends it to list, and moves on.
func (p *parser) statement(list []Statement) []Statement {
	switch p.keyword {
	case kwDisjunction, kwInclusive:
		return append(list, p.disjunction())
	case kwBlock:
		return append(list, p.block())
	}
	before := len(list)
	p.stars = nil
	if len(p.tokens) > 1 || p.peek().kind != semicolon {
		if !p.attempt(func() { p.simpleStatement(&list) }) {
			list = append(list[:before], p.salvage())
		}
	}
	p.leaveClause()
	return list
}

// leaveClause moves to the next clause, past the braces that this one opens, if any.
func (p *parser) leaveClause() {
	if p.last().kind == rightBrace {
		p.scanner.at = int(p.last().Start) // it is a clause of its own
	}
	for open := 0; ; {
		if p.last().kind == leftBrace {
			open++
		}
		if p.nextClause(); open == 0 || p.atEnd() {
			return
		}
		if p.last().kind == rightBrace {
			open--
		}
	}
}

func (p *parser) simpleStatement(list *[]Statement) {
	start := p.peek().Range
	item := p.itemReader()
	for more := true; more; start = p.peek().Range {
		s := item()
		s.place(p.since(start))
		*list = append(*list, s)
		more = p.anotherItem()
	}
	if p.peek().kind != semicolon {
		p.missingSemicolon()
	}
	p.checkPowersOfTen()
	for _, star := range p.stars {
		p.report(diag.Warningf(p.span(star), `inside a statement this "*" is an operator; indent it, or start a comment with "#"`))
	}
}

// anotherItem reports whether the statement lists a further name, after a comma or on a new line.
func (p *parser) anotherItem() bool {
	switch p.keyword {
	case noKeyword, kwAssert, kwSolve, kwSweep, kwTable, kwExternal:
		return false
	case kwEquation, kwLogic, kwDisplay, kwAlias, kwOption, kwUse, kwImport, kwCurve:
		return p.accept(comma)
	}
	t := p.peek()
	return p.accept(comma) || t.kind == identifier && t.startsLine && p.startsItem(p.at)
}

// startsItem reports whether the name at token i can begin the declaration of a name.
func (p *parser) startsItem(i int) bool {
	word := p.textOf(p.tokens[i])
	return keywordOf(word) == noKeyword && p.token(i+1).kind != dot &&
		!strings.EqualFold(word, "in") && !strings.EqualFold(word, "start") && !strings.EqualFold(word, "from")
}

// itemReader consumes the statement's keywords and returns the function that reads each item after them.
func (p *parser) itemReader() func() Statement {
	if p.keyword == noKeyword {
		return p.bare
	}
	first := p.next()
	switch p.keyword {
	case kwSet, kwScalar, kwParameter, kwTable:
		return p.data
	case kwModifier, kwVariable, kwBoolean:
		return p.variableReader(first)
	case kwEquation, kwLogic:
		return p.constraint
	case kwAlias:
		return p.alias
	case kwExpression:
		return func() Statement { return parseAs[Expression](p) }
	case kwFunction:
		return func() Statement { return parseAs[Function](p) }
	case kwUse:
		return func() Statement { return parseAs[Use](p) }
	case kwImport:
		return p.importItem
	case kwCurve:
		return p.curve
	case kwExternal:
		return p.external
	case kwAssert:
		return func() Statement { return parseAs[Assert](p) }
	case kwOption:
		return func() Statement { return parseAs[Option](p) }
	case kwDisplay:
		return func() Statement { return parseAs[Display](p) }
	case kwSolve, kwSweep:
		return p.solve
	}
	p.misplaced(first)
	return nil
}

// misplaced fails on a keyword that begins no statement here.
func (p *parser) misplaced(word token) {
	if p.keyword == kwModel {
		p.fail(word.Range, "a model statement is not needed, since every equation is part of the model; remove it"+importAdvice)
	}
	p.fail(word.Range, "%q begins a disjunct, which belongs inside a disjunction: %s", p.textOf(word), forms[kwDisjunction])
}

// bare = expression [ "=" expression ]
func (p *parser) bare() Statement {
	p.rejectForeignStatement()
	s := p.nodes.bare.New(Bare{})
	sign := p.findOutsideBrackets(func(k Kind) bool { return k.Level() != notAnOperator && k.Level() <= CompareLevel })
	if sign < 0 || p.tokens[sign].kind != Assign {
		s.Left = p.expr()
		return s
	}
	s.Left = p.binary(SumLevel)
	if s.Sign = p.peek().Range; !p.accept(Assign) {
		p.expected(`"="`)
	}
	s.Right = p.expr()
	return s
}

var modifiers = map[string]VariableKind{"positive": Positive, "negative": Negative, "binary": Binary, "integer": Integer}

func (p *parser) variableReader(first token) func() Statement {
	kind := Free
	switch p.keyword {
	case kwBoolean:
		kind = Boolean
		if t := p.peek(); keywordOf(p.textOf(t)) == kwVariable && p.token(p.at+1).kind == identifier {
			p.fail(t.Range, `remove %q: a Boolean is declared as "boolean NAME;"`, p.textOf(t))
		}
	case kwModifier:
		kind, p.keyword = modifiers[strings.ToLower(p.textOf(first))], kwVariable
		switch t := p.peek(); keywordOf(p.textOf(t)) {
		case kwVariable:
			p.next()
		case kwModifier:
			p.fail(first.To(t.Range), `a variable takes one of these words; write "integer variable NAME in [0, inf]" or the like`)
		default:
			p.expected(`"variable"`)
		}
	}
	var previous *Variable
	return func() Statement {
		v := p.plainVariable()
		if v == nil {
			v = parseAs[Variable](p)
		}
		v.Kind, v.Follows, previous = kind, previous, v
		return v
	}
}

func (p *parser) constraint() Statement {
	if p.keyword == kwEquation && p.findOutsideBrackets(func(k Kind) bool { return k == dots || k.Level() == CompareLevel }) < 0 &&
		p.peek().kind == identifier && p.last().kind == semicolon && !p.hasUnclosedBracket() {
		p.fail(p.peek().Range, "an equation is declared and defined at once, so %q needs its relation here: %s",
			p.textOf(p.peek()), forms[kwEquation])
	}
	c := p.plainConstraint()
	if c == nil {
		c = parseAs[Constraint](p)
	}
	c.Logic = p.keyword == kwLogic
	return c
}

func (p *parser) hasUnclosedBracket() bool {
	return p.findOutsideBrackets(func(k Kind) bool { return k == semicolon }) < 0
}

func (p *parser) alias() Statement {
	switch {
	case p.peek().kind != leftParen:
		p.expected(`"("`)
	case p.token(p.at+1).kind == identifier && p.token(p.at+2).kind != comma && p.token(p.at+2).kind != dot:
		p.at += 2
		p.expected(`","`)
	}
	return parseAs[Alias](p)
}

func (p *parser) data() Statement {
	p.rejectUniverse()
	d := parseAs[Data](p)
	if p.atFrom() {
		d.From = p.from(d)
	}
	switch p.keyword {
	case kwTable:
		d.Kind = Parameter
		if d.List == nil {
			p.expected(`"(" and the table's sets`)
		}
		p.rejectTableFrom(d.List.Range)
		p.table(d)
		return d
	case kwScalar:
		d.Kind = Scalar
	case kwParameter:
		d.Kind = Parameter
	}
	if d.List != nil {
		d.Entries = p.dataList(d)
	}
	return d
}
