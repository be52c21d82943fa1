package report

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"isdc/examples"
	"isdc/runtime/job"
)

func TestPageInChromium(t *testing.T) {
	browser := chromium(t)
	example := func(name string) string {
		source, _ := examples.Text(name)
		return saved(t, solved(t.Context(), t, name+".isd", source, job.Options{}))
	}
	benzene, tradeoff := example("benzene"), example("tradeoff")
	t.Run("benzene", func(t *testing.T) { pickInBenzene(open(browser, t, benzene)) })
	t.Run("compare", func(t *testing.T) { compareTwo(open(browser, t, tradeoff)) })
	t.Run("keyboard", func(t *testing.T) { useKeyboard(open(browser, t, tradeoff)) })
	t.Run("sort", func(t *testing.T) { sortAndFilter(open(browser, t, benzene)) })
	t.Run("phone and paper", func(t *testing.T) { fitPhoneAndPaper(open(browser, t, benzene)) })
	t.Run("no scripts", func(t *testing.T) {
		b := open(browser, t, tradeoff, func(b tab) {
			_, err := chromedp.Call(b.ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})
			b.check(err)
		})
		b.want(b.texts("select, th button"))
		b.want(b.texts(titledTable("Points")+" td:nth-child(2)"), "152", "160", "173", "196", "228", "274")
		b.want(b.row(values, "feed")[:1], "100")
		if dots := b.texts(".dot"); len(dots) != 6 {
			t.Errorf("%d points are plotted", len(dots))
		}
	})
	t.Run("hostile text", func(t *testing.T) { keepTextAsText(browser, t) })
}

const values = `[data-title="Values"]`

func (b tab) near(cell string, want, tolerance float64) {
	b.Helper()
	text, _, _ := strings.Cut(cell, "\n")
	if got, err := strconv.ParseFloat(text, 64); err != nil || math.Abs(got-want) > tolerance {
		b.Errorf("got %q; want %g", cell, want)
	}
}

// The expected figures are those of the separate calculation in examples/benzene_test.go.
func pickInBenzene(b tab) {
	b.near(b.row(".card", "TAC")[0], 814.146, 0.1)
	b.want(b.row(titledTable("Chosen disjuncts"), "shells"), "divided_wall\nboth columns are built in one shell")
	b.want(b.row(titledTable("Binding constraints"), "V <= 26")[:2], "binds", "bound")
	b.want(b.row(values, "shells(first).height"))

	b.click(`.dot[data-number="8"]`)
	b.near(b.row(".card", "TAC")[0], 1052.26, 3)
	b.near(b.row(".card", "FEI")[0], 113.312, 0.02)
	b.near(b.row(values, "V")[0], 17.659, 0.02)
	b.want(b.row(values, "V")[1:], "5", "26", "reactor volume, m3")
	b.want(b.row(".card", "coupled"), "AB")
	b.want(b.row(titledTable("Chosen disjuncts"), "shells"), "otherwise")
	b.want(b.row(titledTable("Binding constraints"), "V <= 26"))
	b.want(b.row(values, "shell.height"))
	b.want(b.texts(".search h3"), "Convergence at point 8")
	b.want(b.texts(".band.x"), "intermediate")
	b.want(b.texts(".band.y"))
	if !slices.ContainsFunc(b.texts(".typeset .ts-term"), func(text string) bool { return strings.Contains(text, "divided") }) {
		b.Error("the typeset model lacks the disjunct of the divided wall")
	}
}

func compareTwo(b tab) {
	b.click(`.dot[data-number="2"]`)
	b.click(titledTable("Points")+" tbody tr:nth-child(5) td:nth-child(2)", chromedp.ModifierShift)
	b.want(b.texts(".card th"), "Name", "Point 2", "Point 5", "Change")
	b.want(b.row(".card", "cost"), "160", "228", "+68\n+42.5%")
	b.want(b.row(values, "tube")[:3], "false", "true", "differs")
	b.press(kb.Escape)
	b.want(b.row(".card", "cost"), "160")
}

func useKeyboard(b tab) {
	tabTo := func(selector string) {
		for presses := 0; !evaluate[bool](b, `document.activeElement.matches(%q)`, selector); presses++ {
			if presses == 20 {
				b.Fatalf("Tab does not reach %s", selector)
			}
			b.press(kb.Tab)
		}
	}
	tabTo(".dot")
	b.press(kb.ArrowLeft + kb.ArrowLeft)
	b.want(b.row(".card", "cost"), "173")
	b.press(kb.ArrowUp, chromedp.ModifierShift)
	b.want(b.row(".card", "cost")[:2], "173", "196")
	b.press(kb.Escape + kb.Home)
	b.want(b.row(".card", "cost"), "274")
	tabTo("select.first")
	b.press(kb.ArrowUp)
	tabTo("select.second")
	b.press(strings.Repeat(kb.ArrowDown, 6)) // past the picked point
	b.want(b.row(".card", "cost")[:2], "228", "274")
	tabTo(titledTable("Points") + " th:nth-child(3) button")
	b.press(kb.Enter)
	b.want(b.texts(titledTable("Points")+" td:nth-child(3)"), "2", "4", "6", "8", "10", "12")
	tabTo("td button")
	b.press(kb.ArrowDown)
	b.want(b.row(".card", "cost")[:1], "196")
}

