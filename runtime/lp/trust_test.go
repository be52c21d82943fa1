package lp_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"isdc/compiler/interval"
	"isdc/compiler/program"
	"isdc/runtime/lp"
	"isdc/solvers/highs"
)

var trustModels = flag.Uint64("trust.models", 200, "how many random MILPs TestHiGHSIsRightWhereItIsTrusted solves")

const switches, flows = 4, 5

// Enumeration of the binaries gives points that are checked here, and none may beat a bound that is trusted.
// The log compares how often HiGHS is wrong inside the trusted range and outside it.
func TestHiGHSIsRightWhereItIsTrusted(t *testing.T) {
	solved, wrong := map[bool]int{}, map[bool]int{}
	for seed := range *trustModels {
		p := randomMILP(t, rand.New(rand.NewPCG(seed, 7)))
		s, err := p.Solve(t.Context(), highs.Options{})
		if err != nil {
			t.Fatal(err)
		}
		trusted, best := p.InRange(), bestByEnumeration(t, p)
		beyond := func(bound float64) bool { return bound > best+1e-4*max(1, math.Abs(best)) }
		if solved[trusted]++; beyond(s.Estimate) {
			wrong[trusted]++
		}
		if beyond(s.Bound.Value()) {
			t.Errorf("seed %d: the bound %g cuts off %g in %v", seed, s.Bound.Value(), best, p.LP)
		}
		p.Close()
	}
	t.Logf("wrong bounds: %d of %d in range, %d of %d out of range", wrong[true], solved[true], wrong[false], solved[false])
	if min(solved[true], solved[false]) < int(*trustModels/10) {
		t.Error("the models lie nearly all on one side of the range")
	}
}

// randomMILP has a planted point, boxes from fitting to open, M values, and coefficients that span up to 14 orders.
func randomMILP(t *testing.T, random *rand.Rand) *lp.Problem {
	t.Helper()
	p, err := lp.New()
	if err != nil {
		t.Fatal(err)
	}
	orders := 14 * random.Float64()
	coef := func() float64 {
		size := 0.5 + 3*random.Float64()
		if random.IntN(4) == 0 {
			size *= math.Pow(10, -orders*random.Float64())
		}
		return math.Copysign(size, random.Float64()-0.5)
	}
	var planted []float64
	for range switches {
		p.SetCost(p.AddColumn(interval.Interval{Up: 1}, true), coef())
		planted = append(planted, float64(random.IntN(2)))
	}
	for range flows {
		box, cost := interval.Interval{Up: []float64{10, 10, 1e4, 1e7, math.Inf(1)}[random.IntN(5)]}, coef()
		if !box.Bounded() {
			cost = math.Abs(cost)
		}
		p.SetCost(p.AddColumn(box, false), cost)
		planted = append(planted, 10*random.Float64())
	}
	for range 8 {
		var entries []program.Entry
		level := random.Float64()
		for _, j := range random.Perm(flows)[:3] {
			e := program.Entry{Column: switches + j, Coef: coef()}
			entries, level = append(entries, e), level+e.Coef*planted[e.Column]
		}
		if j, m := random.IntN(2*switches), math.Pow(10, 1+0.7*orders*random.Float64()); j < switches {
			entries, level = append(entries, program.Entry{Column: j, Coef: m}), level+m-5*(1-planted[j])
		}
		p.AddRow(entries, interval.AtMost(level))
	}
	return p
}

func bestByEnumeration(t *testing.T, p *lp.Problem) float64 {
	t.Helper()
	best := math.Inf(1)
	for choice := range 1 << switches {
		for j := range switches {
			p.SetBounds(j, interval.Point(float64(choice>>j&1)))
		}
		s, err := p.Solve(t.Context(), highs.Options{Relax: true, Strict: true})
		if err != nil {
			t.Fatal(err)
		}
		if s.X != nil && holds(p, s.X) {
			best = min(best, s.Objective)
		}
	}
	return best
}

func holds(p *lp.Problem, x []float64) bool {
	for j, box := range p.Box {
		if !box.Contains(x[j]) {
			return false
		}
	}
	for _, row := range p.Rows {
		var value, gross float64
		for _, e := range row.Entries {
			value, gross = value+e.Coef*x[e.Column], gross+math.Abs(e.Coef*x[e.Column])
		}
		if value > row.Range.Up+1e-15*gross {
			return false
		}
	}
	return true
}
