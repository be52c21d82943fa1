package solve_test

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"isdc/runtime/result"
	"isdc/runtime/solve"
	"isdc/solvers/external"
)

type simulator func(in []float64) ([]float64, error)

func square(v float64) float64 { return v * v }

// simulate solves a model whose external blocks are the given functions, with their declared noise added.
func simulate(t *testing.T, text string, opts solve.Options, functions map[string]simulator) (result.Solve, error) {
	t.Helper()
	m := compiled(t, text)
	var blocks []external.Block
	for _, e := range m.Externals {
		block := external.Block{Name: e.Symbol.Name, Noise: e.Noise, Timeout: e.Timeout}
		for _, port := range e.Inputs {
			block.Inputs = append(block.Inputs, external.Port(port))
		}
		for _, port := range e.Outputs {
			block.Outputs = append(block.Outputs, external.Port(port))
		}
		block.Func = func(_ context.Context, in []float64) ([]float64, error) {
			out, err := functions[block.Name](in)
			for k := range out {
				hash := fnv.New32()
				_, _ = fmt.Fprint(hash, k, in, k)
				out[k] *= 1 + e.Noise*(2*float64(hash.Sum32()*2654435761)/math.MaxUint32-1)
			}
			return out, err
		}
		blocks = append(blocks, block)
	}
	opts.Gap, opts.Simulators = -1, external.NewSet(blocks, max(1, opts.Jobs))
	defer opts.Simulators.Close()
	return solve.Run(t.Context(), m, m.Solves[0], opts)
}

// loop is a reactor of volume V and a separator that returns nine tenths of what has not reacted.
const loop = `external reactor(feed, V) -> (left) noise %[1]g;
	external separator(left) -> (back, lost) noise %[1]g;
	variable V in [0.1, 50]; variable recycle in [0, 2000];
	use r = reactor(100 + recycle, V);
	use s = separator(r.left);
	equation tear.. recycle == s.back;
	solve minimizing 10*V + s.lost;`

var loopUnits = map[string]simulator{
	"reactor":   func(in []float64) ([]float64, error) { return []float64{in[0] / (1 + in[1])}, nil },
	"separator": func(in []float64) ([]float64, error) { return []float64{0.9 * in[0], 0.1 * in[0]}, nil },
}

// The loss is 10/(V + 0.1), so the optimum is 19 at V = 0.9.
func TestARecycleThroughNoisySimulators(t *testing.T) {
	for _, noise := range []float64{0, 1e-10, 1e-8, 1e-6, 1e-5, 1e-4} {
		r, err := simulate(t, fmt.Sprintf(loop, noise), solve.Options{}, loopUnits)
		if err != nil || r.Status != result.Local || math.Abs(r.Objective-19) > 19*max(1e-5, 50*noise) {
			t.Errorf("noise %g: %s at %g, %v", noise, r.Status, r.Objective, err)
		}
		if calls := r.Stats.ExternalCalls; calls == 0 || calls > 600 {
			t.Errorf("noise %g: %d calls", noise, calls)
		}
	}
}

func TestCurvatureIsLearnt(t *testing.T) {
	r, err := simulate(t, `external valley(x, y) -> (height); variable x in [-2, 2] start -1.2; variable y in [-2, 2] start 1;
		use v = valley(x, y); solve minimizing v.height;`, solve.Options{}, map[string]simulator{
		"valley": func(in []float64) ([]float64, error) {
			return []float64{1 + 100*square(in[1]-in[0]*in[0]) + square(1-in[0])}, nil
		}})
	// Forward differences are biased by about the step times the curvature.
	if err != nil || r.Status != result.Local || r.Objective > 1.01 {
		t.Errorf("%s at %g, %v", r.Status, r.Objective, err)
	}
}

const choice = `external cheap(x) -> (price); external dear(x) -> (price);
	variable x in [0, 10]; variable c in [0, 500]; boolean a, b;
	disjunction d { when a { x <= 4; use u = cheap(x); c == u.price; } when b { x >= 6; use u = dear(x); c == u.price; } }
	%s`

