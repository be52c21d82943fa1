package typeset

import (
	_ "embed"
	"fmt"
	"strings"

	"isdc/lang/diag"
)

//go:embed preamble.tex
var preamble string

// The room on a page, in em and in lines, and what a disjunct's brackets and the nomenclature's symbols take of it.
const (
	pageWidth      = 46.0
	disjunctMargin = 6.0
	entryMargin    = 11.0
	narrowest      = 22.0 // for a nested disjunct
	disjunctLines  = 42.0
	gridLines      = 30
)

// TeX returns the model as a document for pdflatex, with the values of some scalars replaced, as by --set.
func TeX(source *diag.File, set map[string]float64) (string, error) {
	sections, err := compose(source, set, 0)
	if err != nil {
		return "", err
	}
	t := &paper{}
	t.put(preamble, `{\LARGE `, t.text(source.Name), "\\par}\n")
	for _, s := range sections {
		t.put("\n\\", strings.Repeat("sub", s.depth), `section*{\raggedright `, t.text(s.title), "}\n")
		t.rows(s.rows)
	}
	if t.lacksGlyphs {
		t.rows([]row{{text: "A character that these fonts lack is shown as its Unicode code point, in the form [U+…]."}})
	}
	t.put("\n\\end{document}\n")
	return t.String(), nil
}

type paper struct {
	strings.Builder
	lacksGlyphs bool
	lineStart   int     // where the last line of the output starts, roughly
	parts       [][]row // what did not fit between the brackets of disjuncts
	partsShown  int
}

func (t *paper) put(texts ...string) {
	for _, text := range texts {
		t.WriteString(text)
		if strings.HasSuffix(text, "\n") {
			t.lineStart = t.Len()
		}
	}
}

func (t *paper) rows(rows []row) {
	for _, r := range rows {
		t.row(r)
		for t.partsShown < len(t.parts) {
			t.partsShown++
			t.put(fmt.Sprintf("\\begin{isdabout}Part %d stands for these lines of its disjunct:\\end{isdabout}\n", t.partsShown))
			for _, r := range t.parts[t.partsShown-1] {
				t.row(r)
			}
			t.put(fmt.Sprintf("\\begin{isdabout}End of part %d.\\end{isdabout}\\penalty0\\medskip\n", t.partsShown))
		}
	}
}

func (t *paper) row(r row) {
	switch {
	case r.symbol != nil:
		t.entry(r)
	case r.formula == nil && r.alternatives == nil:
		t.put(`\begin{isdnote}`, t.text(r.text), "\\end{isdnote}\n")
	default:
		if r.text != "" {
			t.put(`\begin{isdabout}`, t.text(r.text), "\\end{isdabout}\n")
		}
		t.put(`\begin{isdrow}`)
		t.content(r, pageWidth)
		t.put("\\end{isdrow}\n")
	}
}

func (t *paper) entry(r row) {
	t.put(`\begin{isdentry}`)
	t.column(10, r.symbol.width, func() { t.line(r.symbol, pageWidth-entryMargin) })
	switch text := func() { t.put(t.text(r.text)) }; {
	case r.formula == nil && r.domain == nil:
		text()
	case r.isBrief():
		t.column(17, textWidth(r.text), text)
	case r.text != "":
		t.column(0, pageWidth, text)
	}
	t.content(r, pageWidth-entryMargin)
	t.put("\\end{isdentry}\n")
	if r.grid != nil {
		t.grid(r.grid)
	}
}

// column has TeX measure only what may fit, since a box's width is limited.
func (t *paper) column(width int, estimate float64, write func()) {
	if estimate >= pageWidth {
		write()
		t.put(`\par\nobreak\noindent `)
		return
	}
	t.put(fmt.Sprintf(`\isdcolumn{%dem}{`, width))
	write()
	t.put("}")
}

func (t *paper) content(r row, room float64) {
	if r.lead != "" {
		t.put(`\isdlead{`, r.lead, "}")
	}
	t.line(r.formula, room)
	for i, a := range r.alternatives {
		if i > 0 {
			t.put(pause(i, disjunctsPerParagraph), `\isdcut{0}$\;\vee\;$`)
		}
		t.disjunct(a, room)
	}
	if r.domain != nil {
		if r.formula != nil || r.alternatives != nil {
			t.put(`\isdgap`)
		}
		t.line(r.domain, room)
	}
	if r.name != "" {
		t.put(`\isdname{`, t.text(r.name), "}")
	}
}

