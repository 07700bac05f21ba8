package confusables

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/internal/verdict"
)

// Cause is the kind of difference in a span, as a word such as "accent". Later releases may add causes.
type Cause = verdict.Cause

// The causes.
const (
	CauseComposition = verdict.CauseComposition // the same characters, composed differently
	CauseInvisible   = verdict.CauseInvisible
	CauseCase        = verdict.CauseCase
	CauseMapping     = verdict.CauseMapping   // a character that the profile replaces
	CauseHomoglyph   = verdict.CauseHomoglyph // a published or near-identical look-alike
	CauseAccent      = verdict.CauseAccent    // also strokes, hooks and stray marks
	CauseShape       = verdict.CauseShape     // a looser resemblance, as of 0 and o
	CauseSequence    = verdict.CauseSequence  // two letters for one, as rn for m
	CauseEmoji       = verdict.CauseEmoji
	CauseSpace       = verdict.CauseSpace
	CauseOrder       = verdict.CauseOrder   // another order that is displayed the same
	CauseCustom      = verdict.CauseCustom  // a pair from the matcher's options
	CauseVariant     = verdict.CauseVariant // two spellings that DNS registries treat as one label
	CauseTypo        = verdict.CauseTypo    // an edit to a protected brand; a comparison of two names gives none
	CauseOther       = verdict.CauseOther   // an obvious difference
)

var causes = [...]Cause{
	look.Composition: CauseComposition,
	look.Invisible:   CauseInvisible,
	look.Case:        CauseCase,
	look.Mapping:     CauseMapping,
	look.Homoglyph:   CauseHomoglyph,
	look.Accent:      CauseAccent,
	look.Shape:       CauseShape,
	look.Sequence:    CauseSequence,
	look.Emoji:       CauseEmoji,
	look.Space:       CauseSpace,
	look.Custom:      CauseCustom,
	look.Variant:     CauseVariant,
	look.Other:       CauseOther,
}

// Piece is part of a name. An empty one marks where the other name has something more.
type Piece struct {
	// Start and End are byte offsets.
	Start, End int
	// Text is raw. Escape it before printing.
	Text string
}

// Span is one place where two names differ.
//
// Its fields are A and B, each a [Piece], and Cause, a [Cause].
type Span look.Span[Piece]

func (s *Span) note() *string { return look.NoteOf((*look.Span[Piece])(s)) }

// Reason says what B has in place of A, as in "ö for o (U+00F6 LATIN SMALL LETTER O WITH DIAERESIS)".
// What cannot be seen is only named, as in "extra U+200D ZERO WIDTH JOINER". It is safe to print.
func (s Span) Reason() string {
	if s.Cause == CauseOrder {
		return "another order of the same text, displayed the same"
	}
	out, remarks := make([]byte, 0, 160), 0
	remark := func() {
		separator := "; "
		if remarks == 0 {
			separator = " ("
		}
		out, remarks = append(out, separator...), remarks+1
	}
	isASCII := text.IsASCII(s.A.Text) && text.IsASCII(s.B.Text)
	if !isASCII && safe.CanShow(s.A.Text) && safe.CanShow(s.B.Text) {
		out = s.appendChange(out, true)
		remark()
		out = s.appendCodePoints(out)
	} else {
		out = s.appendChange(out, false)
	}
	if s.Cause == CauseVariant {
		remark()
		out = append(out, "variants of one character"...)
	}
	if *s.note() != "" && s.Cause != CauseHomoglyph { // the cause says it all
		remark()
		out = append(out, safe.Text(*s.note())...)
	}
	if remarks > 0 {
		out = append(out, ')')
	}
	return string(out)
}

func (s *Span) appendChange(dst []byte, asShown bool) []byte {
	write := func(dst []byte, piece string) []byte {
		if asShown {
			return safe.AppendShown(dst, piece)
		}
		return appendSpelled(dst, piece)
	}
	switch {
	case s.A.Text == "":
		return write(append(dst, "extra "...), s.B.Text)
	case s.B.Text == "":
		return write(append(dst, "missing "...), s.A.Text)
	}
	dst = write(dst, s.B.Text)
	return write(append(dst, " for "...), s.A.Text)
}

// appendCodePoints names the characters of each side that is not ASCII.
func (s *Span) appendCodePoints(dst []byte) []byte {
	switch {
	case text.IsASCII(s.A.Text):
		return appendSpelled(dst, s.B.Text)
	case text.IsASCII(s.B.Text):
		return appendSpelled(dst, s.A.Text)
	}
	return s.appendChange(dst, false)
}

// appendSpelled writes printable ASCII as it is, and names everything else.
func appendSpelled(dst []byte, s string) []byte {
	const maxParts = 3
	for parts := 0; s != ""; parts++ {
		if parts > 0 {
			dst = append(dst, " + "...)
		}
		if parts == maxParts {
			return append(dst, "..."...)
		}
		var size int
		dst, size = appendPart(dst, s)
		s = s[size:]
	}
	return dst
}

// appendPart spells the run of ASCII, the flag or the repeated character that s starts with, and returns its size.
func appendPart(dst []byte, s string) ([]byte, int) {
	const maxRun, regionalA = 40, 0x1F1E6
	isPrintable := func(r rune) bool { return r > ' ' && r <= '~' }
	isRegional := func(r rune) bool { return r >= regionalA && r < regionalA+26 }
	r, size := text.Decode(s)
	if isPrintable(r) {
		for size < min(len(s), maxRun) && isPrintable(rune(s[size])) {
			size++
		}
		return append(dst, s[:size]...), size
	}
	next, _ := utf8.DecodeRuneInString(s[size:])
	if isRegional(r) && isRegional(next) {
		dst = append(dst, "the flag "...)
		return append(dst, byte('A'+r-regionalA), byte('A'+next-regionalA)), 2 * size
	}
	repeats := 1
	for strings.HasPrefix(s[repeats*size:], s[:size]) {
		repeats++
	}
	dst = ucd.AppendDescription(dst, r)
	if repeats > 1 {
		dst = append(dst, " x"...)
		dst = strconv.AppendInt(dst, int64(repeats), 10)
	}
	return dst, repeats * size
}
