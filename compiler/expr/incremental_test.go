package expr_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"isdc/compiler/expr"
)

// Values of 0 and 1 make products vanish, and the logarithm undefined.
func TestIncrementalAgreesWithAFreshEvaluation(t *testing.T) {
	g := expr.NewGraph()
	a, b, c, d := g.Var(0), g.Var(1), g.Var(2), g.Var(3)
	sum := g.Sum(1, expr.Term{Coef: 2, Node: a}, expr.Term{Coef: -1, Node: d})
	root := g.Sum(0, expr.Term{Coef: 3, Node: g.Mul(g.Mul(a, b), g.Mul(c, sum))}, expr.Term{Coef: 1, Node: g.Call(expr.Log, sum)},
		expr.Term{Coef: -2, Node: g.Mul(b, g.Pow(g.Sub(c, d), 2))})
	x, random := []float64{1, 0, 0, 0}, rand.New(rand.NewPCG(1, 2))
	values := expr.NewIncremental(g, root)
	values.Reset(x)
	undefined := 0
	for range 2000 {
		next := slices.Clone(x)
		for range 1 + random.IntN(3) {
			j := random.IntN(4)
			next[j] = float64(random.IntN(3))
			values.Set(j, next[j])
		}
		defined := values.Update()
		if defined == math.IsNaN(g.At(next).Value(root)) {
			t.Fatalf("at %v, defined is %t", next, defined)
		}
		if defined && random.IntN(2) == 0 {
			values.Commit()
			x = next
		} else if values.Undo(); !defined {
			undefined++
		}
		if got, want := values.Value(root), g.At(x).Value(root); math.Abs(got-want) > 1e-9 {
			t.Fatalf("at %v: %v, want %v", x, got, want)
		}
	}
	if undefined == 0 {
		t.Error("no move was undefined")
	}
}
