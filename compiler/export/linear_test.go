package export

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"isdc/compiler/reform"
)

type solvedCase struct {
	name, source string
	optimum      float64
	design       design // some columns, whose values are unique
}

var infeasible = math.NaN()

// Each optimum follows from the comment above it.
var solved = []solvedCase{
	// The vertex (2, 6).
	{"maximum with a constant", `positive variable x, y;
		equation a.. x <= 4; equation b.. 2*y <= 12; equation c.. 3*x + 2*y <= 18;
		solve maximizing 3*x + 5*y - 7;`, 29, design{"x": 2, "y": 6}},
	{"small objective", `variable x in [1, 3]; solve maximizing 1e-4*x + 2e-4;`, 5e-4, design{"x": 3}},
	// -4 - 7 + 2 + 3 - 9 - 8 + 5
	{"every kind of bound", `variable a, b in [-inf, -2], c in [2, 2], d in [3, inf], idle; positive variable spare;
		integer variable k in [0, inf], n in [-inf, inf];
		equation ra.. a >= -4; equation rb.. -7 <= b <= 0; equation rk.. 2*k <= 19; equation rn.. 2*n >= -17;
		solve minimizing a + b + c + d - k + n + 5;`, -18, design{"a": -4, "b": -7, "c": 2, "d": 3, "k": 9, "n": -8}},
	// The jobs of 3, 4 and 5 hours run one after the other.
	{"disjunctions", `set i = range(1, 3); alias (i, j); variable s(i) in [0, 20], span in [0, 30]; boolean first(i, j);
		equation done(i).. s(i) + 2 + ord(i) <= span;
		disjunction apart(i, j)$(ord(i) < ord(j)) {
			when first(i, j) { s(i) + 2 + ord(i) <= s(j); } when first(j, i) { s(j) + 2 + ord(j) <= s(i); } }
		solve minimizing span;`, 12, design{"span": 12}},
	// A is out, so x is at most 2 or else 6, where it costs 3: 6 - 3 beats 2.
	{"nested disjuncts and logic", `variable x in [0, 10], cost in [0, 10]; boolean A, B, C;
		disjunction outer { when B { disjunction inner { when A { x == 9; } when C { x == 6; cost >= 3; } } } otherwise { x <= 2; } }
		logic never.. not A;
		solve maximizing x - cost;`, 3, design{"x": 6, "cost": 3, "C": 1}},
	// At x = -2.
	{"kinks", `variable x in [-2, 5]; solve maximizing abs(x - 3) + min(x, -1.5) / 2;`, 4, design{"x": -2}},
	// Each variable rests on its lower bound.
	{"awkward names", `set s / 'a b', 'a-b', 'a_b', 'é:+', '` + strings.Repeat("w", 300) + `1', '` + strings.Repeat("w", 300) + `2' /;
		variable v(s) in [1, 2], inflow in [1, 2], nano in [1, 2], e1 in [1, 2], st in [1, 2], RHS in [1, 2],
			Bounds in [1, 2], BND in [1, 2], name in [1, 2], bin in [1, 2];
		equation objective.. st + RHS >= 1; equation ranges.. inflow + e1 + BND <= 9; equation info(s).. v(s) + nano <= 5;
		solve minimizing sum(s, v(s)) + inflow + nano + e1 + st + RHS + Bounds + BND + name + bin;`, 15, design{"_inflow": 1, "v(a_b)#3": 1}},
	// 1 + 2 + ... + 200
	{"long rows", `set i = range(1, 200); variable x(i) in [0, 1]; equation all.. sum(i, x(i)) >= 200;
		solve minimizing sum(i, ord(i) * x(i));`, 20100, design{"x(200)": 1}},
	{"no objective", `variable x in [0, 1]; equation c.. x >= 0.5; solve;`, 0, nil},
	{"no variables", `solve minimizing 4;`, 4, nil},
	{"false row", `variable x in [0, 1]; equation c.. 1 >= 2; solve minimizing x;`, infeasible, nil},
	{"no possible disjunct", `variable x in [0, 1]; boolean A;
		disjunction d { when A { x >= 2; } otherwise { x <= -1; } } solve minimizing x;`, infeasible, nil},
	{"no whole value", `integer variable n in [0.2, 0.8]; solve minimizing n;`, infeasible, nil},
	{"no rows", `variable x in [-3, -1]; integer variable n in [-2.5, 7.5]; solve maximizing x + n + 0.5;`, 6.5, design{"x": -1, "n": 7}},
	{"minimum with a constant", `variable x in [1, 2], aux_constant in [3, 4]; solve minimizing x + aux_constant - 100;`, -96, design{"aux_constant": 3}},
	// Each ends on a bound that some reader would supply or change, were it left out.
	{"open and negative bounds", `integer variable a in [0, inf], b in [-inf, -3], c in [2, inf], d in [-1, 0], e in [4, 4], f in [-inf, 0];
		variable g in [-inf, 0], h in [-inf, 5]; binary variable off, on; off.fx = 0; on.fx = 1;
		equation r.. 2*a + 2*c <= 61; equation s.. 2*f >= -9; equation t.. g >= -2.5;
		solve maximizing 2*a + b + c - d + e - f - g + h + off - on;`, 56 - 3 + 2 + 1 + 4 + 4 + 2.5 + 5 - 1,
		design{"a": 28, "b": -3, "c": 2, "d": -1, "e": 4, "f": -4, "g": -2.5, "h": 5, "off": 0, "on": 1}},
	// The vertex of the first two rows.
	{"vast bounds", `variable x in [-1e30, 1e30], y in [-1e20, 1e25];
		equation a.. x + y >= 1.5; equation b.. x - y >= 0.25; equation c.. -1e30 <= x + 2*y <= 1e30;
		solve minimizing 2*x + y;`, 2.375, design{"x": 0.875, "y": 0.625}},
	{"both ends of ranges", `variable x, y; equation a.. -5 <= x + y <= -1; equation b.. 2 <= x - y <= 3;
		solve maximizing y;`, -1.5, design{"x": 0.5, "y": -1.5}},
	{"idle columns", `set i = range(1, 500); variable x in [1, 2], idle(i); integer variable n(i) in [3, 3]; solve minimizing x;`, 1, design{"n(500)": 3}},
	{"true row", `variable x in [1, 2]; equation c.. x - x <= 1; equation d.. x <= inf; solve maximizing x;`, 2, design{"x": 2}},
	namesOfEveryLength(),
}

