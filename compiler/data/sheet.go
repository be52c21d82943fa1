package data

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"isdc/lang/limit"
)

func (b *workbook) sheet(name string) (*Table, error) {
	if t := b.tables[name]; t != nil {
		return t, nil
	}
	t, s := &Table{Sheet: name}, &survey{limits: b.limits}
	err := readPart(b.sheetPart(name), s.read)
	if err == nil && s.cells != nil {
		err = b.fill(t, s.cells)
	}
	if err == nil {
		err = t.spread(s)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the sheet %s: %w", quoted(name), err)
	}
	b.tables[name] = t
	return t, nil
}

// fill streams the values of the surveyed cells.
func (b *workbook) fill(t *Table, cells []stored) error {
	rows, err := b.file.Rows(t.Sheet)
	if err != nil {
		return errDamaged
	}
	size := 0
	for number := 1; len(cells) > 0; number++ {
		if !rows.Next() {
			return errDamaged
		}
		if int(cells[0].row) != number {
			continue
		}
		values, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return errDamaged
		}
		r := row{number: number}
		for ; len(cells) > 0 && int(cells[0].row) == number; cells = cells[1:] {
			column, value := int(cells[0].column)-1, ""
			if column < len(values) {
				value = values[column]
			}
			if size += len(value); size > b.limits.Of(limit.FileSize) { // many cells can share one long text
				return fmt.Errorf("its cells hold more than the limit of %s%s", b.limits.Show(limit.FileSize), b.limits.Advice(limit.FileSize))
			}
			r.cells = append(append(r.cells, make([]cell, column-len(r.cells))...), b.cell(cells[0], value))
		}
		if r.filled() > 0 {
			t.rows = append(t.rows, r)
		}
	}
	return nil
}

func (b *workbook) cell(s stored, value string) cell {
	isText := s.kind == "s" || s.kind == "str" || s.kind == "inlineStr"
	switch {
	// Libraries that write workbooks leave a formula's value out, or put 0 in its place.
	case s.formula && (!s.saved || value == "" && !isText || value == "0" && b.unfinished):
		return cell{kind: faulty, text: "the formula's value was not saved; recalculate the workbook in a spreadsheet program, and save it"}
	case isText || value == "":
		return cell{text: tidy(value)}
	case s.kind == "e":
		return cell{kind: faulty, text: "the cell holds the error " + fmt.Sprintf("%.20s", value)}
	case s.kind == "b" && (value == "1" || value == "true"):
		return cell{text: "TRUE"}
	case s.kind == "b":
		return cell{text: "FALSE"}
	case s.kind == "d":
		return cell{kind: dated, text: strings.TrimSuffix(strings.TrimSuffix(value, "Z"), "T00:00:00")}
	}
	v, err := strconv.ParseFloat(strings.TrimSpace(value), 64)
	if err != nil || math.IsNaN(v) {
		return cell{kind: faulty, text: "the cell is damaged: it should hold a number, but holds " + quoted(value)}
	}
	// The calendar of a workbook is sound only from March 1900, so a time before that has no date.
	const firstSoundDay = 61
	switch shows := b.showing(int(s.style)); {
	case shows == duration, shows == timeOfDay && v >= 0 && v < firstSoundDay:
		return elapsed(v)
	case shows != figures:
		return b.date(v)
	}
	return cell{kind: numeric, text: strconv.FormatFloat(v, 'f', -1, 64)}
}

// spread repeats the content of each merged cell in the cells that it covers.
func (t *Table) spread(s *survey) error {
	covered := 0
	for _, a := range s.merges {
		first, found := slices.BinarySearchFunc(t.rows, a.top, func(r row, number int) int { return cmp.Compare(r.number, number) })
		if !found || a.left > s.width {
			continue
		}
		content, right := t.rows[first].at(a.left-1), min(a.right, s.width)
		for i := first; i < len(t.rows) && t.rows[i].number <= a.bottom; i++ {
			if covered += right - a.left + 1; covered > mostCells(s.limits) {
				return errDamaged // only merges that overlap can come to that
			}
			r := &t.rows[i]
			r.cells = append(r.cells, make([]cell, max(0, right-len(r.cells)))...)
			for column := a.left - 1; column < right; column++ {
				r.cells[column] = content
				content.covered = true
			}
		}
	}
	t.rows = slices.DeleteFunc(t.rows, func(r row) bool { return r.filled() == 0 })
	return nil
}
