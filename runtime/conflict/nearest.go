package conflict

import (
	"cmp"
	"math"
	"slices"

	"isdc/compiler/model"
	"isdc/runtime/result"
)

// Nearest returns, of some points that are within their bounds, the one whose violations add up to least.
// It returns nil if there is none, or if that one violates no constraint or logic.
func Nearest(m *model.Model, points [][]float64) *result.Nearest {
	var nearest *result.Nearest
	least := math.Inf(1)
	for _, x := range points {
		if n, total := violations(newSubject(m, model.Solve{}), x); total < least && total > 0 {
			nearest, least = n, total
		}
	}
	return nearest
}

// undefinedViolation is what false logic or an undefined constraint counts for. A relative violation is seldom above 2.
const undefinedViolation = 100

func violations(s *subject, x []float64) (n *result.Nearest, total float64) {
	checked := s.Check(x)
	type miss struct {
		requirement
		relative, amount float64
	}
	var misses []miss
	for i, row := range s.Rows {
		if !checked.On(row.Disjunct) {
			continue
		}
		switch relative := checked.Meter.Violation(row.Body, row.Range()); {
		case math.IsNaN(relative):
			misses = append(misses, miss{requirement{result.ConstraintCause, i}, undefinedViolation, relative})
		case relative > s.Tolerance():
			value := checked.Point.Value(row.Body)
			misses = append(misses, miss{requirement{result.ConstraintCause, i}, relative, max(row.Lo-value, value-row.Up)})
		}
	}
	for i, p := range s.Logic {
		if checked.On(p.Disjunct) && checked.Point.Value(p.Node) != 1 {
			misses = append(misses, miss{requirement{result.LogicCause, i}, undefinedViolation, math.NaN()})
		}
	}
	slices.SortStableFunc(misses, func(a, b miss) int { return cmp.Compare(b.relative, a.relative) })
	n = &result.Nearest{Point: x, DisjunctOn: checked.DisjunctOn}
	for k, miss := range misses {
		if total += miss.relative; k < mostViolations {
			v := result.Violation{Cause: s.cause(miss.requirement), Amount: miss.amount}
			for _, j := range s.reads([]requirement{miss.requirement}) {
				v.Variables = append(v.Variables, int(j))
			}
			n.Violations = append(n.Violations, v)
		}
	}
	return n, total
}

const mostViolations = 100
