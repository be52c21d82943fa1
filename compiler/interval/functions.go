package interval

import (
	"math"

	"isdc/compiler/curve"
	"isdc/compiler/expr"
)

const (
	libraryError = 2e-15
	// math.Pow's error grows with the logarithm of its result, and a root's exponent is itself rounded.
	powerError = 1e-12
)

// Domain is the closure of the operands at which a smooth operator is defined, poles aside.
func Domain(op expr.Op, exponent float64) Interval {
	switch {
	case op == expr.Log, op == expr.Pow && exponent != math.Trunc(exponent):
		return NonNegative
	case op == expr.Asin, op == expr.Acos, op == expr.Atanh:
		return Interval{-1, 1}
	}
	return Whole
}

// Defined reports whether a smooth operator is defined on all of a.
func Defined(op expr.Op, exponent float64, a Interval) bool {
	switch {
	case op == expr.Log, op == expr.Pow && exponent < 0:
		return a.Within(Domain(op, exponent)) && !a.Contains(0)
	case op == expr.Atanh:
		return -1 < a.Lo && a.Up < 1
	case op == expr.Tan:
		return !reaches(a, math.Pi/2, math.Pi)
	}
	return a.Within(Domain(op, exponent))
}

// Function encloses a smooth operator over a.
func Function(op expr.Op, exponent float64, a Interval) Interval {
	if a = a.Meet(Domain(op, exponent)); a.Empty() {
		return None
	}
	switch op {
	case expr.Pow:
		return power(a, exponent)
	case expr.SignPow:
		return signedPower(a, exponent)
	case expr.Atanh:
		if a.Up == -1 || a.Lo == 1 {
			return None
		}
	case expr.Log:
		if a.Up == 0 {
			return None
		}
	case expr.Sin:
		return wave(op, a, math.Pi/2)
	case expr.Cos:
		return wave(op, a, 0)
	case expr.Tan:
		if !Defined(op, 0, a) {
			return Whole
		}
	case expr.Cosh:
		a = a.Abs()
	case expr.Exp, expr.Logistic:
		e := monotone(op, a)
		return Interval{e.Lo, max(e.Up, 1e-300)} // underflow must not make it zero
	}
	return monotone(op, a)
}

// Curve encloses a curve's derivative of order 0 to 2 over a.
func Curve(c *curve.Curve, order int, a Interval) Interval {
	least, greatest, rounding := c.Range(order, a.Lo, a.Up)
	return Interval{min(least, math.MaxFloat64) - rounding, max(greatest, -math.MaxFloat64) + rounding}
}

func monotone(op expr.Op, a Interval) Interval {
	u, v := expr.Function(op, 0, a.Lo), expr.Function(op, 0, a.Up)
	r := widen(min(u, v), max(u, v), libraryError)
	if op == expr.Acos || op == expr.Asin { // the library's error here is absolute, and largest near ±1
		return r.Add(Interval{-1e-12, 1e-12})
	}
	return r
}

// reaches reports whether a may hold phase + k·period for a whole k.
func reaches(a Interval, phase, period float64) bool {
	slack := 1e-12 * max(1, math.Abs(a.Lo), math.Abs(a.Up))
	return !a.Bounded() || math.Floor((a.Up+slack-phase)/period) >= math.Ceil((a.Lo-slack-phase)/period)
}

func wave(op expr.Op, a Interval, crest float64) Interval {
	r := Interval{-1, 1}
	if !a.Bounded() {
		return r
	}
	ends := monotone(op, a)
	slack := libraryError * max(math.Abs(a.Lo), math.Abs(a.Up))
	if !reaches(a, crest, 2*math.Pi) {
		r.Up = min(1, ends.Up+slack)
	}
	if !reaches(a, crest+math.Pi, 2*math.Pi) {
		r.Lo = max(-1, ends.Lo-slack)
	}
	return r
}

func odd(p float64) bool { return math.Abs(math.Mod(p, 2)) == 1 }

func power(a Interval, p float64) Interval {
	switch {
	case p == 0:
		return Point(1)
	case p == 1:
		return a
	case p < 0:
		return Point(1).Div(power(a, -p))
	case p == 2:
		return a.Abs().Mul(a.Abs())
	case !odd(p):
		a = a.Abs()
	}
	return signedPower(a, p)
}

// signedPower encloses sign(a)·|a|^p for p > 0.
func signedPower(a Interval, p float64) Interval {
	at := func(v float64) float64 { return math.Copysign(expr.Function(expr.Pow, p, math.Abs(v)), v) }
	r := widen(at(a.Lo), at(a.Up), powerError)
	if a.Up > 0 {
		r.Up = max(r.Up, 1e-300)
	}
	if a.Lo < 0 {
		r.Lo = min(r.Lo, -1e-300)
	}
	return r
}

// variablePower encloses a**b.
func variablePower(a, b Interval) Interval {
	if a.Lo < 0 { // a negative base is defined at whole exponents
		return Whole
	}
	if a.Up == 0 {
		return Interval{0, 1}
	}
	return Function(expr.Exp, 0, b.Mul(Function(expr.Log, 0, a)))
}

// preimage encloses the operands in a at which a smooth operator takes a value in r.
func preimage(op expr.Op, exponent float64, r, a Interval) Interval {
	a = a.Meet(Domain(op, exponent))
	switch op {
	case expr.Pow:
		return root(r, exponent, a)
	case expr.SignPow:
		return signedPower(r, 1/exponent)
	case expr.Exp:
		return Function(expr.Log, 0, r)
	case expr.Log:
		return Function(expr.Exp, 0, r)
	case expr.Asin:
		return Function(expr.Sin, 0, r)
	case expr.Acos:
		return Function(expr.Cos, 0, r)
	case expr.Atan:
		return Function(expr.Tan, 0, r)
	case expr.Sinh:
		return widen(math.Asinh(r.Lo), math.Asinh(r.Up), powerError)
	case expr.Asinh:
		return Function(expr.Sinh, 0, r)
	case expr.Atanh:
		return Function(expr.Tanh, 0, r)
	case expr.Cosh:
		return mirrored(widen(0, math.Acosh(max(1, r.Up)*(1+libraryError)), powerError), a)
	}
	return a
}

func root(r Interval, p float64, a Interval) Interval {
	if p < 0 {
		r, p = Point(1).Div(r), -p
	}
	if !odd(p) {
		r = r.Meet(NonNegative)
	}
	switch {
	case r.Empty():
		return None
	case odd(p):
		return signedPower(r, 1/p)
	}
	return mirrored(signedPower(r, 1/p), a)
}

// mirrored encloses the values in a whose size lies in size.
func mirrored(size, a Interval) Interval {
	both := size.Meet(a).Join(size.Neg().Meet(a))
	if !both.Empty() {
		return both
	}
	// Return the nearer branch, so that the caller sees by how much it misses.
	if a.Lo+a.Up >= 0 {
		return size
	}
	return size.Neg()
}
