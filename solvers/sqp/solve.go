// Package sqp finds local minima of smooth, sparse nonlinear programs by sequential quadratic programming
// with exact Hessians. Each step solves an elastic QP inside a trust box and is judged by a filter; when no
// step is acceptable, a restoration phase minimises the violation alone. See docs/sqp.md.
//
// This package is internal to isdc and may change in any release.
package sqp

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
)

const (
	defaultIterations = 500
	runaway           = 1e20 // a variable or objective of this size has diverged

	running Stop = -1 // the Stop of a solve that has not ended
)

// solver is the state of one solve. Points, multipliers and steps are in the problem's own units; only the
// QP is scaled.
type solver struct {
	*Problem
	ctx       context.Context
	opts      Options
	rows      []row
	nonlinear []bool // by variable
	open      []bool // by variable: the functions are undefined on its bounds
	random    *rand.Rand

	at, trial, spare *point
	y                []float64 // multipliers by one-sided row
	shrunkBy         float64   // the factor by which y is below the last QP's multipliers
	theta            float64   // the infeasibility at the current point
	errors           residuals
	scales           scales
	sub              subproblem
	step             step
	best             incumbent

	radius, damping, penalty float64
	filter                   filter
	watch                    watch
	restoring, restarted     bool
	restoreFrom              float64 // the infeasibility that restoration must clearly beat
	forgiven                 float64 // the violation by which rows have been moved

	iterations, restorations, escapes, lingered int

	byVariable, byRow, bySource []float64 // scratch
	suspects                    []int
}

// Solve looks for a local minimum near start. It never evaluates outside the bounds, is deterministic, and
// keeps nothing between calls.
func Solve(ctx context.Context, p *Problem, start []float64, opts Options) Result {
	s := newSolver(ctx, p, opts)
	if !s.begin(start) {
		s.best.Stop = Undefined
		return s.best.Result
	}
	s.assess()
	result := s.run()
	for s.escape(result.Stop) {
		again := s.run()
		if !again.improvesOn(&result) {
			break
		}
		result = again
	}
	result.Effort = s.effort()
	return result
}

func (s *solver) effort() Effort {
	return Effort{s.iterations, s.sub.factorizations, float64(s.sub.factorizations) * s.sub.factors.Operations}
}

func newSolver(ctx context.Context, p *Problem, opts Options) *solver {
	iterations, radius := defaultIterations, float64(firstRadius)
	if p.Noise > 0 {
		iterations, radius = noisyIterations, noisyRadius
	}
	if opts.MaxIterations <= 0 {
		opts.MaxIterations = iterations
	}
	rows := oneSidedRows(p)
	n, m := len(p.Lo), len(rows)
	s := &solver{
		Problem: p, ctx: ctx, opts: opts, rows: rows,
		nonlinear: make([]bool, n), open: make([]bool, n), random: rand.New(rand.NewPCG(1, 1)),
		at: newPoint(p, m), trial: newPoint(p, m), spare: newPoint(p, m),
		sub: newSubproblem(p, rows), best: newIncumbent(p), filter: make(filter, 0, 64),
		radius: radius, shrunkBy: 1, damping: 1, penalty: leastPenalty, restoreFrom: math.Inf(1),
		bySource: make([]float64, len(p.RowLo)), suspects: make([]int, n),
	}
	s.sub.factors.Interrupted = func() bool { return ctx.Err() != nil }
	carve(n, &s.scales.size, &s.scales.column, &s.scales.columnMost, &s.errors.reduced, &s.errors.terms, &s.step.d, &s.byVariable)
	carve(m, &s.y, &s.scales.row, &s.errors.multipliers, &s.step.y, &s.step.rowChange, &s.byRow)
	for k, i := range p.HessRow {
		s.nonlinear[i], s.nonlinear[p.HessCol[k]] = true, true
	}
	return s
}

// run iterates to a stop.
func (s *solver) run() Result {
	stop := running
	for stop == running {
		stop = s.iterate()
	}
	return s.conclude(stop)
}

func (s *solver) iterate() Stop {
	switch {
	case !s.restoring && s.errors.converged():
		return Converged
	case s.ctx.Err() != nil || s.opts.Enough != nil && s.opts.Enough(s.effort()):
		return Cancelled
	case s.iterations >= s.opts.MaxIterations:
		return IterationLimit
	case s.errors.violation <= s.nearlyFeasible() && (s.at.objective < -runaway || largest(s.at.x) > runaway):
		return Diverged
	}
	s.loadModel()
	s.step.share = 0
	phase, takeStep := "", s.optimise
	if s.restoring {
		phase, takeStep = "r", s.restore
	}
	stop := takeStep()
	s.iterations++
	if s.opts.Trace != nil {
		s.trace(phase)
	}
	if stop != running && s.ctx.Err() != nil {
		return Cancelled
	}
	return stop
}

// assess takes stock of a new point or new multipliers.
func (s *solver) assess() {
	s.rescale()
	s.measure()
	s.remember()
}

func (s *solver) trace(phase string) {
	s.opts.Trace(fmt.Sprintf(
		"sqp %3d%-1s objective %-15.9g violation %.1e optimality %.1e step %.1e share %.2f radius %.0e shift %.0e penalty %.0e factorizations %d",
		s.iterations, phase, cmp.Or(s.opts.TraceUnit, 1)*s.at.objective, s.errors.violation, s.errors.optimality,
		s.step.length, s.step.share, s.radius, s.sub.shift, s.penalty, s.sub.factorizations))
}
