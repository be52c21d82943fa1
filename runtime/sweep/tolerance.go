package sweep

import (
	"context"
	"math"
	"slices"
)

// Tolerance is the difference in each goal that counts as none.
type Tolerance struct {
	// Relative is that difference as a share of the goal's value, or of 1 if that is more; but at most of its span.
	Relative float64
	// Spans follow the front's own range, so that neither a large fixed cost nor risks that are all tiny blur it.
	Spans []float64 // by goal; +Inf while unknown
}

func (t Tolerance) at(goal int, v float64) float64 {
	return t.Relative * min(max(1, math.Abs(v)), t.Spans[goal])
}

// Within reports whether each value is at most its limit, to the tolerance.
func (t Tolerance) Within(values, limits []float64) bool {
	for k, limit := range limits {
		if !math.IsInf(limit, 1) && !(values[k] <= limit+t.at(k, limit)) {
			return false
		}
	}
	return true
}

const (
	spanRanges = 10   // a span is this many times the goal's range
	sharpness  = 1e-2 // answers are blurred if they do not tell a range to this share of itself
	// A span is at least this share of the goal's size, since differences must stand out from the solvers' errors.
	leastSpan  = 1e-5
	leastRange = 1e-9 // a range below this share of that size is none
	// A goal's size leaves out its constant, which costs no accuracy but that of one addition; this share allows for that.
	constantShare = 1e-4
)

// spanOf returns the span of a goal that runs over a range, or +Inf if that tells nothing.
func (r *run) spanOf(goal int, least, greatest float64) float64 {
	if span := max(spanRanges*(greatest-least), leastSpan*r.sizeOf(goal, least, greatest)); span > 0 {
		return span
	}
	return math.Inf(1)
}

func (r *run) sizeOf(goal int, least, greatest float64) float64 {
	var constant float64
	if r.Reaches != nil {
		constant = r.Reaches[goal].Constant
	}
	return max(math.Abs(least-constant), math.Abs(greatest-constant), constantShare*math.Abs(constant))
}

// presetSpans sets the spans from what is known before any solve.
func (r *run) presetSpans() {
	r.Tolerance.Spans = slices.Clone(r.Tolerance.Spans)
	for k := range r.goals() {
		switch {
		case k > 0 && r.Axes[k-1].Range != nil:
			r.Tolerance.Spans[k] = r.spanOf(k, r.Axes[k-1].Range[0], r.Axes[k-1].Range[1])
		case r.Reaches != nil && r.Reaches[k].Least < r.Reaches[k].Greatest:
			r.Tolerance.Spans[k] = r.spanOf(k, r.Reaches[k].Least, r.Reaches[k].Greatest)
		}
	}
}

// fitSpans sets the spans of the goals without a given range from the answers. It reports whether those were found
// too loosely to tell the ranges.
func (r *run) fitSpans() (blurred bool) {
	spans := slices.Clone(r.Tolerance.Spans)
	for k := range spans {
		least, greatest := extremes(r.answers, k)
		size, width := max(math.Abs(least), math.Abs(greatest)), greatest-least
		switch {
		case width < 0 || size == 0 || k > 0 && r.Axes[k-1].Range != nil:
		case r.sharpening && width <= leastRange*r.sizeOf(k, least, greatest):
			spans[k] = math.Inf(1)
		default:
			blurred = blurred || max(r.Gap*min(size, spans[k]), r.Tolerance.at(k, size)) > sharpness*width
			spans[k] = r.spanOf(k, least, greatest)
		}
	}
	r.Tolerance.Spans = spans
	return blurred
}

// sharply runs the stage that first shows the goals' ranges. A range may be small beside its goal's value, and so lost
// in the gap; the stage then runs again, with the gap measured against the range.
func (r *run) sharply(ctx context.Context, stage func(context.Context) error) error {
	if err := stage(ctx); err != nil || r.front.Failure != nil || r.Costly || !r.fitSpans() || ctx.Err() != nil {
		return err
	}
	blurred, wasCut := r.answers, r.front.Cut
	r.answers, r.sharpening, r.front.Cut = nil, true, false
	err := stage(ctx)
	if err != nil || r.front.Cut || ctx.Err() != nil || r.front.Failure != nil {
		r.answers, r.front.Failure, r.front.Cut = blurred, nil, r.front.Cut || wasCut
	}
	r.fitSpans()
	r.sharpening = false
	return err
}
