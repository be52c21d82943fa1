package report

import (
	"slices"
	"strings"

	"isdc/compiler/model"
	"isdc/runtime/result"
)

// A structure is named by all that it has and some other lacks, as long as no name then has more parts than this.
const mostNameParts = 3

// front is the points of a sweep, grouped by structure.
type front struct {
	model       *model.Model
	goals       []model.Goal
	points      []result.FrontPoint
	structures  []structure
	structureOf []int // by point
	partial     bool  // the names leave out choices that differ
}

// structure is one way of taking the model's yes-or-no choices.
type structure struct {
	taken []bool // by variable
	parts []literal
	name  string // empty if the model offers no choice
}

// literal says that a Boolean or binary variable is true, or that it is not.
type literal struct {
	variable int
	holds    bool
}

func newFront(m *model.Model, statement model.Solve, outcome *result.Solve) *front {
	f := &front{model: m, goals: statement.Goals(), points: outcome.Front.Points, structureOf: outcome.Front.Structures(m)}
	for i, number := range f.structureOf {
		if number == len(f.structures) {
			f.structures = append(f.structures, structure{taken: f.points[i].Choices(m)})
		}
	}
	telling := f.tellingChoices(f.isDisplayed)
	if !f.suffice(telling) {
		telling = f.tellingChoices(func(*model.Symbol) bool { return true })
	}
	for i := range f.structures {
		s := &f.structures[i]
		for _, j := range telling {
			if s.taken[j] {
				s.parts = append(s.parts, literal{j, true})
			}
		}
		f.partial = f.partial || len(s.parts) > mostNameParts
	}
	for i := range f.structures {
		s := &f.structures[i]
		if len(f.structures) > 1 && (f.partial || len(s.parts) == 0) {
			s.parts = f.tellApart(i, telling)
		}
		s.name = f.spell(s.parts)
	}
	return f
}

func (f *front) isDisplayed(y *model.Symbol) bool {
	return slices.ContainsFunc(f.model.Display, func(item model.Shown) bool { return item.Symbol == y })
}

// suffice reports whether some variables tell every structure from every other.
func (f *front) suffice(variables []int) bool {
	for i, s := range f.structures {
		for _, other := range f.structures[:i] {
			if !slices.ContainsFunc(variables, func(j int) bool { return s.taken[j] != other.taken[j] }) {
				return false
			}
		}
	}
	return len(variables) > 0
}

// tellingChoices lists the eligible variables that differ between structures. Of those that always go together it
// keeps one: the first that heads a disjunct outside any other, or else the first.
// A lone structure is told by such heads.
func (f *front) tellingChoices(eligible func(*model.Symbol) bool) []int {
	outer := make([]bool, len(f.model.Variables))
	for _, t := range f.model.Disjuncts {
		if t.Head != model.Otherwise && f.model.Disjunctions[t.Disjunction].Parent == model.Global {
			outer[t.Head] = true
		}
	}
	var telling []int
	position := make(map[string]int)
	for j := range f.model.Variables {
		pattern := f.pattern(j)
		at, seen := position[pattern]
		switch {
		case !eligible(f.model.Variables[j].Symbol):
		case len(f.structures) == 1 && outer[j] && pattern == "1" && len(telling) < mostNameParts:
			telling = append(telling, j)
		case !strings.Contains(pattern, "0") || !strings.Contains(pattern, "1"):
		case !seen:
			position[pattern], telling = len(telling), append(telling, j)
		case outer[j] && !outer[telling[at]]:
			telling[at] = j
		}
	}
	slices.Sort(telling)
	return telling
}

// pattern has a 1 for each structure in which a variable is true, and a 0 for the others.
func (f *front) pattern(variable int) string {
	digits := make([]byte, len(f.structures))
	for i, s := range f.structures {
		digits[i] = '0'
		if s.taken[variable] {
			digits[i] = '1'
		}
	}
	return string(digits)
}

// tellApart returns a few facts that hold together in one structure alone. It takes what rules out the most
// others first, and says what the structure lacks only when what it has will not do.
func (f *front) tellApart(own int, telling []int) []literal {
	var parts []literal
	taken := f.structures[own].taken
	others := slices.Delete(slices.Clone(f.structures), own, own+1)
	for _, holds := range []bool{true, false} {
		for {
			best, most := 0, 0
			for _, j := range telling {
				if taken[j] != holds {
					continue
				}
				if n := countIf(others, func(s *structure) bool { return s.taken[j] != holds }); n > most {
					best, most = j, n
				}
			}
			if most == 0 {
				break
			}
			parts = append(parts, literal{best, holds})
			others = slices.DeleteFunc(others, func(s structure) bool { return s.taken[best] != holds })
		}
	}
	for k := len(parts) - 1; k > 0; k-- { // later facts can make earlier ones needless
		if fewer := slices.Delete(slices.Clone(parts), k, k+1); f.fitting(fewer) == 1 {
			parts = fewer
		}
	}
	slices.SortFunc(parts, func(a, b literal) int { return a.variable - b.variable })
	return parts
}

// fitting counts the structures in which all the parts hold.
func (f *front) fitting(parts []literal) int {
	return countIf(f.structures, func(s *structure) bool {
		return !slices.ContainsFunc(parts, func(part literal) bool { return s.taken[part.variable] != part.holds })
	})
}

func (f *front) spell(parts []literal) string {
	words := make([]string, len(parts))
	for k, part := range parts {
		if words[k] = f.model.Variables[part.variable].String(); !part.holds {
			words[k] = "not " + words[k]
		}
	}
	return strings.Join(words, ", ")
}

// letters names structures as a spreadsheet does its columns.
func letters(number int) string {
	last := string(rune('A' + number%26))
	if number < 26 {
		return last
	}
	return letters(number/26-1) + last
}

// positions lists where the wanted values stand among those of each point.
func (f *front) positions(wanted func(result.Value) bool) []int {
	if len(f.points) == 0 {
		return nil
	}
	var found []int
	for k := range len(f.model.Variables) + len(f.model.Expressions) {
		if v, _ := f.points[0].Value(f.model, k); wanted(v) {
			found = append(found, k)
		}
	}
	return found
}

func (f *front) isGoal(origin model.Origin) bool {
	key := origin.String()
	return slices.ContainsFunc(f.goals, func(g model.Goal) bool { return g.Label == key })
}

// extent returns the least and the greatest value of one objective.
func (f *front) extent(goal int) (least, greatest float64) {
	least, greatest = f.points[0].Objectives[goal], f.points[0].Objectives[goal]
	for _, p := range f.points {
		least, greatest = min(least, p.Objectives[goal]), max(greatest, p.Objectives[goal])
	}
	return least, greatest
}

// describe returns a goal's label, with its description if it has one.
func describe(m *model.Model, goal model.Goal) string {
	if origin := named(m, goal); origin.Symbol != nil {
		return titled(goal.Label, origin.Symbol.Description)
	}
	return goal.Label
}
