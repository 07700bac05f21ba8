package look

import (
	"cmp"
	"slices"

	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/scripts"
)

// How easily each kind of difference is missed. The curated lists give the other weights.
const (
	weightInvisible = 0.995
	weightCase      = 0.9
	weightDigit     = 0.98 // one digit of two number systems, mapped because it is drawn the same
	weightMapping   = 0.85
	weightDot       = 0.8 // a dot, or an accent in place of the dot of an i
	weightAccent    = 0.7
	weightTone      = 0.7
	weightGender    = 0.55
	weightJoiner    = 0.6
	weightSpace     = 0.9
	weightPlain     = 0.4
	weightPile      = 0.45 // three or more marks on one character
	weightFaint     = 0.65
	// weightFloor is where a chain of resemblances stops being one.
	weightFloor = 0.3
	// weightSiblings is the least for two characters that are alike only as both resemble a third.
	weightSiblings = 0.42
)

var causes = [...]Cause{
	kindCase: Case, kindMapping: Mapping, kindPrototype: Homoglyph, kindModified: Accent,
	kindSmallCapital: Shape, kindShape: Shape, kindEmoji: Emoji, kindCustom: Custom,
}

// climb weighs the steps from the source character down to node i. It also
// reports whether any is a mere resemblance.
func (c *cursor) climb(i int32) (total cost, loose bool) {
	total = free()
	for ; i >= 0; i = c.nodes[i].parent {
		n := &c.nodes[i]
		if !n.piece {
			cause := causes[n.kind]
			if n.kind == kindShape && n.weight >= 0.9 {
				cause = Homoglyph
			}
			total.add(float64(n.weight), cause, c.table.note(n.note))
		}
		// What a small letter resembles says nothing of a character that only resembles its capital.
		if loose && n.kind == kindCase && c.nodes[n.parent].parent >= 0 {
			total.add(weightFloor, Other, "")
		}
		loose = loose || n.kind == kindSmallCapital || n.kind == kindShape && n.weight < 0.9
	}
	return total, loose
}

// written returns the character, as the profile maps it, that a shape comes from.
func (c *cursor) written(a atom) rune {
	n := &c.nodes[a.node]
	for n.parent >= 0 && n.kind != kindMapping && n.kind != kindCase && c.nodes[n.parent].r >= 0 {
		n = &c.nodes[n.parent]
	}
	return n.r
}

// between weighs two chains to one shape by the steps above the point where they join.
func (w *aligner) between(x, y atom) cost {
	i, j := x.node, y.node
	for {
		up, vp := w.a.nodes[i].parent, w.b.nodes[j].parent
		if up < 0 || vp < 0 || w.a.nodes[up].r != w.b.nodes[vp].r {
			break
		}
		i, j = up, vp
	}
	total, looseA := w.a.climb(i)
	other, looseB := w.b.climb(j)
	total.merge(other)
	// Both resemble a third character, which need not make them alike.
	if looseA && looseB || (looseA || looseB) && w.a.nodes[i].r < 0x80 && !w.anyLatin(x, y) {
		if total.Weight < weightSiblings || w.oneAlphabet(x, y) {
			w.plain(Other)
		}
	}
	return total
}

func (w *aligner) anyLatin(x, y atom) bool {
	latin := func(r rune) bool { return r < 0x80 || scripts.Of(r) == scripts.Latin }
	return latin(w.a.written(x)) || latin(w.b.written(y))
}

// oneAlphabet reports two letters of one script other than Latin, whose readers tell them apart.
func (w *aligner) oneAlphabet(x, y atom) bool {
	script := scripts.Of(w.a.written(x))
	return script == scripts.Of(w.b.written(y)) && script != scripts.Latin && script != scripts.Common
}

