package syntax

import (
	"math"
	"slices"
	"strings"
	"unicode"
)

// dataReader reads a data list or a table. It works on characters, since "1.2" and "a-1" are labels or numbers
// according to where they stand.
type dataReader struct {
	cursor
	p *parser
}

// dataList = "/" [ entry { ( "," | line end ) entry } ] "/"
func (p *parser) dataList(d *Data) (entries []Entry) {
	advice := "separate entries with commas or line ends"
	if d.Kind == Set {
		advice += `, and quote a description or a label that holds more than letters, digits, "_" and "-"`
	}
	r := p.listReader(d.List.Range)
	// On several lines, a second cell of a set of single labels is more likely a description.
	isRow := d.Kind == Set && len(d.Head.Indices) < 2 && !strings.Contains(strings.TrimSpace(r.text[r.at:]), "\n")
	r.eachEntry(func() {
		for more := true; more; more = isRow && r.acceptCell(true) {
			start := r.at
			entry := r.entry(d)
			entry.Range = r.from(start)
			entries = append(entries, entry)
		}
	}, advice)
	return entries
}

// listReader returns a reader of what lies between a list's slashes.
func (p *parser) listReader(list Range) *dataReader {
	if text := list.in(p.text); len(text) < 2 || !strings.HasSuffix(text, "/") {
		p.fail(Range{list.Start, list.Start + 1}, `this data list has no closing "/"`)
	}
	return &dataReader{cursor{p.text[:list.End-1], int(list.Start) + 1}, p}
}

// eachEntry calls read at the start of each entry. The advice is for two entries with nothing between them.
func (r *dataReader) eachEntry(read func(), advice string) {
	for r.skipSpace(true); !r.done(); r.skipSpace(true) {
		read()
		if newLine := r.skipSpace(true); !r.accept(',') && !newLine && !r.done() {
			r.p.fail(r.wordAhead(), `expected "," or "/", found %s; %s`, r.found(), advice)
		}
	}
}

// entry = key [ description ] in a set, value in a scalar, and key [ "=" ] value in a parameter.
func (r *dataReader) entry(d *Data) Entry {
	if d.Kind != Set && len(d.Head.Indices) == 0 {
		if value, ok := r.value(); ok {
			return Entry{Value: value}
		}
		r.p.fail(r.wordAhead(), "expected a number, found %s; %q has no index, so its list is one number",
			r.found(), d.Head.Name.Text)
	}
	start := r.at
	key := r.key(true)
	for (d.Kind != Set || len(d.Head.Indices) > 1) && r.acceptCell(d.Kind == Set) {
		key = append(slices.Clip(key), r.key(true)...)
	}
	keyAt := r.from(start)
	r.skipBlanks(false)
	if d.Kind == Set {
		if r.atQuote() {
			r.label()
		} else {
			r.at = int(keyAt.End)
		}
		return Entry{Key: key, Value: 1}
	}
	if r.accept('=') {
		r.skipBlanks(false)
	}
	value, ok := r.value()
	if !ok {
		r.missingValue(keyAt)
	}
	return Entry{Key: key, Value: value}
}

// acceptCell passes over a tab if a label follows it, as in a row from a spreadsheet. The last cell of a parameter's
// entry is its value, and a quoted text in a set is a description.
func (r *dataReader) acceptCell(inSet bool) bool {
	ahead := r.cursor
	ahead.skipBlanks(false)
	start := ahead.at
	if !strings.Contains(r.text[r.at:start], "\t") || inSet && ahead.atQuote() || ahead.peek(0) == '=' {
		return false
	}
	ahead.skipDatum()
	if !inSet { // a label has another cell after it
		end := ahead.at
		if ahead.skipBlanks(false); !strings.Contains(r.text[end:ahead.at], "\t") || ahead.done() || ahead.peek(0) == ',' || ahead.peek(0) == '\n' {
			return false
		}
	}
	if ahead.at > start {
		r.at = start
	}
	return ahead.at > start
}

func (r *dataReader) missingValue(key Range) {
	text := r.p.span(key).Brief()
	switch {
	case !r.done() && r.peek(0) != ',' && r.peek(0) != '\n':
		r.p.fail(r.wordAhead(), "expected the value of %q, found %s; an entry is labels joined by dots, then a plain number",
			text, r.found())
	case r.text[key.Start-1] == ',' && isDigit(r.text[key.Start-2]) && isDigit(text[0]):
		r.p.fail(key, "%q has no value; if it is part of the number before it, use a decimal point and no thousands separator", text)
	}
	r.p.fail(key, "%q has no value; an entry is a label and then a number, as in / a 1.5, b 2 /", text)
}

