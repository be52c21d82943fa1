package heuristic

import (
	"container/heap"
	"math"
	"math/rand/v2"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/runtime/search"
)

// neighbourhoods chooses the variables that a large-neighbourhood search sets free.
type neighbourhoods struct {
	*search.State
	random     *rand.Rand
	subsolve   search.Method
	propagator *interval.Propagator

	open        []int
	isOpen      []bool    // by variable: it is an integer that is not fixed
	variablesOf [][]int32 // by row, with its indicator
	rowsOf      [][]int32 // by variable
	isChoice    []bool    // by row: an equality in binaries alone
	products    [][2][]int32
	curved      []int32 // the variables of other nonlinear operations
}

func (n *neighbourhoods) openIntegers() []int {
	if n.isOpen == nil {
		n.isOpen = make([]bool, len(n.Program.Variables))
		for _, j := range n.Integers {
			if n.isOpen[j] = !n.Bounds.Global[j].Fixed(); n.isOpen[j] {
				n.open = append(n.open, j)
			}
		}
	}
	return n.open
}

// link builds the graph of variables and rows, once.
func (n *neighbourhoods) link() {
	if n.rowsOf != nil {
		return
	}
	p, walker := n.Program, expr.NewWalker(n.Program.Graph)
	n.rowsOf = make([][]int32, len(p.Variables))
	for i, row := range p.Rows {
		variables := slices.DeleteFunc(slices.Clone(walker.Variables(row.Body)), func(j int32) bool { return n.Bounds.Global[j].Fixed() })
		n.isChoice = append(n.isChoice, row.Disjunct == model.Global && row.Range.Fixed() && !slices.ContainsFunc(variables, func(j int32) bool {
			return !p.Variables[j].Integer || n.Bounds.Global[j].Up-n.Bounds.Global[j].Lo > 1
		}))
		if row.Disjunct != model.Global {
			variables = append(variables, int32(p.Disjuncts[row.Disjunct].Indicator))
		}
		n.variablesOf = append(n.variablesOf, variables)
		for _, j := range variables {
			n.rowsOf[j] = append(n.rowsOf[j], int32(i))
		}
	}
}

// seed picks an open integer; half of the time, one that is in use.
func (n *neighbourhoods) seed() int {
	open, tries := n.openIntegers(), 1+20*n.random.IntN(2)
	for {
		if j := open[n.random.IntN(len(open))]; n.Best.X[j] != 0 || tries == 1 {
			return j
		}
		tries--
	}
}

// linked frees the integers that are nearest to a few seeds, along short rows. That finds a period, a scenario or a part
// of a flowsheet, since blocks are joined by few and long rows.
func (n *neighbourhoods) linked(count int) []int {
	var seeds []int
	for range 1 << n.random.IntN(3) {
		seeds = append(seeds, n.seed())
	}
	return n.around(seeds, count)
}

func (n *neighbourhoods) around(seeds []int, count int) (found []int) {
	n.link()
	reached, crossed := make([]bool, len(n.rowsOf)), make([]bool, len(n.variablesOf))
	var queue byDistance
	for _, j := range seeds {
		heap.Push(&queue, reach{int32(j), 0})
	}
	for len(found) < count {
		if len(queue) == 0 {
			heap.Push(&queue, reach{int32(n.seed()), 0})
			count--
		}
		next := heap.Pop(&queue).(reach)
		if reached[next.variable] {
			continue
		}
		if reached[next.variable] = true; n.isOpen[next.variable] {
			found = append(found, int(next.variable))
		}
		for _, i := range n.rowsOf[next.variable] {
			if crossed[i] {
				continue
			}
			crossed[i] = true
			length := math.Sqrt(float64(len(n.variablesOf[i]))) * (0.5 + n.random.Float64())
			for _, j := range n.variablesOf[i] {
				if !reached[j] {
					heap.Push(&queue, reach{j, next.distance + length*(0.8+0.4*n.random.Float64())})
				}
			}
			n.Work += 10 * float64(len(n.variablesOf[i]))
		}
	}
	return found
}

