package syntax

// Generated models are thousands of statements with no index. Participle fills each by reflection and copies its
// tokens, which more than doubles the time to compile such a model. Each function here reads one plain form, or
// consumes nothing and returns nil to leave the statement, and any error in its frame, to the grammar.
// The tests hold the two to the same trees and errors.

// plainName reports whether the next token is a name and the one after it is of the given kind.
func (p *parser) plainName(following Kind) bool {
	return p.shortcuts && p.peek().kind == identifier && p.token(p.at+1).kind == following
}

func (p *parser) plainVariable() *Variable {
	if !p.plainName(semicolon) && !p.plainName(comma) && !p.plainName(identifier) {
		return nil
	}
	start := p.at
	v := Variable{Head: Head{Name: p.name()}}
	if p.acceptWord("in") && !p.plainBounds(&v) {
		p.at = start
		return nil
	}
	if p.acceptWord("start") {
		v.Initial = p.expr()
	}
	return p.nodes.variables.New(v)
}

func (p *parser) plainBounds(v *Variable) bool {
	if !p.accept(leftBracket) {
		return false
	}
	if v.Lower = p.expr(); !p.accept(comma) {
		return false
	}
	v.Upper = p.expr()
	return p.accept(rightBracket)
}

func (p *parser) plainConstraint() *Constraint {
	if !p.plainName(dots) {
		return nil
	}
	head := Head{Name: p.name()}
	p.next()
	return p.nodes.constraints.New(Constraint{Head: head, Body: p.expr()})
}

func (p *parser) plainDisjunction() *Disjunction {
	if !p.plainName(leftBrace) {
		return nil
	}
	return &Disjunction{Head: Head{Name: p.name()}}
}

func (p *parser) plainDisjunct() *Disjunct {
	if !p.plainName(leftBrace) {
		return nil
	}
	return &Disjunct{Head: p.expr()}
}

func (p *parser) plainSolve() *Solve {
	start, maximize := p.at, p.isWord(p.peek(), "maximizing")
	if !p.shortcuts || !maximize && !p.isWord(p.peek(), "minimizing") {
		return nil
	}
	p.next()
	if objective := p.expr(); p.atLast() {
		return &Solve{Maximize: maximize, Objective: objective}
	}
	p.at = start
	return nil
}
