// Package examples holds the example models and the files that they need, built into isdc.
//
// This package is internal to isdc and may change in any release.
package examples

import (
	"embed"
	"strings"

	"isdc/python"
)

//go:embed *.isd methanol_simulator.py methanol_requirements.txt
var files embed.FS

// needs lists the files that must lie beside a model.
var needs = map[string][]string{
	"methanol": {"methanol_simulator.py", "methanol_requirements.txt", python.AdapterFile},
}

// Example is a model, with the first line of its opening comment.
type Example struct{ Name, Summary string }

// List returns the models in the order of their names, which lack the ".isd".
func List() (all []Example) {
	entries, _ := files.ReadDir(".")
	for _, entry := range entries {
		if name, isModel := strings.CutSuffix(entry.Name(), ".isd"); isModel {
			text, _ := Text(name)
			first, _, _ := strings.Cut(text, "\n")
			all = append(all, Example{name, strings.TrimPrefix(first, "# ")})
		}
	}
	return all
}

// Text returns the first of a name's [Files].
func Text(name string) (text string, found bool) {
	if all := Files(name); all != nil {
		return all[0].Text, true
	}
	return "", false
}

// File is a model, or a file that one needs.
type File struct{ Name, Text string }

// Files returns a model, whose name may lack the ".isd", and then all that it needs. Any other file comes alone, by
// its whole name. An unknown name gives nil.
func Files(name string) []File {
	first, found := read(name + ".isd")
	if !found {
		if first, found = read(name); !found {
			return nil
		}
	}
	all := []File{first}
	for _, needed := range needs[strings.TrimSuffix(first.Name, ".isd")] {
		file, _ := read(needed)
		all = append(all, file)
	}
	return all
}

func read(name string) (File, bool) {
	if name == python.AdapterFile {
		return File{name, python.Adapter}, true
	}
	text, err := files.ReadFile(name)
	return File{name, string(text)}, err == nil
}
