package scripts

import (
	"slices"

	"github.com/ensscan/ensscan/internal/unicode/nf"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
)

// MixedNumbers returns the byte offset of the first decimal digit from a second
// number system (UTS #39 section 5.3), or -1.
func MixedNumbers(s string) int {
	zero := rune(-1)
	for i, r := range text.All(s) {
		if ucd.Of(r).Category() != ucd.Digit {
			continue
		}
		if zero >= 0 && ucd.Zero(r) != zero {
			return i
		}
		zero = ucd.Zero(r)
	}
	return -1
}

// RepeatedMark returns the byte offset of the first character that, in NFD,
// repeats a nonspacing mark in its run or makes the run longer than four
// (UTS #39 section 5.4), or -1.
func RepeatedMark(s string) int {
	run, parts := make([]rune, 0, 4), make([]rune, 0, 4)
	for i, r := range text.All(s) {
		for _, c := range nf.AppendNFD(parts, r) {
			switch category := ucd.Of(c).Category(); {
			case category != ucd.NonspacingMark && category != ucd.EnclosingMark:
				run = run[:0]
			case len(run) == cap(run) || slices.Contains(run, c):
				return i
			default:
				run = append(run, c)
			}
		}
	}
	return -1
}

// HiddenMark returns the byte offset of the first U+0307 COMBINING DOT ABOVE on
// a letter that hides it (UTS #39 section 5.4), or -1.
func HiddenMark(s string) int {
	const dotAbove, classAbove = 0x307, 230
	hides := false
	parts := make([]rune, 0, 4)
	for i, r := range text.All(s) {
		if r == dotAbove && hides {
			return i
		}
		// A precomposed letter such as U+1ECB hides the dot as its NFD does.
		for _, c := range nf.AppendNFD(parts, r) {
			if class := nf.Class(c); class == 0 || class == classAbove {
				hides = ucd.Of(c).HidesDot()
			}
		}
	}
	return -1
}
