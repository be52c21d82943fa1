package syntax

import "isdc/lang/limit"

// disjunction = [ "inclusive" ] "disjunction" head "{" { disjunct } "}"
func (p *parser) disjunction() Statement {
	start := p.peek().Range
	var d *Disjunction
	if !p.attempt(func() { d = p.disjunctionHead() }) {
		broken := p.salvage()
		if p.last().kind == leftBrace && p.nesting < p.scanner.limits.Of(limit.Depth) {
			p.disjuncts() // for their own errors
		} else {
			p.leaveClause()
		}
		return broken
	}
	var end Range
	d.Disjuncts, end = p.disjuncts()
	d.Range = start.To(end)
	return d
}

func (p *parser) disjunctionHead() *Disjunction {
	inclusive := p.keyword == kwInclusive
	if p.nesting >= p.scanner.limits.Of(limit.Depth) {
		p.fail(p.peek().Range, "disjunctions are nested more than %s deep%s", p.scanner.limits.Show(limit.Depth), p.scanner.limits.Advice(limit.Depth))
	}
	if p.keyword = kwDisjunction; inclusive {
		if p.next(); keywordOf(p.textOf(p.peek())) != kwDisjunction {
			p.expected(`"disjunction"`)
		}
	}
	p.next()
	d := p.plainDisjunction()
	if d == nil {
		d = parseAs[Disjunction](p)
	}
	d.Inclusive = inclusive
	p.expectBrace()
	return d
}

// expectBrace supplies the "{" after a head, with an error, if the file has a "}" to spare.
func (p *parser) expectBrace() {
	if p.peek().kind == leftBrace {
		return
	}
	if !p.claimBrace(-1) {
		p.expected(`"{"`)
	}
	p.report(p.unexpected(`"{"`))
	p.endClause(leftBrace)
}

// disjuncts reads the braces that the current clause opens. A disjunct that could not be read is nil.
func (p *parser) disjuncts() (disjuncts []*Disjunct, end Range) {
	opening := p.last()
	p.nesting++
	defer func() { p.nesting-- }()
	for p.nextClause(); ; {
		isDisjunct := p.keyword == kwWhen || p.keyword == kwOtherwise
		if end, closed := p.closeBraces(opening, !isDisjunct && p.keyword != noKeyword); closed {
			return disjuncts, end
		}
		switch t := p.peek(); {
		case isDisjunct:
			disjuncts = append(disjuncts, p.disjunct())
		case t.kind == semicolon:
			p.nextClause()
		default:
			p.report(p.notADisjunct(t))
			p.leaveClause()
			disjuncts = append(disjuncts, nil)
		}
	}
}

// disjunct = ( "when" expression [ "for" expression ] | "otherwise" ) "{" { statement } "}"
func (p *parser) disjunct() *Disjunct {
	var disjunct *Disjunct
	p.attempt(func() { disjunct = p.disjunctHead() })
	if p.last().kind != leftBrace {
		p.leaveClause()
		return nil
	}
	body, _ := p.body(keyword.fitsInDisjunct)
	if disjunct != nil {
		disjunct.Body = body
	}
	return disjunct
}

func (p *parser) disjunctHead() *Disjunct {
	start := p.next().Range
	disjunct := &Disjunct{}
	if p.keyword == kwWhen {
		if disjunct = p.plainDisjunct(); disjunct == nil {
			disjunct = parseAs[Disjunct](p)
		}
	}
	p.expectBrace()
	disjunct.Range = p.since(start)
	return disjunct
}

func (k keyword) fitsInDisjunct() bool {
	return k == noKeyword || k == kwEquation || k == kwLogic || k == kwDisjunction || k == kwInclusive || k == kwUse
}

// claimBrace reports whether the file lacks a "}" (for 1) or a "{" (for -1) that no error has accounted for,
// and accounts for it.
func (p *parser) claimBrace(sign int) bool {
	if p.braceBalance == nil {
		p.braceBalance = new(int)
		for s := (scanner{cursor: cursor{text: p.text}}); !s.done(); {
			switch clause := s.clause(); clause[len(clause)-1].kind {
			case leftBrace:
				*p.braceBalance++
			case rightBrace:
				*p.braceBalance--
			}
		}
	}
	if *p.braceBalance*sign <= 0 {
		return false
	}
	*p.braceBalance -= sign
	return true
}

// closeBraces consumes the "}" that matches opening, if it is next. In a file that is short of closing braces,
// a statement that cannot stand in them shows where one is missing.
func (p *parser) closeBraces(opening token, foreign bool) (end Range, closed bool) {
	t := p.peek()
	switch {
	case t.kind == rightBrace:
		p.nextClause()
	case t.kind == endOfFile:
		p.report(p.errorAt(opening.Range, `this "{" is never closed; add "}"`))
	case foreign && p.claimBrace(1):
		p.report(p.errorAt(t.Range, `expected "}" before %s`, p.describe(t)).
			Because(p.span(opening.Range), `this "{" has no "}"`))
	default:
		return Range{}, false
	}
	return t.Range, true
}
