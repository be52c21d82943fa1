package global

import (
	"math"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/program"
	"isdc/compiler/relax"
)

// atom is one nonlinear operation on variables.
type atom struct {
	relax.Atom
	op       expr.Op
	operands []int
}

// rowOf returns the row in which an estimator bounds a variable.
func rowOf(e relax.Estimator, variable int) row {
	entries, least := e.Row(variable)
	return row{atom: noAtom, entries: entries, allowed: interval.AtLeast(least)}
}

func rowsOf(estimators []relax.Estimator, variable int) (rows []row) {
	for _, e := range estimators {
		rows = append(rows, rowOf(e, variable))
	}
	return rows
}

func operand(variable int, box []interval.Interval) relax.Operand {
	return relax.Operand{Plane: relax.Variable(variable), Range: box[variable]}
}

// value is what an atom's result should be at x; NaN if it is undefined there.
func (t *Tree) value(a *atom, x []float64) float64 {
	u := x[a.operands[0]]
	switch a.op {
	case expr.Mul:
		return u * x[a.operands[1]]
	case expr.Div:
		return u / x[a.operands[1]]
	case expr.PowVar:
		return math.Pow(u, x[a.operands[1]])
	}
	value, _ := relax.ValueAt(t.factored.Graph, a.Node, u)
	return value
}

func (t *Tree) univariate(a *atom, box []interval.Interval) relax.Univariate {
	return relax.NewUnivariate(t.factored.Graph, a.Node, operand(a.operands[0], box))
}

// envelope returns linear rows that hold wherever an atom does within the box. A power whose base may be 0 or less and
// whose exponent varies has none, and relies on its bounds alone.
func (t *Tree) envelope(a *atom, box []interval.Interval) []row {
	switch first, last := a.operands[0], a.operands[len(a.operands)-1]; {
	case a.op == expr.Mul:
		return rowsOf(relax.Product(operand(first, box), operand(last, box)), a.Result)
	case a.op == expr.Div && first == last:
		return []row{{entries: []program.Entry{{Column: a.Result, Coef: 1}}, allowed: interval.Point(1)}}
	case a.op == expr.Div:
		return rowsOf(relax.Product(operand(a.Result, box), operand(last, box)), first)
	case a.op == expr.PowVar:
		return nil
	}
	return rowsOf(t.univariate(a, box).Envelope(), a.Result)
}

// cutAt returns the estimator of an atom of one operand that is tightest at a value of that.
func (t *Tree) cutAt(a *atom, box []interval.Interval, u float64) (relax.Estimator, bool) {
	f := t.univariate(a, box)
	if t.factored.Variables[a.operands[0]].Integer {
		if secant, ok := f.Secant(u); ok {
			return secant, true
		}
	}
	return f.Tangent(u)
}
