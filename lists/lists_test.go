package lists_test

import (
	"iter"
	"os"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/lists"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

type entrySeq = iter.Seq2[registry.Entry, error]

func dns(t *testing.T) *confusables.Matcher {
	m, err := confusables.NewMatcher(confusables.Options{Profile: normalize.UTS46})
	testenv.Must(t, err)
	return m
}

// Each link gets its verdict in a first check, in a scan, and in an audit that also has its host without the link.
func TestLinkCases(t *testing.T) {
	rows, err := os.ReadFile("../testdata/cases/links.jsonl")
	testenv.Must(t, err)
	m := dns(t)
	for _, row := range testenv.JSON[struct {
		Protect    []string
		Name, Want string
	}](t, rows) {
		read := func(before string) entrySeq {
			return lists.Read(strings.NewReader(before+row.Name+"\n"), lists.Options{Matcher: m})
		}
		index := registry.New(m)
		_, err := index.Add(t.Context(), registry.Protect(registry.Entries(m, row.Protect...)))
		testenv.Must(t, err)
		s, err := screen.New(screen.Options{Indexes: []*registry.Index{index}})
		testenv.Must(t, err)
		var checked, scanned screen.Verdict
		for e, err := range read("") {
			testenv.Must(t, err)
			r, err := s.CheckEntry(t.Context(), e)
			testenv.Must(t, err)
			checked = max(checked, r.Verdict)
		}
		for r, err := range s.Scan(t.Context(), read(""), screen.Allow) {
			testenv.Must(t, err)
			scanned = max(scanned, r.Verdict)
		}
		options := audit.Options{Matcher: m, Protected: []registry.Entry{{Spelling: m.Spell(row.Protect[0])}}}
		report, err := audit.Run(t.Context(), read("meadow.org\n"), options)
		testenv.Must(t, err)
		isRight := checked.String() == row.Want || row.Want == "flag" && checked > screen.Allow
		if audited := report.Summary.Worst(); !isRight || scanned != checked || audited != checked {
			t.Errorf("%s: got %v, %v and %v, want %s", row.Name, checked, scanned, audited, row.Want)
		}
	}
}

func TestProtectAgreesWithAProtectedList(t *testing.T) {
	for _, m := range []*confusables.Matcher{dns(t), nil} {
		for _, text := range []string{"https://zorvanex.com/", "www.zorvanex.com", "*.zorvanex.com", "zorvanex[.]com"} {
			fromList := lists.Read(strings.NewReader(text), lists.Options{Matcher: m, Protected: true})
			for _, entries := range []entrySeq{fromList, registry.Protect(registry.Entries(m, text))} {
				for e, err := range entries {
					if err != nil || e.Text != "zorvanex.com" || e.Protection != registry.ProtectedName {
						t.Errorf("%s: got %+v, %v", text, e, err)
					}
				}
			}
		}
	}
}

func TestOptions(t *testing.T) {
	var got []string
	options := lists.Options{Column: "url", Keep: []string{"name"}, Note: func(note string) { got = append(got, note) }}
	for e, err := range lists.File("../testdata/cases/feeds/title-link.csv", options) {
		testenv.Must(t, err)
		got = append(got, e.Text+" "+(*e.Kept)[0].Column)
	}
	if len(got) < 4 || got[0] != "harb0r.com name" || !strings.Contains(strings.Join(got[3:], ""), "url") {
		t.Errorf("got %q", got)
	}
	for want, options := range map[string]lists.Options{"unknown format": {Format: "pdf"}, "no such file": {}} {
		for _, err := range lists.File("missing.txt", options) {
			if err == nil || !strings.Contains(err.Error(), want) && !os.IsNotExist(err) {
				t.Errorf("got %v, want %s", err, want)
			}
		}
	}
}
