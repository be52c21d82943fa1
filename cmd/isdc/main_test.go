package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"isdc/solvers/highs"
)

// TestMain puts this program on the path as "isdc".
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"isdc": main}) }

// Each script in testdata is a scenario. Its commands are testscript's own and those in Cmds below.
func TestScripts(t *testing.T) {
	library, err := highs.Load()
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		Deadline:            time.Now().Add(2 * time.Minute), // a hang then names its script
		Setup: func(env *testscript.Env) error {
			env.Setenv(highs.PathVariable, library.Path)
			return errors.Join(
				os.WriteFile(env.WorkDir+"/"+adapter, []byte(readFile(t, "python/"+adapter)), 0o644),
				os.WriteFile(env.WorkDir+"/hard.isd", []byte(marketSplit()+hardSolves), 0o644),
				os.WriteFile(env.WorkDir+"/hard_sweep.isd", []byte(marketSplit()+hardSweep), 0o644))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits, "interrupt": interrupt, "gone": gone, "json": jsonHas,
		},
	})
}

const (
	adapter = "isdc_simulator.py"

	hardSolves = "solve hard minimizing miss; solve easy maximizing sum(c, x(c));"
	hardSweep  = "sweep hard minimizing miss epsilon maximizing sum(c, x(c)) points 9;"
)

// marketSplit is a model with easy points, whose least miss takes hours to prove.
func marketSplit() string {
	random := rand.New(rand.NewPCG(1, 2))
	var data strings.Builder
	for k := range 7 * 60 {
		fmt.Fprintf(&data, "r%d.c%d %d\n", 1+k/60, 1+k%60, random.IntN(100))
	}
	return `set r / r1*r7 /, c / c1*c60 /;
		parameter a(r, c) / ` + data.String() + ` /;
		binary variable x(c);
		positive variable over(r), under(r);
		equation split(r).. sum(c, a(r, c) * x(c)) - over(r) + under(r) == floor(sum(c, a(r, c)) / 2);
		expression miss = sum(r, over(r) + under(r));`
}

func checkExit(ts *testscript.TestScript, err error, want string) {
	code := 0
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != want {
		ts.Fatalf("exit code %d; want %s", code, want)
	}
}

// exits CODE PROGRAM ARGUMENTS... runs a program and checks its exit code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	checkExit(ts, ts.Exec(args[1], args[2:]...), args[0])
}

// gone FILE checks that the processes whose IDs the file lists have ended.
func gone(ts *testscript.TestScript, _ bool, args []string) {
	for word := range strings.FieldsSeq(ts.ReadFile(args[0])) {
		id, err := strconv.Atoi(word)
		ts.Check(err)
		if syscall.Kill(id, 0) == nil {
			ts.Fatalf("process %d is still there", id)
		}
	}
}

// interrupt PATTERN ARGUMENTS... runs isdc, and presses Ctrl-C once a line of its standard error matches.
func interrupt(ts *testscript.TestScript, _ bool, args []string) {
	command := exec.Command("isdc", args[1:]...)
	command.Dir, command.Stdout = ts.MkAbs("."), ts.Stdout()
	command.Env = append(os.Environ(), highs.PathVariable+"="+ts.Getenv(highs.PathVariable))
	pipe, err := command.StderrPipe()
	ts.Check(err)
	ts.Check(command.Start())
	pattern, pressed := regexp.MustCompile(args[0]), false
	for lines := bufio.NewScanner(io.TeeReader(pipe, ts.Stderr())); lines.Scan(); {
		if !pressed && pattern.MatchString(lines.Text()) {
			ts.Check(command.Process.Signal(os.Interrupt))
			pressed = true
		}
	}
	checkExit(ts, command.Wait(), "130")
}

// json FILE PATH=VALUE... checks a JSON file. PATH has slashes between its steps. Numbers need only be close,
// and the value "absent" means that there is none. A value may list alternatives, with | between them.
func jsonHas(ts *testscript.TestScript, _ bool, args []string) {
	var root any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(args[0])), &root))
	for _, arg := range args[1:] {
		path, want, _ := strings.Cut(arg, "=")
		got := lookUp(root, path)
		number, isNumber := got.(float64)
		if wanted, err := strconv.ParseFloat(want, 64); isNumber && err == nil && math.Abs(number-wanted) <= 1e-5*max(1, math.Abs(wanted)) {
			continue
		}
		if !slices.Contains(strings.Split(want, "|"), fmt.Sprint(got)) {
			ts.Fatalf("%s is %v; want %s", path, got, want)
		}
	}
}

func lookUp(node any, path string) any {
	for step := range strings.SplitSeq(path, "/") {
		found := false
		switch parent := node.(type) {
		case map[string]any:
			node, found = parent[step]
		case []any:
			if i, err := strconv.Atoi(step); err == nil && i < len(parent) {
				node, found = parent[i], true
			}
		}
		if !found {
			return "absent"
		}
	}
	return node
}
