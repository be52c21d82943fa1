package solve_test

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"isdc/runtime/result"
	"isdc/runtime/solve"
)

var (
	plantedModels = flag.Uint64("planted.models", 270, "how many random models TestPlantedAnswersRefuteNoClaim solves")
	plantedSeed   = flag.Uint64("planted.seed", 1, "the seed of the first of them")
)

const (
	trialTimeLimit = 2 * time.Second

	// A claim may be off by twice the gaps that the solver works to.
	relativeSlack = 2 * solve.DefaultGap
	absoluteSlack = 2e-6 // times the objective's unit, if that is less than 1
)

// The models mix units, and their boxes may be far too wide. Whatever a method then claims must agree with what
// was planted, and with every point that the referee accepts.
func TestPlantedAnswersRefuteNoClaim(t *testing.T) {
	counts := make(tally)
	for seed := *plantedSeed; seed < *plantedSeed+*plantedModels; seed++ {
		m := plant(seed)
		trials := []trial{runTrial(t, m, "auto"), runTrial(t, m, m.rotatingMethod(seed))}
		for _, tr := range trials {
			counts.judge(t, fmt.Sprintf("seed %d", seed), tr, trials)
		}
	}
	counts.report(t)
}

// This keeps the faults of the generator, of the printing and of the exact solver apart from the solver's.
func TestPlantedPointsAreFeasibleAsWritten(t *testing.T) {
	for seed := *plantedSeed; seed < *plantedSeed+*plantedModels; seed++ {
		m := plant(seed)
		s := m.inUnits()
		fail := func(format string, args ...any) {
			t.Errorf("seed %d: %s\n%s", seed, fmt.Sprintf(format, args...), s.text())
		}
		if m.planted == nil {
			if m.class.shape == linearShape {
				if optimum, unbounded := m.solveExactly(); optimum != nil || unbounded {
					fail("the exact solver misses the contradiction")
				}
			}
			continue
		}
		x := m.pointInUnits(m.planted)
		cost, err := s.referee(x)
		if err != nil {
			fail("the planted point is rejected: %v", err)
		}
		rows, _ := s.rowsOn(x)
		for _, row := range rows {
			if r := s.residual(row, x); r.excess > indicator(row.sign == "==")*4*r.rounding {
				fail("the planted point misses %s by %g", s.rowText(row), r.excess)
			}
		}
		if m.class.shape != linearShape || m.unbounded {
			continue
		}
		if len(m.hints) == 0 {
			fail("the exact solver finds no point")
			continue
		}
		optimum := m.pointInUnits(m.hints[0])
		if _, err := s.referee(optimum); err != nil || s.cost(s.objective.at(optimum)) > cost {
			fail("the exact optimum %s is worse than the planted point, or rejected: %v", s.pointText(optimum), err)
		}
	}
}

// rotatingMethod takes the methods that apply to a model in turn, as the seeds of its class go by.
func (m plantedModel) rotatingMethod(seed uint64) string {
	methods := []string{"loa", "enumerate", "bigm", "hull", "global"}
	if m.class.choices == noChoices {
		methods = []string{"loa", "sqp", "enumerate", "global"}
	}
	// A spatial search of an open box need not end.
	if m.class.shape != linearShape && slices.ContainsFunc(m.variables, func(v unknown) bool { return !v.boxed() }) {
		methods = methods[:len(methods)-1]
	}
	return methods[seed/uint64(len(modelClasses))%uint64(len(methods))]
}

// A trial is one run of a method.
type trial struct {
	model   plantedModel
	written specimen // the model in its units
	method  string
	result  result.Solve
	point   []float64 // in the specimen's order; nil if there is none
	err     error
	elapsed time.Duration
}

func runTrial(t *testing.T, m plantedModel, method string) trial {
	t.Helper()
	tr := trial{model: m, written: m.inUnits(), method: method}
	built, began := compiled(t, tr.written.text()), time.Now()
	ctx, cancel := context.WithTimeout(t.Context(), trialTimeLimit)
	defer cancel()
	tr.result, tr.err = solve.Run(ctx, built, built.Solves[0], solve.Options{Method: method, Gap: -1, Jobs: 1})
	if tr.elapsed = time.Since(began); tr.err != nil || tr.result.Point == nil {
		return tr
	}
	values := make(map[string]float64)
	for j, v := range built.Variables {
		values[v.Symbol.Name] = tr.result.Point[j]
	}
	for j := range m.variables {
		tr.point = append(tr.point, values[m.name(j)])
	}
	return tr
}

// bestKnown returns the best point that the referee accepts for this trial's model, among those that were planted
// or that any of the trials found, with the cost that it establishes.
func (tr trial) bestKnown(trials []trial) (best []float64, least float64) {
	if tr.model.planted == nil {
		return nil, math.Inf(1)
	}
	candidates := append([][]float64{tr.model.planted}, tr.model.hints...)
	for _, other := range trials {
		if other.point != nil {
			candidates = append(candidates, other.model.naturalPoint(other.point))
		}
	}
	least = math.Inf(1)
	for _, natural := range candidates {
		x := tr.model.pointInUnits(natural)
		if cost, err := tr.written.referee(x); err == nil && cost < least {
			best, least = x, cost
		}
	}
	return best, least
}

