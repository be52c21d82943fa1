package model

import (
	"math"

	"isdc/compiler/expr"
)

// Tolerance is the violation that a checked point may have.
const Tolerance = 1e-6

// Tolerance is the violation that the model's rows may have: more than usual if a simulator's noise calls for it.
func (m *Model) Tolerance() float64 {
	tolerance := Tolerance
	for _, e := range m.Externals {
		tolerance = max(tolerance, ToleranceFor(e.Noise))
	}
	return tolerance
}

// ToleranceFor is the violation that rows may have if they read outputs with the given relative noise.
func ToleranceFor(noise float64) float64 { return max(Tolerance, min(100*noise, 0.05)) }

// Checked is what [Model.Check] found at a point.
type Checked struct {
	// Violation is the worst violation, of a row as [Meter.Violation] measures it.
	// It is infinite for false logic or an undefined row.
	Violation  float64
	Worst      Origin // where that is; the zero Origin if there is no violation
	DisjunctOn []bool
	Point      *expr.Point
	Meter      *Meter
}

// Feasible reports whether the point may be reported.
func (c *Checked) Feasible() bool { return c.Violation <= c.Meter.tolerance }

func (c *Checked) note(violation float64, at Origin) {
	if math.IsNaN(violation) {
		violation = math.Inf(1)
	}
	if violation > c.Violation {
		c.Violation, c.Worst = violation, at
	}
}

func (c *Checked) require(holds bool, at Origin) {
	if !holds {
		c.note(math.Inf(1), at)
	}
}

// On reports whether a disjunct, which may be Global, is on.
func (c *Checked) On(t DisjunctID) bool { return t == Global || c.DisjunctOn[t] }

// Check evaluates the model as written at x: bounds, integrality, disjunctions, and the logic and rows
// of the disjuncts that are on. It evaluates nothing in a disjunct that is off.
func (m *Model) Check(x []float64) *Checked { return m.CheckBy(Standard, x) }

// Standard is the version of the rules by which [Model.Check] measures a violation. Stored points carry it.
const Standard = 2

// CheckBy is Check by the standard under which a point was stored. Before standard 2, a bound or row could be missed
// by the tolerance times its largest term, or times 1 if that is more.
func (m *Model) CheckBy(standard int, x []float64) *Checked {
	c := &Checked{DisjunctOn: make([]bool, len(m.Disjuncts)), Meter: m.MeterAt(x)}
	c.Point = c.Meter.at
	violation, leastSize := c.Meter.Violation, c.Meter.leastSize
	if standard < 2 {
		violation, leastSize = c.Meter.violationOfLargestTerm, func(int) float64 { return 1 }
	}
	for j, v := range m.Variables {
		c.require(expr.Finite(x[j]), v.Origin)
		if excess := max(v.Lo-x[j], x[j]-v.Up); excess > 0 {
			c.note(excess/max(min(1, leastSize(j)), math.Abs(x[j])), v.Origin)
		}
		c.require(v.Kind == Continuous || x[j] == math.Round(x[j]), v.Origin)
	}
	m.checkDisjunctions(c, x)
	for _, p := range m.Logic {
		c.require(!c.On(p.Disjunct) || c.Point.Value(p.Node) == 1, p.Origin)
	}
	for _, row := range m.Rows {
		if c.On(row.Disjunct) {
			c.note(violation(row.Body, row.Range()), row.Origin)
		}
	}
	return c
}

// TraceViolation is the worst violation of the rows that are on, if no variable counts as larger than it is.
// A point that passes the check may miss a row in traces, such as concentrations of 1e-19, and still fail this.
func (m *Model) TraceViolation(c *Checked, x []float64) (worst float64) {
	meter := NewMeter(m.Graph, x, 0, func(j int) (float64, bool) { return 0, m.Variables[j].Kind != Continuous })
	for _, row := range m.Rows {
		if c.On(row.Disjunct) {
			worst = max(worst, meter.Violation(row.Body, row.Range()))
		}
	}
	return worst
}

func (m *Model) checkDisjunctions(c *Checked, x []float64) {
	allowed := make([]bool, len(m.Variables))
	for _, d := range m.Disjunctions {
		if !c.On(d.Parent) {
			continue
		}
		count := 0
		for _, t := range d.Disjuncts {
			if head := m.Disjuncts[t].Head; head == Otherwise {
				c.DisjunctOn[t] = count == 0
			} else {
				c.DisjunctOn[t], allowed[head] = x[head] == 1, true
			}
			if c.DisjunctOn[t] {
				count++
			}
		}
		c.require(count == 1 || d.Inclusive && count > 1, d.Origin)
	}
	for _, t := range m.Disjuncts {
		if t.Head != Otherwise {
			c.require(allowed[t.Head] || x[t.Head] == 0, m.Variables[t.Head].Origin)
		}
	}
}
