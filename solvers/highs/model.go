// Package highs solves linear and mixed-integer linear programs with HiGHS, whose shared library it loads
// at run time and can install.
//
// A Model lives in Go. Solve sends HiGHS only what changed since the last call, so that a linear program
// restarts from its last basis. Numbers that HiGHS would accept and then misread are refused here first.
// Its answers hold only to its tolerances and are sometimes wrong, so they come with the multipliers to check them by.
//
// This package is internal to isdc and may change in any release.
package highs

import (
	"fmt"
	"math"
)

// infinite is the size from which HiGHS takes a bound or cost for infinite.
const infinite = 1e20

// Model is a minimisation over columns and rows. One goroutine may use it at a time.
//
// Bounds may be infinite. A NaN, a number too large for HiGHS, or a repeated or unknown index spoils
// the model: every later Solve returns the error.
type Model struct {
	library *Library
	err     error

	lo, up, cost []float64
	kind         []int32 // 1 for an integer column, else 0
	lastRow      []int32 // by column: one more than the last row that used it
	integers     int
	offset       float64

	needsWideBounds bool // a MILP run without them gave no answer to this model

	rows     []row
	index    []int32
	value    []float64
	smallest float64 // the least size in value

	solver *instance // nil until the first Solve, and after a run was abandoned or crashed
	seed   int       // of HiGHS's random choices
	sent   sent
}

// row is lo <= terms <= up. Its entries in Model.value have been multiplied by scale, its bounds have not.
type row struct {
	lo, up     float64
	scale      float64
	start, end int
}

// New returns an empty model. If HiGHS is missing or faulty, the error is a *LibraryError.
func New() (*Model, error) {
	library, err := Load()
	if err != nil {
		return nil, err
	}
	return library.newModel(), nil
}

func (l *Library) newModel() *Model { return &Model{library: l, smallest: math.Inf(1)} }

// Close frees the memory that HiGHS holds for the model.
func (m *Model) Close() {
	if m.solver != nil {
		m.solver.destroy()
		m.solver = nil
	}
}

// AddColumn adds a variable and returns its index. An integer's bounds are rounded inwards.
func (m *Model) AddColumn(lo, up, cost float64, integer bool) int {
	column := len(m.lo)
	m.lo, m.up, m.cost = append(m.lo, 0), append(m.up, 0), append(m.cost, 0)
	m.kind, m.lastRow = append(m.kind, 0), append(m.lastRow, 0)
	if integer {
		m.kind[column] = 1
		m.integers++
	}
	m.SetBounds(column, lo, up)
	m.SetCost(column, cost)
	return column
}

// AddRow adds lo <= sum of values[k] * x[columns[k]] <= up and returns its index. It does not keep the slices.
func (m *Model) AddRow(lo, up float64, columns []int32, values []float64) int {
	i := len(m.rows)
	r := row{scale: 1, start: len(m.index)}
	if m.checkTerms(i, columns, values) {
		r.scale = rowScale(values)
		m.appendTerms(r.scale, columns, values)
	}
	r.end = len(m.index)
	m.rows = append(m.rows, r)
	m.SetRowBounds(i, lo, up)
	return i
}

func (m *Model) checkTerms(i int, columns []int32, values []float64) bool {
	if len(columns) != len(values) {
		return m.spoil("a constraint has %d variables and %d coefficients", len(columns), len(values))
	}
	for k, column := range columns {
		switch {
		case !m.checkIndex(int(column), len(m.lo)):
			return false
		case m.lastRow[column] == int32(i+1):
			return m.spoil("a constraint lists one variable twice")
		case !m.checkSize("coefficient", values[k], math.Inf(1)):
			return false
		}
		m.lastRow[column] = int32(i + 1)
	}
	return true
}

func (m *Model) appendTerms(scale float64, columns []int32, values []float64) {
	for k, column := range columns {
		value := values[k] * scale
		if size := math.Abs(value); size > leastCoefficient {
			m.index, m.value = append(m.index, column), append(m.value, value)
			m.smallest = min(m.smallest, size)
		}
	}
}

// SetBounds changes the bounds of a column. Crossed bounds make the model infeasible.
func (m *Model) SetBounds(column int, lo, up float64) {
	if !m.checkIndex(column, len(m.lo)) || !m.checkBounds(lo, up) {
		return
	}
	if m.kind[column] == 1 {
		lo, up = math.Ceil(lo-defaultIntegerTolerance), math.Floor(up+defaultIntegerTolerance)
	}
	if column < m.sent.columns && (lo != m.lo[column] || up != m.up[column]) {
		m.sent.staleBounds = true
	}
	m.lo[column], m.up[column] = lo, up
}

// SetCost changes a column's coefficient in the objective.
func (m *Model) SetCost(column int, cost float64) {
	if !m.checkIndex(column, len(m.lo)) || !m.checkSize("cost", cost, infinite) {
		return
	}
	if column < m.sent.columns && cost != m.cost[column] {
		m.sent.staleCosts = true
	}
	m.cost[column] = cost
}

// SetRowBounds changes the bounds of a row.
func (m *Model) SetRowBounds(row int, lo, up float64) {
	if !m.checkIndex(row, len(m.rows)) || !m.checkBounds(lo, up) {
		return
	}
	m.rows[row].lo, m.rows[row].up = lo, up
	if row < m.sent.rows {
		m.sent.staleRows = append(m.sent.staleRows, row)
	}
}

// SetOffset sets the objective's constant term. It counts towards the relative gap.
func (m *Model) SetOffset(offset float64) {
	if m.checkSize("constant", offset, infinite) {
		m.offset = offset
	}
}

func (m *Model) checkIndex(i, n int) bool {
	return 0 <= i && i < n || m.spoil("index %d is not among the %d that exist", i, n)
}

func (m *Model) checkSize(what string, v, limit float64) bool {
	return math.Abs(v) < limit || m.spoil("the %s %g is outside its range of ±%g", what, v, limit)
}

// checkBounds lets through a bound so wide that HiGHS takes it for infinite, since that only loosens the model.
func (m *Model) checkBounds(lo, up float64) bool {
	return lo < infinite && up > -infinite || m.spoil("the bounds [%g, %g] are outside its range of ±%g", lo, up, infinite)
}

// spoil records the model's first error, and returns false.
func (m *Model) spoil(format string, args ...any) bool {
	if m.err == nil {
		m.err = fmt.Errorf("HiGHS cannot take this model: "+format, args...)
	}
	return false
}

func objectiveAt(x, cost []float64, offset float64) float64 {
	for j, c := range cost {
		offset += c * x[j]
	}
	return offset
}
