package main

import (
	"io"
	"os"

	"isdc/compiler/model"
	"isdc/runtime/output"
	"isdc/runtime/report"
)

func sameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && (first.Mode().IsRegular() || first.IsDir()) && os.SameFile(first, second)
}

// deliver writes to the file that -o names, with any companions, or else to standard output.
func deliver(m *model.Model, path string, write func(io.Writer) error, companions ...report.File) error {
	if path == "" || path == "-" {
		return write(os.Stdout)
	}
	return output.Export(m.Paths(), warning, append([]report.File{{Name: path, Write: write}}, companions...)...)
}

// writing returns the function that writes a text.
func writing(text string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	}
}
