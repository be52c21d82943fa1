package proof

import (
	"math"

	"isdc/compiler/expr"
	"isdc/compiler/scaling"
)

// HiGHS's branch and cut leaves no certificate. Its bound is taken on trust, but only for a program whose numbers lie
// in a range where that has been measured to be safe; docs/claims.md has the figures.
const (
	widestCosts     = 1e5  // the ratio of the largest to the smallest, as scaling.WidestRow is for a row
	largestTrusted  = 1e7  // of a coefficient or cost
	largestConstant = 1e15 // of the offset, or of the cost of a fixed column
	leastOfLargest  = 1e-3 // of the largest cost; a row that is small throughout is scaled up
)

// Trusted returns the bound that HiGHS reports for the program with some columns integer, or none if the program's
// numbers are out of range.
func (lp *LP) Trusted(reported float64) Bound {
	if !lp.InRange() {
		return Bound{}
	}
	return proved(reported)
}

// InRange reports whether HiGHS's bound on the program would be trusted.
func (lp *LP) InRange() bool {
	var costs spread
	for j, cost := range lp.Cost {
		if costs.add(lp, j, cost); !(max(math.Abs(cost), math.Abs(lp.Offset)) < largestConstant) {
			return false
		}
	}
	for _, row := range lp.Rows {
		if !expr.Finite(row.Range.Lo) && !expr.Finite(row.Range.Up) {
			continue
		}
		var coefs spread
		for _, e := range row.Entries {
			coefs.add(lp, e.Column, e.Coef)
		}
		if !coefs.within(scaling.WidestRow) {
			return false
		}
	}
	return costs.within(widestCosts) && (costs.largest == 0 || costs.largest >= leastOfLargest)
}

// spread is the range of the sizes of some coefficients, but for zeros and those of fixed columns.
type spread struct{ least, largest float64 }

func (s *spread) add(lp *LP, column int, coef float64) {
	if size := math.Abs(coef); size > 0 && !lp.Box[column].Fixed() {
		if s.largest = max(s.largest, size); s.least == 0 || size < s.least {
			s.least = size
		}
	}
}

func (s spread) within(ratio float64) bool {
	return s.largest <= ratio*s.least && s.largest <= largestTrusted
}
