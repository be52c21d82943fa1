package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"isdc/compiler/model"
	"isdc/compiler/nl"
	"isdc/runtime/ampl"
	"isdc/runtime/job"
	"isdc/runtime/output"
	"isdc/runtime/result"
)

// solverCall is a command line in the manner of AMPL's solvers: "isdc [-s] STUB [-AMPL] [OPTION=VALUE ...]", or "isdc -=".
type solverCall struct {
	stub     string
	settings string // those of the environment come first
	byAMPL   bool
	list     bool
}

// calledAsSolver recognises such a line, whose -AMPL the flag parser would take for four short flags.
func calledAsSolver(args []string) (call solverCall, ok bool) {
	if len(args) > 0 && args[0] == "-=" {
		return solverCall{list: true}, true
	}
	words, preset := args, ""
	for len(words) > 0 && (words[0] == "-s" || words[0] == "-e") { // -e stops an echo of the options, which isdc does not have
		if words[0] == "-s" {
			preset = "wantsol=1"
		}
		words = words[1:]
	}
	flagged := len(words) < len(args)
	if len(words) == 0 {
		return call, flagged
	}
	call.stub, words = words[0], words[1:]
	if call.byAMPL = len(words) > 0 && words[0] == "-AMPL"; call.byAMPL {
		words = words[1:]
	} else if len(words) > 0 && words[0] == "-s" && isStub(call.stub) {
		words, preset = words[1:], "wantsol=1"
	}
	call.settings = strings.Join(slices.Concat([]string{preset, os.Getenv("isdc_options")}, words), " ")
	return call, flagged || call.byAMPL || strings.Contains(strings.ToLower(call.settings), "wantsol") && isStub(call.stub)
}

// isStub reports whether a word names an .nl file, and no command.
func isStub(word string) bool {
	stub, ending := splitStub(word)
	_, absent := os.Stat(stub + ending)
	_, _, noCommand := newRoot().Find([]string{word})
	return stub != word || absent == nil && noCommand != nil
}

// splitStub takes the ending off a word that has one, unless the word with a further ending names a file.
func splitStub(word string) (stub, ending string) {
	ending = filepath.Ext(word)
	if _, err := os.Stat(word + ".nl"); err == nil || !strings.EqualFold(ending, ".nl") {
		return word, ".nl"
	}
	return strings.TrimSuffix(word, ending), ending
}

// solveForAMPL solves STUB.nl and reports the answer. Whatever the status, that is a success: the caller reads it there.
func solveForAMPL(ctx context.Context, call solverCall) error {
	began := time.Now()
	switch {
	case call.list:
		return say(ampl.ListOptions())
	case call.stub == "":
		return errors.New(`the .nl file is missing; write "isdc -s STUB"`)
	}
	stub, ending := splitStub(call.stub)
	options, err := ampl.ParseOptions(call.settings)
	if err != nil {
		return err
	}
	if call.byAMPL {
		options.Wanted = ampl.SolFile
	}
	problem, err := readNL(stub, ending)
	if err != nil {
		return err
	}
	answer := ampl.Answer{Solver: "isdc " + result.Release, Problem: problem, Objective: min(1, len(problem.Model.Solves))}
	if options.Objective != nil {
		answer.Objective = *options.Objective
	}
	m, err := ampl.Pick(problem, answer.Objective)
	if err != nil {
		return err
	}
	meter := newMeter(os.Stderr, redrawable(os.Stderr))
	options.Began, options.Progress = began, meter.update
	options.Starting = func(_ model.Solve, deadline time.Time) { meter.start("", deadline) }
	run, err := job.Run(ctx, m, options.Options)
	meter.stop()
	if err != nil {
		return err
	}
	answer.Outcome = &run.Solves[0]
	if options.Wanted&ampl.SolFile != 0 {
		if err := output.Replace(stub+".sol", answer.Write); err != nil {
			return err
		}
	}
	return say(answer.Report(options.Wanted))
}

// readNL does without the files of names if it cannot read them, since they only serve messages.
func readNL(stub, ending string) (*nl.Problem, error) {
	content, err := readCapped(stub + ending)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("cannot read %s: %w", cause.Path, cause.Err)
	} else if err != nil {
		return nil, err
	}
	rows, _ := readCapped(stub + ".row")
	columns, _ := readCapped(stub + ".col")
	return nl.Read(stub+ending, content, nl.Names{Rows: nl.Lines(rows), Columns: nl.Lines(columns)})
}

// readCapped stops once a file is known to be too large.
func readCapped(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }() // it was only read
	var content strings.Builder
	_, err = io.Copy(&content, io.LimitReader(file, nl.Largest+1))
	return content.String(), err
}
