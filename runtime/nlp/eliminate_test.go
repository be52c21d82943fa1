package nlp

import "testing"

// Each x has one reader, the objective's long definition, which it is tried for and cannot be eliminated by.
func TestALongRowIsNotCopiedForEachOfItsVariables(t *testing.T) {
	_, p := lower(t, `set i / 1*500 /; variable x(i) in [0, 1], cost;
		equation define.. cost == sum(i, sqr(x(i)) - x(i)); solve minimizing cost;`)
	s := New(p, make([]float64, len(p.Variables)))
	if len(s.variables) != 500 || len(s.rows) != 0 {
		t.Errorf("%d variables and %d rows are left; want 500 and none", len(s.variables), len(s.rows))
	}
	if added := s.presolved.graph.Len() - p.Graph.Len(); added > 20 {
		t.Errorf("presolve adds %d nodes", added)
	}
}
