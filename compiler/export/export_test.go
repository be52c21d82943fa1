package export

import (
	"bytes"
	"io"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"isdc/compiler/ground"
	"isdc/compiler/reform"
)

func linearise(t testing.TB, source string, formulation reform.Formulation) (*Linear, error) {
	t.Helper()
	m, problems := ground.Compile("m.isd", []byte(source), ground.Options{})
	if problems.HasErrors() {
		t.Fatal(problems)
	}
	return Linearise(t.Context(), m, m.Solves[0], formulation)
}

func mustLinearise(t testing.TB, source string, formulation reform.Formulation) *Linear {
	t.Helper()
	l, err := linearise(t, source, formulation)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func textOf(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var text bytes.Buffer
	if err := write(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestNamesAreTheModelsOwn(t *testing.T) {
	l := mustLinearise(t, `set s / 'a b', 'a-b' /; variable flow(s) in [0, 5], inflow in [0, 9]; boolean open;
		equation total.. sum(s, flow(s)) == inflow;
		disjunction valve { when open { inflow >= 1; } otherwise { inflow <= 0; } } solve minimizing inflow;`, reform.BigM)
	text := textOf(t, l.WriteLP)
	for _, want := range []string{" total: + flow(a_b) + flow(a_b)#2 - _inflow = 0\n", " valve#3: + open + aux_valve = 1\n"} {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in\n%s", want, text)
		}
	}
}

func TestLinesAreShort(t *testing.T) {
	for _, c := range solved {
		for line := range strings.Lines(textOf(t, mustLinearise(t, c.source, reform.Hull).WriteLP)) {
			if len(line) > 510 {
				t.Errorf("%s: a line has %d characters", c.name, len(line))
			}
		}
	}
}

func TestNumbersReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		v := rapid.Float64().Draw(t, "v")
		text := string((&printer{}).number(v).buffer)
		if got, err := strconv.ParseFloat(text, 64); err != nil || got != v {
			t.Fatalf("%v was printed as %s", v, text)
		}
	})
}

func TestRefusals(t *testing.T) {
	const linearOnly = ", and only linear models can be exported as LP or MPS"
	for source, want := range map[string]string{
		"set i / a, b /; variable x(i);\nequation c(i).. x(i)**2 <= 1; solve;":                "2:10: error: c(a) is nonlinear" + linearOnly,
		"variable x;\nsolve minimizing exp(x);":                                               "2:1: error: the objective is nonlinear" + linearOnly,
		"variable x; boolean A; disjunction d { when A {\nx*x <= 1; } otherwise { } } solve;": "2:1: error: this constraint is nonlinear" + linearOnly,
		"external e -> (y) command \"none\"; use u = e;\nsolve minimizing u.y;":               "2:1: error: the objective depends on a simulator" + linearOnly,
		"variable x in [0, 1];\nsweep minimizing x epsilon maximizing x points 3;": "2:1: error: " +
			"a sweep has several objectives, and an LP or MPS file holds one; export a solve statement",
		"variable x; boolean A; disjunction d { when A {\nx <= 1; } otherwise { } } solve;": "2:1: error: " +
			`big-M needs an upper bound on x; add "in [lo, up]" to its declaration`,
	} {
		if _, err := linearise(t, source, reform.BigM); err == nil || strings.Split(err.Error(), "\n")[0] != "m.isd:"+want {
			t.Errorf("%s\ngave %v\nwant %s", source, err, want)
		}
	}
}

func TestAFailedWriteIsReported(t *testing.T) {
	l := mustLinearise(t, solved[0].source, reform.BigM)
	reader, closed := io.Pipe()
	if reader.Close() != nil || l.WriteLP(closed) == nil || l.WriteMPS(closed) == nil {
		t.Error("writing to a closed pipe gave no error")
	}
}
