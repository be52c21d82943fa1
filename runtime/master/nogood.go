package master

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

// beyondKey names the binary column that, when 1, puts an integer variable beyond a value in a direction.
type beyondKey struct {
	variable         int
	value, direction float64
}

// decisive lists the integer variables that a visit's no-good cut needs: all, unless a few make it infeasible.
func (m *Master) decisive(ctx context.Context, v *search.Visit) []int {
	if v.Infeasible() {
		if conflict := m.s.Tree().Conflict(ctx, v); conflict != nil {
			return conflict
		}
	}
	return m.s.Integers
}

// Exclude adds a no-good cut: one of the decisive integer variables must differ from the visit's configuration.
func (m *Master) Exclude(ctx context.Context, v *search.Visit) {
	var entries []program.Entry
	least := 1.0
	for _, j := range m.decisive(ctx, v) {
		switch box, value := m.columns[j], v.Config[j]; {
		case box.Fixed():
		case value == box.Lo:
			entries, least = append(entries, program.Entry{Column: j, Coef: 1}), least+value
		case value == box.Up:
			entries, least = append(entries, program.Entry{Column: j, Coef: -1}), least-value
		default:
			entries = append(entries, m.auxiliaryBinary(beyondKey{j, value, 1}), m.auxiliaryBinary(beyondKey{j, value, -1}))
		}
	}
	m.addExactRow(entries, interval.AtLeast(least))
	m.floor = proof.Min(m.floor, v.Bound)
}

// NeedsAuxiliaries reports whether a visit has an integer strictly between its bounds.
func (m *Master) NeedsAuxiliaries(v *search.Visit) bool {
	return slices.ContainsFunc(m.s.Integers, func(j int) bool { return m.columns[j].Lo < v.Config[j] && v.Config[j] < m.columns[j].Up })
}

func (m *Master) auxiliaryBinary(key beyondKey) program.Entry {
	column, ok := m.auxiliaries[key]
	if !ok {
		column = m.addColumn(interval.Interval{Lo: 0, Up: 1}, true)
		m.auxiliaries[key] = column
		moved := []program.Entry{{Column: key.variable, Coef: key.direction}}
		least, beyond := m.columns[key.variable].Scale(key.direction).Lo, key.direction*key.value+1
		if beyond-least < largestM/100 {
			m.addExactRow(append(moved, program.Entry{Column: column, Coef: least - beyond}), interval.AtLeast(least))
		} else {
			m.addIndicatorRow(column, moved, interval.AtLeast(beyond))
		}
	}
	return program.Entry{Column: column, Coef: 1}
}

// BoundVisit raises a visit's bound to that of the master, which must be valid, in the visit's configuration.
// It cuts off the master's points until that settles the visit or stops helping.
func (m *Master) BoundVisit(ctx context.Context, v *search.Visit) error {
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
		if solution.Status != highs.Optimal || m.s.Settled(v) || m.separate(solution.X, cutGain) == 0 {
			break
		}
	}
	return nil
}
