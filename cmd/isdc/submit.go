package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"isdc/lang/diag"
	"isdc/runtime/journal"
	"isdc/runtime/output"
	"isdc/runtime/result"
	"isdc/runtime/slurm"
)

// submitter is the command "submit".
type submitter struct {
	runner
	shards int
	sbatch []string

	program, model string // absolute, as is out
	queued         []slurm.ID
}

const (
	usualShards = 8
	partsFolder = "shards"
	jobsFile    = "jobs.txt"
)

func newSubmit() *cobra.Command {
	var s submitter
	command := &cobra.Command{
		Use:   "submit MODEL.isd [-- SBATCH OPTIONS]",
		Short: "Run a sweep on a Slurm cluster",
		Long: `Run a sweep on a Slurm cluster: a job for the pay-off table, an array for the points, and a job that merges them.
What follows -- is passed on to sbatch. Submitting again runs only what is missing.`,
		Example: "  isdc submit plant.isd --shards 16 --out front -- --partition=short --time=2:00:00",
		RunE: func(command *cobra.Command, args []string) error {
			if dash := command.ArgsLenAtDash(); dash >= 0 {
				args, s.sbatch = args[:dash], args[dash:]
			}
			switch {
			case len(args) != 1 || args[0] == "-":
				return errors.New(`submit takes one model file, which the jobs can read; try "isdc submit plant.isd -- --time=1:00:00"`)
			case command.Flags().Changed("shards") && (s.shards < 1 || s.shards > journal.MostShards):
				return fmt.Errorf("--shards must be from 1 to %d", journal.MostShards)
			}
			return s.submit(command.Context(), args[0])
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&s.out, "out", "", "keep the shards and the results in the folder `DIR` (default: MODEL-results)")
	flags.IntVar(&s.shards, "shards", 0, "split the sweep into `N` tasks (default: as before in that folder, or up to 8)")
	flags.BoolVar(&s.xlsx, "xlsx", false, "also write the tables as the workbook results.xlsx")
	s.addSettingFlags(flags)
	s.addEffortFlags(flags)
	s.addFlags(command)
	return command
}

func (s *submitter) submit(ctx context.Context, path string) error {
	if err := cmp.Or(s.options.Validate(), slurm.Check(s.sbatch)); err != nil {
		return err
	}
	m, err := s.compile(ctx, path)
	if err != nil {
		return err
	}
	cells, err := mostCells(m, s.options.Only)
	if err = cmp.Or(err, s.options.Permit(m, "submit again with --allow-external"), s.locate(path)); err != nil {
		return err
	}
	folder, err := s.claimFolder(m)
	if err != nil {
		return err
	}
	defer folder.Close()
	header := s.header(m, path)
	missing, err := s.survey(ctx, &header, min(cells, usualShards))
	if err != nil {
		return err
	}
	if missing == nil && s.merged(&header) {
		return say("Nothing is missing. The results are in " + s.out + "\n")
	}
	// The folder is let go first, since the merge job may start at once.
	if err := s.queue(ctx, missing, folder.Close); err != nil {
		if failure := slurm.Cancel(context.WithoutCancel(ctx), s.queued); failure != nil {
			return fmt.Errorf("%w\nThe jobs before it may still be queued, since %w", err, failure)
		}
		return err
	}
	return say("The results will be in " + s.out + "\n")
}

// merged reports whether the folder has all the files that a merge of this run would write.
func (s *submitter) merged(header *journal.Header) bool {
	if _, err := os.Stat(filepath.Join(s.out, "results.xlsx")); s.xlsx && err != nil {
		return false
	}
	merged, _ := journal.Read(s.out)
	return merged != nil && merged.Finished() && merged.Changes(header) == nil
}

// locate makes every path absolute, since the jobs run elsewhere.
func (s *submitter) locate(path string) (err error) {
	s.model, s.out = path, cmp.Or(s.out, strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))+"-results")
	s.program, err = os.Executable()
	places := []*string{&s.model, &s.out}
	for i := range s.readable {
		places = append(places, &s.readable[i])
	}
	for _, place := range places {
		if err == nil {
			*place, err = filepath.Abs(*place)
		}
	}
	return err
}

