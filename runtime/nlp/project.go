package nlp

import (
	"context"
	"math"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
	"isdc/runtime/lp"
	"isdc/solvers/highs"
	"isdc/solvers/sparse"
)

// linearise returns each row's value and slopes at the polisher's point, or nil. It leaves out a slope that is not finite.
func (s *polisher) linearise() (values []float64, slopes [][]program.Entry) {
	e := s.evaluator()
	values, slopes = make([]float64, len(s.bodies)), make([][]program.Entry, len(s.bodies))
	if _, ok := e.Values(s.x, values); !ok {
		return nil, nil
	}
	jacobian, entries := make([]float64, len(e.JacCol)), make([]program.Entry, 0, len(e.JacCol))
	e.Derivatives(s.x, make([]float64, len(s.x)), jacobian)
	for i := range slopes {
		first := len(entries)
		for k := e.JacStart[i]; k < e.JacStart[i+1]; k++ {
			if jacobian[k] != 0 && expr.Finite(jacobian[k]) {
				entries = append(entries, program.Entry{Column: int(e.JacCol[k]), Coef: jacobian[k]})
			}
		}
		slopes[i] = entries[first:]
	}
	return values, slopes
}

// move takes a step in one variable, and reports whether a bound cut it short.
func (s *polisher) move(j int, step float64) (stopped bool) {
	const vanished = 1e-6 // what is left of a value that the step was to cancel
	next := s.x[j] + step
	if math.Abs(next) < vanished*math.Abs(s.x[j]) {
		next = 0
	}
	s.x[j] = s.program.Variables[j].Bounds.Clamp(next)
	return s.x[j] != next
}

// newtonStep is the shortest that meets the linearised equalities, and each row that has been violated so far.
// A variable that meets a bound stays there.
func (s *polisher) newtonStep(context.Context) bool {
	values, slopes := s.linearise()
	size := func(j int) float64 { return max(1, math.Abs(s.x[j])) }
	var system sparse.System
	for i, value := range values {
		if s.ranges[i].Fixed() || !s.ranges[i].Contains(value) {
			s.targets[i] = s.ranges[i].Clamp(value)
		}
		if math.IsNaN(s.targets[i]) {
			continue
		}
		equation := system.AddEquation(s.targets[i] - value)
		for _, e := range slopes[i] {
			if !s.frozen[e.Column] {
				system.AddTerm(equation, e.Column, e.Coef*size(e.Column))
			}
		}
	}
	for j, step := range system.LeastNorm(len(s.x)) {
		s.frozen[j] = s.move(j, step*size(j)) || s.frozen[j]
	}
	return values != nil
}

// refinementStep is the one of least sum that meets all bounds and linearised rows. It comes from a linear program
// that magnifies the worst miss to 1, so that HiGHS's tolerance shrinks with it (Gleixner, Steffy and Wolter, 2016).
// It copes where Newton's method does not: with many bounds that are nearly met, and with redundant rows.
func (s *polisher) refinementStep(ctx context.Context) bool {
	values, slopes := s.linearise()
	meter, steepest := s.program.MeterAt(s.graph, s.x), make([]float64, len(s.x))
	rooms, worst := make([]interval.Interval, len(values)), 0.0
	for i, value := range values {
		fine := Polished / model.Tolerance / 2 * meter.Allowance(s.units[i], s.bodies[i], s.ranges[i])
		rooms[i] = s.ranges[i].Add(interval.Point(-value)).Add(interval.Interval{Lo: -fine, Up: fine})
		worst = max(worst, rooms[i].Abs().Lo)
		for _, e := range slopes[i] {
			steepest[e.Column] = max(steepest[e.Column], math.Abs(e.Coef))
		}
	}
	problem, err := lp.New()
	if err != nil {
		return false
	}
	defer problem.Close()
	if worst == 0 {
		return false
	}
	// Each step is a rise less a fall, in a unit that moves some row by the worst miss.
	unit := func(j int) float64 { return worst / min(1, max(steepest[j], 1e-12)) }
	for j, v := range s.program.Variables {
		problem.SetCost(problem.AddColumn(interval.Interval{Up: (v.Bounds.Up - s.x[j]) / unit(j)}, false), 1)
		problem.SetCost(problem.AddColumn(interval.Interval{Up: (s.x[j] - v.Bounds.Lo) / unit(j)}, false), 1)
	}
	for i, room := range rooms {
		var entries []program.Entry
		for _, e := range slopes[i] {
			coef := e.Coef * unit(e.Column) / worst
			entries = append(entries, program.Entry{Column: 2 * e.Column, Coef: coef}, program.Entry{Column: 2*e.Column + 1, Coef: -coef})
		}
		problem.AddRow(entries, room.Scale(1/worst))
	}
	solution, err := problem.Suggest(ctx, highs.Options{})
	if err != nil || solution.X == nil {
		return false
	}
	for j := range s.x {
		s.move(j, (solution.X[2*j]-solution.X[2*j+1])*unit(j))
	}
	return true
}
