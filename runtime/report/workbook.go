package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"isdc/runtime/result"
)

// writeWorkbook writes a sheet for each CSV table.
func writeWorkbook(run *result.Run, w io.Writer) error {
	book := excelize.NewFile()
	defer func() { _ = book.Close() }() // it only removes temporary files
	bold, err := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	out := &sheetWriter{book: book, bold: bold, mostRows: excelize.TotalRows, mostColumns: excelize.MaxColumns, err: err}
	out.add("solves", solveRecords(run))
	out.add("values", valueSheet.table(run))
	out.add("terms", disjunctSheet.table(run))
	out.add("marginals", marginalSheet.table(run))
	for i, stem := range frontStems(run) {
		if s := &run.Solves[i]; s.Front != nil {
			out.add(stem, newFront(run.Model, run.Statements[i], s).records)
		}
	}
	if out.err != nil {
		return fmt.Errorf("%s: %w", WorkbookFile, out.err)
	}
	return book.Write(w)
}

// sheetWriter keeps its first error.
type sheetWriter struct {
	book  *excelize.File
	bold  int
	names []string
	err   error

	mostRows, mostColumns int // of one sheet
}

// add writes a table. What is too long or too wide for one sheet goes on in further ones.
func (s *sheetWriter) add(name string, table records) {
	for left, width := 0, 1; left < width && s.err == nil; left += s.mostColumns {
		var stream *excelize.StreamWriter
		var headings []field
		row := 0
		for record := range table {
			part := record[left:min(len(record), left+s.mostColumns)]
			if row == 0 {
				width, headings = len(record), slices.Clone(part)
			}
			if row == 0 || row == s.mostRows {
				if stream = s.start(stream, name, headings); s.err != nil {
					return
				}
				if row == 0 {
					row = 1
					continue
				}
				row = 1
			}
			row++
			s.err = cmp.Or(s.err, stream.SetRow("A"+strconv.Itoa(row), cellValues(part, 0)))
		}
		s.err = cmp.Or(s.err, stream.Flush())
	}
}

// start ends the sheet before, if there is one, and begins another with its headings.
func (s *sheetWriter) start(before *excelize.StreamWriter, name string, headings []field) *excelize.StreamWriter {
	if before != nil {
		s.err = cmp.Or(s.err, before.Flush())
	}
	name = s.freeName(name)
	var err error
	if len(s.names) == 1 {
		err = s.book.SetSheetName(s.book.GetSheetName(0), name)
	} else {
		_, err = s.book.NewSheet(name)
	}
	stream, opening := s.book.NewStreamWriter(name)
	if s.err = cmp.Or(s.err, err, opening); s.err != nil {
		return nil
	}
	s.err = cmp.Or(
		stream.SetColWidth(1, min(len(headings), 256), 14),
		stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}),
		stream.SetRow("A1", cellValues(headings, s.bold)))
	return stream
}

// freeName cuts a name to the length that a sheet allows, and numbers it if it is taken.
func (s *sheetWriter) freeName(wanted string) string {
	for n := 1; ; n++ {
		stem, suffix := []rune(wanted), ""
		if n > 1 {
			suffix = fmt.Sprintf(" (%d)", n)
		}
		for len(utf16.Encode(stem))+len(suffix) > excelize.MaxSheetNameLength {
			stem = stem[:len(stem)-1]
		}
		name := string(stem) + suffix
		if !slices.ContainsFunc(s.names, func(other string) bool { return strings.EqualFold(other, name) }) {
			s.names = append(s.names, name)
			return name
		}
	}
}

// cellValues gives text as strings, which a spreadsheet never runs.
func cellValues(record []field, style int) []any {
	values := make([]any, len(record))
	for i, f := range record {
		switch {
		case f.text == "":
		case f.isNumber:
			values[i], _ = strconv.ParseFloat(f.text, 64) // the very number of the CSV table
		default:
			values[i] = excelize.Cell{StyleID: style, Value: printable(f.text)}
		}
	}
	return values
}
