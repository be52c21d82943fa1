package result

import (
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"isdc/compiler/model"
	"isdc/lang/diag"
)

func origin(name string, labels ...string) model.Origin {
	return model.Origin{Symbol: &model.Symbol{Name: name}, Labels: labels}
}

// The sample is the stored format: a change to it breaks the programs that read results.
func TestJSONMatchesTheSample(t *testing.T) {
	nan, window := math.NaN(), origin("window", "a")
	run := Run{
		File: "a \"b\"\\\n\xff.isd",
		Model: &model.Model{
			Variables: []model.Variable{
				{Origin: origin("z"), Disjunct: model.Global},
				{Origin: origin("ship", "a", "β"), Disjunct: model.Global},
				{Origin: origin("Y"), Disjunct: model.Global, Kind: model.Boolean},
				{Origin: origin("b"), Disjunct: model.Global, Kind: model.Binary},
			},
			Expressions: []model.Expression{
				{Origin: origin("undefined"), Disjunct: model.Global},
				{Origin: origin("infinite"), Disjunct: model.Global},
				{Origin: origin("large"), Disjunct: model.Global},
			},
			Rows: []model.Row{{Origin: window}, {Origin: window}, {Origin: origin("")}, {Origin: origin("off")}, {Origin: origin("slack")}},
		},
		Solves: []Solve{{
			Name: "best", Method: "loa", Status: Local, Stop: Finished,
			Point:       []float64{math.Copysign(0, -1), 1234567.125, 1, 1},
			Expressions: []float64{nan, math.Inf(1), 1e300},
			Marginals:   []float64{0.5, -2, 7, nan, math.Copysign(0, -1)},
			Objective:   -3.5, Bound: math.Inf(-1), Violation: 2e-10, Seconds: 0.0200004, Stats: Stats{NLP: 4, MILP: 3},
		}, {
			Method: "hull", Status: Unknown, Stop: TimeLimit, Notes: []string{"One.", "Two."}, Objective: nan, Bound: 7,
		}},
	}
	compare(t, &run, "testdata/format1.json")
}

func TestSweepMatchesTheSample(t *testing.T) {
	file := &diag.File{Name: "m.isd", Text: "\n  use"}
	point := func(status Status, on, cost, power float64) FrontPoint {
		s := Solve{Status: status, Point: []float64{cost, power, on}, DisjunctOn: []bool{on == 1}, Expressions: []float64{5}, Bound: math.NaN()}
		return FrontPoint{s, []float64{cost, power}}
	}
	points := []FrontPoint{point(Optimal, 1, 1, 2), point(Local, 0, 3, 4), point(Optimal, 1, 5, 6)}
	points[0].Bound, points[0].OutOfRange = 0.5, []OutOfRange{{Value: 12}}
	statement := model.Solve{
		Goal:     model.Goal{Label: "cost", Sense: model.Minimize},
		Epsilons: []model.Epsilon{{Goal: model.Goal{Label: "2 * pump.W", Sense: model.Maximize}}},
	}
	compare(t, &Run{
		File: file.Name,
		Model: &model.Model{
			Variables: []model.Variable{
				{Origin: origin("cost"), Disjunct: model.Global},
				{Origin: origin("pump.W"), Disjunct: 0},
				{Origin: origin("on"), Disjunct: model.Global, Kind: model.Boolean},
			},
			Expressions: []model.Expression{{Origin: origin("pump.head"), Disjunct: 0}},
			ValidRanges: []model.ValidRange{
				{Span: diag.Span{File: file, Start: 3, End: 6}, Labels: []string{"a"}, What: "power, kW", Lo: math.Inf(-1), Up: 10},
			},
		},
		Statements: []model.Solve{statement, statement},
		Solves: []Solve{
			{Name: "front", Method: "loa", Status: Local, Stop: Finished, Seconds: 1, Stats: Stats{NLP: 9}, Front: &Front{points}},
			{Method: "loa", Status: Infeasible, Stop: Finished, Notes: []string{"One."}, Front: &Front{}},
		},
	}, "testdata/format1_sweep.json")
}

func compare(t *testing.T, run *Run, sample string) {
	t.Helper()
	var got strings.Builder
	if err := run.WriteJSON(&got); err != nil {
		t.Fatal(err)
	}
	want, err := os.ReadFile(sample)
	if err != nil || !json.Valid(want) {
		t.Fatalf("the sample is not JSON: %v", err)
	}
	if diff := cmp.Diff(string(want), got.String()); diff != "" {
		t.Error(diff)
	}
}
