package master

import (
	"context"
	"math"
	"slices"

	"isdc/compiler/model"
	"isdc/compiler/program"
	"isdc/lang/diag"
	"isdc/runtime/search"
	"isdc/solvers/highs"
)

// CutRelaxation cuts off the solutions of the linear relaxation while that raises the search's bound.
// These rounds cost far less than a master, and save several.
func (m *Master) CutRelaxation(ctx context.Context) error {
	s := m.s
	last, began := math.Inf(-1), s.Work
	for round := range params.rootRounds {
		solution, err := m.solveOnce(ctx, highs.Options{Relax: true})
		if err != nil {
			return err
		}
		s.RaiseBound(solution.Bound)
		stalled := round > 2 && solution.Estimate-last <= 1e-4*math.Abs(last)
		if solution.Status == highs.Optimal {
			s.LinearRelaxed = solution.X[:len(m.p.Variables)]
		}
		if solution.Status != highs.Optimal || stalled || s.Work-began > params.rootWork || m.separate(solution.X, 1e-3) == 0 {
			break
		}
		last = solution.Estimate
	}
	m.traced = m.tangents()
	s.Tracef("relaxation: %s, bound %s", diag.Count(m.traced, "first tangent"), s.Show(s.Bound.Value()))
	return nil
}

// Cover finds a few configurations that between them turn on each disjunct with nonlinear rows, so that each gets cuts.
// It is greedy: each one turns on as many of the remaining disjuncts as the linear rows allow, and then of the others
// that have not been on yet.
func (m *Master) Cover(ctx context.Context) ([]*search.Visit, error) {
	const mostConfigurations = 8
	left := m.curvedDisjuncts()
	if len(left) == 0 {
		return nil, nil
	}
	defer m.useOwnCosts()
	var covering []*search.Visit
	seen := make([]bool, len(m.p.Disjuncts))
	for len(left) > 0 && len(covering) < mostConfigurations {
		var rewards []program.Entry
		for _, d := range left {
			rewards = append(rewards, program.Entry{Column: m.p.Disjuncts[d].Indicator, Coef: -1})
		}
		for d, disjunct := range m.p.Disjuncts {
			if !seen[d] {
				rewards = append(rewards, program.Entry{Column: disjunct.Indicator, Coef: -0.25 / float64(len(seen))})
			}
		}
		m.useCosts(program.Merged(rewards), 0)
		m.s.Stats.MILP++
		solution, _, err := m.takeTurn(ctx, highs.Options{NodeLimit: 20, AbsGap: 0.25 / float64(len(seen)+1)}, noCutoff)
		if err != nil || solution.X == nil || solution.Objective > -0.5 {
			return covering, err
		}
		v := m.s.NewVisit(solution.X)
		left = slices.DeleteFunc(left, func(d model.DisjunctID) bool { return m.p.On(d, v.Config) })
		for d := range seen {
			seen[d] = seen[d] || m.p.On(model.DisjunctID(d), v.Config)
		}
		covering = append(covering, v)
		m.s.Tracef("covering %d: %s leaves %s to turn on", len(covering), m.s.Describe(v), diag.Count(len(left), "nonlinear disjunct"))
	}
	return covering, nil
}

func (m *Master) curvedDisjuncts() []model.DisjunctID {
	var disjuncts []model.DisjunctID
	for _, row := range m.curved {
		if row.disjunct != model.Global {
			disjuncts = append(disjuncts, row.disjunct)
		}
	}
	slices.Sort(disjuncts)
	return slices.Compact(disjuncts)
}
