package reform

import (
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
)

// logicLowering turns propositions into linear rows on binary variables.
//
// Multiplying a proposition out into clauses can take exponential space. Here each clause distributes over
// at most one conjunction, and any other compound part gets a binary variable that rows make equal to its truth
// (Tseitin, 1968). A node is opened at most once, so the number of rows is linear in the size of the DAG.
// The added variables are functions of the model's, so they add no configurations.
type logicLowering struct {
	from   *expr.Graph
	p      *program.Program
	copier *expr.Rewriter
	ranges *interval.Ranges
	opened map[expr.ID]bool
	origin model.Origin // of the statement at hand
}

// claim is a proposition of the model's graph with the truth that is wanted of it.
type claim struct {
	node  expr.ID
	truth bool
}

func newLogicLowering(from *expr.Graph, p *program.Program) *logicLowering {
	l := &logicLowering{from: from, p: p, ranges: p.DeclaredRanges(), opened: map[expr.ID]bool{}}
	l.copier = expr.NewRewriter(from, p.Graph, func(id expr.ID) (expr.ID, bool) {
		switch {
		case from.Op(id) == expr.Var:
			return p.Graph.Var(from.Index(id)), true
		case from.Op(id).Logical():
			literal := l.define(id)
			if from.Op(id) != expr.Not {
				p.Literals = append(p.Literals, program.Literal{Node: literal, Proposition: id})
			}
			return literal, true
		}
		return 0, false
	})
	return l
}

// value copies an expression into the program; a proposition in it becomes an affine node worth 0 or 1.
func (l *logicLowering) value(origin model.Origin, id expr.ID) expr.ID {
	l.origin = origin
	return l.copier.Rewrite(id)
}

func (l *logicLowering) impose(statement model.Proposition) {
	l.origin = statement.Origin
	l.assert(claim{statement.Node, true}, l.negated(l.p.SwitchOf(statement.Disjunct)))
}

func (l *logicLowering) negated(literal expr.ID) expr.ID {
	return l.p.Graph.Combine(1, minus(literal))
}

func (l *logicLowering) literal(c claim) expr.ID {
	if c.truth {
		return l.copier.Rewrite(c.node)
	}
	return l.negated(l.copier.Rewrite(c.node))
}

// require adds a global row, unless the bounds imply it.
func (l *logicLowering) require(allowed interval.Interval, terms ...expr.Term) {
	body := l.p.Graph.Combine(0, terms...)
	if !l.ranges.Of(body).Within(allowed) {
		l.p.AddRow(l.origin, model.Global, allowed, plus(body))
	}
}

// open removes a leading Not from a claim, and returns its operator after De Morgan's laws (a false And is an Or).
// It returns Var for a node that must be treated as a literal: one that is not logical, or was expanded before.
func (l *logicLowering) open(c claim) (claim, expr.Op) {
	if l.from.Op(c.node) == expr.Not {
		c = claim{l.from.Arg(c.node, 0), !c.truth}
	}
	op := l.from.Op(c.node)
	switch {
	case !op.Logical() || l.opened[c.node]:
		return c, expr.Var
	case op == expr.And && !c.truth:
		return c, expr.Or
	case op == expr.Or && !c.truth:
		return c, expr.And
	}
	return c, op
}

func (l *logicLowering) operands(c claim) []claim {
	l.opened[c.node] = true
	var claims []claim
	for _, t := range l.from.Args(c.node) {
		claims = append(claims, claim{t.Node, c.truth})
	}
	return claims
}

// assert adds rows that make a claim hold unless the guard, a sum of guard literals, is at least 1.
func (l *logicLowering) assert(c claim, guard expr.ID) {
	c, op := l.open(c)
	switch op {
	case expr.And:
		for _, operand := range l.operands(c) {
			l.assert(operand, guard)
		}
	case expr.Or:
		l.assertAny(c, guard)
	case expr.Xor:
		a := l.literal(claim{l.from.Arg(c.node, 0), true})
		b := l.literal(claim{l.from.Arg(c.node, 1), c.truth})
		l.require(interval.AtLeast(1), plus(a), plus(b), plus(guard))
		l.require(interval.AtMost(1), plus(a), plus(b), minus(guard))
	case expr.NonNegative:
		if l.assertCount(c, guard) {
			return
		}
		fallthrough
	default:
		l.require(interval.AtLeast(1), plus(l.literal(c)), plus(guard))
	}
}

