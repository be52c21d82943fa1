package ground

import (
	"math"
	"strconv"

	"isdc/compiler/model"
	"isdc/lang/check"
	"isdc/lang/diag"
	"isdc/lang/syntax"
)

func (g *grounder) defineData(a *check.DefineData) {
	s := g.content(a.Symbol)
	if a.Symbol.Kind == check.Set && a.Symbol.IsRoot() {
		g.defineRoot(a, s)
		return
	}
	s.table, s.defined = g.newTable(a.Symbol), true
	switch v, overridden := g.overrides[a.Symbol]; {
	case overridden:
		s.table.set(0, v)
	case a.From != nil:
		g.readFileEntries(a)
	case a.Blank:
		s.blank, g.blanks = a.Symbol, append(g.blanks, s)
	case a.Value != nil:
		g.admitAll(a.Symbol.Span, a.Loop, a.Value)
		g.each(a.Loop, a.Value, func() {
			key, _ := g.key(s.table, keyOf(a.Loop))
			g.store(a.Symbol, key, g.eval(a.Value).num, a.Symbol.Span)
		})
	case a.Range != nil:
		for _, label := range g.numberRange(a) {
			g.store(a.Symbol, uint64(g.positionIn(a.Symbol.Domain[0], label, a.Range[0].Span.To(a.Range[1].Span))), 1, a.Symbol.Span)
		}
	default:
		g.readEntries(a)
	}
}

// admitAll refuses at once a loop that would store too many entries, where that is plain.
func (g *grounder) admitAll(at diag.Span, loop *check.Loop, value *check.Node) {
	if value.Op == check.Number && value.Value != 0 {
		g.admitEntries(at, g.certainTuples(loop))
	}
}

func (g *grounder) store(symbol *check.Symbol, key uint64, v float64, at diag.Span) {
	g.storeIn(g.content(symbol), symbol.Kind, key, v, at)
}

func (g *grounder) storeIn(s *state, kind check.Kind, key uint64, v float64, at diag.Span) {
	if kind == check.Set {
		v, s.order = truth(v != 0).num, nil
	}
	g.spend(at)
	g.entries -= s.table.count
	s.table.set(key, v)
	g.entries += s.table.count
	g.admitEntries(at, float64(g.entries))
}

func (g *grounder) defineRoot(a *check.DefineData, s *state) {
	s.root = &labelSet{}
	if a.Range != nil {
		s.root.labels = g.numberRange(a)
	}
	if a.From != nil {
		s.root.labels = g.readLabels(a)
	}
	for _, entry := range a.Entries {
		g.eachLabel(a.Symbol, entry.Key[0], func(label string, at diag.Span) {
			if _, repeated := s.root.position(label); repeated {
				g.report(diag.Errorf(at, "the label %q is listed twice in %s", label, a.Symbol.Name))
				return
			}
			s.root.positions[label] = int32(len(s.root.labels))
			s.root.labels = append(s.root.labels, label)
			g.admitEntries(at, float64(g.entries+len(s.root.labels)))
		})
	}
	s.table, s.defined = g.newTable(a.Symbol), true
	s.table.dense = make([]float64, s.table.size)
	for p := range s.root.labels {
		g.store(a.Symbol, uint64(p), 1, a.Symbol.Span)
	}
}

// numberRange returns the labels of range(first, last).
func (g *grounder) numberRange(a *check.DefineData) []string {
	first, last := g.whole(&a.Range[0], "the start of a range"), g.whole(&a.Range[1], "the end of a range")
	g.admitEntries(a.Symbol.Span, float64(g.entries+last-first+1))
	const bytesPerLabel = 32
	g.require(a.Symbol.Span, g.limits.Reserve((last-first+1)*bytesPerLabel))
	labels := make([]string, max(last-first+1, 0))
	for i := range labels {
		labels[i] = strconv.Itoa(first + i)
	}
	return labels
}

// whole evaluates data that must be a whole number, but for rounding.
func (g *grounder) whole(n *check.Node, what string) int {
	const largest = 1e15
	v := g.eval(n).num
	rounded := math.Round(v)
	switch {
	case math.Abs(v) > largest:
		g.fail(n.Span, "%s cannot be as large as %s", what, number(v))
	case math.Abs(v-rounded) > 1e-9:
		g.fail(n.Span, "%s must be a whole number, but is %s", what, number(v))
	}
	return int(rounded)
}

