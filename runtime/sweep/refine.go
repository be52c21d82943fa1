package sweep

import (
	"cmp"
	"context"
	"math"
	"slices"

	"isdc/runtime/result"
)

// gap is a stretch of the second goal, between two neighbours on the front, in which no limit has been tried.
type gap struct {
	middle float64
	size   float64 // its share of the distance between the neighbours, with each goal scaled to the front's range
}

// refine spends further solves on the largest gaps of a front of two goals.
func (r *run) refine(ctx context.Context) error {
	for r.Refine > 0 && len(r.Axes) == 1 && r.front.Failure == nil && ctx.Err() == nil {
		gaps := r.gaps()
		var subproblems []subproblem
		for _, g := range gaps[:min(len(gaps), r.waveSize(), r.Refine)] {
			// A much smaller gap waits, since a half of the largest may still be larger.
			if g.size > gaps[0].size/2 {
				subproblems = append(subproblems, subproblem{limits: []float64{math.Inf(1), g.middle}})
			}
		}
		if subproblems == nil {
			break
		}
		r.Refine -= len(subproblems)
		known := len(r.answers)
		if err := r.wave(ctx, subproblems, r.Refine == 0); err != nil {
			return err
		}
		for _, a := range r.answers[known:] {
			a.inGrid = true
		}
	}
	r.Refine = 0
	r.expect(0)
	return nil
}

// gaps lists the gaps, largest first.
func (r *run) gaps() (gaps []gap) {
	const narrowest = 1e-4 // of the range
	points := r.efficient()
	if len(points) < 2 {
		return nil
	}
	first, last := points[0].Values, points[len(points)-1].Values
	for i, a := range points[:len(points)-1] {
		left, right := a.Values, points[i+1].Values
		tried := right[1]
		for _, other := range r.answers {
			if other.limits[1] < left[1]-r.Tolerance.at(1, left[1]) {
				tried = max(tried, other.limits[1])
			}
		}
		if open := left[1] - tried; open > max(narrowest*(first[1]-last[1]), 4*r.Tolerance.at(1, tried)) {
			distance := math.Hypot((right[0]-left[0])/(last[0]-first[0]), (left[1]-right[1])/(first[1]-last[1]))
			gaps = append(gaps, gap{tried + open/2, distance * open / (left[1] - right[1])})
		}
	}
	slices.SortStableFunc(gaps, func(a, b gap) int { return cmp.Compare(b.size, a.size) })
	return gaps
}

// polish offers each answer that is not proved the designs of the nearest others, since a local solve can miss
// what the next one found.
func (r *run) polish(ctx context.Context) error {
	if r.Costly {
		return nil
	}
	var subproblems []subproblem
	for _, a := range r.answers {
		if a.Status != result.Optimal && a.Status != result.Infeasible && r.front.Failure == nil && ctx.Err() == nil {
			subproblems = append(subproblems, subproblem{limits: a.limits, standing: a, hints: r.neighbours(a)})
		}
	}
	return r.wave(ctx, subproblems, true)
}

// neighbours returns the points of the nearest answers on either side of one, in each further goal.
func (r *run) neighbours(a *answer) (points [][]float64) {
	position := a.limits
	if a.X != nil {
		position = a.Values
	}
	for goal := 1; goal < r.goals(); goal++ {
		for _, side := range [2]float64{-1, 1} {
			var nearest *answer
			for _, b := range r.answers {
				if b.X != nil && side*(b.Values[goal]-position[goal]) > r.Tolerance.at(goal, b.Values[goal]) &&
					(nearest == nil || side*b.Values[goal] < side*nearest.Values[goal]) {
					nearest = b
				}
			}
			if nearest != nil {
				points = append(points, nearest.X)
			}
		}
	}
	return points
}
