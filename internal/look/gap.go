package look

import (
	"cmp"
	"slices"

	"github.com/ensscan/ensscan/internal/look/keyrule"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/scripts"
)

// gap is one side's run of silent shapes, and what surrounds it.
type gap struct {
	*cursor
	silent []shape
	// base is the shape before the gap, and baseLetter its letter, or zero at the start of a label.
	base       shape
	baseLetter rune
	next       rune
	hasJoiner  bool
	hasSign    bool
}

func newGap(c *cursor, base shape, silent []shape) gap {
	g := gap{cursor: c, silent: silent, base: base, next: c.runeAt(c.at)}
	if base.end > 0 && base.r != '.' {
		g.baseLetter = c.letter(base)
	}
	for _, s := range silent {
		g.hasJoiner = g.hasJoiner || s.r == zwj
		g.hasSign = g.hasSign || keyrule.IsVariantSign(s.r)
	}
	return g
}

// isPartOfBase reports a silent shape from the same source character as the base, as the accent of é is.
func (g *gap) isPartOfBase(s shape) bool { return s.start == g.base.start && g.base.end > 0 }

// isAttached reports a silent shape that changes how the character before it is drawn.
func isAttached(s shape) bool { return !ucd.Blank(s.r) && (!ucd.Of(s.r).Invisible() || isTag(s.r)) }

// weighGap weighs the silent shapes after two that line up, which are zero at the start of the text.
func (w *aligner) weighGap(baseA, baseB shape) {
	fromA, fromB := w.a.position(), w.b.position()
	silentA, silentB := w.a.takeSilent(), w.b.takeSilent()
	if len(silentA)+len(silentB) == 0 {
		return
	}
	// What shows belongs to the character before it. If nothing does, the gap is a difference of its own.
	if !slices.ContainsFunc(silentA, isAttached) && !slices.ContainsFunc(silentB, isAttached) {
		w.close()
		w.open.A = Range{fromA, fromA}
		w.open.B = Range{fromB, fromB}
	}
	for _, s := range silentA {
		w.open.A.cover(s)
	}
	for _, s := range silentB {
		w.open.B.cover(s)
	}
	w.sortedA = appendSorted(w.sortedA[:0], silentA)
	w.sortedB = appendSorted(w.sortedB[:0], silentB)
	a := newGap(&w.a, baseA, w.sortedA)
	b := newGap(&w.b, baseB, w.sortedB)
	w.open.merge(w.mostVisibleChange(&a, &b))
}

func appendSorted(dst, shapes []shape) []shape {
	dst = append(dst, shapes...)
	slices.SortStableFunc(dst, func(x, y shape) int { return cmp.Compare(x.r, y.r) })
	return dst
}

// mostVisibleChange merges two sorted gaps. Several changes to one character are seen as one, so only one counts.
func (w *aligner) mostVisibleChange(a, b *gap) likeness {
	const maxAccents = 2 // Vietnamese ế has two
	worst := identical()
	accents := 0
	restA, restB := a.silent, b.silent
	for len(restA)+len(restB) > 0 {
		change := identical()
		isSecondHalf := false
		switch {
		case len(restB) == 0 || len(restA) > 0 && restA[0].r < restB[0].r:
			change, isSecondHalf = w.weighExtra(a, restA[0]), a.continuesMark(restA[0])
			restA = restA[1:]
		case len(restA) == 0 || restB[0].r < restA[0].r:
			change, isSecondHalf = w.weighExtra(b, restB[0]), b.continuesMark(restB[0])
			restB = restB[1:]
		default:
			x, y := restA[0], restB[0]
			weighedWithBase := a.isPartOfBase(x) && b.isPartOfBase(y) && a.letter(x) == b.letter(y)
			if !weighedWithBase {
				change = w.weighChains(x, y)
			}
			restA, restB = restA[1:], restB[1:]
		}
		if change.Cause == Accent && !isSecondHalf {
			accents++
			if accents > maxAccents {
				change.Weight = weightPile
			}
		}
		needsTwins := worst.needsTwins || change.needsTwins
		if change.Weight < worst.Weight {
			worst = change
		}
		worst.needsTwins = needsTwins
	}
	return worst
}

