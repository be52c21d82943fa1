package master

import (
	"testing"

	"isdc/compiler/ground"
	"isdc/compiler/interval"
	"isdc/compiler/reform"
	"isdc/runtime/search"
	"isdc/solvers/highs"
)

// treeOf returns the tree of a model's first master.
func treeOf(t *testing.T, text string) *tree {
	t.Helper()
	compiled, list := ground.Compile("m.isd", []byte(text), ground.Options{})
	if compiled == nil {
		t.Fatal(list)
	}
	s := search.New(t.Context(), reform.Lower(compiled, compiled.Solves[0]), search.Options{})
	m, err := newMaster(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(m.lp.Close)
	return newTree(m)
}

// With costs alone, each variable's best objective at each of its values is plain to see.
func TestFixingByCostKeepsJustTheValuesThatReachTheCutoff(t *testing.T) {
	const text = `integer variable a in [2, 9]; integer variable b in [-3, 4]; binary variable c, d;
		equation e.. a + b + c + d <= 14; solve minimizing 1.5*a - 2*b + 4*c - 7*d + 10;`
	costs, best, least := []float64{1.5, -2, 4, -7}, []float64{2, 4, 0, 1}, -2.0
	for room := 0.05; room < 16; room += 0.1 {
		f, root := treeOf(t, text), &region{}
		if f.enter(root).Empty() {
			t.Fatal("the root is empty")
		}
		f.Created, f.Cutoff = params.smallTree, least+room
		lp, err := f.m.lp.Resolve(t.Context(), nil, f.Cutoff)
		if err != nil || lp.Status != highs.Optimal {
			t.Fatal(lp.Status, err)
		}
		f.fixByCost(root, lp.Dual)
		for _, c := range root.implied {
			f.box[c.column] = f.box[c.column].Meet(c.to)
		}
		for j, cost := range costs {
			for value := f.m.columns[j].Lo; value <= f.m.columns[j].Up; value++ {
				if objective := least + cost*(value-best[j]); f.box[j].Contains(value) != (objective < f.Cutoff) {
					t.Fatalf("with the cutoff %g, %s is left in %v, though at %g it gives %g", f.Cutoff, f.m.p.Name(j), f.box[j], value, objective)
				}
			}
		}
	}
}

// The propagator passes over a small step of a wide range. A child without its branch would be split again without end.
func TestBranchNearTheEndOfAWideRangeHolds(t *testing.T) {
	f := treeOf(t, "integer variable n in [0, 1e6]; solve maximizing n;")
	child := &region{parent: &region{}, serial: 1, branch: []narrowing{{0, interval.AtMost(999_990)}}}
	if f.enter(child).Empty() || f.box[0].Up != 999_990 {
		t.Errorf("the child has n in %v", f.box[0])
	}
}
