// Package solve carries out a solve or sweep statement: it lowers the model, runs a method, and says what was
// established.
//
// This package is internal to isdc and may change in any release.
package solve

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"time"

	"isdc/compiler/expr"
	"isdc/compiler/model"
	"isdc/compiler/reform"
	"isdc/lang/diag"
	"isdc/runtime/journal"
	"isdc/runtime/nlp"
	"isdc/runtime/result"
	"isdc/runtime/search"
	"isdc/runtime/sweep"
	"isdc/solvers/external"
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
}

// run is one solve statement, or one task of a sweep, being carried out.
type run struct {
	model     *model.Model
	statement model.Solve
	method    string
	options   search.Options

	program *reform.Program
	work    float64   // that its last search took
	limits  []float64 // on the program's goals; nil for none
}

// Run solves until it is done or ctx ends; a result is returned either way. An error is a [diag.List] if the
// method cannot take the model or a simulator fails before any point is found, or else comes from HiGHS,
// from the journal, or is a [diag.Fault]. A sweep that ends in an error may still have the points found before it.
func Run(ctx context.Context, m *model.Model, statement model.Solve, opts Options) (result.Solve, error) {
	if len(m.Externals) > 0 {
		return runSimulated(ctx, m, statement, opts)
	}
	return carryOut(ctx, m, statement, opts)
}

func carryOut(ctx context.Context, m *model.Model, statement model.Solve, opts Options) (out result.Solve, err error) {
	defer diag.Recover(&err)
	began := time.Now()
	r := &run{model: m, statement: statement, program: programOf(ctx, m, statement), options: search.Options{
		Gap: gapOf(m, opts), Jobs: cmp.Or(opts.Jobs, runtime.GOMAXPROCS(0)), Trace: opts.Trace, Progress: opts.Progress,
	}}
	asked := cmp.Or(opts.Method, statement.Method, "auto")
	if r.method, err = r.choose(asked); err != nil {
		return out, err
	}
	if len(statement.Epsilons) > 0 {
		out, err = r.sweep(ctx, opts)
	} else {
		out, err = diary{r, opts.Journal, opts.Position}.recallOrSolve(ctx, func() (result.Solve, error) {
			if opts.Alternatives > 0 {
				return r.solveAlternatives(ctx, asked, opts.Alternatives)
			}
			return r.solve(ctx, asked == "auto")
		})
	}
	r.explainConflict(ctx, &out)
	out.Name, out.Method, out.Seconds = statement.Name, r.method, time.Since(began).Seconds()
	return out, err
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
	s, err := r.search(ctx, nil, nil)
	if err == nil && auto {
		err = r.attemptProof(ctx, s)
	}
	if err != nil {
		return result.Solve{}, err
	}
	r.work = s.Work
	out := r.conclude(ctx, s)
	switch {
	case !awaitsProof(ctx, s):
	case s.Sensitive:
		out.Notes = append(out.Notes, "The objective changes by more than the gap within the tolerance of the constraint with the largest marginal, "+
			"which prevents a proof.")
	case auto:
		out.Notes = append(out.Notes, "The search for a proof was cut short. To go on with it, use the method global, with a time limit.")
	}
	return out, nil
}

// search runs the method, after trying what is remembered. The memory and the incumbent may be nil.
func (r *run) search(ctx context.Context, memory *search.Memory, incumbent []float64) (*search.State, error) {
	r.options.Judge, r.options.Signed = r.judge, r.signed
	s := search.New(ctx, r.program, r.options)
	s.Offer(s.Assess(ctx, nlp.Outcome{X: incumbent}))
	if s.Bounds.Infeasible {
		return s, nil
	}
	// Enumeration is the referee of the other methods, so it takes nothing on trust.
	if memory != nil && (r.method != "enumerate" || s.Depth == search.RecallOnly) {
		// Looking further for a tie is not worth a simulator's time.
		enough := s.Depth == search.RecallOnly || s.Depth == search.TieBreak && r.program.Simulated()
		if err := s.Recall(ctx, memory); err != nil || enough {
			return s, err
		}
	}
	return s, methods[r.method](ctx, s)
}

// signed turns a minimised value into the model's own; an infinite one is unknown.
func (r *run) signed(v float64) float64 {
	if !expr.Finite(v) {
		return math.NaN()
	}
	return r.program.Goal().Signed(v)
}
