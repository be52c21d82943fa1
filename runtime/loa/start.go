package loa

import (
	"context"
	"math"
	"slices"

	"isdc/compiler/model"
	"isdc/compiler/program"
	"isdc/lang/diag"
	"isdc/runtime/nlp"
	"isdc/runtime/search"
	"isdc/solvers/highs"
)

// start gives the master its first cuts: from its own relaxation, from the modeller's starting configuration,
// and from a set covering of the nonlinear terms or, where there are none, from the relaxed program.
func (l *solver) start(ctx context.Context, m *master) error {
	var first []*search.Visit
	recalled := l.Best.Feasible()
	if !recalled {
		first = l.firstConfiguration(ctx)
	}
	if l.linear {
		return l.solveNew(ctx, first)
	}
	if err := l.cutRelaxation(ctx, m); err != nil || l.Done(ctx) {
		return err
	}
	if recalled && l.convex || l.Depth == search.TieBreak {
		return nil
	}
	if disjuncts := m.curvedDisjuncts(); len(disjuncts) > 0 {
		covering, err := l.cover(ctx, m, disjuncts)
		if err != nil {
			return err
		}
		first = append(first, covering...)
	} else if !l.convex && len(l.Program.Disjuncts) == 0 && !l.Program.Simulated() {
		if err := l.lineariseRelaxed(ctx, m); err != nil {
			return err
		}
	}
	return l.visit(ctx, m, first, !l.convex)
}

// cutRelaxation cuts off the solutions of the master's linear relaxation while that raises its bound.
// These rounds cost far less than a master, and save several.
func (l *solver) cutRelaxation(ctx context.Context, m *master) error {
	const rounds, mostWork = 20, 1e8
	last, began := math.Inf(-1), l.Work
	for round := range rounds {
		solution, err := m.solveOnce(ctx, highs.Options{Relax: true})
		if err != nil {
			return err
		}
		l.RaiseBound(solution.Bound)
		stalled := round > 2 && solution.Estimate-last <= 1e-4*math.Abs(last)
		if solution.Status != highs.Optimal || stalled || l.Work-began > mostWork || m.cutOff(solution.X, 1e-3) == 0 {
			break
		}
		last = solution.Estimate
	}
	m.traced = m.tangents()
	l.Tracef("relaxation: %s, bound %s", diag.Count(m.traced, "first tangent"), l.Show(l.Bound.Value()))
	return nil
}

// manyIntegers is the size from which a master may take long to find any solution.
const manyIntegers = 500

// firstConfiguration completes the starts that the modeller gave to integer variables.
// Without any it still finds a configuration for a large model, so that a time limit leaves some design.
func (l *solver) firstConfiguration(ctx context.Context) []*search.Visit {
	starts := make([]float64, len(l.Program.Variables))
	for j, v := range l.Program.Variables {
		starts[j] = v.Start
	}
	if !slices.ContainsFunc(l.Integers, func(j int) bool { return !math.IsNaN(starts[j]) }) {
		if len(l.Integers) <= manyIntegers {
			return nil
		}
		// Disjunctions are mostly written alike, so their first terms tend to agree, as in one order for all jobs.
		for _, d := range l.Program.Disjunctions {
			if len(d.Disjuncts) > 0 {
				starts[l.Program.Disjuncts[d.Disjuncts[0]].Indicator] = 1
			}
		}
	}
	if v := l.tree().Like(ctx, starts, 20+2*len(l.Integers)); v != nil {
		return []*search.Visit{v}
	}
	return nil
}

// cover finds a few configurations that between them turn on each of the terms, so that each gets cuts.
// It is greedy: each one turns on as many of the remaining terms as the linear rows allow, and then of the other
// terms that have not been on yet.
func (l *solver) cover(ctx context.Context, m *master, disjuncts []model.DisjunctID) ([]*search.Visit, error) {
	const mostConfigurations = 8
	defer m.useOwnCosts()
	var covering []*search.Visit
	seen := make([]bool, len(l.Program.Disjuncts))
	for len(disjuncts) > 0 && len(covering) < mostConfigurations {
		var rewards []program.Entry
		for _, t := range disjuncts {
			rewards = append(rewards, program.Entry{Column: l.Program.Disjuncts[t].Indicator, Coef: -1})
		}
		for t, disjunct := range l.Program.Disjuncts {
			if !seen[t] {
				rewards = append(rewards, program.Entry{Column: disjunct.Indicator, Coef: -0.25 / float64(len(seen))})
			}
		}
		m.useCosts(program.Merged(rewards), 0)
		l.Stats.MILP++
		solution, _, err := m.solve(ctx, highs.Options{NodeLimit: 20, AbsGap: 0.25 / float64(len(seen)+1)}, noCutoff)
		if err != nil || solution.X == nil || solution.Objective > -0.5 {
			return covering, err
		}
		v := l.NewVisit(solution.X)
		disjuncts = slices.DeleteFunc(disjuncts, func(t model.DisjunctID) bool { return l.Program.On(t, v.Config) })
		for t := range seen {
			seen[t] = seen[t] || l.Program.On(model.DisjunctID(t), v.Config)
		}
		covering = append(covering, v)
		l.Tracef("covering %d: %s leaves %s to turn on", len(covering), l.Describe(v), diag.Count(len(disjuncts), "nonlinear term"))
	}
	return covering, nil
}

// lineariseRelaxed solves a program without terms with all its integers relaxed, and linearises it there.
func (l *solver) lineariseRelaxed(ctx context.Context, m *master) error {
	free := slices.Repeat([]float64{math.NaN()}, len(l.Program.Variables))
	out, err := l.solveRelaxed(ctx, free, nlp.Start{}, nlp.Start{Attempt: 1}, nlp.Start{Attempt: 2})
	if err != nil {
		return err
	}
	l.RaiseBound(out.Bound)
	if out.Converged {
		l.relaxed = out.X
		m.cutAt(out.X)
		m.guide(&search.Candidate{Outcome: out}, map[model.DisjunctID]bool{})
	}
	return nil
}

// BoundByRelaxation raises a search's bound to that of the master's linear relaxation.
func BoundByRelaxation(ctx context.Context, s *search.State) error {
	m, err := newMaster(ctx, s, s.Bounds.Provers())
	if m == nil {
		return err
	}
	defer m.lp.Close()
	return (&solver{State: s}).cutRelaxation(ctx, m)
}

// curvedTerms lists the terms that have nonlinear rows.
func (m *master) curvedDisjuncts() []model.DisjunctID {
	var disjuncts []model.DisjunctID
	for _, row := range m.curved {
		if row.disjunct != model.Global {
			disjuncts = append(disjuncts, row.disjunct)
		}
	}
	slices.Sort(disjuncts)
	return slices.Compact(disjuncts)
}
