package solve

import (
	"math"

	"isdc/compiler/expr"
	"isdc/compiler/model"
	"isdc/runtime/journal"
	"isdc/runtime/proof"
	"isdc/runtime/result"
	"isdc/runtime/search"
)

// keeper writes the best design of a solve to the journal as the search goes, for a resumed run to start from.
type keeper struct {
	journalView
	improved func(result.Solve) // may be nil

	best     result.Solve // the last that was kept
	extended []float64    // its point in the program
}

// keepIncumbents has the run start from the journal's incumbent, and add each better one.
func (d journalView) keepIncumbents(improved func(result.Solve)) *keeper {
	k := &keeper{journalView: d, improved: improved, best: result.Solve{Bound: math.NaN()}}
	d.improved = k.offer
	stored := d.journal.Incumbent(d.statement)
	if stored == nil || len(stored.Extended) != len(d.program.Variables) {
		return k
	}
	// One that no longer passes the check, as with a noisy simulator, is still a good start.
	k.extended = d.variables(stored.Extended, fromJournal)
	d.resumed = start{memory: d.resumed.memory.Trying(k.extended), incumbent: k.extended}
	if best, err := d.restored(stored); err == nil && best.HasPoint() {
		if k.best = best; expr.Finite(best.Bound) && stored.Check == model.Standard {
			d.resumed.bound = proof.Stored(d.program.Goal().Weight * best.Bound)
		}
	}
	return k
}

func (k *keeper) offer(c search.Candidate) {
	design := result.Solve{Name: k.run.statement.Name, Method: k.method, Status: result.Feasible, Bound: k.best.Bound}
	if c.Converged && !c.Runaway {
		design.Status = result.Local
	}
	if k.fillPoint(&design, &c); k.best.HasPoint() && !k.improves(&design, &k.best) {
		return
	}
	k.extended = c.X
	k.keep(design)
	if design.Stop = result.Unfinished; k.improved != nil {
		k.improved(design)
	}
}

func (k *keeper) keep(design result.Solve) {
	if k.gain(design.Bound, design.Objective) > 0 {
		design.Bound = math.NaN()
	}
	k.best = design
	answer := k.stored(&design)
	answer.Extended = k.variables(k.extended, toJournal)
	k.journal.Add(journal.Record{Statement: k.statement, Incumbent: &answer})
}

// conclude keeps the bound of a search that was cut short. If that had no time to get back to the kept design,
// its result becomes that design.
func (k *keeper) conclude(out result.Solve, err error) result.Solve {
	if err != nil || out.Stop == result.Finished || !k.best.HasPoint() || out.Alternatives != nil {
		return out
	}
	if design := k.best; out.Bound != design.Bound && expr.Finite(out.Bound) {
		design.Bound = out.Bound
		k.keep(design)
	}
	if out.HasPoint() && !k.improves(&k.best, &out) {
		return out
	}
	kept := k.best
	kept.Stop, kept.Stats, kept.Notes, kept.History = out.Stop, out.Stats, out.Notes, out.History
	return kept
}

// improves prefers the better objective; but, as the search does, a local optimum to a point that gains only from
// the feasibility tolerance.
func (k *keeper) improves(design, other *result.Solve) bool {
	margin := 1e-9
	if converged := design.Status != result.Feasible; converged != (other.Status != result.Feasible) {
		if margin = 1e-5; converged {
			margin = -margin
		}
	}
	return k.gain(other.Objective, design.Objective) > margin*math.Abs(other.Objective)
}

// gain is by how much the objective improves from one value to another.
func (k *keeper) gain(from, to float64) float64 { return float64(k.run.statement.Sense) * (from - to) }
