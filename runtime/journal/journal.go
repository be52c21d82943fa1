// Package journal keeps each finished solve and sweep point of a run, and each better design of a solve, on disk, so that the run can be resumed, or
// joined with others. A journal only grows, a line at a time, and each line stands on its own.
//
// This package is internal to isdc and may change in any release.
package journal

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"isdc/lang/diag"
)

// Journal is the journal of a run in progress. It is safe for concurrent use.
type Journal struct {
	warn func(sentence string)

	mu         sync.Mutex
	known      map[string]*entry
	entries    []*entry
	incumbents map[int]*Answer // the last of each statement, from the runs before
	file       *os.File        // nil if it is kept in memory only
	length     int64
	failed     bool // a write has
	damaged    []Extent

	predecessor string
	header      int64 // the length of the first line, if Start wrote that
}

type entry struct {
	Record
	written bool
}

// InMemory returns a journal without a file, which serves what it adopts.
func InMemory() *Journal { return &Journal{known: map[string]*entry{}, incumbents: map[int]*Answer{}} }

// Start begins the journal of a locked folder anew, and sets any other aside.
func Start(folder string, header Header, warn func(sentence string)) (*Journal, error) {
	path := filepath.Join(folder, Name)
	predecessor, err := makeRoom(path, warn)
	if err != nil {
		return nil, err
	}
	header.Format = format
	line, err := encode(header)
	if err != nil {
		return nil, err
	}
	j, err := open(path, 0, warn)
	if err != nil {
		return nil, err
	}
	if err := j.append(line); err != nil {
		j.Close()
		return nil, err
	}
	SyncFolder(folder)
	j.predecessor, j.header = predecessor, j.length
	return j, nil
}

// makeRoom warns of a journal that holds finished steps of an unfinished run. The path of any other, which holds no
// more than the folder's results do, is returned.
func makeRoom(path string, warn func(sentence string)) (predecessor string, err error) {
	old, unreadable := Read(filepath.Dir(path))
	if unreadable == nil && (old == nil || len(old.Records) == 0) {
		return "", nil
	}
	aside, err := setAside(path)
	switch {
	case err != nil:
		return "", err
	case unreadable != nil:
		warn(fmt.Sprintf("%s could not be read as a journal; it is now %s", path, filepath.Base(aside)))
	case !old.Finished() && slices.ContainsFunc(old.Records, func(r Record) bool { return r.Incumbent == nil }):
		warn(fmt.Sprintf("%s held a run that did not finish; it is now %s. To go on with a run, use --resume", path, filepath.Base(aside)))
	default:
		return aside, nil
	}
	return "", nil
}

// Predecessor is the path to which Start moved the journal of the folder's present results, or "".
func (j *Journal) Predecessor() string { return j.predecessor }

func setAside(path string) (string, error) {
	for n := 1; ; n++ {
		aside := filepath.Join(filepath.Dir(path), fmt.Sprintf("journal-earlier-%d.txt", n))
		if _, err := os.Lstat(aside); errors.Is(err, fs.ErrNotExist) {
			return aside, os.Rename(path, aside)
		} else if err != nil {
			return "", err
		}
	}
}

// Resume goes on with the journal of a locked folder, or starts one if there is none. It refuses that of another run.
func Resume(folder string, header Header, warn func(sentence string)) (*Journal, error) {
	old, err := Read(folder)
	if err != nil {
		return nil, err
	}
	if old == nil {
		return Start(folder, header, warn)
	}
	changes := old.Changes(&header)
	if change := flagChange("shard", old.Shard.String(), header.Shard.String()); change != "" {
		changes = append(changes, change)
	}
	if err := Mismatch(folder, changes); err != nil {
		return nil, err
	}
	j, err := open(filepath.Join(folder, Name), old.length, warn)
	if err != nil {
		return nil, err
	}
	if j.damaged = old.Damaged; j.damaged != nil {
		warn(fmt.Sprintf("the journal has %s, whose work will be done again", diag.Count(len(j.damaged), "damaged line")))
	}
	j.learn(old.Records, true)
	return j, nil
}

// open keeps the first length bytes of the file.
func open(path string, length int64, warn func(string)) (*Journal, error) {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	if err := file.Truncate(length); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	j := InMemory()
	j.warn, j.file, j.length = warn, file, length
	return j, nil
}

