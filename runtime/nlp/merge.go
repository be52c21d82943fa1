package nlp

import (
	"cmp"
	"math"

	"isdc/compiler/interval"
	"isdc/compiler/program"
)

// Many of a flowsheet's equations only pass a value on, as "T(out) == T(in)" does. Presolve merges the two variables.

// merger is such a row. Its first entry is the variable that has gone, and its second the one that stands for both.
type merger struct{ gone, kept interval.Interval } // their bounds before

// standIn is the variable that a variable has been merged into, or itself.
func (s *presolved) standIn(v int) int {
	for s.mergedInto[v] != v {
		v = s.mergedInto[v]
	}
	return v
}

func isCopy(entries []program.Entry, allowed interval.Interval) bool {
	return len(entries) == 2 && entries[0].Coef == -entries[1].Coef && allowed == interval.Point(0)
}

func (s *presolved) merge(r *row, entries []program.Entry) {
	// Keeping the one in more rows spares their rewriting, and keeps the chains short.
	if len(s.rowsOf[entries[0].Column]) >= len(s.rowsOf[entries[1].Column]) {
		entries[0], entries[1] = entries[1], entries[0]
	}
	gone, kept := entries[0].Column, entries[1].Column
	s.reductions = append(s.reductions, reduction{source: r.source, entries: entries, merger: &merger{s.box[gone], s.box[kept]}})
	r.dropped, s.mergedInto[gone] = true, kept
	if math.IsNaN(s.start[kept]) {
		s.start[kept] = s.start[gone]
	}
	s.scale[kept] = cmp.Or(s.scale[kept], s.scale[gone])
	s.rewriteRowsOf(gone)
	s.rowsOf[kept] = append(s.rowsOf[kept], s.rowsOf[gone]...)
	s.restrict(kept, s.box[gone])
}

// multiplier leaves all of the two variables' reduced cost with the one whose bound holds them.
func (m *merger) multiplier(gone, kept program.Entry, reducedCost []float64) float64 {
	free, total := gone, reducedCost[gone.Column]+reducedCost[kept.Column]
	if total > 0 && m.gone.Lo > m.kept.Lo || total < 0 && m.gone.Up < m.kept.Up {
		free = kept
	}
	return -reducedCost[free.Column] / free.Coef
}
