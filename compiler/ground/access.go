package ground

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"isdc/compiler/model"
	"isdc/lang/limit"
)

// access decides which files a model may read. Models are passed around as text, and errors quote what they are
// about, so a model must not be able to name just any file. Its paths have "/", and are relative to the model's
// folder or absolute.
type access struct {
	folder   string
	readable []string
	inputs   []model.Input

	roots  []*os.Root // by their real paths: the folder, then those of readable that can be opened; nil until needed
	advice string     // about one that cannot, for want of permission or because it is missing
}

// place is a file or folder that may be read. Going through the root stops a link that changes after the check.
type place struct {
	root *os.Root
	path string
	info fs.FileInfo
}

func (a *access) close() {
	for _, root := range a.roots {
		_ = root.Close() // nothing was written
	}
}

func (a *access) open() error {
	if a.roots != nil {
		return nil
	}
	for i, folder := range slices.Concat([]string{a.folder}, a.readable) {
		root, err := openReal(folder)
		switch {
		case err == nil:
			a.roots = append(a.roots, root)
		case i == 0:
			return fmt.Errorf("the model's folder cannot be read: %v", cause(err)) //nolint:errorlint // it must not pass for a missing file
		default:
			a.advice = fmt.Sprintf(" (the folder %q that it names cannot be read: %v)", folder, cause(err))
		}
	}
	return nil
}

func openReal(folder string) (*os.Root, error) {
	if folder == "" {
		return nil, fs.ErrNotExist
	}
	if !filepath.IsAbs(folder) {
		here, err := os.Getwd()
		if err != nil {
			return nil, err
		}
		folder = here + string(filepath.Separator) + folder // joining would resolve ".." before the links
	}
	resolved, err := filepath.EvalSymlinks(folder)
	if err != nil {
		return nil, err
	}
	return os.OpenRoot(resolved)
}

func (a *access) within(path string) (place, bool) {
	for _, root := range a.roots {
		if below, err := filepath.Rel(root.Name(), path); err == nil && filepath.IsLocal(below) {
			return place{root: root, path: below}, true
		}
	}
	return place{}, false
}

// locate follows the links in a path. It refuses one that ends outside, whether or not anything is there.
func (a *access) locate(name string) (place, error) {
	if err := a.open(); err != nil {
		return place{}, err
	}
	full := filepath.FromSlash(name)
	if !filepath.IsAbs(full) {
		full = filepath.Join(a.roots[0].Name(), full)
	}
	p, ok := a.within(resolve(full))
	if !ok {
		how := ""
		if _, byLink := a.within(full); byLink {
			how = "a link leads elsewhere, and "
		} else if filepath.IsAbs(name) {
			how = "the path is not relative, and "
		}
		return p, fmt.Errorf("%sa model can read only files in or below its own folder; to allow another, run with --allow-read DIR%s", how, a.advice)
	}
	var err error
	p.info, err = p.root.Stat(p.path)
	return p, cause(err)
}

// resolve follows the links in as much of an absolute path as exists.
func resolve(path string) string {
	for existing, rest := path, ""; ; existing, rest = filepath.Dir(existing), filepath.Join(filepath.Base(existing), rest) {
		if resolved, err := filepath.EvalSymlinks(existing); err == nil {
			return filepath.Join(resolved, rest)
		}
		if existing == filepath.Dir(existing) {
			return path
		}
	}
}

// locateFile is locate for a regular file: a pipe or a device could keep the compiler waiting for ever.
func (a *access) locateFile(name string) (place, error) {
	p, err := a.locate(name)
	if err == nil && !p.info.Mode().IsRegular() {
		err = errors.New("it is not a regular file")
	}
	return p, err
}

// list returns the names in a folder, or none if it cannot be read.
func (a *access) list(folder string) (names []string) {
	if p, err := a.locate(folder); err == nil && p.info.IsDir() {
		entries, _ := fs.ReadDir(p.root.FS(), filepath.ToSlash(p.path))
		for _, entry := range entries {
			names = append(names, entry.Name())
		}
	}
	return names
}

func (p place) read(limits *limit.Values) ([]byte, error) {
	most := int64(limits.Of(limit.FileSize))
	if p.info.Size() > most {
		return nil, limits.TooLarge()
	}
	const copies = 2 // as it is read, and as it is decoded
	if err := limits.Reserve(copies * int(p.info.Size())); err != nil {
		return nil, err
	}
	file, err := p.root.Open(p.path)
	if err != nil {
		return nil, cause(err)
	}
	content, err := io.ReadAll(io.LimitReader(file, most+1))
	return content, cause(errors.Join(err, file.Close()))
}

func (a *access) record(name string, content []byte) {
	sum := sha256.Sum256(content)
	a.inputs = append(a.inputs, model.Input{Name: name, SHA256: hex.EncodeToString(sum[:]), Path: a.shown(name)})
}

// shown returns a path as the user would type it.
func (a *access) shown(name string) string {
	if name = filepath.FromSlash(name); filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(a.folder, name)
}

// cause returns an error without the operation and path that the message already gives.
func cause(err error) error {
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		return failed.Err
	}
	return err
}
