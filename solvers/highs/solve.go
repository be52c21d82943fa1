package highs

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"
)

// Options tune one Solve. The zero value solves to a gap of 0.
type Options struct {
	Relax            bool // ignore integrality in this run
	RelGap, AbsGap   float64
	NodeLimit        int     // 0 for none
	WorkLimit        float64 // of a MILP, as a Solution counts it; 0 for none. Unlike a time limit, it is repeatable
	IterationLimit   int     // of a linear program's simplex method; 0 for none
	NoPresolve       bool
	Strict           bool      // solve a linear program to HiGHS's least tolerances
	Heuristics       bool      // run the heuristics that cost a small MILP more than its search does
	IntegerTolerance float64   // also a MILP's feasibility tolerance; 0 for 1e-6, and at least 1e-10
	Start            []float64 // a hint for a MILP: right integer values suffice, and missing columns count as 0

	// OnSolution hears of each improving MILP solution. It must not change x or use the model. It may be
	// called on another goroutine, but never concurrently and never after Solve has returned.
	// If it panics, Solve does once the run has ended.
	OnSolution func(x []float64, objective, bound float64)

	// OnPause is called, under the same rules, each time that a MILP has done PauseWork more, with its work so far.
	// The run waits for it. It may solve other models.
	OnPause   func(work float64)
	PauseWork float64

	resolving *resolving
}

// Status says how a Solve ended.
type Status uint8

// The statuses. After Limit there may still be a point.
const (
	Failed Status = iota // numerical trouble
	Optimal
	Infeasible
	Unbounded
	UnboundedOrInfeasible
	Limit  // a node or iteration limit was reached, or the context ended
	CutOff // a run with [Model.Resolving] found that the objective passes its cutoff
)

func (s Status) String() string {
	return [...]string{"failed", "optimal", "infeasible", "unbounded", "unbounded or infeasible", "limit", "cut off"}[s]
}

// Solution is the outcome of a Solve. Its slices belong to the caller.
type Solution struct {
	Status    Status
	X         []float64   // nil without a feasible point
	Objective float64     // at X; +Inf without one
	Estimate  float64     // what HiGHS takes for a lower bound: -Inf if there is none, +Inf if Infeasible
	RowDuals  []float64   // of an LP: the objective's change per unit of each row's bound; if it is Infeasible, a Farkas ray or nil
	Found     [][]float64 // each improving MILP solution, oldest first
	Nodes     int64
	Work      float64 // a repeatable measure of the time spent, roughly in units of ten nanoseconds
}

// HiGHS's model statuses.
const (
	modelError                 = 4
	modelOptimal               = 7
	modelInfeasible            = 8
	modelUnboundedOrInfeasible = 9
	modelUnbounded             = 10
	modelObjectiveBound        = 11
	modelTimeLimit             = 13
	modelIterationLimit        = 14
	modelNodeLimit             = 16
	modelInterrupted           = 17
)

const (
	defaultIntegerTolerance = 1e-6
	defaultTolerance        = 1e-7
	leastTolerance          = 1e-10
)

// Solve minimises the model. When ctx ends it returns promptly with status Limit and the best point so far.
// The model can be changed and solved again whatever the status, and after a [CrashError].
func (m *Model) Solve(ctx context.Context, opts Options) (Solution, error) {
	switch {
	case m.err != nil:
		return without(Failed), m.err
	case len(m.lo) == 0:
		return m.solveEmpty(), nil
	}
	s, err := m.survive(ctx, opts)
	if err == nil && s.Status == Failed && !m.integral(opts) {
		wasted := s.Work
		if r := opts.resolving; r != nil && r.from != nil {
			// From a basis that is nearly singular, HiGHS factorises anew in every iteration.
			wasted, r.from = wasted+300*float64(m.solver.iterations()*(len(m.rows)+len(m.lo))), nil
		}
		m.solver.forget() // a warm start can fail where a cold one does not
		s, err = m.survive(ctx, opts)
		s.Work += wasted
	}
	return s, err
}

// without returns a solution that has no point.
func without(status Status) Solution {
	s := Solution{Status: status, Objective: math.Inf(1), Estimate: math.Inf(-1)}
	if status == Infeasible {
		s.Estimate = math.Inf(1)
	}
	return s
}

