package syntax

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"isdc/lang/diag"
)

// What the parser can expect, besides a literal token.
const (
	aName        = "a name"
	anExpression = "an expression"
	aDirection   = `"minimizing" or "maximizing"`
)

// describe names a token in a message.
func (p *parser) describe(t token) string {
	switch {
	case t.kind == endOfFile:
		return "the end of the file"
	case t.kind == dataList:
		return `a data list ("/")`
	case t.kind == quoted:
		return p.span(t.Range).Brief()
	case t.kind.isReservedWord() && isLetter(p.text[t.Start]):
		return fmt.Sprintf("the reserved word %q", p.textOf(t))
	}
	return `"` + p.span(t.Range).Brief() + `"`
}

// expected fails at the current token, with the likeliest cause if one is known.
func (p *parser) expected(what string) { panic(p.unexpected(what)) }

func (p *parser) unexpected(what string) diag.Diagnostic {
	t := p.peek()
	if t.kind == illegal && p.textOf(t) != ":" {
		return p.errorAt(t.Range, "%s", illegalToken(p.textOf(t)))
	}
	if star, found := p.starInColumnOne(); found {
		return p.errorAt(star.Range, `a "*" in column 1 starts a comment only between statements; use "#" here`)
	}
	if p.at > 0 && (t.kind == endOfFile || t.kind == nextStatement) {
		previous := p.tokens[p.at-1]
		return p.errorAt(previous.Range, "expected %s after %s", what, p.describe(previous))
	}
	message := fmt.Sprintf("expected %s, found %s", what, p.describe(t))
	if advice := p.advice(what); advice != "" {
		message += "; " + advice
	}
	return p.errorAt(t.Range, "%s", message)
}

// starInColumnOne finds a "*" that begins the current token's line.
func (p *parser) starInColumnOne() (token, bool) {
	for _, t := range slices.Backward(p.tokens[:p.at+1]) {
		if t.startsLine {
			return t, p.isStarInColumnOne(t.Range)
		}
	}
	return token{}, false
}

func (k Kind) startsOperand() bool {
	return k == identifier || k == numeral || k == leftParen || k == wordInf
}

// passed reports whether the clause has a token of the given kind before the current one.
func (p *parser) passed(kind Kind) bool {
	return slices.ContainsFunc(p.tokens[:p.at], func(t token) bool { return t.kind == kind })
}

// inHead reports whether the current token is in a declaration, and before its "=" or "..".
func (p *parser) inHead() bool {
	switch p.keyword {
	case noKeyword, kwAssert, kwWhen, kwSolve, kwSweep:
		return false
	}
	return !p.passed(dots) && !p.passed(Assign)
}

// advice guesses what was meant by the current token, where the parser wanted something else.
func (p *parser) advice(wanted string) string {
	t, previous := p.peek(), p.tokens[max(p.at-1, 0)]
	afterOperand := wanted != aName && wanted != anExpression
	switch {
	case t.kind == Times && p.at == 0:
		return `a comment starts with "#", or with "*" in column 1`
	case t.kind == rightParen && wanted == `";"`:
		return "this bracket closes nothing"
	case p.keyword == kwSet && previous.kind == Assign:
		return "labels are listed between slashes: " + forms[kwSet]
	case p.keyword == kwParameter && previous.kind == Assign && (t.kind == leftBracket || t.kind == leftBrace):
		return "values are listed between slashes, with their labels: " + forms[kwParameter]
	case t.kind == leftBracket && p.keyword != kwSweep && (p.keyword != kwVariable || p.passed(leftBracket)):
		return "indices and grouping use round brackets"
	case t.kind == wordFor && afterOperand:
		return `to index a relation, write equation NAME(i).. RELATION; and for several sets, "for (i, j)"`
	case t.kind == numeral && (previous.kind == numeral || previous.kind == comma && previous.End == t.Start):
		return "a number has a decimal point, and no thousands separator"
	case t.kind.isReservedWord() && wanted == aName:
		return "choose another name"
	case p.keyword.takesDescription() && afterOperand &&
		(t.kind == quoted || previous.kind == quoted && (t.kind == leftParen || t.kind == Dollar)):
		return "a description follows the name, its indices and any condition, and comes before all else"
	case (p.keyword == kwSolve || p.keyword == kwSweep) && afterOperand && !strings.Contains(wanted, `")"`):
		return "the form is: " + forms[p.keyword]
	case p.inHead() || p.keyword == kwWhen && t.kind == illegal:
		return p.headAdvice(t, previous)
	case p.isWord(t, "in"):
		return "a set is its own index: write sum(i, ...) or i$subset(i)"
	case t.kind.startsOperand() && afterOperand && wanted != `"{"`:
		return `is an operator such as "*" missing before it?`
	}
	return ""
}

