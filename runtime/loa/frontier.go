package loa

import (
	"context"
	"math"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/runtime/lp"
	"isdc/runtime/proof"
	"isdc/runtime/search"
	"isdc/solvers/highs"
)

// frontier is a branch and bound on a master's linear relaxation that outlives each solve. A master only gains
// rows, so the bounds of the open nodes stay valid, and the next solve goes on from them instead of starting over
// (the single tree of Quesada and Grossmann, 1992).
//
// It splits whole disjunctions and propagates the program's own rows, but has no cutting planes. So it is far
// quicker than HiGHS on small masters and on weak big-M rows, and no match for it where cuts are needed.
type frontier struct {
	m          *master
	open       search.Queue[*node]
	made       int
	propagator *interval.Propagator
	path       []*node             // from the root down, the nodes whose marks the propagator can return to
	box        []interval.Interval // by column, at the last node of the path; kept for the integers only
	splitter   *splitter

	cutoff      float64     // nodes that reach it are gone for good
	floor       proof.Bound // on those nodes
	work        float64
	sinceSolved float64 // the work since a search last reached its gap
	boundBefore float64 // the last search
	restarted   bool
	retired     bool // it searches no more, as when a relaxation was unbounded or failed
}

func newFrontier(m *master) *frontier {
	f := &frontier{m: m, splitter: newSplitter(m), cutoff: math.Inf(1), floor: proof.OfNoRegion(),
		propagator: m.p.Propagator(slices.Clone(m.s.Bounds.Global))}
	f.propagator.Undo(0) // the bounds are tight already
	f.startOver(proof.Bound{})
	return f
}

func (f *frontier) startOver(bound proof.Bound) {
	f.open, f.path = search.Queue[*node]{}, nil
	f.open.Push(&node{bound: bound}, bound)
}

// bound is the least value that the master can have.
func (f *frontier) bound() proof.Bound { return proof.Min(f.floor, f.open.Least()) }

// closingIn reports whether the last search closed a sixth of the gap or more.
func (f *frontier) closingIn() bool {
	return f.bound().Value()-f.boundBefore >= (f.cutoff-f.boundBefore)/6 && expr.Finite(f.boundBefore)
}

const (
	// A dive backtracks to at most this many nodes, and only to those whose bound is in this lowest part of the gap.
	longestDive = 100
	diveReach   = 0.25
	// The first branches are chosen blindly, and matter most. So the tree starts over once it has this many nodes.
	restartSize = 200
	mostOpen    = 2_000_000
	// mostBasisBytes limits the bases that open nodes keep.
	mostBasisBytes = 2e8
	// nodesPerNode is how many of these nodes count as one of HiGHS's, in a limit on a search that has a solution.
	nodesPerNode = 10
	// lazyRounds is how often a node's whole solution is cut off by tangents before it counts as found.
	lazyRounds = 3
)

// quest is one call of search.
type quest struct {
	lp.Solution
	gap        highs.Options
	worthBelow float64 // only a node with a lower bound can improve on the solution by more than the gap
	until      float64 // the work at which it ends
}

// search looks for the best solution below a cutoff, which must not rise from call to call, for a limited work.
func (f *frontier) search(ctx context.Context, gap highs.Options, cutoff, work float64) (lp.Solution, error) {
	defer f.restore()
	f.cutoff, f.boundBefore = cutoff, f.bound().Value()
	began := f.work
	q := &quest{lp.Unknown(highs.Limit), gap, cutoff, began + work}
	solved := func() bool { return f.open.Least().Value() >= q.worthBelow }
	for !solved() && f.mayGoOn(ctx, q) {
		if !f.restarted && f.made > restartSize && f.cutoff < math.Inf(1) {
			f.restarted = true
			f.startOver(f.open.Least())
		}
		if err := f.dive(ctx, q); err != nil {
			return q.Solution, err
		}
	}
	q.Bound, q.Estimate, q.Work = f.bound(), f.bound().Value(), f.work-began
	if f.sinceSolved += q.Work; solved() {
		if f.sinceSolved, q.Status = 0, highs.Optimal; q.X == nil {
			q.Status = highs.Infeasible
		}
	}
	return q.Solution, nil
}

func (f *frontier) mayGoOn(ctx context.Context, q *quest) bool {
	f.retired = f.retired || f.open.Len() > mostOpen
	enough := q.X != nil && q.gap.NodeLimit > 0 && q.Nodes > nodesPerNode*int64(q.gap.NodeLimit)
	return f.work < q.until && !enough && !f.retired && ctx.Err() == nil
}

