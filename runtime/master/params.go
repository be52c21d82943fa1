package master

// params holds the master's thresholds and budgets. They are calibrated; a work of 1e8 is about a second.
var params = struct {
	// Proposals.
	firstNodeLimit     int     // stops a master early, since a design and its cuts are worth more than a close solve; it grows
	heuristicGap       float64 // a master with augmented penalties is only a hint, and is solved loosely
	heuristicNodeLimit int
	mostHarvested      int     // of a master's solutions get a subproblem
	manyIntegers       int     // from this many on, a master may take long to find any solution
	heuristicTurnWork  float64 // of a master with penalties, in a search that explores
	pauseWork          float64 // between two turns of the heuristics
	confirmNodes       int     // of the second opinion on a proof by HiGHS

	// The turns of our own tree and HiGHS's.
	leadersShare       float64 // the search with the higher bound gets this many times the other's work
	firstTurnWithSets  float64 // our tree's, in units of the master's size, if its choices are mostly disjunctions
	firstTurnOtherwise float64
	longestFirstTurn   float64
	closingIn          float64 // a tree that closed this part of the gap keeps its turn
	manyRows           int     // from this size on, a relaxation is too costly to solve without HiGHS's presolve

	// Our own tree.
	plungeLength   int
	plungeReach    float64
	restartSize    int // the first branches are chosen blindly, so the tree starts over once it has this many nodes
	smallTree      int // up to this size, the cutoff is not used to narrow bounds
	mostOpen       int
	mostBasisBytes int   // that open nodes may keep
	nodesPerNode   int64 // this many of its nodes count as one of HiGHS's
	lazyRounds     int   // of tangents, before a node's whole solution counts as found
	mostBranches   int   // up to this size, a set of binaries gets a branch for each member

	// Cuts.
	rootRounds   int // of tangents at the solution of the linear relaxation
	rootWork     float64
	segments     int // of a piecewise-linear estimator
	mostSegments int // in all
}{
	firstNodeLimit: 500, heuristicGap: 1e-3, heuristicNodeLimit: 100, mostHarvested: 4, manyIntegers: 500, confirmNodes: 20,
	pauseWork: 2e7, heuristicTurnWork: 2.5e7,

	leadersShare: 8, firstTurnWithSets: 8e4, firstTurnOtherwise: 2e3, longestFirstTurn: 2e8, closingIn: 1.0 / 6, manyRows: 20_000,

	plungeLength: 100, plungeReach: 0.25, restartSize: 200, smallTree: 50, mostOpen: 2_000_000, mostBasisBytes: 2e8,
	nodesPerNode: 10, lazyRounds: 3, mostBranches: 4,

	rootRounds: 20, rootWork: 1e8, segments: 5, mostSegments: 600,
}
