package highs

import (
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestResolve(t *testing.T) {
	m := knapsack(newModel(t))
	m.SetOffset(100)
	resolve := func(from *Basis, cutoff float64) Solution {
		t.Helper()
		s, err := m.Solve(t.Context(), m.Resolving(from, cutoff))
		if err != nil {
			t.Fatal(err)
		}
		return s
	}
	// b and c are packed whole and a is marginal, so a unit of room is worth 5/4.
	root := resolve(nil, inf)
	if want := []float64{-1.25}; !cmp.Equal(root.Objective, 91.75, about) || !cmp.Equal(root.RowDuals, want, about) {
		t.Fatalf("objective %v, duals %v; want 91.75 and %v", root.Objective, root.RowDuals, want)
	}
	basis := m.Basis()

	m.SetBounds(0, 0, 0)
	if s := resolve(basis, 93.5); s.Status != Optimal || !cmp.Equal(s.Objective, 93.0, about) {
		t.Errorf("below the cutoff: %v at %v; want 93", s.Status, s.Objective)
	}
	if s := resolve(basis, 92.5); s.Estimate < 92.5 || s.Estimate > 93+1e-9 {
		t.Errorf("above the cutoff: %v with the bound %v; want one from 92.5 to 93", s.Status, s.Estimate)
	}

	extra := m.AddColumn(0, 1, -1, false)
	m.AddRow(-inf, 1, []int32{1, int32(extra)}, []float64{1, 1})
	if s := resolve(basis, inf); s.Status != Optimal || !cmp.Equal(s.Objective, 93.0, about) {
		t.Errorf("from the basis of a smaller model: %v at %v; want 93", s.Status, s.Objective)
	}
}

// Each link of the chain doubles, so a basis that leaves the first at a bound gives the last the value 2**2000.
func TestAForeignBasisThatOverflowsIsNotUsed(t *testing.T) {
	const links = 2000
	m, basis := newModel(t), &Basis{columns: []int8{nonbasic}, foreign: true}
	m.AddColumn(-1, 1, 0, false)
	for j := range int32(links) {
		m.AddColumn(-1, 1, 0, false)
		m.AddRow(0, 0, []int32{j, j + 1}, []float64{2, -1})
		basis.columns, basis.rows = append(basis.columns, basic), append(basis.rows, nonbasic)
	}
	m.SetCost(links, 1)
	m.send(false)
	m.solver.setString("presolve", "off")
	m.solver.setBasis(converted[int32](basis.columns, links+1, 0), converted[int32](basis.rows, links, 0))
	if !m.startOverflows() {
		t.Error("the start passes for sound")
	}
	expect(t, m, m.Resolving(basis, inf), Optimal, -1)
}
