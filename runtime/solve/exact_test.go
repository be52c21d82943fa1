package solve_test

import (
	"math"
	"math/big"
	"slices"
	"strconv"
)

// solveExactly solves a linear specimen in rational arithmetic, by one LP for each assignment of its discrete
// variables. The optimum is nil if the model is infeasible or unbounded.
func (s specimen) solveExactly() (optimum []float64, unbounded bool) {
	var least *big.Rat
	x := make([]float64, len(s.variables))
	var assign func(j int)
	assign = func(j int) {
		switch {
		case unbounded:
		case j == len(x):
			point, cost, ray := s.solveAssignment(x)
			if unbounded = ray; point != nil && (least == nil || cost.Cmp(least) < 0) {
				optimum, least = point, cost
			}
		case s.variables[j].continuous():
			assign(j + 1)
		default:
			for x[j] = s.variables[j].lo; x[j] <= s.variables[j].up; x[j]++ {
				assign(j + 1)
			}
		}
	}
	if assign(0); unbounded {
		return nil, true
	}
	return optimum, false
}

// rational is the decimal that v is written as.
func rational(v float64) *big.Rat {
	if v == math.Trunc(v) {
		return new(big.Rat).SetFloat64(v)
	}
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(v, 'g', -1, 64))
	return r
}

// An affine function is its constant, followed by its coefficients.
type affine []big.Rat

func (a affine) addMultiple(factor *big.Rat, b affine) {
	var product big.Rat
	for k := range b {
		if b[k].Sign() != 0 {
			a[k].Add(&a[k], product.Mul(factor, &b[k]))
		}
	}
}

// solveAssignment solves the LP that is left when the discrete variables are as in x.
func (s specimen) solveAssignment(x []float64) (point []float64, cost *big.Rat, unbounded bool) {
	rows, ok := s.rowsOn(x)
	if !ok {
		return nil, nil, false
	}
	variables := s.standardForm(x)
	var expand func(f formula) affine
	expand = func(f formula) affine {
		if f.op == opVariable {
			return variables[f.index]
		}
		sum := make(affine, len(variables[0]))
		sum[0].Set(rational(f.number))
		for k, term := range f.operands {
			sum.addMultiple(rational(f.weights[k]), expand(term))
		}
		return sum
	}
	for j, v := range s.variables {
		if v.continuous() && !math.IsInf(v.up, 0) {
			rows = append(rows, constraint{body: constantSum(0).plus(1, variableAt(j)), sign: "<=", level: v.up})
		}
	}
	d := dictionary{objective: expand(s.objective)}
	for _, row := range rows {
		excess := expand(constantSum(-row.level).plus(1, row.body))
		for _, side := range map[string][]int64{">=": {1}, "<=": {-1}, "==": {1, -1}}[row.sign] {
			slack := make(affine, len(excess))
			slack.addMultiple(big.NewRat(side, 1), excess)
			d.rows = append(d.rows, slack)
		}
	}
	if !d.findFeasible() {
		return nil, nil, false
	}
	if !d.minimize(d.objective) {
		return nil, nil, true
	}
	for _, v := range variables {
		point = append(point, d.valueOf(v))
	}
	return point, &d.objective[0], false
}

// standardForm writes each variable in terms of columns that are at least 0, and leaves out the artificial column.
func (s specimen) standardForm(x []float64) []affine {
	variables, next := make([]affine, len(x)), artificialColumn+1
	width := next
	for _, v := range s.variables {
		if v.continuous() {
			width++
		}
		if math.IsInf(v.lo, 0) {
			width++
		}
	}
	for j, v := range s.variables {
		variables[j] = make(affine, width)
		switch a := variables[j]; {
		case !v.continuous():
			a[0].Set(rational(x[j]))
		case math.IsInf(v.lo, 0):
			a[next].SetInt64(1)
			a[next+1].SetInt64(-1)
			next += 2
		default:
			a[0].Set(rational(v.lo))
			a[next].SetInt64(1)
			next++
		}
	}
	return variables
}

// A dictionary gives the basic variables and the objective as affine functions of the nonbasic ones. All variables
// are at least 0. A variable is labelled by the column that it starts in, and the slacks follow.
type dictionary struct {
	rows            []affine
	objective       affine
	infeasibility   affine
	basic, nonbasic []int
}

// The artificial variable has the least label, so Bland's rule takes it out of the basis as soon as it reaches 0.
const artificialColumn = 1

// findFeasible is phase 1 of the simplex method: it adds the artificial variable to each violated row and minimises it.
func (d *dictionary) findFeasible() bool {
	for k := range d.objective {
		d.nonbasic = append(d.nonbasic, k)
	}
	d.infeasibility = make(affine, len(d.objective))
	d.infeasibility[artificialColumn].SetInt64(1)
	worst := -1
	for i, row := range d.rows {
		d.basic = append(d.basic, len(row)+i)
		if row[0].Sign() < 0 {
			row[artificialColumn].SetInt64(1)
			if worst < 0 || row[0].Cmp(&d.rows[worst][0]) < 0 {
				worst = i
			}
		}
	}
	if worst < 0 {
		return true
	}
	d.pivot(worst, artificialColumn)
	d.minimize(d.infeasibility)
	return d.infeasibility[0].Sign() == 0
}

// minimize pivots by Bland's rule, and returns false if it finds a ray.
func (d *dictionary) minimize(goal affine) bool {
	for {
		enter, leave := -1, -1
		for k, label := range d.nonbasic {
			if label > artificialColumn && goal[k].Sign() < 0 && (enter < 0 || label < d.nonbasic[enter]) {
				enter = k
			}
		}
		if enter < 0 {
			return true
		}
		var shortest, step big.Rat
		for i, row := range d.rows {
			if row[enter].Sign() >= 0 {
				continue
			}
			step.Neg(step.Quo(&row[0], &row[enter]))
			if order := step.Cmp(&shortest); leave < 0 || order < 0 || order == 0 && d.basic[i] < d.basic[leave] {
				leave = i
				shortest.Set(&step)
			}
		}
		if leave < 0 {
			return false
		}
		d.pivot(leave, enter)
	}
}

func (d *dictionary) pivot(leave, enter int) {
	old, solved := d.rows[leave], make(affine, len(d.objective))
	inverse := new(big.Rat).Inv(&old[enter])
	solved.addMultiple(new(big.Rat).Neg(inverse), old)
	solved[enter].Set(inverse)
	d.rows[leave] = nil
	for _, row := range slices.Concat(d.rows, []affine{d.objective, d.infeasibility}) {
		if row != nil && row[enter].Sign() != 0 {
			factor := new(big.Rat).Set(&row[enter])
			row[enter].SetInt64(0)
			row.addMultiple(factor, solved)
		}
	}
	d.rows[leave], d.basic[leave], d.nonbasic[enter] = solved, d.nonbasic[enter], d.basic[leave]
}

// valueOf evaluates a function of the first columns at the basic solution.
func (d *dictionary) valueOf(a affine) float64 {
	sum := new(big.Rat).Set(&a[0])
	for i, label := range d.basic {
		if label < len(a) {
			sum.Add(sum, new(big.Rat).Mul(&a[label], &d.rows[i][0]))
		}
	}
	value, _ := sum.Float64()
	return value
}
