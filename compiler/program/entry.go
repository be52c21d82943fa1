package program

import (
	"cmp"
	"math"
	"slices"

	"isdc/compiler/expr"
)

// Entry is a coefficient of a linear row. The first columns are the program's variables.
type Entry struct {
	Column int
	Coef   float64
}

// Entries returns the coefficients and the constant of an affine node.
func Entries(g *expr.Graph, affine expr.ID) ([]Entry, float64) {
	return AppendEntries(nil, g, affine)
}

// AppendEntries is [Entries] that appends to a slice.
func AppendEntries(entries []Entry, g *expr.Graph, affine expr.ID) ([]Entry, float64) {
	var buffer [8]expr.Term
	parts, constant := g.Parts(buffer[:0], 1, affine)
	entries = slices.Grow(entries, len(parts))
	for _, t := range parts {
		entries = append(entries, Entry{g.Index(t.Node), t.Coef})
	}
	return entries, constant
}

// Residue is the relative size below which a difference is taken for the rounding in tightened bounds.
// Left in a row, such a coefficient on an indicator would rule its disjunct out.
const Residue = 1e-10

// Merged sorts a row in place, adds up the entries of each column and drops those that cancel.
func Merged(row []Entry) []Entry {
	slices.SortStableFunc(row, func(a, b Entry) int { return cmp.Compare(a.Column, b.Column) })
	merged := row[:0]
	for i := 0; i < len(row); {
		sum, largest := Entry{Column: row[i].Column}, 0.0
		for ; i < len(row) && row[i].Column == sum.Column; i++ {
			sum.Coef, largest = sum.Coef+row[i].Coef, max(largest, math.Abs(row[i].Coef))
		}
		if !(math.Abs(sum.Coef) <= Residue*largest) {
			merged = append(merged, sum)
		}
	}
	return merged
}
