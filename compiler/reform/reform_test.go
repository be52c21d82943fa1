package reform_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"isdc/compiler/ground"
	"isdc/compiler/interval"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
	"isdc/compiler/reform"
	"isdc/lang/diag"
)

func lower(t *testing.T, text string) *program.Program {
	t.Helper()
	m, list := ground.Compile("m.isd", []byte(text), ground.Options{})
	if m == nil {
		t.Fatal(text, "\n", list)
	}
	return reform.Lower(m, m.Solves[0])
}

func flatten(t *testing.T, text string, formulation reform.Formulation) *program.Program {
	t.Helper()
	p, err := reform.Flatten(t.Context(), lower(t, text), formulation)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestKinksBecomeDisjunctionsOnlyWhereTheLocksNeedIt(t *testing.T) {
	for text, want := range map[string]int{
		"solve minimizing abs(x) + max(x, y) - min(x, y);":                                    0,
		"solve maximizing abs(x);":                                                            1,
		"solve minimizing sqr(abs(x) + 1) + exp(max(x, abs(y)));":                             0,
		"solve minimizing sqr(abs(x) - 1);":                                                   1,
		"equation e.. abs(x) >= 1; solve;":                                                    1,
		"equation e.. sqrt(abs(x) - 1) <= 1; solve;":                                          1,
		"curve f linear / 0 1, 1 0, 2 0, 3 2 /; solve minimizing f(x);":                       0,
		"curve f linear / 0 1, 1 0, 2 0, 3 2 /; solve maximizing f(x);":                       1,
		"curve f monotone / 0 0, 1 3, 2 4 /; solve minimizing f(max(x, y));":                  0,
		"solve maximizing abs(x + 5);":                                                        0,
		"variable d, z; equation e.. d == abs(x); equation f.. z == 2*d; solve minimizing z;": 0,
		"variable d; equation e.. d == abs(x); solve maximizing d;":                           1,
		"variable d in [1, 9]; equation e.. d == abs(x); solve minimizing d;":                 1,
	} {
		if p := lower(t, "variable x in [-4, 4]; variable y in [-4, 4]; "+text); len(p.Disjunctions) != want {
			t.Errorf("%s has %d disjunctions, want %d", text, len(p.Disjunctions), want)
		}
	}
}

func TestEachRowGetsItsOwnMAgainstEachDisjunct(t *testing.T) {
	p := flatten(t, `variable x in [0, 100]; variable y in [0, 10]; boolean a, b, c;
		disjunction d { when a { equation e.. x + y <= 3; } when b { x <= 20; } when c { x <= 50; y <= 1; } } solve;`, reform.BigM)
	row := p.Rows[slices.IndexFunc(p.Rows, func(r program.Row) bool { return r.Symbol.Name == "e" })]
	for disjunct, want := range []float64{3, 30, 51} {
		x := make([]float64, 5)
		x[2+disjunct] = 1
		if got := row.Range.Up - p.Graph.At(x).Value(row.Body); got != want {
			t.Errorf("with disjunct %d on, x + y <= %g, want %g", disjunct, got, want)
		}
	}
}

const dryer = `variable feed in [0, 12]; variable heat in [0, 50]; boolean dryer;
	disjunction d { when dryer { feed >= 4; heat >= 20 - 6*log(feed - 3) + 1/feed; } otherwise { feed == 0; } }
	solve minimizing heat;`

func TestFormulationsAreDefinedAndConvexWhereADisjunctIsOff(t *testing.T) {
	for _, formulation := range []reform.Formulation{reform.BigM, reform.Hull} {
		p := flatten(t, dryer, formulation)
		x := make([]float64, len(p.Variables))
		for j, v := range p.Variables {
			x[j] = v.Bounds.Lo
		}
		x[3] = 1 // otherwise
		for _, row := range p.Rows {
			value := p.Graph.At(x).Value(row.Body)
			if v := max(row.Range.Lo-value, value-row.Range.Up); !(v <= 1e-12) {
				t.Errorf("%s: with the dryer off, a row is violated by %g", formulation, v)
			}
		}
		if len(p.Disjuncts) > 0 || !presolve.Tighten(t.Context(), p).Provers().Convex() {
			t.Errorf("%s is not a convex MINLP", formulation)
		}
	}
}

func TestHullIsTighterThanBigM(t *testing.T) {
	// Halfway between the disjuncts, the hull has x + y = 5.
	const text = `variable x in [0, 10]; variable y in [0, 10]; boolean a;
		disjunction d { when a { x + y <= 2; x - y == 0; } otherwise { x + y <= 8; x - y == 0; } } solve;`
	for formulation, admitted := range map[reform.Formulation]bool{reform.BigM: true, reform.Hull: false} {
		p := flatten(t, text, formulation)
		for j := range p.Variables {
			p.Variables[j].Integer = false
		}
		box := p.Box()
		box[0], box[1], box[2] = interval.Point(1), interval.Point(2), interval.Point(0.5)
		if got := p.Propagator(box).Propagate(math.MaxInt); got != admitted {
			t.Errorf("%s admits x = 1, y = 2 halfway: %v", formulation, got)
		}
	}
}

func TestMissingBoundsAreNamed(t *testing.T) {
	for _, c := range []struct {
		formulation reform.Formulation
		body, want  string
	}{
		{reform.BigM, "x(i) <= 3;", "big-M needs an upper bound on x(b)"},
		{reform.BigM, "y >= 3;", "big-M needs a lower bound on y"},
		{reform.BigM, "sqr(y) <= x(i) + 1; x(i) >= 1;", "big-M needs lower and upper bounds on y"},
		{reform.Hull, "x(i) >= 3;", "the hull needs an upper bound on x(b)"},
		{reform.Hull, "abs(y) >= 3;", "on y"},
		{reform.BigM, "1/z <= 3;", "cannot bound this"},
		{reform.Hull, "z >= 0; sin(z)/z <= -1.2;", "finds no point"},
		{reform.Hull, "min(log(z), z) <= -0.5;", "cannot bound this"},
	} {
		text := "set i / b /; positive variable x(i); variable y; variable z in [-1, 1]; boolean on(i);\n" +
			"disjunction d(i) { when on(i) { " + c.body + " } otherwise {} } solve;"
		_, err := reform.Flatten(t.Context(), lower(t, text), c.formulation)
		var list diag.List
		if !errors.As(err, &list) || len(list) != 1 || !strings.Contains(list[0].Message, c.want) {
			t.Errorf("%s under %s gives %v, want %q", c.body, c.formulation, err, c.want)
		} else if line, _ := list[0].Span.Position(); line != 2 {
			t.Errorf("%s: the error points at line %d", c.body, line)
		}
	}
}
