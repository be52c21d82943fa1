// Package global is spatial branch and bound.
//
// The program is factored into single operations, each of which has a linear envelope over a box. A node's box
// is tightened by propagation (FBBT), its relaxation gives a bound, and it is split on a disjunct, an integer or an operand.
// Subproblems solved from the relaxations' solutions supply the designs.
//
// The tree is that of package bnb. Its best nodes are examined side by side in batches of a fixed size, so the search
// takes the same course however many goroutines there are.
//
// This package is internal to isdc and may change in any release.
package global

import (
	"context"
	"math"
	"slices"

	"isdc/compiler/ad"
	"isdc/compiler/interval"
	"isdc/compiler/program"
	"isdc/compiler/relax"
	"isdc/lang/diag"
	"isdc/runtime/bnb"
	"isdc/runtime/nlp"
	"isdc/runtime/search"
)

// Tree is the state of a search. Workers only read it.
type Tree struct {
	*search.State
	factored    *relax.Factored
	linear      []linearRow
	atoms       []atom
	shapes      []shape
	operands    []int  // the variables that some atom reads
	indicator   []bool // by variable
	turnsAtZero []bool
	rootWidth   []float64

	nodes     *bnb.Tree[*region]
	workers   chan *worker
	work      float64 // of the nodes, and of the subproblems from them
	localWork float64 // of those subproblems
}

// New returns the tree of a search's program, at its root.
func New(s *search.State) *Tree {
	f := relax.Factor(s.Program, s.Bounds)
	g, n := f.Graph, len(f.Variables)
	t := &Tree{State: s, factored: f, indicator: make([]bool, n), turnsAtZero: make([]bool, n),
		rootWidth: slices.Repeat([]float64{math.Inf(1)}, n)}
	for _, r := range f.Rows {
		if g.Affine(r.Body) {
			entries, constant := program.Entries(g, r.Body)
			t.linear = append(t.linear, linearRow{row{entries: entries, allowed: r.Range.Add(interval.Point(-constant)), atom: noAtom}, r.Disjunct})
		}
	}
	for _, source := range f.Atoms {
		a := atom{Atom: source, op: g.Op(source.Node)}
		for _, arg := range g.Args(source.Node) {
			a.operands = append(a.operands, g.Index(arg.Node))
		}
		last := a.operands[len(a.operands)-1]
		t.turnsAtZero[last] = t.turnsAtZero[last] || changesAtZero(g, &a)
		t.atoms, t.operands = append(t.atoms, a), append(t.operands, a.operands...)
	}
	slices.Sort(t.operands)
	t.operands = slices.Compact(t.operands)
	builder := ad.NewBuilder(g)
	for _, source := range f.Shapes {
		t.shapes = append(t.shapes, shape{source, builder.Build(source.Node)})
	}
	for _, disjunct := range f.Disjuncts {
		t.indicator[disjunct.Indicator] = true
	}
	t.nodes = bnb.New(bnb.Selection{Width: params.batchSize}, &region{box: f.Box(), choice: choice{0, interval.Whole}}, s.Bound)
	return t
}

// Large reports whether the program is too large for a quick proof.
func (t *Tree) Large() bool { return len(t.atoms) > params.manyAtoms }

// Exhausted reports whether no node is left, so that no better design can be found.
func (t *Tree) Exhausted() bool { return t.nodes.Solved() }