// assertAny asserts one compound operand of an Or, with the others as further guard literals.
func (l *logicLowering) assertAny(c claim, guard expr.ID) {
	var alternatives []claim
	for pending := []claim{c}; len(pending) > 0; {
		next, op := l.open(pending[len(pending)-1])
		pending = pending[:len(pending)-1]
		if op == expr.Or {
			pending = append(pending, l.operands(next)...)
		} else {
			alternatives = append(alternatives, next)
		}
	}
	kept := max(0, slices.IndexFunc(alternatives, func(c claim) bool { return l.from.Op(c.node).Logical() }))
	guards := []expr.Term{plus(guard)}
	for i, alternative := range alternatives {
		if i != kept {
			guards = append(guards, plus(l.literal(alternative)))
		}
	}
	l.assert(alternatives[kept], l.p.Graph.Combine(0, guards...))
}

// surplus is the whole-numbered expression that is at least zero just when a claim on a count holds.
func (l *logicLowering) surplus(c claim) expr.ID {
	count := l.copier.Rewrite(l.from.Arg(c.node, 0))
	if c.truth {
		return count
	}
	return l.p.Graph.Combine(-1, minus(count))
}

// assertCount is assert for a claim on a count. It adds nothing and returns false if the M would exceed maxCount.
func (l *logicLowering) assertCount(c claim, guard expr.ID) bool {
	surplus := l.surplus(c)
	if guard == l.p.Graph.Const(0) {
		l.require(interval.AtLeast(0), plus(surplus))
		return true
	}
	least := l.ranges.Of(surplus).Lo
	if least < -maxCount {
		return false
	}
	l.require(interval.AtLeast(0), plus(surplus), expr.Term{Coef: max(0, -least), Node: guard})
	return true
}

// maxCount is the largest coefficient that a row for a count gets; beyond it the count becomes a disjunction.
const maxCount = 1e5

// define returns the literal that equals a compound proposition.
func (l *logicLowering) define(id expr.ID) expr.ID {
	g, op := l.p.Graph, l.from.Op(id)
	if op == expr.NonNegative {
		return l.defineCount(id)
	}
	var literals []expr.ID
	for _, t := range l.from.Args(id) {
		literals = append(literals, l.literal(claim{t.Node, op != expr.Or && op != expr.Not}))
	}
	switch op {
	case expr.Not:
		return literals[0]
	case expr.And:
		return g.Var(l.conjunction(literals...))
	case expr.Or:
		return l.negated(g.Var(l.conjunction(literals...)))
	}
	a, b, differ := literals[0], literals[1], g.Var(l.p.AddVariable(l.origin, binary, true))
	l.require(interval.AtMost(2), plus(a), plus(b), plus(differ))
	l.require(interval.AtLeast(0), plus(a), plus(b), minus(differ))
	l.require(interval.AtLeast(0), plus(a), minus(b), plus(differ))
	l.require(interval.AtLeast(0), minus(a), plus(b), plus(differ))
	return differ
}

// conjunction adds the variable that is 1 just when all the literals are.
func (l *logicLowering) conjunction(literals ...expr.ID) int {
	index := l.p.AddVariable(l.origin, binary, true)
	all := l.p.Graph.Var(index)
	missing := []expr.Term{plus(all)}
	for _, literal := range literals {
		l.require(interval.AtMost(0), plus(all), minus(literal))
		missing = append(missing, plus(l.negated(literal)))
	}
	l.require(interval.AtLeast(1), missing...)
	return index
}

func (l *logicLowering) defineCount(id expr.ID) expr.ID {
	holds, fails := l.surplus(claim{id, true}), l.surplus(claim{id, false})
	if l.ranges.Of(holds).Abs().Up > maxCount-1 {
		disjuncts := addChoice(l.p, l.origin, model.Global, 2)
		l.p.AddRow(l.origin, disjuncts[0], interval.AtLeast(0), plus(holds))
		l.p.AddRow(l.origin, disjuncts[1], interval.AtLeast(0), plus(fails))
		return l.p.SwitchOf(disjuncts[0])
	}
	truth := l.p.Graph.Var(l.p.AddVariable(l.origin, binary, true))
	l.assertCount(claim{id, true}, l.negated(truth))
	l.assertCount(claim{id, false}, truth)
	return truth
}
