package audit_test

import (
	"errors"
	"fmt"
	"iter"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

var ens = new(confusables.Matcher)

func run(t *testing.T, entries iter.Seq2[registry.Entry, error], options audit.Options) *audit.Report {
	t.Helper()
	report, err := audit.Run(t.Context(), entries, options)
	testenv.Must(t, err)
	return report
}

func outline(r *audit.Report) string {
	var groups []string
	for _, g := range r.Groups {
		line := g.Anchor.Text + ":"
		for _, m := range g.Members {
			line += " " + m.Text
		}
		groups = append(groups, line)
	}
	return strings.Join(groups, "; ")
}

func TestAnchors(t *testing.T) {
	entry := func(name string, year int, owner string) registry.Entry {
		e := registry.Entry{Spelling: ens.Spell(name), Owner: owner}
		if year > 0 {
			e.Date = time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC)
		}
		return e
	}
	const oskva = "\u043e\u0441\u043a\u0432\u0430"
	for names, want := range map[string]string{
		"waiiet wa11et wallet":          "wallet: wa11et waiiet",
		"Wallet w\u00e1llet":            "w\u00e1llet: Wallet",
		"lndex index":                   "index: lndex",
		"m" + oskva + " \u043c" + oskva: "\u043c" + oskva + ": m" + oskva,
		"wallet wallet.eth wallet":      "",
		"vote note \u03bdote":           "vote: \u03bdote",
		"mail mall Mall":                "mall: Mall mail",
	} {
		if got := outline(run(t, registry.Entries(ens, strings.Fields(names)...), audit.Options{})); got != want {
			t.Errorf("%+q: got %+q, want %+q", names, got, want)
		}
	}
	dated := ordered.Of(
		entry("wallet", 2022, "0xA"), entry("wa11et", 2020, "0xa"), entry("Wallet", 2019, "0xa"),
		entry("coin", 0, "b"), entry("c0in", 2021, "c"),
	)
	r := run(t, dated, audit.Options{})
	if outline(r) != "c0in: coin; wa11et: wallet Wallet" || r.Groups[0].Defensive || !r.Groups[1].Defensive {
		t.Errorf("with dates: %s", outline(r))
	}
	r = run(t, dated, audit.Options{Protected: []registry.Entry{entry("wallet", 0, ""), entry("c\u00f6in", 0, "")}})
	const wantProtected = "c\u00f6in: coin c0in; wallet: wa11et Wallet"
	if outline(r) != wantProtected || r.Summary.Names != 5 ||
		r.Groups[1].Anchor.Owner != "0xA" || r.Groups[1].Members[0].Code != screen.LookalikeProtected {
		t.Errorf("with protected names: %s", outline(r))
	}
}

