// Package prototype holds the UTS #39 confusables table, in both directions.
package prototype

import (
	"encoding/binary"
	"iter"
	"slices"
	"sort"
	"strings"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/unicode/text"
)

// entry packs a character's internal skeleton:
//
//	bit  0      the skeleton is not the character itself
//	bit  1      the character can change the display order
//	bit  2      its NFD or its skeleton starts with a non-starter
//	bit  3      its NFD or its skeleton ends with one
//	bits 4-10   the skeleton's length in bytes
//	bit  11     another character's skeleton starts with this one
//	bits 12-31  its offset in texts
type entry uint32

const (
	replaced entry = 1 << iota
	reorders
	leadsWithMark
	endsWithMark
	imitated entry = 1 << 11
)

func (e entry) text() string { return texts[e>>12:][:e>>4&0x7F] }

// Of returns the internal skeleton of r alone, and whether it differs from r.
func Of(r rune) (string, bool) {
	e := entries.Get(r)
	return e.text(), e&replaced != 0
}

// Outcome says whether [Append] produced the skeleton.
type Outcome uint8

// The outcomes.
const (
	Done       Outcome = iota
	NeedsOrder         // the text has to be put in display order first
	NeedsNFD           // marks of neighbouring characters meet, and may have to be reordered
)

// Append appends the skeleton of each character of s in turn, which for most
// text is the skeleton of s. Unless ordered is set, it stops at text that can
// change the display order. What it appends is of no use unless the outcome is Done.
func Append(dst []byte, s string, ordered bool) ([]byte, Outcome) {
	var stop, before entry
	if !ordered {
		stop = reorders
	}
	outcome := Done
	for len(s) > 0 {
		if s[0] < utf8.RuneSelf {
			var n int
			dst, n = appendASCII(dst, s)
			s, before = s[n:], 0
			continue
		}
		r, size := text.Decode(s)
		e := entries.Get(r)
		if e&stop != 0 {
			return dst, NeedsOrder
		}
		if e&leadsWithMark != 0 && before&endsWithMark != 0 {
			outcome = NeedsNFD
		}
		if e&replaced == 0 {
			dst, before = appendShort(dst, s, size), e
		} else if n := int(e >> 4 & 0x7F); n > 0 {
			dst, before = appendShort(dst, texts[e>>12:], n), e
		}
		s = s[size:]
	}
	return dst, outcome
}

// appendShort appends s[:n], as one word where dst has the capacity.
func appendShort(dst []byte, s string, n int) []byte {
	if n > 8 || len(s) < 8 || cap(dst)-len(dst) < 8 {
		return append(dst, s[:n]...)
	}
	binary.LittleEndian.PutUint64(dst[len(dst):len(dst)+8], text.Word(s))
	return dst[:len(dst)+n]
}

// appendASCII converts the ASCII at the start of s, and returns how much there
// was. It writes a whole word for each byte and advances by the skeleton's
// length, so no branch depends on which letter it is.
func appendASCII(dst []byte, s string) ([]byte, int) {
	s = s[:min(len(s), 64)]
	dst = slices.Grow(dst, maxASCIISkeleton*len(s)+8)
	at, buffer := len(dst), dst[:cap(dst)]
	i := 0
	for ; i < len(s) && s[i] < utf8.RuneSelf; i++ {
		w := asciiWords[s[i]]
		binary.LittleEndian.PutUint64(buffer[at:], w)
		at += int(w >> 56)
	}
	return buffer[:at], i
}

// Starting yields each character whose skeleton starts the skeleton s, with
// that skeleton's length in bytes. Default ignorables are left out.
func Starting(s string) iter.Seq2[rune, int] {
	return func(yield func(rune, int) bool) {
		if s == "" {
			return
		}
		first, end := text.Decode(s)
		if entries.Get(first)&replaced == 0 && !yield(first, end) || entries.Get(first)&imitated == 0 {
			return
		}
		for rest := bySkeleton[:]; ; {
			prefix := s[:end]
			rest = rest[sort.Search(len(rest), func(i int) bool { return entries.Get(rest[i]).text() >= prefix }):]
			for ; len(rest) > 0 && entries.Get(rest[0]).text() == prefix; rest = rest[1:] {
				if !yield(rest[0], end) {
					return
				}
			}
			if end == len(s) || len(rest) == 0 || !strings.HasPrefix(entries.Get(rest[0]).text(), prefix) {
				return
			}
			_, size := text.Decode(s[end:])
			end += size
		}
	}
}
