package presolve_test

import (
	"testing"

	"isdc/compiler/ground"
	"isdc/compiler/interval"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
	"isdc/compiler/reform"
)

func lower(t *testing.T, text string) *program.Program {
	t.Helper()
	m, list := ground.Compile("m.isd", []byte(text), ground.Options{})
	if m == nil {
		t.Fatal(text, "\n", list)
	}
	return reform.Lower(m, m.Solves[0])
}

func TestTighten(t *testing.T) {
	p := lower(t, `variable x, y; boolean low, high, never;
		equation e.. y == 2*x;
		disjunction d { when low { 0 <= x <= 1; } when high { sqr(x - 5) <= 1; } when never { x >= 3; y <= 5; } }
		solve;`)
	b := presolve.Tighten(t.Context(), p)
	for name, c := range map[string][2]interval.Interval{
		"x":         {b.Global[0], {Lo: 0, Up: 6}},
		"y":         {b.Global[1], {Lo: 0, Up: 12}},
		"x in high": {b.In(1, 0), {Lo: 4, Up: 6}},
		"never":     {b.Global[4], {Lo: 0, Up: 0}},
	} {
		if got, want := c[0], c[1]; !want.Within(got) || got.Up-got.Lo > want.Up-want.Lo+1e-9 {
			t.Errorf("%s lies in %v, want %v", name, got, want)
		}
	}
}

func TestConvexCountsDefiningEqualities(t *testing.T) {
	for text, want := range map[string]bool{
		"variable z; equation e.. z == sqr(x); solve minimizing z;":           true,
		"variable z; equation e.. z == sqr(x); solve maximizing z;":           false,
		"variable z in [1, 9]; equation e.. z == sqr(x); solve minimizing z;": false,
		"variable z; equation e.. z == sin(x); solve minimizing x;":           true,
		"equation e.. sqr(x) >= 1; solve minimizing x;":                       false,
	} {
		p := lower(t, "variable x in [-4, 4]; "+text)
		if got := presolve.Tighten(t.Context(), p).Provers().Convex(); got != want {
			t.Errorf("%s: convex is %v", text, got)
		}
	}
}
