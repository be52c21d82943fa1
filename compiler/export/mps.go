package export

import (
	"io"
	"math"

	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
)

var mpsRelations = [...]string{model.Equal: " E  ", model.LessEqual: " L  ", model.GreaterEqual: " G  "}

// WriteMPS writes the program in the free MPS format. It always minimises, since CBC ignores OBJSENSE and GLPK refuses it.
func (l *Linear) WriteMPS(out io.Writer) error {
	p := newPrinter(out)
	if l.maximises {
		p.text("* The model maximises, so this file minimises the NEGATIVE of its objective.").endLine()
		p.text("* The design is the same. Change the sign of the objective and the duals that a solver reports.").endLine()
	}
	l.explainConstant(p, "*")
	p.text("NAME model FREE").endLine() // without FREE, CBC reads a line by fixed columns if it happens to fit them
	p.text("ROWS").endLine()
	p.text(" N  ").name(l.objectiveName()).endLine()
	for i, r := range l.rows {
		p.text(mpsRelations[r.relation]).name(l.rowNames.at(i)).endLine()
	}
	l.mpsColumns(p)
	l.mpsLevels(p)
	l.mpsBounds(p)
	return p.finish("ENDATA")
}

// cell is a coefficient of a column. The objective is the row after the last.
type cell struct {
	row  int
	coef float64
}

// transpose returns the coefficients by column: those of column j lie from starts[j] to starts[j+1].
func (l *Linear) transpose() (cells []cell, starts []int) {
	eachRow := func(do func(i int, entries []program.Entry)) {
		do(len(l.rows), l.objective)
		for i, r := range l.rows {
			do(i, r.entries)
		}
	}
	starts = make([]int, len(l.columns)+2)
	eachRow(func(_ int, entries []program.Entry) {
		for _, entry := range entries {
			starts[entry.Column+2]++
		}
	})
	for j := 1; j < len(starts); j++ {
		starts[j] += starts[j-1]
	}
	cells = make([]cell, starts[len(starts)-1])
	eachRow(func(i int, entries []program.Entry) {
		for _, entry := range entries {
			cells[starts[entry.Column+1]] = cell{i, entry.Coef}
			starts[entry.Column+1]++
		}
	})
	return cells, starts
}

func (l *Linear) mpsColumns(p *printer) {
	p.text("COLUMNS").endLine()
	inIntegers := false
	mark := func(integer bool) {
		switch {
		case integer && !inIntegers:
			p.text("    MARKER 'MARKER' 'INTORG'").endLine()
		case !integer && inIntegers:
			p.text("    MARKER 'MARKER' 'INTEND'").endLine()
		}
		inIntegers = integer
	}
	cells, starts := l.transpose()
	for j := range l.columns {
		mark(l.columns[j].Integer)
		for _, c := range cells[starts[j]:starts[j+1]] {
			if l.maximises && c.row == len(l.rows) {
				c.coef = -c.coef
			}
			p.text("    ").name(l.columnNames.at(j)).text(" ").name(l.rowNames.at(c.row)).text(" ").number(c.coef).endLine()
		}
	}
	mark(false)
}

func (l *Linear) mpsLevels(p *printer) {
	p.text("RHS").endLine()
	for i, r := range l.rows {
		if r.level != 0 {
			p.text("    RHS ").name(l.rowNames.at(i)).text(" ").number(r.level).endLine()
		}
	}
}

// mpsBounds states both ends of any unusual column, since the readers' defaults for the other end differ.
func (l *Linear) mpsBounds(p *printer) {
	p.text("BOUNDS").endLine()
	for j := range l.columns {
		v := &l.columns[j]
		begin := func(kind string) *printer { return p.text(" ").text(kind).text(" BND ").name(l.columnNames.at(j)) }
		end := func(finite, infinite string, level float64) {
			if math.IsInf(level, 0) {
				begin(infinite).endLine()
			} else {
				begin(finite).text(" ").number(level).endLine()
			}
		}
		switch {
		case binary(v):
			begin("BV").endLine()
		case v.Bounds == interval.Whole:
			begin("FR").endLine()
		case v.Bounds.Fixed():
			begin("FX").text(" ").number(v.Bounds.Lo).endLine()
		case v.Integer || !usualBounds(v):
			end("LO", "MI", v.Bounds.Lo)
			end("UP", "PL", v.Bounds.Up)
		}
	}
}
