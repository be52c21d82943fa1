package reform

import (
	"context"
	"slices"

	"isdc/compiler/ad"
	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
	"isdc/lang/diag"
)

// Formulation is a way to write disjunctions as plain rows.
type Formulation string

// The formulations.
const (
	BigM Formulation = "big-M"
	Hull Formulation = "the hull"
)

// largestM is the largest M or bound that a formulation takes: beyond it, sums lose the feasibility tolerance.
const largestM = 1e12

// flattening is the sink that builds a program without disjuncts.
type flattening struct {
	from, to    *program.Program
	outlet      outlet
	formulation Formulation
	bounds      *presolve.Bounds
	encoder     *Encoder
	walker      *expr.Walker
	origin      model.Origin // of the row or disjunction at hand
	anchor      []float64    // by variable: where the perspective at hand is evaluated while its disjunct is off
	builder     *ad.Builder
	errors      diag.List
	blamed      map[int]bool
}

// outlet receives the rows that need no perspective or nonlinear M.
type outlet interface {
	// keep takes a global row as it is.
	keep(row program.Row)
	// add takes a new row, whose entries ascend. It does not keep them.
	add(origin model.Origin, entries []program.Entry, allowed interval.Interval)
}

// Flatten returns a program without disjuncts that has the same solutions, and shares p's graph.
// The error is a [diag.List] that names each bound that the formulation lacks.
func Flatten(ctx context.Context, p *program.Program, formulation Formulation) (*program.Program, error) {
	return flattenProgram(ctx, p, formulation, nil)
}

func flattenProgram(ctx context.Context, p *program.Program, formulation Formulation, ledger *Ledger) (*program.Program, error) {
	from, bounds := guardDomains(ctx, p, formulation)
	to := from.Blank()
	to.Objective, to.Goals, to.Aim, to.Kinked = p.Objective, p.Goals, p.Aim, p.Kinked
	if !bounds.Infeasible {
		reserveFlattened(to, from)
	}
	if ledger != nil {
		ledger.From, ledger.Bounds, ledger.To = from, bounds, to
	}
	if err := flatten(from, bounds, formulation, to, rowStore{to}, ledger); err != nil {
		return nil, err
	}
	return to, nil
}

// flatten writes the rows of from to out. The variables of to must be those of from; it gives them the tightened
// bounds, and adds the disaggregated variables.
func flatten(from *program.Program, bounds *presolve.Bounds, formulation Formulation, to *program.Program, out outlet, ledger *Ledger) error {
	if bounds.Infeasible {
		out.add(bounds.Culprit, nil, interval.Point(1))
		return nil
	}
	for j := range to.Variables {
		to.Variables[j].Bounds = bounds.Global[j]
	}
	f := &flattening{from: from, to: to, outlet: out, formulation: formulation, bounds: bounds,
		walker: expr.NewWalker(from.Graph), blamed: map[int]bool{}}
	f.encoder = NewEncoder(from, bounds, f, largestM)
	f.encoder.ledger = ledger
	if formulation == Hull {
		f.disaggregateAll()
	}
	if f.errors == nil {
		for i, row := range from.Rows {
			ledger.begin(Step{Role: Restates, Disjunct: row.Disjunct, Row: i})
			f.flattenRow(row)
		}
	}
	if f.errors != nil {
		return f.errors
	}
	return nil
}

// reserveFlattened makes room in p for the rows of from, allowing two more operands in each row of a disjunct.
func reserveFlattened(p *program.Program, from *program.Program) {
	nodes, operands := 0, 0
	for _, row := range from.Rows {
		if row.Disjunct != model.Global {
			nodes, operands = nodes+1, operands+len(p.Graph.Args(row.Body))+2
		}
	}
	p.Graph.Reserve(nodes, operands)
	p.Rows = make([]program.Row, 0, len(from.Rows))
}

// rowStore is the outlet into a program.
type rowStore struct{ p *program.Program }

func (s rowStore) keep(row program.Row) { s.p.Rows = append(s.p.Rows, row) }

func (s rowStore) add(origin model.Origin, entries []program.Entry, allowed interval.Interval) {
	var buffer [8]expr.Term
	s.p.AddRow(origin, model.Global, allowed, appendTerms(buffer[:0], s.p.Graph, entries)...)
}

func (f *flattening) AddColumn(bounds interval.Interval) int {
	return f.to.AddVariable(f.origin, bounds, false)
}

func (f *flattening) AddRow(entries []program.Entry, allowed interval.Interval) {
	f.outlet.add(f.origin, entries, allowed)
}

func appendTerms(terms []expr.Term, g *expr.Graph, entries []program.Entry) []expr.Term {
	terms = slices.Grow(terms, len(entries))
	for _, entry := range entries {
		terms = append(terms, expr.Term{Coef: entry.Coef, Node: g.Var(entry.Column)})
	}
	return terms
}

func (f *flattening) disaggregateAll() {
	for i, d := range f.from.Disjunctions {
		f.origin = d.Origin
		for _, v := range f.encoder.Disaggregate(i) {
			if !f.lacksBound(v, interval.Whole) {
				f.origin = f.from.Variables[v].Origin
				f.growsTooLarge()
			}
		}
	}
}

func (f *flattening) flattenRow(row program.Row) {
	g := f.to.Graph
	f.origin = row.Origin
	switch {
	case !f.bounds.Possible(row.Disjunct):
	case f.encoder.certain(row.Disjunct):
		row.Disjunct = model.Global
		f.outlet.keep(row)
	case g.Affine(row.Body):
		var buffer [8]program.Entry
		entries, constant := program.AppendEntries(buffer[:0], g, row.Body)
		left := f.encoder.Impose(row.Disjunct, entries, row.Range.Add(interval.Point(-constant)))
		if left != interval.Whole {
			f.lacksM(row.Body, left)
		}
	case f.formulation == Hull:
		f.addPerspective(row)
	default:
		f.addWithM(row, 1)
		f.addWithM(row, -1)
	}
}

// addWithM adds the upper side of a nonlinear row, after multiplying it by sign.
func (f *flattening) addWithM(row program.Row, sign float64) {
	most := row.Range.Scale(sign).Up
	if !expr.Finite(most) {
		return
	}
	mTerms, ceiling, ok := f.encoder.bigM(row.Disjunct, most, func(while model.DisjunctID) float64 {
		return f.bounds.Ranges(while).Of(row.Body).Scale(sign).Up
	})
	if !ok {
		f.lacksM(row.Body, interval.AtMost(most).Scale(sign))
		return
	}
	f.encoder.noteM(row.Disjunct, sign, most, ceiling)
	f.to.AddRow(row.Origin, model.Global, interval.AtMost(ceiling), append(appendTerms(nil, f.to.Graph, mTerms), expr.Term{Coef: sign, Node: row.Body})...)
}
