package scaling

import (
	"context"
	"math"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
)

// All sizes here are binary logarithms. The unknowns are the sizes of the variables, then those of sums and of
// other nodes whose size does not follow from their operands'. Each piece of evidence says that two sizes are alike.

// The weights of the evidence; they are calibrated.
const (
	termWeight      = 1    // a term is as large as its row or sum
	objectiveWeight = 0.2  // the same in an objective, whose terms and fixed charges need not balance
	levelWeight     = 1    // a row is as large as its constant
	offsetWeight    = 0.2  // a sum inside a function is as large as its constant, which may only keep a divisor from zero
	rootWeight      = 0.5  // the same where the terms can cancel the constant, as in sqr(x - 3)
	switchedWeight  = 0.02 // a row is as large as its discrete terms, which may be an M
	startWeight     = 0.5
	rangeWeight     = 2    // a variable lies between bounds of one sign that are close together
	boundWeight     = 0.2  // a variable is as large as its bound
	argumentWeight  = 0.5  // the operand of exp, sin and their like is about 1
	habitWeight     = 0.01 // so is that of a power or logarithm, as in (T/298)**2
	priorWeight     = 1e-4 // the modeller's unit is sound

	largestResidue = 1e-15
	closeBounds    = 7 // the ratio, as a power of two, up to which bounds are close together
)

// form is the size of a node, as an affine function of the unknowns.
type form struct {
	constant float64
	entries  []program.Entry
	known    bool
	discrete bool // the node reads no continuous variable
	vanishes bool // it is always zero
}

func (f form) at(sizes []float64) float64 {
	size := f.constant
	for _, e := range f.entries {
		size += e.Coef * sizes[e.Column]
	}
	return size
}

// plus is the size of the product with another node's power.
func (f form) plus(power float64, other form) form {
	sum := form{constant: f.constant + power*other.constant, entries: slices.Clone(f.entries),
		discrete: f.discrete && other.discrete, vanishes: f.vanishes || other.vanishes}
	for _, e := range other.entries {
		sum.entries = append(sum.entries, program.Entry{Column: e.Column, Coef: power * e.Coef})
	}
	sum.entries = program.Merged(sum.entries)
	return sum
}

func unknown(index int) form { return form{entries: []program.Entry{{Column: index, Coef: 1}}} }

type estimation struct {
	p      *program.Program
	ranges *interval.Ranges
	forms  []form // by node
	fit    fit
	levels float64 // the total weight of the evidence from constants and starts
	sizes  []float64
}

func estimate(ctx context.Context, p *program.Program, bounds *presolve.Bounds) *estimation {
	box := p.Box()
	e := &estimation{p: p, ranges: interval.NewRanges(p.Graph, func(j int) interval.Interval { return box[j] }), forms: make([]form, p.Graph.Len())}
	for j, tightened := range bounds.Global {
		// Rows that contradict each other can push one bound of an open variable ever further out.
		if tightened.Bounded() {
			box[j] = tightened
		}
		e.fit.addUnknown(box[j])
	}
	for _, row := range p.Rows {
		if bounds.Possible(row.Disjunct) {
			e.observeRow(row)
		}
	}
	for _, goal := range p.Goals {
		if size, _, charge := e.observeTerms(goal.Node, objectiveWeight); charge > 0 {
			e.observeLevel(objectiveWeight, size, charge)
		}
	}
	e.observeVariables(box)
	e.sizes = e.fit.solve(ctx)
	return e
}

// observeTerms says that a node's continuous terms are alike, and returns their size.
// It also returns the node's constant and the largest of its discrete terms.
func (e *estimation) observeTerms(id expr.ID, weight float64) (size form, constant, switched float64) {
	var buffer [8]expr.Term
	parts, constant := e.p.Graph.Parts(buffer[:0], 1, id)
	parts = slices.DeleteFunc(parts, func(t expr.Term) bool {
		f := e.formOf(t.Node)
		if f.discrete && !f.vanishes {
			switched = max(switched, math.Abs(t.Coef)*math.Exp2(f.constant))
		}
		return f.discrete || f.vanishes
	})
	switch len(parts) {
	case 0:
		return form{constant: log2(max(math.Abs(constant), switched, math.SmallestNonzeroFloat64)), discrete: true, vanishes: constant == 0 && switched == 0}, constant, switched
	case 1:
		size = e.formOf(parts[0].Node)
		size.constant += log2(parts[0].Coef)
		return size, constant, switched
	}
	size = unknown(e.fit.addUnknown(interval.Whole))
	for _, t := range parts {
		e.fit.observe(weight, e.formOf(t.Node), -log2(t.Coef), size.entries...)
	}
	return size, constant, switched
}

