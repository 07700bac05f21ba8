package nf

import (
	"cmp"
	"slices"
)

// Hangul syllables are composed by arithmetic (Unicode section 3.12).
const (
	syllableBase = 0xAC00
	leadBase     = 0x1100
	vowelBase    = 0x1161
	tailBase     = 0x11A7
	leads        = 19
	vowels       = 21
	tails        = 28
)

func isSyllable(r rune) bool { return r >= syllableBase && r < syllableBase+leads*vowels*tails }

// AppendNFD appends the NFD of runes to dst.
func AppendNFD(dst []rune, runes ...rune) []rune {
	start := len(dst)
	dst = slices.Grow(dst, len(runes))
	for _, r := range runes {
		switch parts := entries.Get(r).expansion(); {
		case len(parts) > 0:
			dst = append(dst, parts...)
		case isSyllable(r):
			s := r - syllableBase
			dst = append(dst, leadBase+s/(vowels*tails), vowelBase+s/tails%vowels)
			if s%tails != 0 {
				dst = append(dst, tailBase+s%tails)
			}
		default:
			dst = append(dst, r)
		}
	}
	for i := start; i < len(dst); i++ {
		first := i
		for i < len(dst) && Class(dst[i]) != 0 {
			i++
		}
		if i-first > 1 {
			orderMarks(dst[first:i])
		}
	}
	return dst
}

// orderMarks sorts a run of marks by class, stably. Long runs are counted into
// place, which keeps a hostile name linear.
func orderMarks(marks []rune) {
	byClass := func(a, b rune) int { return cmp.Compare(Class(a), Class(b)) }
	if len(marks) <= 64 || slices.IsSortedFunc(marks, byClass) {
		slices.SortStableFunc(marks, byClass)
		return
	}
	var next [257]int
	for _, r := range marks {
		next[int(Class(r))+1]++
	}
	for class := 1; class < len(next); class++ {
		next[class] += next[class-1]
	}
	for _, r := range slices.Clone(marks) {
		marks[next[Class(r)]] = r
		next[Class(r)]++
	}
}

// compose turns NFD into NFC in place (UAX #15, D117).
func compose(runes []rune) []rune {
	out, starter := runes[:0], -1
	var last uint8
	for _, r := range runes {
		e := entries.Get(r)
		if e.mayCompose() && starter >= 0 && (starter == len(out)-1 || last < e.class()) {
			if c, ok := composite(out[starter], r); ok {
				out[starter] = c
				continue
			}
		}
		last = e.class()
		if last == 0 {
			starter = len(out)
		}
		out = append(out, r)
	}
	return out
}

func composite(a, b rune) (rune, bool) {
	switch {
	case a >= leadBase && a < leadBase+leads && b >= vowelBase && b < vowelBase+vowels:
		return syllableBase + ((a-leadBase)*vowels+b-vowelBase)*tails, true
	case isSyllable(a) && (a-syllableBase)%tails == 0 && b > tailBase && b < tailBase+tails:
		return a + b - tailBase, true
	}
	// An element of compositions is three 21-bit code points: a, b and their composite.
	key := uint64(a)<<21 | uint64(b)
	i, _ := slices.BinarySearch(compositions[:], key<<21)
	if i < len(compositions) && compositions[i]>>21 == key {
		return rune(compositions[i] & (1<<21 - 1)), true
	}
	return 0, false
}
