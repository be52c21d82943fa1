// Package output writes results and exports so that nothing is lost: no file is ever half written, none that the model
// reads or that isdc did not write is replaced, and a result gives way only to one that is at least as good.
//
// This package is internal to isdc and may change in any release.
package output

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// draft is a hidden file that is to take another's place by a rename.
type draft struct{ path, digest string }

// A result's drafts have a prefix of their own, since the holder of a folder's lock clears away those that a kill left.
const (
	filePrefix   = ".draft-"
	resultPrefix = ".draft-result-"
)

// writeDraft takes a mode, less the umask, which os.CreateTemp does not.
func writeDraft(folder, prefix string, mode fs.FileMode, write func(io.Writer) error) (draft, error) {
	path := filepath.Join(folder, fmt.Sprintf("%s%x", prefix, rand.Uint64()))
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return draft{}, err
	}
	hash := sha256.New()
	if err := cmp.Or(write(io.MultiWriter(file, hash)), file.Sync(), file.Close()); err != nil {
		_ = os.Remove(path)
		return draft{}, err
	}
	return draft{path, fmt.Sprintf("%x", hash.Sum(nil))}, nil
}

// discard does nothing once the draft has been renamed.
func (d draft) discard() { _ = os.Remove(d.path) }

// digestOf returns "" for anything but a regular file that can be read.
func digestOf(path string) string {
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }() // it was only read
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return ""
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// keepBeside renames values.csv to values-earlier.csv, with a number if that is taken, and returns the new name.
func keepBeside(path string) (string, error) {
	extension := filepath.Ext(path)
	stem := strings.TrimSuffix(path, extension) + "-earlier"
	aside := stem + extension
	for n := 2; exists(aside); n++ {
		aside = stem + "-" + strconv.Itoa(n) + extension
	}
	return filepath.Base(aside), os.Rename(path, aside)
}

// Inputs are the paths of the files that a model reads, its own among them.
type Inputs []string

// include reports whether a path leads to one of them, by whatever name or link.
func (inputs Inputs) include(path string) bool {
	target, err := os.Stat(path)
	return err == nil && target.Mode().IsRegular() && slices.ContainsFunc(inputs, func(input string) bool {
		info, err := os.Stat(input)
		return err == nil && os.SameFile(info, target)
	})
}

// withoutPath leaves out an error's paths, which may be those of drafts.
func withoutPath(err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return cause.Err
	}
	if cause, ok := errors.AsType[*os.LinkError](err); ok {
		return cause.Err
	}
	return err
}
