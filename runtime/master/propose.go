package master

import (
	"context"
	"math"
	"slices"
	"time"

	"isdc/runtime/lp"
	"isdc/runtime/nlp"
	"isdc/runtime/proof"
	"isdc/runtime/search"
	"isdc/solvers/highs"
)

// Proposal is what one solve of a master gave.
type Proposal struct {
	lp.Solution
	// Exhausted says that no configuration is left that could be better, or that none could be found.
	Exhausted bool
}

// Solve solves the master below the best design's objective, and raises the search's bound if the master is valid.
func (m *Master) Solve(ctx context.Context) (Proposal, error) {
	s := m.s
	solution, err := m.solveUntilProposal(ctx)
	if err != nil {
		return Proposal{solution, true}, err
	}
	if solution.X != nil && !m.p.Simulated() {
		// The master's own point may be feasible, and time may run out before its subproblem is solved.
		own := s.Assess(ctx, nlp.Outcome{X: s.NewVisit(solution.X).Config, Runaway: s.Linear && solution.Status == highs.Unbounded})
		own.Runaway = own.Unbounded
		s.Offer(own)
	}
	exhausted := solution.X == nil
	if m.Valid() {
		s.RaiseBound(proof.Min(solution.Bound, m.floor))
		exhausted = exhausted || s.Unbounded || s.Proves(solution.Bound) && s.Best.Converged
	}
	m.traceSolution(solution)
	return Proposal{solution, exhausted}, nil
}

// Configurations returns those of a proposal, best first, and cuts off the master's points.
func (m *Master) Configurations(p Proposal) []*search.Visit {
	points := [][]float64{p.X}
	for _, x := range slices.Backward(p.Found) {
		if len(points) < params.mostHarvested && !m.s.Linear && !m.p.Simulated() && !slices.Equal(x, p.X) {
			points = append(points, x)
		}
	}
	var visits []*search.Visit
	for _, x := range points {
		m.separate(x, 1e-6)
		visits = append(visits, m.s.NewVisit(x))
	}
	return visits
}

// workForTurn is the most that a search of the master may take now. One that can prove nothing is cut short where
// heuristics could use the work, as soon as they have a design.
func (m *Master) workForTurn() float64 {
	switch s := m.s; {
	case s.MostWork > 0:
		return max(s.MostWork-s.Work, s.MostWork/10)
	case s.Explores && s.Best.Feasible() && m.penalised:
		return params.heuristicTurnWork
	}
	return math.Inf(1)
}

// longestStretch is the work after which our own tree returns for a pause.
func (m *Master) longestStretch() float64 {
	if m.s.Explores {
		return max(params.pauseWork, m.s.Work/4)
	}
	return math.Inf(1)
}

func (m *Master) cutoff() cutoff {
	c := cutoff{m.s.Cutoff(), m.s.Cutoff()}
	switch margin := 2e-5 * max(1, math.Abs(c.exact)); {
	case m.penalised:
		return noCutoff
	case m.s.Linear: // HiGHS gets the best design as its start instead
		c.row = math.Inf(1)
	case m.s.GapTolerance() < margin: // HiGHS goes wrong on a row that misses a vertex by about its tolerance
		c.row += margin
	}
	return c
}

// solveUntilProposal solves until there is a solution or an end. Each time that the node limit stops HiGHS, that grows.
func (m *Master) solveUntilProposal(ctx context.Context) (lp.Solution, error) {
	s := m.s
	s.Stats.MILP++
	early, cancel := withReserve(ctx)
	defer cancel()
	for bound := (proof.Bound{}); ; {
		turn := early
		if early.Err() != nil {
			turn = ctx
		}
		solution, byHiGHS, err := m.takeTurn(turn, m.options(ctx), m.cutoff())
		bound = proof.Max(bound, solution.Bound)
		solution.Bound = bound
		switch {
		case err != nil || solution.Status != highs.Limit || ctx.Err() != nil || s.Spent() || byHiGHS && m.penalised && s.Best.Feasible():
			return solution, err
		case byHiGHS && (solution.X == nil || s.Linear):
			m.nodeLimit = min(16*m.nodeLimit, math.MaxInt32)
		case byHiGHS:
			m.nodeLimit = min(2*m.nodeLimit, math.MaxInt32)
		}
		if solution.X != nil {
			return solution, nil
		}
		if m.Valid() {
			s.RaiseBound(proof.Min(bound, m.floor))
		}
		if err := s.Pause(ctx); err != nil || s.Done(ctx) {
			return solution, err
		}
	}
}

