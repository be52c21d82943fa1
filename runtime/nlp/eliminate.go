package nlp

import (
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/presolve"
)

// elimination is a variable that one equality defines and no other row reads, such as an objective variable.
// Its value takes its place in the objective, and its bounds become those of the row, which often then goes.
type elimination struct {
	source     int
	variable   int
	value      expr.ID
	multiplier float64 // the part of the row's multiplier that comes from the variable's cost
}

// eliminator keeps the objective in parts while variables leave it.
type eliminator struct {
	*presolved
	ranges    *interval.Ranges
	readers   []int // by variable: the rows that read it, and one more if the objective does so nonlinearly
	cost      []float64
	nonlinear []expr.Term
	constant  float64
	curved    map[expr.ID]map[int32]bool // by a row's body: the variables that it reads nonlinearly
}

func (s *presolved) eliminateColumns() {
	e := &eliminator{presolved: s, ranges: s.ranges(), readers: make([]int, len(s.box)), cost: make([]float64, len(s.box)),
		curved: map[expr.ID]map[int32]bool{}}
	for _, r := range s.rows {
		if !r.dropped {
			e.count(r.body, 1)
		}
	}
	e.addToObjective(1, s.objective)
	var queue []int32
	for v, readers := range e.readers {
		if readers == 1 {
			queue = append(queue, int32(v))
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		queue = append(queue, e.eliminate(int(queue[0]))...)
	}
	terms := e.nonlinear
	for v, cost := range e.cost {
		if cost != 0 {
			terms = append(terms, expr.Term{Coef: cost, Node: s.graph.Var(v)})
		}
	}
	s.objective = s.graph.Sum(e.constant, terms...)
}

func (e *eliminator) count(id expr.ID, change int) []int32 {
	variables := e.walker.Variables(id)
	for _, v := range variables {
		e.readers[v] += change
	}
	return variables
}

func (e *eliminator) addToObjective(weight float64, id expr.ID) {
	parts, constant := e.graph.Parts(nil, weight, id)
	e.constant += constant
	for _, t := range parts {
		if e.graph.Op(t.Node) == expr.Var {
			e.cost[e.graph.Index(t.Node)] += t.Coef
		} else {
			e.nonlinear = append(e.nonlinear, t)
			e.count(t.Node, 1)
		}
	}
}

// curvedIn spares a long row a walk for each of its variables.
func (e *eliminator) curvedIn(body expr.ID) map[int32]bool {
	if e.curved[body] == nil {
		var nonlinear []expr.ID
		parts, _ := e.graph.Parts(nil, 1, body)
		for _, t := range parts {
			if e.graph.Op(t.Node) != expr.Var {
				nonlinear = append(nonlinear, t.Node)
			}
		}
		e.curved[body] = map[int32]bool{}
		for _, v := range e.walker.Variables(nonlinear...) {
			e.curved[body][v] = true
		}
	}
	return e.curved[body]
}

// eliminate takes a variable out if it can, and returns the variables that have lost a reader by that.
func (e *eliminator) eliminate(v int) []int32 {
	if e.readers[v] != 1 {
		return nil
	}
	at := slices.IndexFunc(e.rowsOf[v], func(i int32) bool { return !e.rows[i].dropped && e.rows[i].allowed.Fixed() })
	if at < 0 {
		return nil
	}
	r := &e.rows[e.rowsOf[v][at]]
	if e.curvedIn(r.body)[int32(v)] {
		return nil
	}
	value, pivot, ok := presolve.SolveFor(e.graph, e.walker, r.body, r.allowed.Lo, v)
	if !ok {
		return nil
	}
	cost := e.cost[v]
	e.eliminations = append(e.eliminations, elimination{r.source, v, value, -cost / pivot})
	e.cost[v], e.readers[v] = 0, 0
	if cost != 0 {
		e.addToObjective(cost, value)
	}
	r.body = e.graph.Combine(0, expr.Term{Coef: 1, Node: r.body}, expr.Term{Coef: -pivot, Node: e.graph.Var(v)})
	r.allowed = r.allowed.Add(e.box[v].Scale(-pivot))
	if r.dropped = e.ranges.Of(value).Within(e.box[v]); r.dropped {
		return e.count(r.body, -1)
	}
	return nil
}