// SyncFolder makes the names in a folder last through a power cut, where the file system allows that.
func SyncFolder(folder string) {
	if file, err := os.Open(folder); err == nil {
		_ = file.Sync()
		_ = file.Close()
	}
}

// Adopt takes in the records of another part of the same run. Each is copied to this journal when it is used.
func (j *Journal) Adopt(other *Contents) { j.learn(other.Records, false) }

func (j *Journal) learn(records []Record, written bool) {
	j.mu.Lock()
	defer j.mu.Unlock()
	for _, r := range records {
		if r.Incumbent != nil {
			j.incumbents[r.Statement] = r.Incumbent
		} else if key := keyOf(r.Statement, r.Question); !r.Finished && j.known[key] == nil {
			j.known[key] = &entry{r, written}
			j.entries = append(j.entries, j.known[key])
		}
	}
}

func keyOf(statement int, q *Question) string {
	if q == nil {
		return fmt.Sprint(statement)
	}
	return fmt.Sprint(statement, q.Lead, q.Sharpened, q.Limits, q.Standing)
}

// Len is the number of solves and points that the journal knows.
func (j *Journal) Len() int {
	j.mu.Lock()
	defer j.mu.Unlock()
	return len(j.entries)
}

// Find returns the record of a question, or with nil that of a whole solve; nil if there is none.
func (j *Journal) Find(statement int, q *Question) *Record {
	j.mu.Lock()
	defer j.mu.Unlock()
	e := j.known[keyOf(statement, q)]
	if e == nil {
		return nil
	}
	j.save(e)
	return &e.Record
}

// Incumbent returns the best design that earlier runs left of a solve, or nil.
func (j *Journal) Incumbent(statement int) *Answer { return j.incumbents[statement] }

// Unfinished is the number of solves that have an incumbent and no answer.
func (j *Journal) Unfinished() (count int) {
	for statement := range j.incumbents {
		if j.known[keyOf(statement, nil)] == nil {
			count++
		}
	}
	return count
}

// Grid lists a sweep's known questions that limit some goal, from the loosest to the tightest.
func (j *Journal) Grid(statement int) (questions []*Question) {
	j.mu.Lock()
	defer j.mu.Unlock()
	for _, e := range j.entries {
		if q := e.Question; e.Statement == statement && q != nil && q.Lead == 0 && q.Standing == nil && !q.Sharpened &&
			slices.ContainsFunc(q.Limits, func(limit float64) bool { return !math.IsInf(limit, 1) }) {
			questions = append(questions, q)
		}
	}
	slices.SortFunc(questions, func(a, b *Question) int { return slices.Compare(b.Limits, a.Limits) })
	return questions
}

// Add writes a record through to the disk. A failure costs the run nothing but a warning.
func (j *Journal) Add(r Record) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.save(&entry{Record: r})
}

func (j *Journal) save(e *entry) {
	if e.written || j.file == nil {
		return
	}
	line, err := encode(e.Record)
	if err == nil {
		err = j.append(line)
	}
	if e.written = err == nil; err != nil && !j.failed {
		j.failed = true
		j.warn(fmt.Sprintf("cannot add to the journal: %v. The run goes on, but --resume would have to repeat some of it", err))
	}
}

// append leaves no part of a line behind if it fails, so that a later one can still succeed.
func (j *Journal) append(line []byte) error {
	_, err := j.file.WriteAt(line, j.length)
	if err = cmp.Or(err, j.file.Sync()); err != nil {
		_ = j.file.Truncate(j.length)
		return err
	}
	j.length += int64(len(line))
	return nil
}

// Finish notes that the run came to its end, and that the journal holds all of it. The work of any damaged lines has
// then been done again, so they are blanked out.
func (j *Journal) Finish() {
	if j.failed {
		return
	}
	for _, line := range j.damaged {
		_, _ = j.file.WriteAt(bytes.Repeat([]byte(" "), line.length-1), line.start) // at worst it still counts as damaged
	}
	j.Add(Record{Finished: true})
}

// Close ends the journal. Every line has reached the disk already. One that holds nothing gives its place back to its predecessor.
func (j *Journal) Close() {
	if j.file == nil {
		return
	}
	_ = j.file.Close()
	if j.predecessor != "" && j.length == j.header {
		_ = os.Rename(j.predecessor, j.file.Name()) // unless it has gone with its results
	}
}
