package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"isdc/compiler/export"
	"isdc/compiler/model"
	"isdc/compiler/reform"
	"isdc/compiler/stage"
	"isdc/lang/diag"
	"isdc/lang/typeset"
	"isdc/runtime/report"
)

// exporter is the command "export".
type exporter struct {
	source
	to, output, method string
	only               []string
}

var (
	formats       = []string{"isd", "gms", "nl", "lp", "mps", "tex"}
	linearFormats = map[string]func(*export.Linear, io.Writer) error{"lp": (*export.Linear).WriteLP, "mps": (*export.Linear).WriteMPS}
	formulations  = map[string]reform.Formulation{"bigm": reform.BigM, "hull": reform.Hull}
)

func newExport() *cobra.Command {
	var e exporter
	command := &cobra.Command{
		Use:   "export MODEL.isd --to isd|gms|nl|lp|mps|tex",
		Short: "Write a model for GAMS, AMPL or another solver, or as LaTeX",
		Args:  oneModel,
		RunE: func(command *cobra.Command, args []string) error {
			if command.Flags().Changed("output") && e.output == "" {
				return errors.New("-o needs the name of a file")
			}
			if err := e.validate(args[0]); err != nil {
				return err
			}
			return e.export(command.Context(), args[0])
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&e.to, "to", "", "write the `FORMAT` isd, gms, nl, lp, mps or tex")
	flags.StringVarP(&e.output, "output", "o", "", "write to `FILE` instead of standard output")
	flags.StringVar(&e.method, "method", "", "write disjunctions by `METHOD`: bigm or hull (default: hull if the statement uses it, else bigm)")
	e.addFlags(command)
	flags.StringArrayVar(&e.only, "only", nil, "export the solve called `NAME`, if the model has several")
	return command
}

func (e *exporter) validate(path string) error {
	switch {
	case e.to == "":
		return errors.New("export needs a format: add --to and one of isd, gms, nl, lp, mps and tex")
	case e.to == "tex" && e.method != "":
		return errors.New("--to tex shows disjunctions as they are written, so it takes no --method")
	case e.to == "tex" && len(e.only) > 0:
		return errors.New("--to tex shows the whole model with every solve, so it takes no --only")
	case !slices.Contains(formats, e.to):
		return fmt.Errorf("cannot export to %q; the formats are isd, gms, nl, lp, mps and tex", e.to)
	case e.method != "" && formulations[e.method] == "":
		return fmt.Errorf("cannot export by the method %q; the methods are bigm and hull", e.method)
	case len(e.only) > 1:
		return errors.New("a file holds one solve, so export takes --only once")
	case sameFile(path, e.output):
		return fmt.Errorf("-o %s would overwrite the model", e.output)
	}
	return nil
}

func (e *exporter) export(ctx context.Context, path string) error {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(50) // the heap is a few large arrays, so collecting them costs little
	}
	m, err := e.compile(ctx, path)
	if err != nil {
		return err
	}
	if e.to == "tex" {
		return e.exportTeX(m)
	}
	if e.to == "isd" {
		return e.exportISD(ctx, m)
	}
	statement, err := e.statement(m)
	if err != nil {
		return err
	}
	formulation := cmp.Or(formulations[e.method], formulations[statement.Method], reform.BigM)
	if linearFormats[e.to] == nil {
		return e.exportAlgebraic(ctx, m, statement, formulation)
	}
	linear, err := export.Linearise(ctx, m, statement, formulation)
	if err != nil {
		return err
	}
	return deliver(m, e.output, func(w io.Writer) error { return linearFormats[e.to](linear, w) })
}

func (e *exporter) exportAlgebraic(ctx context.Context, m *model.Model, statement model.Solve, formulation reform.Formulation) error {
	if e.method == "" && !export.NeedsFormulation(m, statement) {
		formulation = ""
	}
	program, err := export.Formulate(ctx, m, statement, formulation)
	if err != nil {
		return err
	}
	if e.to == "gms" {
		return deliver(m, e.output, program.WriteGAMS)
	}
	nl := program.NL()
	var names []report.File
	if stub, named := strings.CutSuffix(e.output, ".nl"); named {
		names = []report.File{{Name: stub + ".row", Write: nl.WriteRowNames}, {Name: stub + ".col", Write: nl.WriteColumnNames}}
	}
	return deliver(m, e.output, nl.Write, names...)
}

// exportISD writes the expanded model, or with a method that formulation of one statement.
func (e *exporter) exportISD(ctx context.Context, m *model.Model) (err error) {
	kept := *m
	if kept.Solves, err = m.Pick(e.only); err != nil {
		return err
	}
	if e.method == "" {
		return deliver(m, e.output, stage.Expanded(&kept).Write)
	}
	var statement model.Solve
	if len(m.Solves) > 0 {
		if statement, err = e.statement(m); err != nil {
			return err
		}
	}
	flat, err := stage.Flat(ctx, &kept, statement, formulations[e.method])
	if err != nil {
		return err
	}
	return deliver(m, e.output, flat.Write)
}

func (e *exporter) exportTeX(m *model.Model) error {
	document, err := typeset.TeX(&diag.File{Name: filepath.Base(m.File.Name), Text: m.File.Text}, m.Set)
	if err != nil {
		return err
	}
	return deliver(m, e.output, writing(document))
}

// statement picks the one statement to export.
func (e *exporter) statement(m *model.Model) (model.Solve, error) {
	picked, err := m.Pick(e.only)
	switch {
	case err != nil:
		return model.Solve{}, err
	case len(picked) == 0:
		return model.Solve{}, diag.List{{Message: m.File.Name + ` has no solve statement to export; add one, such as "solve minimizing cost;"`}}
	case len(picked) > 1:
		return model.Solve{}, diag.List{diag.Errorf(picked[1].Span,
			"a file holds one solve, and the model has %d statements; pick one with --only NAME%s", len(picked), m.NamesToPick())}
	}
	return picked[0], nil
}
