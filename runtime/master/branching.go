package master

import (
	"cmp"
	"math"
	"slices"

	"isdc/compiler/interval"
	"isdc/compiler/program"
	"isdc/compiler/relax"
	"isdc/runtime/bnb"
	"isdc/runtime/proof"
)

// branchingRule chooses how to branch. A choice that the relaxation leaves fractional but could make whole at no cost,
// as when two boxes do not overlap anyway, is made whole instead. Of the others it takes the one whose branches
// promise to raise the bound most, going by what such branches have gained before (pseudocosts).
type branchingRule struct {
	m        *Master
	choices  []choice
	grouped  []bool // by column: it is in one of the choices
	known    int    // how many of the master's integers have a choice
	activity []float64
	shift    []float64 // scratch, by row
	costs    *bnb.Pseudocosts
}

// choice is a set of binary columns of which exactly one is 1, or else a single integer column.
type choice []int

type branch struct {
	narrowings []narrowing
	bnb.Branch // its distance is from 0 to 1
}

func newBranchingRule(m *Master, costs *bnb.Pseudocosts) *branchingRule {
	s := &branchingRule{m: m, grouped: make([]bool, len(m.columns)), costs: costs}
	for _, row := range m.lp.Rows {
		if c := s.partition(row); len(c) > 1 {
			s.choices = append(s.choices, c)
			for _, j := range c {
				s.grouped[j] = true
			}
		}
	}
	return s
}

// partition returns the columns of a row that says that exactly one of them is 1, if they are in no choice yet.
func (s *branchingRule) partition(row proof.Row) (c choice) {
	level := row.Range.Lo
	if !row.Range.Fixed() {
		return nil
	}
	for _, e := range row.Entries {
		switch box := s.m.columns[e.Column]; {
		case box.Fixed():
			level -= e.Coef * box.Lo
		case !s.m.integer[e.Column] || box != (interval.Interval{Lo: 0, Up: 1}) || s.grouped[e.Column] || e.Coef != 1:
			return nil
		default:
			c = append(c, e.Column)
		}
	}
	if level != 1 {
		return nil
	}
	return c
}

// mostlySets reports whether at least half of the open integers belong to sets.
func (s *branchingRule) mostlySets() bool {
	balance := 0
	for _, j := range s.m.integers {
		switch {
		case j >= len(s.grouped) || s.m.columns[j].Fixed():
		case s.grouped[j]:
			balance++
		default:
			balance--
		}
	}
	return balance >= 0
}

// catchUp takes in the columns and rows that the master has gained, and evaluates the rows at x.
func (s *branchingRule) catchUp(x []float64) {
	for ; s.known < len(s.m.integers); s.known++ {
		if j := s.m.integers[s.known]; j >= len(s.grouped) || !s.grouped[j] {
			s.choices = append(s.choices, choice{j})
		}
	}
	s.activity = s.activity[:0]
	for _, row := range s.m.lp.Rows {
		s.activity = append(s.activity, relax.Plane{Entries: row.Entries}.At(x))
	}
	s.shift = append(s.shift, make([]float64, len(s.activity)-len(s.shift))...)
}

// split returns the branches of a node with solution x, the nearest first, or nil if it has made x whole.
func (s *branchingRule) split(x []float64, box []interval.Interval) []branch {
	s.catchUp(x)
	var chosen []branch
	best := -1.0
	for _, c := range s.choices {
		if !slices.ContainsFunc(c, func(j int) bool { return s.fractional(j, x[j]) && !box[j].Fixed() }) {
			continue
		}
		var branches []branch
		if len(c) == 1 {
			branches = s.splitInteger(c[0], x, box[c[0]])
		} else {
			branches = s.splitSet(c, x, box)
		}
		if branches == nil {
			continue
		}
		if score := s.score(branches); score > best {
			chosen, best = branches, score
		}
	}
	slices.SortStableFunc(chosen, func(a, b branch) int { return cmp.Compare(a.Distance, b.Distance) })
	return chosen
}

// fractional also holds for a value that is whole to the tolerance, but switches off part of a big-M row.
func (s *branchingRule) fractional(column int, value float64) bool {
	return math.Abs(value-math.Round(value))*max(1, s.m.switchSize[column]) > 1e-6
}

