package ground

import (
	"maps"
	"math"
	"slices"

	"isdc/compiler/model"
	"isdc/lang/check"
	"isdc/lang/diag"
	"isdc/lang/syntax"
)

// unbounded has each kind of variable as it is before any bound is given.
var unbounded = [...]model.Variable{
	syntax.Free:     {Kind: model.Continuous, Lo: math.Inf(-1), Up: math.Inf(1)},
	syntax.Positive: {Kind: model.Continuous, Up: math.Inf(1)},
	syntax.Negative: {Kind: model.Continuous, Lo: math.Inf(-1)},
	syntax.Integer:  {Kind: model.Integer, Lo: math.Inf(-1), Up: math.Inf(1)},
	syntax.Binary:   {Kind: model.Binary, Up: 1},
	syntax.Boolean:  {Kind: model.Boolean, Up: 1},
}

const bytesPerVariable = 100

func (g *grounder) defineVariable(a *check.DefineVariable) {
	s, m := g.content(a.Symbol), g.model
	s.first = len(m.Variables)
	if a.Loop != nil && len(a.Loop.Conditions) > 0 {
		s.table = g.newTable(a.Symbol)
	} else {
		for _, set := range a.Symbol.Domain {
			s.orders = append(s.orders, g.orderOf(set))
		}
	}
	count := g.certainTuples(a.Loop)
	g.admit(a.Symbol.Span, count, "variables")
	g.require(a.Symbol.Span, g.limits.Reserve(int(count)*bytesPerVariable))
	m.Variables = slices.Grow(m.Variables, int(count))
	v := unbounded[a.Symbol.Variety]
	v.Symbol, v.Disjunct, v.Start = g.modelSymbol(a.Symbol), g.frame.disjunct, math.NaN()
	g.each(a.Loop, nil, func() {
		v.Labels = g.instanceLabels(a.Loop)
		m.Variables = push(m.Variables, v)
		if s.table != nil {
			key, _ := g.key(s.table, a.Loop.Key)
			s.table.set(key, float64(len(m.Variables)))
			g.admit(a.Symbol.Span, 0, "variables")
		}
	})
	s.defined = true
}

// variable returns the number of the instance at the given indices, or false if there is none.
func (g *grounder) variable(symbol *check.Symbol, indices []check.Node) (int, bool) {
	s := g.state(symbol)
	if s.table != nil {
		return g.instance(s.table, indices)
	}
	offset := 0
	for k, o := range s.orders {
		p := g.position(&indices[k])
		if p == offTheEnd {
			return 0, false
		}
		offset = offset*len(o.members) + int(o.ranks[p]) - 1
	}
	return s.first + offset, true
}

// instance looks up a table that numbers instances.
func (g *grounder) instance(t *table, indices []check.Node) (int, bool) {
	key, ok := g.key(t, indices)
	if !ok {
		return 0, false
	}
	n := int(t.get(key))
	return n - 1, n > 0
}

// boundVariable applies a declaration's "in" and "start".
func (g *grounder) boundVariable(a *check.DefineVariable) {
	if a.Lower == nil && a.Start == nil {
		return
	}
	j := g.state(a.Symbol).first
	g.each(a.Loop, nil, func() {
		if a.Lower != nil {
			lo, up, at := g.eval(a.Lower).num, g.eval(a.Upper).num, a.Lower.Span.To(a.Upper.Span)
			if variety := a.Symbol.Variety; variety == syntax.Positive && lo < 0 || variety == syntax.Negative && up > 0 {
				g.report(diag.Warningf(at, "these bounds replace the sign that %s is declared with, so it may lie in [%s, %s]",
					g.model.Variables[j].Origin, number(lo), number(up)))
			}
			g.setField(j, check.Lower, lo, at)
			g.setField(j, check.Upper, up, at)
		}
		if a.Start != nil {
			g.setField(j, check.Level, g.eval(a.Start).num, a.Start.Span)
		}
		j++
	})
}

func (g *grounder) setField(j int, field check.Field, x float64, at diag.Span) {
	v := &g.model.Variables[j]
	if wanted := misfit(v.Kind, field, x); wanted != "" {
		g.report(diag.Errorf(at, "the %s of %s must be %s, but is %s", fieldNames[field], v.Origin, wanted, number(x)))
		g.abandon()
	}
	switch field {
	case check.Lower:
		v.Lo = x
	case check.Upper:
		v.Up = x
	case check.Level:
		v.Start = x
	case check.Fixed:
		if v.Kind != model.Continuous {
			x = math.Round(x)
		}
		v.Lo, v.Up, v.Start = x, x, x
	case check.Scale:
		v.Scale = x
	}
	if v.Kind.ZeroOrOne() {
		v.Lo, v.Up = max(v.Lo, 0), min(v.Up, 1)
	}
	if v.Lo > v.Up && (field == check.Lower || field == check.Upper) {
		if g.boundSetAt == nil {
			g.boundSetAt = map[int]traced{}
		}
		g.boundSetAt[j] = traced{at, g.frame.trail}
	}
}

var fieldNames = [...]string{
	check.Lower: "lower bound", check.Upper: "upper bound", check.Level: "start", check.Fixed: "fixed value", check.Scale: "scale",
}

// misfit says what a field's value must be, if x is not that.
func misfit(kind model.Kind, field check.Field, x float64) string {
	switch {
	case field == check.Scale:
		if x <= 0 || math.IsInf(x, 1) {
			return "positive and finite"
		}
	case (kind == model.Boolean || kind == model.Binary && field == check.Fixed) && x != 0 && x != 1:
		return "0 or 1"
	case math.IsInf(x, 1) && field != check.Upper || math.IsInf(x, -1) && field != check.Lower:
		return "finite"
	case kind == model.Integer && field == check.Fixed && math.Abs(x-math.Round(x)) > 1e-9:
		return "a whole number"
	}
	return ""
}

// checkBounds reports the bounds that still cross after the last assignment.
func (g *grounder) checkBounds() {
	for _, j := range slices.Sorted(maps.Keys(g.boundSetAt)) {
		switch v := &g.model.Variables[j]; {
		case v.Lo <= v.Up:
		case v.Lo-v.Up <= 1e-12*max(1, math.Abs(v.Lo)): // one number, computed in two ways
			v.Lo = v.Up
		default:
			at := g.boundSetAt[j]
			g.reportVia(at.trail, diag.Errorf(at.Span, "the lower bound of %s, %s, is above its upper bound, %s",
				v.Origin, number(v.Lo), number(v.Up)))
		}
	}
}

// attribute reads a variable's field.
func (g *grounder) attribute(n *check.Node) value {
	j, ok := g.variable(n.Symbol, n.Args)
	if !ok {
		return absent
	}
	switch v := &g.model.Variables[j]; {
	case n.Field == check.Lower:
		return constant(v.Lo)
	case n.Field == check.Upper:
		return constant(v.Up)
	case n.Field == check.Scale && v.Scale == 0:
		return constant(1)
	case n.Field == check.Scale:
		return constant(v.Scale)
	case math.IsNaN(v.Start):
		return constant(min(max(0, v.Lo), v.Up))
	default:
		return constant(v.Start)
	}
}
