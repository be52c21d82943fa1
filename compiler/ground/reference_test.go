package ground_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

// This file writes random loops and expressions, each with a function that evaluates it by brute force.
// It follows the section "Indices" of the language reference, and uses nothing of the compiler.

// A tuple has a digit for each label, and a shape has the root of each, which is i or k.
type (
	tuple = string
	shape = string
)

const offTheEnd tuple = "?"

type set struct {
	name     string
	shape    shape
	members  []tuple // in order
	inSubset bool    // so that not every label of the root may be quoted in it
}

// world is the sets of a model. For each shape it has a parameter p_SHAPE, a variable x_SHAPE that starts at p,
// and a Boolean y_SHAPE that starts at p > 0.
type world struct {
	*rapid.T
	random *rand.Rand
	text   strings.Builder
	sets   []*set
	all    map[shape][]tuple
	data   map[shape]map[tuple]float64
}

var indicesOf = map[shape]string{
	"i": "i", "k": "k", "ii": "i, j", "ik": "i, k", "iki": "i, k, j", "kii": "k, i, j", "ikii": "i, k, j, h",
}

func newWorld(t *rapid.T) *world {
	w := &world{
		T: t, random: rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)),
		all: map[shape][]tuple{"": {""}}, data: map[shape]map[tuple]float64{},
	}
	// The grounder looks for a sparse way only through sets of more than 4 labels.
	labels := map[rune]string{'i': "123456"[:pick(w, 3, 5, 6, 2)], 'k': "123"[:pick(w, 2, 3, 1)]}
	for form := range indicesOf {
		w.all[form] = []tuple{""}
		for _, root := range form {
			var longer []tuple
			for _, start := range w.all[form] {
				for _, label := range labels[root] {
					longer = append(longer, start+string(label))
				}
			}
			w.all[form] = longer
		}
	}
	w.declare("i", "i", w.all["i"], "j", "h")
	w.declare("k", "k", w.all["k"], "l")
	s := w.declare("s(i)", "i", w.some(w.all["i"]), "s2")
	w.declare("r(s)", "i", w.some(s.members)).inSubset = true
	w.declare("q(k)", "k", w.some(w.all["k"]))
	w.declare("arc(i, j)", "ii", w.some(w.all["ii"]), "arc2")
	lane := w.declare("lane(i, k)", "ik", w.some(w.all["ik"]))
	w.declare("fast(lane)", "ik", w.some(lane.members))
	w.declare("trip(i, k, j)", "iki", w.some(w.all["iki"]))
	w.declare("leg(k, i, j)", "kii", w.some(w.all["kii"]))
	w.declare("tour(i, k, j, h)", "ikii", w.some(w.all["ikii"]))
	for _, form := range slices.Sorted(maps.Keys(indicesOf)) {
		var entries []string
		w.data[form] = map[tuple]float64{}
		for _, key := range w.some(w.all[form]) {
			w.data[form][key] = float64(1 + w.random.IntN(99))
			entries = append(entries, fmt.Sprint(joined(key, "."), " ", w.data[form][key]))
		}
		fmt.Fprintf(&w.text, "parameter p_%s(%s) / %s /;\n", form, indicesOf[form], strings.Join(entries, ", "))
		fmt.Fprintf(&w.text, "variable x_%s(%s) start p_%[1]s(%[2]s); boolean y_%[1]s(%[2]s) start p_%[1]s(%[2]s) > 0;\n", form, indicesOf[form])
	}
	return w
}

func pick[T any](w *world, choices ...T) T { return rapid.SampledFrom(choices).Draw(w.T, "choice") }

func joined(key tuple, separator string) string {
	return strings.Join(strings.Split(key, ""), separator)
}

func (w *world) some(tuples []tuple) []tuple {
	density := pick(w, 0.7, 0.4, 0.9, 0.2)
	return slices.DeleteFunc(slices.Clone(tuples), func(tuple) bool { return w.random.Float64() > density })
}

func (w *world) declare(head string, form shape, members []tuple, aliases ...string) *set {
	name, _, _ := strings.Cut(head, "(")
	var keys []string
	for _, member := range members {
		keys = append(keys, joined(member, "."))
	}
	fmt.Fprintf(&w.text, "set %s / %s /;\n", head, strings.Join(keys, ", "))
	for _, alias := range aliases {
		fmt.Fprintf(&w.text, "alias (%s, %s);\n", name, alias)
		w.sets = append(w.sets, &set{name: alias, shape: form, members: members})
	}
	w.sets = append(w.sets, &set{name: name, shape: form, members: members})
	return w.sets[len(w.sets)-1]
}

func (w *world) setsThat(suit func(*set) bool) []*set {
	return slices.DeleteFunc(slices.Clone(w.sets), func(s *set) bool { return !suit(s) })
}

