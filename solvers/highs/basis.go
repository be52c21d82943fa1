package highs

// Basis is where the simplex method ended, for a later run of the same model to start from.
type Basis struct{ columns, rows []int8 }

// HiGHS's statuses of a column or row.
const (
	basic    = 1
	nonbasic = 4 // at whichever bound HiGHS sees fit
)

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
	return &Basis{converted[int8](columns, len(columns), 0), converted[int8](rows, m.sent.rows, 0)}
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
	return &Basis{b.columns, rows}
}

// Binds reports whether a row is held at one of its bounds.
func (b *Basis) Binds(row int) bool { return b.rows[row] != basic }

// startAt extends a basis to the rows and columns that have been added since.
func (m *Model) startAt(b *Basis) {
	m.solver.setBasis(converted[int32](b.columns, len(m.lo), nonbasic), converted[int32](b.rows, len(m.rows), basic))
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
