package report

import (
	"encoding/csv"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"isdc/lang/diag"
	"isdc/runtime/result"
)

const (
	solvesFile  = "solves.csv"
	frontColumn = "front_file" // of solvesFile
	frontPrefix = "sweep-"
	mostStem    = 48 // characters, of up to four bytes each
)

// frontFiles lists a table and a plot for each sweep.
func frontFiles(run *result.Run) []File {
	var files []File
	for i, stem := range frontStems(run) {
		if stem == "" {
			continue
		}
		front := sync.OnceValue(func() *front { return newFront(run.Model, run.Statements[i], &run.Solves[i]) })
		files = append(files,
			File{stem + ".csv", func(w io.Writer) error { return front().writeCSV(w) }},
			File{stem + ".svg", func(w io.Writer) error { return front().writeSVG(plotTitle(&run.Solves[i]), w) }})
	}
	return files
}

func plotTitle(s *result.Solve) string {
	title := titled(s.Name, diag.Count(len(s.Front.Points), "point")+", "+string(s.Status))
	if s.Stop != result.Finished {
		title += ", stopped early"
	}
	return title
}

// frontStems names the files of each sweep, without their endings. The names differ even where case is ignored.
func frontStems(run *result.Run) []string {
	stems := make([]string, len(run.Statements))
	for i, statement := range run.Statements {
		if len(statement.Epsilons) == 0 {
			continue
		}
		name := []rune(strings.Map(safeInName, solveName(run, i)))
		stem := frontPrefix + string(name[:min(len(name), mostStem)])
		if slices.ContainsFunc(stems, func(other string) bool { return strings.EqualFold(other, stem) }) {
			stem += "-" + strconv.Itoa(i+1)
		}
		stems[i] = stem
	}
	return stems
}

func safeInName(c rune) rune {
	if unicode.In(c, unicode.L, unicode.M, unicode.N) {
		return c
	}
	return '_'
}

// FrontFilesIn lists the files of the fronts that a folder's solves.csv names.
func FrontFilesIn(folder string) []string {
	text, err := os.ReadFile(filepath.Join(folder, solvesFile))
	if err != nil {
		return nil
	}
	records, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil || len(records) == 0 || !slices.Contains(records[0], frontColumn) {
		return nil
	}
	ours := regexp.MustCompile(`^(` + frontPrefix + `[\pL\pM\pN_-]+)\.csv$`)
	var names []string
	for _, record := range records[1:] {
		if match := ours.FindStringSubmatch(record[slices.Index(records[0], frontColumn)]); match != nil {
			names = append(names, match[0], match[1]+".svg")
		}
	}
	return names
}
