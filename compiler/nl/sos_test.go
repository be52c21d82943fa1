package nl

import (
	"slices"
	"strings"
	"testing"

	"isdc/compiler/model"
)

// withSets is a file of the four free variables a to d, and some suffixes.
func withSets(suffixes string) string {
	return lines("g3 1 1 0|4 0 0 0 0|0 0|0 0|0 0 0|0 0 0 1|0 0 0 0 0|0 0|0 0|0 0 0 0 0|" + suffixes + "|b|3|3|3|3|")
}

// admits tries every choice of the added binaries, with the given variables at -2 and the others at 0.
func admits(m *model.Model, nonzero string) bool {
	x := make([]float64, len(m.Variables))
	for _, name := range nonzero {
		x[name-'a'] = -2
	}
	for choice := range 1 << len(x[4:]) {
		for k := range x[4:] {
			x[4+k] = float64(choice >> k & 1)
		}
		if m.Check(x).Feasible() {
			return true
		}
	}
	return false
}

func TestSpecialOrderedSets(t *testing.T) {
	// Each lists the largest groups that may be nonzero together.
	for suffixes, groups := range map[string]string{
		"S0 3 sosno|0 1|1 1|2 1":                                       "ad bd cd",
		"S4 4 sosno|0 16|1 17|2 16|3 17":                               "ab ad bc cd",
		"S0 4 sosno|0 -1|1 -1|2 -1|3 -1|S0 3 ref|0 0.5|1 -1|3 0.25":    "bc cd ad",
		"S0 4 sosno|0 1|1 -1|2 -1|3 0":                                 "abcd",
		"S0 3 sos|0 1|1 1|2 1|S4 3 sosref|0 1|1 2|2 3":                 "ad bd cd",
		"S0 3 sos|0 -1|1 -1|2 -1|S4 3 sosref|0 2|1 1|2 3":              "abd acd",
		"S0 4 sos|0 17|1 17|2 17|3 19|S4 3 sosref|0 2|1 1|2 3":         "abd acd",
		"S0 4 sos|0 21|1 21|2 21|3 21|S4 2 sosref|2 1|3 1":             "ab bc cd",
		"S0 4 sos|0 16|1 16|2 32|3 32":                                 "ac ad bc bd",
		"S0 2 sosno|0 1|1 1|S0 2 sos|1 16|2 16|S1 1 sos|7 2|S4 0 ref ": "acd bd",
	} {
		m := mustRead(t, withSets(suffixes))
		for _, nonzero := range strings.Split(" a b c d ab ac ad bc bd cd abc abd acd bcd abcd", " ") {
			want := slices.ContainsFunc(strings.Fields(groups), func(group string) bool { return strings.Trim(nonzero, group) == "" })
			if got := admits(m, nonzero); got != want {
				t.Errorf("%s admits %q: %v, want %v", suffixes, nonzero, got, want)
			}
		}
	}
}

func TestASetOfType2NeedsAnOrder(t *testing.T) {
	_, err := Read("m.nl", withSets("S0 3 sosno|0 -1|1 -1|2 -1|S4 2 ref|0 4|2 4"), Names{Columns: []string{"a", "b", "c"}})
	if err == nil || !strings.Contains(err.Error(), "11:6: error: a and c have the same weight, 4,") {
		t.Errorf("got %v", err)
	}
}
