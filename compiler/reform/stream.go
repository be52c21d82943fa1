package reform

import (
	"cmp"
	"context"
	"slices"

	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
)

// LinearRow keeps Constant + Σ Entries within Range.
type LinearRow struct {
	model.Origin
	Entries  []program.Entry
	Constant float64
	Range    interval.Interval
}

// Stream is [Flatten] for a program whose rows are all affine. It hands each row to take, which must not keep
// the entries, and so never holds the program twice. It returns the variables, and p is of no use afterwards.
// A program without disjuncts goes out as it is, since tightened bounds would change its marginals.
func Stream(ctx context.Context, p *program.Program, formulation Formulation, take func(LinearRow)) ([]program.Variable, error) {
	s := &rowStream{p: p, take: take}
	if len(p.Disjuncts) == 0 {
		for _, row := range p.Rows {
			s.keep(row)
		}
		return p.Variables, nil
	}
	to := &program.Program{Graph: p.Graph, Variables: p.Variables}
	if err := flatten(p, presolve.Tighten(ctx, p), formulation, to, s, nil); err != nil {
		return nil, err
	}
	return to.Variables, nil
}

// rowStream is the outlet that stores nothing.
type rowStream struct {
	p       *program.Program
	take    func(LinearRow)
	entries []program.Entry
}

func (s *rowStream) keep(row program.Row) {
	var constant float64
	s.entries, constant = program.AppendEntries(s.entries[:0], s.p.Graph, row.Body)
	s.take(LinearRow{row.Origin, s.entries, constant, row.Range})
}

// add sorts the entries by node, as a Sum does, so that Stream and Flatten give the same rows. Only the added
// variables need sorting: the nodes of the model's own come first, in order.
func (s *rowStream) add(origin model.Origin, entries []program.Entry, allowed interval.Interval) {
	s.entries = append(s.entries[:0], entries...)
	if first := slices.IndexFunc(entries, func(e program.Entry) bool { return !s.p.Declared(e.Column) }); first >= 0 {
		g, added := s.p.Graph, s.entries[first:]
		for _, entry := range added {
			g.Var(entry.Column) // so that the sort does not decide the order of new nodes
		}
		slices.SortFunc(added, func(a, b program.Entry) int { return cmp.Compare(g.Var(a.Column), g.Var(b.Column)) })
	}
	s.take(LinearRow{origin, s.entries, 0, allowed})
}
