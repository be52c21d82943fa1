package ground

import (
	"isdc/compiler/model"
	"isdc/lang/check"
	"isdc/lang/limit"
)

// element is one instance of a symbol.
type element struct {
	of  *state
	key uint64
}

func (g *grounder) declareExpression(a *check.DefineExpression) {
	s := g.content(a.Symbol)
	s.expression, s.table = a, g.newTable(a.Symbol)
}

func (g *grounder) defineExpression(a *check.DefineExpression) {
	s, m, outer := g.state(a.Symbol), g.model, g.frame
	g.admit(a.Symbol.Span, g.certainTuples(a.Loop), "named expressions")
	g.frame.trail, g.frame.claims = a.Trail, &claims{}
	g.each(a.Loop, nil, func() {
		labels := g.instanceLabels(a.Loop)
		g.about(labels)
		*g.frame.claims = claims{disjunct: g.frame.disjunct, shown: !a.Symbol.Hidden}
		v := g.eval(&a.Value)
		v.absent = false
		if !a.Symbol.Hidden {
			origin := model.Origin{Symbol: g.modelSymbol(a.Symbol), Labels: labels}
			m.Expressions = append(m.Expressions, model.Expression{Origin: origin, Disjunct: g.frame.disjunct, Node: g.nodeOf(v)})
		}
		g.values = append(g.values, v)
		g.keepClaims(*g.frame.claims)
		key, _ := g.key(s.table, keyOf(a.Loop))
		s.table.set(key, float64(len(g.values)))
		g.admit(a.Symbol.Span, 0, "named expressions")
	})
	s.defined, g.frame = true, outer
}

func (g *grounder) namedExpression(n *check.Node) value {
	s := g.state(n.Symbol)
	if s.defined {
		if i, ok := g.instance(s.table, n.Args); ok {
			g.readClaims(i)
			return g.values[i]
		}
		return absent
	}
	key, ok := g.key(s.table, n.Args)
	if !ok {
		return absent
	}
	v, known := g.early[element{s, key}]
	if !known {
		if v = g.readEarly(n, s, key); g.early == nil {
			g.early = map[element]value{}
		}
		g.early[element{s, key}] = v
	}
	return v
}

// readEarly evaluates an expression in data for the first pass, with the data as they are now.
func (g *grounder) readEarly(n *check.Node, s *state, key uint64) value {
	if g.frame.depth >= g.limits.Of(limit.Depth) {
		g.fail(n.Span, "data here depend on a chain of more than %s named expressions; declare them as parameters%s",
			g.limits.Show(limit.Depth), g.limits.Advice(limit.Depth))
	}
	g.spend(n.Span)
	g.admit(n.Span, 1, "named expressions")
	outer := g.frame
	g.frame.active, g.frame.calls, g.frame.trail, g.frame.depth = nil, nil, s.expression.Trail, outer.depth+1
	loop := s.expression.Loop
	if loop != nil {
		for k, step := range loop.Steps {
			g.env[step.Slot] = s.table.digit(key, k)
		}
		g.frame.active = append(g.frame.active, loop.Steps...)
	}
	v := absent
	if loop == nil || g.holds(loop) {
		v = constant(g.eval(&s.expression.Value).num)
	}
	g.frame = outer
	return v
}
