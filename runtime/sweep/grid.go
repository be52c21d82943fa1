package sweep

import (
	"context"
	"math"
	"slices"

	"isdc/runtime/result"
)

// waveSize is how many subproblems are answered side by side. Larger waves learn less from each other.
func (r *run) waveSize() int {
	if r.Costly {
		return 1
	}
	return 4
}

// answerGrid answers every cell of the grid, directly or through a looser one.
//
// With three or more goals the pay-off table can miss the worst end of a range. So such a range also gets a level
// with no limit, and is then extended, at the same spacing, as far as the points found there reach.
func (r *run) answerGrid(ctx context.Context) error {
	levels, answer := r.levels(), r.answerCells
	if r.Part != nil {
		answer = r.gather
	}
	if err := answer(ctx, cellsOf(levels)); err != nil || len(r.Axes) == 1 || r.front.Missing != nil {
		return err
	}
	for k, axis := range r.Axes {
		if axis.Range == nil {
			levels[k] = r.widened(k, levels[k])
		}
	}
	return r.answerCells(ctx, cellsOf(levels))
}

// extremes returns the least and greatest value of a goal among the answers.
func extremes(answers []*answer, goal int) (least, greatest float64) {
	least, greatest = math.Inf(1), math.Inf(-1)
	for _, a := range answers {
		if a.X != nil {
			least, greatest = min(least, a.Values[goal]), max(greatest, a.Values[goal])
		}
	}
	return least, greatest
}

func (r *run) levels() [][]float64 {
	levels := make([][]float64, len(r.Axes))
	for k := range levels {
		levels[k] = r.levelsOf(k)
	}
	return levels
}

// levelsOf returns an axis's limits from loose to tight.
func (r *run) levelsOf(k int) []float64 {
	axis := r.Axes[k]
	best, worst := extremes(r.answers, k+1)
	if axis.Range != nil {
		best, worst = axis.Range[0], axis.Range[1]
	}
	levels := []float64{worst}
	for i := 1; i < axis.Points && worst-best > r.Tolerance.at(k+1, worst); i++ {
		share := float64(i) / float64(axis.Points-1)
		levels = append(levels, worst*(1-share)+best*share)
	}
	if axis.Range == nil && len(r.Axes) > 1 {
		return append([]float64{math.Inf(1)}, levels...)
	}
	return levels
}

// widened adds to levels, whose first is no limit, at most as many again as the axis has points.
func (r *run) widened(k int, levels []float64) []float64 {
	_, worst := extremes(r.answers, k+1)
	top, points := levels[1], r.Axes[k].Points
	step := (worst - top) / float64(points)
	if len(levels) > 2 {
		step = max(step, top-levels[2])
	}
	for i := 1; i < points && top+float64(i)*step < worst-r.Tolerance.at(k+1, worst); i++ {
		levels = slices.Insert(levels, 1, top+float64(i)*step)
	}
	return levels
}

// cellsOf lists the limits of all goals for each combination of levels, the loosest first.
func cellsOf(levels [][]float64) [][]float64 {
	cells := [][]float64{{math.Inf(1)}}
	for _, axis := range levels {
		var longer [][]float64
		for _, cell := range cells {
			for _, level := range axis {
				longer = append(longer, append(slices.Clip(cell), level))
			}
		}
		cells = longer
	}
	return cells
}

func (r *run) answerCells(ctx context.Context, open [][]float64) error {
	for checked := 0; r.front.Failure == nil; {
		fresh := r.answers[checked:]
		checked = len(r.answers)
		open = slices.DeleteFunc(open, func(cell []float64) bool { return r.claim(fresh, cell) })
		if r.expect(len(open)); len(open) == 0 || ctx.Err() != nil {
			break
		}
		// The cells are spread out, so that each leads a stretch of tighter ones. The first of all goes alone.
		size := min(r.waveSize(), len(open), 1+r.waveSize()*len(r.answers))
		subproblems := make([]subproblem, size)
		for i := range subproblems {
			subproblems[i].limits = open[i*len(open)/size]
		}
		if err := r.wave(ctx, subproblems, size == len(open) && r.Refine == 0); err != nil {
			return err
		}
	}
	return nil
}

// claim makes the first of some answers that fits a cell stand for it, and reports whether there is one.
func (r *run) claim(answers []*answer, cell []float64) bool {
	at := slices.IndexFunc(answers, func(a *answer) bool { return r.fits(a, cell) })
	if at >= 0 {
		answers[at].inGrid = true
	}
	return at >= 0
}

// fits reports whether a cell would get this same answer: a point that fits it, or none within looser limits.
func (r *run) fits(a *answer, cell []float64) bool {
	switch {
	case slices.Equal(a.limits, cell):
		return true
	case !r.Tolerance.Within(cell, a.limits):
		return false
	case a.X == nil:
		return a.Stop == result.Finished
	}
	return r.Tolerance.Within(a.Values, cell)
}
