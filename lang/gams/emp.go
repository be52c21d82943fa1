package gams

import (
	"slices"
	"strings"
)

// disjunction is one statement of the EMP file, which a loop may write for each tuple of its domain.
type disjunction struct {
	at        extent
	loop      *node
	disjuncts []disjunct
}

type disjunct struct {
	head      *node // nil for "*" and "else"
	negated   bool
	isElse    bool
	equations []*node
}

// mention is an equation's place in a disjunction.
type mention struct {
	in        *disjunction
	reference *node
}

// put reads a put statement, which matters only if it writes to the EMP file.
func (p *parser) put(s *statement) {
	at := p.upcoming()
	text, closes := p.putText()
	if p.putFile == nil || !p.putFile.isEMP {
		p.skipOutput(s, at)
		return
	}
	p.end()
	s.kind = remark
	p.annotate(annotation{text: text, at: extent{at.from, p.at}})
	p.closed = closes
}

func (p *parser) annotate(a annotation) {
	if p.closed {
		p.emp, p.closed = nil, false
	}
	p.emp = append(p.emp, a)
}

// putText returns what a put statement writes to the EMP file. It stops early at any other file.
func (p *parser) putText() (text string, closes bool) {
	closes = strings.EqualFold(p.slice(p.name()), "putclose")
	var out strings.Builder
	for p.peek() != ';' && p.peek() != ')' {
		symbol := p.symbols[p.keyword()]
		switch {
		case symbol != nil && symbol.kind == fileSymbol:
			p.putFile = symbol
			p.name()
		case p.accept("/"):
			out.WriteByte('\n')
		case p.putFile == nil || !p.putFile.isEMP:
			return "", closes
		case p.accept(","):
		case isQuote(p.peek()):
			out.WriteString(p.quoted())
		default:
			if n := p.primary(); n.kind == referenceNode && (n.text == "" || n.text == "tn") && n.symbol.kind >= variableSymbol {
				indices := strings.TrimLeft(p.slice(extent{n.at.to, p.at}), ".tnTN")
				out.WriteString(" " + p.slice(n.at) + indices + " ")
			} else if n.kind == referenceNode && n.symbol.kind != parameterSymbol {
				fail(n.at, "this cannot be translated in the EMP file; put the variable or equation itself, as in put y(i);")
			} else {
				out.WriteString(" 0 ") // the only numbers in a disjunction tune its reformulation
			}
			for p.accept(":") {
				p.number()
			}
		}
	}
	return out.String(), closes
}

// loopOfAnnotations reads a loop that only puts whole disjunctions into the EMP file, and reports whether it was one.
func (p *parser) loopOfAnnotations(s *statement) bool {
	from := p.next()
	a := annotation{}
	failed := try(func() {
		p.name()
		closing := p.mustOpen()
		a.loop = p.domain()
		for p.expect(","); p.keyword() == "put"; p.accept(";") {
			text, _ := p.putText()
			a.text += text
		}
		p.expect(closing)
		p.end()
	})
	if failed != nil || p.putFile == nil || !p.putFile.isEMP {
		p.at, p.depth = from, 0
		return false
	}
	s.kind, a.at = remark, extent{from, p.at}
	p.annotate(a)
	return true
}

// readAnnotations parses the EMP file of a solve. The text of a loop is read on its own.
func (w *writer) readAnnotations(s *statement) {
	if len(s.emp) == 0 {
		w.warnf(s.at, "no text for the EMP file was found, so every equation holds; write it with $onEcho > %%emp.info%%")
	}
	for rest := s.emp; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[0].loop == nil && rest[n].loop == nil {
			n++
		}
		w.readRun(rest[:n])
		rest = rest[n:]
	}
}

func (w *writer) readRun(run []annotation) {
	var all, text strings.Builder
	var ends []int
	for _, a := range run {
		all.WriteString(a.text)
		ends = append(ends, all.Len())
	}
	for line := range strings.Lines(all.String()) {
		if line[0] == '*' {
			line = strings.Repeat(" ", len(line))
		}
		text.WriteString(line)
	}
	place := func(offset int) extent {
		n, _ := slices.BinarySearch(ends, offset+1)
		return run[min(n, len(run)-1)].at
	}
	p := &parser{scanner: scanner{text: text.String() + "\n"}, program: w.program}
	failed := try(func() {
		for !p.done() {
			at := p.name()
			switch strings.ToLower(p.slice(at)) {
			case "default":
				p.reformulation()
			case "modeltype":
				if word := p.keyword(); strings.HasPrefix(word, "r") {
					fail(at, "the model type %s cannot be translated in the EMP file", word)
				}
				p.name()
			case "disjunction":
				w.add(&disjunction{at: place(at.from), loop: run[0].loop, disjuncts: p.disjuncts()})
			default:
				fail(at, "%q cannot be translated; only disjunctions can", p.slice(at))
			}
		}
	})
	if failed != nil {
		w.errorf(place(failed.at.from), "in the EMP file: %s", failed.message)
	}
}

func (w *writer) add(d *disjunction) {
	w.disjunctions = append(w.disjunctions, d)
	for _, t := range d.disjuncts {
		for _, e := range t.equations {
			if !w.inModel[e.symbol] || e.symbol.definition == nil {
				fail(e.at, "the equation %s is not in the model", e.symbol.name)
			}
			w.mentions[e.symbol] = append(w.mentions[e.symbol], mention{d, e})
		}
	}
}

// reformulation skips how GAMS is to reformulate, which --method chooses here.
func (p *parser) reformulation() {
	if p.acceptWord("chull") || p.acceptWord("bigm") || p.acceptWord("indic") {
		for p.number() != "" {
			p.accept(",")
		}
	}
}

func (p *parser) disjuncts() (disjuncts []disjunct) {
	p.reformulation()
	for more := true; more; more = p.acceptWord("elseif") {
		t := disjunct{negated: p.acceptWord("not")}
		if !p.accept("*") {
			t.head = p.instance(variableSymbol, "a variable")
		}
		t.equations = p.disjunctEquations()
		disjuncts = append(disjuncts, t)
	}
	if p.acceptWord("else") || len(disjuncts) == 1 {
		disjuncts = append(disjuncts, disjunct{isElse: true, equations: p.disjunctEquations()})
	}
	return disjuncts
}

func (p *parser) disjunctEquations() (equations []*node) {
	for p.accept(","); isLetter(p.peek()) && !listed(" else elseif disjunction default modeltype ", p.keyword()); p.accept(",") {
		equations = append(equations, p.instance(equationSymbol, "an equation"))
	}
	return equations
}

// instance reads a name with or without indices, whose labels need no quotes.
func (p *parser) instance(kind symbolKind, noun string) *node {
	n := &node{kind: referenceNode, at: p.upcoming(), symbol: p.lookUpKind(kind, noun)}
	if closing := p.open(); closing != "" {
		for more := true; more; more = p.accept(",") {
			if set := p.symbols[p.keyword()]; set != nil && set.kind == setSymbol {
				n.operands = append(n.operands, p.index())
			} else {
				n.operands = append(n.operands, &node{kind: labelNode, text: p.spell(p.label())})
			}
		}
		p.expect(closing)
	}
	return n
}
