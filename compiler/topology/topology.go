// Package topology counts and lists the structures that a model's logic allows.
//
// A structure is a setting of the Booleans and binary variables that something reads. It must satisfy their bounds,
// the logic, the disjunctions, and the constraints that read no other variable. Nothing else is considered.
//
// This package is internal to isdc and may change in any release.
package topology

import (
	"context"
	"math"
	"math/big"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/model"
)

// MostListed is the number of structures up to which they are listed.
const MostListed = 100

// Census is what is known of a model's structures.
type Census struct {
	Choices     []int    // the variables that make up a structure
	Groups      int      // how many independent groups the choices that are not forced fall into
	Least, Most *big.Int // equal unless the count reached its limit of work
	Listed      [][]int  // the true variables of each structure; nil if there are too many
}

// Exact reports whether the count is complete.
func (c Census) Exact() bool { return c.Least.Cmp(c.Most) == 0 }

// Take counts a model's structures, within a fixed amount of work. It returns an error only if ctx ends.
func Take(ctx context.Context, m *model.Model) (Census, error) {
	c := newCounter(ctx, m)
	census := Census{Choices: m.Choices(m.Solves...)}
	rules := c.rules(census.Choices)
	total := c.count(rules, len(census.Choices))
	census.Least, census.Most = total.least, total.most
	if rest, forced, ok := c.simplify(rules); ok {
		census.Groups = len(census.Choices) - len(forced)
		for _, g := range c.groups(rest) {
			census.Groups += min(1, g.choices) - g.choices
		}
	}
	if census.Exact() && total.most.Cmp(big.NewInt(MostListed)) <= 0 {
		c.work = 0
		if !c.list(rules, census.Choices, nil, &census.Listed) {
			census.Listed = nil
		}
	}
	return census, ctx.Err()
}

func isChoice(v model.Variable) bool { return v.Kind.ZeroOrOne() }

// rules returns all that a structure must satisfy, as propositions.
func (c *counter) rules(choices []int) []expr.ID {
	m, g := c.m, c.g
	on, rules := c.disjunctionRules()
	for _, p := range m.Logic {
		rules = append(rules, g.Implies(on[p.Disjunct], p.Node))
	}
	for _, row := range m.Rows {
		if !c.decidedByChoices(row.Body) {
			continue
		}
		for _, side := range [][2]float64{{1, row.Lo}, {-1, row.Up}} {
			if sign, bound := side[0], side[1]; expr.Finite(bound) {
				// A count holds to within a half, which this scale makes the tolerance of a row.
				scale := sign * 0.5 / (model.Tolerance * max(1, math.Abs(bound)))
				rules = append(rules, g.Implies(on[row.Disjunct], g.AtMost(g.Combine(-scale*bound, expr.Term{Coef: scale, Node: row.Body}))))
			}
		}
	}
	for _, j := range choices {
		v, y := m.Variables[j], g.Var(j)
		if v.Up < 1-1e-9 {
			rules = append(rules, g.Not(y))
		}
		if v.Lo > 1e-9 {
			rules = append(rules, y)
		} else {
			rules = append(rules, g.Implies(y, on[v.Disjunct])) // a block's choices exist only in its disjunct
		}
	}
	return rules
}

func (c *counter) decidedByChoices(body expr.ID) bool {
	return !slices.ContainsFunc(c.walker.Nodes(body), func(id expr.ID) bool {
		return c.g.Op(id) == expr.External || c.g.Op(id) == expr.Var && !isChoice(c.m.Variables[c.g.Index(id)])
	})
}

// disjunctionRules also returns the proposition that each disjunct is on.
func (c *counter) disjunctionRules() (on map[model.DisjunctID]expr.ID, rules []expr.ID) {
	m, g := c.m, c.g
	on = map[model.DisjunctID]expr.ID{model.Global: g.Bool(true)}
	parents := make([][]expr.ID, len(m.Variables))
	for _, d := range m.Disjunctions {
		var heads []expr.ID
		parent, exhaustive := on[d.Parent], false
		for _, t := range d.Disjuncts {
			if j := m.Disjuncts[t].Head; j == model.Otherwise {
				on[t], exhaustive = g.And(parent, g.Not(g.Or(heads...))), true
			} else {
				on[t], heads, parents[j] = g.And(parent, g.Var(j)), append(heads, g.Var(j)), append(parents[j], parent)
			}
		}
		if !exhaustive {
			rules = append(rules, g.Implies(parent, g.Or(heads...)))
		}
		if !d.Inclusive {
			rules = append(rules, g.Implies(parent, g.AtMost(g.Const(1), heads...)))
		}
	}
	for j, needed := range parents {
		if needed != nil {
			rules = append(rules, g.Implies(g.Var(j), g.Or(needed...)))
		}
	}
	return on, rules
}

// list appends the structures that extend the chosen variables. It returns false if the work runs out.
func (c *counter) list(rules []expr.ID, open, chosen []int, listed *[][]int) bool {
	rest, forced, ok := c.simplify(rules)
	if !ok {
		return true
	}
	chosen = slices.Clone(chosen)
	open = slices.DeleteFunc(slices.Clone(open), func(j int) bool {
		value, decided := forced[j]
		if value == 1 {
			chosen = append(chosen, j)
		}
		return decided
	})
	switch n := c.count(rest, len(open)); {
	case n.least.Cmp(n.most) != 0:
		return false
	case n.most.Sign() == 0:
		return true
	case len(open) == 0:
		slices.Sort(chosen)
		*listed = append(*listed, chosen)
		return true
	}
	y, rest := c.g.Var(open[0]), slices.Clip(rest)
	return c.list(append(rest, y), open, chosen, listed) && c.list(append(rest, c.g.Not(y)), open, chosen, listed)
}
