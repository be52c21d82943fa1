package typeset

import (
	"iter"
	"unicode/utf8"
)

// kind is the kind of a piece of mathematics.
type kind uint8

const (
	sequence kind = iota // of parts
	group                // a sequence in which no line breaks
	italic               // a name
	upright              // a label, or the name of a built-in function
	bold                 // a set
	prose                // words
	numeral
	symbol
	binary // a line may break before it
	relation
	separator // a line may break after it
	gap       // and here
	opening
	closing
	fraction // parts: numerator, denominator
	scripted // parts: base, subscript, superscript; either script may be nil
	radical
	large // an operator such as ∑, whose part stands below it
)

// What cannot break across lines takes a form that can, if it is larger than this.
const (
	widest       = 28.0
	widestScript = 18.0
	tallest      = 4
	deepest      = 6
)

// math is a piece of mathematics, which both forms print. Its size is an estimate.
type math struct {
	kind  kind
	text  string
	parts []*math
	width float64 // in em
	lines int     // how many are stacked, beyond the first
	depth int     // of scripts, roots and fractions in one another
}

func token(k kind, text string) *math {
	m := &math{kind: k, text: text, width: textWidth(text)}
	if k == binary || k == relation {
		m.width += 0.6
	}
	return m
}

func textWidth(text string) (width float64) {
	for _, r := range text {
		switch {
		case r >= utf8.RuneSelf && !printable(r):
			width += 4 // TeX shows its code point
		case r >= utf8.RuneSelf, r >= 'A' && r <= 'Z', r == 'm', r == 'w':
			width += 0.8
		default:
			width += 0.5
		}
	}
	return width
}

func sign(text string) *math  { return token(symbol, text) }
func op(text string) *math    { return token(binary, text) }
func rel(text string) *math   { return token(relation, text) }
func words(text string) *math { return token(prose, text) }
func comma() *math            { return token(separator, ",") }
func quad() *math             { return &math{kind: gap, width: 1} }
func thin() *math             { return &math{kind: gap, width: 0.2} }

// seq puts the parts that are not nil side by side.
func seq(parts ...*math) *math {
	m := &math{}
	for _, part := range parts {
		if part != nil {
			m.parts = append(m.parts, part)
			m.width, m.lines, m.depth = m.width+part.width, max(m.lines, part.lines), max(m.depth, part.depth)
		}
	}
	switch len(m.parts) {
	case 0:
		return nil
	case 1:
		return m.parts[0]
	}
	return m
}

// unbroken keeps a short formula on one line.
func unbroken(m *math) *math {
	if m.kind != sequence || !m.fits(widestScript) {
		return m
	}
	return &math{kind: group, parts: m.parts, width: m.width, lines: m.lines, depth: m.depth}
}

func join(items []*math, between ...*math) *math {
	var parts []*math
	for _, item := range items {
		if item != nil && parts != nil {
			parts = append(parts, between...)
		}
		if item != nil {
			parts = append(parts, item)
		}
	}
	return seq(parts...)
}

func list(items ...*math) *math { return join(items, comma()) }

// fence has brackets of a fixed size, so that a line can break between them.
func fence(left string, m *math, right string) *math {
	open, shut := token(opening, left), token(closing, right)
	if m != nil {
		open.lines, shut.lines = m.lines, m.lines
	}
	return seq(open, m, shut)
}

func paren(m *math) *math { return fence("(", m, ")") }

func tuple(items []*math) *math {
	if len(items) == 1 {
		return items[0]
	}
	return paren(list(items...))
}

func apply(function *math, args ...*math) *math { return seq(function, paren(list(args...))) }

func (m *math) fits(width float64) bool {
	return m.width <= width && m.lines < tallest && m.depth < deepest
}

func over(top, bottom *math) *math {
	return &math{
		kind: fraction, parts: []*math{top, bottom},
		width: max(top.width, bottom.width) + 0.3, lines: top.lines + bottom.lines + 1, depth: max(top.depth, bottom.depth) + 1,
	}
}

// script puts a subscript or superscript on the last token of base.
func script(base, below, above *math) *math {
	if base.kind == sequence {
		last := len(base.parts) - 1
		return seq(seq(base.parts[:last]...), script(base.parts[last], below, above))
	}
	if base.kind == scripted {
		if base.parts[2] != nil {
			return script(paren(base), below, above)
		}
		base, below = base.parts[0], list(base.parts[1], below)
	}
	m := &math{kind: scripted, parts: []*math{base, below, above}, width: base.width, lines: base.lines}
	for _, s := range m.parts[1:] {
		if s != nil {
			m.width, m.lines, m.depth = max(m.width, base.width+0.8*s.width), max(m.lines, s.lines), max(m.depth, s.depth+1)
		}
	}
	return m
}

func subscript(base *math, indices ...*math) *math {
	switch below := list(indices...); {
	case below == nil:
		return base
	case below.fits(widestScript) && base.last().fits(widestScript):
		return script(base, below, nil)
	default:
		return seq(base, fence("[", below, "]"))
	}
}

// big is a large operator over a domain. That is nil if the loop is faulty, as it may be in a block that is never used.
func big(operator string, domain *math) *math {
	bare := &math{kind: large, text: operator, width: 2, lines: 1}
	switch {
	case domain == nil:
		return bare
	case !domain.fits(widest):
		return seq(bare, fence("{", domain, "}"), thin())
	}
	return &math{kind: large, text: operator, parts: []*math{domain}, width: max(2, 0.7*domain.width), lines: domain.lines + 1, depth: domain.depth + 1}
}

func (m *math) first() *math {
	for m.kind == sequence {
		m = m.parts[0]
	}
	return m
}

func (m *math) last() *math {
	for m.kind == sequence {
		m = m.parts[len(m.parts)-1]
	}
	return m
}

// tokens yields the pieces of m that stand on its line, with the number of brackets around each.
func (m *math) tokens() iter.Seq2[*math, int] {
	return func(yield func(*math, int) bool) {
		depth := 0
		var walk func(*math) bool
		walk = func(m *math) bool {
			switch {
			case m.kind == sequence:
				for _, part := range m.parts {
					if !walk(part) {
						return false
					}
				}
				return true
			case m.kind == opening:
				depth++
			case m.kind == closing, m.kind == scripted && m.parts[0].kind == closing:
				depth--
			}
			return yield(m, depth)
		}
		if m != nil {
			walk(m)
		}
	}
}
