// Package isd compiles and solves generalized disjunctive programs written in the .isd language.
//
// It is the only supported Go API of isdc. Most models need the HiGHS shared library at run time:
// "isdc setup" installs it.
package isd

import (
	"context"
	"errors"
	"iter"
	"slices"

	"isdc/compiler/ground"
	"isdc/compiler/model"
	"isdc/lang/diag"
	"isdc/runtime/job"
	"isdc/runtime/result"
)

// Model is a compiled model. It never changes, so several goroutines may solve it at once.
type Model struct {
	compiled *model.Model
	warnings diag.List
}

// CompileOptions adjust a model as it is compiled.
type CompileOptions struct {
	Set map[string]float64 // replaces the values of scalars, by name

	// Folder is where the model's imports of files, such as "./units.isd", are looked for; they cannot leave it.
	// If it is empty, the model can import only the standard library. The commands of external blocks run
	// there, or else in the working directory.
	Folder string
}

// Compile compiles the text of a model, which diagnostics will call name. Its error is a [*ModelError].
func Compile(name string, source []byte, opts CompileOptions) (*Model, error) {
	compiled, found := ground.Compile(name, source, ground.Options{Set: opts.Set, Folder: opts.Folder})
	if found.HasErrors() {
		return nil, newModelError(found)
	}
	return &Model{compiled, found}, nil
}

// Warnings lists what the compiler found doubtful, in source order.
func (m *Model) Warnings() []Diagnostic { return diagnostics(m.warnings) }

// SolveOptions override the model's own statements. The zero value overrides nothing.
type SolveOptions struct {
	Method    string   // "auto", "loa", "bigm", "hull", "enumerate", "global" or "sqp"
	Gap       *float64 // the relative gap at which a solution counts as optimal
	TimeLimit *float64 // in seconds, for all solves together
	Jobs      int      // how many subproblems may be solved at once; 0 for one on each core
	Only      []string // the names of the solves and sweeps to carry out; all if empty
	Refine    int      // further points for the largest gaps in the front of each sweep with two objectives

	// AllowExternal lets the model start the commands of its external blocks, with all the rights of this
	// program. Without it, a model that needs one is refused.
	AllowExternal bool

	// Simulators computes external blocks in place of their commands, and needs no permission. A key is the name
	// of a block that the model uses, with its prefix if it is imported: "pfr" or "units.pfr".
	Simulators map[string]Simulator
}

// Simulator computes an external block. Inputs and outputs are keyed as results are, such as "T" and "Fin(A)".
// It must return every output, and the same ones for the same inputs. An error says that it has no answer at this
// point, and the search tries another. Up to Jobs calls run at once; ctx ends when one is no longer wanted.
type Simulator = func(ctx context.Context, inputs map[string]float64) (outputs map[string]float64, err error)

// Solve carries out the model's solve and sweep statements, and returns their results in order.
//
// An infeasible model is no error, nor is the end of ctx or of the time limit: each result then holds the
// best point or the front so far. The error is a [*ModelError] if the model does not suit the method or a
// simulator fails for good; any other tells of a bad option, of commands that are not allowed, or of a missing or
// faulty HiGHS library. It comes with the results before it. No simulator's process outlives the call.
func (m *Model) Solve(ctx context.Context, opts SolveOptions) ([]Result, error) {
	run, err := job.Run(ctx, m.compiled, job.Options{
		Method: opts.Method, Gap: opts.Gap, TimeLimit: opts.TimeLimit, Jobs: opts.Jobs, Only: opts.Only, Refine: opts.Refine,
		AllowExternal: opts.AllowExternal, Simulators: opts.Simulators,
	})
	var results []Result
	for i := range run.Solves {
		results = append(results, m.newResult(run.Statements[i], &run.Solves[i]))
	}
	if found, ok := errors.AsType[diag.List](err); ok {
		return results, newModelError(found)
	}
	return results, err
}

// Status says what a solve established, and no more.
type Status string

// The statuses. The first three come with a point that was checked against the model as written.
const (
	Optimal    Status = "optimal"    // a valid bound lies within the gap
	Local      Status = "local"      // locally optimal for its discrete choices; a better point may exist
	Feasible   Status = "feasible"   // no solver converged to the point, or the objective seems to improve without end
	Infeasible Status = "infeasible" // proved
	Unbounded  Status = "unbounded"  // proved
	Unknown    Status = "unknown"    // no point was found and nothing was proved
)

