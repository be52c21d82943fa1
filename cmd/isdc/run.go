package main

import (
	"cmp"
	"context"
	"errors"
	"os"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"isdc/compiler/model"
	"isdc/runtime/job"
	"isdc/runtime/journal"
	"isdc/runtime/output"
	"isdc/runtime/report"
	"isdc/runtime/result"
	"isdc/runtime/solve"
)

// runner is the command "run".
type runner struct {
	source
	options     job.Options
	json, trace bool
	out         string
	xlsx        bool
	resume      bool
	shard       *journal.Shard
	payOff      string
	parts       []part         // other runs whose journals it draws on
	folder      *output.Folder // of --out; may be nil

	printed  int   // summaries so far
	printErr error // the first failure to print one
}

func newRun() *cobra.Command {
	var r runner
	command := &cobra.Command{
		Use:   "run MODEL.isd",
		Short: "Compile a model and carry out every solve and sweep",
		Long: `Compile a model and carry out every solve and sweep. "-" reads the model from standard input.
Ctrl-C stops the search and reports what it has found so far. With --out, each better design is saved at once.
A model that would start a simulator is refused, with its commands, unless --allow-external is given.

Exit codes: 0 every solve has a solution; 1 the model has an error; 2 wrong usage or a broken
installation; 3 proved infeasible or unbounded; 4 nothing found or proved; 130 interrupted.`,
		Args: oneModel,
		RunE: func(command *cobra.Command, args []string) error { return r.run(command, args[0]) },
	}
	flags := command.Flags()
	r.addOutputFlags(flags)
	r.addSettingFlags(flags)
	r.addEffortFlags(flags)
	r.addFlags(command)
	flags.BoolVar(&r.resume, "resume", false, "go on from the journal in the folder of --out")
	flags.Var(shardFlag{&r.shard}, "shard", "compute only part `I/N` of each sweep, for isdc merge")
	flags.StringVar(&r.payOff, "pay-off", "", "take the pay-off table from the shard in `DIR`")
	return command
}

func (r *runner) addOutputFlags(flags *pflag.FlagSet) {
	flags.SortFlags = false
	flags.BoolVar(&r.json, "json", false, "print the result as JSON instead of a summary")
	flags.StringVar(&r.out, "out", "", "write report.html, result.json, CSV tables, plots and a journal to the folder `DIR`")
	flags.BoolVar(&r.xlsx, "xlsx", false, "with --out, also write the tables as the workbook results.xlsx")
	flags.BoolVar(&r.trace, "trace", false, "tell each step of the search on standard error")
	flags.BoolVar(&r.quiet, "quiet", false, "print one line for each solve or sweep, and no progress or warnings")
}

// addSettingFlags adds those that a result depends on, apart from --set.
func (r *runner) addSettingFlags(flags *pflag.FlagSet) {
	flags.StringVar(&r.options.Method, "method", "", "solve with `METHOD`: "+strings.Join(model.Methods, ", "))
	flags.Var(optionalNumber{&r.options.Gap}, "gap", "accept a solution within the relative gap `REL` of the bound")
	flags.Var(refinement{&r.options}, "refine", "add `N` points in the largest gaps of a front; without N, as many again")
	flags.IntVar(&r.options.Alternatives, "alternatives", 0, "list the `K` best structures of each solve")
	flags.StringArrayVar(&r.options.Only, "only", nil, "carry out only the solve or sweep called `NAME`; may be repeated")
}

func (r *runner) addEffortFlags(flags *pflag.FlagSet) {
	flags.Var(optionalNumber{&r.options.TimeLimit}, "time-limit", "stop the whole run after `SECONDS`")
	flags.IntVar(&r.options.Jobs, "jobs", 0, "solve at most `N` subproblems at once (default: one on each core)")
	addExternalFlag(flags, &r.options)
}

func addExternalFlag(flags *pflag.FlagSet, options *job.Options) {
	flags.BoolVar(&options.AllowExternal, "allow-external", false, "let the model start the commands of its external blocks")
}

func (r *runner) validate(flags *pflag.FlagSet) error {
	switch {
	case flags.Changed("out") && r.out == "":
		return errors.New("--out needs the name of a folder")
	case r.xlsx && r.out == "":
		return errors.New("--xlsx needs --out, to name the folder for results.xlsx")
	case r.resume && r.out == "":
		return errors.New("--resume needs --out, to name the folder of the run to go on with")
	case r.payOff != "" && r.shard == nil:
		return errors.New("--pay-off is for a run with --shard")
	}
	return r.options.Validate()
}

