package scaling

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/program"
)

// fit is a sparse robust regression: it minimises the weighted sum of the observations' absolute errors, smoothed
// near zero, by iteratively reweighted least squares. A minority of outliers then has no pull, however far out.
type fit struct {
	limits       []interval.Interval // by unknown
	observations []observation
	entries      []program.Entry
}

// observation says that its entries, which end at end, add up to value.
type observation struct {
	end           int
	value, weight float64
}

const (
	reweightings = 12
	smoothing    = 1    // an error below this counts as its square
	limitWeight  = 10   // holds an unknown that has left its limits
	closeEnough  = 0.02 // a step this short changes no unit that matters

	// The steps of conjugate gradients for each reweighting. A large model gets fewer, which together read so many entries.
	fewestSteps, mostSteps = 8, 60
	stepsWork              = 8_000_000
)

// addUnknown adds the size of a quantity that lies within a range.
func (f *fit) addUnknown(reach interval.Interval) int {
	limits := interval.Whole
	if size := reach.Abs(); !reach.Empty() && size.Up > 0 {
		limits = interval.Interval{Lo: log2(size.Lo), Up: log2(size.Up)}
	}
	f.limits = append(f.limits, limits)
	return len(f.limits) - 1
}

// observe says that a size, less some unknowns, has a value.
func (f *fit) observe(weight float64, size form, value float64, less ...program.Entry) {
	if size.vanishes || len(size.entries)+len(less) == 0 || !expr.Finite(value-size.constant) {
		return
	}
	f.entries = append(f.entries, size.entries...)
	for _, e := range less {
		f.entries = append(f.entries, program.Entry{Column: e.Column, Coef: -e.Coef})
	}
	f.observations = append(f.observations, observation{len(f.entries), value - size.constant, weight})
}

func (f *fit) solve(ctx context.Context) []float64 {
	n := len(f.limits)
	x, weights := make([]float64, n), make([]float64, len(f.observations))
	anchor, hold := make([]float64, n), make([]float64, n)
	for pass := range reweightings {
		f.each(x, func(k int, _ []program.Entry, sum float64) {
			// The first pass is plain least squares, which does not depend on where x starts.
			if weights[k] = f.observations[k].weight; pass > 0 {
				weights[k] /= max(smoothing, math.Abs(sum-f.observations[k].value))
			}
		})
		for j, limits := range f.limits {
			if pass > 0 && !limits.Contains(x[j]) {
				anchor[j], hold[j] = limits.Clamp(x[j]), limitWeight
			} else {
				anchor[j], hold[j] = limits.Clamp(0), priorWeight/max(smoothing, math.Abs(x[j]))
			}
		}
		if f.leastSquares(ctx, x, weights, anchor, hold) < closeEnough && pass > 0 || ctx.Err() != nil {
			break
		}
	}
	for j, limits := range f.limits {
		x[j] = limits.Clamp(x[j])
	}
	return x
}

// each gives every observation's entries, and their sum at x.
func (f *fit) each(x []float64, visit func(k int, entries []program.Entry, sum float64)) {
	start := 0
	for k, o := range f.observations {
		entries, sum := f.entries[start:o.end], 0.0
		for _, e := range entries {
			sum += e.Coef * x[e.Column]
		}
		visit(k, entries, sum)
		start = o.end
	}
}

// leastSquares improves x by conjugate gradients with a diagonal preconditioner, and returns how far it moved.
// Each unknown is also drawn to its anchor, with the weight hold.
func (f *fit) leastSquares(ctx context.Context, x, weights, anchor, hold []float64) (moved float64) {
	n := len(x)
	residual, diagonal, scaled := make([]float64, n), append([]float64(nil), hold...), make([]float64, n)
	direction, product := make([]float64, n), make([]float64, n)
	for j := range x {
		residual[j] = hold[j] * (anchor[j] - x[j])
	}
	f.each(x, func(k int, entries []program.Entry, sum float64) {
		for _, e := range entries {
			residual[e.Column] += weights[k] * e.Coef * (f.observations[k].value - sum)
			diagonal[e.Column] += weights[k] * e.Coef * e.Coef
		}
	})
	former := math.Inf(1)
	for range min(max(stepsWork/(1+len(f.entries)), fewestSteps), mostSteps) {
		if floats.DivTo(scaled, residual, diagonal); floats.Norm(scaled, math.Inf(1)) < closeEnough/100 || ctx.Err() != nil {
			break
		}
		fresh := floats.Dot(scaled, residual)
		floats.AddScaledTo(direction, scaled, fresh/former, direction)
		floats.MulTo(product, hold, direction)
		f.each(direction, func(k int, entries []program.Entry, sum float64) {
			for _, e := range entries {
				product[e.Column] += weights[k] * e.Coef * sum
			}
		})
		step := fresh / floats.Dot(direction, product)
		floats.AddScaled(x, step, direction)
		floats.AddScaled(residual, -step, product)
		former, moved = fresh, moved+step*floats.Norm(direction, math.Inf(1))
	}
	return moved
}