// readEntries stores a data list or table, and reports every faulty entry.
func (g *grounder) readEntries(a *check.DefineData) {
	t, givenAt, sound := g.content(a.Symbol).table, g.newTable(a.Symbol), g.checkMargins(a)
	for i, entry := range a.Entries {
		at := spanIn(a.Symbol, entry.Range)
		sound = g.attempt(func() {
			g.admitEntries(at, tuplesIn(entry.Key))
			g.eachTuple(a, entry.Key, 0, func() {
				key, _ := g.key(t, keyOf(a.Loop))
				if a.Loop != nil && !g.holds(a.Loop) {
					g.fail(at, "%s is outside the domain %s", g.tupleName(a.Symbol, key), a.Loop.Span.Brief())
				}
				if earlier := int(givenAt.get(key)); earlier > 0 {
					g.report(diag.Errorf(at, "%s is given twice", g.tupleName(a.Symbol, key)).
						Because(spanIn(a.Symbol, a.Entries[earlier-1].Range), "it is first given here"))
					g.abandon()
				}
				givenAt.set(key, float64(i+1))
				g.admitEntries(at, float64(givenAt.count))
				g.store(a.Symbol, key, entry.Value, at)
			})
		}) && sound
	}
	if !sound {
		g.abandon()
	}
}

// checkMargins reports the labels of a table's rows and columns that are not in their sets.
func (g *grounder) checkMargins(a *check.DefineData) (sound bool) {
	sound = a.Corner == nil || g.attempt(func() {
		if _, isLabel := g.find(a.Symbol.Domain[len(a.Symbol.Domain)-1], a.Corner.Text); isLabel {
			g.fail(spanIn(a.Symbol, a.Corner.Range), "%q stands over the labels of the rows, but is a label of the columns; "+
				"put a tab before it, or give this column another heading", a.Corner.Text)
		}
	})
	for _, margin := range a.Margins {
		indices, first := len(a.Symbol.Domain), 0
		if margin.IsColumn {
			first = max(indices-len(margin.Key), 0)
		}
		for k, labels := range margin.Key[:min(len(margin.Key), indices)] {
			sound = g.attempt(func() {
				g.eachLabel(a.Symbol, labels, func(label string, at diag.Span) { g.positionAt(a.Symbol, first+k, label, at) })
			}) && sound
		}
	}
	return sound
}

func spanIn(symbol *check.Symbol, r syntax.Range) diag.Span {
	return diag.Span{File: symbol.Span.File, Start: r.Start, End: r.End}
}

// eachTuple binds the declaration's indices, from the kth on, to each combination of a key's labels.
func (g *grounder) eachTuple(a *check.DefineData, key []syntax.Labels, k int, visit func()) {
	if k == len(key) {
		visit()
		return
	}
	g.eachLabel(a.Symbol, key[k], func(label string, at diag.Span) {
		g.env[a.Loop.Steps[k].Slot] = g.positionAt(a.Symbol, k, label, at)
		g.eachTuple(a, key, k+1, visit)
	})
}

// positionAt returns the position of a label that is listed for index k of a symbol.
func (g *grounder) positionAt(symbol *check.Symbol, k int, label string, at diag.Span) int32 {
	p, ok := g.find(symbol.Domain[k], label)
	if ok {
		return p
	}
	for _, other := range symbol.Domain {
		if _, ok := g.find(other, label); ok {
			g.fail(at, "the label %q is not in the set %s, but in %s; give the labels in the order of %s",
				label, symbol.Domain[k].Name, other.Name, symbol.Signature())
		}
	}
	return g.positionIn(symbol.Domain[k], label, at)
}

func (g *grounder) tupleLabels(symbol *check.Symbol, key uint64) []string {
	labels := make([]string, len(symbol.Domain))
	for k, set := range symbol.Domain {
		labels[k] = g.labelOf(set, g.content(symbol).table.digit(key, k))
	}
	return labels
}

func (g *grounder) tupleName(symbol *check.Symbol, key uint64) string {
	return symbol.Name + "(" + model.JoinLabels(g.tupleLabels(symbol, key)) + ")"
}

// warnOfBlanks warns of data that were declared without content and never assigned.
func (g *grounder) warnOfBlanks() {
	for _, s := range g.blanks {
		switch {
		case s.blank == nil || s.spoiled:
		case s.blank.Kind == check.Set:
			g.report(diag.Warningf(s.blank.Span, "%q is never given any members, so it is empty", s.blank.Name))
		default:
			g.report(diag.Warningf(s.blank.Span, "%q is never given a value, so it is 0", s.blank.Name))
		}
	}
}