func (e *estimation) observeRow(row program.Row) {
	size, constant, switched := e.observeTerms(row.Body, termWeight)
	level := row.Range.Up
	if !expr.Finite(level) {
		level = row.Range.Lo
	}
	// A tiny level that the row cannot reach is the rounding left by data that cancel, as in 1 - 0.9 - 0.1.
	residue := math.Abs(level-constant) < largestResidue && !e.ranges.Of(row.Body).Contains(level)
	switch level = math.Abs(level - constant); {
	case size.discrete || !expr.Finite(level) || residue:
	case switched > 0 && !row.Range.Fixed():
		e.fit.observe(switchedWeight, size, log2(max(level, switched)))
	case max(level, switched) > 0:
		e.observeLevel(levelWeight, size, max(level, switched))
	}
}

func (e *estimation) observeLevel(weight float64, size form, level float64) {
	if !size.discrete {
		e.fit.observe(weight, size, log2(level))
		e.levels += weight
	}
}

func (e *estimation) observeVariables(box []interval.Interval) {
	var bounded []int
	for j, v := range e.p.Variables {
		size := box[j].Abs()
		switch {
		case v.Integer || size.Up == 0:
			continue
		case v.Scale > 0:
			e.fit.observe(1e3, unknown(j), log2(v.Scale))
		case log2(size.Up)-log2(size.Lo) <= closeBounds:
			e.fit.observe(rangeWeight, unknown(j), (log2(size.Lo)+log2(size.Up))/2)
			e.levels += levelWeight
		case size.Bounded():
			bounded = append(bounded, j)
		case size.Lo > 0:
			e.fit.observe(habitWeight, unknown(j), log2(size.Lo))
		}
		if v.Start != 0 && box[j].Contains(v.Start) {
			e.observeLevel(startWeight, unknown(j), v.Start)
		}
	}
	// A bound often stands for infinity, so no number of them outvotes the constants.
	weight := boundWeight
	if e.levels > 0 {
		weight = min(weight, e.levels/2/float64(len(bounded)))
	}
	for _, j := range bounded {
		e.fit.observe(weight, unknown(j), log2(box[j].Abs().Up)-1)
	}
}

func (e *estimation) formOf(id expr.ID) form {
	if !e.forms[id].known {
		e.forms[id] = e.derive(id)
		e.forms[id].known = true
	}
	return e.forms[id]
}

// longestForm keeps the work linear in the length of a product.
const longestForm = 16

func (e *estimation) derive(id expr.ID) form {
	g, one := e.p.Graph, form{discrete: true}
	switch op := g.Op(id); op {
	case expr.Const, expr.Sum:
		size, constant, switched := e.observeTerms(id, termWeight)
		if level := max(math.Abs(constant), switched); level > 0 && !size.discrete {
			// The sum is as large as the larger of its parts, so it gets a size of its own between them.
			terms := size
			size = unknown(e.fit.addUnknown(e.ranges.Of(id)))
			e.fit.observe(termWeight, terms, 0, size.entries...)
			if e.ranges.Of(id).Contains(0) && switched == 0 {
				e.observeLevel(rootWeight, size, level)
			} else {
				e.fit.observe(offsetWeight, size, log2(level))
			}
		}
		return size
	case expr.Var:
		reach := e.ranges.Of(id).Abs()
		if e.p.Variables[g.Index(id)].Integer {
			return form{constant: log2(max(1, reach.Lo)), discrete: true, vanishes: reach.Up == 0}
		}
		f := unknown(g.Index(id))
		f.vanishes = reach.Up == 0
		return f
	case expr.Mul:
		return e.shortened(e.formOf(g.Arg(id, 0)).plus(1, e.formOf(g.Arg(id, 1))))
	case expr.Div:
		return e.shortened(e.formOf(g.Arg(id, 0)).plus(-1, e.formOf(g.Arg(id, 1))))
	case expr.Pow, expr.SignPow:
		e.observeOperand(id, habitWeight)
		return one.plus(g.Number(id), e.formOf(g.Arg(id, 0)))
	case expr.Log, expr.Asinh:
		return form{discrete: e.observeOperand(id, habitWeight)}
	case expr.Exp, expr.Sinh, expr.Cosh:
		if e.observeOperand(id, argumentWeight) {
			return one
		}
	case expr.PowVar, expr.Spline, expr.External:
		for _, arg := range g.Args(id) {
			e.formOf(arg.Node)
		}
	default:
		return form{discrete: e.observeOperand(id, argumentWeight)}
	}
	size := unknown(e.fit.addUnknown(e.ranges.Of(id)))
	if g.Op(id) != expr.External {
		e.fit.observe(habitWeight, size, 0)
	}
	return size
}

// observeOperand says that a function's operand is about 1, and reports whether it is discrete.
func (e *estimation) observeOperand(id expr.ID, weight float64) (discrete bool) {
	operand := e.formOf(e.p.Graph.Arg(id, 0))
	e.fit.observe(weight, operand, 0)
	return operand.discrete
}

func (e *estimation) shortened(f form) form {
	if len(f.entries) <= longestForm || f.vanishes {
		return f
	}
	size := unknown(e.fit.addUnknown(interval.Whole))
	e.fit.observe(1e3, f, 0, size.entries...)
	return size
}
