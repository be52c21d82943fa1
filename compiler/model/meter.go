package model

import (
	"cmp"
	"math"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
)

// A row is judged on its own scale at the point. Its constants and its terms in discrete variables are first added
// up into one number, so that an M and the constant that it cancels count for nothing. The row may then be missed by
// the Tolerance times the least of:
//
//   - its magnitude: the sum of its terms' sizes and of their response to a relative change in the variables,
//     so that a row of tiny terms does not pass by default;
//   - 1, or a millionth of its largest term if that is more, so that large terms that cancel hide little.

const (
	largeTermShare = 1e-6
	// sumRounding is the error of a sum, relative to its terms.
	sumRounding = 1e-15
)

// Meter measures violations at one point.
type Meter struct {
	graph     *expr.Graph
	at        *expr.Point
	variable  func(j int) (leastSize float64, discrete bool)
	tolerance float64
	noisy     bool
	gauges    []gauge // by node
}

// gauge is a node's value with its scale.
type gauge struct {
	value      float64 // a sum's is exact in its constants and discrete terms
	magnitude  float64
	gross      float64 // the sum of the sizes of its continuous terms, with products multiplied out
	rounding   float64 // an estimate of the error in computing it
	known      bool
	continuous bool // it reads a continuous variable or a simulator
	divides    bool // by something continuous
	dephased   bool // some angle in it is so large that its last digits decide its sine
}

// MeterAt returns the meter of the model's rows at x, which it keeps.
func (m *Model) MeterAt(x []float64) *Meter {
	var noise float64
	for _, e := range m.Externals {
		noise = max(noise, e.Noise, math.SmallestNonzeroFloat64)
	}
	return NewMeter(m.Graph, x, noise, func(j int) (float64, bool) {
		return m.Variables[j].LeastSize(), m.Variables[j].Kind != Continuous
	})
}

// NewMeter returns a meter for any graph. noise is that of the simulators, or 0 if there are none.
func NewMeter(g *expr.Graph, x []float64, noise float64, variable func(j int) (leastSize float64, discrete bool)) *Meter {
	return &Meter{graph: g, at: g.At(x), variable: variable, tolerance: ToleranceFor(noise), noisy: noise > 0, gauges: make([]gauge, g.Len())}
}

// LeastSize is what the variable counts as while it is nearer to zero: a small share of the scale or start that the
// modeller gave. Its bounds may stand for infinity, so they count for less.
func (v Variable) LeastSize() float64 {
	const givenShare, boundShare = 1e-6, 1e-9
	if given := cmp.Or(v.Scale, math.Abs(v.Start)); given > 0 && expr.Finite(given) {
		return givenShare * given
	}
	return boundShare * min(1, max(math.Abs(v.Lo), math.Abs(v.Up)))
}

func (m *Meter) leastSize(j int) float64 {
	const noisyFactor = 1e9 // no solver makes a noisy flow vanish
	size, _ := m.variable(j)
	if m.noisy {
		return noisyFactor * size
	}
	return size
}

// Violation is how far a row lies outside its range, in units that make the model's tolerance the most that it may.
// It is negative if the row has slack, and NaN if it is undefined or not [Meter.Reliable].
func (m *Meter) Violation(body expr.ID, allowed interval.Interval) float64 {
	return m.ViolationIn(1, body, allowed)
}

// ViolationIn is Violation for a row that is one of the model's divided by unit.
func (m *Meter) ViolationIn(unit float64, body expr.ID, allowed interval.Interval) float64 {
	if math.IsNaN(m.at.Value(body)) {
		return math.NaN()
	}
	t, violation := m.sumUp(body), math.Inf(-1)
	if !m.reliable(t.less(0), largeTermShare*t.largest) {
		return math.NaN()
	}
	if expr.Finite(allowed.Up) {
		violation = t.less(allowed.Up).violation(1/unit, m.noisy)
	}
	if expr.Finite(allowed.Lo) {
		violation = max(violation, -t.less(allowed.Lo).violation(1/unit, m.noisy))
	}
	return violation
}

// tally is a sum with its constants and discrete terms folded into one. Until it is closed by less, its gauge is
// that of the continuous terms alone.
type tally struct {
	gauge
	largest, largestUndivided   float64 // the sizes of continuous terms
	folded, lost                float64 // the sum of the others, and the rounding error in that
	foldedGross, smallestFolded float64
}

