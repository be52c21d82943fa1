package nlp

import (
	"math"
	"math/rand/v2"

	"isdc/compiler/interval"
)

// Start says where an attempt begins.
type Start struct {
	// Point gives the program's variables. If it is nil, Attempt chooses them: 0 takes the modeller's starts
	// and the middle of the bounds, 1 takes values near zero, and each later one takes its own random point.
	Point   []float64
	Attempt int
	Warm    bool // Point nearly solves the subproblem

	MostWork float64 // 0 for no limit

	// Interim, if not nil, gets a better feasible iterate of a long attempt now and then, as a point of the program.
	Interim func(x []float64)
}

// wideRange is the width beyond which bounds say little about a variable's size.
const wideRange = 1e4

func (s *Subproblem) startingPoint(start Start) []float64 {
	x := make([]float64, len(s.variables))
	random := rand.New(rand.NewPCG(uint64(start.Attempt), 1))
	for k, v := range s.variables {
		given := s.presolved.start[v]
		switch {
		case start.Point != nil:
			x[k] = s.box[k].Clamp(start.Point[v])
		case start.Attempt > 1:
			x[k] = randomValue(random, s.box[k], given, start.Attempt)
		case start.Attempt == 1:
			x[k] = nearZero(s.box[k], 0.01)
		default:
			x[k] = usualValue(s.box[k], given)
		}
	}
	return x
}

func usualValue(box interval.Interval, given float64) float64 {
	switch {
	case !math.IsNaN(given):
		return box.Clamp(given)
	case box.Up-box.Lo <= wideRange || box.Lo > 0 && box.Up < 100*box.Lo:
		return box.Lo/2 + box.Up/2
	}
	return nearZero(box, 1)
}

// nearZero is a small value that keeps a margin from the bounds.
func nearZero(box interval.Interval, margin float64) float64 {
	margin = min(margin*max(1, math.Abs(box.Clamp(0))), (box.Up-box.Lo)*min(margin, 0.5))
	return min(max(margin, box.Lo+margin), box.Up-margin)
}

// randomValue samples within bounds. Attempts take turns at the size that they assume where bounds are wide,
// and every other one stays near a start that the modeller gave.
func randomValue(random *rand.Rand, box interval.Interval, given float64, attempt int) float64 {
	reach := [...]float64{1, 10, 1, 100, 3, 1e3, 0.1, wideRange}[attempt/2%8]
	centre := box.Clamp(0)
	switch {
	case !math.IsNaN(given) && attempt%2 == 0:
		centre = box.Clamp(given)
		reach = max(0.5*math.Abs(centre), 0.05*min(box.Up-box.Lo, 20))
	case box.Up-box.Lo <= wideRange && attempt%4 != 0, box.Bounded() && attempt%4 == 3:
		reach = math.Inf(1)
	default:
		reach *= max(1, math.Abs(centre))
	}
	near := box.Meet(interval.Interval{Lo: centre - reach, Up: centre + reach})
	if centre == 0 && attempt%3 != 0 && near.Up > 0 && !box.Bounded() {
		near.Lo = 0 // most quantities that are declared free are positive
	}
	return near.Lo + random.Float64()*(near.Up-near.Lo)
}
