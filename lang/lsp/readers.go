package lsp

import (
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"go.lsp.dev/uri"

	"isdc/lang/check"
)

// mostEntries bounds the search for the models that import a file.
const mostEntries = 200_000

// addImporters loads the models that may import a file, and resolves the project afresh.
func (p *project) addImporters(of *file) error {
	candidates, err := p.nearby(of.id)
	if err != nil {
		return err
	}
	for _, id := range candidates {
		// A file that cannot be read is in no model that compiles.
		if text, err := p.read(id); err == nil && strings.Contains(strings.ToLower(text), "import") {
			if _, err := p.load(id); err != nil {
				return err
			}
		}
	}
	p.resolve()
	return nil
}

// readersOf returns the files that can hold a name: those that declare it, the models that import those, and the
// other imports of these models, to whose blocks it may be passed.
func (p *project) readersOf(m *check.Mention) []*file {
	reached := map[*file]bool{}
	for _, f := range p.order {
		if slices.ContainsFunc(m.Targets, func(d *check.Declaration) bool { return f.reaches(p.fileOf(d).id, map[*file]bool{}) }) {
			f.reaches("", reached)
		}
	}
	return slices.DeleteFunc(slices.Clone(p.order), func(f *file) bool { return !reached[f] })
}

// nearby lists the open documents, and the models in the workspace and in and below the folder of a file.
func (w *workspace) nearby(id uri.URI) ([]uri.URI, error) {
	found := slices.Collect(maps.Keys(w.documents))
	if !id.IsFile() {
		return nil, nil // nothing can import it
	}
	entries := 0
	for _, folder := range append(slices.Clip(w.folders), filepath.Dir(id.FsPath())) {
		if err := filepath.WalkDir(folder+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
			switch entries++; {
			case entries > mostEntries:
				return refuse("%s holds too many files to search for the models that use this name; open a smaller folder", folder)
			case err != nil:
			case entry.IsDir() && filepath.Clean(path) != folder && (strings.HasPrefix(entry.Name(), ".") || entry.Name() == "node_modules"):
				return filepath.SkipDir
			case filepath.Ext(path) == extension && entry.Type().IsRegular():
				found = append(found, uri.File(path))
			}
			return nil
		}); err != nil {
			return nil, err
		}
	}
	slices.Sort(found)
	return slices.Compact(found), nil
}
