package heuristic

import (
	"isdc/runtime/loa"
	"isdc/runtime/search"
)

// params holds the heuristics' thresholds and budgets. They are calibrated; a work of 1e8 is about a second.
var params = struct {
	// The budget.
	polishWork     float64 // of the systematic heuristics after a method
	quietWork      float64 // that a method does before its first pause
	share          float64 // of the heuristics, relative to the work of the method that they interrupt
	convexPatience float64 // the work without success, beyond as much again as up to the last one, that ends their favour
	idleShare      float64
	wideGap        float64 // a relative gap
	wideGapShare   float64
	hugeSize       int // variables, from which on the heuristics go before the method
	annealingShare float64
	earnings       float64 // the work in pauses up to a success is granted again this many times
	shortestTurn   float64
	longestTurn    float64
	turnShare      float64 // of the heuristics' work so far
	turnOverhead   float64

	// Rewards.
	leastReward float64
	fullGain    float64 // a relative gain that earns 1 more
	memory      float64 // the part of each record that outlasts a success

	// The systematic heuristics.
	neighbourWork    float64 // of 1-opt and of 2-opt, around one design
	multistartEffort search.Effort
	alwaysRestarted  int // this many of the best configurations get more starts, and further ones while that is cheap
	cheapRestartWork float64
	recentred        loa.Limits
	piecewise        loa.Limits
	mostGeneralCuts  int     // no-good cuts on general integers swell a master, so it gets them for the best few only
	blackBoxPatience float64 // proposals in a row without a better design; one without any design counts half

	// Large-neighbourhood search.
	firstFreed     float64 // integer variables
	growth         float64 // of a neighbourhood that was searched in full, and in vain
	masterOverhead float64 // what each of its masters takes beyond the work that is counted for it
	subsolveWork   float64 // for one neighbourhood, at first

	relaxationWork float64 // for one solve in a dive or a pump, at first

	// Annealing.
	longestChain   int     // of changes that repair the linear rows in one move
	openingSize    int     // from this many integers on, it goes before any method
	openingWork    float64 // for each integer: the opening ends when this, and twice its work up to its last success, has brought nothing
	longestOpening float64
	hottest        float64
	coolest        float64 // temperatures, relative to a typical move uphill
	hoppingStalls  int     // failed perturbations before basin hopping starts afresh
}{
	polishWork: 1.5e9, quietWork: 2.5e7, share: 0.2,
	convexPatience: 2e7, idleShare: 0.08, wideGap: 0.1, wideGapShare: 1.2, annealingShare: 3, hugeSize: 20_000, earnings: 1.5, shortestTurn: 3e6, longestTurn: 3e8, turnShare: 0.05, turnOverhead: 2e4,

	leastReward: 0.5, fullGain: 0.01, memory: 0.85,

	neighbourWork: 3e8, multistartEffort: search.Effort{Starts: 8, Work: 3e7}, alwaysRestarted: 4, cheapRestartWork: 1e7,
	recentred: loa.Limits{Patience: 4, Work: 2e8, Penalties: true}, piecewise: loa.Limits{Patience: 2, Work: 1e8, Penalties: true},
	mostGeneralCuts: 4, blackBoxPatience: 3,

	firstFreed: 16, growth: 1.25, subsolveWork: 4e6, masterOverhead: 1.5e5, relaxationWork: 1e7,

	longestChain: 24, openingSize: 30, openingWork: 2e5, longestOpening: 1.5e8, hottest: 0.4, coolest: 0.02, hoppingStalls: 60,
}
