package loa

import (
	"context"
	"math"
	"slices"

	"isdc/compiler/interval"
	"isdc/compiler/program"
	"isdc/runtime/proof"
	"isdc/runtime/search"
	"isdc/solvers/highs"
)

// witnessKey names the binary column that, when 1, puts an integer variable beyond a value in a direction.
type witnessKey struct {
	variable         int
	value, direction float64
}

// exclude adds a no-good cut: one of the given integer variables must differ from the visit's configuration.
func (m *master) exclude(v *search.Visit, integers []int) {
	var entries []program.Entry
	least := 1.0
	for _, j := range integers {
		switch box, value := m.columns[j], v.Config[j]; {
		case box.Fixed():
		case value == box.Lo:
			entries, least = append(entries, program.Entry{Column: j, Coef: 1}), least+value
		case value == box.Up:
			entries, least = append(entries, program.Entry{Column: j, Coef: -1}), least-value
		default:
			entries = append(entries, m.witness(witnessKey{j, value, 1}), m.witness(witnessKey{j, value, -1}))
		}
	}
	m.addExactRow(entries, interval.AtLeast(least))
	m.floor = proof.Min(m.floor, v.Bound)
}

// needsWitnesses reports whether a visit has an integer strictly between its bounds.
func (m *master) needsWitnesses(v *search.Visit) bool {
	return slices.ContainsFunc(m.s.Integers, func(j int) bool { return m.columns[j].Lo < v.Config[j] && v.Config[j] < m.columns[j].Up })
}

func (m *master) witness(key witnessKey) program.Entry {
	column, ok := m.witnesses[key]
	if !ok {
		column = m.addColumn(interval.Interval{Lo: 0, Up: 1}, true)
		m.witnesses[key] = column
		moved := []program.Entry{{Column: key.variable, Coef: key.direction}}
		least, beyond := m.columns[key.variable].Scale(key.direction).Lo, key.direction*key.value+1
		if beyond-least < largestM/100 {
			m.addExactRow(append(moved, program.Entry{Column: column, Coef: least - beyond}), interval.AtLeast(least))
		} else {
			m.deferRow(column, moved, interval.AtLeast(beyond))
		}
	}
	return program.Entry{Column: column, Coef: 1}
}

// boundVisit raises a visit's bound to that of the master, which is not guided, in the visit's configuration.
// It cuts off the master's points until that settles the visit or stops helping.
func (m *master) boundVisit(ctx context.Context, v *search.Visit) error {
	const rounds = 30
	for _, j := range m.s.Integers {
		m.narrow(j, interval.Point(v.Config[j]))
		defer m.release(j)
	}
	m.useCutoff(math.Inf(1))
	for range rounds {
		solution, err := m.solveOnce(ctx, highs.Options{Relax: true})
		if err != nil {
			return err
		}
		m.s.RaiseBoundOf(v, solution.Bound)
		if solution.Status != highs.Optimal || m.s.Settled(v) || m.cutOff(solution.X, cutGain) == 0 {
			break
		}
	}
	return nil
}
