// Package slurm hands jobs to Slurm, through its own commands.
//
// This package is internal to isdc and may change in any release.
package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// Job is a shell script to be queued.
type Job struct {
	Name    string
	Script  string
	Folder  string   // where it runs
	Log     string   // a pattern for its output, relative to the folder
	Tasks   []int    // of an array, ascending; nil for a single job
	After   string   // a dependency; may be empty
	Options []string // the user's, for sbatch
}

// Quote makes one word of the shell from any text.
func Quote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

// Command quotes the words of a command.
func Command(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = Quote(word)
	}
	return strings.Join(quoted, " ")
}

// Words of a script that stand for a task's number, and for the cores that Slurm gave it. The node's may be far more.
const (
	Task  = `"$SLURM_ARRAY_TASK_ID"`
	Cores = `"${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}"`
)

// Check refuses the options and variables of sbatch that would break the chain of jobs, and a machine without Slurm.
func Check(options []string) error {
	if err := cmp.Or(checkOptions(options), checkEnvironment()); err != nil {
		return err
	}
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New(`there is no sbatch on the path; run this on a Slurm cluster, or use "isdc run"`)
	}
	return nil
}

var jobID = regexp.MustCompile(`(?m)^\d+(;\S*)?$`)

// Submit queues a job and returns its id.
func Submit(ctx context.Context, job Job) (ID, error) {
	// Slurm expands the patterns of the whole path, and takes a backslash to switch that off.
	if strings.Contains(job.Folder, `\`) {
		return "", fmt.Errorf("%s has a backslash in it, so Slurm cannot write logs there; choose another folder", job.Folder)
	}
	log := filepath.Join(strings.ReplaceAll(job.Folder, "%", "%%"), job.Log)
	args := []string{"--parsable", "--job-name=" + job.Name, "--chdir=" + job.Folder, "--output=" + log}
	if job.Tasks != nil {
		args = append(args, "--array="+ranges(job.Tasks))
	}
	if job.After != "" {
		args = append(args, "--dependency="+job.After, "--kill-on-invalid-dep=yes")
	}
	output, err := call(ctx, sbatchEnvironment(), "#!/bin/sh\n"+job.Script+"\n", "sbatch", append(args, job.Options...)...)
	if err != nil {
		return "", err
	}
	id := jobID.FindString(output)
	if id == "" {
		// A site's wrapper or defaults can silence sbatch, out of sight of Check.
		return "", fmt.Errorf("sbatch gave no job id, but said %.200q; if squeue shows a job named %s, cancel it", output, job.Name)
	}
	return ID(id), nil
}

// ranges writes ascending numbers as "1-3,7".
func ranges(numbers []int) string {
	var parts []string
	for i := 0; i < len(numbers); {
		first := numbers[i]
		for i++; i < len(numbers) && numbers[i] == numbers[i-1]+1; i++ {
		}
		part := strconv.Itoa(first)
		if last := numbers[i-1]; last > first {
			part += "-" + strconv.Itoa(last)
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ",")
}

func call(ctx context.Context, environment []string, input, program string, args ...string) (string, error) {
	command := exec.CommandContext(ctx, program, args...)
	command.Env, command.Stdin = environment, strings.NewReader(input)
	output, err := command.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return "", fmt.Errorf("%s failed: %s", program, strings.TrimSpace(string(exit.Stderr)))
	}
	return string(output), err
}
