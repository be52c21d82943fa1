package sweep

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"isdc/runtime/result"
	"isdc/runtime/search"
)

// subproblem is an epsilon subproblem. It asks for the lexicographically best design within some limits: by the lead goal, then by the rest in order.
type subproblem struct {
	lead   int
	limits []float64

	// With a standing answer, only the hints are tried, and what counts is whether they beat it.
	standing *answer
	hints    [][]float64
}

// subproblemRun is the solving of one subproblem, apart from all others of its wave.
type subproblemRun struct {
	*run   // read only
	jobs   int
	last   bool // nothing else needs time after this wave
	lines  []string
	stats  result.Stats
	cut    bool
	crash  []string
	answer *answer
	// unbounded is the outcome that found a goal to be so.
	unbounded *Outcome
	goal      int
}

// wave answers some subproblems in parallel, and records the answers in order.
func (r *run) wave(ctx context.Context, subproblems []subproblem, last bool) error {
	runs := make([]subproblemRun, len(subproblems))
	var reporting sync.Mutex
	err := search.InParallel(r.Jobs, len(subproblems), func(i int) error {
		q := &runs[i]
		*q = subproblemRun{run: r, jobs: max(1, r.Jobs/len(subproblems)), last: last && i+r.Jobs >= len(subproblems)}
		err := q.recallOrAsk(ctx, subproblems[i])
		reporting.Lock()
		defer reporting.Unlock()
		r.front.Stats.NLP, r.front.Stats.MILP = r.front.Stats.NLP+q.stats.NLP, r.front.Stats.MILP+q.stats.MILP
		if subproblems[i].standing == nil {
			r.done++
		}
		r.report()
		return err
	})
	for i, q := range runs {
		for _, line := range q.lines {
			r.Trace(line)
		}
		r.front.Cut = r.front.Cut || q.cut
		if r.front.Crash == nil {
			r.front.Crash = q.crash
		}
		if q.unbounded != nil && r.front.Failure == nil {
			r.front.Failure, r.front.FailedGoal = q.unbounded, q.goal
		}
		switch standing := subproblems[i].standing; {
		case q.answer == nil:
		case standing != nil:
			standing.Outcome = q.answer.Outcome
		default:
			r.answers = append(r.answers, q.answer)
		}
	}
	return err
}

func (q *subproblemRun) ask(ctx context.Context, asked subproblem) error {
	task := q.opening(asked)
	best, err := q.solve(ctx, task)
	if err != nil || asked.standing != nil && !q.gains(best, asked.standing.Outcome, 0) {
		return err
	}
	a := &answer{Outcome: best, limits: asked.limits, first: best.Pool}
	q.answer = a
	for latest, goal := best, 0; goal < q.goals() && latest.X != nil && q.unbounded == nil; goal++ {
		if goal == asked.lead {
			continue
		}
		limits := slices.Clone(task.Limits)
		limits[task.Goal] = a.Values[task.Goal]
		memory := latest.Pool.Reaimed(limits[task.Goal]+q.Tolerance.at(task.Goal, limits[task.Goal]), a.Traded[goal] && goal > 0)
		task = Task{Goal: goal, Limits: limits, Depth: search.TieBreak, Pool: memory, Incumbent: a.X}
		if goal == 0 {
			task.Depth = search.Full
		}
		if latest, err = q.solve(ctx, task); err != nil {
			return err
		}
		switch {
		case latest.X == nil:
		case goal == 0:
			a.Outcome, a.limits, a.first = latest, limits, latest.Pool
		// Where the held goal is flat at its optimum, its tolerance buys a gain of the order of the square root.
		case q.gains(latest, a.Outcome, goal) && a.Values[goal]-latest.Values[goal] > 10*latest.Bought:
			a.Outcome = a.movedTo(latest)
		}
	}
	return nil
}

// gains reports whether one outcome beats another in a goal by more than tolerances can explain.
func (q *subproblemRun) gains(next, old *Outcome, goal int) bool {
	return next.X != nil && (old.X == nil || next.Values[goal] < old.Values[goal]-10*q.Tolerance.at(goal, old.Values[goal]))
}

// movedTo returns the outcome at another point that is as good in the first goal.
func (o *Outcome) movedTo(tie *Outcome) *Outcome {
	moved := *tie
	moved.Status, moved.Stop, moved.Notes, moved.Objective, moved.Bound = o.Status, o.Stop, o.Notes, o.Objective, o.Bound
	moved.Marginals, moved.History, moved.Traded = nil, o.History, make([]bool, len(o.Traded))
	return &moved
}

// opening is a subproblem's first task, with all that earlier answers can tell it.
func (q *subproblemRun) opening(asked subproblem) Task {
	task := Task{Goal: asked.lead, Limits: asked.limits}
	if asked.standing != nil {
		task.Depth, task.Pool = search.RecallOnly, task.Pool.Trying(asked.hints...)
		return task
	}
	var looser, fitting *answer
	for _, a := range q.answers {
		if a.X == nil {
			continue
		}
		// Bounds carry over only from limits that are looser without any tolerance.
		if noTighter(a.limits, asked.limits) && (looser == nil || a.Values[0] >= looser.Values[0]) {
			looser = a
		}
		if q.Tolerance.Within(a.Values, asked.limits) && (fitting == nil || a.Values[asked.lead] < fitting.Values[asked.lead]) {
			fitting = a
		}
	}
	switch {
	case looser != nil && asked.lead == 0:
		task.Depth, task.Pool = search.Light, looser.first
	case looser != nil:
		task.Pool = looser.first.Reaimed(math.Inf(1), false)
	}
	if fitting != nil {
		task.Pool, task.Incumbent = task.Pool.Trying(fitting.X), fitting.X
	}
	return task
}

func noTighter(limits, than []float64) bool {
	for k := range limits {
		if limits[k] < than[k] {
			return false
		}
	}
	return true
}

func (q *subproblemRun) solve(ctx context.Context, task Task) (*Outcome, error) {
	if task.Jobs, task.Spans = q.jobs, q.Tolerance.Spans; q.Trace != nil {
		q.lines = append(q.lines, q.Describe(task))
		task.Trace = func(line string) { q.lines = append(q.lines, "  "+line) }
	}
	// One hard solve must not take the time of all the others.
	if deadline, limited := ctx.Deadline(); limited && !q.last {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Until(deadline)/3)
		defer cancel()
	}
	out, err := q.Solve(ctx, task)
	if err != nil {
		return nil, err
	}
	q.stats.NLP, q.stats.MILP = q.stats.NLP+out.Stats.NLP, q.stats.MILP+out.Stats.MILP
	q.cut = q.cut || out.Stop != result.Finished
	if out.Stop == result.Failed {
		q.crash = out.Notes
	}
	if out.Status == result.Unbounded {
		q.unbounded, q.goal = out, task.Goal
	}
	return out, nil
}
