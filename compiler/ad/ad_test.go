package ad_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"isdc/compiler/ad"
	"isdc/compiler/expr"
	"isdc/compiler/expr/exprtest"
)

// lagrangian is 0.7·objective - 1.3·row, with dense derivatives.
type lagrangian struct{ *ad.Evaluator }

const weight, multiplier = 0.7, -1.3

func (l lagrangian) value(x []float64) float64 {
	rows := make([]float64, 1)
	objective, _ := l.Values(x, rows)
	return weight*objective + multiplier*rows[0]
}

func (l lagrangian) gradient(x []float64) []float64 {
	gradient, jacobian := make([]float64, len(x)), make([]float64, len(l.JacCol))
	l.Derivatives(x, gradient, jacobian)
	for j := range gradient {
		gradient[j] *= weight
	}
	for k, j := range l.JacCol {
		gradient[j] += multiplier * jacobian[k]
	}
	return gradient
}

func (l lagrangian) hessian(x []float64) map[[2]int]float64 {
	plan(l.Evaluator)
	row, col := l.HessianPattern()
	values := make([]float64, len(row))
	l.Hessian(x, weight, []float64{multiplier}, values)
	dense := map[[2]int]float64{}
	for k, v := range values {
		dense[[2]int{int(row[k]), int(col[k])}] = v
	}
	return dense
}

// slope is a central difference. It is not trusted unless two step sizes agree.
func slope(f func([]float64) float64, x []float64, j int) (float64, bool) {
	at := func(h float64) float64 {
		left, right := slices.Clone(x), slices.Clone(x)
		left[j], right[j] = x[j]-h, x[j]+h
		return (f(right) - f(left)) / (2 * h)
	}
	coarse, fine := at(1e-4), at(1e-5)
	return fine, math.Abs(f(x)) < 1e4 && math.Abs(coarse-fine) <= 1e-5*max(1, math.Abs(fine))
}

// compare checks all first and second derivatives, and returns how many it could.
func compare(t *testing.T, name string, l lagrangian, x []float64) (checked int) {
	t.Helper()
	gradient, hessian := l.gradient(x), l.hessian(x)
	if !expr.Finite(l.value(x)) || slices.ContainsFunc(gradient, math.IsNaN) {
		return 0
	}
	agree := func(what string, got float64, f func([]float64) float64, j int) {
		if want, trusted := slope(f, x, j); trusted && expr.Finite(got) {
			if checked++; math.Abs(got-want) > 1e-5*max(1, math.Abs(want)) {
				t.Errorf("%s at %v: %s is %g, finite differences give %g", name, x, what, got, want)
			}
		}
	}
	for i := range x {
		agree(fmt.Sprint("gradient ", i), gradient[i], l.value, i)
		for j := range i + 1 {
			agree(fmt.Sprint("Hessian ", i, j), hessian[[2]int{i, j}], func(x []float64) float64 { return l.gradient(x)[i] }, j)
		}
	}
	return checked
}

func TestEveryOperatorAgainstFiniteDifferences(t *testing.T) {
	for op := expr.Sum; op < expr.Abs; op++ {
		for seed := range 20 {
			s := exprtest.New(seed, 3)
			g := s.Graph
			a := g.Mul(g.Var(0), g.Add(g.Var(1), g.Const(0.2)))
			b := g.Add(g.Var(1), g.Pow(g.Var(2), 2))
			l := lagrangian{ad.NewBuilder(g).Build(s.Apply(op, a, b), s.Apply(op, b, a))}
			x := []float64{0.7 + 0.2*s.Float64(), 0.4 + 0.1*s.Float64(), 0.4 + 0.1*s.Float64()}
			if checked := compare(t, op.String(), l, x); checked != 9 {
				t.Errorf("%s: only %d of 9 derivatives could be compared", op, checked)
			}
		}
	}
}

func TestRandomExpressionsAgainstFiniteDifferences(t *testing.T) {
	checked := 0
	for seed := range 1500 {
		s := exprtest.New(seed, 4)
		l := lagrangian{ad.NewBuilder(s.Graph).Build(s.Expression(3), s.Expression(3))}
		x := []float64{0.3 + s.Float64(), 0.3 + s.Float64(), 0.3 + s.Float64(), 2*s.Float64() - 1}
		checked += compare(t, fmt.Sprint("seed ", seed), l, x)
	}
	if checked < 8000 {
		t.Errorf("only %d derivatives could be compared", checked)
	}
}

func TestPowersAtZero(t *testing.T) {
	for _, c := range []struct {
		exponent, second float64
		finite           bool
	}{{2, 2, true}, {3, 0, true}, {2.5, 0, true}, {0.6, 0, false}} {
		g := expr.NewGraph()
		e := ad.NewBuilder(g).Build(g.Pow(g.Var(0), c.exponent))
		plan(e)
		x, first, second := []float64{0}, []float64{9}, []float64{9}
		_, finite := e.Tangent(x, first)
		if finite != c.finite || finite && (first[0] != 0 || !e.Hessian(x, 1, nil, second) || second[0] != c.second) {
			t.Errorf("x**%g at 0: finite %v, slope %g, second %g", c.exponent, finite, first[0], second[0])
		}
	}
}

// chain returns the sparse rows x[i]·exp(x[i+1]) and the objective Σ x[i]².
func chain(n int) (sweep func(), hessianEntries int) {
	g := expr.NewGraph()
	var rows []expr.ID
	var squares []expr.Term
	for i := range n - 1 {
		rows = append(rows, g.Mul(g.Var(i), g.Call(expr.Exp, g.Var(i+1))))
		squares = append(squares, expr.Term{Coef: 1, Node: g.Pow(g.Var(i), 2)})
	}
	e := ad.NewBuilder(g).Build(g.Sum(0, squares...), rows...)
	plan(e)
	pattern, _ := e.HessianPattern()
	x, values, gradient := make([]float64, n), make([]float64, n-1), make([]float64, n)
	jacobian, hessian, multipliers := make([]float64, len(e.JacCol)), make([]float64, len(pattern)), slices.Repeat([]float64{1}, n-1)
	return func() {
		x[0] += 1e-3
		e.Values(x, values)
		e.Derivatives(x, gradient, jacobian)
		e.Hessian(x, 1, multipliers, hessian)
	}, len(pattern)
}

func TestEvaluationIsSparseAndAllocatesNothing(t *testing.T) {
	sweep, entries := chain(1000)
	if entries != 1999 {
		t.Errorf("a tridiagonal Hessian of 1000 variables has %d entries, want 1999", entries)
	}
	if allocations := testing.AllocsPerRun(5, sweep); allocations != 0 {
		t.Errorf("%g allocations an evaluation", allocations)
	}
}

func BenchmarkSweep(b *testing.B) {
	sweep, _ := chain(10000)
	for b.Loop() {
		sweep()
	}
}

func plan(e *ad.Evaluator) {
	if err := e.PlanHessian(context.Background()); err != nil {
		panic(err)
	}
}
