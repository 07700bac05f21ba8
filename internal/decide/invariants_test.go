package decide_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/testenv/pgtest"
	"github.com/ensscan/ensscan/internal/testenv/spoofer"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/registry/postgres"
	"github.com/ensscan/ensscan/registry/sqlite"
	"github.com/ensscan/ensscan/screen"
)

// The tests here hold the six invariants of docs/architecture.md, in their order.

const worlds = 400

// storedVerdicts checks each registered name on its own.
func (w world) storedVerdicts(s *screen.Screener) map[row]screen.Verdict {
	verdicts := map[row]screen.Verdict{}
	for _, e := range w.registered {
		r, err := s.CheckStored(w.t.Context(), e)
		testenv.Must(w.t, err)
		verdicts[w.rowOf(e)] = r.Verdict
	}
	return verdicts
}

func requireMany(t *testing.T, what string, count, least int) {
	t.Helper()
	if count < least {
		t.Errorf("only %d %s, too few to test much", count, what)
	}
}

func TestAnAuditAndItsPairsAgreeWithACheck(t *testing.T) {
	held := 0
	for seed := range uint64(worlds) {
		w, _ := randomWorld(t, seed)
		want := w.storedVerdicts(w.screener())
		report := w.audit()
		for n, got := range w.verdictsIn(report) {
			if got != want[n] {
				t.Fatalf("seed %d: %+v is audited as %v and checked as %v\n%v", seed, n, got, want[n], w)
			}
		}
		tally := map[screen.Verdict]int{screen.Allow: 0, screen.Review: 0, screen.Block: 0}
		for _, verdict := range want {
			tally[verdict]++
		}
		if !maps.Equal(report.Summary.Verdicts, tally) {
			t.Fatalf("seed %d: the audit counts %v, and checks %v\n%v", seed, report.Summary.Verdicts, tally, w)
		}
		held += report.Summary.Members

		pairs, err := audit.Pairs(t.Context(), ordered.Of(w.registered...), w.auditOptions())
		testenv.Must(t, err)
		worst := map[row]screen.Verdict{}
		for p := range pairs.All() {
			worst[w.rowOf(p.B.Entry)] = max(worst[w.rowOf(p.B.Entry)], p.Verdict)
		}
		for n, got := range worst {
			// The first name of a tie is reviewed too, and is no pair's second name for that.
			if got != want[n] && (got != screen.Allow || want[n] != screen.Review) {
				t.Fatalf("seed %d: %+v is paired as %v and checked as %v\n%v", seed, n, got, want[n], w)
			}
		}
	}
	requireMany(t, "names were in groups", held, 3*worlds)
}

func TestAnIndexMayBeSplitOrAuditedWhole(t *testing.T) {
	for seed := range uint64(worlds) {
		w, s := randomWorld(t, seed)
		whole := w.fill(registry.New(w.matcher), w.registered, w.protected)
		split := w.screenerOf(
			w.fill(registry.New(w.matcher), w.registered[:8]),
			w.fill(registry.New(w.matcher), w.protected),
			w.fill(registry.New(w.matcher), w.registered[8:]),
		)
		one := w.screenerOf(whole)
		for _, text := range s.Names(10) {
			if got, want := outline(w.check(split, text)), outline(w.check(one, text)); got != want {
				t.Fatalf("seed %d: %+q is %q in three indexes, and %q in one\n%v", seed, text, got, want, w)
			}
		}
		options := w.auditOptions()
		options.Protected = nil
		report, err := audit.Run(t.Context(), whole.All(t.Context()), options)
		testenv.Must(t, err)
		want := w.storedVerdicts(one)
		for n, got := range w.verdictsIn(report) {
			if checked, ok := want[n]; ok && got != checked {
				t.Fatalf("seed %d: %+v is %v in an audit of the index, and %v in a check\n%v", seed, n, got, checked, w)
			}
		}
	}
}

type opener func(context.Context, string, registry.Options) (*registry.Index, error)

