package global

import "isdc/solvers/highs"

// A child's relaxation is built anew from its own box, but most of its rows are its parent's with other numbers.
// Keys match them up, so that the simplex method can start where the parent's ended.

// rowKey names a row by what it comes from, and by which of that source's rows it is.
type rowKey struct{ source, part int32 }

// The parts. A linear row is part 0, and its big-M rows are 1 and -1.
const (
	tangentCut = iota + 2
	chord
	firstPlane
)

// basis is where a relaxation's solve ended.
type basis struct {
	*highs.Basis
	keys []rowKey
}

func (l *relaxation) basis() *basis {
	b := &basis{l.Basis(), make([]rowKey, len(l.rows))}
	for i := range b.keys {
		b.keys[i] = l.rows[i].key
	}
	return b
}

// newCutKey returns a key that no other cut of the relaxation has.
func (l *relaxation) newCutKey() rowKey {
	key := rowKey{part: tangentCut}
	if n := len(l.rows); n > 0 && l.rows[n-1].key.part == tangentCut { // cuts come last, in order
		key.source = l.rows[n-1].key.source + 1
	}
	return key
}

// takeStart returns the start for the first solve, and nil from then on.
func (l *relaxation) takeStart() *highs.Basis {
	start := l.start
	if l.start = nil; start == nil {
		return nil
	}
	binding := map[rowKey]int{}
	for i, key := range start.keys {
		if start.Binds(i) {
			binding[key] = i + 1
		}
	}
	from := make([]int, len(l.rows))
	for i, r := range l.rows {
		from[i] = binding[r.key] - 1
	}
	return start.WithRows(from)
}
