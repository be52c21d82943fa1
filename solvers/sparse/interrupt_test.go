package sparse

import (
	"slices"
	"testing"
)

func TestAnInterruptedFactorisationFallsShortAndCanBeRepeated(t *testing.T) {
	a := grid(20)
	n := len(a.Diag)
	f, fresh := NewLDL(a, n), NewLDL(a, n)
	f.Interrupted = func() bool { return true }
	if inertia := f.Factor(0); inertia.Positive+inertia.Negative >= n {
		t.Errorf("interrupted, the inertia is %+v", inertia)
	}
	f.Interrupted = func() bool { return false }
	if inertia := f.Factor(0); inertia != fresh.Factor(0) || inertia.Positive != n {
		t.Errorf("repeated, the inertia is %+v", inertia)
	}
	got, want := slices.Repeat([]float64{1}, n), slices.Repeat([]float64{1}, n)
	f.Solve(got, got)
	if fresh.Solve(want, want); !slices.Equal(got, want) {
		t.Error("the interruption has changed the solution")
	}
}
