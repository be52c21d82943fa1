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
	past    []standing
	hopeful bool
}

type standing struct{ work, gap float64 }

func newReview(p Patience) *review { return &review{Patience: p, hopeful: true} }

// at returns the verdict after some work. tolerance is the gap that counts as closed. A gap below narrow gets the benefit
// of the doubt at first.
func (r *review) at(work, gap, tolerance, narrow float64) bool {
	n := len(r.past)
	if work < r.First/4 || n > 0 && work < 2*r.past[n-1].work {
		return r.hopeful
	}
	if r.past = append(r.past, standing{work, gap}); n == 0 || work < r.First {
		return r.hopeful
	}
	// The gap is taken to fall as a power of the work. Both counts are in quadruplings of that.
	before := r.past[max(n-2, 0)]
	pace := math.Log(before.gap/gap) / quadruplings(work/before.work)
	needed, left := math.Log(gap/tolerance)/pace, quadruplings(r.Reasonable/work)
	r.hopeful = pace > 0 && needed < r.Optimism*max(left, 0.25) || gap < narrow && (work < 4*r.First || gap < before.gap/2)
	return r.hopeful
}

func quadruplings(factor float64) float64 { return math.Log2(factor) / 2 }
