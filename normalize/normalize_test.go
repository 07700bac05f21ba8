package normalize

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/unicode/text"
)

func TestErrors(t *testing.T) {
	for _, tc := range []struct {
		profile          Profile
		name             string
		code             Code
		label, offset    int
		text, suggestion string
	}{
		{ENSIP15, "a.wal\u200dlet", ErrDisallowed, 1, 5, "\u200d", "a.wallet"},
		{ENSIP15, "my wallet ", ErrDisallowed, 0, 2, " ", "mywallet"},
		{ENSIP15, "y\u012bn", ErrDisallowed, 0, 1, "\u012b", "yin"},
		{ENSIP15, "yi\u0304n", ErrDisallowed, 0, 1, "i\u0304", "yin"},
		{ENSIP15, "a!", ErrDisallowed, 0, 1, "!", ""},
		{ENSIP15, "a\xff", ErrInvalidUTF8, 0, 1, "\xff", ""},
		{ENSIP15, "a..eth", ErrEmptyLabel, 1, 2, "", "a.eth"},
		{ENSIP15, "\ufe0f.eth", ErrEmptyLabel, 0, 0, "\ufe0f", ""},
		{ENSIP15, "_a_b", ErrUnderscore, 0, 2, "_", "_a-b"},
		{ENSIP15, "ab--c", ErrLabelExtension, 0, 2, "--", "ab-c"},
		{ENSIP15, "xn--bcher-kva", ErrLabelExtension, 0, 2, "--", "b\u00fccher"},
		{ENSIP15, "\u0301a", ErrLeadingMark, 0, 0, "\u0301", "a"},
		{ENSIP15, "\U0001f4a9\u0301", ErrMarkAfterEmoji, 0, 4, "\u0301", "\U0001f4a9"},
		{ENSIP15, "a\u2019", ErrFenced, 0, 1, "\u2019", "a"},
		{ENSIP15, "W\u0430llet.eth", ErrMixture, 0, 1, "\u0430", "wallet.eth"},
		{ENSIP15, "\u0430\u0440\u0435", ErrWholeScript, 0, 0, "\u0430\u0440\u0435", "ape"},
		{ENSIP15, "\u0628\u064e\u064e", ErrRepeatedMark, 0, 4, "\u064e", ""},
		{ENSIP15, "\u0625\u0610\u0611\u0612\u0613", ErrTooManyMarks, 0, 8, "\u0613", ""},
		{Draft, "\u1eaf", ErrTooManyMarks, 0, 0, "\u1eaf", ""},
		{IDNA2008, "a-", ErrHyphen, 0, 1, "-", "a"},
		{IDNA2008, "a\u00b7b", ErrContext, 0, 1, "\u00b7", "ab"},
		{IDNA2008, "1.\u05d0", ErrBidi, 0, 0, "1", ""},
		{UTS46, "com.xn--", ErrPunycode, 1, 4, "xn--", ""},
		{UTS46, "xn--abc-", ErrPunycode, 0, 0, "xn--abc-", ""},
		{UTS46, "\u2474", ErrDisallowed, 0, 0, "\u2474", ""},
	} {
		got, err := tc.profile.Normalize(tc.name)
		e, ok := errors.AsType[*Error](err)
		if !ok || got != "" || !errors.Is(err, tc.code) {
			t.Errorf("%v %+q: got %+q, %v; want %s", tc.profile, tc.name, got, err, tc.code)
			continue
		}
		suggestion, _ := e.Suggestion()
		if e.Label != tc.label || e.Offset != tc.offset || e.Text != tc.text || suggestion != tc.suggestion {
			const format = "%v %+q: label %d, offset %d, text %+q, suggestion %+q"
			t.Errorf(format, tc.profile, tc.name, e.Label, e.Offset, e.Text, suggestion)
		}
	}
}

// ens-normalize.js refuses this label, as it does not merge the extents of look-alikes transitively.
func TestExtentsAreTransitive(t *testing.T) {
	if !ENSIP15.IsNormalized("\u1048\u101d") || ENSIP15.IsNormalized("\u101d") {
		t.Error("U+101D should be confusable alone, and not beside a Myanmar digit")
	}
}

func TestToASCII(t *testing.T) {
	for name, want := range map[string]string{
		"B\u00fccher\u3002de":            "xn--bcher-kva.de",
		"a." + strings.Repeat("b", 64):   "label-too-long 1 2",
		strings.Repeat("\u00e9", 60):     "label-too-long 0 0",
		strings.Repeat("abc.", 64) + "a": "name-too-long 63 252",
		"a.":                             "empty-label 1 2",
	} {
		got, err := UTS46.ToASCII(name)
		if e, ok := errors.AsType[*Error](err); ok {
			got = fmt.Sprint(e.Code, " ", e.Label, " ", e.Offset)
		}
		if got != want {
			t.Errorf("%+.20q: got %q, want %q", name, got, want)
		}
	}
}

