package solve_test

import (
	"math"
	"math/rand/v2"
	"slices"
)

type curvature int

const (
	linearShape curvature = iota
	convexShape
	nonconvexShape
)

type choices int

const (
	noChoices choices = iota
	integerChoices
	disjunctiveChoices
)

type modelClass struct {
	name    string
	shape   curvature
	choices choices
}

var modelClasses = []modelClass{
	{"LP", linearShape, noChoices},
	{"MILP", linearShape, integerChoices},
	{"linear GDP", linearShape, disjunctiveChoices},
	{"convex NLP", convexShape, noChoices},
	{"convex MINLP", convexShape, integerChoices},
	{"convex GDP", convexShape, disjunctiveChoices},
	{"nonconvex NLP", nonconvexShape, noChoices},
	{"nonconvex MINLP", nonconvexShape, integerChoices},
	{"nonconvex GDP", nonconvexShape, disjunctiveChoices},
}

// A plantedModel is a specimen in natural units, with what is known about it by construction.
type plantedModel struct {
	specimen
	class     modelClass
	planted   []float64   // a feasible point; nil if the model is infeasible
	hints     [][]float64 // further points, which need not be feasible
	unbounded bool
}

// planter lays rows through or near a planted point. In a convex model it then chooses the objective so that the
// point meets the KKT conditions for its own discrete choices.
type planter struct {
	*rand.Rand
	plantedModel
	reals   int          // the first variables are the continuous ones
	mixed   []int        // the variables that linear terms read
	binding []constraint // the rows that are active at the planted point
	fenced  bool         // a row bounds the variables that are at least 0
}

func plant(seed uint64) plantedModel {
	p := planter{Rand: rand.New(rand.NewPCG(seed, 11))}
	p.class = modelClasses[seed%uint64(len(modelClasses))]
	p.addVariables()
	valley := p.class.shape == convexShape && p.planted[0] == p.planted[1] && p.planted[0] > 0
	var chosenRows []constraint // for the first disjunct that is true at the planted point
	switch {
	case valley && p.class.choices == disjunctiveChoices && p.chance(0.5):
		chosenRows = append(chosenRows, p.valley())
	case valley:
		p.rows = append(p.rows, p.valley())
	}
	p.addChoices(chosenRows)
	for range 1 + p.IntN(p.reals) - min(1, int(p.class.choices)) {
		p.rows = append(p.rows, p.row(p.planted, true))
	}
	if p.class.shape == nonconvexShape || p.chance(0.5) {
		p.addFence()
	}
	p.addObjective()
	switch {
	case p.chance(0.07):
		p.addContradiction()
	case p.class.shape == convexShape && p.chance(0.06):
		p.addRunaway()
	}
	p.chooseUnits(p.Rand)
	p.solveIfLinear()
	return p.plantedModel
}

func (m *plantedModel) solveIfLinear() {
	if m.class.shape != linearShape || m.planted == nil {
		return
	}
	var optimum []float64
	if optimum, m.unbounded = m.solveExactly(); optimum != nil {
		m.hints = [][]float64{optimum}
	}
}

func (p *planter) chance(probability float64) bool { return p.Float64() < probability }

// number has three decimals, so that two constraints seldom just touch.
func (p *planter) number(lo, up float64) float64 { return roundTo(lo+(up-lo)*p.Float64(), 3) }

func roundTo(v float64, decimals int) float64 {
	return math.Round(v*math.Pow10(decimals)) / math.Pow10(decimals)
}

func (p *planter) side() float64 { return float64(2*p.IntN(2) - 1) }

func (p *planter) weight() float64 { return p.side() * p.number(0.2, 3) }

func (p *planter) powerOfTen(least, most int) float64 {
	return math.Pow10(least + p.IntN(most-least+1))
}

func (p *planter) add(domain string, lo, up, planted float64) int {
	p.variables, p.planted = append(p.variables, unknown{domain, lo, up, 1}), append(p.planted, planted)
	return len(p.variables) - 1
}

