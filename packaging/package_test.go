package packaging_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func run(t *testing.T, folder string, environment []string, words ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), words[0], words[1:]...)
	command.Dir, command.Env = folder, environment
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", strings.Join(words, " "), err, output)
	}
	return string(output)
}

// checkAlone runs the benzene study in an empty folder, with an empty home and no other program on the path.
func checkAlone(t *testing.T, program, examples, notices string) {
	t.Helper()
	folder, home := t.TempDir(), t.TempDir()
	bare := []string{"HOME=" + home, "PATH=" + home}
	if got := run(t, folder, bare, program, "doctor"); !strings.Contains(got, "beside the program") {
		t.Errorf("it does not use its own HiGHS:\n%s", got)
	}
	got := run(t, folder, bare, program, "run", filepath.Join(examples, "benzene.isd"), "--quiet")
	if want := "front: local, 15 points\n"; got != want {
		t.Errorf("the benzene study gives %q, want %q", got, want)
	}
	checkMissingPackage(t, program, examples)
	if left, _ := os.ReadDir(home); len(left) > 0 {
		t.Errorf("it wrote %v to the home folder", left)
	}
	for name, want := range map[string]string{"HiGHS-LICENSE.txt": "MIT License", "NOTICES.txt": "Apache License"} {
		if text, err := os.ReadFile(filepath.Join(notices, name)); !strings.Contains(string(text), want) {
			t.Errorf("%s lacks %q: %v", name, want, err)
		}
	}
}

func TestTheArchiveRunsWhereItIsUnpacked(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "a folder")
	run(t, "..", nil, "make", "dist", "DIST="+folder)
	archives, _ := filepath.Glob(filepath.Join(folder, "isdc-*.tar.gz"))
	if len(archives) != 1 {
		t.Fatalf("the archives are %q", archives)
	}
	run(t, folder, nil, "tar", "-xzf", archives[0])
	top := strings.TrimSuffix(archives[0], ".tar.gz")
	checkAlone(t, filepath.Join(top, "isdc"), filepath.Join(top, "examples"), top)
	checkExamples(t, filepath.Join(top, "isdc"), filepath.Join(top, "examples"))
}

func TestAnInstallationOutlivesItsClone(t *testing.T) {
	source, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	clone, prefix := t.TempDir(), filepath.Join(t.TempDir(), "a prefix")
	run(t, clone, nil, "git", "clone", "--quiet", "file://"+source, ".")
	run(t, clone, nil, "make", "install", "PREFIX="+prefix)
	if err := os.RemoveAll(clone); err != nil {
		t.Fatal(err)
	}
	checkAlone(t, filepath.Join(prefix, "bin/isdc"), filepath.Join(prefix, "share/isdc/examples"), filepath.Join(prefix, "lib/isdc"))
}
