package nlp

import (
	"math"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
	"isdc/runtime/proof"
)

// presolved is a subproblem being simplified. Fixed variables are substituted, rows of one variable become
// bounds, rows that force their variables to bounds fix them, rows that cannot bind are dropped,
// and variables that are equal become one.
// This removes the zero flows of absent units, which would leave the SQP without a constraint qualification.
type presolved struct {
	program *program.Program
	graph   *expr.Graph // over the program's variables
	walker  *expr.Walker
	box     []interval.Interval

	mergedInto   []int // by variable, as are the next two
	start, scale []float64

	rows      []row
	objective expr.ID

	rowsOf        [][]int32 // by variable
	short, long   []int32   // the rows to look at again
	substitutions *expr.Rewriter

	reductions   []reduction
	eliminations []elimination
}

type row struct {
	source          int // the program's row, or program.Added
	body            expr.ID
	allowed         interval.Interval
	dropped, queued bool
}

// reduction is a dropped row that still holds some variables at bounds, and so may have a multiplier.
type reduction struct {
	source  int
	entries []program.Entry
	// The first variable's value when the row is at its lower and at its upper bound; NaN if it cannot be there.
	atLo, atUp float64
	merger     *merger // in their place, if the row merged two variables
}

// longRow is the size from which a row waits for the shorter ones, so that it is not rewritten at every step.
const longRow = 50

func newPresolved(p *program.Program, box []interval.Interval) *presolved {
	g := expr.NewGraph()
	s := &presolved{program: p, graph: g, walker: expr.NewWalker(g), box: box, rowsOf: make([][]int32, len(box))}
	s.mergedInto, s.start, s.scale = make([]int, len(box)), make([]float64, len(box)), make([]float64, len(box))
	for j, v := range p.Variables {
		s.mergedInto[j], s.start[j], s.scale[j] = j, v.Start, v.Scale
	}
	for i, r := range p.Rows {
		if r.Disjunct == model.Global || box[p.Disjuncts[r.Disjunct].Indicator].Lo == 1 {
			s.short = append(s.short, int32(len(s.rows)))
			s.rows = append(s.rows, row{source: i, allowed: r.Range, queued: true})
		}
	}
	return s
}

// substituted copies a node of the program, with the values of the variables that are fixed by now.
func (s *presolved) substituted(id expr.ID) expr.ID {
	if s.substitutions == nil {
		from := s.program.Graph
		s.substitutions = expr.NewSubstitution(from, s.graph, func(j int) expr.ID {
			if j = s.standIn(j); s.box[j].Fixed() {
				return s.graph.Const(s.box[j].Lo)
			}
			return s.graph.Var(j)
		})
	}
	return s.substitutions.Rewrite(id)
}

// run may prove the subproblem infeasible.
func (s *presolved) run() proof.Bound {
	for first := true; len(s.short)+len(s.long) > 0; first = false {
		if len(s.short) == 0 {
			s.short, s.long = s.long, nil
		}
		pending := s.short
		s.short = nil
		for _, i := range pending {
			r := &s.rows[i]
			r.queued, r.body = false, s.substituted(s.program.Rows[r.source].Body)
			if first {
				for _, v := range s.walker.Variables(r.body) {
					s.rowsOf[v] = append(s.rowsOf[v], i)
				}
			}
			if bound := s.simplify(r); bound.Empty() {
				return bound
			}
		}
	}
	s.objective = s.substituted(s.program.Objective)
	if v, constant := s.graph.Constant(s.objective); constant && math.IsNaN(v) {
		return proof.Missed(interval.Point(v), interval.Whole, 0)
	}
	s.dropSlackRows()
	s.eliminateColumns()
	return s.keepDomains()
}

func (s *presolved) ranges() *interval.Ranges {
	return interval.NewRanges(s.graph, func(v int) interval.Interval { return s.box[v] })
}