func (p *planter) addVariables() {
	switch {
	case p.class.shape == nonconvexShape:
		p.reals = 2 + p.IntN(2)
	case p.class.choices == noChoices:
		p.reals = 2 + p.IntN(7)
	default:
		p.reals = 2 + p.IntN(3)
	}
	looseShare := []float64{0, 0.3, 0.6, 1}[p.IntN(4)]
	for j := range p.reals {
		lo, up, at := 0.0, p.number(4.1, 8), p.number(0.3, 4)
		switch {
		case j == 1 && p.chance(0.35): // on the floor of a valley
			at = max(0, p.planted[0])
		case p.chance(0.15):
			at = 0
		case p.chance(0.25) && p.class.shape != nonconvexShape:
			lo, at = -p.number(3.1, 6), p.number(-3, 4)
		}
		if p.chance(looseShare) {
			far := p.powerOfTen(2, 11)
			if p.chance(0.45) {
				far = math.Inf(1)
			}
			if lo < 0 {
				lo = -far
			}
			if lo == 0 || p.chance(0.8) {
				up = far
			}
		}
		p.mixed = append(p.mixed, p.add(realDomain, lo, up, at))
	}
}

// elsewhere returns a point near the planted one, within the bounds.
func (p *planter) elsewhere() []float64 {
	x := make([]float64, len(p.variables))
	for j, v := range p.variables {
		if x[j] = max(v.lo, min(v.up, p.number(-2, 7))); !v.continuous() {
			x[j] = math.Round(x[j])
		}
	}
	return x
}

func (p *planter) linearSum(terms int) formula {
	first := p.IntN(p.reals)
	sum := constantSum(0).plus(p.weight(), variableAt(first))
	for _, k := range p.Perm(len(p.mixed)) {
		if j := p.mixed[k]; j != first && len(sum.operands) < terms {
			sum = sum.plus(p.weight(), variableAt(j))
		}
	}
	return sum
}

func shiftedVariable(j int, shift float64) formula { return constantSum(shift).plus(1, variableAt(j)) }

// plusConvex adds a convex term to a sum.
func (p *planter) plusConvex(sum formula) formula {
	j, weight, kinds := p.IntN(p.reals), p.number(0.2, 2), 3
	if p.variables[j].lo >= 0 {
		kinds = 7
	}
	positive := shiftedVariable(j, p.number(0.2, 1.5))
	switch p.IntN(kinds) {
	case 0:
		return sum.plus(weight, raised(shiftedVariable(j, -p.number(0, 4)), 2))
	case 1:
		return sum.plus(weight/4, raised(p.linearSum(2), 2))
	case 2:
		return sum.plus(weight, applied(opExp, constantSum(0).plus(p.side()*p.number(0.1, 0.6), variableAt(j))))
	case 3:
		return sum.plus(-weight, applied(opLog, positive))
	case 4:
		return sum.plus(weight, raised(positive, -1))
	case 5:
		return sum.plus(-weight, raised(positive, 0.5))
	}
	return sum.plus(weight, raised(variableAt(j), 1.5))
}

// plusCurved adds a term of the model's shape to a sum.
func (p *planter) plusCurved(sum formula) formula {
	if p.class.shape == convexShape {
		return p.plusConvex(sum)
	}
	pair := p.Perm(p.reals)
	x, y := variableAt(pair[0]), variableAt(pair[1])
	switch p.IntN(6) {
	case 0, 1:
		return sum.plus(p.weight()/2, applied(opProduct, x, y))
	case 2:
		return sum.plus(p.number(0.5, 4), raised(x, 0.6))
	case 3:
		return sum.plus(p.number(0.5, 4), applied(opLog, shiftedVariable(pair[0], 1)))
	case 4:
		return sum.plus(-p.number(0.2, 2), applied(opExp, constantSum(0).plus(-p.number(0.1, 1), x)))
	}
	return sum.plus(-p.number(0.1, 1), raised(shiftedVariable(pair[0], -p.number(0, 4)), 2))
}

