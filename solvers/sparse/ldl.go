package sparse

import "math"

const (
	// A pivot below this share of the terms that cancelled to give it is rounding error.
	pivotNoise = 1e-15
	// Such a pivot is replaced by this share of those terms, with the sign that its block should have.
	pivotRepair = 1e-12
)

// LDL factors a matrix [A Bᵀ; B -C] as L·D·Lᵀ in a fixed order. The factors exist in every order when the
// matrix is quasi-definite, that is when A and C are positive definite (Vanderbei, 1995). Other matrices
// usually factor too, and then D tells their inertia. After NewLDL, no method allocates.
type LDL struct {
	// Interrupted, if set, can end a long factorisation. Its inertia then falls short.
	Interrupted func() bool
	// Operations is about how many multiplications one factorisation takes.
	Operations float64

	matrix  *Symmetric
	leading int32 // the order of A

	order         []int32
	lower         pattern // the reordered matrix, by rows
	source        []int32 // where each entry of lower is in matrix.Val
	rows, columns pattern // L
	values        []float64
	inverse       []float64 // of D

	columnEnd             []int32
	work, residual, trial []float64
}

// Inertia counts the pivots of a factorisation.
type Inertia struct {
	Positive, Negative int // they fall short of the order only if a pivot was not a number, or on an interruption
	Repaired           int // pivots lost to cancellation, counted above with the sign of their block
}

// NewLDL analyses the pattern of a, whose block A has the given order. The caller may change a's values
// between factorisations, but not its pattern.
func NewLDL(a *Symmetric, leading int) *LDL {
	n := len(a.Diag)
	f := &LDL{
		matrix: a, leading: int32(leading), order: minimumDegree(a),
		inverse: make([]float64, n), columnEnd: make([]int32, n),
		work: make([]float64, n), residual: make([]float64, n), trial: make([]float64, n),
	}
	f.lower, f.source = permutedLower(a, f.order)
	f.columns = factorRows(f.lower).transposed()
	f.rows = f.columns.transposed()
	f.values = make([]float64, len(f.columns.index))
	for j := range n {
		height := float64(len(f.columns.group(j)))
		f.Operations += height * height / 2
	}
	return f
}

// Factor factors the matrix with regularisation added to the diagonals of A and C.
func (f *LDL) Factor(regularisation float64) Inertia {
	var inertia Inertia
	clear(f.work)
	copy(f.columnEnd, f.columns.start)
	for k, i := range f.order {
		if k%64 == 63 && f.Interrupted != nil && f.Interrupted() {
			return inertia
		}
		sign := 1.0
		if i >= f.leading {
			sign = -1
		}
		diagonal := f.matrix.Diag[i] + sign*regularisation
		update, magnitude := f.eliminateRow(k)
		pivot := diagonal - update
		if math.Abs(pivot) <= pivotNoise*magnitude {
			if magnitude == 0 {
				magnitude = 1
			}
			pivot = sign * pivotRepair * magnitude
			inertia.Repaired++
		}
		if pivot > 0 {
			inertia.Positive++
		} else if pivot < 0 {
			inertia.Negative++
		}
		f.inverse[k] = 1 / pivot
	}
	return inertia
}

// eliminateRow computes row k of L by a sparse triangular solve. It returns the sum that the row takes
// from its pivot, and the sum of those terms' magnitudes.
func (f *LDL) eliminateRow(k int) (update, magnitude float64) {
	work, index, values, start := f.work, f.columns.index, f.values, f.columns.start
	for p := f.lower.start[k]; p < f.lower.start[k+1]; p++ {
		work[f.lower.index[p]] += f.matrix.Val[f.source[p]]
	}
	for _, j := range f.rows.group(k) {
		entry, end := work[j], f.columnEnd[j]
		work[j] = 0
		f.columnEnd[j]++
		subtractScaled(work, index[start[j]:end], values[start[j]:end], entry)
		l := entry * f.inverse[j]
		values[end] = l
		update += l * entry
		magnitude += math.Abs(l * entry)
	}
	return update, magnitude
}

func subtractScaled(dst []float64, index []int32, values []float64, scale float64) {
	values = values[:len(index)]
	for p, i := range index {
		dst[i] -= values[p] * scale
	}
}

// Solve writes into x the solution of the regularised system for the right-hand side b, which may be x itself.
func (f *LDL) Solve(x, b []float64) {
	work, index, values, start := f.work, f.columns.index, f.values, f.columns.start
	for k, i := range f.order {
		work[k] = b[i]
	}
	for k, entry := range work {
		subtractScaled(work, index[start[k]:start[k+1]], values[start[k]:start[k+1]], entry)
	}
	for k := len(work) - 1; k >= 0; k-- {
		sum := work[k] * f.inverse[k]
		column := values[start[k]:start[k+1]]
		for p, i := range index[start[k]:start[k+1]] {
			sum -= column[p] * work[i]
		}
		work[k] = sum
		x[f.order[k]] = sum
	}
}

// SolveRefined solves the system without its regularisation, by at most the given number of steps of
// iterative refinement. It stops once the largest residual, which it returns, is within the tolerance or
// no longer falls. The slices must not overlap.
func (f *LDL) SolveRefined(x, b []float64, tolerance float64, steps int) float64 {
	f.Solve(x, b)
	worst := f.measureResidual(x, b)
	for ; steps > 0 && worst > tolerance; steps-- {
		f.Solve(f.trial, f.residual)
		for i, v := range x {
			f.trial[i] += v
		}
		before, after := worst, f.measureResidual(f.trial, b)
		if after < before {
			copy(x, f.trial)
			worst = after
		}
		if worst > before/2 {
			break
		}
	}
	return worst
}

func (f *LDL) measureResidual(x, b []float64) (worst float64) {
	f.matrix.MulOffDiagonal(f.residual, x)
	for i, v := range b {
		r := v - f.residual[i] - f.matrix.Diag[i]*x[i]
		f.residual[i] = r
		if math.IsNaN(r) {
			return math.Inf(1)
		}
		if r = math.Abs(r); r > worst {
			worst = r
		}
	}
	return worst
}
