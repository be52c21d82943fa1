package data

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
)

// spelling returns the label that a cell stands for. Among semicolons, 0,5 is the label 0.5. If a set lacks the very
// text, 3.0 is its label 3, as pandas writes whole numbers in a column with a gap, and 6:00:00 is its 06:00.
func (r *reader) spelling(k int, c cell) string {
	isIndex := k < len(r.known)
	if r.table.delimiter == ';' && (!isIndex || !r.known[k][c.text]) {
		if whole, fraction, found := strings.Cut(c.text, ","); found && whole != "" && fraction != "" && digits(strings.TrimPrefix(whole, "-")+fraction) {
			return whole + "." + fraction
		}
	}
	if !isIndex || !strings.ContainsAny(c.text, ".:") || r.known[k][c.text] {
		return c.text
	}
	if whole, found := strings.CutSuffix(c.text, ".0"); found && digits(whole) && r.known[k][whole] {
		return whole
	}
	if time := clock(c.text); time != "" {
		return cmp.Or(r.timeLabels(k)[time], c.text)
	}
	return c.text
}

// clock returns the one form of a time such as 6:00 or 06:00:00, or "" for any other text.
func clock(text string) string {
	const minutes, withSeconds = len("00"), len("00:00")
	hours, rest, _ := strings.Cut(text, ":")
	if len(rest) != minutes && len(rest) != withSeconds || hours == "" || !digits(hours+strings.Replace(rest, ":", "", 1)) {
		return ""
	}
	return strings.TrimLeft(hours, "0") + ":" + strings.TrimSuffix(rest, ":00")
}

// timeLabels has the labels of index k by their [clock], where that tells them apart.
func (r *reader) timeLabels(k int) map[string]string {
	if r.byClock[k] == nil {
		r.byClock[k] = byForm(r.Indices[k].Labels, clock)
	}
	return r.byClock[k]
}

// byForm returns the labels by some form of them. A form that several have leads to "".
func byForm(labels []string, form func(string) string) map[string]string {
	found := map[string]string{}
	for _, label := range labels {
		key := form(label)
		if _, taken := found[key]; taken {
			label = ""
		}
		found[key] = label
	}
	return found
}

func (r *reader) isLabel(k int, c cell) bool { return r.known[k][r.spelling(k, c)] }

func (r *reader) isAnyLabel(c cell) bool {
	for k := range r.Indices {
		if r.isLabel(k, c) {
			return true
		}
	}
	return false
}

// label returns the label for index k that is in a cell.
func (r *reader) label(k int, at row, column int) (label string, ok bool) {
	c := at.at(column)
	label = r.spelling(k, c)
	switch {
	case c.kind == faulty:
		return "", r.errorAt(at, column, "%s", c.text)
	case label == "":
		return "", r.errorAt(at, column, "the label for %s is missing", r.expectedHeadings()[k])
	case len(r.Indices) == 0 && strings.ContainsFunc(label, unicode.IsControl):
		return "", r.errorAt(at, column, "the label %s holds a line break or another control character", quoted(label))
	case len(r.Indices) == 0 && spreadsheetError(label):
		return "", r.errorAt(at, column, "the cell holds the error %s", label)
	case len(r.Indices) == 0 || r.known[k][label]:
		return label, true
	case r.errors >= mostProblems:
		return "", r.errorAt(at, column, "")
	}
	for other, index := range r.Indices {
		if r.known[other][label] {
			return "", r.errorAt(at, column, "the label %s is not in the set %s, but in %s; the columns follow the order of the indices",
				quoted(label), r.Indices[k].Name, index.Name)
		}
	}
	return "", r.errorAt(at, column, "%s", r.Indices[k].Unknown(label))
}

func spreadsheetError(text string) bool {
	return slices.Contains([]string{"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"}, text)
}

// labelsOf reads a row's index columns into labels.
func (r *reader) labelsOf(at row, labels []string) bool {
	sound := true
	for k, column := range r.indexed {
		if column != noColumn {
			label, ok := r.label(k, at, column)
			labels[k], sound = label, sound && ok
		}
	}
	return sound
}
