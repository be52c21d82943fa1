package solve_test

import (
	"context"
	"testing"
	"time"

	"isdc/runtime/result"
	"isdc/runtime/solve"
)

func TestRelaxationsAreStrongEnoughForAProof(t *testing.T) {
	const exchanger = "variable a in [0, 100], b in [0, 100], area in [0, 1000]; equation f.. a + b == 60; solve minimizing area; equation e.. "
	for name, c := range map[string]struct {
		text string
		want float64
	}{
		// The log mean is at most the arithmetic one, 30.
		"log mean":            {exchanger + "1000 == 0.5*area*(a - b)/log(a/b);", 1000.0 / 15},
		"its reciprocal":      {exchanger + "area == 2000*log(b/a)/(b - a);", 1000.0 / 15},
		"with two logarithms": {exchanger + "area*(a - b)/(log(a) - log(b)) == 2000;", 1000.0 / 15},
		// The ends are then 50 and 10, for 40/log(5).
		"away from equal ends": {exchanger + "2000 == area*(a - b)/log(a/b); equation g.. a >= 50;", 80.471896},
		// x**x is least at 1/e.
		"a variable exponent": {"variable x in [0.1, 2], y in [0.1, 2]; equation e.. x == y; solve minimizing x**y;", 0.6922006},
		// k open sites cost k + 100/k, which is least at 10. Without perspective cuts the bound is next to nothing.
		"perspective": {`set i / 1*30 /; binary variable open(i); positive variable x(i);
			equation link(i).. x(i) <= open(i); equation all.. sum(i, x(i)) == 1; solve minimizing sum(i, open(i) + 100*sqr(x(i)));`, 20},
		// The shares add up to 1, so the sum is the flow.
		"RLT": {`set i / 1*12 /; variable share(i) in [0, 1], flow in [1, 9]; equation whole.. sum(i, share(i)) == 1;
			solve minimizing sum(i, share(i)*flow) - flow + 2;`, 2},
	} {
		if got := solved(t, compiled(t, c.text), ""); got.Status != result.Optimal || got.Objective > c.want*(1+1e-4) || got.Bound > c.want*(1+1e-6) {
			t.Errorf("%s: %s at %v with the bound %v; want %v", name, got.Status, got.Objective, got.Bound, c.want)
		}
	}
}

// The least energy of 12 charges on a sphere is 49.165253 (Erber and Hockney, 1991), and far beyond a proof.
func TestOnlyATimeLimitKeepsAnUnprovedSolveGoing(t *testing.T) {
	m := compiled(t, `set i / 1*12 /, k / 1*3 /; alias (i, j); variable x(i, k) in [-1, 1]; x.l(i, k) = sin(ord(i)*ord(k));
		equation sphere(i).. sum(k, sqr(x(i, k))) == 1;
		solve minimizing sum((i, j)$(ord(i) < ord(j)), 1/sqrt(sum(k, sqr(x(i, k) - x(j, k)))));`)
	if got := solved(t, m, ""); got.Stop != result.Finished || !near(got.Objective, 49.165253) {
		t.Errorf("without a limit: %s at %v", got.Stop, got.Objective)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Second)
	defer cancel()
	if got, err := solve.Run(ctx, m, m.Solves[0], solve.Options{Gap: -1}); err != nil || got.Stop != result.TimeLimit {
		t.Errorf("with a limit: %s, %v", got.Stop, err)
	}
}
