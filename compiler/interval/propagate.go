package interval

import (
	"math"

	"isdc/compiler/expr"
)

// Unguarded is the Guard of a constraint that always holds.
const Unguarded = -1

// Constraint keeps Body defined and within Range while the binary variable Guard is 1.
type Constraint struct {
	Body  expr.ID
	Range Interval
	Guard int
}

// Change is a variable's bounds before one tightening.
type Change struct {
	Variable int
	Old      Interval
}

// Propagator tightens a box with constraints on smooth expressions, and can take its steps back.
// Each constraint is swept forwards and backwards (HC4-revise; Benhamou et al., 1999), and again when
// one of its variables shrinks by enough to matter.
type Propagator struct {
	Box []Interval // read only

	graph       *expr.Graph
	integer     []bool
	constraints []Constraint
	nodes       []expr.ID  // of one constraint after another, operands first
	firstNode   []int32    // by constraint, and one more
	links       []links    // by variable
	linked      []int32    // the constraints that links point at
	ranges      []Interval // by node
	narrowed    []bool     // by node: tighter than its operands imply

	queue  []int32
	queued []bool
	trail  []Change
	work   int
	budget int // of the Propagate under way; otherwise the largest int
	next   int // where that is in the queue

	// Failed is the constraint that the last failed propagation ended on.
	Failed int
}

func (p *Propagator) nodesOf(c int32) []expr.ID { return p.nodes[p.firstNode[c]:p.firstNode[c+1]] }

// tolerance is how far a constraint must be missed, relative to its size, to count as impossible.
const tolerance = 1e-6

// NewPropagator takes over box, and queues every constraint in force for the first Propagate.
func NewPropagator(g *expr.Graph, box []Interval, integer []bool, constraints []Constraint) *Propagator {
	p := &Propagator{
		Box: box, graph: g, integer: integer, constraints: constraints, budget: math.MaxInt,
		queued: make([]bool, len(constraints)),
		ranges: make([]Interval, g.Len()), narrowed: make([]bool, g.Len()),
	}
	p.listNodes()
	p.placeLinks()
	for i, c := range constraints {
		if p.inForce(c) {
			p.enforce(int32(i))
		}
	}
	return p
}

func (p *Propagator) inForce(c Constraint) bool {
	return c.Guard == Unguarded || p.Box[c.Guard].Lo == 1
}

func (p *Propagator) listNodes() {
	size := 0 // exact if all are linear
	for _, c := range p.constraints {
		size += 1 + len(p.graph.Args(c.Body))
	}
	p.nodes, p.firstNode = make([]expr.ID, 0, size), make([]int32, len(p.constraints)+1)
	walker := expr.NewWalker(p.graph)
	for i, c := range p.constraints {
		p.nodes = append(p.nodes, walker.Nodes(c.Body)...)
		p.firstNode[i+1] = int32(len(p.nodes))
	}
}

func (p *Propagator) enqueue(c int32) {
	if !p.queued[c] {
		p.queued[c] = true
		p.queue = append(p.queue, c)
	}
}

// Mark names the present state for Undo and Changes.
func (p *Propagator) Mark() int { return len(p.trail) }

// Changes lists the tightenings since a mark, oldest first.
func (p *Propagator) Changes(mark int) []Change { return p.trail[mark:] }

// Undo returns to a mark.
func (p *Propagator) Undo(mark int) {
	for len(p.trail) > mark {
		c := p.trail[len(p.trail)-1]
		p.trail = p.trail[:len(p.trail)-1]
		if c.Old.Lo < 1 && p.Box[c.Variable].Lo == 1 {
			for _, guarded := range p.guardedBy(c.Variable) {
				p.release(guarded)
			}
		}
		p.Box[c.Variable] = c.Old
	}
	p.dropQueue(0)
}

func (p *Propagator) dropQueue(from int) {
	for _, c := range p.queue[from:] {
		p.queued[c] = false
	}
	p.queue = p.queue[:0]
}

// Restrict narrows a variable and queues its constraints. It returns false if no value is left.
func (p *Propagator) Restrict(v int, to Interval) bool {
	old := p.Box[v]
	if p.integer[v] {
		to = Interval{math.Ceil(to.Lo - tolerance), math.Floor(to.Up + tolerance)}
		if old.Meet(to).Empty() {
			return false
		}
	}
	next, ok := nearMeet(old, to)
	if !ok || !worthwhile(old, next) {
		return ok
	}
	p.trail = append(p.trail, Change{v, old})
	p.Box[v] = next
	if old.Lo < 1 && next.Lo == 1 {
		for _, c := range p.guardedBy(v) {
			p.enforce(c)
		}
	}
	p.work += len(p.watchersOf(v)) / 8
	for _, c := range p.watchersOf(v) {
		if len(p.queue)-p.next > p.budget-p.work {
			break // the budget will end before the queue does
		}
		p.enqueue(c)
	}
	return true
}

// Limit gives a constraint that is in force a new range, and queues it. Undo does not take that back.
func (p *Propagator) Limit(constraint int, to Interval) {
	p.constraints[constraint].Range = to
	p.enqueue(int32(constraint))
}

// leastGain is the smallest step by which a bound moves, unless that fixes its variable.
const leastGain = 1e-7

// worthwhile stops chains of ever smaller gains, and bounds that creep towards infinity.
func worthwhile(old, next Interval) bool {
	const huge = 1e15
	if next == old || next.Lo > huge || next.Up < -huge {
		return false
	}
	if next.Fixed() {
		return true
	}
	gains := func(was, now float64) bool {
		step := max(1e-3*min(next.Up-next.Lo, math.Abs(now)), leastGain*max(1, math.Abs(now)))
		return math.Abs(now) < huge && math.Abs(now-was) > step
	}
	return gains(old.Lo, next.Lo) || gains(old.Up, next.Up)
}

// nearMeet intersects two intervals. If they miss each other within the tolerance, it gives the near end of a.
func nearMeet(a, b Interval) (Interval, bool) {
	both := a.Meet(b)
	if !both.Empty() {
		return both, true
	}
	if b.Empty() {
		return both, false
	}
	end := a.Clamp(b.Lo)
	return Point(end), both.Lo-both.Up <= tolerance*max(1, math.Abs(end))
}

// longRow is the size from which a constraint that exceeds the whole budget is passed over.
const longRow = 5000

// Propagate revises the queued constraints until nothing changes or it has visited about budget nodes.
// It returns false if it proves that they cannot all hold; the box is then meaningless until Undo.
func (p *Propagator) Propagate(budget int) bool {
	p.work, p.budget = 0, budget
	defer func() {
		p.dropQueue(p.next)
		p.next, p.budget = 0, math.MaxInt
	}()
	for ; p.next < len(p.queue) && p.work < budget; p.next++ {
		c := p.queue[p.next]
		p.queued[c] = false
		if size := len(p.nodesOf(c)); size > budget && size > longRow {
			continue
		}
		p.work += len(p.nodesOf(c))
		if !p.revise(c) {
			p.Failed = int(c)
			return false
		}
	}
	return true
}

// QueueAll queues every constraint in force, whether or not its variables have changed.
func (p *Propagator) QueueAll() {
	for i, c := range p.constraints {
		if p.inForce(c) {
			p.enqueue(int32(i))
		}
	}
}

// Work is the number of nodes that the last Propagate visited.
func (p *Propagator) Work() int { return p.work }
