package reform_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"isdc/compiler/expr"
	"isdc/compiler/model"
	"isdc/compiler/program"
)

// proposition is a random text with its meaning, worked out apart from the compiler.
// The variables are the Booleans a to d, then the integer n.
type proposition struct {
	text  string
	holds func(x []float64) bool
}

func randomProposition(r *rand.Rand, depth int) proposition {
	if depth == 0 || r.IntN(6) == 0 {
		i := r.IntN(4)
		return proposition{"abcd"[i : i+1], func(x []float64) bool { return x[i] == 1 }}
	}
	p, q := randomProposition(r, depth-1), randomProposition(r, depth-1)
	binary := func(word string, f func(p, q bool) bool) proposition {
		return proposition{"(" + p.text + " " + word + " " + q.text + ")", func(x []float64) bool { return f(p.holds(x), q.holds(x)) }}
	}
	switch r.IntN(8) {
	case 0:
		return proposition{"(not " + p.text + ")", func(x []float64) bool { return !p.holds(x) }}
	case 1:
		return binary("and", func(p, q bool) bool { return p && q })
	case 2:
		return binary("or", func(p, q bool) bool { return p || q })
	case 3:
		return binary("xor", func(p, q bool) bool { return p != q })
	case 4:
		return binary("implies", func(p, q bool) bool { return !p || q })
	case 5:
		return binary("iff", func(p, q bool) bool { return p == q })
	}
	return randomCount(r, []proposition{p, q, randomProposition(r, depth-1)})
}

func randomCount(r *rand.Rand, operands []proposition) proposition {
	form, level := r.IntN(3), r.IntN(5)
	texts := []string{[]string{"0", "1", "2", "3", "n"}[level]}
	for _, operand := range operands {
		texts = append(texts, operand.text)
	}
	return proposition{[]string{"atleast", "atmost", "exactly"}[form] + "(" + strings.Join(texts, ", ") + ")", func(x []float64) bool {
		surplus := -[]float64{0, 1, 2, 3, x[4]}[level]
		for _, operand := range operands {
			if operand.holds(x) {
				surplus++
			}
		}
		return []bool{surplus >= 0, surplus <= 0, surplus == 0}[form]
	}}
}

// completions counts the values of the added binaries, from index next on, at which a program's rows hold.
func completions(p *program.Program, x []float64, next int) int {
	at, walker := p.Graph.At(x), expr.NewWalker(p.Graph)
	for _, row := range p.Rows {
		variables := walker.Variables(row.Body)
		decided := len(variables) == 0 || int(variables[len(variables)-1]) < next
		if decided && (row.Disjunct == model.Global || p.Disjuncts[row.Disjunct].Indicator < next && p.On(row.Disjunct, x)) && !row.Range.Contains(at.Value(row.Body)) {
			return 0
		}
	}
	if next == len(x) {
		return 1
	}
	count := 0
	for _, x[next] = range []float64{0, 1} {
		count += completions(p, x, next+1)
	}
	return count
}

func TestLogicRowsAgreeWithTruthTables(t *testing.T) {
	for seed := range 300 {
		r := rand.New(rand.NewPCG(uint64(seed), 3))
		global, inDisjunct := randomProposition(r, 3), randomProposition(r, 2)
		text := fmt.Sprintf("boolean a, b, c, d; integer variable n%s; logic l.. %s; disjunction k { when d { logic m.. %s; } otherwise {} } solve;",
			[]string{" in [0, 2]", ""}[seed%2], global.text, inDisjunct.text)
		p := lower(t, text)
		for bits := range 48 {
			x := make([]float64, len(p.Variables))
			for i := range 4 {
				x[i] = float64(bits >> i & 1)
			}
			x[4] = float64(bits >> 4)
			want := 0
			if global.holds(x) && (x[3] == 0 || inDisjunct.holds(x)) {
				want = 1
			}
			if got := completions(p, x, 5); got != want {
				t.Fatalf("%s\nhas %d completions at %v, want %d", text, got, x[:5], want)
			}
		}
	}
}

func TestLogicGrowsLinearly(t *testing.T) {
	// As clauses, each of these has at least 2^30.
	for _, text := range []string{
		"logic l.. any(a(i) and b(i) for i);",
		"logic l.. exactly(20, a(i) xor b(i) for i) implies all(a(i) iff b(i) for i);",
	} {
		if p := lower(t, "set i / 1*40 /; boolean a(i), b(i); "+text+" solve;"); len(p.Rows) > 10*40 {
			t.Errorf("%s takes %d rows", text, len(p.Rows))
		}
	}
}

func TestCommonLogicNeedsNoNewVariables(t *testing.T) {
	p := lower(t, `boolean a, b, c;
		logic k.. a implies (b or c); logic l.. a implies (b and not c); logic m.. exactly(1, a, b, c);
		logic n.. a xor b; logic o.. (a or b) implies c; logic q.. c implies atmost(1, a, b); solve;`)
	if len(p.Variables) != 3 {
		t.Errorf("%d variables were added", len(p.Variables)-3)
	}
}
