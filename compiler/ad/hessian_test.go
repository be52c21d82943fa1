package ad_test

import (
	"context"
	"errors"
	"math"
	"testing"

	"isdc/compiler/ad"
	"isdc/compiler/expr"
)

// expOfSum has a dense Hessian.
func expOfSum(n int) *ad.Evaluator {
	g := expr.NewGraph()
	var terms []expr.Term
	for j := range n {
		terms = append(terms, expr.Term{Coef: 1, Node: g.Var(j)})
	}
	return ad.NewBuilder(g).Build(g.Call(expr.Exp, g.Sum(0, terms...)))
}

func TestACancelledPlanCanBeMadeAgain(t *testing.T) {
	e := expOfSum(100)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := e.PlanHessian(ctx); !errors.Is(err, context.Canceled) {
		t.Fatalf("the error is %v", err)
	}
	if err := e.PlanHessian(t.Context()); err != nil {
		t.Fatal(err)
	}
	if rows, _ := e.HessianPattern(); len(rows) != 100*101/2 {
		t.Errorf("the pattern has %d entries, want a full triangle", len(rows))
	}
}

func TestTooDenseAHessianIsRefused(t *testing.T) {
	n := int(math.Sqrt(2*ad.MostProducts)) + 1
	if err := expOfSum(n).PlanHessian(t.Context()); !errors.Is(err, ad.ErrTooDense) {
		t.Errorf("with %d variables the error is %v", n, err)
	}
}
