package screen_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// screener takes two lists of names, each in one string.
func screener(t *testing.T, matching confusables.Options, opts screen.Options, known, listed string) *screen.Screener {
	t.Helper()
	m, err := confusables.NewMatcher(matching)
	testenv.Must(t, err)
	index := registry.New(m)
	_, err = index.Add(t.Context(), registry.Entries(m, strings.Fields(known)...))
	testenv.Must(t, err)
	_, err = index.Add(t.Context(), registry.Protect(registry.Entries(m, strings.Fields(listed)...)))
	testenv.Must(t, err)
	opts.Indexes = []*registry.Index{index}
	s, err := screen.New(opts)
	testenv.Must(t, err)
	return s
}

// expect checks each name's verdict and finding codes.
func expect(t *testing.T, s *screen.Screener, want map[string]string) {
	t.Helper()
	for name, want := range want {
		r, err := s.Check(t.Context(), name)
		testenv.Must(t, err)
		got := r.Verdict.String()
		for _, f := range r.Findings {
			got += " " + string(f.Code)
		}
		if got != want {
			t.Errorf("%+q: got %q, want %q", name, got, want)
		}
	}
}

func TestCases(t *testing.T) {
	data, err := os.ReadFile("../testdata/cases/names.jsonl")
	testenv.Must(t, err)
	for _, row := range testenv.JSON[struct {
		Name    string
		Profile normalize.Profile
		Verdict screen.Verdict
		Finding screen.Code
	}](t, data) {
		s := screener(t, confusables.Options{Profile: row.Profile}, screen.Options{}, "", "")
		r, err := s.Check(t.Context(), row.Name)
		if err != nil || r.Verdict != row.Verdict || row.Finding == "" && len(r.Findings) > 0 ||
			row.Finding != "" && !r.Has(row.Finding) {
			t.Errorf("%+q: got %v %v, %v; want %v %s", row.Name, r.Verdict, r.Findings, err, row.Verdict, row.Finding)
		}
	}
}

func TestNamesOnTheirOwn(t *testing.T) {
	expect(t, screener(t, confusables.Options{}, screen.Options{}, "", ""), map[string]string{
		"wallet\u200b": "review invisible unnormalized",
		"\u2764\ufe0f": "allow unnormalized",
		"\u03beth":     "allow",
		"\u03c0day":    "allow",
		"\u0661\u06f4": "review mixed-numbers",
		"\u0633\u0644\u0627\u0645.\u0639\u0644\u064a.eth": "allow",
		"\u0633.1.eth":        "review bidi-order",
		"1.\u0633.\u0639.eth": "review bidi-order",
		"xn--wllet-4ve":       "block invalid punycode mixed-script",
		"0xdeadbeef":          "allow",
	})
	s := screener(t, confusables.Options{Labels: true}, screen.Options{}, "", "")
	expect(t, s, map[string]string{"wallet.eth": "block invalid dot-in-label"})
	expect(t, screener(t, confusables.Options{Profile: normalize.UTS46}, screen.Options{}, "", ""), map[string]string{
		"i\u0307.com": "review hidden-mark",
		"\u0645\u06cc\u200c\u0631\u0648\u0645.ir":      "allow",
		"\u0430\u0440\u0435.com.au":                    "review script-conflict",
		"\u0430\u0440\u0435.com.ua":                    "allow",
		"\u0430\u0440\u0435.example.com":               "review script-conflict",
		"\u03bf\u03c1\u03b1.gr":                        "allow",
		"\u0441\u043e\u0440\u0443.de":                  "review script-conflict",
		"circle.xn--p1ai":                              "review script-conflict",
		"circle.ru":                                    "allow",
		"xn--bcher-kva.de.":                            "allow",
		"\u0436.\u043e\u0440\u0433.\u0441\u0440\u0431": "allow",
		strings.Repeat("x", 64) + ".com":               "block invalid",
	})
}

func TestRegistry(t *testing.T) {
	s := screener(t, confusables.Options{}, screen.Options{}, "wallet wa11et Coin \u30b2\u30fc\u30e0", "")
	expect(t, s, map[string]string{
		"wallet.eth":         "allow registered",
		"WALLET":             "allow unnormalized registered",
		"wa11et":             "review lookalike registered",
		"wal1et":             "review lookalike",
		"w\u00e1llet":        "review lookalike",
		"coin":               "block lookalike",
		"\u30b2\u4e00\u30e0": "block lookalike",
		"wallet.com":         "allow",
		"ballet":             "allow",
		"xn--wllet-xqa":      "block invalid punycode lookalike",
	})
	s = screener(t, confusables.Options{Profile: normalize.UTS46}, screen.Options{}, "xn--bcher-kva.de", "")
	expect(t, s, map[string]string{
		"b\u00fccher.de": "allow registered", "bucher.de": "review lookalike",
	})
	closeOnly := screen.Options{MinLevel: confusables.Confusable, MinScore: 0.8}
	s = screener(t, confusables.Options{}, closeOnly, "wallet", "")
	expect(t, s, map[string]string{
		"vvallet": "allow", "wa11et": "allow", "wal1et": "review lookalike",
	})
}