// solveEmpty solves a model without columns, whose rows and offset HiGHS would overlook.
func (m *Model) solveEmpty() Solution {
	if slices.ContainsFunc(m.rows, func(r row) bool { return r.lo > defaultTolerance || r.up < -defaultTolerance }) {
		return without(Infeasible)
	}
	return Solution{Status: Optimal, X: []float64{}, Objective: m.offset, Estimate: m.offset, RowDuals: make([]float64, len(m.rows))}
}

func (m *Model) integral(opts Options) bool { return m.integers > 0 && !opts.Relax }

// attempt makes one run of HiGHS.
func (m *Model) attempt(ctx context.Context, opts Options) (Solution, error) {
	if ctx.Err() != nil {
		return without(Limit), nil
	}
	integral := m.integral(opts)
	m.send(integral)
	m.configure(ctx, opts)
	hidden := integral && m.handleWideBounds()
	if integral {
		m.prepareSearch(opts)
	}
	if m.err = m.solver.err; m.err != nil {
		return without(Failed), m.err
	}

	s := m.collect(ctx, opts, hidden)
	if hidden && (m.breaksWideBound(s.X) || s.Status != Optimal && s.Status != Infeasible && s.Status != Limit) {
		m.needsWideBounds = true
		return m.attempt(ctx, opts)
	}
	return s, nil
}

// collect runs HiGHS and gathers what it found. hidden says that HiGHS does not know the wide bounds.
func (m *Model) collect(ctx context.Context, opts Options, hidden bool) Solution {
	found := m.newIncumbents(opts.OnSolution)
	if each := m.workOfSearchIteration(); opts.OnPause != nil {
		found.pauseEvery, found.onPause = int64(opts.PauseWork/each), func(iterations int64) { opts.OnPause(each * float64(iterations)) }
	}
	if hidden {
		found.reject = m.breaksWideBound
	}
	code, finished := m.run(ctx, found, opts.NoPresolve && !m.integral(opts))
	s := without(statusOf(code))
	s.Found = found.close()
	switch {
	case !finished:
		s.Estimate = found.bound
	case s.Status == CutOff:
		s.Estimate = opts.resolving.cutoff
	case s.Status == Optimal || s.Status == Limit:
		m.read(&s, opts)
	}
	if finished {
		if s.Work = m.work(opts); !m.integral(opts) {
			s.RowDuals = m.rowDuals(s.Status, !opts.NoPresolve)
		}
	}
	if n := len(s.Found); n > 0 && s.Status == Limit && (s.X == nil || hidden && m.breaksWideBound(s.X)) {
		s.X = slices.Clone(s.Found[n-1])
	}
	if s.X != nil {
		s.Objective = objectiveAt(s.X, m.cost, m.offset)
		s.Estimate = min(s.Estimate, s.Objective)
	}
	return s
}

// work estimates the last run's time from its size and iterations; the factors are calibrated.
func (m *Model) work(opts Options) float64 {
	size, iterations := float64(len(m.rows)+len(m.lo)), float64(m.solver.iterations())
	if m.integral(opts) {
		return 4e5 + 700*size + iterations*m.workOfSearchIteration()
	}
	if opts.resolving != nil {
		return 4e3 + 20*size + iterations*(200+size/2)
	}
	return 2e4 + 100*size + iterations*(500+size/2)
}

func (m *Model) workOfSearchIteration() float64 { return 2000 + 2.5*float64(len(m.rows)+len(m.lo)) }

func (m *Model) configure(ctx context.Context, opts Options) {
	seconds := math.Inf(1)
	if deadline, ok := ctx.Deadline(); ok {
		seconds = max(time.Until(deadline).Seconds(), 0)
	}
	m.solver.setFloat("time_limit", seconds)
	presolve := "choose"
	if opts.NoPresolve {
		presolve = "off"
	}
	m.solver.setString("presolve", presolve)
	if !opts.NoPresolve {
		// Undoing the rule for parallel columns in a linear program can print to standard output.
		const parallelRowsAndColumns = 1 << 13
		m.solver.setInt("presolve_rule_off", map[bool]int{false: parallelRowsAndColumns}[m.integral(opts)])
	}
	tolerance := defaultTolerance
	if opts.Strict {
		tolerance = leastTolerance
	}
	if tolerance != m.sent.tolerance {
		m.sent.tolerance = tolerance
		m.solver.setFloat("primal_feasibility_tolerance", tolerance)
		m.solver.setFloat("dual_feasibility_tolerance", tolerance)
	}
	pricing, cutoff := ownChoice, math.Inf(1)
	if r := opts.resolving; r != nil {
		pricing, cutoff = devex, r.cutoff // steepest-edge weights cost more to set up than a few iterations do
		if r.from != nil {
			m.startAt(r.from)
		}
	}
	m.solver.setInt("simplex_iteration_limit", min(cmp.Or(opts.IterationLimit, math.MaxInt32), math.MaxInt32))
	m.solver.setInt("simplex_dual_edge_weight_strategy", pricing)
	m.solver.setFloat("objective_bound", cutoff)
}

