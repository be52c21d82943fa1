package main

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"isdc/compiler/data"
	"isdc/compiler/ground"
	"isdc/compiler/lint"
	"isdc/compiler/model"
	"isdc/lang/lsp"
)

// exitNoShutdown is what the protocol prescribes when an editor leaves without a shutdown request.
const exitNoShutdown exitCode = 1

func newLSP() *cobra.Command {
	var readable []string
	command := &cobra.Command{
		Use:   "lsp",
		Short: "Serve an editor by the Language Server Protocol, on standard input and output",
		Args:  cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			config := lsp.Config{
				Version: version(), Methods: model.Methods, Library: ground.Library(), LabelRange: ground.LabelRange, Log: os.Stderr,
				DataExtensions: data.Extensions,
				Compile: func(ctx context.Context, name, folder string, text []byte) lsp.Findings {
					return diagnose(ctx, name, text, ground.Options{Folder: folder, Readable: readable, Source: &ground.Source{}})
				},
			}
			if cache, err := os.UserCacheDir(); err == nil {
				config.Cache = filepath.Join(cache, "isdc", "library")
			}
			err := lsp.Serve(command.Context(), standardStreams{os.Stdin, os.Stdout}, config)
			if errors.Is(err, lsp.ErrNoShutdown) {
				return exitNoShutdown
			}
			return err
		},
	}
	command.Flags().Bool("stdio", true, "use standard input and output, as is always done; some editors pass this")
	command.Flags().StringArrayVar(&readable, "allow-read", nil, "also let models read files in and below `DIR`; may be repeated")
	return command
}

type standardStreams struct {
	io.ReadCloser
	io.Writer
}

// diagnose returns the errors and warnings of "isdc check".
func diagnose(ctx context.Context, name string, text []byte, options ground.Options) lsp.Findings {
	m, problems := ground.Compile(name, text, options)
	found := lsp.Findings{Problems: problems}
	if m == nil {
		return found
	}
	for kind, list := range lint.Check(ctx, m, options.Source) {
		if lint.Kind(kind) != lint.UnusedName {
			found.Problems = append(found.Problems, list...)
		} else if len(m.Solves) > 0 { // or else the file is unfinished, or written to be imported
			found.Unused = list
		}
	}
	return found
}
