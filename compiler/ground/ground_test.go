package ground

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"isdc/compiler/model"
	"isdc/lang/diag"
	"isdc/lang/limit"
)

func mustCompile(t testing.TB, source string, opts Options) *model.Model {
	t.Helper()
	m, problems := Compile("m.isd", []byte(source), opts)
	if m == nil {
		t.Fatal(problems)
	}
	return m
}

func checkLines(t *testing.T, got []string, want ...string) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestVariables(t *testing.T) {
	m := mustCompile(t, `
		set i / a, b /, arc(i, i) / b.a /;
		variable x(i) in [0, 4 * ord(i)] start 1, f(arc);
		negative variable n;
		integer variable k;
		binary variable z in [-1, 5];
		boolean Y;
		x.l(i) = x.up(i) / 2 + x.l(i-1);
		x.scale('b') = 10;
		f.up(i, 'a') = 3;
		Y.fx = true;`, Options{})
	var got []string
	for _, v := range m.Variables {
		got = append(got, fmt.Sprint(v.Origin, " ", v.Kind, v.Lo, v.Up, v.Start, v.Scale))
	}
	checkLines(t, got, "x(a) 0 0 4 2 0", "x(b) 0 0 8 5 10", "f(b,a) 0 -Inf 3 NaN 0", "n 0 -Inf 0 NaN 0",
		"k 1 -Inf +Inf NaN 0", "z 2 0 1 NaN 0", "Y 3 1 1 1 0")
}

func TestInstancesAreNamedByTheEnclosingLabels(t *testing.T) {
	m := mustCompile(t, `
		set i / a, b /, k / p /, t / 1*2 /;
		variable x;
		boolean Y(i, k), Z(i);
		disjunction d(i) {
			when Y(i, k) for k { equation e(i, t+1).. 0 <= x <= 1; }
			otherwise { disjunction inner { when Z(i) { 2 <= 1; 1 <= 2; } otherwise { equation e.. x == 3; } } }
		}`, Options{})
	var got []string
	for _, row := range m.Rows {
		got = append(got, fmt.Sprint(row.Origin, " in ", m.Disjunctions[m.Disjuncts[row.Disjunct].Disjunction].Origin))
	}
	checkLines(t, got, "e(a,p,2) in d(a)", "e(a,p,2) in d(a)", "(a) in inner(a)", "e(a) in inner(a)",
		"e(b,p,2) in d(b)", "e(b,p,2) in d(b)", "(b) in inner(b)", "e(b) in inner(b)")
	if m.Rows[0].Symbol != m.Rows[4].Symbol {
		t.Error("the instances of one equation have different symbols")
	}
}

// TestVariablesAndDataAgree evaluates each formula twice: as data, and through the graph.
func TestVariablesAndDataAgree(t *testing.T) {
	formulas := []string{
		"a - (b - 2*a) + 3", "-a * b / 4", "2 / (3*a)", "(2*a) / (5*b)", "(3*a) * (2*a)", "a**b", "2**a", "(2*a)**-2", "power(-b, 3)",
		"sqrt(4*a)", "sqr(2*a)", "abs(a - b)", "min(a, b, 1)", "max(2*a, b$0)", "sum(i, ord(i)*a - b) - sum(i, a)",
		"prod(i, a + ord(i))", "smax(i, a * ord(i))", "a - a", "0 * a + b",
		"3 * (P and not Q)", "P xor Q xor P", "P iff Q iff Q", "P implies Q", "Q implies P", "P or 0", "2 and P", "1 xor P",
		"exactly(1, P, Q)", "atleast(P + 1, P, Q)", "atmost(0, Q, P$0)", "all(P for i)", "any(Q, 0)",
	}
	for _, f := range strings.Fields("exp log log10 log2 sin cos tan asin acos atan sinh cosh tanh erf") {
		formulas = append(formulas, "3 * "+f+"(a / 2)")
	}
	for _, formula := range formulas {
		const sets = "set i / 1*3 /; "
		data := mustCompile(t, sets+"scalar a = 0.7, b = 1.9, P = 1, Q = 0; expression e = "+formula+";", Options{})
		varying := mustCompile(t, sets+"variable a, b; boolean P, Q; expression e = "+formula+";", Options{})
		want, isConstant := data.Graph.Constant(data.Expressions[0].Node)
		got := varying.Graph.At([]float64{0.7, 1.9, 1, 0}).Value(varying.Expressions[0].Node)
		if !isConstant || !(math.Abs(got-want) <= 1e-12) {
			t.Errorf("%s is %v as data, and %v in variables", formula, want, got)
		}
	}
}

func TestDisplayAndOptions(t *testing.T) {
	m := mustCompile(t, `
		set i / a, b /; parameter p(i) / b 2 /; scalar s = 0; variable x(i);
		option gap = 0.5, Time_Limit = 60, gap = 0;
		display x.l, p, s, i, x;`, Options{})
	var got []string
	for _, shown := range m.Display {
		got = append(got, fmt.Sprint(shown.Symbol.Name, shown.Values))
	}
	checkLines(t, got, "x[]", "p[{[b] 2}]", "s[{[] 0}]", "i[{[a] 1} {[b] 1}]")
	if m.Display[0].Symbol != m.Variables[0].Symbol || *m.Options.Gap != 0 || *m.Options.TimeLimit != 60 {
		t.Errorf("got %+v and %+v", m.Display[0], m.Options)
	}
}

