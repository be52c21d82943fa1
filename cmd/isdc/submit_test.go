//go:build cluster

package main

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

const smallSweep = `variable x in [0, 1], y in [0, 1];
equation e.. x + y >= 1;
sweep front minimizing x epsilon minimizing y points 4;`

// Every job here is held, so one cluster serves all the cases in a few seconds.
func TestOptionsAndVariablesOnSlurm(t *testing.T) {
	startCluster(t)
	t.Chdir(t.TempDir())
	writeFile(t, "m.isd", smallSweep)
	writeFile(t, "other.sh", "#!/bin/sh\n")
	t.Run("sbatch agrees on what breaks the chain", sbatchAgrees)
	t.Run("no running job is hidden", noJobIsHidden)
	t.Run("a broken chain is cancelled", brokenChainIsCancelled)
}

func emptyQueue(t *testing.T) {
	t.Helper()
	slurmSays(t, "scancel", "--state=PENDING")
	await(t, "the queue to empty", func() bool { return slurmSays(t, "squeue", "--all", "--noheader") == "" })
}

// queuesPlainJob reports whether sbatch itself, given some options, promptly names one job that runs the script
// from its standard input, in no array and after no other job.
func queuesPlainJob(t *testing.T, options []string) bool {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Second)
	defer cancel()
	command := exec.CommandContext(ctx, "sbatch", append([]string{"--parsable", "--hold"}, options...)...)
	command.Stdin = strings.NewReader("#!/bin/sh\n# ours\n")
	output, err := command.Output()
	id := strings.TrimSpace(string(output))
	if err != nil || !regexp.MustCompile(`^\d+$`).MatchString(id) {
		return false
	}
	job := slurmSays(t, "scontrol", "show", "job", id)
	return strings.Contains(job, "Dependency=(null)") && !regexp.MustCompile(`ArrayJobId|HetJobId|KillOInInvalidDependent=No`).MatchString(job) &&
		strings.Contains(slurmSays(t, "scontrol", "write", "batch_script", id, "-"), "# ours")
}

func sbatchAgrees(t *testing.T) {
	for _, line := range []string{
		"--quiet", "--qu", "-vQ", "--arr=1-2", "-Oa 1", "--dep singleton", "-sdsingleton", "-vW", "--wr true", "--te", "--he", "-h", "--usa",
		"--vers", "-OV", "--kill=no", "other.sh", "--nice other.sh", "-k other.sh", "-- other.sh", "-n1 : -n1",
		"SBATCH_ARRAY_INX=1-2", "SBATCH_WAIT=",
		"--comment -Q", "-J --wait", "-vJQ", "--com=--array", "--wait-all 1", "--kill yes", "--nice", "--verb", "--part test", "--ext 1", "--",
		"SBATCH_WAIT=0", "SBATCH_WAIT=no", "SBATCH_WAIT=true", "SBATCH_DEBUG=1", "SBATCH_JOB_NAME=other", "SBATCH_WAIT_ALL_NODES=1",
	} {
		t.Run(line, func(t *testing.T) {
			options := strings.Fields(line)
			if name, value, _ := strings.Cut(line, "="); strings.HasPrefix(name, "SBATCH_") {
				t.Setenv(name, value)
				options = nil
			}
			harmless := queuesPlainJob(t, options)
			emptyQueue(t)
			output, code := isdc(t, append([]string{"submit", "m.isd", "--", "--hold"}, options...)...)
			jobs := strings.Count(slurmSays(t, "squeue", "--noheader"), "\n")
			if harmless && (code != 0 || jobs != 3) || !harmless && (code != 2 || jobs != 0 || !strings.Contains(output, "cannot be passed on")) {
				t.Errorf("sbatch finds it harmless: %v, but isdc queued %d jobs and ended with %d:\n%s", harmless, jobs, code, output)
			}
			emptyQueue(t)
		})
	}
}

func noJobIsHidden(t *testing.T) {
	defer emptyQueue(t)
	submit := []string{"submit", "m.isd", "--", "--hold", "--partition=hidden"}
	succeed(t, submit...)
	// Slurm hides nothing from root, so a colleague looks at the queue.
	if os.Geteuid() == 0 {
		folder := t.TempDir()
		squeue, _ := exec.LookPath("squeue")
		script := "#!/bin/sh\nexec setpriv --reuid=nobody --regid=nogroup --clear-groups " + squeue + ` "$@"`
		if err := os.WriteFile(filepath.Join(folder, "squeue"), []byte(script), 0o755); err != nil {
			t.Fatal(err)
		}
		t.Setenv("PATH", folder+":"+os.Getenv("PATH"))
		if got := slurmSays(t, "squeue", "--noheader"); got != "" {
			t.Fatalf("the partition hides nothing:\n%s", got)
		}
	}
	for _, entry := range []string{
		"NONE=", "SQUEUE_STATES=F", "SQUEUE_PARTITION=test", "SQUEUE_NAMES=other", "SQUEUE_ACCOUNT=other", "SQUEUE_USERS=daemon",
		"SQUEUE_LICENSES=other", "SQUEUE_FORMAT2=name", "SLURM_CLUSTERS=other",
	} {
		t.Run(entry, func(t *testing.T) {
			name, value, _ := strings.Cut(entry, "=")
			t.Setenv(name, value)
			if output, code := isdc(t, submit...); code != 2 || !strings.Contains(output, "still queued or running") {
				t.Errorf("submitting twice at once ended with %d:\n%s", code, output)
			}
		})
	}
}

func brokenChainIsCancelled(t *testing.T) {
	t.Setenv("SCANCEL_NAME", "other")
	// The array is larger than Slurm's default MaxArraySize of 1001 allows.
	output, code := isdc(t, "submit", "m.isd", "--out", "large", "--shards", "2000", "--", "--hold")
	if code != 2 || !strings.Contains(output, "the pay-off table") || !strings.Contains(output, "sbatch failed") {
		t.Fatalf("it ended with %d:\n%s", code, output)
	}
	if left := slurmSays(t, "squeue", "--noheader", "--states=PENDING"); left != "" {
		t.Errorf("jobs are left:\n%s", left)
	}
}
