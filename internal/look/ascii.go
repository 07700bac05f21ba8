package look

import (
	"math"
	"strings"
	"sync/atomic"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/look/keyrule"
	"github.com/ensscan/ensscan/internal/unicode/nf"
)

// PassesFor returns the one of some ASCII characters that r has a twin in or a step to, or zero.
func PassesFor(r rune, ascii string) rune {
	var builtIn Table
	isTarget := func(s string) bool { return len(s) == 1 && strings.Contains(ascii, s) }
	for _, t := range twinsFrom(string(r)) {
		if t.a.text() == string(r) && isTarget(t.b.text()) {
			return rune(t.b.text()[0])
		}
	}
	for i := range builtIn.stepCount(r) {
		s := builtIn.step(r, i)
		next, size := utf8.DecodeRuneInString(s.to)
		switch {
		case s.origin == fromLink || s.origin == fromTwin || size == 0 || size < len(s.to):
		case isTarget(s.to):
			return next
		case s.origin == fromPrototype && PassesFor(next, ascii) != 0:
			return PassesFor(next, ascii)
		}
	}
	return 0
}

// ASCIIWeight returns how easily r passes for some ASCII letters or digits, at most. It is 1 for those and for accents.
func ASCIIWeight(r rune) float64 {
	if r < utf8.RuneSelf {
		return 1
	}
	if int(r) >= len(asciiPercents) {
		return asciiWeight(r)
	}
	stored := asciiPercents[r].Load()
	if stored == 0 {
		stored = 1 + uint32(math.Ceil(100*asciiWeight(r)))
		asciiPercents[r].Store(stored)
	}
	return float64(stored-1) / 100
}

// asciiPercents holds one more than each ASCIIWeight that has been asked for.
var asciiPercents [0xD800]atomic.Uint32

func asciiWeight(r rune) float64 {
	var builtIn Table
	weightOf := func(s string) float64 {
		weight := 1.0
		for _, r := range s {
			weight = min(weight, ASCIIWeight(r))
		}
		return weight
	}
	switch {
	case keyrule.IsSilent(r):
		return 1
	case r >= firstSyllable && r <= lastSyllable: // its letters are stacked, and not read in a row
		return 0
	case nf.Decomposes(r):
		return min(weightDot, weightOf(nf.NFD(string(r))))
	}
	best := 0.0
	for i := range builtIn.stepCount(r) {
		if s := builtIn.step(r, i); s.to != "" {
			best = max(best, min(float64(s.weight), weightOf(s.to)))
		}
	}
	for _, t := range twinsFrom(string(r)) {
		if t.b != 0 && IsASCIIShapes(t.b.text()) {
			best = max(best, float64(t.percent)/100)
		}
	}
	return best
}
