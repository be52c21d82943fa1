package proof

import (
	"math"
	"slices"

	"isdc/compiler/ad"
	"isdc/compiler/convexity"
	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
)

// For multipliers λ of the right signs, the Lagrangian L(x) = f(x) + Σ λᵢ(cᵢ(x) - boundᵢ) is at most f at every
// feasible point. If L is convex, its tangent plane at any point lies below it, and the plane's least value over the box
// is a bound. Only L has to be convex, so this covers equalities that act as convex inequalities, and nonconvex rows
// that do not bind. With f left out, a positive bound proves that there is no feasible point.

// NLP is: minimise Objective within the Box, while each of the Bodies stays within its range.
type NLP struct {
	Graph     *expr.Graph
	Objective expr.ID
	Bodies    []expr.ID
	Ranges    []interval.Interval
	Box       []interval.Interval
}

// Propagator returns one that takes over box, and keeps the objective at most a cutoff.
func (p *NLP) Propagator(box []interval.Interval, cutoff float64) (propagator *interval.Propagator, budget int) {
	constraints := []interval.Constraint{{Body: p.Objective, Range: interval.AtMost(cutoff), Guard: interval.Unguarded}}
	for i, body := range p.Bodies {
		constraints = append(constraints, interval.Constraint{Body: body, Range: p.Ranges[i], Guard: interval.Unguarded})
	}
	return interval.NewPropagator(p.Graph, box, make([]bool, len(box)), constraints), 20 * (p.Graph.Len() + 100)
}

// Optimum returns the bound that a local optimum and its multipliers prove. The evaluator is the program's.
func (p *NLP) Optimum(e *ad.Evaluator, x, multipliers []float64) Bound {
	const closely, margin = 1e-8, 1e-6
	l := p.newLagrangian(e, 1, x, multipliers)
	objective := p.Graph.At(x).Value(p.Objective)
	size := max(0.1, math.Abs(objective))
	if !l.convex() {
		return Bound{}
	}
	bound := l.bound(math.Inf(-1))
	if bound >= objective-closely*size {
		return proved(bound)
	}
	// Only points that are about as good as x matter, and the objective may confine those where the rows do not.
	cutoff := objective + margin*size
	l.box = slices.Clone(p.Box)
	if Propagated(p.Propagator(l.box, cutoff)).Empty() {
		return proved(cutoff)
	}
	return proved(max(bound, min(cutoff, l.bound(objective-closely*size))))
}

// Infeasibility proves the program infeasible, if it can, from a point of least violation and its multipliers.
func (p *NLP) Infeasibility(e *ad.Evaluator, x, multipliers []float64) Bound {
	l := p.newLagrangian(e, 0, x, multipliers)
	var tolerated float64
	for _, multiplier := range l.multipliers {
		tolerated = max(tolerated, model.Tolerance*math.Abs(multiplier))
	}
	if tolerated > 0 && l.convex() && l.bound(2*tolerated) > tolerated {
		return empty()
	}
	return Bound{}
}

type lagrangian struct {
	*NLP
	evaluator      *ad.Evaluator
	weight         float64 // of the objective
	x, multipliers []float64
	box            []interval.Interval
}

// negligible is the multiplier below which a row is left out of L, which any λ allows.
const negligible = 1e-10

func (p *NLP) newLagrangian(e *ad.Evaluator, weight float64, x, multipliers []float64) *lagrangian {
	l := &lagrangian{p, e, weight, slices.Clone(x), slices.Clone(multipliers), p.Box}
	for i, multiplier := range multipliers {
		if !(math.Abs(multiplier) > negligible) {
			l.multipliers[i] = 0
		}
	}
	l.dropWrongSigns()
	return l
}

// level is the end of a row's range that its multiplier presses against.
func (l *lagrangian) level(row int) float64 {
	if l.multipliers[row] < 0 {
		return l.Ranges[row].Lo
	}
	return l.Ranges[row].Up
}

func (l *lagrangian) dropWrongSigns() {
	for i, multiplier := range l.multipliers {
		if !expr.Finite(l.level(i)) || !expr.Finite(multiplier) {
			l.multipliers[i] = 0
		}
	}
}

