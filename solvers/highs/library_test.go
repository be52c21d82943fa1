package highs

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// isolate hides the user's HiGHS from the search, and returns its path.
func isolate(t *testing.T) string {
	t.Helper()
	library, err := Load()
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv(PathVariable, "")
	t.Setenv("XDG_DATA_HOME", t.TempDir())
	return library.Path
}

func put(t *testing.T, path string, content []byte) string {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, content, 0o755)); err != nil {
		t.Fatal(err)
	}
	return path
}

func wantFault(t *testing.T, err error, words ...string) {
	t.Helper()
	if _, ok := errors.AsType[*LibraryError](err); !ok {
		t.Fatalf("got %v; want a LibraryError", err)
	}
	for _, word := range append(words, "isdc setup") {
		if !strings.Contains(err.Error(), word) {
			t.Errorf("%q lacks %q", err, word)
		}
	}
}

func TestSearchOrder(t *testing.T) {
	sound := isolate(t)
	_, err := search(nil)
	wantFault(t, err, "not installed")

	finds := func(want place) {
		t.Helper()
		if library, err := search([]string{sound}); err != nil || library.place != want {
			t.Fatalf("got %v, %v; want the library %s", library, err, want.Origin)
		}
	}
	link := func(folder string) {
		t.Helper()
		path := filepath.Join(folder, libraryNames()[1])
		if err := errors.Join(os.MkdirAll(folder, 0o755), os.Symlink(sound, path)); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = os.Remove(path) })
	}
	finds(inSystem)
	link(must(installFolder()))
	finds(inData)
	link(filepath.Dir(must(os.Executable())))
	finds(inProgram)
	for _, value := range []string{sound, must(installFolder())} {
		t.Setenv(PathVariable, value)
		finds(inVariable)
	}
}

// imitation builds a library with every entry point of HiGHS, each of which returns 0 unless returns says otherwise.
func imitation(t *testing.T, returns map[string]string) string {
	t.Helper()
	source := ""
	for name := range strings.FieldsSeq(`create destroy versionMajor versionMinor versionPatch setCallback startCallback
		getCallbackDataOutItem getSizeofHighsInt addCols addRows changeColsBoundsByRange changeColsCostByRange
		changeColsIntegralityByRange changeRowBounds changeObjectiveOffset setBoolOptionValue setIntOptionValue
		setDoubleOptionValue setStringOptionValue setSolution getSolution getDualRay getBasis setBasis getIntInfoValue getInt64InfoValue
		getDoubleInfoValue getModelStatus clearSolver zeroAllClocks run`) {
		if value := returns[name]; value != "missing" {
			source += "long Highs_" + name + "(void) { return " + value + " + 0; }\n"
		}
	}
	path := filepath.Join(t.TempDir(), libraryNames()[0])
	command := exec.CommandContext(t.Context(), "cc", "-shared", "-fPIC", "-o", path, put(t, path+".c", []byte(source)))
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	return path
}

func TestFaultyLibrariesAreRefused(t *testing.T) {
	sound, folder := isolate(t), t.TempDir()
	for want, path := range map[string]string{
		"no such file":         filepath.Join(folder, "absent"),
		"neither a library":    t.TempDir(),
		"text.so":              put(t, filepath.Join(folder, "text.so"), []byte("not a library")),
		"short.so":             put(t, filepath.Join(folder, "short.so"), must(os.ReadFile(sound))[:100_000]),
		"lacks Highs_run":      imitation(t, map[string]string{"run": "missing"}),
		"1.14.0 returns wrong": imitation(t, map[string]string{"versionMajor": "1", "versionMinor": "14"}),
		"64-bit":               imitation(t, map[string]string{"getSizeofHighsInt": "8"}),
		"optimum is 9":         imitation(t, map[string]string{"getSizeofHighsInt": "4", "getModelStatus": "8"}),
	} {
		t.Setenv(PathVariable, path)
		library, err := search([]string{sound})
		if err == nil {
			err = library.SelfTest()
		}
		wantFault(t, err, want, PathVariable)
	}
}

// fakePip makes a script of the given name the only program on the path. Asked to download, it runs action,
// in which $dest is the folder to save in.
func fakePip(t *testing.T, name, action string) {
	t.Helper()
	script := "#!/bin/sh\nPATH=/usr/bin:/bin\ncase \"$*\" in *--version) exit 0;; esac\n" +
		"while [ \"$1\" != --dest ]; do shift; done\ndest=$2\n" + action + "\n"
	t.Setenv("PATH", filepath.Dir(put(t, filepath.Join(t.TempDir(), name), []byte(script))))
}

// saveWheel returns an action for fakePip that saves a wheel with the given library in it.
func saveWheel(t *testing.T, library []byte) string {
	t.Helper()
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	for name, content := range map[string][]byte{
		"dist/lib/" + libraryNames()[0]:       library,
		"dist/share/doc/HIGHS/" + licenceName: []byte("MIT"),
		"__init__.py":                         nil,
	} {
		must(must(w.CreateHeader(&zip.FileHeader{Name: name})).Write(content))
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return "cp '" + put(t, filepath.Join(t.TempDir(), "highsbox.whl"), archive.Bytes()) + `' "$dest"`
}

// installed lists the files in the data folder.
func installed(t *testing.T) string {
	t.Helper()
	var names []string
	for _, path := range must(filepath.Glob(filepath.Join(os.Getenv("XDG_DATA_HOME"), "isdc", "*", "*"))) {
		names = append(names, filepath.Base(path))
	}
	return strings.Join(names, " ")
}

func TestInstall(t *testing.T) {
	for _, pip := range []string{"pip", "pip3", "python3"} {
		t.Run(pip, func(t *testing.T) {
			fakePip(t, pip, saveWheel(t, must(os.ReadFile(isolate(t)))))
			target := put(t, filepath.Join(must(installFolder()), libraryNames()[0]), []byte("damaged"))
			for range 2 {
				if path, err := Install(t.Context(), io.Discard); err != nil || path != target {
					t.Fatalf("got %q, %v; want %q", path, err, target)
				}
				t.Setenv("PATH", "") // the second time needs no pip
			}
			if got, want := installed(t), licenceName+" "+libraryNames()[0]; got != want {
				t.Errorf("installed %q; want %q", got, want)
			}
		})
	}
}

func TestFailedInstallLeavesNothing(t *testing.T) {
	for want, pip := range map[string][2]string{
		"install pip":     {"other", ""},
		"no route":        {"pip", "echo no route >&2; exit 1"},
		"saved no wheel":  {"pip", "true"},
		"cannot unpack":   {"pip", `echo > "$dest/highsbox.whl"`},
		"just downloaded": {"pip", saveWheel(t, []byte("damaged"))},
	} {
		isolate(t)
		fakePip(t, pip[0], pip[1])
		_, err := Install(t.Context(), io.Discard)
		if err == nil || !strings.Contains(err.Error(), want) || installed(t) != "" {
			t.Errorf("got %v and the files %q; want an error with %q and none", err, installed(t), want)
		}
	}
}
