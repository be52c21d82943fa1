package global

import (
	"context"
	"math"

	"isdc/compiler/interval"
	"isdc/compiler/program"
	"isdc/runtime/lp"
	"isdc/runtime/proof"
)

// Keeping within these sizes only loosens a relaxation.
const (
	steepest = 1e9  // a row that needs a larger M is left out, and a term this much fainter than its row moves into the bounds
	widest   = 1e12 // a bound beyond it is hidden from HiGHS
)

// row is a linear row of a relaxation.
type row struct {
	entries []program.Entry
	allowed interval.Interval
	atom    int // that it relaxes, or noAtom
	key     rowKey
	lasting bool // it is a cut that is worth handing down while it binds
}

const noAtom = -1

// relaxation is a linear program over a box, which it shares with its node.
type relaxation struct {
	*lp.Problem
	box   []interval.Interval
	unit  []float64 // by variable: what HiGHS's 1 stands for
	rows  []row
	work  float64
	start *basis // for the first solve; may be nil
}

func newRelaxation(box []interval.Interval) (*relaxation, error) {
	problem, err := lp.New()
	if err != nil {
		return nil, err
	}
	unit := make([]float64, len(box))
	for j, b := range box {
		unit[j] = unitFor(b)
		problem.AddScaledColumn(withoutFarEnds(b.Scale(1/unit[j])).Scale(unit[j]), unit[j])
	}
	problem.Box = box
	return &relaxation{Problem: problem, box: box, unit: unit}, nil
}

func withoutFarEnds(b interval.Interval) interval.Interval {
	if math.Abs(b.Lo) > widest {
		b.Lo = math.Inf(-1)
	}
	if math.Abs(b.Up) > widest {
		b.Up = math.Inf(1)
	}
	return b
}

// unitFor is the power of two that brings a variable's bounds to between about 0.01 and 1000.
func unitFor(b interval.Interval) float64 {
	size := b.Abs().Up
	if !(1e-30 < size && size < 1e30) {
		return 1
	}
	_, exponent := math.Frexp(size / min(max(size, 0.01), 1000))
	return math.Ldexp(1, exponent-1)
}

// add scales a row so that its largest coefficient is near 1, and moves faint terms into its bounds.
func (l *relaxation) add(r row) {
	var largest float64
	for _, e := range r.entries {
		if !l.box[e.Column].Fixed() {
			largest = max(largest, math.Abs(e.Coef)*l.unit[e.Column])
		}
	}
	if !(largest < 1e40) || math.IsNaN(r.allowed.Lo+0*largest) || math.IsNaN(r.allowed.Up) {
		return
	}
	scale := 1.0
	if largest > 0 {
		_, exponent := math.Frexp(largest)
		scale = math.Ldexp(1, min(1-exponent, 30))
	}
	folded := lp.Folded(proof.Row{Entries: r.entries, Range: r.allowed}, l.box, func(e program.Entry) bool {
		return l.box[e.Column].Fixed() || scale*math.Abs(e.Coef)*l.unit[e.Column] < 2/steepest && l.box[e.Column].Bounded()
	})
	for k := range folded.Entries {
		folded.Entries[k].Coef *= scale
	}
	if r.entries, r.allowed = folded.Entries, withoutFarEnds(folded.Range.Scale(scale)); r.allowed != interval.Whole && len(r.entries) > 0 {
		l.rows = append(l.rows, r)
		l.AddRow(r.entries, r.allowed)
	}
}

// minimise finds the least value of sign times a variable.
func (l *relaxation) minimise(ctx context.Context, variable int, sign float64) (lp.Solution, error) {
	solution, err := l.Extreme(ctx, l.takeStart(), variable, sign)
	l.work += solution.Work
	return solution, err
}