// atMost returns a row that x meets with some slack, and by a margin that rounding cannot use up.
func atMost(body formula, x []float64, slack float64) constraint {
	return constraint{body, "<=", math.Ceil((body.at(x)+slack+1e-6)*1e5) / 1e5, 1}
}

func (p *planter) body() (sum formula, linear bool) {
	if p.class.shape == linearShape || p.chance(0.45) {
		return p.linearSum(1 + p.IntN(3)), true
	}
	if sum = p.plusCurved(p.linearSum(1 + p.IntN(2))); p.chance(0.3) {
		sum = p.plusCurved(sum)
	}
	return sum, false
}

// mayBind keeps the active rows fewer than the variables, so that the feasible set is seldom a sliver.
func (p *planter) mayBind() bool { return len(p.binding) < p.reals-1 }

// row returns a row that x meets. It is on if x is the planted point and the row applies there.
func (p *planter) row(x []float64, on bool) constraint {
	body, linear := p.body()
	if on && !p.mayBind() || p.chance(0.4) {
		return p.eitherWayRound(atMost(body, x, p.number(0.05, 2)))
	}
	row := atMost(body, x, 0)
	switch {
	case linear && p.chance(0.4):
		row.sign, row.level = "==", roundTo(body.at(x), 9)
	case p.class.shape == nonconvexShape && p.chance(0.3):
		row.sign, row.level = "==", body.at(x)
	}
	if on {
		p.binding = append(p.binding, row)
	}
	return p.eitherWayRound(row)
}

func (p *planter) eitherWayRound(row constraint) constraint {
	if row.sign == "<=" && p.chance(0.5) {
		return constraint{row.body.times(-1), ">=", -row.level, 1}
	}
	return row
}

// valley returns a convex row whose feasible set is a narrow strip along x0 = x1, which ends at the planted point.
func (p *planter) valley() constraint {
	x, y, slope := variableAt(0), variableAt(1), p.number(0.2, 1)
	walls := raised(constantSum(0).plus(1, x).plus(-1, y), 2)
	row := atMost(constantSum(0).plus(p.powerOfTen(2, 10), walls).plus(-slope, x).plus(-slope, y), p.planted, 0)
	p.binding = append(p.binding, row)
	return row
}

func (p *planter) addChoices(chosenRows []constraint) {
	if p.class.choices == noChoices {
		return
	}
	integer := p.chance(0.3)
	if integer {
		lo, up := -float64(p.IntN(2)), float64(1+p.IntN(2))
		at := lo + float64(p.IntN(int(up-lo)+1))
		if p.class.shape == convexShape && p.chance(0.2) {
			up = math.Inf(1)
		}
		p.mixed = append(p.mixed, p.add(integerDomain, lo, up, at))
	}
	if p.class.choices == disjunctiveChoices {
		p.addDisjunction(2+p.IntN(2), chosenRows)
		if !integer && len(p.variables) <= 6 && p.chance(0.6) {
			p.addDisjunction(2, nil)
		}
		return
	}
	switch p.IntN(3) {
	case 0:
		p.addDisjunctionByBigM(2 + p.IntN(2))
	case 1:
		p.addFixedCharges()
	default:
		p.addKnapsack()
	}
}

func (p *planter) addDisjunction(count int, chosenRows []constraint) {
	disjuncts, chosen := make([]disjunct, count), p.IntN(count)
	for k := range disjuncts {
		d := &disjuncts[k]
		if d.boolean = noBoolean; k < count-1 || p.chance(0.5) {
			d.boolean = p.add(booleanDomain, 0, 1, indicator(k == chosen))
		}
		x := p.elsewhere()
		if k == chosen {
			x, d.rows = p.planted, chosenRows
		}
		for range (p.IntN(8) + 3) / 4 {
			d.rows = append(d.rows, p.row(x, k == chosen))
		}
	}
	p.disjunctions = append(p.disjunctions, disjuncts)
}

func indicator(truth bool) float64 {
	if truth {
		return 1
	}
	return 0
}

