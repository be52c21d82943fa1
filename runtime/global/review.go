package global

import "math"

// Patience says what counts as a proof in sight. A work of 1e8 is about a second.
type Patience struct {
	First      float64 // the work before which there is no verdict
	Reasonable float64 // that a proof may take
	Optimism   float64 // the gap may yet close this many times as fast as it has
}

// review judges, each time that the work has doubled, whether the gap will close in reasonable time.
type review struct {
	Patience
	next    float64    // the work at which the next one is due
	gaps    [2]float64 // at the one before the last, and at the last
	hopeful bool
}

func newReview(p Patience) *review {
	return &review{p, p.First / 4, [2]float64{math.Inf(1), math.Inf(1)}, true}
}

// at returns the verdict after some work. tolerance is the gap that counts as closed. A gap below narrow gets the benefit
// of the doubt at first.
func (r *review) at(work, gap, tolerance, narrow float64) bool {
	if work < r.next {
		return r.hopeful
	}
	// Both are counted in quadruplings of the work.
	before := r.gaps[0]
	needed, left := math.Log(gap/tolerance)/math.Log(before/gap), math.Log(r.Reasonable/work)/math.Log(4)
	r.hopeful = work < r.First || gap < before && needed < r.Optimism*max(left, 0.25) || gap < narrow && (work < 4*r.First || gap < before/2)
	for r.gaps = [2]float64{r.gaps[1], gap}; r.next <= work; {
		r.next *= 2
	}
	return r.hopeful
}
