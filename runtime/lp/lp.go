// Package lp solves linear and mixed-integer linear programs. It keeps each program as it was given, has HiGHS suggest
// a solution, and has package proof check what that shows.
//
// This package is internal to isdc and may change in any release.
package lp

import (
	"math"
	"slices"

	"isdc/compiler/interval"
	"isdc/compiler/program"
	"isdc/runtime/proof"
	"isdc/solvers/highs"
)

// Problem is a minimisation. Read its LP, but change that only through the methods, or by narrowing the Box, which
// HiGHS need not learn of. One goroutine may use it at a time.
type Problem struct {
	proof.LP
	model    *highs.Model
	units    []float64 // by column: what HiGHS's 1 stands for
	costUnit float64   // the same for the objective
	integers int
}

// New returns an empty problem, which must be closed. Its error is that of loading HiGHS.
func New() (*Problem, error) {
	model, err := highs.New()
	if err != nil {
		return nil, err
	}
	return &Problem{model: model, costUnit: 1}, nil
}

// Close frees the memory that HiGHS holds.
func (p *Problem) Close() { p.model.Close() }

// AddColumn adds a column without cost, and returns its index.
func (p *Problem) AddColumn(bounds interval.Interval, integer bool) int {
	if integer {
		p.integers++
	}
	return p.addColumn(bounds, 1, integer)
}

// AddScaledColumn adds a continuous column that HiGHS sees in a unit of its own, which is a power of two.
func (p *Problem) AddScaledColumn(bounds interval.Interval, unit float64) int {
	return p.addColumn(bounds, unit, false)
}

func (p *Problem) addColumn(bounds interval.Interval, unit float64, integer bool) int {
	p.Box, p.Cost, p.units = append(p.Box, bounds), append(p.Cost, 0), append(p.units, unit)
	seen := loosened(bounds.Scale(1 / unit))
	return p.model.AddColumn(seen.Lo, seen.Up, 0, integer)
}

// widest is the size beyond which a bound troubles HiGHS more than it helps.
const widest = 1e15

// loosened is a range as HiGHS sees it.
func loosened(a interval.Interval) interval.Interval {
	if a.Lo < -widest {
		a.Lo = math.Inf(-1)
	}
	if a.Up > widest {
		a.Up = math.Inf(1)
	}
	return interval.Interval{Lo: min(a.Lo, 1e3*widest), Up: max(a.Up, -1e3*widest)}
}

// AddRow adds a row and returns its index. It keeps the entries, in which no column may stand twice.
func (p *Problem) AddRow(entries []program.Entry, allowed interval.Interval) int {
	p.Rows = append(p.Rows, proof.Row{Entries: entries, Range: allowed})
	columns, values := make([]int32, len(entries)), make([]float64, len(entries))
	for k, e := range entries {
		columns[k], values[k] = int32(e.Column), e.Coef*p.units[e.Column]
	}
	seen := loosened(allowed)
	return p.model.AddRow(seen.Lo, seen.Up, columns, values)
}

// SetBounds changes a column's bounds.
func (p *Problem) SetBounds(column int, bounds interval.Interval) {
	if p.Box[column] != bounds {
		p.Box[column] = bounds
		seen := loosened(bounds.Scale(1 / p.units[column]))
		p.model.SetBounds(column, seen.Lo, seen.Up)
	}
}

// SetRange changes a row's range.
func (p *Problem) SetRange(row int, allowed interval.Interval) {
	if p.Rows[row].Range != allowed {
		p.Rows[row].Range = allowed
		seen := loosened(allowed)
		p.model.SetRowBounds(row, seen.Lo, seen.Up)
	}
}

// SetCost changes a column's coefficient in the objective.
func (p *Problem) SetCost(column int, cost float64) {
	p.Cost[column] = cost
	p.model.SetCost(column, min(max(cost*p.units[column]/p.costUnit, -widest), widest))
}

// SetObjective replaces all costs, and the constant.
func (p *Problem) SetObjective(costs []program.Entry, offset float64) {
	for column := range p.Cost {
		p.SetCost(column, 0)
	}
	for _, e := range costs {
		p.SetCost(e.Column, e.Coef)
	}
	p.Offset = offset
	p.model.SetOffset(min(max(offset, -1e3*widest), 1e3*widest))
}

// Basis returns that of the last solve, which must have been an optimal linear one.
func (p *Problem) Basis() *highs.Basis { return p.model.Basis() }

// Folded returns a relaxation of a row in which some terms have moved into the range, as far as the box lets them reach.
func Folded(row proof.Row, box []interval.Interval, moves func(program.Entry) bool) proof.Row {
	row.Entries = slices.DeleteFunc(slices.Clone(row.Entries), func(e program.Entry) bool {
		if !moves(e) {
			return false
		}
		row.Range = row.Range.Add(box[e.Column].Scale(-e.Coef))
		return true
	})
	return row
}
