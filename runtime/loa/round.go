package loa

import (
	"context"
	"math"
	"slices"

	"isdc/compiler/model"
	"isdc/runtime/nlp"
	"isdc/runtime/search"
)

// A nonconvex master is a poor judge of counts, such as the number of modules that a duty needs, and a no-good cut
// on them removes little. So for each new structure, the values of the binaries, the counts are also found from
// the subproblem: they are relaxed, and then rounded one at a time.

// mostRoundings limits the subproblems that one structure's counts may take.
const mostRoundings = 40

func (l *solver) counts() []int {
	return slices.DeleteFunc(slices.Clone(l.Integers), func(j int) bool {
		return l.Bounds.Global[j].Up-l.Bounds.Global[j].Lo <= 1
	})
}

// roundCounts returns a configuration with the structure of v, or nil. If there is a master, the relaxed solution
// guides it; if not, only a structure that promises a better design is rounded.
func (l *solver) roundCounts(ctx context.Context, m *master, v *search.Visit) (*search.Visit, error) {
	counts, x := l.counts(), slices.Clone(v.Config)
	for _, j := range counts {
		x[j] = 0
	}
	structure := l.Key(&search.Visit{Config: x})
	if len(counts) == 0 || l.rounded[structure] {
		return nil, nil
	}
	l.rounded[structure] = true
	for _, j := range counts {
		x[j] = math.NaN()
	}
	out, err := l.solveRelaxed(ctx, x, nlp.Start{Point: v.Config}, nlp.Start{})
	if m != nil && out.Multipliers != nil {
		m.cutAt(out.X)
		m.guide(&search.Candidate{Outcome: out}, map[model.DisjunctID]bool{})
	}
	for step := 0; err == nil && step < mostRoundings && l.relaxedValue(out) < l.Cutoff(); step++ {
		j, found := l.coarsestFractional(out.X, counts)
		if !found {
			return l.NewVisit(out.X), nil
		}
		out, err = l.roundBothWays(ctx, x, j, out.X)
	}
	return nil, err
}

// roundBothWays fixes x[j] at the better of the whole numbers next to its value at a point.
func (l *solver) roundBothWays(ctx context.Context, x []float64, j int, point []float64) (nlp.Outcome, error) {
	x[j] = math.Floor(point[j])
	down, err := l.solveRelaxed(ctx, x, nlp.Start{Point: point})
	if err != nil {
		return down, err
	}
	x[j]++
	up, err := l.solveRelaxed(ctx, x, nlp.Start{Point: point})
	if l.relaxedValue(down) <= l.relaxedValue(up) {
		x[j]--
		return down, err
	}
	return up, err
}

func (l *solver) relaxedValue(out nlp.Outcome) float64 {
	if !out.Converged {
		return math.Inf(1)
	}
	return l.Program.Graph.At(out.X).Value(l.Program.Objective)
}

// coarsestFractional finds, of the counts that are not whole, the one with the fewest values.
// The finer ones can then make up for its rounding.
func (l *solver) coarsestFractional(x []float64, counts []int) (coarsest int, found bool) {
	width := func(j int) float64 { return l.Bounds.Global[j].Up - l.Bounds.Global[j].Lo }
	for _, j := range counts {
		if math.Abs(x[j]-math.Round(x[j])) > model.Tolerance && (!found || width(j) < width(coarsest)) {
			coarsest, found = j, true
		}
	}
	return coarsest, found
}

// restructure looks for a better design among the structures that are one or two changes away from the best,
// each with counts of its own. Two changes can move a unit, which neither adding nor removing one would pay for.
func (l *solver) restructure(ctx context.Context) error {
	if len(l.counts()) == 0 || !l.Best.Feasible() {
		return nil
	}
	began, toBeat := l.Work, l.Cutoff()
	near := l.flipped(ctx, l.Best.X)
	for i, once := 0, len(near); i < len(near) && l.Work-began < neighbourWork && !l.Done(ctx); i++ {
		if i < once {
			near = append(near, l.flipped(ctx, near[i].Config)...)
		}
		rounded, err := l.roundCounts(ctx, nil, near[i])
		if err == nil && rounded != nil {
			err = l.Solve(ctx, l.Register(rounded), l.startsFromMaster)
		}
		if err != nil {
			return err
		}
		if l.Best.Objective < toBeat {
			toBeat, near = l.Cutoff(), l.flipped(ctx, l.Best.X)
			i, once = -1, len(near)
		}
	}
	return nil
}

// flipped lists the configurations that differ from that of x in one binary variable and what that forces.
// Their continuous variables are as in x.
func (l *solver) flipped(ctx context.Context, x []float64) (near []*search.Visit) {
	seen := map[string]bool{}
	for _, j := range l.Integers {
		if box := l.Bounds.Global[j]; box.Up-box.Lo != 1 {
			continue
		} else if v := l.tree().Near(ctx, x, j, box.Lo+box.Up-x[j]); v != nil && !seen[l.Key(v)] {
			seen[l.Key(v)] = true
			point := slices.Clone(x)
			for _, k := range l.Integers {
				point[k] = v.Config[k]
			}
			near = append(near, l.NewVisit(point))
		}
	}
	return near
}

// solveRelaxed solves the subproblem in which the integers that are NaN in x are continuous.
// It tries the starts until one converges.
func (l *solver) solveRelaxed(ctx context.Context, x []float64, starts ...nlp.Start) (out nlp.Outcome, err error) {
	sub := nlp.New(l.Program, x)
	for _, start := range starts {
		out, err = sub.Solve(ctx, start, nil)
		l.Stats.NLP++
		l.Work += out.Work
		l.Tracef("subproblem with integers relaxed: %s", out.Stop)
		if err != nil || out.Converged || sub.Settled() {
			break
		}
	}
	return out, err
}
