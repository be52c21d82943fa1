package slurm

import (
	"context"
	"slices"
	"strings"
)

// ID is a job as sbatch --parsable names it: its number, and after a semicolon its cluster if one was chosen.
type ID string

// Number is what Slurm calls the job on its own cluster.
func (id ID) Number() string {
	number, _, _ := strings.Cut(string(id), ";")
	return number
}

// clusterOptions points a command at the cluster of some jobs, which are of one chain and so share it.
func clusterOptions(ids []ID) []string {
	if _, cluster, _ := strings.Cut(string(ids[0]), ";"); cluster != "" {
		return []string{"--clusters=" + cluster}
	}
	return nil
}

// Numbers lists the number of each job.
func Numbers(ids []ID) (numbers []string) {
	for _, id := range ids {
		numbers = append(numbers, id.Number())
	}
	return numbers
}

// Active returns those jobs of a chain that are still queued or running.
func Active(ctx context.Context, ids []ID) ([]ID, error) {
	if len(ids) == 0 {
		return nil, nil
	}
	// This lists every job. Asking for one by its id is an error once Slurm has forgotten it, and the jobs may be
	// a colleague's, in a hidden partition, or on a sibling cluster.
	args := append([]string{"--noheader", "--all", "--federation", "--format=%F"}, clusterOptions(ids)...)
	output, err := call(ctx, unfilteredEnvironment(), "", "squeue", args...)
	queued := strings.Fields(output)
	return slices.DeleteFunc(slices.Clone(ids), func(id ID) bool { return !slices.Contains(queued, id.Number()) }), err
}

// CancelCommand returns the words of the command that ends one or more jobs of a chain.
func CancelCommand(ids []ID) []string {
	return slices.Concat([]string{"scancel"}, clusterOptions(ids), Numbers(ids))
}

// Cancel ends some jobs of a chain.
func Cancel(ctx context.Context, ids []ID) error {
	if len(ids) == 0 {
		return nil
	}
	words := CancelCommand(ids)
	_, err := call(ctx, unfilteredEnvironment(), "", words[0], words[1:]...)
	return err
}
