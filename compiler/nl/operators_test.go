package nl

import (
	"math"
	"testing"

	"isdc/compiler/ad"
)

// The expected values come from the functions' definitions and central differences, in 1500-digit decimal arithmetic.
func TestFunctionsNeitherCancelNorOverflow(t *testing.T) {
	const (
		asinh, acosh, atanh, logistic = "o50|v0", "o52|v0", "o47|v0", "o79|v0"
		sinh, cosh, tanh              = "o40|v0", "o45|v0", "o37|v0"
		square, root, inverse         = "o80|v0|n2", "o80|v0|n0.5", "o80|v0|n-2"
	)
	for _, c := range []struct {
		function string
		x        float64
		want     [3]float64 // the value and two derivatives
	}{
		{asinh, -1e+200, [3]float64{-461.210165779369, 1e-200, 0}},
		{asinh, -1000000000.0, [3]float64{-21.4164130175064, 1e-09, 1e-18}},
		{asinh, -1e-20, [3]float64{-1e-20, 1, 1e-20}},
		{asinh, 0, [3]float64{0, 1, 0}},
		{asinh, 3, [3]float64{1.81844645923207, 0.316227766016838, -0.0948683298050514}},
		{acosh, 1.000000000001, [3]float64{1.41427642318054e-06, 707075.352179586, -3.53506249178556e+17}},
		{acosh, 2, [3]float64{1.31695789692482, 0.577350269189626, -0.384900179459751}},
		{acosh, 1e+100, [3]float64{230.951656479965, 1e-100, -1e-200}},
		{acosh, 1e+200, [3]float64{461.210165779369, 1e-200, 0}},
		{atanh, -0.999999999999, [3]float64{-14.1620952092264, 500011061105.001, -5.00022122454199e+23}},
		{atanh, 1e-20, [3]float64{1e-20, 1, 2e-20}},
		{atanh, 0.5, [3]float64{0.549306144334055, 1.33333333333333, 1.77777777777778}},
		{sinh, -700, [3]float64{-5.07116027367502e+303, 5.07116027367502e+303, -5.07116027367502e+303}},
		{sinh, 1e-20, [3]float64{1e-20, 1, 1e-20}},
		{cosh, -700, [3]float64{5.07116027367502e+303, -5.07116027367502e+303, 5.07116027367502e+303}},
		{cosh, 1e-20, [3]float64{1, 1e-20, 1}},
		{tanh, -300, [3]float64{-1, 1.06015862120172e-260, 2.12031724240345e-260}},
		{tanh, 1e-20, [3]float64{1e-20, 1, -2e-20}},
		{tanh, 25, [3]float64{1, 7.71499939185567e-22, -1.54299987837113e-21}},
		{logistic, -800, [3]float64{0, 0, 0}},
		{logistic, -700, [3]float64{9.85967654375977e-305, 9.85967654375977e-305, 9.85967654375977e-305}},
		{logistic, -40, [3]float64{4.24835425529159e-18, 4.24835425529159e-18, 4.24835425529159e-18}},
		{logistic, 1e-20, [3]float64{0.5, 0.25, -1.25e-21}},
		{logistic, 40, [3]float64{1, 4.24835425529159e-18, -4.24835425529159e-18}},
		{logistic, 800, [3]float64{1, 0, 0}},
		{square, -3, [3]float64{-9, 6, -2}},
		{square, 1e-100, [3]float64{1e-200, 2e-100, 2}},
		{root, -4, [3]float64{-2, 0.25, 0.03125}},
		{root, 1e+100, [3]float64{1e+50, 5e-51, -2.5e-151}},
		{inverse, -2, [3]float64{-0.25, -0.25, -0.375}},
		{inverse, 5, [3]float64{0.04, -0.016, 0.0096}},
		{square, 0, [3]float64{0, 0, 0}},
	} {
		m := mustRead(t, objectiveOf("O0 0|"+c.function))
		e, x := ad.NewBuilder(m.Graph).Build(m.Solves[0].Objective), []float64{c.x, 0}
		if err := e.PlanHessian(t.Context()); err != nil {
			t.Fatal(err)
		}
		value, _ := e.Values(x, nil)
		gradient, hessian := make([]float64, 2), make([]float64, 1)
		e.Derivatives(x, gradient, nil)
		e.Hessian(x, 1, nil, hessian)
		for order, got := range []float64{value, gradient[0], hessian[0]} {
			if want := c.want[order]; !(math.Abs(got-want) <= 1e-13*math.Abs(want)) {
				t.Errorf("%s at %v: derivative %d is %v, want %v", c.function, c.x, order, got, want)
			}
		}
	}
}

func TestFunctionsAreUndefinedOutsideTheirDomains(t *testing.T) {
	for function, points := range map[string][]float64{"o52|v0": {-2, 0, 0.999}, "o47|v0": {-2, -1, 1}, "o80|v0|n-2": {0}} {
		m := mustRead(t, objectiveOf("O0 0|"+function))
		for _, x := range points {
			if got := m.Graph.At([]float64{x, 0}).Value(m.Solves[0].Objective); !math.IsNaN(got) {
				t.Errorf("%s at %v is %v", function, x, got)
			}
		}
	}
}