func TestMap(t *testing.T) {
	for name, want := range map[string]string{
		"Wal\u200dlet\x00":                 "wallet",
		"e\u202e\u0301!\xff":               "\u00e9!\xff",
		"\U0001f468\u200d\U0001f4bb\u200d": "\U0001f468\u200d\U0001f4bb",
		"A..B_":                            "a..b_",
	} {
		if got := ENSIP15.Map(name); got != want {
			t.Errorf("Map(%+q) = %+q, want %+q", name, got, want)
		}
	}
	if got := UTS46.Map("XN--BCHER-KVA.xn--9"); got != "b\u00fccher.xn--9" {
		t.Errorf("got %+q", got)
	}
}

func TestNoAllocations(t *testing.T) {
	if testenv.Race {
		t.Skip("the race detector makes pools drop their values")
	}
	names := []string{
		"wallet.eth", "_a", "caf\u00e9", "\u0bb5\u0bbe\u0b9a\u0bcd", "\u0633\u064e\u0644",
		"a\U0001f468\u200d\U0001f4bb", strings.Repeat("\u00e9", 500), "Caf\u00e9", "cafe\u0301", "a b", "xn--bcher-kva",
	}
	for _, p := range Profiles() {
		for _, name := range names {
			runtime.GC() // twice empties the pool, so that no earlier name has grown the buffers
			runtime.GC()
			if n := testing.AllocsPerRun(20, func() { p.IsNormalized(name) }); n != 0 {
				t.Errorf("%v.IsNormalized(%+.20q) allocates %v times", p, name, n)
			}
			if n := testing.AllocsPerRun(20, func() { _, _ = p.Normalize(name) }); n != 0 && p.IsNormalized(name) {
				t.Errorf("%v.Normalize(%+.20q) allocates %v times", p, name, n)
			}
		}
	}
}

func checkProperties(t *testing.T, p Profile, name string) {
	got, err := p.Normalize(name)
	plain, plainErr := p.process(name, normalizing)
	if plain != got || (err == nil) != (plainErr == nil) || p.IsNormalized(name) != (err == nil && got == name) {
		t.Fatalf("%v %+q: the fast paths give %+q, %v, and the engine %+q, %v", p, name, got, err, plain, plainErr)
	}
	end := 0
	for token := range p.Tokens(name) {
		if token.Start != end || token.End <= end {
			t.Fatalf("%v %+q: the tokens leave a gap at %d", p, name, end)
		}
		end = token.End
	}
	labels, mapped := p.Labels(name), p.Map(name)
	aLabelFails := slices.ContainsFunc(labels, func(l Label) bool { return l.Err != nil })
	if end != len(name) || name != "" && aLabelFails != (err != nil) {
		t.Fatalf("%v %+q: tokens end at %d, and labels are %v, with the error %v", p, name, end, labels, err)
	}
	if e, ok := errors.AsType[*Error](err); ok {
		suggestion, ok := e.Suggestion()
		badSuggestion := ok && !p.IsNormalized(suggestion)
		if !strings.HasPrefix(name[e.Offset:], e.Text) || !text.IsASCII(e.Error()) || badSuggestion {
			t.Fatalf("%v %+q: bad error %+v, suggesting %+q", p, name, e, suggestion)
		}
		return
	}
	pretty, err := p.Beautify(name)
	back, backErr := p.Normalize(pretty)
	if !p.IsNormalized(got) || err != nil || backErr != nil || back != got {
		const format = "%v %+q: normalized %+q, beautified %+q, and back %+q (%v, %v)"
		t.Fatalf(format, p, name, got, pretty, back, err, backErr)
	}
	if !p.DecodesPunycode() && mapped != got {
		t.Fatalf("%v %+q: Map gives %+q, and Normalize %+q", p, name, mapped, got)
	}
	if ascii, err := UTS46.ToASCII(name); p == UTS46 && err == nil {
		if back, _ := p.Normalize(ascii); back != got {
			t.Fatalf("%+q: %q comes back as %+q", name, ascii, back)
		}
	}
}

func TestProperties(t *testing.T) {
	for name := range testenv.Names(1, 30_000) {
		for _, p := range Profiles() {
			checkProperties(t, p, name)
		}
	}
}

func fuzz(f *testing.F, p Profile) {
	for name := range testenv.Names(2, 50) {
		f.Add(name)
	}
	f.Add("xn--80ak6aa92e.com")
	f.Fuzz(func(t *testing.T, name string) { checkProperties(t, p, name) })
}

func FuzzENSIP15(f *testing.F)  { fuzz(f, ENSIP15) }
func FuzzDraft(f *testing.F)    { fuzz(f, Draft) }
func FuzzIDNA2008(f *testing.F) { fuzz(f, IDNA2008) }
func FuzzUTS46(f *testing.F)    { fuzz(f, UTS46) }
