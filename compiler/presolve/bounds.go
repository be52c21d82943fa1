// Package presolve finds what holds of a program before it is solved. It does not change the program's rows.
//
//   - [Tighten] finds each variable's bounds, overall and inside each disjunct, by interval propagation
//     (feasibility-based bound tightening, FBBT) and by probing each disjunct.
//   - [FindMonotonicity] finds the directions in which the goals and the rows resist a change of each node.
//   - [Provers] prove rows convex within those bounds.
//   - [DepthFirst] searches the integer variables for assignments that propagation does not refute.
//
// This package is internal to isdc and may change in any release.
package presolve

import (
	"context"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
)

// Bounds holds what interval propagation proves of a program's feasible points.
type Bounds struct {
	// Infeasible means that there are none; Culprit is then where propagation found that, and nothing else is set.
	Infeasible bool
	Culprit    model.Origin

	Global []interval.Interval

	p          *program.Program
	inDisjunct disjunctLists[bound] // where its bounds are tighter than the global ones, by ascending variable
	mentioned  disjunctLists[int32] // the variables of its rows and nested disjuncts, ascending
}

type bound struct {
	variable int32
	interval.Interval
}

// In returns a variable's bounds while a disjunct is on.
func (b *Bounds) In(t model.DisjunctID, v int) interval.Interval {
	box := b.Global[v]
	for ; t != model.Global; t = b.p.Parent(t) {
		own := b.inDisjunct.of(t)
		at, found := slices.BinarySearchFunc(own, int32(v), func(b bound, v int32) int { return int(b.variable - v) })
		if !found {
			continue
		}
		if tighter := box.Meet(own[at].Interval); !tighter.Empty() {
			box = tighter
		}
	}
	return box
}

// Ranges encloses nodes over the bounds that hold while a disjunct is on.
func (b *Bounds) Ranges(t model.DisjunctID) *interval.Ranges {
	return interval.NewRanges(b.p.Graph, func(v int) interval.Interval { return b.In(t, v) })
}

// Possible reports whether a disjunct may be on.
func (b *Bounds) Possible(t model.DisjunctID) bool {
	return t == model.Global || b.Global[b.p.Disjuncts[t].Indicator].Up == 1
}

// The limits on probing. Work is counted in nodes visited.
const (
	tighteningRounds = 3
	workPerVariable  = 30
	workOfAllProbes  = 4e6
)

// Tighten propagates the global rows, then probes each disjunct: it turns the disjunct on, propagates, and either
// records the bounds or finds the disjunct impossible. A bound that all disjuncts of a disjunction imply holds globally.
// If ctx ends it returns early, with bounds that are valid but loose.
func Tighten(ctx context.Context, p *program.Program) *Bounds { return tighten(ctx, p, p.FullWork()) }

// TightenRoughly is Tighten with a tenth of the work, if the program is large.
func TightenRoughly(ctx context.Context, p *program.Program) *Bounds {
	const ample = 1_000_000
	return tighten(ctx, p, max(p.FullWork()/10, min(p.FullWork(), ample)))
}

func tighten(ctx context.Context, p *program.Program, budget int) *Bounds {
	b := &Bounds{p: p, Global: p.Box()}
	for _, v := range p.Variables {
		if v.Bounds.Empty() {
			return &Bounds{Infeasible: true, Culprit: v.Origin}
		}
	}
	b.findMentioned()
	b.inDisjunct = newDisjunctLists[bound](len(p.Disjuncts), len(b.mentioned.items))
	propagator := p.Propagator(b.Global)
	if !propagator.Propagate(budget) {
		return infeasibleAt(p, propagator.Failed)
	}
	for range tighteningRounds {
		mark := propagator.Mark()
		b.boundKinks(propagator)
		for _, d := range p.Disjunctions {
			if ctx.Err() != nil {
				return b
			}
			if !b.probe(propagator, d) || !propagator.Propagate(budget) {
				return &Bounds{Infeasible: true, Culprit: d.Origin}
			}
		}
		if propagator.Mark() == mark {
			break
		}
	}
	return b
}

// boundKinks bounds the unbounded variable of an abs, min, max or curve from the tightened bounds of its operands.
// Propagating its rows cannot do that, since they may bound it on one side only, or only in a disjunct.
func (b *Bounds) boundKinks(propagator *interval.Propagator) {
	if !b.p.HasStandIns() {
		return
	}
	ranges := b.Ranges(model.Global)
	for v := range b.Global {
		if b.p.Declared(v) || b.Global[v].Bounded() {
			continue
		}
		node, ok := b.p.StandsFor(v)
		if !ok {
			continue
		}
		if _, kink := b.p.Graph.Factor(node); b.p.Graph.Op(kink).Kinked() {
			if reach := ranges.Of(node).Meet(b.Global[v]); !reach.Empty() {
				propagator.Restrict(v, reach)
			}
		}
	}
}

