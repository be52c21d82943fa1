package result

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"isdc/compiler/model"
	"isdc/lang/diag"
)

// CauseKind is the sort of requirement that a Cause is.
type CauseKind string

// The kinds.
const (
	ConstraintCause  CauseKind = "constraint"
	LogicCause       CauseKind = "logic"
	DisjunctionCause CauseKind = "disjunction"
	LowerCause       CauseKind = "lower_bound"
	UpperCause       CauseKind = "upper_bound"
	IntegerCause     CauseKind = "integer"
	ObjectiveCause   CauseKind = "objective" // it must be defined
	RangeCause       CauseKind = "range"     // that a sweep gives an objective
)

// Cause is one requirement of the model as written.
type Cause struct {
	Kind     CauseKind
	Name     string // of the instance; empty for a bare relation
	Text     string // a bound as a relation; otherwise the source, on one line
	Span     diag.Span
	Disjunct model.DisjunctID // in which it stands
}

// Conflict is a set of requirements that are proved to have no point in common.
type Conflict struct {
	Causes    []Cause
	Minimal   bool // without any one of them, the others have a point
	Disjuncts []FailedDisjunct
}

// FailedDisjunct says why one disjunct of a disjunction among the causes cannot be on.
type FailedDisjunct struct {
	Disjunct model.DisjunctID
	Causes   []int // index the conflict's
}

// Sentence names the causes in one line.
func (c *Conflict) Sentence() string {
	var names []string
	for _, cause := range c.Causes {
		names = append(names, cause.Text+" ("+cause.Place(nil)+")")
	}
	return "These cannot all hold: " + strings.Join(names, "; ") + "."
}

// Nearest is the point that came closest to feasible, where none was found and nothing was proved.
type Nearest struct {
	Point      []float64 // by variable
	DisjunctOn []bool
	Violations []Violation // the worst first
}

// Violation is a requirement that a point misses.
type Violation struct {
	Cause
	Amount    float64 // in the constraint's own units; NaN if it is undefined there, or is logic
	Variables []int   // those that it reads
}

// Runaway is a variable that grows without limit as the objective improves.
type Runaway struct {
	Variable int
	Rises    bool
}

// Place gives a cause's line, with its file unless that is the model's own. With nil, no file is named.
func (c *Cause) Place(own *diag.File) string {
	line, _ := c.Span.Position()
	if own != nil && c.Span.File != nil && c.Span.File != own {
		return fmt.Sprintf("%s:%d", c.Span.File.Name, line)
	}
	return fmt.Sprintf("line %d", line)
}

// DisjunctName names a disjunct by its Boolean, or as the "otherwise" of its disjunction.
func DisjunctName(m *model.Model, t model.DisjunctID) string {
	disjunct := m.Disjuncts[t]
	if disjunct.Head == model.Otherwise {
		return "otherwise of " + m.Disjunctions[disjunct.Disjunction].String()
	}
	return m.Variables[disjunct.Head].String()
}

func (e *encoder) diagnosis(m *model.Model, s *Solve) {
	if c := s.Conflict; c != nil {
		e.key("conflict")
		e.open("{")
		e.key("minimal")
		e.write(strconv.FormatBool(c.Minimal))
		e.lines("causes", len(c.Causes), func(k int) { e.cause(m, &c.Causes[k], math.NaN()) })
		e.lines("terms", len(c.Disjuncts), func(k int) {
			failed := c.Disjuncts[k]
			e.open("{")
			e.text("disjunction", m.Disjunctions[m.Disjuncts[failed.Disjunct].Disjunction].String())
			e.text("term", DisjunctName(m, failed.Disjunct))
			e.list("causes", len(failed.Causes), func(i int) { e.write(strconv.Itoa(failed.Causes[i] + 1)) })
			e.close("}")
		})
		e.close("}")
	}
	if n := s.Nearest; n != nil {
		e.key("least_infeasible")
		e.open("{")
		e.lines("violations", len(n.Violations), func(k int) { e.cause(m, &n.Violations[k].Cause, n.Violations[k].Amount) })
		e.values("values", (&Solve{Point: n.Point, DisjunctOn: n.DisjunctOn}).Values(m))
		e.close("}")
	}
	if len(s.Runaways) > 0 {
		e.key("runaway")
		e.open("{")
		for _, r := range s.Runaways {
			e.text(m.Variables[r.Variable].String(), r.Direction())
		}
		e.close("}")
	}
}

// Direction is "up" or "down".
func (r Runaway) Direction() string {
	if r.Rises {
		return "up"
	}
	return "down"
}

func (e *encoder) cause(m *model.Model, c *Cause, amount float64) {
	line, column := c.Span.Position()
	e.open("{")
	e.text("kind", string(c.Kind))
	e.text("name", c.Name)
	e.text("text", c.Text)
	if c.Disjunct != model.Global {
		e.text("term", DisjunctName(m, c.Disjunct))
	}
	if c.Span.File != nil {
		e.text("file", c.Span.File.Name)
	}
	e.number("line", float64(line))
	e.number("column", float64(column))
	e.number("amount", amount)
	e.close("}")
}
