// Package job carries out a model's solves and sweeps, for the command and for the Go API alike: it picks the
// statements, lets the caller's options override the model's, and shares the time limit out.
//
// This package is internal to isdc and may change in any release.
package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"time"

	"isdc/compiler/model"
	"isdc/lang/diag"
	"isdc/runtime/journal"
	"isdc/runtime/result"
	"isdc/runtime/solve"
	"isdc/runtime/sweep"
	"isdc/solvers/external"
	"isdc/solvers/highs"
)

// Options override what the model says. The zero value overrides nothing.
type Options struct {
	Method    string
	Gap       *float64
	TimeLimit *float64  // in seconds, for all solves together
	Began     time.Time // when the time limit began to count; now if zero
	Jobs      int
	Only      []string // the names of the solves and sweeps to run; all if empty
	Refine    int      // further points for each sweep with two objectives
	Double    bool     // in place of Refine: as many further points as the sweep has of its own

	Alternatives int // how many of its best structures each solve lists

	Journal *journal.Journal // keeps what is finished, and spares what it knows; may be nil
	Part    *sweep.Part      // of each sweep; solves are left to the run that joins the parts. Nil for all

	AllowExternal bool                 // lets the commands of external blocks run
	Simulators    map[string]Simulator // by the name of a block, in place of its command

	// The callbacks are optional, and never called concurrently.
	Warn     func(sentence string)                           // about the options
	Starting func(statement model.Solve, deadline time.Time) // the zero time if there is none
	Trace    func(line string)
	Progress func(result.Progress)
	Finished func(model.Solve, *result.Solve)

	// Advanced gets the run so far whenever that has a better design or a finished statement, and is not at its end.
	// It needs a Journal, may overlap the callbacks above, and holds up the search.
	Advanced func(result.Run)
}

// OptionError is a fault in the caller's options, not in the model.
type OptionError string

func (e OptionError) Error() string { return string(e) }

func optionError(format string, args ...any) error { return OptionError(fmt.Sprintf(format, args...)) }

// Validate finds the faults that can be found without a model.
func (o *Options) Validate() error {
	methods := strings.Join(model.Methods, ", ")
	switch {
	case o.Method != "" && !slices.Contains(model.Methods, o.Method):
		return optionError("unknown method %q%s", o.Method, cmp.Or(diag.Hint(o.Method, model.Methods), "; the methods are "+methods))
	case o.Gap != nil && !(*o.Gap >= 0 && *o.Gap < math.Inf(1)):
		return optionError("the gap must be a fraction of 0 or more, such as 1e-4, not %g", *o.Gap)
	case o.TimeLimit != nil && !(*o.TimeLimit > 0):
		return optionError("the time limit must be a positive number of seconds, not %g", *o.TimeLimit)
	case o.Jobs < 0:
		return optionError("the number of jobs must be positive, or 0 for one on each core, not %d", o.Jobs)
	case o.Alternatives < 0:
		return optionError("the number of alternatives must be 0 or more, not %d", o.Alternatives)
	case o.Refine < 0:
		return optionError("the number of further points to refine a front with must be 0 or more, not %d", o.Refine)
	}
	return nil
}

