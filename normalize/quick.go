package normalize

import "github.com/ensscan/ensscan/internal/unicode/text"

// The functions here say "certainly normalized" for the bulk of real names, in
// one pass and without the engine. Where they say no, the engine decides.

// isPlain reports lower-case letters, digits and inner hyphens, in labels that
// every profile leaves as they are.
func isPlain(name string) bool {
	n := len(name)
	var other uint64
	switch {
	case n >= 8:
		other = notAlphanumeric(text.Word(name[n-8:]))
		for rest := name; len(rest) > 8; rest = rest[8:] {
			other |= notAlphanumeric(text.Word(rest))
		}
	case n >= 4:
		other = notAlphanumeric(halfWord(name) | halfWord(name[n-4:])<<32)
	case n > 0:
		other = notAlphanumeric(uint64(name[0]) | uint64(name[n/2])<<8 | uint64(name[n-1])<<16 | 'a'*0x0101010101<<24)
	default:
		return false
	}
	return other == 0 || name[0] < 0x80 && hasPlainLabels(name)
}

func halfWord(s string) uint64 {
	_ = s[3]
	return uint64(uint32(s[0]) | uint32(s[1])<<8 | uint32(s[2])<<16 | uint32(s[3])<<24)
}

// notAlphanumeric is non-zero if any byte of x is outside a-z and 0-9. Adding
// 0x80-c to a byte sets its top bit just when the byte is at least c.
func notAlphanumeric(x uint64) uint64 {
	const ones = 0x0101010101010101
	letters := (x + ones*(0x80-'a')) &^ (x + ones*(0x7F-'z'))
	digits := (x + ones*(0x80-'0')) &^ (x + ones*(0x7F-'9'))
	return (x | ^(letters | digits)) & (ones * 0x80)
}

func hasPlainLabels(name string) bool {
	afterSeparator := true
	for i := range len(name) {
		c := name[i]
		separator := c == '-' || c == '.'
		if separator && afterSeparator || !separator && c-'a' >= 26 && c-'0' >= 10 {
			return false
		}
		afterSeparator = separator
	}
	return !afterSeparator
}

// isSettledENSIP15 reports labels of emoji and of one group's characters, with
// no marks or punctuation that a rule is about.
func isSettledENSIP15(name string) bool {
	t := ENSIP15.rules()
	common, rivals := everyGroup(), everyGroup()
	confused, start, last := false, 0, ^uint32(0)
	for at := 0; ; {
		if at == len(name) || name[at] == '.' {
			if at == start || common.empty() || confused && !rivals.empty() {
				return false
			}
			if at == len(name) {
				return true
			}
			at++
			common, rivals, confused, start, last = everyGroup(), everyGroup(), false, at, ^uint32(0)
			continue
		}
		r, size := rune(name[at]), 1
		if r >= 0x80 {
			r, size = text.Decode(name[at:])
		}
		v := ensip15Chars.Get(r)
		if v.node() != 0 && (r >= 0x80 || at+1 < len(name) && name[at+1] >= 0xE2) {
			if emoji, n := t.longestEmoji(name[at:], v.node(), size); emoji != 0 {
				if n != int(t.emoji[emoji].normal.length) { // it holds a U+FE0F
					return false
				}
				at += n
				continue
			}
		}
		if v.kind() != TokenValid || v&(needsNFC|isMark|isFenced) != 0 || r == '_' || r == '-' && at == start+3 {
			return false
		}
		if v.payload() != last {
			last = v.payload()
			class := &groupClasses[last]
			common.keep(&class.groups)
			rivals.keep(&class.rivals)
			confused = confused || class.confused
		}
		at += size
	}
}
