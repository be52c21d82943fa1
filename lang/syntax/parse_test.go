package syntax

import (
	"strings"
	"testing"

	"isdc/lang/limit"
)

// bracketed writes an expression with every chain and sign in brackets.
func bracketed(text string, x Expr) string {
	switch x := x.(type) {
	case *Chain:
		var out strings.Builder
		for _, operand := range x.Operands {
			out.WriteString(operand.At.in(text) + bracketed(text, operand.X))
		}
		return "(" + out.String() + ")"
	case *Unary:
		return "(" + strings.TrimSpace(text[x.Start:x.X.Extent().Start]) + bracketed(text, x.X) + ")"
	}
	return x.Extent().in(text)
}

func parseOne[T any](t *testing.T, text string) *T {
	t.Helper()
	tree, problems := Parse("m.isd", []byte(text))
	if len(problems) > 0 {
		t.Fatal(problems)
	}
	s, ok := any(tree.Statements[0]).(*T)
	if !ok {
		t.Fatalf("got a %T", tree.Statements[0])
	}
	return s
}

func TestGrouping(t *testing.T) {
	for source, want := range map[string]string{
		"a - b + c*d/e":      "(a-b+(c*d/e))",
		"-a**b^c":            "(-(a**(b^c)))",
		"a**-b*c":            "((a**(-b))*c)",
		"-a*b":               "((-a)*b)",
		"a$b(i)$c**d$e":      "((a$b(i)$c)**(d$e))",
		"not a < b and c":    "((not(a<b))andc)",
		"a or b xor c and d": "(aorbxor(candd))",
		"a -> b -> c <-> d":  "((a->(b->c))<->d)",
		"a<-1":               "(a<(-1))",
		"a − b·c ≤\u00a0d":   "((a−(b·c))≤d)",
	} {
		text := "assert " + source + ";"
		if got := bracketed(text, parseOne[Assert](t, text).Condition); got != want {
			t.Errorf("%s: got %s, want %s", source, got, want)
		}
	}
}

func TestALongSumIsFlat(t *testing.T) {
	const disjuncts = 100_000
	sum, _ := parseOne[Assert](t, "assert x"+strings.Repeat(" + x", disjuncts-1)+";").Condition.(*Chain)
	if len(sum.Operands) != disjuncts {
		t.Errorf("got %d operands", len(sum.Operands))
	}
}

func TestHopelessInputGivesAPlainError(t *testing.T) {
	const n = 30_000
	for source, want := range map[string]string{
		"assert " + strings.Repeat("(", n) + ";":       "nested more than",
		"assert " + strings.Repeat("-", n) + "1;":      "nested more than",
		"assert 2" + strings.Repeat("**2", n) + ";":    "nested more than",
		"assert a" + strings.Repeat(".a", n) + ";":     "nested more than",
		strings.Repeat("disjunction d { when Y { ", n): "nested more than",
		strings.Repeat("?;", n):                        "too many errors",
		"scalar a \"open = 3;\nscalar b;":              "not closed",
		"scalar a\x00;":                                "U+0000",
		"scalar\u200e a;":                              "U+200E",
	} {
		_, problems := ParseWithin("m.isd", []byte(source), limit.Values{})
		if len(problems) > maxErrors+2 || !strings.Contains(problems[0].Message+problems[len(problems)-1].Message, want) {
			t.Errorf("%.40s: got %d errors, the first %v", source, len(problems), problems[0])
		}
	}
}

func TestTablesWithTabs(t *testing.T) {
	for name, body := range map[string]string{
		"from a spreadsheet": "\tA\tB\tC\na_very_long_row_label_indeed\t\t1\t",
		"a blank last cell":  "\tB\tC\nlong_label\t1\t",
		"indented by a tab":  "\t\tB\tC\n\tlong_label\t1\t",
		"spaces, then tabs":  "        B\tC\na\t1\t2",
		"a stray last tab":   "\t\tB\tC\tD\nlong_label\t1\t\t2\t",
		"stops every 8":      "\t\tA\tB\nlong_label\t\t1",
		"stops every 4":      "\t\t\tB\tC\nlabel\t\t1",
		"wide letters":       "        A  B\n温度温度   1",
	} {
		t.Run(name, func(t *testing.T) {
			if got := parseOne[Data](t, "table d(i, j)\n"+body+";").Entries[0].Key[1].First; got != "B" {
				t.Errorf("the cell went under %s", got)
			}
		})
	}
	_, problems := Parse("m.isd", []byte("table d(i, j)\n\tA\tB\nlong_label\t1;"))
	if !strings.Contains(problems.Error(), "under B or A, depending on the width of a tab") {
		t.Errorf("got %v", problems)
	}
}
