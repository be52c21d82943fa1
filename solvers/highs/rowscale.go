package highs

import "math"

// The sizes of coefficient that HiGHS takes.
const (
	leastCoefficient        = 1e-12 // the least value of the option small_matrix_value
	defaultLeastCoefficient = 1e-9
	largestCoefficient      = 1e12
	largestLifted           = 1e6 // a row is scaled up no further for the sake of a small coefficient
)

// rowScale returns the power of two that brings a row's coefficients within HiGHS's range, and is 1 for most rows.
// If they span more than 18 orders of magnitude, HiGHS does not see the smallest, and solves a nearby model.
func rowScale(values []float64) float64 {
	least, most := math.Inf(1), 0.0
	for _, v := range values {
		if v != 0 {
			least, most = min(least, math.Abs(v)), max(most, math.Abs(v))
		}
	}
	scale := 1.0
	switch {
	case most == 0:
	case most > largestCoefficient:
		scale = largestCoefficient / most
	case most < 1e-4 || least <= defaultLeastCoefficient && most < 1:
		scale = min(1/most, 1e100)
	}
	if lifted := 4 * leastCoefficient / least; lifted > scale && lifted*most <= largestLifted {
		scale = lifted
	}
	_, exponent := math.Frexp(scale)
	return math.Ldexp(1, exponent-1)
}

// scaledBounds keeps a bound that scaling made enormous within what HiGHS accepts, by loosening it.
func (r row) scaledBounds() (lo, up float64) {
	const limit = infinite / 2
	return min(r.lo*r.scale, limit), max(r.up*r.scale, -limit)
}