// withReserve ends a little before ctx does, so that a master's last solution still gets its subproblem.
func withReserve(ctx context.Context) (context.Context, context.CancelFunc) {
	if deadline, ok := ctx.Deadline(); ok {
		return context.WithDeadline(ctx, deadline.Add(-min(time.Until(deadline)/20, time.Second)))
	}
	return context.WithCancel(ctx)
}

func (m *Master) options(ctx context.Context) highs.Options {
	s := m.s
	opts := highs.Options{RelGap: s.Gap / 2, AbsGap: s.AbsGap() / 2, NodeLimit: m.nodeLimit, Heuristics: m.nodeLimit > params.firstNodeLimit}
	if size := math.Abs(s.Best.Objective); s.Best.Feasible() && s.GapSize(size) < size {
		opts.RelGap *= s.GapSize(size) / size
	}
	switch {
	case s.Linear:
		opts.Start, opts.Heuristics = s.Best.X, opts.Heuristics || len(s.Integers) > params.manyIntegers
		if len(m.switches) == 0 {
			opts.OnSolution = func(x []float64, objective, bound float64) {
				s.Glimpse(ctx, s.NewVisit(x).Config)
				s.Report(min(objective, s.Best.Objective), max(s.Bound.Value(), min(bound, m.floor.Value(), s.Cutoff())))
			}
		}
	case m.penalised:
		opts.RelGap = max(opts.RelGap, params.heuristicGap)
		if s.Best.Feasible() {
			opts.NodeLimit, opts.Heuristics = params.heuristicNodeLimit, false
		}
	case !s.Best.Feasible():
		opts.RelGap = 0.1
	default:
		// An early master is a poor likeness, and not worth solving closely.
		opts.RelGap = max(opts.RelGap, min(0.05, (s.Best.Objective-s.Bound.Value())/max(1e-9, math.Abs(s.Best.Objective))/4))
	}
	return opts
}

// Overturned gets a second opinion on a proof that trusts HiGHS. On about one small model in a thousand, version 1.15.1
// cuts off a master's optimum: through its presolve, or where a bound misses a vertex by less than its tolerance.
// If a strict solve without presolve finds a point that the bound rules out, the bound goes back to the one before.
func (m *Master) Overturned(ctx context.Context, before proof.Bound) (bool, error) {
	s := m.s
	if s.Unbounded || s.Proves(before) || !s.Proves(s.Bound) || m.noPresolve {
		return false, nil
	}
	if m.tree != nil && s.Proves(m.tree.Bound()) { // that owes nothing to HiGHS's search
		return false, nil
	}
	cutoff := math.Inf(1)
	if s.Best.Feasible() {
		cutoff = s.Best.Objective - s.GapTolerance() - 1e-5*max(1, math.Abs(s.Best.Objective))
	}
	m.useCutoff(cutoff)
	m.noPresolve, m.tolerance = true, strictTolerance
	solution, err := m.solveByHiGHS(ctx, highs.Options{RelGap: 1, NodeLimit: params.confirmNodes, IntegerTolerance: m.tolerance}, math.Inf(1))
	if err != nil || solution.X == nil {
		return false, err
	}
	s.Tracef("a second opinion overturns the last master; going on without presolve")
	s.Withdraw(before)
	return true, nil
}
