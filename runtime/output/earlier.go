package output

import (
	"fmt"
	"os"
	"path/filepath"

	"isdc/runtime/journal"
	"isdc/runtime/result"
)

// earlier is the result that a folder held when the run began. It moves to a folder of its own before anything less
// takes its place, and is removed once it is superseded.
type earlier struct {
	stored   *stored // nil if there is none, or none any more
	unlisted bool    // it came without a manifest
	journal  string  // the path to which its journal was set aside, if it was
	folder   string  // to which it has moved
	files    manifest
}

// ShareFate has a journal that was set aside stay with the earlier result, and go with it.
func (f *Folder) ShareFate(journalPath string) { f.earlier.journal = journalPath }

func (e *earlier) supersededBy(run *result.Run, ended bool) bool {
	return e.stored == nil || !e.unlisted && e.stored.supersededBy(run, ended)
}

func (e *earlier) reason() string {
	if e.unlisted {
		return "isdc cannot tell whether they have been edited"
	}
	return "this run's fall short of them"
}

func (f *Folder) keepEarlier() error {
	e := &f.earlier
	if e.folder != "" {
		return nil
	}
	var folder string
	for n := 1; folder == "" || exists(folder); n++ {
		folder = f.in(fmt.Sprintf("earlier-%d", n))
	}
	if err := os.Mkdir(folder, 0o777); err != nil {
		return err
	}
	if err := f.written.write(folder); err != nil {
		return err
	}
	for name := range f.written.Files {
		// With a link, a reader of the folder finds each file at every moment.
		if from, to := f.in(name), filepath.Join(folder, name); os.Link(from, to) != nil {
			if err := os.Rename(from, to); err != nil {
				return err
			}
		}
	}
	if moved := filepath.Join(folder, journal.Name); e.journal != "" && os.Rename(e.journal, moved) == nil {
		e.journal = moved
	}
	e.folder, e.files = folder, f.written
	journal.SyncFolder(folder)
	return nil
}

// dropEarlier leaves behind whatever it cannot remove, and whatever has been edited or added meanwhile.
func (f *Folder) dropEarlier() {
	e := f.earlier
	if f.earlier = (earlier{}); e.stored == nil {
		return
	}
	if e.journal != "" {
		_ = os.Remove(e.journal)
	}
	if e.folder == "" {
		return
	}
	for name := range e.files.Files {
		if e.files.unchanged(e.folder, name) {
			_ = os.Remove(filepath.Join(e.folder, name))
		}
	}
	_ = os.Remove(filepath.Join(e.folder, manifestFile))
	_ = os.Remove(e.folder)
}