func sortAndFilter(b tab) {
	numbers := func() (found []float64) {
		for _, text := range b.texts(values + " td:nth-child(2)") {
			if x, err := strconv.ParseFloat(strings.Fields(text)[0], 64); err == nil {
				found = append(found, x)
			}
		}
		return found
	}
	const heading = values + " th:nth-child(2) button"
	b.click(heading)
	b.click(`.dot[data-number="15"]`)
	rising := numbers()
	b.click(heading)
	falling := numbers()
	if slices.Reverse(falling); len(rising) < 100 || !slices.IsSorted(rising) || !slices.Equal(rising, falling) {
		b.Errorf("ascending %v; descending, reversed %v", rising, falling)
	}
	b.click(heading)
	b.want(b.texts(values + " td:first-child")[:3], "TAC", "FEI", "V")
	b.click(values + " input[type=search]")
	b.press("reactor vol")
	b.want(b.texts(values+" td:first-child"), "V")
}

func fitPhoneAndPaper(b tab) {
	b.click(`.dot[data-number="14"]`, chromedp.ModifierShift)
	b.do(chromedp.EmulateViewport(360, 800))
	if width := evaluate[int](b, "document.documentElement.scrollWidth"); width > 360 {
		b.Errorf("the page is %d pixels wide", width)
	}
	b.do(chromedp.EmulateViewport(680, 800)) // A4, less its margins
	_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: "print"})
	b.check(err)
	b.want(b.texts("select, input, nav"))
	b.want(evaluate[[]string](b, `[...document.querySelectorAll(".scroll")]
		.filter(e => e.scrollHeight > e.clientHeight + 1 || e.scrollWidth > e.clientWidth + 1).map(e => e.innerText.slice(0, 40))`))
	pdf, err := chromedp.Run(b.ctx, chromedp.PrintToPDF())
	if b.check(err); !bytes.HasPrefix(pdf, []byte("%PDF")) {
		b.Error("it printed no PDF")
	}
}

const (
	hostileLabel       = `=1+1</script><img src=x onerror=alert(1)>"&amp;]]><!--`
	hostileDescription = `@SUM(A1)</script></title></text><script>alert('x')</script>;=cmd|{{.}}`
	hostileComment     = "# </pre></style><iframe src=x></iframe> <!--<script>"
	hostileFile        = `=<b onclick="x">'&.isd`
	hostileModel       = hostileComment + `
set i / '` + hostileLabel + `', plain /;
variable x(i) "` + hostileDescription + `" in [0, 4];
boolean on(i) "` + hostileDescription + `";
disjunction d(i) "` + hostileDescription + `" { when on(i) { x(i) >= 3; } otherwise { x(i) <= 1; } }
equation need(i) "` + hostileDescription + `".. valid(x(i), 2, 3, "` + hostileDescription + `") >= 0.5;
solve minimizing sum(i, x(i));
sweep front minimizing -x('` + hostileLabel + `') epsilon minimizing x('` + hostileLabel + `') points 5;
display x, on;`
)

func keepTextAsText(browser context.Context, t *testing.T) {
	folder := saved(t, solved(t.Context(), t, hostileFile, hostileModel, job.Options{}))
	b := open(browser, t, folder)
	b.click(`.dot[data-number="3"]`, chromedp.ModifierShift)
	b.want(evaluate[[]string](b, `[...document.querySelectorAll(
		"img, iframe, b, [onerror], [onclick], [src], a:not([href^='#']), script:not([type], body > :last-child)")].map(e => e.outerHTML)`))
	b.want(b.texts("h1"), hostileFile)
	b.want(b.texts(".listing span")[:1], hostileComment)
	b.want(b.row("#result-1 "+values, "x("+hostileLabel+")"), "0.5", "0", "4", hostileDescription)
	b.want(b.row("#result-2 "+titledTable("Chosen disjuncts"), "d("+hostileLabel+")")[:2], "on("+hostileLabel+")\n"+hostileDescription, "otherwise")

	var drawn string
	for decoder := xml.NewDecoder(strings.NewReader(contents(t, folder, "sweep-front.svg"))); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		b.check(err)
		if e, ok := token.(xml.StartElement); ok && !slices.Contains([]string{"svg", "g", "path", "text"}, e.Name.Local) {
			t.Errorf("the plot has the element %s", e.Name.Local)
		} else if text, ok := token.(xml.CharData); ok {
			drawn += string(text)
		}
	}
	if !strings.Contains(drawn, "=1+1</script><img src=x") {
		t.Errorf("the plot lacks the label: %s", drawn)
	}
	for _, name := range []string{"solves.csv", "values.csv", "terms.csv", "marginals.csv", "sweep-front.csv"} {
		records, err := csv.NewReader(strings.NewReader(contents(t, folder, name))).ReadAll()
		if err != nil || len(records) < 2 {
			t.Fatalf("%s: %v, %v", name, records, err)
		}
		for _, cell := range strings.Split(strings.Join(slices.Concat(records...), ";"), ";") {
			if _, err := strconv.ParseFloat(cell, 64); err != nil && strings.IndexAny(cell, "=+-@") == 0 {
				t.Errorf("%s has the formula %s", name, cell)
			}
		}
	}
}
