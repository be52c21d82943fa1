package solve_test

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"isdc/runtime/result"
)

func TestContinuousModelsInAnyUnits(t *testing.T) {
	checkWorked(t, map[string]worked{
		// Coal and then gas are burnt in full: 3000 + 6000.
		"prices per joule": {`variable coal in [0, 3e11], gas in [0, 3e11], oil in [0, 3e11], cost; equation demand.. coal + gas + oil >= 6e11;
			equation bill.. cost == 1e-8*coal + 2e-8*gas + 6e-8*oil; solve minimizing cost;`, result.Optimal, 9000},
		"a faint coefficient is the only limit": {`positive variable E; variable reserve in [0.5, 1];
			equation store.. E/3.6e12 + reserve <= 2.5; solve maximizing E;`, result.Optimal, 7.2e12},
		"the pH of water": {`variable h in [1e-14, 1], oh in [1e-14, 1]; equation ions.. h*oh == 1e-14; equation charge.. h == oh;
			solve minimizing -log10(h);`, result.Optimal, 7},
		"a large penalty":                  {`variable x in [0, 10]; positive variable s; equation e.. x + s >= 4; solve minimizing 1e11*s + x;`, result.Optimal, 4},
		"a constant of rounding errors":    {"positive variable w; equation e.. w + 0.1 + 0.2 == 0.3; solve minimizing w + 1;", result.Optimal, 1},
		"a coefficient of rounding errors": {"variable F in [1, 100]; equation e.. F*(1 - 0.9 - 0.1) == 0; solve maximizing F;", result.Optimal, 100},
		"a high purity":                    {"variable x in [0, 1]; equation e.. x/(1 - x) == 1e6; solve maximizing 1e6*(x - 1);", result.Local, -1},
		"tiny data that are false":         {"variable x in [0, 1]; equation e.. 1e-12 >= 2e-12; solve maximizing x;", result.Infeasible, 0},
		"coupled free variables":           {"variable x, y; solve minimizing sqr(x) + x*y + sqr(y) - 3*x;", result.Optimal, -3},
	}, "auto", "sqp", "loa", "enumerate", "bigm", "hull", "global")
}

func TestChoicesInAnyUnits(t *testing.T) {
	checkWorked(t, map[string]worked{
		// The nearest disc is 4.5 away, less its radius of 0.1.
		"big-M by hand": {`variable x in [0, 8], y in [0, 8]; binary variable a, b; equation one.. a + b == 1;
			equation first.. sqr(x - 3) + sqr(y - 4) + 1e8*a <= 1e8 + 0.01; equation second.. sqr(x - 3) + sqr(y - 1) + 1e8*b <= 1e8 + 0.01;
			solve minimizing sqr(x - 7.5) + sqr(y - 4);`, result.Optimal, 4.4 * 4.4},
		"an M on a free variable": {`variable x; binary variable b; equation up.. x <= 1e7*b; equation down.. x >= -1e7*b;
			solve minimizing sqr(x - 3) + 4*b;`, result.Optimal, 4},
		// 2**-17 survives being added to the M.
		"little room beside an M": {`variable x in [0, 1]; binary variable b; equation a.. x + 1e9*b <= 1e9 + 2**(-17);
			solve minimizing 1e7*(1 - b) - 2**20*x;`, result.Local, -8},
		// The two small items weigh 3 too much.
		"a large row": {`boolean a, b, c; equation load.. 5000001*a + 5000002*b + 9000000*c <= 10000000;
			solve maximizing 8*a + 7*b + 10*c;`, result.Optimal, 10},
		// Each configuration is a convex program, and the valley's is the better.
		"a valley in a disjunct": {`variable x in [0, 1e5], y in [0, 1e5]; boolean a, b;
			disjunction d { when a { 1e4*sqr(x - y) + 1 <= 1e-3*(x + y); } when b { x >= 9000; } } solve minimizing x;`, result.Local, 500},
	}, "auto", "loa", "enumerate", "bigm", "hull", "global")
	checkWorked(t, map[string]worked{
		// Directly, all the stock allows 55/4e-7 to be sold.
		"1e9 beside 0.01": {`positive variable sold, help; variable film in [0, 0.01], stock in [0, 1e9]; boolean direct;
			disjunction route { when direct { 8e-8*stock - 4e-7*sold - 6000*film >= 25; } otherwise { 4*help + 6e-8*stock - 6e-7*sold >= 18; } }
			solve maximizing 2e-7*sold - 6*help;`, result.Optimal, 27.5},
	}, "auto", "loa", "enumerate", "global")
}

