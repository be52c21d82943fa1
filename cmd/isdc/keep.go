package main

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"isdc/compiler/model"
	"isdc/lang/diag"
	"isdc/runtime/journal"
	"isdc/runtime/output"
	"isdc/runtime/result"
	"isdc/runtime/sweep"
)

// shardFlag is the flag --shard I/N.
type shardFlag struct{ shard **journal.Shard }

func (shardFlag) Type() string   { return "shard" }
func (shardFlag) String() string { return "" }

func (f shardFlag) Set(text string) error {
	first, second, _ := strings.Cut(text, "/")
	index, errIndex := strconv.Atoi(first)
	count, errCount := strconv.Atoi(second)
	*f.shard = &journal.Shard{Index: index, Count: count}
	if errIndex != nil || errCount != nil || !(*f.shard).Valid() {
		return errors.New("write it as I/N, such as 2/8, with I from 1 to N; 0/N is the pay-off table alone")
	}
	return nil
}

// header describes the run for its journal.
func (r *runner) header(m *model.Model, path string) journal.Header {
	h := journal.Header{Release: result.Release, Settings: r.settings(), Shard: r.shard}
	if path != "-" {
		h.Model, _ = filepath.Abs(path)
	}
	for _, source := range m.Sources() {
		h.Files = append(h.Files, journal.File{Name: source.Name, SHA256: source.SHA256})
	}
	return h
}

// settings are the flags that a finished result depends on. The time limit and the jobs are not among them.
func (r *runner) settings() journal.Settings {
	o := &r.options
	s := journal.Settings{"method": o.Method, "only": strings.Join(slices.Compact(slices.Sorted(slices.Values(o.Only))), " ")}
	if o.Gap != nil {
		s["gap"] = result.Digits(*o.Gap)
	}
	if o.Double {
		s["refine"] = autoRefine
	} else if o.Refine > 0 {
		s["refine"] = strconv.Itoa(o.Refine)
	}
	if o.Alternatives > 0 {
		s["alternatives"] = strconv.Itoa(o.Alternatives)
	}
	for name, value := range r.set {
		s["set "+name] = result.Digits(value)
	}
	maps.DeleteFunc(s, func(_, value string) bool { return value == "" })
	return s
}

// settingFlags turns settings back into the flags of run.
func settingFlags(s journal.Settings) (args []string) {
	for _, flag := range slices.Sorted(maps.Keys(s)) {
		if name, isScalar := strings.CutPrefix(flag, "set "); isScalar {
			args = append(args, "--set="+name+"="+s[flag])
			continue
		}
		for value := range strings.FieldsSeq(s[flag]) {
			args = append(args, "--"+flag+"="+value)
		}
	}
	return args
}

func warning(sentence string) { warn("isdc: warning: " + sentence + "\n") }

// claimFolder makes sure that results can be saved in the folder of --out, and that no other run saves its own there.
func (r *runner) claimFolder(m *model.Model) (*output.Folder, error) {
	statements, err := r.options.Statements(m)
	if err != nil {
		return nil, err
	}
	plan := output.Plan{Run: result.Run{Statements: statements}, Workbook: r.xlsx, Inputs: m.Paths(), Warn: warning}
	if r.quiet {
		plan.Warn = func(string) {}
	}
	return output.Open(r.out, plan)
}

// openJournal gives the run its journal, with all that other parts have finished. The caller must call done.
func (r *runner) openJournal(m *model.Model, path string) (done func(), err error) {
	if err := r.readPayOff(); err != nil {
		return nil, err
	}
	if r.out == "" && r.parts == nil {
		return func() {}, nil
	}
	header := r.header(m, path)
	for _, p := range r.parts {
		if err := journal.Mismatch(p.folder, p.Changes(&header)); err != nil {
			return nil, err
		}
	}
	j, release := journal.InMemory(), func() {}
	if r.out != "" {
		if r.folder, err = r.claimFolder(m); err != nil {
			return nil, err
		}
		release = r.folder.Close
		open := journal.Start
		if r.resume || r.mergedBefore(&header) {
			open = journal.Resume
		}
		if j, err = open(r.out, header, warning); err != nil {
			release()
			return nil, err
		}
		r.folder.ShareFate(j.Predecessor())
		r.options.Advanced = func(run result.Run) {
			run.File = modelName(path)
			r.folder.Snapshot(run)
		}
		surviveClosedPipes()
	}
	if r.resume && !r.quiet {
		kept := diag.Count(j.Len(), "finished step")
		if j.Unfinished() > 0 {
			kept += " and the best design of " + diag.Count(j.Unfinished(), "unfinished solve")
		}
		warn("isdc: resuming with " + kept + " from the journal\n")
	}
	for _, p := range r.parts {
		j.Adopt(p.Contents)
	}
	r.options.Journal = j
	return func() { j.Close(); release() }, nil
}

func (r *runner) readPayOff() error {
	if r.payOff == "" {
		return nil
	}
	contents, err := journal.Read(r.payOff)
	if err == nil && contents == nil {
		err = fmt.Errorf("--pay-off: there is no journal in %s", r.payOff)
	}
	r.parts = append(r.parts, part{r.payOff, contents})
	return err
}

// splitSweeps applies --shard.
func (r *runner) splitSweeps(m *model.Model) error {
	if r.shard == nil {
		return nil
	}
	r.options.Part = &sweep.Part{Index: r.shard.Index, Count: r.shard.Count}
	if r.out == "" && !r.quiet {
		warning("without --out, this shard leaves nothing for isdc merge")
	}
	_, err := mostCells(m, r.options.Only)
	return err
}

// mostCells is the size of the largest grid among the picked sweeps. It is an error if there is none.
func mostCells(m *model.Model, only []string) (most int, err error) {
	statements, err := m.Pick(only)
	for _, s := range statements {
		cells := min(len(s.Epsilons), 1)
		for _, e := range s.Epsilons {
			cells *= e.Points
		}
		most = max(most, cells)
	}
	if err == nil && most == 0 {
		err = errors.New("only a sweep can be split into shards, and this run has none")
	}
	return most, err
}

// complete reports whether a run has done all that it was asked to.
func (r *runner) complete(solves []result.Solve) bool {
	return !slices.ContainsFunc(solves, func(s result.Solve) bool {
		return s.Stop != result.Finished && (s.Stop != result.Partial || r.shard == nil)
	})
}
