package isd_test

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	isd "isdc"
)

func compile(t *testing.T, source string) *isd.Model {
	t.Helper()
	m, err := isd.Compile("m.isd", []byte(source), isd.CompileOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// examples gives, for each file in examples/, the objectives of its best point or of each point of its front, and
// the Booleans that are true at the first.
var examples = map[string]struct {
	objectives []float64
	chosen     string
}{
	// Published by Türkay and Grossmann (1996).
	"eight_process.isd": {[]float64{68.0097}, "built(2) built(4) built(6) built(8)"},
	// SCIP's optimum for Pyomo's version of Raman and Grossmann's (1994) problem.
	"job_shop.isd": {[]float64{11}, ""},
	// SCIP's optimum for Pyomo's version. The area of 109 allows no shorter whole length.
	"strip_packing.isd": {[]float64{11}, ""},
	// Pyomo's tests expect 41573; the further digits are SCIP's.
	"constrained_layout.isd": {[]float64{41573.2625}, "on(1,south) on(2,north) on(3,south)"},
	// MINLPLib's figure for Kocis and Grossmann's (1988) plant, second-hand.
	"batch_plant.isd": {[]float64{167427.657}, "parallel(mixer,2) parallel(reactor,2) parallel(centrifuge,1)"},
	// SCIP's global optimum for Pyomo's version.
	"heat_exchangers.isd": {[]float64{114384.7776}, "bought(recovery,medium) bought(cooler,medium) bought(heater,small)"},
	// The small reactor needs a feed of 20 (exp(5/3) - 1); the large one would cost 231.1.
	"reactor.isd": {[]float64{40 * math.Exp(5.0/3)}, "small"},
	// The tank costs 90 + 600 / V + V, and the tube 170 + 200 / V + 2 V.
	"tradeoff.isd": {[]float64{152, 12, 160, 10, 173, 8, 196, 6, 228, 4, 274, 2}, "tank"},
}

// studies are the examples whose figures have tests of their own.
var studies = []string{"benzene.isd", "methanol.isd", "methanol_equations.isd"}

// tooManyToEnumerate has four disjuncts in each of 28 disjunctions.
const tooManyToEnumerate = "strip_packing.isd"

func TestExamples(t *testing.T) {
	paths, _ := filepath.Glob("examples/*.isd")
	if len(paths) < len(examples) {
		t.Fatalf("the examples are %v, but %d have a known answer", paths, len(examples))
	}
	for _, path := range paths {
		source, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		m, want := compile(t, string(source)), examples[filepath.Base(path)]
		if warnings := m.Warnings(); len(warnings) > 0 {
			t.Errorf("%s: %v", path, warnings)
		}
		if slices.Contains(studies, filepath.Base(path)) {
			continue
		}
		var group sync.WaitGroup // one model, solved by several goroutines
		for _, method := range []string{"auto", "loa", "bigm", "hull", "enumerate"} {
			if method == "enumerate" && filepath.Base(path) == tooManyToEnumerate {
				continue
			}
			group.Go(func() {
				results, err := m.Solve(t.Context(), isd.SolveOptions{Method: method})
				if err != nil {
					t.Errorf("%s by %s: %v", path, method, err)
					return
				}
				objectives, values := figures(results[0])
				if diff := cmp.Diff(want.objectives, objectives, cmpopts.EquateApprox(1e-5, 0)); diff != "" {
					t.Errorf("%s by %s: %s", path, method, diff)
				}
				for name := range strings.FieldsSeq(want.chosen) {
					if values[name] != 1 {
						t.Errorf("%s by %s: %s is not true", path, method, name)
					}
				}
			})
		}
		group.Wait()
	}
}

// figures returns all the objectives of a result, and the values of its first point.
func figures(r isd.Result) (objectives []float64, values map[string]float64) {
	if len(r.Points) == 0 {
		return []float64{r.Objective}, r.Values
	}
	for _, p := range r.Points {
		objectives = append(objectives, p.Objectives...)
	}
	return objectives, r.Points[0].Values
}

func TestDiagnostics(t *testing.T) {
	_, err := isd.Compile("m.isd", []byte("variable flow;\nsolve minimizing flwo;"), isd.CompileOptions{})
	fault, ok := errors.AsType[*isd.ModelError](err)
	if !ok || !strings.HasPrefix(err.Error(), "m.isd:2:18: error: ") {
		t.Fatalf("got %v", err)
	}
	if d := fault.Diagnostics[0]; d.File != "m.isd" || d.Line != 2 || d.Column != 18 || d.Warning || !strings.Contains(d.Message, `"flow"`) {
		t.Errorf("got %+v", d)
	}
	if w := compile(t, "variable a, b in [0, 1];").Warnings(); len(w) != 1 || !w[0].Warning {
		t.Errorf("got the warnings %v; want one", w)
	}
}

const twoSolves = `variable x in [1, 3]; boolean low;
	disjunction d { when low { x <= 2; } otherwise { x >= 2.5; } }
	solve least minimizing x; solve most maximizing x;`

func TestSolveOptions(t *testing.T) {
	m := compile(t, twoSolves)
	results, err := m.Solve(t.Context(), isd.SolveOptions{Only: []string{"most"}, Method: "hull", Gap: new(0.0), TimeLimit: new(600.0)})
	if err != nil || len(results) != 1 {
		t.Fatalf("got %v, %v", results, err)
	}
	if r := results[0]; r.Name != "most" || r.Method != "hull" || r.Status != isd.Optimal || math.Abs(r.Bound-3) > 1e-6 {
		t.Errorf("got %+v", r)
	}
	for method, isModelError := range map[string]bool{"sqp": true, "simplex": false} {
		_, err := m.Solve(t.Context(), isd.SolveOptions{Method: method})
		if _, ok := errors.AsType[*isd.ModelError](err); err == nil || ok != isModelError {
			t.Errorf("method %s: got %#v", method, err)
		}
	}
}

func TestCancellingIsNoError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	results, err := compile(t, twoSolves).Solve(ctx, isd.SolveOptions{})
	if err != nil || len(results) != 2 {
		t.Fatalf("got %v, %v", results, err)
	}
	if r := results[1]; r.Status != isd.Unknown || r.Values != nil || !math.IsNaN(r.Objective) {
		t.Errorf("got %+v", r)
	}
}

func TestImportsNeedAFolder(t *testing.T) {
	folder, source := t.TempDir(), []byte(`import "./u.isd"; variable x in [u.least, 9]; solve minimizing x;`)
	if err := os.WriteFile(filepath.Join(folder, "u.isd"), []byte("scalar least = 4;"), 0o644); err != nil {
		t.Fatal(err)
	}
	t.Chdir(folder)
	if _, err := isd.Compile("m.isd", source, isd.CompileOptions{}); err == nil {
		t.Error("a file was imported without a folder")
	}
	if _, err := isd.Compile("m.isd", source, isd.CompileOptions{Folder: folder}); err != nil {
		t.Error(err)
	}
}

func TestPointsHaveTheirOwnMembersAndWarnings(t *testing.T) {
	m := compile(t, `block pump(flow) { expression W = valid(flow, 0, 2, "the flow"); }
		variable x in [0, 9]; boolean on;
		disjunction d { when on { use p = pump(x); x == 5; } otherwise { x == 0; } }
		sweep maximizing x epsilon minimizing on points 2;`)
	results, err := m.Solve(t.Context(), isd.SolveOptions{})
	if err != nil || len(results[0].Points) != 2 {
		t.Fatalf("got %v, %v", results, err)
	}
	r := results[0]
	if on := r.Points[0]; math.Abs(on.Values["p.W"]-5) > 1e-6 || len(on.Warnings) != 1 || on.Warnings[0].Line != 3 {
		t.Errorf("got %+v", on)
	}
	if _, reported := r.Points[1].Values["p.W"]; reported || r.Points[1].Warnings != nil {
		t.Errorf("got %+v", r.Points[1])
	}
	if r.Values != nil || !math.IsNaN(r.Objective) || len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0].Message, "1 of 2 points") {
		t.Errorf("got %+v", r)
	}
	if _, err := m.Solve(t.Context(), isd.SolveOptions{Refine: -1}); err == nil {
		t.Error("a negative Refine was accepted")
	}
}
