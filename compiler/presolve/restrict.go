package presolve

import (
	"math"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
)

// Restriction is a program with some variables of another fixed and taken out, with the rows and disjuncts that
// this decides. It has a graph of its own.
type Restriction struct {
	*program.Program
	columns []int     // by variable: its index in the other program
	values  []float64 // by variable of the other program: what it is fixed at
}

// Restrict returns the restriction of a program to a box in which propagation has found no contradiction.
// Continuous variables of the model keep their declared bounds, since implied ones would make subproblems degenerate.
// It only reads p.
func Restrict(p *program.Program, box []interval.Interval) *Restriction {
	r := &Restriction{Program: program.New(expr.NewGraph(), nil), values: make([]float64, len(box))}
	open, kept := openDisjunctions(p, box)
	position := make([]int, len(box))
	for j, v := range p.Variables {
		if r.values[j], position[j] = box[j].Lo, -1; box[j].Fixed() && !kept[j] {
			continue
		}
		if v.Integer || !p.Declared(j) {
			v.Bounds = box[j]
		}
		position[j], r.columns, r.Variables = len(r.columns), append(r.columns, j), append(r.Variables, v)
		r.Graph.Var(position[j])
	}
	copier := expr.NewSubstitution(p.Graph, r.Graph, func(j int) expr.ID {
		if position[j] < 0 {
			return r.Graph.Const(r.values[j])
		}
		return r.Graph.Var(position[j])
	})
	flat := func(id expr.ID) expr.ID { return r.Graph.Combine(0, expr.Term{Coef: 1, Node: copier.Rewrite(id)}) }

	renamed := r.copyDisjunctions(p, open, position)
	for _, row := range p.Rows {
		if row.Disjunct != model.Global && box[p.Disjuncts[row.Disjunct].Indicator].Up == 0 {
			continue
		}
		row.Body, row.Disjunct, row.Source = flat(row.Body), renamed(row.Disjunct), program.Added
		if value, constant := r.Graph.Constant(row.Body); !constant || row.Disjunct != model.Global && !nearlyWithin(value, row.Range) {
			r.Rows = append(r.Rows, row)
		}
	}
	goal := p.Goal()
	goal.Node = flat(p.Objective)
	r.Goals, r.Objective = []program.Goal{goal}, goal.Node
	return r
}

func nearlyWithin(value float64, allowed interval.Interval) bool {
	return math.Abs(value-allowed.Clamp(value)) <= model.Tolerance
}

// openDisjunctions marks the disjunctions that the box does not decide, and all their indicators.
func openDisjunctions(p *program.Program, box []interval.Interval) (open, indicators []bool) {
	open, indicators = make([]bool, len(p.Disjunctions)), make([]bool, len(box))
	for i, d := range slices.Backward(p.Disjunctions) {
		open[i] = open[i] || slices.ContainsFunc(d.Disjuncts, func(k model.DisjunctID) bool { return !box[p.Disjuncts[k].Indicator].Fixed() })
		if !open[i] {
			continue
		}
		for _, k := range d.Disjuncts {
			indicators[p.Disjuncts[k].Indicator] = true
		}
		if d.Parent != model.Global && box[p.Disjuncts[d.Parent].Indicator].Lo == 0 {
			open[p.Disjuncts[d.Parent].Disjunction] = true
		}
	}
	return open, indicators
}

// copyDisjunctions returns the new name of each disjunct, which for one that is decided is Global.
func (r *Restriction) copyDisjunctions(p *program.Program, open []bool, position []int) func(model.DisjunctID) model.DisjunctID {
	names := map[model.DisjunctID]model.DisjunctID{}
	renamed := func(k model.DisjunctID) model.DisjunctID {
		if name, kept := names[k]; kept {
			return name
		}
		return model.Global
	}
	for i, d := range p.Disjunctions {
		if !open[i] {
			continue
		}
		own := program.Disjunction{Origin: d.Origin, Parent: renamed(d.Parent), Inclusive: d.Inclusive}
		for _, k := range d.Disjuncts {
			names[k] = model.DisjunctID(len(r.Disjuncts))
			own.Disjuncts = append(own.Disjuncts, names[k])
			r.Disjuncts = append(r.Disjuncts, program.Disjunct{Indicator: position[p.Disjuncts[k].Indicator], Disjunction: len(r.Disjunctions)})
		}
		r.Disjunctions = append(r.Disjunctions, own)
	}
	return renamed
}

// Project returns the restriction's part of a point of the other program.
func (r *Restriction) Project(x []float64) []float64 {
	own := make([]float64, len(r.columns))
	for k, j := range r.columns {
		own[k] = x[j]
	}
	return own
}

// Lift returns the other program's point for one of the restriction.
func (r *Restriction) Lift(own []float64) []float64 {
	x := slices.Clone(r.values)
	for k, j := range r.columns {
		x[j] = own[k]
	}
	return x
}