func TestProtected(t *testing.T) {
	s := screener(t, confusables.Options{}, screen.Options{}, "wa11et", "wallet mail coinbase uniswap.org")
	expect(t, s, map[string]string{
		"wallet":          "allow registered",
		"pay.wallet.eth":  "allow",
		"wa11et":          "block lookalike-protected registered",
		"vvallet":         "block lookalike-protected lookalike",
		"mall":            "review lookalike-protected",
		"wa11et.com":      "block lookalike-protected",
		"wallet.com":      "block lookalike-protected",
		"wallet.evil.eth": "block lookalike-protected",
		"a.wa11et.co.uk":  "block lookalike-protected",
		"ballet":          "allow",
		"coinbse":         "review typo-protected",
		"oinbase.com":     "review typo-protected",
		"coibnase":        "review typo-protected",
		"coinbases":       "review typo-protected",
		"xoinbase":        "review typo-protected",
		"conbse":          "allow",
		"unisvvap.org":    "block lookalike-protected",
		"uniswop.org":     "review typo-protected",
		"uniswap.eth":     "review lookalike-protected",
	})
}

func TestPolicy(t *testing.T) {
	policy, err := screen.ParsePolicy([]byte(`low_score = 0.1
[verdicts]
lookalike = "block"
address-like = "allow"
[exempt]
names = ["vvallet", "wal let"]
pairs = [["wal1et", "wallet.eth"]]`))
	testenv.Must(t, err)
	expect(t, screener(t, confusables.Options{}, screen.Options{Policy: policy}, "wallet", "mail"), map[string]string{
		"wa11et":                        "block lookalike",
		"mall":                          "block lookalike-protected",
		"0x" + strings.Repeat("ab", 20): "allow address-like",
		"vvallet":                       "allow",
		"wal1et":                        "allow",
		"wal let":                       "block invalid",
		"vvallet\u200b":                 "block lookalike invisible unnormalized",
	})
	for file, want := range map[string]string{
		"[verdicts]\nlookalik = 'block'":      "line 2: verdicts.lookalik: unknown finding",
		"[verdicts]\n\ninvalid = 'deny'":      "line 3: verdicts.invalid: unknown verdict",
		"[verdicts]\ninvalid = 'never'":       "line 2",
		"[verdicts]\nunknown-label = 'allow'": "never inspected",
		"[verdicts]\ntoo-complex = 'allow'":   "never inspected",
		"\n[exemt]":                           "line 2, column 2: unknown key",
		"[exempt]\nnames = 3":                 "line 2",
		"[exempt]\npairs = [['a']]":           "line 2: exempt.pairs: pair 1",
		"low_score = 2":                       "line 1: low_score",
		"a = ":                                "line 1",
	} {
		if _, err := screen.ParsePolicy([]byte(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", file, err, want)
		}
	}
}

func TestMatchesAreCapped(t *testing.T) {
	var names []string
	for i := range 64 {
		names = append(names, "a"+strings.NewReplacer("0", "l").Replace(fmt.Sprintf("%06b", i)))
	}
	s := screener(t, confusables.Options{}, screen.Options{}, strings.Join(names, " "), "")
	r, err := s.Check(t.Context(), "aiiiiii")
	if err != nil || len(r.Matches) != screen.MaxMatches || r.MoreMatches != 64-screen.MaxMatches {
		t.Errorf("%d matches and %d more, %v", len(r.Matches), r.MoreMatches, err)
	}
}

func TestFewCorpusNamesAreFlagged(t *testing.T) {
	s := screener(t, confusables.Options{}, screen.Options{}, "", "")
	normalized, flagged := 0, 0
	for _, label := range testenv.Corpus(t) {
		r, err := s.Check(t.Context(), label)
		testenv.Must(t, err)
		if r.Status != confusables.Normalized {
			continue
		}
		normalized++
		if len(r.Findings) > 1 || len(r.Findings) == 1 && !r.Has(screen.AddressLike) {
			flagged++
			if text.IsASCII(label) {
				t.Errorf("%q: %v", label, r.Findings)
			}
		}
	}
	t.Logf("%d of %d are flagged", flagged, normalized)
	if normalized != 657_761 || flagged > 880 {
		t.Fail()
	}
}

func FuzzCheck(f *testing.F) {
	for name := range testenv.Names(5, 200) {
		f.Add(name, uint8(len(name)))
	}
	f.Fuzz(func(t *testing.T, name string, variant uint8) {
		matching := confusables.Options{Profile: normalize.Profiles()[variant%4], Labels: variant&4 != 0}
		s := screener(t, matching, screen.Options{}, "wallet", "coinbase "+strings.ToUpper(name))
		r, err := s.Check(t.Context(), name)
		testenv.Must(t, err)
		if r.Verdict == screen.Allow && (r.Status == confusables.Invalid || r.Status == confusables.Unknown) {
			t.Fatalf("%+q is %s, and allowed", name, r.Status)
		}
		for _, finding := range r.Findings {
			if finding.Start > finding.End || finding.End > len(s.Matcher().Name(name).Shown()) ||
				strings.ContainsFunc(finding.Message, safe.Hidden) {
				t.Fatalf("%+q: bad finding %+v", name, finding)
			}
		}
	})
}
