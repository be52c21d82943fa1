package solve_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"isdc/runtime/result"
)

var conflictModels = flag.Uint64("conflict.models", 100, "how many random models TestConflictsAreInfeasibleAndMinimal tries")

// Each conflict is written out as a model of its own, and solved by enumeration: whole, and without each cause in turn.
func TestConflictsAreInfeasibleAndMinimal(t *testing.T) {
	infeasible, withTerms := uint64(0), uint64(0)
	for seed := range *conflictModels {
		text := linearGDP(seed, func(string) bool { return true })
		m := compiled(t, text)
		r := solved(t, m, "auto")
		if r.Status != result.Infeasible {
			continue
		}
		if infeasible++; r.Conflict == nil || !r.Conflict.Minimal {
			t.Fatalf("seed %d: no minimal conflict: %+v\n%s", seed, r.Conflict, text)
		}
		var causes []string
		for _, c := range r.Conflict.Causes {
			causes = append(causes, string(c.Kind)+" "+c.Name)
		}
		holds := func(causes []string, more string) bool {
			part := linearGDP(seed, func(name string) bool { return slices.Contains(causes, name) }) + more
			return solved(t, compiled(t, part), "enumerate").Status != result.Infeasible
		}
		if holds(causes, "") {
			t.Errorf("seed %d: %q can all hold\n%s", seed, causes, text)
		}
		for k, cause := range causes {
			if !holds(slices.Concat(causes[:k], causes[k+1:]), "") {
				t.Errorf("seed %d: %q has no need of %s\n%s", seed, causes, cause, text)
			}
		}
		for _, failed := range r.Conflict.Disjuncts {
			var reasons []string
			for _, k := range failed.Causes {
				reasons = append(reasons, causes[k])
			}
			d := m.Disjunctions[m.Disjuncts[failed.Disjunct].Disjunction].String()
			reasons = append(reasons, "disjunction "+d, "disjunction "+strings.TrimSuffix(d, "_inner"))
			if name := result.DisjunctName(m, failed.Disjunct); holds(reasons, "logic forced.. "+name+";") {
				t.Errorf("seed %d: %q allow %s\n%s", seed, reasons, name, text)
			}
		}
		withTerms += uint64(min(1, len(r.Conflict.Disjuncts)))
	}
	if infeasible < *conflictModels/5 || withTerms < infeasible/5 {
		t.Errorf("only %d models are infeasible, %d of them through a disjunction", infeasible, withTerms)
	}
}

// linearGDP writes a random model with only the requirements that keep accepts, by their kind and name.
func linearGDP(seed uint64, keep func(string) bool) string {
	random := rand.New(rand.NewPCG(seed, 3))
	kept := func(name, text string) string {
		if keep(name) {
			return text + "\n"
		}
		return ""
	}
	text, rows := "variable x0, x1, x2; boolean a0, b0, p0, q0, a1, b1, p1, q1, a2, b2, p2, q2;\n", 0
	for j := range 3 {
		text += kept(fmt.Sprint("lower_bound x", j), fmt.Sprintf("x%d.lo = %d;", j, -random.IntN(3)))
		text += kept(fmt.Sprint("upper_bound x", j), fmt.Sprintf("x%d.up = %d;", j, 1+random.IntN(5)))
	}
	row := func() string {
		rows++
		first := random.IntN(3)
		return kept(fmt.Sprint("constraint c", rows), fmt.Sprintf("equation c%d.. %d*x%d + %d*x%d %s %d;", rows, 1+random.IntN(3), first,
			random.IntN(5)-2, (first+1)%3, []string{"<=", ">=", "=="}[random.IntN(3)], random.IntN(12)-3))
	}
	text += row()
	for k := range 3 {
		inner := kept(fmt.Sprintf("disjunction d%d_inner", k), fmt.Sprintf("disjunction d%[1]d_inner { when p%[1]d { %s } when q%[1]d { %[3]s } }", k, row(), row()))
		if random.IntN(3) > 0 {
			inner = ""
		}
		text += kept(fmt.Sprint("disjunction d", k), fmt.Sprintf("%sdisjunction d%[2]d { when a%[2]d { %s %s } when b%[2]d { %[5]s %s } }",
			[]string{"", "", "inclusive "}[random.IntN(3)], k, row(), row(), row(), inner))
		text += kept(fmt.Sprint("logic l", k), fmt.Sprintf("logic l%[1]d.. %c%[1]d implies not %[3]c%d;", k, "ab"[random.IntN(2)], "ab"[random.IntN(2)], (k+1)%3))
	}
	return text + kept("upper_bound a0", []string{"a0.fx = 0;", "", ""}[random.IntN(3)]) + "solve;\n"
}