// splitInteger returns nil if it could round the column instead.
func (s *branchingRule) splitInteger(j int, x []float64, box interval.Interval) []branch {
	below := min(max(math.Floor(x[j]), box.Lo), box.Up-1)
	branches := eitherSide(j, below)
	for i := range branches {
		if s.tryMove(x, []program.Entry{{Column: j, Coef: below + float64(i) - x[j]}}) == 0 {
			return nil
		}
		branches[i].Distance = math.Abs(below + float64(i) - x[j])
	}
	return branches
}

func towards(column int, up bool) bnb.Branch {
	return bnb.Branch{Direction: bnb.Direction{Column: column, Up: up}}
}

func (s *branchingRule) score(branches []branch) float64 {
	var each [8]bnb.Branch
	list := each[:0]
	for _, b := range branches {
		list = append(list, b.Branch)
	}
	return s.costs.Score(list...)
}

func eitherSide(j int, below float64) []branch {
	return []branch{
		{narrowings: []narrowing{{j, interval.AtMost(below)}}, Branch: towards(j, false)},
		{narrowings: []narrowing{{j, interval.AtLeast(below + 1)}}, Branch: towards(j, true)},
	}
}

// splitSet returns nil if it could give the whole weight to one member instead.
func (s *branchingRule) splitSet(c choice, x []float64, box []interval.Interval) (branches []branch) {
	open := slices.DeleteFunc(slices.Clone(c), func(j int) bool { return box[j].Up == 0 })
	if len(open) > params.mostBranches {
		return halves(open, x)
	}
	move := make([]program.Entry, len(open))
	for _, member := range open {
		for k, j := range open {
			if move[k] = (program.Entry{Column: j, Coef: -x[j]}); j == member {
				move[k].Coef++
			}
		}
		distance := s.tryMove(x, move)
		if distance == 0 {
			return nil
		}
		branches = append(branches, branch{[]narrowing{{member, interval.Point(1)}}, bnb.Branch{Direction: bnb.Direction{Column: member, Up: true}, Distance: distance}})
	}
	return branches
}

// halves cuts a long set at its centre of weight. Such sets are mostly ordered, as sizes or counts are.
func halves(open []int, x []float64) []branch {
	var centre, left float64
	for k, j := range open {
		centre += float64(k) * x[j]
	}
	cut := min(max(int(centre), 0), len(open)-2) + 1
	branches := []branch{{Branch: towards(open[cut-1], false)}, {Branch: towards(open[cut], false)}}
	for k, j := range open {
		side := 0
		if k < cut {
			side, left = 1, left+x[j]
		}
		branches[side].narrowings = append(branches[side].narrowings, narrowing{j, interval.Point(0)})
	}
	branches[0].Distance, branches[1].Distance = 1-left, left
	return branches
}

// tryMove shifts some columns of x if that keeps every row and costs nothing, and then returns 0.
// Otherwise it returns the share of the move that is too much.
func (s *branchingRule) tryMove(x []float64, move []program.Entry) (distance float64) {
	var longest, cost float64
	for _, e := range move {
		longest, cost = max(longest, math.Abs(e.Coef)), cost+e.Coef*s.m.lp.Cost[e.Column]
		for _, use := range s.m.uses[e.Column] {
			s.shift[use.row] += e.Coef * use.coef
		}
	}
	if math.Abs(cost) > 1e-9 {
		distance = longest
	}
	for _, e := range move {
		for _, use := range s.m.uses[e.Column] {
			allowed, shift := s.m.lp.Rows[use.row].Range, s.shift[use.row]
			value := s.activity[use.row] + shift
			if miss := min(math.Abs(value-allowed.Clamp(value)), math.Abs(shift)); miss > 1e-7 {
				distance = max(distance, longest*miss/math.Abs(shift))
			}
		}
	}
	for _, e := range move {
		if distance == 0 {
			x[e.Column] += e.Coef
		}
		for _, use := range s.m.uses[e.Column] {
			if distance == 0 {
				s.activity[use.row] += s.shift[use.row]
			}
			s.shift[use.row] = 0
		}
	}
	return distance
}
