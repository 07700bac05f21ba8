package look

import (
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/look/keyrule"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
)

// Letter is one shape of a text, with what was written for it.
type Letter struct {
	Shape rune
	// Written is equal for letters that were written the same, marks and all. It is Shape if there was no disguise.
	Written rune
	// Weight is how easily what was written passes for the shape.
	Weight     float32
	Start, End int32
}

// AppendLetters appends the shapes of one reading of glyphs. Accents and invisible characters
// become part of the letter before them; the marks that spell words in other scripts stay letters.
func (t *Table) AppendLetters(dst []Letter, glyphs []Glyph, reading Reading) []Letter {
	r := readers.Get()
	defer readers.Put(r)
	r.read(t, glyphs, reading.choice, true)
	first := len(dst)
	for _, s := range r.shapes {
		s = r.beforeLinks(s)
		if s.step == noParent {
			continue
		}
		chain, _ := r.weighChain(s.step)
		letter := Letter{s.r, r.writtenFor(s), float32(chain.Weight), s.start, s.end}
		if !keyrule.IsSilent(s.r) || ucd.Blank(s.r) {
			dst = append(dst, letter)
			continue
		}
		if len(dst) == first {
			continue
		}
		base := &dst[len(dst)-1]
		isMark := ucd.Of(s.r).IsMark() && !ucd.Of(s.r).Invisible()
		if isMark && s.r >= firstScriptMark && base.Shape >= utf8.RuneSelf {
			dst = append(dst, letter)
			continue
		}
		if isMark {
			base.Weight *= weightDot
		}
		if s.start != base.Start {
			base.Written = base.Written*31 + letter.Written<<8
			base.End = s.end
		}
	}
	return dst
}

// writtenFor returns the character at the top of a shape's chain.
func (r *reader) writtenFor(s shape) rune {
	step := &r.taken[s.step]
	for step.parent != noParent {
		step = &r.taken[step.parent]
	}
	return step.to
}

// beforeLinks returns the shape that a chain had reached before its first link, which says nothing of likeness.
// Where a link led to several shapes, all but the first get no step.
func (r *reader) beforeLinks(s shape) shape {
	later := false
	for i := s.step; i != noParent; i = r.taken[i].parent {
		later = later || r.taken[i].continues
		if r.taken[i].origin != fromLink {
			continue
		}
		s.step = r.taken[i].parent
		s.r = r.taken[s.step].to
		if later {
			return shape{step: noParent}
		}
	}
	return s
}