func TestPairsGroupsAndLookUpsAgree(t *testing.T) {
	for _, profile := range []normalize.Profile{normalize.ENSIP15, normalize.UTS46} {
		m, err := confusables.NewMatcher(confusables.Options{Profile: profile})
		testenv.Must(t, err)
		var names []*confusables.Name
		var texts []string
		seen := map[string]bool{}
		for text := range testenv.Names(7, 3000) {
			// Names with nothing to see all share one key, and would be too many for it.
			// Those with a parent also inherit its matches, which the invariants in package decide cover.
			n := m.Name(text)
			registration, hasParents := (*name.Name)(n).Registration(), len((*name.Name)(n).Parents()) > 0
			if !seen[registration] && !hasParents && n.Compare(m.Name("\u0301")).Level == confusables.None {
				seen[registration], names, texts = true, append(names, n), append(texts, text)
			}
		}
		want := map[[2]string]confusables.Level{}
		for i, a := range names {
			for _, b := range names[:i] {
				if level := a.Compare(b).Level; level != confusables.None {
					want[[2]string{min(a.Text, b.Text), max(a.Text, b.Text)}] = level
				}
			}
		}
		pairs, err := audit.Pairs(t.Context(), registry.Entries(m, texts...), audit.Options{Matcher: m})
		testenv.Must(t, err)
		got, imitators := map[[2]string]confusables.Level{}, map[string]bool{}
		for p := range pairs.All() {
			got[[2]string{min(p.A.Text, p.B.Text), max(p.A.Text, p.B.Text)}] = p.Comparison.Level
			imitators[p.B.Text] = true
		}
		if !reflect.DeepEqual(got, want) || pairs.Len() != len(want) || len(want) < 300 {
			t.Errorf("%v: the audit finds %d pairs, and there are %d", profile, pairs.Len(), len(want))
		}

		// Look-ups find the same, and every name with a likelier original is in a group, once.
		index := registry.New(m)
		_, err = index.Add(t.Context(), registry.Entries(m, texts...))
		testenv.Must(t, err)
		found := 0
		for _, name := range names {
			candidates, err := index.Candidates(t.Context(), name)
			testenv.Must(t, err)
			for _, c := range candidates {
				if want[[2]string{name.Text, c.Text}] != confusables.None {
					found++
				}
			}
		}
		report := run(t, registry.Entries(m, texts...), audit.Options{Matcher: m})
		for _, g := range report.Groups {
			for _, member := range g.Members {
				if !imitators[member.Text] || m.Compare(g.Anchor.Text, member.Text).Level != member.Comparison.Level {
					t.Fatalf("%+q does not belong under %+q", member.Text, g.Anchor.Text)
				}
				delete(imitators, member.Text)
			}
		}
		if found != len(want) || len(imitators) > 0 {
			const problem = "%v: look-ups find %d of %d pairs, and %d look-alikes are in no group"
			t.Errorf(problem, profile, found, len(want), len(imitators))
		}
	}
}

func TestOrderAndCoresChangeNothing(t *testing.T) {
	for _, options := range []confusables.Options{
		{}, {Labels: true}, {Profile: normalize.UTS46, Parent: "com"}, {Profile: normalize.IDNA2008, Parent: "."},
	} {
		m, err := confusables.NewMatcher(options)
		testenv.Must(t, err)
		names := slices.Collect(testenv.Names(8, 9000))
		want := run(t, registry.Entries(m, names...), audit.Options{Matcher: m})
		rand.New(rand.NewPCG(1, 1)).Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
		cores := runtime.GOMAXPROCS(1)
		got := run(t, registry.Entries(m, names...), audit.Options{Matcher: m})
		runtime.GOMAXPROCS(cores)
		if s := got.Summary; !reflect.DeepEqual(got, want) || s.Names+s.Duplicates != len(names) || s.Duplicates == 0 {
			t.Errorf("%+v:\n got %+v\nwant %+v", options, got.Summary, want.Summary)
		}
	}
}

func TestCrowdedKey(t *testing.T) {
	var names []string
	for i := range 1024 {
		names = append(names, "a"+strings.NewReplacer("0", "i", "1", "l").Replace(fmt.Sprintf("%010b", i)))
	}
	entries := registry.Entries(ens, append(names, "A"+names[700][1:])...)
	s := run(t, entries, audit.Options{MinLevel: confusables.Equivalent}).Summary
	if s.Members != 1 || s.Crowded.Keys != 1 || s.Crowded.Names != 1025 || s.Crowded.SkippedPairs == 0 {
		t.Errorf("an equivalent name should be found however crowded its key: %+v", s)
	}
}

func TestBaseline(t *testing.T) {
	var baseline audit.Baseline
	baseline.AddPair("wa11et", "wallet")
	baseline.AddFinding("a b", screen.Invalid)
	r := run(t, registry.Entries(ens, "wallet", "wa11et", "vvallet", "a b", "c d"), audit.Options{Baseline: &baseline})
	if outline(r) != "wallet: vvallet" || len(r.Flagged) != 1 || r.Flagged[0].Text != "c d" || r.Summary.Known != 2 ||
		r.Summary.Names != 5 {
		t.Errorf("got %s and %+v", outline(r), r.Summary)
	}
}

