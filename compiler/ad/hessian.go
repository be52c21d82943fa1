package ad

import (
	"context"
	"errors"
	"math"
	"slices"

	"isdc/compiler/expr"
)

// The Hessian of a weighted sum of functions is, by the chain rule,
//
//	Σ over nodes v, Σ over operands a, b of v:  adjoint(v) · ∂²v/∂a∂b · ∇a ∇bᵀ.
//
// One reverse sweep gives all adjoints. The sparse gradients ∇a come from a forward sweep over just
// the nodes that lie below a nonlinear one. Where each product lands is worked out once.

type hessianTape struct {
	start    []int32 // by node: where its gradient lies in columns and in Evaluator.slopes
	columns  []int32
	carries  []carry
	products []product
	targets  []int32 // for each product in turn, the Hessian entry of each pair of gradient entries
	row, col []int32
}

// carry adds one entry of an operand's gradient to its node's.
type carry struct{ to, from, edge int32 }

// product is one pair of operands of a nonlinear node, by their positions.
type product struct {
	node, firstTarget int32
	left, right       int32
}

// MostProducts limits the work of one Hessian, and so its memory, to about a gigabyte.
const MostProducts = 20_000_000

// ErrTooDense says that a Hessian would take more than MostProducts, as that of a function of a long sum does.
var ErrTooDense = errors.New("the Hessian is too dense")

// PlanHessian prepares HessianPattern and Hessian, once for the evaluator and its clones.
// Its error is ErrTooDense, or that of ctx.
func (e *Evaluator) PlanHessian(ctx context.Context) error {
	e.planning.Lock()
	defer e.planning.Unlock()
	if e.second != nil {
		return nil
	}
	h := &hessianTape{}
	if !h.planGradients(e.tape) || h.countProducts(e.tape) > MostProducts {
		return ErrTooDense
	}
	if err := h.planProducts(ctx, e.tape); err != nil {
		return err
	}
	e.second = h
	return nil
}

// HessianPattern returns the entries of the Hessian's lower triangle.
func (e *Evaluator) HessianPattern() (row, col []int32) { return e.second.row, e.second.col }

func (h *hessianTape) countProducts(t *tape) (count int) {
	for _, n := range t.nodes {
		for _, pair := range h.pairsOf(t, n) {
			left, right := len(h.pattern(t.operand[n.first+pair[0]])), len(h.pattern(t.operand[n.first+pair[1]]))
			if pair[0] == pair[1] {
				count += left * (left + 1) / 2
			} else {
				count += left * right
			}
		}
	}
	return count
}

func (h *hessianTape) pattern(node int32) []int32 { return h.columns[h.start[node]:h.start[node+1]] }

func (h *hessianTape) planGradients(t *tape) (fits bool) {
	needed := make([]bool, len(t.nodes))
	for i, n := range slices.Backward(t.nodes) {
		if needed[i] || n.op != expr.Sum {
			for _, operand := range t.operand[n.first:n.end] {
				needed[operand] = true
			}
		}
	}
	h.start = make([]int32, len(t.nodes)+1)
	for i, n := range t.nodes {
		if needed[i] {
			h.planGradient(t, n)
		}
		if h.start[i+1] = int32(len(h.columns)); len(h.carries) > MostProducts {
			return false
		}
	}
	return true
}

func (h *hessianTape) planGradient(t *tape, n node) {
	base := len(h.columns)
	if n.op == expr.Var {
		h.columns = append(h.columns, int32(n.number))
	}
	for _, operand := range t.operand[n.first:n.end] {
		h.columns = append(h.columns, h.pattern(operand)...)
	}
	slices.Sort(h.columns[base:])
	own := slices.Compact(h.columns[base:])
	h.columns = h.columns[:base+len(own)]
	for edge := n.first; edge < n.end; edge++ {
		operand := t.operand[edge]
		for k, column := range h.pattern(operand) {
			at, _ := slices.BinarySearch(own, column)
			h.carries = append(h.carries, carry{int32(base + at), h.start[operand] + int32(k), edge})
		}
	}
}

// curvedPairs lists, for each operator of two operands, the pairs with a second derivative.
var curvedPairs = map[expr.Op][][2]int32{
	expr.Mul:    {{0, 1}},
	expr.Div:    {{0, 1}, {1, 1}},
	expr.PowVar: {{0, 0}, {0, 1}, {1, 1}},
}

var soleOperand = [][2]int32{{0, 0}}

func (h *hessianTape) pairsOf(t *tape, n node) (pairs [][2]int32) {
	switch {
	case n.op.Smooth() || n.op == expr.Spline:
		return soleOperand
	case n.op != expr.External:
		return curvedPairs[n.op]
	}
	for j := range n.end - n.first {
		for i := range j + 1 {
			if len(h.pattern(t.operand[n.first+i])) > 0 && len(h.pattern(t.operand[n.first+j])) > 0 {
				pairs = append(pairs, [2]int32{i, j})
			}
		}
	}
	return pairs
}

