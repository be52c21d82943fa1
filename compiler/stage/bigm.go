package stage

import (
	"fmt"
	"math"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/formula"
	"isdc/compiler/model"
	"isdc/compiler/program"
	"isdc/compiler/reform"
	"isdc/lang/diag"
)

func bigMHeading() []string {
	return []string{"The big-M formulation. A row \"body <= rhs\" of the disjunct with the binary variable y becomes",
		"    body <= rhs + M*(1 - y)",
		"At y = 1 that is the row itself. At y = 0 it must rule nothing out, so M is the most by which the row can fail while the disjunct is off. " +
			"A smaller M gives a tighter relaxation, and M is negative if the row then has room to spare. " +
			"A row with >= subtracts M*(1 - y), and an equality is one row of each kind.",
		"Each M comes from the bounds of the row's variables, by interval arithmetic. Tightening improves the declared bounds first: " +
			"it propagates them through the constraints, once for the whole model and once with each disjunct on."}
}

// relaxedRow writes one side of a disjunct's row with its M, and says where that came from.
func (n *narrator) relaxedRow(row program.Row, r *reform.Relaxed) (comments []string, relation string) {
	g := n.Model.Graph
	sign := r.Sign
	parts, constant := g.Parts(nil, 1, row.Body)
	if len(parts) > 0 && !slices.ContainsFunc(parts, func(t expr.Term) bool { return t.Coef > 0 }) {
		sign = -sign // x >= 5 reads better than -x <= -5
		parts, constant = g.Parts(nil, -1, row.Body)
	}
	if g.Affine(row.Body) {
		constant = 0
	}
	sense := " <= "
	if sign < 0 {
		sense = " >= "
	}
	sense += formula.Number(sign * r.Most)
	relation = n.w.Formulas().Sum(constant, parts) + sense + addend(sign*r.M, "(1 - "+n.on(row.Disjunct)+")")
	comments = []string{"While " + n.on(row.Disjunct) + " is on: " + n.brief.Sum(constant, parts) + sense}
	from := func(t model.DisjunctID, text string) {
		comments = append(append(comments, text), n.boundsBehind(parts, sign, t)...)
	}
	size := "M = " + short(r.M) + ", the most by which that can fail"
	if r.M <= 0 {
		size = "M = " + short(r.M) + ", since that has " + short(-r.M) + " to spare"
	}
	if !r.FromOthers {
		from(model.Global, size+" anywhere within the bounds.")
	}
	for _, other := range r.Others {
		if r.FromOthers && other.Reduction == 0 {
			from(other.Disjunct, size+" while "+n.on(other.Disjunct)+" is on.")
		}
	}
	for _, other := range r.Others {
		if other.Reduction != 0 {
			relation += addend(-sign*other.Reduction, n.on(other.Disjunct))
			from(other.Disjunct, fmt.Sprintf("While %s is on, M = %s is enough, so the row takes %s back.",
				n.on(other.Disjunct), short(r.M-other.Reduction), short(other.Reduction)))
		}
	}
	return comments, relation
}

func addend(coef float64, factor string) string {
	sign := " + "
	if math.Signbit(coef) {
		sign = " - "
	}
	return sign + formula.Number(math.Abs(coef)) + "*" + factor
}

// end is one of the two bounds of a variable.
type end struct {
	variable int
	upper    bool
}

// assignedBounds is [model.Model.BoundSpan] for all assigned bounds at once.
func assignedBounds(m *model.Model) map[end]diag.Span {
	assigned := map[end]diag.Span{}
	for _, b := range m.Boundings {
		for _, j := range b.Variables {
			if b.Lower {
				assigned[end{int(j), false}] = b.Span
			}
			if b.Upper {
				assigned[end{int(j), true}] = b.Span
			}
		}
	}
	return assigned
}

// boundsBehind lists the bounds that limit sign·Σ parts from above while a disjunct is on:
// one for a linear variable, and both for one inside a function.
func (n *narrator) boundsBehind(parts []expr.Term, sign float64, t model.DisjunctID) (lines []string) {
	g, seen := n.Model.Graph, map[end]bool{}
	for _, part := range parts {
		for _, j := range n.walker.Variables(part.Node) {
			for _, upper := range []bool{false, true} {
				if e := (end{int(j), upper}); !seen[e] && (g.Op(part.Node) != expr.Var || upper == (sign*part.Coef > 0)) {
					seen[e], lines = true, append(lines, "    "+n.bound(e, t))
				}
			}
		}
	}
	return lines
}

// bound gives a bound that holds while a disjunct is on, and its source.
func (n *narrator) bound(e end, t model.DisjunctID) string {
	pick, sense := func(lo, _ float64) float64 { return lo }, " >= "
	if e.upper {
		pick, sense = func(_, up float64) float64 { return up }, " <= "
	}
	box, global, first := n.ledger.Bounds.In(t, e.variable), n.ledger.Bounds.Global[e.variable], n.lowered.Variables[e.variable].Bounds
	value, original := pick(box.Lo, box.Up), pick(first.Lo, first.Up)
	text := n.w.Variable(e.variable) + sense + short(value)
	if math.IsInf(value, 0) {
		return text + ", which is not needed"
	}
	source := "from what it stands for"
	if n.lowered.Declared(e.variable) {
		source = "declared " + n.placeOf(e)
	}
	if value == original {
		return text + ", " + source
	}
	if text += ", found by tightening"; value != pick(global.Lo, global.Up) {
		text += " with " + n.on(t) + " on"
	}
	if math.IsInf(original, 0) {
		return text + " (none is declared)"
	}
	return text + " (" + short(original) + " is " + source + ")"
}

func (n *narrator) placeOf(e end) string {
	span, ok := n.assigned[e]
	if !ok {
		span = n.source.Variables[e.variable].Symbol.Span
	}
	line, _ := span.Position()
	if solves := n.source.Solves; len(solves) > 0 && solves[0].Span.File == span.File {
		return fmt.Sprintf("on line %d", line)
	}
	return fmt.Sprintf("on line %d of %s", line, span.File.Name)
}
