package master

import (
	"context"
	"fmt"
	"math"
	"strings"

	"isdc/compiler/convexity"
	"isdc/compiler/model"
	"isdc/compiler/program"
	"isdc/lang/diag"
	"isdc/runtime/lp"
	"isdc/runtime/search"
	"isdc/solvers/highs"
)

// The trace tells the search as a textbook would. It writes out this much of each subproblem's cuts.
const (
	mostTracedCuts    = 8
	mostTracedEntries = 8
)

// traceSolution tells how the master ended, what it proposes, and where the bounds stand.
func (m *Master) traceSolution(solution lp.Solution) {
	if m.s.Masters++; m.s.Trace == nil {
		return
	}
	switch {
	case solution.X != nil:
		m.s.Tracef("master %d: proposes %s, estimate %s", m.s.Masters, m.s.Describe(m.s.NewVisit(solution.X)), m.s.Show(solution.Objective))
	case solution.Status == highs.Infeasible && m.s.Best.Feasible() && !m.penalised:
		m.s.Tracef("master %d: no other configuration can be better", m.s.Masters)
	case solution.Status == highs.Infeasible:
		m.s.Tracef("master %d: no configuration is left", m.s.Masters)
	default:
		m.s.Tracef("master %d: no proposal (%s)", m.s.Masters, solution.Status)
	}
	if added := m.tangents() - m.traced; added > 0 {
		m.s.Tracef("  %s at the master's own points", diag.Count(added, "further tangent"))
	}
	m.traced = m.tangents()
	source := ""
	if m.s.Best.Feasible() && !m.s.Best.Converged {
		source = " (a master's own point)"
	}
	m.s.Tracef("  best design %s%s, bound %s", m.s.Show(m.s.Best.Objective), source, m.s.Show(min(m.s.Bound.Value(), m.s.Best.Objective)))
}

func (m *Master) tangents() (count int) {
	for _, p := range m.pieces {
		count += len(p.tangents)
	}
	return count
}

// TraceCuts writes out the linearisation, at a visit's point, of each nonlinear row that binds there.
// The master holds it in parts, one for each nonlinear summand.
func (m *Master) TraceCuts(ctx context.Context, v *search.Visit, penalties bool) {
	if m.s.Trace == nil {
		return
	}
	m.s.Tracef("cuts from %s:", m.s.Describe(v))
	count := 0
	for _, row := range m.curved {
		if v.Multipliers == nil || !m.p.On(row.disjunct, v.X) || row.source != objectiveRow && !(math.Abs(v.Multipliers[row.source]) > 1e-9) {
			continue
		}
		side := 1.0
		if row.source != objectiveRow {
			side = math.Copysign(1, v.Multipliers[row.source])
		}
		if text, valid := m.linearised(row, v.X, side); text != "" && (valid || penalties) {
			if count++; count <= mostTracedCuts {
				m.s.Tracef("  %s%s", text, map[bool]string{false: "  (only guides)"}[valid])
			}
		}
	}
	if count > mostTracedCuts {
		m.s.Tracef("  and %d more", count-mostTracedCuts)
	}
	if decisive := m.decisive(ctx, v); len(decisive) < len(m.s.Integers) {
		m.s.Tracef("  no-good: never again %s", m.settings(v, decisive))
	} else {
		m.s.Tracef("  no-good: never this configuration again")
	}
	m.traced = m.tangents()
}

func (m *Master) settings(v *search.Visit, integers []int) string {
	var each []string
	for _, j := range integers {
		each = append(each, fmt.Sprintf("%s = %g", m.s.Program.Name(j), v.Config[j]))
	}
	return strings.Join(each, " with ")
}

// linearised returns one side of a row's tangent as text, or "" if it has none at x, and whether the cut is valid.
func (m *Master) linearised(row *curvedRow, x []float64, side float64) (text string, valid bool) {
	entries, constant, valid := append([]program.Entry(nil), row.linear...), 0.0, true
	if row.source == objectiveRow {
		entries, constant = append([]program.Entry(nil), m.costs[:len(m.costs)-1]...), m.offset
	}
	for _, w := range row.pieces {
		m.moveTo(w.piece, x)
		t, ok := m.tangent(w.piece, steepestCut)
		if !ok {
			return "", false
		}
		entries, constant = append(entries, scaled(t.Entries, w.coef)...), constant+w.coef*t.Constant
		valid = valid && w.curvature.Times(side*w.coef).Is(convexity.Convex)
	}
	entries = program.Merged(entries)
	if row.source == objectiveRow {
		unit := m.s.Signed(1)
		return fmt.Sprintf("objective %s %s", relation(-unit), m.sum(scaled(entries, unit), unit*constant)), valid
	}
	level, unit := side*row.allowed.Scale(side).Up, m.p.Rows[row.source].Unit
	text = fmt.Sprintf("%s %s %.5g", m.sum(scaled(entries, unit), 0), relation(side), unit*(level-constant)+0)
	if origin := m.p.Rows[row.source].Origin; origin.Symbol.Name != "" {
		text = origin.String() + ": " + text
	}
	if row.disjunct != model.Global {
		text = "when " + m.p.Name(m.p.Disjuncts[row.disjunct].Indicator) + ": " + text
	}
	return text, valid
}

func relation(side float64) string {
	if side > 0 {
		return "<="
	}
	return ">="
}

// sum writes the variables in the model's units.
func (m *Master) sum(entries []program.Entry, constant float64) string {
	var text strings.Builder
	for k, e := range entries {
		if k == mostTracedEntries {
			text.WriteString(" + ...")
			break
		}
		factor := fmt.Sprintf("%.5g*", math.Abs(e.Coef)/m.p.Variables[e.Column].Unit)
		if factor == "1*" {
			factor = ""
		}
		text.WriteString(signOf(e.Coef) + factor + m.p.Name(e.Column))
	}
	if constant != 0 || len(entries) == 0 {
		fmt.Fprintf(&text, "%s%.5g", signOf(constant), math.Abs(constant))
	}
	if rest, negative := strings.CutPrefix(text.String(), " - "); negative {
		return "-" + rest
	}
	return strings.TrimPrefix(text.String(), " + ")
}

func signOf(x float64) string {
	if x < 0 {
		return " - "
	}
	return " + "
}
