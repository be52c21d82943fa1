package heuristic

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"isdc/compiler/expr"
	"isdc/runtime/search"
)

// annealing is simulated annealing on a lattice. A move changes one integer, and then others until the linear rows hold
// again (an ejection chain), so it swaps within an assignment or a permutation without knowing of either.
type annealing struct {
	*search.State
	random  *rand.Rand
	lattice *lattice
	checked bool
	starts  int // that it has looked for
}

func (h *annealing) ready(context.Context) bool {
	if !h.checked && h.HasChoices() {
		h.checked, h.lattice = true, newLattice(h.State)
	}
	return h.lattice != nil && !h.Exhaustive && h.Best.Feasible()
}

// opens reports whether it should go before any method. A convex program is left to its masters.
func (h *annealing) opens(ctx context.Context) bool {
	h.ready(ctx)
	return h.lattice != nil && len(h.lattice.open) >= params.openingSize && !h.Convex()
}

func (h *annealing) run(ctx context.Context, work float64) error {
	start := h.Best.X
	if start == nil {
		// All ones suit assignments, and all zeros suit packings.
		h.starts++
		v := roundAtRandom(ctx, h.State, h.random, slices.Repeat([]float64{float64(h.starts % 2)}, len(h.Program.Variables)), 0.9)
		if v == nil {
			return nil
		}
		start = v.Config
	}
	var walks [2]*walk
	for i := range walks {
		walks[i] = &walk{lattice: h.lattice, random: rand.New(rand.NewPCG(h.random.Uint64(), 1))}
	}
	err := search.InParallel(h.Jobs, len(walks), func(i int) error {
		walks[i].anneal(ctx, start, work)
		return nil
	})
	for _, w := range walks {
		if h.Work += w.work(); err == nil && w.least < h.Cutoff() {
			err = untraced(h.State, func() error { return h.SolveNew(ctx, []*search.Visit{h.NewVisit(w.best)}) })
		}
	}
	return err
}

// walk is one run of annealing. It keeps the linear rows, and accepts no move that adds to the violation of the others.
type walk struct {
	*lattice
	random *rand.Rand
	values *expr.Incremental

	x        []float64
	activity []float64 // by linear row
	violated []int     // linear rows; some may hold again
	chain    []change
	inChain  []bool
	visits   int // of entries of linear rows

	best  []float64
	least float64
}

type change struct {
	variable int
	by       float64
}

func (w *walk) work() float64 { return 0.5*float64(w.visits) + 0.4*float64(w.values.Work) }

func (w *walk) anneal(ctx context.Context, start []float64, work float64) {
	if !w.begin(start) {
		return
	}
	// The temperature is set from a few moves that are taken back. Cool runs refine the start, and hot ones forget it.
	uphill := w.typicalRise(work / 20)
	hottest := uphill * params.hottest * math.Pow(0.25, w.random.Float64())
	coolest := min(uphill*params.coolest, hottest/3)
	objective, violation := w.values.Value(w.objective), w.curvedViolation()
	for moves := 0; w.work() < work && (moves%256 != 0 || ctx.Err() == nil); moves++ {
		if violation == 0 && objective < w.least {
			w.least, w.best = objective, append(w.best[:0], w.x...)
		}
		if !w.move() {
			continue
		}
		temperature := hottest * math.Pow(coolest/hottest, w.work()/work)
		next, missed := w.values.Value(w.objective), w.curvedViolation()
		if missed < violation || missed == violation && next-objective <= temperature*w.random.ExpFloat64() {
			objective, violation = next, missed
			w.values.Commit()
		} else {
			w.undo()
		}
	}
}

func (w *walk) begin(start []float64) (defined bool) {
	roots := []expr.ID{w.objective}
	for _, row := range w.curved {
		roots = append(roots, row.Body)
	}
	w.x, w.least, w.values = slices.Clone(start), math.Inf(1), expr.NewIncremental(w.graph, roots...)
	w.activity, w.inChain = make([]float64, len(w.linear)), make([]bool, len(w.x))
	for i, row := range w.linear {
		for _, e := range row.entries {
			w.activity[i] += e.Coef * w.x[e.Column]
		}
	}
	return w.values.Reset(w.x)
}

