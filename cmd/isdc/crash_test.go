package main

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"isdc/solvers/highs"
)

// faultySource is HiGHS, but for a run that fails as FAULT says: in the runs FIRST to LAST, counted from 1.
const faultySource = `
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int recurse(volatile char *caller) {
  volatile char frame[64] = {*caller};
  return recurse(frame) + frame[1];
}

int Highs_run(void *highs) {
  static int runs;
  int run = __atomic_add_fetch(&runs, 1, __ATOMIC_RELAXED);
  const char *fault = run >= atoi(getenv("FIRST")) && run <= atoi(getenv("LAST")) ? getenv("FAULT") : "";
  if (!strcmp(fault, "null")) *(volatile int *)8 = 1;
  if (!strcmp(fault, "recursion")) return recurse("");
  if (!strcmp(fault, "abort")) abort();
  if (!strcmp(fault, "exit")) exit(0);
  while (!strcmp(fault, "hang")) sleep(1);
  return ((int (*)(void *))dlsym(RTLD_NEXT, "Highs_run"))(highs);
}`

// faultyHiGHS returns a function that runs isdc --json on that library.
func faultyHiGHS(t *testing.T) func(fault, first, last string, args ...string) (storedSolve, int) {
	t.Helper()
	sound, err := highs.Load()
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "libfaulty.so")
	writeFile(t, path+".c", faultySource)
	// The loader knows HiGHS by the name inside it, which no file need have.
	if err := os.Symlink(sound.Path, filepath.Join(filepath.Dir(path), "libhighs.so.1")); err != nil {
		t.Fatal(err)
	}
	if output, code := outcome(t, exec.CommandContext(t.Context(), "cc", "-w", "-shared", "-fPIC", "-o", path, path+".c",
		"-Wl,--no-as-needed", sound.Path, "-Wl,-rpath,"+filepath.Dir(sound.Path), "-Wl,-rpath,"+filepath.Dir(path), "-ldl")); code != 0 {
		t.Fatal(output)
	}
	return func(fault, first, last string, args ...string) (storedSolve, int) {
		command := exec.CommandContext(t.Context(), "isdc", append([]string{"run", "--json", "--jobs", "1"}, args...)...)
		command.Env = append(os.Environ(), highs.PathVariable+"="+path, "FAULT="+fault, "FIRST="+first, "LAST="+last)
		text, _ := command.Output()
		return firstSolve(t, text), command.ProcessState.ExitCode()
	}
}

func TestWhateverHiGHSDoesTheBestDesignIsReported(t *testing.T) {
	run := faultyHiGHS(t)
	// The SQP finds the optimum of the six-hump camel, -1.0316285 (Dixon and Szegő, 1978), and only its proof needs HiGHS.
	model := modelFile(t, `variable x in [-3, 3], y in [-2, 2];
		solve minimizing (4 - 2.1*sqr(x) + x**4/3)*sqr(x) + x*y + (4*sqr(y) - 4)*sqr(y);`)
	const always = "1000000"
	for _, c := range []struct{ fault, last, status, stop, note string }{
		{"null", always, "local", "failed", "the HiGHS library crashed (segmentation fault)"},
		{"recursion", always, "local", "failed", "the HiGHS library crashed (segmentation fault)"},
		{"abort", "3", "local", "failed", "the HiGHS library crashed (aborted)"},
		{"exit", "3", "local", "failed", "the HiGHS library tried to end the program"},
		{"hang", always, "local", "time_limit", ""},
		{"null", "3", "optimal", "finished", "crashed on 1 subproblem"},
		{"recursion", "3", "optimal", "finished", "crashed on 1 subproblem"},
	} {
		limit := map[bool]string{true: "2", false: "100"}[c.fault == "hang"]
		s, code := run(c.fault, "3", c.last, model, "--time-limit", limit)
		if code != 0 || s.Status != c.status || s.Stop != c.stop || math.Abs(*s.Objective+1.0316285) > 1e-6 || !strings.Contains(strings.Join(s.Notes, " "), c.note) {
			t.Errorf("%+v: exit code %d with %+v", c, code, s)
		}
	}
}

func TestACrashProvesNothing(t *testing.T) {
	run := faultyHiGHS(t)
	for _, model := range []string{"job_shop", "eight_process", "tradeoff"} {
		s, code := run("null", "1", "1000000", top+"/examples/"+model+".isd")
		if code != 4 || s.Status != "unknown" || s.Stop != "failed" || !strings.Contains(strings.Join(s.Notes, " "), "HiGHS library crashed") {
			t.Errorf("%s: exit code %d with %+v", model, code, s)
		}
	}
}
