package solve

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/model"
	"isdc/lang/diag"
	"isdc/runtime/result"
	"isdc/solvers/external"
)

// runSimulated carries out a statement of a model with external blocks, in a session of its own.
func runSimulated(ctx context.Context, m *model.Model, statement model.Solve, opts Options) (result.Solve, error) {
	if opts.Simulators == nil {
		return result.Solve{}, diag.List{diag.Errorf(m.Externals[0].Symbol.Span, "no simulator was given for this block")}
	}
	session, working := opts.Simulators.Session(ctx)
	if report := opts.Progress; report != nil {
		opts.Progress = func(p result.Progress) {
			p.Stats.ExternalCalls = session.Calls()
			report(p)
		}
	}
	out, err := carryOut(working, m.Connected(session), statement, opts)
	if err != nil {
		return out, err
	}
	out.Stats.ExternalCalls = session.Calls()
	found := out.Point != nil || out.Front != nil && len(out.Front.Points) > 0
	fatal, _ := errors.AsType[*external.Failure](session.Err())
	if fatal == nil && !found && ctx.Err() == nil {
		fatal = session.NeverWorked()
	}
	switch last := session.LastFailure(); {
	case fatal != nil && !found:
		return out, diag.List{diag.Errorf(m.Externals[fatal.Block].Symbol.Span, "%v", fatal)}
	case fatal != nil:
		out.Stop, out.Notes = result.Finished, append(out.Notes, fmt.Sprint(fatal))
	case last != nil && !found:
		out.Notes = append(out.Notes, "Some simulator calls failed. The last: "+last.Error())
	}
	return out, nil
}

// refuseToFlatten explains why big-M and the hull cannot take a simulator in a disjunct: they evaluate disjuncts that are off.
func (r *run) refuseToFlatten(method string) error {
	p := r.program
	walker := expr.NewWalker(p.Graph)
	for _, row := range p.Rows {
		if row.Disjunct != model.Global && readsSimulator(p.Graph, walker, row.Body) {
			return diag.List{diag.Errorf(row.Symbol.Span,
				"the method %s would have to call this constraint's simulator while its disjunct is off; use the default method, or enumerate", method)}
		}
	}
	return nil
}

func readsSimulator(g *expr.Graph, walker *expr.Walker, node expr.ID) bool {
	return slices.ContainsFunc(walker.Nodes(node), func(id expr.ID) bool { return g.Op(id) == expr.External })
}
