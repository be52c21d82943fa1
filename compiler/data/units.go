package data

import (
	"slices"
	"strings"
	"unicode"
)

var (
	// prefixable may follow a prefix such as k or M. All are in lower case.
	prefixable = wordSet(`m g s mol w wh j pa bar l t n v hz cal btu eur usd gbp chf € $ £ wth wel`)
	otherUnits = wordSet(`k h hr hrs hour hours min sec d day days week weeks month months a y yr year years
		atm psi psia psig bara barg torr mmhg lb lbmol ft gal gpm bbl ton tons tonne tonnes nm ppm ppb rpm cp hp
		degc degf kelvin pcs pieces percent euro euros dollars jpy cny inr wt vol`)
)

func isDash(text string) bool { return text != "" && strings.Trim(text, "-−–—[]() ") == "" }

// isMarkedUnit reports whether brackets or symbols show a text to be a unit: [K], kg/h, %, °C.
func isMarkedUnit(text string) bool {
	if text == "" || placeholders[strings.ToLower(text)] || spreadsheetError(text) {
		return false
	}
	figure := strings.TrimLeft(strings.TrimPrefix(text, "1/"), "[($€£+-−–. ")
	if figure != "" && digits(figure[:1]) && text != "[1]" {
		return false
	}
	return strings.ContainsAny(text[:1], "[(") && strings.ContainsAny(text[len(text)-1:], "])") || strings.ContainsAny(text, "/%°℃·²³⁻$€£")
}

func isUnit(text string) bool {
	if isMarkedUnit(text) {
		return true
	}
	parts := strings.Fields(strings.TrimPrefix(strings.ToLower(text), "in "))
	return len(parts) > 0 && !slices.ContainsFunc(parts, func(part string) bool {
		part = strings.TrimRightFunc(part, func(c rune) bool { return unicode.IsDigit(c) || c == '-' || c == '^' })
		for _, prefix := range []string{"", "k", "m", "g", "c", "µ", "μ"} {
			if base, found := strings.CutPrefix(part, prefix); found && prefixable[base] {
				return false
			}
		}
		return !otherUnits[part]
	})
}

// skipUnits takes a row of units off the top of the body. Such a row has words where the rows below have numbers, and
// nothing that could be a label where they have words. One that a single unit in its first cell gives away may be data.
func (r *reader) skipUnits() (skipped bool) {
	const sample = 20
	if len(r.body) < 2 {
		return false
	}
	in, below := r.body[0], r.body[1:min(len(r.body), sample)]
	var units, ones, words, labels int // 1 is the unit of a pure number
	for _, column := range r.columns {
		c := in.at(column)
		switch overNumbers := slices.ContainsFunc(below, func(other row) bool { return isNumber(other.at(column)) }); {
		case !c.filled():
		case c.text == "1":
			ones++
		case isValue(c) || r.isAnyLabel(c) && (!isUnit(c.text) || r.isAnyLabel(below[0].at(column))):
			return false
		case isDash(c.text) || onlyWordsOf(unitWords, wordsOf(c.text)):
		case overNumbers && isUnit(c.text):
			units++
		case overNumbers:
			words++
		case !isMarkedUnit(c.text):
			labels++
		}
	}
	first := in.at(r.columns[0])
	leads := !first.filled() || isDash(first.text) || isMarkedUnit(first.text) || onlyWordsOf(unitWords, wordsOf(first.text))
	plain := leads || !isUnit(first.text) || units > 1
	marked := slices.ContainsFunc(in.cells, func(c cell) bool { return isMarkedUnit(c.text) })
	switch isRoot := r.IsSet && len(r.Indices) == 0; {
	case !slices.ContainsFunc(below, hasNumber), units == 0 && (!leads || labels > 0), labels > 0 && (words > 0 || !plain || !marked):
		return false
	case ones > 0 && (units == 0 || !leads || labels > 0), isRoot && !plain && in.filled() == 1:
		return false
	case isRoot && (labels > 0 || !plain):
		r.warnOnce(in, wholeRow, "this row is taken for the units of the columns, so it gives no label of %s", r.Name)
	}
	r.body = r.body[1:]
	return true
}
