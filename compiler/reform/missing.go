package reform

import (
	"fmt"
	"math"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
	"isdc/lang/diag"
)

const orDefault = "or use the default method, which needs none"

// lacksM explains why the given sides of a row have no usable M.
func (f *flattening) lacksM(body expr.ID, sides interval.Interval) {
	g, ranges := f.to.Graph, f.bounds.Ranges(model.Global)
	needed := interval.Interval{}
	if expr.Finite(sides.Lo) {
		needed.Lo = math.Inf(-1)
	}
	if expr.Finite(sides.Up) {
		needed.Up = math.Inf(1)
	}
	explained := false
	parts, _ := g.Parts(nil, 1, body)
	for _, t := range parts {
		if ranges.Of(t.Node).Scale(t.Coef).Meet(needed).Abs().Up <= largestM {
			continue
		}
		ends := interval.Whole
		if g.Op(t.Node) == expr.Var {
			ends = needed.Scale(t.Coef)
		}
		for _, v := range f.walker.Variables(t.Node) {
			explained = f.lacksBound(int(v), ends) || explained
		}
	}
	if !explained {
		f.growsTooLarge()
	}
}

func (f *flattening) growsTooLarge() {
	f.fail(fmt.Sprintf("%s cannot bound this constraint, which grows beyond %g within its variables' bounds; "+
		"narrow them, keeping logarithms and divisors away from zero, or use the default method", f.formulation, largestM))
}

// lacksBound adds an error, once for each variable, if v has no usable bound on a side where ends is infinite.
// It returns true if that is so and the flattening has errors.
func (f *flattening) lacksBound(v int, ends interval.Interval) bool {
	box := f.bounds.Global[v].Meet(ends)
	var what string
	switch lower, upper := box.Lo < -largestM, box.Up > largestM; {
	case lower && upper:
		what = "lower and upper bounds"
	case lower:
		what = "a lower bound"
	case upper:
		what = "an upper bound"
	default:
		return false
	}
	// A variable that a reformulation added is unbounded only because one of the model's is.
	for _, cause := range causesOf(f.from, v, f.walker) {
		if !f.blamed[cause] && f.bounds.Global[cause].Abs().Up > largestM {
			f.blamed[cause] = true
			f.blame(cause, cause == v, what)
		}
	}
	return f.errors != nil
}

func (f *flattening) blame(v int, direct bool, what string) {
	if !direct {
		what = "bounds"
	}
	origin := f.from.Variables[v].Origin
	f.fail(fmt.Sprintf("%s needs %s on %s; add \"in [lo, up]\" to its declaration, %s", f.formulation, what, origin, orDefault),
		diag.Note{Span: origin.Symbol.Span, Message: origin.Symbol.Name + " is declared here"})
}

func (f *flattening) fail(message string, causes ...diag.Note) {
	f.errors = append(f.errors, diag.Diagnostic{Span: f.origin.Symbol.Span, Message: message, Causes: causes})
}

// causesOf returns the model's variables behind v: v itself, or those of the expression that it replaces.
func causesOf(p *program.Program, v int, walker *expr.Walker) []int {
	if p.Declared(v) {
		return []int{v}
	}
	var causes []int
	if node, ok := p.StandsFor(v); ok {
		for _, other := range walker.Variables(node) {
			causes = append(causes, causesOf(p, int(other), walker)...)
		}
	}
	return causes
}
