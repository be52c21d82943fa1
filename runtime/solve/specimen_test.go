package solve_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A specimen is a model held as plain data, so that it can be judged without the compiler. It is generated in
// natural units, in which coefficients and solutions are near 1, and inUnits gives the model that is solved.
type specimen struct {
	variables    []unknown
	rows         []constraint
	disjunctions [][]disjunct
	objective    formula // a sum
	unit         float64 // of the objective; negative if its negative is maximised
	order        []int   // in which the variables are declared; nil for their own
}

// An unknown's domain is the keyword that declares it.
type unknown struct {
	domain       string
	lo, up, unit float64
}

const (
	realDomain    = "variable"
	integerDomain = "integer variable"
	binaryDomain  = "binary variable"
	booleanDomain = "boolean"
)

func (v unknown) continuous() bool { return v.domain == realDomain }

func (v unknown) boxed() bool { return !math.IsInf(v.up-v.lo, 0) }

type constraint struct {
	body        formula // a sum
	sign        string  // "<=", ">=" or "=="
	level, unit float64
}

type disjunct struct {
	boolean int // noBoolean for "otherwise"
	rows    []constraint
}

const noBoolean = -1

type formula struct {
	op       operator
	index    int       // of a variable
	number   float64   // the constant of a sum, or the exponent of a power
	weights  []float64 // of a sum's operands
	operands []formula // that of a log or an exp is a sum
}

type operator int

const (
	opSum operator = iota
	opVariable
	opProduct
	opPower
	opLog
	opExp
)

func variableAt(index int) formula { return formula{op: opVariable, index: index} }

func constantSum(number float64) formula { return formula{op: opSum, number: number} }

func applied(op operator, operands ...formula) formula { return formula{op: op, operands: operands} }

func raised(base formula, exponent float64) formula {
	return formula{op: opPower, number: exponent, operands: []formula{base}}
}

// plus returns the sum f with one more term, and leaves f as it is.
func (f formula) plus(weight float64, term formula) formula {
	f.weights, f.operands = append(slices.Clip(f.weights), weight), append(slices.Clip(f.operands), term)
	return f
}

// times returns a multiple of the sum f.
func (f formula) times(factor float64) formula {
	out := constantSum(tidy(factor * f.number))
	for k, term := range f.operands {
		out = out.plus(tidy(factor*f.weights[k]), term)
	}
	return out
}

// tidy removes the last bits that a product of short decimals leaves, so that the text is easy to read.
func tidy(v float64) float64 {
	if short, err := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 12, 64), 64); err == nil && math.Abs(short-v) <= 0x1p-51*math.Abs(v) {
		return short
	}
	return v
}

// clone returns a copy whose variables, rows and disjuncts can be changed. Formulas never change.
func (s specimen) clone() specimen {
	s.variables, s.rows, s.disjunctions = slices.Clone(s.variables), slices.Clone(s.rows), slices.Clone(s.disjunctions)
	for d := range s.disjunctions {
		s.disjunctions[d] = slices.Clone(s.disjunctions[d])
		for k := range s.disjunctions[d] {
			s.disjunctions[d][k].rows = slices.Clone(s.disjunctions[d][k].rows)
		}
	}
	return s
}

func (s specimen) allRows(yield func(*constraint) bool) {
	lists := [][]constraint{s.rows}
	for _, d := range slices.Concat(s.disjunctions...) {
		lists = append(lists, d.rows)
	}
	for _, rows := range lists {
		for i := range rows {
			if !yield(&rows[i]) {
				return
			}
		}
	}
}

func (s specimen) readsContinuous(f formula) bool {
	return f.op == opVariable && s.variables[f.index].continuous() || slices.ContainsFunc(f.operands, s.readsContinuous)
}

// inUnits multiplies the units into the bounds and coefficients, so that no trace of them is left in the text.
func (s specimen) inUnits() specimen {
	out := s.clone()
	for j, v := range s.variables {
		out.variables[j].lo, out.variables[j].up = tidy(v.lo*v.unit), tidy(v.up*v.unit)
	}
	for row := range out.allRows {
		row.body, row.level = s.convertSum(row.body, row.unit), tidy(row.level*row.unit)
	}
	out.objective = s.convertSum(s.objective, s.unit)
	return out
}

// convertSum returns factor times the sum f, in terms of the variables in their units.
func (s specimen) convertSum(f formula, factor float64) formula {
	out := constantSum(tidy(factor * f.number))
	for k, term := range f.operands {
		converted, scale := s.convert(term)
		out = out.plus(tidy(factor*f.weights[k]*scale), converted)
	}
	return out
}

