package output

import (
	"sync"
	"time"

	"isdc/lang/diag"
	"isdc/runtime/result"
)

// Writing every file takes far longer than a line of the journal. So it is done beside the search, for the latest
// state only, and with pauses that hold it to a fifth of the time.
const pauseFactor = 4

// snapshots hands the state of a run to the goroutine that writes it.
type snapshots struct {
	mu      sync.Mutex
	latest  chan result.Run // holds at most one; nil before the first
	quit    chan struct{}
	stopped bool
	writer  sync.WaitGroup
}

// Snapshot has the files show a run that is still going on, and does not wait for that. It is safe for concurrent use.
// A failure is left for Save to report.
func (f *Folder) Snapshot(run result.Run) {
	s := &f.snapshot
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.stopped {
		return
	}
	if s.latest == nil {
		s.latest, s.quit = make(chan result.Run, 1), make(chan struct{})
		s.writer.Go(f.writeSnapshots)
	}
	select {
	case <-s.latest:
	default:
	}
	s.latest <- run
}

func (f *Folder) writeSnapshots() {
	s := &f.snapshot
	for {
		var began time.Time
		select {
		case <-s.quit:
			return
		case run := <-s.latest:
			began = time.Now()
			_ = f.writeSnapshot(&run)
		}
		select {
		case <-s.quit:
			return
		case <-time.After(pauseFactor * time.Since(began)):
		}
	}
}

func (f *Folder) writeSnapshot(run *result.Run) (err error) {
	defer diag.Recover(&err)
	return f.write(run, false)
}

func (s *snapshots) stop() {
	s.mu.Lock()
	if !s.stopped && s.quit != nil {
		close(s.quit)
	}
	s.stopped = true
	s.mu.Unlock()
	s.writer.Wait()
}
