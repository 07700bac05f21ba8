// Package browser drives a real Chromium in tests.
package browser

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/ensscan/ensscan/internal/testenv"
)

// Tab is an open page.
type Tab struct {
	t   testing.TB
	ctx context.Context
}

// Open starts Chromium, found as $ENSSCAN_TEST_CHROMIUM or on the path, and loads url.
func Open(t testing.TB, url string) *Tab {
	t.Helper()
	path, err := exec.LookPath(cmp.Or(os.Getenv("ENSSCAN_TEST_CHROMIUM"), "chromium"))
	if err != nil {
		testenv.Missing(t, "needs Chromium on the path, or at ENSSCAN_TEST_CHROMIUM")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path),
		chromedp.DisableGPU,
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	)
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, expire := context.WithTimeout(context.WithoutCancel(t.Context()), 3*time.Minute)
	ctx, stop := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() { closeTab(); stop(); expire() })
	testenv.Must(t, chromedp.Do(ctx, chromedp.Navigate(url)))
	return &Tab{t, ctx}
}

// Type presses keys in the element with the given id.
func (tab *Tab) Type(id, keys string) {
	tab.t.Helper()
	testenv.Must(tab.t, chromedp.Do(tab.ctx, chromedp.SendKeys(chromedp.CSS("#"+id), keys)))
}

// Eval returns the value of a JavaScript expression as a string.
func (tab *Tab) Eval(expression string) string {
	tab.t.Helper()
	value, err := chromedp.Run(tab.ctx, chromedp.Evaluate[string]("String("+expression+")"))
	testenv.Must(tab.t, err)
	return value
}

// Expect waits a while for an expression to have the wanted value.
func (tab *Tab) Expect(expression, want string) {
	tab.t.Helper()
	got := tab.Eval(expression)
	deadline := time.Now().Add(15 * time.Second)
	for got != want && time.Now().Before(deadline) {
		time.Sleep(20 * time.Millisecond)
		got = tab.Eval(expression)
	}
	if got != want {
		tab.t.Errorf("%s\n got %+q\nwant %+q", expression, got, want)
	}
}

// Press presses keys wherever the focus is.
func (tab *Tab) Press(keys string) {
	tab.t.Helper()
	testenv.Must(tab.t, chromedp.Do(tab.ctx, chromedp.KeyEvent(keys)))
}

// FitsWidth fails the test if the page is wider than a window of some pixels.
// If $ENSSCAN_TEST_SCREENSHOTS names a folder, it saves a picture there for a person to look at.
func (tab *Tab) FitsWidth(name string, width int) {
	tab.t.Helper()
	testenv.Must(tab.t, chromedp.Do(tab.ctx, chromedp.EmulateViewport(int64(width), 900)))
	tab.Expect("document.documentElement.scrollWidth <= innerWidth", "true")
	if dir := os.Getenv("ENSSCAN_TEST_SCREENSHOTS"); dir != "" {
		picture, err := chromedp.Run(tab.ctx, chromedp.CaptureScreenshot())
		testenv.Must(tab.t, err)
		testenv.Must(tab.t, os.WriteFile(filepath.Join(dir, fmt.Sprintf("%s-%d.png", name, width)), picture, 0o644))
	}
}
