package solve

import (
	"context"
	"errors"
	"sync"
	"time"

	"isdc/lang/diag"
	"isdc/runtime/result"
)

// Grace is how long after a time limit or an interruption any work may take to notice it.
const Grace = 400 * time.Millisecond

// leastGrace is for work that begins when the grace is already spent, and has only to see that.
const leastGrace = 100 * time.Millisecond

var errAbandoned = errors.New("the work did not stop in time")

// punctually returns what work does, or errAbandoned if that outlasts ctx and the grace. The work is then left to end
// in the background, so it must change nothing that the caller reads.
func punctually[T any](ctx context.Context, work func() (T, error)) (T, error) {
	type outcome struct {
		value T
		err   error
	}
	done := make(chan outcome, 1)
	go func() {
		var o outcome
		defer func() { done <- o }()
		defer diag.Recover(&o.err)
		o.value, o.err = work()
	}()
	select {
	case o := <-done:
		return o.value, o.err
	case <-ctx.Done():
	}
	wait := Grace
	if deadline, limited := ctx.Deadline(); limited {
		wait = min(Grace, max(Grace-time.Since(deadline), leastGrace))
	}
	select {
	case o := <-done:
		return o.value, o.err
	case <-time.After(wait):
		var none T
		return none, errAbandoned
	}
}

// gate lets a search's callbacks through until it is closed, since an abandoned search goes on calling them.
type gate struct {
	mu     sync.Mutex
	closed bool
}

func (g *gate) close() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.closed = true
}

func through[T any](g *gate, callback func(T)) func(T) {
	if callback == nil {
		return nil
	}
	return func(value T) {
		g.mu.Lock()
		defer g.mu.Unlock()
		if !g.closed {
			callback(value)
		}
	}
}

// stopOf says why a context has ended.
func stopOf(ctx context.Context) result.Stop {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return result.TimeLimit
	}
	return result.Interrupted
}
