package master

import (
	"context"
	"math"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/runtime/bnb"
	"isdc/runtime/lp"
	"isdc/runtime/proof"
	"isdc/solvers/highs"
)

// tree is a branch and bound on a master's linear relaxation that outlives each solve. A master only gains
// rows, so the bounds of the open nodes stay valid, and the next solve goes on from them instead of starting over
// (the single tree of Quesada and Grossmann, 1992).
//
// It splits whole disjunctions and propagates the program's own rows, but has no cutting planes. So it is far
// quicker than HiGHS on small masters and on weak big-M rows, and no match for it where cuts are needed.
type tree struct {
	*bnb.Tree[*region]
	m          *Master
	propagator *interval.Propagator
	path       []*region           // from the root down, the regions whose marks the propagator can return to
	box        []interval.Interval // by column, at the last region of the path; kept for the integers only
	rule       *branchingRule
	regions    int // made so far

	solve       solve
	work        float64
	sinceSolved float64 // the work since a solve last reached its gap
	boundBefore float64 // the last solve
	restarted   bool
	retired     bool // it searches no more, as when a relaxation was unbounded or failed
}

// solve is the state of one call of search.
type solve struct {
	lp.Solution
	gap   highs.Options
	until float64 // the work at which it ends
}

func newTree(m *Master) *tree {
	t := &tree{m: m, propagator: m.p.Propagator(slices.Clone(m.s.Bounds.Global))}
	t.Tree = bnb.New(bnb.Selection{Width: 1, PlungeLength: params.plungeLength, PlungeReach: params.plungeReach}, &region{}, proof.Bound{})
	t.rule = newBranchingRule(m, &t.Pseudocosts)
	t.propagator.Undo(0) // the bounds are tight already
	return t
}

// closingIn reports whether the last solve closed a good part of the gap.
func (t *tree) closingIn() bool {
	return t.Bound().Value()-t.boundBefore >= params.closingIn*(t.Cutoff-t.boundBefore) && expr.Finite(t.boundBefore)
}

// search looks for the best solution below a cutoff, which must not rise from call to call, for a limited work.
func (t *tree) search(ctx context.Context, gap highs.Options, cutoff, work float64) (lp.Solution, error) {
	defer t.restore()
	t.Cutoff, t.Target, t.boundBefore = cutoff, cutoff, t.Bound().Value()
	began, q := t.work, &t.solve
	*q = solve{lp.Unknown(highs.Limit), gap, began + work}
	for !t.Solved() && t.Proceed(ctx) {
		if !t.restarted && t.Created > params.restartSize && t.Cutoff < math.Inf(1) {
			t.restarted, t.path = true, nil
			t.Restart(&region{})
		}
		if err := t.Step(ctx, t); err != nil {
			return q.Solution, err
		}
	}
	q.Bound, q.Estimate, q.Work = t.Bound(), t.Bound().Value(), t.work-began
	if t.sinceSolved += q.Work; t.Solved() {
		if t.sinceSolved, q.Status = 0, highs.Optimal; q.X == nil {
			q.Status = highs.Infeasible
		}
	}
	return q.Solution, nil
}

// Proceed holds while the solve has work left.
func (t *tree) Proceed(ctx context.Context) bool {
	q := &t.solve
	t.retired = t.retired || t.Open() > params.mostOpen
	enough := q.X != nil && q.gap.NodeLimit > 0 && q.Nodes > params.nodesPerNode*int64(q.gap.NodeLimit)
	return t.work < q.until && !enough && !t.retired && ctx.Err() == nil
}

type outcome = bnb.Outcome[*region]

// Evaluate takes one node at a time, since they all share the master's linear program.
func (t *tree) Evaluate(ctx context.Context, nodes []*bnb.Node[*region]) ([]outcome, error) {
	t.solve.Nodes++
	out, err := t.evaluate(ctx, nodes[0].Region, nodes[0].Bound)
	return []outcome{out}, err
}

// evaluate bounds a region, and splits it if need be. One with a solution stays open, since the next solve will have
// cut that solution off.
func (t *tree) evaluate(ctx context.Context, r *region, bound proof.Bound) (outcome, error) {
	basis := r.takeBasis()
	if r.parent == t.last() {
		basis = nil // HiGHS is there already
	}
	if empty := t.enter(r); empty.Empty() {
		return outcome{Bound: empty}, nil
	}
	for round := 0; ; round++ {
		relaxed, err := t.m.lp.Resolve(ctx, basis, t.sharpCutoff())
		basis, t.work = nil, t.work+relaxed.Work
		if bound = proof.Max(bound, coarsened(relaxed.Bound)); bound.Value() >= t.Target || err != nil {
			return outcome{Bound: bound, Reopen: true}, err
		}
		if branches := t.branches(r, relaxed); branches != nil {
			return outcome{Bound: bound, Children: t.spawn(r, branches)}, nil
		}
		if relaxed.Status == highs.Optimal && round < params.lazyRounds && t.m.separate(relaxed.X, 1e-4) > 0 {
			continue
		}
		if relaxed.Status == highs.Optimal {
			t.accept(relaxed, bound)
		}
		// A region that can be neither closed nor split would only come up again.
		t.retired = bound.Value() < t.Target && ctx.Err() == nil
		return outcome{Bound: bound, Reopen: true}, nil
	}
}

// coarsened rounds a bound down to 40 bits, so that nodes which differ only by rounding tie, and the newest goes first.
func coarsened(bound proof.Bound) proof.Bound {
	fraction, exponent := math.Frexp(bound.Value())
	return bound.AtMost(math.Ldexp(math.Floor(math.Ldexp(fraction, 40)), exponent-40))
}

// branches splits a region on a fractional choice, or on a column whose indicator constraints its relaxation needs.
func (t *tree) branches(r *region, relaxed lp.Solution) []branch {
	if relaxed.Status == highs.Optimal {
		t.fixByCost(r, relaxed.Dual)
		if branches := t.rule.split(relaxed.X, t.box); branches != nil {
			return branches
		}
	}
	if column, found := t.m.openSwitch(relaxed.X, !relaxed.Confirmed && relaxed.Status != highs.Limit); found {
		branches := eitherSide(column, 0)
		slices.Reverse(branches)
		return branches
	}
	return nil
}

// accept takes a region's whole solution. Only a lower bound can then improve on it by more than the gap.
func (t *tree) accept(relaxed lp.Solution, bound proof.Bound) {
	if q := &t.solve; relaxed.Objective < q.Objective {
		q.X, q.Objective, q.Found = relaxed.X, relaxed.Objective, append(q.Found, relaxed.X)
		t.Target = min(t.Target, q.Objective-max(q.gap.AbsGap, q.gap.RelGap*math.Abs(q.Objective)))
	}
	if relaxed.Confirmed {
		t.Target = min(t.Target, bound.Value())
	}
}

func (t *tree) spawn(r *region, branches []branch) (children []*bnb.Node[*region]) {
	if t.Open()*(len(t.m.lp.Rows)+len(t.m.columns)) < params.mostBasisBytes {
		r.basis, r.waiting = t.m.lp.Basis(), len(branches)
	}
	for _, b := range branches {
		t.regions++
		children = append(children, &bnb.Node[*region]{Region: &region{parent: r, branch: b.narrowings, serial: t.regions}, Branch: b.Branch})
	}
	return children
}
