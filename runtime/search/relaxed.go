package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"isdc/compiler/model"
	"isdc/runtime/nlp"
)

// SolveRelaxation solves a program without disjuncts with all its integers relaxed, which may give a bound.
func (s *State) SolveRelaxation(ctx context.Context) (nlp.Outcome, error) {
	free := slices.Repeat([]float64{math.NaN()}, len(s.Program.Variables))
	out, err := s.solveRelaxed(ctx, free, nlp.Start{}, nlp.Start{Attempt: 1}, nlp.Start{Attempt: 2})
	if err != nil {
		return nlp.Outcome{}, err
	}
	if s.RaiseBound(out.Bound); out.Converged {
		s.Relaxed = out.X
	}
	return out, nil
}

// relaxationWork limits a relaxation where heuristics wait for their turn.
const relaxationWork = 5e7

// solveRelaxed solves the subproblem in which the integers that are NaN in x are continuous.
// It tries the starts until one converges.
func (s *State) solveRelaxed(ctx context.Context, x []float64, starts ...nlp.Start) (out nlp.Outcome, err error) {
	sub := nlp.New(s.Program, x)
	for _, start := range starts {
		if s.Explores || s.Heuristic {
			start.MostWork = cmp.Or(s.MostWork, relaxationWork)
		}
		out, err = sub.Solve(ctx, start, nil)
		s.Stats.NLP++
		s.Work += out.Work
		s.Tracef("subproblem with integers relaxed: %s", out.Stop)
		if err != nil || out.Converged || sub.Settled() || start.MostWork > 0 && out.Work > start.MostWork {
			break
		}
	}
	return out, err
}

// GeneralIntegers lists the integer variables that have more than two values.
func (s *State) GeneralIntegers() []int {
	return slices.DeleteFunc(slices.Clone(s.Integers), func(j int) bool { return s.Bounds.Global[j].Up-s.Bounds.Global[j].Lo <= 1 })
}

// These limit the general integers that are rounded one by one.
const (
	mostRoundings = 40
	roundingWork  = 5e7
)

// RoundGeneralIntegers returns a configuration with the binaries of v, or nil. Its general integers are relaxed, and then
// rounded one at a time while that promises a better design. Each setting of the binaries gets one try.
// onRelaxed, if not nil, gets the relaxed solution if that has multipliers.
func (s *State) RoundGeneralIntegers(ctx context.Context, v *Visit, onRelaxed func(nlp.Outcome)) (*Visit, error) {
	general, x := s.GeneralIntegers(), slices.Clone(v.Config)
	for _, j := range general {
		x[j] = 0
	}
	structure := s.Key(&Visit{Config: x})
	if len(general) == 0 || s.rounded[structure] {
		return nil, nil
	}
	s.rounded[structure] = true
	for _, j := range general {
		x[j] = math.NaN()
	}
	out, err := s.solveRelaxed(ctx, x, nlp.Start{Point: v.Config}, nlp.Start{})
	if onRelaxed != nil && out.Multipliers != nil {
		onRelaxed(out)
	}
	for step, until := 0, s.Work+roundingWork; err == nil && step < mostRoundings && s.relaxedValue(out) < s.Cutoff() && !s.Spent() && s.Work < until; step++ {
		j, found := s.coarsestFractional(out.X, general)
		if !found {
			return s.NewVisit(out.X), nil
		}
		out, err = s.roundBothWays(ctx, x, j, out.X)
	}
	return nil, err
}

// roundBothWays fixes x[j] at the better of the whole numbers next to its value at a point.
func (s *State) roundBothWays(ctx context.Context, x []float64, j int, point []float64) (nlp.Outcome, error) {
	x[j] = math.Floor(point[j])
	down, err := s.solveRelaxed(ctx, x, nlp.Start{Point: point})
	if err != nil {
		return down, err
	}
	x[j]++
	up, err := s.solveRelaxed(ctx, x, nlp.Start{Point: point})
	if s.relaxedValue(down) <= s.relaxedValue(up) {
		x[j]--
		return down, err
	}
	return up, err
}

func (s *State) relaxedValue(out nlp.Outcome) float64 {
	if !out.Converged {
		return math.Inf(1)
	}
	return s.Program.Graph.At(out.X).Value(s.Program.Objective)
}

// coarsestFractional finds, of the integers that are not whole, the one with the fewest values.
// The finer ones can then make up for its rounding.
func (s *State) coarsestFractional(x []float64, integers []int) (coarsest int, found bool) {
	width := func(j int) float64 { return s.Bounds.Global[j].Up - s.Bounds.Global[j].Lo }
	for _, j := range integers {
		if math.Abs(x[j]-math.Round(x[j])) > model.Tolerance && (!found || width(j) < width(coarsest)) {
			coarsest, found = j, true
		}
	}
	return coarsest, found
}
