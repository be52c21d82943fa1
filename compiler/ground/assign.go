package ground

import (
	"isdc/compiler/model"
	"isdc/lang/check"
	"isdc/lang/diag"
)

// entry is what a reference reads or sets: a key in the table of some data, or else the number of a variable.
type entry struct {
	of  *state // nil for a variable
	key uint64
}

// change is the new value of an entry.
type change struct {
	entry
	v float64
}

func (g *grounder) entryAt(n *check.Node) (e entry, exists bool) {
	g.inside(n, func(target *check.Node) {
		if target.Symbol.Kind == check.Variable {
			var j int
			j, exists = g.variable(target.Symbol, target.Args)
			e.key = uint64(j)
		} else {
			e.of = g.state(target.Symbol)
			e.key, exists = g.key(e.of.table, target.Args)
		}
	})
	return e, exists
}

// assignData evaluates all new entries before it stores any, so that the right side reads the old ones.
func (g *grounder) assignData(a *check.Assign) {
	target := a.Target.Target()
	if _, overridden := g.overrides[target.Symbol]; overridden {
		g.report(diag.Warningf(target.Span, "this assignment is skipped, because %q was set from outside the model", target.Symbol.Name))
		return
	}
	var changes []change
	if a.Target.Op != check.Member {
		g.state(target.Symbol).blank = nil
	}
	g.admitAll(target.Span, a.Loop, &a.Value)
	// Nothing changes where the old and the new value are both 0.
	g.each(a.Loop, &check.Node{Op: check.Or, Args: []check.Node{a.Target, a.Value}}, func() {
		e, exists := g.entryAt(&a.Target)
		if e.of != nil {
			e.of.blank = nil
		}
		if !exists {
			return
		}
		if v := g.eval(&a.Value).num; v != e.of.table.get(e.key) {
			changes = push(changes, change{e, v})
			g.admitEntries(target.Span, float64(len(changes)))
		}
	})
	g.warnOfRecurrence(a, changes)
	for _, c := range changes {
		g.storeIn(c.of, target.Symbol.Kind, c.key, c.v, target.Span)
	}
}

// assignField is assignData for an attribute of a variable.
func (g *grounder) assignField(a *check.Assign) {
	var changes []change
	g.each(a.Loop, &a.Target, func() {
		if e, exists := g.entryAt(&a.Target); exists {
			changes = push(changes, change{e, g.eval(&a.Value).num})
		}
	})
	g.warnOfRecurrence(a, changes)
	reached := make([]int32, len(changes))
	for k, c := range changes {
		g.setField(int(c.key), a.Field, c.v, a.Target.Span)
		reached[k] = int32(c.key)
	}
	if a.Field != check.Level && a.Field != check.Scale {
		bounding := model.Bounding{Span: a.Target.Span, Lower: a.Field != check.Upper, Upper: a.Field != check.Lower, Variables: reached}
		g.model.Boundings = push(g.model.Boundings, bounding)
	}
}