// related weighs two different ASCII shapes, and reports whether they are alike.
func (w *aligner) related(x, y atom) bool {
	var weight float64
	switch [2]rune{min(x.r, y.r), max(x.r, y.r)} {
	case [2]rune{'1', 'l'}:
		weight = 0.82
	case [2]rune{'0', 'o'}:
		weight = 0.72
	case [2]rune{'1', 'i'}:
		weight = 0.55
	case [2]rune{'i', 'l'}:
		weight = 0.48
		if w.a.at == 0 || w.a.shape(w.a.at-1) == '.' { // an l there reads as a capital I
			weight = 0.62
		}
	default:
		return false
	}
	w.open.add(weight, Shape, "")
	faintA, faintB := w.through(&w.a, x), w.through(&w.b, y)
	if round := x.r == '0' || y.r == '0'; !round && (faintA || faintB) || w.oneAlphabet(x, y) {
		w.plain(Other)
	}
	return true
}

// through weighs the steps to a shape. It reports whether they are too faint a resemblance
// to carry from one upright stroke to another, as a pound sign passes for an l and not for a 1.
func (w *aligner) through(c *cursor, a atom) (faint bool) {
	total, loose := c.climb(a.node)
	w.open.merge(total)
	return loose && total.Cause == Shape && total.lowest < weightFaint
}

// pair matches one shape against the two that resemble it, and leaves the second cursor on the last of them.
func (w *aligner) pair(one, two *cursor) bool {
	last := two.second()
	var weight float64
	switch [3]rune{one.shape(one.at), two.shape(two.at), two.shape(last)} {
	case [3]rune{'m', 'r', 'n'}:
		weight = 0.74
	case [3]rune{'w', 'v', 'v'}:
		weight = 0.7
	case [3]rune{'m', 'n', 'n'}:
		weight = 0.48
	case [3]rune{'d', 'c', 'l'}:
		weight = 0.45
	default:
		return false
	}
	w.open.add(weight, Sequence, "")
	w.through(one, one.atoms[one.at])
	w.through(two, two.atoms[two.at])
	w.through(two, two.atoms[last])
	for _, between := range two.atoms[two.at+1 : last] {
		if ucd.Of(between.r).IsMark() {
			w.open.add(weightAccent, Accent, "")
		} else if !ucd.Of(between.r).Invisible() {
			w.plain(Other)
		}
	}
	if w.oneAlphabet(w.a.atoms[w.a.at], w.b.atoms[w.b.at]) {
		w.plain(Other)
	}
	two.at = last
	return true
}

// gap weighs the silent shapes after two matched ones, which are zero at the start of the text.
func (w *aligner) gap(baseA, baseB atom) {
	fromA, fromB := w.a.position(), w.b.position()
	ga, gb := w.a.silent(), w.b.silent()
	if len(ga)+len(gb) == 0 {
		return
	}
	// What shows belongs to the character before it. If nothing does, the gap is a difference of its own.
	attached := func(a atom) bool { return !ucd.Blank(a.r) && (!ucd.Of(a.r).Invisible() || isTag(a.r)) }
	if !slices.ContainsFunc(ga, attached) && !slices.ContainsFunc(gb, attached) {
		w.close()
		w.open.A, w.open.B = Range{fromA, fromA}, Range{fromB, fromB}
	}
	for _, a := range ga {
		w.open.A.cover(a.start, a.end)
	}
	for _, b := range gb {
		w.open.B.cover(b.start, b.end)
	}
	byShape := func(x, y atom) int { return cmp.Compare(x.r, y.r) }
	w.marks[0], w.marks[1] = append(w.marks[0][:0], ga...), append(w.marks[1][:0], gb...)
	onlyA, onlyB := w.marks[0], w.marks[1]
	slices.SortStableFunc(onlyA, byShape)
	slices.SortStableFunc(onlyB, byShape)
	sideA, sideB := newGapSide(&w.a, baseA, ga), newGapSide(&w.b, baseB, gb)
	// Several changes to one character are seen as one, so only the plainest counts.
	plainest, accents := free(), 0
	for len(onlyA)+len(onlyB) > 0 {
		var c cost
		switch {
		case len(onlyB) == 0 || len(onlyA) > 0 && onlyA[0].r < onlyB[0].r:
			c, onlyA = w.extra(sideA, onlyA[0]), onlyA[1:]
		case len(onlyA) == 0 || onlyB[0].r < onlyA[0].r:
			c, onlyB = w.extra(sideB, onlyB[0]), onlyB[1:]
		default:
			c = free()
			if !onlyA[0].partOf(baseA) || !onlyB[0].partOf(baseB) || w.a.written(onlyA[0]) != w.b.written(onlyB[0]) {
				c = w.between(onlyA[0], onlyB[0])
			}
			onlyA, onlyB = onlyA[1:], onlyB[1:]
		}
		if c.Cause == Accent {
			if accents++; accents > 2 {
				c.Weight = weightPile
			}
		}
		if c.Weight < plainest.Weight {
			plainest = c
		}
	}
	w.open.merge(plainest)
}

