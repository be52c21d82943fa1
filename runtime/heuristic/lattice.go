package heuristic

import (
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
	"isdc/runtime/search"
)

// lattice is a program in its integer variables alone. It exists if rows define each continuous variable in turn.
type lattice struct {
	graph     *expr.Graph
	objective expr.ID
	open      []int // the integers that are not fixed
	box       []interval.Interval
	linear    []linearRow
	uses      [][]use // by variable
	curved    []program.Row
}

type linearRow struct {
	entries []program.Entry
	allowed interval.Interval
	scale   float64 // by which its violation counts
}

type use struct {
	row  int
	coef float64
}

// newLattice returns nil if the program has none.
func newLattice(s *search.State) *lattice {
	p := s.Program
	if len(p.Disjuncts) > 0 || s.Linear {
		return nil
	}
	from := p.Graph.Clone()
	values, others := definitions(s, from)
	if values == nil {
		return nil
	}
	l := &lattice{graph: expr.NewGraph(), box: s.Bounds.Global, uses: make([][]use, len(p.Variables))}
	var copier *expr.Rewriter
	copier = expr.NewSubstitution(from, l.graph, func(j int) expr.ID {
		if l.box[j].Fixed() {
			return l.graph.Const(l.box[j].Lo)
		} else if value, defined := values[j]; defined {
			return copier.Rewrite(value)
		}
		return l.graph.Var(j)
	})
	l.objective = copier.Rewrite(p.Objective)
	for _, row := range others {
		row.Body = l.graph.Combine(0, expr.Term{Coef: 1, Node: copier.Rewrite(row.Body)})
		l.add(row)
	}
	l.open = slices.DeleteFunc(slices.Clone(s.Integers), func(j int) bool { return l.box[j].Fixed() })
	return l
}

func (l *lattice) add(row program.Row) {
	if !l.graph.Affine(row.Body) {
		l.curved = append(l.curved, row)
		return
	}
	entries, constant := program.Entries(l.graph, row.Body)
	largest := 0.0
	for _, e := range entries {
		l.uses[e.Column], largest = append(l.uses[e.Column], use{len(l.linear), e.Coef}), max(largest, e.Coef, -e.Coef)
	}
	if largest > 0 {
		l.linear = append(l.linear, linearRow{entries, row.Range.Add(interval.Point(-constant)), 1 / largest})
	}
}

// definitions returns the value of each continuous variable as a node of g, and the rows that are left, with those
// variables' bounds. A variable's only row defines it even as an inequality, as that of an objective variable often is.
func definitions(s *search.State, g *expr.Graph) (values map[int]expr.ID, others []program.Row) {
	p, walker := s.Program, expr.NewWalker(g)
	unknown, rowsOf := make([][]int32, len(p.Rows)), map[int32][]int{}
	var queue []int
	for i, row := range p.Rows {
		unknown[i] = slices.DeleteFunc(slices.Clone(walker.Variables(row.Body)), func(j int32) bool { return p.Variables[j].Integer || s.Bounds.Global[j].Fixed() })
		for _, j := range unknown[i] {
			rowsOf[j] = append(rowsOf[j], i)
		}
		queue = append(queue, i)
	}
	values = map[int]expr.ID{}
	used := make([]bool, len(p.Rows))
	for ; len(queue) > 0; queue = queue[1:] {
		i := queue[0]
		row := p.Rows[i]
		if len(unknown[i]) != 1 || !row.Range.Fixed() && (len(rowsOf[unknown[i][0]]) > 1 || row.Range.Bounded()) {
			continue
		}
		j, level := unknown[i][0], row.Range.Lo
		if !expr.Finite(level) {
			level = row.Range.Up
		}
		value, _, ok := presolve.SolveFor(g, walker, row.Body, level, int(j))
		if !ok {
			continue
		}
		values[int(j)], used[i] = value, true
		if bounds := p.Variables[j].Bounds; row.Range.Fixed() && bounds != interval.Whole {
			others = append(others, program.Row{Body: g.Var(int(j)), Range: bounds})
		}
		for _, other := range rowsOf[j] {
			unknown[other], queue = slices.DeleteFunc(unknown[other], func(k int32) bool { return k == j }), append(queue, other)
		}
	}
	for i, row := range p.Rows {
		if len(unknown[i]) > 0 {
			return nil, nil
		} else if !used[i] {
			others = append(others, row)
		}
	}
	for _, j := range walker.Variables(p.Objective) {
		if _, defined := values[int(j)]; !defined && !p.Variables[j].Integer && !s.Bounds.Global[j].Fixed() {
			return nil, nil
		}
	}
	return values, others
}
