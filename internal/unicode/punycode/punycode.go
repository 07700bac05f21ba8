// Package punycode implements RFC 3492. x/net/idna does not export its codec,
// and decodes in quadratic time.
package punycode

import (
	"math"
	"math/bits"
	"slices"
	"strings"
	"unicode/utf8"
)

// Prefix starts every Punycode label.
const Prefix = "xn--"

// The parameters of RFC 3492 section 5.
const (
	base        = 36
	tMin        = 1
	tMax        = 26
	skew        = 38
	damp        = 700
	initialBias = 72
	initialN    = 128

	digits = "abcdefghijklmnopqrstuvwxyz0123456789"
)

// HasPrefix reports whether label starts with [Prefix], in any case.
func HasPrefix(label string) bool {
	return len(label) >= 4 && label[2] == '-' && label[3] == '-' && label[0]|0x20 == 'x' && label[1]|0x20 == 'n'
}

func threshold(k, bias int64) int64 { return min(max(k-bias, tMin), tMax) }

func adapt(delta, count int64, first bool) int64 {
	if first {
		delta /= damp
	} else {
		delta /= 2
	}
	delta += delta / count
	var k int64
	for ; delta > (base-tMin)*tMax/2; k += base {
		delta /= base - tMin
	}
	return k + (base-tMin+1)*delta/(delta+skew)
}

type insertion struct {
	r  rune
	at int32
}

// Decode returns the text that s, in lower case and without the prefix, encodes.
func Decode(s string) (string, bool) {
	steps := make([]insertion, 0, len(s))
	if end := strings.LastIndexByte(s, '-'); end > 0 {
		for i, r := range s[:end] {
			if r >= utf8.RuneSelf {
				return "", false
			}
			steps = append(steps, insertion{r, int32(i)})
		}
		s = s[end+1:]
	}
	var n, i, bias int64 = initialN, 0, initialBias
	for first := true; s != ""; first = false {
		before := i
		for weight, k := int64(1), int64(base); ; k += base {
			if s == "" {
				return "", false
			}
			digit := int64(strings.IndexByte(digits, s[0]))
			s = s[1:]
			i += digit * weight
			if digit < 0 || i > math.MaxInt32 {
				return "", false
			}
			t := threshold(k, bias)
			if digit < t {
				break
			}
			weight *= base - t
		}
		count := int64(len(steps) + 1)
		bias = adapt(i-before, count, first)
		n += i / count
		if n > utf8.MaxRune || !utf8.ValidRune(rune(n)) {
			return "", false
		}
		steps = append(steps, insertion{rune(n), int32(i % count)})
		i = i%count + 1
	}
	return string(place(steps)), true
}

// place plays the insertions backwards: each takes the at-th slot still free,
// found in a Fenwick tree, so that nothing is ever shifted.
func place(steps []insertion) []rune {
	out := make([]rune, len(steps))
	free := make([]int32, len(steps)+1)
	for i := range free {
		free[i] = int32(i & -i)
	}
	for _, step := range slices.Backward(steps) {
		slot, skip := 0, step.at
		for width := 1 << bits.Len(uint(len(steps))); width > 0; width >>= 1 {
			switch next := slot + width; {
			case next >= len(free):
			case free[next] <= skip:
				slot, skip = next, skip-free[next]
			default:
				free[next]--
			}
		}
		out[slot] = step.r
	}
	return out
}

// Encode returns the encoding of s, without the prefix. Its time is the length
// times the number of distinct characters, so callers check DNS lengths first.
func Encode(s string) string {
	runes := []rune(s)
	var out []byte
	for _, r := range runes {
		if r < initialN {
			out = append(out, byte(r))
		}
	}
	basic := int64(len(out))
	if basic > 0 {
		out = append(out, '-')
	}
	var n, delta, bias int64 = initialN, 0, initialBias
	done := basic
	for _, next := range slices.Compact(slices.Sorted(slices.Values(runes))) {
		if next < initialN {
			continue
		}
		delta += (int64(next) - n) * (done + 1)
		for _, r := range runes {
			if r < next {
				delta++
			} else if r == next {
				out = appendNumber(out, delta, bias)
				bias, delta = adapt(delta, done+1, done == basic), 0
				done++
			}
		}
		n = int64(next) + 1
		delta++
	}
	return string(out)
}

func appendNumber(out []byte, q, bias int64) []byte {
	for k := int64(base); ; k += base {
		t := threshold(k, bias)
		if q < t {
			return append(out, digits[q])
		}
		out = append(out, digits[t+(q-t)%(base-t)])
		q = (q - t) / (base - t)
	}
}
