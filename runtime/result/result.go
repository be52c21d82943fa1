// Package result holds what a solve established, and its stored form.
//
// This package is internal to isdc and may change in any release.
package result

// Status says what a solve established, and no more.
type Status string

// The statuses.
const (
	Optimal    Status = "optimal"
	Local      Status = "local"
	Feasible   Status = "feasible"
	Infeasible Status = "infeasible"
	Unbounded  Status = "unbounded"
	Unknown    Status = "unknown"
)

// Stop says why a search ended, apart from what it found.
type Stop string

// The reasons to stop.
const (
	Finished    Stop = "finished"
	TimeLimit   Stop = "time_limit"
	Interrupted Stop = "interrupted"
	Partial     Stop = "partial"    // a shard of a sweep, or a merge that lacks some
	Failed      Stop = "failed"     // an error or a crash of HiGHS ended the search
	Unfinished  Stop = "unfinished" // the search was still going on
)

// NoMethod is the method of a result whose time ended before one could start.
const NoMethod = "none"

// Stats counts the work of a solve.
type Stats struct {
	NLP, MILP     int
	ExternalCalls int
}

// Solve is the outcome of one solve statement. Its slices run parallel to those of the model.
type Solve struct {
	Name   string
	Method string // the method that ran, never "auto"
	Status Status
	Stop   Stop
	Notes  []string // plain sentences for the user, such as which row is false in the data

	Point       []float64 // by variable; nil without a checked point, and then so are the next three
	Expressions []float64 // by named expression; NaN where undefined
	DisjunctOn  []bool    // by disjunct
	Marginals   []float64 // by row: objective change per unit of right-hand side; NaN in a disjunct that is off; nil if unknown

	Objective   float64 // in the model's own sign; NaN without a point, 0 for a feasibility solve
	Bound       float64 // NaN unless valid and finite
	Violation   float64
	OldStandard bool // the point comes from a journal of standard 1, and was checked by that
	Seconds     float64
	Stats       Stats

	OutOfRange []OutOfRange // at Point

	RunsAway bool // the objective seems to improve without end, but that is not proved

	Conflict *Conflict // of an infeasible model; may be nil
	Nearest  *Nearest  // if the status is unknown; may be nil
	Runaways []Runaway // of an unbounded model, or of one that seems so

	// Alternatives are the best structures, the first of which is this one, if they were asked for.
	// The status and bound of each speak of the structures that are not listed before it.
	Alternatives []Solve

	// History is how the best objective and the bound moved. It is not stored.
	History []Milestone

	// Front is set for a sweep, even an empty one. The sweep itself then has no point, objective or bound.
	Front *Front
}

// Milestone is the state of a search after its best objective or its bound moved. Each is NaN until known.
type Milestone struct {
	Seconds          float64 // since the search began
	Objective, Bound float64
	Stats            Stats
}

// OutOfRange is one of the model's valid ranges that a point lies outside.
type OutOfRange struct {
	Range int // indexes the model's ValidRanges
	Value float64
}

// Front is the non-dominated points of a sweep, from the best first objective to the worst.
type Front struct {
	Points []FrontPoint
}

// FrontPoint is a design of a sweep. Its Objective, Bound and Marginals are those of the first goal,
// with the others held to this point's limits.
type FrontPoint struct {
	Solve
	Objectives []float64 // by goal, in the model's own signs
}

// Progress is the state of a running search. Objective and Bound are NaN until known.
type Progress struct {
	Objective, Bound float64
	Stats            Stats

	// Done of Total steps of a sweep are behind it; Total is 0 for a solve, and may change as the sweep goes on.
	Done, Total int
}
