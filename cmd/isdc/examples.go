package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"isdc/examples"
	"isdc/lang/diag"
)

func newExamples() *cobra.Command {
	var out string
	command := &cobra.Command{
		Use:     "examples [NAME]",
		Short:   "List the built-in example models, or print or save one",
		Example: "  isdc examples reactor > reactor.isd\n  isdc examples benzene | isdc run -\n  isdc examples methanol --out methanol",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, names []string) error {
			switch saving := command.Flags().Changed("out"); {
			case saving && out == "":
				return errors.New(`--out needs a folder; "." is the current one`)
			case saving && len(names) == 0:
				return saveExamples(out, exampleNames())
			case saving:
				return saveExamples(out, names)
			case len(names) == 0:
				return say(exampleList())
			}
			return printExample(names[0])
		},
	}
	command.Flags().StringVar(&out, "out", "", "save the example, or else all of them, in the folder `DIR` with the files that it needs; replaces no file")
	return command
}

func exampleFiles(name string) ([]examples.File, error) {
	files := examples.Files(name)
	if files == nil {
		return nil, fmt.Errorf("there is no example called %q%s", name, cmp.Or(diag.Hint(name, exampleNames()), `; "isdc examples" lists them`))
	}
	return files, nil
}

func printExample(name string) error {
	files, err := exampleFiles(name)
	if err != nil {
		return err
	}
	if len(files) > 1 {
		var needed []string
		for _, file := range files[1:] {
			needed = append(needed, file.Name)
		}
		fmt.Fprintf(os.Stderr, "isdc: %s needs %s beside it; \"isdc examples %s --out DIR\" saves them all\n", files[0].Name, strings.Join(needed, ", "), name)
	}
	return say(files[0].Text)
}

// saveExamples writes the files that a folder lacks, and none if it has something else under any of their names.
func saveExamples(folder string, names []string) error {
	var missing []examples.File
	for _, name := range names {
		files, err := exampleFiles(name)
		if err != nil {
			return err
		}
		for _, file := range files {
			path := filepath.Join(folder, file.Name)
			switch _, err := os.Lstat(path); {
			case err == nil && !holdsText(path, file.Text):
				return fmt.Errorf("%s exists and is not the example's, so nothing was written; move it, or choose another folder", path)
			case err != nil && !slices.Contains(missing, file):
				missing = append(missing, file)
			}
		}
	}
	if missing == nil {
		return say("Nothing is missing in " + folder + "\n")
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return fmt.Errorf("cannot save examples in %s: %w", folder, err)
	}
	for _, file := range missing {
		path := filepath.Join(folder, file.Name)
		if err := createExampleFile(path, file.Text); err != nil {
			return fmt.Errorf("cannot save examples in %s: %w", folder, err)
		}
		if err := say("Wrote " + path + "\n"); err != nil {
			return err
		}
	}
	return nil
}

func holdsText(path, text string) bool {
	// Reading a pipe could hang, and another file may be huge.
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() != int64(len(text)) {
		return false
	}
	content, err := os.ReadFile(path)
	return err == nil && string(content) == text
}

// createExampleFile fails if anything has the name by now, and leaves no part of a file behind.
func createExampleFile(path, text string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.WriteString(text)
	if err = cmp.Or(err, file.Close()); err != nil {
		_ = os.Remove(path)
	}
	return err
}

func exampleNames() (names []string) {
	for _, e := range examples.List() {
		names = append(names, e.Name)
	}
	return names
}

func exampleList() string {
	widest := 0
	for _, name := range exampleNames() {
		widest = max(widest, len(name))
	}
	var list strings.Builder
	for _, e := range examples.List() {
		fmt.Fprintf(&list, "%-*s  %s\n", widest, e.Name, e.Summary)
	}
	return list.String()
}