func (r *runner) run(command *cobra.Command, path string) error {
	r.options.Began = time.Now()
	if err := r.validate(command.Flags()); err != nil {
		return err
	}
	m, err := r.compileInTime(command.Context(), path)
	if err != nil {
		return err
	}
	if err := cmp.Or(r.options.Permit(m, "run again with --allow-external"), r.splitSweeps(m)); err != nil {
		return err
	}
	if commands := r.options.Commands(m); commands != "" && !r.quiet {
		warn("isdc: simulators:\n" + commands)
	}
	done, err := r.openJournal(m, path)
	if err != nil {
		return err
	}
	defer done()
	run, err := r.solve(command.Context(), m)
	if len(run.Solves) > 0 {
		run.File = modelName(path)
		err = cmp.Or(r.save(&run), err)
	}
	if err == nil && r.options.Journal != nil && r.complete(run.Solves) {
		r.options.Journal.Finish()
	}
	return cmp.Or(err, r.printErr, r.verdict(run.Solves))
}

// compileInTime gives compilation the grace that any work has, so that a small model has a result under any limit.
func (r *runner) compileInTime(ctx context.Context, path string) (*model.Model, error) {
	if limit := r.options.TimeLimit; limit != nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, job.Deadline(r.options.Began, *limit).Add(solve.Grace))
		defer cancel()
	}
	m, err := r.compile(ctx, path)
	stop := result.Interrupted
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		warn("isdc: time ran out before the model was compiled\n")
		stop, err = result.TimeLimit, exitUnknown
	case !errors.Is(err, context.Canceled):
		return m, err
	}
	if r.json {
		err = cmp.Or(result.WriteUncompiled(os.Stdout, modelName(path), stop, time.Since(r.options.Began).Seconds()), err)
	}
	return nil, err
}

func (r *runner) solve(ctx context.Context, m *model.Model) (result.Run, error) {
	meter := newMeter(os.Stderr, redrawable(os.Stderr))
	defer meter.stop()
	if !r.quiet {
		r.options.Starting = func(s model.Solve, deadline time.Time) { meter.start(s.Name, deadline) }
		r.options.Warn = warning
		r.options.Progress = meter.update
	}
	if r.trace {
		r.options.Trace = meter.interject
	}
	r.options.Finished = func(statement model.Solve, outcome *result.Solve) {
		meter.stop()
		if !r.json {
			r.notePrinting(say(r.describe(m, statement, outcome)))
		}
		if !r.quiet {
			outcome.Warnings(m).Render(os.Stderr, colorful(os.Stderr))
		}
	}
	return job.Run(ctx, m, r.options)
}

func (r *runner) describe(m *model.Model, statement model.Solve, outcome *result.Solve) string {
	if r.quiet {
		return report.Brief(statement, outcome)
	}
	text := report.Summary(m, statement, outcome, report.Style{Color: colorful(os.Stdout), Width: columns(os.Stdout), Folder: r.out})
	if r.printed++; r.printed > 1 {
		return "\n" + text
	}
	return text
}

func (r *runner) save(run *result.Run) error {
	var err error
	if r.folder != nil {
		err = r.folder.Save(run)
	}
	if r.json {
		r.notePrinting(run.WriteJSON(os.Stdout))
	}
	return err
}

// notePrinting keeps the first failure to print, unless it only means that the reader or the terminal has gone.
func (r *runner) notePrinting(err error) {
	if !errors.Is(err, syscall.EPIPE) && (r.folder == nil || !errors.Is(err, syscall.EIO)) {
		r.printErr = cmp.Or(r.printErr, err)
	}
}

// verdict returns the highest exit code that any solve earns, or nil for 0.
func (r *runner) verdict(solves []result.Solve) error {
	var code exitCode
	for _, s := range solves {
		switch {
		case s.Stop == result.Interrupted:
			code = exitInterrupted
		case s.Stop == result.Partial && r.shard != nil: // its own cells may hold no point
		case s.Status == result.Unknown || s.Stop == result.Partial:
			code = max(code, exitUnknown)
		case !s.HasPoint():
			code = max(code, exitInfeasible)
		}
	}
	if code == 0 {
		return nil
	}
	return code
}
