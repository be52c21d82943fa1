package highs

// sent records how much of the model its HiGHS instance has, and what has changed there since.
type sent struct {
	columns, rows int
	integers      int // how many columns HiGHS takes for integer
	offset        float64
	tolerance     float64

	staleBounds, staleCosts bool
	staleRows               []int
}

// send brings the HiGHS instance up to date.
func (m *Model) send(integral bool) {
	if m.solver == nil {
		m.solver, m.sent = m.library.create(), sent{}
		m.solver.setSwitch("output_flag", false)
		m.solver.setInt("threads", 1) // any other value ties the instance to one OS thread
		if m.seed != 0 {
			m.solver.setInt("random_seed", m.seed)
		}
	}
	if m.smallest <= defaultLeastCoefficient {
		// Only when needed, because the MILP search also uses this as its tolerance for zero.
		m.solver.setFloat("small_matrix_value", leastCoefficient)
	}
	m.sendColumns(integral)
	m.sendRows()
	if m.offset != m.sent.offset {
		m.solver.setOffset(m.offset)
		m.sent.offset = m.offset
	}
}

func (m *Model) sendColumns(integral bool) {
	if n := m.sent.columns; n < len(m.lo) {
		m.solver.addColumns(m.cost[n:], m.lo[n:], m.up[n:])
	}
	if m.sent.staleBounds {
		m.solver.setBounds(m.lo, m.up)
	}
	if m.sent.staleCosts {
		m.solver.setCosts(m.cost)
	}
	m.sent.columns, m.sent.staleBounds, m.sent.staleCosts = len(m.lo), false, false

	switch {
	case integral && m.sent.integers != m.integers:
		m.solver.setIntegrality(m.kind)
		m.sent.integers = m.integers
	case !integral && m.sent.integers != 0:
		m.solver.setIntegrality(make([]int32, len(m.kind)))
		m.sent.integers = 0
	}
}

func (m *Model) sendRows() {
	if fresh := m.rows[m.sent.rows:]; len(fresh) > 0 {
		first := fresh[0].start
		lo, up, start := make([]float64, len(fresh)), make([]float64, len(fresh)), make([]int32, len(fresh))
		for i, r := range fresh {
			lo[i], up[i] = r.scaledBounds()
			start[i] = int32(r.start - first)
		}
		m.solver.addRows(lo, up, start, m.index[first:], m.value[first:])
	}
	for _, i := range m.sent.staleRows {
		lo, up := m.rows[i].scaledBounds()
		m.solver.setRowBounds(i, lo, up)
	}
	m.sent.rows, m.sent.staleRows = len(m.rows), m.sent.staleRows[:0]
}
