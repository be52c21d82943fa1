// Package global is spatial branch and bound.
//
// The program is factored into single operations, each of which has a linear envelope over a box. A node's box
// is tightened by propagation, its relaxation gives a bound, and it is split on a term, an integer or an operand.
// Subproblems solved from the relaxations' solutions supply the designs.
//
// The best nodes are examined side by side in batches of a fixed size, so the search takes the same course
// however many goroutines there are.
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
	"isdc/compiler/reform"
	"isdc/lang/diag"
	"isdc/runtime/nlp"
	"isdc/runtime/proof"
	"isdc/runtime/search"
)

const (
	batchSize = 8
	// mostStored is how many variables' bounds the open nodes may hold, which is about 2 GB.
	mostStored = 2e8
)

// tree is the state of a search. Workers only read it.
type tree struct {
	*search.State
	factored    *reform.Factored
	linear      []linearRow
	atoms       []atom
	shapes      []shape
	operands    []int  // the variables that some atom reads
	indicator   []bool // by variable
	turnsAtZero []bool
	rootWidth   []float64

	open     search.Queue[*node]
	examined int
	floor    proof.Bound // on the nodes that were pruned or could not be split
	// localWork is what subproblems have taken.
	localWork float64
}

// Solve searches until the gap closes or ctx ends. It starts from what the state holds.
func Solve(ctx context.Context, s *search.State) error {
	return newTree(s).search(ctx, func(float64, float64) bool { return true })
}

// Attempt takes a limited work. It reviews its progress each time that the work has quadrupled.
const (
	attemptWork   = 2e9
	firstVerdict  = 1.6e8
	mostAttempted = 3000 // atoms
	// A gap this narrow gets further reviews, since a bound often stays level until the terms are decided.
	narrowGap = 0.2
)

// Attempt is Solve with a limited, repeatable effort. It gives up early if the gap closes too slowly.
func Attempt(ctx context.Context, s *search.State) error {
	t := newTree(s)
	if len(t.atoms) > mostAttempted {
		return nil
	}
	review, lastGap := firstVerdict/4, math.Inf(1)
	return t.search(ctx, func(work, gap float64) bool {
		if work < review {
			return true
		}
		// The pace tends to pick up, so allow three times the reviews that are left.
		reviewsNeeded, reviewsLeft := math.Log(gap/s.Slack())/math.Log(lastGap/gap), math.Log(attemptWork/work)/math.Log(4)
		hopeful := review < firstVerdict || gap < lastGap && reviewsNeeded < 2+3*reviewsLeft ||
			gap < narrowGap*math.Abs(s.Best.Objective) && (review == firstVerdict || gap < lastGap/2)
		review, lastGap = min(4*review, attemptWork), gap
		return hopeful && work < attemptWork
	})
}

func newTree(s *search.State) *tree {
	f := reform.Factor(s.Program, s.Bounds)
	g, n := f.Graph, len(f.Variables)
	t := &tree{State: s, factored: f, indicator: make([]bool, n), turnsAtZero: make([]bool, n), floor: proof.OfNoRegion(),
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
	return t
}

// search examines nodes while goOn, which is given the work spent and the gap, allows.
func (t *tree) search(ctx context.Context, goOn func(work, gap float64) bool) error {
	workers := make(chan *worker, t.Jobs)
	for range min(t.Jobs, batchSize) {
		workers <- t.newWorker()
	}
	t.open.Push(&node{box: t.factored.Box(), choice: choice{0, interval.Whole}, bound: t.Bound}, t.Bound)
	began, traced := t.Work, 0
	defer t.allowForTolerance(ctx, t.Bound)
	for t.open.Len() > 0 && !t.Done(ctx) && goOn(t.Work-began, t.Best.Objective-t.Bound.Value()) &&
		float64(t.open.Len())*float64(len(t.factored.Variables)) < mostStored {
		if err := t.examineBatch(ctx, workers, began); err != nil {
			return err
		}
		if t.RaiseBound(proof.Min(t.floor, t.open.Least())); t.examined >= 2*traced || t.Proves(t.Bound) {
			traced = t.examined
			t.Tracef("global search: %s, %d open, bound %s, best %s", diag.Count(t.examined, "node"), t.open.Len(), t.Show(t.Bound.Value()), t.Show(t.Best.Objective))
		}
	}
	return nil
}

func (t *tree) examineBatch(ctx context.Context, workers chan *worker, began float64) error {
	cutoff := t.Cutoff()
	t.floor = t.floor.AtMost(cutoff) // what is pruned is known only to reach it
	var batch []*node
	for t.open.Len() > 0 && len(batch) < batchSize {
		if n := t.open.Pop(); n.bound.Value() < cutoff {
			batch = append(batch, n)
		}
	}
	verdicts := make([]verdict, len(batch))
	err := search.InParallel(t.Jobs, len(batch), func(i int) (err error) {
		w := <-workers
		defer func() { workers <- w }()
		verdicts[i], err = w.examine(ctx, batch[i], cutoff)
		return err
	})
	for i, v := range verdicts {
		if err != nil {
			break
		}
		t.examined++
		if t.Work += v.work; v.bound.Value() >= cutoff {
			continue
		}
		t.adopt(batch[i], v)
		if v.x != nil {
			err = t.lookForDesign(ctx, v, t.Work-began)
		}
	}
	return err
}

// adopt queues a node's children.
func (t *tree) adopt(n *node, v verdict) {
	if n.depth == 0 {
		for j, b := range v.box {
			t.rootWidth[j] = b.Up - b.Lo
		}
	}
	if v.branches == nil {
		t.floor = proof.Min(t.floor, v.bound)
	}
	for _, c := range v.branches {
		t.open.Push(&node{box: v.box, choice: c, cuts: v.cuts, basis: v.basis, bound: v.bound, depth: n.depth + 1}, v.bound)
	}
}

// lookForDesign solves the subproblem from a relaxation's solution whose integers are whole, as long as such
// solves take a small share of the work. A node that cannot be split always gets one.
func (t *tree) lookForDesign(ctx context.Context, v verdict, work float64) error {
	if slices.ContainsFunc(t.Integers, func(j int) bool { return math.Abs(v.x[j]-math.Round(v.x[j])) > 1e-5 }) {
		return nil
	}
	visit, before, toBeat := t.NewVisit(v.x), t.Work, t.Cutoff()
	own := t.Assess(ctx, nlp.Outcome{X: visit.Config})
	if own.Objective >= toBeat && v.branches != nil && t.localWork > 0.15*work {
		return nil
	}
	trace := t.Trace
	t.Trace = nil // there are thousands
	err := t.Solve(ctx, []*search.Visit{visit}, func(*search.Visit) []nlp.Start { return []nlp.Start{{Point: visit.Config}} })
	t.Trace, t.localWork = trace, t.localWork+t.Work-before
	// The relaxation's point may owe its worth to the tolerance, so it serves only if the solver found no optimum.
	if !visit.Converged || !visit.Feasible() {
		t.Offer(own)
	}
	return err
}
