package check

import (
	"slices"

	"isdc/lang/diag"
)

// scope is what is known at a point inside a statement. It only grows on the way in, so a copy restores it.
type scope struct {
	bindings []binding
	facts    []fact
	lenient  bool // a loop has an error, so which indices it controls is not known
	unsure   bool // a condition has an error or an unknown argument, so what follows from it is not known
	inLogic  bool
	steps    int32 // of the disjunctions and disjuncts around it in its body

	function *function // whose body this is
	formals  []Node
}

// binding ties a set's name to the slots of its current tuple.
type binding struct {
	set       *Symbol
	slots     []int32
	origin    origin
	ambiguous bool      // as "j" is in the declaration of d(j, j)
	rival     diag.Span // a later arc(j, k), for whose tuple "arc" could be mistaken
}

// origin is how a set came to be controlled, which decides what a loop further in does with its name.
type origin uint8

const (
	unbound       origin = iota
	byName               // as in sum(arc, ...); no loop further in runs over it
	byParts              // as in sum(arc(i, j), ...); only a sum or "for" over the bare name runs over it again
	byLaggedParts        // likewise, as in sum(arc(i, j+1), ...); no slots hold its tuple
	byUse                // a block's parameter, by the head of the use; any loop in the body runs over it again
)

// isFree reports whether a head, or a set around the name as in trip(arc, k), runs over the set.
func (b binding) isFree() bool { return b.origin == unbound || b.origin == byUse }

// fact says that a condition keeps an index, which may be moved, inside a set.
type fact struct {
	index Node
	set   *Symbol
}

func (c *checker) leave(outer scope) { c.scope = outer }

// bound returns the innermost binding of a set's name, and its position, which is -1 if there is none.
func (s *scope) bound(set *Symbol) (binding, int) {
	for i, b := range slices.Backward(s.bindings) {
		if b.set == set {
			return b, i
		}
	}
	return binding{}, -1
}

// controlsAny reports whether a loop in the current body controls a set.
func (s *scope) controlsAny() bool {
	return slices.ContainsFunc(s.bindings, func(b binding) bool { return !b.isFree() })
}

// assume records what follows from a condition for the expressions that it guards.
func (s *scope) assume(condition *Node) {
	switch {
	case condition.Op == Invalid:
		s.unsure = true
	case condition.Op == And || condition.Op == When:
		for i := range condition.Args {
			s.assume(&condition.Args[i])
		}
	case condition.Op == Reference && condition.Symbol.Kind == Set:
		for k, index := range condition.Args {
			set := condition.Symbol
			if len(set.Domain) > 1 {
				set = set.Domain[k]
			}
			s.facts = append(s.facts, fact{index, set})
		}
	}
}

// inside reports whether an index is known to lie in a set.
func (s *scope) inside(index *Node, set *Symbol) bool {
	return index.Symbol.within(set) || s.unsure && index.Symbol.Root() == set.Root() ||
		slices.ContainsFunc(s.facts, func(f fact) bool { return f.index.SameIndex(index) && f.set.within(set) })
}
