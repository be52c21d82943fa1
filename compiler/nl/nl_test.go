package nl

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"isdc/compiler/model"
)

// lines lets a test write a line break as a bar.
func lines(text string) string { return strings.ReplaceAll(text, "|", "\n") }

// objectiveOf is a file of two free variables, one defined variable, one function and an objective.
func objectiveOf(segments string) string {
	return lines("g3 1 1 0 # a problem|2 0 1 0 0|0 1|0 0|0 2 0|0 1 0 1|0 0 0 0 0|0 0|0 0|0 0 1 0 0|b|3|3|" + segments + "|")
}

const constrained = "g3 1 1 0 #|2 1 1 1 0|1 0|0 0|1 0 0|0 0 0 1|0 1 0 0 0|2 1|0 0|0 0 0 0 0|" +
	"C0|o5|v0|n2|O0 1|n0|x1|1 3|r|0 1 4|b|2 0|0 0 7|k1|1|J0 2|0 0|1 2|G0 1|1 5|"

func mustRead(t *testing.T, content string) *model.Model {
	t.Helper()
	p, err := Read("m.nl", content, Names{})
	if err != nil {
		t.Fatal(err)
	}
	return p.Model
}

func TestOperatorsThatPyomoDoesNotWrite(t *testing.T) {
	const x, y = 3.0, -2.0
	for segments, want := range map[string]float64{
		"O0 0|o1|v0|v1":                         x - y,
		"O0 0|o6|v0|v1":                         5,
		"O0 0|o6|v1|v0":                         0,
		"O0 0|o11|3|v0|v1|s1":                   y,
		"O0 0|o12|3|v0|v1|l4":                   4,
		"O0 0|o76|v1|n3":                        -8,
		"O0 0|o77|v1":                           4,
		"O0 0|o78|n2|v0":                        8,
		"O0 0|o80|v1|v0":                        -8,
		"O0 0|o80|v0|v1":                        1.0 / 9,
		"O0 0|o80|n-2|v1":                       -0.25,
		"O0 0|o80|v1|n0":                        -1,
		"O0 0|o80|n-3|n2":                       -9,
		"O0 0|o64|3|n7|n-1e20|n0.1|n1e20|n9|v0": 0.3,
		"O0 0|o64|2|n4|n0|n1|v1":                -8,
		"O0 0|o64|3|n-1|n-1|n2|n1|n5|v0":        2*1 + 5*2,
		"O0 0|o64|3|n-1|n-1|n2|n1|n5|v1":        -2 + 1,
		"F0 0 1 gsl_sf_erf|O0 0|f0 1|v1":        math.Erf(y),
		"V2 1 0|0 4|o77|v1|O0 0|o3|v2|v1":       (4*x + y*y) / y,
		"S0 1 priority|0 9|d0|\r| #|O0 0|v0\r":  x,
	} {
		m := mustRead(t, objectiveOf(segments))
		if got := m.Graph.At([]float64{x, y}).Value(m.Solves[0].Objective); !(math.Abs(got-want) <= 1e-12) {
			t.Errorf("%s is %v, want %v", segments, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for segments, want := range map[string]string{
		"O0 0|o35|v0":               `15:2: error: cost uses the operator "if-then-else"`,
		"O0 0|o99|v0":               "15:2: error: cost uses the operator number 99",
		"F0 0 1 steam|O0 0|f0 1|v0": `16:2: error: cost calls the imported function "steam"`,
		"L0|n1":                     "14:2: error: the model has a logical constraint",
		"S0 1 sosno|2 1":            "15:1: error: there is no variable 2",
		"S4 1 sos|0 1.5":            "15:3: error: the suffix sos numbers sets",
		"S0 2 sosno|0 1|0 2":        "16:1: error: the suffix sosno of _svar[1] is given twice",
		"S0 0 ref|S0 0 ref":         "15:6: error: the suffix ref is given twice",
		"O0 0|v3":                   "15:2: error: there is no variable 3",
		"V2 0 0|v2":                 "before its definition",
		"O0 0|n1,5":                 `15:2: error: expected a number, not "1,5"`,
		"O0 0|n1 5":                 `15:4: error: expected the end of the line, not "5"`,
		"O0 0|n1e999":               "only a bound may be infinite",
		"O0 0|o54|999999999":        "cannot hold 999999999 items",
		"O0 0|v0|O0 0|v1":           "cost is given twice",
		"O0 0|o43|n0":               "cost is undefined",
		"O0 0|" + strings.Repeat("o41|", deepest) + "v0": "nested more than",
	} {
		if _, err := Read("m.nl", objectiveOf(segments), Names{Rows: []string{"cost"}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s gave %v, want %s", segments, err, want)
		}
	}
}

func binaryFile(order binary.ByteOrder, arithmetic int) string {
	content := []byte(lines(fmt.Sprintf("b3 1 1 0|1 0 1 0 0|0 1|0 0|0 1 0|0 0 %d 1|0 0 0 0 0|0 1|0 0|0 0 0 0 0|", arithmetic)))
	type i = int32
	for _, item := range []any{[]byte("S"), i(4), i(1), i(3), []byte("ref"), i(0), 2.5, []byte("b0"), -1.0, 8.0,
		[]byte("O"), i(0), i(0), []byte("o"), i(54), i(3), []byte("s"), int16(-7), []byte("l"), i(70000), []byte("n"), 0.5,
		[]byte("G"), i(0), i(1), i(0), 3.0} {
		content, _ = binary.Append(content, order, item)
	}
	return string(content)
}

func TestBinaryInBothByteOrders(t *testing.T) {
	for _, content := range []string{binaryFile(binary.LittleEndian, 1), binaryFile(binary.BigEndian, 2)} {
		m := mustRead(t, content)
		if v, got := m.Variables[0], m.Graph.At([]float64{2}).Value(m.Solves[0].Objective); v.Lo != -1 || v.Up != 8 || got != -7+70000+0.5+3*2 {
			t.Errorf("read %+v and the objective %v", v, got)
		}
	}
}

func TestTextAsWindowsSavesIt(t *testing.T) {
	text := strings.ReplaceAll(constrained, "|", "\r\n")
	utf16 := "\xff\xfe" + strings.Join(strings.Split(text, ""), "\x00") + "\x00"
	for _, content := range []string{text, "\ufeff" + text, utf16, strings.ReplaceAll(text, " ", "\u00a0"), strings.ReplaceAll(text, "\n", "")} {
		if v := mustRead(t, content).Variables[1]; v.Kind != model.Integer || v.Up != 7 || v.Start != 3 {
			t.Errorf("%q gave %+v", content, v)
		}
	}
}

func TestAFileCutShortIsRefused(t *testing.T) {
	for _, content := range []string{strings.TrimSpace(lines(constrained)), binaryFile(binary.LittleEndian, 1)} {
		mustRead(t, content)
		for length := range len(content) {
			if _, err := Read("m.nl", content[:length], Names{}); err == nil {
				t.Errorf("%q was read", content[:length])
			}
		}
	}
}

func integersOf(m *model.Model) (columns []int) {
	for j, v := range m.Variables {
		if v.Kind != model.Continuous {
			columns = append(columns, j)
		}
	}
	return columns
}

func TestCommentsDoNotMoveIntegers(t *testing.T) {
	// x*x <= 1, with the objective y*y + z.
	const file = "g3 1 1 0%s|3 1 1 0 0|1 1|0 0|1 2 0|0 0 0 1|%s|1 2|0 0|0 0 0 0 0|C0|o77|v0|O0 0|o77|v1|r|1 1|b|3|3|3|J0 1|0 0|G0 2|1 0|2 1|"
	for counts, want := range map[string][]int{"0 0 0 0 1": {1}, "0 0 0 1 0": {0}, "0 0 0 1 1": {0, 1}, "0 1 0 0 1": {1, 2}, "1 0 0 1 0": {0, 2}} {
		for _, comment := range []string{"", " # a problem"} {
			if got := integersOf(mustRead(t, lines(fmt.Sprintf(file, comment, counts)))); !slices.Equal(got, want) {
				t.Errorf("%s%s has the integers %v, want %v", counts, comment, got, want)
			}
		}
	}
}

func TestIntegersInAnotherOrderAreRefused(t *testing.T) {
	// The objective's class comes first, and the counts are sizes.
	const file = "g3 1 1 0|3 1 1 0 0|1 1|0 0|2 1 0|0 0 0 1|0 0 0 1 0|2 1|0 0|0 0 0 0 0|C0|o2|v1|v2|O0 0|o77|v0|r|1 1|b|3|3|3|J0 2|1 0|2 0|G0 1|0 0|"
	if _, err := Read("m.nl", lines(file), Names{}); err == nil || !strings.Contains(err.Error(), "7:1: error: it is unclear which variables are integer") {
		t.Errorf("got %v", err)
	}
}

func TestShortHeaders(t *testing.T) {
	for first, options := range map[string][]int{"g": nil, "G0": {}, "g3 1": {1, 0, 0}, "g2 0 3": {0, 3}} {
		p, err := Read("m.nl", lines(first+"|3 0 1|0 1|0 0|0 1|0 0|1 1|0 0|0 0|0 0 0 0 0|O0 0|o77|v0|b|3|3|3|"), Names{})
		if err != nil {
			t.Fatal(err)
		}
		v := p.Model.Variables
		if v[0].Kind != model.Continuous || v[1].Kind != model.Binary || v[2].Kind != model.Integer || !slices.Equal(p.Options, options) || p.TakesSuffixes {
			t.Errorf("%s gave %+v with %+v", first, p, v)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(lines(constrained))
	f.Add(withSets("S0 3 sosno|0 -1|1 -1|2 -1|S4 2 ref|0 2|1 1|S0 2 sos|0 16|3 16"))
	f.Add(objectiveOf("F0 0 1 gsl_sf_erf|V2 1 0|0 4|f0 1|v1|O0 0|o64|2|n-1|n0|n2|v2"))
	f.Add(binaryFile(binary.LittleEndian, 1))
	f.Fuzz(func(t *testing.T, content string) {
		p, err := Read("m.nl", content, Names{})
		if err != nil {
			if err.Error() == "" {
				t.Error("the error says nothing")
			}
			return
		}
		for _, v := range p.Model.Variables {
			if !(v.Lo <= v.Up) {
				t.Errorf("read %+v", v)
			}
		}
		p.Model.Check(make([]float64, len(p.Model.Variables)))
	})
}