// terms lists the summands of L, without the rows' levels.
func (l *lagrangian) terms() (terms []expr.Term) {
	if l.weight != 0 {
		terms = append(terms, expr.Term{Coef: l.weight, Node: l.Objective})
	}
	for i, multiplier := range l.multipliers {
		if multiplier != 0 {
			terms = append(terms, expr.Term{Coef: multiplier, Node: l.Bodies[i]})
		}
	}
	return terms
}

// convex reports whether L is proved convex on the box and at x.
func (l *lagrangian) convex() bool {
	// The prover adds nodes, and other goroutines may be reading the graph.
	g := expr.NewGraph()
	copier := expr.NewSubstitution(l.Graph, g, g.Var)
	terms := slices.DeleteFunc(l.terms(), func(t expr.Term) bool { return l.Graph.Affine(t.Node) })
	for k, t := range terms {
		terms[k].Node = copier.Rewrite(t.Node)
	}
	ranges := interval.NewRanges(g, func(v int) interval.Interval { return l.box[v].Join(interval.Point(l.x[v])) })
	return convexity.NewProver(g, ranges, expr.NewWalker(g)).Of(g.Combine(0, terms...)).Is(convexity.Convex)
}

// tangent returns L's tangent plane at x, or nil if it has none.
func (l *lagrangian) tangent() *plane {
	p := newPlane(len(l.x), slices.Clone(l.x))
	at := interval.NewRanges(l.Graph, func(v int) interval.Interval { return interval.Point(l.x[v]) })
	terms := l.terms()
	for _, t := range terms {
		if at.Of(t.Node).Empty() {
			return nil
		}
		p.value = p.value.Add(at.Of(t.Node).Scale(t.Coef))
	}
	for i, multiplier := range l.multipliers {
		if multiplier != 0 {
			p.value, p.valueGross = p.value.Add(interval.Point(l.level(i)).Scale(-multiplier)), p.valueGross+math.Abs(multiplier*l.level(i))
		}
	}
	if !at.Gradient(terms, func(v int, slope interval.Interval, gross float64) { p.slope[v], p.gross[v] = slope, gross }) {
		return nil
	}
	return p
}

// bound needs L to be convex. While the tangent falls short of a target, Newton's method moves the point and the
// multipliers so as to level it.
func (l *lagrangian) bound(target float64) float64 {
	p := l.tangent()
	if p == nil {
		return math.Inf(-1)
	}
	best := p.least(l.box)
	for step := 0; step < levellings && best < target && p.value.Lo > target; step++ {
		affordable := (p.value.Lo - target) / float64(len(l.x))
		if !p.level(l.levers(), l.box, func(j int) bool { return !(-p.fall(j, l.box[j]) <= affordable) }) {
			break
		}
		l.dropWrongSigns()
		if p = l.tangent(); p == nil {
			break
		}
		if bound := p.least(l.box); bound > best && l.convex() {
			best = bound
		}
	}
	return best
}

// levers are the multipliers, which act through the Jacobian, and the variables off their bounds, through the Hessian.
func (l *lagrangian) levers() (levers []lever) {
	e := l.evaluator
	rows, columns := e.HessianPattern()
	jacobian, hessian := make([]float64, len(e.JacCol)), make([]float64, len(rows))
	if !e.Derivatives(l.x, make([]float64, len(l.x)), jacobian) || !e.Hessian(l.x, l.weight, l.multipliers, hessian) {
		return nil
	}
	for i, multiplier := range l.multipliers {
		if multiplier != 0 {
			row := lever{number: &l.multipliers[i], size: math.Abs(multiplier), sign: 1}
			for k := e.JacStart[i]; k < e.JacStart[i+1]; k++ {
				row.slopes = append(row.slopes, program.Entry{Column: int(e.JacCol[k]), Coef: jacobian[k]})
			}
			levers = append(levers, row)
		}
	}
	bends := make([][]program.Entry, len(l.x))
	for k, h := range hessian {
		if i, j := int(rows[k]), int(columns[k]); h != 0 {
			if bends[i] = append(bends[i], program.Entry{Column: j, Coef: h}); i != j {
				bends[j] = append(bends[j], program.Entry{Column: i, Coef: h})
			}
		}
	}
	for j, slopes := range bends {
		if slopes != nil && l.x[j] != l.Box[j].Lo && l.x[j] != l.Box[j].Up {
			levers = append(levers, lever{&l.x[j], max(1, math.Abs(l.x[j])), 1, slopes})
		}
	}
	return levers
}
