package highs

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"
)

// grace is how long HiGHS gets to notice an interrupt. It does not look during presolve or a MILP's LP solves.
const grace = 100 * time.Millisecond

// run returns HiGHS's model status. If HiGHS outlasts ctx and the grace period, the run is not finished:
// its instance is left to end and be destroyed in the background, and the next Solve makes another.
// A run that is sure to poll, as the simplex method does, is spared that hand-over between threads.
func (m *Model) run(ctx context.Context, found *incumbents, polls bool) (code int, finished bool) {
	solver := m.solver
	solver.interrupt(false)
	if ctx.Done() == nil {
		return solver.run(found), true
	}
	if polls {
		return solver.runUntil(ctx, found), true
	}
	done := make(chan int, 1)
	go func() { done <- solver.run(found) }()
	select {
	case code = <-done:
		return code, true
	case <-ctx.Done():
	}
	solver.interrupt(true)
	select {
	case code = <-done:
		return code, true
	case <-time.After(grace):
	}
	m.solver = nil
	go func() {
		<-done
		solver.destroy()
	}()
	return modelInterrupted, false
}

func (in *instance) runUntil(ctx context.Context, found *incumbents) int {
	interrupted := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		in.interrupt(true)
		close(interrupted)
	})
	code := in.run(found)
	if !stop() {
		<-interrupted
	}
	return code
}

// incumbents collects the improving solutions of one run, which may outlive the Solve that began it.
type incumbents struct {
	columns int

	mu     sync.Mutex
	closed bool
	caught any // a panic in add, which must not unwind through HiGHS or end a goroutine of ours
	points [][]float64
	bound  float64
	notify func(x []float64, bound float64)
	reject func(x []float64) bool // optional

	pauseEvery int64 // simplex iterations
	onPause    func(iterations int64)
}

func (m *Model) newIncumbents(onSolution func(x []float64, objective, bound float64)) *incumbents {
	found := &incumbents{columns: len(m.lo), bound: math.Inf(-1), pauseEvery: math.MaxInt64}
	if onSolution != nil {
		found.notify = func(x []float64, bound float64) {
			objective := objectiveAt(x, m.cost, m.offset)
			onSolution(x, objective, min(bound, objective))
		}
	}
	return found
}

// add records a copy of x.
func (f *incumbents) add(x []float64, bound float64) {
	f.mu.Lock()
	defer f.mu.Unlock()
	defer f.catch()
	if n := len(f.points); f.closed || n > 0 && slices.Equal(x, f.points[n-1]) || f.reject != nil && f.reject(x) {
		return
	}
	x = slices.Clone(x)
	f.points = append(f.points, x)
	if bound < math.Inf(1) {
		f.bound = bound
	}
	if f.notify != nil {
		f.notify(x, f.bound)
	}
}

func (f *incumbents) catch() {
	if value := recover(); value != nil {
		f.closed, f.caught = true, value
	}
}

// pause runs onPause on another thread, since HiGHS keeps the state of a run in that of its own.
func (f *incumbents) pause(iterations int64) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.closed {
		return
	}
	var other sync.WaitGroup
	other.Go(func() {
		defer f.catch()
		f.onPause(iterations)
	})
	other.Wait()
}

// close returns the solutions so far, or goes on with a panic that add caught. Nothing in f changes afterwards.
func (f *incumbents) close() [][]float64 {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.closed = true; f.caught != nil {
		panic(f.caught)
	}
	return f.points
}