func (m *Model) prepareSearch(opts Options) {
	in := m.solver
	in.limitIterations(int64(min(cmp.Or(opts.WorkLimit, math.Inf(1))/m.workOfSearchIteration(), 1e18)))
	in.setFloat("mip_rel_gap", max(opts.RelGap, 0))
	in.setFloat("mip_abs_gap", max(opts.AbsGap, 0))
	in.setInt("mip_max_nodes", min(cmp.Or(opts.NodeLimit, math.MaxInt32), math.MaxInt32))
	in.setFloat("mip_feasibility_tolerance", max(cmp.Or(opts.IntegerTolerance, defaultIntegerTolerance), leastTolerance))
	in.setSwitch("mip_heuristic_run_feasibility_jump", false) // it can crash HiGHS 1.15.1
	in.setSwitch("mip_heuristic_run_rins", opts.Heuristics)
	in.setSwitch("mip_heuristic_run_rens", opts.Heuristics)
	in.setSwitch("mip_heuristic_run_root_reduced_cost", opts.Heuristics)
	in.setSwitch("mip_allow_cut_separation_at_nodes", false) // they cost a master more than they save
	in.forget()                                              // or the last run's point would serve as a start
	if opts.Start != nil {
		in.setStart(m.startFrom(opts.Start)) // last, since any edit discards it
	}
}

// startFrom makes a hint whole, integral and within bounds, so that an LP is enough to complete it.
func (m *Model) startFrom(hint []float64) []float64 {
	x := make([]float64, len(m.lo))
	copy(x, hint)
	for j, v := range x {
		if !(math.Abs(v) < infinite) {
			v = 0
		}
		if m.kind[j] == 1 {
			v = math.Round(v)
		}
		x[j] = min(max(v, m.lo[j]), m.up[j])
	}
	return x
}

func statusOf(code int) Status {
	switch code {
	case modelOptimal:
		return Optimal
	case modelInfeasible:
		return Infeasible
	case modelObjectiveBound:
		return CutOff
	case modelUnbounded:
		return Unbounded
	case modelUnboundedOrInfeasible:
		return UnboundedOrInfeasible
	case modelTimeLimit, modelIterationLimit, modelNodeLimit, modelInterrupted:
		return Limit
	}
	return Failed
}

// read fetches the point and the estimate of a run that ended Optimal or at a Limit.
func (m *Model) read(s *Solution, opts Options) {
	if m.solver.hasPoint() {
		s.X = make([]float64, len(m.lo))
		m.solver.solution(s.X, nil)
	} else if s.Status == Optimal {
		s.Status = Failed
		return
	}
	if m.integral(opts) {
		if bound, nodes, ok := m.solver.search(); ok && bound < math.Inf(1) {
			s.Estimate, s.Nodes = bound, max(nodes, 0)
		}
	} else if s.Status == Optimal {
		s.Estimate = objectiveAt(s.X, m.cost, m.offset)
	}
}

// rowDuals fetches the multipliers of a linear program's run, or nil.
func (m *Model) rowDuals(status Status, presolved bool) []float64 {
	duals := make([]float64, len(m.rows), len(m.rows)+1)
	switch {
	case status == Optimal || status == CutOff:
		m.solver.solution(nil, duals)
	// After presolve, HiGHS would solve again to find a ray, and heed no interrupt.
	case status != Infeasible || presolved || !m.solver.dualRay(duals):
		return nil
	}
	for i, r := range m.rows {
		duals[i] *= r.scale
	}
	return duals
}
