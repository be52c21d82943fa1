package relax

import (
	"maps"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
)

// addRLT multiplies linear equalities by a variable, wherever all the products that this takes have variables already
// (the reduction constraints of Liberti and Pantelides, 2006). For a pool's balances that gives the pq-formulation.
func (f *factoring) addRLT() {
	g := f.Graph
	products := map[int]map[int]int{} // by each of the two factors: the result
	for _, a := range f.Atoms {
		square := g.Op(a.Node) == expr.Pow && g.Number(a.Node) == 2
		if args := g.Args(a.Node); a.Disjunct == model.Global && (square || g.Op(a.Node) == expr.Mul) {
			u, v := g.Index(args[0].Node), g.Index(args[len(args)-1].Node)
			for _, pair := range [2][2]int{{u, v}, {v, u}} {
				if products[pair[0]] == nil {
					products[pair[0]] = map[int]int{}
				}
				products[pair[0]][pair[1]] = a.Result
			}
		}
	}
	for _, row := range f.Rows {
		if row.Disjunct != model.Global || !row.Range.Fixed() || !g.Affine(row.Body) {
			continue
		}
		entries, constant := program.Entries(g, row.Body)
		// Moving a constant across would round it.
		if len(entries) < 2 || constant != 0 && row.Range.Lo != 0 {
			continue
		}
		for _, by := range slices.Sorted(maps.Keys(products[entries[0].Column])) {
			if slices.ContainsFunc(entries, func(e program.Entry) bool { _, exists := products[by][e.Column]; return !exists }) {
				continue
			}
			terms := []expr.Term{{Coef: constant - row.Range.Lo, Node: g.Var(by)}}
			for _, e := range entries {
				terms = append(terms, expr.Term{Coef: e.Coef, Node: g.Var(products[by][e.Column])})
			}
			f.AddRow(row.Origin, model.Global, interval.Point(0), terms...)
		}
	}
}