func (m *Meter) sumUp(id expr.ID) tally {
	t := tally{smallestFolded: math.Inf(1)}
	var buffer [8]expr.Term
	parts, constant := m.graph.Parts(buffer[:0], 1, id)
	t.fold(constant)
	for _, part := range parts {
		g, coef := m.gaugeOf(part.Node), math.Abs(part.Coef)
		value := part.Coef * g.value
		if t.inherit(g); !g.continuous {
			t.fold(value)
			continue
		}
		t.continuous, t.value = true, t.value+value
		t.magnitude, t.gross = t.magnitude+coef*g.magnitude, t.gross+coef*g.gross
		t.rounding += coef*g.rounding + epsilon*math.Abs(t.value)
		if coef != 1 {
			t.rounding += epsilon * math.Abs(value)
		}
		t.largest = max(t.largest, math.Abs(value), coef*m.noiseFloor(part.Node))
		if !g.divides {
			t.largestUndivided = max(t.largestUndivided, math.Abs(value))
		}
	}
	return t
}

// less closes the sum, with a level taken from it.
func (t tally) less(level float64) tally {
	t.fold(-level)
	// What is left of 0.1 + 0.2 - 0.3 is rounding.
	if t.folded += t.lost; math.Abs(t.folded) <= sumRounding*t.foldedGross {
		t.folded = 0
	}
	t.value += t.folded
	t.rounding += epsilon * math.Abs(t.value)
	t.magnitude, t.gross = t.magnitude+math.Abs(t.folded), t.gross+math.Abs(t.folded)
	return t
}

// fold adds by Knuth's two-sum, so that a small constant survives an M that cancels.
func (t *tally) fold(v float64) {
	if v == 0 {
		return
	}
	sum := t.folded + v
	part := sum - t.folded
	t.folded, t.lost = sum, t.lost+(t.folded-(sum-part))+(v-part)
	t.foldedGross, t.smallestFolded = t.foldedGross+math.Abs(v), min(t.smallestFolded, math.Abs(v))
}

// violation is the closed sum relative to its scale.
func (t tally) violation(one float64, noisy bool) float64 {
	if t.value != 0 {
		return t.value / t.scale(one, noisy)
	}
	return 0
}

// scale is what the sum is measured against. one is what the model's 1 has become.
func (t tally) scale(one float64, noisy bool) float64 {
	switch {
	case !t.continuous:
		return min(one, t.smallestFolded)
	case noisy:
		return max(min(one, t.magnitude), t.largest, math.Abs(t.folded))
	}
	// No point does better than the rounding of the sum, and of the variables themselves.
	unavoidable := max(sumRounding/Tolerance*t.gross, min(sumRounding/Tolerance*t.magnitude, t.largest))
	return max(min(t.magnitude, max(one, largeTermShare*t.largest)), unavoidable)
}

// Allowance is by how much a row that binds may be missed. unit is as for ViolationIn.
func (m *Meter) Allowance(unit float64, body expr.ID, allowed interval.Interval) float64 {
	return m.tolerance * m.sumUp(body).less(allowed.Clamp(m.at.Value(body))).scale(1/unit, m.noisy)
}

const (
	largestAngle = 1e8
	epsilon      = 0x1p-52 // the relative error of one operation
)

func (g *gauge) inherit(operand gauge) {
	g.divides, g.dephased = g.divides || operand.divides, g.dephased || operand.dephased
}

func (m *Meter) gaugeOf(id expr.ID) gauge {
	if !m.gauges[id].known {
		m.gauges[id] = m.measure(id)
		if m.gauges[id].known = true; m.graph.Op(id) != expr.Sum {
			m.gauges[id].value = m.at.Value(id)
		}
	}
	return m.gauges[id]
}

