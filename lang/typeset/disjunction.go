package typeset

import "isdc/lang/syntax"

func (w *writer) disjunction(d *syntax.Disjunction) row {
	w.explain(exclusiveNote)
	r := w.named(d.Head)
	if d.Inclusive {
		r.name += ", inclusive"
	}
	for _, disjunct := range d.Disjuncts {
		leave := w.enter()
		a := alternative{rows: make([]row, 1)}
		if disjunct.Head == nil {
			a.rows[0].formula = w.otherwise(d)
		} else {
			head := disjunct.Head
			if disjunct.Over != nil {
				head = &syntax.For{X: head, Over: disjunct.Over}
			}
			var boolean phrase
			a.operator, boolean = w.operand("⋁", head)
			a.rows[0].formula = boolean.math
		}
		for _, s := range disjunct.Body {
			a.rows = append(a.rows, w.statement(s)...)
		}
		leave()
		r.alternatives = append(r.alternatives, a)
	}
	return r
}

// otherwise heads the last disjunct: with ¬Y if the only other is Y.
func (w *writer) otherwise(d *syntax.Disjunction) *math {
	if first := d.Disjuncts[0]; len(d.Disjuncts) == 2 && first.Head != nil && first.Over == nil {
		if _, conditions := unguarded(first.Head); conditions == nil {
			return w.unary(&syntax.Unary{Op: syntax.Not, X: first.Head}).math
		}
	}
	return words("otherwise")
}
