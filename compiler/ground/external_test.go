package ground

import (
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"isdc/compiler/expr"
	"isdc/compiler/model"
)

func TestExternalsAreListedOnceIfUsed(t *testing.T) {
	m := mustCompile(t, `
		set j / A, B /, arc(j, j) / B.A /, none(j) / /;
		scalar rough = 1e-3;
		external idle(x) -> (y) command "idle";
		external never(x) -> (y) command "never";
		external pipe(T "K", F(j), gone(none)) "a pipe" -> (move(arc), duty) timeout 5 noise rough command "sim -v";
		external plain -> (y);
		use a = pipe(1, 2, 3), b = pipe(4, 5, 6), c = plain, d(none) = never(1);`,
		Options{Folder: "plant", Set: map[string]float64{"rough": 1e-5}})
	want := []model.External{{
		Symbol:  &model.Symbol{Name: "pipe", Description: "a pipe"},
		Inputs:  []model.Port{{Name: "T"}, {Name: "F", Indexed: true, Labels: []string{"A", "B"}}, {Name: "gone", Indexed: true}},
		Outputs: []model.Port{{Name: "move", Indexed: true, Labels: []string{"B,A"}}, {Name: "duty"}},
		Command: []string{"sim", "-v"}, Folder: "plant", Noise: 1e-5, Timeout: 5,
	}, {
		Symbol: &model.Symbol{Name: "plain"}, Outputs: []model.Port{{Name: "y"}}, Folder: "plant", Noise: 1e-8, Timeout: 600,
	}}
	spans := cmp.Options{cmpopts.IgnoreFields(model.External{}, "CommandSpan"), cmpopts.IgnoreFields(model.Symbol{}, "Span")}
	if diff := cmp.Diff(want, m.Externals, spans); diff != "" {
		t.Error(diff)
	}
}

func TestEachOutputIsAnExpressionOfTheInputs(t *testing.T) {
	m := mustCompile(t, `
		set j / A, B /, s / p, q /;
		parameter feed(j) / A 1, B 2 /, supply(s, j) / q.A 3, q.B 4 /;
		external unit(T, Fin(j), P = 2 * T) -> (duty, Fout(j));
		block train(k, F(k)) { use inner = unit(9, F); }
		boolean Y(s);
		use first = unit(5, feed);
		use next(s)$s.last = unit(P = 7, T = ord(s), Fin = supply(s, j));
		use both = train(j, first.Fout);
		disjunction d { when Y(s) for s$s.last { use last = unit(next(s).duty, 6$j.first, 8); } otherwise { } }`, Options{})
	names, g := map[expr.ID]string{}, m.Graph
	var got []string
	for _, e := range m.Expressions {
		var inputs []string
		for _, input := range g.Args(e.Node) {
			if v, constant := g.Constant(input.Node); constant {
				names[input.Node] = fmt.Sprint(v)
			}
			inputs = append(inputs, names[input.Node])
		}
		_, output := g.Source(e.Node)
		names[e.Node], got = e.String(), append(got, fmt.Sprint(e.Origin, " ", e.Disjunct, " ", output, " ", inputs))
	}
	checkLines(t, got,
		"first.duty -1 0 [5 1 2 10]", "first.Fout(A) -1 1 [5 1 2 10]", "first.Fout(B) -1 2 [5 1 2 10]",
		"next(q).duty -1 0 [2 3 4 7]", "next(q).Fout(A) -1 1 [2 3 4 7]", "next(q).Fout(B) -1 2 [2 3 4 7]",
		"both.inner.duty -1 0 [9 first.Fout(A) first.Fout(B) 18]",
		"both.inner.Fout(A) -1 1 [9 first.Fout(A) first.Fout(B) 18]",
		"both.inner.Fout(B) -1 2 [9 first.Fout(A) first.Fout(B) 18]",
		"last(q).duty 0 0 [next(q).duty 6 0 8]", "last(q).Fout(A) 0 1 [next(q).duty 6 0 8]", "last(q).Fout(B) 0 2 [next(q).duty 6 0 8]")
}

func TestCommandsAreSplitIntoWords(t *testing.T) {
	for text, want := range map[string][]string{
		`"  python3	pfr.py  "`:                  {"python3", "pfr.py"},
		`"sim 'two words' '' --name='a b'c"`:    {"sim", "two words", "", "--name=a bc"},
		`'"C:\Program Files\sim.exe" \\host\a'`: {`C:\Program Files\sim.exe`, `\\host\a`},
		`"sim #1 *.csv ~ '$HOME'"`:              {"sim", "#1", "*.csv", "~", "$HOME"},
	} {
		m := mustCompile(t, "external e -> (y) command "+text+"; use u = e;", Options{})
		checkLines(t, m.Externals[0].Command, want...)
	}
}
