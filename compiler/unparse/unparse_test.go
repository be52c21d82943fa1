package unparse_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"isdc/compiler/expr"
	"isdc/compiler/ground"
	"isdc/compiler/model"
	"isdc/compiler/unparse"
)

// mixer stands for any simulator: its outputs depend on the block, the output and the order of the inputs.
type mixer struct{ m *model.Model }

func (s mixer) Outputs(block int, inputs []float64) []float64 {
	outputs := make([]float64, 1000)
	for k := range outputs {
		for i, v := range inputs {
			outputs[k] += math.Sin(float64(k+len(s.m.Externals[block].Symbol.Name)*(i+1))) * v / 100
		}
	}
	return outputs
}

func (mixer) Slopes(int, []float64, []float64, []float64, []float64) [][]float64 { return nil }
func (mixer) Noise(int) float64                                                  { return 0 }

// facts lists what a model says, with its formulas evaluated at a point that depends only on the variables' labels
// and the order of their declarations. The words and the numbers of two equal models match.
func facts(m *model.Model, seed uint64) (words []string, numbers []float64) {
	say := func(text string, values ...float64) {
		for _, v := range append(values, 0) {
			words, numbers = append(words, text), append(numbers, v)
		}
	}
	x, keys, family := make([]float64, len(m.Variables)), make([]string, len(m.Variables)), map[*model.Symbol]int{}
	order := make([]int, len(x))
	for j, v := range m.Variables {
		if family[v.Symbol] == 0 {
			family[v.Symbol] = len(family) + 1
		}
		keys[j], order[j] = fmt.Sprintf("variable %d %q", family[v.Symbol], v.Labels), j
	}
	slices.SortFunc(order, func(a, b int) int { return strings.Compare(keys[a], keys[b]) })
	random := rand.New(rand.NewPCG(seed, 1))
	for _, j := range order {
		v := m.Variables[j]
		say(keys[j]+v.Symbol.Description, float64(v.Kind), v.Lo, v.Up, v.Start, v.Scale)
		lo := min(max(v.Lo, -3), v.Up)
		if x[j] = lo + random.Float64()*min(v.Up-lo, 6); v.Kind != model.Continuous {
			x[j] = math.Round(x[j])
		}
	}
	at := m.Graph.Connected(mixer{m}).At(x)
	var body func(t model.DisjunctID)
	body = func(t model.DisjunctID) {
		for _, row := range m.Rows {
			if row.Disjunct == t {
				say("row "+row.Symbol.Description, at.Value(row.Body)-row.Lo, row.Up-at.Value(row.Body))
			}
		}
		for _, p := range m.Logic {
			if p.Disjunct == t {
				say("logic "+p.Symbol.Description, at.Value(p.Node))
			}
		}
		for _, d := range m.Disjunctions {
			if d.Parent != t {
				continue
			}
			say(fmt.Sprint("disjunction ", d.Inclusive, d.Symbol.Description), float64(len(d.Disjuncts)))
			for _, inner := range d.Disjuncts {
				if head := m.Disjuncts[inner].Head; head != model.Otherwise {
					say("when " + keys[head])
				}
				body(inner)
				say("end")
			}
		}
	}
	body(model.Global)
	for _, s := range m.Solves {
		say("solve " + s.Name + s.Method)
		for _, goal := range s.Goals() {
			if goal.Sense != model.Feasibility {
				say("goal", float64(goal.Sense), at.Value(goal.Objective))
			}
		}
		for _, e := range s.Epsilons {
			say(fmt.Sprint("epsilon", e.Points, e.Range))
		}
	}
	return words, numbers
}

// roundTrip writes a model, and checks that the text compiles to the same.
func roundTrip(t *testing.T, m *model.Model) string {
	t.Helper()
	var text strings.Builder
	w, err := unparse.NewWriter(m)
	if err == nil {
		err = w.Write(&text, unparse.Remarks{})
	}
	if err != nil {
		t.Fatal(err)
	}
	again, problems := ground.Compile("written.isd", []byte(text.String()), ground.Options{})
	if problems.HasErrors() {
		t.Fatalf("%v\n%.3000s", problems, &text)
	}
	for seed := range uint64(8) {
		wantWords, want := facts(m, seed)
		gotWords, got := facts(again, seed)
		if !slices.Equal(gotWords, wantWords) {
			t.Fatalf("the statements differ:\n%.3000s", &text)
		}
		for i, v := range want {
			same := got[i] == v || math.IsNaN(v) && math.IsNaN(got[i])
			rounded := !strings.HasPrefix(wantWords[i], "variable") && expr.Finite(v) && math.Abs(got[i]-v) <= 1e-9*max(1, math.Abs(v))
			if !same && !rounded {
				t.Fatalf("%s: %v became %v\n%.3000s", wantWords[i], v, got[i], &text)
			}
		}
	}
	return text.String()
}

