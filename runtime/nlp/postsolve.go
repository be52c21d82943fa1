package nlp

import (
	"math"
	"slices"

	"isdc/compiler/ad"
	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/program"
)

// expand turns values of the remaining variables into a point of the program.
func (s *Subproblem) expand(remaining []float64) []float64 {
	pre := s.presolved
	x := make([]float64, len(pre.box))
	for v, box := range pre.box {
		// Nothing limits a variable that has dropped out but its bounds.
		if x[v] = pre.start[v]; math.IsNaN(x[v]) {
			x[v] = 0
		}
		x[v] = box.Clamp(x[v])
	}
	for k, v := range s.variables {
		x[v] = pre.box[v].Clamp(remaining[k])
	}
	if len(pre.eliminations) > 0 {
		// A variable is set before anything that reads it is evaluated, so one Point serves.
		at := pre.graph.At(x)
		for _, e := range slices.Backward(pre.eliminations) {
			if value := at.Value(e.value); !math.IsNaN(value) {
				x[e.variable] = pre.box[e.variable].Clamp(value)
			}
		}
	}
	for v := range x {
		x[v] = x[pre.standIn(v)]
	}
	return x
}

// expandMultipliers finds the multipliers of all the program's rows, for an objective of the given weight.
// A row that became a bound takes over that bound's multiplier, which is the variable's reduced cost.
func (s *Subproblem) expandMultipliers(x, remaining []float64, weight float64) []float64 {
	pre, p := s.presolved, s.program
	multipliers := make([]float64, len(p.Rows))
	for i, r := range s.rows {
		if r.source != program.Added {
			multipliers[r.source] = remaining[i]
		}
	}
	for _, e := range pre.eliminations {
		multipliers[e.source] += weight * e.multiplier
	}
	if len(pre.reductions) == 0 {
		return multipliers
	}

	builder := ad.NewBuilder(p.Graph)
	builder.Bounds = interval.NewRanges(p.Graph, func(v int) interval.Interval {
		if box := pre.box[pre.standIn(v)]; !box.Fixed() {
			return box
		}
		return p.Variables[v].Bounds // the slope is wanted for the row that fixed it
	}).Ends
	costs := &reducedCosts{p.Graph, builder, x, make([]float64, len(x)), slices.Clone(pre.mergedInto)}
	costs.charge(p.Objective, weight)
	for i, multiplier := range multipliers {
		costs.charge(p.Rows[i].Body, multiplier)
	}
	for _, r := range slices.Backward(pre.reductions) {
		if r.merger != nil {
			costs.separate(r.entries[0].Column)
			multipliers[r.source] = r.merger.multiplier(r.entries[0], r.entries[1], costs.of)
		} else {
			multipliers[r.source] = r.multiplier(x, costs.of)
		}
		costs.charge(p.Rows[r.source].Body, multipliers[r.source])
	}
	return multipliers
}

// reducedCosts is the Lagrangian's gradient at x. A variable's entry includes those of the ones merged into it.
type reducedCosts struct {
	graph      *expr.Graph
	builder    *ad.Builder
	x, of      []float64
	mergedInto []int
}

func (c *reducedCosts) charge(body expr.ID, weight float64) {
	switch g := c.graph; {
	case weight == 0:
	case g.Op(body) == expr.Sum && g.Affine(body):
		for _, t := range g.Args(body) {
			c.add(g.Index(t.Node), weight*t.Coef)
		}
	default:
		evaluator := c.builder.Build(body)
		gradient := make([]float64, len(evaluator.GradCol))
		evaluator.Tangent(c.x, gradient) // an infinite slope carries over into an undefined multiplier
		for k, v := range evaluator.GradCol {
			c.add(int(v), weight*gradient[k])
		}
	}
}

func (c *reducedCosts) add(v int, amount float64) {
	for c.of[v] += amount; c.mergedInto[v] != v; c.of[v] += amount {
		v = c.mergedInto[v]
	}
}

// separate undoes the last merger that is left, which is that of v.
func (c *reducedCosts) separate(v int) {
	c.of[c.mergedInto[v]] -= c.of[v]
	c.mergedInto[v] = v
}

// multiplier is the smallest that stops each of the row's variables from pressing against it.
func (r reduction) multiplier(x, reducedCost []float64) float64 {
	var pressedDown, pressedUp float64
	for _, e := range r.entries {
		needed := -reducedCost[e.Column] / e.Coef
		pressedDown, pressedUp = min(pressedDown, needed), max(pressedUp, needed)
	}
	at := func(level float64) bool {
		value := x[r.entries[0].Column]
		return math.Abs(value-level) <= 1e-7*max(1, math.Abs(value))
	}
	if !at(r.atLo) {
		pressedDown = 0
	}
	if !at(r.atUp) {
		pressedUp = 0
	}
	return pressedDown + pressedUp
}