func requireAgreesWithMemory(t *testing.T, open opener, address func() string) {
	for seed := range uint64(15) {
		w, s := randomWorld(t, seed)
		matching := w.matcher.Options()
		options := registry.Options{Create: true, Profile: &matching.Profile, Parent: matching.Parent}
		db, err := open(t.Context(), address(), options)
		testenv.Must(t, err)
		durable := w.screenerOf(w.fill(db, w.registered, w.protected))
		inMemory := w.screener()
		for _, text := range s.Names(25) {
			want := w.check(inMemory, text)
			if got := w.check(durable, text); !reflect.DeepEqual(got, want) {
				t.Fatalf("seed %d: %+q:\n got %+v\nwant %+v", seed, text, got, want)
			}
			// No verdict is below allow, so the claim stores nothing.
			claimed, _, err := durable.Claim(t.Context(), w.entry(text), screen.Allow)
			if err != nil || !reflect.DeepEqual(exported(claimed), exported(want)) {
				t.Fatalf("seed %d: %+q is claimed as %+v (%v)\nand checked as %+v", seed, text, claimed, err, want)
			}
		}
		testenv.Must(t, db.Close())
	}
}

// exported leaves out what a result holds only for reports, such as that its claim is held.
func exported(r screen.Result) screen.Result {
	return screen.Result{
		Entry: r.Entry, Status: r.Status, Normalized: r.Normalized, Verdict: r.Verdict,
		Findings: r.Findings, Matches: r.Matches, MoreMatches: r.MoreMatches,
	}
}

func TestEveryStoreAndAClaimAgree(t *testing.T) {
	t.Run("sqlite", func(t *testing.T) {
		requireAgreesWithMemory(t, sqlite.Open, func() string { return filepath.Join(t.TempDir(), "names.db") })
	})
	t.Run("postgres", func(t *testing.T) {
		requireAgreesWithMemory(t, postgres.Open, func() string { return pgtest.URL(t) })
	})
}

func TestOrderRepeatsAndCoresChangeNothing(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	shuffled := func(s *spoofer.Spoofer, entries []registry.Entry) []registry.Entry {
		entries = slices.Concat(entries, entries[:s.IntN(len(entries)+1)])
		s.Shuffle(len(entries), func(i, j int) { entries[i], entries[j] = entries[j], entries[i] })
		return entries
	}
	for seed := range uint64(worlds) {
		w, s := randomWorld(t, seed)
		other := w
		other.registered, other.protected = shuffled(s, w.registered), shuffled(s, w.protected)
		runtime.GOMAXPROCS(3)
		want := w.audit()
		runtime.GOMAXPROCS(1)
		got := other.audit()
		got.Summary.Entries, got.Summary.Duplicates = want.Summary.Entries, want.Summary.Duplicates
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("seed %d:\n got %+v\nwant %+v\n%v", seed, got, want, w)
		}
		first, second := w.screener(), other.screener()
		for _, text := range s.Names(10) {
			if got, want := outline(w.check(second, text)), outline(w.check(first, text)); got != want {
				t.Fatalf("seed %d: %+q is %q, and in another order %q\n%v", seed, text, want, got, w)
			}
		}
	}
}

// isAtOrUnder reports whether one of the IDs that a name or a parent goes by is a given one.
func isAtOrUnder(n *name.Name, id string) bool {
	is := func(p name.Parent) bool { return p.Name.NormalizedID() == id || p.Name.Registration() == id }
	return is(name.Parent{Name: n}) || slices.ContainsFunc(n.Parents(), is)
}

func TestProtectingMoreLowersOnlyWhatItOwns(t *testing.T) {
	raised := 0
	for seed := range uint64(worlds) {
		w, s := randomWorld(t, seed)
		added := s.Name()
		if s.OneIn(2) {
			added = w.registered[0].Text
		}
		listed := w.parse(w.entry(added))
		isListed := func(e registry.Entry) bool { return w.parse(e).Registration() == listed.Registration() }
		if slices.ContainsFunc(w.protected, isListed) { // that is not one more entry
			continue
		}
		before, after := w.screener(), w.protecting(added).screener()
		for _, text := range s.Names(20) {
			was, is := w.check(before, text), w.check(after, text)
			n := w.parse(was.Entry)
			isOwned := isAtOrUnder(n, listed.NormalizedID())
			if is.Verdict < was.Verdict && !isOwned {
				const format = "seed %d: protecting %+q takes %+q from %q to %q\n%v"
				t.Fatalf(format, seed, added, text, outline(was), outline(is), w)
			}
			if is.Verdict > was.Verdict {
				raised++
			}
		}
	}
	requireMany(t, "verdicts rose", raised, worlds)
}

