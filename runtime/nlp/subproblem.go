// Package nlp solves a program's continuous subproblem for one choice of its integer variables.
//
// The subproblem holds the global rows and those of the true disjuncts. It is presolved, then solved by HiGHS if
// what remains is linear and by the SQP if not. Point and multipliers are carried back to the program, with
// a valid lower bound where one can be proved.
//
// This package is internal to isdc and may change in any release.
package nlp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"isdc/compiler/ad"
	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
	"isdc/runtime/proof"
	"isdc/solvers/sqp"
)

// Outcome is the end of one attempt at a subproblem.
type Outcome struct {
	X           []float64 // by variable of the program; nil if there is not even an infeasible point
	Multipliers []float64 // by row of the program, as in [sqp.Result]; nil if unknown

	Converged bool        // X is a local optimum
	Runaway   bool        // feasible points seem to improve without end
	Bound     proof.Bound // on this subproblem
	Stop      string      // how the solver ended, for a trace
	Work      float64     // a repeatable measure of the time spent, roughly in units of ten nanoseconds
}

// Subproblem is a presolved subproblem. Several goroutines may solve it at once.
type Subproblem struct {
	program   *program.Program
	presolved *presolved
	bound     proof.Bound // empty if presolve or propagation shows that

	graph     *expr.Graph // over the remaining variables, renumbered
	variables []int       // the program's index of each
	rows      []*row      // the remaining rows
	bodies    []expr.ID
	ranges    []interval.Interval
	objective expr.ID
	zero      expr.ID
	linear    bool

	problem   sqp.Problem
	evaluator *ad.Evaluator
	box       []interval.Interval // holds all feasible points; tighter than the problem's bounds
}

// New returns the subproblem in which the integer variables have their values in x.
// One that is NaN there is relaxed instead. New only reads the program.
func New(p *program.Program, x []float64) *Subproblem {
	box := p.Box()
	for j, v := range p.Variables {
		if v.Integer && !math.IsNaN(x[j]) {
			box[j] = interval.Point(x[j])
		}
	}
	s := &Subproblem{program: p, presolved: newPresolved(p, box)}
	if s.bound = s.presolved.run(); s.bound.Empty() {
		return s
	}
	if s.renumber(); s.linear {
		return s
	}
	// The solver keeps the looser bounds: implied ones would be degenerate, and take the rows' multipliers.
	if s.bound = proof.Propagated(s.stated().Propagator(s.box, math.Inf(1))); !s.bound.Empty() {
		s.differentiate()
	}
	return s
}

func (s *Subproblem) stated() *proof.NLP {
	return &proof.NLP{Graph: s.graph, Objective: s.objective, Bodies: s.bodies, Ranges: s.ranges, Box: s.box}
}

// renumber copies what presolve left into a graph of its own.
func (s *Subproblem) renumber() {
	from := s.presolved.graph
	roots := []expr.ID{s.presolved.objective}
	for i := range s.presolved.rows {
		if r := &s.presolved.rows[i]; !r.dropped {
			s.rows, roots = append(s.rows, r), append(roots, r.body)
		}
	}
	s.graph = expr.NewGraph()
	position := make([]int32, len(s.program.Variables))
	for k, v := range s.presolved.walker.Variables(roots...) {
		s.variables, position[v] = append(s.variables, int(v)), int32(k)
		s.box = append(s.box, s.presolved.box[v])
		s.problem.Lo, s.problem.Up = append(s.problem.Lo, s.box[k].Lo), append(s.problem.Up, s.box[k].Up)
		s.problem.Scale = append(s.problem.Scale, s.presolved.scale[v])
	}
	copier := expr.NewSubstitution(from, s.graph, func(j int) expr.ID {
		return s.graph.Var(int(position[j]))
	})
	s.objective, s.zero = copier.Rewrite(s.presolved.objective), s.graph.Const(0)
	for _, r := range s.rows {
		body, allowed := withoutConstant(s.graph, copier.Rewrite(r.body), r.allowed)
		s.ranges = append(s.ranges, allowed)
		s.bodies, s.problem.Linear = append(s.bodies, body), append(s.problem.Linear, s.graph.Affine(body))
		s.problem.RowLo, s.problem.RowUp = append(s.problem.RowLo, allowed.Lo), append(s.problem.RowUp, allowed.Up)
	}
	s.linear = s.graph.Affine(s.objective) && !slices.Contains(s.problem.Linear, false)
}

