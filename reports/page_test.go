package reports_test

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/testenv/browser"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/reports"
	"github.com/ensscan/ensscan/screen"
)

func openPage(t *testing.T, write func(io.Writer) error) *browser.Tab {
	t.Helper()
	var page bytes.Buffer
	testenv.Must(t, write(&page))
	path := filepath.Join(t.TempDir(), "report.html")
	testenv.Must(t, os.WriteFile(path, page.Bytes(), 0o600))
	return browser.Open(t, "file://"+path)
}

// textsOf is an expression for the text of what a selector finds.
func textsOf(selector string) string {
	return `[...document.querySelectorAll("` + selector + `")].map((e) => e.textContent).join("|")`
}

func TestAnAuditsPageAnswersFirstAndItsChartAgreesWithItsCards(t *testing.T) {
	const us, um, thumb = "\U0001F1FA\U0001F1F8", "\U0001F1FA\U0001F1F2", "\U0001F44D"
	entries := registry.Entries(nil,
		"wallet", "wa11et", "vvallet", "w\u0430llet", "wallet\u200d", us+"shop", um+"shop",
		"ooooo", "o0ooo", "oo0oo", thumb+"\U0001F3FB"+"up", thumb+"\U0001F3FC"+"up", "meadow",
	)
	year := 2000
	dated := ordered.Each(entries, func(e registry.Entry) registry.Entry {
		year++
		e.Date = e.Date.AddDate(year, 0, 0)
		return e
	})
	report, err := audit.Run(t.Context(), dated, audit.Options{})
	testenv.Must(t, err)
	tab := openPage(t, func(w io.Writer) error { return reports.Audit(w, report, reports.Options{Format: reports.HTML}) })
	tab.Expect(textsOf("h1"), "Of 13 names, 8 need your attention: 2 to block and 6 to review.")
	tab.Expect(textsOf("#list .card:first-child > .head .soft")+`.split(" · ")[0]`, "4 look-alikes, 2 live threats")
	tab.Expect(textsOf("#charts .card:first-child .bars > span"), "wallet|4|"+us+"shop|1")
	const top = `.getBoundingClientRect().top`
	for _, width := range []int{1280, 390} {
		tab.FitsWidth("audit", width)
		tab.Expect(`document.getElementById("list")`+top+` < document.getElementById("charts")`+top, "true")
	}
}

func TestABrandScansPageHasALineForEachName(t *testing.T) {
	m, err := confusables.NewMatcher(confusables.Options{Profile: normalize.UTS46})
	testenv.Must(t, err)
	index := registry.New(m)
	_, err = index.Add(t.Context(), registry.Protect(registry.Entries(m, "tailspin.com", "tailspin.io")))
	testenv.Must(t, err)
	s, err := screen.New(screen.Options{Matcher: m, Indexes: []*registry.Index{index}})
	testenv.Must(t, err)
	const long = "tailspin-account-verification.example"
	results := s.Scan(t.Context(), registry.Entries(m, long, "TAILSPIN.net", "a b.org", "tai1spin.io"), screen.Review)
	o := reports.Options{Format: reports.HTML}
	o.Counts = func() reports.Counts { return reports.Counts{Names: 3019, Block: 2, Review: 2} }
	tab := openPage(t, func(w io.Writer) error { return reports.Checks(w, results, o) })

	tab.Expect(textsOf("h1"), "Of 3,019 names, 4 need your attention: 2 to block and 2 to review.")
	tab.Expect(textsOf("#list h3"), "tailspin|Flagged for other reasons")
	tab.Expect(textsOf(".who"), "tai1spin.io|TAILSPIN.net|"+long+"|a b.org")
	tab.Eval(`document.querySelectorAll(".hit").forEach((hit, i) => (hit.open = i === 1 || i === 2))`)
	tab.Expect(textsOf(".hit:nth-child(2) .in-sans"), "tailspin.com|TAILSPIN.net")
	tab.Expect(textsOf(".hit:nth-child(2) .in-sans mark")+`.replaceAll("|", "")`, ".com.net")

	tab.Eval(`document.getElementById("filters").open = true`)
	tab.FitsWidth("scan", 390)
	const isBroken = `(name) => [...name.childNodes].some((word) => {
		const range = new Range();
		range.selectNodeContents(word);
		return new Set([...range.getClientRects()].map((box) => box.top)).size > 1;
	})`
	tab.Expect(`[...document.querySelectorAll(".name")].filter(`+isBroken+`).length`, "0")
	const isClipped = `(select) => {
		const pen = document.createElement("canvas").getContext("2d");
		pen.font = getComputedStyle(select).font;
		const widest = Math.max(...[...select.options].map((option) => pen.measureText(option.text).width));
		return select.offsetWidth > 0 && widest > select.offsetWidth - 30;
	}`
	tab.Expect(`[...document.querySelectorAll("select")].filter(`+isClipped+`).length`, "0")
}

func TestAnAuditForBrandsOpensByBrandAndDecodesPunycode(t *testing.T) {
	m, err := confusables.NewMatcher(confusables.Options{Profile: normalize.UTS46})
	testenv.Must(t, err)
	brands := registry.Entries(m, "tailspin.com", "tailspin.io", "b\u00fccher.de", "\u65e5\u672c\u8a9e.jp")
	options := audit.Options{Matcher: m}
	options.Protected, err = ordered.Collect(registry.Protect(brands))
	testenv.Must(t, err)
	entries := registry.Entries(m, "xn--bcher-kva.com", "xn--wgv71a119e.net", "ta1lspin.com", "ta1lspin.io")
	report, err := audit.Run(t.Context(), entries, options)
	testenv.Must(t, err)
	if first := report.Groups[0]; first.Verdict != screen.Block {
		t.Errorf("%s comes before a brand with a name to block", first.Anchor.Text)
	}
	tab := openPage(t, func(w io.Writer) error { return reports.Audit(w, report, reports.Options{Format: reports.HTML}) })
	const decoded = "xn--bcher-kva.com (b\u00fccher.com)|xn--wgv71a119e.net (\u65e5\u672c\u8a9e.net)"
	tab.Expect(textsOf(".who"), "ta1lspin.com|ta1lspin.io|"+decoded)
	tab.Expect(textsOf("#charts .card:first-child .bars > span")+`.slice(0, 11)`, "tailspin|2|")
	tab.Type("search", "cher.com")
	tab.Expect(textsOf(".who mark")+`.replaceAll("|", "")`, ".com")
}

func TestThePairsChartNamesOnlyVictims(t *testing.T) {
	var entries []registry.Entry
	owners := map[string]string{"orchard": "0xA", "0rchard": "0xa"}
	for i, name := range []string{"wallet", "wa11et", "vvallet", "market", "rnarket", "orchard", "0rchard"} {
		spelling := confusables.Spelling{Text: name, Parent: "eth"}
		entries = append(entries, registry.Entry{Spelling: spelling, Owner: owners[name], Date: time.Unix(1e9+int64(i), 0)})
	}
	pairs, err := audit.Pairs(t.Context(), ordered.Of(entries...), audit.Options{})
	testenv.Must(t, err)
	tab := openPage(t, func(w io.Writer) error { return reports.Pairs(w, pairs, reports.Options{Format: reports.HTML}) })
	tab.Expect(textsOf("#charts .card:first-child .bars > span"), "wallet|2|market|1")
}
