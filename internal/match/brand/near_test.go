package brand

import (
	"math/rand/v2"
	"testing"
)

// distance is the textbook edit distance with swaps.
func distance(a, b []symbol) int {
	if len(a) == 0 || len(b) == 0 {
		return len(a) + len(b)
	}
	if a[0] == b[0] {
		return distance(a[1:], b[1:])
	}
	best := min(distance(a[1:], b), distance(a, b[1:]), distance(a[1:], b[1:]))
	if len(a) > 1 && len(b) > 1 && a[0] == b[1] && a[1] == b[0] {
		best = min(best, distance(a[2:], b[2:]))
	}
	return 1 + best
}

func TestNearnessIsEditDistance(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	word := func() []symbol {
		w := make([]symbol, 1+random.IntN(7))
		for i := range w {
			w[i] = 'a' + symbol(random.IntN(3))
		}
		return w
	}
	var n nearness
	for range 5000 {
		pattern, text, edits := word(), word(), random.IntN(4)
		n.reset(text)
		got := n.ends(pattern, 0, 0, int8(edits))[edits]>>len(text)&1 != 0
		if got != (distance(pattern, text) <= edits) {
			t.Fatalf("%s and %s within %d: got %v", pattern, text, edits, got)
		}
	}
}
