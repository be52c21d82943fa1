package report

import (
	"io"

	"isdc/runtime/result"
)

// File is one of those that a run writes.
type File struct {
	Name  string
	Write func(io.Writer) error
}

// The files that other packages know by name.
const (
	ResultFile   = "result.json"
	WorkbookFile = "results.xlsx"
)

// Files lists result.json, the report, the CSV tables and the plots. Their names depend only on the run's statements.
func Files(run *result.Run, withWorkbook bool) []File {
	of := func(name string, write func(*result.Run, io.Writer) error) File {
		return File{name, func(w io.Writer) error { return write(run, w) }}
	}
	files := append(frontFiles(run),
		of(ResultFile, (*result.Run).WriteJSON),
		of(solvesFile, writeSolves),
		of("values.csv", valueSheet.write),
		of("terms.csv", disjunctSheet.write),
		of("marginals.csv", marginalSheet.write),
		of("report.html", writeHTML))
	if withWorkbook {
		files = append(files, of(WorkbookFile, writeWorkbook))
	}
	return files
}
