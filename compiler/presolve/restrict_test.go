package presolve_test

import (
	"slices"
	"testing"

	"isdc/compiler/interval"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
)

func holds(p *program.Program, x []float64) bool {
	at := p.Graph.At(x)
	return !slices.ContainsFunc(p.Rows, func(row program.Row) bool { return p.On(row.Disjunct, x) && !row.Range.Contains(at.Value(row.Body)) })
}

// Whichever indicator is fixed, the restriction has just the points of the program within its box, at the same costs.
func TestARestrictionHasThePointsOfItsBox(t *testing.T) {
	p := lower(t, `integer variable x in [0, 2], y in [0, 2]; boolean a, b, c;
		disjunction outer { when a { disjunction inner { when b { x*y >= 2; } otherwise { x == 0; } } } otherwise { y <= 1; } }
		disjunction other { when c { x + y <= 2; } otherwise { sqr(y) >= 1; } }
		solve minimizing x*y - x + 2*a + b - c;`)
	feasible := 0
	for fixed := 2; fixed < len(p.Variables); fixed++ {
		for _, value := range []float64{0, 1} {
			propagator := p.Propagator(p.Box())
			if !propagator.Restrict(fixed, interval.Point(value)) || !propagator.Propagate(p.FullWork()) {
				continue
			}
			r := presolve.Restrict(p, propagator.Box)
			for x := range wholePoints(propagator.Box) {
				own := r.Project(x)
				if !slices.Equal(r.Lift(own), x) || holds(r.Program, own) != holds(p, x) ||
					r.Graph.At(own).Value(r.Objective) != p.Graph.At(x).Value(p.Objective) {
					t.Fatalf("with %s at %v, the two differ at %v", p.Name(fixed), value, x)
				}
				if holds(p, x) {
					feasible++
				}
			}
		}
	}
	if feasible < 50 {
		t.Errorf("only %d points were feasible", feasible)
	}
}

func wholePoints(box []interval.Interval) func(func([]float64) bool) {
	return func(yield func([]float64) bool) {
		if len(box) == 0 {
			yield(nil)
			return
		}
		for rest := range wholePoints(box[1:]) {
			for v := box[0].Lo; v <= box[0].Up; v++ {
				if !yield(append([]float64{v}, rest...)) {
					return
				}
			}
		}
	}
}

func TestSwitches(t *testing.T) {
	p := lower(t, `variable x in [0, 9], y in [0, 9], z in [-1, 9], w in [0, 9], u in [0, 9]; binary variable b, c;
		equation both.. x + y <= 5*b; equation signed.. z <= 5*c; equation loose.. w <= 5*c + 1; equation two.. u <= 3*b + 3*c; solve;`)
	if got := presolve.Tighten(t.Context(), p).Switches(); len(got) != 2 || !slices.Equal(got[0], []int{5}) || !slices.Equal(got[1], []int{5}) {
		t.Errorf("got %v; want x and y switched by b", got)
	}
}
