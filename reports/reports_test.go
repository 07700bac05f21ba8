package reports_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/data"
	"github.com/ensscan/ensscan/internal/render/web"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/testenv/browser"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/reports"
	"github.com/ensscan/ensscan/screen"
)

func ExamplePairs() {
	entries := registry.Entries(new(confusables.Matcher), "market", "rnarket")
	pairs, err := audit.Pairs(context.Background(), entries, audit.Options{})
	if err == nil {
		err = reports.Pairs(os.Stdout, pairs, reports.Options{})
	}
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// A         B          LEVEL       SCORE  DIFFERENCES  VERDICT
	// [m]arket  [rn]arket  confusable  0.750  rn for m     review
	//
	// Brackets mark what differs. A match is evidence of likeness, not of intent.
	//
	// 2 names; 1 pair, 0 to block, 1 to review
}

var names = []string{
	"wallet", "wa11et", "w\u0430llet", "wallet\u200d", "100", "l00", "=1+1", "a\xffb", "1.\u0633.eth", "\u0633.1.eth",
	"<img src=x onerror=window.ran=1>", "<img src=x onerror=window.ran=l>", "</script><script>window.ran=1</script>",
}

// writers returns a writer for each kind of report on names.
func writers(t *testing.T) map[string]func(io.Writer, reports.Options) error {
	m := new(confusables.Matcher)
	entries := registry.Entries(m, names...)
	report, err := audit.Run(t.Context(), entries, audit.Options{})
	testenv.Must(t, err)
	pairs, err := audit.Pairs(t.Context(), entries, audit.Options{})
	testenv.Must(t, err)
	index := registry.New(m)
	_, err = index.Add(t.Context(), registry.Entries(m, "wallet", names[10]))
	testenv.Must(t, err)
	s, err := screen.New(screen.Options{Indexes: []*registry.Index{index}})
	testenv.Must(t, err)
	check := func(e registry.Entry) (screen.Result, error) { return s.CheckEntry(t.Context(), e) }
	checks := ordered.Map(entries, 4, check)
	return map[string]func(io.Writer, reports.Options) error{
		"audit": func(w io.Writer, o reports.Options) error { return reports.Audit(w, report, o) },
		"pairs": func(w io.Writer, o reports.Options) error { return reports.Pairs(w, pairs, o) },
		"check": func(w io.Writer, o reports.Options) error { return reports.Checks(w, checks, o) },
	}
}

func TestGolden(t *testing.T) {
	page := web.Report()
	// The page's own markup is tested in a browser, and the tables' hash moves with every curated entry.
	steady := strings.NewReplacer(page.Head, "(head)\n", page.Tail, "(tail)\n", data.TablesHash, "(hash)")
	for kind, write := range writers(t) {
		for _, format := range reports.Formats() {
			var out strings.Builder
			testenv.Must(t, write(&out, reports.Options{Format: format}))
			golden := filepath.Join("testdata", kind+"."+string(format)+".golden")
			testenv.Golden(t, golden, steady.Replace(out.String()))
			if err := write(brokenWriter{}, reports.Options{Format: format}); err == nil {
				t.Errorf("%s as %s: a failed write went unnoticed", kind, format)
			}
		}
	}
}

type brokenWriter struct{}

func (brokenWriter) Write([]byte) (int, error) { return 0, os.ErrClosed }

func TestAReportIsItsOwnBaseline(t *testing.T) {
	var out bytes.Buffer
	testenv.Must(t, writers(t)["audit"](&out, reports.Options{Format: reports.JSON}))
	baseline, err := reports.ReadBaseline(&out)
	testenv.Must(t, err)
	entries := registry.Entries(new(confusables.Matcher), names...)
	report, err := audit.Run(t.Context(), entries, audit.Options{Baseline: baseline})
	if err != nil || len(report.Groups)+len(report.Flagged) > 0 || report.Summary.Known == 0 {
		t.Errorf("got %+v, %v", report, err)
	}
}

