package screen_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/screen"
)

var underCom = confusables.Options{Profile: normalize.UTS46, Parent: "com"}

func TestHostCases(t *testing.T) {
	data, err := os.ReadFile("../testdata/cases/hosts.jsonl")
	testenv.Must(t, err)
	s := screener(t, underCom, screen.Options{}, "", "")
	for _, row := range testenv.JSON[struct {
		Name    string
		Verdict screen.Verdict
	}](t, data) {
		if r := check(t, s, row.Name); r.Verdict != row.Verdict {
			t.Errorf("%+q: got %v", row.Name, r.Findings)
		}
	}
	expect(t, s, map[string]string{
		"harbor\u30fbcom.net":                      "review fake-separator uncommon-character",
		"harbor\u4e00bank.com":                     "review fake-separator",
		"\U0001f512harbor.com":                     "review uncommon-character",
		"\U0001f512harbor.eth":                     "allow",
		"\u0645\u06cc\u200c\u0631\u0648\u0645.com": "allow",
	})
	const want = `this all-Cyrillic label reads as the Latin "copy"`
	if got := check(t, s, "\u0441\u043e\u0440\u0443.com").Findings[0].Message; got != want {
		t.Errorf("got %s", got)
	}
}

func TestQuietOnEverydayWords(t *testing.T) {
	lists, err := filepath.Glob(filepath.Join(testenv.SharedPath(t, "corpus/honest"), "words-*"))
	if err != nil || len(lists) == 0 {
		t.Fatalf("no word lists: %v", err)
	}
	for _, options := range []confusables.Options{{}, underCom} {
		s := screener(t, options, screen.Options{}, "", "")
		for _, list := range lists {
			valid, flagged := 0, 0
			for word := range strings.FieldsSeq(string(testenv.Shared(t, "corpus/honest/"+filepath.Base(list)))) {
				r := check(t, s, word)
				if r.Status != confusables.Normalized || r.Has(screen.MixedScript) || strings.Contains(word, ".") {
					continue
				}
				valid++
				flagged += min(len(r.Findings), 1)
			}
			t.Logf("%s under %s: %d of %d", filepath.Base(list), options.Profile, flagged, valid)
			if flagged*200 > valid || valid < 5000 {
				t.Error("over 0.5% are flagged")
			}
		}
	}
}

func TestChromiumsHostNames(t *testing.T) {
	top := strings.Join(strings.Fields(string(testenv.Shared(t, "corpus/chromium-idn-top.txt"))), " ")
	s := screener(t, underCom, screen.Options{}, "", top)
	total, flagged := map[string]int{}, map[string]int{}
	for line := range strings.Lines(string(testenv.Shared(t, "corpus/chromium-idn.tsv"))) {
		name, want, _ := strings.Cut(strings.TrimSpace(line), "\t")
		total[want]++
		if check(t, s, name).Verdict > screen.Allow {
			flagged[want]++
		}
	}
	t.Logf("flagged %v of %v", flagged, total)
	if flagged["unsafe"]*100 < total["unsafe"]*85 || flagged["safe"] > 3 {
		t.Fail()
	}
}
