package lint

import (
	"context"

	"isdc/compiler/presolve"
	"isdc/compiler/program"
	"isdc/compiler/scaling"
)

// scales warns of the rows that are still badly scaled in the units that the solvers choose.
func (l *linter) scales(ctx context.Context, p *program.Program, bounds *presolve.Bounds) {
	for found := range scaling.Imbalances(p.Scaled(scaling.Choose(ctx, p, bounds))) {
		if at, name := l.placeOf(found.Row.Symbol), nameOf(found.Row.Origin); !l.inLibrary(at) {
			l.warn(BadScale, at, "", name, func() finding {
				return finding{fault: name + " is badly scaled: " + found.Fault, advice: found.Advice}
			})
		}
	}
}
