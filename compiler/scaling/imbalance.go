package scaling

import (
	"fmt"
	"iter"
	"math"

	"isdc/compiler/expr"
	"isdc/compiler/program"
)

// WidestRow is the ratio of a scaled row's largest coefficient to its smallest, up to which linear solvers are reliable.
const WidestRow = 1e8

// Imbalance is a row that scaling cannot mend, because its terms differ in size whatever their units.
type Imbalance struct {
	Row    program.Row
	Fault  string
	Advice string
}

// Imbalances lists those among the model's rows in a scaled program. It judges their linear parts only.
func Imbalances(p *program.Program) iter.Seq[Imbalance] {
	return func(yield func(Imbalance) bool) {
		var parts []expr.Term
		for _, row := range p.Rows {
			parts, _ = p.Graph.Parts(parts[:0], 1, row.Body)
			small, large := extremes(p, parts)
			if row.Source < 0 || large.Coef <= WidestRow*small.Coef {
				continue
			}
			found := Imbalance{Row: row, Advice: "leave the small term out if it does not matter, or give its variable a .scale"}
			found.Fault = fmt.Sprintf("at their variables' likely sizes, its term in %s is about %.0e times that in %s",
				p.Name(large.Column), large.Coef/small.Coef, p.Name(small.Column))
			if v := p.Variables[large.Column]; v.Integer && v.Bounds.Up-v.Bounds.Lo == 1 {
				found.Advice = "if that is a big M, make it smaller or write a disjunction"
			}
			if !yield(found) {
				return
			}
		}
	}
}

// extremes returns the sizes of the smallest and largest coefficients of variables that are not fixed.
func extremes(p *program.Program, parts []expr.Term) (small, large program.Entry) {
	small.Coef = math.Inf(1)
	for _, t := range parts {
		j, linear := p.Graph.Variable(t.Node)
		if !linear || p.Variables[j].Bounds.Fixed() {
			continue
		}
		own := program.Entry{Column: j, Coef: math.Abs(t.Coef)}
		if own.Coef < small.Coef {
			small = own
		}
		if own.Coef > large.Coef {
			large = own
		}
	}
	return small, large
}
