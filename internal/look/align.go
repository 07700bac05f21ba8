package look

import (
	"slices"

	"github.com/ensscan/ensscan/internal/look/keyrule"
	"github.com/ensscan/ensscan/internal/util/pool"
)

// Side is one text of a comparison.
type Side struct {
	Source   string
	Glyphs   []Glyph
	Readings []Reading
}

// Standing is what is already known of a pair.
type Standing uint8

// The standings. Only an Unproven pair can be refused for an obvious difference.
const (
	Unproven Standing = iota
	Confusable
	Equivalent
)

// Align returns the differences between two texts under the readings that make
// them most alike, or false if a reader would tell them apart under all. Its
// time is linear, as texts with one key have their shapes in the same order.
func (t *Table) Align(a, b Side, standing Standing) ([]Difference, bool) {
	w := aligners.Get()
	defer aligners.Put(w)
	length := len(a.Glyphs)
	if !t.Custom() {
		shared := sharedLastLabel(a.Glyphs, b.Glyphs)
		a.Glyphs = a.Glyphs[:len(a.Glyphs)-shared]
		b.Glyphs = b.Glyphs[:len(b.Glyphs)-shared]
		a.Glyphs, b.Glyphs = withoutSharedEnds(a.Glyphs, b.Glyphs)
	}
	w.a.source, w.b.source = a.Source, b.Source
	w.standing = standing

	var best []Difference
	bestScore := -1.0
	for _, reading := range a.Readings {
		i := slices.IndexFunc(b.Readings, func(other Reading) bool { return other.Key == reading.Key })
		if i < 0 {
			continue
		}
		// Mixed readings come last, and are for texts that no other reading makes alike.
		if bestScore >= 0 && reading.isMixed() {
			break
		}
		w.a.read(t, a.Glyphs, reading.choice, true)
		w.b.read(t, b.Glyphs, b.Readings[i].choice, true)
		if !w.align() {
			continue
		}
		score := 0.0 // an only reading needs none
		if len(a.Readings) > 1 {
			score = Score(w.found, length)
		}
		if score > bestScore {
			best = append(best[:0], w.found...)
			bestScore = score
		}
	}
	w.a.source, w.b.source = "", "" // the pool must not keep the texts alive
	return best, bestScore >= 0
}

// sharedLastLabel returns the length of an ending such as ".eth" that both texts have, or zero.
// ASCII shapes hold no difference and change no reading, so it need not be read.
func sharedLastLabel(a, b []Glyph) int {
	for n := 1; n <= min(len(a), len(b)); n++ {
		x, y := a[len(a)-n], b[len(b)-n]
		if x.R != y.R || !x.isASCIIShape() || !y.isASCIIShape() {
			break
		}
		if x.R == '.' {
			return n
		}
	}
	return 0
}

// withoutSharedEnds drops the ASCII shapes that two texts start and end with, but for those beside a difference.
func withoutSharedEnds(a, b []Glyph) ([]Glyph, []Glyph) {
	const context = 2 // the n of rn, and what follows it
	same := func(x, y Glyph) bool { return x.R == y.R && x.isASCIIShape() && y.isASCIIShape() }
	start := 0
	for start < min(len(a), len(b)) && same(a[start], b[start]) {
		start++
	}
	end := 0
	for end < min(len(a), len(b))-start && same(a[len(a)-1-end], b[len(b)-1-end]) {
		end++
	}
	start, end = max(start-1, 0), max(end-context, 0)
	return a[start : len(a)-end], b[start : len(b)-end]
}

// cursor is one side's place in its shapes.
type cursor struct {
	reader
	source string
	at     int
	// last is the latest shape that was lined up.
	last shape
}

func (c *cursor) done() bool { return c.at == len(c.shapes) }

// startsCharacter reports whether the shape at the cursor is the first from its source character.
func (c *cursor) startsCharacter() bool {
	return c.at == 0 || c.shapes[c.at-1].start != c.shapes[c.at].start
}

// skipSilent returns the index of the first shape from i on that is not silent.
func (c *cursor) skipSilent(i int) int {
	for i < len(c.shapes) && keyrule.IsSilent(c.shapes[i].r) {
		i++
	}
	return i
}

