package sweep

import (
	"context"
	"math"
	"slices"

	"isdc/runtime/result"
	"isdc/runtime/search"
)

// A sweep's course depends only on its answers. So a sweep that takes them from a log, as far as that reaches, goes
// the same way as the one that wrote it, and ends with the same front.

// Key identifies a subproblem.
type Key struct {
	Lead      int
	Limits    []float64
	Standing  []float64 // the values to beat, if only hints are tried; +Inf for no point
	Sharpened bool      // it is asked again, with the gap measured against the range that the first answers showed
}

// Entry is what came of a subproblem.
type Entry struct {
	Outcome *Outcome  // nil if the standing answer stays
	Limits  []float64 // that the outcome is the best within
	First   *search.Pool
	Stats   result.Stats
}

// Log keeps finished subproblems. It must be safe for concurrent use.
type Log interface {
	Find(Key) (*Entry, error) // nil if it is unknown
	Add(Key, Entry)
	Grid() []Key // the known questions with limits, loosest first
}

// Part says that a sweep is one of several that share the grid, or that it joins them.
type Part struct {
	Index, Count int // from 1; with Index 0 it stops after the pay-off table
	Join         bool
}

func (r *run) keyOf(asked subproblem) Key {
	key := Key{Lead: asked.lead, Limits: asked.limits, Sharpened: r.sharpening}
	if asked.standing != nil {
		if key.Standing = asked.standing.Values; key.Standing == nil {
			key.Standing = r.noLimits()
		}
	}
	return key
}

// recallOrAsk answers a subproblem from the log, or else solves it and adds it to the log if it was finished.
func (q *subproblemRun) recallOrAsk(ctx context.Context, asked subproblem) error {
	if q.Log == nil {
		return q.ask(ctx, asked)
	}
	key := q.keyOf(asked)
	switch known, err := q.Log.Find(key); {
	case err != nil && ctx.Err() != nil: // its simulators have stopped, so it could not be checked
		q.cut = true
		return nil
	case err != nil:
		return err
	case known != nil:
		if q.stats = known.Stats; known.Outcome != nil {
			q.answer = &answer{Outcome: known.Outcome, limits: known.Limits, first: known.First}
		}
		return nil
	}
	// The end of a whole sweep is not kept: its explanation would be lost.
	if err := q.ask(ctx, asked); err != nil || q.cut || ctx.Err() != nil || q.unbounded != nil ||
		q.answer != nil && q.answer.X == nil && slices.Min(asked.limits) == math.Inf(1) {
		return err
	}
	entry := Entry{Stats: q.stats}
	if a := q.answer; a != nil {
		entry.Outcome, entry.Limits, entry.First = a.Outcome, a.limits, a.first
	}
	q.Log.Add(key, entry)
	return nil
}

// owner is the part that answers a cell. Each gets a stretch of neighbours, which spare one another solves.
func (p *Part) owner(cell, cells int) int { return 1 + cell*p.Count/cells }

func (r *run) answerPart(ctx context.Context) error {
	cells := cellsOf(r.levels())
	var own [][]float64
	for i, cell := range cells {
		if r.Part.owner(i, len(cells)) == r.Part.Index {
			own = append(own, cell)
		}
	}
	return r.answerCells(ctx, own)
}

// Missing is a cell that no part has answered.
type Missing struct {
	Limits []float64
	Part   int
}

// gather takes in the answers of all parts, and notes the cells that they leave open.
func (r *run) gather(ctx context.Context, cells [][]float64) error {
	var subproblems []subproblem
	for _, key := range r.Log.Grid() {
		// An earlier merge has also logged what it asked to refine or widen the front, which must wait for its turn.
		if slices.ContainsFunc(cells, func(cell []float64) bool {
			return r.Tolerance.Within(cell, key.Limits) && r.Tolerance.Within(key.Limits, cell)
		}) {
			subproblems = append(subproblems, subproblem{limits: key.Limits})
		}
	}
	if err := r.wave(ctx, subproblems, false); err != nil {
		return err
	}
	for i, cell := range cells {
		if !r.claim(r.answers, cell) {
			r.front.Missing = append(r.front.Missing, Missing{cell, r.Part.owner(i, len(cells))})
		}
	}
	return nil
}
