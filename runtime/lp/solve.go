package lp

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"isdc/compiler/interval"
	"isdc/compiler/program"
	"isdc/runtime/proof"
	"isdc/solvers/highs"
)

// Solution is HiGHS's answer, in which the status is a suggestion, with the Bound that is proved.
type Solution struct {
	highs.Solution
	proof.Dual
	Confirmed bool // the bound of a linear program bears out its status
}

// Unknown returns a solution with a status, but no point and no bound.
func Unknown(status highs.Status) Solution {
	return Solution{Solution: highs.Solution{Status: status, Objective: math.Inf(1), Estimate: math.Inf(-1)}}
}

// Solve minimises the problem, or with opts.Relax its linear relaxation.
func (p *Problem) Solve(ctx context.Context, opts highs.Options) (Solution, error) {
	if p.integers == 0 || opts.Relax {
		opts.Relax = true
		return p.solveLinear(ctx, opts)
	}
	s, err := p.Suggest(ctx, opts)
	return Solution{Solution: s, Dual: proof.Dual{Bound: p.Trusted(s.Estimate)}}, err
}

// Suggest returns HiGHS's answer alone, for a caller that claims nothing from it.
func (p *Problem) Suggest(ctx context.Context, opts highs.Options) (highs.Solution, error) {
	s, err := p.model.Solve(ctx, opts)
	for _, x := range append(slices.Clip(s.Found), s.X) {
		floats.Mul(x, p.units[:len(x)])
	}
	floats.Scale(p.costUnit, s.RowDuals)
	s.Objective, s.Estimate = p.costUnit*s.Objective, p.costUnit*s.Estimate
	return s, err
}

// Resolve solves the linear relaxation after a small change, as [highs.Model.Resolving] describes.
func (p *Problem) Resolve(ctx context.Context, from *highs.Basis, cutoff float64) (Solution, error) {
	return p.solveLinear(ctx, p.model.Resolving(from, cutoff))
}

// Extreme resolves for the least value of sign times one column, in a problem that has no costs of its own.
func (p *Problem) Extreme(ctx context.Context, from *highs.Basis, column int, sign float64) (Solution, error) {
	p.costUnit = p.units[column]
	p.SetCost(column, sign)
	defer func() {
		p.SetCost(column, 0)
		p.costUnit = 1
	}()
	return p.Resolve(ctx, from, math.Inf(1))
}

// solveLinear asks again, with strict tolerances and no shortcuts, if the first answer does not bear checking.
func (p *Problem) solveLinear(ctx context.Context, opts highs.Options) (Solution, error) {
	first, err := p.attempt(ctx, opts)
	if err != nil || first.Confirmed || first.Status == highs.Limit || first.Status == highs.Unbounded && opts.NoPresolve {
		return first, err
	}
	second, work := first, first.Work
	if first.Status != highs.Failed || !opts.NoPresolve {
		second, err = p.attempt(ctx, p.strictly())
		work += second.Work
	}
	if first.Status == highs.Optimal && !second.Confirmed && second.Bound.Value() <= first.Bound.Value() && second.Status != highs.Unbounded {
		second = first
	}
	if second.Work = work; err == nil && !second.Confirmed && (second.Status == highs.Infeasible || second.Status == highs.Failed) {
		err = p.minimiseViolation(ctx, &second)
	}
	return second, err
}

func (p *Problem) strictly() highs.Options {
	opts := p.model.Resolving(nil, math.Inf(1))
	opts.Strict = true
	return opts
}

// shortfall is how far below HiGHS's objective, relatively, a bound may be and still confirm it.
const shortfall = 1e-7

func (p *Problem) attempt(ctx context.Context, opts highs.Options) (s Solution, err error) {
	if s.Solution, err = p.Suggest(ctx, opts); err != nil {
		return s, err
	}
	target := s.Estimate
	switch s.Status {
	case highs.Optimal:
		target -= shortfall * max(p.costUnit, math.Abs(target))
		s.Dual = p.Dual(s.RowDuals, target)
	case highs.CutOff:
		s.Dual = p.Dual(s.RowDuals, target)
	case highs.Infeasible:
		s.Bound = p.Farkas(s.RowDuals)
	default:
		return s, nil
	}
	s.Confirmed = s.Bound.Value() >= target
	return s, nil
}

// minimiseViolation looks for a Farkas ray among the multipliers of the rows' least total violation.
func (p *Problem) minimiseViolation(ctx context.Context, s *Solution) error {
	elastic, err := New()
	if err != nil {
		return err
	}
	defer elastic.Close()
	for j, bounds := range p.Box {
		elastic.AddScaledColumn(bounds, p.units[j])
	}
	for _, row := range p.Rows {
		entries := slices.Clip(row.Entries)
		for _, side := range [2]float64{1, -1} {
			if row.Range.Scale(side).Lo > math.Inf(-1) {
				slack := elastic.AddColumn(interval.NonNegative, false)
				elastic.SetCost(slack, 1)
				entries = append(entries, program.Entry{Column: slack, Coef: side})
			}
		}
		elastic.AddRow(entries, row.Range)
	}
	least, err := elastic.Suggest(ctx, elastic.strictly())
	s.Work += least.Work
	if bound := p.Farkas(least.RowDuals); bound.Empty() {
		s.Status, s.Dual, s.Confirmed = highs.Infeasible, proof.Dual{Bound: bound}, true
	}
	return err
}
