package solve_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"isdc/compiler/ground"
	"isdc/compiler/model"
	"isdc/lang/diag"
	"isdc/runtime/result"
	"isdc/runtime/solve"
)

func compiled(t testing.TB, text string) *model.Model {
	t.Helper()
	m, list := ground.Compile("m.isd", []byte(text), ground.Options{})
	if m == nil {
		t.Fatal(text, "\n", list)
	}
	return m
}

func solved(t testing.TB, m *model.Model, method string) result.Solve {
	t.Helper()
	r, err := solve.Run(t.Context(), m, m.Solves[0], solve.Options{Method: method, Gap: -1})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-5*max(1, math.Abs(want)) }

// worked is a model whose answer was worked out on paper.
type worked struct {
	text      string
	status    result.Status
	objective float64
}

func checkWorked(t *testing.T, cases map[string]worked, methods ...string) {
	t.Helper()
	for name, c := range cases {
		m := compiled(t, c.text)
		for _, method := range methods {
			t.Run(name+"/"+method, func(t *testing.T) {
				r := solved(t, m, method)
				// A proof is welcome where only a local optimum is expected, as long as the value is right.
				if r.Status != c.status && (c.status != result.Local || r.Status != result.Optimal) {
					t.Fatalf("status %s (objective %g, bound %g), want %s", r.Status, r.Objective, r.Bound, c.status)
				}
				if r.Point != nil && c.status != result.Feasible && !near(r.Objective, c.objective) {
					t.Errorf("objective %.9g, want %.9g", r.Objective, c.objective)
				}
				if sense := float64(m.Solves[0].Sense); sense*(r.Bound-c.objective) > 0 && !near(r.Bound, c.objective) {
					t.Errorf("the bound %g cuts off %g", r.Bound, c.objective)
				}
			})
		}
	}
}

func TestContinuousModels(t *testing.T) {
	checkWorked(t, map[string]worked{
		"no variables":             {"solve minimizing 3;", result.Optimal, 3},
		"feasibility":              {"variable x, y; equation e.. x*y == 6; equation f.. x + y == 5; solve;", result.Optimal, 0},
		"defined objective":        {"variable x, z; equation e.. z == sqr(x - 2) + 1; solve minimizing z;", result.Optimal, 1},
		"convex side of equality":  {"variable x, y; equation e.. y == exp(x); equation f.. x + y <= 9; solve minimizing y - 2*x;", result.Optimal, 2 - 2*math.Ln2},
		"slope at a large scale":   {"variable x; solve minimizing sqr(1e-9*x - 1);", result.Optimal, 0},
		"two wells":                {"variable x in [-3, 3] start 1; solve minimizing sqr(sqr(x) - 1) + 0.1*sqr(x + 1);", result.Local, 0},
		"start outside the domain": {"variable x in [0, 4]; variable y in [0, 9]; solve minimizing x - log(x - y - 1);", result.Optimal, 2},
		"nested domains":           {"variable x, y; solve minimizing sqr(x) + sqr(y) + sqr(log(log(x - y - 10)));", result.Local, 65.5294465}, // by a grid over x = -y
		"domain behind a zero":     {"variable f in [0, 0]; variable T in [-9, 9]; solve minimizing f*sqrt(T - 2) + T;", result.Optimal, 2},
		"entropy": {"set i / 1*4 /; positive variable p(i); equation e.. sum(i, p(i)) == 1; solve minimizing sum(i, p(i)*log(p(i)));",
			result.Optimal, -math.Log(4)},
		"disjoint discs":  {"variable x, y; equation e.. sqr(x) + sqr(y) <= 1; equation f.. x + y >= 1.5; solve minimizing x;", result.Infeasible, 0},
		"false data":      {"scalar a = 2; variable x; equation e.. a <= 1; solve minimizing sqr(x);", result.Infeasible, 0},
		"nowhere defined": {"variable x in [-3, -1]; solve minimizing log(x);", result.Infeasible, 0},
		"linear ray":      {"variable x, y; equation e.. x <= y; solve maximizing x;", result.Unbounded, 0},
		"ray of an NLP":   {"variable x, y; equation e.. sqr(x) <= y; solve maximizing y - x;", result.Unbounded, 0},
		"curved runaway":  {"variable x start 1; solve maximizing sqr(x);", result.Feasible, math.Inf(1)},
		"norm at its tip": {"variable x, y; solve minimizing sqrt(sqr(x - 1) + sqr(y - 2)) + 1;", result.Optimal, 1},
		"least absolute errors": {`set i / 1*3 /; variable a, e(i); equation d(i).. e(i) == abs(a - sqr(ord(i)));
			solve minimizing sum(i, e(i));`, result.Optimal, 8},
		"abs that is only reported": {"variable x in [-2, 3]; variable e; equation d.. e == abs(x); equation c.. e <= 9; solve minimizing x;", result.Optimal, -2},
		"max of a logarithm":        {"variable x in [-5, 5]; equation e.. max(log(x + 1), 3 - x) >= 2; solve maximizing x;", result.Optimal, 1},
	}, "auto", "loa")
}

