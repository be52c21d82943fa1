package presolve

import "isdc/compiler/model"

// disjunctLists holds a list for each disjunct, in one array that the collector need not scan.
type disjunctLists[T any] struct {
	items  []T
	places []struct{ first, count int32 }
}

func newDisjunctLists[T any](disjuncts, items int) disjunctLists[T] {
	return disjunctLists[T]{make([]T, 0, items), make([]struct{ first, count int32 }, disjuncts)}
}

// of returns a disjunct's list, which is valid until that disjunct's next set.
func (l *disjunctLists[T]) of(t model.DisjunctID) []T {
	place := l.places[t]
	return l.items[place.first:][:place.count:place.count]
}

// set gives a disjunct a copy of list.
func (l *disjunctLists[T]) set(t model.DisjunctID, list []T) {
	place := &l.places[t]
	if len(list) > int(place.count) {
		place.first, l.items = int32(len(l.items)), append(l.items, list...)
	} else {
		copy(l.items[place.first:], list)
	}
	place.count = int32(len(list))
}
