package presolve_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"isdc/compiler/interval"
	"isdc/compiler/presolve"
)

func TestDepthFirst(t *testing.T) {
	const (
		sum = "integer variable a in [-1, 2], b in [0, 2]; equation e.. a + b == 1; solve;"
		// Propagation refutes this only once a variable is fixed.
		odd = "binary variable a, b, c; equation e.. a + b == 1; equation f.. b + c == 1; equation g.. a + c == 1; solve;"
	)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for name, c := range map[string]struct {
		text      string
		limit     func(*presolve.DepthFirst)
		preferred func(int) float64
		cancelled bool
		stop      bool
		visited   string
		outcome   presolve.Outcome
	}{
		"outwards from zero":    {text: sum, visited: "0,1 1,0 -1,2"},
		"no preference":         {text: sum, preferred: func(int) float64 { return math.NaN() }, visited: "0,1 1,0 -1,2"},
		"preferred and clamped": {text: sum, preferred: func(int) float64 { return -6.8 }, visited: "-1,2 0,1 1,0"},
		"stopped":               {text: sum, stop: true, visited: "0,1", outcome: presolve.Stopped},
		"cancelled":             {text: sum, cancelled: true, outcome: presolve.Cancelled},
		"effort":                {text: sum, limit: func(s *presolve.DepthFirst) { s.MaxEffort = 1 }, outcome: presolve.GaveUp},
		"refuted":               {text: odd, limit: func(s *presolve.DepthFirst) { s.MaxDeadEnds = 2 }},
		"dead ends":             {text: odd, limit: func(s *presolve.DepthFirst) { s.MaxDeadEnds = 1 }, outcome: presolve.GaveUp},
		"no propagation":        {text: odd, limit: func(s *presolve.DepthFirst) { s.MaxStepWork = 0 }, stop: true, visited: "0,0", outcome: presolve.Stopped},
	} {
		p, ctx := lower(t, c.text), t.Context()
		s := presolve.NewDepthFirst(p.Propagator(p.Box()))
		s.Propagator.Propagate(p.FullWork())
		root := slices.Clone(s.Propagator.Box)
		if c.limit != nil {
			c.limit(s)
		}
		if c.cancelled {
			ctx = cancelled
		}
		var visited []string
		outcome := s.Search(ctx, p.Integers(), c.preferred, func(box []interval.Interval) bool {
			visited = append(visited, fmt.Sprintf("%g,%g", box[0].Lo+0, box[1].Lo+0))
			return !c.stop
		})
		if got := strings.Join(visited, " "); got != c.visited || outcome != c.outcome {
			t.Errorf("%s: visits %q with outcome %d, want %q and %d", name, got, outcome, c.visited, c.outcome)
		}
		if !slices.Equal(s.Propagator.Box, root) {
			t.Errorf("%s: the box is %v afterwards, want %v", name, s.Propagator.Box, root)
		}
	}
}
