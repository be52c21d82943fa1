package export

import (
	"math"

	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
	"isdc/compiler/reform"
)

// infinite is the size from which HiGHS takes a bound for none. GLPK would start from it, and lose every digit.
const infinite = 1e20

func named(name string) model.Origin { return model.Origin{Symbol: &model.Symbol{Name: name}} }

// makePortable restates what HiGHS, CBC and GLPK refuse or read differently. It may add rows and a column.
func (l *Linear) makePortable(rows *rowList, constant float64) {
	for j := range l.columns {
		b := &l.columns[j].Bounds
		if b.Lo > b.Up { // an error to CBC and GLPK, and as a row merely infeasible
			rows.add(reform.LinearRow{Origin: l.columns[j].Origin, Entries: []program.Entry{{Column: j, Coef: 1}}, Range: interval.Interval{Lo: math.Inf(-1), Up: b.Up}})
			b.Up = b.Lo
		}
		if b.Lo <= -infinite && b.Up > -infinite {
			b.Lo = math.Inf(-1)
		}
		if b.Up >= infinite && b.Lo < infinite {
			b.Up = math.Inf(1)
		}
	}
	// GLPK refuses a constant in an LP objective, and gives one in MPS the opposite sign to the others.
	// The LP format also has no way to write a row without a column.
	if l.hasConstant = constant != 0 || len(l.columns) == 0; l.hasConstant {
		l.objective = append(l.objective, program.Entry{Column: len(l.columns), Coef: constant})
		l.columns = append(l.columns, program.Variable{Origin: named("constant"), Bounds: interval.Point(1)})
	}
	if len(rows.rows) == 0 { // GLPK refuses an LP file without one
		rows.add(reform.LinearRow{Origin: named("always"), Range: interval.NonNegative})
	}
	l.declareIdleColumns(rows.rows)
}

// declareIdleColumns gives each column without a coefficient a 0 in the objective. In MPS a column exists only through
// its coefficients, and CBC's LP reader has room for few others.
func (l *Linear) declareIdleColumns(rows []row) {
	used := make([]bool, len(l.columns))
	mark := func(entries []program.Entry) {
		for _, entry := range entries {
			used[entry.Column] = true
		}
	}
	mark(l.objective)
	for _, r := range rows {
		mark(r.entries)
	}
	for j := range used {
		if !used[j] {
			l.objective = append(l.objective, program.Entry{Column: j})
		}
	}
}

// explainConstant writes a comment, which starts with a mark, if a column stands for the objective's constant.
func (l *Linear) explainConstant(p *printer, mark string) {
	if l.hasConstant {
		p.text(mark).text(" The column ").name(l.columnNames.at(len(l.columns) - 1)).text(" is fixed at 1, and carries the constant of the objective.").endLine()
	}
}
