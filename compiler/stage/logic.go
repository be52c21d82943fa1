package stage

import (
	"fmt"
	"math"
	"strings"

	"isdc/compiler/expr"
	"isdc/compiler/model"
	"isdc/compiler/program"
)

func (n *narrator) explainLiterals() {
	g := n.Model.Graph
	for _, literal := range n.lowered.Literals {
		if parts, _ := g.Parts(nil, 1, literal.Node); len(parts) == 1 {
			truth := "true"
			if parts[0].Coef < 0 {
				truth = "false"
			}
			n.meanings[g.Index(parts[0].Node)] = "is 1 just when this is " + truth + ": " + n.written.Node(literal.Proposition)
		}
	}
}

// addedRow explains a row that lowering added, and before the first of each statement what they are for.
func (n *narrator) addedRow(row program.Row) (comments []string, relation string) {
	if at := instanceOf(row.Origin); at != n.introduced {
		n.introduced, comments = at, []string{n.purpose(row.Origin)}
	}
	if clause, sum := n.clause(row); clause != "" {
		return append(comments, "Clause: "+clause), sum + " >= 1"
	}
	return comments, ""
}

func (n *narrator) purpose(o model.Origin) string {
	while := func(t model.DisjunctID) string {
		if t == model.Global {
			return ""
		}
		return ", while " + n.on(t) + " is on"
	}
	if p, ok := n.logic[instanceOf(o)]; ok {
		return fmt.Sprintf("The logic %s%s: %s", o, while(p.Disjunct), n.written.Node(p.Node))
	}
	d, ok := n.disjunctions[instanceOf(o)]
	if !ok {
		return "Added for " + nameOf(o) + "."
	}
	count, otherwise := "Exactly", ""
	if d.Inclusive {
		count = "At least"
	}
	if d.Parent != model.Global {
		otherwise = ", and none otherwise"
	}
	return fmt.Sprintf("%s one disjunct of %s is on%s%s.", count, o, while(d.Parent), otherwise)
}

// clause returns a row as a disjunction of literals and as their sum, if it says just that one of them holds.
func (n *narrator) clause(row program.Row) (clause, sum string) {
	g, sign := n.Model.Graph, 1.0
	if math.IsInf(row.Range.Lo, -1) {
		sign = -1
	}
	allowed := row.Range.Scale(sign)
	parts, constant := g.Parts(nil, sign, row.Body)
	needed := allowed.Lo - constant
	var literals, addends []string
	for _, t := range parts {
		if g.Op(t.Node) != expr.Var || n.Model.Variables[g.Index(t.Node)].Kind != model.Binary || math.Abs(t.Coef) != 1 {
			return "", ""
		}
		if name := n.w.Variable(g.Index(t.Node)); t.Coef > 0 {
			literals, addends = append(literals, name), append(addends, name)
		} else {
			literals, addends, needed = append(literals, "not "+name), append(addends, "(1 - "+name+")"), needed+1
		}
	}
	if needed != 1 || !math.IsInf(allowed.Up, 1) {
		return "", ""
	}
	return strings.Join(literals, " or "), strings.Join(addends, " + ")
}
