package global

// params holds the search's thresholds and budgets. They are calibrated; a work of 1e8 is about a second.
var params = struct {
	batchSize  int
	mostStored float64 // variables' bounds that the open nodes may hold
	manyAtoms  int     // from this many on, a quick proof is out of the question

	narrowGap float64 // a relative gap that gets further reviews, since a bound often stays level until the disjuncts are decided

	rootPasses   int     // of OBBT; further down it costs more than it saves
	obbtWork     float64 // of one pass
	cutRounds    int
	designShare  float64 // of the work, for subproblems from the relaxations' solutions
	reliability  int     // observations of a direction, after which it needs no strong branching
	strongBranch int     // candidates at one node
}{
	batchSize: 8, mostStored: 2e8, manyAtoms: 3000,
	narrowGap:  0.2,
	rootPasses: 6, obbtWork: 1e7, cutRounds: 5, designShare: 0.15, reliability: 2, strongBranch: 6,
}
