package presolve

import (
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
)

// Switches lists, for each semicontinuous variable, the binaries that hold it at 0 while they are 0, as in x <= 10*y.
func (b *Bounds) Switches() map[int][]int {
	found := map[int][]int{}
	for _, row := range b.p.Rows {
		if row.Disjunct != model.Global || !b.p.Graph.Affine(row.Body) {
			continue
		}
		entries, constant := program.Entries(b.p.Graph, row.Body)
		for _, side := range [2]float64{1, -1} {
			binary, ok := b.soleCapacity(entries, side)
			if !ok || row.Range.Scale(side).Up > side*constant {
				continue
			}
			for _, e := range entries {
				if e.Column != binary {
					found[e.Column] = append(found[e.Column], binary)
				}
			}
		}
	}
	return found
}

// soleCapacity returns the binary whose term is the only one of side·entries that can be negative.
func (b *Bounds) soleCapacity(entries []program.Entry, side float64) (binary int, ok bool) {
	for _, e := range entries {
		box := b.Global[e.Column]
		switch {
		case side*e.Coef > 0 && box.Lo >= 0, side*e.Coef < 0 && box.Up <= 0:
		case ok || !b.p.Variables[e.Column].Integer || box != (interval.Interval{Lo: 0, Up: 1}):
			return 0, false
		default:
			binary, ok = e.Column, true
		}
	}
	return binary, ok
}
