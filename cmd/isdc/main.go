// Command isdc compiles and solves generalized disjunctive programs written in the .isd language.
// Run "isdc help", or see docs/commands.md.
//
// This package is internal to isdc and may change in any release.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"isdc/lang/diag"
)

// exitCode is an error that has been reported already, or needs no report.
type exitCode int

const (
	exitModel       exitCode = 1
	exitUsage       exitCode = 2 // also a broken installation
	exitInfeasible  exitCode = 3 // or unbounded
	exitUnknown     exitCode = 4
	exitInterrupted exitCode = 130
)

func (c exitCode) Error() string { return fmt.Sprintf("exit code %d", int(c)) }

func main() {
	ctx := interruptible()
	if err := execute(ctx, os.Args[1:]); err != nil {
		os.Exit(int(explain(ctx, err)))
	}
}

func execute(ctx context.Context, args []string) (err error) {
	defer diag.Recover(&err)
	if call, ok := calledAsSolver(args); ok {
		return solveForAMPL(ctx, call)
	}
	root := newRoot()
	root.SetArgs(completeRefine(args))
	err = root.ExecuteContext(ctx)
	switch {
	case err == nil || len(args) == 0:
	case filepath.Ext(args[0]) == ".isd":
		return fmt.Errorf(`a command is missing; try "isdc run %s"`, args[0])
	case filepath.Ext(args[0]) == ".nl":
		return fmt.Errorf(`to solve an .nl file, write "isdc %s -AMPL", and any options after that`, args[0])
	}
	return err
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "isdc",
		Short: "isdc compiles and solves generalized disjunctive programs written in the .isd language.",
		Example: "  isdc setup\n" +
			"  isdc run plant.isd",
		Version:           version(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		CompletionOptions: cobra.CompletionOptions{DisableDefaultCmd: true},
	}
	root.SetVersionTemplate("isdc {{.Version}}\n")
	root.SetFlagErrorFunc(flagError)
	cobra.EnableCommandSorting = false
	root.AddCommand(newRun(), newCheck(), newVerify(), newExplain(), newExport(), newImport(), newSubmit(), newMerge(),
		newFmt(), newExamples(), newLSP(), newCompletion(), newSetup(), newDoctor(), newVersion())
	addCompletions(root)
	return root
}

// explain prints an error and returns its exit code.
func explain(ctx context.Context, err error) exitCode {
	if code, ok := errors.AsType[exitCode](err); ok {
		return code
	}
	if ctx.Err() != nil {
		warn("isdc: interrupted\n")
		return exitInterrupted
	}
	if list, ok := errors.AsType[diag.List](err); ok {
		list.Render(os.Stderr, colorful(os.Stderr))
		return exitModel
	}
	warn("isdc: error: " + err.Error() + "\n")
	return exitUsage
}