// survey lists the shards that have not finished, with 0 for the pay-off table. It refuses a folder of another run,
// and one whose jobs are still under way.
func (s *submitter) survey(ctx context.Context, header *journal.Header, usual int) (missing []int, err error) {
	if err := s.checkIdle(ctx); err != nil {
		return nil, err
	}
	folder := filepath.Join(s.out, partsFolder)
	if err := cmp.Or(os.MkdirAll(folder, 0o777), s.addParts(folder, 1)); err != nil {
		return nil, err
	}
	for _, p := range s.parts {
		if s.shards = cmp.Or(s.shards, p.Shard.Count); s.shards != p.Shard.Count {
			return nil, fmt.Errorf("the sweep in %s was split with --shards %d; keep to that, or use another folder", s.out, p.Shard.Count)
		}
		if err := journal.Mismatch(p.folder, p.Changes(header)); err != nil {
			return nil, err
		}
	}
	s.shards = cmp.Or(s.shards, usual)
	for index := range s.shards + 1 {
		if !slices.ContainsFunc(s.parts, func(p part) bool { return p.Shard.Index == index && p.Finished() && p.Damaged == nil }) {
			missing = append(missing, index)
		}
	}
	return missing, nil
}

// checkIdle refuses a folder if any job of its last submission is queued or running.
func (s *submitter) checkIdle(ctx context.Context) error {
	text, err := os.ReadFile(filepath.Join(s.out, partsFolder, jobsFile))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("cannot tell whether earlier jobs for %s are under way: %w", s.out, err)
	}
	var earlier []slurm.ID
	for word := range strings.FieldsSeq(string(text)) {
		earlier = append(earlier, slurm.ID(word))
	}
	active, err := slurm.Active(ctx, earlier)
	if len(active) > 0 {
		return fmt.Errorf(`jobs for %s are still queued or running; wait for them, or end them with "%s"`, s.out, strings.Join(slurm.CancelCommand(active), " "))
	}
	return err
}

func (s *submitter) queue(ctx context.Context, missing []int, release func()) error {
	parts, after := filepath.Join(s.out, partsFolder), ""
	run := func(index string) string {
		return fmt.Sprintf("%s --shard %s/%d --out %s/%s", s.command("run", append(settingFlags(s.settings()), s.model, "--resume")...),
			index, s.shards, slurm.Quote(parts), index)
	}
	if len(missing) > 0 && missing[0] == 0 {
		id, err := s.enqueue(ctx, "the pay-off table", slurm.Job{Script: run("0"), Log: "pay-off.log"})
		if missing, after = missing[1:], "afterok:"+id.Number(); err != nil {
			return err
		}
	}
	if len(missing) > 0 {
		script := run(slurm.Task) + " --pay-off " + slurm.Quote(filepath.Join(parts, "0"))
		what := fmt.Sprintf("%s of %d", diag.Count(len(missing), "shard"), s.shards)
		if _, err := s.enqueue(ctx, what, slurm.Job{Script: script, Log: "shard-%a.log", Tasks: missing, After: after}); err != nil {
			return err
		}
	}
	args := []string{s.model, parts, "--out", s.out}
	if s.xlsx {
		args = append(args, "--xlsx")
	}
	// The merge runs however the shards end, to give what there is and to name what is missing.
	if after = ""; s.queued != nil {
		after = "afterany:" + strings.Join(slurm.Numbers(s.queued), ":")
	}
	release()
	_, err := s.enqueue(ctx, "the merge", slurm.Job{Script: s.command("merge", args...), Log: "merge.log", After: after})
	return err
}

// command is the line of a script that runs isdc with the flags that every job gets.
func (s *submitter) command(verb string, args ...string) string {
	args = append([]string{s.program, verb}, args...)
	for _, folder := range s.readable {
		args = append(args, "--allow-read="+folder)
	}
	if limits := s.limits.String(); limits != "" {
		args = append(args, "--limit="+limits)
	}
	if s.options.AllowExternal {
		args = append(args, "--allow-external")
	}
	if limit := s.options.TimeLimit; limit != nil {
		args = append(args, "--time-limit="+result.Digits(*limit))
	}
	jobs := slurm.Cores
	if s.options.Jobs > 0 {
		jobs = fmt.Sprint(s.options.Jobs)
	}
	return "exec " + slurm.Command(args...) + " --jobs " + jobs
}

func (s *submitter) enqueue(ctx context.Context, what string, job slurm.Job) (slurm.ID, error) {
	job.Name, job.Folder, job.Options = "isdc-"+filepath.Base(s.model), filepath.Join(s.out, partsFolder), s.sbatch
	id, err := slurm.Submit(ctx, job)
	if err != nil {
		return "", err
	}
	s.queued = append(s.queued, id)
	var list strings.Builder
	for _, queued := range s.queued {
		fmt.Fprintln(&list, queued)
	}
	err = output.Replace(filepath.Join(job.Folder, jobsFile), writing(list.String()))
	return id, cmp.Or(err, say(fmt.Sprintf("Job %s: %s\n", id.Number(), what)))
}
