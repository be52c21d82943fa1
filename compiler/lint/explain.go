package lint

import (
	"slices"

	"isdc/compiler/model"
	"isdc/compiler/program"
	"isdc/compiler/reform"
	"isdc/lang/diag"
)

// workOfExplaining limits the trials of all explanations together, each counted by the size of the model.
const workOfExplaining = 600_000

// keeping returns the model with only some of its rows and logic statements.
func keeping(m *model.Model, row func(model.Row) bool, logic func(model.Proposition) bool) *model.Model {
	part := *m
	part.Rows, part.Logic = nil, nil
	for _, r := range m.Rows {
		if row(r) {
			part.Rows = append(part.Rows, r)
		}
	}
	for _, p := range m.Logic {
		if logic(p) {
			part.Logic = append(part.Logic, p)
		}
	}
	return &part
}

// explain points at a few statements of m that suffice for a proof. It drops ever smaller runs of them while the
// proof stands, and returns nothing if the work runs out first.
func (l *linter) explain(m *model.Model, proves func(*program.Program) bool, message string) (notes []diag.Note) {
	const mostNotes = 4
	var needed []*model.Symbol
	kept := map[*model.Symbol]bool{}
	list := func(s *model.Symbol) {
		if !kept[s] {
			kept[s], needed = true, append(needed, s)
		}
	}
	for _, row := range m.Rows {
		list(row.Symbol)
	}
	for _, p := range m.Logic {
		list(p.Symbol)
	}
	keep := func(symbols []*model.Symbol, is bool) {
		for _, s := range symbols {
			kept[s] = is
		}
	}
	for size := len(needed); ; {
		size = (size + 1) / 2
		for at := 0; at < len(needed); {
			if l.explaining -= len(m.Variables) + len(m.Rows) + len(m.Logic) + len(m.Disjuncts) + 50; l.explaining < 0 {
				return nil
			}
			end := min(at+size, len(needed))
			keep(needed[at:end], false)
			part := keeping(m, func(r model.Row) bool { return kept[r.Symbol] }, func(p model.Proposition) bool { return kept[p.Symbol] })
			if proves(reform.Lower(part, model.Solve{})) {
				needed = slices.Delete(needed, at, end)
			} else {
				keep(needed[at:end], true)
				at = end
			}
		}
		if size <= 1 {
			break
		}
	}
	for _, s := range needed {
		if note := (diag.Note{Span: l.placeOf(s).outermost(), Message: message}); !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	if len(notes) > mostNotes {
		notes = append(notes[:mostNotes], diag.Note{Message: "and from " + diag.Count(len(notes)-mostNotes, "more statement")})
	}
	return notes
}