func TestSimulatorsAreCalledOnlyWithinTheirTerms(t *testing.T) {
	var outside atomic.Int64
	within := func(lo, up, best float64) simulator {
		return func(in []float64) ([]float64, error) {
			if in[0] < lo || in[0] > up {
				outside.Add(1)
			}
			return []float64{best + square(in[0]-best)}, nil
		}
	}
	for _, method := range []string{"auto", "enumerate"} {
		r, err := simulate(t, fmt.Sprintf(choice, "solve minimizing c;"), solve.Options{Method: method},
			map[string]simulator{"cheap": within(0, 4, 5), "dear": within(6, 10, 8)})
		if err != nil || r.Status != result.Local || !near(r.Objective, 6) || outside.Load() > 0 {
			t.Errorf("%s: %s at %g with %d calls outside the terms' bounds, %v", method, r.Status, r.Objective, outside.Load(), err)
		}
	}
	r, err := simulate(t, fmt.Sprintf(choice, "b.fx = 0; solve minimizing c;"), solve.Options{},
		map[string]simulator{"cheap": within(0, 4, 5), "dear": within(1, 0, 8)})
	if err != nil || !near(r.Objective, 6) || outside.Load() > 0 {
		t.Errorf("%d calls in a term that is off, %v", outside.Load(), err)
	}
}

var errNoAnswer = errors.New("did not converge")

func TestFailures(t *testing.T) {
	never := func([]float64) ([]float64, error) { return nil, errNoAnswer }
	bowl := func(in []float64) ([]float64, error) {
		if in[0] > 8.5 {
			return nil, errNoAnswer
		}
		return []float64{8 + square(in[0]-8)}, nil
	}
	text := fmt.Sprintf(choice, "x.l = 6; solve minimizing c;")
	if r, err := simulate(t, text, solve.Options{}, map[string]simulator{"cheap": never, "dear": bowl}); err != nil || !near(r.Objective, 8) {
		t.Errorf("with one block failing: %s at %g, %v", r.Status, r.Objective, err)
	}
	if _, err := simulate(t, text, solve.Options{}, map[string]simulator{"cheap": never, "dear": never}); err == nil || !strings.Contains(err.Error(), errNoAnswer.Error()) {
		t.Errorf("with both failing: %v", err)
	}
	if _, err := simulate(t, text, solve.Options{Method: "bigm"}, nil); err == nil || !strings.Contains(err.Error(), "while its disjunct is off") {
		t.Errorf("under big-M: %v", err)
	}
}

func TestASimulatedModelIsNeverOptimal(t *testing.T) {
	r, err := simulate(t, `external f(x) -> (y); variable x in [1, 2]; use u = f(x); equation e.. u.y <= 9; solve minimizing x;`,
		solve.Options{}, map[string]simulator{"f": func(in []float64) ([]float64, error) { return []float64{in[0]}, nil }})
	if err != nil || r.Status != result.Local || r.Objective != 1 {
		t.Errorf("%s at %g, %v", r.Status, r.Objective, err)
	}
}

func TestASimulatedSweepDoesNotDependOnJobs(t *testing.T) {
	text := strings.Replace(fmt.Sprintf(loop, 1e-6), "solve minimizing 10*V + s.lost", "sweep minimizing V epsilon minimizing s.lost points 6", 1)
	one, err := simulate(t, text, solve.Options{Jobs: 1}, loopUnits)
	many, _ := simulate(t, text, solve.Options{Jobs: 4}, loopUnits)
	if diff := cmp.Diff(one, many, cmpopts.EquateNaNs(), cmpopts.IgnoreFields(result.Solve{}, "Seconds"), cmpopts.IgnoreFields(result.Milestone{}, "Seconds")); err != nil || diff != "" || len(one.Front.Points) != 6 {
		t.Fatal(err, diff, one.Front)
	}
	for _, p := range one.Front.Points {
		if volume, lost := p.Objectives[0], p.Objectives[1]; math.Abs(lost*(volume+0.1)-10) > 1e-2 {
			t.Errorf("V = %g loses %g", volume, lost)
		}
	}
}

// The loss is a parabola with its least value, 1, at a fifth of the range.
func TestASimulatorsInputMayBeOfAnySize(t *testing.T) {
	for _, size := range []float64{1e-9, 1, 1e6, 1e12} {
		for _, start := range []string{"", "start 0"} {
			r, err := simulate(t, fmt.Sprintf("external unit(P) -> (loss); variable P in [0, %g] %s; use u = unit(P); solve minimizing u.loss;", 5*size, start),
				solve.Options{}, map[string]simulator{"unit": func(in []float64) ([]float64, error) { return []float64{1 + 2*square(in[0]/size-1)}, nil }})
			if err != nil || !near(r.Objective, 1) {
				t.Errorf("size %g, %s: %s at %g, %v", size, start, r.Status, r.Objective, err)
			}
		}
	}
}
