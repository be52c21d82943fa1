package nlp

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"isdc/compiler/ad"
	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
)

// A solver meets rows to an absolute tolerance, which is too coarse for a row of tiny terms, and may be too coarse for
// one of large terms. Polishing projects its point onto the rows, with the shortest steps that it can find.

// Polished is the violation, as the model's check measures it, from which polishing has nothing to gain.
const Polished = model.Tolerance / 100

const (
	nearlyFeasible = 1e-5  // a point that misses a scaled row by more than this, relatively, is not worth polishing
	solversZero    = 1e-10 // a value below this is first tried at zero
	polishSteps    = 6
)

// Polish returns the point near x, with the same integers, that has the least violation. That may be x itself,
// whose violation is given.
func Polish(ctx context.Context, p *program.Program, x []float64, given float64, violation func([]float64) float64) []float64 {
	if math.IsInf(given, 1) {
		return x
	}
	s := newPolisher(p, x)
	if !s.nearlyFeasible(x) {
		return x
	}
	ctx, cancel := withGrace(ctx)
	defer cancel()
	best, least := x, given
	project := func(step func(context.Context) bool) {
		for taken := 0; ; taken++ {
			v := violation(s.x)
			stalled := taken > 0 && v > least/2 && least <= model.Tolerance
			if v < least {
				best, least = slices.Clone(s.x), v
			}
			if least <= Polished || stalled || taken == polishSteps || ctx.Err() != nil || !step(ctx) {
				return
			}
		}
	}
	for j, v := range p.Variables {
		if math.Abs(s.x[j]) < solversZero {
			s.x[j] = 0
		}
		s.x[j] = v.Bounds.Clamp(s.x[j])
	}
	if project(s.newtonStep); least > model.Tolerance {
		for j, v := range p.Variables {
			s.x[j] = v.Bounds.Clamp(x[j])
		}
		project(s.refinementStep)
	}
	return best
}

// withGrace ends a little after ctx does, since the point of a solve that time has cut short may be the only design.
func withGrace(ctx context.Context) (context.Context, context.CancelFunc) {
	const grace = 200 * time.Millisecond
	later, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })
	return later, func() {
		stop()
		cancel()
	}
}

type polisher struct {
	program   *program.Program
	graph     *expr.Graph // with the integers and fixed variables folded in
	bodies    []expr.ID
	ranges    []interval.Interval
	units     []float64
	evaluator func() *ad.Evaluator

	x       []float64
	frozen  []bool    // by variable
	targets []float64 // by row: the end of its range that it is held at, or NaN
}

func newPolisher(p *program.Program, x []float64) *polisher {
	g := expr.NewGraph()
	s := &polisher{program: p, graph: g, x: slices.Clone(x), frozen: make([]bool, len(x))}
	copier := expr.NewSubstitution(p.Graph, g, func(j int) expr.ID {
		if v := p.Variables[j]; v.Integer || v.Bounds.Fixed() {
			return g.Const(x[j])
		}
		return g.Var(j)
	})
	for _, row := range p.Rows {
		if p.On(row.Disjunct, x) {
			body, allowed := withoutConstant(g, copier.Rewrite(row.Body), p.Eased(row, limitEase))
			s.bodies, s.ranges, s.units = append(s.bodies, body), append(s.ranges, allowed), append(s.units, row.Unit)
		}
	}
	zero := g.Const(0)
	s.evaluator = sync.OnceValue(func() *ad.Evaluator { return ad.NewBuilder(g).Build(zero, s.bodies...) })
	s.targets = slices.Repeat([]float64{math.NaN()}, len(s.bodies))
	return s
}

// withoutConstant moves a row's constant into its range, where an M cancels before it can swamp the other terms.
func withoutConstant(g *expr.Graph, body expr.ID, allowed interval.Interval) (expr.ID, interval.Interval) {
	if g.Op(body) != expr.Sum || g.Number(body) == 0 {
		return body, allowed
	}
	parts, constant := g.Parts(nil, 1, body)
	return g.Sum(0, parts...), interval.Interval{Lo: allowed.Lo - constant, Up: allowed.Up - constant}
}

func (s *polisher) nearlyFeasible(x []float64) bool {
	at := s.graph.At(x)
	for i, body := range s.bodies {
		value, size := at.Value(body), 1.0
		for _, t := range s.graph.Args(body) {
			size = max(size, math.Abs(t.Coef*at.Value(t.Node)))
		}
		if !(math.Abs(value-s.ranges[i].Clamp(value)) <= nearlyFeasible*size) {
			return false
		}
	}
	return true
}
