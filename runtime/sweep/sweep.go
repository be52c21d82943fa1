// Package sweep finds a Pareto front by the epsilon-constraint method (Haimes, Lasdon and Wismer, 1971).
//
// A lexicographic pay-off table gives the range of each further goal. A grid of limits on those goals is then
// answered from loose to tight: the first goal is minimised within the limits, and ties are broken by the others
// in turn, so that no point is weakly dominated. A cell needs no solve if the answer to a looser one fits it.
// Last, each design is offered to its neighbours, and dominated points are dropped.
//
// Cells are solved in waves, whose contents depend only on the answers before them. So the front is the same
// however many goroutines solve a wave. All goals here are minimised.
//
// This package is internal to isdc and may change in any release.
package sweep

import (
	"context"
	"math"
	"slices"

	"isdc/runtime/result"
	"isdc/runtime/search"
)

// Axis is a goal other than the first.
type Axis struct {
	Points int
	Range  *[2]float64 // nil to take it from the pay-off table
}

// Reach is what is known of a goal before any solve: bounds on it, and the constant among its terms.
type Reach struct{ Least, Greatest, Constant float64 }

// Task asks for the least value of one goal, while each goal stays within its limit.
type Task struct {
	Goal      int
	Limits    []float64 // by goal; +Inf for none
	Spans     []float64 // as in a Tolerance
	Depth     search.Depth
	Pool      *search.Pool // may be nil
	Incumbent []float64    // a point known to be within the limits; may be nil
	Jobs      int
	Trace     func(line string) // may be nil
}

// Outcome is what came of a task.
type Outcome struct {
	result.Solve
	X      []float64 // of the program; nil without a point, and then so are the next two
	Values []float64 // by goal
	Traded []bool    // by goal: tightening its limit would raise the task's goal, in X's configuration
	// Bought is about how much of the objective comes from passing the limits within their tolerance.
	Bought float64
	Pool   *search.Pool
}

// Sweep is the settings of a sweep.
type Sweep struct {
	Axes      []Axis
	Reaches   []Reach // by goal; may be nil
	Tolerance Tolerance
	Gap       float64 // relative
	Costly    bool    // each solve is, and uses all the jobs by itself: make none that may prove needless
	Refine    int
	Jobs      int
	Solve     func(context.Context, Task) (*Outcome, error) // called concurrently
	Describe  func(Task) string                             // for the trace
	Trace     func(line string)                             // may be nil
	Log       Log                                           // may be nil
	Part      *Part                                         // nil for the whole sweep
	Progress  func(result.Progress)                         // may be nil
}

// Front is what a sweep found.
type Front struct {
	Points []*Outcome // by ascending first goal
	Stats  result.Stats
	// Failure is the outcome that says why there are no points, or that some goal is unbounded; otherwise nil.
	Failure     *Outcome
	FailedGoal  int
	Cut         bool      // a time limit or an interruption cut some solve short
	Crash       []string  // the notes of the first solve that a crash cut short
	Missing     []Missing // after joining parts
	Unexplained int       // how many limits were left with no point and no proof that there is none
}

// answer is the best design within some limits.
type answer struct {
	*Outcome
	limits []float64
	first  *search.Pool // of the search for the first goal
	inGrid bool         // it answers a cell of the grid
}

type run struct {
	Sweep
	answers     []*answer
	front       Front
	done, total int  // steps
	sharpening  bool // a stage is running again; see sharply
}

// Run carries out the sweep. If ctx ends or there is an error, the front has the points so far.
func (s Sweep) Run(ctx context.Context) (Front, error) {
	r := &run{Sweep: s}
	stages := []func(context.Context) error{r.payOff, r.fillGrid, r.refine, r.polish}
	if r.Part != nil && !r.Part.Join {
		r.Refine, stages = 0, append(stages[:1], r.answerPart)
	}
	var err error
	for _, stage := range stages {
		if err == nil && r.front.Failure == nil && r.front.Missing == nil {
			err = stage(ctx)
		}
	}
	if err != nil || r.Part != nil && r.Part.Index == 0 && !r.Part.Join {
		for _, a := range r.answers { // the grid has had no chance to claim them
			a.inGrid = true
		}
	}
	r.conclude(ctx)
	return r.front, err
}

func (r *run) goals() int { return len(r.Axes) + 1 }

func (r *run) noLimits() []float64 { return slices.Repeat([]float64{math.Inf(1)}, r.goals()) }

func (r *run) rangesGiven() bool {
	return !slices.ContainsFunc(r.Axes, func(a Axis) bool { return a.Range == nil })
}

