// Package solve carries out a solve or sweep statement: it lowers the model, runs a method, and says what was
// established.
//
// This package is internal to isdc and may change in any release.
package solve

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"
	"sync/atomic"
	"time"

	"isdc/compiler/expr"
	"isdc/compiler/model"
	"isdc/compiler/program"
	"isdc/lang/diag"
	"isdc/runtime/journal"
	"isdc/runtime/nlp"
	"isdc/runtime/proof"
	"isdc/runtime/result"
	"isdc/runtime/search"
	"isdc/runtime/sweep"
	"isdc/solvers/external"
	"isdc/solvers/highs"
)

// DefaultGap is the relative gap within which a bound proves a point optimal.
const DefaultGap = 1e-4

// Options override what the model says. The callbacks may be nil, and are never called concurrently.
type Options struct {
	Method       string           // "" for the statement's own, or else auto
	Gap          float64          // negative for the model's own, or else DefaultGap
	Jobs         int              // 0 for all cores
	Refine       int              // further points for the largest gaps of a sweep with two objectives
	Alternatives int              // how many structures a solve lists; 0 for no list
	Journal      *journal.Journal // may be nil
	Position     int              // the statement's, in the journal
	Part         *sweep.Part      // of a sweep; nil for all of it
	Simulators   *external.Set    // for the model's Externals, in order; nil if it has none
	Trace        func(line string)
	Progress     func(result.Progress)
	// Improved hears of each better design of a solve with a journal, once that has it. It may overlap the other callbacks.
	Improved func(result.Solve)
}

// run is one solve statement, or one task of a sweep, being carried out.
type run struct {
	model     *model.Model
	statement model.Solve
	method    string
	options   search.Options

	program *program.Program
	work    float64   // that its last search took
	limits  []float64 // on the program's goals; nil for none

	resumed  start                  // from a run that did not finish
	improved func(search.Candidate) // may be nil
}

// Run solves until it is done or ctx ends; a result is returned either way. An error is a [diag.List] if the
// method cannot take the model or a simulator fails before any point is found, or else comes from HiGHS,
// from the journal, or is a [diag.Fault]. A result that has stopped as Failed has the points found before the error.
func Run(ctx context.Context, m *model.Model, statement model.Solve, opts Options) (result.Solve, error) {
	if len(m.Externals) > 0 {
		return runSimulated(ctx, m, statement, opts)
	}
	return carryOut(ctx, m, statement, opts)
}

func carryOut(ctx context.Context, m *model.Model, statement model.Solve, opts Options) (out result.Solve, err error) {
	defer diag.Recover(&err)
	began := time.Now()
	var crashes atomic.Int64
	ctx = highs.CountingCrashes(ctx, &crashes)
	r := &run{model: m, statement: statement, options: search.Options{
		Gap: gapOf(m, opts), Jobs: cmp.Or(opts.Jobs, runtime.GOMAXPROCS(0)), Trace: opts.Trace, Progress: opts.Progress,
	}}
	asked := cmp.Or(opts.Method, statement.Method, "auto")
	switch err = r.prepare(ctx, asked); {
	case errors.Is(err, errAbandoned):
		out, err = r.notBegun(ctx), nil
	case err != nil:
		return out, err
	case len(statement.Epsilons) > 0:
		out, err = r.sweep(ctx, opts)
	default:
		out, err = journalView{r, opts.Journal, opts.Position}.recallOrSolve(ctx, opts.Improved, func() (result.Solve, error) {
			if opts.Alternatives > 0 {
				return r.solveAlternatives(ctx, asked, opts.Alternatives)
			}
			return r.solve(ctx, asked == "auto")
		})
	}
	err = cmp.Or(err, r.explainConflict(ctx, &out))
	if n := int(crashes.Load()); n > 0 && out.Stop != result.Failed {
		out.Notes = append(out.Notes, "The HiGHS library crashed on "+diag.Count(n, "subproblem")+", and succeeded when it was started afresh.")
	}
	out.Name, out.Method, out.Seconds = statement.Name, r.method, time.Since(began).Seconds()
	return out, err
}

// prepare lowers the statement, and chooses the method.
func (r *run) prepare(ctx context.Context, asked string) (err error) {
	m, statement := r.model, r.statement
	r.program, err = punctually(ctx, func() (*program.Program, error) { return programOf(ctx, m, statement), nil })
	if err == nil {
		r.method, err = r.choose(asked)
	}
	return err
}

// notBegun is the result of a statement whose context ended before a method could start.
func (r *run) notBegun(ctx context.Context) result.Solve {
	r.method = result.NoMethod
	out := result.Solve{Status: result.Unknown, Stop: stopOf(ctx), Objective: math.NaN(), Bound: math.NaN()}
	if len(r.statement.Epsilons) > 0 {
		out.Front = &result.Front{}
	}
	return out
}

func gapOf(m *model.Model, opts Options) float64 {
	switch {
	case opts.Gap >= 0:
		return opts.Gap
	case m.Options.Gap != nil:
		return *m.Options.Gap
	}
	return DefaultGap
}

func (r *run) solve(ctx context.Context, auto bool) (result.Solve, error) {
	out, _, err := r.supervise(ctx, func(r *run) (result.Solve, *search.State, error) {
		r.options.Explores = (auto || r.method == "global") && !r.program.Simulated()
		s, err := r.search(ctx, r.resumed)
		if err == nil && auto {
			err = r.attemptProof(ctx, s)
		}
		if err != nil {
			return result.Solve{}, nil, err
		}
		r.work = s.Work
		out := r.conclude(ctx, s.State)
		out.Notes = append(out.Notes, whyUnproved(ctx, s.State, auto)...)
		return out, s.State, nil
	})
	return out, err
}

func whyUnproved(ctx context.Context, s *search.State, auto bool) []string {
	_, limited := ctx.Deadline()
	switch {
	case !awaitsProof(ctx, s):
	case s.Sensitive:
		return []string{"The objective changes by more than the gap within the tolerance of the constraint with the largest marginal, " +
			"which prevents a proof."}
	case auto && !limited:
		return []string{"The search for a proof was cut short. To go on with it, give a time limit."}
	}
	return nil
}

// start is what a search knows beforehand. The zero value is nothing.
type start struct {
	memory    *search.Pool
	incumbent []float64
	bound     proof.Bound
}

// search runs the method, after trying what is remembered.
func (r *run) search(ctx context.Context, from start) (*strategy, error) {
	r.options.Judge, r.options.Signed = r.judge, r.signed
	s := newStrategy(search.New(ctx, r.program, r.options))
	s.Offer(s.Assess(ctx, nlp.Outcome{X: from.incumbent}))
	if from.bound != (proof.Bound{}) {
		s.RaiseBound(from.bound)
	}
	if s.Bounds.Infeasible {
		return s, nil
	}
	// Enumeration is the referee of the other methods, so it takes nothing on trust.
	if from.memory != nil && (r.method != "enumerate" || s.Depth == search.RecallOnly) {
		// Looking further for a tie is not worth a simulator's time.
		enough := s.Depth == search.RecallOnly || s.Depth == search.TieBreak && r.program.Simulated()
		if err := s.WarmStart(ctx, from.memory); err != nil || enough {
			return s, err
		}
	}
	return s, methods[r.method](s, ctx)
}

// signed turns a minimised value into the model's own; an infinite one is unknown.
func (r *run) signed(v float64) float64 {
	if !expr.Finite(v) {
		return math.NaN()
	}
	return r.program.Goal().Signed(v)
}