// widestOperator is the widest large ∨ that stays on the line of its disjunct.
const widestOperator = 10

func (a alternative) room(outer float64) float64 {
	if a.operator != nil && a.operator.width <= widestOperator {
		outer -= a.operator.width
	}
	return outer - disjunctMargin
}

func (t *paper) disjunct(a alternative, room float64) {
	if a.operator != nil && a.operator.width > widestOperator {
		t.line(a.operator, room)
		t.put(`\isdcut{90}\isdterm{`)
	} else {
		t.put(`\isdterm{`)
		t.math(a.operator)
	}
	t.put("}{%\n")
	room = a.room(room)
	rows, rest, _ := fitting(a.rows, room)
	if len(rest) > 0 {
		t.parts = append(t.parts, rest)
		rows = append(rows[:len(rows):len(rows)], row{formula: words(fmt.Sprintf("part %d, below", len(t.parts)))})
	}
	for i, r := range rows {
		if i == 0 {
			t.put(`\hfil`)
		}
		if r.text != "" {
			t.put(`\isdline{{\small\slshape `, t.text(r.text), "}}\\cr\n")
		}
		t.put(`\isdline{`)
		t.content(r, room)
		t.put("}\\cr\n")
	}
	t.put("}")
}

// fitting splits the rows of a disjunct into those that fit on a page and the rest. It overestimates their height.
func fitting(rows []row, room float64) (fit, rest []row, lines float64) {
	for i, r := range rows {
		more := height(r, room)
		if lines+more > disjunctLines {
			return rows[:i], rows[i:], lines + 1
		}
		lines += more
	}
	return rows, nil, lines
}

func height(r row, room float64) (lines float64) {
	wrapped := func(width float64) float64 { return float64(1 + int(1.25*width/room)) }
	if m := seq(r.formula, r.domain, words(r.name)); m != nil {
		lines = wrapped(m.width) * (1.1 + float64(m.lines))
	}
	if r.text != "" {
		lines += wrapped(textWidth(r.text))
	}
	for _, a := range r.alternatives {
		if a.room(room) < narrowest || lines > disjunctLines {
			return disjunctLines + 1
		}
		_, _, inner := fitting(a.rows, a.room(room))
		if lines += inner + 1; a.operator != nil {
			lines += height(row{formula: a.operator}, room)
		}
	}
	return lines
}

// grid cuts a table into pieces that fit a page, each with its headings.
func (t *paper) grid(g *grid) {
	widths := make([]float64, len(g.columns)+1)
	headings := append([]*math{nil}, g.columns...)
	for _, cells := range append([][]*math{headings}, g.rows...) {
		for j, cell := range cells {
			if cell != nil {
				widths[j] = max(widths[j], cell.width+1.2)
			}
		}
	}
	for from, to := 1, 1; from < len(widths); from = to {
		for width := widths[0]; to < len(widths) && (to == from || width+widths[to] <= pageWidth-entryMargin); to++ {
			width += widths[to]
		}
		for top := 0; top < len(g.rows); top += gridLines {
			t.put(`\begin{isdentry}\hskip10em\isdfit{0pt}{\begin{tabular}{l`, strings.Repeat("r", to-from), "}\\hline\n")
			t.cells(nil, headings[from:to])
			t.put("\\hline\n")
			for _, cells := range g.rows[top:min(top+gridLines, len(g.rows))] {
				t.cells(cells[0], cells[from:to])
			}
			t.put("\\hline\\end{tabular}}\\end{isdentry}\n")
		}
	}
}

func (t *paper) cells(key *math, cells []*math) {
	for i, cell := range append([]*math{key}, cells...) {
		if i > 0 {
			t.put(" & ")
		}
		if cell != nil {
			t.put("$")
			t.math(cell)
			t.put("$")
		}
	}
	t.put(" \\\\\n")
}
