package screen_test

import (
	"strings"
	"testing"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

func verdicts(t *testing.T, s *screen.Screener, names string) string {
	var got []string
	for name := range strings.FieldsSeq(names) {
		got = append(got, check(t, s, name).Verdict.String())
	}
	return strings.Join(got, " ")
}

func TestEvidenceNamesTheOriginal(t *testing.T) {
	for _, tc := range []struct{ why, registered, checked, want string }{
		{"a word", "market rnarket", "market rnarket", "allow review"},
		{"the letter model", "zormanex zorrnanex", "zormanex zorrnanex", "allow review"},
		{"imitators", "zormanex zorrnanex Zorrnanex z0rrnanex", "zormanex zorrnanex", "review allow"},
		{"a tie", "x0x0o x0xo0", "x0x0o x0xo0", "allow allow"},
		{"a tie that would block", "\u0661\u0664 \u06f1\u06f4", "\u0661\u0664", "allow"},
		{"two words", "clover modem", "dover modern", "allow allow"},
		{"a faint likeness", "blibli", "bilbil", "allow"},
		{"a faint likeness to a well-known name", "cleaner Cleaner CLEANER cl\u00e9aner c1eaner", "deaner", "review"},
	} {
		s := screener(t, confusables.Options{}, screen.Options{}, tc.registered, "")
		if got := verdicts(t, s, tc.checked); got != tc.want {
			t.Errorf("%s: got %s, want %s", tc.why, got, tc.want)
		}
	}
}

func TestARankOutweighsSpelling(t *testing.T) {
	index := registry.New(nil)
	ranked := func(name string, rank int) registry.Entry {
		return registry.Entry{Spelling: index.Matcher().Spell(name), Rank: rank}
	}
	_, err := index.Add(t.Context(), ordered.Of(ranked("rnarket", 1), ranked("market", 2)))
	testenv.Must(t, err)
	s, err := screen.New(screen.Options{Indexes: []*registry.Index{index}})
	testenv.Must(t, err)
	if got := verdicts(t, s, "rnarket market"); got != "allow review" {
		t.Errorf("got %s", got)
	}
}

func TestPolicyForHarmlessMatches(t *testing.T) {
	for file, want := range map[string]string{
		"":                                  "allow allow review review",
		"faint_score = 0":                   "review review review review",
		"faint_score = 0.9":                 "allow allow allow allow",
		"[causes]\naccent = \"ALLOW\"":      "allow allow allow review",
		"[verdicts]\nlookalike = \"Block\"": "block block block block",
	} {
		policy, err := screen.ParsePolicy([]byte(file))
		testenv.Must(t, err)
		s := screener(t, confusables.Options{}, screen.Options{Policy: policy}, "blibli clover wallet", "")
		if got := verdicts(t, s, "bilbil dover w\u00e1llet w\u00e1l1et"); got != want {
			t.Errorf("%q: got %s", file, got)
		}
	}
}

func TestPolicyErrorsNameTheKey(t *testing.T) {
	for file, want := range map[string]string{
		`low_score = "high"`:             "low_score takes a number",
		"[verdicts]\nlookalike = 3":      `verdicts.lookalike takes "allow"`,
		"[verdicts]\nlookalike = block":  `verdicts.lookalike takes "allow"`,
		"[exempt]\nnames = \"a\"":        "exempt.names takes a list",
		"[exempt]\npairs = [\n\"a\",\n]": "exempt.pairs takes a list of pairs",
		"verdicts = 1":                   "verdicts takes a table",
		"[causes]\naccents = \"allow\"":  "unknown cause",
		"[[exempt]]\nnames = []":         "",
		"[low_score]\na = 1":             "",
	} {
		_, err := screen.ParsePolicy([]byte(file))
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "struct") ||
			strings.Contains(err.Error(), "float64") {
			t.Errorf("%q: %v", file, err)
		}
	}
}

func TestFewHonestNewNamesAreHeld(t *testing.T) {
	var known, held []string
	for i, label := range testenv.Corpus(t) {
		if i%10 == 0 && text.IsASCII(label) {
			held = append(held, label)
		} else {
			known = append(known, label)
		}
	}
	m := matcherOf(t, confusables.Options{Labels: true})
	index := registry.New(m)
	_, err := index.Add(t.Context(), registry.Entries(m, known...))
	testenv.Must(t, err)
	count := func(policy screen.Policy) (n int) {
		s, err := screen.New(screen.Options{Indexes: []*registry.Index{index}, Policy: policy})
		testenv.Must(t, err)
		for _, label := range held {
			r := check(t, s, label)
			if r.Status == confusables.Normalized && r.Has(screen.Lookalike) && r.Verdict > screen.Allow {
				n++
			}
		}
		return n
	}
	strict, byDefault := count(screen.Policy{FaintScore: -1}), count(screen.Policy{})
	t.Logf("of %d, %d are held with faint_score = 0, and %d by default", len(held), strict, byDefault)
	if byDefault*4 > strict*3 {
		t.Error("the default does not hold a quarter fewer")
	}
}

func matcherOf(t *testing.T, options confusables.Options) *confusables.Matcher {
	m, err := confusables.NewMatcher(options)
	testenv.Must(t, err)
	return m
}

func TestADisguiseIsNotCalledATypo(t *testing.T) {
	r := check(t, screener(t, underCom, screen.Options{}, "", "notebook"), "noteb00k-login.com")
	if want := `"notebook" with 0 for o, and "login" added`; r.Matches[0].Reason != want {
		t.Errorf("got %s", r.Matches[0].Reason)
	}
}