// wordAhead returns the range of what comes next, up to a space or comma.
func (r *dataReader) wordAhead() Range {
	rest := r.p.text[r.at:]
	n := strings.IndexFunc(rest, func(c rune) bool { return unicode.IsSpace(c) || c == ',' || c == '/' || c == ';' })
	switch {
	case n < 0:
		n = len(rest)
	case n == 0 && strings.ContainsAny(rest[:1], ",/;"):
		n = 1
	}
	return Range{int32(r.at), int32(r.at + n)}
}

func (r *dataReader) found() string {
	if word := r.p.span(r.wordAhead()).Brief(); word != "" {
		return `"` + strings.Trim(word, `"`) + `"`
	}
	return "the end of the line"
}

// key = labels { "." labels }
// A list allows spaces around a dot, but the dot of "a .5" belongs to the number.
func (r *dataReader) key(spaced bool) []Labels {
	var buffer [4]Labels
	key := buffer[:0]
	for {
		key = append(key, r.labels())
		end := r.at
		if spaced {
			r.skipBlanks(false)
		}
		if r.at > end && r.atNumber() || !r.accept('.') {
			r.at = end
			return r.p.nodes.labels.Copy(key)
		}
		if spaced {
			r.skipBlanks(false)
		}
	}
}

// labels = span | "(" span { ( "," | line end ) span } ")"
func (r *dataReader) labels() Labels {
	start := r.at
	if !r.accept('(') {
		return r.labelSpan()
	}
	var group []Labels
	for {
		r.skipSpace(true)
		group = append(group, r.labelSpan())
		newLine := r.skipSpace(true)
		if r.accept(')') {
			return Labels{Range: r.from(start), Group: group}
		}
		if !r.accept(',') && !newLine {
			r.p.fail(r.wordAhead(), `expected "," or ")" in this group of labels, found %s`, r.found())
		}
	}
}

// span = label [ "*" label ]
func (r *dataReader) labelSpan() Labels {
	start := r.at
	span := Labels{First: r.label()}
	end := r.at
	if r.skipBlanks(false); r.accept('*') {
		r.skipBlanks(false)
		span.Last = r.label()
	} else {
		r.at = end
	}
	span.Range = r.from(start)
	return span
}

func (r *dataReader) label() string {
	start := r.at
	r.p.scanner.tick(r.from(start), 0)
	if r.atQuote() {
		if !r.skipQuoted() {
			r.p.fail(r.from(start), "%s", illegalToken(r.text[start:r.at]))
		}
		label := unquote(r.text[start:r.at])
		if label == "" || strings.ContainsFunc(label, unicode.IsControl) {
			r.p.fail(r.from(start), "a label cannot be empty or hold a control character")
		}
		return label
	}
	for r.skipWord(); r.acceptMinus(); {
		r.skipWord()
	}
	if r.at == start {
		advice := ""
		if start > 0 && r.text[start-1] == '.' && r.peek(0) == '.' {
			advice = `; a range of labels is written with "*", as in 1*5`
		}
		r.p.fail(r.wordAhead(), "expected a label, found %s%s", r.found(), advice)
	}
	return plainMinus(r.text[start:r.at])
}

// value = [ "+" | "-" ] ( number | "inf" ). It consumes nothing if there is none.
func (r *dataReader) value() (value float64, ok bool) {
	start, sign := r.at, 1.0
	r.p.scanner.tick(r.from(start), 0)
	if r.acceptMinus() {
		sign = -1
	} else {
		r.accept('+')
	}
	digits := r.at
	if r.atNumber() {
		r.skipNumber()
		value, ok = r.p.number(r.from(digits)), true
	} else {
		r.skipWord()
		value, ok = math.Inf(1), strings.EqualFold(r.text[digits:r.at], "inf")
	}
	ahead := r.cursor
	if ahead.skipBlanks(false); ok && (ahead.at > r.at || r.done() || r.peek(0) == ',' || r.peek(0) == '\n') {
		return sign * value, true
	}
	r.at = start
	return 0, false
}