func (h *hessianTape) planProducts(ctx context.Context, t *tape) error {
	entries := map[[2]int32]int32{}
	for i, n := range t.nodes {
		for _, pair := range h.pairsOf(t, n) {
			h.products = append(h.products, product{int32(i), int32(len(h.targets)), pair[0], pair[1]})
			right := h.pattern(t.operand[n.first+pair[1]])
			for k, a := range h.pattern(t.operand[n.first+pair[0]]) {
				if k%64 == 63 && ctx.Err() != nil {
					return ctx.Err()
				}
				partners := right
				if pair[0] == pair[1] {
					partners = right[:k+1]
				}
				for _, b := range partners {
					h.targets = append(h.targets, h.entry(entries, max(a, b), min(a, b)))
				}
			}
		}
	}
	return nil
}

func (h *hessianTape) entry(entries map[[2]int32]int32, row, col int32) int32 {
	at, ok := entries[[2]int32{row, col}]
	if !ok {
		at = int32(len(h.row))
		entries[[2]int32{row, col}] = at
		h.row, h.col = append(h.row, row), append(h.col, col)
	}
	return at
}

// Hessian writes the Hessian of weight·objective + multipliers·rows in pattern order.
func (e *Evaluator) Hessian(x []float64, weight float64, multipliers, hessian []float64) bool {
	e.differentiateAt(x)
	e.updateEstimates()
	e.sweepOperandGradients()
	e.sweepAdjoints(weight, multipliers)
	clear(hessian)
	for _, p := range e.second.products {
		if adjoint := e.adjoint[p.node]; adjoint != 0 {
			e.addProduct(p, adjoint*e.secondPartial(p), hessian)
		}
	}
	clear(e.adjoint)
	var total float64
	for _, v := range hessian {
		total += v
	}
	return e.finite && expr.Finite(total)
}

func (e *Evaluator) sweepOperandGradients() {
	h := e.second
	if e.slopes == nil {
		e.slopes = make([]float64, len(h.columns))
	}
	clear(e.slopes)
	for _, r := range e.reads {
		if h.start[r.node] < h.start[r.node+1] {
			e.slopes[h.start[r.node]] = 1
		}
	}
	for _, c := range h.carries {
		e.slopes[c.to] += e.partial[c.edge] * e.slopes[c.from]
	}
}

func (e *Evaluator) sweepAdjoints(weight float64, multipliers []float64) {
	e.adjoint[e.objective.root] = weight
	for i := range e.rows {
		e.adjoint[e.rows[i].root] += multipliers[i]
	}
	for i := len(e.nodes) - 1; i >= 0; i-- {
		if adjoint := e.adjoint[i]; adjoint != 0 {
			for edge := e.nodes[i].first; edge < e.nodes[i].end; edge++ {
				e.adjoint[e.operand[edge]] += adjoint * e.partial[edge]
			}
		}
	}
}

func (e *Evaluator) secondPartial(p product) float64 {
	n := &e.nodes[p.node]
	switch n.op {
	case expr.External:
		if s := e.estimates[p.node]; s != nil {
			return s.hessian[p.left*(n.end-n.first)+p.right]
		}
		return 0
	case expr.Mul:
		return 1
	case expr.Div:
		b := e.input(n.first + 1)
		if p.left == 0 {
			return -1 / (b * b)
		}
		return 2 * e.value[p.node] / (b * b)
	case expr.PowVar:
		a, b := e.input(n.first), e.input(n.first+1)
		switch p.left + p.right {
		case 0:
			return b * (b - 1) * math.Pow(a, b-2)
		case 1:
			return math.Pow(a, b-1) * (1 + b*math.Log(a))
		}
		return e.partial[n.first+1] * math.Log(a)
	}
	return e.bend[p.node]
}

func (e *Evaluator) addProduct(p product, factor float64, hessian []float64) {
	h, first := e.second, e.nodes[p.node].first
	a, b := e.operand[first+p.left], e.operand[first+p.right]
	left, right := e.slopes[h.start[a]:h.start[a+1]], e.slopes[h.start[b]:h.start[b+1]]
	leftColumns, rightColumns := h.pattern(a), h.pattern(b)
	targets := h.targets[p.firstTarget:]
	for i, slope := range left {
		slope *= factor
		if p.left == p.right {
			for j, other := range right[:i+1] {
				hessian[targets[j]] += slope * other
			}
			targets = targets[i+1:]
			continue
		}
		for j, other := range right {
			if leftColumns[i] == rightColumns[j] {
				other *= 2 // ∇a∇bᵀ and its transpose meet on the diagonal
			}
			hessian[targets[j]] += slope * other
		}
		targets = targets[len(right):]
	}
}
