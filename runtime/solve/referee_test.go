package solve_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// The referee judges points of a specimen that is in its units. It shares no code with the compiler or the solver.
const (
	missOfScale   = 1e-5 // a row may be missed by this share of its scale,
	missAbsolute  = 1e-5 // but by no more than the greater of this
	missOfLargest = 1e-8 // and this share of its largest continuous term

	integralityMiss = 1e-6
	roundingError   = 0x1p-50 // relative to the size of a formula

	// largestMultiplier bounds what missing a row can gain in the objective, both in natural units.
	largestMultiplier = 1e3
)

// evaluate returns the value of f, and the size of the largest thing that went into it: a sum is as large as its
// largest term, and a function passes on the size of its operand by its derivative.
func (f formula) evaluate(x []float64) (value, size float64) {
	switch f.op {
	case opVariable:
		return x[f.index], math.Abs(x[f.index])
	case opSum:
		value, size = f.number, math.Abs(f.number)
		for k, term := range f.operands {
			v, s := term.evaluate(x)
			value, size = value+f.weights[k]*v, max(size, math.Abs(f.weights[k])*s)
		}
		return value, max(size, math.Abs(value))
	}
	a, inner := f.operands[0].evaluate(x)
	switch f.op {
	case opProduct:
		b, other := f.operands[1].evaluate(x)
		return a * b, max(inner*math.Abs(b), math.Abs(a)*other)
	case opPower:
		if value = math.Pow(a, f.number); a == 0 {
			return value, 0
		}
		return value, math.Abs(value/a) * inner
	case opLog:
		return math.Log(a), max(math.Abs(math.Log(a)), inner/a)
	}
	return math.Exp(a), math.Exp(a) * max(1, inner)
}

func (f formula) at(x []float64) float64 {
	value, _ := f.evaluate(x)
	return value
}

// A residual is how a row stands at a point.
type residual struct {
	excess    float64 // positive if the row is missed
	tolerance float64
	rounding  float64 // how far off excess may be, here or in the solver
}

// residual folds the discrete terms into the constant first, so that a big M adds nothing to the scale. The scale
// is at least the row's unit, which allows for variables that are zero but for noise.
func (s specimen) residual(row constraint, x []float64) residual {
	constant, continuous := row.body.number-row.level, 0.0
	scale, largest, largestOfAll := 0.0, 0.0, math.Abs(row.level)
	for k, term := range row.body.operands {
		value, size := term.evaluate(x)
		value, size = row.body.weights[k]*value, math.Abs(row.body.weights[k])*size
		if largestOfAll = max(largestOfAll, size); s.readsContinuous(term) {
			continuous, largest, scale = continuous+value, max(largest, size), max(scale, size, row.unit)
		} else {
			constant += value
		}
	}
	excess := constant + continuous
	switch row.sign {
	case ">=":
		excess = -excess
	case "==":
		excess = math.Abs(excess)
	}
	return residual{excess, min(missOfScale*scale, max(missAbsolute, missOfLargest*largest)), roundingError * largestOfAll}
}

// rowsOn returns the rows that apply where the Booleans are as in x, or false if those break a disjunction.
func (s specimen) rowsOn(x []float64) ([]constraint, bool) {
	rows := slices.Clone(s.rows)
	for _, disjuncts := range s.disjunctions {
		count := 0
		for _, d := range disjuncts {
			if d.boolean == noBoolean && count == 0 || d.boolean != noBoolean && x[d.boolean] == 1 {
				rows, count = append(rows, d.rows...), count+1
			}
		}
		if count != 1 {
			return nil, false
		}
	}
	return rows, true
}

func (s specimen) boundRows(j int) (rows []constraint) {
	v, body := s.variables[j], constantSum(0).plus(1, variableAt(j))
	if !math.IsInf(v.lo, 0) {
		rows = append(rows, constraint{body, ">=", v.lo, v.unit})
	}
	if !math.IsInf(v.up, 0) {
		rows = append(rows, constraint{body, "<=", v.up, v.unit})
	}
	return rows
}