func TestAgainst(t *testing.T) {
	entries := registry.Entries(ens, "plain", "Plain", "$1", "xn--bcher-kva", "b\u00fccher", "\u06f1\u06f2")
	m := run(t, entries, audit.Options{Against: &normalize.IDNA2008}).Against
	var got []string
	for _, c := range m.Changes {
		got = append(got, fmt.Sprint(c.Text, " ", c.Kind, " ", c.Cause))
	}
	want := []string{
		"$1 becomes-invalid disallowed-character",
		"xn--bcher-kva becomes-valid label-extension",
		"\u06f1\u06f2 changes-form mapping",
	}
	if !slices.Equal(got, want) || len(m.Merges) != 1 || m.Merges[0].Normalized != "b\u00fccher.eth" ||
		len(m.Merges[0].Names) != 2 {
		t.Errorf("got %q and %+v", got, m.Merges)
	}
}

func TestAnErrorIsNeverAShorterAudit(t *testing.T) {
	broken := errors.New("cut short")
	failing := func(yield func(registry.Entry, error) bool) { yield(registry.Entry{}, broken) }
	entries := ordered.Concat(registry.Entries(ens, slices.Repeat([]string{"a"}, 5000)...), failing)
	if r, err := audit.Run(t.Context(), entries, audit.Options{}); r != nil || !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}

func TestCorpus(t *testing.T) {
	s := run(t, registry.Entries(ens, testenv.Corpus(t)...), audit.Options{}).Summary
	if s.Names != 681_191 || s.Status[confusables.Normalized] != 657_761 ||
		s.Status[confusables.Unnormalized] != 6714 ||
		s.Status[confusables.Invalid]+s.Status[confusables.Unknown] != 16_716 ||
		s.Verdicts[screen.Allow]+s.Verdicts[screen.Review]+s.Verdicts[screen.Block] != s.Names {
		t.Errorf("got %+v", s)
	}
}

func TestTheMostDangerousComeFirst(t *testing.T) {
	for names, want := range map[string]string{
		// A live name to block comes before a closer one to review.
		"market rnarket \u30b2\u30fc\u30e0 \u30b2\u4e00\u30e0": "\u30b2\u30fc\u30e0",
		// A run has many look-alikes by chance.
		"ooooo o0ooo oo0oo ooo0o market rnarket": "market",
	} {
		var entries []registry.Entry
		for i, name := range strings.Fields(names) {
			entries = append(entries, registry.Entry{Spelling: ens.Spell(name), Date: time.Unix(1e9+int64(i), 0)})
		}
		r := run(t, ordered.Of(entries...), audit.Options{})
		if len(r.Groups) != 2 || r.Groups[0].Anchor.Text != want {
			t.Errorf("%+q: got %+q, want %+q first", names, outline(r), want)
		}
	}
}

func TestANameOfTheOriginalsOwnerIsNoThreat(t *testing.T) {
	owned := func(name, owner string) registry.Entry {
		return registry.Entry{Spelling: ens.Spell(name), Owner: owner}
	}
	r := run(t, ordered.Of(owned("wallet", "0xA"), owned("wa11et", "0xa"), owned("vvallet", "0xb")), audit.Options{})
	if outline(r) != "wallet: vvallet wa11et" || r.Summary.Live != 1 || !r.Groups[0].Members[1].SameOwner {
		t.Errorf("got %s, with %d live threats", outline(r), r.Summary.Live)
	}
	r = run(t, ordered.Of(owned("wallet", ""), owned("wa11et", "")), audit.Options{})
	if r.Summary.Live != 1 {
		t.Error("two unknown owners were taken for one")
	}
}

func TestABrandWithANameToBlockComesFirst(t *testing.T) {
	dns, err := confusables.NewMatcher(confusables.Options{Profile: normalize.UTS46})
	testenv.Must(t, err)
	options := audit.Options{Matcher: dns}
	options.Protected, err = ordered.Collect(registry.Protect(registry.Entries(dns, "tailspin.com", "zorvanex.com")))
	testenv.Must(t, err)
	names := []string{"zorvanex.net", "zorvanex.org", "zorvanex.io", "tailspin.net", "tai1spin.com"}
	r := run(t, registry.Entries(dns, names...), options)
	if !strings.HasPrefix(outline(r), "tailspin.com: tai1spin.com tailspin.net; zorvanex.com:") {
		t.Errorf("got %s", outline(r))
	}
	if brand := r.Groups[0].Members[0].Brand; brand != "tailspin" {
		t.Errorf("the brand is %q", brand)
	}
}