func (m *Meter) measure(id expr.ID) gauge {
	g, size := m.graph, math.Abs(m.at.Value(id))
	switch op := g.Op(id); op {
	case expr.Var:
		if _, discrete := m.variable(g.Index(id)); discrete {
			return gauge{magnitude: size, gross: size}
		}
		return gauge{magnitude: max(size, m.leastSize(g.Index(id))), gross: size, continuous: true}
	case expr.Sum:
		return m.sumUp(id).less(0).gauge
	case expr.Mul:
		a, b := m.gaugeOf(g.Arg(id, 0)), m.gaugeOf(g.Arg(id, 1))
		left, right := math.Abs(m.at.Value(g.Arg(id, 0))), math.Abs(m.at.Value(g.Arg(id, 1)))
		a.magnitude, a.rounding = max(a.magnitude*right, b.magnitude*left), a.rounding*right+b.rounding*left+epsilon*size
		a.gross, a.continuous = a.gross*b.gross, a.continuous || b.continuous
		a.inherit(b)
		return a
	}
	own := gauge{magnitude: size, gross: size, rounding: epsilon * size, continuous: g.Op(id) == expr.External}
	for k, arg := range g.Args(id) {
		operand := m.gaugeOf(arg.Node)
		if own.inherit(operand); !operand.continuous {
			continue
		}
		own.continuous = true
		if slope := math.Abs(m.slope(id, k)); expr.Finite(slope * operand.magnitude) {
			own.magnitude, own.rounding = own.magnitude+slope*operand.magnitude, own.rounding+slope*operand.rounding
		}
		own.divides = own.divides || g.Op(id) == expr.Div && k == 1 || g.Op(id) == expr.Pow && g.Number(id) < 0
		periodic := g.Op(id) == expr.Sin || g.Op(id) == expr.Cos || g.Op(id) == expr.Tan
		own.dephased = own.dephased || periodic && operand.gross > largestAngle
	}
	return own
}

// slope is a node's derivative by one of its operands, or 0 for a simulator's output.
func (m *Meter) slope(id expr.ID, operand int) float64 {
	g, f := m.graph, m.at.Value(id)
	u := m.at.Value(g.Arg(id, operand))
	switch op := g.Op(id); {
	case op == expr.Div && operand == 0:
		return 1 / m.at.Value(g.Arg(id, 1))
	case op == expr.Div:
		return -f / u
	case op == expr.PowVar && operand == 0:
		return f * m.at.Value(g.Arg(id, 1)) / u
	case op == expr.PowVar:
		return f * math.Log(m.at.Value(g.Arg(id, 0)))
	case op.Smooth():
		first, _ := expr.Slopes(op, g.Number(id), u, f)
		return first
	case op.Curved():
		_, first, _ := g.Curve(id).At(u)
		return first
	case op.Kinked() && math.Abs(u) == math.Abs(f):
		return 1
	}
	return 0
}

// Reliable reports whether a row's body means something. It does not if it has the sine of a vast angle. Nor does it
// beside 0/0, as in a logarithmic mean whose ends all but meet, where a division magnifies rounding errors beyond the tolerance.
func (m *Meter) Reliable(body expr.ID) bool {
	t := m.sumUp(body).less(0)
	return m.reliable(t, largeTermShare*t.largest)
}

// ReliableObjective is Reliable for an objective, whose value must also survive its own terms' cancelling.
func (m *Meter) ReliableObjective(id expr.ID) bool { return m.reliable(m.sumUp(id).less(0), 0) }

func (m *Meter) reliable(t tally, size float64) bool {
	size = max(size, min(1, t.magnitude), math.Abs(t.value), t.largestUndivided)
	return !t.dephased && (!t.divides || m.noisy || t.rounding <= Tolerance*size)
}

// violationOfLargestTerm is Violation before standard 2.
func (m *Meter) violationOfLargestTerm(body expr.ID, allowed interval.Interval) float64 {
	value := m.at.Value(body)
	excess, size := allowed.Lo-value, math.Abs(allowed.Lo)
	if value-allowed.Up > excess {
		excess, size = value-allowed.Up, math.Abs(allowed.Up)
	}
	if !expr.Finite(size) {
		return excess
	}
	parts, constant := m.graph.Parts(nil, 1, body)
	if len(parts) == 0 {
		size = max(size, math.Abs(constant))
	}
	for _, t := range parts {
		size = max(size, math.Abs(t.Coef)*max(math.Abs(m.at.Value(t.Node)), m.noiseFloor(t.Node)))
	}
	return excess / max(1, size)
}

// noiseFloor is the least size that a simulator's output counts as. One that is a small difference, such as a duty
// near zero, still carries the noise of the large inputs that it comes from.
func (m *Meter) noiseFloor(id expr.ID) (size float64) {
	g := m.graph
	if g.Op(id) != expr.External || g.Simulators() == nil {
		return 0
	}
	for _, input := range g.Args(id) {
		size = max(size, math.Abs(m.at.Value(input.Node)))
	}
	block, _ := g.Source(id)
	noise := g.Simulators().Noise(block)
	return size * 10 * noise / ToleranceFor(noise)
}
