package model

import "isdc/compiler/expr"

// Choices lists the Booleans and binary variables that a constraint, logic, a disjunct or the objective of one of the
// statements reads. Their values make up a structure.
func (m *Model) Choices(statements ...Solve) (choices []int) {
	var roots []expr.ID
	for _, row := range m.Rows {
		roots = append(roots, row.Body)
	}
	for _, p := range m.Logic {
		roots = append(roots, p.Node)
	}
	for _, s := range statements {
		roots = append(roots, s.Objectives()...)
	}
	read := make([]bool, len(m.Variables))
	for _, j := range expr.NewWalker(m.Graph).Variables(roots...) {
		read[j] = true
	}
	for _, t := range m.Disjuncts {
		if t.Head != Otherwise {
			read[t.Head] = true
		}
	}
	for j, v := range m.Variables {
		if read[j] && v.Kind.ZeroOrOne() {
			choices = append(choices, j)
		}
	}
	return choices
}
