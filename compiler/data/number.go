package data

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/width"

	"isdc/lang/syntax"
)

// reading is what a text means with a decimal point, and with a decimal comma. It is NaN where it means nothing.
type reading struct{ point, comma float64 }

func readNumber(text string) reading {
	text, _ = withExponent(plainSigns(text))
	return reading{parseNumber(text, ".", ","), parseNumber(text, ",", ".")}
}

// plainSigns undoes the typography of a number: minus signs, apostrophes and full-width characters.
func plainSigns(text string) string {
	if !strings.ContainsFunc(text, func(c rune) bool { return c >= utf8.RuneSelf }) {
		return text
	}
	return signs.Replace(width.Fold.String(text))
}

var signs = strings.NewReplacer("−", "-", "–", "-", "‐", "-", "‑", "-", "’", "'")

// withExponent rewrites a power of ten from print, such as 1.5×10⁻³, 1.5*10^-3 or 10³, with an "e". So it does 1.5×10-3, which
// has lost its superscript and is flat. 1.5×103 could be a product, and stays as it is.
func withExponent(text string) (rewritten string, flat bool) {
	const times = "×·⋅∗*xX"
	if !strings.ContainsAny(text, times+"^⁰¹²³⁴⁵⁶⁷⁸⁹") {
		return text, false
	}
	mantissa, power := "1", text
	if at := strings.IndexAny(text, times); at > 0 && !strings.HasPrefix(text[at:], "**") {
		_, size := utf8.DecodeRuneInString(text[at:])
		mantissa, power = strings.TrimSpace(text[:at]), strings.TrimSpace(text[at+size:])
	} else if rest, negative := strings.CutPrefix(text, "-"); negative {
		mantissa, power = "-1", rest
	}
	exponent, isTen := strings.CutPrefix(power, "10")
	if !isTen || exponent == "" || digits(exponent[:1]) {
		return text, false
	}
	flat = exponent[0] == '+' || exponent[0] == '-'
	return mantissa + "e" + strings.Trim(syntax.Baseline(exponent), "^*(){}"), flat
}

func (r reading) byPoint() bool { return !math.IsNaN(r.point) }

func (r reading) byComma() bool { return !math.IsNaN(r.comma) }

func (r reading) isNumber() bool { return r.byPoint() || r.byComma() }

// parseNumber returns NaN unless the text is a number with that decimal mark.
func parseNumber(text, decimal, thousands string) float64 {
	text, percent := strings.CutSuffix(text, "%")
	text, sign := strings.TrimSpace(text), ""
	if strings.HasPrefix(text, "-") || strings.HasPrefix(text, "+") {
		sign, text = text[:1], text[1:]
	}
	if strings.EqualFold(text, "inf") || strings.EqualFold(text, "infinity") {
		v, _ := strconv.ParseFloat(sign+text, 64)
		return v
	}
	mantissa, exponent := text, 0
	if e := strings.IndexAny(text, "eE"); e >= 0 {
		n, err := strconv.ParseInt(text[e+1:], 10, 32)
		if err != nil {
			return math.NaN()
		}
		mantissa, exponent = text[:e], int(n)
	}
	if percent {
		exponent -= 2 // unlike a division, this gives the very number that 0.07 does for 7%
	}
	whole, fraction, _ := strings.Cut(mantissa, decimal)
	if whole = ungrouped(whole, thousands); !digits(whole) || !digits(fraction) {
		return math.NaN()
	}
	v, err := strconv.ParseFloat(sign+whole+"."+fraction+"e"+strconv.Itoa(exponent), 64)
	if err != nil {
		return math.NaN()
	}
	return v
}

// ungrouped removes the separators from a whole number, if they stand between groups of three digits.
func ungrouped(whole, thousands string) string {
	first := strings.IndexAny(whole, thousands+" '")
	if first < 1 || first > 3 || whole[0] == '0' {
		return whole
	}
	groups := strings.Split(whole, whole[first:first+1])
	for _, group := range groups[1:] {
		if len(group) != 3 {
			return whole
		}
	}
	return strings.Join(groups, "")
}

func digits(text string) bool {
	return !strings.ContainsFunc(text, func(c rune) bool { return c < '0' || c > '9' })
}

func truthOf(text string) (value float64, ok bool) {
	switch strings.ToLower(text) {
	case "true", "yes":
		return 1, true
	case "false", "no":
		return 0, true
	}
	return 0, false
}

// marks is which decimal marks a table's numbers prove.
type marks struct{ point, comma, known bool }

// decimalMarks looks at every cell that is no label.
func (r *reader) decimalMarks() marks {
	if r.marks.known {
		return r.marks
	}
	r.marks.known = true
	for _, row := range r.body {
		for column, c := range row.cells {
			if c.kind == textual && strings.ContainsAny(c.text, ".,") && !r.isIndexColumn(column) {
				n := readNumber(c.text)
				r.marks.point = r.marks.point || n.byPoint() && !n.byComma()
				r.marks.comma = r.marks.comma || n.byComma() && !n.byPoint()
			}
		}
	}
	return r.marks
}

// value returns the number in a cell that is not blank.
func (r *reader) value(at row, column int) (v float64, ok bool) {
	c := at.at(column)
	if c.kind == faulty {
		return 0, r.errorAt(at, column, "%s", c.text)
	}
	if c.covered {
		return 0, r.errorAt(at, column, "a merged cell covers this value and another; unmerge it, and give each its number")
	}
	if c.kind == dated {
		return 0, r.errorAt(at, column, "expected a number, found the date or time %s; if it is a number, change the cell's format", c.text)
	}
	n := readNumber(c.text)
	if meant, flat := withExponent(plainSigns(c.text)); flat && n.isNumber() {
		r.warnOnce(at, column, "%s is read as %s, a power of ten that has lost its superscript", quoted(c.text), meant)
	}
	switch {
	case n.byPoint() && (c.kind == numeric || !n.byComma() || n.point == n.comma):
		return n.point, true
	case n.byPoint():
		return r.settle(at, column, n)
	case n.byComma():
		return n.comma, true
	}
	if v, ok := truthOf(c.text); ok {
		return v, true
	}
	if r.IsSet && strings.EqualFold(c.text, "x") {
		return 1, true
	}
	if r.IsSet {
		return 0, r.errorAt(at, column, "expected 1, 0, yes, no or x, found %s", quoted(c.text))
	}
	return 0, r.errorAt(at, column, "expected a number, found %s; write it without a unit, or leave the cell blank for 0", quoted(c.text))
}

// settle decides between the two readings of a number such as 1,234 or 1.234.
func (r *reader) settle(at row, column int, n reading) (v float64, ok bool) {
	text, m, semicolons := at.at(column).text, r.decimalMarks(), r.table.delimiter == ';'
	hasPoint := strings.Contains(text, ".")
	switch {
	case m.point && !m.comma, !m.comma && hasPoint && !semicolons:
		return n.point, true
	case m.comma && !m.point && hasPoint:
		r.warnOnce(at, column, "%s is read as %v, since other numbers here have a decimal comma", quoted(text), n.comma)
		return n.comma, true
	case !m.point && !hasPoint && (m.comma || semicolons):
		return n.comma, true
	}
	small, large := n.point, n.comma
	if !hasPoint {
		small, large = large, small
	}
	return 0, r.errorAt(at, column, "%s could be %v or %v; write it without a thousands separator, or with a fourth decimal",
		quoted(text), small, large)
}
