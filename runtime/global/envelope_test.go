package global

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"isdc/compiler/expr"
	"isdc/compiler/expr/exprtest"
	"isdc/compiler/interval"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
	"isdc/compiler/relax"
)

func randomRange(s *exprtest.Source) interval.Interval {
	lo := exprtest.Pick(s, 0, -1, 1, 1e-9, -1e6, 1e6, s.NormFloat64(), s.NormFloat64(), 10*s.NormFloat64())
	a := interval.Interval{Lo: lo, Up: lo + exprtest.Pick(s, 0, 1e-10, 1e-6, 0.1, 1, 2, 10*s.Float64(), 1e4, 1e12, math.Inf(1))}
	return exprtest.Pick(s, a, a, a, a.Neg(), a.Neg(), interval.Whole)
}

// sample favours the ends of a range, and points at any distance from them.
func sample(s *exprtest.Source, a interval.Interval) float64 {
	a = a.Meet(interval.Interval{Lo: -1e13, Up: 1e13})
	step := math.Pow(10, 16*s.Float64()-10)
	return a.Clamp(exprtest.Pick(s, a.Lo, a.Up, a.Lo+step, a.Up-step, s.NormFloat64(), a.Lo+s.Float64()*(a.Up-a.Lo)))
}

// holds allows only for the rounding of the point and of the row's sum.
func holds(r row, x []float64) bool {
	var value, size float64
	for _, e := range r.entries {
		value, size = value+e.Coef*x[e.Column], size+math.Abs(e.Coef*x[e.Column])
	}
	return !expr.Finite(size) || !r.allowed.Empty() && math.Abs(value-r.allowed.Clamp(value)) <= 1e-14*size+1e-300
}

func TestEnvelopesAndTangentsHoldOverAnyBox(t *testing.T) {
	for op := expr.Mul; op <= expr.Spline; op++ {
		checked := 0
		for seed := range 1000 {
			s := exprtest.New(seed, 2)
			g := s.Graph
			a := &atom{Atom: relax.Atom{Result: 2, Node: s.Apply(op, g.Var(0), g.Var(1))}, op: op}
			for _, arg := range g.Args(a.Node) {
				a.operands = append(a.operands, g.Index(arg.Node))
			}
			box := []interval.Interval{randomRange(s), randomRange(s)}
			if box = append(box, s.Ranges(box).Of(a.Node)); box[2].Empty() {
				continue
			}
			tr := &Tree{factored: &relax.Factored{Program: &program.Program{Graph: g}}}
			rows := tr.envelope(a, box)
			if len(a.operands) == 1 {
				if tangent, ok := tr.univariate(a, box).Tangent(sample(s, box[a.operands[0]])); ok {
					rows = append(rows, rowOf(tangent, a.Result))
				}
			}
			for range 20 {
				x := []float64{sample(s, box[0]), sample(s, box[1]), 0}
				if x[2] = g.At(x).Value(a.Node); math.IsNaN(x[2]) {
					continue
				}
				for _, r := range rows {
					if checked++; !holds(r, x) {
						t.Fatalf("%s, seed %d: over %v, %v in %v cuts off %v", op, seed, box, r.entries, r.allowed, x)
					}
				}
			}
		}
		if checked < 5000 && op != expr.PowVar {
			t.Errorf("%s: only %d rows were checked", op, checked)
		}
	}
}

func TestRelaxationsAndCutsKeepTheFunctionsGraph(t *testing.T) {
	for _, objective := range []string{"x*log(x) + x*y", "sqr(x - y) + exp(x + y)", "sqrt(x*y) - x/y", "x/(1 + x) + sin(3*y)", "log(exp(x) + exp(y)) + x**y"} {
		w := New(newState(t, "variable x in [0.01, 5]; variable y in [0.5, 3]; solve minimizing "+objective+";")).newWorker()
		cuts := 0
		for seed := range 20 {
			s := exprtest.New(seed, 0)
			box := w.factored.Box()
			for j := range 2 {
				ends := s.Point([]interval.Interval{box[j], box[j]})
				box[j] = interval.Interval{Lo: slices.Min(ends), Up: slices.Max(ends)}
			}
			if w.propagate(box, &verdict{}).Empty() {
				t.Fatalf("%s, seed %d: %v is said to be empty", objective, seed, box[:2])
			}
			l, err := w.relax(box, nil)
			if err != nil {
				t.Fatal(err)
			}
			t.Cleanup(l.Close)
			cuts += w.separate(l, s.Point(box))
			for range 30 {
				x := lifted(w.factored, s.Point(box[:2]))
				if floats.HasNaN(x) {
					t.Fatalf("%s: some variable of %v has no definition", objective, x)
				}
				for _, r := range l.rows {
					if r.allowed = r.allowed.Add(interval.Interval{Lo: -1e-10, Up: 1e-10}); !holds(r, x) {
						t.Fatalf("%s, seed %d: %v in %v cuts off %v", objective, seed, r.entries, r.allowed, x)
					}
				}
			}
		}
		if cuts == 0 {
			t.Errorf("%s: no cuts were made", objective)
		}
	}
}

// lifted extends a point to the added variables. Each is defined by an equality, in which it is linear.
func lifted(f *relax.Factored, x []float64) []float64 {
	x = append(x, slices.Repeat([]float64{math.NaN()}, len(f.Variables)-len(x))...)
	walker := expr.NewWalker(f.Graph)
	for _, r := range slices.Repeat(f.Rows, len(f.Rows)) {
		open := slices.DeleteFunc(walker.Variables(r.Body), func(j int32) bool { return !math.IsNaN(x[j]) })
		if len(open) != 1 || !r.Range.Fixed() {
			continue
		}
		if value, _, ok := presolve.SolveFor(f.Graph, walker, r.Body, r.Range.Lo, int(open[0])); ok {
			x[open[0]] = f.Graph.At(x).Value(value)
		}
	}
	return x
}
