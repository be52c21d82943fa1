package highs

import (
	"context"
	"math"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

var (
	inf   = math.Inf(1)
	about = cmpopts.EquateApprox(1e-7, 1e-7)
)

func newModel(t testing.TB) *Model {
	t.Helper()
	m, err := New()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(m.Close)
	return m
}

// expect solves m and checks the status and, if that is Optimal, the objective and the bound.
func expect(t *testing.T, m *Model, opts Options, status Status, objective float64) Solution {
	t.Helper()
	s, err := m.Solve(t.Context(), opts)
	if err != nil || s.Status != status {
		t.Fatalf("got %v, %v; want %v", s.Status, err, status)
	}
	if status == Optimal && !cmp.Equal([]float64{s.Objective, s.Estimate}, []float64{objective, objective}, about) {
		t.Fatalf("objective %v and bound %v; want %v", s.Objective, s.Estimate, objective)
	}
	if status != Optimal && status != Limit && s.X != nil {
		t.Fatalf("%v, yet with the point %v", status, s.X)
	}
	return s
}

// knapsack is max 5a + 4b + 3c with 4a + 3b + 2c <= 6 in binaries: 8 at a and c, and 8.25 relaxed.
func knapsack(m *Model) *Model {
	for _, worth := range []float64{5, 4, 3} {
		m.AddColumn(0, 1, -worth, true)
	}
	m.AddRow(-inf, 6, []int32{0, 1, 2}, []float64{4, 3, 2})
	return m
}

// marketSplit is a MILP with easy points and a proof that takes hours.
func marketSplit(m *Model) *Model {
	random := rand.New(rand.NewPCG(1, 2))
	const columns, rows = 60, 7
	for range columns {
		m.AddColumn(0, 1, 0, true)
	}
	for range rows {
		index, value, total := []int32{}, []float64{}, 0.0
		for j := range int32(columns) {
			a := float64(random.IntN(100))
			index, value, total = append(index, j), append(value, a), total+a
		}
		over, under := m.AddColumn(0, inf, 1, false), m.AddColumn(0, inf, 1, false)
		half := math.Floor(total / 2)
		m.AddRow(half, half, append(index, int32(over), int32(under)), append(value, -1, 1))
	}
	return m
}

func TestLinearProgramAndItsEdits(t *testing.T) {
	m := newModel(t)
	x, y := m.AddColumn(0, inf, 2, false), m.AddColumn(0, inf, 3, false)
	demand := m.AddRow(4, inf, []int32{0, 1}, []float64{1, 1})
	m.AddRow(-inf, 1, []int32{0}, []float64{1})
	s := expect(t, m, Options{}, Optimal, 11)
	if diff := cmp.Diff([][]float64{{1, 3}, {3, -1}}, [][]float64{s.X, s.RowDuals}, about); diff != "" {
		t.Errorf("point and duals: %s", diff)
	}
	m.SetRowBounds(demand, 5, inf)
	expect(t, m, Options{}, Optimal, 14)
	m.SetOffset(100)
	m.SetCost(x, 4)
	expect(t, m, Options{}, Optimal, 115)
	m.SetBounds(y, 0, 4.5)
	expect(t, m, Options{}, Optimal, 115.5)
	z := m.AddColumn(0, 10, 1, false)
	m.AddRow(0, inf, []int32{int32(z), int32(y)}, []float64{1, -2})
	expect(t, m, Options{}, Optimal, 124)
	m.SetBounds(y, 0, 1)
	expect(t, m, Options{}, Infeasible, 0)
	m.SetBounds(y, 2, 1)
	expect(t, m, Options{}, Infeasible, 0)
}

func TestIntegralityCanBeSwitched(t *testing.T) {
	m := knapsack(newModel(t))
	for range 2 {
		expect(t, m, Options{Relax: true}, Optimal, -8.25)
		s := expect(t, m, Options{}, Optimal, -8)
		if len(s.Found) == 0 || !cmp.Equal(s.Found[len(s.Found)-1], []float64{1, 0, 1}, about) {
			t.Errorf("found %v; want it to end with [1 0 1]", s.Found)
		}
	}
	m.AddColumn(0.5, 2.5, -1, true)
	expect(t, m, Options{NoPresolve: true, Heuristics: true, IntegerTolerance: 1e-12}, Optimal, -10)
	expect(t, m, Options{Start: []float64{0.9, math.NaN(), 7}}, Optimal, -10)
}

func TestStartIsUsed(t *testing.T) {
	m := marketSplit(newModel(t))
	s := expect(t, m, Options{NodeLimit: 1, Start: []float64{1, 1, 1}}, Limit, 0)
	if len(s.Found) == 0 || !cmp.Equal(s.Found[0][:5], []float64{1, 1, 1, 0, 0}, about) {
		t.Errorf("the start is not the first of the %d solutions", len(s.Found))
	}
	if s.Estimate > 1e-6 {
		t.Errorf("bound %v; the root relaxation is 0", s.Estimate)
	}
}

func TestEmptyParts(t *testing.T) {
	m := newModel(t)
	m.SetOffset(3)
	row := m.AddRow(-1, 1, nil, nil)
	if s := expect(t, m, Options{}, Optimal, 3); s.X == nil {
		t.Error("no point")
	}
	m.SetRowBounds(row, 1, 2)
	expect(t, m, Options{}, Infeasible, 0)
	m.AddColumn(1, 2, 1, true)
	expect(t, m, Options{}, Infeasible, 0)

	m = newModel(t)
	m.AddColumn(1, 2, 1, true)
	m.SetOffset(3)
	expect(t, m, Options{}, Optimal, 4)
	expect(t, m, Options{Relax: true}, Optimal, 4)
}

func TestUnbounded(t *testing.T) {
	m := newModel(t)
	m.AddColumn(0, inf, -1, false)
	m.AddColumn(0, inf, 0, false)
	m.AddRow(0, inf, []int32{0, 1}, []float64{-1, 1})
	expect(t, m, Options{}, Unbounded, 0)
}

func TestBadInputSticks(t *testing.T) {
	for want, edit := range map[string]func(*Model){
		"coefficient NaN":  func(m *Model) { m.AddRow(0, 1, []int32{0}, []float64{math.NaN()}) },
		"coefficient +Inf": func(m *Model) { m.AddRow(0, 1, []int32{0}, []float64{inf}) },
		"twice":            func(m *Model) { m.AddRow(0, 1, []int32{1, 1}, []float64{1, 1}) },
		"index 3":          func(m *Model) { m.AddRow(0, 1, []int32{3}, []float64{1}) },
		"2 coefficients":   func(m *Model) { m.AddRow(0, 1, []int32{0}, []float64{1, 1}) },
		"cost NaN":         func(m *Model) { m.SetCost(0, math.NaN()) },
		"cost -1e+20":      func(m *Model) { m.AddColumn(0, 1, -1e20, false) },
		"[NaN, 1]":         func(m *Model) { m.SetBounds(0, math.NaN(), 1) },
		"[+Inf, +Inf]":     func(m *Model) { m.SetRowBounds(0, inf, inf) },
		"constant +Inf":    func(m *Model) { m.SetOffset(inf) },
	} {
		m := knapsack(newModel(t))
		edit(m)
		for range 2 {
			if _, err := m.Solve(t.Context(), Options{}); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v; want an error with %q", err, want)
			}
		}
	}
}

