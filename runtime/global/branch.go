package global

import (
	"context"
	"math"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/runtime/lp"
	"isdc/solvers/highs"
)

// branch splits a node: on a disjunct or integer that the relaxation leaves fractional, on a disjunct whose rows it has
// not seen, or on an operand of the atoms that it gets most wrong. It returns nil if nothing can be split.
func (w *worker) branch(ctx context.Context, l *relaxation, m lp.Solution, v *verdict, cutoff float64) ([]branch, error) {
	if m.Status == highs.Optimal {
		if fractional := w.fractional(l.box, m.X); fractional != nil {
			return w.reliabilityBranch(ctx, l, fractional, v, cutoff)
		}
	}
	var branches []branch
	for _, c := range w.spatialBranch(l, m) {
		branches = append(branches, branch{choice: c})
	}
	return branches, nil
}

func (w *worker) spatialBranch(l *relaxation, m lp.Solution) []choice {
	x := m.X
	if m.Status != highs.Optimal {
		x = nil
	}
	if j, found := w.openInteger(l.box, x); found {
		return w.split(j, l.box[j], x)
	}
	scores := make([]float64, len(l.box))
	for i, urgency := range w.urgencies(l, m, x) {
		for _, j := range w.atoms[i].operands {
			scores[j] += urgency * w.looseness(j, l.box[j])
		}
	}
	best := 0
	for j, score := range scores {
		if score > scores[best] {
			best = j
		}
	}
	if scores[best] > 0 {
		return w.split(best, l.box[best], x)
	}
	if x != nil { // the solution is right, but the bound that could be proved is not yet close
		return w.spatialBranch(l, lp.Solution{})
	}
	return nil
}

// openInteger returns a disjunct that x takes but the box leaves open. Without x it returns any integer that is not
// fixed, and a disjunct for choice.
func (t *Tree) openInteger(box []interval.Interval, x []float64) (chosen int, found bool) {
	for _, j := range t.Integers {
		switch {
		case box[j].Fixed():
		case t.indicator[j] && (x == nil || x[j] > 0.5):
			return j, true
		case x == nil && !found:
			chosen, found = j, true
		}
	}
	return chosen, found
}

// urgencies weighs each atom's error at x by its multipliers, which estimate what mending it would add to the bound.
func (w *worker) urgencies(l *relaxation, m lp.Solution, x []float64) []float64 {
	urgency := make([]float64, len(w.atoms))
	if x != nil {
		for i, r := range l.rows {
			for _, e := range r.entries {
				if r.atom != noAtom && e.Column == w.atoms[r.atom].Result {
					urgency[r.atom] += math.Abs(m.RowDuals[i] * e.Coef)
				}
			}
		}
	}
	for i := range w.atoms {
		a := &w.atoms[i]
		switch {
		case w.state(a.Disjunct, l.box).Lo < 1:
			urgency[i] = 0
		case x == nil && !l.box[a.Result].Bounded():
			urgency[i] = 1e3
		case x == nil:
			urgency[i] = 1
		default:
			size := 1 + math.Abs(x[a.Result])
			miss := math.Abs(w.value(a, x) - x[a.Result])
			if !(miss < 10*size) {
				miss = 10 * size
			}
			if miss < 1e-9*size {
				miss = 0
			}
			floor := 1e-5 * max(1e-3, math.Abs(m.Objective)) / size
			urgency[i] = miss * (urgency[i] + m.ReducedCost(a.Result).Abs().Up + floor)
		}
	}
	return urgency
}

// looseness is how much of a variable's first range is left; 0 if it is too narrow to split.
func (t *Tree) looseness(j int, b interval.Interval) float64 {
	width, size := b.Up-b.Lo, b.Abs().Lo
	if !(width > 1e-9*max(1e-3, size)) || size > widest {
		return 0
	}
	if !b.Bounded() {
		return 2
	}
	first := t.rootWidth[j]
	if !(first < 1e6*max(1, size)) {
		first = max(width, 10*max(1, size))
	}
	return min(1, width/first)
}

// split cuts a variable's range near its value in x, which may be nil, but never close to an end.
func (t *Tree) split(j int, b interval.Interval, x []float64) []choice {
	at := b.Clamp(0)
	if x != nil {
		at = b.Clamp(x[j])
	}
	switch integer := t.factored.Variables[j].Integer; {
	case integer:
		if x == nil && b.Bounded() {
			at = b.Lo/2 + b.Up/2
		}
		at = min(math.Floor(at+model.Tolerance), b.Up-1)
		return []choice{{j, interval.Interval{Lo: b.Lo, Up: at}}, {j, interval.Interval{Lo: at + 1, Up: b.Up}}}
	case t.turnsAtZero[j] && b.Lo < -1e-3*b.Up && b.Up > -1e-3*b.Lo, b == interval.Whole:
		at = 0
	default:
		// A range that is open or very wide is cut by orders of magnitude.
		reach := 100 * max(1, b.Abs().Lo)
		if wide := b.Up-b.Lo > 1e3*reach; wide && b.Up > -b.Lo {
			at = b.Clamp(0) + reach
		} else if wide {
			at = b.Clamp(0) - reach
		} else if x == nil {
			at = b.Lo/2 + b.Up/2
		} else {
			at = 0.6*at + 0.4*(b.Lo/2+b.Up/2)
		}
	}
	return []choice{{j, interval.Interval{Lo: b.Lo, Up: at}}, {j, interval.Interval{Lo: at, Up: b.Up}}}
}

// changesAtZero reports whether an atom has a pole or an inflection where its last operand is zero.
func changesAtZero(g *expr.Graph, a *atom) bool {
	switch a.op {
	case expr.Div, expr.Sinh, expr.Tanh, expr.Atan, expr.Erf, expr.Asin, expr.Acos, expr.Asinh, expr.Atanh, expr.Logistic, expr.SignPow:
		return true
	case expr.Pow:
		return g.Number(a.Node) < 0 || math.Mod(g.Number(a.Node), 2) == 1
	}
	return false
}
