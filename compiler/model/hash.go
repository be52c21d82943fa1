package model

import (
	"crypto/sha256"
	"fmt"
	"strings"
)

// Digest is the SHA-256 of a text, in hexadecimal.
func Digest(text string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(text))) }

// Sources lists the files that make up the model: its own first, without a name. It leaves out the standard library
// and any translation, which belong to a release of isdc rather than to the model.
func (m *Model) Sources() []Input {
	if m.TranslatedFrom != nil {
		return m.TranslatedFrom
	}
	var sources []Input
	if m.File != nil {
		sources = append(sources, Input{SHA256: Digest(m.File.Text), Path: m.File.Name})
	}
	for _, input := range m.Inputs {
		if !strings.HasPrefix(input.Name, "std/") || strings.Contains(input.Name, ".") {
			sources = append(sources, input)
		}
	}
	return sources
}

// Paths lists the files that the model was read from.
func (m *Model) Paths() []string {
	var paths []string
	for _, source := range m.Sources() {
		paths = append(paths, source.Path)
	}
	return paths
}

// Hash identifies the model with its data: it is the Digest of a line with the SHA256 of each of its Sources.
func (m *Model) Hash() string {
	var lines strings.Builder
	for _, source := range m.Sources() {
		lines.WriteString(source.SHA256 + "\n")
	}
	return "sha256:" + Digest(lines.String())
}
