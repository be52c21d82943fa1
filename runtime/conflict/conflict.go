// Package conflict says why a model has no solution: it finds a small set of requirements that cannot all hold (a
// conflict; if minimal, an irreducible infeasible subset, IIS), lists what the least infeasible point violates, and
// names the variables that make a model unbounded.
//
// This package is internal to isdc and may change in any release.
package conflict

import (
	"cmp"
	"math"
	"slices"

	"isdc/compiler/model"
	"isdc/runtime/result"
)

// Verdict is what is known of whether a model has a point.
type Verdict int

// The verdicts. After Exhausted, the oracle is not asked again.
const (
	Undecided Verdict = iota
	Feasible
	Infeasible
	Exhausted
)

// Oracle decides whether a model has a point, if it can.
type Oracle func(*model.Model) Verdict

// mostFailedDisjuncts limits the disjuncts that get an explanation of their own.
const mostFailedDisjuncts = 24

type filter struct {
	*subject
	oracle    Oracle
	exhausted bool
	minimal   bool
}

// Find returns a conflict of an infeasible model, or nil if the oracle cannot narrow it down at all.
//
// It is a deletion filter (Chinneck and Dravnieks, 1991) that drops many requirements at a time while it can.
// What is left is proved infeasible at every step, so it may stop at any. Bounds go last, since without them a
// nonconvex model is hard to decide.
func Find(m *model.Model, statement model.Solve, oracle Oracle) *result.Conflict {
	f := &filter{subject: newSubject(m, statement), oracle: oracle, minimal: true}
	all := f.statements()
	statements := f.reduce(all, f.withLimits, model.Global)
	limits := f.reduce(f.limits(f.suspects(statements)), func(trial []requirement) []requirement { return slices.Concat(statements, trial) }, model.Global)
	kept := slices.Concat(statements, limits)
	if !f.minimal && len(statements) == len(all) && len(kept) > mostUnreduced {
		return nil
	}
	conflict := &result.Conflict{Minimal: f.minimal}
	shown := slices.SortedStableFunc(slices.Values(kept), func(a, b requirement) int { return bySource(f.cause(a), f.cause(b)) })
	for _, r := range shown {
		conflict.Causes = append(conflict.Causes, f.cause(r))
	}
	for _, r := range shown {
		if r.kind != result.DisjunctionCause || len(conflict.Disjuncts)+len(m.Disjunctions[r.index].Disjuncts) > mostFailedDisjuncts {
			continue
		}
		for _, t := range m.Disjunctions[r.index].Disjuncts {
			conflict.Disjuncts = append(conflict.Disjuncts, f.explainDisjunct(t, kept, shown))
		}
	}
	return conflict
}

// mostUnreduced is the size up to which a whole model is worth listing as its own conflict.
const mostUnreduced = 20

func bySource(a, b result.Cause) int {
	if a.Span.File != b.Span.File && a.Span.File != nil && b.Span.File != nil {
		return cmp.Compare(a.Span.File.Name, b.Span.File.Name)
	}
	return cmp.Compare(a.Span.Start, b.Span.Start)
}

// suspects lists the variables that some statements read, and the integers whose bounds hold no whole number.
func (f *filter) suspects(statements []requirement) []int32 {
	variables := f.reads(statements)
	for j, v := range f.Variables {
		if v.Kind != model.Continuous && math.Ceil(v.Lo) > v.Up && !slices.Contains(variables, int32(j)) {
			variables = append(variables, int32(j))
		}
	}
	return variables
}

func (f *filter) withLimits(statements []requirement) []requirement {
	return slices.Concat(statements, f.limits(f.suspects(statements)))
}

// reduce drops what it can of a list, whose completion is infeasible with the forced disjunct on.
func (f *filter) reduce(list []requirement, complete func([]requirement) []requirement, forced model.DisjunctID) []requirement {
	for size := (len(list) + 1) / 2; size > 0; size = (min(size, len(list)) + 1) / 2 {
		for at := 0; at < len(list); {
			trial := slices.Concat(list[:at], list[min(at+size, len(list)):])
			switch verdict := f.ask(complete(trial), forced); {
			case verdict == Infeasible:
				list = trial
				continue
			case verdict == Exhausted:
				f.minimal = false
				return list
			case verdict == Undecided && size == 1:
				f.minimal = false
			}
			at += size
		}
		if size == 1 {
			break
		}
	}
	return list
}

func (f *filter) ask(list []requirement, forced model.DisjunctID) Verdict {
	if f.exhausted {
		return Exhausted
	}
	verdict := f.oracle(f.only(list, forced))
	f.exhausted = verdict == Exhausted
	return verdict
}

// explainDisjunct finds the part of a conflict that rules a disjunct out.
func (f *filter) explainDisjunct(t model.DisjunctID, conflict, shown []requirement) result.FailedDisjunct {
	// The disjunct's own disjunction, and those around it, go without saying.
	var own []requirement
	for up := t; up != model.Global; up = f.Disjunctions[f.Disjuncts[up].Disjunction].Parent {
		own = append(own, requirement{result.DisjunctionCause, f.Disjuncts[up].Disjunction})
	}
	others := slices.DeleteFunc(slices.Clone(conflict), func(r requirement) bool { return slices.Contains(own, r) })
	needed := f.reduce(others, func(trial []requirement) []requirement {
		return slices.DeleteFunc(slices.Clone(conflict), func(r requirement) bool { return !slices.Contains(own, r) && !slices.Contains(trial, r) })
	}, t)
	failed := result.FailedDisjunct{Disjunct: t}
	for k, r := range shown {
		if slices.Contains(needed, r) {
			failed.Causes = append(failed.Causes, k)
		}
	}
	return failed
}