func TestDiscreteModels(t *testing.T) {
	checkWorked(t, map[string]worked{
		"knapsack": {`binary variable a, b, c; equation w.. 5*a + 4*b + 3*c <= 7; solve maximizing 10*a + 7*b + 5*c;`, result.Optimal, 12},
		"parity":   {"integer variable a in [0, 9]; integer variable b in [0, 9]; equation e.. 2*a - 2*b == 1; solve;", result.Infeasible, 0},
		"integer product": {`integer variable a in [1, 9]; integer variable b in [1, 9]; equation e.. a*b >= 23; solve minimizing 2*a + 3*b;`,
			result.Local, 24},
		"term that fixes to rounding": {`variable y in [-2, 2]; integer variable n in [-1, 2]; boolean a;
			disjunction d { when a { 0.849*y - 1.587*n == 2.729; } otherwise {} } solve minimizing 0.266*y + 1.756*n - 2.742*a;`,
			result.Optimal, 0.266*1.142/0.849 - 1.756 - 2.742},
		"limit just above a vertex": {`set u / 1*3 /, o / 1*3 /; boolean p(u, o); integer variable n in [0, 2]; variable v(u) in [0, 9];
			parameter cost(u, o) / 1.1 2, 1.3 3, 2.1 2, 2.2 3, 2.3 2, 3.1 3, 3.2 3, 3.3 3 /, load(u, o) / 1.1 1, 2.1 2, 2.2 2, 2.3 1, 3.1 2, 3.2 2, 3.3 1 /;
			disjunction d(u) { when p(u, o) for o { v(u) == ord(o); } } logic l.. p('1', '1') implies not p('2', '3');
			equation e.. sum((u, o), load(u, o)*p(u, o)) + abs(n - v('2')) <= 3.00000006;
			solve minimizing sum((u, o), cost(u, o)*p(u, o)) + n*v('1');`, result.Optimal, 7},
		"large M": {`variable x in [0, 1e7]; boolean a; disjunction d { when a { x <= 1; } otherwise { x >= 2; } }
			solve minimizing abs(x - 1.4);`, result.Optimal, 0.4},
		"large costs": {`variable x in [0, 900]; binary variable b; equation e.. x >= 600*b; equation f.. x >= 700 - 900*b;
			solve minimizing 800*x**2.5 + 2e6*b;`, result.Optimal, 800*math.Pow(600, 2.5) + 2e6},
		"concave costs": {`variable a in [0, 10]; variable b in [0, 10]; variable c in [0, 99]; boolean A, B; equation e.. a + b >= 9;
			disjunction d { when A { b == 0; c == 4*sqrt(a); } when B { a == 0; c == 5 + 2*sqrt(b); } } solve minimizing c;`, result.Local, 11},
		"shared nested Boolean": {`variable x in [0, 9]; boolean p, q, s, t, u;
			disjunction d { when p { disjunction e { when s { x >= 5; } when t { x >= 7; } } }
			                when q { disjunction f { when s { x >= 2; } when u { x >= 4; } } } } solve minimizing x + 4*q;`, result.Optimal, 5},
		"nested with no terms": {`set i / a /; set none(i); variable x in [0, 9]; boolean p, z(i);
			disjunction d { when p { disjunction e { when z(i) for i$none(i) {} } } otherwise { x >= 3; } } solve minimizing x;`, result.Optimal, 3},
		"division in a term that is off": {`variable x in [0, 4]; variable y in [0, 9]; boolean a;
			disjunction d { when a { y >= 4/x; } otherwise { x == 0; y >= 3.5; } } solve minimizing x + y;`, result.Optimal, 3.5},
	}, "auto", "bigm", "hull", "enumerate")
}

