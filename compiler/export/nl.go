package export

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
)

// NL is a program in the order that AMPL's .nl format prescribes.
type NL struct {
	*Algebraic
	constraints []nlRow // the nonlinear ones first
	objectives  []nlRow // one or none
	order       []int   // the variable of each column
	column      []int   // the column of each variable
	count       [classes]int
}

// nlRow is constant + Σ nonlinear + Σ entries.
type nlRow struct {
	model.Row
	constant  float64
	nonlinear []expr.Term
	inside    []int32         // the variables of the nonlinear part
	entries   []program.Entry // one for each variable of either part
}

// The classes of columns, in their order. Each nonlinear class is followed by its integers.
const (
	inBoth = 2 * iota
	inConstraints
	inObjective
	linearContinuous
	linearBinary  = linearContinuous + 1
	linearInteger = linearContinuous + 2
	classes       = linearContinuous + 3
)

// NL arranges the program for the .nl format.
func (a *Algebraic) NL() *NL {
	n, walker := &NL{Algebraic: a}, expr.NewWalker(a.graph)
	for _, row := range a.rows {
		n.constraints = append(n.constraints, n.split(walker, row))
	}
	slices.SortStableFunc(n.constraints, func(a, b nlRow) int { return min(len(b.nonlinear), 1) - min(len(a.nonlinear), 1) })
	if a.sense != model.Feasibility {
		n.objectives = []nlRow{n.split(walker, a.objective)}
	}
	n.orderColumns()
	for _, row := range slices.Concat(n.constraints, n.objectives) {
		for k := range row.entries {
			row.entries[k].Column = n.column[row.entries[k].Column]
		}
		slices.SortFunc(row.entries, func(a, b program.Entry) int { return cmp.Compare(a.Column, b.Column) })
	}
	return n
}

func (n *NL) split(walker *expr.Walker, row model.Row) nlRow {
	g, r := n.graph, nlRow{Row: row}
	var parts []expr.Term
	var open func(weight float64, id expr.ID)
	open = func(weight float64, id expr.ID) {
		if op := g.Op(id); op != expr.Sum && op != expr.Const {
			parts = append(parts, expr.Term{Coef: weight, Node: id})
			return
		}
		r.constant += weight * g.Number(id)
		for _, t := range g.Args(id) {
			open(weight*t.Coef, t.Node)
		}
	}
	open(1, row.Body)
	var roots []expr.ID
	for _, t := range expr.MergeTerms(parts) {
		if j, ok := g.Variable(t.Node); ok {
			r.entries = append(r.entries, program.Entry{Column: j, Coef: t.Coef})
		} else {
			r.nonlinear, roots = append(r.nonlinear, t), append(roots, t.Node)
		}
	}
	r.inside = walker.Variables(roots...)
	for _, j := range r.inside {
		r.entries = append(r.entries, program.Entry{Column: int(j)})
	}
	// Of a variable's two entries, the one with its coefficient comes first and stays.
	slices.SortStableFunc(r.entries, func(a, b program.Entry) int { return cmp.Compare(a.Column, b.Column) })
	r.entries = slices.CompactFunc(r.entries, func(a, b program.Entry) bool { return a.Column == b.Column })
	return r
}

func (n *NL) orderColumns() {
	class := slices.Repeat([]int{linearContinuous}, len(n.variables))
	for _, row := range n.constraints {
		for _, j := range row.inside {
			class[j] = inConstraints
		}
	}
	for _, row := range n.objectives {
		for _, j := range row.inside {
			if class[j] == inConstraints {
				class[j] = inBoth
			} else {
				class[j] = inObjective
			}
		}
	}
	for j, v := range n.variables {
		switch {
		case v.Integer && class[j] == linearContinuous && !binary(&v):
			class[j] = linearInteger
		case v.Integer:
			class[j]++
		}
		n.count[class[j]]++
		n.order = append(n.order, j)
	}
	slices.SortStableFunc(n.order, func(a, b int) int { return class[a] - class[b] })
	n.column = make([]int, len(n.order))
	for at, j := range n.order {
		n.column[j] = at
	}
}

func (n *NL) rowNames() (names []string) {
	for _, row := range n.constraints {
		names = append(names, titled(row.Origin).String())
	}
	for range n.objectives {
		names = append(names, "objective")
	}
	return distinctLines(names)
}

func (n *NL) columnNames() (names []string) {
	for _, j := range n.order {
		names = append(names, n.variableName(j))
	}
	return distinctLines(names)
}

// distinctLines puts each name on one line, and numbers the repeats.
func distinctLines(names []string) []string {
	uses := make(map[string]int, len(names))
	for i, name := range names {
		name = strings.Map(func(c rune) rune { return max(c, ' ') }, name)
		if uses[name]++; uses[name] > 1 {
			name = fmt.Sprintf("%s#%d", name, uses[name])
		}
		names[i] = name
	}
	return names
}

// WriteRowNames writes the .row file, which names the constraints and then the objective.
func (n *NL) WriteRowNames(out io.Writer) error { return writeLines(out, n.rowNames()) }

// WriteColumnNames writes the .col file.
func (n *NL) WriteColumnNames(out io.Writer) error { return writeLines(out, n.columnNames()) }

func writeLines(out io.Writer, lines []string) error {
	p := newPrinter(out)
	for _, line := range lines {
		p.text(line).endLine()
	}
	p.flush()
	return p.err
}

// bounds takes in the row's constant, since readers expect none in the body of a linear one.
func (r *nlRow) bounds() interval.Interval {
	return interval.Interval{Lo: r.Lo - r.constant, Up: r.Up - r.constant}
}