func TestFilesComeBackTheSame(t *testing.T) {
	examples, _ := filepath.Glob("../../examples/*.isd")
	conformance, _ := filepath.Glob("../../spec/conformance/*.isd")
	if len(examples) == 0 || len(conformance) == 0 {
		t.Fatal("found no models")
	}
	for _, path := range slices.Concat(examples, conformance) {
		source, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if m, problems := ground.Compile(path, source, ground.Options{Folder: filepath.Dir(path)}); !problems.HasErrors() {
			t.Run(filepath.Base(path), func(t *testing.T) { roundTrip(t, m) })
		}
	}
}

func TestAwkwardModelsComeBackTheSame(t *testing.T) {
	for name, c := range map[string]struct{ source, holds string }{
		"labels": {`set i / "it's", 'a "b"', 'x.y', 'a,b', a-1, 01, 1, 'é', '#', 'a*e', ' ' /; alias (i, j);
			variable x(i, j)$(ord(i) < ord(j)) 'a "text"' in [-ord(i), 1/3] start ord(j)/100;
			x.scale(i, '1') = 7; equation e(i).. sum(j, x(i, j)) <= 1;`, `x("it's", 'x.y')`},
		"clashes": {`set i / a /; block b { variable w in [0, 1]; w >= 0.5; } use u = b; variable u_w, e_a, labels;
			expression e(i) = u.w + u_w + e_a; equation e(i).. e(i) >= 1; equation e_a.. labels >= 2;`, "u_w_2 + u_w + e_a"},
		"hidden functions": {`variable x in [1, 2]; boolean a, b; expression f = exp(x) + min(x, 1.5) + sqrt(x);
			logic l.. atleast(1, a, b); variable exp, Exp, min, sqrt, atleast;`, "eXp(x)"},
		"keywords": {`variable assert, when, variable, minimizing, using, epsilon, start; boolean otherwise;
			disjunction disjunction { when otherwise { 1*assert + when <= 2; 1*when + variable >= 1; 1*variable <= start; } otherwise { } }
			solve s minimizing minimizing + using + epsilon;`, "when otherwise"},
		"grouping": {`variable x in [1, 2], y in [1, 2], z in [1, 2];
			equation e.. x/(y*z) - (x - y)*(-z) + (-x)**2 - x**2 + (x**y)**z + x**(y**z) + 3/(x/y) + x*(1/y) + (x**2)**-1.5 + 2**-x <= 1e-300*x + 1e300*y;`, "1e-300*x"},
		"counts": {`integer variable n in [0, 3]; boolean a, b, c;
			logic l.. exactly(n, a, b, not c) xor atmost(1, a, a, b and c), m.. (a iff b) implies not atleast(2*n - 1, a, b), k.. atleast(n - 1, false);
			solve maximizing 2*(a or b) - (not c) + atleast(n + a, a, true);`, "exactly("},
		"curves": {`curve s spline / 0 0, 1 2, 2 1, 4 5 / smoothing 0.3, m monotone / -1 0, 1 2, 2 2, 4 5 /, l linear / 0 -1, 1 2, 3 0 /;
			variable x in [-2, 5]; equation e.. s(x) + m(x) * l(x) <= 1;`, "monotone"},
		"sharing": {`function f(x) = sin(x) * cos(x); function g(x) = f(f(f(f(x)))); variable x; solve minimizing g(g(g(g(x))));`, "_part"},
		"simulators": {`set j / A, B /, k / p /; external e(F(j), T = 2) -> (G(j, k), q) command "sim 'a b'";
			block b(v) { use r = e(v * ord(j)); expression twice = 2 * r.q + r.G('B', 'p'); }
			variable x in [1, 2], T; boolean y, z; use top = e(x + ord(j), T);
			disjunction d { when y { use u = b(x); u.twice <= top.q; disjunction n { when z { u.twice >= 1; } otherwise { } } }
				otherwise { use u = b(x); u.twice >= 2; } }`, "        use u_r = e("},
	} {
		t.Run(name, func(t *testing.T) {
			m, problems := ground.Compile("m.isd", []byte(c.source), ground.Options{})
			if problems.HasErrors() {
				t.Fatal(problems)
			}
			if text := roundTrip(t, m); !strings.Contains(text, c.holds) || len(text) > 8000 {
				t.Errorf("want a short text with %q, got\n%.4000s", c.holds, text)
			}
		})
	}
}
