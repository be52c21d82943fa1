package ground

import (
	"fmt"
	"strings"
	"testing"

	"isdc/lang/diag"
)

// outline gives a diagnostic as the texts that it and its notes point at.
func outline(d diag.Diagnostic) string {
	parts := []string{d.Span.Text()}
	for _, note := range d.Causes {
		parts = append(parts, note.Span.Text())
	}
	return strings.Join(parts, " | ")
}

func outlines(problems diag.List) (lines []string) {
	for _, d := range problems {
		lines = append(lines, outline(d))
	}
	return lines
}

func TestMembersAreNamedAndBelongToTheirDisjuncts(t *testing.T) {
	m := mustCompile(t, `
		set s / a /, j / A /, mode / m /;
		block leaf { variable F(j); equation e(j).. F(j) == 1; }
		block stem { use l(j) = leaf; expression total = sum(j, l(j).F(j)); }
		use top = stem;
		boolean Y(s, mode);
		disjunction d(s) { when Y(s, mode) for mode { use u = stem(); } }
		display u, top.l.F;`, Options{})
	var got []string
	for _, v := range m.Variables {
		got = append(got, fmt.Sprint(v.Origin, " ", v.Disjunct))
	}
	for _, e := range m.Expressions {
		got = append(got, fmt.Sprint(e.Origin, " ", e.Disjunct))
	}
	for _, r := range m.Rows {
		got = append(got, fmt.Sprint(r.Origin, " ", r.Disjunct))
	}
	for _, shown := range m.Display {
		got = append(got, shown.Symbol.Name)
	}
	checkLines(t, got, "top.l(A).F(A) -1", "Y(a,m) -1", "u(a,m).l(A).F(A) 0", "top.total -1", "u(a,m).total 0",
		"top.l(A).e(A) -1", "u(a,m).l(A).e(A) 0", "u.l.F", "u.total", "top.l.F")
}

func TestDisplayedDataOfAnIndexedUse(t *testing.T) {
	m := mustCompile(t, `
		set s / a, b /;
		block stack(n) { set k = range(1, n); scalar size = n; }
		use u(s) = stack(ord(s));
		display u.k, u(s).size;`, Options{})
	var got []string
	for _, shown := range m.Display {
		got = append(got, fmt.Sprint(shown.Symbol.Name, " ", shown.IsSet, shown.Values))
	}
	checkLines(t, got, "u.k true [{[a 1] 1} {[b 1] 1} {[b 2] 1}]", "u.size false [{[a] 1} {[b] 2}]")
}

func TestAnErrorInABlockShowsEveryLevel(t *testing.T) {
	const outer = "block outer(n) { use i = inner(n - 1); } use a = outer(1), b = outer(2 - 1);"
	for source, want := range map[string]string{
		"function f(d) = 1 / d; block inner(m) { scalar q = f(m); }": "outer(1) | inner(n - 1) | f(m) | d | outer(2 - 1)",
		"block inner(m) { scalar q = card(m); }":                     "inner(n - 1) | m | m | outer(1)",
		"block inner(m) { scalar q = slip; }":                        "slip | inner(n - 1) | outer(1)",
	} {
		_, problems := Compile("m.isd", []byte(source+outer), Options{})
		if len(problems) != 1 || outline(problems[0]) != want {
			t.Errorf("%s: got %q, want %q", source, outlines(problems), want)
		}
	}
}

func TestBlocksThatUseEachOtherWithoutEndAreRefused(t *testing.T) {
	for want, source := range map[string]string{
		"more than 200 deep":              chain("block b%d { use u = b%d; }", 210),
		"more than 20,000,000 characters": chain("block b%d { use u = b%d, v = b%[2]d; }", 45),
		"members of blocks":               "set i / 1*9999 /; block b1 { use u(i) = b0; } alias (i, k); use all(i, k) = b1;",
	} {
		_, problems := Compile("m.isd", []byte("block b0 { variable x; }"+source), Options{})
		if len(problems) != 1 || !strings.Contains(problems[0].Message, want) {
			t.Errorf("got %v, want one error with %q", problems, want)
		}
	}
}

func TestValidRanges(t *testing.T) {
	m := mustCompile(t, `
		set s / a /;
		variable x, y(s);
		boolean Y;
		function law(v, top) = valid(v, 0, top, "size, m");
		block unit(v) { equation e.. law(v, 1) <= law(v, 1) + x; }
		use u(s) = unit(y(s));
		expression inner = law(x, 2), onlyInDisjunct = 2 * inner, unread = law(x, 3), everywhere = law(x, 4);
		disjunction d {
			when Y { onlyInDisjunct + everywhere <= 1; }
			otherwise { use w = unit(x); }
		}
		solve minimizing everywhere;`, Options{})
	var got []string
	for _, r := range m.ValidRanges {
		got = append(got, fmt.Sprint(r.Span.Text(), r.Labels, " ", r.What, " to ", r.Up, " in ", r.Disjunct))
	}
	checkLines(t, got, "unit(y(s))[a] size, m to 1 in -1", "law(x, 2)[] size, m to 2 in 0", "unit(x)[] size, m to 1 in 1",
		"law(x, 4)[] size, m to 4 in -1", "law(x, 3)[] size, m to 3 in -1")
}

func TestSweep(t *testing.T) {
	m := mustCompile(t, `
		set s / a /;
		variable x(s);
		block b { expression e(s) = x(s); }
		use u(s) = b;
		sweep front maximizing x('a') epsilon minimizing u('a').e('a')
			epsilon maximizing 2 *   # twice
				x('a') points 1 + card(s) in [-1, 3] using hull;`, Options{})
	s := m.Solves[0]
	got := []string{fmt.Sprint(s.Name, " ", s.Method, " ", s.Label, " ", s.Sense)}
	for _, e := range s.Epsilons {
		got = append(got, fmt.Sprint(e.Label, " ", e.Sense, e.Points, e.Range))
	}
	checkLines(t, got, "front hull x(a) -1", "u(a).e(a) 1 10 <nil>", "2 * x('a') -1 2 &[-1 3]")
}