func (p *parser) headAdvice(t, previous token) string {
	isWord := t.kind == identifier && !p.isWord(t, "in") && !p.isWord(previous, "in")
	switch {
	case t.kind.Level() != notAnOperator && t.kind != Assign && p.passed(Dollar):
		return `a condition with an operator needs brackets: $(...)`
	case t.kind == Minus && previous.End == t.Start && previous.kind == identifier:
		return `a name holds only letters, digits and "_"`
	case isWord && p.keyword == kwVariable && diag.Suggest(p.textOf(t), []string{"start"}) != "":
		return `did you mean "start"?`
	case t.kind == numeral && previous.kind == dataList && previous.End == t.Start:
		return `a data list holds plain numbers, and "/" ends it; write a fraction as a decimal or assign it`
	case isWord && p.at > 1 && (previous.kind == identifier || previous.kind == rightParen) && p.keyword.listsNames():
		return "separate names with commas, and put a description in quotes"
	case forms[p.keyword] != "":
		return "the form is: " + forms[p.keyword]
	}
	return ""
}

func illegalToken(text string) string {
	r, _ := utf8.DecodeRuneInString(text)
	replacements := map[string]string{
		"=<": `"<="`, "=>": `">=" to compare, or "implies"`, ":=": `"="`, "&&": `"and"`, "&": `"and"`, "∧": `"and"`,
		"||": `"or"`, "|": `"or", or abs(...)`, "∨": `"or"`, "~": `"not"`, "¬": `"not"`, "⇒": `"implies"`, "→": `"implies"`,
		"⇔": `"iff"`, "!": `"not" to negate, or "#" to start a comment`, "//": `"#" to start a comment`,
		"/*": `"#" to start a comment`, "%": `"#" to start a comment, mod(a, b) for a remainder, or a percentage as a fraction`,
		"²": `"**2"`, "³": `"**3"`, "∞": `"inf"`, "÷": `"/"`, "—": `"-"`,
		"∑": "sum(i, ...)", "√": "sqrt(...)", "∈": `"in"`,
	}
	switch {
	case closingQuotes(r) != "":
		return fmt.Sprintf("this quote (%s) is not closed on its line", text)
	case r == '$':
		return fmt.Sprintf(`%q: the dollar directives of GAMS are not part of this language; "#" starts a comment`+importAdvice, text)
	case replacements[text] != "":
		return fmt.Sprintf("unexpected %q; write %s", text, replacements[text])
	case !unicode.IsGraphic(r):
		return fmt.Sprintf("unexpected invisible character %U; delete it", r)
	}
	return fmt.Sprintf("unexpected character %q", text)
}

func (p *parser) unclosed(opening token) {
	if t := p.peek(); p.atLast() && t.kind != leftBrace || t.kind == dots || t.kind == rightBracket {
		panic(p.errorAt(t.Range, `expected ")" before %s`, p.describe(t)).Because(p.span(opening.Range), `this "(" has no ")"`))
	}
	p.expected(`"," or ")"`)
}

// missingSemicolon reports what follows a whole statement. If the statement clearly ended, it stands,
// and reading resumes after it.
func (p *parser) missingSemicolon() {
	t, previous := p.peek(), p.tokens[p.at-1]
	_, comment := p.starInColumnOne()
	ended := t.kind == rightBrace || t.kind == endOfFile || t.kind == nextStatement ||
		t.startsLine && t.kind.startsOperand() && (keywordOf(p.textOf(t)) != noKeyword || p.followsStatement())
	if !ended || comment && !p.atLast() {
		p.expected(`";"`)
	}
	end := previous.End
	if previous.kind == tableBody {
		end = previous.Start + int32(len(strings.TrimRightFunc(p.textOf(previous), unicode.IsSpace)))
	}
	d := p.errorAt(Range{end, end}, `missing ";" at the end of this statement`)
	if t.startsLine && t.kind != endOfFile && t.kind != rightBrace {
		d = d.Because(p.span(t.Range), `expected ";" before %s`, p.describe(t))
	}
	p.report(d)
	p.endClause(semicolon)
}

// followsStatement reports whether the clause, from the current token on, could be a relation or an assignment,
// and what comes before is not just the left side of that.
func (p *parser) followsStatement() bool {
	compares := func(t token) bool { return t.kind.Level() == CompareLevel }
	isRelation := p.keyword == noKeyword || p.keyword == kwEquation
	return slices.ContainsFunc(p.tokens[p.at:], compares) && (!isRelation || slices.ContainsFunc(p.tokens[:p.at], compares))
}

func (p *parser) notADisjunct(t token) diag.Diagnostic {
	if t.kind == illegal {
		return p.unexpected(`"when" or "otherwise"`)
	}
	advice := "a disjunction holds only disjuncts: " + forms[kwWhen]
	switch word := strings.ToLower(p.textOf(t)); {
	case word == "else" || word == "default" || diag.Suggest(word, []string{"otherwise"}) != "":
		advice = `did you mean "otherwise"?`
	case word == "if" || word == "case" || diag.Suggest(word, []string{"when"}) != "":
		advice = `did you mean "when"?`
	}
	return p.errorAt(t.Range, `expected "when" or "otherwise", found %s; %s`, p.describe(t), advice)
}
