package search

import (
	"context"
	"fmt"
	"math"

	"isdc/lang/diag"
	"isdc/runtime/nlp"
	"isdc/runtime/proof"
)

const visitsPerBatch = 16

// Enumerate is the method that solves the subproblem of every configuration that propagation cannot rule out.
func Enumerate(ctx context.Context, s *State) error {
	if err := s.requireBoundedIntegers(); err != nil {
		return err
	}
	bound := proof.OfNoRegion()
	var batch []*Visit
	flush := func() error {
		err := s.Solve(ctx, batch, func(*Visit) []nlp.Start { return []nlp.Start{{}} })
		for _, v := range batch {
			// With simulators, further starts are too costly for a subproblem that has converged.
			if err == nil && !s.Settled(v) && (!s.Program.Simulated() || !v.Feasible() || !v.Converged) {
				err = s.Multistart(ctx, v, Effort{Starts: 6, Work: 1e7})
			}
			bound = proof.Min(bound, v.Bound)
		}
		batch = nil
		return err
	}
	for v := range s.NewTree().All(ctx, math.MaxInt) {
		if batch = append(batch, v); len(batch) == visitsPerBatch {
			if err := flush(); err != nil || s.Done(ctx) {
				return err
			}
		}
	}
	err := flush()
	if ctx.Err() == nil {
		s.RaiseBound(bound)
	}
	return err
}

func (s *State) requireBoundedIntegers() error {
	var errors diag.List
	for _, j := range s.Integers {
		if v := s.Program.Variables[j]; !s.Bounds.Global[j].Bounded() {
			errors = append(errors, diag.Diagnostic{Span: v.Symbol.Span, Message: fmt.Sprintf(
				"enumeration needs bounds on the integer %s; add \"in [lo, up]\" to its declaration, or use the default method", v.Origin)})
		}
	}
	if errors != nil {
		return errors
	}
	return nil
}
