package sqp

// Problem is: minimise f(x) subject to RowLo <= c(x) <= RowUp and Lo <= x <= Up.
// Bounds may be infinite or equal, but a variable's must not cross. Solve changes none of the slices.
type Problem struct {
	Lo, Up       []float64
	RowLo, RowUp []float64
	Linear       []bool    // by row
	Scale        []float64 // the typical size of each variable; nil or 0 where unknown

	JacStart, JacCol []int32 // the Jacobian's pattern by rows, columns ascending
	HessRow, HessCol []int32 // the Hessian's lower triangle, each entry once

	Eval Evaluator

	// Noise is the relative error of the functions that are not linear; 0 if they are exact. If it is positive,
	// they are also taken to be costly, their derivatives to be difference quotients, and the Hessian an estimate.
	Noise float64
	// Holds, if set, says whether a noisy problem's rows hold closely enough at x. A solve that would end
	// where they do not takes a few more steps first.
	Holds func(x []float64) bool
}

// Evaluator computes a problem's functions. It keeps no argument and does not allocate.
// A method returns false if a number is not finite, and its outputs are then unspecified.
type Evaluator interface {
	// Values returns f(x) and writes c(x) into rows.
	Values(x, rows []float64) (objective float64, ok bool)
	// Derivatives writes the dense gradient of f, and the Jacobian in pattern order.
	Derivatives(x, gradient, jacobian []float64) bool
	// Hessian writes the Hessian of weight*f + multipliers·c in pattern order.
	Hessian(x []float64, weight float64, multipliers, hessian []float64) bool
}

// Options has working defaults at its zero value.
type Options struct {
	MaxIterations int
	Warm          bool              // the start is nearly a solution, so the first step stays close to it
	Trace         func(line string) // one line an iteration
	TraceUnit     float64           // multiplies the objective there; 0 for 1
	Enough        func(Effort) bool // ends the solve as its context would, but repeatably
	Improved      func(x []float64) // hears of each better feasible iterate, which it must not keep or change
}

// Stop says why Solve ended.
type Stop int

// The reasons to stop.
const (
	Converged         Stop = iota // a feasible point that meets the first-order conditions, to the tolerances in docs/sqp.md
	LocallyInfeasible             // a local minimum of the violation, which proves nothing by itself
	Diverged                      // feasible points run away while the objective falls
	Stalled
	IterationLimit
	Cancelled
	Undefined // the functions are not defined at or near the start
)

// Result is where Solve ended. Short of convergence, X is the best feasible point seen or else the least infeasible.
type Result struct {
	Stop      Stop
	X         []float64 // within the bounds exactly
	Objective float64
	Violation float64 // the worst row's, relative to its largest linearised term where that exceeds 1

	// Multipliers are those of f + multipliers·c: positive at a row's upper bound, negative at its lower.
	// After LocallyInfeasible they are those of the least-violation problem, which has no f.
	Multipliers []float64

	Effort
}

// Effort is what a solve has taken.
type Effort struct {
	Iterations, Factorizations int
	Operations                 float64 // the multiplications of those factorisations
}