// control is how a set's name is controlled at a place in the text.
type control int

const (
	free control = iota
	byName
	byParts
	byLaggedParts
	byUse
)

type scope map[*set]control

// env is the current tuples of the controlled sets, innermost first.
type env struct {
	outer  *env
	set    *set
	tuple  tuple
	labels tuple // that name an instance here
}

func (e *env) of(s *set) tuple {
	for e.set != s {
		e = e.outer
	}
	return e.tuple
}

// loop is a list of indices. run calls visit with each tuple that they stand for.
type loop struct {
	text   string
	lagged bool
	run    func(e *env, visit func(*env, tuple))
}

// rules is what a list of indices may hold.
type rules struct {
	ranging      bool // it is the outermost list of a sum or "for"
	declaring    bool
	onlySets     bool // at any depth
	labels, lags bool // in this list itself
}

func (w *world) indices(in scope, form shape, r rules, depth int) loop {
	first, width := w.index(in, form, r, depth)
	if width == len(form) {
		return first
	}
	return first.then(w.indices(in, form[width:], r, depth))
}

func (a loop) then(b loop) loop {
	return loop{a.text + ", " + b.text, a.lagged || b.lagged, func(e *env, visit func(*env, tuple)) {
		a.run(e, func(e *env, start tuple) { b.run(e, func(e *env, rest tuple) { visit(e, start+rest) }) })
	}}
}

// index writes an index for the start of a shape, and says how much of the shape it covers.
func (w *world) index(in scope, form shape, r rules, depth int) (l loop, width int) {
	fitting := w.setsThat(func(s *set) bool { return strings.HasPrefix(form, s.shape) })
	bare := w.setsThat(func(s *set) bool {
		return slices.Contains(fitting, s) && (in[s] == free || !r.declaring && (r.ranging && in[s] != byName || !r.ranging && in[s] != byLaggedParts))
	})
	kind := pick(w, "controlled", "parts", "bare", "controlled", "parts", "lag", "label")
	if kind == "label" && r.labels {
		label := pick(w, w.all[form[:1]]...)
		return loop{text: "'" + label + "'", run: func(e *env, visit func(*env, tuple)) { visit(e, label) }}, 1
	}
	if kind == "parts" && depth > 0 || len(bare) == 0 {
		s := pick(w, fitting...)
		return w.parts(in, s, r, depth-1), len(s.shape)
	}
	if known := w.setsThat(func(s *set) bool { return in[s] != free && slices.Contains(bare, s) }); kind == "controlled" && len(known) > 0 {
		bare = known
	}
	s := pick(w, bare...)
	l = named(in, s, r.ranging)
	if kind == "lag" && r.lags && len(s.shape) == 1 {
		text, move := w.lag(s)
		run := l.run
		l = loop{text, true, func(e *env, visit func(*env, tuple)) { run(e, func(e *env, t tuple) { visit(e, move(t)) }) }}
	}
	return l, len(s.shape)
}

// named writes a set's bare name.
func named(in scope, s *set, ranging bool) loop {
	if !ranging && in[s] != free && in[s] != byUse {
		return loop{text: s.name, run: func(e *env, visit func(*env, tuple)) { visit(e, e.of(s)) }}
	}
	in[s] = byName
	return loop{text: s.name, run: func(e *env, visit func(*env, tuple)) {
		for _, member := range s.members {
			visit(&env{e, s, member, e.labels + member}, member)
		}
	}}
}

// parts writes a set with its indices.
func (w *world) parts(in scope, s *set, r rules, depth int) loop {
	r.ranging, r.lags, r.labels = false, !r.onlySets, !r.onlySets && !s.inSubset
	inner := w.indices(in, s.shape, r, depth)
	binds := in[s] != byName && in[s] != byParts
	if binds {
		in[s] = byParts
		if inner.lagged {
			in[s] = byLaggedParts
		}
	}
	return loop{s.name + "(" + inner.text + ")", inner.lagged, func(e *env, visit func(*env, tuple)) {
		inner.run(e, func(e *env, t tuple) {
			if _, isMember := slices.BinarySearch(s.members, t); !isMember {
				return
			}
			if binds {
				e = &env{e, s, t, e.labels}
			}
			visit(e, t)
		})
	}}
}

func (w *world) lag(s *set) (text string, move func(tuple) tuple) {
	sign := pick(w, "+", "-", "++", "--")
	return s.name + sign + "1", func(t tuple) tuple {
		place, n := slices.Index(s.members, t)+map[byte]int{'+': 1, '-': -1}[sign[0]], len(s.members)
		if len(sign) == 2 {
			place = (place + n) % n
		}
		if place < 0 || place >= n {
			return offTheEnd
		}
		return s.members[place]
	}
}

