package master

import (
	"cmp"
	"context"
	"math"
	"slices"

	"isdc/compiler/interval"
	"isdc/compiler/program"
	"isdc/compiler/relax"
	"isdc/runtime/lp"
	"isdc/runtime/proof"
	"isdc/solvers/highs"
)

// indicatorRow must hold while a binary column is 1, but has no finite M. It is left open until the column is
// fixed, and the master branches on the column if a solution needs that.
type indicatorRow struct {
	index   int
	allowed interval.Interval
}

func (m *Master) addIndicatorRow(column int, entries []program.Entry, allowed interval.Interval) {
	if m.indicatorRows[column] == nil {
		m.switches = append(m.switches, column)
	}
	index := m.addExactRow(program.Merged(slices.Clone(entries)), interval.Whole)
	m.indicatorRows[column] = append(m.indicatorRows[column], indicatorRow{index, allowed})
	m.narrow(column, m.lp.Box[column])
}

// narrow gives an integer column other bounds, and imposes its indicator constraints if those make it 1.
func (m *Master) narrow(column int, to interval.Interval) {
	m.lp.SetBounds(column, to)
	if len(m.switches) == 0 {
		return
	}
	for _, row := range m.indicatorRows[column] {
		if to.Lo < 1 {
			row.allowed = interval.Whole
		}
		m.lp.SetRange(row.index, row.allowed)
	}
}

func (m *Master) release(column int) { m.narrow(column, m.columns[column]) }

// strictTolerance is for masters that need it only: HiGHS applies it to rows too, and large ones then fail.
const strictTolerance = 1e-9

// leaks reports whether an integer that is whole only to the tolerance switches off part of a big-M row.
func (m *Master) leaks(x []float64) bool {
	return slices.ContainsFunc(m.integers, func(j int) bool { return math.Abs(x[j]-math.Round(x[j]))*m.switchSize[j] > 1e-4 })
}

// solveByHiGHS has HiGHS solve the master, and splits it where a solution needs a indicator constraint.
func (m *Master) solveByHiGHS(ctx context.Context, opts highs.Options, best float64) (lp.Solution, error) {
	node, err := m.solveOnce(ctx, opts)
	if err != nil || node.Estimate >= best {
		return node, err
	}
	unbounded := node.Status == highs.Unbounded || node.Status == highs.UnboundedOrInfeasible
	column, found := m.openSwitch(node.X, unbounded)
	switch {
	case !found && unbounded:
		return m.findAnyPoint(ctx, opts)
	case !found:
		return node, nil
	}
	merged := lp.Unknown(highs.Infeasible)
	merged.Bound, merged.Estimate, merged.Nodes = proof.OfNoRegion(), math.Inf(1), node.Nodes
	for _, value := range [2]float64{1, 0} {
		m.narrow(column, interval.Point(value))
		child, err := m.solveByHiGHS(ctx, opts, min(best, merged.Objective))
		m.release(column)
		if err != nil || child.Status == highs.Unbounded {
			return child, err
		}
		merged.Bound = proof.Min(merged.Bound, proof.Max(child.Bound, node.Bound))
		merged.Estimate, merged.Nodes = min(merged.Estimate, max(child.Estimate, node.Estimate)), merged.Nodes+child.Nodes+1
		if child.Objective < min(best, merged.Objective) {
			merged.X, merged.Objective = child.X, child.Objective
		}
		if child.Status != highs.Infeasible && (merged.Status == highs.Infeasible || merged.Status == highs.Optimal) {
			merged.Status = child.Status
		}
	}
	return merged, nil
}

// openSwitch finds a column that is not fixed and whose indicator constraints x breaks, or with any, whatever x does.
func (m *Master) openSwitch(x []float64, anyOpen bool) (column int, found bool) {
	for _, column := range m.switches {
		if m.lp.Box[column].Fixed() {
			continue
		}
		if anyOpen || x != nil && x[column] > 0.5 && slices.ContainsFunc(m.indicatorRows[column], func(row indicatorRow) bool {
			value := relax.Plane{Entries: m.lp.Rows[row.index].Entries}.At(x)
			return math.Abs(value-row.allowed.Clamp(value)) > 1e-7*max(1, math.Abs(value))
		}) {
			return column, true
		}
	}
	return 0, false
}

// solveOnce runs HiGHS, and again without presolve if a MILP fails.
func (m *Master) solveOnce(ctx context.Context, opts highs.Options) (lp.Solution, error) {
	var inPause error
	opts.NoPresolve, opts.PauseWork = m.noPresolve, params.pauseWork
	if m.s.Explores {
		opts.OnPause = func(work float64) {
			m.s.Work += work // for the heuristics' share
			inPause = cmp.Or(inPause, m.s.Pause(ctx))
			m.s.Work -= work
		}
	}
	solution, err := m.lp.Solve(ctx, opts)
	if err == nil && solution.Status == highs.Failed && !opts.Relax {
		opts.NoPresolve, opts.IntegerTolerance = true, 0
		solution, err = m.lp.Solve(ctx, opts)
	}
	m.s.Work += solution.Work
	return solution, cmp.Or(err, inPause)
}

// findAnyPoint solves an unbounded master within artificial bounds. They widen from call to call, so that cuts
// at the points found come to bound the master if anything does.
func (m *Master) findAnyPoint(ctx context.Context, opts highs.Options) (lp.Solution, error) {
	const widest = 1e9
	defer m.confine(math.Inf(1))
	for {
		m.radius = min(max(100, 10*m.radius), widest)
		m.confine(m.radius)
		solution, err := m.solveOnce(ctx, opts)
		if err == nil && solution.Status == highs.Infeasible && m.radius == widest {
			m.confine(math.Inf(1))
			m.useCosts(nil, 0)
			solution, err = m.solveOnce(ctx, opts)
			m.useOwnCosts()
		} else if err == nil && solution.Status == highs.Infeasible {
			continue
		}
		if solution.Status != highs.Infeasible {
			solution.Bound, solution.Estimate = proof.Bound{}, math.Inf(-1)
		}
		if solution.X != nil {
			solution.Status = highs.Unbounded
		} else if solution.Status == highs.Unbounded {
			solution.Status = highs.Failed
		}
		return solution, err
	}
}

func (m *Master) confine(radius float64) {
	for column, box := range m.columns {
		if !m.lp.Box[column].Fixed() && !box.Bounded() {
			limit := radius
			if column >= len(m.p.Variables) {
				limit *= 1e3 // the value of a piece
			}
			centre := box.Clamp(0)
			m.lp.SetBounds(column, box.Meet(interval.Interval{Lo: centre - limit, Up: centre + limit}))
		}
	}
}
