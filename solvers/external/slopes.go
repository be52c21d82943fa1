package external

import (
	"math"
	"slices"
	"sync"
)

const (
	leastNoise   = 1e-11 // what rounding the inputs causes
	centralNoise = 1e-7  // from here up, forward differences are too rough

	traceShare = 0.05 // an input's size is at least this share of the largest in its port
	smallSize  = 1e-2 // below this, an input may be small by nature or may be passing through zero
	zeroSize   = 1e-9 // below this, it is taken for zero

	shortenings = 2 // how often a step is shortened when both sides fail
	shortenBy   = 8
)

// Slopes returns the derivatives by output and input, or nil if it fails. They are the simulator's own where it
// gives them, and otherwise finite differences within the bounds. An input whose bounds are equal gets zeros.
// An input is small or not by comparison with its unit.
func (s *Session) Slopes(block int, inputs, lo, up, units []float64) [][]float64 {
	outputs := s.Outputs(block, inputs)
	if outputs == nil {
		return nil
	}
	b := s.set.blocks[block]
	var own []float64
	if o := b.offer.Load(); o != nil && o.differentiable {
		own = s.cached(block, inputs, true)
	}
	point := roundAll(inputs)
	columns := make([][]float64, len(inputs))
	var group sync.WaitGroup
	var panics relay
	for j, size := range sizes(b.Inputs, point) {
		columns[j] = make([]float64, len(outputs))
		switch {
		case lo[j] >= up[j]:
		case own != nil:
			for i := range outputs {
				columns[j][i] = own[i*len(inputs)+j]
			}
		default:
			a := axis{session: s, block: block, point: point, outputs: outputs, input: j, noise: max(b.Noise, leastNoise)}
			a.confine(lo[j], up[j], units[j])
			group.Go(func() { panics.guard(func() { columns[j] = a.slopes(size, units[j]) }) })
		}
	}
	group.Wait()
	panics.resume()
	return transposed(columns, len(outputs))
}

// transposed returns nil if a column is missing or not finite.
func transposed(columns [][]float64, height int) [][]float64 {
	rows := make([][]float64, height)
	for i := range rows {
		rows[i] = make([]float64, len(columns))
	}
	for j, column := range columns {
		if column == nil || slices.ContainsFunc(column, notFinite) {
			return nil
		}
		for i, v := range column {
			rows[i][j] = v
		}
	}
	return rows
}

// sizes returns the scale of each input. A trace component among large flows needs a step that shows in their sum.
// Bounds play no part, so that callers with different bounds ask for the same points.
func sizes(ports []Port, point []float64) []float64 {
	var all []float64
	for _, p := range ports {
		values := point[len(all):][:p.size()]
		largest := 0.0
		for _, v := range values {
			largest = max(largest, math.Abs(v))
		}
		for _, v := range values {
			all = append(all, max(math.Abs(v), traceShare*largest))
		}
	}
	return all
}

// axis differentiates a block along one input.
type axis struct {
	session        *Session
	block, input   int
	point, outputs []float64
	lo, up, noise  float64
}

// sample is the outputs at an offset along the axis. They are nil if it is out of bounds or fails.
type sample struct {
	offset  float64
	outputs []float64
}

func (a *axis) confine(lo, up, unit float64) {
	x := a.point[a.input]
	if x > -zeroSize*unit && up > 0 {
		lo = max(lo, 0) // few simulators can bear a negative flow
	}
	a.lo, a.up = min(lo, x), max(up, x)
}

func (a *axis) central() bool { return a.noise >= centralNoise }

// step balances the error from noise, which goes as noise/h, against that from curvature, which goes as h for a
// forward difference and as h² for a central one.
func (a *axis) step(size float64) float64 {
	h := 2 * math.Sqrt(a.noise) * size
	if a.central() {
		h = math.Cbrt(a.noise) * size
	}
	if x := a.point[a.input]; !a.allows(round(x+h)) && !a.allows(round(x-h)) {
		h = max(a.up-x, x-a.lo) / 2
	}
	return h
}

func (a *axis) allows(x float64) bool { return a.lo <= x && x <= a.up }

// slopes returns the derivative of each output, or nil.
func (a *axis) slopes(size, unit float64) []float64 {
	if size >= smallSize*unit {
		return a.difference(a.step(size))
	}
	if size < zeroSize*unit {
		return a.difference(a.step(unit))
	}
	// A step in proportion to a small input may drown in noise, and a longer one may jump over all that matters.
	// So take both, and trust the longer one wherever the shorter cannot contradict it.
	h := a.step(size)
	short, long := both(a.difference, h, a.step(unit))
	if short == nil {
		return long
	}
	for i, slope := range long {
		if short[i] == 0 || math.Abs(slope-short[i]) <= 4*a.noise*math.Abs(a.outputs[i])/h {
			short[i] = slope
		}
	}
	return short
}

// difference returns the slopes over a step of h or, failing that, a shorter one.
func (a *axis) difference(h float64) []float64 {
	x := a.point[a.input]
	if round(x+h) == x || round(x-h) == x {
		return make([]float64, len(a.outputs)) // the bounds are equal but for rounding
	}
	for range 1 + shortenings {
		if near, far := a.samples(h); near.outputs != nil {
			return a.fit(near, far)
		}
		h /= shortenBy
	}
	return nil
}

// samples returns a sample a step away, on whichever side works, and for a noisy block another if it can.
func (a *axis) samples(h float64) (near, far sample) {
	if !a.central() {
		if near = a.sample(h); near.outputs == nil {
			near = a.sample(-h)
		}
		return near, sample{}
	}
	near, far = both(a.sample, h, -h)
	if near.outputs == nil {
		near, far, h = far, near, -h
	}
	if near.outputs != nil && far.outputs == nil {
		far = a.sample(2 * h) // a step this long needs the second order, on one side too
	}
	return near, far
}

func (a *axis) sample(offset float64) sample {
	from := a.point[a.input]
	to := round(from + offset)
	if to == from || !a.allows(to) {
		return sample{}
	}
	point := slices.Clone(a.point)
	point[a.input] = to
	return sample{to - from, a.session.Outputs(a.block, point)}
}

// fit returns the slopes, at the point, of the line or parabola through it and the samples.
func (a *axis) fit(near, far sample) []float64 {
	slopes := make([]float64, len(a.outputs))
	for i, y := range a.outputs {
		slopes[i] = (near.outputs[i] - y) / near.offset
		if far.outputs != nil && far.offset != near.offset {
			slopes[i] += (slopes[i] - (far.outputs[i]-y)/far.offset) * near.offset / (far.offset - near.offset)
		}
	}
	return slopes
}

// both returns f(x) and f(y), computed in parallel.
func both[T any](f func(float64) T, x, y float64) (fx, fy T) {
	var group sync.WaitGroup
	var panics relay
	group.Go(func() { panics.guard(func() { fy = f(y) }) })
	panics.guard(func() { fx = f(x) })
	group.Wait()
	panics.resume()
	return fx, fy
}
