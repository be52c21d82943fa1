package syntax

import (
	"slices"
	"strings"
)

// Role is what a piece of text is, as far as layout depends on it.
type Role uint8

// The roles.
const (
	RoleName    Role = iota
	RoleLiteral      // a number, or a text in quotes
	RoleKeyword
	RoleInfix
	RoleSign
	RoleTight // an operator that is written without spaces: "." "$" "**"
	RoleDots
	RoleComma
	RoleSemicolon
	RoleOpen // "(" or "["
	RoleClose
	RoleOpenBrace
	RoleCloseBrace
	RoleOpenList // the "/" of a data list
	RoleCloseList
	RoleDatum // in a data list, all up to the next space or comma, or the inside of a bracket; or a pasted row
	RoleRow   // one line of a table, without its comment
	RoleComment
)

// Piece is a run of text whose inside a formatter must not touch.
type Piece struct {
	Range
	Role Role

	// KeepsGap says that it matters whether the piece touches the one before it. It does within an objective, whose
	// text names it in results, and between like signs, since "t--1" wraps around and "t - -1" does not.
	KeepsGap bool
}

// Pieces cuts a text that parses into tokens, data and comments. Only white space lies between them.
func Pieces(text string) []Piece {
	c := cutter{cursor: cursor{text: text}}
	p := parser{text: text, scanner: scanner{cursor: c.cursor}}
	for {
		p.nextClause()
		previous, objective := RoleSemicolon, len(p.tokens)
		for i, t := range p.tokens {
			c.comments(int(t.Start))
			switch t.kind {
			case endOfFile:
				return c.pieces
			case dataList:
				c.list(int(t.End), p.keyword == kwSet)
				previous = RoleCloseList
			case tableBody:
				c.rows(int(t.End))
			default:
				previous = p.role(i, previous)
				c.add(int(t.End), previous)
				if previous == RoleKeyword && p.isDirection(t) {
					objective = i + 1
				} else if previous == RoleKeyword && t.kind == identifier || previous == RoleSemicolon {
					objective = len(p.tokens)
				}
				c.pieces[len(c.pieces)-1].KeepsGap = i > objective || previous == RoleSign && p.repeats(i)
			}
		}
	}
}

// endsOperand reports whether an operator after such a piece has a left operand.
func (r Role) endsOperand() bool {
	return r == RoleName || r == RoleLiteral || r == RoleClose || r == RoleCloseList
}

var roles = [Dollar + 1]Role{
	numeral: RoleLiteral, quoted: RoleLiteral, wordInf: RoleLiteral, wordFor: RoleKeyword, Not: RoleKeyword,
	leftParen: RoleOpen, leftBracket: RoleOpen, rightParen: RoleClose, rightBracket: RoleClose,
	leftBrace: RoleOpenBrace, rightBrace: RoleCloseBrace, comma: RoleComma, semicolon: RoleSemicolon,
	dot: RoleTight, Power: RoleTight, Dollar: RoleTight, dots: RoleDots,
}

// spacedWords are the keywords inside a statement that end an objective, or that a bracket or a sign may follow.
var spacedWords = []string{"using", "epsilon", "in", "start", "points", "smoothing", "noise", "timeout"}

func (p *parser) role(i int, previous Role) Role {
	t := p.tokens[i]
	switch {
	case t.kind == identifier:
		return p.wordRole(i, previous)
	case (t.kind == Plus || t.kind == Minus) && !previous.endsOperand():
		return RoleSign
	case roles[t.kind] == RoleName:
		return RoleInfix
	}
	return roles[t.kind]
}

func (p *parser) repeats(i int) bool { return i > 0 && p.tokens[i].kind == p.tokens[i-1].kind }

func (p *parser) wordRole(i int, previous Role) Role {
	t := p.tokens[i]
	switch {
	case i == 0 && p.keyword != noKeyword, i == 1 && (p.keyword == kwModifier || p.keyword == kwInclusive),
		(p.keyword == kwSolve || p.keyword == kwSweep) && p.isDirection(t) &&
			(i <= 2 && !p.isDirection(p.tokens[i-1]) || previous == RoleKeyword && p.isWord(p.tokens[i-1], "epsilon")):
		return RoleKeyword
	case !previous.endsOperand():
		return RoleName
	case lookUp(comparisonWords, p.textOf(t)) != identifier && !t.startsLine:
		return RoleInfix
	case slices.Contains(spacedWords, strings.ToLower(p.textOf(t))):
		return RoleKeyword
	}
	return RoleName
}

type cutter struct {
	cursor
	pieces []Piece
}

// add makes a piece of the text from the cursor to end.
func (c *cutter) add(end int, role Role) {
	c.pieces = append(c.pieces, Piece{Range: Range{int32(c.at), int32(end)}, Role: role})
	c.at = end
}

// comments adds those in a stretch that holds nothing else but white space.
func (c *cutter) comments(end int) {
	for c.at < end {
		n := strings.IndexAny(c.text[c.at:end], "#*")
		if n < 0 {
			break
		}
		c.at += n
		line, _, _ := strings.Cut(c.text[c.at:end], "\n")
		c.add(c.at+len(strings.TrimRight(line, " \t")), RoleComment)
	}
	c.at = end
}

// moreData moves to the next datum before end, if there is one.
func (c *cutter) moreData(end int) bool {
	ahead := cursor{c.text[:end], c.at}
	ahead.skipSpace(true)
	c.comments(ahead.at)
	return c.at < end
}

func (c *cutter) list(end int, isSet bool) {
	c.add(c.at+1, RoleOpenList)
	for c.moreData(end - 1) {
		if ahead := (cursor{c.text[:end-1], c.at}); ahead.accept(',') {
			c.add(ahead.at, RoleComma)
		} else {
			ahead.skipCells(isSet)
			c.add(ahead.at, RoleDatum)
		}
	}
	c.add(end, RoleCloseList)
}

// skipCells passes over a datum, or over all cells of a row whose tabs stand between labels.
func (c *cursor) skipCells(inSet bool) {
	c.skipDatum()
	r, cells := dataReader{cursor: *c}, 0
	for ; r.acceptCell(inSet); cells++ {
		r.skipDatum()
	}
	if cells > 0 && !inSet {
		r.skipBlanks(false)
		r.skipDatum()
	}
	c.at = r.at
}

// rows keeps the tabs at the end of a row if all rows have as many, since they then mark blank cells.
func (c *cutter) rows(end int) {
	isRectangle := splitAtTabs(c.text, Range{int32(c.at), int32(end)}).isRectangle()
	for c.moreData(end) {
		ahead, last := cursor{c.text[:end], c.at}, c.at
		for ; !ahead.done() && ahead.peek(0) != '\n'; ahead.skipBlanks(false) {
			ahead.accept(',')
			ahead.skipDatum()
			last = ahead.at
		}
		if rest := c.text[last:ahead.at]; isRectangle && !strings.Contains(rest, "#") {
			last += strings.LastIndexByte(rest, '\t') + 1
		}
		c.add(last, RoleRow)
	}
}

// skipDatum passes over all up to a space, comment, comma or the inside of a bracket that is not in quotes.
func (c *cursor) skipDatum() {
	for start := c.at; !c.done() && c.peek(0) != ',' && c.peek(0) != '\n'; {
		if c.at > start && (c.peek(0) == ')' || c.text[c.at-1] == '(') {
			return
		}
		if c.atQuote() {
			c.skipQuoted()
			continue
		}
		ahead := *c
		if ahead.skipBlanks(false); ahead.at > c.at {
			return
		}
		_, size := c.char()
		c.at += size
	}
}