// convert returns g and scale such that f is scale times g, where g reads the variables in their units.
func (s specimen) convert(f formula) (g formula, scale float64) {
	switch f.op {
	case opVariable:
		return f, tidy(1 / s.variables[f.index].unit)
	case opSum: // in the unit of its first term
		_, scale = s.convert(f.operands[0])
		return s.convertSum(f, tidy(1/scale)), scale
	case opProduct:
		a, left := s.convert(f.operands[0])
		b, right := s.convert(f.operands[1])
		return applied(opProduct, a, b), tidy(left * right)
	case opPower:
		g, scale = s.convert(f.operands[0])
		return raised(g, f.number), tidy(math.Pow(scale, f.number))
	}
	return applied(f.op, s.convertSum(f.operands[0], 1)), 1
}

func (s specimen) pointInUnits(natural []float64) []float64 {
	x := make([]float64, len(natural))
	for j, v := range s.variables {
		x[j] = tidy(natural[j] * v.unit)
	}
	return x
}

func (s specimen) naturalPoint(x []float64) []float64 {
	natural := make([]float64, len(x))
	for j, v := range s.variables {
		natural[j] = x[j] / v.unit
	}
	return natural
}

func (s specimen) name(j int) string {
	return fmt.Sprint(map[string]string{realDomain: "x", integerDomain: "n", binaryDomain: "b", booleanDomain: "Y"}[s.variables[j].domain], j)
}

// numeral reads back as exactly v.
func numeral(v float64) string {
	return strings.NewReplacer("+Inf", "inf", "Inf", "inf", "e+0", "e", "e+", "e", "e-0", "e-").Replace(strconv.FormatFloat(v, 'g', -1, 64))
}

func (s specimen) text() string {
	var b strings.Builder
	for j := range s.variables {
		if s.order != nil {
			j = s.order[j]
		}
		v, box := s.variables[j], ""
		if v.domain == realDomain || v.domain == integerDomain {
			box = fmt.Sprintf(" in [%s, %s]", numeral(v.lo), numeral(v.up))
		}
		fmt.Fprintf(&b, "%s %s%s;\n", v.domain, s.name(j), box)
	}
	for i, row := range s.rows {
		fmt.Fprintf(&b, "equation e%d.. %s;\n", i, s.rowText(row))
	}
	for i, disjuncts := range s.disjunctions {
		fmt.Fprintf(&b, "disjunction d%d {\n", i)
		for _, d := range disjuncts {
			if d.boolean == noBoolean {
				b.WriteString("    otherwise {")
			} else {
				fmt.Fprintf(&b, "    when %s {", s.name(d.boolean))
			}
			for _, row := range d.rows {
				fmt.Fprintf(&b, " %s;", s.rowText(row))
			}
			b.WriteString(" }\n")
		}
		b.WriteString("}\n")
	}
	sense := "minimizing"
	if s.unit < 0 {
		sense = "maximizing"
	}
	fmt.Fprintf(&b, "solve %s %s;\n", sense, s.sumText(s.objective))
	return b.String()
}

func (s specimen) rowText(row constraint) string {
	return s.sumText(row.body) + " " + row.sign + " " + numeral(row.level)
}

func (s specimen) sumText(f formula) string {
	var terms []string
	for k, term := range f.operands {
		switch weight := f.weights[k]; weight {
		case 1:
			terms = append(terms, s.factorText(term))
		case -1:
			terms = append(terms, "-"+s.factorText(term))
		default:
			terms = append(terms, numeral(weight)+"*"+s.factorText(term))
		}
	}
	if f.number != 0 || terms == nil {
		terms = append(terms, numeral(f.number))
	}
	return strings.ReplaceAll(strings.Join(terms, " + "), "+ -", "- ")
}

func (s specimen) factorText(f formula) string {
	switch f.op {
	case opVariable:
		return s.name(f.index)
	case opSum:
		return "(" + s.sumText(f) + ")"
	case opProduct:
		return s.factorText(f.operands[0]) + "*" + s.factorText(f.operands[1])
	case opPower:
		return s.factorText(f.operands[0]) + "**" + numeral(f.number)
	case opLog:
		return "log" + s.factorText(f.operands[0])
	}
	return "exp" + s.factorText(f.operands[0])
}

func (s specimen) pointText(x []float64) string {
	values := make([]string, len(x))
	for j := range x {
		values[j] = s.name(j) + " = " + numeral(x[j])
	}
	return strings.Join(values, ", ")
}
