package reform_test

import (
	"fmt"
	"slices"
	"testing"

	"isdc/compiler/program"
	"isdc/compiler/reform"
)

func TestStreamGivesTheRowsOfFlatten(t *testing.T) {
	const declarations = `variable x in [0, 9], y in [-3, 8]; boolean A, B, C;`
	for _, statements := range []string{
		`disjunction d { when A { x + 2 <= y; } when B { y + 1 == x; } otherwise { abs(x - y) >= 3; } }`,
		`inclusive disjunction d { when A { x <= 2; disjunction e { when C { y >= 1; } otherwise { y <= x - 1; } } } when B { y >= 4; } }`,
		`equation far.. x + y >= 20; disjunction d { when A { x <= 2; } when B { y >= 4; } }`,
	} {
		text := declarations + statements + `solve minimizing x + y;`
		for _, formulation := range []reform.Formulation{reform.BigM, reform.Hull} {
			var got, want []string
			variables, err := reform.Stream(t.Context(), lower(t, text), formulation, func(row reform.LinearRow) {
				got = append(got, fmt.Sprint(row.Origin, row.Entries, row.Constant, row.Range))
			})
			if err != nil {
				t.Fatal(err)
			}
			p := flatten(t, text, formulation)
			for _, row := range p.Rows {
				entries, constant := program.Entries(p.Graph, row.Body)
				want = append(want, fmt.Sprint(row.Origin, entries, constant, row.Range))
			}
			sameBounds := func(a, b program.Variable) bool { return a.Bounds == b.Bounds }
			if !slices.Equal(got, want) || !slices.EqualFunc(variables, p.Variables, sameBounds) {
				t.Errorf("%s by %s:\ngot  %q, %v\nwant %q, %v", statements, formulation, got, variables, want, p.Variables)
			}
		}
	}
}