// addDisjunctionByBigM writes the rows as a modeller does, with an M that owes nothing to the bounds.
func (p *planter) addDisjunctionByBigM(count int) {
	chosen, one, bigM := p.IntN(count), constantSum(0), p.powerOfTen(2, 9)
	for k := range count {
		b := variableAt(p.add(binaryDomain, 0, 1, indicator(k == chosen)))
		one = one.plus(1, b)
		x := p.elsewhere()
		if k == chosen {
			x = p.planted
		}
		for range 1 + p.IntN(2) {
			body, _ := p.body()
			slack, tight := p.number(0.05, 2), k == chosen && p.mayBind()
			if tight {
				slack = 1e-14 * bigM // the rounding of level + M
			}
			row, m := atMost(body, x, slack), bigM
			if tight {
				p.binding = append(p.binding, row)
			}
			for body.at(p.planted)-row.level > m/2 {
				m *= 10
			}
			if p.chance(0.5) {
				row.body, row.level = body.plus(m, b), row.level+m
			} else {
				row.body = body.plus(-m, constantSum(1).plus(-1, b))
			}
			p.rows = append(p.rows, p.eitherWayRound(row))
		}
	}
	p.rows = append(p.rows, constraint{one, "==", 1, 1})
}

func (p *planter) addFixedCharges() {
	for _, j := range p.Perm(p.reals)[:2] {
		b := p.add(binaryDomain, 0, 1, indicator(p.planted[j] > 0))
		p.rows = append(p.rows, constraint{constantSum(0).plus(1, variableAt(j)).plus(-p.powerOfTen(2, 9), variableAt(b)), "<=", 0, 1})
	}
}

// addKnapsack adds large items of nearly equal weight, of which one more just fails to fit.
func (p *planter) addKnapsack() {
	load, size := constantSum(0), 5*p.powerOfTen(1, 8)
	for range 2 + p.IntN(2) {
		b := p.add(binaryDomain, 0, 1, float64(p.IntN(2)))
		load, p.mixed = load.plus(size+float64(1+p.IntN(3)), variableAt(b)), append(p.mixed, b)
	}
	p.rows = append(p.rows, constraint{load, "<=", load.at(p.planted) + size, 1}, p.row(p.planted, true))
}

// addFence bounds the variables by rows that read several of them, which keeps the optimum near natural size
// however wide the box is.
func (p *planter) addFence() {
	budget := constantSum(0)
	for j, v := range p.variables[:p.reals] {
		if v.lo >= 0 {
			budget = budget.plus(p.number(0.5, 2), variableAt(j))
			continue
		}
		for _, side := range []float64{-1, 1} {
			body := constantSum(0).plus(side, variableAt(j)).plus(p.side()*p.number(0.1, 0.5), variableAt((j+1)%p.reals))
			p.rows = append(p.rows, atMost(body, p.planted, p.number(1, 4)))
		}
	}
	if p.fenced = true; budget.operands != nil {
		p.rows = append(p.rows, atMost(budget, p.planted, p.number(1, 6)))
	}
}

// addObjective leaves a nonlinear model bounded: a nonconvex one is fenced, and a convex one pays a square for
// each variable that nothing else bounds.
func (p *planter) addObjective() {
	cost := constantSum(indicator(p.chance(0.3)) * p.number(-20, 20))
	for j, v := range p.variables {
		if p.class.shape == convexShape && !v.boxed() && (!p.fenced || !v.continuous() || v.lo < 0) {
			cost = cost.plus(p.number(0.1, 1), raised(shiftedVariable(j, -p.number(0, 4)), 2))
		}
	}
	if p.class.shape != linearShape {
		for range p.IntN(3) + int(indicator(p.class.shape == nonconvexShape)) {
			cost = p.plusCurved(cost)
		}
	}
	slopes := make([]float64, len(p.variables))
	for j, v := range p.variables {
		switch slopes[j] = p.weight(); {
		case !v.continuous() && v.lo == 0 && v.up == 1 && p.chance(0.5): // in favour of the planted choice
			slopes[j] = p.number(0.5, 5) * (1 - 2*p.planted[j])
		case !v.boxed() && v.lo == 0 && !p.fenced && p.chance(0.6): // so that few LPs are unbounded
			slopes[j] = math.Abs(slopes[j])
		}
	}
	if p.class.shape == convexShape {
		p.makeStationary(cost, slopes[:p.reals])
	}
	for j, slope := range slopes {
		if slope != 0 {
			cost = cost.plus(slope, variableAt(j))
		}
	}
	if p.objective = cost; p.class.shape == nonconvexShape {
		for range 40 {
			p.hints = append(p.hints, p.elsewhere())
		}
	}
}

