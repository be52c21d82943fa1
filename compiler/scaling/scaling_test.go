package scaling_test

import (
	"context"
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"isdc/compiler/ground"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
	"isdc/compiler/reform"
	"isdc/compiler/scaling"
)

func programs(t interface{ Fatal(...any) }, text string) (lowered, scaled *program.Program) {
	m, errors := ground.Compile("m.isd", []byte(text), ground.Options{})
	if m == nil {
		t.Fatal(errors)
	}
	p := reform.Lower(m, m.Solves[0])
	return p, p.Scaled(scaling.Choose(context.Background(), p, presolve.Tighten(context.Background(), p)))
}

func TestEachVariableGetsAUnitNearItsValue(t *testing.T) {
	for name, c := range map[string]struct {
		text   string
		values []float64
	}{
		"bounds":            {"variable x in [0, 1e9], y in [1e-9, 3e-9]; solve minimizing x;", []float64{1e9, 1e-9}},
		"a start":           {"variable x start 3e7; solve minimizing x;", []float64{3e7}},
		"a scale":           {"variable x in [0, 1e12]; x.scale = 1e-6; solve minimizing x;", []float64{1e-6}},
		"a chain of rows":   {"variable x, y, z; equation a.. x >= 5; equation b.. y >= 1e6*x; equation c.. z >= 1e6*y; solve minimizing z;", []float64{5, 5e6, 5e12}},
		"a product":         {"variable h, oh; equation a.. h*oh == 1e-14; equation b.. h == oh; solve minimizing h;", []float64{1e-7, 1e-7}},
		"an exponent":       {"variable T; solve minimizing exp(1e-8*T);", []float64{1e8}},
		"far too wide":      {"variable x in [0, 1e12], y in [0, 1e12]; equation a.. x + y >= 5; solve minimizing x + 2*y;", []float64{5, 5}},
		"an M":              {"variable x, y; binary variable b; equation a.. x + y >= 5; equation m.. x <= 1e9*b; solve minimizing x + y + b;", []float64{5, 5}},
		"a guarded divisor": {"variable x in [0, 1e7], y in [0, 1e7]; equation a.. x + y >= 5e6; solve minimizing x/(y + 1e-6);", []float64{5e6, 5e6}},
	} {
		_, scaled := programs(t, c.text)
		for j, value := range c.values {
			if v := scaled.Variables[j]; !(0.01 < value/v.Unit && value/v.Unit < 1000) {
				t.Errorf("%s: %s is about %g, but has the unit %g", name, v.Origin, value, v.Unit)
			}
		}
	}
}

func TestAWellScaledProgramIsLeftAlone(t *testing.T) {
	if lowered, scaled := programs(t, "variable x in [0, 10], y; equation e.. y >= sqr(x - 3) + 1; solve minimizing y + x;"); scaled != lowered {
		t.Errorf("it has the variables %v", scaled.Variables)
	}
}

func TestScalingChangesOnlyTheUnits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		unit := func(name string) float64 { return math.Pow10(rapid.IntRange(-9, 9).Draw(t, name)) }
		a, b, row, cost := unit("a"), unit("b"), unit("row"), unit("cost")
		lowered, scaled := programs(t, fmt.Sprintf(`variable x in [%[1]g, 9*%[1]g], y in [0, 5*%[2]g]; integer variable n in [0, 3];
			equation e.. %[3]g*(x/%[1]g)**0.6 + %[3]g*log(y + %[2]g) - %[3]g*x*y/%[1]g/%[2]g <= 99*%[3]g*(1 + n);
			equation f.. sqrt(x/%[1]g + y/%[2]g) + exp(-y/%[2]g) >= abs(x/%[1]g - 4);
			solve maximizing %[4]g*sqr(x/%[1]g - n) - %[4]g*y/%[2]g;`, a, b, row, cost))
		x := make([]float64, len(scaled.Variables))
		for j, v := range scaled.Variables {
			if _, exponent := math.Frexp(v.Unit); v.Unit != math.Ldexp(1, exponent-1) || v.Integer && v.Unit != 1 {
				t.Fatalf("%s has the unit %g", v.Origin, v.Unit)
			}
			if size := v.Bounds.Abs().Up; v.Bounds.Bounded() && (size < 0.01 || size > 1e4) {
				t.Fatalf("%s has the bounds %v", v.Origin, v.Bounds)
			}
			x[j] = v.Bounds.Clamp(rapid.Float64Range(0.1, 9).Draw(t, "value"))
		}
		was, is := lowered.Graph.At(scaled.Unscaled(x)), scaled.Graph.At(x)
		agree := func(what string, a, b, unit float64) {
			if !(math.Abs(a-b) <= 1e-12*max(math.Abs(a), 1e4*unit)) {
				t.Fatalf("%s was %g and is %g", what, a, b)
			}
		}
		for i, r := range scaled.Rows {
			agree("a row", was.Value(lowered.Rows[i].Body), is.Value(r.Body)*r.Unit, r.Unit)
			if r.Range.Scale(r.Unit) != lowered.Rows[i].Range {
				t.Fatalf("the range %v has become %v", lowered.Rows[i].Range, r.Range)
			}
		}
		agree("the objective", lowered.Goal().Signed(was.Value(lowered.Objective)), scaled.Goal().Signed(is.Value(scaled.Objective)), cost)
	})
}
