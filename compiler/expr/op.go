package expr

import "math"

// Op is a node's operator.
type Op uint8

// The operators. A proposition is a node whose value is 0 or 1.
const (
	Const Op = iota
	Var
	Sum    // a constant plus weighted operands
	Mul    // of two operands
	Div    // of two operands
	PowVar // base and exponent are both operands

	Pow     // one operand to a constant exponent
	SignPow // sign(x)·|x|^p for a constant p > 0
	Exp
	Log
	Sin
	Cos
	Tan
	Asin
	Acos
	Atan
	Sinh
	Cosh
	Tanh
	Asinh
	Atanh
	Logistic // 1/(1 + exp(-x))
	Erf
	Spline // a smooth curve of one operand

	Abs
	Min
	Max
	Polyline // a piecewise linear curve of one operand

	External // one output of a simulator, whose inputs are the operands

	Not
	And
	Or
	Xor         // of two operands
	NonNegative // true if its whole-numbered operand is at least zero
)

var opNames = [...]string{
	"const", "var", "sum", "*", "/", "**", "**", "signpow", "exp", "log", "sin", "cos", "tan", "asin", "acos", "atan",
	"sinh", "cosh", "tanh", "asinh", "atanh", "logistic", "erf", "spline",
	"abs", "min", "max", "polyline", "external", "not", "and", "or", "xor", "nonnegative",
}

func (op Op) String() string { return opNames[op] }

// Smooth reports whether op is a function of one operand that [Function] and [Slopes] compute.
func (op Op) Smooth() bool { return Pow <= op && op <= Erf }

// Kinked reports whether op has a slope that jumps.
func (op Op) Kinked() bool { return Abs <= op && op <= Polyline }

// Curved reports whether op applies a [Graph.Curve].
func (op Op) Curved() bool { return op == Spline || op == Polyline }

// Logical reports whether op makes a proposition.
func (op Op) Logical() bool { return op >= Not }

var functions = [...]func(float64) float64{
	Exp: math.Exp, Log: math.Log, Sin: math.Sin, Cos: math.Cos, Tan: math.Tan, Asin: math.Asin, Acos: math.Acos,
	Atan: math.Atan, Sinh: math.Sinh, Cosh: math.Cosh, Tanh: math.Tanh, Asinh: math.Asinh, Atanh: math.Atanh,
	Logistic: logistic, Erf: math.Erf, Abs: math.Abs,
}

// logistic takes exp of nothing positive, which could overflow.
func logistic(x float64) float64 {
	if x >= 0 {
		return 1 / (1 + math.Exp(-x))
	}
	e := math.Exp(x)
	return e / (1 + e)
}

// Function applies a smooth operator, or Abs, to x. Only Pow and SignPow read the exponent.
func Function(op Op, exponent, x float64) float64 {
	switch op {
	case Pow:
		return power(x, exponent)
	case SignPow:
		return math.Copysign(power(math.Abs(x), exponent), x)
	}
	return functions[op](x)
}

func power(x, p float64) float64 {
	switch p {
	case 0:
		return 1
	case 1:
		return x
	case 2:
		return x * x
	case 3:
		return x * x * x
	case -1:
		return 1 / x
	case 0.5:
		return math.Sqrt(x)
	}
	return math.Pow(x, p)
}

// Slopes returns the first two derivatives of a smooth operator at x, where its value is f.
func Slopes(op Op, exponent, x, f float64) (first, second float64) {
	switch op {
	case Pow:
		return powerSlopes(exponent, x, f)
	case SignPow:
		first, second = powerSlopes(exponent, math.Abs(x), math.Abs(f))
		if x == 0 { // the curvature changes its sign here
			return first, 0
		}
		return first, math.Copysign(1, x) * second
	case Exp:
		return f, f
	case Log:
		return 1 / x, -1 / (x * x)
	case Sin:
		return math.Cos(x), -f
	case Cos:
		return -math.Sin(x), -f
	case Tan:
		return 1 + f*f, 2 * f * (1 + f*f)
	case Asin:
		d := 1 / math.Sqrt((1-x)*(1+x))
		return d, x * d * d * d
	case Acos:
		d := -1 / math.Sqrt((1-x)*(1+x))
		return d, x * d * d * d
	case Atan:
		d := 1 / (1 + x*x)
		return d, -2 * x * d * d
	case Sinh:
		return math.Cosh(x), f
	case Cosh:
		return math.Sinh(x), f
	case Tanh:
		d := power(1/math.Cosh(x), 2) // 1 - f² cancels to nothing beyond |x| = 19
		return d, -2 * f * d
	case Asinh:
		d := 1 / math.Hypot(1, x)
		return d, -x * d * d * d
	case Atanh:
		d := 1 / ((1 - x) * (1 + x))
		return d, 2 * x * d * d
	case Logistic:
		d := f * logistic(-x)
		return d, -d * math.Tanh(x/2)
	default: // Erf
		d := 2 / math.SqrtPi * math.Exp(-x*x)
		return d, -2 * x * d
	}
}

func powerSlopes(p, x, f float64) (first, second float64) {
	switch {
	case p == 2:
		return 2 * x, 2
	case math.Abs(f) > 1e-200:
		first = p * f / x
		return first, (p - 1) * first / x
	}
	return p * power(x, p-1), p * (p - 1) * power(x, p-2)
}

// Finite reports whether v is neither infinite nor NaN.
func Finite(v float64) bool { return v-v == 0 }

// defined turns an overflow or a pole into NaN, so that no later operation can hide it.
func defined(v float64) float64 {
	if Finite(v) {
		return v
	}
	return math.NaN()
}
