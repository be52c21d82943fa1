package solve

import (
	"context"
	"errors"
	"math"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/model"
	"isdc/runtime/journal"
	"isdc/runtime/proof"
	"isdc/runtime/result"
	"isdc/runtime/search"
	"isdc/runtime/sweep"
)

// ErrStale says that a journal's point fails the check that it once passed.
var ErrStale = errors.New("a point in the journal does not fit the model any more; if a simulator has changed, start afresh in another folder")

// journalView is one statement's view of a journal.
type journalView struct {
	*run
	journal   *journal.Journal
	statement int
}

func (d journalView) stored(s *result.Solve) journal.Answer {
	a := journal.Answer{Status: string(s.Status), Method: s.Method, Notes: s.Notes, Check: model.Standard, Point: s.Point, Marginals: s.Marginals}
	if expr.Finite(s.Bound) {
		a.Bound = journal.Floats{s.Bound}
	}
	if s.Point != nil {
		a.Goals = d.goals(d.goalsAt(d.model.Check(s.Point)), toJournal)
	}
	for i := range s.Alternatives {
		a.Alternatives = append(a.Alternatives, d.stored(&s.Alternatives[i]))
	}
	return a
}

// restored checks a stored point against the model again.
func (d journalView) restored(a *journal.Answer) (result.Solve, error) {
	out := result.Solve{Status: result.Status(a.Status), Method: a.Method, Stop: result.Finished, Notes: a.Notes,
		Marginals: a.Marginals, Objective: math.NaN(), Bound: math.NaN()}
	if len(a.Bound) == 1 {
		out.Bound = a.Bound[0]
	}
	if out.Status == result.Infeasible || out.Status == result.Unknown {
		return out, nil
	}
	if !out.HasPoint() || len(a.Point) != len(d.model.Variables) || len(a.Goals) != len(d.program.Goals) ||
		a.Marginals != nil && len(a.Marginals) != len(d.model.Rows) {
		return out, ErrStale
	}
	point := append([]float64{}, a.Point...)
	checked := d.model.CheckBy(a.Check, point)
	goals, said := d.goalsAt(checked), d.goals(a.Goals, fromJournal)
	if tolerance := d.goalTolerance(); !checked.Feasible() || !tolerance.Within(goals, said) || !tolerance.Within(said, goals) {
		return out, ErrStale
	}
	d.describePoint(&out, point, checked, goals)
	out.OldStandard = a.Check < model.Standard
	for i := range a.Alternatives {
		alternative, err := d.restored(&a.Alternatives[i])
		if out.Alternatives = append(out.Alternatives, alternative); err != nil || !alternative.HasPoint() {
			return out, ErrStale
		}
	}
	return out, nil
}

// recallOrSolve takes a solve from the journal, or else carries it out from the best design that is there.
// It keeps each better design, and the answer if that is finished and has a point.
func (d journalView) recallOrSolve(ctx context.Context, improved func(result.Solve), solve func() (result.Solve, error)) (result.Solve, error) {
	if d.journal == nil {
		return solve()
	}
	if known := d.journal.Find(d.statement, nil); known != nil && known.Answer != nil {
		// Once ctx has ended, simulators no longer answer.
		if out, err := d.restored(known.Answer); err == nil || ctx.Err() == nil {
			out.Stats, d.method = result.Stats{NLP: known.NLP, MILP: known.MILP}, out.Method
			return out, err
		}
	}
	keeper := d.keepIncumbents(improved)
	out, err := solve()
	out.Method = d.method
	out = keeper.conclude(out, err)
	cut := slices.ContainsFunc(out.Alternatives, func(s result.Solve) bool { return s.Stop != result.Finished })
	if err == nil && out.HasPoint() && out.Stop == result.Finished && !cut && out.Runaways == nil {
		answer := d.stored(&out)
		d.journal.Add(journal.Record{Statement: d.statement, Answer: &answer, NLP: out.Stats.NLP, MILP: out.Stats.MILP})
	}
	return out, err
}

// A journal holds numbers in the lowered program's units, which do not depend on how a release scales it.
// The direction of a conversion is the power of each unit.
const (
	toJournal   = 1
	fromJournal = -1
)

func converted(values []float64, unit func(k int) float64, direction float64) []float64 {
	values = slices.Clone(values)
	for k := range values {
		values[k] *= math.Pow(unit(k), direction)
	}
	return values
}

