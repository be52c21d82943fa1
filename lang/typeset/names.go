package typeset

import (
	"cmp"
	stdmath "math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"isdc/lang/check"
	"isdc/lang/syntax"
)

// path spells a name, with the prefixes that lead to it.
func path(x syntax.Expr) string {
	switch x := x.(type) {
	case *syntax.Name:
		return x.Text
	case *syntax.Member:
		return path(x.X) + "." + path(&x.Field)
	}
	return ""
}

// declaration returns the declaration of a plain name, or nil if x is built in or is no such name.
func (w *writer) declaration(x syntax.Expr) *check.Declaration {
	if name, ok := x.(*syntax.Name); ok {
		return w.names.Mention(name).Target()
	}
	return nil
}

func (w *writer) is(kind check.Kind, x syntax.Expr) bool {
	d := w.declaration(x)
	return d != nil && d.Kind == kind
}

// isPredefined reports whether x is a name that the model does not declare.
func (w *writer) isPredefined(x syntax.Expr) bool {
	_, isName := x.(*syntax.Name)
	return isName && w.declaration(x) == nil
}

// unaliased returns the set that x names, through any aliases and primes.
func (w *writer) unaliased(x syntax.Expr) syntax.Expr {
	x = cmp.Or(w.primed[x], x)
	for w.is(check.Set, x) {
		d := w.declaration(x)
		if d.Origin == nil || d.Start > x.Extent().Start { // the latter is an error, and could make a circle
			break
		}
		x = d.Origin
	}
	return x
}

// survey notes which names are sets and which take indices, since other names must not look like those.
func (w *writer) survey(statements []syntax.Statement) {
	for _, s := range statements {
		var head syntax.Head
		switch s := s.(type) {
		case *syntax.Data:
			if head = s.Head; s.Kind == syntax.Set {
				w.sets[path(&head.Name)] = true
			}
		case *syntax.Variable:
			head = s.Head
		case *syntax.Expression:
			head = s.Head
		case *syntax.Use:
			head = s.Head
		case *syntax.Block:
			w.survey(s.Body)
			for _, p := range s.Parameters {
				w.indexed[path(&p.Name)] = true
			}
		}
		if len(head.Indices) > 0 {
			w.indexed[path(&head.Name)] = true
		}
	}
}

// name writes alpha as α, and x1 or T_in with a subscript, unless the result could be taken for another name.
func (w *writer) name(name string) *math {
	if plain := strings.TrimRight(name, "′"); plain != name {
		return seq(w.name(plain), token(upright, name[len(plain):]))
	}
	stem, suffix, cut := strings.Cut(name, "_")
	if !cut {
		stem = strings.TrimRight(name, "0123456789")
		suffix = name[len(stem):]
	}
	letter := stem
	if greek, ok := greekNames[stem]; ok {
		letter = string(greek)
	}
	look := letter + "_" + suffix
	owner, taken := w.looks[look]
	switch {
	case utf8.RuneCountInString(letter) != 1, cut && suffix == "", suffix != "" && w.indexed[stem], textWidth(suffix) > 10:
		return token(italic, name)
	case taken && owner != name && letter == name:
		return seq(token(italic, name), token(upright, "′"))
	case taken && owner != name:
		return token(italic, name)
	}
	w.looks[look] = name
	if suffix == "" {
		return token(italic, letter)
	}
	return script(token(italic, letter), token(upright, suffix), nil)
}

// setName writes a set in bold with a capital, which tells it from the index of the same name.
func (w *writer) setName(x syntax.Expr) *math {
	x = w.unaliased(x)
	switch x := x.(type) {
	case *syntax.Member:
		return seq(w.reference(x.X), sign("."), w.capitalised(path(&x.Field)))
	case *syntax.Name:
		return w.capitalised(path(x))
	}
	return w.expr(x).math
}

func (w *writer) capitalised(name string) *math {
	initial, size := utf8.DecodeRuneInString(name)
	if capital := string(unicode.ToUpper(initial)) + name[size:]; !w.sets[capital] && initial < utf8.RuneSelf {
		name = capital
	}
	return token(bold, name)
}

// label quotes what could be read as more than one label, or as none.
func label(text string) *math {
	odd := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' && r != '/' }
	if text == "" || strings.ContainsFunc(text, odd) {
		text = "‘" + text + "’"
	}
	return token(upright, text)
}

// number has the digits that it takes to read the value back.
func number(value float64) phrase {
	switch size := stdmath.Abs(value); {
	case value < 0:
		return phrase{math: seq(sign("−"), number(size).math), level: syntax.SignLevel, signed: true}
	case stdmath.IsInf(size, 0):
		return atom(sign("∞"))
	case size == 0 || size >= 1e-3 && size < 1e6 || size >= 1 && size < 1e15 && stdmath.Mod(size, 1000) != 0:
		return atom(token(numeral, strconv.FormatFloat(size, 'f', -1, 64)))
	}
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(value, 'e', -1, 64), "e")
	n, _ := strconv.Atoi(exponent) // FormatFloat wrote it
	power := script(token(numeral, "10"), nil, number(float64(n)).math)
	if digits == "1" {
		return phrase{math: power, level: syntax.PowerLevel}
	}
	return phrase{math: seq(token(numeral, digits), sign("×"), power), level: syntax.ProductLevel}
}

// The capitals that look like Latin ones, and omicron, are left out.
var greekNames = map[string]rune{
	"alpha": 'α', "beta": 'β', "gamma": 'γ', "delta": 'δ', "epsilon": 'ε', "zeta": 'ζ', "eta": 'η', "theta": 'θ',
	"iota": 'ι', "kappa": 'κ', "lambda": 'λ', "mu": 'μ', "nu": 'ν', "xi": 'ξ', "pi": 'π', "rho": 'ρ', "sigma": 'σ',
	"tau": 'τ', "upsilon": 'υ', "phi": 'φ', "chi": 'χ', "psi": 'ψ', "omega": 'ω',
	"Gamma": 'Γ', "Delta": 'Δ', "Theta": 'Θ', "Lambda": 'Λ', "Xi": 'Ξ', "Pi": 'Π', "Sigma": 'Σ', "Upsilon": 'Υ',
	"Phi": 'Φ', "Psi": 'Ψ', "Omega": 'Ω',
}