// builder differentiates within the solver's bounds.
func (s *Subproblem) builder() *ad.Builder {
	builder := ad.NewBuilder(s.graph)
	builder.Bounds = interval.NewRanges(s.graph, func(k int) interval.Interval {
		return interval.Interval{Lo: s.problem.Lo[k], Up: s.problem.Up[k]}
	}).Ends
	return builder
}

// limitEase is the room, relative to its size, that the SQP gets beyond a limit on a goal.
// Only the SQP gets it: HiGHS goes wrong on bounds that miss a vertex by less than its tolerance.
const (
	limitEase     = 2e-8
	simulatedEase = 2e-6 // the optimum that set the limit is known no better
)

func (s *Subproblem) differentiate() {
	s.evaluator = s.builder().Build(s.objective, s.bodies...)
	s.problem.Noise, s.problem.Holds = s.evaluator.Noise(), s.holds
	ease := limitEase
	if s.problem.Noise > 0 {
		ease = max(simulatedEase, 10*s.problem.Noise)
	}
	for i, r := range s.rows {
		if r.source == program.Added {
			continue
		}
		if row := s.program.Rows[r.source]; row.Source == program.Limit && expr.Finite(row.Range.Up) {
			s.ranges[i].Up += s.program.Eased(row, ease).Up - row.Range.Up
			s.problem.RowUp[i] = s.ranges[i].Up
		}
	}
	s.problem.JacStart, s.problem.JacCol = s.evaluator.JacStart, s.evaluator.JacCol
}

func (s *Subproblem) meterAt(x []float64) *model.Meter {
	return model.NewMeter(s.graph, x, s.problem.Noise, func(k int) (float64, bool) {
		return s.program.Variables[s.variables[k]].LeastSize(), false
	})
}

// holds measures the rows as the model's check will, with a margin. The SQP judges a row by its slopes, which for
// a simulator's output that is a small difference, such as a duty near zero, is far more lenient.
func (s *Subproblem) holds(x []float64) bool {
	meter := s.meterAt(x)
	for i, r := range s.rows {
		if meter.ViolationIn(s.presolved.unitOf(r), s.bodies[i], s.ranges[i]) > model.ToleranceFor(s.problem.Noise)/4 {
			return false
		}
	}
	return true
}

// reliable reports whether no function lives on rounding errors at x, where all are defined.
func (s *Subproblem) reliable(x []float64) bool {
	meter := s.meterAt(x)
	return meter.ReliableObjective(s.objective) && !slices.ContainsFunc(s.bodies, func(body expr.ID) bool { return !meter.Reliable(body) })
}

// wary is an evaluator for which the points that are not reliable are undefined.
type wary struct {
	*ad.Evaluator
	reliable func(x []float64) bool
}

func (w wary) Values(x, rows []float64) (objective float64, ok bool) {
	objective, ok = w.Evaluator.Values(x, rows)
	return objective, ok && w.reliable(x)
}

// Settled reports whether one attempt decides the subproblem, whatever its start.
func (s *Subproblem) Settled() bool { return s.bound.Empty() || s.linear }

var errTooDense = fmt.Errorf("the second derivatives would have more than %d million terms, since nonlinear functions read thousands of "+
	"variables at once; give each long sum inside a function a bounded variable of its own, and write a long product as a sum of logarithms",
	ad.MostProducts/1_000_000)

