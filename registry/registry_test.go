package registry_test

import (
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"fmt"
	"log"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/testenv/pgtest"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/registry/postgres"
	"github.com/ensscan/ensscan/registry/sqlite"
	"github.com/ensscan/ensscan/screen"
)

func Example() {
	ctx, m := context.Background(), new(confusables.Matcher)
	index := registry.New(m)
	if _, err := index.Add(ctx, registry.Entries(m, "wallet", "ballet")); err != nil {
		log.Fatal(err)
	}
	candidates, err := index.Candidates(ctx, m.Name("vva11et"))
	fmt.Println(len(candidates), candidates[0].Text, err)
	// Output: 1 wallet <nil>
}

// place is where a test's durable index lives.
type place struct {
	open func(context.Context, registry.Options) (*registry.Index, error)
	// exec runs SQL, with {} for the prefix of the table names.
	exec func(statement string)
}

func (p place) must(t *testing.T, options registry.Options) *registry.Index {
	t.Helper()
	x, err := p.open(t.Context(), options)
	testenv.Must(t, err)
	t.Cleanup(func() { testenv.Must(t, x.Close()) })
	return x
}

func inSQLite(t *testing.T) place {
	path := filepath.Join(t.TempDir(), "names #1?.db")
	return place{
		func(ctx context.Context, o registry.Options) (*registry.Index, error) {
			return sqlite.Open(ctx, path, o)
		},
		func(statement string) {
			db, err := sql.Open("sqlite", "file:"+strings.NewReplacer("#", "%23", "?", "%3F").Replace(path))
			testenv.Must(t, err)
			defer db.Close()
			statement = strings.Replace(statement, "UPDATE {}meta SET schema_version", "PRAGMA user_version", 1)
			_, err = db.ExecContext(t.Context(), strings.ReplaceAll(statement, "{}", ""))
			testenv.Must(t, err)
		},
	}
}

func inPostgres(t *testing.T) place {
	url := pgtest.URL(t)
	return place{
		func(ctx context.Context, o registry.Options) (*registry.Index, error) {
			return postgres.Open(ctx, url, o)
		},
		func(statement string) { pgtest.Exec(t, url, strings.ReplaceAll(statement, "{}", "ensscan_")) },
	}
}

func durable(t *testing.T, test func(*testing.T, place)) {
	t.Run("sqlite", func(t *testing.T) { test(t, inSQLite(t)) })
	t.Run("postgres", func(t *testing.T) { test(t, inPostgres(t)) })
}

// contract runs a test on an empty index of each kind.
func contract(t *testing.T, profile normalize.Profile, test func(*testing.T, *registry.Index)) {
	t.Run("memory", func(t *testing.T) {
		m, err := confusables.NewMatcher(confusables.Options{Profile: profile})
		testenv.Must(t, err)
		test(t, registry.New(m))
	})
	durable(t, func(t *testing.T, p place) { test(t, p.must(t, registry.Options{Create: true, Profile: &profile})) })
}

func add(t *testing.T, x *registry.Index, names ...string) int {
	t.Helper()
	n, err := x.Add(t.Context(), registry.Entries(x.Matcher(), names...))
	testenv.Must(t, err)
	return n
}

func found(t *testing.T, x *registry.Index, name string) []string {
	t.Helper()
	candidates, err := x.Candidates(t.Context(), x.Matcher().Name(name))
	testenv.Must(t, err)
	var texts []string
	for _, c := range candidates {
		texts = append(texts, c.Text)
	}
	slices.Sort(texts)
	return texts
}

func all(t *testing.T, x *registry.Index) map[string]registry.Entry {
	t.Helper()
	entries := map[string]registry.Entry{}
	for e, err := range x.All(t.Context()) {
		testenv.Must(t, err)
		entries[e.Text] = e
	}
	return entries
}

