package sweep_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"isdc/runtime/sweep"
)

// listLog serves a sweep with one job.
type listLog struct {
	keys    []sweep.Key
	entries []sweep.Entry
}

func (l *listLog) Find(key sweep.Key) (*sweep.Entry, error) {
	if at := slices.IndexFunc(l.keys, func(k sweep.Key) bool { return fmt.Sprint(k) == fmt.Sprint(key) }); at >= 0 {
		return &l.entries[at], nil
	}
	return nil, nil
}

func (l *listLog) Add(key sweep.Key, entry sweep.Entry) {
	l.keys, l.entries = append(l.keys, key), append(l.entries, entry)
}

func (l *listLog) Grid() []sweep.Key {
	grid := slices.DeleteFunc(slices.Clone(l.keys), func(k sweep.Key) bool { return math.IsInf(slices.Min(k.Limits), 1) })
	slices.SortFunc(grid, func(a, b sweep.Key) int { return slices.Compare(b.Limits, a.Limits) })
	return grid
}

func TestASweepResumesFromAnyPartOfItsLog(t *testing.T) {
	// The fixed cost has the pay-off table made twice.
	designs, whole := randomTable(1, []float64{1e6, 0}, []float64{1, 1}), &listLog{}
	s, solves := designs.sweep(21), 0
	s.Log, s.Solve = whole, func(ctx context.Context, task sweep.Task) (*sweep.Outcome, error) {
		solves++
		return designs.solve(ctx, task)
	}
	expectFront(t, "at first", s, designs.pareto())
	for kept := 1; kept <= len(whole.keys); kept++ {
		before := solves
		s.Log, solves = &listLog{slices.Clone(whole.keys[:kept]), slices.Clone(whole.entries[:kept])}, 0
		if expectFront(t, fmt.Sprint(kept, " entries"), s, designs.pareto()); solves >= before {
			t.Errorf("%d entries leave %d solves, and one fewer left %d", kept, solves, before)
		}
	}
	if solves != 0 {
		t.Errorf("the whole log leaves %d solves", solves)
	}
}

func TestPartsJoinOnceAllAreDone(t *testing.T) {
	s := steps.sweep(11)
	s.Log = &listLog{}
	join := s
	join.Part = &sweep.Part{Count: 2, Join: true}
	for index := 1; index <= 2; index++ {
		if front, err := join.Run(t.Context()); err != nil || front.Missing == nil || front.Missing[0].Part != index {
			t.Fatalf("before part %d, %v are missing; %v", index, front.Missing, err)
		}
		s.Part = &sweep.Part{Index: index, Count: 2}
		if _, err := s.Run(t.Context()); err != nil {
			t.Fatal(err)
		}
	}
	expectFront(t, "joined", join, steps)
}
