package nlp

import (
	"context"
	"math"

	"isdc/compiler/interval"
	"isdc/compiler/program"
	"isdc/runtime/lp"
	"isdc/runtime/proof"
	"isdc/solvers/highs"
)

// solveLinear solves a subproblem that presolve left linear.
func (s *Subproblem) solveLinear(ctx context.Context) (Outcome, error) {
	costs, offset := program.Entries(s.graph, s.objective)
	if len(s.variables) == 0 {
		out := s.linearOptimum(nil, make([]float64, len(s.rows)))
		out.Bound, out.Stop = proof.Enclosed(interval.Point(offset)), "settled by presolve"
		return out, nil
	}
	problem, err := lp.New()
	if err != nil {
		return Outcome{}, err
	}
	defer problem.Close()
	for _, box := range s.box {
		problem.AddColumn(box, false)
	}
	for i, body := range s.bodies {
		entries, constant := program.Entries(s.graph, body)
		problem.AddRow(entries, s.ranges[i].Add(interval.Point(-constant)))
	}
	problem.SetObjective(costs, offset)
	solution, err := problem.Solve(ctx, highs.Options{Strict: true})
	out := Outcome{Stop: solution.Status.String()}
	switch solution.Status {
	case highs.Optimal:
		out = s.linearOptimum(solution.X, solution.RowDuals)
		// A cost below HiGHS's tolerance may lead far, or to no end.
		const nearly = 1e-4
		out.Converged = solution.Bound.Value() >= solution.Objective-nearly*max(1, math.Abs(solution.Objective))
		out.Runaway = solution.Bound == proof.Bound{}
	case highs.Unbounded, highs.UnboundedOrInfeasible:
		problem.SetObjective(nil, 0)
		solution, err = problem.Solve(ctx, highs.Options{Strict: true})
		out.Runaway, solution.Bound = solution.X != nil, solution.Bound.IfEmpty()
	}
	if out.X == nil && solution.X != nil {
		out.X = s.expand(solution.X)
	}
	out.Bound, out.Work = solution.Bound, solution.Work
	return out, err
}

func (s *Subproblem) linearOptimum(x, duals []float64) Outcome {
	out := Outcome{X: s.expand(x), Converged: true, Stop: "solved as a linear program"}
	for i := range duals {
		duals[i] *= -1
	}
	out.Multipliers = s.expandMultipliers(out.X, duals, 1)
	return out
}
