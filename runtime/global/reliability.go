package global

import (
	"cmp"
	"context"
	"math"
	"slices"

	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/runtime/bnb"
)

// candidate is a split on an integer variable.
type candidate struct {
	sides [2]branch
	score float64
}

// fractional lists the splits on the integers that x leaves fractional, the most promising first.
func (t *Tree) fractional(box []interval.Interval, x []float64) (candidates []candidate) {
	for _, j := range t.Integers {
		if box[j].Fixed() || math.Abs(x[j]-math.Round(x[j])) <= model.Tolerance {
			continue
		}
		var c candidate
		for side, to := range t.split(j, box[j], x) {
			direction := bnb.Direction{Column: j, Up: side == 1}
			c.sides[side] = branch{choice: to, Branch: bnb.Branch{Direction: direction, Distance: math.Abs(x[j] - to.to.Clamp(x[j]))}}
		}
		c.score = t.nodes.Score(c.sides[0].Branch, c.sides[1].Branch)
		candidates = append(candidates, c)
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	return candidates
}

// reliabilityBranch takes the split with the best pseudocosts. Where those rest on too few observations, it solves the
// relaxation on both sides instead (Achterberg, Koch and Martin, 2005).
func (w *worker) reliabilityBranch(ctx context.Context, l *relaxation, candidates []candidate, v *verdict, cutoff float64) ([]branch, error) {
	from, probed := v.bound.Value(), 0
	for i := 0; i < len(candidates) && len(candidates) > 1 && probed < params.strongBranch && from > math.Inf(-1); i++ {
		c := &candidates[i]
		if min(w.nodes.Observed(c.sides[0].Direction), w.nodes.Observed(c.sides[1].Direction)) >= params.reliability {
			continue
		}
		probed++
		var gains [2]float64
		for side := range c.sides {
			if err := l.probe(ctx, &c.sides[side], w.factored.Value); err != nil {
				return nil, err
			}
			gains[side] = max(min(c.sides[side].bound.Value(), cutoff)-from, 0)
			if gains[side] < math.Inf(1) {
				v.probes = append(v.probes, bnb.Observation{Branch: c.sides[side].Branch, Gain: gains[side]})
			}
		}
		if max(c.sides[0].bound.Value(), c.sides[1].bound.Value()) >= cutoff {
			return c.sides[:], nil
		}
		c.score = w.nodes.ScoreOfGains(gains[:]...)
	}
	best := slices.MaxFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.score, b.score) })
	return best.sides[:], nil
}

// probe gives a branch the bound of the relaxation within it.
func (l *relaxation) probe(ctx context.Context, b *branch, objective int) error {
	whole := l.box[b.variable]
	l.SetBounds(b.variable, b.to)
	defer l.SetBounds(b.variable, whole)
	solution, err := l.minimise(ctx, objective, 1)
	b.bound = solution.Bound
	return err
}
