package decide_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/testenv/spoofer"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// world is all the facts that a verdict depends on.
type world struct {
	t                     *testing.T
	matcher               *confusables.Matcher
	registered, protected []registry.Entry
	policy                screen.Policy
	minScore              float64
	reserved              []string
}

func newWorld(t *testing.T, options confusables.Options) world {
	m, err := confusables.NewMatcher(options)
	testenv.Must(t, err)
	return world{t: t, matcher: m}
}

func (w world) entry(text string) registry.Entry {
	return registry.Entry{Spelling: w.matcher.Spell(text)}
}

func (w world) parse(e registry.Entry) *name.Name { return (*name.Name)(w.matcher.Read(e.Spelling)) }

func (w world) registering(names ...string) world {
	w.registered = slices.Clone(w.registered)
	for _, text := range names {
		w.registered = append(w.registered, w.entry(text))
	}
	return w
}

func (w world) protecting(names ...string) world {
	w.protected = slices.Clone(w.protected)
	for e, err := range registry.Protect(registry.Entries(w.matcher, names...)) {
		testenv.Must(w.t, err)
		w.protected = append(w.protected, e)
	}
	return w
}

func year(n int) time.Time { return time.Date(n, 1, 1, 0, 0, 0, 0, time.UTC) }

// randomWorld returns a seeded world, and the spoofer that made its names.
func randomWorld(t *testing.T, seed uint64) (world, *spoofer.Spoofer) {
	options := []confusables.Options{
		{}, {Profile: normalize.UTS46, Parent: "com"}, {Parent: "base.eth"}, {Profile: normalize.UTS46},
		{Profile: normalize.IDNA2008},
	}[seed%5]
	s := spoofer.New(seed, options.Profile == normalize.UTS46)
	w := newWorld(t, options).registering(s.Names(16)...).protecting(s.Names(s.IntN(4))...)
	for i := range w.registered {
		e := &w.registered[i]
		switch s.IntN(12) {
		case 0, 1:
			e.Date = year(2015 + s.IntN(3))
		case 2:
			e.Date, e.Expiry = year(2014), year(2020+2000*s.IntN(2))
		case 3:
			e.Rank = 1 + s.IntN(3)
		}
		e.HashMismatch = s.OneIn(40)
	}
	policies := []screen.Policy{
		{}, {}, {}, {FaintScore: -1},
		{Verdicts: map[screen.Code]screen.Verdict{screen.Lookalike: screen.Block}},
		{Causes: map[confusables.Cause]screen.Verdict{"accent": screen.Allow, "sequence": screen.Block}},
		{Kinds: map[string][]screen.Kind{s.Pick(s.Brands): {screen.KindTypo}}},
		{ExemptNames: s.Names(3), ExemptPairs: [][2]string{{s.Name(), s.Name()}}},
	}
	w.policy = policies[s.IntN(len(policies))]
	if s.OneIn(6) {
		w.minScore = 0.6
	}
	if s.OneIn(5) {
		w.reserved = []string{s.Pick(s.Brands)}
	}
	return w, s
}

func (w world) String() string {
	texts := func(entries []registry.Entry) (list []string) {
		for _, e := range entries {
			list = append(list, fmt.Sprintf("%+q %d-%d #%d", e.Text, e.Date.Year(), e.Expiry.Year(), e.Rank))
		}
		return list
	}
	const format = "%+v\nregistered %s\nprotected %s\n%+v, from %v"
	return fmt.Sprintf(format, w.matcher.Options(), texts(w.registered), texts(w.protected), w.policy, w.minScore)
}

func (w world) fill(index *registry.Index, lists ...[]registry.Entry) *registry.Index {
	_, err := index.Add(w.t.Context(), ordered.Of(slices.Concat(lists...)...))
	testenv.Must(w.t, err)
	return index
}

func (w world) screenerOf(indexes ...*registry.Index) *screen.Screener {
	s, err := screen.New(screen.Options{Indexes: indexes, Policy: w.policy, MinScore: w.minScore, Reserved: w.reserved})
	testenv.Must(w.t, err)
	return s
}

func (w world) screener() *screen.Screener {
	return w.screenerOf(w.fill(registry.New(w.matcher), w.registered, w.protected))
}

func (w world) check(s *screen.Screener, text string) screen.Result {
	r, err := s.Check(w.t.Context(), text)
	testenv.Must(w.t, err)
	return r
}

func (w world) auditOptions() audit.Options {
	options := audit.Options{Matcher: w.matcher, Policy: w.policy, MinScore: w.minScore}
	options.Protected, options.Reserved = w.protected, w.reserved
	return options
}

func (w world) audit() *audit.Report {
	report, err := audit.Run(w.t.Context(), ordered.Of(w.registered...), w.auditOptions())
	testenv.Must(w.t, err)
	return report
}

// row is equal for the entries that an audit takes as one name.
type row struct {
	registration, typed string
	hashMismatch        bool
}

func (w world) rowOf(e registry.Entry) row {
	n := w.parse(e)
	return row{n.Registration(), n.Typed(), e.HashMismatch}
}

// verdictsIn returns the verdict of each name that a report lists.
func (w world) verdictsIn(r *audit.Report) map[row]screen.Verdict {
	verdicts := map[row]screen.Verdict{}
	for _, n := range r.Flagged {
		verdicts[w.rowOf(n.Entry)] = n.Verdict
	}
	for _, g := range r.Groups {
		if g.Anchor.Verdict != 0 {
			verdicts[w.rowOf(g.Anchor.Entry)] = g.Anchor.Verdict
		}
		for _, m := range g.Members {
			verdicts[w.rowOf(m.Entry)] = m.Verdict
		}
	}
	return verdicts
}

// outline returns a result's verdict and its findings' codes.
func outline(r screen.Result) string {
	text := r.Verdict.String()
	for _, f := range r.Findings {
		text += " " + string(f.Code)
	}
	return text
}

// expect checks the outline of each name.
func (w world) expect(want map[string]string) {
	w.t.Helper()
	s := w.screener()
	for text, want := range want {
		if got := outline(w.check(s, text)); got != want {
			w.t.Errorf("%+q: got %q, want %q", text, got, want)
		}
	}
}