func infeasibleAt(p *program.Program, row int) *Bounds {
	b := &Bounds{Infeasible: true}
	if row < len(p.Rows) {
		b.Culprit = p.Rows[row].Origin
	}
	return b
}

func (b *Bounds) findMentioned() {
	p := b.p
	// The rows of each disjunct form a chain. Both arrays hold a row's index plus 1.
	lastRow, rowBefore := make([]int32, len(p.Disjuncts)), make([]int32, len(p.Rows))
	operands := 0
	for i, row := range p.Rows {
		if row.Disjunct != model.Global {
			rowBefore[i], lastRow[row.Disjunct] = lastRow[row.Disjunct], int32(i+1)
			operands += max(1, len(p.Graph.Args(row.Body)))
		}
	}
	b.mentioned = newDisjunctLists[int32](len(p.Disjuncts), operands)
	walker, nested := expr.NewWalker(p.Graph), map[model.DisjunctID][]int32{}
	var variables []int32
	for _, d := range slices.Backward(p.Disjunctions) {
		for _, t := range d.Disjuncts {
			variables = append(variables[:0], nested[t]...)
			for row := lastRow[t]; row != 0; row = rowBefore[row-1] {
				variables = walker.AppendVariables(variables, p.Rows[row-1].Body)
			}
			slices.Sort(variables)
			b.mentioned.set(t, slices.Compact(variables))
			if d.Parent != model.Global {
				nested[d.Parent] = append(nested[d.Parent], b.mentioned.of(t)...)
			}
		}
	}
}

// Mentions reports whether a variable occurs in the rows of a disjunct, or of those nested in it.
func (b *Bounds) Mentions(t model.DisjunctID, v int) bool {
	_, found := slices.BinarySearch(b.mentioned.of(t), int32(v))
	return found
}

// VariablesOf lists the variables that any of the disjuncts mentions, in buffer if they fit.
func (b *Bounds) VariablesOf(buffer []int32, disjuncts []model.DisjunctID) []int32 {
	all := buffer[:0]
	for _, t := range disjuncts {
		all = append(all, b.mentioned.of(t)...)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// UsersOf lists, for each variable, the disjuncts that mention it or tighten its bounds.
func (b *Bounds) UsersOf(disjuncts []model.DisjunctID) map[int32][]model.DisjunctID {
	users := map[int32][]model.DisjunctID{}
	for _, t := range disjuncts {
		for _, v := range b.mentioned.of(t) {
			users[v] = append(users[v], t)
		}
		for _, tighter := range b.inDisjunct.of(t) {
			if !b.Mentions(t, int(tighter.variable)) {
				users[tighter.variable] = append(users[tighter.variable], t)
			}
		}
	}
	return users
}

// probe tries each disjunct of a disjunction, and returns false if that proves the program infeasible.
func (b *Bounds) probe(propagator *interval.Propagator, d program.Disjunction) bool {
	variables := b.VariablesOf(make([]int32, 32), d.Disjuncts)
	possible := make([]model.DisjunctID, 0, 8)
	for _, t := range d.Disjuncts {
		switch {
		case b.Possible(t) && b.probeDisjunct(propagator, t, variables):
			possible = append(possible, t)
		case !propagator.Restrict(b.p.Disjuncts[t].Indicator, interval.Point(0)):
			return false
		}
	}
	if len(possible) == 0 || d.Parent != model.Global && b.Global[b.p.Disjuncts[d.Parent].Indicator].Lo == 0 {
		return true
	}
	for _, candidate := range b.inDisjunct.of(possible[0]) {
		all := interval.None
		for _, t := range possible {
			all = all.Join(b.In(t, int(candidate.variable)))
		}
		if !propagator.Restrict(int(candidate.variable), all) {
			return false
		}
	}
	return true
}

func (b *Bounds) probeDisjunct(propagator *interval.Propagator, t model.DisjunctID, variables []int32) bool {
	mark := propagator.Mark()
	defer propagator.Undo(mark)
	budget := workPerVariable*len(b.mentioned.of(t)) + min(workOfAllProbes/len(b.p.Disjuncts), 3*b.p.Graph.Len()+100)
	if !propagator.Restrict(b.p.Disjuncts[t].Indicator, interval.Point(1)) || !propagator.Propagate(budget) {
		return false
	}
	var buffer [16]bound
	found := buffer[:0]
	for _, change := range propagator.Changes(mark) {
		if _, wanted := slices.BinarySearch(variables, int32(change.Variable)); wanted {
			found = append(found, bound{int32(change.Variable), propagator.Box[change.Variable]})
		}
	}
	slices.SortFunc(found, func(a, b bound) int { return int(a.variable - b.variable) })
	b.inDisjunct.set(t, slices.Compact(found))
	return true
}
