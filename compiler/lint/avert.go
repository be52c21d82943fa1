package lint

import (
	"context"
	"math"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
	"isdc/compiler/reform"
)

// The work of supposing that operands take forbidden values, in nodes visited.
const (
	workOfSupposing   = 1_500_000 // in one round
	workOfSupposition = 50_000
)

// notAverted returns the hazards that the rows without any do not rule out, with narrower values.
func (l *linter) notAverted(ctx context.Context, hazards []hazard) []hazard {
	p, operands := l.soundProgram(hazards)
	bounds := presolve.Tighten(ctx, p)
	if bounds.Infeasible {
		return nil
	}
	limits, ranges := limitsOf(p), map[model.DisjunctID]*interval.Ranges{}
	var left []hazard
	var suppositions []program.Row
	for i, h := range hazards {
		if !bounds.Possible(h.disjunct) {
			continue
		}
		if ranges[h.disjunct] == nil {
			ranges[h.disjunct] = interval.NewRanges(p.Graph, func(v int) interval.Interval {
				return limits.narrow(h.disjunct, p.Graph.Var(v), bounds.In(h.disjunct, v))
			})
		}
		h.values = limits.narrow(h.disjunct, operands[i], ranges[h.disjunct].Of(operands[i]))
		if !h.avoids(h.values, positive(p.Graph, ranges[h.disjunct], operands[i], 0)) {
			left, suppositions = append(left, h), append(suppositions, program.Row{Body: operands[i], Range: h.forbidden()})
		}
	}
	return notRefuted(p, bounds.Global, left, suppositions)
}

// soundProgram lowers the model without the rows that have hazards, and returns each hazard's operand in it.
func (l *linter) soundProgram(hazards []hazard) (*program.Program, []expr.ID) {
	unsound := map[int]bool{}
	part := *l.m
	part.Rows = nil
	for _, h := range hazards {
		unsound[h.row] = true
		part.Rows = append(part.Rows, model.Row{Origin: h.reader, Disjunct: h.disjunct, Body: h.operand, Lo: -math.MaxFloat64, Up: math.MaxFloat64})
	}
	for i, row := range l.m.Rows {
		if !unsound[i] {
			part.Rows = append(part.Rows, row)
		}
	}
	p := reform.Lower(&part, model.Solve{})
	operands := make([]expr.ID, len(hazards))
	for i := range operands {
		operands[i], p.Rows[i].Body = p.Rows[i].Body, p.Graph.Const(0)
	}
	return p, operands
}

// notRefuted gives each supposition a disjunct of its own, and returns the hazards for which that disjunct may be on.
func notRefuted(p *program.Program, box []interval.Interval, hazards []hazard, suppositions []program.Row) (left []hazard) {
	box, first := slices.Clone(box), len(box)
	for _, row := range suppositions {
		row.Disjunct = model.DisjunctID(len(p.Disjuncts))
		p.Rows, p.Disjuncts = append(p.Rows, row), append(p.Disjuncts, program.Disjunct{Indicator: len(box)})
		p.Variables, box = append(p.Variables, program.Variable{Integer: true}), append(box, interval.Interval{Lo: 0, Up: 1})
	}
	propagator, walker := p.Propagator(box), expr.NewWalker(p.Graph)
	if !propagator.Propagate(p.FullWork()) {
		return nil
	}
	for i, h := range hazards {
		mark, work := propagator.Mark(), min(workOfSupposition, 100+workOfSupposing/len(hazards))
		if (h.disjunct == model.Global || propagator.Restrict(p.Disjuncts[h.disjunct].Indicator, interval.Point(1))) &&
			!refutes(propagator, first+i, interval.Point(1), walker.Variables(suppositions[i].Body), &work, 0) {
			left = append(left, h)
		}
		propagator.Undo(mark)
	}
	return left
}

// refutes reports whether it proves that v cannot lie in a range. It halves the ranges of the variables in turn,
// since intervals overstate an expression that reads one of them twice.
func refutes(p *interval.Propagator, v int, to interval.Interval, variables []int32, work *int, depth int) bool {
	const maxDepth = 12
	defer p.Undo(p.Mark())
	if !p.Restrict(v, to) || !p.Propagate(*work/2) {
		return true
	}
	if *work -= p.Work() + 1; *work <= 0 || depth == maxDepth {
		return false
	}
	for k := range variables {
		next := int(variables[(depth+k)%len(variables)])
		if box := p.Box[next]; box.Bounded() && !box.Fixed() {
			middle := box.Lo/2 + box.Up/2
			return refutes(p, next, interval.AtMost(middle), variables, work, depth+1) &&
				refutes(p, next, interval.AtLeast(middle), variables, work, depth+1)
		}
	}
	return false
}

// limits finds the rows that bound a multiple of an expression outright, as x - y >= 1 does for log(x - y).
type limits struct {
	p      *program.Program
	byForm map[disjunctForm]interval.Interval
}

type disjunctForm struct {
	disjunct model.DisjunctID
	form     expr.ID
}

func limitsOf(p *program.Program) limits {
	l := limits{p, map[disjunctForm]interval.Interval{}}
	for _, row := range p.Rows {
		if form, factor, constant := l.normalise(row.Body); factor != 0 {
			key, allowed := disjunctForm{row.Disjunct, form}, row.Range.Add(interval.Point(-constant)).Scale(1/factor)
			if earlier, ok := l.byForm[key]; ok {
				allowed = allowed.Meet(earlier)
			}
			l.byForm[key] = allowed
		}
	}
	return l
}

// normalise writes a node as factor * form + constant, where the form's first coefficient is 1.
func (l limits) normalise(id expr.ID) (form expr.ID, factor, constant float64) {
	parts, constant := l.p.Graph.Parts(nil, 1, id)
	if len(parts) == 0 {
		return id, 0, constant
	}
	factor = parts[0].Coef
	for i := range parts {
		parts[i].Coef /= factor
	}
	return l.p.Graph.Sum(0, parts...), factor, constant
}

// narrow tightens the values of a node by the rows of a disjunct and of those around it.
func (l limits) narrow(t model.DisjunctID, id expr.ID, values interval.Interval) interval.Interval {
	form, factor, constant := l.normalise(id)
	for ; factor != 0; t = l.p.Parent(t) {
		if allowed, ok := l.byForm[disjunctForm{t, form}]; ok && !allowed.Empty() {
			if both := values.Meet(allowed.Scale(factor).Add(interval.Point(constant))); !both.Empty() {
				values = both
			}
		}
		if t == model.Global {
			break
		}
	}
	return values
}
