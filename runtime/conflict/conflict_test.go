package conflict_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"isdc/compiler/ground"
	"isdc/compiler/model"
	"isdc/compiler/presolve"
	"isdc/compiler/reform"
	"isdc/runtime/conflict"
	"isdc/runtime/result"
)

func compile(t *testing.T, text string) *model.Model {
	t.Helper()
	m, errors := ground.Compile("m.isd", []byte(text), ground.Options{})
	if m == nil {
		t.Fatal(text, "\n", errors)
	}
	return m
}

// bruteForce tries every whole point from -4 to 4, which decides the models here.
func bruteForce(m *model.Model) conflict.Verdict {
	x := make([]float64, len(m.Variables))
	var extends func(j int) bool
	extends = func(j int) bool {
		if j == len(x) {
			return m.Check(x).Feasible()
		}
		for x[j] = max(-4, m.Variables[j].Lo); x[j] <= min(4, m.Variables[j].Up); x[j]++ {
			if extends(j + 1) {
				return true
			}
		}
		return false
	}
	if extends(0) {
		return conflict.Feasible
	}
	return conflict.Infeasible
}

func texts(c *result.Conflict) (list []string) {
	for _, cause := range c.Causes {
		list = append(list, cause.Text)
	}
	return list
}

func ofRelations(t *testing.T, relations []string) *model.Model {
	text := "binary variable a, b, c, d;"
	for i, relation := range relations {
		text += fmt.Sprintf("equation e%d.. %s;", i, relation)
	}
	return compile(t, text+"solve;")
}

func TestAConflictIsInfeasibleAndIrreducible(t *testing.T) {
	found := 0
	for seed := range 150 {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		var relations []string
		for range 9 {
			order := random.Perm(4)
			form := []string{"%c + %c >= 1", "%c + %c <= 1", "%c <= %c", "%c + %c == 1"}[random.IntN(4)]
			relations = append(relations, fmt.Sprintf(form, 'a'+order[0], 'a'+order[1]))
		}
		m := ofRelations(t, relations)
		if bruteForce(m) == conflict.Feasible {
			continue
		}
		found++
		c := conflict.Find(m, m.Solves[0], bruteForce)
		kept := texts(c)
		if !c.Minimal || bruteForce(ofRelations(t, kept)) != conflict.Infeasible {
			t.Fatalf("seed %d: %q is no conflict, or is not called minimal", seed, kept)
		}
		for k := range kept {
			if bruteForce(ofRelations(t, slices.Concat(kept[:k], kept[k+1:]))) != conflict.Feasible {
				t.Fatalf("seed %d: %q does not need %q", seed, kept, kept[k])
			}
		}
		for _, verdict := range []conflict.Verdict{conflict.Undecided, conflict.Exhausted} {
			asked := 0
			c := conflict.Find(m, m.Solves[0], func(part *model.Model) conflict.Verdict {
				if asked++; asked > 2 {
					return verdict
				}
				return bruteForce(part)
			})
			if c.Minimal || bruteForce(ofRelations(t, texts(c))) != conflict.Infeasible || verdict == conflict.Exhausted && asked != 3 {
				t.Fatalf("seed %d: an oracle that gives up is asked %d times, for %q; minimal: %t", seed, asked, texts(c), c.Minimal)
			}
		}
	}
	if found < 30 {
		t.Errorf("only %d models were infeasible", found)
	}
}

func TestAConflictExplainsEachDisjunct(t *testing.T) {
	m := compile(t, `variable x in [0, 3]; variable y in [0, 2]; boolean low;
		equation idle.. y <= x;
		disjunction d { when low { x <= -1; } otherwise { x >= 4; } }
		solve;`)
	c := conflict.Find(m, m.Solves[0], bruteForce)
	var got []string
	for _, failed := range c.Disjuncts {
		var causes []string
		for _, k := range failed.Causes {
			causes = append(causes, c.Causes[k].Text)
		}
		got = append(got, strings.Join(causes, ", "))
	}
	if want := []string{"x >= 0, x <= -1", "x <= 3, x >= 4"}; !slices.Equal(got, want) || len(c.Causes) != 5 || !c.Minimal {
		t.Errorf("the conflict %q explains its disjuncts by %q, want %q", texts(c), got, want)
	}
}

func TestNearestListsTheWorstViolationFirst(t *testing.T) {
	m := compile(t, "variable x, y; equation a.. x >= 10; equation b.. y >= 10; equation c.. log(x) <= 9; solve;")
	n := conflict.Nearest(m, [][]float64{{-1, 10}, {9, 7}, {2, 2}})
	if n == nil || !slices.Equal(n.Point, []float64{9, 7}) || len(n.Violations) != 2 {
		t.Fatalf("the nearest point is %+v", n)
	}
	for k, want := range []string{"b 3 [1]", "a 1 [0]"} {
		if v := n.Violations[k]; fmt.Sprintf("%s %g %v", v.Name, v.Amount, v.Variables) != want {
			t.Errorf("violation %d is %+v, want %s", k, v, want)
		}
	}
	if n := conflict.Nearest(m, [][]float64{{10, 10}}); n != nil {
		t.Errorf("a feasible point gives %+v", n)
	}
}

func TestRunaways(t *testing.T) {
	for _, c := range []struct {
		text string
		x    []float64
		want []result.Runaway
	}{
		{"equation e.. x + y == 0; solve maximizing x;", []float64{0, 0, 0}, []result.Runaway{{Variable: 0, Rises: true}, {Variable: 1}}},
		{"solve maximizing log(y) - sqr(x) + z;", []float64{0, 1e9, 1e8}, []result.Runaway{{Variable: 1, Rises: true}}},
		{"solve minimizing sqr(x) + sqr(y);", []float64{1, 1, 0}, nil},
	} {
		m := compile(t, "variable x, y; variable z in [0, 1e8]; "+c.text)
		p := reform.Lower(m, m.Solves[0])
		if got := conflict.Runaways(t.Context(), p, presolve.Tighten(t.Context(), p), c.x); !slices.Equal(got, c.want) {
			t.Errorf("%s: %v, want %v", c.text, got, c.want)
		}
	}
}
