// Package scaling chooses the units in which the solvers see a program: one for each continuous variable, row and goal.
//
// It estimates the typical size of every quantity from what a change of units would change in step with it: bounds,
// starts, constants and coefficients. The estimate is that of Curtis and Reid (1972), who fit logarithms by least
// squares, extended to nonlinear terms and made robust against an M, an epsilon or a bound that stands for infinity.
// Units are powers of two, so that nothing is rounded. No claim rests on them: a poor choice costs time or a proof.
//
// This package is internal to isdc and may change in any release.
package scaling

import (
	"context"
	"math"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
)

// A quantity whose size lies between these powers of two keeps the modeller's unit. Any other is brought to target.
// They are calibrated.
const (
	smallest = -4
	largest  = 8
	target   = 2
)

// farthest limits a unit's exponent, so that products of a few stay finite.
const farthest = 100

// Choose returns the units for a program whose feasible points lie within the bounds. If ctx ends, they are rougher.
func Choose(ctx context.Context, p *program.Program, bounds *presolve.Bounds) program.Units {
	e := estimate(ctx, p, bounds)
	units := program.Units{Variables: make([]float64, len(p.Variables)), Rows: make([]float64, len(p.Rows))}
	for j, v := range p.Variables {
		switch {
		case v.Integer:
			units.Variables[j] = 1
		case v.Scale > 0:
			units.Variables[j] = math.Exp2(min(max(math.Round(math.Log2(v.Scale)), -farthest), farthest))
		default:
			units.Variables[j] = unitFor(e.sizes[j])
		}
	}
	for i, row := range p.Rows {
		if units.Rows[i] = 1; bounds.Possible(row.Disjunct) {
			units.Rows[i] = e.unitOfRow(row.Body)
		}
	}
	for _, goal := range p.Goals {
		units.Goals = append(units.Goals, e.unitOfGoal(goal.Node))
	}
	return units
}

// unitFor takes the binary logarithm of a size.
func unitFor(size float64) float64 {
	if !expr.Finite(size) || smallest <= size && size <= largest {
		return 1
	}
	return math.Exp2(min(max(math.Round(size-target), -farthest), farthest))
}

// sizesOfTerms returns the ranges of the sizes of a node's continuous and discrete terms.
func (e *estimation) sizesOfTerms(id expr.ID) (continuous, discrete interval.Interval) {
	var buffer [8]expr.Term
	parts, _ := e.p.Graph.Parts(buffer[:0], 1, id)
	continuous, discrete = interval.None, interval.None
	for _, t := range parts {
		switch f := e.formOf(t.Node); {
		case f.vanishes:
		case f.discrete:
			discrete = discrete.Join(interval.Point(log2(t.Coef) + f.constant))
		default:
			continuous = continuous.Join(interval.Point(log2(t.Coef) + f.at(e.sizes)))
		}
	}
	return continuous, discrete
}

// unitOfRow suits its largest continuous term, so that an M does not shrink the rest; or else its smallest step.
func (e *estimation) unitOfRow(body expr.ID) float64 {
	continuous, discrete := e.sizesOfTerms(body)
	if continuous.Empty() {
		return unitFor(discrete.Lo)
	}
	return unitFor(continuous.Up)
}

// unitOfGoal is 1 unless all its terms are small or all are large, since a large penalty must not hide the other costs.
func (e *estimation) unitOfGoal(id expr.ID) float64 {
	continuous, discrete := e.sizesOfTerms(id)
	return unitFor(continuous.Join(discrete).Clamp(0))
}

func log2(v float64) float64 { return math.Log2(math.Abs(v)) }
