// Package data reads the content of sets and parameters from CSV files and workbooks.
//
// Reading has two steps. [File.Table] turns bytes into rows of cells, and undoes what a program did in saving them:
// encodings, delimiters, quotes, styles. [Table.Read] finds the header and the form of the table, and gives entries
// whose labels have been checked. What could mean two things is a [Problem] that names its row.
//
// Read first sets the header (header.go, tiers.go) and the units (units.go) apart from the body. It then picks a form
// (form.go): a list, names and values, long or wide. The last two find the columns of their labels in columns.go, and
// leave out what totals.go recognises.
//
// This package is internal to isdc and may change in any release.
package data

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"isdc/lang/limit"
)

// mostCells bounds a CSV file, and a sheet from A1 to the last row and column that it fills.
func mostCells(limits *limit.Values) int { return 2 * limits.Of(limit.SetSize) }

// mostTags bounds the parts of a workbook that are held in memory as trees: all but its sheets.
func mostTags(limits *limit.Values) int { return max(2*limits.Of(limit.SetSize)/5, 10_000) }

// Extensions are the endings of the files that can be read.
var Extensions = []string{".csv", ".tsv", ".txt", ".xlsx", ".xlsm"}

type kind uint8

const (
	textual kind = iota
	numeric      // stored as a number, so that its text has a decimal point and no separators
	dated        // a date or a time, whose text is in ISO form
	faulty       // its text says what is wrong
)

type cell struct {
	text    string
	kind    kind
	covered bool // by a merged cell, whose content it repeats
}

func (c cell) filled() bool { return c.text != "" && !c.covered }

type row struct {
	number int // from 1, as an editor or a spreadsheet shows it
	cells  []cell
}

func (r row) at(column int) cell {
	if column >= 0 && column < len(r.cells) {
		return r.cells[column]
	}
	return cell{}
}

// extent returns how many cells are filled, and the columns of the first and the last.
func (r row) extent() (count, first, last int) {
	for column, c := range r.cells {
		if !c.filled() {
			continue
		}
		if count++; count == 1 {
			first = column
		}
		last = column
	}
	return count, first, last
}

func (r row) filled() int {
	count, _, _ := r.extent()
	return count
}

// Table is the rows of a CSV file or a sheet that are not empty.
type Table struct {
	Sheet string // empty for a CSV file

	rows      []row
	delimiter byte // 0 for a sheet
	warnings  []Problem
}

// Size returns the number of cells, which is what the time of a reading depends on.
func (t *Table) Size() (cells int) {
	for _, r := range t.rows {
		cells += len(r.cells)
	}
	return cells
}

// Problem is an error or a warning about a table.
type Problem struct {
	Row     int // 0 if it is about the whole table
	Column  int // from 1; 0 if it is about the whole row
	Message string
	Warning bool
}

func (p Problem) Error() string { return p.Message }

// In returns the message after its place in the file.
func (p Problem) In(file, sheet string) string {
	if sheet != "" {
		file += fmt.Sprintf(", sheet %q", sheet)
	}
	if p.Row > 0 {
		file += fmt.Sprintf(", row %d", p.Row)
	}
	if p.Column > 0 {
		file += ", column " + columnName(p.Column)
	}
	return file + ": " + p.Message
}

// File is a CSV file or a workbook. It reads each of its tables once.
type File struct {
	text *Table
	book *workbook
}

// Open tells the kind of a file by its content. An error may be a [Problem].
func Open(content []byte, limits limit.Values) (f *File, err error) {
	f = &File{}
	switch {
	case len(content) > limits.Of(limit.FileSize):
		err = limits.TooLarge()
	case bytes.HasPrefix(content, []byte("PK\x03\x04")):
		f.book, err = openWorkbook(content, &limits)
	case bytes.HasPrefix(content, []byte("\xd0\xcf\x11\xe0")):
		err = errors.New("this workbook has a password or is in the old .xls format; save it as .xlsx, without a password")
	default:
		f.text, err = readText(content, &limits)
	}
	if err != nil {
		return nil, err
	}
	return f, nil
}

// Table returns the sheet of that name, or for "" the file's only table. An error may be a [Problem].
func (f *File) Table(sheet string) (*Table, error) {
	switch {
	case f.book != nil:
		return f.book.table(sheet)
	case sheet != "":
		return nil, errors.New(`this is a text file, which has no sheets; remove "sheet"`)
	}
	return f.text, nil
}

// tidy removes what cannot be seen: spaces around a text, and the differences between kinds of space.
func tidy(text string) string {
	if strings.ContainsFunc(text, func(c rune) bool { return c > unicode.MaxASCII }) {
		text = norm.NFC.String(strings.Map(func(c rune) rune {
			switch {
			case c == '\u200b' || c == '\ufeff' || c == '\u00ad' || unicode.Is(unicode.Bidi_Control, c):
				return -1
			case unicode.Is(unicode.Zs, c):
				return ' '
			}
			return c
		}, text))
	}
	return strings.TrimSpace(text)
}

// folded is the form in which headings and the names of sheets are compared.
func folded(text string) string {
	return strings.ToLower(strings.Join(strings.Fields(tidy(text)), " "))
}

// quoted returns a cell's text for a message.
func quoted(text string) string {
	const longest = 40
	if short := fmt.Sprintf("%.*s", longest, text); short != text {
		text = short + "..."
	}
	return fmt.Sprintf("%q", text)
}

func listed(names []string) string {
	const most = 8
	var parts []string
	for _, name := range names[:min(len(names), most)] {
		parts = append(parts, quoted(name))
	}
	if len(names) > most {
		parts = append(parts, "...")
	}
	return strings.Join(parts, ", ")
}

// columnName returns the letters of a column that is counted from 1.
func columnName(column int) (name string) {
	for ; column > 0; column = (column - 1) / 26 {
		name = string(rune('A'+(column-1)%26)) + name
	}
	return name
}
