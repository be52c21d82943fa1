package slurm

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
)

// Slurm's commands take options from the environment too. The variables are those of sbatch(1), squeue(1) and scancel(1).

// clustersVariable chooses the cluster for all three commands.
const clustersVariable = "SLURM_CLUSTERS"

// sbatchVariables stand for options that cannot be passed on.
var sbatchVariables = []struct {
	name, option string
	isOn         func(value string) bool
}{
	{"SBATCH_ARRAY_INX", "array", isGiven},
	{"SBATCH_CLUSTERS", "clusters", isGiven},
	{"SBATCH_WAIT", "wait", isTrue},
}

func isGiven(value string) bool { return value != "" }

// isTrue reads a flag as sbatch does.
func isTrue(value string) bool {
	number, _ := strconv.Atoi(strings.TrimSpace(value))
	return value == "" || strings.EqualFold(value, "yes") || number != 0
}

// checkEnvironment refuses what would break the chain of jobs. Dropping it would silently overrule the user.
func checkEnvironment() error {
	for _, v := range sbatchVariables {
		if value, isSet := os.LookupEnv(v.name); isSet && v.isOn(value) {
			return fmt.Errorf("%s in the environment stands for the sbatch option --%s, which cannot be passed on, since %s; unset it",
				v.name, v.option, objection(v.option, value))
		}
	}
	// Given several clusters, sbatch picks one for each job, and a dependency does not reach from one to another.
	if value := os.Getenv(clustersVariable); strings.Contains(value, ",") || strings.EqualFold(value, "all") {
		return fmt.Errorf("%s=%s cannot be passed on, since all the jobs must stay on one cluster; name one, or unset it", clustersVariable, value)
	}
	return nil
}

// sbatchEnvironment is the user's, which the jobs inherit, less the variables that checkEnvironment took to be unset.
func sbatchEnvironment() []string {
	unset := []string{clustersVariable + "="}
	for _, v := range sbatchVariables {
		unset = append(unset, v.name+"=")
	}
	return slices.DeleteFunc(os.Environ(), func(entry string) bool { return slices.Contains(unset, entry) })
}

// unfilteredEnvironment lacks the user's defaults for squeue and scancel, which can make them pass over a job.
func unfilteredEnvironment() []string {
	return slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return strings.HasPrefix(entry, "SQUEUE_") || strings.HasPrefix(entry, "SCANCEL_") || strings.HasPrefix(entry, clustersVariable+"=")
	})
}
