package global

import (
	"context"
	"math"

	"isdc/compiler/interval"
	"isdc/runtime/proof"
	"isdc/solvers/highs"
)

// narrow meets a variable's bounds with others, leaving a margin: a box that is too tight troubles HiGHS.
func (t *Tree) narrow(box []interval.Interval, j int, to interval.Interval) {
	margin := 1e-8 * max(1, min(math.Abs(to.Lo), math.Abs(to.Up)))
	if to = to.Add(interval.Interval{Lo: -margin, Up: margin}); t.factored.Variables[j].Integer {
		to = interval.Interval{Lo: math.Ceil(to.Lo - 1e-6), Up: math.Floor(to.Up + 1e-6)}
	}
	if tighter := box[j].Meet(to); !tighter.Empty() {
		box[j] = tighter
	}
}

// tightenByCost narrows each variable that cannot leave its bound far without the objective passing the cutoff.
func (t *Tree) tightenByCost(box []interval.Interval, dual proof.Dual, cutoff float64) {
	for j, b := range box {
		if to := dual.Below(cutoff, j, b); !b.Within(to) {
			t.narrow(box, j, to)
		}
	}
}

// tightenByLP is OBBT: it minimises and maximises each operand over the relaxation, in which the cutoff bounds the objective.
// It skips a bound that some solution has touched, and reports whether any range shrank by a tenth.
func (w *worker) tightenByLP(ctx context.Context, l *relaxation, x []float64) (gained bool, err error) {
	touched, began := make([][2]bool, len(l.box)), l.work
	note := func(x []float64) {
		for _, j := range w.operands {
			near := 1e-3 * min(l.box[j].Up-l.box[j].Lo, 1+math.Abs(x[j]))
			touched[j] = [2]bool{touched[j][0] || x[j] <= l.box[j].Lo+near, touched[j][1] || x[j] >= l.box[j].Up-near}
		}
	}
	note(x)
	for _, j := range w.operands {
		for end, sign := range [2]float64{1, -1} {
			if touched[j][end] || l.work-began > params.obbtWork {
				continue
			}
			m, err := l.minimise(ctx, j, sign)
			if err != nil || m.Status == highs.Limit || m.Status == highs.Infeasible {
				return gained, err
			}
			if m.Status == highs.Optimal {
				note(m.X)
				was := l.box[j]
				w.narrow(l.box, j, interval.AtLeast(m.Bound.Value()).Scale(sign))
				gained = gained || l.box[j].Up-l.box[j].Lo < 0.9*(was.Up-was.Lo)
			}
		}
	}
	return gained, nil
}
