package audit_test

import (
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// mixedEntries have parents, repeats, owners, dates and ranks.
func mixedEntries(m *confusables.Matcher) []registry.Entry {
	random := rand.New(rand.NewPCG(24, 3))
	names := slices.Collect(testenv.Names(24, 12000))
	entries := make([]registry.Entry, len(names))
	for i, name := range names {
		if i%5 == 0 {
			name = "pay." + names[random.IntN(len(names))] + ".eth"
		}
		entries[i] = registry.Entry{Spelling: m.Spell(name), File: "names.csv", Row: i + 1}
		if i%2 == 0 {
			entries[i].Owner, entries[i].Rank = strconv.Itoa(random.IntN(3)), random.IntN(4)
			entries[i].Date = time.Date(2020+random.IntN(3), 1, 1, 0, 0, 0, 0, time.UTC)
		}
	}
	return entries
}

func TestMemoryChangesNothing(t *testing.T) {
	for _, profile := range []normalize.Profile{normalize.ENSIP15, normalize.UTS46} {
		m, err := confusables.NewMatcher(confusables.Options{Profile: profile})
		testenv.Must(t, err)
		entries := mixedEntries(m)
		options := audit.Options{Matcher: m, Protected: entries[1:200], Against: &normalize.IDNA2008}
		options.Baseline = new(audit.Baseline)
		options.Baseline.AddFinding(entries[300].Text, screen.Invalid)
		pairs := func() []audit.Pair {
			list, err := audit.Pairs(t.Context(), ordered.Of(entries...), options)
			testenv.Must(t, err)
			defer list.Close()
			all := slices.Collect(list.All())
			testenv.Must(t, list.Err())
			return all
		}
		want, wantPairs := run(t, ordered.Of(entries...), options), pairs()
		options.Memory, options.TempDir = 1, t.TempDir()
		if got := run(t, ordered.Of(entries...), options); !reflect.DeepEqual(got, want) || len(got.Groups) < 300 {
			t.Errorf("%v:\n got %+v\nwant %+v", profile, got.Summary, want.Summary)
		}
		if got := pairs(); !reflect.DeepEqual(got, wantPairs) {
			t.Errorf("%v: got %d pairs, want %d", profile, len(got), len(wantPairs))
		}
		if left, _ := os.ReadDir(options.TempDir); len(left) > 0 {
			t.Errorf("%v is left behind", left)
		}
	}
}

func TestADiskThatFailsIsNeverAShorterAudit(t *testing.T) {
	options := audit.Options{Memory: 1, TempDir: t.TempDir()}
	entries := mixedEntries(ens)
	losing := func(yield func(registry.Entry, error) bool) {
		testenv.Must(t, os.RemoveAll(options.TempDir))
		ordered.Of(entries...)(yield)
	}
	if report, err := audit.Run(t.Context(), losing, options); report != nil || !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v", err)
	}
}
