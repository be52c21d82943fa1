package nl

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/model"
)

// orderedSet is a special ordered set: all its members are 0, but for as many adjacent ones as its type says.
type orderedSet struct {
	number  int
	sosType int   // 1 or 2
	members []int // columns, by rising weight
}

// membership decodes a variable's suffix. The number 0 stands for no set.
type membership func(code int) (number, sosType int)

// bySign is how a modeller declares a set: by a positive number for type 1, and a negative one for type 2.
func bySign(code int) (number, sosType int) {
	if code < 0 {
		return code, 2
	}
	return code, 1
}

// flagBits is how many bits lie below the number of a set that AMPL made (suf_sos.c in the AMPL Solver Library).
const flagBits = 4

// byFlags is how AMPL marks the sets of its own linearisations, together with the binaries that serve them.
func byFlags(code int) (number, sosType int) {
	const secondType, noMember = 1, 2
	if code&noMember != 0 {
		return 0, 0
	}
	return code >> flagBits, 1 + code&secondType
}

// imposeSets adds the sets of both pairs of suffixes to the model.
func (r *reader) imposeSets() {
	declared := r.orderedSets("sosno", "ref", bySign)
	r.requireOrder(declared)
	// AMPL numbers its sets from 1, so a smaller code comes from a writer that uses sos like sosno.
	decode := membership(byFlags)
	for _, code := range r.suffixes["sos"].values {
		if code != 0 && code < 1<<flagBits {
			decode = bySign
		}
	}
	for _, set := range slices.Concat(declared, r.orderedSets("sos", "sosref", decode)) {
		r.impose(set)
	}
}

// orderedSets leaves out those that are too small to restrict anything. Equal weights keep the order of the columns.
func (r *reader) orderedSets(numbers, weights string, decode membership) (sets []orderedSet) {
	codes, weight := r.suffixes[numbers].values, r.suffixes[weights].values
	members := map[[2]int][]int{}
	for _, j := range slices.Sorted(maps.Keys(codes)) {
		if number, sosType := decode(int(codes[j])); number != 0 {
			key := [2]int{number, sosType}
			members[key] = append(members[key], j)
		}
	}
	for key, columns := range members {
		if len(columns) > key[1] {
			slices.SortStableFunc(columns, func(a, b int) int { return cmp.Compare(weight[a], weight[b]) })
			sets = append(sets, orderedSet{key[0], key[1], columns})
		}
	}
	slices.SortFunc(sets, func(a, b orderedSet) int { return cmp.Compare(a.members[0], b.members[0]) })
	return sets
}

// requireOrder refuses a modeller's set in which it is unclear who is adjacent. A modeller does not choose the order of the columns.
func (r *reader) requireOrder(sets []orderedSet) {
	weight := r.suffixes["ref"].values
	for _, set := range sets {
		for k, j := range set.members[1:] {
			if before := set.members[k]; set.sosType == 2 && weight[before] == weight[j] {
				r.failAt(r.suffixes["sosno"].name, "%s and %s have the same weight, %v, in a special ordered set of type 2; give each member its own in the suffix ref",
					r.columns[before].Symbol.Name, r.columns[j].Symbol.Name, weight[j])
			}
		}
	}
}

// impose has binaries choose one window of adjacent members, and gives each member a disjunction: it lies in that
// window, or it is 0. Unlike big-M rows, that needs no bounds on the members.
func (r *reader) impose(set orderedSet) {
	m, g := r.problem.Model, r.graph
	origin := named(fmt.Sprintf("the SOS%d set %d", set.sosType, max(set.number, -set.number)))
	addBinary := func(name string) int {
		m.Variables = append(m.Variables, model.Variable{Origin: named(name), Disjunct: model.Global, Kind: model.Binary, Up: 1, Start: math.NaN()})
		return len(m.Variables) - 1
	}
	windows := make([]expr.Term, len(set.members)-set.sosType+1)
	for k := range windows {
		windows[k] = expr.Term{Coef: 1, Node: g.Var(addBinary(fmt.Sprintf("window %d of %s", k+1, origin)))}
	}
	r.constrain(added, origin, model.Global, g.Sum(0, windows...), 1, 1)
	for k, j := range set.members {
		member := m.Variables[j].Symbol.Name + " in " + origin.Symbol.Name
		covered := g.Sum(0, windows[max(0, k-set.sosType+1):min(k+1, len(windows))]...)
		head, single := g.Variable(covered)
		if !single {
			head = addBinary(member)
			r.constrain(added, origin, model.Global, g.Sub(g.Var(head), covered), 0, 0)
		}
		inside, outside, d := model.DisjunctID(len(m.Disjuncts)), model.DisjunctID(len(m.Disjuncts)+1), len(m.Disjunctions)
		m.Disjuncts = append(m.Disjuncts, model.Disjunct{Disjunction: d, Head: head}, model.Disjunct{Disjunction: d, Head: model.Otherwise})
		m.Disjunctions = append(m.Disjunctions, model.Disjunction{Origin: named(member), Parent: model.Global, Disjuncts: []model.DisjunctID{inside, outside}})
		r.constrain(added, named(member), outside, g.Var(j), 0, 0)
	}
}