// counting returns the matches that count, in words.
func counting(r screen.Result) []string {
	var list []string
	for _, m := range r.Matches {
		if m.Code != "" {
			list = append(list, fmt.Sprint(m.Text, " ", m.Kind, " ", m.Verdict, " ", m.Start))
		}
	}
	return list
}

func TestAnExemptionSilencesOnlyWhatItNames(t *testing.T) {
	silenced := 0
	for seed := range uint64(worlds) {
		w, s := randomWorld(t, seed)
		names := s.Names(12)
		exempt := w.parse(w.entry(names[0]))
		names = append(names, "pay."+exempt.Shown(), s.Label()+"."+exempt.Shown())
		other := w
		other.policy.ExemptNames = append(slices.Clone(w.policy.ExemptNames), names[0])
		before, after := w.screener(), other.screener()
		for _, text := range names {
			was, is := w.check(before, text), w.check(after, text)
			n := w.parse(was.Entry)
			parentAt := slices.IndexFunc(n.Parents(), func(p name.Parent) bool {
				return p.Name.Registration() == exempt.Registration()
			})
			switch {
			case n.Registration() == exempt.Registration():
				silenced += len(counting(was))
				if len(is.Matches) > 0 || is.Has(screen.Invalid) != was.Has(screen.Invalid) {
					t.Fatalf("seed %d: the exempt %+q is %+v", seed, text, is)
				}
			case parentAt >= 0: // what lies in the labels that it adds still counts
				for _, m := range was.Matches {
					if m.End <= n.Parents()[parentAt].Start && m.Verdict > is.Verdict {
						t.Fatalf("seed %d: exempting its parent frees %+q of %+v\n%v", seed, text, m, w)
					}
				}
			case !reflect.DeepEqual(is, was):
				t.Fatalf("seed %d: exempting %+q changes %+q\n%v", seed, names[0], text, w)
			}
		}
	}
	requireMany(t, "matches were silenced", silenced, worlds/2)
}

func TestAnExemptPairSilencesOnlyThatPair(t *testing.T) {
	silenced := 0
	for seed := range uint64(worlds) {
		w, s := randomWorld(t, seed)
		w.protected = nil
		text := s.Name()
		was := w.check(w.screener(), text)
		if len(counting(was)) == 0 {
			continue
		}
		paired := was.Matches[0]
		w.policy.ExemptPairs = append(slices.Clone(w.policy.ExemptPairs), [2]string{paired.Text, text})
		isPaired := func(m screen.Match) bool { return m.Text == paired.Text }
		was.Matches = slices.DeleteFunc(slices.Clone(was.Matches), isPaired)
		if got, want := counting(w.check(w.screener(), text)), counting(was); !slices.Equal(got, want) {
			t.Fatalf("seed %d: %+q paired with %+q has %q, want %q", seed, text, paired.Text, got, want)
		}
		silenced++
	}
	requireMany(t, "pairs were silenced", silenced, worlds/4)
}

// A scan skips plain names, and a screener's first check compiles only some brands.
func TestShortcutsChangeNoResult(t *testing.T) {
	for seed := range uint64(worlds) {
		w, s := randomWorld(t, seed)
		w.registered = nil
		w = w.protecting(s.Name())
		names := s.Names(12)
		index := w.fill(registry.New(w.matcher), w.protected)
		plain := w.screenerOf(index)
		w.check(plain, "first")
		i := 0
		entries := registry.Entries(w.matcher, names...)
		for scanned, err := range w.screenerOf(index).Scan(t.Context(), entries, screen.Allow) {
			testenv.Must(t, err)
			want, first := w.check(plain, names[i]), w.check(w.screenerOf(index), names[i])
			if !reflect.DeepEqual(scanned, want) || !reflect.DeepEqual(first, want) {
				t.Fatalf("seed %d:\n    check %+v\n     scan %+v\nfirst one %+v\n%v", seed, want, scanned, first, w)
			}
			i++
		}
		if i != len(names) {
			t.Fatalf("the scan gave %d results for %d names", i, len(names))
		}
	}
}

