package ground

import (
	"slices"
	"strings"

	"isdc/compiler/model"
	"isdc/lang/check"
)

// instance is one copy of a block, or an imported file.
type instance struct {
	states    []state // of its members, by place
	steps     []check.Step
	positions []int32  // of its labels, by step
	labels    []string // those of the disjuncts and uses around it, then its own
}

// defineUse makes the instances of a use, and gives each its first pass.
func (g *grounder) defineUse(a *check.Use) {
	const what = "members of blocks"
	s, size := g.content(a.Symbol), int(a.Symbol.Places)+1
	*s = state{table: g.newTable(a.Symbol)}
	g.admit(a.Symbol.Span, float64(size)*g.certainTuples(a.Loop), what)
	g.each(a.Loop, nil, func() {
		g.members += size
		g.work += size
		g.admit(a.Symbol.Span, 0, what)
		made := &instance{states: make([]state, a.Symbol.Places), labels: g.instanceLabels(a.Loop)}
		if a.Loop != nil {
			made.steps = a.Loop.Steps
		}
		for _, step := range made.steps {
			made.positions = append(made.positions, g.env[step.Slot])
		}
		key, _ := g.key(s.table, keyOf(a.Loop))
		s.instances = append(s.instances, made)
		s.table.set(key, float64(len(s.instances)))
		outer := g.frame
		g.enter(a, made)
		g.executeAll(a.Body)
		g.frame = outer
	})
}

func (g *grounder) buildUse(a *check.Use) {
	for _, made := range g.state(a.Symbol).instances {
		outer := g.frame
		g.spend(a.Symbol.Span)
		g.frame.active = append(g.frame.active, made.steps...)
		g.enter(a, made)
		g.buildAll(a.Body)
		g.frame = outer
	}
}

// enter prepares for the statements of an instance.
func (g *grounder) enter(a *check.Use, made *instance) {
	g.choose(g.state(a.Symbol), made)
	g.about(made.labels)
	g.frame.labels, g.frame.trail = made.labels, a.Trail
}

// choose makes an instance the current one of its use, and binds the indices that its arguments may read.
func (g *grounder) choose(use *state, made *instance) {
	use.current = made
	for k, step := range made.steps {
		g.env[step.Slot] = made.positions[k]
	}
}

// inside calls visit with the node that n leads to, while the instances on the way are current.
// It does not if one of them does not exist.
func (g *grounder) inside(n *check.Node, visit func(target *check.Node)) {
	if n.Op != check.Member {
		visit(n)
		return
	}
	use := g.state(n.Symbol)
	if i, ok := g.instance(use.table, n.Args[1:]); ok {
		previous := use.current
		g.choose(use, use.instances[i])
		g.inside(&n.Args[0], visit)
		g.choose(use, previous)
	}
}

func (g *grounder) member(n *check.Node) value {
	v := absent
	g.inside(n, func(target *check.Node) { v = g.eval(target) })
	return v
}

// eachInstance makes each instance of a use current in turn, in each of the uses around it. A nil use has one.
func (g *grounder) eachInstance(use *check.Symbol, visit func(labels []string)) {
	if use == nil {
		visit(nil)
		return
	}
	g.eachInstance(use.Owner, func([]string) {
		s := g.state(use)
		for _, made := range s.instances {
			g.choose(s, made)
			visit(made.labels)
		}
	})
}

// modelSymbol returns the one symbol that all instances of a declaration have in the model.
func (g *grounder) modelSymbol(symbol *check.Symbol) *model.Symbol {
	if g.named[symbol.ID] == nil {
		g.named[symbol.ID] = g.qualified(check.Title{Name: symbol.Name, Description: symbol.Description, Span: symbol.Span, Owner: symbol.Owner})
	}
	return g.named[symbol.ID]
}

// qualified returns a new symbol, whose name starts with those of its owners.
func (g *grounder) qualified(title check.Title) *model.Symbol {
	s := g.symbols.New(model.Symbol{Name: title.Name, Description: title.Description, Span: title.Span})
	if g.source != nil && len(g.frame.trail) > 0 {
		g.source.Trails[s] = g.frame.trail
	}
	if title.Owner != nil && title.Name != "" {
		var prefix string
		prefix, s.Splits = prefixOf(title.Owner)
		s.Name = prefix + "." + s.Name
	}
	return s
}

func prefixOf(owner *check.Symbol) (prefix string, splits []int) {
	switch {
	case owner.Kind == check.Library:
		return owner.Prefix, make([]int, 1+strings.Count(owner.Prefix, "."))
	case owner.Owner == nil:
		return owner.Name, []int{owner.Labels}
	}
	prefix, splits = prefixOf(owner.Owner)
	return prefix + "." + owner.Name, append(slices.Clip(splits), splits[len(splits)-1]+owner.Labels)
}
