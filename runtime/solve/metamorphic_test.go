package solve_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

var (
	metamorphicFamilies = flag.Uint64("metamorphic.families", 36, "how many families TestMetamorphicVariantsAgree solves")
	metamorphicSeed     = flag.Uint64("metamorphic.seed", 1, "the seed of the first of them")
)

// Each variant changes a copy of the base model, and keeps what is known about it true.
var modelVariants = []struct {
	name   string
	change func(*plantedModel, *rand.Rand)
}{
	{"base", func(*plantedModel, *rand.Rand) {}},
	{"other units", func(m *plantedModel, r *rand.Rand) { m.chooseUnits(r) }},
	{"other order", (*plantedModel).reorder},
	{"added constant", (*plantedModel).addConstant},
	{"wider box", (*plantedModel).widenBox},
	{"box as rows", (*plantedModel).moveBoxToRows},
	{"redundant row", (*plantedModel).addRedundantRow},
}

// Every point that one variant finds is carried over to the others and refereed there. So a point from a wider
// box counts against a narrower one only if it lies within that too. Whether a variant is feasible and bounded is
// known, so statuses that contradict each other cannot both pass.
func TestMetamorphicVariantsAgree(t *testing.T) {
	counts := make(tally)
	for seed := *metamorphicSeed; seed < *metamorphicSeed+*metamorphicFamilies; seed++ {
		base, r, method := plant(seed), rand.New(rand.NewPCG(seed, 12)), "auto"
		if r.IntN(2) == 0 {
			method = base.rotatingMethod(seed)
		}
		var trials []trial
		for _, variant := range modelVariants {
			m := base
			m.specimen = base.clone()
			variant.change(&m, r)
			trials = append(trials, runTrial(t, m, method))
		}
		for k, tr := range trials {
			counts.judge(t, fmt.Sprintf("seed %d (%s)", seed, modelVariants[k].name), tr, trials)
		}
	}
	counts.report(t)
}

func shuffle[T any](r *rand.Rand, list []T) {
	r.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
}

func (m *plantedModel) reorder(r *rand.Rand) {
	m.order = r.Perm(len(m.variables))
	shuffle(r, m.rows)
	shuffle(r, m.disjunctions)
	for _, disjuncts := range m.disjunctions {
		for _, d := range disjuncts {
			shuffle(r, d.rows)
		}
		if last := len(disjuncts) - 1; disjuncts[last].boolean == noBoolean {
			disjuncts = disjuncts[:last]
		}
		shuffle(r, disjuncts)
	}
}

// addConstant either swamps the objective, or brings it near 0, where a relative gap allows nothing.
func (m *plantedModel) addConstant(r *rand.Rand) {
	if m.planted == nil || r.IntN(2) == 0 {
		m.objective.number += float64(2*r.IntN(2)-1) * math.Pow10(1+r.IntN(6))
		return
	}
	good := m.planted
	if m.class.shape == linearShape && !m.unbounded {
		good = m.hints[0]
	}
	m.objective.number -= roundTo(m.objective.at(good), 2)
}

// widenBox can make another assignment feasible, so a linear model is solved again.
func (m *plantedModel) widenBox(r *rand.Rand) {
	m.widen(r)
	m.solveIfLinear()
}

// widen leaves finite bounds finite, and a lower bound of 0 as it is, since functions are undefined below it.
func (m *plantedModel) widen(r *rand.Rand) {
	for j, v := range m.variables {
		if !v.continuous() || !v.boxed() {
			continue
		}
		room := math.Floor(math.Log10(1e12 / ((v.up - v.lo) * v.unit)))
		factor := math.Pow10(min(1+r.IntN(8), max(0, int(room))))
		m.variables[j].lo, m.variables[j].up = tidy(factor*v.lo), tidy(factor*v.up)
	}
}

func (m *plantedModel) moveBoxToRows(r *rand.Rand) {
	for j, v := range m.variables {
		if v.continuous() {
			m.rows = append(m.rows, m.boundRows(j)...)
		}
	}
	m.widen(r)
}

// addRedundantRow adds a looser copy of a row in another unit, or else a row that the bounds imply.
func (m *plantedModel) addRedundantRow(r *rand.Rand) {
	candidates := slices.DeleteFunc(slices.Clone(m.rows), func(row constraint) bool { return !m.readsContinuous(row.body) })
	for j := range m.variables {
		if len(candidates) == 0 {
			candidates = m.boundRows(j)
		}
	}
	row, room := candidates[r.IntN(len(candidates))], math.Pow10(r.IntN(10)-3)
	if row.sign == ">=" {
		row.level -= room
	} else {
		row.sign, row.level = "<=", row.level+room
	}
	row.unit = math.Pow10(r.IntN(19) - 9)
	m.rows = append(m.rows, row)
}
