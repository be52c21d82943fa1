package sparse

import "math"

// System is a sparse system of linear equations, which may be redundant or have many solutions.
type System struct {
	row, col []int32
	val, rhs []float64
}

// AddEquation adds an equation without terms, and returns its index.
func (s *System) AddEquation(rhs float64) int {
	s.rhs = append(s.rhs, rhs)
	return len(s.rhs) - 1
}

// AddTerm gives an unknown a coefficient in an equation.
func (s *System) AddTerm(equation, unknown int, coef float64) {
	if coef != 0 {
		s.row, s.col, s.val = append(s.row, int32(equation)), append(s.col, int32(unknown)), append(s.val, coef)
	}
}

// LeastNorm returns the shortest solution. If the equations contradict each other, it fits them by least squares.
func (s *System) LeastNorm(unknowns int) []float64 {
	const regularisation, refinements = 1e-11, 10
	norms := make([]float64, len(s.rhs))
	for k, i := range s.row {
		norms[i] = math.Hypot(norms[i], s.val[k])
	}
	order := unknowns + len(s.rhs)
	kkt := &Symmetric{Diag: make([]float64, order), Row: make([]int32, len(s.row)), Col: s.col, Val: make([]float64, len(s.val))}
	for j := range unknowns {
		kkt.Diag[j] = 1
	}
	for k, i := range s.row {
		kkt.Row[k], kkt.Val[k] = int32(unknowns)+i, s.val[k]/norms[i]
	}
	x, b := make([]float64, order), make([]float64, order)
	for i, norm := range norms {
		if norm > 0 {
			b[unknowns+i] = s.rhs[i] / norm
		}
	}
	factors := NewLDL(kkt, unknowns)
	factors.Factor(regularisation)
	factors.SolveRefined(x, b, 0, refinements)
	return x[:unknowns]
}
