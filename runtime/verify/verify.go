// Package verify checks a stored result against a model, with no solver.
//
// This package is internal to isdc and may change in any release.
package verify

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"isdc/compiler/model"
	"isdc/lang/diag"
	"isdc/runtime/result"
)

// Verdict is what was found of one solve or sweep.
type Verdict struct {
	Title  string
	Points int
	Status result.Status
	Faults []string
}

// String says what has been checked, and no more.
func (v Verdict) String() string {
	switch {
	case v.Faults != nil:
		return v.Title + ": FAILED"
	case v.Points == 0:
		return fmt.Sprintf("%s: no point to check; the status %q is taken on trust", v.Title, v.Status)
	}
	return fmt.Sprintf("%s: %s verified", v.Title, diag.Count(v.Points, "point"))
}

// Check verifies each result. The model's graph must be connected to its simulators, if it has any.
func Check(m *model.Model, stored *Stored) (verdicts []Verdict) {
	left := m.Solves
	for i := range stored.Results {
		s := &stored.Results[i]
		v := Verdict{Title: diag.Words(s.Name), Status: s.Status}
		if s.Name == "" {
			v.Title = fmt.Sprintf("result %d", i+1)
		}
		at := slices.IndexFunc(left, func(own model.Solve) bool {
			return own.Name == s.Name && (len(own.Epsilons) > 0) == (s.Kind == "sweep")
		})
		if at < 0 {
			v.Faults = []string{"the model has no such solve or sweep"}
		} else {
			(&checker{m, left[at], int(stored.Check), &v}).statement(s)
			left = left[at+1:]
		}
		verdicts = append(verdicts, v)
	}
	return verdicts
}

type checker struct {
	m        *model.Model
	solve    model.Solve
	standard int
	*Verdict
}

const mostFaults = 10

func (c *checker) fault(format string, args ...any) {
	if len(c.Faults) < mostFaults {
		c.Faults = append(c.Faults, fmt.Sprintf(format, args...))
	}
}

func (c *checker) statement(s *statement) {
	switch claimsPoint := (&result.Solve{Status: s.Status}).HasPoint(); {
	case !claimsPoint && !slices.Contains([]result.Status{result.Infeasible, result.Unbounded, result.Unknown}, s.Status):
		c.fault("%q is not a status", s.Status)
	case claimsPoint != (s.Values != nil || len(s.Points) > 0):
		c.fault("the status %q does not agree with whether there is a point", s.Status)
	case len(s.Points) > 0 && len(c.solve.Epsilons) == 0:
		c.fault("it has a front, but it is not a sweep")
	case s.Values != nil:
		c.design("", &s.design)
	}
	for k := range s.Alternatives {
		c.design(fmt.Sprintf("alternative %d: ", k+1), &s.Alternatives[k])
	}
	for k := range s.Points {
		c.design(fmt.Sprintf("point %d: ", k+1), &s.Points[k])
	}
	for k := 0; k < len(s.Points) && c.Faults == nil; k++ {
		if better := slices.IndexFunc(s.Points, func(other design) bool { return c.dominates(&other, &s.Points[k]) }); better >= 0 {
			c.fault("point %d is dominated by point %d", k+1, better+1)
		}
	}
}

func (c *checker) near(a, b float64) bool {
	return math.Abs(a-b) <= c.m.Tolerance()*max(1, math.Abs(b)) || math.IsNaN(a) && math.IsNaN(b)
}

func (c *checker) dominates(a, b *design) (better bool) {
	for k, goal := range c.solve.Goals() {
		if float64(goal.Sense)*(a.Objectives[k]-b.Objectives[k]) > 0 {
			return false
		}
		better = better || !c.near(a.Objectives[k], b.Objectives[k])
	}
	return better
}

func (c *checker) design(place string, d *design) {
	c.Points++
	before := len(c.Faults)
	values := byInstance(c.m, d.Values)
	x, unread := c.point(place, values)
	if len(c.Faults) > before {
		return
	}
	checked := c.m.CheckBy(c.standard, x)
	for _, v := range c.m.Variables {
		if _, given := values[v.String()]; !given && checked.On(v.Disjunct) {
			c.fault("%sthere is no value for %s", place, v.Origin)
		}
	}
	if len(c.Faults) == before && !checked.Feasible() {
		c.fault("%s%s", place, violation(checked))
	}
	for _, e := range c.m.Expressions {
		key := e.String()
		said, ok := number(values[key])
		if unread[key] && checked.On(e.Disjunct) {
			if value := result.Clean(checked.Point.Value(e.Node)); !ok || !c.near(said, value) {
				c.fault("%s%s is %.10g at this point, not %v", place, key, value, values[key])
			}
		}
		delete(unread, key)
	}
	for _, key := range slices.Sorted(maps.Keys(unread)) {
		c.fault("%sthe model has nothing called %q", place, key)
	}
	c.objectives(place, d, checked)
}

// point returns the values of the variables, and the keys that name none. A variable without a value, as one in a
// disjunct that is off may be, gets one within its bounds.
func (c *checker) point(place string, values map[string]any) (x []float64, unread map[string]bool) {
	x, unread = make([]float64, len(c.m.Variables)), map[string]bool{}
	for key := range values {
		unread[key] = true
	}
	for j, v := range c.m.Variables {
		key, lo, up := v.String(), v.Lo, v.Up
		if v.Kind != model.Continuous {
			lo, up = math.Ceil(lo), math.Floor(up)
		}
		x[j] = min(max(0, lo), up)
		if value, given := values[key]; given {
			var ok bool
			if x[j], ok = number(value); !ok || math.IsNaN(x[j]) {
				c.fault("%sthe value of %s is not a number", place, key)
			}
		}
		delete(unread, key)
	}
	return x, unread
}

func violation(checked *model.Checked) string {
	line, _ := checked.Worst.Symbol.Span.Position()
	what := fmt.Sprintf("%s (line %d)", checked.Worst, line)
	if checked.Worst.Symbol.Name == "" {
		what = fmt.Sprintf("the relation on line %d", line)
	}
	if math.IsInf(checked.Violation, 1) {
		return what + " does not hold"
	}
	return fmt.Sprintf("%s is violated by %.3g", what, checked.Violation)
}

func (c *checker) objectives(place string, d *design, checked *model.Checked) {
	goals, said := c.solve.Goals(), d.Objectives
	if d.Objective != nil {
		said = []float64{*d.Objective}
	}
	if len(said) != len(goals) {
		c.fault("%sit has %s, and the model %d", place, diag.Count(len(said), "objective"), len(goals))
		return
	}
	for k, goal := range goals {
		value := 0.0
		if goal.Sense != model.Feasibility {
			value = checked.Point.Value(goal.Objective)
		}
		if !c.near(said[k], value) {
			c.fault("%sthe objective %s is %.10g at this point, not %.10g", place, goal.Label, value, said[k])
		}
	}
	// Breaking a tie may move a point of a front by a few tolerances.
	if sense := float64(c.solve.Sense); d.Bound != nil && sense*(*d.Bound-said[0]) > 10*c.m.Tolerance()*max(1, math.Abs(said[0])) {
		c.fault("%sthe bound %.10g cuts off the point itself", place, *d.Bound)
	}
}