func TestRawBytesSurvive(t *testing.T) {
	names := []string{
		"wallet",
		"wallet\x00",
		"wallet\xff",
		"",
		"a\nb",
		"'; DROP TABLE names; --",
		"x" + rand.Text() + strings.Repeat("\u200d", 38_885),
	}
	contract(t, normalize.ENSIP15, func(t *testing.T, x *registry.Index) {
		first := add(t, x, names...)
		again := add(t, x, append(names, "wallet.eth")...)
		if first != len(names) || again != 0 {
			t.Errorf("added %d, and then %d", first, again)
		}
		stored := all(t, x)
		for _, name := range names {
			if _, ok := stored[name]; !ok || !slices.Contains(found(t, x, name), name) {
				t.Errorf("%+.20q was lost", name)
			}
		}
		if got := found(t, x, "vva11et"); !slices.Equal(got, names[:2]) {
			t.Errorf("got %+q", got)
		}
	})
}

func TestMergeAndRemove(t *testing.T) {
	contract(t, normalize.ENSIP15, func(t *testing.T, x *registry.Index) {
		m, early := x.Matcher(), time.Unix(1e9, 0).UTC()
		for _, e := range []registry.Entry{
			{Spelling: m.Spell("coinbase.eth"), Date: early.Add(time.Hour), File: "a\xff", Row: 3},
			{Spelling: m.Spell("coinbase"), Protection: registry.ProtectedLabel, Owner: "first"},
			{Spelling: m.Spell("coinbase.eth"), Date: early, Owner: "second"},
			{Spelling: m.Spell("c0inbase")},
		} {
			_, err := x.Add(t.Context(), ordered.Of(e))
			testenv.Must(t, err)
		}
		want := registry.Entry{
			Spelling:   m.Spell("coinbase.eth"),
			Protection: registry.ProtectedLabel,
			Owner:      "first",
			Date:       early,
			File:       "a\xff",
			Row:        3,
		}
		if got := all(t, x)["coinbase.eth"]; got != want {
			t.Errorf("got %+v", got)
		}
		for _, name := range []string{"a.b.c.d.co1nbase.evil.com", "coinbse"} {
			if got := found(t, x, name); !slices.Equal(got, []string{"coinbase.eth"}) {
				t.Errorf("%s finds %q", name, got)
			}
		}
		removed, err := x.Remove(t.Context(), registry.Entries(m, "coinbase.eth", "C0inbase", "absent"))
		testenv.Must(t, err)
		stats, err := x.Stats(t.Context())
		if err != nil || removed != 1 || stats.Names != 1 || stats.Protected != 0 || stats.Keys != 1 ||
			!slices.Equal(found(t, x, "coinbase"), []string{"c0inbase"}) {
			t.Errorf("removed %d, leaving %+v, %v", removed, stats, err)
		}
	})
}

func TestPunycodeIsTheSameName(t *testing.T) {
	contract(t, normalize.UTS46, func(t *testing.T, x *registry.Index) {
		n := add(t, x, "xn--bcher-kva.de", "b\u00fccher.de")
		n += add(t, x, "b\u00fccher.de.")
		if n != 1 || len(found(t, x, "bucher.de")) != 1 {
			t.Errorf("added %d", n)
		}
	})
}

func claim(ctx context.Context, x *registry.Index, name string) (bool, error) {
	// Every match has to hold a name, or a faint one would let two claims through in turn.
	s, err := screen.New(screen.Options{Indexes: []*registry.Index{x}, Policy: screen.Policy{FaintScore: -1}})
	if err != nil {
		return false, err
	}
	_, stored, err := s.Claim(ctx, registry.Entry{Spelling: x.Matcher().Spell(name)}, screen.Review)
	return stored, err
}