func (d journalView) goals(values []float64, direction float64) []float64 {
	return converted(values, func(k int) float64 { return d.program.Goals[k].Unit }, direction)
}

func (d journalView) variables(x []float64, direction float64) []float64 {
	return converted(x, func(j int) float64 { return d.program.Variables[j].Unit }, direction)
}

// multipliers are those of the rows and then of the limits, for the first goal.
func (d journalView) multipliers(values []float64, direction float64) []float64 {
	p := d.program
	return converted(values, func(i int) float64 {
		if i < len(p.Rows) {
			return p.Goals[0].Unit / p.Rows[i].Unit
		}
		return p.Goals[0].Unit / p.Goals[i-len(p.Rows)].Unit
	}, direction)
}

func (d journalView) questionOf(key sweep.Key) *journal.Question {
	return &journal.Question{Lead: key.Lead, Limits: d.goals(key.Limits, toJournal), Standing: d.goals(key.Standing, toJournal), Sharpened: key.Sharpened}
}

func (d journalView) Add(key sweep.Key, entry sweep.Entry) {
	record := journal.Record{Statement: d.statement, Question: d.questionOf(key), NLP: entry.Stats.NLP, MILP: entry.Stats.MILP}
	if out := entry.Outcome; out != nil {
		a, unit := d.stored(&out.Solve), d.program.Goals[0].Unit
		a.Limits, a.Extended, record.Answer = d.goals(entry.Limits, toJournal), d.variables(out.X, toJournal), &a
		if entry.First != nil {
			a.Exhaustive = entry.First.Exhaustive
			for _, design := range entry.First.Designs {
				a.Designs = append(a.Designs, journal.Design{Extended: d.variables(design.X, toJournal), Multipliers: d.multipliers(design.Multipliers, toJournal),
					Range: journal.Floats{unit * design.Bound.Value(), unit * design.Estimate}, Converged: design.Converged, Best: design.Best})
			}
		}
	}
	d.journal.Add(record)
}

func (d journalView) Find(key sweep.Key) (*sweep.Entry, error) {
	record := d.journal.Find(d.statement, d.questionOf(key))
	if record == nil || record.Answer == nil && key.Standing == nil {
		return nil, nil
	}
	entry, a := &sweep.Entry{Stats: result.Stats{NLP: record.NLP, MILP: record.MILP}}, record.Answer
	if a == nil {
		return entry, nil
	}
	out, err := d.restored(a)
	// An answer for other limits would leave its cell open, to be asked for ever.
	if err != nil || len(a.Limits) != len(d.program.Goals) || key.Lead == 0 && !slices.Equal(a.Limits, record.Question.Limits) {
		return nil, ErrStale
	}
	entry.Outcome, entry.Limits = &sweep.Outcome{Solve: out}, d.goals(a.Limits, fromJournal)
	if !out.HasPoint() {
		return entry, nil
	}
	if len(a.Extended) != len(d.program.Variables) {
		return nil, ErrStale
	}
	entry.Outcome.X, entry.Outcome.Values = append([]float64{}, d.variables(a.Extended, fromJournal)...), d.goals(a.Goals, fromJournal)
	entry.First, err = d.memoryOf(a)
	return entry, err
}

func (d journalView) memoryOf(a *journal.Answer) (*search.Pool, error) {
	// Bounds from before standard 2 were not checked, so later points must not build on them.
	checked, unit := a.Check >= 2, d.program.Goals[0].Unit
	memory := &search.Pool{Exhaustive: a.Exhaustive && checked}
	for _, stored := range a.Designs {
		if len(stored.Extended) != len(a.Extended) || len(stored.Range) != 2 ||
			stored.Multipliers != nil && len(stored.Multipliers) != len(d.program.Rows)+len(d.program.Goals) {
			return nil, ErrStale
		}
		design := search.Design{X: d.variables(stored.Extended, fromJournal), Multipliers: d.multipliers(stored.Multipliers, fromJournal),
			Estimate: stored.Range[1] / unit, Converged: stored.Converged, Best: stored.Best}
		if checked {
			design.Bound = proof.Stored(stored.Range[0] / unit)
		}
		memory.Designs = append(memory.Designs, design)
	}
	return memory, nil
}

func (d journalView) Grid() (keys []sweep.Key) {
	for _, q := range d.journal.Grid(d.statement) {
		if len(q.Limits) == len(d.program.Goals) {
			keys = append(keys, sweep.Key{Limits: d.goals(q.Limits, fromJournal)})
		}
	}
	return keys
}
