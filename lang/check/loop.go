package check

import (
	"slices"

	"isdc/lang/diag"
	"isdc/lang/syntax"
)

// role is what a list of indices is for, which decides what it may hold.
type role uint8

const (
	declaring role = iota // only sets, and a set named twice is two indices
	selecting             // the head of a constraint or assignment: also labels, lags and indices already controlled
	ranging               // a sum or a "for": only sets that are not yet controlled
)

// maxIndices bounds the indices of one symbol or loop.
const maxIndices = 20

type loopBuilder struct {
	*checker
	Loop
	role   role
	target *Symbol // whose domain the key must lie in, if any
	outer  int     // how many bindings enclose the loop
	failed bool

	unchecked []selected // the parts of an assignment's target, whose domains its conditions bear on
}

// selected is a place with its indices, and where it is written.
type selected struct {
	at located
	place
}

func (c *checker) newLoop(role role) *loopBuilder {
	return &loopBuilder{checker: c, role: role, outer: len(c.scope.bindings)}
}

// loop brings indices into scope, until the caller leaves it. It returns nil if there is nothing to loop over
// or to test. A loop with an error has an Invalid condition, and ok is false.
func (c *checker) loop(role role, items []syntax.Expr, conditions ...syntax.Expr) (loop *Loop, ok bool) {
	conditions = slices.DeleteFunc(conditions, func(x syntax.Expr) bool { return x == nil })
	if len(items) == 0 && len(conditions) == 0 {
		return nil, true
	}
	b := c.newLoop(role)
	b.key(nil, items)
	all := slices.Concat(items, conditions)
	return b.finish(c.span(all[0]).To(c.span(all[len(all)-1])), conditions)
}

// key makes the items the loop's key, as indices of target if that is not nil. Any earlier steps remain.
func (b *loopBuilder) key(target *Symbol, items []syntax.Expr) []Node {
	b.target, b.Key = target, nil
	for _, item := range items {
		b.item(item)
	}
	if len(b.Key) > maxIndices {
		b.fail(b.errorf(items[0], "there are more than %d indices here", maxIndices))
	}
	return b.Key
}

func (b *loopBuilder) finish(at diag.Span, conditions []syntax.Expr) (loop *Loop, ok bool) {
	for _, x := range conditions {
		b.require(b.condition(x))
	}
	if b.Span = at; b.failed {
		b.Steps, b.Conditions = nil, []Node{{}}
	}
	return &b.Loop, !b.failed
}

// headLoop is loop for the head of a declaration.
func (c *checker) headLoop(role role, head *syntax.Head) (*Loop, bool) {
	return c.loop(role, head.Indices, head.Condition)
}

// rangeLoop is loop for the domain of a sum or a "for": i, (i, j) or arc(i, j), with any conditions.
func (c *checker) rangeLoop(over syntax.Expr) *Loop {
	items, conditions := splitConditions(over)
	if chain, ok := items.(*syntax.Chain); ok {
		if first, ok := chain.Operands[0].X.(*syntax.Chain); ok && first.Level() == syntax.DollarLevel {
			inner := first.Operands[len(first.Operands)-1]
			c.errorf(chain.Operands[1].At, `a condition with an operator needs brackets: %s$(%s)`,
				c.brief(first.Operands[0].X), c.brief(inner.X.Extent().To(chain.Range)))
			c.scope.lenient = true
			return &Loop{Conditions: []Node{{}}}
		}
	}
	list := []syntax.Expr{items}
	if group, ok := items.(*syntax.Group); ok {
		list = nil
		for _, item := range group.Items {
			set, own := splitConditions(item)
			list, conditions = append(list, set), append(conditions, own...)
		}
	}
	loop, _ := c.loop(ranging, list, conditions...)
	return loop
}

// splitConditions takes x$a$b apart.
func splitConditions(x syntax.Expr) (guarded syntax.Expr, conditions []syntax.Expr) {
	chain, ok := syntax.Unwrap(x).(*syntax.Chain)
	if !ok || chain.Level() != syntax.DollarLevel {
		return syntax.Unwrap(x), nil
	}
	for _, operand := range chain.Operands[1:] {
		conditions = append(conditions, operand.X)
	}
	return syntax.Unwrap(chain.Operands[0].X), conditions
}

func (b *loopBuilder) fail(Node) { b.failed, b.scope.lenient = true, true }

func (b *loopBuilder) require(condition Node) {
	b.Conditions = append(b.Conditions, condition)
	b.scope.assume(&condition)
}

func (b *loopBuilder) item(x syntax.Expr) {
	call, isCall := x.(*syntax.Call)
	switch {
	case b.isPath(x) && !b.isLabel(x):
		b.controlNamed(x, b.role)
	case isCall:
		b.tuple(call)
	case b.role == selecting:
		steps := len(b.Steps)
		if b.selection(x, b.target, len(b.Key)); b.target == nil && !b.failed {
			b.labelByMoved(x, steps)
		}
	case b.role == declaring:
		b.fail(b.errorf(x, "expected the name of a set, found %s; a declaration lists the sets that it is indexed by", b.brief(x)))
	default:
		b.fail(b.errorf(x, "expected a set to run over, as in i, (i, j) or i$condition; found %s", b.brief(x)))
	}
}

// selection adds a label or a moved index, at the given position of owner, to the key.
func (b *loopBuilder) selection(x syntax.Expr, owner *Symbol, position int) {
	if chain, ok := x.(*syntax.Chain); ok && chain.Level() == syntax.SumLevel {
		if set := b.peek(chain.Operands[0].X); set != nil && set.Kind == Set {
			before := len(b.Key)
			b.control(chain.Operands[0].X, set, selecting)
			b.Key = b.Key[:before]
		}
	}
	if b.isLabel(x) && owner == nil {
		b.fail(b.errorf(x, "the head of a constraint lists sets, not labels; use the label in the relation itself"))
		return
	}
	indices := b.index(x, owner, position)
	if indices[0].Op == Invalid {
		b.fail(Node{})
	}
	b.Key = append(b.Key, indices...)
}

// labelByMoved makes the head e(t+1) give an instance for each label that t+1 reaches, as in GAMS.
func (b *loopBuilder) labelByMoved(x syntax.Expr, stepsBefore int) {
	moved := b.nodes.New(b.Key[len(b.Key)-1])
	b.require(b.node(SameAs, x, *moved, *moved))
	if len(b.Steps) > stepsBefore {
		b.Steps[stepsBefore].Moved = moved
	}
}

// setNamed returns the set that x names, or nil after an error.
func (c *checker) setNamed(x syntax.Expr) *Symbol {
	if !c.isPath(x) {
		c.errorf(x, "expected the name of a set, found %s", c.brief(x))
		return nil
	}
	if name, ok := x.(*syntax.Name); ok {
		if _, isFormal := c.formal(name); isFormal {
			c.errorf(x, "%q is an argument of the function, so it is a number and not a set or an index", name.Text)
			return nil
		}
	}
	switch p, ok := c.locate(x, nil); {
	case !ok:
	case p.Kind != Set:
		c.misuse(x, p.Symbol, "%q is %s, but a set is needed here", c.brief(x), p.Noun())
	case len(p.path) > 0:
		c.ownToEach(x, p)
	default:
		return p.Symbol
	}
	return nil
}
