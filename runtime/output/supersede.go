package output

import (
	"encoding/json"
	"maps"
	"math"
	"slices"

	"isdc/compiler/model"
	"isdc/runtime/result"
)

// stored is what a result file says of its own worth.
type stored struct {
	Format  int
	Release string `json:"isdc"`
	Hash    string
	Set     map[string]string
	Results []storedSolve
}

type storedSolve struct {
	Kind, Name       string
	Status           result.Status
	Stop             result.Stop
	Objective, Bound *float64
	Seconds          float64
	Points           []struct{ Objectives []float64 }
	Alternatives     []struct{}
}

// readStored returns nil for a file that is missing, or is no result of isdc.
func readStored(path string) *stored {
	var s stored
	if text, err := readRegular(path); err != nil || json.Unmarshal(text, &s) != nil || s.Format == 0 || s.Release == "" {
		return nil
	}
	return &s
}

func (s *storedSolve) hasPoint() bool { return s.Objective != nil || len(s.Points) > 0 }

// supersededBy reports whether nothing of value is lost if a run's results replace the stored ones.
func (s *stored) supersededBy(run *result.Run, ended bool) bool {
	set := map[string]string{}
	for name, value := range run.Model.Set {
		set[name] = result.Digits(value)
	}
	if s.Hash != run.Model.Hash() || !maps.Equal(s.Set, set) {
		return !slices.ContainsFunc(s.Results, func(old storedSolve) bool { return old.hasPoint() }) || ended && s.outdatedBy(run)
	}
	taken := make([]bool, len(run.Solves))
	for _, old := range s.Results {
		at := -1
		for i, now := range run.Solves {
			if at < 0 && !taken[i] && now.Name == old.Name && (now.Front != nil) == (old.Kind == "sweep") {
				at, taken[i] = i, true
			}
		}
		if old.Status != result.Unknown && (at < 0 || !old.matchedBy(run.Statements[at], &run.Solves[at])) {
			return false
		}
	}
	return true
}

// outdatedBy judges a run of another model or other data, whose objectives cannot be compared. That must have found
// designs throughout, and must not have been cut shorter than the stored run was.
func (s *stored) outdatedBy(run *result.Run) bool {
	var cutBefore, cutNow bool
	var secondsBefore, secondsNow float64
	for _, old := range s.Results {
		cutBefore, secondsBefore = cutBefore || cutShort(old.Stop), secondsBefore+old.Seconds
	}
	for _, now := range run.Solves {
		if !now.HasPoint() {
			return false
		}
		cutNow, secondsNow = cutNow || cutShort(now.Stop), secondsNow+now.Seconds
	}
	return !cutNow || cutBefore && secondsNow >= secondsBefore/2
}

func cutShort(stop result.Stop) bool { return stop != result.Finished && stop != result.Partial }

// matchedBy reports whether another result of the same statement establishes as much.
func (s *storedSolve) matchedBy(statement model.Solve, now *result.Solve) bool {
	switch {
	case !s.hasPoint():
		return now.Status != result.Unknown
	case !now.HasPoint() || s.Status == result.Optimal && now.Status != result.Optimal && !cutShort(s.Stop):
		return false
	case now.Front != nil:
		return s.frontMatchedBy(statement.Goals(), now)
	case s.Objective == nil || len(now.Alternatives) < len(s.Alternatives):
		return false
	}
	boundHolds := s.Bound == nil || now.Status == result.Optimal || noWorse(-statement.Sense, now.Bound, *s.Bound)
	return boundHolds && noWorse(statement.Sense, now.Objective, *s.Objective)
}

// frontMatchedBy asks for a point that is as good in every objective as each stored one.
func (s *storedSolve) frontMatchedBy(goals []model.Goal, now *result.Solve) bool {
	if s.Stop == result.Finished && now.Stop != result.Finished {
		return false
	}
	for _, old := range s.Points {
		if len(old.Objectives) != len(goals) || !slices.ContainsFunc(now.Front.Points, func(p result.FrontPoint) bool {
			for k, goal := range goals {
				if !noWorse(goal.Sense, p.Objectives[k], old.Objectives[k]) {
					return false
				}
			}
			return true
		}) {
			return false
		}
	}
	return true
}

// noWorse allows for the tolerances by which two methods' values of one design differ.
func noWorse(sense model.Sense, now, old float64) bool {
	return sense == model.Feasibility || float64(sense)*(now-old) <= 1e-5*math.Abs(old)+1e-12
}
