package highs

import (
	"context"
	"sync/atomic"
	"syscall"
)

// CrashError says that HiGHS crashed, and again when it was given the same problem afresh.
type CrashError struct {
	signal syscall.Signal // not positive if HiGHS called exit
}

func (e *CrashError) Error() string {
	if e.signal <= 0 {
		return "the HiGHS library tried to end the program"
	}
	return "the HiGHS library crashed (" + e.signal.String() + ")"
}

type crashesKey struct{}

// CountingCrashes returns a context under which each Solve that HiGHS crashes in adds one to the count.
func CountingCrashes(ctx context.Context, count *atomic.Int64) context.Context {
	return context.WithValue(ctx, crashesKey{}, count)
}

// crashWork is what a crash counts as. Endless recursion takes about a second to fill the stack.
const crashWork = 1e8

// survive makes an attempt. If HiGHS crashes, it makes another in a new instance, which takes another path.
func (m *Model) survive(ctx context.Context, opts Options) (Solution, error) {
	s, err := m.attempt(ctx, opts)
	if m.takeCrash() == nil {
		return s, err
	}
	if count, counting := ctx.Value(crashesKey{}).(*atomic.Int64); counting {
		count.Add(1)
	}
	if m.seed++; opts.resolving != nil {
		opts.resolving.from = nil
	}
	s, err = m.attempt(ctx, opts)
	if crash := m.takeCrash(); crash != nil {
		return without(Failed), crash
	}
	s.Work += crashWork
	return s, err
}

// takeCrash reports a crash of the model's instance, and lets go of that.
func (m *Model) takeCrash() *CrashError {
	if m.solver == nil || m.solver.crash() == 0 {
		return nil
	}
	crash := &CrashError{syscall.Signal(m.solver.crash())}
	m.Close()
	m.err = nil // the refusals were those of a dead instance
	return crash
}