// weighExtra weighs a silent shape that only one side has.
func (w *aligner) weighExtra(g *gap, s shape) likeness {
	const dotAbove, dotBelow = 0x307, 0x323
	base, own := ucd.Of(g.baseLetter), ucd.Of(s.r)
	switch {
	case w.standing == Equivalent && !own.Invisible(): // the mapping has weighed it
		return identical()
	case w.standing == Equivalent:
		return weighing(weightInvisible, Invisible, "")
	case s.r == zwj && base.IsEmoji() && (g.hasSign || ucd.Of(g.next).IsEmoji()):
		return weighing(weightJoiner, Emoji, "joined and unjoined emoji, alike where a font lacks the joined one")
	case isTag(s.r) && g.baseLetter == blackFlag:
		w.markObvious(Emoji)
		return identical()
	case own.Invisible():
		return weighing(weightInvisible, Invisible, "")
	case s.r == keyrule.Kashida && (scripts.Of(g.baseLetter).Code() == "Arab" || joinsArabic(string(g.next))):
		return weighing(weightKashida, Shape, "kashida, which only stretches the word")
	case ucd.Blank(s.r):
		insideLabel := g.baseLetter != 0 && g.next != 0 && g.next != '.'
		if insideLabel && !isThinSpace(g.writtenFor(s)) {
			w.markObvious(Space)
		}
		return weighing(weightSpace, Space, "")
	case keyrule.IsSkinTone(s.r) && base.TakesSkinTone():
		return weighing(weightTone, Emoji, "another skin tone")
	case keyrule.IsVariantSign(s.r) && base.TakesSkinTone() && g.hasJoiner:
		return weighing(weightGender, Emoji, "another gender or hair style")
	case !own.IsMark() || !g.isAccent(s):
		w.markObvious(Other)
		return identical()
	case g.base.r == 'i' || s.r == dotAbove || s.r == dotBelow:
		return weighing(weightDot, Accent, "")
	}
	return weighing(weightAccent, Accent, "")
}

func isThinSpace(r rune) bool { return r == 0x2006 || r == 0x2009 || r == 0x200A || r == 0x202F }

// isAccent reports a mark that leaves the word what it was. One that spells
// another word in its own script, such as a Thai vowel or kana voicing, is not.
func (g *gap) isAccent(s shape) bool {
	const voiced, semiVoiced = 0x3099, 0x309A
	script := scripts.Of(g.baseLetter)
	alphabetic := script == scripts.Latin || script == scripts.Greek || script == scripts.Cyrillic ||
		script == scripts.Common
	mark := g.letter(s)
	if !ucd.Of(mark).IsMark() {
		// It is part of a letter: by NFD as in U+0623, or only in its prototype, as the dots of U+0634.
		if !g.isDecomposed(s) {
			return alphabetic && g.isPartOfBase(s)
		}
		mark = s.r
	}
	switch {
	case ucd.Of(mark).Category() != ucd.NonspacingMark:
		return false
	case alphabetic || mark < firstScriptMark || g.baseLetter == 0:
		return true
	case HasOptionalPoints(g.baseLetter):
		return true
	}
	return !scripts.Extensions(mark).Has(script) && mark != voiced && mark != semiVoiced
}

// continuesMark reports a later shape of one written mark, as the second stroke of the double acute in ő is.
func (r *reader) continuesMark(s shape) bool {
	last := r.taken[s.step]
	return last.continues && last.origin != fromDecomposition && ucd.Of(r.taken[last.parent].to).IsMark()
}

// isDecomposed reports a shape that NFD gave, directly or through one more step.
func (r *reader) isDecomposed(s shape) bool {
	last := r.taken[s.step]
	return last.origin == fromDecomposition ||
		last.parent != noParent && r.taken[last.parent].origin == fromDecomposition
}

// HasOptionalPoints reports a character of a script whose vowel points are seldom written: Arabic, Hebrew or Syriac.
// Such points are no disguise, and count as accents. A point stands for its script too, as it may follow another.
func HasOptionalPoints(r rune) bool {
	script := scripts.Of(r)
	if script == scripts.Inherited || script == scripts.Common {
		const firstHebrew, lastSyriac = 0x590, 0x74F
		return r >= firstHebrew && r <= lastSyriac
	}
	code := script.Code()
	return code == "Arab" || code == "Hebr" || code == "Syrc"
}
