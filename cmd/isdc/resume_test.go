package main

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"isdc/runtime/journal"
)

const benzene = top + "/examples/benzene.isd"

// isdc runs the program, and returns all that it printed and its exit code.
func isdc(t *testing.T, args ...string) (string, int) {
	t.Helper()
	return outcome(t, exec.CommandContext(t.Context(), "isdc", args...))
}

func outcome(t *testing.T, command *exec.Cmd) (string, int) {
	t.Helper()
	output, err := command.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		t.Fatal(err)
	}
	return string(output), command.ProcessState.ExitCode()
}

func succeed(t *testing.T, args ...string) string {
	t.Helper()
	output, code := isdc(t, args...)
	if code != 0 {
		t.Fatalf("isdc %s ended with %d:\n%s", strings.Join(args, " "), code, output)
	}
	return output
}

func contentOf(t *testing.T, path ...string) []byte {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return content
}

// unbroken is the benzene sweep, run to its end.
type unbroken struct{ front, journal []byte }

func runUnbroken(t *testing.T) unbroken {
	folder := t.TempDir()
	succeed(t, "run", benzene, "--out", folder)
	return unbroken{contentOf(t, folder, "sweep-front.csv"), contentOf(t, folder, journal.Name)}
}

// checkResume resumes in a folder, and returns what that printed. Every digit of every value must be the same.
func (u unbroken) checkResume(t *testing.T, folder string) string {
	t.Helper()
	output := succeed(t, "run", benzene, "--out", folder, "--resume")
	if got := contentOf(t, folder, "sweep-front.csv"); !bytes.Equal(got, u.front) {
		t.Errorf("the resumed front differs from the unbroken one:\n%s", output)
	}
	return output
}

// signalAt starts the sweep, and signals it a little after its journal has reached a size.
func signalAt(t *testing.T, folder string, size int, delay time.Duration, signal os.Signal) (code int) {
	t.Helper()
	command := exec.CommandContext(t.Context(), "isdc", "run", benzene, "--out", folder)
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	ended := make(chan bool, 1)
	go func() { ended <- command.Wait() == nil }()
	for len(ended) == 0 {
		if info, err := os.Stat(filepath.Join(folder, journal.Name)); err == nil && info.Size() >= int64(size) {
			break
		}
		time.Sleep(time.Millisecond)
	}
	time.Sleep(delay)
	_ = command.Process.Signal(signal) // it may have ended
	<-ended
	return command.ProcessState.ExitCode()
}

func TestAKilledSweepResumesToTheSameFront(t *testing.T) {
	whole, random, midway := runUnbroken(t), rand.New(rand.NewPCG(8, 1)), 0
	for range 20 {
		folder := t.TempDir()
		signalAt(t, folder, random.IntN(len(whole.journal)), time.Duration(random.IntN(2000))*time.Microsecond, syscall.SIGKILL)
		if left, err := journal.Read(folder); err != nil {
			t.Fatal(err)
		} else if left != nil && len(left.Records) > 0 && !left.Finished() {
			midway++
		}
		whole.checkResume(t, folder)
	}
	if midway < 5 {
		t.Errorf("only %d runs were killed between their first point and their end", midway)
	}
}

func TestATerminatedSweepSavesAndResumes(t *testing.T) {
	whole, folder := runUnbroken(t), t.TempDir()
	if code := signalAt(t, folder, 1, 0, syscall.SIGTERM); code != 130 && code != 0 {
		t.Errorf("the exit code is %d", code)
	}
	contentOf(t, folder, "result.json")
	whole.checkResume(t, folder)
}