func TestSetReplacesAScalarThroughout(t *testing.T) {
	source := "scalar n = 1 / 0; set i = range(1, n); n = 9; variable x(i) in [0, n];"
	m, problems := Compile("m.isd", []byte(source), Options{Set: map[string]float64{"n": 3}})
	if m == nil || len(m.Variables) != 3 || m.Variables[0].Up != 3 || !strings.Contains(problems.Error(), "assignment is skipped") {
		t.Errorf("got %+v and %v", m, problems)
	}
}

func TestSetOfAnythingElseIsWrongUsage(t *testing.T) {
	source := []byte("set i / a /; scalar demand = 1; parameter p(i) = 1;")
	for name, want := range map[string]string{"demnd": `did you mean "demand"?`, "p": "it is a parameter", "i": "it is a set"} {
		m, problems := Compile("m.isd", source, Options{Set: map[string]float64{name: 1}})
		if m != nil || !WrongUsage(problems) || !strings.Contains(problems.Error(), want) {
			t.Errorf("%s: got %v", name, problems)
		}
	}
	if _, problems := Compile("m.isd", []byte("scalr n = 1;"), Options{Set: map[string]float64{"n": 1}}); WrongUsage(problems) {
		t.Errorf("an error in the model was blamed on the caller: %v", problems)
	}
}

// doubling declares functions, each of which calls the one before it twice.
func doubling(levels int) string {
	source := "function f0(a) = a + 1;"
	for k := 1; k <= levels; k++ {
		source += fmt.Sprintf("function f%d(a) = f%d(a) * f%[2]d(a + 1);", k, k-1)
	}
	return source
}

func chain(link string, length int) (source string) {
	for k := 1; k <= length; k++ {
		source += fmt.Sprintf(link, k, k-1)
	}
	return source
}

func limitsOf(t *testing.T, text string) (limits limit.Values) {
	t.Helper()
	if err := limits.Set(text); err != nil {
		t.Fatal(err)
	}
	return limits
}

func TestAbsurdModelsGetOneError(t *testing.T) {
	const cube = "set i = range(1, 9000); alias (i, j, k);"
	small := limitsOf(t, "model-size=20000,set-size=20000,work=1e6")
	var defaultLimits limit.Values
	for _, c := range []struct {
		source, want string
		limits       limit.Values
	}{
		{"set i = range(1, 2e9); variable x(i);", "too large", defaultLimits},
		{"set i / t1*t2000000000 /;", "too large", defaultLimits},
		{"set i = range(1, inf);", "as large as inf", defaultLimits},
		{cube + "variable x(i, j, k);", "729,000,000,000 variables", defaultLimits},
		{cube + "variable x; equation e(i, j, k).. x >= 1;", "constraints", defaultLimits},
		{cube + "parameter p(i, j, k) = 1;", "data entries", defaultLimits},
		{cube + "parameter p(i, j, k, i, j) / /;", "combinations", defaultLimits},
		{doubling(60) + "scalar s = f60(1);", "operations", defaultLimits},
		{"function f0(a) = a;" + chain("function f%d(a) = f%d(a);", 250), "nested more than", defaultLimits},
		{"expression e0 = 1;" + chain("expression e%d = e%d;", 300) + "scalar s = e300;", "chain", defaultLimits},
		{cube + "scalar s = sum((i, j, k), 1);", "steps", small},
		{cube + "variable x(i); solve minimizing sum((i, j), x(i));", "operands", small},
		{cube + "parameter p(i, j) = ord(i);", "data entries", small},
		{cube + "parameter p(i, j) / 1*9000.1*9000 0 /;", "data entries", small},
		{cube + "variable x(i, j)$(ord(i) > 0);", "variables", small},
		{cube + "boolean Y; disjunction d(i, j)$(ord(i) > 0) { when Y { } otherwise { } }", "parts", small},
	} {
		m, problems := Compile("m.isd", []byte(c.source), Options{Limits: c.limits})
		if m != nil || len(problems) != 1 || !strings.Contains(problems[0].Message, c.want) {
			t.Errorf("%.120s: got %v", c.source, problems)
		}
	}
}

func TestNamedExpressionsThatDoubleAreShared(t *testing.T) {
	m := mustCompile(t, "variable x; expression e0 = x;"+chain("expression e%d = sin(e%d) + cos(e%[2]d);", 200), Options{})
	if m.Graph.Len() > 1000 {
		t.Errorf("the graph has %d nodes", m.Graph.Len())
	}
}

func TestAnErrorInAFunctionPointsAtTheCallAndTheBody(t *testing.T) {
	_, problems := Compile("m.isd", []byte("function f(a) = 1 / a;\nfunction g(b) = f(b - 1);\nscalar s = g(1);"), Options{})
	if len(problems) != 1 || problems[0].Severity != diag.Error ||
		problems[0].Span.Text() != "g(1)" || len(problems[0].Causes) != 2 ||
		problems[0].Causes[0].Span.Text() != "f(b - 1)" || problems[0].Causes[1].Span.Text() != "a" {
		t.Errorf("got %+v", problems)
	}
}
