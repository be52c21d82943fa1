// Package master is the mixed-integer linear master problem of outer approximation: its rows and cuts, and its solution
// by our own tree or by HiGHS.
//
// This package is internal to isdc and may change in any release.
package master

import (
	"context"
	"math"
	"slices"

	"isdc/compiler/ad"
	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
	"isdc/compiler/reform"
	"isdc/runtime/lp"
	"isdc/runtime/proof"
	"isdc/runtime/search"
)

// The sizes of number that HiGHS can be trusted with.
const (
	largestM           = 1e8
	largestBound       = 1e12
	largestCoefficient = 1e3  // rows are scaled down to this
	faint              = 1e-9 // a term of a row that can never be larger moves into the row's range
	slight             = 1e-6 // as does one below this whose coefficient is this much smaller than the row's largest
)

// Master is the mixed-integer linear master problem.
//
// Each nonlinear piece of a row has a column for its value, so that the row itself is linear, and cuts tie
// the column to the piece. Rows, columns and cuts belong to their disjunct. As long as the master has no penalised cuts
// it is a relaxation of the program, less the configurations that have been excluded.
type Master struct {
	s       *search.State
	p       *program.Program
	lp      *lp.Problem
	encoder *reform.Encoder
	builder *ad.Builder

	columns    []interval.Interval
	integer    []bool
	integers   []int
	uses       [][]use   // by integer column
	switchSize []float64 // by integer column: its largest coefficient
	nodeLimit  int       // of HiGHS
	tree       *tree     // nil until it is needed
	highs      record
	distrusted bool // HiGHS has claimed an end, but the master's numbers are out of the range in which that counts
	noPresolve bool
	tolerance  float64 // for integers; 0 for the default

	costs     []program.Entry
	offset    float64
	cutoffRow int

	pieces         []*piece
	pieceAt        map[pieceKey]*piece
	curved         []*curvedRow
	indicatorRows  map[int][]indicatorRow // by binary column
	switches       []int                  // the keys of indicatorRows, in order
	auxiliaries    map[beyondKey]int
	semicontinuous map[int][]int // as [presolve.Bounds.Switches] has them; nil until needed
	radius         float64       // of the last artificial bounds

	traced    int         // how many tangents the trace has told of
	penalised bool        // it holds cuts that may not be valid
	floor     proof.Bound // on the excluded configurations

	point []float64 // scratch, by variable
}

// use is a column's coefficient in a row.
type use struct {
	row  int
	coef float64
}

// curvedRow is a nonlinear row of the program, or the nonlinear part of its objective.
type curvedRow struct {
	source   int // the program's row, or objectiveRow
	disjunct model.DisjunctID
	linear   []program.Entry
	pieces   []weighted
	allowed  interval.Interval
	slacks   [2]slack // for its lower and upper side
}

const objectiveRow = -1

type weighted struct {
	*piece
	coef float64
}

// With runs a stage on a new master that has the tangents of all visits. It does nothing if ctx ends first.
func With(ctx context.Context, s *search.State, stage func(*Master) error) error {
	m, err := newMaster(ctx, s)
	if m == nil {
		return err
	}
	defer m.lp.Close()
	for _, v := range s.Visits {
		m.AddTangents(v.X)
	}
	return stage(m)
}

// Valid reports whether the master is a relaxation, and so gives a bound.
func (m *Master) Valid() bool { return !m.penalised }

// Large reports whether one solve costs as much as many subproblems.
func (m *Master) Large() bool { return len(m.lp.Rows) > params.manyRows }

// BoundOfExcluded is the bound on the configurations that no-good cuts have removed.
func (m *Master) BoundOfExcluded() proof.Bound { return m.floor }

// newMaster returns nil if there is an error, or if ctx ends first.
func newMaster(ctx context.Context, s *search.State) (*Master, error) {
	problem, err := lp.New()
	if err != nil {
		return nil, err
	}
	p, provers := s.Program, s.Provers()
	m := &Master{nodeLimit: params.firstNodeLimit, s: s, p: p, lp: problem, builder: ad.NewBuilder(p.Graph), floor: proof.OfNoRegion(), point: make([]float64, len(p.Variables)),
		pieceAt: map[pieceKey]*piece{}, indicatorRows: map[int][]indicatorRow{}, auxiliaries: map[beyondKey]int{}}
	for j, v := range p.Variables {
		m.addColumn(s.Bounds.Global[j], v.Integer)
	}
	m.encoder = reform.NewEncoder(p, s.Bounds, m, largestM)
	for i, wanted := range hullPays(p) {
		if wanted {
			m.encoder.Disaggregate(i) // without the bounds for it, big-M stays
		}
	}
	for i, row := range p.Rows {
		switch {
		case i%1024 == 0 && ctx.Err() != nil:
			problem.Close()
			return nil, nil
		case !s.Bounds.Possible(row.Disjunct) || row.Range == interval.Whole:
		case p.Graph.Affine(row.Body):
			entries, constant := program.Entries(p.Graph, row.Body)
			m.impose(row.Disjunct, entries, shifted(row.Range, -constant))
		default:
			m.addCurvedRow(m.split(provers, i, row.Disjunct, row.Body, row.Range))
		}
	}
	m.addObjective(provers)
	for _, piece := range m.pieces {
		m.relax(piece)
	}
	return m, nil
}

// hullPays chooses the hull for disjunctions with equalities or nonlinear rows, such as those of process units.
// For the linear inequalities of packing and scheduling, it is larger than big-M and hardly tighter.
func hullPays(p *program.Program) []bool {
	wanted := make([]bool, len(p.Disjunctions))
	for _, row := range p.Rows {
		if row.Disjunct != model.Global && (row.Range.Fixed() || !p.Graph.Affine(row.Body)) {
			wanted[p.Disjuncts[row.Disjunct].Disjunction] = true
		}
	}
	return wanted
}

