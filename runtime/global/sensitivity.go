package global

import (
	"context"
	"math"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/program"
	"isdc/runtime/nlp"
	"isdc/runtime/proof"
)

// allowForTolerance lowers the bound, though not below a former one, if the best point is so sensitive to one row
// that a point which misses it within the check's tolerance beats it by more than the gap.
func (t *Tree) allowForTolerance(ctx context.Context, former proof.Bound) {
	harmless := max(t.GapTolerance(), 1e-4*max(1, math.Abs(t.Best.Objective)))
	row, allowance, gain := t.mostSensitiveRow()
	if gain <= harmless {
		return
	}
	// A multiplier may be huge only because it is not unique, so the gain is put to the test.
	eased := *t.Program
	eased.Rows = slices.Clone(eased.Rows)
	eased.Rows[row].Range = eased.Rows[row].Range.Add(interval.Interval{Lo: -allowance, Up: allowance})
	if out, err := nlp.New(&eased, t.Best.X).Solve(ctx, nlp.Start{Point: t.Best.X, Warm: true}, nil); err == nil && out.Converged {
		gain = t.Best.Objective - eased.Graph.At(out.X).Value(eased.Objective)
	}
	if t.Sensitive = gain > harmless; t.Sensitive {
		t.Bound = proof.Max(former, t.Bound.AtMost(t.Best.Objective-gain))
	}
}

// mostSensitiveRow returns the row whose allowance is worth most, going by the best point's multipliers.
func (t *Tree) mostSensitiveRow() (row int, allowance, gain float64) {
	p := t.Program
	meter := p.MeterAt(p.Graph, t.Best.X)
	for i, multiplier := range t.Best.Multipliers {
		if multiplier == 0 || !expr.Finite(multiplier) || p.Rows[i].Source == program.Limit {
			continue
		}
		if own := meter.Allowance(1, p.Rows[i].Body, p.Rows[i].Range); math.Abs(multiplier)*own > gain {
			row, allowance, gain = i, own, math.Abs(multiplier)*own
		}
	}
	return row, allowance, gain
}
