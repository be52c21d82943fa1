package syntax

// salvage returns what can be told of the current clause, which could not be read.
func (p *parser) salvage() *Broken {
	broken := &Broken{Range: p.tokens[0].To(p.last().Range)}
	first := p.tokens[0]
	switch {
	case p.keyword == kwImport:
		broken.Declares = p.importedNames()
	case p.keyword == kwBlock || p.keyword == kwExternal:
		broken.Declares = []Name{{p.token(1).Range, p.textOf(p.token(1))}}
	case p.keyword == kwSolve || p.keyword == kwSweep || p.keyword == kwDisplay || p.keyword == kwOption || p.keyword == kwAssert ||
		p.keyword == kwWhen || p.keyword == kwModel:
	case p.keyword == kwFunction:
		broken.Declares, broken.Parameters = p.declaredNames(), p.parameterNames()
	case p.keyword != noKeyword:
		broken.Declares = p.declaredNames()
	case first.kind == identifier:
		// It may be an assignment, or a declaration whose keyword is misspelt or missing.
		broken.Assigns = &Name{first.Range, p.textOf(first)}
		if !p.comparesOrAssigns() || p.token(1).kind == identifier {
			broken.Declares = append(p.declaredNames(), *broken.Assigns)
		}
	}
	return broken
}

// declaredNames returns the names that the clause may have been meant to declare.
func (p *parser) declaredNames() (names []Name) {
	for i, t := range p.tokens[1:] {
		before := p.tokens[i].kind
		listed := before == comma || before == identifier || before == dataList || t.startsLine || p.keyword == kwAlias
		if t.kind == identifier && listed {
			names = append(names, Name{t.Range, p.textOf(t)})
		}
		if t.kind == dots {
			break
		}
	}
	return names
}

// parameterNames returns the names that begin the items in the clause's first brackets.
func (p *parser) parameterNames() (names []Name) {
	inside := false
	for i, t := range p.tokens[1:] {
		before := p.tokens[i].kind
		if before == rightParen {
			break
		}
		if inside = inside || before == leftParen; inside && t.kind == identifier && (before == leftParen || before == comma) {
			names = append(names, Name{t.Range, p.textOf(t)})
		}
	}
	return names
}

// importedNames returns the prefixes that the clause may have been meant to declare.
func (p *parser) importedNames() (names []Name) {
	for _, t := range p.tokens[1:] {
		switch t.kind {
		case quoted:
			names = append(names, p.impliedPrefix(t))
		case identifier:
			names = append(names, Name{t.Range, p.textOf(t)})
		}
	}
	return names
}
