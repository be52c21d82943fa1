package lsp

import (
	"fmt"
	"strings"

	"isdc/lang/check"
	"isdc/lang/syntax"
)

// labels returns the first labels of a one-dimensional set, if its declaration spells them out.
func (c *Config) labels(s *check.Declaration, most int) (labels []string) {
	s = unaliased(s)
	set, isData := s.Statement.(*syntax.Data)
	if !isData || set.Kind != syntax.Set || len(set.Head.Indices) > 1 {
		return nil
	}
	if call, isCall := set.Value.(*syntax.Call); isCall && len(call.Args) == 2 && strings.EqualFold(source(s, call.Callee), "range") {
		first, isFirst := call.Args[0].(*syntax.Number)
		last, isLast := call.Args[1].(*syntax.Number)
		if isFirst && isLast {
			return c.expand(nil, syntax.Labels{First: fmt.Sprintf("%.f", first.Value), Last: fmt.Sprintf("%.f", last.Value)}, most)
		}
	}
	for _, entry := range set.Entries {
		if len(entry.Key) == 1 {
			labels = c.expand(labels, entry.Key[0], most)
		}
	}
	return labels
}

// expand appends the labels that an item of a list stands for, until there are so many.
func (c *Config) expand(labels []string, item syntax.Labels, most int) []string {
	switch {
	case len(labels) >= most:
	case item.Group != nil:
		for _, part := range item.Group {
			labels = c.expand(labels, part, most)
		}
	case item.Last == "" || item.Last == item.First:
		labels = append(labels, item.First)
	default:
		labels = append(labels, c.LabelRange(item.First, item.Last, most-len(labels))...)
	}
	return labels
}

// possibleLabels is labels, but for a computed subset it gives those of the set around it. The declaration may be nil.
func (c *Config) possibleLabels(s *check.Declaration, most int) []string {
	for step := 0; step < mostSteps && s != nil; step++ {
		domain := domainOf(s)
		if labels := c.labels(s, most); labels != nil || len(domain) != 1 {
			return labels
		}
		s = domain[0]
	}
	return nil
}