func TestExactlyOneClaimWins(t *testing.T) {
	contract(t, normalize.ENSIP15, func(t *testing.T, x *registry.Index) {
		for round := range 15 {
			var wins atomic.Int32
			var claims sync.WaitGroup
			rivals := []string{"wallet", "wallet", "Wallet", "wa11et", "vvallet", "w\u00e1llet", "waIIet", "wal let"}
			for _, name := range rivals {
				claims.Go(func() {
					if stored, err := claim(t.Context(), x, name+strings.Repeat("x", round)); err != nil {
						t.Error(err)
					} else if stored {
						wins.Add(1)
					}
				})
			}
			claims.Wait()
			if wins.Load() != 1 {
				t.Fatalf("%d claims won", wins.Load())
			}
		}
		for name := range all(t, x) {
			if !normalize.ENSIP15.IsNormalized(name) {
				t.Errorf("%+q was stored", name)
			}
		}
	})
}

func TestUnrelatedClaimsDoNotWaitOnPostgres(t *testing.T) {
	x := inPostgres(t).must(t, registry.Options{Create: true})
	// These run while the claim of wallet holds its locks.
	claimOthers := func([]registry.Entry) bool {
		patient, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		if stored, err := claim(patient, x, "wallets"); !stored {
			t.Errorf("the unrelated claim: %v", err)
		}
		brief, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
		defer cancel()
		if stored, err := claim(brief, x, "wa11et"); stored || err == nil {
			t.Error("the related claim did not wait")
		}
		return true
	}
	entry := registry.Entry{Spelling: x.Matcher().Spell("wallet")}
	stored, err := x.AddIf(t.Context(), entry, claimOthers)
	if !stored {
		t.Error(err)
	}
}

func TestRebuild(t *testing.T) {
	durable(t, func(t *testing.T, p place) {
		old, leet := p.must(t, registry.Options{Create: true, Parent: "com"}), []confusables.Pair{{A: "5", B: "s"}}
		add(t, old, "5hop")

		ctx, interrupt := context.WithCancel(t.Context())
		if _, err := p.open(ctx, registry.Options{Pairs: leet, Rebuilding: func(int) { interrupt() }}); err == nil {
			t.Fatal("the rebuild was not interrupted")
		}
		if len(found(t, old, "5hop")) != 1 || len(found(t, old, "shop")) != 0 {
			t.Error("an interrupted rebuild changed the keys")
		}

		p.must(t, registry.Options{Pairs: leet})
		if got := found(t, p.must(t, registry.Options{}), "shop"); len(got) != 1 {
			t.Errorf("with the recorded pairs and parent: %q", got)
		}
		_, lookErr := old.Candidates(t.Context(), old.Matcher().Name("absent"))
		_, addErr := old.Add(t.Context(), registry.Entries(old.Matcher(), "x"))
		_, claimErr := claim(t.Context(), old, "y")
		for _, err := range []error{lookErr, addErr, claimErr} {
			if !errors.Is(err, registry.ErrStale) {
				t.Errorf("the old handle: %v", err)
			}
		}

		p.exec("UPDATE {}meta SET fingerprint = 'of another release'; DELETE FROM {}keys")
		rebuilt := p.must(t, registry.Options{Pairs: []confusables.Pair{}})
		if len(found(t, rebuilt, "5h0p")) != 1 || len(found(t, rebuilt, "shop")) != 0 {
			t.Error("the keys were not rebuilt without the pairs")
		}
	})
}

func TestRefusals(t *testing.T) {
	durable(t, func(t *testing.T, p place) {
		refuses := func(options registry.Options, want string) {
			t.Helper()
			if _, err := p.open(t.Context(), options); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
		refuses(registry.Options{}, registry.ErrNoIndex.Error())
		p.exec("CREATE TABLE {}names (theirs integer)")
		refuses(registry.Options{Create: true}, registry.ErrForeign.Error())
		p.exec("DROP TABLE {}names")
		add(t, p.must(t, registry.Options{Create: true}), "wallet")
		refuses(registry.Options{Profile: &normalize.UTS46}, "holds ensip15 names")
		p.exec("UPDATE {}meta SET schema_version = 99")
		refuses(registry.Options{Create: true}, registry.ErrNewerSchema.Error())
	})
}

func TestPasswordsStayOutOfErrors(t *testing.T) {
	for _, url := range []string{
		"u:s3cret@127.0.0.1:x/db",
		"u:s3cret@127.0.0.1/db?sslmode=bad",
		"u:s3cret/x@127.0.0.1/db",
		"u:12/s3cret@127.0.0.1/db",
		"127.0.0.1/db?password=s3cret&connect_timeout=x",
	} {
		_, err := postgres.Open(t.Context(), "postgres://"+url, registry.Options{})
		if err == nil || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("%s: %v", url, err)
		}
	}
}

