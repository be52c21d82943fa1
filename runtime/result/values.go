package result

import (
	"iter"
	"math"
	"slices"

	"isdc/compiler/model"
)

// Run is the outcome of one model file.
type Run struct {
	File       string
	Model      *model.Model
	Statements []model.Solve // those that were carried out
	Solves     []Solve       // by statement
}

// With returns the run with one more result, and leaves r as it is.
func (r *Run) With(statement model.Solve, outcome Solve) Run {
	return Run{r.File, r.Model, append(slices.Clip(r.Statements), statement), append(slices.Clip(r.Solves), outcome)}
}

// Value is the number that one instance of a symbol has at a solution.
type Value struct {
	model.Origin
	Number   float64         // NaN where undefined; never infinite or -0
	Variable *model.Variable // nil for an expression or a marginal
}

// Boolean reports whether the value is a truth value, 1 or 0.
func (v Value) Boolean() bool { return v.Variable != nil && v.Variable.Kind == model.Boolean }

// HasPoint reports whether the solve found a checked point, or the sweep at least one.
func (s *Solve) HasPoint() bool {
	return s.Status == Optimal || s.Status == Local || s.Status == Feasible
}

// On reports whether a disjunct, which may be [model.Global], is on at the point.
func (s *Solve) On(t model.DisjunctID) bool { return t == model.Global || s.DisjunctOn[t] }

// Values yields the variables and Booleans, then the named expressions, each in the order of their declaration.
// It leaves out the members of blocks in disjuncts that are off, and yields nothing without a point.
func (s *Solve) Values(m *model.Model) iter.Seq[Value] {
	return func(yield func(Value) bool) {
		for k := range len(s.Point) + len(s.Expressions) {
			if v, reported := s.Value(m, k); reported && !yield(v) {
				return
			}
		}
	}
}

// Value returns the value at position k, where the named expressions follow the variables, and whether it is reported.
func (s *Solve) Value(m *model.Model, k int) (v Value, reported bool) {
	if k < len(s.Point) {
		x := &m.Variables[k]
		return Value{x.Origin, Clean(s.Point[k]), x}, s.On(x.Disjunct)
	}
	k -= len(s.Point)
	e := &m.Expressions[k]
	return Value{Origin: e.Origin, Number: Clean(s.Expressions[k])}, s.On(e.Disjunct)
}

// NamedMarginals lists the marginal of each named equation that was imposed. Rows that share a name and labels,
// such as the two sides of a chained relation, are added.
func (s *Solve) NamedMarginals(m *model.Model) []Value {
	var named []Value
	position := make(map[string]int)
	for i, marginal := range s.Marginals {
		origin := m.Rows[i].Origin
		if origin.Symbol.Name == "" || math.IsNaN(Clean(marginal)) {
			continue
		}
		key := origin.String()
		at, seen := position[key]
		if !seen {
			at, position[key] = len(named), len(named)
			named = append(named, Value{Origin: origin})
		}
		named[at].Number += marginal
	}
	return named
}

// Clean turns -0 into 0 and an infinity into NaN.
func Clean(x float64) float64 {
	switch {
	case x == 0:
		return 0
	case math.IsInf(x, 0):
		return math.NaN()
	}
	return x
}

// Direction returns the language's word for the sense of an objective.
func Direction(sense model.Sense) string {
	if sense == model.Maximize {
		return "maximizing"
	}
	return "minimizing"
}
