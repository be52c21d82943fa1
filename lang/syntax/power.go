package syntax

import (
	"strings"
	"unicode/utf8"

	"isdc/lang/diag"
)

const superscriptDigits = "⁰¹²³⁴⁵⁶⁷⁸⁹"

// Baseline writes superscript digits and signs as ordinary ones.
var Baseline = strings.NewReplacer("⁰", "0", "¹", "1", "²", "2", "³", "3", "⁴", "4", "⁵", "5", "⁶", "6", "⁷", "7", "⁸", "8", "⁹", "9",
	"⁻", "-", "⁺", "+").Replace

// skipExponent passes over a superscript whole number, and reports whether there is one.
func (c *cursor) skipExponent() bool {
	rest := c.text[c.at:]
	if r, size := utf8.DecodeRuneInString(rest); r == '⁻' || r == '⁺' {
		rest = rest[size:]
	}
	after := strings.TrimLeft(rest, superscriptDigits)
	if len(after) == len(rest) {
		return false
	}
	c.at = len(c.text) - len(after)
	return true
}

// skipPowerOfTen passes over the rest of 10⁻³ or 1.5×10⁻³, whose digits from start on have been read.
func (c *cursor) skipPowerOfTen(start int) {
	if c.peek(0) >= utf8.RuneSelf && c.text[start:c.at] == "10" && c.skipExponent() {
		return
	}
	ahead := *c
	ahead.skipBlanks(false)
	r, size := ahead.char()
	if r != '*' && r != 'x' && typographicSymbol(r) != Times {
		return
	}
	ahead.at += size
	if ahead.skipBlanks(false); ahead.accept('1') && ahead.accept('0') && ahead.skipExponent() {
		c.at = ahead.at
	}
}

// withE rewrites 10⁻³ as 1e-3 and 1.5×10⁻³ as 1.5e-3, and leaves any other number as it is.
func withE(number string) string {
	base := strings.TrimRight(number, superscriptDigits+"⁻⁺")
	if base == number {
		return number
	}
	mantissa := "1"
	if end := strings.IndexFunc(base, func(r rune) bool { return r != '.' && (r < '0' || r > '9') }); end >= 0 {
		mantissa = base[:end]
	}
	return mantissa + "e" + Baseline(number[len(base):])
}

// checkPowersOfTen looks through the clause for powers of ten that were pasted from print.
func (p *parser) checkPowersOfTen() {
	for i, t := range p.tokens {
		if t.kind != numeral || i == 0 {
			continue
		}
		switch text, before := p.textOf(t), p.tokens[i-1]; {
		case strings.HasPrefix(text, "10") && digitsOnly(text):
			p.checkFlattened(i)
		case (before.kind == Divide || before.kind == Power) && withE(text) != text && strings.TrimRight(text, superscriptDigits+"⁻⁺") != "10":
			p.report(p.errorAt(t.Range, "after %q, %s could be one number or two factors; write %s, or put brackets",
				p.textOf(before), text, withE(text)))
		}
	}
}

// checkFlattened warns if token i, which starts with 10, seems to have lost a superscript: 1.5×10−3, 10−3 or 2×105.
// With the signs of a keyboard, it does so only for a product that has no spaces.
func (p *parser) checkFlattened(i int) {
	const longestExponent = 2
	ten, times, sign, exponent := p.tokens[i], p.tokens[i-1], p.token(i+1), p.token(i+2)
	first, mantissa, isProduct := ten, "1", i > 1 && times.kind == Times && p.tokens[i-2].kind == numeral
	if isProduct {
		first = p.tokens[i-2]
		mantissa = p.textOf(first)
	}
	pasted := func(t token) bool { return p.text[t.Start] >= utf8.RuneSelf }
	at, power := first.To(ten.Range), strings.TrimPrefix(p.textOf(ten), "10")
	if power == "" && (sign.kind == Minus || sign.kind == Plus) && exponent.kind == numeral {
		at, power = first.To(exponent.Range), plainMinus(p.textOf(sign))+p.textOf(exponent)
		tight := !strings.ContainsAny(ten.To(exponent.Range).in(p.text), " \t\n")
		if suspect := isProduct && (pasted(times) || pasted(sign) || tight) || tight && pasted(sign); !suspect {
			return
		}
	} else if !isProduct || !pasted(times) || strings.HasPrefix(power, "0") {
		return
	}
	if digits := strings.TrimLeft(power, "+-"); digits != "" && len(digits) <= longestExponent && digitsOnly(digits) {
		p.report(diag.Warningf(p.span(at), "%s is read as plain arithmetic; if it is a power of ten that has lost its superscript, write %se%s",
			p.span(at).Brief(), mantissa, power))
	}
}

func digitsOnly(text string) bool { return strings.Trim(text, "0123456789") == "" }
