package stdlib_test

import (
	"math"
	"strings"
	"testing"
)

// A -> B, of first order, with a Damköhler number of 0.2 for each unit of volume.
const (
	stirredTank = `set j / A, B /; parameter feed(j) / A 10 /, made(j) / A -1, B 1 /;
		variable outlet(j) in [0, 20];
		expression rate(j) = made(j) * 0.2 * outlet('A');`
	tube = `set j / A, B /, z = range(0, 50); parameter feed(j) / A 10 /, made(j) / A -1, B 1 /;
		variable flow(z, j) in [0, 20];
		expression rate(z, j) = made(j) * 0.2 * flow(z, 'A');`
)

// models put the items to work on variables. Each objective was worked by hand. None may need a disjunction,
// or leave a valid range.
var models = map[string]struct {
	source          string
	want, tolerance float64
}{
	"90 % conversion in a tank needs Da = 9": {stirredTank + `variable V in [0, 100];
		use tank = reactor.cstr(j, feed, outlet, rate, V);
		equation made_B.. outlet('B') >= 9; solve minimizing V;`, 45, 1e-4},
	"90 % conversion in a tube needs Da = log 10": {tube + `variable V in [0, 100];
		use pipe = reactor.plug_flow(z, j, feed, flow, rate, V);
		equation made_B.. flow('50', 'B') >= 9; solve minimizing V;`, 5 * math.Ln10, 3e-3},
	"a tank takes its feed and its rate as formulas": {stirredTank + `variable V in [0, 100];
		use tank = reactor.cstr(j, 10$j.first, outlet, made(j) * 0.2 * outlet('A'), V);
		equation made_B.. outlet('B') >= 9; solve minimizing V;`, 45, 1e-4},
	"tubes take slices and formulas": {`set j / A, B /, z = range(0, 2), s / 1, 2 /; parameter made(j) / A -1, B 1 /;
		variable flow(s, z, j) in [0, 20];
		use pipe(s) = reactor.plug_flow(z, j, (4 * ord(s))$j.first, flow(s, z, j), made(j) * flow(s, z, 'A'), 2, 1);
		solve minimizing sum(s, flow(s, '2', 'A'));`, (4 + 8) / 4, 1e-6},
	"implicit Euler steps are tanks in series": {tube + `
		use pipe = reactor.plug_flow(z, j, feed, flow, rate, 10, implicitness = 1);
		solve minimizing flow('50', 'A');`, 10 * math.Pow(1.04, -50), 1e-6},
	"a sharp binary split needs F / (alpha - 1) + D": {`variable root in [1.001, 2.499];
		equation feed.. distill.underwood(2.5, 40, root) + distill.underwood(1, 60, root) == 0;
		solve minimizing distill.underwood(2.5, 40, root);`, 100/1.5 + 40, 1e-4},
	"the approach limits the heat recovered": {`variable duty in [0, 1e6];
		use e = heat.exchanger(duty, 500, 400, 400 - duty / 5e3, 300, 300 + duty / 5e3, approach = 20);
		solve maximizing e.surface;`, 4e5 / 500 / 20, 1e-4},
	"two compressors share the ratio equally": {`variable middle in [1, 9];
		expression work = compress.power(10, 300, middle) + compress.power(10, 300, 9 / middle);
		solve minimizing work;`, 2 * 42922.02885, 0.01},
	"equipment that is not needed vanishes": {`variable size in [0, 30];
		solve minimizing cost.reactor(size) + cost.vessel(size) + cost.exchanger(size) + cost.trays(size / 3, 10)
			+ cost.compressor(1e5 * size);`, 0, 0.1},
	"the least index is where hold-up and flow cross": {`variable share in [0, 1];
		expression G = fei.quantity_penalty(2e9 * units.BTU * share, 2e9 * units.BTU * (1 - share) / 600);
		solve minimizing fei.index(10, 2, fei.special(quantity = G));`, 20 * 2.48522, 1e-3},
	"an empty unit has no penalty": {`variable holdup in [0, 1e13];
		solve minimizing fei.quantity_penalty(holdup);`, 0, 1e-5},
	"the highest pressure for a penalty": {`variable P in [1, 300];
		equation limit.. fei.pressure_penalty(P * units.bar) <= 0.92;
		expression degree = fei.band(P);
		solve maximizing (P * units.bar - units.atm) / units.psi;`, 1500, 0.05},
}

func TestModels(t *testing.T) {
	for name, c := range models {
		t.Run(name, func(t *testing.T) {
			result := solve(t, c.source)
			check(t, "the objective", result.Objective, c.want, c.tolerance)
			if result.Method == "loa" || len(result.Warnings) > 0 {
				t.Errorf("solved by %s, with the warnings %v", result.Method, result.Warnings)
			}
		})
	}
}

// blocksOutOfRange maps models to words of the warning that they must draw.
var blocksOutOfRange = map[string]string{
	stirredTank + "outlet.lo(j) = -9; use u = reactor.cstr(j, feed, outlet, rate, -1);": "reactor volume",
	tube + "use u = reactor.plug_flow(z, j, feed, flow, rate, 1, 0);":                   "implicitness",
	"use u = heat.exchanger(-1, 500, 400, 350, 300, 320);":                              "duty",
}

func TestBlocksWarnOutsideTheirRanges(t *testing.T) {
	for source, words := range blocksOutOfRange {
		if warnings := solve(t, source+"solve;").Warnings; len(warnings) != 1 || !strings.Contains(warnings[0].Message, words) {
			t.Errorf("got %v; want a warning about %q", warnings, words)
		}
	}
}
