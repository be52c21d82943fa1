// Package lint warns of what is allowed in a model but probably not meant: unused names, disjuncts that can never be
// true, Booleans that the logic forces, operands that can leave their domain, badly scaled rows, and rows that
// are not proved convex.
//
// It runs no solver. What it says of disjuncts and Booleans is proved, by interval propagation and a search whose work
// is counted, so a model always gets the same warnings. The instances of a statement share one warning.
//
// This package is internal to isdc and may change in any release.
package lint

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"

	"isdc/compiler/ground"
	"isdc/compiler/model"
	"isdc/lang/diag"
)

// Kind is what a warning is about.
type Kind uint8

// The kinds.
const (
	UnusedName Kind = iota
	ImpossibleDisjunct
	ForcedBoolean
	OutsideDomain
	BadScale
	NotConvex
	kinds
)

var topics = [kinds]string{
	"unused names", "disjuncts that can never be true", "forced Booleans", "undefined operations", "scaling", "convexity",
}

// Warnings holds the warnings of each kind, in source order.
type Warnings [kinds]diag.List

// Abridged returns the first few warnings of each kind. The last of those has a note that counts the others.
func (w Warnings) Abridged(most int) (all diag.List) {
	for kind, list := range w {
		all = append(all, list[:min(most, len(list))]...)
		if last := len(all) - 1; len(list) > most {
			all[last] = all[last].Because(diag.Span{}, "%s about %s not shown", diag.Count(len(list)-most, "more warning"), topics[kind])
		}
	}
	return all.Sorted()
}

// Check examines a model, given what its compilation recorded. If ctx ends, the result means nothing.
func Check(ctx context.Context, m *model.Model, source *ground.Source) Warnings {
	l := &linter{m: m, source: source, groups: map[groupKey]*group{}, explaining: workOfExplaining}
	l.unusedNames()
	if l.choices(ctx) {
		l.domains(ctx)
		l.convexity(ctx)
	}
	var w Warnings
	for _, g := range l.ordered {
		w[g.kind] = append(w[g.kind], g.diagnostic())
	}
	for kind := range w {
		w[kind] = w[kind].Sorted()
	}
	return w
}

type linter struct {
	m          *model.Model
	source     *ground.Source
	groups     map[groupKey]*group
	ordered    []*group
	explaining int // the work that is left for it
}

// place is a span with the uses and calls that lead to it.
type place struct {
	diag.Span
	trail diag.Trail
}

func (l *linter) placeOf(s *model.Symbol) place { return place{s.Span, l.source.Trails[s]} }

// inLibrary reports whether the standard library holds the place, so that the modeller cannot change it.
func (l *linter) inLibrary(p place) bool { return l.source.Standard[p.File] }

// outermost is where the place is shown.
func (p place) outermost() diag.Span {
	if len(p.trail) > 0 {
		return p.trail[0].Span
	}
	return p.Span
}

// finding is the text of a warning about one instance.
type finding struct {
	fault, advice string
	notes         []diag.Note
}

// group is the instances that share a warning, which speaks of the first.
type group struct {
	finding
	kind      Kind
	at        place
	instances map[string]bool
	others    []string // the first few
}

type groupKey struct {
	kind           Kind
	shown, written diag.Span
	variety        string
}

// warn adds an instance to the group of its place and variety. It calls describe for the first one only.
func (l *linter) warn(kind Kind, at place, variety, instance string, describe func() finding) {
	const mostNamed = 3
	key := groupKey{kind, at.outermost(), at.Span, variety}
	if l.inLibrary(at) {
		key.written = key.shown // the use is all that the modeller can change
	}
	switch g := l.groups[key]; {
	case g == nil:
		g = &group{finding: describe(), kind: kind, at: at, instances: map[string]bool{instance: true}}
		l.groups[key], l.ordered = g, append(l.ordered, g)
	case !g.instances[instance]:
		if g.instances[instance] = true; len(g.others) < mostNamed {
			g.others = append(g.others, instance)
		}
	}
}

func (g *group) diagnostic() diag.Diagnostic {
	message := g.fault
	if len(g.others) > 0 {
		message += " (likewise " + diag.Listed(g.others, len(g.instances)-1) + ")"
	}
	d := g.at.trail.Place(diag.Warningf(g.at.Span, "%s; %s", message, g.advice))
	d.Causes = append(d.Causes, g.notes...)
	return d
}

// nameOf names an instance. A bare relation goes by its disjunction.
func nameOf(o model.Origin) string {
	switch {
	case o.Symbol.Name != "":
		return o.String()
	case o.Symbol.Disjunction != nil && o.Symbol.Disjunction.Name != "":
		return "a relation of " + model.Origin{Symbol: o.Symbol.Disjunction, Labels: o.Labels}.String()
	case len(o.Labels) > 0:
		return "the relation at " + model.JoinLabels(o.Labels)
	}
	return "the relation"
}

func number(v float64) string {
	if math.IsInf(v, 0) {
		return strings.TrimPrefix(strings.ToLower(fmt.Sprint(v)), "+")
	}
	return strconv.FormatFloat(v+0, 'g', 4, 64)
}
