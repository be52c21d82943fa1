package ground

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"isdc/lang/diag"
	"isdc/lang/limit"
)

// operandsPerPart is how many operands all expressions may have, for each part that the model may have.
const operandsPerPart = 4

// abandoned is the panic that ends an attempt whose error, if it has one of its own, has been reported.
type abandoned struct{}

func (g *grounder) abandon() { panic(abandoned{}) }

// attempt runs do, and reports whether it ran to its end.
func (g *grounder) attempt(do func()) (ok bool) {
	if g.exhausted {
		return false
	}
	outer := g.frame
	defer func() {
		if ok {
			return
		}
		if r := recover(); r != (abandoned{}) {
			panic(r)
		}
		g.frame = outer
		g.work += 1000 // what unwinding costs, in steps
	}()
	do()
	return true
}

// traced is a place in the text, with the uses and calls that led there.
type traced struct {
	diag.Span
	trail diag.Trail
}

// trail returns the uses and calls that lead to what is being evaluated.
func (g *grounder) trail() diag.Trail {
	trail := slices.Clip(g.frame.trail)
	for _, call := range g.frame.calls {
		trail = append(trail, diag.Entry{Span: call.Span, Name: call.Symbol.Name})
	}
	return trail
}

// report adds a diagnostic, unless another instance of the statement has had one at the same place.
// One from inside a block or function is shown at the outermost use or call.
func (g *grounder) report(d diag.Diagnostic) { g.reportVia(g.trail(), d) }

func (g *grounder) reportVia(trail diag.Trail, d diag.Diagnostic) {
	places := [2]diag.Span{d.Span, d.Span}
	if len(trail) > 0 {
		places[0] = trail[0].Span
	}
	if !g.reported[places] && !g.frame.silent {
		g.reported[places] = true
		g.problems = append(g.problems, trail.Place(d))
	}
}

// fail abandons the statement with an error that names the current labels.
func (g *grounder) fail(at diag.Span, format string, args ...any) {
	g.report(diag.Errorf(at, "%s%s", fmt.Sprintf(format, args...), g.where()))
	g.abandon()
}

// where names the labels of the indices being run over.
func (g *grounder) where() string {
	var parts []string
	for _, step := range g.frame.active {
		parts = append(parts, fmt.Sprintf("%s = '%s'", step.Name, g.labelOf(step.Set, g.env[step.Slot])))
	}
	if len(parts) == 0 {
		return ""
	}
	return " (at " + strings.Join(parts, ", ") + ")"
}

// exhaust abandons the whole compilation.
func (g *grounder) exhaust(at diag.Span, format string, args ...any) {
	g.exhausted = true
	g.problems = append(g.problems, g.trail().Place(diag.Errorf(at, format, args...)))
	g.abandon()
}

// spend counts a step, and checks the limits that apply to any expression.
func (g *grounder) spend(at diag.Span) {
	if g.work++; g.work > g.nextLook || g.operands+len(g.frame.terms) > g.mostOperands || g.exhausted {
		g.look(at)
	}
}

func (g *grounder) look(at diag.Span) {
	const stepsBetweenLooks = 8192
	switch {
	case g.exhausted:
		g.abandon()
	case g.work > g.limits.Of(limit.Work):
		g.exhaust(at, "expanding the model takes more than %s steps; run over a sparse set of tuples, not over every combination%s",
			g.limits.Show(limit.Work), g.limits.Advice(limit.Work))
	case g.operands+len(g.frame.terms) > g.mostOperands:
		g.exhaust(at, "the model is too large: its expressions have more than %s operands%s", limit.Grouped(g.mostOperands), g.limits.Advice(limit.ModelSize))
	case g.nextLook > 0: // a small model never measures
		g.require(at, g.limits.Room(0))
	}
	g.nextLook = min(g.work+stepsBetweenLooks, g.limits.Of(limit.Work))
}

// require ends the compilation if memory has been refused.
func (g *grounder) require(at diag.Span, refusal error) {
	if refusal != nil {
		g.exhaust(at, "%v", refusal)
	}
}

// admit checks that the model can hold its parts, and more of the given kind.
func (g *grounder) admit(at diag.Span, more float64, what string) {
	m := g.model
	parts := len(m.Variables) + len(m.Rows) + len(m.Logic) + len(m.Disjunctions) + len(m.Disjuncts) + len(g.values) + len(g.early) + g.members
	switch most := float64(g.limits.Of(limit.ModelSize)); {
	case more > most:
		g.exhaust(at, "the model is too large: %s would add %s %s, and the limit is %s parts in all%s",
			at.Brief(), grouped(more), what, grouped(most), g.limits.Advice(limit.ModelSize))
	case float64(parts)+more > most:
		g.exhaust(at, "the model is too large: the %s of %s bring it to more than %s parts%s",
			what, at.Brief(), grouped(most), g.limits.Advice(limit.ModelSize))
	}
}

// admitEntries checks that the sets and parameters can hold so many entries.
func (g *grounder) admitEntries(at diag.Span, count float64) {
	if count > float64(g.limits.Of(limit.SetSize)) {
		g.exhaust(at, "the model is too large: %s would bring it to %s labels and data entries or more, and the limit is %s%s",
			at.Brief(), grouped(count), g.limits.Show(limit.SetSize), g.limits.Advice(limit.SetSize))
	}
}

// grouped writes a whole number with commas between its thousands.
func grouped(n float64) string {
	if n >= 1e15 {
		return number(n)
	}
	return limit.Grouped(int(n))
}

// number writes a value as a model would.
func number(v float64) string {
	if math.IsInf(v, 0) {
		return strings.TrimPrefix(strings.ToLower(fmt.Sprint(v)), "+")
	}
	return strconv.FormatFloat(v+0, 'g', 12, 64)
}
