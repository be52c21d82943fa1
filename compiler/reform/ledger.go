package reform

import (
	"context"

	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
)

// Ledger says how a formulation came about.
type Ledger struct {
	From   *program.Program // what was flattened: the given program, with stand-ins that keep its functions defined
	Bounds *presolve.Bounds // of From
	To     *program.Program
	Steps  []Step // by row of To
	Shares []Share

	current Step
}

// Role is what a row of a formulation is for.
type Role uint8

// The roles.
const (
	Contradicts Role = iota // the only row, if tightening proves that there is no solution
	Restates                // a Row of From, which stands in Term
	BoundsShare             // keeps the share of Variable in Term at zero while that is off
	JoinsShares             // ties Variable to its shares in the disjunction of Term
)

// Step is where one row came from.
type Step struct {
	Role     Role
	Disjunct model.DisjunctID
	Row      int
	Variable int
	Relaxed  *Relaxed // nil unless big-M wrote the row
}

// Relaxed is the row "Sign·body <= Most + M·(1 - y) - Σ Rebate·y of each rival", where y is a term's indicator.
// The body of an affine row is taken without its constant.
type Relaxed struct {
	Sign, Most, M float64
	Rivals        []Rival
	// ByRivals says that M is the most that any rival needs, since one is on whenever the term is off.
	// Otherwise M comes from the global bounds.
	ByRivals bool
}

// Rival is another term of the disjunction, whose bounds need only M - Rebate.
type Rival struct {
	Disjunct model.DisjunctID
	Rebate   float64
}

// Share is the part Bounds.Lo·y + Column of a variable that the hull gives to a term.
type Share struct {
	Disjunct model.DisjunctID
	Variable int
	Column   int // negative if the term fixes the variable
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

// begin says what the rows from here on are for. A nil ledger records nothing.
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
	d, rivals := e.p.Disjunctions[e.p.Disjuncts[t].Disjunction], len(e.relief)-1
	r := &Relaxed{Sign: sign, Most: most, M: e.relief[rivals].Coef, ByRivals: rivals > 0 && e.certain(d.Parent)}
	if r.M == 0 {
		r.Most = ceiling // an M that was only rounding
	}
	for _, rival := range d.Disjuncts {
		if len(r.Rivals) == rivals {
			break
		}
		if rival != t && e.bounds.Possible(rival) {
			r.Rivals = append(r.Rivals, Rival{rival, e.relief[len(r.Rivals)].Coef})
		}
	}
	step := e.ledger.current
	step.Relaxed = r
	e.ledger.begin(step)
}
