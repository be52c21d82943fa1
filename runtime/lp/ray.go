package lp

import (
	"context"
	"math"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/program"
	"isdc/runtime/proof"
	"isdc/solvers/highs"
)

// Ray returns a checked direction along which a program's objective falls without end from its feasible point x, or nil.
// The direction moves no variable of a nonlinear term, and has the least sum of sizes. box holds all feasible points.
func Ray(ctx context.Context, p *program.Program, box []interval.Interval, x []float64) []float64 {
	held := linearPart(p, box, x)
	cone, err := New()
	if err != nil {
		return nil
	}
	defer cone.Close()
	// Each variable is a rise less a fall.
	for _, bounds := range held.Box {
		cone.SetCost(cone.AddColumn(interval.Interval{Up: receding(bounds).Up}, false), 1)
		cone.SetCost(cone.AddColumn(interval.Interval{Up: -receding(bounds).Lo}, false), 1)
	}
	addRow := func(entries []program.Entry, allowed interval.Interval) {
		var split []program.Entry
		for _, e := range entries {
			split = append(split, program.Entry{Column: 2 * e.Column, Coef: e.Coef}, program.Entry{Column: 2*e.Column + 1, Coef: -e.Coef})
		}
		cone.AddRow(split, allowed)
	}
	for _, row := range held.Rows {
		addRow(row.Entries, receding(row.Range))
	}
	var costs []program.Entry
	var largest float64
	for j, cost := range held.Cost {
		if cost != 0 && !held.Box[j].Bounded() {
			costs, largest = append(costs, program.Entry{Column: j, Coef: cost}), max(largest, math.Abs(cost))
		}
	}
	if costs == nil {
		return nil
	}
	addRow(costs, interval.AtMost(-largest))
	solution, err := cone.Suggest(ctx, highs.Options{Strict: true})
	if err != nil || solution.Status != highs.Optimal {
		return nil
	}
	ray := make([]float64, len(box))
	for j := range ray {
		ray[j] = receding(held.Box[j]).Clamp(solution.X[2*j] - solution.X[2*j+1])
	}
	if !held.Unbounded(ray) {
		return nil
	}
	return ray
}

// receding is the changes that can be repeated without ever leaving a range.
func receding(a interval.Interval) interval.Interval {
	if expr.Finite(a.Lo) {
		a.Lo = 0
	}
	if expr.Finite(a.Up) {
		a.Up = 0
	}
	return a
}

// linearPart is the program in the disjuncts of x, with the variables that are bounded or nonlinear held there.
// It leaves out all constants, on which a ray does not depend.
func linearPart(p *program.Program, box []interval.Interval, x []float64) *proof.LP {
	held := &proof.LP{Box: slices.Clone(box), Cost: make([]float64, len(box))}
	g := expr.NewGraph()
	walker, copier := expr.NewWalker(g), expr.NewSubstitution(p.Graph, g, func(j int) expr.ID {
		if box[j].Bounded() {
			return g.Const(x[j])
		}
		return g.Var(j)
	})
	written, ranges := expr.NewWalker(p.Graph), interval.NewRanges(p.Graph, func(j int) interval.Interval { return box[j] })
	hold := func(variables []int32) {
		for _, j := range variables {
			held.Box[j] = interval.Point(x[j])
		}
	}
	entriesOf := func(body expr.ID) (entries []program.Entry) {
		// A factor that is zero at x removes a function from the copy, but its operand must still stay in its domain.
		for _, id := range slices.Clone(written.Nodes(body)) {
			if !ranges.Defined(id) {
				hold(written.Variables(id))
			}
		}
		parts, _ := g.Parts(nil, 1, copier.Rewrite(body))
		for _, t := range parts {
			if j, linear := g.Variable(t.Node); linear {
				entries = append(entries, program.Entry{Column: j, Coef: t.Coef})
				continue
			}
			hold(walker.Variables(t.Node))
		}
		return entries
	}
	for _, row := range p.Rows {
		if p.On(row.Disjunct, x) {
			held.Rows = append(held.Rows, proof.Row{Entries: entriesOf(row.Body), Range: row.Range})
		}
	}
	for _, e := range entriesOf(p.Objective) {
		held.Cost[e.Column] = e.Coef
	}
	return held
}
