package export

import (
	"io"
	"math"

	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
)

// wrapAt is the width after which a row goes on in a new line. With the longest name and number,
// a line stays within the 510 characters that the strictest readers take.
const wrapAt = 120

var lpRelations = [...]string{model.Equal: " = ", model.LessEqual: " <= ", model.GreaterEqual: " >= "}

// WriteLP writes the program in the CPLEX LP format.
func (l *Linear) WriteLP(out io.Writer) error {
	p := newPrinter(out)
	l.explainConstant(p, `\`)
	l.lpObjective(p)
	p.text("Subject To").endLine()
	for i, r := range l.rows {
		p.text(" ").name(l.rowNames.at(i)).text(":")
		l.lpSum(p, r.entries)
		p.text(lpRelations[r.relation]).number(r.level).endLine()
	}
	l.lpBounds(p)
	l.lpList(p, "Binaries", binary)
	l.lpList(p, "Generals", func(v *program.Variable) bool { return v.Integer && !binary(v) })
	return p.finish("End")
}

func (l *Linear) lpObjective(p *printer) {
	sense := "Minimize"
	if l.maximises {
		sense = "Maximize"
	}
	p.text(sense).endLine()
	p.text(" ").name(l.objectiveName()).text(":")
	l.lpSum(p, l.objective)
	p.endLine()
}

func (l *Linear) lpSum(p *printer, entries []program.Entry) {
	if len(entries) == 0 {
		p.text(" 0 ").name(l.columnNames.at(0))
	}
	for _, entry := range entries {
		if p.width() > wrapAt {
			p.endLine()
		}
		p.text(lpSign(entry.Coef))
		if size := math.Abs(entry.Coef); size != 1 {
			p.number(size).text(" ")
		}
		p.name(l.columnNames.at(entry.Column))
	}
}

func lpSign(v float64) string {
	if v < 0 {
		return " - "
	}
	return " + "
}

func (l *Linear) lpBounds(p *printer) {
	p.text("Bounds").endLine()
	for j := range l.columns {
		v, name := &l.columns[j], l.columnNames.at(j)
		switch {
		case v.Bounds == interval.Whole:
			p.text(" ").name(name).text(" free")
		case v.Bounds.Fixed():
			p.text(" ").name(name).text(" = ").number(v.Bounds.Lo)
		case usualBounds(v):
			p.text(" ").name(name).text(" >= 0")
		default:
			p.text(" ").number(v.Bounds.Lo).text(" <= ").name(name).text(" <= ").number(v.Bounds.Up)
		}
		p.endLine()
	}
}

// lpList prints a section that lists some columns, unless there are none.
func (l *Linear) lpList(p *printer, heading string, belongs func(*program.Variable) bool) {
	started := false
	for j := range l.columns {
		if !belongs(&l.columns[j]) {
			continue
		}
		if !started {
			p.text(heading).endLine()
			started = true
		}
		p.text(" ").name(l.columnNames.at(j)).endLine()
	}
}
