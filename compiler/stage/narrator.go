package stage

import (
	"fmt"
	"slices"
	"strconv"

	"isdc/compiler/expr"
	"isdc/compiler/formula"
	"isdc/compiler/model"
	"isdc/compiler/program"
	"isdc/compiler/reform"
	"isdc/compiler/unparse"
	"isdc/lang/diag"
)

// narrator writes the comments of a stage.
type narrator struct {
	*Stage
	w       *unparse.Writer
	brief   formula.Printer // of the program's graph
	written formula.Printer // of the graph of the source
	walker  *expr.Walker

	meanings     map[int]string // by added variable
	logic        map[instance]model.Proposition
	disjunctions map[instance]model.Disjunction
	assigned     map[end]diag.Span
	introduced   instance // the last whose added rows were introduced
}

// instance is an origin that can be compared.
type instance struct {
	symbol *model.Symbol
	name   string
}

func instanceOf(o model.Origin) instance { return instance{o.Symbol, o.String()} }

func newNarrator(s *Stage, w *unparse.Writer) *narrator {
	n := &narrator{Stage: s, w: w, brief: w.Brief(s.Model.Graph), written: w.Brief(s.source.Graph), walker: expr.NewWalker(s.Model.Graph),
		meanings: map[int]string{}, logic: map[instance]model.Proposition{}, disjunctions: map[instance]model.Disjunction{},
		assigned: assignedBounds(s.source)}
	for _, p := range s.source.Logic {
		n.logic[instanceOf(p.Origin)] = p
	}
	for _, d := range s.source.Disjunctions {
		n.disjunctions[instanceOf(d.Origin)] = d
	}
	n.explainIndicators()
	n.explainLiterals()
	n.explainDisaggregated()
	return n
}

// short is a number in a comment.
func short(v float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 6, 64), 64)
	return formula.Number(rounded)
}

// on is the variable that is 1 while a disjunct is on.
func (n *narrator) on(t model.DisjunctID) string {
	return n.w.Variable(n.lowered.Disjuncts[t].Indicator)
}

func (n *narrator) explainIndicators() {
	for t, disjunct := range n.lowered.Disjuncts {
		d := n.lowered.Disjunctions[disjunct.Disjunction]
		switch j := disjunct.Indicator; {
		case n.lowered.Declared(j):
		case t >= len(n.source.Disjuncts):
			n.meanings[j] = "picks one case of an abs, min, max, curve or count."
		case n.source.Disjuncts[t].Head == model.Otherwise:
			n.meanings[j] = fmt.Sprintf(`is 1 while the disjunct "otherwise" of %s is on.`, d.Origin)
		default:
			n.meanings[j] = fmt.Sprintf("is %s and %s. That Boolean heads several disjuncts, so it can be true while this one of %s is off.",
				n.w.Variable(n.source.Disjuncts[t].Head), n.on(d.Parent), d.Origin)
		}
	}
}

func (n *narrator) variable(j int) []string {
	name, v := n.w.Variable(j), n.Model.Variables[j]
	if meaning, ok := n.meanings[j]; ok {
		return []string{name + " " + meaning}
	}
	if node, ok := n.lowered.StandsFor(j); ok {
		if n.Model.Graph.Op(node).Kinked() {
			return []string{name + " stands for " + n.brief.Node(node) + ". By monotonicity, it is held only on the sides that can be active."}
		}
		return []string{name + " equals " + n.brief.Node(node) + " while its disjunct is on. Its bounds keep a function defined while the disjunct is off."}
	}
	if !n.lowered.Declared(j) {
		return nil
	}
	if declared := n.source.Variables[j]; declared.Lo != v.Lo || declared.Up != v.Up {
		return []string{fmt.Sprintf("%s is declared in [%s, %s]; tightening finds [%s, %s].",
			name, short(declared.Lo), short(declared.Up), short(v.Lo), short(v.Up))}
	}
	return nil
}

func (n *narrator) row(i int) (comments []string, relation string) {
	step := n.step(i)
	switch step.Role {
	case reform.Contradicts:
		return []string{"Tightening the bounds proves that there is no solution, so this is all that is left of the rows."}, ""
	case reform.BoundsDisaggregated, reform.Aggregates:
		return n.disaggregationRow(i, step), ""
	}
	from := n.lowered.Rows[step.Row]
	switch {
	case n.ledger == nil || from.Disjunct == model.Global:
		if from.Source == program.Added {
			return n.addedRow(from)
		}
		return nil, ""
	case step.Relaxed != nil:
		return n.relaxedRow(from, step.Relaxed)
	case n.ledger.Bounds.Global[n.lowered.Disjuncts[from.Disjunct].Indicator].Lo == 1:
		return []string{n.on(from.Disjunct) + " is always on, so this stands as it is."}, ""
	}
	return n.hullRow(i, from), ""
}

// decidedDisjuncts adds to a heading the disjuncts that tightening rules out.
func (n *narrator) decidedDisjuncts(heading []string) []string {
	heading = slices.Clone(heading)
	if n.ledger == nil || n.ledger.Bounds.Infeasible {
		return heading
	}
	for t := range model.DisjunctID(len(n.lowered.Disjuncts)) {
		if !n.ledger.Bounds.Possible(t) {
			heading = append(heading, "The disjunct of "+n.on(t)+" cannot be on within the bounds, so its rows are left out.")
		}
	}
	return heading
}
