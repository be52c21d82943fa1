package output

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
)

const (
	manifestFile   = ".isdc-files.json"
	manifestFormat = 1
)

// manifest lists the files that isdc wrote in a folder, each with the SHA-256 of its content. While they are being
// replaced, a file has that of the old content and that of the new.
type manifest struct {
	Format int                 `json:"format"`
	Files  map[string][]string `json:"files"`
}

// readManifest has no Files if there is no manifest, or if it is damaged.
func readManifest(folder string) (m manifest, err error) {
	if text, unread := readRegular(filepath.Join(folder, manifestFile)); unread != nil || json.Unmarshal(text, &m) != nil {
		m.Files = nil
	}
	if m.Format > manifestFormat {
		return m, fmt.Errorf("%s has format %d, which needs a later release of isdc", manifestFile, m.Format)
	}
	maps.DeleteFunc(m.Files, func(name string, _ []string) bool { return name != filepath.Base(name) || !filepath.IsLocal(name) })
	return m, nil
}

func (m manifest) write(folder string) error {
	m.Format = manifestFormat
	d, err := writeDraft(folder, resultPrefix, 0o666, func(w io.Writer) error { return json.NewEncoder(w).Encode(m) })
	if err != nil {
		return err
	}
	defer d.discard()
	return os.Rename(d.path, filepath.Join(folder, manifestFile))
}

func (m manifest) names() []string { return slices.Sorted(maps.Keys(m.Files)) }

// unchanged reports whether a file is as isdc wrote it.
func (m manifest) unchanged(folder, name string) bool {
	digest := digestOf(filepath.Join(folder, name))
	return digest != "" && slices.Contains(m.Files[name], digest)
}

// readRegular does not wait on a pipe.
func readRegular(path string) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a file", path)
	}
	return os.ReadFile(path)
}
