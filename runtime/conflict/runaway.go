package conflict

import (
	"context"
	"math"

	"isdc/compiler/presolve"
	"isdc/compiler/program"
	"isdc/runtime/lp"
	"isdc/runtime/result"
)

// Runaways names the model's variables that grow without limit as the objective improves from a feasible point.
// They are those of the shortest linear ray in the point's disjuncts, or if there is none,
// those that are enormous there.
func Runaways(ctx context.Context, p *program.Program, bounds *presolve.Bounds, x []float64) (found []result.Runaway) {
	direction := lp.Ray(ctx, p, bounds.Global, x)
	least := 0.0
	if direction == nil {
		direction, least = x, enormous
	}
	var largest float64
	for j := range p.Variables {
		if p.Declared(j) {
			largest = max(largest, math.Abs(direction[j]))
		}
	}
	for j := range p.Variables {
		if size := math.Abs(direction[j]); p.Declared(j) && size > least && (size > 1e-9*largest || least > 0) && !bounds.Global[j].Bounded() {
			found = append(found, result.Runaway{Variable: j, Rises: direction[j] > 0})
		}
	}
	return found
}

const enormous = 1e6