// typicalRise is the median rise of the objective in the moves that it makes worse.
func (w *walk) typicalRise(work float64) float64 {
	rises, from := []float64{1e-12}, w.values.Value(w.objective)
	for len(rises) < 100 && w.work() < work {
		if w.move() {
			if rise := math.Abs(w.values.Value(w.objective) - from); rise > 0 {
				rises = append(rises, rise)
			}
			w.undo()
		}
	}
	slices.Sort(rises)
	return rises[len(rises)/2]
}

func (w *walk) curvedViolation() (total float64) {
	w.visits += 2 * len(w.curved)
	for _, row := range w.curved {
		value := w.values.Value(row.Body)
		if miss := math.Abs(value - row.Range.Clamp(value)); miss > 1e-9 {
			total += miss
		}
	}
	return total
}

// move makes a random move that keeps the linear rows and all functions defined, or else changes nothing.
func (w *walk) move() bool {
	for _, c := range w.chain {
		w.inChain[c.variable] = false
	}
	w.chain, w.violated, w.visits = w.chain[:0], w.violated[:0], w.visits+40
	j := w.open[w.random.IntN(len(w.open))]
	by := float64(2*w.random.IntN(2) - 1)
	if !w.box[j].Contains(w.x[j] + by) {
		by = -by
	}
	w.shift(change{j, by})
	for len(w.violated) > 0 {
		row := w.violated[len(w.violated)-1]
		if w.miss(row, 0) == 0 {
			w.violated = w.violated[:len(w.violated)-1]
			continue
		}
		repair, found := w.repair(row)
		if !found || len(w.chain) == params.longestChain {
			w.undo()
			return false
		}
		w.shift(repair)
	}
	for _, c := range w.chain {
		w.values.Set(c.variable, w.x[c.variable])
	}
	if !w.values.Update() {
		w.undo()
		return false
	}
	return true
}

func (w *walk) shift(c change) {
	w.x[c.variable], w.inChain[c.variable], w.chain = w.x[c.variable]+c.by, true, append(w.chain, c)
	w.visits += 2 * len(w.uses[c.variable])
	for _, u := range w.uses[c.variable] {
		if w.activity[u.row] += c.by * u.coef; w.miss(u.row, 0) > 0 {
			w.violated = append(w.violated, u.row)
		}
	}
}

func (w *walk) undo() {
	for _, c := range w.chain {
		w.x[c.variable] -= c.by
		for _, u := range w.uses[c.variable] {
			w.activity[u.row] -= c.by * u.coef
		}
	}
	w.values.Undo()
}

// miss is a linear row's violation, if its activity were to move.
func (w *walk) miss(row int, by float64) float64 {
	r, value := &w.linear[row], w.activity[row]+by
	if miss := r.scale * max(r.allowed.Lo-value, value-r.allowed.Up); miss > 1e-9 {
		return miss
	}
	return 0
}

// repair returns the step towards a row's range that leaves the least violation in all. Ties are broken at random.
func (w *walk) repair(row int) (best change, found bool) {
	r, least := &w.linear[row], math.Inf(1)
	direction := math.Copysign(1, r.allowed.Lo-w.activity[row])
	w.visits += len(r.entries)
	for _, e := range r.entries {
		c := change{e.Column, direction * math.Copysign(1, e.Coef)}
		if w.inChain[c.variable] || !w.box[c.variable].Contains(w.x[c.variable]+c.by) {
			continue
		}
		total := 0.3 * w.random.Float64()
		for _, u := range w.uses[c.variable] {
			total += w.miss(u.row, c.by*u.coef) - w.miss(u.row, 0)
		}
		if w.visits += 3 + 2*len(w.uses[c.variable]); total < least {
			best, least, found = c, total, true
		}
	}
	return best, found
}
