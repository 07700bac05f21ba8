package match

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/normalize"
)

var ens = new(name.Parser)

func entriesOf(protection store.Protection, names ...string) []store.Entry {
	var entries []store.Entry
	for _, text := range names {
		entries = append(entries, store.Entry{Spelling: ens.Spell(text), Protection: protection})
	}
	return entries
}

func protecting(names ...string) *Protected {
	return Compile(ens, entriesOf(store.ProtectedName, names...), Options{})
}

func gather(t *testing.T, text string, protected *Protected) Evidence {
	e, err := Gather(t.Context(), Subject{Name: ens.ParseText(text)}, protected)
	testenv.Must(t, err)
	return e
}

func TestTheBrandOfAWholeName(t *testing.T) {
	for text, want := range map[string]string{
		"zorvanex.eth":          "zorvanex zorvanex.eth",
		"zorvanex.base.eth":     "zorvanex zorvanex.base.eth",
		"app.v2.Zorvanex.eth":   "zorvanex zorvanex.eth",
		"7.zorvanex.eth":        "zorvanex zorvanex.eth",
		"pay.wallet.eth":        "wallet wallet.eth",
		"zorvanex.harbor.co.uk": "harbor harbor.co.uk",
		"bright-harbor.com":     "brightharbor bright-harbor.com",
	} {
		if l := protecting(text).Listings()[0]; l.Brand+" "+l.Home != want {
			t.Errorf("%s: got %s at %s", text, l.Brand, l.Home)
		}
	}
}

func TestSiblingsCompileToOneBrand(t *testing.T) {
	var siblings []string
	for i := range 2000 {
		siblings = append(siblings, fmt.Sprintf("shop%d.brelmont.com", i))
	}
	protected := protecting(siblings...)
	if len(protected.brands) != 1 || len(protected.brands[0].Listings) != len(siblings) {
		t.Errorf("got %d brands", len(protected.brands))
	}
}

func TestEvidenceSuppressesNothing(t *testing.T) {
	protected := protecting("zorvanex.eth")
	e := gather(t, "zorvanex-login.zorvanex.eth", protected)
	candidates := entriesOf(store.Unprotected, "zorvanex", "z0rvanex", "z0rvanex-login.zorvanex.eth")
	testenv.Must(t, e.Compare(t.Context(), candidates, protected))
	var got []string
	for _, hit := range e.Hits {
		got = append(got, fmt.Sprint(hit.Kind, " ", hit.Start))
	}
	for _, part := range e.Parts {
		for _, alike := range part.Alike {
			got = append(got, alike.Entry.Text)
		}
	}
	slices.Sort(got)
	want := []string{"contains 0", "elsewhere 15", "z0rvanex", "z0rvanex-login.zorvanex.eth", "zorvanex"}
	if !slices.Equal(slices.Compact(got), want) || e.Parts[1].Listing == nil || e.Parts[1].Self == nil {
		t.Errorf("got %q", got)
	}
}

func TestDecodedPunycodeIsSearched(t *testing.T) {
	encoded, err := normalize.UTS46.ToASCII("pay.z\u043erv\u0430n\u0435\u0445-login.eth")
	testenv.Must(t, err)
	hits := gather(t, encoded, protecting("zorvanex.eth")).Hits
	if len(hits) == 0 || hits[0].Place != (name.Place{Label: 1, Start: 4, End: len(encoded) - len(".eth")}) {
		t.Errorf("%s has the hits %+v", encoded, hits)
	}
}

// Keys merge runs of m, n, r, v and w in ways that no few edits do.
func TestTheSievePassesWhatSharesAKey(t *testing.T) {
	pieces := strings.Fields("m n rn nn w v vv a")
	passed := 0
	for _, a := range spellings(pieces, 3) {
		n := ens.ParseText(a)
		passes := Sieve(n, Options{})
		for _, b := range spellings(pieces, 3) {
			other := ens.ParseText(b)
			if !slices.Equal(n.AppendKeys(nil), other.AppendKeys(nil)) || compare(n, other).Level == 0 {
				continue
			}
			passed++
			if !passes([]byte(b)) {
				t.Fatalf("%s looks like %s, and is sifted out", b, a)
			}
		}
	}
	if passed < 1000 || Sieve(ens.ParseText("meadow"), Options{})([]byte("zorvanex")) {
		t.Errorf("%d passed, or else everything does", passed)
	}
}

// spellings returns each row of some pieces.
func spellings(pieces []string, length int) []string {
	if length == 0 {
		return []string{""}
	}
	var all []string
	for _, rest := range spellings(pieces, length-1) {
		for _, piece := range pieces {
			all = append(all, piece+rest)
		}
	}
	return all
}

func TestALongNameWithManyHitsIsNotSearched(t *testing.T) {
	protected := protecting("zorvanex.eth")
	if e := gather(t, strings.Repeat("zorvanex-", 25_000), protected); !e.Unsearched || len(e.Hits) > 0 {
		t.Errorf("it has %d hits", len(e.Hits))
	}
	if e := gather(t, strings.Repeat("meadow-", 25_000)+"zorvanex", protected); e.Unsearched || len(e.Hits) == 0 {
		t.Error("a long name with one hit was not searched")
	}
}