func TestNonconvexOptimaAreProved(t *testing.T) {
	checkWorked(t, map[string]worked{
		// Haverly's (1978) first pooling problem.
		"pooling": {`positive variable a, b, c1, c2, p1, p2; variable q in [1, 3];
			equation pool.. a + b == p1 + p2; equation quality.. 3*a + b == q*(p1 + p2);
			equation x.. p1 + c1 <= 100; equation y.. p2 + c2 <= 200;
			equation sx.. q*p1 + 2*c1 <= 2.5*(p1 + c1); equation sy.. q*p2 + 2*c2 <= 1.5*(p2 + c2);
			solve maximizing 9*(p1 + c1) + 15*(p2 + c2) - 6*a - 16*b - 10*(c1 + c2);`, result.Optimal, 400},
		"six-hump camel": {`variable x in [-3, 3]; variable y in [-2, 2];
			solve minimizing (4 - 2.1*x**2 + x**4/3)*x**2 + x*y + (4*y**2 - 4)*y**2;`, result.Optimal, -1.0316285},
		"a needle that starts miss": {"variable x in [0, 100]; solve maximizing exp(-1e4*sqr(x - 61.8)) + 0.5*exp(-sqr(x - 20)/400);",
			result.Optimal, 1 + 0.5*math.Exp(-41.8*41.8/400)},
		"waves":             {"variable x in [0, 40]; solve minimizing sin(x) + cos(x) + sqr(x - 5.25*pi)/100;", result.Optimal, -math.Sqrt2},
		"quotient":          {"variable x in [1, 4]; variable y in [1, 4]; equation e.. x + y == 5; solve maximizing x/y + y/x;", result.Optimal, 4.25},
		"variable exponent": {"variable x in [0.1, 2]; solve minimizing x**x;", result.Optimal, math.Exp(-1 / math.E)},
		"infeasible circle": {`variable x, y; equation c.. sqr(x) + sqr(y) == 1; equation h.. x*y >= 0.51; solve minimizing x;`, result.Infeasible, 0},
		"concave terms": {`variable a in [0, 10]; variable b in [0, 10]; variable c in [0, 99]; boolean both; equation e.. a + b >= 9;
			disjunction d { when both { a >= 1; c == 3*sqrt(a) + 2*sqrt(b) + log(a); } otherwise { a == 0; c == 3*sqrt(b); } }
			solve minimizing c;`, result.Optimal, 3 + 4*math.Sqrt2},
	}, "auto", "global")
}

func TestNoProofWithinTheToleranceOfASensitiveRow(t *testing.T) {
	r := solved(t, compiled(t, "variable x in [-3, 2]; variable y in [-3, 2], w in [0, 1]; equation e.. w + 1e-4*x*y >= 1.0001; solve minimizing sqr(x + 0.1) + sqr(y + 0.1) + sin(3*x);"), "auto")
	if r.Status != result.Local || len(r.Notes) != 1 || !strings.Contains(r.Notes[0], "tolerance") {
		t.Errorf("%s with notes %q", r.Status, r.Notes)
	}
}

func TestCurves(t *testing.T) {
	const zigzag = "curve f linear / 0 0, 1 4, 2 5, 3 1, 4 2, 5 6 /; variable x in [-1, 6]; "
	checkWorked(t, map[string]worked{
		"polyline pushed down":   {zigzag + "equation e.. x >= 0.5; solve minimizing f(x);", result.Optimal, 1},
		"polyline pushed up":     {zigzag + "equation e.. x <= 4.5; solve maximizing f(x);", result.Optimal, 5},
		"polyline held":          {zigzag + "equation e.. f(x) == 3; solve minimizing sqr(x - 3.2);", result.Optimal, 0.49},
		"beyond its points":      {zigzag + "solve maximizing f(x) - f(x - 6);", result.Optimal, 24},
		"polyline of a square":   {zigzag + "equation e.. x >= 1; solve minimizing f(sqr(x)) + x;", result.Local, 1 + math.Sqrt(3)},
		"polyline in a term":     {zigzag + "boolean a; disjunction d { when a { f(x) >= 4.5; } otherwise { x >= 3; } } solve minimizing x;", result.Optimal, 1.5},
		"convex spline, proved":  {"curve f spline / -1 1, 0 0, 1 1 /; variable x in [-3, 3]; solve minimizing f(x);", result.Optimal, 0},
		"monotone keeps its top": {"curve f monotone / 0 0, 1 3, 1.2 3.1, 4 0 /; variable x in [0, 4]; solve maximizing f(x);", result.Optimal, 3.1},
	}, "auto", "bigm", "hull", "enumerate")
}

