package text

import (
	"math/rand/v2"
	"testing"
	"unicode/utf8"
)

func TestDecodeAgreesWithTheStandardLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	edges := []byte("\x00a\x7f\x80\x8f\x90\x9f\xa0\xbf\xc0\xc1\xc2\xdf\xe0\xed\xef\xf0\xf4\xf5\xff")
	for range 200_000 {
		b := make([]byte, 1+random.IntN(10))
		ascii := true
		for i := range b {
			b[i] = edges[random.IntN(1+random.IntN(len(edges)))]
			ascii = ascii && b[i] < 0x80
		}
		s := string(b)
		r, size := Decode(s)
		want, wantSize := utf8.DecodeRuneInString(s)
		if size != wantSize || Stray(r) != (want == utf8.RuneError && size == 1) || !Stray(r) && r != want ||
			String(Runes(s)) != s ||
			IsASCII(s) != ascii {
			t.Fatalf("%q: got %U, %d; want %U, %d", s, r, size, want, wantSize)
		}
	}
}