func TestADamagedJournalCostsOnlyItsDamagedLines(t *testing.T) {
	whole := runUnbroken(t)
	lines := bytes.SplitAfter(whole.journal, []byte("\n"))
	flipped := bytes.Clone(lines[4])
	flipped[len(flipped)/2] ^= 1
	for want, pieces := range map[string][][]byte{
		"with 0 finished steps": {lines[0][:20]},
		"with 3 finished steps": {lines[0], lines[1], lines[2], lines[3], lines[4][:len(lines[4])-1]},
		"with 2 finished steps": {lines[0], lines[1], lines[2], make([]byte, 4096)},
		"1 damaged line":        {lines[0], lines[1], lines[2], lines[3], flipped, lines[5]},
	} {
		folder := t.TempDir()
		writeFile(t, filepath.Join(folder, journal.Name), string(bytes.Join(pieces, nil)))
		if output := whole.checkResume(t, folder); !strings.Contains(output, want) {
			t.Errorf("the output lacks %q:\n%s", want, output)
		}
		if after, err := journal.Read(folder); err != nil || !after.Finished() || after.Damaged != nil || len(after.Records) != len(lines)-2 {
			t.Errorf("%s: the journal is not whole again: %v", want, err)
		}
	}
}

func TestAFileThatIsNoJournalIsNeverOverwritten(t *testing.T) {
	const model = top + "/examples/reactor.isd"
	sample := string(contentOf(t, "testdata/stored/format1", journal.Name))
	for _, text := range []string{"my notes", "my notes\n", strings.ReplaceAll(sample, "\n", "\r")} {
		folder := t.TempDir()
		writeFile(t, filepath.Join(folder, journal.Name), text)
		if output, code := isdc(t, "run", model, "--out", folder, "--resume"); code != 2 || !strings.Contains(output, "not a journal") {
			t.Errorf("%.20q: exit code %d:\n%s", text, code, output)
		}
		output := succeed(t, "run", model, "--out", folder)
		if string(contentOf(t, folder, "journal-earlier-1.txt")) != text || !strings.Contains(output, "could not be read as a journal") {
			t.Errorf("%.20q was not set aside:\n%s", text, output)
		}
	}
}

// A limit on the size of files stands in for a full disk.
func TestAFullDiskLosesNothingThatWasSaved(t *testing.T) {
	whole, folder := runUnbroken(t), t.TempDir()
	succeed(t, "run", top+"/examples/reactor.isd", "--out", folder)
	earlier := string(contentOf(t, folder, "result.json"))
	output, code := outcome(t, exec.CommandContext(t.Context(), "sh", "-c", `ulimit -f 200; exec isdc run "$0" --out "$1"`, benzene, folder))
	if code != 2 || !strings.Contains(output, "cannot add to the journal") || !strings.Contains(output, "Front: 15 points") {
		t.Errorf("exit code %d:\n%s", code, output)
	}
	if got := string(contentOf(t, folder, "result.json")); got != earlier {
		t.Errorf("the earlier result has become %.40q", got)
	}
	if output := whole.checkResume(t, folder); strings.Contains(output, "with 0 finished") || strings.Contains(output, "damaged") {
		t.Errorf("it did not go on from whole lines:\n%s", output)
	}
}

func TestTwoRunsCannotShareAFolder(t *testing.T) {
	folder := t.TempDir()
	release, err := journal.Lock(folder, func(sentence string) { t.Error(sentence) })
	if err != nil {
		t.Fatal(err)
	}
	if output, code := isdc(t, "run", benzene, "--out", folder); code != 2 || !strings.Contains(output, "another run of isdc is using it") {
		t.Errorf("exit code %d:\n%s", code, output)
	}
	release()
	succeed(t, "run", top+"/examples/reactor.isd", "--out", folder)
}

// The samples were written by the first release with each format. Every later one must take them whole.
func TestStoredSamples(t *testing.T) {
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS("testdata/stored")); err != nil {
		t.Fatal(err)
	}
	t.Chdir(folder)
	want := "cheapest: optimal, objective 162\nfront: optimal, 6 points\n"
	if got := succeed(t, "verify", "plant.isd", "format1/result.json"); got != "cheapest: 3 points verified\nfront: 6 points verified\n" {
		t.Errorf("verify says:\n%s", got)
	}
	// A step that was solved again would show in the trace.
	if got := succeed(t, "run", "plant.isd", "--set", "base=60", "--alternatives", "2", "--out", "format1", "--resume", "--quiet", "--trace"); got != want {
		t.Errorf("resuming says:\n%s", got)
	}
	if got := succeed(t, "merge", "plant.isd", "format1-shards", "--quiet"); got != want {
		t.Errorf("merging says:\n%s", got)
	}
}
