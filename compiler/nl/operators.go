package nl

import (
	"math"
	"slices"

	"isdc/compiler/expr"
)

// Erf is the imported function that stands for erf, which the format lacks. It is in AMPL's GSL library.
const Erf = "gsl_sf_erf"

// Plus is the code of the sum of two operands.
const Plus = 0

// The other codes that have no operator of their own in a graph.
const (
	minus, less, negate                    = 1, 6, 16
	sqrt, log10, acosh                     = 39, 42, 52
	piecewise                              = 64
	constantExponent, square, constantBase = 76, 77, 78
	signpow                                = 80
)

// operators holds, by code, those that a graph has too. The others are Const.
var operators = [...]expr.Op{2: expr.Mul, 3: expr.Div, 5: expr.PowVar, 11: expr.Min, 12: expr.Max, 15: expr.Abs,
	37: expr.Tanh, 38: expr.Tan, 40: expr.Sinh, 41: expr.Sin, 43: expr.Log, 44: expr.Exp, 45: expr.Cosh, 46: expr.Cos,
	47: expr.Atanh, 49: expr.Atan, 50: expr.Asinh, 51: expr.Asin, 53: expr.Acos, 54: expr.Sum, 79: expr.Logistic}

// Code is the format's number for an operator, or -1 if it has none.
func Code(op expr.Op) int { return slices.Index(operators[:], op) }

// lacking names, by code, the operators that are refused.
var lacking = [...]string{4: "mod", 13: "floor", 14: "ceil", 20: "or", 21: "and", 22: "<", 23: "<=", 24: "==", 28: ">=",
	29: ">", 30: "!=", 34: "not", 35: "if-then-else", 48: "atan2", 55: "div", 56: "precision", 57: "round", 58: "trunc",
	59: "count", 60: "numberof", 61: "numberof", 62: "atleast", 63: "atmost", 65: "if-then-else", 66: "exactly",
	67: "not atleast", 68: "not atmost", 69: "not exactly", 70: "forall", 71: "exists", 72: "==>", 73: "<==>",
	74: "alldiff", 75: "not alldiff"}

// deepest limits the nesting of an expression, with that of the defined variables in it.
const deepest = 10000

func (r *reader) reach(depth int) {
	if r.depthReached = max(r.depthReached, depth); depth > deepest {
		r.fail("%s is nested more than %d deep", r.subject, deepest)
	}
}

// expression reads one in prefix form.
func (r *reader) expression(depth int) expr.ID {
	r.reach(depth)
	switch key := r.key(); key {
	case 'v':
		id := r.variable(depth)
		r.endLine()
		return id
	case 'f':
		return r.call(depth)
	case 'o':
		return r.operation(depth)
	default:
		return r.graph.Const(r.constant(key))
	}
}

// variable reads the number of a column, or of a defined variable.
func (r *reader) variable(depth int) expr.ID {
	j := r.index("variable", r.variables+r.defined)
	if j < r.variables {
		return r.graph.Var(j)
	}
	d := r.definitions[j-r.variables]
	if d.depth == 0 {
		r.fail("%s reads the defined variable %d before its definition", r.subject, j)
	}
	r.reach(depth + d.depth)
	return d.node
}

func (r *reader) call(depth int) expr.ID {
	name := r.imported[r.index("function", r.functions)]
	if name != Erf {
		r.fail("%s calls the imported function %q, which isdc does not have", r.subject, name)
	}
	if count := r.integer(); count != 1 {
		r.fail("%s takes one argument, not %d", name, count)
	}
	r.endLine()
	return r.graph.Call(expr.Erf, r.expression(depth+1))
}

func (r *reader) operation(depth int) expr.ID {
	g, code := r.graph, r.integer()
	operand := func() expr.ID { return r.expression(depth + 1) }
	if 0 <= code && code < len(lacking) && lacking[code] != "" {
		r.fail("%s uses the operator %q, which isdc does not have", r.subject, lacking[code])
	}
	place := stretch{r.start, r.at}
	r.endLine()
	if 0 <= code && code < len(operators) && operators[code] != expr.Const {
		return r.direct(operators[code], operand)
	}
	switch code {
	case Plus:
		return g.Add(operand(), operand())
	case minus:
		return g.Sub(operand(), operand())
	case less:
		return g.Max(g.Sub(operand(), operand()), g.Const(0))
	case negate:
		return g.Scale(-1, operand())
	case sqrt:
		return g.Pow(operand(), 0.5)
	case square:
		return g.Pow(operand(), 2)
	case constantExponent, constantBase:
		return g.Power(operand(), operand())
	case log10:
		return g.Scale(1/math.Ln10, g.Call(expr.Log, operand()))
	case acosh: // the half-angle formula; log(x + √(x² - 1)) cancels near 1, and overflows
		return g.Scale(2, g.Call(expr.Asinh, g.Pow(g.Sum(-0.5, expr.Term{Coef: 0.5, Node: operand()}), 0.5)))
	case signpow:
		return signedPower(g, operand(), operand())
	case piecewise:
		return r.piecewise(operand)
	}
	r.failAt(place, "%s uses the operator number %d, which isdc does not know", r.subject, code)
	return 0
}

// signedPower is sign(x)·|x|^y.
func signedPower(g *expr.Graph, x, y expr.ID) expr.ID {
	if exponent, ok := g.Constant(y); ok {
		return g.SignPow(x, exponent)
	}
	if base, ok := g.Constant(x); ok {
		return g.Scale(math.Copysign(1, base), g.Power(g.Const(math.Abs(base)), y))
	}
	return g.Mul(x, g.Power(g.Call(expr.Abs, x), g.Sub(y, g.Const(1))))
}

func (r *reader) direct(op expr.Op, operand func() expr.ID) expr.ID {
	count := 1
	switch op {
	case expr.Mul, expr.Div, expr.PowVar:
		count = 2
	case expr.Sum, expr.Min, expr.Max:
		if count = r.count(); count == 0 && op != expr.Sum {
			r.fail("%s needs an operand", op)
		}
		r.endLine()
	}
	var operands []expr.Term
	for range count {
		operands = append(operands, expr.Term{Coef: 1, Node: operand()})
	}
	return r.graph.Rebuild(op, 0, operands)
}

// piecewise reads slopes with the breakpoints between them, and then the operand. The function is 0 at 0.
func (r *reader) piecewise(operand func() expr.ID) expr.ID {
	g, count := r.graph, r.count()
	r.endLine()
	slopes, breaks := []float64{r.constant(r.key())}, []float64{}
	for range count - 1 {
		breaks, slopes = append(breaks, r.constant(r.key())), append(slopes, r.constant(r.key()))
	}
	if !slices.IsSorted(breaks) {
		r.fail("%s has a piecewise linear term whose breakpoints do not rise", r.subject)
	}
	// Each bend counts from its breakpoint away from 0, so that a far one adds nothing that must cancel.
	x, zero := operand(), g.Const(0)
	atZero, _ := slices.BinarySearch(breaks, 0)
	terms := []expr.Term{{Coef: slopes[atZero], Node: x}}
	for k, at := range breaks {
		beyond := g.Sub(x, g.Const(at))
		if k < atZero {
			beyond = g.Sub(g.Const(at), x)
		}
		terms = append(terms, expr.Term{Coef: slopes[k+1] - slopes[k], Node: g.Max(beyond, zero)})
	}
	return g.Sum(0, terms...)
}
