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

// question asks for the lexicographically best design within some limits: by the lead goal, then by the rest in order.
type question struct {
	lead   int
	limits []float64

	// With a standing answer, only the hints are tried, and the question is whether they beat it.
	standing *answer
	hints    [][]float64
}

// inquiry is the solving of one question, apart from all others of its wave.
type inquiry struct {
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

// wave answers some questions in parallel, and records the answers in order.
func (r *run) wave(ctx context.Context, questions []question, last bool) error {
	inquiries := make([]inquiry, len(questions))
	var reporting sync.Mutex
	err := search.InParallel(r.Jobs, len(questions), func(i int) error {
		q := &inquiries[i]
		*q = inquiry{run: r, jobs: max(1, r.Jobs/len(questions)), last: last && i+r.Jobs >= len(questions)}
		err := q.recallOrAsk(ctx, questions[i])
		reporting.Lock()
		defer reporting.Unlock()
		r.front.Stats.NLP, r.front.Stats.MILP = r.front.Stats.NLP+q.stats.NLP, r.front.Stats.MILP+q.stats.MILP
		if questions[i].standing == nil {
			r.done++
		}
		r.report()
		return err
	})
	for i, q := range inquiries {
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
		switch standing := questions[i].standing; {
		case q.answer == nil:
		case standing != nil:
			standing.Outcome = q.answer.Outcome
		default:
			r.answers = append(r.answers, q.answer)
		}
	}
	return err
}

func (q *inquiry) ask(ctx context.Context, asked question) error {
	task := q.opening(asked)
	best, err := q.solve(ctx, task)
	if err != nil || asked.standing != nil && !q.gains(best, asked.standing.Outcome, 0) {
		return err
	}
	a := &answer{Outcome: best, limits: asked.limits, first: best.Memory}
	q.answer = a
	for latest, goal := best, 0; goal < q.goals() && latest.X != nil && q.unbounded == nil; goal++ {
		if goal == asked.lead {
			continue
		}
		limits := slices.Clone(task.Limits)
		limits[task.Goal] = a.Values[task.Goal]
		memory := latest.Memory.Reaimed(limits[task.Goal]+q.Tolerance.at(task.Goal, limits[task.Goal]), a.Traded[goal] && goal > 0)
		task = Task{Goal: goal, Limits: limits, Depth: search.TieBreak, Memory: memory, Incumbent: a.X}
		if goal == 0 {
			task.Depth = search.Full
		}
		if latest, err = q.solve(ctx, task); err != nil {
			return err
		}
		switch {
		case latest.X == nil:
		case goal == 0:
			a.Outcome, a.limits, a.first = latest, limits, latest.Memory
		// Where the held goal is flat at its optimum, its tolerance buys a gain of the order of the square root.
		case q.gains(latest, a.Outcome, goal) && a.Values[goal]-latest.Values[goal] > 10*latest.Bought:
			a.Outcome = a.movedTo(latest)
		}
	}
	return nil
}

// gains reports whether one outcome beats another in a goal by more than tolerances can explain.
func (q *inquiry) gains(next, old *Outcome, goal int) bool {
	return next.X != nil && (old.X == nil || next.Values[goal] < old.Values[goal]-10*q.Tolerance.at(goal, old.Values[goal]))
}

// movedTo returns the outcome at another point that is as good in the first goal.
func (o *Outcome) movedTo(tie *Outcome) *Outcome {
	moved := *tie
	moved.Status, moved.Stop, moved.Notes, moved.Objective, moved.Bound = o.Status, o.Stop, o.Notes, o.Objective, o.Bound
	moved.Marginals, moved.History, moved.Traded = nil, o.History, make([]bool, len(o.Traded))
	return &moved
}

// opening is a question's first task, with all that earlier answers can tell it.
func (q *inquiry) opening(asked question) Task {
	task := Task{Goal: asked.lead, Limits: asked.limits}
	if asked.standing != nil {
		task.Depth, task.Memory = search.RecallOnly, task.Memory.Trying(asked.hints...)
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
		task.Depth, task.Memory = search.Light, looser.first
	case looser != nil:
		task.Memory = looser.first.Reaimed(math.Inf(1), false)
	}
	if fitting != nil {
		task.Memory, task.Incumbent = task.Memory.Trying(fitting.X), fitting.X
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

func (q *inquiry) solve(ctx context.Context, task Task) (*Outcome, error) {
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
