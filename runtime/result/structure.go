package result

import "isdc/compiler/model"

// Choices says, for each variable, whether it is a choice that is reported and true at the point.
// That also settles which disjuncts are on.
func (s *Solve) Choices(m *model.Model) []bool {
	taken := make([]bool, len(s.Point))
	for j, x := range s.Point {
		v := &m.Variables[j]
		taken[j] = v.Kind.ZeroOrOne() && x > 0.5 && s.On(v.Disjunct)
	}
	return taken
}

// Structures gives each point a number that it shares with those that take the same choices.
// The numbers count from 0, in the order in which they first appear.
func (f *Front) Structures(m *model.Model) []int {
	numbers, known := make([]int, len(f.Points)), make(map[string]int)
	for i := range f.Points {
		choices := f.Points[i].Choices(m)
		key := make([]byte, len(choices))
		for c, taken := range choices {
			if taken {
				key[c] = 1
			}
		}
		number, seen := known[string(key)]
		if !seen {
			number = len(known)
			known[string(key)] = number
		}
		numbers[i] = number
	}
	return numbers
}
