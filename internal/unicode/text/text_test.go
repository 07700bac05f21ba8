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
		wantStray := want == utf8.RuneError && wantSize == 1
		decoded := size == wantSize && Stray(r) == wantStray && (wantStray || r == want)
		if !decoded || String(Runes(s)) != s || IsASCII(s) != ascii {
			t.Fatalf("%q: got %U, %d; want %U, %d", s, r, size, want, wantSize)
		}
	}
}