// cost turns a value of the objective into one that is minimised.
func (s specimen) cost(objective float64) float64 { return math.Copysign(1, s.unit) * objective }

// referee returns why it rejects a point, or else a cost that a truly feasible point reaches. That is the point's
// own cost plus the most that it can have gained from tolerances, so that those alone refute no bound.
func (s specimen) referee(point []float64) (reached float64, err error) {
	x := slices.Clone(point)
	var bounds []constraint
	for j, v := range s.variables {
		if !v.continuous() {
			x[j] = math.Round(x[j])
		}
		if !(math.Abs(x[j]-point[j]) <= integralityMiss) {
			return 0, fmt.Errorf("%s %s is %v", v.domain, s.name(j), point[j])
		}
		bounds = append(bounds, s.boundRows(j)...)
	}
	rows, ok := s.rowsOn(x)
	if !ok {
		return 0, errors.New("a disjunction has no true disjunct, or several")
	}
	gain := 0.0
	for _, row := range append(bounds, rows...) {
		r := s.residual(row, x)
		if !(r.excess <= r.tolerance+r.rounding) || math.IsInf(r.excess, 1) {
			return 0, fmt.Errorf("%s is missed by %.3g, and %.3g is allowed", s.rowText(row), r.excess, r.tolerance+r.rounding)
		}
		if s.readsContinuous(row.body) {
			gain += largestMultiplier * max(0, r.excess+r.rounding) / row.unit
		}
	}
	objective, size := s.objective.evaluate(x)
	if math.IsNaN(objective) || math.IsInf(objective, 0) {
		return 0, fmt.Errorf("the objective is %v", objective)
	}
	return s.cost(objective) + gain*math.Abs(s.unit) + largestMultiplier*roundingError*max(size, math.Abs(s.unit)), nil
}

func TestRefereeMeasuresEachRowByItsOwnScale(t *testing.T) {
	x, y, b := variableAt(0), variableAt(1), variableAt(2)
	difference := constantSum(0).plus(1, x).plus(-1, y)
	for name, c := range map[string]struct {
		row                constraint
		accepted, rejected []float64
	}{
		"big M":    {constraint{constantSum(0).plus(1, x).plus(1e9, b), "<=", 1e9 + 1, 1}, []float64{1 + 5e-6, 0, 1}, []float64{1.0001, 0, 1 - 1e-9}},
		"tiny":     {constraint{constantSum(0).plus(1, applied(opProduct, x, y)), "==", 1e-14, 1e-14}, []float64{1e-7, 1.000001e-7, 0}, []float64{1e-7, 2e-7, 0}},
		"large":    {constraint{difference, ">=", 0, 1e9}, []float64{1e9, 1e9 + 5, 0}, []float64{1e9, 1e9 + 50, 0}},
		"zero":     {constraint{difference, "==", 0, 1}, []float64{1e-9, 0, 0}, []float64{1e-4, 0, 0}},
		"discrete": {constraint{constantSum(0).plus(10000001, b), "<=", 1e7, 1}, []float64{0, 0, 0}, []float64{0, 0, 1}},
		"valley":   {constraint{constantSum(1).plus(1e4, raised(difference, 2)).plus(-2e-3, x), "<=", 0, 1}, []float64{500, 500, 0}, []float64{499, 499, 0}},
	} {
		open := unknown{realDomain, 0, math.Inf(1), 1}
		s := specimen{variables: []unknown{open, open, {binaryDomain, 0, 1, 1}}, rows: []constraint{c.row}, unit: 1}
		if _, err := s.referee(c.accepted); err != nil {
			t.Errorf("%s: %v is rejected: %v", name, c.accepted, err)
		}
		if _, err := s.referee(c.rejected); err == nil || !strings.Contains(err.Error(), "is missed") {
			t.Errorf("%s: %v gives %v, want a missed row", name, c.rejected, err)
		}
	}
}
