package main

import (
	"bufio"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// storedSolve is the part of a result that these tests read.
type storedSolve struct {
	Kind, Status, Stop string
	Objective, Bound   *float64
	Notes              []string
}

func firstSolve(t *testing.T, text []byte) storedSolve {
	t.Helper()
	var stored struct{ Results []storedSolve }
	if err := json.Unmarshal(text, &stored); err != nil || len(stored.Results) == 0 {
		t.Fatalf("%v in the result %.300s", err, text)
	}
	return stored.Results[0]
}

func modelFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "m.isd")
	writeFile(t, path, text)
	return path
}

// started starts a command, and returns the lines of its standard error.
func started(t *testing.T, command *exec.Cmd) *bufio.Scanner {
	t.Helper()
	pipe, err := command.StderrPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	return bufio.NewScanner(pipe)
}

// awaitSnapshot returns the result in a folder once that has one that is wanted.
func awaitSnapshot(t *testing.T, folder string, wanted func(storedSolve) bool) storedSolve {
	t.Helper()
	for began := time.Now(); time.Since(began) < time.Minute; time.Sleep(2 * time.Millisecond) {
		if text, err := os.ReadFile(filepath.Join(folder, "result.json")); err == nil && wanted(firstSolve(t, text)) {
			return firstSolve(t, text)
		}
	}
	t.Fatal("no such result was saved")
	return storedSolve{}
}

func anySolve(storedSolve) bool { return true }

// resumedObjective goes on with a run for no time at all.
func resumedObjective(t *testing.T, model, folder string) float64 {
	t.Helper()
	succeed(t, "run", model, "--out", folder, "--resume", "--time-limit", "0.001")
	succeed(t, "verify", model, filepath.Join(folder, "result.json"))
	return *firstSolve(t, contentOf(t, folder, "result.json")).Objective
}

// The trace is the witness of what the search had found.
func TestAKilledSolveLeavesItsBestDesign(t *testing.T) {
	model := modelFile(t, marketSplit()+"solve minimizing sum(r, sqr(over(r)) + sqr(under(r)));")
	random, found := rand.New(rand.NewPCG(13, 1)), regexp.MustCompile(`^subproblem .*, objective (\S+)$`)
	for range 20 {
		folder := t.TempDir()
		command := exec.CommandContext(t.Context(), "isdc", "run", model, "--out", folder, "--trace")
		best, left := math.Inf(1), 1+random.IntN(8)
		for lines := started(t, command); lines.Scan(); {
			match := found.FindStringSubmatch(lines.Text())
			if match == nil {
				continue
			}
			objective, _ := strconv.ParseFloat(match[1], 64)
			if best, left = min(best, objective), left-1; left == 0 {
				time.Sleep(time.Duration(random.IntN(20_000)) * time.Microsecond)
				_ = command.Process.Kill()
			}
		}
		if err := command.Wait(); err == nil || math.IsInf(best, 1) {
			t.Fatalf("the run ended by itself, with the best design %v", best)
		}
		if got := resumedObjective(t, model, folder); got > best*(1+1e-6) {
			t.Errorf("the search had found %v, and resumes with %v", best, got)
		}
		if drafts, _ := filepath.Glob(filepath.Join(folder, ".draft*")); drafts != nil {
			t.Errorf("the drafts %v are left", drafts)
		}
	}
}

func TestTheFilesShowEachBetterDesignOfARunningMILP(t *testing.T) {
	model, folder := modelFile(t, marketSplit()+"solve minimizing miss;"), t.TempDir()
	command := exec.CommandContext(t.Context(), "isdc", "run", model, "--out", folder)
	started(t, command)
	first := awaitSnapshot(t, folder, anySolve)
	// A miss of 100 is easy to beat, but the first design misses by far more.
	later := awaitSnapshot(t, folder, func(s storedSolve) bool { return *s.Objective < 100 })
	_ = command.Process.Kill()
	_ = command.Wait()
	if first.Stop != "unfinished" || later.Stop != "unfinished" {
		t.Errorf("the snapshots have stopped as %s and %s", first.Stop, later.Stop)
	}
	succeed(t, "verify", model, filepath.Join(folder, "result.json"))
	if got := resumedObjective(t, model, folder); got > *later.Objective+1e-6 {
		t.Errorf("the folder had %v, and resumes with %v", *later.Objective, got)
	}
}