func TestInChromium(t *testing.T) {
	const (
		titles = `[...document.querySelectorAll("#list h3")].map((h) => h.textContent).join("|")`
		listed = `document.getElementById("list").textContent`
		marks  = `[...document.querySelectorAll(".pair mark")]` +
			`.map((m) => m.textContent + getComputedStyle(m.parentNode).unicodeBidi)`
		effects = `[window.ran, document.images.length, document.scripts.length, ` +
			`performance.getEntriesByType("resource").length]`
	)
	for kind, write := range writers(t) {
		var out bytes.Buffer
		testenv.Must(t, write(&out, reports.Options{Format: reports.HTML}))
		// Without its policy, only the page's own care keeps the names inert.
		page := strings.Replace(out.String(), "Content-Security-Policy", "Not-A-Policy", 1)
		if kind != "audit" {
			page = out.String()
		}
		path := filepath.Join(t.TempDir(), "report.html")
		testenv.Must(t, os.WriteFile(path, []byte(page), 0o600))
		tab := browser.Open(t, "file://"+path)
		choose := func(id, value string) {
			element := `document.getElementById("` + id + `")`
			tab.Eval(`Object.assign(` + element + `, {value: "` + value + `"}).dispatchEvent(new Event("change"))`)
		}
		tab.Expect(listed+`.includes("<img")`, "true")
		tab.Expect(`document.getElementById("charts").textContent.includes("An invisible character")`, "true")
		if kind == "audit" {
			choose("level", "equivalent")
			tab.Expect(titles, "wallet")
			tab.Expect(marks, "U+200Disolate,U+200Disolate,U+200Disolate")
			tab.Eval(`document.querySelector("#list summary").click()`)
			tab.Expect(`document.querySelector(".points mark")?.textContent`, "U+200D")
			choose("view", "flagged names (9)")
			tab.Expect(listed+`.includes("</script><script>window.ran=1</script>")`, "true")
			choose("view", "groups (4)")
		}
		tab.Type("search", "L00")
		tab.Expect(titles, map[string]string{"audit": "100", "pairs": "100", "check": "l00"}[kind])
		tab.Expect(effects, ",0,2,0")
	}
}

func TestALargeReportIsPackedAndOpens(t *testing.T) {
	var many []string
	for i := range 3000 {
		many = append(many, fmt.Sprint("wallet", i), fmt.Sprint("wa11et", i))
	}
	report, err := audit.Run(t.Context(), registry.Entries(nil, many...), audit.Options{})
	testenv.Must(t, err)
	var out bytes.Buffer
	testenv.Must(t, reports.Audit(&out, report, reports.Options{Format: reports.HTML}))
	var migration bytes.Buffer
	withMigration := *report
	withMigration.Against = new(audit.Migration)
	testenv.Must(t, reports.Audit(&migration, &withMigration, reports.Options{Format: reports.HTML}))
	if !strings.Contains(out.String(), `"first":`) || strings.Contains(migration.String(), `"first":`) {
		t.Error("the first groups are for a page that opens with groups, and only for that")
	}
	if out.Len() > 300<<10 {
		t.Errorf("the page has %d bytes", out.Len())
	}
	path := filepath.Join(t.TempDir(), "report.html")
	testenv.Must(t, os.WriteFile(path, out.Bytes(), 0o600))
	tab := browser.Open(t, "file://"+path)
	tab.Type("search", "wallet2999.eth")
	tab.Expect(`document.getElementById("count").textContent`, "1 of 3,000 groups match")
	const reviewed = `[...document.querySelectorAll("#list .badge.review")].map((b) => b.previousSibling.textContent)`
	tab.Expect(reviewed, "look-alike")
}

func TestABadBaselineIsExplainedInTheUsersTerms(t *testing.T) {
	written := func(kind string, format reports.Format) string {
		var out strings.Builder
		testenv.Must(t, writers(t)[kind](&out, reports.Options{Format: format}))
		return out.String()
	}
	for content, want := range map[string]string{
		written("check", reports.JSON):           "it is a list, such as check and pairs write",
		written("pairs", reports.JSON):           "it is a list, such as check and pairs write",
		written("audit", reports.JSONLines):      "lacks the summary or the groups",
		written("audit", reports.HTML):           "it is not JSON",
		written("audit", reports.JSON)[:200]:     "it is cut short",
		`{"summary":{},"groups":[{"anchor":1}]}`: "an unexpected number at byte 35",
		"":                                       "it is empty",
	} {
		_, err := reports.ReadBaseline(strings.NewReader(content))
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "struct") {
			t.Errorf("%.40q: got %v, want %q", content, err, want)
		}
	}
}