func TestValidRangesAreCheckedAtThePoint(t *testing.T) {
	r := solved(t, compiled(t, `variable x in [0, 9]; variable y; boolean a;
		equation e.. valid(x, 0, 5, "size") + valid(x, 1, 9, "size") >= 14;
		disjunction d { when a { y >= 5 + valid(x, 0, 1, "size"); } otherwise { y >= x; } } solve minimizing y;`), "auto")
	if diff := cmp.Diff([]result.OutOfRange{{Range: 0, Value: 7}}, r.OutOfRange, cmpopts.EquateApprox(0, 1e-6)); diff != "" {
		t.Error(diff)
	}
}

func TestModelsWithoutBounds(t *testing.T) {
	checkWorked(t, map[string]worked{
		"far integer":    {"integer variable n; solve minimizing sqr(n) - 2000.6*n;", result.Optimal, -1000600},
		"integer ray":    {"integer variable n; variable x; equation e.. x <= n/3; solve maximizing x;", result.Unbounded, 0},
		"integer circle": {"integer variable a, b; equation e.. sqr(a) + sqr(b) <= 30; solve maximizing 2*a + b;", result.Optimal, 12},
		"free convex terms": {`variable x, y; boolean a; disjunction d { when a { y >= sqr(x - 300) + 2; } otherwise { y >= exp(x) - x + 3; } }
			solve minimizing y;`, result.Optimal, 2},
		"schedule": {`set i / a, b, c /; alias (i, k); positive variable s(i); boolean before(i, k);
			disjunction apart(i, k)$(ord(i) < ord(k)) { when before(i, k) { s(i) + ord(i) <= s(k); } when before(k, i) { s(k) + ord(k) <= s(i); } }
			solve minimizing sum(i, s(i));`, result.Optimal, 4},
		"unbounded only in an infeasible term": {`variable x, y, z; boolean a;
			disjunction d { when a { y - z >= 1; z - y >= 1; } otherwise { x >= 1; } } solve minimizing x;`, result.Optimal, 1},
		"unbounded nonlinear term": {`variable x, y; boolean a; disjunction d { when a { sqr(x) <= 4; } otherwise { y >= 1; } } solve minimizing y;`,
			result.Unbounded, 0},
		"abs pushed outwards": {"variable x; equation e.. abs(x - 1) >= 3; solve minimizing sqr(x);", result.Optimal, 4},
	}, "auto")
}

func TestMarginals(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		want []float64
	}{
		"LP": {"positive variable x, y; equation a.. x + y <= 4; equation b.. x + 3*y <= 6; equation c.. x <= 9; solve maximizing 2*x + 3*y;",
			[]float64{1.5, 0.5, 0}},
		"rows that become bounds": {"variable x, y; equation a.. 2*x == 6; equation b.. y - x >= 1; solve minimizing sqr(y) + x;",
			[]float64{4.5, 8}},
		"defined objective":  {"variable x, z; equation a.. 2*z == sqr(x); equation b.. x >= 3; solve minimizing z;", []float64{0.5, 3}},
		"bounded definition": {"variable x; variable z in [4, 9]; equation a.. z == x*x*x; solve minimizing x + z;", []float64{-1 / (3 * math.Cbrt(16))}},
		"circle":             {"variable x, y; equation a.. sqr(x) + sqr(y) <= 2; solve maximizing x + y;", []float64{0.5}},
		"copies, held by the first": {`variable x in [2, 9]; variable y in [0, 9], z in [1, 9]; equation a.. x == y; equation b.. 2*y == 2*z;
			solve minimizing x + 3*y + sqr(z);`, []float64{-7, -2}},
		"copies, held by a row": {`variable x, y, z; equation a.. x == y; equation b.. y == z; equation c.. z + y >= 4;
			solve minimizing x + 3*y + sqr(z);`, []float64{1, 0, 4}},
		"forcing row": {"positive variable x, y; equation a.. x + y <= 0; solve maximizing 2*x + 3*y;", []float64{3}},
		"terms": {`variable x in [0, 9]; boolean a; disjunction d { when a { x >= 2; } otherwise { x >= 5; } } solve minimizing sqr(x);`,
			[]float64{4, math.NaN()}},
	} {
		for _, method := range []string{"auto", "bigm", "hull"} {
			got := solved(t, compiled(t, c.text), method).Marginals
			if diff := cmp.Diff(c.want, got, cmpopts.EquateApprox(0, 1e-5), cmpopts.EquateNaNs()); diff != "" {
				t.Errorf("%s by %s (-want +got):\n%s", name, method, diff)
			}
		}
	}
}

