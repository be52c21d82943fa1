package isd_test

import (
	"encoding/json"
	"go/parser"
	"go/token"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// mayImport lists, for each top-level folder, the others that its code may import.
var mayImport = map[string][]string{
	"lang":      {},
	"solvers":   {},
	"stdlib":    {},
	"python":    {},
	"examples":  {"python"},
	"spec":      {},
	"packaging": {},
	"bench":     {"compiler"},
	"compiler":  {"lang", "stdlib"},
	"runtime":   {"lang", "compiler", "solvers"},
	"cmd":       {"lang", "compiler", "solvers", "runtime", "examples"},
	"":          {"lang", "compiler", "runtime"}, // the root package
}

type goPackage struct {
	ImportPath, Dir            string
	Imports, GoFiles, CgoFiles []string
}

func packages(t *testing.T) []goPackage {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), "go", "list", "-e", "-json=ImportPath,Dir,Imports,GoFiles,CgoFiles", "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	var all []goPackage
	for decoder := json.NewDecoder(strings.NewReader(string(output))); decoder.More(); {
		var p goPackage
		if err := decoder.Decode(&p); err != nil {
			t.Fatal(err)
		}
		all = append(all, p)
	}
	if len(all) < 2 {
		t.Fatalf("go list found only %v", all)
	}
	return all
}

// layer returns the top-level folder of a package, if it is one of ours.
func layer(importPath string) (folder string, ours bool) {
	parts := append(strings.Split(importPath, "/"), "")
	return parts[1], parts[0] == "isdc"
}

func TestImportsGoOneWay(t *testing.T) {
	for _, p := range packages(t) {
		from, _ := layer(p.ImportPath)
		allowed, known := mayImport[from]
		if !known {
			t.Errorf("%s is in none of the known top-level folders", p.ImportPath)
		}
		for _, path := range p.Imports {
			if to, ours := layer(path); ours && to != from && !slices.Contains(allowed, to) {
				t.Errorf("%s must not import %s", p.ImportPath, path)
			}
		}
	}
}

func TestOtherPackagesSayThatTheyAreInternal(t *testing.T) {
	const notice = "This package is internal to isdc and may change in any release.\n"
	for _, p := range packages(t) {
		files := slices.Concat(p.GoFiles, p.CgoFiles)
		says := func(name string) bool {
			file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(p.Dir, name), nil, parser.PackageClauseOnly|parser.ParseComments)
			return err == nil && strings.HasSuffix(file.Doc.Text(), notice)
		}
		if p.ImportPath != "isdc" && len(files) > 0 && !slices.ContainsFunc(files, says) {
			t.Errorf("the doc comment of %s must end with: %s", p.ImportPath, notice)
		}
	}
}