// makeStationary sets the linear costs so that the Lagrangian is stationary at the planted point.
func (p *planter) makeStationary(cost formula, slopes []float64) {
	lagrangian := cost
	for _, row := range p.binding {
		lagrangian = lagrangian.plus(p.number(0.2, 2), row.body)
	}
	for j := range slopes {
		const step = 0x1p-20
		before, after := slices.Clone(p.planted), slices.Clone(p.planted)
		before[j], after[j] = max(before[j]-step, p.variables[j].lo), after[j]+step
		slopes[j] = roundTo((lagrangian.at(before)-lagrangian.at(after))/(after[j]-before[j]), 5)
		if p.planted[j] == p.variables[j].lo {
			slopes[j] = roundTo(slopes[j]+p.number(0.2, 2), 5)
		}
	}
}

// addContradiction adds two rows, and a third that denies their sum by a margin.
func (p *planter) addContradiction() {
	a, b := atMost(p.linearSum(2), p.planted, 0.5), atMost(p.linearSum(3), p.planted, 0.5)
	both := a.body
	for k, term := range b.body.operands {
		both = both.plus(b.body.weights[k], term)
	}
	p.rows = append(p.rows, a, b, constraint{both, ">=", roundTo(a.level+b.level+p.powerOfTen(-2, 0), 5), 1})
	p.planted, p.hints = nil, nil
}

// addRunaway adds a gain that grows ever more slowly, and is limited only in disjuncts that are not planted.
func (p *planter) addRunaway() {
	j := p.add(realDomain, 0, math.Inf(1), 1)
	p.objective, p.unbounded = p.objective.plus(-p.number(0.5, 3), applied(opLog, shiftedVariable(j, 1))), true
	for _, disjuncts := range p.disjunctions {
		for k, d := range disjuncts {
			if d.boolean != noBoolean && p.planted[d.boolean] == 0 {
				disjuncts[k].rows = append(d.rows, atMost(shiftedVariable(j, 0), p.planted, p.number(5, 20)))
			}
		}
	}
}

// chooseUnits gives each continuous variable, each row that reads one, and the objective a unit from 1e-9 to 1e9,
// such that a finite box is from 1e-6 to 1e12 wide.
func (s *specimen) chooseUnits(r *rand.Rand) {
	// Rows that are near 1 over variables that are not give the widest range of coefficients within one row.
	spread := []int{0, 3, 6, 9, 9, 9}[r.IntN(6)]
	rowSpread, objectiveSpread := spread*r.IntN(2), spread*r.IntN(2)
	draw := func(spread int) float64 {
		exponent := r.IntN(2*spread+1) - spread
		if r.IntN(3) == 0 { // large quantities are the commoner fault of scale
			exponent = max(0, spread-r.IntN(3))
		}
		return min(1e9, tidy([]float64{1, 1, 2, 5}[r.IntN(4)]*math.Pow10(exponent)))
	}
	for j, v := range s.variables {
		for fits := !v.continuous(); !fits; {
			s.variables[j].unit = draw(spread)
			width := (v.up - v.lo) * s.variables[j].unit
			fits = !v.boxed() || 1e-6 <= width && width <= 1e12
		}
	}
	for row := range s.allRows {
		if s.readsContinuous(row.body) {
			row.unit = draw(rowSpread)
		}
	}
	s.unit = float64(2*r.IntN(2)-1) * draw(objectiveSpread)
}
