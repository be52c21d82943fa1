package solve

import (
	"context"
	"errors"

	"isdc/lang/diag"
	"isdc/runtime/result"
	"isdc/runtime/search"
	"isdc/solvers/highs"
)

// supervise carries out a search and its conclusion on a copy of the run. If that does not return in time, or HiGHS
// crashes, or there is a fault of ours, the result is what had been found by then. Only the fault remains an error.
func (r *run) supervise(ctx context.Context, work func(*run) (result.Solve, *search.State, error)) (result.Solve, *search.State, error) {
	type concluded struct {
		out   result.Solve
		state *search.State
	}
	var callbacks gate
	own := *r
	own.options.Trace, own.options.Progress = through(&callbacks, r.options.Trace), through(&callbacks, r.options.Progress)
	findings := search.NewFindings(r.program, through(&callbacks, r.improved))
	own.options.Findings = findings

	done, err := punctually(ctx, func() (c concluded, err error) {
		c.out, c.state, err = work(&own)
		return c, err
	})
	callbacks.close()
	crash, crashed := errors.AsType[*highs.CrashError](err)
	_, fault := errors.AsType[*diag.Fault](err)
	if !crashed && !fault && !errors.Is(err, errAbandoned) {
		r.method, r.work = own.method, own.work
		return done.out, done.state, err
	}

	s := findings.State(search.Options{Gap: r.options.Gap, Depth: r.options.Depth, Signed: r.signed})
	out := r.establish(ctx, s)
	switch {
	case fault && !out.HasPoint():
		return result.Solve{}, nil, err
	case fault:
		out.Stop = result.Failed
		return out, s, err
	case crashed:
		out.Stop = result.Failed
		out.Notes = append(out.Notes, "The search ended early, because "+crash.Error()+". All that is reported was checked without it. "+
			"Another method, or another version of HiGHS, may get further.")
	}
	return out, s, nil
}