func TestSmallCoefficients(t *testing.T) {
	// pair is min y with y in [0, yUp], x in [0, xUp] and a x + y >= 1.
	pair := func(a, xUp, yUp float64) *Model {
		m := newModel(t)
		m.AddColumn(0, xUp, 0, false)
		m.AddColumn(0, yUp, 1, false)
		m.AddRow(1, inf, []int32{0, 1}, []float64{a, 1})
		return m
	}
	t.Run("a small row is scaled, and so is its dual", func(t *testing.T) {
		m := newModel(t)
		m.AddColumn(0, 10, 1, false)
		m.AddRow(3e-14, inf, []int32{0}, []float64{1e-14})
		if s := expect(t, m, Options{}, Optimal, 3); !cmp.Equal(s.RowDuals, []float64{1e14}, about) {
			t.Errorf("duals %v", s.RowDuals)
		}
	})
	t.Run("one below the default limit is kept", func(t *testing.T) {
		m := pair(1e-10, 0, 1)
		m.SetBounds(0, 5e9, 5e9)
		expect(t, m, Options{}, Optimal, 0.5)
	})
	t.Run("a row is scaled up for one that HiGHS would drop", func(t *testing.T) {
		m := pair(1e-14, 0, 1)
		m.SetBounds(0, 5e13, 5e13)
		expect(t, m, Options{}, Optimal, 0.5)
	})
	t.Run("round-off does not erase a row", func(t *testing.T) { expect(t, pair(1e-30, inf, 1), Options{}, Optimal, 1) })
}

func TestARowIsScaledDownForAHugeCoefficient(t *testing.T) {
	m := newModel(t)
	m.AddColumn(0, 10, 1, false)
	m.AddRow(3e16, inf, []int32{0}, []float64{1e16})
	expect(t, m, Options{}, Optimal, 3)
}

