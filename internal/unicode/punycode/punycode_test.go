package punycode

import (
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/net/idna"

	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/unicode/text"
)

func TestAgreesWithXNet(t *testing.T) {
	for s := range testenv.Names(1, 5000) {
		if text.IsASCII(s) || strings.Contains(s, ".") || HasPrefix(s) {
			continue
		}
		want, err := idna.Punycode.ToASCII(s) // it refuses some labels, and still encodes them
		if back, ok := Decode(Encode(s)); Prefix+Encode(s) != want || !ok || back != s {
			t.Fatalf("%+q: encoded %+q, want %+q (%v); decoded %+q", s, Encode(s), want, err, back)
		}
	}
}

func TestRefuses(t *testing.T) {
	for _, s := range []string{"9", "-a", "a-!", "\u00e9-a", strings.Repeat("9", 30) + "a", "ib9b", "99999a"} {
		if got, ok := Decode(s); ok {
			t.Errorf("Decode(%+q) = %+q", s, got)
		}
	}
}

func FuzzPunycode(f *testing.F) {
	f.Add("80ak6aa92e")
	f.Add("b\u00fccher")
	f.Fuzz(func(t *testing.T, s string) {
		if decoded, ok := Decode(s); ok && Encode(decoded) != s {
			t.Fatalf("%+q decodes to %+q, which encodes as %+q", s, decoded, Encode(decoded))
		}
		if back, ok := Decode(Encode(s)); utf8.ValidString(s) && len(s) < 1000 && (!ok || back != s) {
			t.Fatalf("%+q comes back as %+q", s, back)
		}
	})
}
