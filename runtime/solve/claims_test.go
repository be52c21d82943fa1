package solve_test

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"

	"isdc/compiler/ground"
	"isdc/compiler/model"
	"isdc/lang/diag"
	"isdc/runtime/result"
	"isdc/runtime/solve"
)

var (
	claimsModels = flag.Int("claims.models", 150, "how many random models TestNoClaimIsRefutedByAGrid solves")
	claimsSeed   = flag.Int("claims.seed", 1, "the seed of the first of them")
)

// The models are nonconvex, kinked, and undefined in places. Whatever a method then claims,
// no feasible point of a grid may contradict it.
func TestNoClaimIsRefutedByAGrid(t *testing.T) {
	proofs := 0
	for seed := *claimsSeed; seed < *claimsSeed+*claimsModels; seed++ {
		text := writeNonconvex(rand.New(rand.NewPCG(uint64(seed), 5)))
		m, _ := ground.Compile("m.isd", []byte(text), ground.Options{})
		if m == nil {
			continue // a constant in it is undefined
		}
		best := bestOnGrid(m)
		for _, method := range []string{"loa", "enumerate", "bigm", "hull", "auto"} {
			r, err := solve.Run(t.Context(), m, m.Solves[0], solve.Options{Method: method, Gap: -1, Jobs: 1})
			switch {
			case isExpectedRefusal(method, err):
			case err != nil:
				t.Errorf("seed %d, %s: %v\n%s", seed, method, err, text)
			case r.Status == result.Infeasible && best < math.Inf(1), r.Bound > best+1e-5*max(1, math.Abs(best)):
				t.Errorf("seed %d, %s: %s with bound %g, but the grid reaches %g\n%s", seed, method, r.Status, r.Bound, best, text)
			case r.Status == result.Optimal:
				proofs++
			}
		}
	}
	if proofs < *claimsModels/2 {
		t.Errorf("only %d runs claimed a proof", proofs)
	}
}

const lacksBoundOrM = ` needs (bounds|a lower bound|an upper bound|lower and upper bounds) on | cannot bound this constraint, which grows beyond `

var expectedRefusals = map[string]*regexp.Regexp{
	"bigm":      regexp.MustCompile(lacksBoundOrM),
	"hull":      regexp.MustCompile(lacksBoundOrM + `|^the hull finds no point within the bounds at which this constraint is defined`),
	"enumerate": regexp.MustCompile(`^enumeration needs bounds on the integer `),
}

// isExpectedRefusal reports whether err says only that the model lacks bounds that the method needs.
func isExpectedRefusal(method string, err error) bool {
	var list diag.List
	pattern := expectedRefusals[method]
	return pattern != nil && errors.As(err, &list) && len(list) > 0 &&
		!slices.ContainsFunc(list, func(d diag.Diagnostic) bool { return !pattern.MatchString(d.Message) })
}

func writeNonconvex(r *rand.Rand) string {
	pick := func(options ...string) string { return options[r.IntN(len(options))] }
	number := func() string { return fmt.Sprintf("(%.2f)", 6*r.Float64()-2) }
	var expression func(depth int) string
	expression = func(depth int) string {
		if depth == 0 {
			return pick("x", "y", "x", "y", "n", "(x + "+number()+")", "(y - "+number()+"*x)")
		}
		return fmt.Sprintf(pick("(%[1]s + %[2]s)", "(%[1]s - %[2]s)", "(%[1]s + %[3]s*%[2]s)", "(%[1]s * %[2]s)", "(%[1]s / %[2]s)",
			"sqr(%[1]s)", "%[1]s**3", "sqrt(%[1]s)", "%[1]s**0.6", "log(%[1]s)", "exp(%[1]s/2)", "sin(%[1]s)",
			"abs(%[1]s)", "min(%[1]s, %[2]s)", "max(%[1]s, %[3]s)"), expression(r.IntN(depth)), expression(r.IntN(depth)), number())
	}
	relation := func() string { return expression(1+r.IntN(2)) + pick(" <= ", " >= ") + number() + ";" }
	bounds := func() string { return pick("[-3, 3]", "[0, 4]", "[0.5, 3]", "[-2, 0]", "[0, inf]") }
	return fmt.Sprintf(`variable x in %s; variable y in %s; integer variable n in [0, 2]; boolean a; variable z;
equation g.. %s
disjunction d { when a { %s %s } otherwise { %s } }
equation cost.. z == %s + %s*%s + %s*a;
solve minimizing z;`, bounds(), bounds(), relation(), relation(), relation(), relation(), expression(2), number(), expression(2), number())
}

func bestOnGrid(m *model.Model) float64 {
	const steps = 24
	along := func(v model.Variable, k int) float64 { return v.Lo + (min(v.Up, 6)-v.Lo)*float64(k)/steps }
	best, cost := math.Inf(1), m.Rows[len(m.Rows)-1]
	for k := range (steps + 1) * (steps + 1) * 6 {
		x := []float64{along(m.Variables[0], k/6/(steps+1)), along(m.Variables[1], k/6%(steps+1)), float64(k % 3), float64(k % 2), 0}
		x[4] = cost.Lo - m.Graph.At(x).Value(cost.Body)
		if x[4] < best && math.Abs(x[4]) < 1e6 && m.Check(x).Violation <= 1e-12 {
			best = x[4]
		}
	}
	return best
}