// The least of x⁴ - 3x² + x is -3.513905 at -1.30084; the start leads to the other minimum, -1.070230.
func TestAResumedSolveGoesOnToItsProof(t *testing.T) {
	model, folder := modelFile(t, "variable x in [-2, 2]; x.l = 1; solve minimizing x**4 - 3*sqr(x) + x;"), t.TempDir()
	succeed(t, "run", model, "--out", folder)
	lines := strings.SplitAfter(string(contentOf(t, folder, "journal.txt")), "\n")
	if !strings.Contains(lines[1], `"incumbent"`) {
		t.Fatalf("the journal begins with %s", lines[1])
	}
	folder = t.TempDir()
	writeFile(t, filepath.Join(folder, "journal.txt"), lines[0]+lines[1])
	if got := resumedObjective(t, model, folder); math.Abs(got+1.070230) > 1e-5 {
		t.Errorf("it resumes with %v", got)
	}
	output := succeed(t, "run", model, "--out", folder, "--resume")
	if s := firstSolve(t, contentOf(t, folder, "result.json")); s.Status != "optimal" || math.Abs(*s.Objective+3.513905) > 1e-5 ||
		!strings.Contains(output, "the best design of 1 unfinished solve") {
		t.Errorf("it ends as:\n%s", output)
	}
}

func TestAHangUpSavesAsCtrlCDoes(t *testing.T) {
	model, folder := modelFile(t, marketSplit()+"solve minimizing miss;"), t.TempDir()
	command := exec.CommandContext(t.Context(), "isdc", "run", model, "--out", folder)
	// The terminal has gone, so nothing can be printed.
	gone, pipe, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	command.Stdout, command.Stderr = pipe, pipe
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	_, _ = gone.Close(), pipe.Close()
	awaitSnapshot(t, folder, anySolve)
	for range 3 {
		_ = command.Process.Signal(syscall.SIGHUP)
		time.Sleep(time.Millisecond)
	}
	_ = command.Wait()
	if s := firstSolve(t, contentOf(t, folder, "result.json")); command.ProcessState.ExitCode() != 130 || s.Stop != "interrupted" || s.Objective == nil {
		t.Errorf("it ends with %v, and has saved %+v", command.ProcessState, s)
	}
}

func TestNohupStillIgnoresAHangUp(t *testing.T) {
	model, folder := modelFile(t, marketSplit()+"solve minimizing miss;"), t.TempDir()
	command := exec.CommandContext(t.Context(), "sh", "-c", `trap '' HUP; exec isdc run "$0" --out "$1" --time-limit 2`, model, folder)
	started(t, command)
	awaitSnapshot(t, folder, anySolve)
	_ = command.Process.Signal(syscall.SIGHUP)
	if err := command.Wait(); err != nil || firstSolve(t, contentOf(t, folder, "result.json")).Stop != "time_limit" {
		t.Errorf("it ends with %v", err)
	}
}

// Standard input that stays open keeps the compiler waiting for as long as it takes.
func TestJSONIsPrintedWhenTimeEndsInCompilation(t *testing.T) {
	command := exec.CommandContext(t.Context(), "isdc", "run", "-", "--json", "--time-limit", "0.01")
	if _, err := command.StdinPipe(); err != nil {
		t.Fatal(err)
	}
	text, _ := command.Output()
	if s := firstSolve(t, text); command.ProcessState.ExitCode() != 4 || s.Kind != "compilation" || s.Status != "unknown" || s.Stop != "time_limit" {
		t.Errorf("it ends with %v and prints %s", command.ProcessState, text)
	}
}
