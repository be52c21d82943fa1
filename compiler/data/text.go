package data

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"isdc/lang/limit"
	"isdc/lang/syntax"
)

// delimiters are in order of preference: a comma is the likeliest to stand inside a cell.
const delimiters = "\t;,|"

func readText(content []byte, limits *limit.Values) (*Table, error) {
	file, problems := syntax.Decode("", content)
	if problems.HasErrors() {
		return nil, errors.New("this is neither text nor a workbook; save it as CSV or .xlsx")
	}
	t := &Table{}
	for _, d := range problems {
		line, _ := d.Span.Position()
		t.warnings = append(t.warnings, Problem{Row: line, Message: d.Message, Warning: true})
	}
	s := splitter{text: file.Text, line: 1}
	first, rest, _ := strings.Cut(s.text, "\n")
	if named, ok := strings.CutPrefix(strings.ToLower(strings.Trim(first, `" `)), "sep="); ok && len(named) == 1 { // Excel's hint
		s = splitter{text: rest, line: 2, delimiter: named[0]}
	} else {
		s.delimiter = detectDelimiter(s.text)
	}
	if s.delimiter == '\t' {
		s.delimiter = delimiterAboveTabs(s.text)
	}
	t.delimiter, s.limits = s.delimiter, limits
	for width := 0; s.text != ""; {
		if line, _, _ := strings.Cut(s.text, "\n"); width > 0 && isPasted(line, t.delimiter, width) {
			s.delimiter = '\t'
		}
		r, err := s.row()
		if s.delimiter = t.delimiter; err != nil {
			return nil, err
		}
		if r.filled() > 1 {
			width = max(width, len(r.cells))
		}
		if isFence := r.filled() == 1 && strings.HasPrefix(r.cells[0].text, "```"); r.filled() > 0 && !isFence { // as Markdown puts around a table
			r.cells = slices.Clone(r.cells)
			t.rows = append(t.rows, r)
		}
	}
	return t, nil
}

// detectDelimiter picks the one that splits the longest run of rows, so that a title cannot mislead it.
func detectDelimiter(text string) byte {
	const sample, fullRow = 1 << 16, 1 << 16 // a row of several filled cells outweighs any number of others
	best, longest := byte(','), 0
	for _, delimiter := range []byte(delimiters) {
		s, run := splitter{text: text[:min(len(text), sample)], delimiter: delimiter, limits: &limit.Values{}}, 0
		for s.text != "" {
			r, err := s.row()
			switch filled := r.filled(); {
			case err != nil:
				_, s.text, _ = strings.Cut(s.text, "\n")
				run = 0
			case filled > 1 && (delimiter != '\t' || !padsDelimiter(r)):
				run += fullRow
			case len(r.cells) > 1 && delimiter != '\t':
				run++ // a single column may still end in delimiters
			case len(r.cells) == 1 && filled == 1:
				run = 0
			}
			if run > longest {
				best, longest = delimiter, run
			}
		}
	}
	return best
}

// isPasted reports whether a line among CSV rows is one from a spreadsheet. It has a tab inside its first cell, and
// either no delimiter or as many tabs as the others have delimiters.
func isPasted(line string, delimiter byte, width int) bool {
	first, _, hasDelimiter := strings.Cut(line, string(delimiter))
	first, _, _ = strings.Cut(first, `"`)
	return strings.Contains(strings.TrimSpace(first), "\t") && (!hasDelimiter || strings.Count(line, "\t")+1 == width)
}

// delimiterAboveTabs returns the delimiter of a header under which rows with tabs were pasted, or else a tab.
func delimiterAboveTabs(text string) byte {
	tab := strings.IndexByte(text, '\t')
	start := strings.LastIndexByte(text[:max(tab, 0)], '\n')
	if start < 0 {
		return '\t'
	}
	above := text[strings.LastIndexByte(text[:start], '\n')+1 : start]
	line, _, _ := strings.Cut(text[start+1:], "\n")
	cells := strings.Split(line, "\t")
	if !isPasted(line, ';', len(cells)) || !slices.ContainsFunc(cells, func(cell string) bool { return readNumber(tidy(cell)).isNumber() }) {
		return '\t'
	}
	for _, delimiter := range ";," {
		isTitle := strings.Contains(above, ", ")
		if strings.Count(above, string(delimiter))+1 == len(cells) && !isTitle {
			return byte(delimiter)
		}
	}
	return '\t'
}

// padsDelimiter reports whether the tab that split a row only lines up what follows a comma or a semicolon.
func padsDelimiter(r row) bool {
	return strings.HasSuffix(r.cells[0].text, ",") || strings.HasSuffix(r.cells[0].text, ";")
}

// splitter cuts text into cells. Package csv cannot allow spaces around quotes without also
// letting an unclosed quote swallow the rest of the file.
type splitter struct {
	text      string // what is left
	delimiter byte
	line      int
	count     int // of cells so far
	buffer    []cell
	limits    *limit.Values
}

// row returns the next row, whose cells are valid until the next call.
func (s *splitter) row() (row, error) {
	r := row{s.line, s.buffer[:0]}
	for more := true; more; {
		text, err := s.cell()
		if err != nil {
			return r, Problem{Row: r.number, Column: len(r.cells) + 1, Message: err.Error()}
		}
		if s.count++; s.count > mostCells(s.limits) {
			return r, Problem{Row: r.number, Message: fmt.Sprintf("the file has more than the limit of %s cells%s",
				limit.Grouped(mostCells(s.limits)), s.limits.Advice(limit.SetSize))}
		}
		if err := s.limits.Tick(0); err != nil {
			return r, Problem{Row: r.number, Message: err.Error()}
		}
		r.cells = append(r.cells, cell{text: tidy(text)})
		more = s.text != "" && s.text[0] == s.delimiter
		s.text = s.text[min(1, len(s.text)):]
	}
	s.line++
	s.buffer = r.cells
	return r, nil
}

func (s *splitter) cell() (string, error) {
	text := s.upToDelimiter(s.text)
	if before, _, found := strings.Cut(text, `"`); !found || tidy(before) != "" {
		s.text = s.text[len(text):]
		return text, nil
	}
	_, inside, _ := strings.Cut(s.text, `"`)
	end := 0
	for {
		n := strings.IndexByte(inside[end:], '"')
		if n < 0 {
			return "", errors.New("this cell's quote is never closed")
		}
		if end += n; !strings.HasPrefix(inside[end:], `""`) {
			break
		}
		end += 2
	}
	after := s.upToDelimiter(inside[end+1:])
	if tidy(after) != "" {
		return "", errors.New("text follows this cell's closing quote; close each quote, and double one that is part of the text")
	}
	s.text = inside[end+1+len(after):]
	s.line += strings.Count(inside[:end], "\n")
	return strings.ReplaceAll(inside[:end], `""`, `"`), nil
}

func (s *splitter) upToDelimiter(text string) string {
	for i := range len(text) {
		if text[i] == s.delimiter || text[i] == '\n' {
			return text[:i]
		}
	}
	return text
}
