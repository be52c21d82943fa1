package heuristic

import (
	"context"
	"math"
	"slices"
	"testing"

	"isdc/compiler/ground"
	"isdc/compiler/reform"
	"isdc/runtime/loa"
	"isdc/runtime/nlp"
	"isdc/runtime/search"
)

// alone gives one heuristic some turns from a start, which may be nil, and returns the search.
func alone(t *testing.T, name, text string, start []float64, jobs int) *search.State {
	t.Helper()
	m, problems := ground.Compile("m.isd", []byte(text), ground.Options{})
	if m == nil {
		t.Fatal(problems)
	}
	ctx, p := t.Context(), reform.Lower(m, m.Solves[0])
	s := search.New(ctx, p, search.Options{Gap: 1e-6, Jobs: jobs, Explores: true, Signed: p.Goal().Signed,
		Judge: func(_ context.Context, x []float64) ([]float64, search.Verdict) {
			if !m.Check(x[:len(m.Variables)]).Feasible() {
				return x, search.Verdict{Objective: math.Inf(1)}
			}
			return x, search.Verdict{Objective: p.Graph.At(x).Value(p.Objective)}
		}})
	if start != nil {
		x := slices.Concat(start, make([]float64, len(p.Variables)-len(start)))
		if err := s.Solve(ctx, []*search.Visit{s.VisitAt(x)}, func(*search.Visit) []nlp.Start { return []nlp.Start{{Point: x}} }); err != nil || !s.Best.Feasible() {
			t.Fatalf("%s: the start is no design: %v", name, err)
		}
	}
	portfolio := New(s, loa.Solve)
	e := portfolio.entries[slices.IndexFunc(portfolio.entries, func(e *entry) bool { return e.name == name })]
	for turns := 0; turns < 12 && e.ready(ctx); turns++ {
		if err := portfolio.turn(ctx, e, 1e6); err != nil {
			t.Fatal(err)
		}
	}
	return s
}

const (
	// Each of 12 units gives ord(i) - 5 if it is on, so the last seven give 28.
	units = `set i / 1*12 /; binary variable on(i); variable x(i) in [0, 1];
		equation link(i).. x(i) == on(i); equation loose.. sum(i, x(i)*x(i++1)) <= 11;
		solve minimizing sum(i, (5 - ord(i))*x(i));`
	// The rearrangement inequality puts a(i) at place 7 - i, for the sum of i*(7 - i) = 56.
	permutation = `set i / 1*6 /; alias (i, j); binary variable at(i, j); variable place(i), cost;
		equation once(i).. sum(j, at(i, j)) == 1; equation full(j).. sum(i, at(i, j)) == 1;
		equation where(i).. place(i) == sum(j, ord(j)*at(i, j));
		equation total.. cost >= sqr(sum(i, ord(i)*place(i))); solve minimizing cost;`
	// Only n = 3 and k = 4 fit, for 7.
	pythagoras = `integer variable n in [1, 9], k in [1, 9]; variable x in [0, 9];
		equation e.. sqr(n) + sqr(x) == 25; equation f.. x == k; equation g.. n <= k; solve minimizing n + x;`
	// Building at the full size of 4 earns 12 - 2*4**0.5 - 3 = 5. The tangent at 0 hides that, and the chord over [0, 9] misprices it.
	plant = `variable size in [0, 9], sold in [0, 4]; binary variable built;
		equation cap.. sold <= size; equation link.. size <= 9*built; solve minimizing 2*size**0.5 + 3*built - 3*sold;`
)

func TestEachHeuristicReachesAKnownOptimumAlone(t *testing.T) {
	zeros, identity := []float64{0}, make([]float64, 36)
	for i := range 6 {
		identity[7*i] = 1
	}
	for _, c := range []struct {
		name, text string
		start      []float64
		want       float64
	}{
		{"1-opt", units, zeros, -28},
		{"piecewise-linear master", plant, zeros, -5},
		{"recentring", units, zeros, -28},
		{"annealing", permutation, identity, 56 * 56},
		{"fix and propagate", pythagoras, nil, 7},
		{"diving", units, nil, -28},
		{"feasibility pump", pythagoras, nil, 7},
		{"linked neighbourhood", units, zeros, -28},
		{"window neighbourhood", units, zeros, -28},
		{"crossover", units, zeros, -28},
		// Rastrigin's function has a local minimum near each whole number, and its least, 0, at 0.
		{"basin hopping", "variable x in [-5, 5], y in [-5, 5]; solve minimizing 20 + sqr(x) - 10*cos(2*pi*x) + sqr(y) - 10*cos(2*pi*y);", []float64{4, -3}, 0},
		{"random starts", "variable x in [-3, 3]; solve minimizing x**3 - 3*x;", []float64{1}, -18},
		// With every price held, the best is to sell all but the first two, for 3 + 4 + 5 + 6.
		{"undercover", `set i / 1*6 /; variable price(i) in [1, 1.5]; integer variable n(i) in [0, 1];
			equation few.. sum(i, n(i)) <= 4; solve minimizing sum(i, price(i)*n(i)*(10 - ord(i)) - 10*n(i)) + sum(i, price(i) - 1);`, []float64{1, 1, 1, 1, 1, 1}, -18},
	} {
		s := alone(t, c.name, c.text, c.start, 1)
		if math.Abs(s.Best.Objective-c.want) > 1e-5 {
			t.Errorf("%s ends at %v, want %v", c.name, s.Best.Objective, c.want)
		}
		if other := alone(t, c.name, c.text, c.start, 3); !slices.Equal(other.Best.X, s.Best.X) || other.Work != s.Work {
			t.Errorf("%s takes another course with three jobs", c.name)
		}
	}
}
