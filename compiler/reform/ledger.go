package reform

import (
	"context"

	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
)

// Ledger records where each row and variable of a formulation came from.
type Ledger struct {
	From          *program.Program // what was flattened: the given program, with stand-ins that keep its functions defined
	Bounds        *presolve.Bounds // of From
	To            *program.Program
	Steps         []Step // by row of To
	Disaggregated []Disaggregated

	current Step
}

// Role is what a row of a formulation is for.
type Role uint8

// The roles.
const (
	Contradicts         Role = iota // the only row, if tightening proves that there is no solution
	Restates                        // a Row of From, which stands in Disjunct
	BoundsDisaggregated             // keeps the disaggregated Variable of Disjunct at zero while that is off
	Aggregates                      // ties Variable to its disaggregated variables in the disjunction of Disjunct
)

// Step is where one row came from.
type Step struct {
	Role     Role
	Disjunct model.DisjunctID
	Row      int
	Variable int
	Relaxed  *Relaxed // nil unless big-M wrote the row
}

// Relaxed is the row "Sign·body <= Most + M·(1 - y) - Σ Reduction·y of each other disjunct", where y is a disjunct's
// indicator. The body of an affine row is taken without its constant.
type Relaxed struct {
	Sign, Most, M float64
	Others        []OtherM // for multiple big-M
	// FromOthers says that M is the largest that the other disjuncts need, since one is on whenever this one is off.
	// Otherwise M comes from the global bounds.
	FromOthers bool
}

// OtherM says that M - Reduction is enough while another disjunct of the disjunction is on.
type OtherM struct {
	Disjunct  model.DisjunctID
	Reduction float64
}

// Disaggregated is the hull's disaggregated variable of Variable in Disjunct, written as Bounds.Lo·y + Column.
type Disaggregated struct {
	Disjunct model.DisjunctID
	Variable int
	Column   int // negative if the disjunct fixes the variable
	Bounds   interval.Interval
}

// Explain is [Flatten] with a record of its steps.
func Explain(ctx context.Context, p *program.Program, formulation Formulation) (*Ledger, error) {
	l := &Ledger{}
	if _, err := flattenProgram(ctx, p, formulation, l); err != nil {
		return nil, err
	}
	l.begin(Step{})
	return l, nil
}

// begin sets the step that is recorded for the rows added from now on. A nil ledger records nothing.
func (l *Ledger) begin(next Step) {
	if l == nil {
		return
	}
	for len(l.Steps) < len(l.To.Rows) {
		l.Steps = append(l.Steps, l.current)
	}
	l.current = next
}

// noteM records what bigM has just found, for the row that comes next.
func (e *Encoder) noteM(t model.DisjunctID, sign, most, ceiling float64) {
	if e.ledger == nil {
		return
	}
	d, others := e.p.Disjunctions[e.p.Disjuncts[t].Disjunction], len(e.mTerms)-1
	r := &Relaxed{Sign: sign, Most: most, M: e.mTerms[others].Coef, FromOthers: others > 0 && e.certain(d.Parent)}
	if r.M == 0 {
		r.Most = ceiling // an M that was only rounding
	}
	for _, other := range d.Disjuncts {
		if len(r.Others) == others {
			break
		}
		if other != t && e.bounds.Possible(other) {
			r.Others = append(r.Others, OtherM{other, e.mTerms[len(r.Others)].Coef})
		}
	}
	step := e.ledger.current
	step.Relaxed = r
	e.ledger.begin(step)
}
