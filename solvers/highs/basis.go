package highs

import (
	"math"
	"slices"
)

// Basis is where the simplex method ended, for a later run of the same model to start from.
type Basis struct {
	columns, rows []int8
	foreign       bool // it comes from another model
}

// HiGHS's statuses of a column or row.
const (
	basic    = 1
	nonbasic = 4 // at whichever bound HiGHS sees fit
)

// Pricing rules of the dual simplex method.
const ownChoice, devex = -1, 1

// resolving is what sets the options of [Model.Resolving] apart.
type resolving struct {
	from   *Basis
	cutoff float64
}

// Resolving returns the options for solving the linear relaxation after a small change, as branch and bound does.
// The run starts from a basis, or with nil from where the last one ended. It may end as CutOff once the objective
// is sure to pass cutoff.
func (m *Model) Resolving(from *Basis, cutoff float64) Options {
	limit := 1000 + 20*(len(m.rows)+len(m.lo))
	return Options{Relax: true, NoPresolve: true, IterationLimit: limit, resolving: &resolving{from, cutoff}}
}

// Basis returns that of the last solve, which must have been an optimal linear one.
func (m *Model) Basis() *Basis {
	if m.solver == nil {
		return nil
	}
	columns, rows := make([]int32, m.sent.columns), make([]int32, m.sent.rows+1)
	m.solver.basis(columns, rows)
	return &Basis{converted[int8](columns, len(columns), 0), converted[int8](rows, m.sent.rows, 0), false}
}

// WithRows returns the basis for another model with the same columns. from gives each of its rows the row that it
// stands in for, or -1. HiGHS mends the basis if that leaves it incomplete or singular.
func (b *Basis) WithRows(from []int) *Basis {
	rows := make([]int8, len(from))
	for i, old := range from {
		if rows[i] = basic; old >= 0 {
			rows[i] = b.rows[old]
		}
	}
	return &Basis{b.columns, rows, true}
}

// Binds reports whether a row is held at one of its bounds.
func (b *Basis) Binds(row int) bool { return b.rows[row] != basic }

// startAt extends a basis to the rows and columns that have been added since.
func (m *Model) startAt(b *Basis) {
	if b.foreign && len(m.rows) > mostForeignRows {
		return
	}
	m.solver.setBasis(converted[int32](b.columns, len(m.lo), nonbasic), converted[int32](b.rows, len(m.rows), basic))
	if b.foreign && len(m.rows) > listedRows && m.startOverflows() {
		m.solver.forget()
	}
}

// With more infeasible rows than this, HiGHS's dual simplex keeps a list of the worst. If their violations overflow,
// it rebuilds that list in endless recursion, and crashes.
const listedRows = 500

// mostForeignRows is the size up to which a foreign basis is used. In larger models, one that starts soundly has
// still been seen to overflow within a few iterations, and a cold start has not.
const mostForeignRows = 2000

// startOverflows has HiGHS work out the point of its basis, and reports whether that is absurdly far out.
// A foreign basis can be nearly singular, as along a long chain of equations.
func (m *Model) startOverflows() bool {
	const absurd = 1e20
	m.solver.setInt("simplex_iteration_limit", 0)
	m.solver.setInt("simplex_dual_edge_weight_strategy", devex)
	m.solver.setFloat("objective_bound", math.Inf(1))
	m.solver.interrupt(false)
	if m.solver.run(m.newIncumbents(nil)) == modelError {
		return true
	}
	x := make([]float64, len(m.lo))
	m.solver.solution(x, nil)
	return slices.ContainsFunc(x, func(v float64) bool { return !(math.Abs(v) < absurd) })
}

func converted[To, From int8 | int32](from []From, length int, rest To) []To {
	to := make([]To, length)
	for i := range to {
		if to[i] = rest; i < len(from) {
			to[i] = To(from[i])
		}
	}
	return to
}
