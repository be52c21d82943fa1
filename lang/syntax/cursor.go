package syntax

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// cursor reads the characters that statements, data lists and tables have in common.
type cursor struct {
	text string
	at   int
}

// peek returns the byte at the given distance ahead, or 0 past the end.
func (c *cursor) peek(ahead int) byte {
	if c.at+ahead < len(c.text) {
		return c.text[c.at+ahead]
	}
	return 0
}

func (c *cursor) done() bool { return c.at >= len(c.text) }

func (c *cursor) char() (r rune, size int) { return utf8.DecodeRuneInString(c.text[c.at:]) }

func (c *cursor) from(start int) Range { return Range{int32(start), int32(c.at)} }

func (c *cursor) inColumnOne() bool { return c.at == 0 || c.text[c.at-1] == '\n' }

func (c *cursor) accept(b byte) bool {
	if c.peek(0) != b {
		return false
	}
	c.at++
	return true
}

func (c *cursor) skipLine() {
	if n := strings.IndexByte(c.text[c.at:], '\n'); n >= 0 {
		c.at += n
	} else {
		c.at = len(c.text)
	}
}

// skipBlanks passes over spaces and a comment, up to the end of the line.
func (c *cursor) skipBlanks(starComments bool) {
	for !c.done() {
		switch b := c.text[c.at]; {
		case b == ' ' || b == '\t' || b == '\f' || b == '\v':
			c.at++
		case b == '#' || b == '*' && starComments && c.inColumnOne():
			c.skipLine()
		case b < utf8.RuneSelf:
			return
		default:
			r, size := c.char()
			if !unicode.IsSpace(r) && r != '\u200b' && r != '\ufeff' {
				return
			}
			c.at += size
		}
	}
}

// skipSpace passes over spaces, comments and line ends, and reports whether it crossed a line end.
func (c *cursor) skipSpace(starComments bool) (newLine bool) {
	for c.skipBlanks(starComments); c.accept('\n'); c.skipBlanks(starComments) {
		newLine = true
	}
	return newLine
}

func isDigit(b byte) bool { return b-'0' < 10 }

func isLetter(b byte) bool { return (b|0x20)-'a' < 26 || b == '_' }

// skipWord passes over the letters, digits and underscores of any script.
func (c *cursor) skipWord() {
	for !c.done() {
		b := c.text[c.at]
		if isLetter(b) || isDigit(b) {
			c.at++
			continue
		}
		if b < utf8.RuneSelf {
			return
		}
		r, size := c.char()
		if !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) && (r < '₀' || r > '₉') {
			return
		}
		c.at += size
	}
}

func (c *cursor) skipDigits() {
	for isDigit(c.peek(0)) {
		c.at++
	}
}

func (c *cursor) atNumber() bool { return isDigit(c.peek(0)) || c.peek(0) == '.' && isDigit(c.peek(1)) }

func (c *cursor) skipNumber() {
	start := c.at
	c.skipDigits()
	if c.peek(0) == '.' && c.peek(1) != '.' {
		c.at++
		c.skipDigits()
	}
	if c.peek(0)|0x20 != 'e' {
		c.skipPowerOfTen(start)
		return
	}
	mantissaEnd := c.at
	c.at++
	if !c.acceptMinus() {
		c.accept('+')
	}
	if !isDigit(c.peek(0)) {
		c.at = mantissaEnd
		return
	}
	c.skipDigits()
}

func (c *cursor) acceptMinus() bool {
	r, size := c.char()
	if r != '-' && typographicSymbol(r) != Minus {
		return false
	}
	c.at += size
	return true
}

// closingQuotes returns the characters that end a text opened by r, or "" if r opens none.
func closingQuotes(r rune) string {
	switch r {
	case '"':
		return `"`
	case '\'':
		return `'`
	case '“', '”', '„':
		return `”“"`
	case '‘', '’', '‚':
		return `’‘'`
	}
	return ""
}

func (c *cursor) atQuote() bool {
	r, _ := c.char()
	return closingQuotes(r) != ""
}

// skipQuoted passes over a quoted text. If the line ends first, it passes only the opening quote and returns false.
func (c *cursor) skipQuoted() bool {
	opening, size := c.char()
	c.at += size
	closing := closingQuotes(opening)
	for i, r := range c.text[c.at:] {
		if r == '\n' {
			break
		}
		if strings.ContainsRune(closing, r) {
			c.at += i + utf8.RuneLen(r)
			return true
		}
	}
	return false
}

func unquote(text string) string {
	_, first := utf8.DecodeRuneInString(text)
	_, last := utf8.DecodeLastRuneInString(text)
	return text[first : len(text)-last]
}

// OneLine returns the text of an expression without its comments, and with one space for each gap in it.
func OneLine(text string) string {
	var out strings.Builder
	out.Grow(len(text))
	for c := (cursor{text: text}); !c.done(); {
		start := c.at
		if c.skipSpace(false); c.at > start {
			out.WriteByte(' ')
			continue
		}
		if c.atQuote() {
			c.skipQuoted()
		} else {
			_, size := c.char()
			c.at += size
		}
		out.WriteString(text[start:c.at])
	}
	return out.String()
}
