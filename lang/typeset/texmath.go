package typeset

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// TeX holds a whole paragraph in its fixed memory, so a very long one is ended now and then.
const (
	cutsPerParagraph      = 1000
	disjunctsPerParagraph = 50
)

// lastResort is the highest penalty for a break. TeX sums their squares, and gives up if that overflows.
const lastResort = 600

// pause ends the paragraph at every nth count.
func pause(count, n int) string {
	if count%n == 0 {
		return "\\par\\noindent\n"
	}
	return ""
}

// line writes a formula that may break across lines, and does so outside brackets if it can.
func (t *paper) line(formula *math, room float64) {
	open, cuts := false, 0
	shut := func() {
		if open {
			t.put("$")
		}
		open = false
	}
	enter := func() {
		if !open {
			t.put(`$\displaystyle{}`)
		}
		open = true
	}
	cut := func(penalty int) {
		if cuts++; cuts%cutsPerParagraph == 0 {
			shut()
			t.put(pause(cuts, cutsPerParagraph))
		}
		t.put(fmt.Sprintf(`\isdcut{%d}`, min(penalty, lastResort)))
	}
	var previous *math
	for m, depth := range formula.tokens() {
		switch {
		case previous == nil:
		case m.kind == relation:
			cut(30 + 80*depth)
		case m.kind == binary && m.text != "⋅":
			cut(40 + 80*depth)
		case m.kind == binary, previous.kind == gap:
			cut(90 + 80*depth)
		case previous.kind == separator && m.kind != gap:
			cut(20 + 80*depth)
		case m.width+previous.width > widestScript/2, m.kind == previous.kind, previous.kind == large, previous.kind == opening, m.text == ".":
			cut(lastResort)
		}
		previous = m
		if t.Len()-t.lineStart > 100 {
			t.put("%\n")
		}
		switch style := textStyles[m.kind]; {
		case style != "" && (m.kind == prose || m.width > widestScript/2):
			shut()
			t.put("{", style, " ", t.text(m.text), "}")
		case 1.5*m.width > room-disjunctMargin:
			enter()
			t.put(`\isdfit{3em}{$\displaystyle `)
			t.math(m)
			t.put("$}")
		default:
			enter()
			t.math(m)
		}
	}
	shut()
}

var (
	textStyles = map[kind]string{italic: `\itshape`, upright: `\upshape`, bold: `\bfseries`, prose: `\upshape`}
	mathStyles = map[kind]string{italic: `\mathit`, upright: `\mathrm`, bold: `\mathbf`}
	// Opening and then closing brackets, around 1, 2 and more stacked lines.
	bracketSizes = []string{`\mathopen`, `\biggl`, `\Biggl`, `\mathclose`, `\biggr`, `\Biggr`}
)

func (t *paper) math(m *math) {
	if m == nil {
		return
	}
	switch m.kind {
	case sequence, group:
		for _, part := range m.parts {
			t.math(part)
		}
	case italic, upright, bold, prose:
		t.word(m)
	case gap:
		t.put(map[bool]string{false: `\,`, true: `\quad `}[m.width >= 1])
	case opening:
		t.put(bracketSizes[min(m.lines, 2)], command(m.text))
	case closing:
		t.put(bracketSizes[3+min(m.lines, 2)], command(m.text))
	case fraction:
		t.put(`\frac`)
		t.braced(m.parts[0])
		t.braced(m.parts[1])
	case radical:
		t.put(`\sqrt`)
		t.braced(m.parts[0])
	case scripted:
		if t.math(m.parts[0]); m.parts[0].kind == italic && !isLetter(m) {
			t.put("{}") // a descender would push the subscript down
		}
		for i, mark := range []string{"_", "^"} {
			if m.parts[i+1] != nil {
				t.put(mark)
				t.braced(m.parts[i+1])
			}
		}
	case large:
		t.put(command(m.text))
		if m.parts != nil {
			t.put("_")
			t.braced(m.parts[0])
		}
	case binary, relation:
		if m.text == ":" || m.text == "∧" { // TeX sets no space around them below a sum
			t.put(`\isdspace `, command(m.text), `\isdspace `)
		} else {
			t.put(command(m.text))
		}
	default:
		t.put(command(m.text))
	}
}

func (t *paper) braced(m *math) {
	t.put("{")
	t.math(m)
	t.put("}")
}

// command spells one of our own signs or numbers.
func command(text string) string {
	if r, _ := utf8.DecodeRuneInString(text); symbols[r] != "" {
		return symbols[r] + " "
	}
	switch text {
	case "{", "}", "min", "max":
		return `\` + text + " "
	}
	return text
}

// word writes a name or label inside mathematics.
func (t *paper) word(m *math) {
	special := func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && (r < '0' || r > '9') && r != '_'
	}
	r, size := utf8.DecodeRuneInString(m.text)
	switch plain := !strings.ContainsFunc(m.text, special); {
	case m.kind == italic && size == len(m.text) && plain && r != '_':
		t.put(m.text)
	case m.kind == italic && size == len(m.text) && r >= 'Α' && r <= 'ω' && symbols[r] != "":
		t.put(command(m.text))
	case plain && m.kind != prose && m.width <= widest:
		t.put(mathStyles[m.kind], "{", strings.ReplaceAll(m.text, "_", `\_`), "}")
	default:
		t.put(`\text{\normalfont`, textStyles[m.kind], " ", t.text(m.text), "}")
	}
}
