package packaging_test

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// newUser returns the environment of someone with an empty home and a new Python, which cannot import the adapter.
// That Python has the packages in some folders, but does not read their .pth files.
func newUser(t *testing.T, packageFolders ...string) []string {
	t.Helper()
	folder := t.TempDir()
	run(t, folder, nil, "python3", "-m", "venv", "--without-pip", ".")
	environment, python := []string{"HOME=" + t.TempDir(), "PATH=" + filepath.Join(folder, "bin")}, filepath.Join(folder, "bin/python3")
	site := strings.TrimSpace(run(t, folder, environment, python, "-c", "import site; print(site.getsitepackages()[0])"))
	if err := os.WriteFile(filepath.Join(site, "packages.pth"), []byte(strings.Join(packageFolders, "\n")), 0o644); err != nil {
		t.Fatal(err)
	}
	if found := run(t, folder, environment, python, "-c", "import importlib.util as u; print(u.find_spec('isdc_simulator'))"); found != "None\n" {
		t.Fatalf("the new Python has the adapter already: %s", found)
	}
	return environment
}

// solve runs a model from another folder, and returns its standard output, its standard error and its exit code.
func solve(t *testing.T, environment []string, program, model string, flags ...string) (output, complaints string, code int) {
	t.Helper()
	var stdout, stderr strings.Builder
	command := exec.CommandContext(t.Context(), program, append([]string{"run", model, "--allow-external"}, flags...)...)
	command.Dir, command.Env, command.Stdout, command.Stderr = t.TempDir(), environment, &stdout, &stderr
	if err := command.Run(); command.ProcessState == nil {
		t.Fatal(err)
	}
	return stdout.String(), stderr.String(), command.ProcessState.ExitCode()
}

// checkExamples runs each example of the source, as it is packed and as the program saves it in a folder of its own.
func checkExamples(t *testing.T, program, packed string) {
	t.Helper()
	models, _ := filepath.Glob("../examples/*.isd")
	if len(models) == 0 {
		t.Fatal("found no examples")
	}
	packages := run(t, ".", nil, "python3", "-c", "import importlib.metadata as m; print(m.distribution('CoolProp').locate_file(''))")
	environment := newUser(t, strings.TrimSpace(packages))
	for _, model := range models {
		file := filepath.Base(model)
		t.Run("packed "+file, func(t *testing.T) { checkRuns(t, environment, program, filepath.Join(packed, file)) })
		t.Run("saved "+file, func(t *testing.T) {
			folder := t.TempDir()
			run(t, folder, environment, program, "examples", strings.TrimSuffix(file, ".isd"), "--out", ".")
			checkRuns(t, environment, program, filepath.Join(folder, file))
		})
	}
	t.Run("without the adapter", func(t *testing.T) {
		folder := t.TempDir()
		run(t, folder, environment, program, "examples", "methanol", "--out", ".")
		if err := os.Remove(filepath.Join(folder, "isdc_simulator.py")); err != nil {
			t.Fatal(err)
		}
		checkPlainFailure(t, environment, program, folder, "isdc examples isdc_simulator.py --out .")
	})
}

// checkRuns gives a model time until it has a solution, or its simulator has answered a good many calls without a
// failure. Other tests check the solutions.
func checkRuns(t *testing.T, environment []string, program, model string) {
	t.Helper()
	const noSolutionYet, manyCalls = 4, 50
	for seconds := 1; seconds <= 64; seconds *= 2 {
		output, complaints, code := solve(t, environment, program, model, "--json", fmt.Sprint("--time-limit=", seconds))
		var stored struct {
			Results []struct {
				Stop  string
				Notes []string
				Stats struct {
					Calls int `json:"external_calls"`
				}
			}
		}
		err := json.Unmarshal([]byte(output), &stored)
		if err != nil || len(stored.Results) == 0 || code != 0 && (code != noSolutionYet || stored.Results[0].Stop != "time_limit") {
			t.Fatalf("it ended with %d:\n%s%s", code, complaints, output)
		}
		if first := stored.Results[0]; code == 0 || first.Stats.Calls >= manyCalls && first.Notes == nil {
			return
		}
	}
	t.Error("it made no progress in a minute")
}

func checkMissingPackage(t *testing.T, program, examples string) {
	t.Helper()
	checkPlainFailure(t, newUser(t), program, examples, "needs the Python package CoolProp", "pip install -r methanol_requirements.txt")
	if _, err := os.Stat(filepath.Join(examples, "methanol_requirements.txt")); err != nil {
		t.Error(err)
	}
}

func checkPlainFailure(t *testing.T, environment []string, program, folder string, advice ...string) {
	t.Helper()
	_, complaints, code := solve(t, environment, program, filepath.Join(folder, "methanol.isd"))
	for _, words := range advice {
		if code != 1 || !strings.Contains(complaints, words) || strings.Contains(complaints, "Traceback") {
			t.Errorf("it ended with %d, and does not plainly say %q:\n%s", code, words, complaints)
		}
	}
}
