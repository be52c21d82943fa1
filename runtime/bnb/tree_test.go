package bnb_test

import (
	"context"
	"math"
	"testing"

	"isdc/runtime/bnb"
	"isdc/runtime/proof"
)

// valley minimises |n - 37| + 5 over the whole numbers of a range, with a bound that is weaker the wider the range.
type valley struct {
	*bnb.Tree[[2]int]
	best float64
}

func (v *valley) Proceed(context.Context) bool { return true }

func (v *valley) Evaluate(_ context.Context, nodes []*bnb.Node[[2]int]) (outcomes []bnb.Outcome[[2]int], _ error) {
	for _, n := range nodes {
		lo, up := n.Region[0], n.Region[1]
		value := 5 + float64(max(lo-37, 37-up, 0))
		out := bnb.Outcome[[2]int]{Bound: proof.Stored(value - float64(up-lo)/4)}
		if middle := (lo + up) / 2; lo == up {
			v.best = min(v.best, value)
			v.Cutoff = v.best
		} else {
			out.Children = []*bnb.Node[[2]int]{{Region: [2]int{middle + 1, up}}, {Region: [2]int{lo, middle}}}
		}
		outcomes = append(outcomes, out)
	}
	return outcomes, nil
}

func TestEverySelectionKeepsAValidBoundAndCloses(t *testing.T) {
	for _, selection := range []bnb.Selection{{Width: 1}, {Width: 8}, {Width: 1, PlungeLength: 3, PlungeReach: 0.5}} {
		v := &valley{bnb.New(selection, [2]int{0, 1000}, proof.Bound{}), math.Inf(1)}
		for steps := 0; !v.Solved(); steps++ {
			if err := v.Step(t.Context(), v); err != nil || v.Bound().Value() > 5 {
				t.Fatalf("%+v: %v with the bound %v", selection, err, v.Bound().Value())
			}
			if steps == 2 {
				v.Restart([2]int{0, 1000})
			}
		}
		if v.best != 5 || v.Bound().Value() != 5 || v.Evaluated > 300 {
			t.Errorf("%+v: %v with the bound %v after %d nodes", selection, v.best, v.Bound().Value(), v.Evaluated)
		}
	}
}

func TestWhatACutoffRemovesIsKnownOnlyToReachIt(t *testing.T) {
	tree := bnb.New(bnb.Selection{Width: 1}, 0, proof.Stored(9))
	tree.Cutoff = 7
	if tree.AssumeCutoff(); tree.Bound().Value() != 7 {
		t.Errorf("the bound is %v", tree.Bound().Value())
	}
}

func TestPseudocostsPreferWhatHasGained(t *testing.T) {
	var costs bnb.Pseudocosts
	branch := func(column int) bnb.Branch {
		return bnb.Branch{Direction: bnb.Direction{Column: column}, Distance: 0.5}
	}
	costs.Observe(bnb.Observation{Branch: branch(0), Gain: 1})
	costs.Observe(bnb.Observation{Branch: branch(1), Gain: 9})
	if weak, unknown, strong := costs.Score(branch(0)), costs.Score(branch(2)), costs.Score(branch(1)); !(weak < unknown && unknown < strong) {
		t.Errorf("the scores are %v, %v and %v", weak, unknown, strong)
	}
}