// domain writes a head or the domain of a sum, in brackets and with any condition.
func (w *world) domain(in scope, form shape, r rules) loop {
	var l loop
	if s := pick(w, w.setsThat(func(s *set) bool { return s.shape == form })...); pick(w, true, true, false) {
		l = w.parts(in, s, r, 2)
	} else {
		l = w.indices(in, form, r, 2)
	}
	if l.text = "(" + l.text + ")"; pick(w, true, true, false) {
		return l
	}
	condition := w.reference(in, "p")
	return loop{text: l.text + "$" + condition.text, run: func(e *env, visit func(*env, tuple)) {
		l.run(e, func(e *env, t tuple) {
			if condition.at(e) != 0 {
				visit(e, t)
			}
		})
	}}
}

func (w *world) shape() shape { return pick(w, "ik", "iki", "i", "ii", "kii", "ikii", "k") }

// formula is an expression, and its value while each variable is at its start.
type formula struct {
	text string
	at   func(*env) float64
}

// reference writes p, x or y at controlled indices, or at labels if there are none.
func (w *world) reference(in scope, symbol string) formula {
	controlled := func(s *set) bool { return in[s] != free && in[s] != byLaggedParts }
	form := w.shape()
	if known := w.setsThat(controlled); len(known) > 0 && pick(w, true, false) {
		form = pick(w, known...).shape
	}
	var texts []string
	var indices []func(*env) tuple
	for rest := form; rest != ""; {
		known := w.setsThat(func(s *set) bool { return controlled(s) && strings.HasPrefix(rest, s.shape) })
		if len(known) == 0 {
			texts, indices, rest = append(texts, "'1'"), append(indices, func(*env) tuple { return "1" }), rest[1:]
			continue
		}
		s := pick(w, known...)
		text, move := s.name, func(t tuple) tuple { return t }
		if len(s.shape) == 1 && pick(w, false, false, true) {
			text, move = w.lag(s)
		}
		texts, indices, rest = append(texts, text), append(indices, func(e *env) tuple { return move(e.of(s)) }), rest[len(s.shape):]
	}
	return formula{symbol + "_" + form + "(" + strings.Join(texts, ", ") + ")", func(e *env) float64 {
		key := ""
		for _, index := range indices {
			key += index(e)
		}
		if symbol == "y" {
			return min(w.data[form][key], 1)
		}
		return w.data[form][key]
	}}
}

// aggregate is a form in a domain and an operand, and how it folds the operand's values.
type aggregate struct {
	form    string
	logical bool
	start   float64
	fold    func(sofar, v float64) float64
}

// "0 +" and "or false" keep an operand from being absent.
var aggregates = []aggregate{
	{"sum(%s, %s)", false, 0, func(a, v float64) float64 { return a + v }},
	{"sum(%s, 1 + %s)", false, 0, func(a, v float64) float64 { return a + 1 + v }},
	{"prod(%s, 1 + tanh(%s / 99) / 999)", false, 1, func(a, v float64) float64 { return a * (1 + math.Tanh(v/99)/999) }},
	{"min(999, smin(%s, 0 + %s))", false, 999, math.Min},
	{"max(0, smax(%s, %s))", false, 0, math.Max},
	{"any(%[2]s for %[1]s)", true, 0, math.Max},
	{"all((%[2]s or false) for %[1]s)", true, 1, math.Min},
	{"atmost(0, %[2]s for %[1]s)", true, 1, func(a, v float64) float64 { return min(a, 1-v) }},
}

// formula writes aggregates, nested to the given depth, of p or x.
func (w *world) formula(outer scope, symbol string, depth int) formula {
	if depth == 0 {
		a, b := w.reference(outer, symbol), w.reference(outer, "p")
		return pick(w, a, formula{"(" + a.text + " + " + b.text + ")", func(e *env) float64 { return a.at(e) + b.at(e) }},
			formula{"(" + a.text + " * " + b.text + ")", func(e *env) float64 { return a.at(e) * b.at(e) }})
	}
	in, a := maps.Clone(outer), pick(w, aggregates...)
	over := w.domain(in, w.shape(), rules{ranging: true})
	var operand formula
	switch {
	case !a.logical:
		operand = w.formula(in, symbol, depth-1)
	case symbol == "x":
		operand = w.reference(in, "y")
	default:
		p := w.reference(in, "p")
		operand = formula{"(" + p.text + " > 0)", func(e *env) float64 { return min(p.at(e), 1) }}
	}
	return formula{fmt.Sprintf(a.form, over.text, operand.text), func(e *env) float64 {
		value := a.start
		over.run(e, func(e *env, _ tuple) { value = a.fold(value, operand.at(e)) })
		return value
	}}
}
