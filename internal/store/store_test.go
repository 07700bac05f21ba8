package store

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/normalize"
)

func entry(text string, protection Protection) Entry {
	return Entry{Spelling: new(name.Parser).Spell(text), Protection: protection}
}

func add(t *testing.T, x *Index, e Entry) {
	t.Helper()
	_, err := x.Add(t.Context(), ordered.Of(RecordOf(e)))
	testenv.Must(t, err)
}

func revision(t *testing.T, x *Index) int64 {
	found, err := x.Lookup(t.Context(), Probe{})
	testenv.Must(t, err)
	return found.Revision
}

func TestOnlyAChangeToProtectionRaisesTheRevision(t *testing.T) {
	x := NewMemory(new(confusables.Matcher))
	for _, step := range []struct {
		why     string
		entry   Entry
		removes bool
		raises  bool
	}{
		{why: "registering", entry: entry("wallet", Unprotected)},
		{why: "protecting a registered name", entry: entry("wallet", ProtectedName), raises: true},
		{why: "protecting it again", entry: entry("wallet", ProtectedName)},
		{why: "making it a brand", entry: entry("wallet", ProtectedLabel), raises: true},
		{why: "protecting a new name", entry: entry("market", ProtectedName), raises: true},
		{why: "removing a protected name", entry: entry("market", Unprotected), removes: true, raises: true},
	} {
		before := revision(t, x)
		change := x.Add
		if step.removes {
			change = x.Remove
		}
		_, err := change(t.Context(), ordered.Of(RecordOf(step.entry)))
		testenv.Must(t, err)
		if raised := revision(t, x) > before; raised != step.raises {
			t.Errorf("%s: the revision rose: %v", step.why, raised)
		}
	}
}

func TestAClaimAtAnOldRevisionIsRefused(t *testing.T) {
	x := NewMemory(new(confusables.Matcher))
	claim := func(at int64) (stored bool, err error) {
		e := entry("zorvanex-login", Unprotected)
		err = x.AtRevision(at).Claim(t.Context(), x.parser.Parse(e.Spelling), func(c *Claim) (err error) {
			stored, err = c.Register(t.Context(), e)
			return err
		})
		return stored, err
	}
	old := revision(t, x)
	add(t, x, entry("zorvanex", ProtectedLabel))
	if stored, err := claim(old); stored || !errors.Is(err, ErrRevised) {
		t.Errorf("at the old revision: %v, %v", stored, err)
	}
	if stored, err := claim(revision(t, x)); !stored || err != nil {
		t.Errorf("at the current revision: %v, %v", stored, err)
	}
}

func TestMerged(t *testing.T) {
	year := func(n int) time.Time { return time.Date(n, 1, 1, 0, 0, 0, 0, time.UTC) }
	hashed := entry("["+strings.TrimPrefix(Labelhash("wallet").String(), "0x")+"]", ProtectedName)
	hashed.Date, hashed.Expiry, hashed.Rank = year(2017), year(2020), 9
	text := entry("wallet", Unprotected)
	text.Date, text.Expiry, text.Owner = year(2021), year(2035), "0xa"
	want := text
	want.Protection, want.Date, want.Rank = ProtectedName, year(2017), 9
	if got := Merged(hashed, text); got != want || Merged(text, hashed) != want {
		t.Errorf("got %+v", got)
	}
	text.HashMismatch = true
	if got := Merged(entry("wallet", Unprotected), text); got != entry("wallet", Unprotected) {
		t.Errorf("the facts of another name were merged: %+v", got)
	}
}

func TestANameThatIsTooComplexFindsOnlyItself(t *testing.T) {
	x := NewMemory(new(confusables.Matcher))
	giant := entry("wallet"+strings.Repeat("\u200b", name.MaxBytes), ProtectedLabel)
	add(t, x, giant)
	for text, want := range map[string]int{giant.Text: 1, "wallet": 0} {
		found, err := x.Near(t.Context(), x.parser.ParseText(text))
		if err != nil || len(found.Records) != want {
			t.Errorf("%.10q finds %d records, %v", text, len(found.Records), err)
		}
	}
}

func TestAClaimReplacesEveryLapsedSpelling(t *testing.T) {
	m, err := confusables.NewMatcher(confusables.Options{Profile: normalize.UTS46})
	testenv.Must(t, err)
	x := NewMemory(m)
	add(t, x, Entry{Spelling: m.Spell("WALLET.COM"), Expiry: time.Unix(1e9, 0)})
	n := x.parser.ParseText("wallet.com")
	stored := false
	testenv.Must(t, x.Claim(t.Context(), n, func(c *Claim) (err error) {
		stored, err = c.Register(t.Context(), Entry{})
		return err
	}))
	found, err := x.Near(t.Context(), n)
	if !stored || err != nil || len(found.Records) != 1 || found.Records[0].Lapsed(time.Now()) {
		t.Errorf("the index holds %+v, %v", found.Records, err)
	}
}
