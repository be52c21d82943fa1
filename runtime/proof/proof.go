// Package proof is the one gate for claims. A [Bound] cannot be made or raised anywhere else, so every "optimal" and
// "infeasible" rests on evidence that this package has checked:
//
//   - propagation of bounds;
//   - multipliers of a linear program, or a Farkas ray, evaluated in interval arithmetic on the rows as given;
//   - a Lagrangian that is proved convex, whose tangent plane is followed over the whole box.
//
// What a solver reports is only a suggestion, with one exception: see [LP.Trusted].
//
// This package is internal to isdc and may change in any release.
package proof

import (
	"math"

	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
)

// Bound says that no feasible point of some region has a lower objective. The zero Bound claims nothing.
// Which region it speaks of is the holder's to keep track of.
type Bound struct {
	value float64
	known bool
}

func proved(value float64) Bound {
	if !(value > math.Inf(-1)) {
		return Bound{}
	}
	return Bound{value, true}
}

func empty() Bound { return proved(math.Inf(1)) }

// OfNoRegion is where a union of regions starts: see [Min].
func OfNoRegion() Bound { return empty() }

// Stored takes back the value of a bound that a journal has kept.
func Stored(value float64) Bound { return proved(value) }

// Value is -Inf if nothing is known, and +Inf if the region is empty.
func (b Bound) Value() float64 {
	if !b.known {
		return math.Inf(-1)
	}
	return b.value
}

// Empty reports whether the region is proved to hold no feasible point.
func (b Bound) Empty() bool { return math.IsInf(b.value, 1) }

// AtMost weakens a bound. One that was proved only for the points below a cutoff holds for all once it is at most that.
func (b Bound) AtMost(value float64) Bound { return proved(min(b.Value(), value)) }

// IfEmpty keeps only what holds for any objective.
func (b Bound) IfEmpty() Bound { return b.Within(math.Inf(1)) }

// Within is the bound, on any objective, of the region's points whose present objective is at most a limit.
func (b Bound) Within(limit float64) Bound {
	if b.Empty() || b.Value() > limit {
		return empty()
	}
	return Bound{}
}

// Max joins two bounds of one region.
func Max(a, b Bound) Bound { return proved(max(a.Value(), b.Value())) }

// Min is the bound of the union of two regions.
func Min(a, b Bound) Bound { return proved(min(a.Value(), b.Value())) }

// Tightened is the bound that a program's tightened bounds give its objective.
func Tightened(p *program.Program, bounds *presolve.Bounds) Bound {
	if bounds.Infeasible {
		return empty()
	}
	return Enclosed(bounds.Ranges(model.Global).Of(p.Objective))
}

// Enclosed is the bound that an enclosure of the objective gives.
func Enclosed(objective interval.Interval) Bound { return proved(objective.Lo) }

// Restricted narrows one variable of a propagator's box. It proves the narrowed region empty, or nothing.
func Restricted(p *interval.Propagator, variable int, to interval.Interval) Bound {
	if to.Empty() || !p.Restrict(variable, to) {
		return empty()
	}
	return Bound{}
}

// Propagated propagates within a budget. It proves the propagator's box empty, or nothing.
func Propagated(p *interval.Propagator, budget int) Bound {
	if !p.Propagate(budget) {
		return empty()
	}
	return Bound{}
}

// Missed proves a region empty if a row's enclosure over it is empty, or misses its range by more than a tolerance.
func Missed(enclosure, allowed interval.Interval, tolerance float64) Bound {
	if both := enclosure.Meet(allowed); enclosure.Empty() || both.Lo-both.Up > tolerance {
		return empty()
	}
	return Bound{}
}