func TestWideBounds(t *testing.T) {
	// The least of 1.55 b - 0.641 a + 1.247 c, with a = b + c, is 0: every variable can be 0.
	// Given the wide bound on the last column, presolve calls this infeasible.
	m := newModel(t)
	for _, cost := range []float64{-0.641, 1.55, 0, 1.247} {
		m.AddColumn(0, 1, cost, true)
	}
	for _, up := range []float64{8, 8, 5.087026939636395, 8, 29003437117.88252} {
		m.AddColumn(0, up, 0, false)
	}
	m.AddRow(-inf, 0, []int32{0, 1, 4, 5}, []float64{-8, 8, 1, -1})
	m.AddRow(-inf, 0, []int32{2, 7}, []float64{-8, 1})
	m.AddRow(0, 0, []int32{1, 2, 5, 7}, []float64{-5, 5, 1, -1})
	m.AddRow(-inf, 0, []int32{2, 8}, []float64{-1.467, 1})
	m.AddRow(0, 0, []int32{0, 1, 3}, []float64{-1, 1, 1})
	m.AddRow(0, 0, []int32{1, 2}, []float64{-1, 1})
	m.AddRow(-inf, 0.007249409325076783, []int32{2, 6, 7, 8}, []float64{-217.48952916267038, 32.55886032638147, 15.547196379699939, -1})
	expect(t, m, Options{}, Optimal, 0)

	// A wide bound that binds is respected, whether the model is unbounded without it or not.
	for _, limit := range []float64{inf, 3e9} {
		m = knapsack(newModel(t))
		m.AddColumn(0, 2e9, -1e-3, false)
		m.AddRow(-inf, limit, []int32{0, 3}, []float64{1, 1})
		for _, x := range expect(t, m, Options{}, Optimal, -2000008).Found {
			if x[3] > 2e9 {
				t.Errorf("found %v", x)
			}
		}
	}
	m.SetCost(3, -1)
	expect(t, m, Options{Relax: true}, Optimal, -2000000008.25)
}

func TestCancelKeepsTheBestPoint(t *testing.T) {
	m := marketSplit(newModel(t))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	first := inf
	s, err := m.Solve(ctx, Options{OnSolution: func(_ []float64, objective, _ float64) {
		first = min(first, objective)
		cancel()
	}})
	if err != nil || s.Status != Limit || s.X == nil || s.Objective > first+1e-6 || s.Estimate > s.Objective {
		t.Fatalf("got %v at %v with bound %v, %v; a point at %v was known", s.Status, s.Objective, s.Estimate, err, first)
	}
	expect(t, m, Options{Relax: true}, Optimal, 0) // the interrupt does not linger
}

func TestPanicInOnSolutionReachesTheCaller(t *testing.T) {
	m := marketSplit(newModel(t))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	defer func() {
		if value := recover(); value != "planted" {
			t.Errorf("recovered %v", value)
		}
	}()
	_, _ = m.Solve(ctx, Options{OnSolution: func([]float64, float64, float64) {
		cancel()
		panic("planted")
	}})
}

func TestDeadline(t *testing.T) {
	m := marketSplit(newModel(t))
	for _, limit := range []time.Duration{0, 30 * time.Millisecond} {
		ctx, cancel := context.WithTimeout(t.Context(), limit)
		s, err := m.Solve(ctx, Options{})
		cancel()
		if err != nil || s.Status != Limit {
			t.Errorf("limit %v: got %v, %v", limit, s.Status, err)
		}
	}
}

func TestRunThatIgnoresTheInterruptIsAbandoned(t *testing.T) {
	m := marketSplit(newModel(t))
	m.send(true)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	release := make(chan struct{})
	defer close(release)
	found := m.newIncumbents(func([]float64, float64, float64) {
		cancel()
		<-release // HiGHS is stuck in here, as it can be in presolve
	})
	if _, finished := m.run(ctx, found, false); finished {
		t.Fatal("the run finished")
	}
	m.SetOffset(2)
	expect(t, m, Options{Relax: true}, Optimal, 2)
}

func TestModelsSolveInParallel(t *testing.T) {
	var group sync.WaitGroup
	for range 8 {
		m := knapsack(newModel(t))
		group.Go(func() {
			for range 10 {
				if s, err := m.Solve(t.Context(), Options{}); err != nil || !cmp.Equal(s.Objective, -8.0, about) {
					t.Errorf("got %v, %v", s.Objective, err)
				}
			}
		})
	}
	group.Wait()
}

func BenchmarkResolveLP(b *testing.B) {
	m := knapsack(newModel(b))
	for i := 0; b.Loop(); i++ {
		m.SetRowBounds(0, -inf, float64(3+i%4))
		if _, err := m.Solve(b.Context(), Options{Relax: true}); err != nil {
			b.Fatal(err)
		}
	}
}

func TestWorkLimitAndPausesAreRepeatable(t *testing.T) {
	var first []float64
	for range 2 {
		var pauses []float64
		s := expect(t, marketSplit(newModel(t)), Options{WorkLimit: 1e7, PauseWork: 2e6, OnPause: func(work float64) {
			pauses = append(pauses, work)
			other := knapsack(newModel(t))
			if s, err := other.Solve(t.Context(), Options{}); err != nil || s.Status != Optimal {
				t.Errorf("a model solved in a pause: %v, %v", s.Status, err)
			}
			other.Close()
		}}, Limit, 0)
		if pauses = append(pauses, s.Work); len(pauses) < 3 || first != nil && !cmp.Equal(first, pauses) {
			t.Errorf("the pauses and the end come at %v, and came at %v", pauses, first)
		}
		first = pauses
	}
}
