package sweep_test

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"isdc/compiler/program"
	"isdc/runtime/proof"
	"isdc/runtime/result"
	"isdc/runtime/search"
	"isdc/runtime/sweep"
)

const gap = 1e-4

// table is a model with finitely many designs, each given by its goals' values.
type table [][]float64

// solve returns the worst design that a search could call optimal.
func (designs table) solve(_ context.Context, task sweep.Task) (*sweep.Outcome, error) {
	allowed := slices.DeleteFunc(slices.Clone(designs), func(d []float64) bool { return !noWorse(d, task.Limits) })
	if len(allowed) == 0 {
		return &sweep.Outcome{Solve: result.Solve{Status: result.Infeasible, Stop: result.Finished}}, nil
	}
	slices.SortStableFunc(allowed, func(a, b []float64) int { return cmp.Compare(a[task.Goal], b[task.Goal]) })
	s := search.State{Options: search.Options{Gap: gap}, Program: &program.Program{Goals: []program.Goal{{Weight: 1, Span: task.Spans[task.Goal]}}}}
	var chosen []float64
	for _, d := range allowed {
		if s.Best.Objective = d[task.Goal]; s.Proves(proof.Stored(allowed[0][task.Goal])) {
			chosen = d
		}
	}
	return &sweep.Outcome{Solve: result.Solve{Status: result.Optimal, Stop: result.Finished, Objective: chosen[task.Goal]},
		X: chosen, Values: chosen, Traded: make([]bool, len(chosen)), Pool: &search.Pool{}}, nil
}

func noWorse(a, b []float64) bool {
	for k := range a {
		if a[k] > b[k] {
			return false
		}
	}
	return true
}

func (designs table) pareto() (front table) {
	for _, d := range designs {
		if !slices.ContainsFunc(designs, func(other []float64) bool { return noWorse(other, d) && !noWorse(d, other) }) {
			front = append(front, d)
		}
	}
	slices.SortFunc(front, slices.Compare)
	return slices.CompactFunc(front, slices.Equal)
}

func (designs table) sweep(points ...int) sweep.Sweep {
	s := sweep.Sweep{Gap: gap, Jobs: 1, Solve: designs.solve,
		Tolerance: sweep.Tolerance{Relative: 1e-6, Spans: slices.Repeat([]float64{math.Inf(1)}, len(points)+1)}}
	for _, n := range points {
		s.Axes = append(s.Axes, sweep.Axis{Points: n})
	}
	return s
}

func expectFront(t *testing.T, name string, s sweep.Sweep, want table) {
	t.Helper()
	front, err := s.Run(t.Context())
	var got table
	for _, p := range front.Points {
		got = append(got, p.Values)
	}
	if err != nil || front.Status() != result.Optimal || !slices.EqualFunc(got, want, slices.Equal) {
		t.Fatalf("%s: the front is %v (%v, %v), want %v", name, got, front.Status(), err, want)
	}
}

// randomTable has goals that pull against each other, on eleven levels each.
func randomTable(seed int, offsets, units []float64) (designs table) {
	random := rand.New(rand.NewPCG(uint64(seed), 1))
	for range 15 {
		var d []float64
		level := random.IntN(11)
		for k := range offsets {
			d, level = append(d, offsets[k]+units[k]*float64(level)), min(max(7-level+random.IntN(7), 0), 10)
		}
		designs = append(designs, d)
	}
	return designs
}

func TestAFineGridFindsTheParetoSet(t *testing.T) {
	for name, c := range map[string]struct{ offsets, units []float64 }{
		"plain":               {[]float64{0, 0}, []float64{1, 1}},
		"negative":            {[]float64{-50, -5}, []float64{1, 1}},
		"a fixed cost of 1e6": {[]float64{1e6, 0}, []float64{1, 1}},
		"a fixed cost of 1e9": {[]float64{1e9, 0}, []float64{10, 1}},
		"a fixed risk":        {[]float64{0, 1e6}, []float64{1, 1}},
		"risks of 1e-7":       {[]float64{0, 1e-7}, []float64{1, 1e-7}},
		"three goals":         {[]float64{0, 0, 0}, []float64{1, 1, 1}},
	} {
		t.Run(name, func(t *testing.T) {
			for seed := range 40 {
				designs := randomTable(seed, c.offsets, c.units)
				s := designs.sweep(slices.Repeat([]int{21}, len(c.units)-1)...)
				s.Jobs = 1 + seed%3
				expectFront(t, fmt.Sprint("seed ", seed), s, designs.pareto())
			}
		})
	}
}

func TestGoalsThatAgreeGiveOnePoint(t *testing.T) {
	for _, designs := range []table{{{3, 4}}, {{0, 0}, {0, 1}, {1, 0}}, {{1e6, 2}, {1e6 + 1, 2}, {1e6, 3}}} {
		expectFront(t, fmt.Sprint(designs), designs.sweep(5), designs[:1])
	}
}

func TestNoDesignsGiveAFailure(t *testing.T) {
	if front, err := (table{}).sweep(5).Run(t.Context()); err != nil || front.Points != nil || front.Status() != result.Infeasible {
		t.Errorf("%+v, %v", front, err)
	}
}

var steps = table{{0, 10}, {1, 9}, {2, 4}, {6, 3}, {10, 0}}

func TestAGivenRangeLimitsTheFront(t *testing.T) {
	s := steps.sweep(8)
	s.Axes[0].Range = &[2]float64{2, 9}
	expectFront(t, "from 2 to 9", s, steps[1:4])
}

func TestRefineFillsTheGaps(t *testing.T) {
	for refine, want := range map[int]table{0: {steps[0], steps[4]}, 1: {steps[0], steps[2], steps[4]}, 40: steps} {
		s := steps.sweep(2)
		s.Refine = refine
		expectFront(t, fmt.Sprint("refine ", refine), s, want)
	}
}