// payOff finds the goals' ranges, unless every one is given.
func (r *run) payOff(ctx context.Context) error {
	// A simulator's noise is relative to its outputs' values, whatever their range.
	if !r.Costly {
		r.presetSpans()
	}
	if r.rangesGiven() {
		return nil
	}
	return r.sharply(ctx, r.minimiseEachFirst)
}

// fillGrid answers the grid, which without a pay-off table is what shows the first goal's range.
// The parts of a sweep each see too little of that.
func (r *run) fillGrid(ctx context.Context) error {
	switch {
	case !r.rangesGiven():
		return r.answerGrid(ctx)
	case r.Part == nil:
		return r.sharply(ctx, r.answerGrid)
	}
	err := r.answerGrid(ctx)
	if !r.Costly {
		r.fitSpans()
	}
	return err
}

func (r *run) minimiseEachFirst(ctx context.Context) error {
	r.expect(max(r.gridSize(), r.goals()))
	if err := r.wave(ctx, []subproblem{{limits: r.noLimits()}}, false); err != nil || r.front.Failure != nil {
		return err
	}
	if root := r.answers[0]; root.X == nil {
		r.front.Failure, r.front.Cut = root.Outcome, root.Stop != result.Finished
		return nil
	}
	var rows []subproblem
	for goal := 1; goal < r.goals(); goal++ {
		rows = append(rows, subproblem{lead: goal, limits: r.noLimits()})
	}
	return r.wave(ctx, rows, false)
}

func (r *run) gridSize() int {
	size := 1
	for _, a := range r.Axes {
		size *= a.Points
	}
	return size
}

// expect notes how many steps are left, besides those of refining.
func (r *run) expect(left int) {
	r.total = r.done + left + r.Refine
	r.report()
}

func (r *run) report() {
	if r.Progress != nil {
		r.Progress(result.Progress{Objective: math.NaN(), Bound: math.NaN(), Stats: r.front.Stats, Done: r.done, Total: r.total})
	}
}

func (r *run) conclude(ctx context.Context) {
	r.front.Cut = r.front.Cut || ctx.Err() != nil
	if r.front.Failure != nil {
		return
	}
	for _, a := range r.efficient() {
		r.front.Points = append(r.front.Points, a.Outcome)
	}
	for _, a := range r.answers {
		if a.Status == result.Unknown && a.Stop == result.Finished {
			r.front.Unexplained++
		}
	}
	if len(r.front.Points) == 0 && len(r.answers) > 0 && r.answers[0].X == nil && (r.Part == nil || r.Part.Join && r.front.Missing == nil) {
		r.front.Failure = r.answers[0].Outcome
	}
}

// efficient returns the answers that belong to the front, by ascending first goal.
func (r *run) efficient() []*answer {
	found := slices.DeleteFunc(slices.Clone(r.answers), func(a *answer) bool { return a.X == nil })
	// Of equal points the one that is best established stays, so it must come first.
	slices.SortStableFunc(found, func(a, b *answer) int { return strength(b.Status) - strength(a.Status) })
	var kept []*answer
	for _, a := range found {
		if at := slices.IndexFunc(kept, func(b *answer) bool { return r.Tolerance.Within(b.Values, a.Values) }); at >= 0 {
			// a stands for a cell, so what replaces it does too.
			kept[at].inGrid = kept[at].inGrid || a.inGrid
			continue
		}
		kept = slices.DeleteFunc(kept, func(b *answer) bool {
			dominated := r.Tolerance.Within(a.Values, b.Values)
			a.inGrid = a.inGrid || dominated && b.inGrid
			return dominated
		})
		kept = append(kept, a)
	}
	kept = slices.DeleteFunc(kept, func(a *answer) bool { return !a.inGrid || !r.inRanges(a) })
	slices.SortFunc(kept, func(a, b *answer) int { return slices.Compare(a.Values, b.Values) })
	return kept
}

func (r *run) inRanges(a *answer) bool {
	for k, axis := range r.Axes {
		if v := a.Values[k+1]; axis.Range != nil && (v < axis.Range[0]-r.Tolerance.at(k+1, v) || v > axis.Range[1]+r.Tolerance.at(k+1, v)) {
			return false
		}
	}
	return true
}

func strength(s result.Status) int {
	return slices.Index([]result.Status{result.Feasible, result.Local, result.Optimal}, s)
}

// Status is the weakest of the points', or else says why there are none.
func (f *Front) Status() result.Status {
	switch {
	case f.Failure != nil:
		return f.Failure.Status
	case len(f.Points) == 0:
		return result.Unknown
	}
	return slices.MinFunc(f.Points, func(a, b *Outcome) int { return strength(a.Status) - strength(b.Status) }).Status
}
