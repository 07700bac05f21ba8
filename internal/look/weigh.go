package look

import (
	"strings"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/look/keyrule"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/scripts"
)

var causes = [...]Cause{
	fromCase:         Case,
	fromMapping:      Mapping,
	fromPrototype:    Homoglyph,
	fromModified:     Accent,
	fromSmallCapital: Shape,
	fromShape:        Shape,
	fromEmoji:        Emoji,
	fromCustom:       Custom,
	fromTwin:         Shape,
	fromLink:         Other,
}

func (s *takenStep) cause() Cause {
	if s.origin == fromShape && s.weight >= weightNearIdentical {
		return Homoglyph
	}
	return causes[s.origin]
}

// isLoose reports a mere resemblance, which does not carry on to what else resembles its target.
func (s *takenStep) isLoose() bool {
	return s.origin == fromSmallCapital || s.origin == fromShape && s.weight < weightNearIdentical
}

func (s *takenStep) servesKeys() bool { return s.origin == fromTwin || s.origin == fromLink }

// weighChain weighs the steps from the written character down to the one at index i, and reports whether any is loose.
func (r *reader) weighChain(i int32) (total likeness, loose bool) {
	total = identical()
	for ; i != noParent; i = r.taken[i].parent {
		s := &r.taken[i]
		if !s.continues {
			total.merge(weighing(float64(s.weight), s.cause(), r.table.note(s.note)))
		}
		// What a small letter resembles says nothing of a character that only resembles its capital:
		// γ passes for y, and what passes for Γ does not.
		if loose && s.origin == fromCase && r.taken[s.parent].parent != noParent {
			total.add(weightFloor, Other)
		}
		loose = loose || s.isLoose()
		total.needsTwins = total.needsTwins || s.servesKeys()
	}
	return total, loose
}

// letter returns the character, as the profile maps it, that a shape comes from.
func (r *reader) letter(of shape) rune {
	s := &r.taken[of.step]
	for s.parent != noParent && s.origin != fromMapping && s.origin != fromCase && r.taken[s.parent].to >= 0 {
		s = &r.taken[s.parent]
	}
	return s.to
}

// weighShapes adds the shapes at the cursors to the open difference, and reports whether they line up.
func (w *aligner) weighShapes(x, y shape) bool {
	if x.r != y.r {
		return w.weighTwoForOne(&w.a, &w.b) || w.weighTwoForOne(&w.b, &w.a) || w.weighOneForOne(x, y)
	}
	if w.a.taken[x.step].parent != noParent || w.b.taken[y.step].parent != noParent {
		w.open.merge(w.weighChains(x, y))
	}
	return true
}

// weighChains weighs two chains to one shape by their steps above the point where they join.
func (w *aligner) weighChains(x, y shape) likeness {
	i, j := x.step, y.step
	for {
		aboveA, aboveB := w.a.taken[i].parent, w.b.taken[j].parent
		if aboveA == noParent || aboveB == noParent || w.a.taken[aboveA].to != w.b.taken[aboveB].to {
			break
		}
		i, j = aboveA, aboveB
	}
	total, looseA := w.a.weighChain(i)
	other, looseB := w.b.weighChain(j)
	total.merge(other)

	// Two characters that resemble a third need not be alike: Cyrillic п and и both pass for Latin letters.
	joinInASCII := w.a.taken[i].to < utf8.RuneSelf
	siblings := looseA && looseB || (looseA || looseB) && joinInASCII && !w.eitherIsLatin(x, y)
	if siblings && (total.Weight < weightSiblings || w.inOneAlphabet(x, y)) {
		w.markObvious(Other)
	}
	return total
}

func (w *aligner) eitherIsLatin(x, y shape) bool {
	isLatin := func(r rune) bool { return r < utf8.RuneSelf || scripts.Of(r) == scripts.Latin }
	return isLatin(w.a.letter(x)) || isLatin(w.b.letter(y))
}

// inOneAlphabet reports two letters of one script other than Latin, whose readers tell them apart.
func (w *aligner) inOneAlphabet(x, y shape) bool {
	script := scripts.Of(w.a.letter(x))
	return script == scripts.Of(w.b.letter(y)) && script != scripts.Latin && script != scripts.Common
}

// weighOneForOne weighs two different ASCII shapes, such as 0 and o, and reports whether they are alike.
func (w *aligner) weighOneForOne(x, y shape) bool {
	var weight float64
	switch [2]rune{min(x.r, y.r), max(x.r, y.r)} {
	case [2]rune{'1', 'l'}:
		weight = weightOneL
	case [2]rune{'0', 'o'}:
		weight = weightZeroO
	case [2]rune{'$', 's'}:
		if !w.a.followsLetter() {
			return false
		}
		weight = weightDollarS
	case [2]rune{'1', 'i'}:
		weight = weightOneI
	case [2]rune{'i', 'l'}:
		weight = weightIL
		if w.a.at == 0 || w.a.runeAt(w.a.at-1) == '.' {
			weight = weightInitialIL
		}
	default:
		return false
	}
	w.open.add(weight, Shape)
	faintA := w.addChain(&w.a, x)
	faintB := w.addChain(&w.b, y)
	// A faint resemblance does not carry from one upright stroke to another: £ passes for l, and not for 1.
	upright := x.r != '0' && y.r != '0'
	if upright && (faintA || faintB) || w.inOneAlphabet(x, y) {
		w.markObvious(Other)
	}
	return true
}

// followsLetter reports a cursor inside a word, as at each $ of "b0$$". Elsewhere a $ marks a ticker or a price.
func (c *cursor) followsLetter() bool {
	const longestRun = 8
	for at := c.at - 1; at >= max(c.at-longestRun, 0); at-- {
		if r := c.shapes[at].r; !strings.ContainsRune("$01", r) && !keyrule.IsSilent(r) {
			return ucd.Of(r).IsLetter()
		}
	}
	return false
}

// addChain adds the steps to a shape to the open difference, and reports whether they are a faint resemblance.
func (w *aligner) addChain(c *cursor, s shape) (faint bool) {
	total, loose := c.weighChain(s.step)
	w.open.merge(total)
	return loose && total.Cause == Shape && total.lowest < weightFaint
}

// weighTwoForOne weighs one shape against two that resemble it, as m against rn, and reports whether they do.
// It leaves the second cursor on the last of the two.
func (w *aligner) weighTwoForOne(one, two *cursor) bool {
	last := two.skipSilent(two.at + 1)
	var weight float64
	switch [3]rune{one.runeAt(one.at), two.runeAt(two.at), two.runeAt(last)} {
	case [3]rune{'m', 'r', 'n'}:
		weight = weightRNM
	case [3]rune{'w', 'v', 'v'}:
		weight = weightVVW
	case [3]rune{'m', 'n', 'n'}:
		weight = weightNNM
	case [3]rune{'d', 'c', 'l'}:
		weight = weightCLD
	default:
		return false
	}
	w.open.add(weight, Sequence)
	w.addChain(one, one.shapes[one.at])
	w.addChain(two, two.shapes[two.at])
	w.addChain(two, two.shapes[last])
	for _, between := range two.shapes[two.at+1 : last] {
		p := ucd.Of(between.r)
		if p.IsMark() {
			w.open.add(weightAccent, Accent)
		} else if !p.Invisible() {
			w.markObvious(Other)
		}
	}
	if w.inOneAlphabet(w.a.shapes[w.a.at], w.b.shapes[w.b.at]) {
		w.markObvious(Other)
	}
	two.at = last
	return true
}
