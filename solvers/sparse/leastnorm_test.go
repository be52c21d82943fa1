package sparse

import (
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestLeastNorm(t *testing.T) {
	for name, c := range map[string]struct {
		equations [][]float64 // the coefficients, then the right-hand side
		want      []float64
	}{
		"square":            {[][]float64{{1, 1, 3}, {1, -1, 1}}, []float64{2, 1}},
		"underdetermined":   {[][]float64{{1, 2, 2, 0, 9}}, []float64{1, 2, 2, 0}},
		"redundant":         {[][]float64{{1, 1, 0, 3}, {0, 1, 1, 3}, {1, 2, 1, 6}}, []float64{1, 2, 1}},
		"contradictory":     {[][]float64{{1, 1, 2}, {1, 1, 6}}, []float64{2, 2}},
		"badly scaled":      {[][]float64{{1e-12, 1e-12, 3e-12}, {1e12, -1e12, 1e12}}, []float64{2, 1}},
		"an empty equation": {[][]float64{{0, 0, 5}, {1, 1, 2}}, []float64{1, 1}},
		"no equations":      {nil, []float64{0, 0}},
	} {
		var s System
		for _, numbers := range c.equations {
			equation := s.AddEquation(numbers[len(c.want)])
			for j := range c.want {
				s.AddTerm(equation, j, numbers[j])
			}
		}
		// A contradiction is divided by the regularisation, which costs digits.
		tolerance := 1e-12
		if name == "contradictory" {
			tolerance = 1e-4
		}
		if got := s.LeastNorm(len(c.want)); !floats.EqualApprox(got, c.want, tolerance) {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
	}
}
