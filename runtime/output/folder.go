package output

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"isdc/runtime/journal"
	"isdc/runtime/report"
	"isdc/runtime/result"
)

// Plan is what a run will write, and what it must leave alone.
type Plan struct {
	Run      result.Run // with its statements, and no results yet
	Workbook bool
	Inputs   Inputs
	Warn     func(sentence string)
}

// Folder is the folder of --out, locked for one run.
type Folder struct {
	path     string
	plan     Plan
	release  func()
	written  manifest
	earlier  earlier
	snapshot snapshots
}

// Open creates and locks a folder. So that a long solve does not end in a failure to save, it tries the folder out,
// and refuses it if a result would take the place of a file that is not isdc's. The caller must call Close.
func Open(path string, plan Plan) (*Folder, error) {
	f := &Folder{path: path, plan: plan}
	if err := f.open(); err != nil {
		return nil, f.failure(err)
	}
	return f, nil
}

func (f *Folder) open() (err error) {
	if err := os.MkdirAll(f.path, 0o777); err != nil {
		return err
	}
	probe, err := writeDraft(f.path, resultPrefix, 0o666, func(io.Writer) error { return nil })
	if err != nil {
		return err
	}
	probe.discard()
	if f.release, err = journal.Lock(f.path, f.plan.Warn); err != nil {
		return err
	}
	if err = f.survey(); err != nil {
		f.release()
		return err
	}
	left, _ := fs.Glob(os.DirFS(f.path), resultPrefix+"*")
	for _, name := range left {
		_ = os.Remove(f.in(name))
	}
	return nil
}

func (f *Folder) survey() (err error) {
	if f.written, err = readManifest(f.path); err != nil {
		return err
	}
	if f.earlier.stored = readStored(f.in(report.ResultFile)); f.written.Files == nil && f.earlier.stored != nil {
		f.adopt()
	}
	if f.plan.Inputs.include(f.in(journal.Name)) {
		return inTheWay(journal.Name, "the model reads")
	}
	for _, file := range report.Files(&f.plan.Run, f.plan.Workbook) {
		switch info, err := os.Lstat(f.in(file.Name)); {
		case err != nil:
		case info.IsDir():
			return fmt.Errorf("%s is a folder", file.Name)
		case f.plan.Inputs.include(f.in(file.Name)):
			return inTheWay(file.Name, "the model reads")
		case f.written.Files[file.Name] == nil:
			return inTheWay(file.Name, "isdc did not write")
		}
	}
	// An earlier result that has become an input is the user's from now on.
	maps.DeleteFunc(f.written.Files, func(name string, _ []string) bool { return f.plan.Inputs.include(f.in(name)) })
	return nil
}

func inTheWay(name, why string) error {
	return fmt.Errorf("they would replace %s, which %s; choose another folder, or move that file", name, why)
}

// adopt takes on the files of a result without a manifest. Nothing says that they are unchanged, so they will be kept.
func (f *Folder) adopt() {
	f.written.Files, f.earlier.unlisted = map[string][]string{}, true
	names := report.FrontFilesIn(f.path)
	for _, file := range report.Files(&result.Run{}, true) {
		names = append(names, file.Name)
	}
	for _, name := range names {
		if digest := digestOf(f.in(name)); digest != "" {
			f.written.Files[name] = []string{digest}
		}
	}
}

func (f *Folder) in(name string) string { return filepath.Join(f.path, name) }

// Close waits for any snapshot that is being written, and unlocks the folder.
func (f *Folder) Close() {
	f.snapshot.stop()
	f.release()
}

// Save writes the result of a run that has ended.
func (f *Folder) Save(run *result.Run) error {
	f.snapshot.stop()
	err := f.write(run, true)
	if err == nil && f.earlier.folder != "" {
		f.plan.Warn(fmt.Sprintf("the earlier results in %s are kept in %s, since %s", f.path, f.earlier.folder, f.earlier.reason()))
	}
	return f.failure(err)
}

// write touches no file until all are safely drafted.
func (f *Folder) write(run *result.Run, ended bool) error {
	files := report.Files(run, f.plan.Workbook && ended)
	drafts := map[string]draft{}
	for _, file := range files {
		d, err := writeDraft(f.path, resultPrefix, 0o666, file.Write)
		if err != nil {
			return err
		}
		defer d.discard()
		drafts[file.Name] = d
	}
	failure := f.keepEdited(drafts) // one file that cannot be replaced must not cost the others
	superseded := f.earlier.supersededBy(run, ended)
	if !superseded {
		if err := f.keepEarlier(); err != nil {
			return err
		}
	}
	if failure = cmp.Or(failure, f.replace(drafts)); failure == nil && superseded {
		f.dropEarlier()
	}
	return failure
}

// keepEdited moves aside each file that has changed since it was written, or has come to stand where a draft belongs.
// If it cannot, the draft is given up.
func (f *Folder) keepEdited(drafts map[string]draft) (failure error) {
	for _, name := range slices.Concat(f.written.names(), slices.Sorted(maps.Keys(drafts))) {
		if f.written.unchanged(f.path, name) {
			continue
		}
		if delete(f.written.Files, name); !exists(f.in(name)) {
			continue
		}
		if kept, err := keepBeside(f.in(name)); err == nil {
			f.plan.Warn(fmt.Sprintf("%s has changed since isdc wrote it, so it is kept as %s", f.in(name), kept))
		} else {
			failure = cmp.Or(failure, fmt.Errorf("%s: %w", name, withoutPath(err)))
			delete(drafts, name)
		}
	}
	return failure
}

// replace puts the drafts in place of all that is written. The manifest holds both first, so that a kill at any moment
// leaves no file that seems to be the user's.
func (f *Folder) replace(drafts map[string]draft) (failure error) {
	both := manifest{Files: map[string][]string{}}
	for name := range f.written.Files {
		both.Files[name] = []string{digestOf(f.in(name))}
	}
	for name, d := range drafts {
		both.Files[name] = append(both.Files[name], d.digest)
	}
	if err := both.write(f.path); err != nil {
		return err
	}
	f.written = both
	// Stale files go first, since where case is ignored one may have a new file's name.
	for _, name := range both.names() {
		if _, wanted := drafts[name]; wanted {
			continue
		}
		if err := os.Remove(f.in(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			failure = cmp.Or(failure, fmt.Errorf("%s: %w", name, withoutPath(err)))
		} else {
			delete(f.written.Files, name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(drafts)) {
		if err := os.Rename(drafts[name].path, f.in(name)); err != nil {
			failure = cmp.Or(failure, fmt.Errorf("%s: %w", name, withoutPath(err)))
		} else {
			f.written.Files[name] = []string{drafts[name].digest}
		}
	}
	failure = cmp.Or(failure, f.written.write(f.path))
	journal.SyncFolder(f.path)
	return failure
}

func (f *Folder) failure(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write results to the folder %s: %w", f.path, withoutPath(err))
}
