package ground

import (
	"fmt"
	"strings"

	"isdc/lang/check"
	"isdc/lang/diag"
)

// What an index can be besides a position.
const (
	offTheEnd = -1
	badLabel  = -2 // a quoted label that has been reported
	lateLabel = -3 // a quoted label that is looked up whenever it is read
)

// labelSet is the labels of a root set, in order.
type labelSet struct {
	labels    []string
	positions map[string]int32 // built when first needed
}

func (s *labelSet) position(label string) (int32, bool) {
	if s.positions == nil {
		s.positions = make(map[string]int32, len(s.labels))
		for p, l := range s.labels {
			s.positions[l] = int32(p)
		}
	}
	p, ok := s.positions[label]
	return p, ok
}

// order is the members of a one-dimensional set, which keep the order of its root.
type order struct {
	members []int32
	ranks   []int32 // by position in the root: the place among the members, from 1, or 0
}

func (g *grounder) rootOf(set *check.Symbol) *labelSet { return g.state(set.Root()).root }

func (g *grounder) labelOf(set *check.Symbol, position int32) string {
	return g.rootOf(set).labels[position]
}

func (g *grounder) orderOf(set *check.Symbol) *order {
	s := g.state(set)
	if s.order == nil {
		s.order = &order{members: make([]int32, s.table.count), ranks: make([]int32, s.table.size)}
		for i, key := range s.table.keys() {
			s.order.members[i], s.order.ranks[key] = int32(key), int32(i+1)
		}
		g.work += len(s.order.ranks)
	}
	return s.order
}

// newTable returns an empty table over a symbol's domain.
func (g *grounder) newTable(symbol *check.Symbol) *table {
	sizes := make([]int, len(symbol.Domain))
	for k, set := range symbol.Domain {
		sizes[k] = len(g.rootOf(set).labels)
	}
	t := newTable(sizes)
	if t == nil {
		g.fail(symbol.Span, "the sets of %s have more than 9e18 combinations, which is too many to number", symbol.Signature())
	}
	g.work += len(t.dense) / 8
	return t
}

// find returns the position of a label in the root of a one-dimensional set, if the set holds it.
func (g *grounder) find(set *check.Symbol, label string) (int32, bool) {
	p, ok := g.rootOf(set).position(label)
	return p, ok && g.state(set).table.get(uint64(p)) != 0
}

func (g *grounder) positionIn(set *check.Symbol, label string, at diag.Span) int32 {
	p, ok := g.find(set, label)
	if !ok {
		g.report(g.notIn(set, label, at))
		g.abandon()
	}
	return p
}

func (g *grounder) labelPosition(label check.Label) int32 {
	p, ok := g.find(label.Set, label.Text)
	if !ok {
		d := g.notIn(label.Set, label.Text, label.Span)
		d.Message += g.where()
		g.reportVia(label.Trail, d)
		g.abandon()
	}
	return p
}

func (g *grounder) notIn(set *check.Symbol, label string, at diag.Span) diag.Diagnostic {
	const mostListed, mostCompared, mostHints = 6, 10_000, 200
	d := diag.Errorf(at, "the label %q is not in the set %s", label, set.Name)
	if len(g.problems) > mostHints {
		return d
	}
	members := g.orderOf(set).members
	labels := make([]string, min(len(members), mostCompared))
	for i := range labels {
		labels[i] = g.labelOf(set, members[i])
	}
	_, inRoot := g.rootOf(set).position(label)
	switch meant := diag.Suggest(label, labels); {
	case meant != "" && !inRoot && (strings.EqualFold(meant, label) || stem(meant) != stem(label)):
		d.Message += fmt.Sprintf("; did you mean %q?", meant)
	case len(members) == 0:
		d.Message += ", which is empty"
	case len(members) <= mostListed:
		d.Message += ", which has " + strings.Join(labels, ", ")
	default:
		d.Message += fmt.Sprintf(", which has %s, %s, ..., %s", labels[0], labels[1], g.labelOf(set, members[len(members)-1]))
	}
	return d
}

// stem returns a label without the number at its end.
func stem(label string) string { return strings.TrimRight(label, "0123456789") }

// position evaluates an index. It is offTheEnd if a lag or lead leaves the set.
func (g *grounder) position(index *check.Node) int32 {
	if p := g.env[index.Slot]; p >= 0 && index.Args == nil {
		return p
	}
	return g.movedPosition(index)
}

func (g *grounder) movedPosition(index *check.Node) int32 {
	p := g.env[index.Slot]
	switch p {
	case badLabel:
		g.abandon()
	case lateLabel:
		return g.labelPosition(g.lateLabels[index.Slot])
	}
	o := g.orderOf(index.Symbol)
	if o.ranks[p] == 0 { // the sparse search asks before few(i) has kept i inside few
		return offTheEnd
	}
	place := int(o.ranks[p]) - 1 + g.whole(&index.Args[0], "a lag")
	switch n := len(o.members); {
	case index.Circular:
		return o.members[(place%n+n)%n]
	case place < 0 || place >= n:
		return offTheEnd
	}
	return o.members[place]
}

// key evaluates indices into a table's key. It returns false if one is off the end.
func (g *grounder) key(t *table, indices []check.Node) (key uint64, ok bool) {
	for k := range indices {
		p := g.position(&indices[k])
		if p == offTheEnd {
			return 0, false
		}
		key += uint64(p) * t.strides[k]
	}
	return key, true
}
