package lsp

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"go.lsp.dev/uri"

	"isdc/lang/syntax"
)

const (
	extension      = ".isd"
	standardFolder = "std/"
	standardScheme = "isdc:"

	// mostBytes bounds a file, since each request reads it afresh.
	mostBytes = 32 << 20
)

// workspace is the open documents at one moment, and the disk behind them.
type workspace struct {
	*Config
	client    client
	documents map[uri.URI]*document
	folders   []string
}

func (w *workspace) layoutOf(text string) *layout { return newLayout(text, w.client.encoding) }

// read returns a file's text as an editor shows it.
func (w *workspace) read(id uri.URI) (string, error) {
	tooLarge := fmt.Errorf("the file is larger than the language server's limit of %d MB", mostBytes>>20)
	if d := w.documents[id]; d != nil && len(d.text) > mostBytes {
		return "", tooLarge
	} else if d != nil {
		return d.text, nil
	}
	if text, found := w.Library[standardPath(id)]; found {
		return string(text), nil
	}
	if !id.IsFile() {
		return "", errors.New("there is no such file")
	}
	switch info, err := os.Stat(id.FsPath()); {
	case err != nil:
		return "", err
	case !info.Mode().IsRegular():
		return "", errors.New("it is not a regular file")
	case info.Size() > mostBytes:
		return "", tooLarge
	}
	text, err := os.ReadFile(id.FsPath())
	if !utf8.Valid(text) || slices.Contains(text, 0) {
		decoded, _ := syntax.Decode("", text) // the compiler reports what is wrong with it
		return decoded.Text, err
	}
	return strings.TrimPrefix(string(text), byteOrderMark), err
}

// imported returns the file that an import in another means, or "".
func imported(from uri.URI, path string) uri.URI {
	switch {
	case strings.HasPrefix(path, standardFolder):
		return uri.URI(standardScheme + path)
	case from.IsFile() && filepath.Ext(path) == extension && !filepath.IsAbs(path):
		return uri.File(filepath.Join(filepath.Dir(from.FsPath()), path))
	}
	return ""
}

// standardPath returns the import path of a file of the standard library, or "".
func standardPath(id uri.URI) string {
	if path, found := strings.CutPrefix(string(id), standardScheme); found {
		return path
	}
	return ""
}

// isStandard reports whether a file is part of the standard library, or a copy that the server made.
func (w *workspace) isStandard(id uri.URI) bool {
	return standardPath(id) != "" || w.Cache != "" && strings.HasPrefix(string(id), string(uri.File(w.Cache))+"/")
}

// address returns the URI by which the editor can open a file. One of the standard library is copied to the cache.
func (w *workspace) address(id uri.URI) (uri.URI, error) {
	if d := w.documents[id]; d != nil {
		return d.spelt, nil
	}
	text, found := w.Library[standardPath(id)]
	if !found {
		return id, nil
	}
	if w.Cache == "" {
		return "", refuse("there is no cache folder for a copy of the standard library")
	}
	sum := sha256.Sum256(text)
	path := filepath.Join(w.Cache, fmt.Sprintf("%x", sum[:6]), standardPath(id)+extension)
	if copied, err := os.ReadFile(path); err != nil || !slices.Equal(copied, text) {
		if err := writeReadOnly(path, text); err != nil {
			return "", refuse("cannot save a copy of %s: %v", standardPath(id), err)
		}
	}
	return uri.File(path), nil
}

func writeReadOnly(path string, text []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	temporary, err := os.CreateTemp(filepath.Dir(path), "copy")
	if err != nil {
		return err
	}
	_, err = temporary.Write(text)
	if err := errors.Join(err, temporary.Chmod(0o444), temporary.Close()); err != nil {
		return errors.Join(err, os.Remove(temporary.Name()))
	}
	return os.Rename(temporary.Name(), path)
}

// nameOf returns what diagnostics call a file.
func nameOf(id uri.URI) string {
	switch {
	case id.IsFile():
		return id.FsPath()
	case standardPath(id) != "":
		return standardPath(id) + extension
	}
	return string(id)
}
