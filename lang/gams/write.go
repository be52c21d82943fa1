package gams

import (
	"fmt"
	"slices"
	"strings"

	"isdc/lang/limit"
)

type writer struct {
	*plan
	out      strings.Builder
	marks    []mark
	comments []comment // not yet written
	position int       // in the source, of the end of the last statement

	written map[*symbol]bool
	waiting []*statement // declarations whose sets come later
	shown   map[*symbol]bool
	solves  int

	disjunctions []*disjunction
	mentions     map[*symbol][]mention // of equations in disjuncts
	copies       map[*symbol]int       // how often each equation has been written
}

func write(p *program, l *plan) *Translation {
	w := &writer{plan: l, comments: p.comments, written: map[*symbol]bool{}, shown: map[*symbol]bool{}, mentions: map[*symbol][]mention{}, copies: map[*symbol]int{}}
	if l.last != nil && l.last.modelType == "emp" {
		w.readAnnotations(l.last)
	}
	for _, s := range p.statements {
		if p.guard(func() { w.statement(s) }); w.out.Len() > p.limits.Of(limit.FileSize) {
			fail(s.at, "the translation is larger than the limit of %s%s", p.limits.Show(limit.FileSize), p.limits.Advice(limit.FileSize))
		}
	}
	w.lead(extent{len(p.text), len(p.text)})
	return &Translation{Text: strings.TrimRight(w.out.String(), "\n") + "\n", marks: w.marks}
}

func (w *writer) printf(format string, args ...any) { fmt.Fprintf(&w.out, format, args...) }

func (w *writer) blankLine() {
	if text := w.out.String(); text != "" && !strings.HasSuffix(text, "\n\n") {
		w.out.WriteByte('\n')
	}
}

// gap keeps a blank line that the source has before an offset.
func (w *writer) gap(offset int) {
	if offset > w.position {
		lines := strings.Split(w.text[w.position:offset], "\n")
		if w.position > 0 && w.text[w.position-1] != '\n' {
			lines = lines[1:]
		}
		if len(lines) > 1 && slices.ContainsFunc(lines[:len(lines)-1], func(line string) bool { return strings.TrimSpace(line) == "" }) {
			w.blankLine()
		}
		w.position = offset
	}
}

// lead writes the comments that stand before or within a statement.
func (w *writer) lead(at extent) {
	for len(w.comments) > 0 && w.comments[0].offset <= at.to {
		w.gap(min(w.comments[0].offset, at.from))
		w.printf("#%s\n", w.comments[0].text)
		w.comments = w.comments[1:]
	}
	w.gap(at.from)
	w.position = max(w.position, at.to)
}

func (w *writer) mark(statement, name extent) {
	w.marks = append(w.marks, mark{w.out.Len(), w.span(statement), w.span(name)})
}

// remark writes a statement of the source as a comment.
func (w *writer) remark(at extent) {
	for line := range strings.Lines(strings.ReplaceAll(w.text[at.from:at.to], "\x00", `"`)) {
		w.printf("# GAMS: %s\n", strings.TrimRight(line, " \t\n"))
	}
}

func (w *writer) statement(s *statement) {
	w.lead(s.at)
	if s.kind == declaration {
		w.declaration(s)
		return
	}
	if s.leftOut {
		w.remark(s.at)
		return
	}
	w.mark(s.at, s.at)
	p := printer{levels: s.isReport, sets: s.kind == assignment && s.symbol.kind == setSymbol}
	switch {
	case s.isReport:
		w.written[s.symbol] = true
		w.printf("expression %s%s%s = %s;\n", p.text(s.target), p.guard(s.condition), described(s.symbol.description), p.text(s.right))
	case s.kind == assignment:
		w.printf("%s%s = %s;\n", p.text(s.target), p.guard(s.condition), p.text(s.right))
	case s.kind == definition:
		w.globalEquation(s)
	case s.kind == assertion:
		w.printf("assert not %s%s;\n", p.within(s.condition, atomLevel), described(s.text))
	case s.kind == option:
		w.printf("option %s;\n", s.text)
	case s.kind == display:
		w.display(s)
	case s.kind == solve:
		w.solve(s)
	}
}

func described(text string) string {
	if text == "" {
		return ""
	}
	return " " + quote(text, `"`)
}

// display shows what the translation has: levels, and data as the solve sees them.
func (w *writer) display(s *statement) {
	var names []string
	complete := true
	for _, n := range s.shown {
		symbol := n.symbol.set()
		switch {
		case !w.written[symbol], symbol.kind == variableSymbol && n.text != "l", symbol.kind != variableSymbol && w.unknown[symbol] != nil:
			complete = false
		case !w.shown[symbol] && w.solves > 0:
			w.shown[symbol], names = true, append(names, symbol.name)
		case !w.shown[symbol]:
			complete = false // an .isd display would hide the variables
		}
	}
	if !complete || names == nil {
		w.remark(s.at)
	}
	if names != nil {
		w.printf("display %s;\n", strings.Join(names, ", "))
	}
}

func (w *writer) solve(s *statement) {
	if w.solves++; s == w.last {
		for _, d := range w.disjunctions {
			w.guard(func() { w.disjunction(d) })
		}
		for _, variable := range w.declared {
			if variable.kind == variableSymbol && variable.read {
				w.specialVariable(variable)
			}
		}
		w.mark(s.at, s.at)
	}
	name := ""
	if s != w.last || w.solves > 1 {
		name = fmt.Sprintf(" %s_%d", s.symbol.name, w.solves)
	}
	if s.target == nil {
		w.printf("solve%s;\n", name)
	} else {
		w.printf("solve%s %s %s;\n", name, s.text, s.target.symbol.name)
	}
}