func TestMethodsRefuseWhatTheyCannotTake(t *testing.T) {
	m := compiled(t, "integer variable n; solve minimizing sqr(n - 0.2);")
	for method, want := range map[string]string{"sqp": "n is a discrete choice", "enumerate": "needs bounds on the integer n"} {
		_, err := solve.Run(t.Context(), m, m.Solves[0], solve.Options{Method: method})
		if list := (diag.List{}); !errors.As(err, &list) || !strings.Contains(list[0].Message, want) {
			t.Errorf("%s gives %v, want %q", method, err, want)
		}
	}
}

func TestADenseHessianIsRefusedUnlessItsSumHasAVariable(t *testing.T) {
	const sized = "set i = range(1, 10000); variable x(i) in [0, 1]; equation least.. sum(i, ord(i) * x(i)) >= 10000;"
	m := compiled(t, sized+"solve minimizing exp(sum(i, x(i)));")
	if _, err := solve.Run(t.Context(), m, m.Solves[0], solve.Options{Gap: -1}); err == nil || !strings.Contains(err.Error(), "variable of its own") {
		t.Errorf("the error is %v", err)
	}
	checkWorked(t, map[string]worked{
		"as advised": {sized + "variable s in [0, 9]; equation e.. s == sum(i, x(i)); solve minimizing exp(s);", result.Optimal, math.E},
	}, "auto")
}

func TestInfeasibleNamesTheFalseRelation(t *testing.T) {
	r := solved(t, compiled(t, "set i / a, b /;\nequation small(i).. ord(i) <= 1; solve;"), "auto")
	if len(r.Notes) != 1 || !strings.Contains(r.Notes[0], "small(b) (line 2)") {
		t.Errorf("notes %q", r.Notes)
	}
}

// units is nonconvex, with many configurations and local optima.
const units = `set i / 1*9 /; variable x(i) in [0, 6], c(i) in [0, 50]; boolean on(i);
	equation demand.. sum(i, x(i) * (1 + 0.1*sin(3*x(i) + ord(i)))) >= 17;
	disjunction unit(i) { when on(i) { c(i) == mod(5*ord(i), 7) + (3 + mod(ord(i), 3)) * x(i)**0.6; } otherwise { x(i) == 0; } }
	solve minimizing sum(i, c(i));`

func TestResultDoesNotDependOnJobs(t *testing.T) {
	m := compiled(t, units)
	var results []result.Solve
	for _, jobs := range []int{1, 5} {
		r, err := solve.Run(t.Context(), m, m.Solves[0], solve.Options{Gap: -1, Jobs: jobs})
		if r.Seconds, r.History = 0, nil; err != nil || r.Point == nil {
			t.Fatal(r.Status, err)
		}
		results = append(results, r)
	}
	if diff := cmp.Diff(results[0], results[1], cmpopts.EquateNaNs()); diff != "" {
		t.Error(diff)
	}
}

func TestCancellationKeepsTheBestPoint(t *testing.T) {
	m := compiled(t, units)
	for _, method := range []string{"loa", "bigm", "hull", "enumerate", "global"} {
		ctx, cancel := context.WithCancel(t.Context())
		r, err := solve.Run(ctx, m, m.Solves[0], solve.Options{Method: method, Gap: -1, Progress: func(p result.Progress) {
			if !math.IsNaN(p.Objective) {
				cancel()
			}
		}})
		cancel()
		if err != nil || r.Status != result.Local || r.Stop != result.Interrupted || !m.Check(r.Point).Feasible() {
			t.Errorf("%s: %s, %s, %v", method, r.Status, r.Stop, err)
		}
	}
}

func TestAnEndedContextProvesNothing(t *testing.T) {
	m := compiled(t, units)
	ctx, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	for _, method := range []string{"loa", "bigm", "hull", "enumerate"} {
		r, err := solve.Run(ctx, m, m.Solves[0], solve.Options{Method: method, Gap: -1})
		if err != nil || r.Status != result.Unknown || r.Stop != result.TimeLimit {
			t.Errorf("%s: %s, %s, %v", method, r.Status, r.Stop, err)
		}
	}
}
