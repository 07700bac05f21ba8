package confusables

import (
	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/safe"
	"github.com/ensscan/ensscan/internal/text"
	"github.com/ensscan/ensscan/internal/ucd"
)

// Cause is the kind of difference in a span. Later releases may add causes.
type Cause string

// The causes.
const (
	CauseComposition Cause = "composition" // the same characters, composed differently
	CauseInvisible   Cause = "invisible"
	CauseCase        Cause = "case"
	CauseMapping     Cause = "mapping"   // a character that the profile replaces
	CauseHomoglyph   Cause = "homoglyph" // a published or near-identical look-alike
	CauseAccent      Cause = "accent"    // also strokes, hooks and stray marks
	CauseShape       Cause = "shape"     // a looser resemblance, as of 0 and o
	CauseSequence    Cause = "sequence"  // two letters for one, as rn for m
	CauseEmoji       Cause = "emoji"
	CauseSpace       Cause = "space"
	CauseOrder       Cause = "order"  // another order that is displayed the same
	CauseCustom      Cause = "custom" // a pair from the matcher's options
	CauseOther       Cause = "other"  // a plain difference
)

var causes = [...]Cause{
	look.Composition: CauseComposition, look.Invisible: CauseInvisible, look.Case: CauseCase, look.Mapping: CauseMapping,
	look.Homoglyph: CauseHomoglyph, look.Accent: CauseAccent, look.Shape: CauseShape, look.Sequence: CauseSequence,
	look.Emoji: CauseEmoji, look.Space: CauseSpace, look.Custom: CauseCustom, look.Other: CauseOther,
}

// Piece is part of a name. An empty one marks where the other name has something more.
type Piece struct {
	// Start and End are byte offsets.
	Start, End int
	// Text is raw. Escape it before printing.
	Text string
}

// Span is one place where two names differ.
type Span struct {
	A, B  Piece
	Cause Cause
	note  string
}

// Reason says what B has in place of A, as in "U+0430 CYRILLIC SMALL LETTER A for a". It is safe to print.
func (s Span) Reason() string {
	out := make([]byte, 0, 128)
	switch {
	case s.Cause == CauseOrder:
		return "another order of the same text, displayed the same"
	case s.A.Text == "":
		out = appendSpelled(append(out, "extra "...), s.B.Text)
	case s.B.Text == "":
		out = appendSpelled(append(out, "missing "...), s.A.Text)
	default:
		out = appendSpelled(append(appendSpelled(out, s.B.Text), " for "...), s.A.Text)
	}
	if s.note != "" {
		out = append(append(append(out, " ("...), safe.Text(s.note)...), ')')
	}
	return string(out)
}

// appendSpelled writes printable ASCII as it is, and names everything else.
func appendSpelled(dst []byte, s string) []byte {
	const maxParts, maxBytes = 4, 400
	parts, start, inRun := 0, len(dst), false
	for _, r := range text.All(s) {
		plain := r > ' ' && r < 0x7F
		if !plain || !inRun {
			if parts++; parts > 1 {
				dst = append(dst, " + "...)
			}
		}
		switch {
		case parts > maxParts || len(dst)-start > maxBytes:
			return append(dst, "..."...)
		case plain:
			dst = append(dst, byte(r))
		default:
			dst = ucd.AppendDescription(dst, r)
		}
		inRun = plain
	}
	return dst
}