// allocated returns the bytes that work allocates. Unlike its time, that is the same on every machine.
func allocated(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestPaddingCostsLittleAndNeverEarnsAnAllow(t *testing.T) {
	const mostBytes = 250 << 20
	tooComplex := 0
	for seed := range uint64(20) {
		w, s := randomWorld(t, seed)
		w.policy, w.minScore = screen.Policy{}, 0
		w = w.protecting("zormalix")
		screener := w.screener()
		unit := s.Label() + s.Pick(".|-|")
		text := strings.Repeat(unit, (1<<(12+s.IntN(9)))/len(unit)) + ".z0rmalix.net"
		var r screen.Result
		if cost := allocated(func() { r = w.check(screener, text) }); cost > mostBytes || r.Verdict != screen.Block {
			t.Errorf("seed %d: %d bytes of %+q cost %d MB, and are %q", seed, len(text), unit, cost>>20, outline(r))
		}
		if r.Has(screen.TooComplex) {
			tooComplex++
		}
		if got := w.registering(text).verdictsIn(w.registering(text).audit())[w.rowOf(r.Entry)]; got != screen.Block {
			t.Errorf("seed %d: an audit gives %v", seed, got)
		}
	}
	requireMany(t, "names were too complex", tooComplex, 5)
}

func TestGiantLookalikesHoldUpOnlyWhatTheyCouldOutrank(t *testing.T) {
	w := newWorld(t, confusables.Options{})
	long := strings.Repeat("wallet", 200)
	for i := range 12 {
		padding := strings.Repeat("\u200b", 70_000+i)
		w = w.registering("wallet"+padding, long+padding)
	}
	s := w.screener()
	w.check(s, "first")
	if cost := allocated(func() { w.check(s, "wallet") }); cost > 100<<10 {
		t.Errorf("a short name cost %d bytes", cost)
	}
	w.registering(long).expect(map[string]string{long: "allow registered"})
	w.policy.Verdicts = map[screen.Code]screen.Verdict{screen.Lookalike: screen.Review}
	w.minScore = 0.999
	w.expect(map[string]string{long: "block too-complex"})
}

func TestANameThatMapsToMillionsOfCharactersCostsLittle(t *testing.T) {
	for _, profile := range normalize.Profiles() {
		w := newWorld(t, confusables.Options{Profile: profile})
		for _, unit := range []string{"\ufdfa", "\u3316"} {
			text := "xn--" + strings.Repeat(unit, 1<<20/3-2)
			var r screen.Result
			if cost := allocated(func() { r = w.check(w.screener(), text) }); cost > 100<<20 || !r.Has(screen.TooComplex) {
				t.Errorf("%v: %+q cost %d MB, and is %q", profile, unit, cost>>20, outline(r))
			}
		}
	}
}

func TestAnEndedContextGivesNoVerdict(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	w := newWorld(t, confusables.Options{}).protecting("wallet")
	if r, err := w.screener().Check(ctx, "wa11et"); !errors.Is(err, context.Canceled) || r.Verdict != 0 {
		t.Errorf("got %v, %v", r.Verdict, err)
	}
}

func TestNoRealNameIsTooComplex(t *testing.T) {
	w := newWorld(t, confusables.Options{})
	w = w.protecting(strings.Fields(string(testenv.Shared(t, "corpus/disputes/brands.txt.gz")))...)
	labels := slices.DeleteFunc(testenv.Corpus(t), func(label string) bool { return len(label) < 100 })
	s := w.registering(labels...).screener()
	for _, label := range labels {
		if r := w.check(s, label); r.Has(screen.TooComplex) {
			t.Errorf("%.40q, of %d bytes, is too complex", label, len(label))
		}
	}
	requireMany(t, "labels were long", len(labels), 100)
}

func TestDNSSpellingsGetOneResult(t *testing.T) {
	scores := func(r screen.Result) (list []float64) {
		for _, m := range r.Matches {
			list = append(list, m.Comparison.Score)
		}
		return list
	}
	for seed := range uint64(worlds) {
		w, s := randomWorld(t, 5*seed+1)
		screener := w.screener()
		text := strings.ToLower(s.Name())
		ascii, err := normalize.UTS46.ToASCII(text)
		want := w.check(screener, text)
		if err != nil || want.Status != confusables.Normalized {
			continue
		}
		for _, spelling := range []string{text + ".", ascii, strings.ToUpper(ascii), strings.ToUpper(ascii) + "."} {
			got := w.check(screener, spelling)
			if outline(got) != outline(want) || !slices.Equal(scores(got), scores(want)) {
				t.Fatalf("seed %d: %+q is %+v\nand %+q is %+v", seed, spelling, got, text, want)
			}
		}
	}
}
