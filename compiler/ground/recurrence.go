package ground

import (
	"slices"

	"isdc/lang/check"
	"isdc/lang/diag"
	"isdc/lang/limit"
)

// warnOfRecurrence looks, before an assignment stores anything, for a read that was meant to see one of the new values.
// s(t) = s(t-1) + d(t) looks like a running sum, but all right sides read the old entries.
//
// A read is suspect if a lag or lead sets it apart from the target, or if it runs over other entries that are still 0.
// Scaling by a sum or by one entry, and transposing, rely on the old values and draw no warning.
func (g *grounder) warnOfRecurrence(a *check.Assign, changes []change) {
	const mostSteps = 2_000_000
	reads := suspects(a)
	if reads == nil {
		return
	}
	changed := make(map[entry]bool, len(changes))
	for _, c := range changes {
		changed[c.entry] = true
	}
	// The search may try tuples that the assignment skipped, so it must neither fail nor count towards the limit.
	work, budget := g.work, min(mostSteps, g.limits.Of(limit.Work)/2)
	defer func() { g.work = work }()
	for _, s := range reads {
		found, labels, lagged := false, "", isMoved(s.read) || isMoved(&a.Target)
		g.work = 0
		g.attempt(func() {
			g.frame.silent = true
			g.eachWithin(s.loops, 0, budget, func() {
				read, readExists := g.entryAt(s.read)
				set, setExists := g.entryAt(&a.Target)
				switch {
				case !readExists || !setExists:
				case read == set && !lagged:
					found = false
					g.abandon()
				case read != set && changed[read] && !found && (lagged || g.eval(s.read).num == 0):
					if found, labels = true, g.where(); lagged {
						g.abandon()
					}
				}
			})
			g.frame.silent = false
		})
		if found {
			g.report(diag.Warningf(s.read.Span, "%s reads an entry that this assignment also sets%s, and gets its old value, so this is no recurrence; "+
				"write a sum or product over an alias, or an equation; if the old value is meant, read it from a copy", s.read.Span.Brief(), labels))
			return
		}
	}
}

// eachWithin visits the tuples of nested loops, and abandons them when the work reaches the budget.
func (g *grounder) eachWithin(loops []*check.Loop, level, budget int, visit func()) {
	switch g.work++; {
	case g.work > budget:
		g.abandon()
	case len(loops) == 0:
		visit()
	case level < len(loops[0].Steps):
		step := loops[0].Steps[level]
		o := g.orderOf(step.Set)
		g.frame.active = append(g.frame.active, step)
		for _, p := range g.worthTrying(loops[0], level, nil, o.members) {
			if g.env[step.Slot] = p; o.ranks[p] != 0 {
				g.eachWithin(loops, level+1, budget, visit)
			}
		}
		g.frame.active = g.frame.active[:len(g.frame.active)-1]
	case g.holds(loops[0]):
		g.eachWithin(loops[1:], 0, budget, visit)
	}
}

// guarded is a read, with the loops and conditions around it, outermost first.
type guarded struct {
	read  *check.Node
	loops []*check.Loop
}

// suspects returns the reads of an assignment's own target that could be those of a recurrence.
func suspects(a *check.Assign) (found []guarded) {
	if a.Loop == nil {
		return nil
	}
	var visit func(n *check.Node, loops []*check.Loop)
	within := func(loop *check.Loop, body *check.Node, loops []*check.Loop) {
		loops = slices.Clip(loops)
		for i := range loop.Conditions {
			visit(&loop.Conditions[i], append(loops, &check.Loop{Span: loop.Span, Steps: loop.Steps, Conditions: loop.Conditions[:i]}))
		}
		visit(body, append(loops, loop))
	}
	visit = func(n *check.Node, loops []*check.Loop) {
		switch {
		case readsTarget(a, n.Target()):
			if isMoved(n) || isMoved(&a.Target) || runsOverOthers(n.Target(), loops[1:]) {
				found = append(found, guarded{n, loops})
			}
		case n.Op == check.Each:
			within(n.Loop, &n.Args[0], loops)
		case n.Op == check.When:
			within(&check.Loop{Span: n.Span, Conditions: n.Args[1:]}, &n.Args[0], loops)
		case n.Op == check.And:
			last := len(n.Args) - 1
			within(&check.Loop{Span: n.Span, Conditions: n.Args[:last]}, &n.Args[last], loops)
		case n.Op != check.Member:
			for i := range n.Args {
				if i > 0 || n.Op != check.Apply { // a function's body does not see the assignment's indices
					visit(&n.Args[i], loops)
				}
			}
		}
	}
	within(a.Loop, &a.Value, nil)
	return found
}

func readsTarget(a *check.Assign, n *check.Node) bool {
	return (n.Op == check.Reference || n.Op == check.Attribute) && n.Symbol.ID == a.Target.Target().Symbol.ID &&
		(n.Field == a.Field || a.Field == check.Fixed && n.Field != check.Scale)
}

// isMoved reports whether a reference, or the path to it, has a lag or a lead.
func isMoved(n *check.Node) bool {
	return slices.ContainsFunc(n.Args, func(arg check.Node) bool { return arg.Op == check.Index && arg.Args != nil }) ||
		n.Op == check.Member && isMoved(&n.Args[0])
}

// runsOverOthers reports whether one of the loops controls an index of the read.
func runsOverOthers(read *check.Node, loops []*check.Loop) bool {
	for _, loop := range loops {
		for _, step := range loop.Steps {
			if slices.ContainsFunc(read.Args, func(index check.Node) bool { return index.Slot == step.Slot }) {
				return true
			}
		}
	}
	return false
}
