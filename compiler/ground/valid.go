package ground

import (
	"math"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/model"
	"isdc/lang/check"
	"isdc/lang/diag"
)

// validity decides in which disjuncts the ranges that "valid" states apply. A range in a named expression applies
// wherever a constraint or objective reads that expression, and if nothing reads it, wherever it is reported.
type validity struct {
	claims  map[int]*claims // by number of a named expression's value, if it has any
	ordered []*claims
	applied map[application]bool
}

// claims is the ranges on which the value of one named expression rests.
type claims struct {
	own      []model.ValidRange
	reads    []*claims
	disjunct model.DisjunctID
	shown    bool // in results
	isRead   bool // by a statement, or an expression that is shown or read
}

type application struct {
	*claims
	disjunct model.DisjunctID
}

// about notes the labels of a statement's instance, unless it is inside a use, whose labels then stand.
func (g *grounder) about(labels []string) {
	if len(g.frame.trail) == 0 {
		g.frame.subject = labels
	}
}

func (g *grounder) valid(n *check.Node) value {
	const rounding = 1e-9
	x, lo, up := g.eval(&n.Args[0]), g.eval(&n.Args[1]).num, g.eval(&n.Args[2]).num
	switch what := n.Symbol.Description; {
	case lo > up:
		g.fail(n.Args[1].Span.To(n.Args[2].Span), "the valid range [%s, %s] is empty", number(lo), number(up))
	case x.varies:
		r := model.ValidRange{Span: n.Span, Labels: g.frame.subject, What: what, Disjunct: g.frame.disjunct, Node: g.nodeOf(x), Lo: lo, Up: up}
		if trail := g.trail(); len(trail) > 0 {
			r.Span = trail[0].Span
		}
		g.claim(r)
	case !x.absent && (x.num < lo-rounding*math.Abs(lo) || x.num > up+rounding*math.Abs(up)):
		g.report(diag.Warningf(n.Span, "%s is %s, but the valid range is %s to %s%s",
			what, number(x.num), number(lo), number(up), g.where()))
	}
	return x
}

func (g *grounder) claim(r model.ValidRange) {
	g.operands += 1 + len(r.Labels)
	if c := g.frame.claims; c != nil {
		c.own = append(c.own, r)
	} else {
		g.model.ValidRanges = push(g.model.ValidRanges, r)
	}
}

// keepClaims files the claims, if any, of the named expression that was built last.
func (g *grounder) keepClaims(c claims) {
	if c.own == nil && c.reads == nil {
		return
	}
	v := &g.validity
	if v.claims == nil {
		v.claims, v.applied = map[int]*claims{}, map[application]bool{}
	}
	kept := c
	v.claims[len(g.values)-1], v.ordered = &kept, append(v.ordered, &kept)
}

// readClaims passes the claims of a named expression on to what reads it.
func (g *grounder) readClaims(value int) {
	switch c, reader := g.validity.claims[value], g.frame.claims; {
	case c == nil:
	case reader != nil:
		reader.reads = append(reader.reads, c)
	default:
		g.applyClaims(c, g.frame.disjunct)
	}
}

func (g *grounder) applyClaims(first *claims, disjunct model.DisjunctID) {
	for pending := []*claims{first}; len(pending) > 0; {
		c := pending[0]
		if pending = pending[1:]; g.validity.applied[application{c, disjunct}] {
			continue
		}
		g.validity.applied[application{c, disjunct}], c.isRead = true, true
		for _, r := range c.own {
			r.Disjunct = disjunct
			g.model.ValidRanges = push(g.model.ValidRanges, r)
		}
		pending = append(pending, c.reads...)
		g.operands += 1 + len(c.own)
	}
}

// settleClaims applies the claims that nothing reads, and removes each range that another implies.
func (g *grounder) settleClaims() {
	for _, c := range slices.Backward(g.validity.ordered) {
		if c.shown && !c.isRead {
			g.applyClaims(c, c.disjunct)
		}
	}
	type identity struct {
		what     string
		node     expr.ID
		lo, up   float64
		disjunct model.DisjunctID
	}
	m, first := g.model, map[identity]int{}
	for i, r := range slices.Backward(m.ValidRanges) {
		first[identity{r.What, r.Node, r.Lo, r.Up, r.Disjunct}] = i
	}
	var kept []model.ValidRange
	for i, r := range m.ValidRanges {
		id := identity{r.What, r.Node, r.Lo, r.Up, r.Disjunct}
		implied := first[id] < i
		for !implied && id.disjunct != model.Global {
			id.disjunct = m.Disjunctions[m.Disjuncts[id.disjunct].Disjunction].Parent
			_, implied = first[id]
		}
		if !implied {
			kept = append(kept, r)
		}
	}
	m.ValidRanges = kept
}