func TestTheObviousCodeWorks(t *testing.T) {
	byHand := ordered.Of(registry.Entry{Spelling: confusables.Spelling{Text: "wallet"}, Owner: "0xa"})
	plain, protected := registry.New(nil), registry.New(nil)
	_, err := plain.Add(t.Context(), ordered.Concat(byHand, registry.Entries(nil, "market", "wallet.eth")))
	testenv.Must(t, err)
	_, err = protected.Add(t.Context(), registry.Protect(byHand))
	testenv.Must(t, err)
	s, err := screen.New(screen.Options{Indexes: []*registry.Index{plain, protected}})
	testenv.Must(t, err)
	for name, want := range map[string]string{"wa11et": "wallet", "wa11et.com": "wallet", "rnarket": "market"} {
		r, err := s.Check(t.Context(), name)
		if err != nil || len(r.Matches) != 1 || r.Matches[0].Text != want {
			t.Errorf("%s matches %+v, %v", name, r.Matches, err)
		}
	}
	if _, err := registry.Open(t.Context(), nil, registry.Options{}); err == nil {
		t.Error("no database was opened without an error")
	}
}

func TestANewlyProtectedNameCountsAtOnce(t *testing.T) {
	contract(t, normalize.ENSIP15, func(t *testing.T, x *registry.Index) {
		s, err := screen.New(screen.Options{Indexes: []*registry.Index{x}})
		testenv.Must(t, err)
		brand := registry.Entries(x.Matcher(), "zorvanex")
		expect := func(name string, want screen.Verdict) {
			t.Helper()
			checked, err := s.Check(t.Context(), name)
			testenv.Must(t, err)
			claimed, _, err := s.Claim(t.Context(), registry.Entry{Spelling: x.Matcher().Spell(name)}, screen.Review)
			if err != nil || checked.Verdict != want || claimed.Verdict != want {
				t.Errorf("%s: checked %v, claimed %v, %v", name, checked.Verdict, claimed.Verdict, err)
			}
		}
		expect("zorvanex-claim", screen.Allow)
		_, err = x.Add(t.Context(), registry.Protect(brand))
		testenv.Must(t, err)
		expect("zorvanex-login", screen.Review)
		_, err = x.Remove(t.Context(), brand)
		testenv.Must(t, err)
		expect("zorvanex-login", screen.Allow)
	})
}

func TestAWaitingClaimSeesANewlyProtectedName(t *testing.T) {
	x := inPostgres(t).must(t, registry.Options{Create: true})
	var second sync.WaitGroup
	// The second claim starts, and waits for the first one's lock, before the brand is protected.
	protectMeanwhile := func([]registry.Entry) bool {
		second.Go(func() {
			if stored, err := claim(t.Context(), x, "zorvanex-login"); stored || err != nil {
				t.Errorf("stored %v, %v", stored, err)
			}
		})
		time.Sleep(200 * time.Millisecond)
		_, err := x.Add(t.Context(), registry.Protect(registry.Entries(x.Matcher(), "zorvanex")))
		testenv.Must(t, err)
		return false
	}
	entry := registry.Entry{Spelling: x.Matcher().Spell("zorvanex-login")}
	_, err := x.AddIf(t.Context(), entry, protectMeanwhile)
	testenv.Must(t, err)
	second.Wait()
}
