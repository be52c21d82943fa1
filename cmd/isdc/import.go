package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"isdc/compiler/ground"
	"isdc/compiler/model"
	"isdc/lang/diag"
	"isdc/lang/gams"
)

func newImport() *cobra.Command {
	var s source
	var output string
	command := &cobra.Command{
		Use:   "import MODEL.gms",
		Short: "Translate a GAMS model into .isd",
		Args:  oneModel,
		RunE: func(command *cobra.Command, args []string) error {
			switch path := args[0]; {
			case command.Flags().Changed("output") && output == "":
				return errors.New("-o needs the name of a file")
			case sameFile(path, output):
				return fmt.Errorf("-o %s would overwrite the model", output)
			case strings.EqualFold(filepath.Ext(path), ".isd"):
				return fmt.Errorf("import translates a GAMS model, and %s is an .isd file already", path)
			}
			s.isGAMS = true
			m, err := s.compile(command.Context(), args[0])
			if err != nil {
				return err
			}
			return deliver(m, output, writing(m.File.Text))
		},
	}
	command.Flags().StringVarP(&output, "output", "o", "", "write to `FILE` instead of standard output")
	s.addReadFlag(command)
	return command
}

// compileGAMS compiles the translation of a GAMS model, which becomes the model's own text. Whatever points into that is
// moved to the GAMS source.
func compileGAMS(name string, text []byte, opts ground.Options) (*model.Model, diag.List) {
	translation, problems := gams.Translate(name, text, gams.Options{Folder: opts.Folder, Readable: opts.Readable, Limits: opts.Limits})
	if translation == nil {
		return nil, problems
	}
	m, found := ground.Compile(name, []byte(translation.Text), opts)
	if ground.WrongUsage(found) {
		return nil, found
	}
	move := func(span *diag.Span) {
		if span.File != nil {
			*span = translation.Locate(*span)
		}
	}
	for n := range found {
		move(&found[n].Span)
		found[n].Causes = slices.Clone(found[n].Causes)
		for k := range found[n].Causes {
			move(&found[n].Causes[k].Span)
		}
	}
	if m != nil {
		for n, file := range translation.Files {
			source := model.Input{SHA256: model.Digest(file.Text), Path: file.Name}
			if n > 0 {
				source.Name = filepath.Base(file.Name)
			}
			m.TranslatedFrom = append(m.TranslatedFrom, source)
		}
		eachSpan(m, opts.Source, func(span *diag.Span) {
			if span.File == m.File {
				move(span)
			}
		})
	}
	return m, slices.Concat(problems, found).Sorted()
}

// eachSpan visits the positions that a translated model can hold, some more than once. The record may be nil.
func eachSpan(m *model.Model, record *ground.Source, visit func(*diag.Span)) {
	for _, v := range m.Variables {
		visit(&v.Symbol.Span)
	}
	for _, e := range m.Expressions {
		visit(&e.Symbol.Span)
	}
	for _, r := range m.Rows {
		visit(&r.Symbol.Span)
	}
	for _, l := range m.Logic {
		visit(&l.Symbol.Span)
	}
	for _, d := range m.Disjunctions {
		visit(&d.Symbol.Span)
	}
	for n := range m.Disjuncts {
		visit(&m.Disjuncts[n].Span)
	}
	for n := range m.Boundings {
		visit(&m.Boundings[n].Span)
	}
	for n := range m.Solves {
		visit(&m.Solves[n].Span)
	}
	if record == nil {
		return
	}
	for n := range record.Unused {
		visit(&record.Unused[n].Span)
	}
	for _, operands := range record.Operands {
		for n := range operands {
			visit(&operands[n].Span)
		}
	}
}
