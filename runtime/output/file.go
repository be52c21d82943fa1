package output

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"isdc/runtime/report"
)

// replacement is the new content of a path, ready to take its place.
type replacement struct {
	draft
	target string // the path, behind any links
}

// prepare drafts a file's new content with its present mode. What a rename must not replace, such as a pipe, is written
// at once, and has no replacement.
func prepare(path string, write func(io.Writer) error) (*replacement, error) {
	old, missing := os.Stat(path)
	if missing != nil {
		d, err := writeDraft(filepath.Dir(path), filePrefix, 0o666, write)
		return &replacement{d, path}, err
	}
	if !old.Mode().IsRegular() {
		device, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return nil, err
		}
		return nil, cmp.Or(write(device), device.Close())
	}
	target, _ := filepath.EvalSymlinks(path)
	target = cmp.Or(target, path)
	d, err := writeDraft(filepath.Dir(target), filePrefix, old.Mode().Perm(), write)
	_ = os.Chmod(d.path, old.Mode()) // undoes the umask, on a file system that has modes
	return &replacement{d, target}, err
}

// Replace gives a file its new content in one step, or leaves it as it was. It does not ask whose the file is.
func Replace(path string, write func(io.Writer) error) error {
	r, err := prepare(path, write)
	if err == nil && r != nil {
		defer r.discard()
		err = os.Rename(r.path, r.target)
	}
	return cannotWrite(path, err)
}

// Export writes a file and its companions, whose names are paths. It replaces only what an export wrote and nobody has
// changed since. What may be an edited or older export is kept under another name, and any other file is an error.
func Export(inputs Inputs, warn func(sentence string), files ...report.File) error {
	for _, file := range files {
		if inputs.include(file.Name) {
			return cannotWrite(file.Name, errors.New("the model reads that file"))
		}
	}
	var ready []*replacement
	var inTheWay []string
	ours := false // the first file vouches for its companions
	for _, file := range files {
		r, err := prepare(file.Name, file.Write)
		if err != nil {
			return cannotWrite(file.Name, err)
		}
		if r == nil {
			continue
		}
		defer r.discard()
		ready = append(ready, r)
		if info, err := os.Stat(r.target); err != nil || info.Size() == 0 {
			continue
		}
		switch digest, stamped := digestOf(r.target), stampOf(r.target); {
		case digest != "" && (digest == stamped || digest == r.digest):
		case ours || stamped != "" || firstLine(r.target) == firstLine(r.path):
			inTheWay = append(inTheWay, r.target)
		default:
			return cannotWrite(file.Name, errors.New("it exists, and isdc did not write it; choose another name, or remove it first"))
		}
		ours = true
	}
	for _, path := range inTheWay {
		name, err := keepBeside(path)
		if err != nil {
			return cannotWrite(path, err)
		}
		warn(fmt.Sprintf("%s may hold work of yours, so it is kept as %s", path, name))
	}
	for _, r := range ready {
		stamp(r.path, r.digest)
		if err := os.Rename(r.path, r.target); err != nil {
			return cannotWrite(r.target, err)
		}
	}
	return nil
}

func firstLine(path string) string {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }() // it was only read
	line, _ := bufio.NewReader(file).ReadSlice('\n')
	return string(line)
}

func cannotWrite(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", path, withoutPath(err))
}
