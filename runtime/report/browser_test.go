package report

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/google/go-cmp/cmp"

	"isdc/compiler/ground"
	"isdc/runtime/job"
	"isdc/runtime/result"
)

// solved carries out a model as the command does.
func solved(ctx context.Context, t *testing.T, name, source string, options job.Options) *result.Run {
	t.Helper()
	m, found := ground.Compile(name, []byte(source), ground.Options{})
	if found.HasErrors() {
		t.Fatal(found)
	}
	run, err := job.Run(ctx, m, options)
	if err != nil {
		t.Fatal(err)
	}
	run.File = name
	return &run
}

func saved(t *testing.T, run *result.Run) (folder string) {
	t.Helper()
	folder = t.TempDir()
	for _, file := range Files(run, false) {
		var content bytes.Buffer
		if err := errors.Join(file.Write(&content), os.WriteFile(filepath.Join(folder, file.Name), content.Bytes(), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

// chromium starts a headless browser for a test and its subtests.
func chromium(t *testing.T) context.Context {
	t.Helper()
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Fatalf("%v; make test installs it", err)
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path),
		chromedp.Flag("disable-gpu", true), chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(release)
	browser, quit := chromedp.NewContext(allocator)
	t.Cleanup(quit)
	if err := chromedp.Do(browser, chromedp.Navigate("about:blank")); err != nil {
		t.Fatal(err)
	}
	return browser
}

// tab is an open report.
type tab struct {
	*testing.T
	ctx context.Context
}

// open shows a folder's report, moved away from the other files. The test fails if the page asks for anything else,
// throws an exception or breaks its own security policy.
func open(browser context.Context, t *testing.T, folder string, before ...func(tab)) tab {
	t.Helper()
	alone := filepath.Join(t.TempDir(), "report.html")
	if err := os.WriteFile(alone, []byte(contents(t, folder, "report.html")), 0o600); err != nil {
		t.Fatal(err)
	}
	address := (&url.URL{Scheme: "file", Path: alone}).String()
	ctx, closeTab := chromedp.NewContext(browser)
	b := tab{t, ctx}
	b.do(chromedp.EmulateViewport(1280, 900))
	var lock sync.Mutex
	var events []string
	b.check(chromedp.Listen(ctx, func(event any) {
		lock.Lock()
		defer lock.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			if e.Request.URL != "data:," {
				events = append(events, e.Request.URL)
			}
		case *runtime.EventExceptionThrown:
			events = append(events, fmt.Sprintf("exception: %+v", e.ExceptionDetails.Exception))
		case *log.EventEntryAdded:
			events = append(events, e.Entry.Text)
		}
	}))
	t.Cleanup(func() {
		closeTab()
		lock.Lock()
		defer lock.Unlock()
		if !slices.Equal(events, []string{address}) {
			t.Errorf("want only the request for the page itself; got %q", events)
		}
	})
	for _, prepare := range before {
		prepare(b)
	}
	b.do(chromedp.Navigate(address))
	return b
}

func contents(t *testing.T, folder, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(folder, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func (b tab) check(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	b.check(chromedp.Do(b.ctx, steps...))
}

func evaluate[T any](b tab, format string, args ...any) T {
	b.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](fmt.Sprintf(format, args...)))
	b.check(err)
	return value
}

// click uses the mouse, so it misses what is hidden or covered.
func (b tab) click(selector string, modifiers ...chromedp.Modifier) {
	b.Helper()
	at := evaluate[[]float64](b, `{ const e = document.querySelector(%q); e.scrollIntoView({block: "center"});
		const r = e.getBoundingClientRect(); [r.x + r.width / 2, r.y + r.height / 2] }`, selector)
	b.do(chromedp.MouseClickXY(at[0], at[1], chromedp.ButtonModifiers(modifiers...)))
}

func (b tab) press(keys string, modifiers ...chromedp.Modifier) {
	b.Helper()
	b.do(chromedp.KeyEvent(keys, chromedp.KeyModifiers(modifiers...)))
}

// texts reads the visible elements that match.
func (b tab) texts(selector string) []string {
	b.Helper()
	return evaluate[[]string](b, `[...document.querySelectorAll(%q)].filter(e => e.checkVisibility()).map(e => e.innerText.trim())`, selector)
}

func titledTable(title string) string { return fmt.Sprintf(`[data-title=%q]`, title) }

// row reads the visible cells after a name, or nothing if no visible row has it.
func (b tab) row(table, name string) []string {
	b.Helper()
	return evaluate[[]string](b, `[...document.querySelectorAll(%q + " tbody tr")].filter(r => r.checkVisibility() && r.cells[0].textContent === %q)
		.flatMap(r => [...r.cells].slice(1).filter(c => c.checkVisibility()).map(c => c.innerText))`, table, name)
}

func (b tab) want(got []string, want ...string) {
	b.Helper()
	if !slices.Equal(got, want) {
		b.Errorf("-want +got:\n%s", cmp.Diff(want, got))
	}
}
