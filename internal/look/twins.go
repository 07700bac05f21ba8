package look

import (
	"strings"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/look/keyrule"
	"github.com/ensscan/ensscan/internal/unicode/nf"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/scripts"
)

// twin is two texts that are alike each to the other, and pass that on to no third: a pair that was
// measured in fonts, or that registries treat as one label. Links give the two one key.
type twin struct {
	// a and b are what differs, in NFD but for Hangul syllables. Only b can be empty.
	a, b piece
	// before and after are what has to surround both.
	before, after piece
	percent       uint8
	cause         Cause
	position      position
}

// piece is a part of texts: its offset, and its length in the low byte.
type piece uint32

func (p piece) text() string { return texts[p>>8:][:p&0xFF] }

// position is where in an Arabic word a twin holds.
type position uint8

const (
	anywhere position = iota
	joined            // to the next letter
	unjoined
)

// The Hangul syllables.
const firstSyllable, lastSyllable = 0xAC00, 0xD7A3

// maxTwinBytes bounds the text that is searched for twins: a letter and several marks.
const maxTwinBytes = 24

// twinRun is the index of the first twin from a character, and in its low 12 bits their number.
type twinRun uint32

// twinsFrom returns the twins whose a starts with the character that s does.
func twinsFrom(s string) []twin {
	first, _ := text.Decode(s)
	run := twinRuns.Get(first)
	return twins[run>>12:][:run&0xFFF]
}

func hasTwins(s string) bool {
	return strings.ContainsFunc(s, func(r rune) bool { return twinRuns.Get(r) != 0 })
}

// twinSide is one side of a difference, and how much of it has been accounted for.
type twinSide struct {
	before, text, after string
	at                  int
}

// twinSides returns a range of a cursor's source as it is written. One character that the profile maps is also
// returned as that, since a pair may have been measured in either form.
func twinSides(dst []twinSide, c *cursor, r Range) []twinSide {
	written := twinSide{before: c.source[:r.Start], text: c.source[r.Start:r.End], after: c.source[r.End:]}
	dst = append(dst, written.decomposed())
	if c.last.start != r.Start || c.last.end != r.End || utf8.RuneCountInString(written.text) != 1 {
		return dst
	}
	mapped := written
	mapped.text = c.mapped(c.last)
	if mapped.text != "" {
		dst = append(dst, mapped.decomposed())
	}
	return dst
}

// decomposed puts the text in NFD, but for a Hangul syllable.
func (s twinSide) decomposed() twinSide {
	if first, _ := utf8.DecodeRuneInString(s.text); first < firstSyllable || first > lastSyllable {
		s.text = nf.NFD(s.text)
	}
	return s
}

// mapped returns what a profile or its case makes of the character that a shape comes from, or "".
func (r *reader) mapped(of shape) string {
	for s := &r.taken[of.step]; s.parent != noParent; s = &r.taken[s.parent] {
		if r.taken[s.parent].parent == noParent && (s.origin == fromCase || s.origin == fromMapping) && !s.continues {
			return string(s.to)
		}
	}
	return ""
}

func (s twinSide) rest() string { return s.text[s.at:] }

// next returns the next character, or a size of zero at the end.
func (s twinSide) next() (rune, int) {
	if s.rest() == "" {
		return 0, 0
	}
	return text.Decode(s.rest())
}

func (s twinSide) skip(size int) twinSide {
	s.at += size
	return s
}

// holds reports whether the side goes on with one part of a twin, in the twin's surroundings.
func (s twinSide) holds(part string, t *twin) bool {
	if !strings.HasPrefix(s.rest(), part) {
		return false
	}
	if t.before == 0 && t.after == 0 && t.position == anywhere {
		return true
	}
	before := s.before[max(len(s.before)-maxTwinBytes, 0):] + s.text[:s.at]
	after := s.text[s.at+len(part):] + s.after[:min(len(s.after), maxTwinBytes)]
	if !strings.HasSuffix(nf.NFD(before), t.before.text()) || !strings.HasPrefix(nf.NFD(after), t.after.text()) {
		return false
	}
	return t.position == anywhere || (t.position == joined) == joinsArabic(after)
}

// joinsArabic reports text that an Arabic letter before it would join.
func joinsArabic(s string) bool {
	const hamza = 0x621 // the one letter that joins on neither side
	for _, r := range text.All(s) {
		if p := ucd.Of(r); !p.IsMark() {
			return r == keyrule.Kashida || r == zwj || r != hamza && p.IsLetter() && scripts.Of(r).Code() == "Arab"
		}
	}
	return false
}

// weighTwins reads two sides as a run of equal characters, twins and accents, and returns the likeliest
// such reading. Its weight is zero if there is none. needTwin refuses a reading that has no twin.
func weighTwins(a, b twinSide, needTwin bool) likeness {
	if a.rest() == b.rest() && !needTwin {
		return identical()
	}
	var best likeness
	consider := func(first, rest likeness) {
		first.merge(rest)
		if first.Weight > best.Weight {
			best = first
		}
	}
	for range 2 {
		a, b = b, a
		if a.rest() == "" {
			continue
		}
		for i, list := 0, twinsFrom(a.rest()); i < len(list); i++ {
			t := &list[i]
			partA, partB := t.a.text(), t.b.text()
			if a.holds(partA, t) && b.holds(partB, t) {
				rest := weighTwins(a.skip(len(partA)), b.skip(len(partB)), false)
				consider(weighing(float64(t.percent)/100, t.cause, ""), rest)
			}
		}
	}
	first, size := a.next()
	other, otherSize := b.next()
	switch {
	case size > 0 && first == other && size == otherSize:
		consider(identical(), weighTwins(a.skip(size), b.skip(size), needTwin))
	case size > 0 && isCommonMark(first):
		consider(weighing(weightAccent, Accent, ""), weighTwins(a.skip(size), b, needTwin))
	case otherSize > 0 && isCommonMark(other):
		consider(weighing(weightAccent, Accent, ""), weighTwins(a, b.skip(otherSize), needTwin))
	}
	return best
}

// isCommonMark reports the accents that belong to no script.
func isCommonMark(r rune) bool { return r >= 0x300 && r < firstScriptMark }

// asTwins weighs a difference as twins, and reports whether it is that.
func (w *aligner) asTwins(d *Difference) (likeness, bool) {
	a := w.a.source[d.A.Start:d.A.End]
	b := w.b.source[d.B.Start:d.B.End]
	isWeighed := w.standing == Equivalent || d.Cause == Emoji || d.Cause == Invisible
	if isWeighed || max(len(a), len(b)) > maxTwinBytes || text.IsASCII(a) && text.IsASCII(b) {
		return likeness{}, false
	}
	var best likeness
	sidesB := twinSides(make([]twinSide, 0, 2), &w.b, d.B)
	for _, sideA := range twinSides(make([]twinSide, 0, 2), &w.a, d.A) {
		for _, sideB := range sidesB {
			if !hasTwins(sideA.text) && !hasTwins(sideB.text) {
				continue
			}
			if found := weighTwins(sideA, sideB, true); found.Weight > best.Weight {
				best = found
			}
		}
	}
	return best, best.Weight >= weightFloor
}

// mayStartTwins reports short texts in the scripts whose fonts draw several letters and marks as one cluster.
func mayStartTwins(a, b string) bool {
	const firstComplex, lastComplex, longest = 0x590, 0x17FF, 12
	isComplex := func(s string) bool {
		first, _ := utf8.DecodeRuneInString(s)
		return s == "" || len(s) < longest && first >= firstComplex && first <= lastComplex
	}
	return isComplex(a) && isComplex(b)
}