// falseClaim names the first thing that is wrong with a result, given a cost that is known to be reached.
func (tr trial) falseClaim(reached float64) (fault, detail string) {
	s, r := tr.written, tr.result
	beaten := func(objective float64) bool {
		return reached < s.cost(objective)-max(relativeSlack*math.Abs(objective), absoluteSlack*min(1, math.Abs(s.unit)))
	}
	switch {
	case isExpectedRefusal(tr.method, tr.err):
		return "", ""
	case tr.err != nil:
		return "error", strings.ReplaceAll(tr.err.Error(), "\n", " ")
	case r.Status == result.Infeasible && tr.model.planted != nil:
		return "false infeasible", "a point is known"
	case r.Status == result.Unbounded && !tr.model.unbounded:
		return "false unbounded", "the model is bounded or infeasible"
	case r.Status == result.Optimal && tr.model.unbounded:
		return "false optimal", fmt.Sprintf("%v, but the model is unbounded", r.Objective)
	case r.Status == result.Optimal && beaten(r.Objective):
		return "false optimal", fmt.Sprintf("%v, but %v is reached", r.Objective, s.cost(reached))
	case !math.IsNaN(r.Bound) && tr.model.unbounded:
		return "false bound", fmt.Sprintf("%s with bound %v, but the model is unbounded", r.Status, r.Bound)
	case beaten(r.Bound):
		return "false bound", fmt.Sprintf("%s with bound %v, but %v is reached", r.Status, r.Bound, s.cost(reached))
	case (tr.point != nil) != slices.Contains([]result.Status{result.Optimal, result.Local, result.Feasible}, r.Status):
		return "wrong status", fmt.Sprintf("%s with the point %v", r.Status, tr.point)
	}
	if tr.point != nil {
		if _, err := s.referee(tr.point); err != nil {
			return "rejected point", fmt.Sprintf("%s, but %v", r.Status, err)
		}
		if value, size := s.objective.evaluate(tr.point); !(math.Abs(value-r.Objective) <= 1e-9*max(size, math.Abs(s.unit))) {
			return "wrong objective", fmt.Sprintf("%v, but the point gives %v", r.Objective, value)
		}
	}
	if k := slices.IndexFunc(r.Notes, func(note string) bool { return strings.Contains(note, "refuted") }); k >= 0 {
		return "refuted bound", r.Notes[k]
	}
	return "", ""
}

// A tally counts what happens, for each class of model, each method, and all runs.
type tally map[string]map[string]int

const allTrials = "all"

// judge fails the test if a trial makes a false claim. What it prints after the first line is a model file.
func (counts tally) judge(t *testing.T, label string, tr trial, trials []trial) {
	t.Helper()
	best, reached := tr.bestKnown(trials)
	fault, detail := tr.falseClaim(reached)
	if fault != "" {
		text := tr.written.text()
		if tr.point != nil {
			text += "# reported: " + tr.written.pointText(tr.point) + "\n"
		}
		if best != nil {
			text += "# best known: " + tr.written.pointText(best) + "\n"
		}
		t.Errorf("%s, %s, %s: %s: %s\n%s", label, tr.model.class.name, tr.method, fault, detail, text)
	}
	status := tr.result.Status
	events := map[string]bool{
		"runs":           tr.err == nil,
		"refused":        tr.err != nil && fault == "",
		string(status):   tr.err == nil,
		"cut short":      tr.result.Stop == result.TimeLimit,
		"proved":         tr.err == nil && (status == result.Optimal || status == result.Infeasible || status == result.Unbounded),
		"with a point":   tr.point != nil,
		"FAULT " + fault: fault != "",
	}
	for _, group := range []string{allTrials, "class " + tr.model.class.name, "method " + tr.method} {
		if counts[group] == nil {
			counts[group] = make(map[string]int)
		}
		counts[group]["ms"] += int(tr.elapsed.Round(time.Millisecond).Milliseconds())
		for event, happened := range events {
			if happened {
				counts[group][event]++
			}
		}
	}
}

// report logs the counts, and fails a solver that avoids false claims by making none.
func (counts tally) report(t *testing.T) {
	t.Helper()
	const (
		fewestRuns      = 30 // for a share to mean anything
		leastProved     = 0.5
		leastProvedAll  = 0.8
		leastWithAPoint = 0.7
		mostRefused     = 0.5
	)
	for _, group := range slices.Sorted(maps.Keys(counts)) {
		count := counts[group]
		var parts []string
		for _, event := range slices.Sorted(maps.Keys(count)) {
			parts = append(parts, fmt.Sprintf("%s %d", event, count[event]))
		}
		t.Logf("%-22s %s", group+":", strings.Join(parts, ", "))
		runs, asked, wanted := float64(count["runs"]), float64(count["runs"]+count["refused"]), leastProved
		if group == allTrials {
			wanted = leastProvedAll
		}
		if runs >= fewestRuns && (float64(count["proved"]) < wanted*runs || float64(count["with a point"]) < leastWithAPoint*runs) {
			t.Errorf("%s: of %v runs, only %d are proved and %d have a point", group, runs, count["proved"], count["with a point"])
		}
		if asked >= fewestRuns && float64(count["refused"]) > mostRefused*asked {
			t.Errorf("%s: %d of %v runs are refused", group, count["refused"], asked)
		}
	}
}
