package stage

import (
	"fmt"
	"slices"

	"isdc/compiler/formula"
	"isdc/compiler/model"
	"isdc/compiler/program"
	"isdc/compiler/reform"
)

func hullHeading(l *reform.Ledger) []string {
	heading := []string{"The hull formulation. Each variable x of a disjunction is split into one disaggregated variable v for each disjunct. " +
		"v equals x while its disjunct is on, and 0 while it is off. The disaggregated variables add up to x.",
		"A disjunct's rows are written in its own disaggregated variables, with every constant times its binary variable y. " +
			"While the disjunct is off they say 0 <= 0.",
		"v is measured from the lower bound lo that x has in the disjunct, which saves a row:",
		"    v = lo*y + x_in_y, where 0 <= x_in_y <= (up - lo)*y",
		"Tightening improves the declared bounds first, once for the whole model and once with each disjunct on."}
	if !slices.ContainsFunc(l.From.Rows, func(row program.Row) bool { return row.Disjunct != model.Global && !l.From.Graph.Affine(row.Body) }) {
		return heading
	}
	return append(heading, "A nonlinear part g(x) becomes its perspective y*g(v/y), which is convex if g is. That divides by 0 at y = 0, so it is written",
		"    L*g(lo + (x_in_y + e*(1 - y)*(x0 - lo))/L) - e*(1 - y)*g(x0), with L = (1 - e)*y + e and e = "+formula.Number(reform.Epsilon),
		"Here x0 is a point within the disjunct's bounds at which g is defined. This is g(x) at y = 1, and 0 at y = 0.")
}

func (n *narrator) explainDisaggregated() {
	if n.ledger == nil {
		return
	}
	for _, s := range n.ledger.Disaggregated {
		if s.Column < 0 {
			continue
		}
		verb := "is"
		if s.Bounds.Lo != 0 {
			verb = "+ " + short(s.Bounds.Lo) + "*" + n.on(s.Disjunct) + " is"
		}
		if s.Bounds.Lo < 0 {
			verb = "- " + short(-s.Bounds.Lo) + "*" + n.on(s.Disjunct) + " is"
		}
		n.meanings[s.Column] = fmt.Sprintf("%s the disaggregated %s in the disjunct of %s.", verb, n.w.Variable(s.Variable), n.on(s.Disjunct))
	}
}

// fixedDisaggregated lists the disaggregated variables that need no column.
func (n *narrator) fixedDisaggregated() (lines []string) {
	if n.ledger == nil {
		return nil
	}
	for _, s := range n.ledger.Disaggregated {
		if s.Column < 0 {
			lines = append(lines, fmt.Sprintf("    of %s: %s*%s", n.w.Variable(s.Variable), short(s.Bounds.Lo), n.on(s.Disjunct)))
		}
	}
	if lines == nil {
		return nil
	}
	return append([]string{"Where a disjunct fixes x, its disaggregated variable is a multiple of y. These are:"}, lines...)
}

func (n *narrator) disaggregationRow(i int, step reform.Step) []string {
	x := n.w.Variable(step.Variable)
	if step.Role == reform.BoundsDisaggregated {
		return []string{fmt.Sprintf("The disaggregated %s is 0 while %s is off. While it is on:", x, n.on(step.Disjunct)),
			"    " + n.bound(end{step.Variable, false}, step.Disjunct), "    " + n.bound(end{step.Variable, true}, step.Disjunct)}
	}
	d := n.lowered.Disjunctions[n.lowered.Disjuncts[step.Disjunct].Disjunction]
	if d.Parent != model.Global && n.ledger.Bounds.Global[n.lowered.Disjuncts[d.Parent].Indicator].Lo == 0 {
		x = "The disaggregated " + x + " in " + n.on(d.Parent)
	}
	if row := n.Model.Rows[i]; row.Lo == row.Up {
		return []string{fmt.Sprintf("%s is the sum of its disaggregated variables in %s.", x, nameOf(d.Origin))}
	}
	if d.Inclusive {
		return []string{fmt.Sprintf("%s equals its disaggregated variable in %s while that is on, and otherwise keeps this bound.", x, n.on(step.Disjunct))}
	}
	return []string{fmt.Sprintf("%s is the sum of its disaggregated variables in %s and of a rest, "+
		"for when no disjunct that has one is on. This bounds the rest.", x, nameOf(d.Origin))}
}

func (n *narrator) hullRow(i int, row program.Row) []string {
	comments := []string{"While " + n.on(row.Disjunct) + " is on: " + n.brief.Relation(row.Body, row.Range.Lo, row.Range.Up)}
	if _, constant := n.Model.Graph.Constant(n.Model.Rows[i].Body); constant {
		return append(comments, "The disaggregated variables say that already, so nothing is left of it.")
	}
	if !n.Model.Graph.Affine(row.Body) {
		comments = append(comments, "Its nonlinear parts are written as perspectives.")
	}
	return comments
}
