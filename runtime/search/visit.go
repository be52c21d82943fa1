package search

import (
	"cmp"
	"context"
	"encoding/binary"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"isdc/lang/diag"
	"isdc/runtime/nlp"
)

// Visit is a configuration, a value for each integer variable, with the best that is known of its subproblem.
// Its Bound is the highest proved so far.
type Visit struct {
	Candidate
	Config       []float64 // by variable; the continuous ones are as its finder left them
	attempts     int       // how many of the numbered starts have been tried
	Multistarted bool

	estimate  float64 // what an earlier search found, if this one passed the configuration over
	spent     bool    // see Design
	conflict  []int
	explained bool // conflict has been looked for
}

// Promise is the objective found for the visit, by this search or else by an earlier one.
func (v *Visit) Promise() float64 { return min(v.Objective, v.estimate) }

// Infeasible reports whether the visit's subproblem is proved to have no point.
func (v *Visit) Infeasible() bool { return v.Bound.Empty() && !v.Feasible() }

// NewVisit returns the unsolved visit to the configuration nearest to x, which may have further columns.
func (s *State) NewVisit(x []float64) *Visit {
	v := &Visit{Config: slices.Clone(x[:len(s.Program.Variables)])}
	for _, j := range s.Integers {
		v.Config[j] = s.Bounds.Global[j].Clamp(math.Round(x[j])) + 0
	}
	v.Objective, v.estimate = math.Inf(1), math.Inf(1)
	return v
}

// Key identifies a visit's configuration.
func (s *State) Key(v *Visit) string {
	key := make([]byte, 0, len(s.Integers))
	for _, j := range s.Integers {
		key = binary.AppendVarint(key, int64(v.Config[j]))
	}
	return string(key)
}

// Register returns the visits whose configuration has not been seen before, and notes them as seen.
func (s *State) Register(proposed ...*Visit) (fresh []*Visit) {
	for _, v := range proposed {
		if key := s.Key(v); s.visited[key] == nil {
			s.visited[key], s.Visits, fresh = v, append(s.Visits, v), append(fresh, v)
		}
	}
	return fresh
}

// Visited returns the registered visit to the same configuration, or nil.
func (s *State) Visited(v *Visit) *Visit { return s.visited[s.Key(v)] }

// Registered returns the registered visits to some configurations, each once.
func (s *State) Registered(proposed []*Visit) (visits []*Visit) {
	for _, v := range proposed {
		if v = s.Visited(v); !slices.Contains(visits, v) {
			visits = append(visits, v)
		}
	}
	return visits
}

// Ranked lists the visits, best first.
func (s *State) Ranked() []*Visit {
	return slices.SortedStableFunc(slices.Values(s.Visits), func(a, b *Visit) int { return cmp.Compare(a.Promise(), b.Promise()) })
}

// Unsettled lists the visits whose subproblem may hold a better point than was found, best first.
func (s *State) Unsettled() []*Visit { return slices.DeleteFunc(s.Ranked(), s.Settled) }

// VisitAt returns the registered visit to the configuration of x, and registers one if need be.
func (s *State) VisitAt(x []float64) *Visit {
	v := s.NewVisit(x)
	s.Register(v)
	return s.Visited(v)
}

func (s *State) absorb(v *Visit, c Candidate) {
	known := v.Bound
	if s.beats(&c, &v.Candidate) || v.Stop == "" {
		v.Candidate = c
	}
	v.Bound = known
	s.RaiseBoundOf(v, c.Bound)
}

// Solve solves the visits' subproblems in parallel. Each tries the starts that starts gives it,
// until one ends at a local optimum or a proof.
func (s *State) Solve(ctx context.Context, visits []*Visit, starts func(*Visit) []nlp.Start) error {
	tried := make([][]Candidate, len(visits))
	err := InParallel(s.Jobs, len(visits), func(i int) error {
		if ctx.Err() != nil {
			return nil
		}
		sub := nlp.New(s.Program, visits[i].Config)
		for _, start := range starts(visits[i]) {
			out, err := sub.Solve(ctx, s.watched(ctx, start), nil)
			if err != nil {
				return err
			}
			c := s.Assess(ctx, out)
			tried[i] = append(tried[i], c)
			if start.Point == nil {
				visits[i].attempts = start.Attempt + 1
			}
			if c.Feasible() && c.Converged || c.Bound.Empty() || sub.Settled() || ctx.Err() != nil {
				break
			}
		}
		return nil
	})
	for i, v := range visits {
		for _, c := range tried[i] {
			s.Record(v, c)
		}
		if s.Trace != nil && tried[i] != nil {
			s.told++
			s.Tracef("subproblem %d, %s: %s", s.told, s.Describe(v), s.verdict(&v.Candidate))
		}
	}
	return err
}

// Record takes in one attempt at a visit's subproblem.
func (s *State) Record(v *Visit, c Candidate) {
	s.Stats.NLP++
	s.Work += c.Work
	s.absorb(v, c)
	s.Offer(c)
	s.Report(s.Best.Objective, s.Bound.Value())
}

func (s *State) verdict(c *Candidate) string {
	switch {
	case c.Feasible():
		return c.Stop + ", objective " + s.Show(c.Objective)
	case c.Converged:
		return "converged, but the point fails the check"
	case c.Bound.Empty():
		return "infeasible"
	}
	return c.Stop
}

// Describe lists the integer variables that are not zero, leaving out those that reformulations added.
func (s *State) Describe(v *Visit) string {
	const most = 12
	var names []string
	for _, j := range s.Integers {
		switch name := s.Program.Variables[j].String(); {
		case v.Config[j] == 0 || !s.Program.Declared(j):
		case len(names) == most:
			return "{" + strings.Join(names, ", ") + ", ...}"
		case v.Config[j] == 1 && s.Program.Variables[j].Bounds.Up == 1:
			names = append(names, name)
		default:
			names = append(names, name+"="+strconv.FormatFloat(v.Config[j], 'f', -1, 64))
		}
	}
	return "{" + strings.Join(names, ", ") + "}"
}

// InParallel runs n tasks on up to jobs goroutines, and returns the first task's error that there is.
// A panic becomes an error.
func InParallel(jobs, n int, task func(i int) error) error {
	errs := make([]error, n)
	var next atomic.Int64
	work := func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			errs[i] = guarded(task, i)
		}
	}
	var group sync.WaitGroup
	for range min(jobs, n) - 1 {
		group.Go(work)
	}
	work()
	group.Wait()
	return cmp.Or(errs...)
}

func guarded(task func(int) error, i int) (err error) {
	defer diag.Recover(&err)
	return task(i)
}
