package name_test

import (
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/testenv/spoofer"
	"github.com/ensscan/ensscan/normalize"
)

func parser(t *testing.T, profile normalize.Profile) *name.Parser {
	p, err := name.NewParser(name.Options{Profile: profile})
	testenv.Must(t, err)
	return p
}

func TestTheTextsOfAName(t *testing.T) {
	n := parser(t, normalize.UTS46).ParseText("PaypaI.XN--BCHER-KVA.de.")
	got := []string{n.ID(), n.Registration(), n.Shown(), n.Folded(), n.Typed(), n.Mapped(), n.Suffix().Text}
	const plain, shown, typed = "paypai.b\u00fccher.de", "PaypaI.b\u00fccher.de", "paypaI.b\u00fccher.de"
	want := []string{"PaypaI.XN--BCHER-KVA.de", plain, shown, plain, typed, plain, "de"}
	if !slices.Equal(got, want) || n.Status() != name.Unnormalized || !n.IsNormal() {
		t.Errorf("got %q, %v", got, n.Status())
	}
	if n := parser(t, normalize.ENSIP15).ParseText("Wallet"); n.Registration() != "Wallet.eth" || n.IsNormal() {
		t.Errorf("in ENS a capital makes another name, and not %q", n.Registration())
	}
}

func TestOnlyAnIAmongSmallLettersIsKept(t *testing.T) {
	for input, want := range map[string]string{
		"PAYPAI.com": "paypai.com", "I.Io.IO": "i.Io.io", "I1-2.com": "i1-2.com",
		"\u0440\u0430I.com": "\u0440\u0430I.com", "\u4e2dI.com": "\u4e2di.com",
	} {
		if got := parser(t, normalize.UTS46).ParseText(input).Typed(); got != want {
			t.Errorf("%+q: got %+q", input, got)
		}
	}
}

// facts is what the later layers read of a name.
type facts struct {
	registration, normalizedID, shown, mapped string
	status                                    name.Status
	labels                                    []name.Label
	suffix                                    name.Suffix
	keys                                      []uint64
}

func factsOf(n *name.Name) facts {
	keys := n.AppendKeys(nil)
	return facts{n.Registration(), n.NormalizedID(), n.Shown(), n.Mapped(), n.Status(), n.Labels(), n.Suffix(), keys}
}

func TestAParentIsWhatParsingItWouldGive(t *testing.T) {
	compared := 0
	for seed, profile := range normalize.Profiles() {
		p, s := parser(t, profile), spoofer.New(uint64(seed), true)
		for label := range testenv.Names(uint64(seed), 1500) {
			rest := s.Name()
			n := p.ParseText(strings.ReplaceAll(label, ".", "") + "." + rest)
			want := p.ParseText(rest)
			isWanted := func(parent name.Parent) bool { return parent.Name.Shown() == want.Shown() }
			i := slices.IndexFunc(n.Parents(), isWanted)
			if i < 0 {
				t.Fatalf("%v: %+q is not under %+q", profile, n.Text, rest)
			}
			if got := factsOf(n.Parents()[i].Name); !reflect.DeepEqual(got, factsOf(want)) {
				t.Fatalf("%v: in %+q:\n got %+v\nwant %+v", profile, n.Text, got, factsOf(want))
			}
			compared++
		}
	}
	if compared < 5000 {
		t.Errorf("only %d parents were compared", compared)
	}
}

func TestALabelIsMappedAsItWouldBeAlone(t *testing.T) {
	for seed, profile := range normalize.Profiles() {
		p := parser(t, profile)
		for text := range testenv.Names(uint64(seed), 4000) {
			n := p.ParseText(text)
			for i, label := range n.Labels() {
				if want := profile.Map(n.Folded()[label.Start:label.End]); n.LabelAlone(i).Mapped() != want {
					t.Fatalf("%v: label %d of %+q is mapped to %+q, want %+q", profile, i, text, label.Mapped, want)
				}
			}
		}
	}
}

func TestTheBounds(t *testing.T) {
	long := strings.Repeat("a", name.MaxBytes/2)
	for text, want := range map[string]bool{
		long:                   false,
		long + long:            true,
		long + ".a.b.eth":      false,
		"a.b." + long + ".eth": true, // it is in three names
		strings.Repeat("\u3300", name.MaxBytes/6):      true, // each maps to four kana
		strings.Repeat("a.", name.MaxLabels-1) + "eth": false,
		strings.Repeat("a.", name.MaxLabels) + "eth":   true,
	} {
		if n := parser(t, normalize.ENSIP15).ParseText(text); n.TooComplex() != want {
			t.Errorf("%.20q, of %d bytes: got %v", text, len(text), !want)
		}
	}
}

func TestANameCanBeShared(t *testing.T) {
	const text = "pay.xn--wllet-4ve.eth"
	p := parser(t, normalize.ENSIP15)
	shared, want := p.ParseText(text), factsOf(p.ParseText(text).Parents()[0].Name.Decoded())
	var readers sync.WaitGroup
	for range 8 {
		readers.Go(func() {
			parent := shared.Parents()[0].Name.Decoded()
			if len(parent.Forms()) != 1 || !reflect.DeepEqual(factsOf(parent), want) {
				t.Errorf("got %+v", factsOf(parent))
			}
		})
	}
	readers.Wait()
}