// takeSilent returns the silent shapes at the cursor, and moves past them.
func (c *cursor) takeSilent() []shape {
	first := c.at
	c.at = c.skipSilent(first)
	return c.shapes[first:c.at]
}

// runeAt returns the shape at an index, or zero past either end.
func (c *cursor) runeAt(i int) rune {
	if i < 0 || i >= len(c.shapes) {
		return 0
	}
	return c.shapes[i].r
}

// position returns the source offset just before the cursor.
func (c *cursor) position() int32 {
	if c.at == 0 {
		return 0
	}
	return c.shapes[c.at-1].end
}

// aligner walks the shapes of two readings side by side.
type aligner struct {
	a, b     cursor
	standing Standing
	found    []Difference
	refused  bool

	// open is the difference being gathered, and obvious is set once any reader would see it.
	open    Difference
	obvious bool

	// carried is an obvious difference that may yet turn out to be the start of two twins.
	carried      *Difference
	carriedValue Difference

	sortedA, sortedB []shape // the buffers of weighGap
}

var aligners pool.Of[aligner]

// align fills found, and reports whether the readings are alike.
func (w *aligner) align() bool {
	a, b := &w.a, &w.b
	a.at, b.at = 0, 0
	w.found = w.found[:0]
	w.refused = false
	w.carried = nil
	w.reopen()
	a.last, b.last = shape{}, shape{}
	for !w.refused {
		w.weighGap(a.last, b.last)
		if a.done() || b.done() {
			w.close()
			return !w.refused && w.carried == nil && a.done() && b.done()
		}
		// Shapes from one source character stay in one difference.
		if a.startsCharacter() && b.startsCharacter() {
			w.close()
		}
		firstA, firstB := a.shapes[a.at], b.shapes[b.at]
		if !w.weighShapes(firstA, firstB) {
			return false
		}
		// Where rn stood for m, a cursor has moved on to the n.
		a.last, b.last = a.shapes[a.at], b.shapes[b.at]
		w.open.A.cover(firstA)
		w.open.A.cover(a.last)
		w.open.B.cover(firstB)
		w.open.B.cover(b.last)
		a.at++
		b.at++
	}
	return false
}

func (w *aligner) reopen() {
	w.open = Difference{likeness: identical()}
	w.obvious = false
}

// close ends the open difference, and keeps it unless both sides are the same text.
func (w *aligner) close() {
	d := w.open
	obvious := w.obvious || d.needsTwins || d.Weight < weightFloor
	w.reopen()
	if w.carried != nil {
		d.A, d.B = w.carried.A.union(d.A), w.carried.B.union(d.B)
		w.carried, obvious = nil, true
	}
	a := w.a.source[d.A.Start:d.A.End]
	b := w.b.source[d.B.Start:d.B.End]
	if a == b {
		return
	}
	if obvious {
		found, isAlike := w.strongestLikeness(&d, a, b)
		switch {
		case isAlike:
			d.likeness = found
		case w.standing == Unproven && mayStartTwins(a, b):
			w.carriedValue = d
			w.carried = &w.carriedValue
			return
		case w.standing == Unproven:
			w.refused = true
		}
	} else if d.Cause != Custom {
		// Where two texts are alike in several ways, the strongest counts: ã for ā is an accent,
		// though registries also list the two as variants, which is fainter.
		found, _ := w.strongestLikeness(&d, a, b)
		d.Weight = max(d.Weight, found.Weight)
	}
	d.Weight = min(max(d.Weight, weightFloor), weightInvisible)
	w.found = append(w.found, d)
}

// strongestLikeness returns the best of the ways, other than their steps, in which a difference's texts are alike.
func (w *aligner) strongestLikeness(d *Difference, a, b string) (strongest likeness, found bool) {
	strongest, found = w.asTwins(d)
	// Unicode gives a pair no weight, so a measurement takes the place of ours.
	isMeasured := found && strongest.Cause != Variant
	if !isMeasured && strongest.Weight < weightNextUnicode && confusableInNextUnicode(a, b) {
		return weighing(weightNextUnicode, Homoglyph, ""), true
	}
	return strongest, found
}

// markObvious records that any reader sees the open difference.
func (w *aligner) markObvious(cause Cause) {
	w.obvious = true
	w.open.add(weightObvious, cause)
}