// dive goes depth first from the open node with the least bound.
func (f *frontier) dive(ctx context.Context, q *quest) error {
	stack := []*node{f.open.Pop()}
	least := stack[0].bound.Value()
	for steps := 0; len(stack) > 0; steps++ {
		n := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		tooFar := n.parent != f.last() && (steps > longestDive || n.bound.Value() > least+diveReach*(q.worthBelow-least))
		if steps > 0 && (n.bound.Value() >= q.worthBelow || tooFar || !f.mayGoOn(ctx, q)) {
			f.keep(n)
			continue
		}
		children, err := f.examine(ctx, n, q)
		if err != nil {
			return err
		}
		stack = append(stack, children...)
		q.Nodes++
	}
	return nil
}

// examine bounds a node, and returns its children if it has to be split.
// A node with a solution stays open, since the next search will have cut that solution off.
func (f *frontier) examine(ctx context.Context, n *node, q *quest) (children []*node, err error) {
	basis := n.takeBasis()
	if n.parent == f.last() {
		basis = nil // HiGHS is there already
	}
	if !f.enter(n) {
		return nil, nil
	}
	for round := 0; ; round++ {
		relaxed, err := f.m.lp.Resolve(ctx, basis, f.sharpCutoff())
		basis, f.work = nil, f.work+relaxed.Work
		if gain := min(relaxed.Bound.Value(), f.cutoff) - n.bound.Value(); !n.solved && n.parent != nil && expr.Finite(gain) {
			f.splitter.learn(n.branch, gain)
		}
		if n.bound, n.solved = proof.Max(n.bound, coarsened(relaxed.Bound)), true; n.bound.Value() >= q.worthBelow {
			f.keep(n)
			return nil, nil
		}
		if branches := f.branches(n, relaxed); branches != nil {
			return f.spawn(n, branches), nil
		}
		if relaxed.Status == highs.Optimal && round < lazyRounds && f.m.cutOff(relaxed.X, 1e-4) > 0 {
			continue
		}
		if relaxed.Status == highs.Optimal {
			q.accept(relaxed, n.bound)
		}
		// A node that can be neither closed nor split would only come up again.
		f.retired = n.bound.Value() < q.worthBelow && ctx.Err() == nil
		f.keep(n)
		return nil, err
	}
}

// coarsened rounds a bound down to 40 bits, so that nodes which differ only by rounding tie, and the newest goes first.
func coarsened(bound proof.Bound) proof.Bound {
	fraction, exponent := math.Frexp(bound.Value())
	return bound.AtMost(math.Ldexp(math.Floor(math.Ldexp(fraction, 40)), exponent-40))
}

// branches splits a node on a fractional choice, or on a column whose deferred rows its relaxation needs.
func (f *frontier) branches(n *node, relaxed lp.Solution) []branch {
	if relaxed.Status == highs.Optimal {
		f.fixByCost(n, relaxed.Dual)
		if branches := f.splitter.split(relaxed.X, f.box); branches != nil {
			return branches
		}
	}
	if column, found := f.m.openSwitch(relaxed.X, !relaxed.Confirmed && relaxed.Status != highs.Limit); found {
		branches := eitherSide(column, 0)
		slices.Reverse(branches)
		return branches
	}
	return nil
}

// accept takes a node's whole solution.
func (q *quest) accept(relaxed lp.Solution, bound proof.Bound) {
	if relaxed.Objective < q.Objective {
		q.X, q.Objective, q.Found = relaxed.X, relaxed.Objective, append(q.Found, relaxed.X)
		q.worthBelow = min(q.worthBelow, q.Objective-max(q.gap.AbsGap, q.gap.RelGap*math.Abs(q.Objective)))
	}
	if relaxed.Confirmed {
		q.worthBelow = min(q.worthBelow, bound.Value())
	}
}

func (f *frontier) keep(n *node) {
	if n.bound.Value() >= f.cutoff {
		f.floor = proof.Min(f.floor, n.bound)
		return
	}
	f.open.Push(n, n.bound)
}

// spawn returns a node's children, that of the first branch last.
func (f *frontier) spawn(n *node, branches []branch) (children []*node) {
	if f.open.Len()*(len(f.m.lp.Rows)+len(f.m.columns)) < mostBasisBytes {
		n.basis, n.waiting = f.m.lp.Basis(), len(branches)
	}
	for _, b := range slices.Backward(branches) {
		f.made++
		children = append(children, &node{parent: n, branch: b, bound: n.bound, serial: f.made})
	}
	return children
}
