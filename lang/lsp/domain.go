package lsp

import (
	"slices"

	"isdc/lang/check"
)

// mostSteps bounds a walk through aliases and subsets, which can be circular in a faulty model.
const mostSteps = 50

// unaliased returns the set of an alias, and any other declaration as it is.
func unaliased(s *check.Declaration) *check.Declaration {
	for step := 0; step < mostSteps && s.Kind == check.Set && s.Refers(s.Origin) != nil; step++ {
		s = s.Refers(s.Origin)
	}
	return s
}

// domainOf returns the set of each index as it is declared. One that is not known is nil.
func domainOf(s *check.Declaration) (sets []*check.Declaration) {
	s = unaliased(s)
	for _, index := range s.Indices {
		sets = append(sets, s.Refers(index))
	}
	return sets
}

// positions is domainOf with sets of tuples taken apart.
func positions(s *check.Declaration) []*check.Declaration {
	sets := domainOf(s)
	for i := 0; i < len(sets) && len(sets) < mostSteps; {
		if sets[i] == nil || len(unaliased(sets[i]).Indices) < 2 {
			i++
		} else {
			sets = slices.Replace(sets, i, i+1, domainOf(sets[i])...)
		}
	}
	return sets
}