func TestAnIllConditionedOptimumIsNeitherMissedNorBeaten(t *testing.T) {
	for name, c := range map[string]worked{
		// The logarithmic mean tends to the arithmetic one, from below.
		"beside 0/0": {text: `variable hot in [5, 30], cold in [5, 30]; equation ends.. hot + cold <= 40;
			solve maximizing (hot - cold)/(log(hot) - log(cold));`, objective: 20},
		"a numerator that cancels": {text: "variable x in [0, 2]; solve maximizing (1 - cos(x))/sqr(x);", objective: 0.5},
		// Hock and Schittkowski 9: on the line, the objective is half a sine.
		"far along a line": {text: `variable x start 0, y start 0; equation line.. 4*x - 3*y == 0;
			solve minimizing sin(3.14159*x/12)*cos(3.14159*y/16);`, objective: -0.5},
		"a narrow valley":  {text: `variable x in [0, 1e5], y in [0, 1e5]; equation c.. 1e4*sqr(x - y) + 1 <= 1e-3*(x + y); solve minimizing x;`, objective: 500},
		"a gentler valley": {text: `variable x in [0, 1e6], y in [0, 1e6]; equation c.. 1e4*sqr(x - y) + 1 <= 1e-4*(x + y); solve minimizing x;`, objective: 5000},
	} {
		for _, method := range []string{"auto", "sqp", "loa"} {
			if r := solved(t, compiled(t, c.text), method); !near(r.Objective, c.objective) {
				t.Errorf("%s, %s: %s at %.9g, want %g", name, method, r.Status, r.Objective, c.objective)
			}
		}
	}
}

func TestAModelThatRunsAwayHasNoBound(t *testing.T) {
	m := compiled(t, `positive variable a, b; boolean licensed;
		disjunction permit { when licensed { a <= 10; } otherwise { a + b <= 20; } }
		solve maximizing log(1 + a) + log(1 + b) - licensed;`)
	for _, method := range []string{"auto", "loa", "enumerate", "global"} {
		if r := solved(t, m, method); r.Status != result.Feasible || !r.RunsAway || !math.IsNaN(r.Bound) {
			t.Errorf("%s: %s with the bound %g and the notes %q", method, r.Status, r.Bound, r.Notes)
		}
	}
}

// The acid hardly dissociates, so h is that of water, and A is 1e-25 * 0.1 / 1e-7.
func TestATraceGetsItsValue(t *testing.T) {
	r := solved(t, compiled(t, `positive variable A, HA, h, oh; equation water.. h*oh == 1e-14; equation acid.. h*A == 1e-25*HA;
		equation mass.. A + HA == 0.1; equation charge.. h == oh + A; solve minimizing h;`), "auto")
	if r.Point == nil || !near(r.Point[0]*1e19, 1) {
		t.Errorf("%s at %g", r.Status, r.Point)
	}
}

func TestARowBeyondScalingIsNamed(t *testing.T) {
	r := solved(t, compiled(t, `variable x in [1, 5], y in [1, 5]; equation lopsided.. 1e-12*x + y >= 2;
		solve minimizing sin(3*x)*y + x*x/9;`), "sqp")
	if notes := strings.Join(r.Notes, " "); r.Status == result.Optimal || !strings.Contains(notes, "lopsided (line 1) is beyond the help of scaling") {
		t.Errorf("%s with the notes %q", r.Status, notes)
	}
}

func TestAFrontIsJudgedOnItsOwnRange(t *testing.T) {
	for name, c := range map[string]struct {
		text  string
		front [][]float64
	}{
		"rare events": {`set guard / basic, better, best /; boolean fitted(guard); variable cost in [0, 100], risk in [0, 1];
			parameter price(guard) / basic 10, better 20, best 40 /, rate(guard) / basic 9e-7, better 3e-7, best 1e-8 /;
			disjunction choice { when fitted(guard) for guard { cost == price(guard); risk == rate(guard); } }
			sweep minimizing cost epsilon minimizing risk points 10;`, [][]float64{{10, 9e-7}, {20, 3e-7}, {40, 1e-8}}},
		"a fixed cost": {`integer variable guards in [0, 2]; sweep minimizing 1e6 + 10*guards epsilon minimizing 2 - guards points 3;`,
			[][]float64{{1e6, 2}, {1e6 + 10, 1}, {1e6 + 20, 0}}},
		"a fixed cost and a given range": {`integer variable n in [0, 2]; variable cost; equation bill.. cost >= 1e7 + 10*n;
			sweep minimizing cost epsilon minimizing 2 - n points 3 in [0, 2];`, [][]float64{{1e7, 2}, {1e7 + 10, 1}, {1e7 + 20, 0}}},
		"an availability": {`integer variable n in [0, 2]; sweep minimizing 10*n epsilon maximizing 1 - 1e-9*(2 - n) points 3;`,
			[][]float64{{0, 1 - 2e-9}, {10, 1 - 1e-9}, {20, 1}}},
		"a fixed cost in a row": {`integer variable guards in [0, 2]; variable cost; equation bill.. cost >= 1e9 + 10*guards;
			sweep minimizing 2 - guards epsilon minimizing cost points 3;`, [][]float64{{0, 1e9 + 20}, {1, 1e9 + 10}, {2, 1e9}}},
	} {
		for _, method := range []string{"auto", "enumerate", "bigm", "global"} {
			var got [][]float64
			for _, p := range solved(t, compiled(t, c.text), method).Front.Points {
				got = append(got, p.Objectives)
			}
			if !cmp.Equal(got, c.front, cmpopts.EquateApprox(1e-10, 0)) {
				t.Errorf("%s, %s: got %v, want %v", name, method, got, c.front)
			}
		}
	}
}
