package testenv

import (
	"iter"
	"math/rand/v2"
	"strings"
)

// alphabets are pieces that belong together, chosen to reach every rule of every profile.
var alphabets = [...]string{
	"a b c d e i l m n o r v w x 0 1 3 rn vv",
	"a e l o n 1 - -- _ $ . xn-- A I M O ' \u00df \u00e9 \u0142 \u00f8 \u0131 \u012b \u03be \u03c0 \u00b7",
	"\u0430 \u0435 \u043e \u0440 \u0441 \u0456 \u04cf \u043f \u0431 \u0436 \u0439 \u0451 \u0410 \u043c -",
	"\u03b1 \u03bd \u03bf \u03be \u03c2 \u03ac \u039d \u03a3 \u0375 \u0345",
	"\u0627 \u0644 \u0645 \u0647 \u064a \u06cc \u0623 \u064e \u0651 \u0654 " +
		"\u0661 \u0664 \u06f1 \u06f4 \u200c 1 - . ( )",
	"\u05d0 \u05d5 \u05e1 \u05b9 \u05bc \u05f3 1 . -",
	"\u0915 \u092e \u0905 \u093e \u093c \u094d \u0902 \u0958 \u200d \u0967 \u0bc6 \u0bbe \u0e01 \u0e34 \u0e48 \u0f73",
	"\u4e00 \u4e8c \u529b \u30ab \u30cb \u30fc \u30fb \u3099 \u304b \uff76 \u1100 \u1161 \u11a8 \uac00 a \u3002",
	"\U0001f468 \U0001f469 \U0001f4bb \U0001f468\u200d\U0001f4bb \U0001f3c3\u200d\u2640\ufe0f " +
		"\u2764 \u2665 \u270c \U0001f3fb \U0001f1fa \U0001f1f8 \U0001f1f2 " +
		"\ufe0f \u200d 1 # \u20e3 \u203c \u2122 \u2194",
	"\u0300 \u0301 \u0307 \u0323 \u0338 \u0f37 \u200b \u00ad \u202e \u2067 \u2069 " +
		"\x00 \t \u00a0 \u2019 \uff41 \ufb01 \U0001d41a \U00010041 =",
}

// Names yields n seeded names, most in one alphabet and some with a stranger.
func Names(seed uint64, n int) iter.Seq[string] {
	return func(yield func(string) bool) {
		random := rand.New(rand.NewPCG(seed, 0))
		var pieces [][]string
		for _, alphabet := range alphabets {
			pieces = append(pieces, strings.Split(alphabet, " "))
		}
		for range n {
			var name strings.Builder
			own := pieces[random.IntN(len(pieces))]
			for range 1 + random.IntN(6) {
				from := own
				if random.IntN(8) == 0 {
					from = pieces[random.IntN(len(pieces))]
				}
				name.WriteString(from[random.IntN(len(from))])
			}
			if !yield(name.String()) {
				return
			}
		}
	}
}
