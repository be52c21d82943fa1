package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"isdc/lang/format"
	"isdc/runtime/output"
)

func newFmt() *cobra.Command {
	var f formatter
	command := &cobra.Command{
		Use:   "fmt PATH...",
		Short: "Mend the indentation and spacing of models, in place",
		Long: "Mend the indentation and spacing of models, in place.\n" +
			`A folder stands for the .isd files in and below it, and "-" filters standard input to standard output.`,
		Example: "  isdc fmt plant.isd\n" +
			"  isdc fmt --check .",
		RunE: func(command *cobra.Command, paths []string) error {
			if len(paths) == 0 {
				return errors.New(`name the files or folders to format, as in "isdc fmt plant.isd" or "isdc fmt ."`)
			}
			for _, path := range paths {
				f.path(command.Context(), path)
			}
			if err := command.Context().Err(); err != nil || f.worst == 0 {
				return err
			}
			return f.worst
		},
	}
	command.Flags().BoolVar(&f.check, "check", false, "change nothing; list the files that would change, and exit with 1 if there are any")
	return command
}

// formatter reports each failure as it meets it, and goes on to the next file.
type formatter struct {
	check bool
	worst exitCode
}

func (f *formatter) report(ctx context.Context, err error) {
	if err != nil && ctx.Err() == nil {
		f.worst = max(f.worst, explain(ctx, err))
	}
}

func (f *formatter) path(ctx context.Context, path string) {
	if info, err := os.Stat(path); path != "-" && err == nil && info.IsDir() {
		f.folder(ctx, path)
	} else {
		f.report(ctx, f.file(ctx, path))
	}
}

// folder passes over hidden names and links, which may lead to what is not the user's to change.
func (f *formatter) folder(ctx context.Context, folder string) {
	entries, err := os.ReadDir(folder)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		f.report(ctx, fmt.Errorf("cannot read %s: %w", folder, cause.Err))
	}
	for _, entry := range entries {
		switch path := filepath.Join(folder, entry.Name()); {
		case strings.HasPrefix(entry.Name(), ".") || ctx.Err() != nil:
		case entry.IsDir():
			f.folder(ctx, path)
		case entry.Type().IsRegular() && strings.EqualFold(filepath.Ext(path), ".isd"):
			f.report(ctx, f.file(ctx, path))
		}
	}
}

func (f *formatter) file(ctx context.Context, path string) error {
	old, text, err := readAndFormat(ctx, path)
	switch {
	case err != nil:
		return err
	case path == "-" && !f.check:
		return say(string(text))
	case bytes.Equal(old, text):
		return nil
	case f.check:
		f.worst = max(f.worst, exitModel)
		return say(modelName(path) + "\n")
	}
	return rewrite(path, text)
}

// readAndFormat gives up when ctx ends, since standard input may never do so.
func readAndFormat(ctx context.Context, path string) (old, text []byte, err error) {
	type outcome struct {
		old, text []byte
		err       error
	}
	done := make(chan outcome, 1)
	go func() {
		var o outcome
		if o.old, o.err = read(path); o.err == nil {
			o.text, o.err = format.Source(modelName(path), o.old)
		}
		done <- o
	}()
	select {
	case <-ctx.Done():
		return nil, nil, ctx.Err()
	case o := <-done:
		return o.old, o.text, o.err
	}
}

// rewrite refuses a read-only file, which a rename would replace all the same, and a pipe, which has been drained.
func rewrite(path string, text []byte) error {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return fmt.Errorf(`cannot write %s: it is not a file; use "isdc fmt -" as a filter`, path)
	case info.Mode().Perm()&0o222 == 0:
		return fmt.Errorf("cannot write %s: it is read-only", path)
	}
	return output.Replace(path, func(w io.Writer) error {
		_, err := w.Write(text)
		return err
	})
}