// Result is the outcome of one solve or sweep statement. A sweep has the weakest status of its points, and
// no objective, bound, values or marginals of its own.
type Result struct {
	Name      string // empty if the statement has none
	Method    string // the method that ran
	Status    Status
	Objective float64  // in the model's own sign; NaN without a point
	Bound     float64  // no point is better than this; NaN if no such bound is known
	Notes     []string // remarks for the user

	ExternalCalls int // how often a simulator was called

	// Warnings has an entry for each place in the model where a correlation is used outside its valid range.
	Warnings []Diagnostic

	// Values holds each variable, Boolean (1 or 0) and named expression (NaN where undefined) under a key
	// such as "ship(a,b)" or "comp(s1).W". It lacks the members of blocks in disjuncts that are off,
	// and is nil without a point.
	Values map[string]float64

	// Marginals holds the objective's change per unit of each named equation's right-hand side, with the
	// discrete choices fixed. It lacks those that are unknown or in a disjunct that is off.
	Marginals map[string]float64

	Objectives []string // what a sweep minimises or maximises, in order; nil for a solve
	Points     []Point  // a sweep's non-dominated points, from the best first objective to the worst
}

// Point is one design on the front of a sweep.
type Point struct {
	Status     Status
	Objectives []float64          // in the order of the result's, and in the model's own signs
	Structure  int                // from 1; the same for points whose Booleans and binary variables agree
	Values     map[string]float64 // as in a Result
	Warnings   []Diagnostic       // as in a Result, for this point alone
}

func (m *Model) newResult(statement model.Solve, s *result.Solve) Result {
	r := Result{
		Name: s.Name, Method: s.Method, Status: Status(s.Status), Objective: s.Objective, Bound: s.Bound,
		Notes: s.Notes, ExternalCalls: s.Stats.ExternalCalls, Warnings: diagnostics(s.Warnings(m.compiled)),
	}
	if s.Conflict != nil {
		r.Notes = append(r.Notes, s.Conflict.Sentence())
	}
	switch {
	case s.Front != nil:
		for _, goal := range statement.Goals() {
			r.Objectives = append(r.Objectives, goal.Label)
		}
		r.Points = m.newPoints(s.Front)
	case s.HasPoint():
		r.Values, r.Marginals = byKey(s.Values(m.compiled)), byKey(slices.Values(s.NamedMarginals(m.compiled)))
	}
	return r
}

func (m *Model) newPoints(front *result.Front) []Point {
	var points []Point
	for i, structure := range front.Structures(m.compiled) {
		p := &front.Points[i]
		points = append(points, Point{
			Status: Status(p.Status), Objectives: p.Objectives, Structure: structure + 1,
			Values: byKey(p.Values(m.compiled)), Warnings: diagnostics(p.Warnings(m.compiled)),
		})
	}
	return points
}

func byKey(values iter.Seq[result.Value]) map[string]float64 {
	numbers := make(map[string]float64)
	for v := range values {
		numbers[v.String()] = v.Number
	}
	return numbers
}

// Diagnostic is an error or a warning about a model.
type Diagnostic struct {
	File         string // empty if it has no position
	Line, Column int    // from 1, the column in characters; 0 if it has no position
	Warning      bool
	Message      string
}

// ModelError lists all the independent errors of a model, with its warnings, in source order.
type ModelError struct {
	Diagnostics []Diagnostic
	text        string
}

// Error starts a line for each diagnostic, such as `plant.isd:14:27: error: unknown name "demnd"`.
func (e *ModelError) Error() string { return e.text }

func newModelError(found diag.List) *ModelError {
	return &ModelError{diagnostics(found), found.Error()}
}

func diagnostics(found diag.List) []Diagnostic {
	var list []Diagnostic
	for _, d := range found.Sorted() {
		item := Diagnostic{Warning: d.Severity == diag.Warning, Message: d.Message}
		if d.Span.File != nil {
			item.File = d.Span.File.Name
			item.Line, item.Column = d.Span.Position()
		}
		list = append(list, item)
	}
	return list
}