func shifted(a interval.Interval, by float64) interval.Interval {
	return interval.Interval{Lo: a.Lo + by, Up: a.Up + by}
}

func (m *Master) split(provers *presolve.Provers, source int, t model.DisjunctID, body expr.ID, allowed interval.Interval) *curvedRow {
	affine, pieces := provers.In(t).Split(body)
	linear, constant := program.Entries(m.p.Graph, affine)
	row := &curvedRow{source: source, disjunct: t, linear: linear, allowed: shifted(allowed, -constant)}
	for _, part := range pieces {
		piece := m.pieceFor(t, part)
		w := weighted{piece, part.Coef / piece.scale}
		piece.needUnder = piece.needUnder || expr.Finite(allowed.Scale(1/w.coef).Up)
		piece.needOver = piece.needOver || expr.Finite(allowed.Scale(1/w.coef).Lo)
		row.pieces = append(row.pieces, w)
	}
	return row
}

func (m *Master) addCurvedRow(row *curvedRow) {
	entries := slices.Clone(row.linear)
	for _, w := range row.pieces {
		entries = append(entries, program.Entry{Column: w.column, Coef: w.coef})
	}
	m.impose(row.disjunct, entries, row.allowed)
	m.curved = append(m.curved, row)
}

// addObjective gives the linear part to the columns as costs, and bounds the rest by a column of its own.
func (m *Master) addObjective(provers *presolve.Provers) {
	row := m.split(provers, objectiveRow, model.Global, m.p.Objective, interval.AtMost(0))
	m.costs, m.offset = row.linear, -row.allowed.Up
	if len(row.pieces) > 0 {
		rest := m.AddColumn(interval.Whole)
		m.costs = append(m.costs, program.Entry{Column: rest, Coef: 1})
		row.linear, row.allowed = []program.Entry{{Column: rest, Coef: -1}}, interval.AtMost(0)
		m.addCurvedRow(row)
	}
	m.useOwnCosts()
	m.cutoffRow = m.lp.AddRow(m.costs, interval.Whole)
}

func (m *Master) useCosts(costs []program.Entry, offset float64) {
	m.lp.SetObjective(costs, offset)
	m.forgetSearches()
}

func (m *Master) useOwnCosts() {
	m.useCosts(m.costs, m.offset)
	for _, row := range m.curved {
		for _, s := range row.slacks {
			if s.price > 0 {
				m.lp.SetCost(s.column, s.price)
			}
		}
	}
}

// useCutoff leaves only the points that are at least as good as a value.
func (m *Master) useCutoff(cutoff float64) {
	m.lp.SetRange(m.cutoffRow, interval.AtMost(cutoff).Add(interval.Point(-m.offset)))
}

func (m *Master) addColumn(bounds interval.Interval, integer bool) int {
	m.columns, m.integer = append(m.columns, bounds), append(m.integer, integer)
	m.uses, m.switchSize = append(m.uses, nil), append(m.switchSize, 0)
	if integer {
		m.integers = append(m.integers, len(m.columns)-1)
	}
	return m.lp.AddColumn(bounds, integer)
}

// AddColumn adds a continuous column.
func (m *Master) AddColumn(bounds interval.Interval) int { return m.addColumn(bounds, false) }

// impose makes a row hold while a disjunct is on.
func (m *Master) impose(t model.DisjunctID, entries []program.Entry, allowed interval.Interval) {
	if left := m.encoder.Impose(t, entries, allowed); left != interval.Whole {
		m.addIndicatorRow(m.p.Disjuncts[t].Indicator, entries, left)
	}
}

// addCut imposes "entries <= most", scaled down if it is steep.
func (m *Master) addCut(t model.DisjunctID, entries []program.Entry, most float64) {
	factor := 1.0
	if largest := largestOf(entries); largest > largestCoefficient {
		factor = math.Exp2(math.Floor(math.Log2(largestCoefficient / largest))) // a power of two does not round
	}
	m.impose(t, scaled(entries, factor), interval.AtMost(factor*most))
}

func largestOf(entries []program.Entry) (largest float64) {
	for _, e := range entries {
		largest = max(largest, math.Abs(e.Coef))
	}
	return largest
}

func scaled(entries []program.Entry, factor float64) []program.Entry {
	entries = slices.Clone(entries)
	for i := range entries {
		entries[i].Coef *= factor
	}
	return entries
}

// AddRow adds a row. Entries too faint to matter within their bounds go into the row's, which only loosens it.
func (m *Master) AddRow(entries []program.Entry, allowed interval.Interval) {
	largest := largestOf(entries)
	row := lp.Folded(proof.Row{Entries: entries, Range: allowed}, m.columns, func(e program.Entry) bool {
		reach := m.columns[e.Column].Scale(e.Coef).Abs().Up
		return !m.columns[e.Column].Fixed() && (reach <= faint || reach <= slight && math.Abs(e.Coef) < slight*largest)
	})
	m.addExactRow(row.Entries, row.Range)
}

// addExactRow keeps the entries.
func (m *Master) addExactRow(entries []program.Entry, allowed interval.Interval) int {
	for _, e := range entries {
		if m.integer[e.Column] {
			m.switchSize[e.Column] = max(m.switchSize[e.Column], math.Abs(e.Coef))
			m.uses[e.Column] = append(m.uses[e.Column], use{len(m.lp.Rows), e.Coef})
		}
	}
	return m.lp.AddRow(entries, allowed)
}