// namesOfEveryLength puts each field of an MPS line in every place, and has names that mean something in a format.
func namesOfEveryLength() solvedCase {
	names := strings.Fields("e E ee e_1 E2x d1 x1 S1 S2 N L G UP FR MI BV PL to that obj RANGE SC Free1 MARKER1")
	for length := 1; length <= 14; length++ {
		names = append(names, strings.Repeat("k", length))
	}
	c := solvedCase{name: "names of every length", design: design{}}
	var terms []string
	for i, name := range names {
		c.source += fmt.Sprintf("variable %s in [-1, 99]; equation %s.. 2*%[1]s <= %[3]d;", name, "r"+strings.Repeat("r", i%9)+string(rune('a'+i/9)), 2*i)
		c.optimum, terms = c.optimum+float64(3*i), append(terms, "3*"+name)
		c.design[strings.Replace(name, "E2", "_E2", 1)] = float64(i)
	}
	c.source += "solve maximizing " + strings.Join(terms, " + ") + ";"
	return c
}

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-6*max(1e-3, math.Abs(want)) }

func TestHiGHSCBCAndGLPKFindTheKnownDesigns(t *testing.T) {
	for _, c := range solved {
		t.Run(c.name, func(t *testing.T) {
			for _, formulation := range []reform.Formulation{reform.BigM, reform.Hull} {
				l := mustLinearise(t, c.source, formulation)
				for ending, write := range map[string]func(io.Writer) error{".lp": l.WriteLP, ".mps": l.WriteMPS} {
					path, text, optimum := filepath.Join(t.TempDir(), string(formulation)+ending), textOf(t, write), c.optimum
					if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
						t.Fatal(err)
					}
					if strings.Contains(text, "minimises the NEGATIVE of its objective") {
						optimum = -optimum
					}
					for name, solve := range solvers {
						if got := solve(t, path); !got.matches(optimum, c.design, len(l.columns)) {
							t.Errorf("%s read %s as %.300s; want %v at %v", name, filepath.Base(path), fmt.Sprint(got), optimum, c.design)
						}
					}
				}
			}
		})
	}
}

func (s solution) matches(optimum float64, wanted design, columns int) bool {
	if math.IsNaN(optimum) {
		return math.IsNaN(s.optimum)
	}
	for name, want := range wanted {
		if got, found := s.design[name]; !found || !near(got, want) {
			return false
		}
	}
	return near(s.optimum, optimum) && len(s.design) == columns
}