func (s *presolved) simplify(r *row) proof.Bound {
	if !s.graph.Affine(r.body) {
		return proof.Bound{}
	}
	entries, constant := program.Entries(s.graph, r.body)
	var reach interval.Interval
	for _, e := range entries {
		reach = reach.Add(s.box[e.Column].Scale(e.Coef))
	}
	allowed := interval.Interval{Lo: r.allowed.Lo - constant, Up: r.allowed.Up - constant}
	switch {
	case math.IsNaN(constant):
		return proof.Missed(interval.Point(constant), r.allowed, 0)
	case s.fills(r, reach.Lo, allowed.Up, constant):
		s.force(r, entries, 1)
		return proof.Missed(reach, allowed, s.tolerance(r, reach.Lo-allowed.Up, constant))
	case s.fills(r, -reach.Up, -allowed.Lo, constant):
		s.force(r, entries, -1)
		return proof.Missed(reach, allowed, s.tolerance(r, allowed.Lo-reach.Up, constant))
	case len(entries) == 1:
		atLo, atUp := allowed.Lo/entries[0].Coef, allowed.Up/entries[0].Coef
		s.reductions = append(s.reductions, reduction{source: r.source, entries: entries, atLo: atLo, atUp: atUp})
		r.dropped = true
		s.restrict(entries[0].Column, interval.Interval{Lo: min(atLo, atUp), Up: max(atLo, atUp)})
	case isCopy(entries, allowed):
		s.merge(r, entries)
	case reach.Within(allowed):
		r.dropped = true
	}
	return proof.Bound{}
}

// force fixes a row's variables where they make sign·row least, since it then only just holds, if at all.
func (s *presolved) force(r *row, entries []program.Entry, sign float64) {
	r.dropped = true
	for _, e := range entries {
		end := s.box[e.Column].Lo
		if sign*e.Coef < 0 {
			end = s.box[e.Column].Up
		}
		s.restrict(e.Column, interval.Point(end))
	}
	if len(entries) > 0 {
		held := reduction{source: r.source, entries: entries, atLo: math.NaN(), atUp: s.box[entries[0].Column].Lo}
		if sign < 0 {
			held.atLo, held.atUp = held.atUp, held.atLo
		}
		s.reductions = append(s.reductions, held)
	}
}

// fills reports whether a linear row's least value leaves no room below its upper end, but for the rounding in the
// values of fixed variables. An M that cancels is exact, and takes no room.
func (s *presolved) fills(r *row, least, up, constant float64) bool {
	const rounding = 1e-14
	room := up - least
	return expr.Finite(up) && (room <= 0 || room <= rounding*math.Abs(constant) && room <= rounding*s.largestTerm(r))
}

// tolerance is the most by which the model's check could let a row be missed, now that its variables are all fixed.
func (s *presolved) tolerance(r *row, excess, constant float64) float64 {
	const least, rounding = model.Tolerance / 1000, 1e-15
	if excess <= least {
		return least
	}
	if row := s.program.Rows[r.source]; row.Source == program.Limit {
		return s.program.Eased(row, model.Tolerance).Up - row.Range.Up + rounding*math.Abs(constant)
	}
	size := max(1, s.largestTerm(r))
	return min(max(model.Tolerance/s.unitOf(r), least*size), model.Tolerance*size) + rounding*math.Abs(constant)
}

func (s *presolved) unitOf(r *row) float64 {
	if r.source == program.Added {
		return 1
	}
	return s.program.Rows[r.source].Unit
}

// largestTerm is the size of a row's largest term in continuous variables that are fixed by now.
func (s *presolved) largestTerm(r *row) (largest float64) {
	p := s.program
	parts, _ := p.Graph.Parts(nil, 1, p.Rows[r.source].Body)
	for _, t := range parts {
		if j, linear := p.Graph.Variable(t.Node); linear && p.Variables[j].Integer {
			continue
		}
		if v, constant := s.graph.Constant(s.substituted(t.Node)); constant {
			largest = max(largest, math.Abs(t.Coef*v))
		}
	}
	return largest
}

// restrict narrows a variable to an interval that meets its bounds, but for rounding.
func (s *presolved) restrict(v int, to interval.Interval) {
	old := s.box[v]
	s.box[v] = interval.Interval{Lo: old.Clamp(to.Lo), Up: old.Clamp(to.Up)}
	if s.box[v].Fixed() {
		s.rewriteRowsOf(v)
	}
}

func (s *presolved) rewriteRowsOf(v int) {
	s.substitutions = nil
	for _, i := range s.rowsOf[v] {
		switch r := &s.rows[i]; {
		case r.dropped || r.queued:
		case len(s.graph.Args(r.body)) >= longRow:
			r.queued, s.long = true, append(s.long, i)
		default:
			r.queued, s.short = true, append(s.short, i)
		}
	}
}

// dropSlackRows drops the rows that the bounds imply, such as a big-M row whose disjunct is off.
func (s *presolved) dropSlackRows() {
	ranges := s.ranges()
	for i := range s.rows {
		if r := &s.rows[i]; !r.dropped && !r.allowed.Fixed() {
			reach := ranges.Of(r.body)
			r.dropped = !reach.Empty() && reach.Within(r.allowed)
		}
	}
}