// window frees a few stretches of integers in the model's order, which mostly follows units or periods.
func (n *neighbourhoods) window(count int) (found []int) {
	open, stretches := n.openIntegers(), 1<<n.random.IntN(4)
	for range stretches {
		length := max(count/stretches, 1)
		first := slices.Index(open, n.seed()) - n.random.IntN(length) + len(open)
		for k := range length {
			found = append(found, open[(first+k)%len(open)])
		}
	}
	return found
}

// crossover frees the integers in which the best design differs from another good one, or from a relaxation's solution
// (Danna, Rothberg and Le Pape, 2005), and then those near them.
func (n *neighbourhoods) crossover(count int) []int {
	ranked := n.Ranked()
	others := [][]float64{n.Relaxed, n.LinearRelaxed}
	for range min(len(ranked), 3) {
		others = append(others, ranked[min(int(4*n.random.ExpFloat64()), len(ranked)-1)].Config)
	}
	others = slices.DeleteFunc(others, func(x []float64) bool { return x == nil })
	var differing []int
	if len(others) > 0 {
		other := others[n.random.IntN(len(others))]
		differing = slices.DeleteFunc(slices.Clone(n.openIntegers()), func(j int) bool { return math.Abs(other[j]-n.Best.X[j]) < 0.01 })
	}
	n.random.Shuffle(len(differing), func(a, b int) { differing[a], differing[b] = differing[b], differing[a] })
	return n.around(differing[:min(len(differing), count)], count)
}

// withTheirChoices adds the binaries that are on in the same choices as the given ones, without which those cannot change.
func (n *neighbourhoods) withTheirChoices(free []int) []int {
	n.link()
	done := map[int32]bool{}
	for _, j := range slices.Clone(free) {
		for _, i := range n.rowsOf[j] {
			if !n.isChoice[i] || done[i] {
				continue
			}
			done[i] = true
			for _, other := range n.variablesOf[i] {
				if n.Best.X[other] != 0 || len(n.variablesOf[i]) == 2 {
					free = append(free, int(other))
				}
			}
		}
	}
	return free
}

// cover returns variables whose fixing leaves the program linear: one factor of each product, and every other nonlinear operand.
func (n *neighbourhoods) cover() (fixed []int) {
	if n.products == nil && n.curved == nil {
		n.findNonlinear()
	}
	covered := make([]bool, len(n.Program.Variables))
	missing := func(variables []int32) (count int) {
		for _, j := range variables {
			if !covered[j] {
				count++
			}
		}
		return count
	}
	fix := func(variables []int32) {
		for _, j := range variables {
			if !covered[j] {
				covered[j], fixed = true, append(fixed, int(j))
			}
		}
	}
	fix(n.curved)
	side := n.random.IntN(2)
	for _, factors := range n.products {
		if missing(factors[0]) > 0 && missing(factors[1]) > 0 {
			fix(factors[side])
		}
	}
	return fixed
}

func (n *neighbourhoods) findNonlinear() {
	g, roots := n.Program.Graph, []expr.ID{n.Program.Objective}
	for _, row := range n.Program.Rows {
		roots = append(roots, row.Body)
	}
	walker := expr.NewWalker(g)
	for _, id := range slices.Clone(walker.Nodes(roots...)) {
		switch op := g.Op(id); op {
		case expr.Const, expr.Var, expr.Sum:
		case expr.Mul:
			n.products = append(n.products, [2][]int32{slices.Clone(walker.Variables(g.Arg(id, 0))), slices.Clone(walker.Variables(g.Arg(id, 1)))})
		case expr.Div:
			n.curved = walker.AppendVariables(n.curved, g.Arg(id, 1))
		default:
			n.curved = walker.AppendVariables(n.curved, id)
		}
	}
}

// reach is how far a variable is from the seeds.
type reach struct {
	variable int32
	distance float64
}

type byDistance []reach

func (q byDistance) Len() int           { return len(q) }
func (q byDistance) Less(a, b int) bool { return q[a].distance < q[b].distance }
func (q byDistance) Swap(a, b int)      { q[a], q[b] = q[b], q[a] }
func (q *byDistance) Push(r any)        { *q = append(*q, r.(reach)) }

func (q *byDistance) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