// Solve makes one attempt. Its error is HiGHS's, or says that the Hessian is too dense. trace may be nil.
func (s *Subproblem) Solve(ctx context.Context, start Start, trace func(string)) (Outcome, error) {
	setUp := 30 * float64(s.program.Graph.Len()+len(s.program.Rows))
	switch {
	case s.bound.Empty():
		return Outcome{Bound: s.bound, Stop: "infeasible by its bounds", Work: setUp}, nil
	case s.linear:
		out, err := s.solveLinear(ctx)
		out.Work += setUp
		return out, err
	}
	switch err := s.evaluator.PlanHessian(ctx); {
	case errors.Is(err, ad.ErrTooDense):
		return Outcome{}, errTooDense
	case err != nil:
		return Outcome{Stop: stopNames[sqp.Cancelled]}, nil
	}
	problem, evaluator := s.problem, s.evaluator.Clone()
	problem.Eval = evaluator
	problem.HessRow, problem.HessCol = evaluator.HessianPattern()
	x := s.startingPoint(start)
	if problem.Noise > 0 && !start.Warm {
		s.substitute(x)
	}
	if _, ok := evaluator.Values(x, make([]float64, len(s.rows))); !ok {
		x = s.enterDomain(ctx, x)
	}
	opts := sqp.Options{Warm: start.Warm, Trace: trace, TraceUnit: s.program.Goal().Unit, Improved: s.nowAndThen(start.Interim)}
	if start.MostWork > 0 {
		opts.Enough = func(e sqp.Effort) bool { return s.work(&problem, e) > start.MostWork }
	}
	r := sqp.Solve(ctx, &problem, x, opts)
	work := setUp + s.work(&problem, r.Effort)
	if r.Stop != sqp.Undefined && r.X != nil && problem.Noise == 0 && !s.reliable(r.X) {
		problem.Eval = wary{evaluator, s.reliable}
		r = sqp.Solve(ctx, &problem, x, opts)
		work += s.work(&problem, r.Effort)
	}
	out := s.outcomeOf(evaluator, r)
	out.Work = work
	return out, nil
}

// nowAndThen passes on at most one iterate a second, since checking one can take longer than finding it.
func (s *Subproblem) nowAndThen(interim func(x []float64)) func(x []float64) {
	if interim == nil {
		return nil
	}
	last := time.Now()
	return func(x []float64) {
		if time.Since(last) >= time.Second {
			interim(s.expand(x))
			last = time.Now()
		}
	}
}

func (s *Subproblem) outcomeOf(evaluator *ad.Evaluator, r sqp.Result) Outcome {
	out := Outcome{Converged: r.Stop == sqp.Converged, Runaway: r.Stop == sqp.Diverged, Stop: stopNames[r.Stop]}
	if r.Stop == sqp.Undefined || r.X == nil {
		return out
	}
	out.X = s.expand(r.X)
	switch r.Stop {
	case sqp.Converged:
		out.Multipliers, out.Bound = s.expandMultipliers(out.X, r.Multipliers, 1), s.stated().Optimum(evaluator, r.X, r.Multipliers)
	case sqp.LocallyInfeasible:
		if out.Multipliers = s.expandMultipliers(out.X, r.Multipliers, 0); r.Violation > model.Tolerance {
			out.Bound = s.stated().Infeasibility(evaluator, r.X, r.Multipliers)
		}
	}
	return out
}

var stopNames = map[sqp.Stop]string{
	sqp.Converged: "converged", sqp.LocallyInfeasible: "locally infeasible", sqp.Diverged: "diverged", sqp.Stalled: "stalled",
	sqp.IterationLimit: "out of iterations", sqp.Cancelled: "stopped", sqp.Undefined: "undefined at its start",
}

func (s *Subproblem) work(p *sqp.Problem, r sqp.Effort) float64 {
	perFactorization := 5 * (len(p.Lo) + len(p.RowLo) + len(p.JacCol) + len(p.HessRow))
	work := max(float64(r.Factorizations*perFactorization), r.Operations/operationsPerWork) + float64(r.Iterations*5*s.graph.Len())
	if p.Noise > 0 {
		work += simulatedIteration * float64(1+r.Iterations)
	}
	return work
}

// operationsPerWork counts for factors with much fill.
const operationsPerWork = 10

// simulatedIteration is the work put down to the simulator calls of one iteration. How long they really take
// is unknown, and must not steer the search.
const simulatedIteration = 2e6