// Search goes on until the gap closes, ctx ends, the open nodes take about 2 GB, or goOn returns false.
// goOn learns whether the gap is closing fast enough for a proof.
func (t *Tree) Search(ctx context.Context, patience Patience, goOn func(hopeful bool) bool) error {
	t.workers = make(chan *worker, t.Jobs)
	for range min(t.Jobs, params.batchSize) {
		t.workers <- t.newWorker()
	}
	defer t.allowForTolerance(ctx, t.Bound)
	review, traced := newReview(patience), 0
	for t.Proceed(ctx) && goOn(review.at(t.work, t.Best.Objective-t.Bound.Value(), t.GapTolerance(), t.narrowGap())) {
		if t.nodes.Cutoff = min(t.nodes.Cutoff, t.Cutoff()); t.nodes.Solved() {
			t.RaiseBound(t.nodes.Bound())
			break
		}
		if err := t.nodes.Step(ctx, t); err != nil {
			return err
		}
		if t.RaiseBound(t.nodes.Bound()); t.nodes.Evaluated >= 2*traced || t.Proves(t.Bound) {
			traced = t.nodes.Evaluated
			t.Tracef("global search: %s, %d open, bound %s, best %s", diag.Count(traced, "node"), t.nodes.Open(), t.Show(t.Bound.Value()), t.Show(t.Best.Objective))
		}
		if err := t.Pause(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (t *Tree) narrowGap() float64 {
	if !t.HasChoices() {
		return 0
	}
	return params.narrowGap * math.Abs(t.Best.Objective)
}

// Proceed holds while there is something to prove, and room for it.
func (t *Tree) Proceed(ctx context.Context) bool {
	return !t.Done(ctx) && float64(t.nodes.Open())*float64(len(t.factored.Variables)) < params.mostStored
}

// Evaluate bounds the nodes side by side, and then looks for designs at their solutions, in order.
func (t *Tree) Evaluate(ctx context.Context, batch []*bnb.Node[*region]) ([]bnb.Outcome[*region], error) {
	cutoff := t.nodes.AssumeCutoff()
	verdicts := make([]verdict, len(batch))
	err := search.InParallel(t.Jobs, len(batch), func(i int) (err error) {
		w := <-t.workers
		defer func() { t.workers <- w }()
		verdicts[i], err = w.examine(ctx, batch[i].Region, batch[i].Bound, cutoff)
		return err
	})
	outcomes := make([]bnb.Outcome[*region], len(batch))
	for i, v := range verdicts {
		t.Work, t.work = t.Work+v.work, t.work+v.work
		if outcomes[i].Bound, outcomes[i].Probes = v.bound, v.probes; err != nil || v.bound.Value() >= cutoff {
			continue
		}
		if outcomes[i].Children = t.children(batch[i].Region, v); v.x != nil {
			err = t.lookForDesign(ctx, v)
		}
	}
	return outcomes, err
}

func (t *Tree) children(r *region, v verdict) (children []*bnb.Node[*region]) {
	if r.depth == 0 {
		for j, b := range v.box {
			t.rootWidth[j] = b.Up - b.Lo
		}
	}
	for _, b := range v.branches {
		child := &region{box: v.box, choice: b.choice, cuts: v.cuts, basis: v.basis, depth: r.depth + 1}
		children = append(children, &bnb.Node[*region]{Region: child, Branch: b.Branch, Bound: b.bound})
	}
	return children
}

// lookForDesign solves the subproblem from a relaxation's solution whose integers are whole, as long as such
// solves take a small share of the work. A node that cannot be split always gets one.
func (t *Tree) lookForDesign(ctx context.Context, v verdict) error {
	if slices.ContainsFunc(t.Integers, func(j int) bool { return math.Abs(v.x[j]-math.Round(v.x[j])) > 1e-5 }) {
		return nil
	}
	visit, before, toBeat := t.NewVisit(v.x), t.Work, t.Cutoff()
	own := t.Assess(ctx, nlp.Outcome{X: visit.Config})
	if own.Objective >= toBeat && v.branches != nil && t.localWork > params.designShare*t.work {
		return nil
	}
	trace := t.Trace
	t.Trace = nil // there are thousands
	err := t.Solve(ctx, []*search.Visit{visit}, func(*search.Visit) []nlp.Start { return []nlp.Start{{Point: visit.Config}} })
	t.Trace, t.localWork, t.work = trace, t.localWork+t.Work-before, t.work+t.Work-before
	// The relaxation's point may owe its worth to the tolerance, so it serves only if the solver found no optimum.
	if !visit.Converged || !visit.Feasible() {
		t.Offer(own)
	}
	return err
}