func (a atom) partOf(base atom) bool { return a.start == base.start && base.end > 0 }

// gapSide is the setting of one side's silent shapes.
type gapSide struct {
	*cursor
	base atom
	// written is the base as it was written, or zero at the start of a label.
	written      rune
	next         rune
	joins, signs bool
}

func newGapSide(c *cursor, base atom, gap []atom) gapSide {
	s := gapSide{cursor: c, base: base, next: c.shape(c.at)}
	if base.end > 0 && base.r != '.' {
		s.written = c.written(base)
	}
	for _, a := range gap {
		s.joins, s.signs = s.joins || a.r == zwj, s.signs || isVariantSign(a.r)
	}
	return s
}

// extra weighs a silent shape that only one side has.
func (w *aligner) extra(s gapSide, a atom) cost {
	c, base, p := free(), ucd.Of(s.written), ucd.Of(a.r)
	switch {
	case w.standing == Equivalent:
		if p.Invisible() {
			c.add(weightInvisible, Invisible, "")
		}
	case a.r == zwj && base.IsEmoji() && (s.signs || ucd.Of(s.next).IsEmoji()):
		c.add(weightJoiner, Emoji, "joined and unjoined emoji, alike where a font lacks the joined one")
	case isTag(a.r) && s.written == 0x1F3F4:
		w.plain(Emoji)
	case p.Invisible():
		c.add(weightInvisible, Invisible, "")
	case ucd.Blank(a.r):
		if thin := a.r == 0x2006 || a.r == 0x2009 || a.r == 0x200A || a.r == 0x202F; !thin && s.written != 0 && s.next != 0 && s.next != '.' {
			w.plain(Space)
		}
		c.add(weightSpace, Space, "")
	case isSkinTone(a.r) && base.TakesSkinTone():
		c.add(weightTone, Emoji, "another skin tone")
	case isVariantSign(a.r) && base.TakesSkinTone() && s.joins:
		c.add(weightGender, Emoji, "another gender or hair style")
	case !p.IsMark() || !isAccent(s, a):
		w.plain(Other)
	case s.base.r == 'i' || a.r == 0x307 || a.r == 0x323:
		c.add(weightDot, Accent, "")
	default:
		c.add(weightAccent, Accent, "")
	}
	return c
}

// isAccent reports a mark that leaves the word what it was. One that spells
// another word in its own script, such as a Thai vowel or kana voicing, is not.
func isAccent(s gapSide, a atom) bool {
	mark := s.cursor.written(a)
	script := scripts.Of(s.written)
	alphabetic := script == scripts.Latin || script == scripts.Greek || script == scripts.Cyrillic || script == scripts.Common
	if !ucd.Of(mark).IsMark() {
		// It is part of a letter: by NFD as in U+0623, or only in its prototype, as the dots of U+0634.
		if n := s.nodes[a.node]; n.kind != kindDecomposition && (n.parent < 0 || s.nodes[n.parent].kind != kindDecomposition) {
			return alphabetic && a.partOf(s.base)
		}
		mark = a.r
	}
	switch own := scripts.Extensions(mark); {
	case ucd.Of(mark).Category() != ucd.NonspacingMark:
		return false
	case alphabetic || mark < 0x370 || s.written == 0:
		return true
	case script.Code() == "Arab" || script.Code() == "Hebr" || script.Code() == "Syrc": // vowel points are optional
		return true
	default:
		return !own.Has(script) && (mark != 0x3099 && mark != 0x309A)
	}
}
