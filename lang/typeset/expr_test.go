package typeset

import (
	"strings"
	"testing"

	"isdc/lang/diag"
)

// spell writes mathematics on one line, with braces around what position alone groups.
func spell(m *math) string {
	if m == nil {
		return ""
	}
	var parts []string
	for _, part := range m.parts {
		parts = append(parts, spell(part))
	}
	switch m.kind {
	case fraction:
		return "{" + parts[0] + "}/{" + parts[1] + "}"
	case radical:
		return "√{" + parts[0] + "}"
	case scripted:
		return strings.NewReplacer("_{}", "", "^{}", "").Replace(parts[0] + "_{" + parts[1] + "}^{" + parts[2] + "}")
	case large:
		return m.text + "_{" + strings.Join(parts, "") + "}"
	case gap:
		return " "
	}
	return m.text + strings.Join(parts, "")
}

func spellRow(r row) string {
	text := spell(r.formula)
	for i, a := range r.alternatives {
		var lines []string
		for _, line := range a.rows {
			lines = append(lines, spellRow(line))
		}
		text += strings.Repeat("∨", min(i, 1)) + spell(a.operator) + "[" + strings.Join(lines, "; ") + "]"
	}
	return strings.TrimSpace(text + " " + spell(r.domain))
}

func TestNotationKeepsTheMeaning(t *testing.T) {
	const declarations = `set i / a /, t / a /, arc(i, t) / a.a /, trip(i, t, i) / a.a.a /; alias (i, j); parameter p(i) / a 1 /;
		variable a, b, c, x(i), f(i, t), x1, q1, q_1, alpha, T_in; boolean A, B, C, Y(i); function g(u) = u; use u(i) = k;`
	long := strings.Repeat("a+", 30) + "a"
	for _, c := range [][2]string{
		{"a - (b - c)", "a−(b−c)"},
		{"a - -b + ((c))", "a−(−b)+c"},
		{"-(a + b) * c", "−(a+b)⋅c"},
		{"a * -b", "a⋅(−b)"},
		{"a / b * c", "{a}/{b}⋅c"},
		{"a / b / c", "{a}/{b⋅c}"},
		{"a / (b / c)", "{a}/{{b}/{c}}"},
		{"a / (b + c) / 2", "{a}/{(b+c)⋅2}"},
		{"2 * (1 / 3)", "2⋅{1}/{3}"},
		{"(" + long + ") / b / c * a", "((" + long + ")/(b⋅c))⋅a"},
		{"-a**2 + (-a)**2", "−a^{2}+(−a)^{2}"},
		{"a**b**c + (a**b)**c", "a^{b^{c}}+(a^{b})^{c}"},
		{"sqr(a / b) + sqr(1e-7) + a / 2.5e9", "({a}/{b})^{2}+(10^{−7})^{2}+{a}/{2.5×10^{9}}"},
		{"x.up('a')**2", "(x_{a}^{up})^{2}"},
		{"sum(i, x(i) + 1) + a", "∑_{i∈I}(x_{i}+1)+a"},
		{"sum(i, sum(i, a))", "∑_{i∈I}∑_{}a"},
		{"sum(i, x(i)) * a", "(∑_{i∈I}x_{i})⋅a"},
		{"(a * sum(i, x(i))) * b", "(a⋅∑_{i∈I}x_{i})⋅b"},
		{"-sum(i, x(i)) * b", "(−∑_{i∈I}x_{i})⋅b"},
		{"prod(j$p(j), a * x(j))", "∏_{j∈I:p_{j}≠0}(a⋅x_{j})"},
		{"sum(i, sum(arc(i, t), f(arc)))", "∑_{i∈I}∑_{t:(i,t)∈Arc}f_{i,t}"},
		{"sum(arc(i, t), sum(trip(arc, j), f(arc)))", "∑_{(i,t)∈Arc}∑_{j:(i,t,j)∈Trip}f_{i,t}"},
		{"sum(trip(arc(i, t), j), f(arc))", "∑_{(i,t,j)∈Trip:(i,t)∈Arc}f_{i,t}"},
		{"sum(arc(i, t), sum(arc, f(arc)))", "∑_{(i,t)∈Arc}∑_{arc∈Arc}f_{arc}"},
		{"sum(i, x(i--1) + x(i-1) + x(i--1+2))", "∑_{i∈I}(x_{i⊖1}+x_{i−1}+x_{i⊕(−1+2)})"},
		{"a + b$(p('a') > 1) * c", "a+(b if p_{a}>1)⋅c"},
		{"(a + b)$p('a')", "(a+b) if p_{a}≠0"},
		{"a * (A or B)", "a⋅[A∨B]"},
		{"A or B and not C", "A∨(B∧¬C)"},
		{"not (A and B)", "¬(A∧B)"},
		{"A or B xor C", "(A∨B)⊻C"},
		{"A implies B implies C", "A⇒(B⇒C)"},
		{"A iff B iff C", "(A⇔B)⇔C"},
		{"any(Y(i) for i) or A", "(⋁_{i∈I}Y_{i})∨A"},
		{"all(Y(i)$p(i) for i)", "⋀_{i∈I:p_{i}≠0}Y_{i}"},
		{"g(a) + u('a').F('a') + u('a').z.lo", "g(a)+u_{a}.F_{a}+u_{a}.z^{lo}"},
		{"alpha + T_in + q1 + q_1 + x1 + x('1')", "α+T_{in}+q_{1}+q_1+x1+x_{1}"},
		{"equation e(i)$p(i).. 0 <= x(i) <= 1;", "0≤x_{i}≤1 ∀i∈I:p_{i}≠0"},
		{"disjunction d(arc(i, t)) { when A { equation e(arc).. f(arc) <= 1; } otherwise { } }", "[A; f_{i,t}≤1]∨[¬A] ∀(i,t)∈Arc"},
		{"disjunction d { when A { a <= 1; } otherwise { } }", "[A; a≤1]∨[¬A]"},
		{"disjunction d(t) { when Y(i)$p(i) for i { disjunction e(t) { when A { } when B { } } } otherwise { } }",
			"⋁_{i∈I:p_{i}≠0}[Y_{i}; [A]∨[B]]∨[otherwise] ∀t∈T"},
	} {
		statement, want := c[0], c[1]
		if !strings.HasPrefix(statement, "equation") && !strings.HasPrefix(statement, "disjunction") {
			statement = "expression z = " + statement + ";"
			want = "z≡" + want
		}
		sections, err := compose(&diag.File{Text: declarations + statement}, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		var got string
		for _, s := range sections {
			if s.title == titles[definitions] || s.title == titles[constraints] || s.title == titles[disjunctions] {
				got = spellRow(s.rows[0])
			}
		}
		if got != want {
			t.Errorf("%s\n got %s\nwant %s", c[0], got, want)
		}
	}
}