// Run carries out the solves in order. The end of ctx or of the time limit is no error: the results say so.
// An error is an OptionError, a diag.List, a *diag.Fault, a *highs.LibraryError or solve.ErrStale,
// and comes with the results of the solves before it.
// No simulator that it starts outlives it.
func Run(ctx context.Context, m *model.Model, opts Options) (result.Run, error) {
	run := result.Run{Model: m}
	if err := opts.Validate(); err != nil {
		return run, err
	}
	statements, err := pick(m, opts.Only)
	if err != nil {
		return run, err
	}
	if err := opts.Permit(m, "set AllowExternal in the options"); err != nil {
		return run, err
	}
	opts.warnOfRefinement(statements)
	if opts.Alternatives > 0 && opts.Warn != nil && !slices.ContainsFunc(statements, func(s model.Solve) bool { return len(s.Epsilons) == 0 }) {
		opts.Warn("no alternatives are listed: they are for a solve, and this run has only sweeps")
	}
	if limit := cmp.Or(opts.TimeLimit, m.Options.TimeLimit); limit != nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, Deadline(cmp.Or(opts.Began, time.Now()), *limit))
		defer cancel()
	}
	settings := solve.Options{Method: opts.Method, Gap: -1, Jobs: opts.Jobs, Alternatives: opts.Alternatives, Trace: opts.Trace, Progress: opts.Progress,
		Journal: opts.Journal, Part: opts.Part}
	if opts.Gap != nil {
		settings.Gap = *opts.Gap
	}
	if len(m.Externals) > 0 {
		settings.Simulators = external.NewSet(opts.blocks(m), cmp.Or(opts.Jobs, runtime.GOMAXPROCS(0)))
		defer settings.Simulators.Close()
	}

	for i, statement := range statements {
		if !opts.carriesOut(statement) {
			continue
		}
		if opts.Advanced != nil {
			if len(run.Solves) > 0 {
				opts.Advanced(run)
			}
			settings.Improved = func(best result.Solve) { opts.Advanced(run.With(statement, best)) }
		}
		turn, cancel := share(ctx, len(statements)-i)
		if deadline, _ := turn.Deadline(); opts.Starting != nil {
			opts.Starting(statement, deadline)
		}
		settings.Refine, settings.Position = opts.refinement(statement), i
		outcome, err := solve.Run(turn, m, statement, settings)
		cancel()
		if err == nil || outcome.Stop == result.Failed {
			run = run.With(statement, outcome)
			if opts.Finished != nil {
				opts.Finished(statement, &outcome)
			}
		}
		if err != nil {
			return run, located(err, statement)
		}
	}
	return run, nil
}

// Statements lists the solves and sweeps that Run would carry out.
func (o *Options) Statements(m *model.Model) ([]model.Solve, error) {
	statements, err := pick(m, o.Only)
	return slices.DeleteFunc(slices.Clone(statements), func(s model.Solve) bool { return !o.carriesOut(s) }), err
}

func (o *Options) carriesOut(statement model.Solve) bool {
	return o.Part == nil || o.Part.Join || len(statement.Epsilons) > 0
}

// refinement is the number of further points for a statement.
func (o *Options) refinement(statement model.Solve) int {
	switch {
	case len(statement.Epsilons) != 1:
		return 0
	case o.Double:
		return statement.Epsilons[0].Points
	}
	return o.Refine
}

func (o *Options) warnOfRefinement(statements []model.Solve) {
	if o.Warn == nil || o.Refine == 0 && !o.Double {
		return
	}
	if !slices.ContainsFunc(statements, func(s model.Solve) bool { return o.refinement(s) > 0 }) {
		o.Warn("there is nothing to refine: this run has no sweep with exactly two objectives")
		return
	}
	for _, s := range statements {
		if len(s.Epsilons) > 1 {
			o.Warn(fmt.Sprintf("%s is not refined: it has more than two objectives", strings.TrimSpace("sweep "+s.Name)))
		}
	}
}

// located lays an error that has no place of its own, such as a number too large to solve with, on its solve.
func located(err error, statement model.Solve) error {
	_, placed := errors.AsType[diag.List](err)
	_, fault := errors.AsType[*diag.Fault](err)
	if _, broken := errors.AsType[*highs.LibraryError](err); placed || fault || broken || errors.Is(err, solve.ErrStale) {
		return err
	}
	return diag.List{diag.Errorf(statement.Span, "%v", err)}
}

// Deadline returns the time that lies the given seconds after began, however many they are.
func Deadline(began time.Time, seconds float64) time.Time {
	const century = 100 * 365 * 24 * 3600
	return began.Add(time.Duration(min(seconds, century) * float64(time.Second)))
}

// share gives the next of several solves an equal part of the time left, so that a hard one cannot starve
// those after it. What it does not use goes to them.
func share(ctx context.Context, solves int) (context.Context, context.CancelFunc) {
	deadline, limited := ctx.Deadline()
	if !limited || solves == 1 {
		return ctx, func() {}
	}
	return context.WithTimeout(ctx, time.Until(deadline)/time.Duration(solves))
}

func pick(m *model.Model, only []string) ([]model.Solve, error) {
	if len(m.Solves) == 0 {
		return nil, diag.List{diag.Errorf(diag.Span{},
			`the model has no solve statement; end it with one such as "solve minimizing cost;", or "solve;" for any feasible point`)}
	}
	picked, err := m.Pick(only)
	if err != nil {
		return nil, OptionError(err.Error())
	}
	return picked, nil
}
