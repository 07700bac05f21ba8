package look

import (
	"math"
	"slices"

	"github.com/ensscan/ensscan/internal/util/pool"
)

// Cause is the kind of a difference.
type Cause uint8

// The causes. The confusables package names them.
const (
	Composition Cause = iota
	Invisible
	Case
	Mapping
	Homoglyph
	Accent
	Shape
	Sequence
	Emoji
	Space
	Custom
	Other
)

// Range is a range of source bytes. An empty one marks where something is missing.
type Range struct{ Start, End int32 }

func (r *Range) cover(start, end int32) {
	if r.Start == r.End {
		r.Start, r.End = start, end
	} else {
		r.Start, r.End = min(r.Start, start), max(r.End, end)
	}
}

// Difference is a place where two texts differ, and how easily that is missed.
type Difference struct {
	A, B Range
	cost
}

// cost is the weight of some differences, and the cause of the plainest.
type cost struct {
	Weight float64
	Cause  Cause
	// Note is the reason from a curated list, if there is one.
	Note   string
	lowest float64
}

func free() cost { return cost{Weight: 1, lowest: 1} }

func (c *cost) add(weight float64, cause Cause, note string) {
	c.merge(cost{weight, cause, note, weight})
}

func (c *cost) merge(d cost) {
	c.Weight *= d.Weight
	if d.lowest < c.lowest {
		c.lowest, c.Cause, c.Note = d.lowest, d.Cause, d.Note
	}
}

// Side is one text of a comparison.
type Side struct {
	Source   string
	Glyphs   []Glyph
	Readings []Reading
}

// Standing is what is already known of a pair.
type Standing uint8

// The standings. Only an Unproven pair can be refused for a plain difference.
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
	// A parent of plain ASCII that both have can hold no difference, and changes no reading.
	for n := 1; n <= min(len(a.Glyphs), len(b.Glyphs)) && !t.Custom(); n++ {
		x, y := a.Glyphs[len(a.Glyphs)-n], b.Glyphs[len(b.Glyphs)-n]
		if x.R != y.R || x.Source != x.R || y.Source != y.R || x.R >= 0x80 || !isShape(byte(x.R)) {
			break
		}
		if x.R == '.' {
			a.Glyphs, b.Glyphs = a.Glyphs[:len(a.Glyphs)-n], b.Glyphs[:len(b.Glyphs)-n]
			break
		}
	}
	var best []Difference
	bestScore := -1.0
	for _, ra := range a.Readings {
		i := slices.IndexFunc(b.Readings, func(rb Reading) bool { return rb.Key == ra.Key })
		if i < 0 {
			continue
		}
		w.a.read(t, a.Glyphs, ra.choice, true)
		w.b.read(t, b.Glyphs, b.Readings[i].choice, true)
		w.a.source, w.b.source, w.standing = a.Source, b.Source, standing
		if !w.align() {
			continue
		}
		if len(a.Readings) == 1 {
			best, bestScore = slices.Clone(w.found), 0
		} else if score := Score(w.found, len(a.Glyphs)); score > bestScore {
			best, bestScore = append(best[:0], w.found...), score
		}
	}
	w.a.source, w.b.source = "", ""
	return best, bestScore >= 0
}

// Score combines differences in a text of the given length. The plainest
// difference decides most of it, since that is the one a reader would notice,
// and a longer text hides it better.
func Score(differences []Difference, length int) float64 {
	lowest, all := 0.0, 0.0 // logarithms
	for _, d := range differences {
		w := math.Log(d.Weight)
		lowest, all = min(lowest, w), all+w
	}
	exposure := min(max(math.Sqrt(10/float64(max(length, 1))), 0.8), 1.3)
	return math.Exp((lowest + (all-lowest)/4) * exposure)
}

// cursor is one side's place in its shapes.
type cursor struct {
	reader
	source string
	at     int
}

// silent returns the silent shapes at the cursor, and moves past them.
func (c *cursor) silent() []atom {
	first := c.at
	for c.at < len(c.atoms) && isSilent(c.atoms[c.at].r) {
		c.at++
	}
	return c.atoms[first:c.at]
}

// second returns the index of the next shape that is not silent after the cursor's.
func (c *cursor) second() int {
	i := c.at + 1
	for i < len(c.atoms) && isSilent(c.atoms[i].r) {
		i++
	}
	return i
}

// shape returns the shape at an index, or zero past either end.
func (c *cursor) shape(i int) rune {
	if i < 0 || i >= len(c.atoms) {
		return 0
	}
	return c.atoms[i].r
}

// position returns the source offset just before the cursor.
func (c *cursor) position() int32 {
	if c.at == 0 {
		return 0
	}
	return c.atoms[c.at-1].end
}

type aligner struct {
	a, b             cursor
	standing         Standing
	found            []Difference
	open             Difference
	isPlain, refused bool
	marks            [2][]atom
}

var aligners pool.Of[aligner]

func (w *aligner) align() bool {
	a, b := &w.a, &w.b
	a.at, b.at, w.found, w.isPlain, w.refused, w.open = 0, 0, w.found[:0], false, false, Difference{cost: free()}
	var baseA, baseB atom
	for !w.refused {
		w.gap(baseA, baseB)
		if a.at == len(a.atoms) || b.at == len(b.atoms) {
			w.close()
			return !w.refused && a.at == len(a.atoms) && b.at == len(b.atoms)
		}
		x, y := a.atoms[a.at], b.atoms[b.at]
		// Shapes from one source character stay in one difference.
		if (a.at == 0 || a.atoms[a.at-1].start != x.start) && (b.at == 0 || b.atoms[b.at-1].start != y.start) {
			w.close()
		}
		switch {
		case x.r == y.r:
			if a.nodes[x.node].parent >= 0 || b.nodes[y.node].parent >= 0 {
				w.open.merge(w.between(x, y))
			}
		case w.pair(a, b) || w.pair(b, a):
		default:
			if !w.related(x, y) {
				return false
			}
		}
		baseA, baseB = a.atoms[a.at], b.atoms[b.at]
		w.open.A.cover(min(x.start, baseA.start), max(x.end, baseA.end))
		w.open.B.cover(min(y.start, baseB.start), max(y.end, baseB.end))
		a.at++
		b.at++
	}
	return false
}

// close ends the open difference, and keeps it unless both sides are the same text.
func (w *aligner) close() {
	d, plain := w.open, w.isPlain || w.open.Weight < weightFloor
	w.open, w.isPlain = Difference{cost: free()}, false
	a, b := w.a.source[d.A.Start:d.A.End], w.b.source[d.B.Start:d.B.End]
	switch {
	case a == b:
		return
	case plain && publishedTwins(a, b):
		d.cost = cost{Weight: weightAccent, Cause: Homoglyph}
	case plain && w.standing == Unproven:
		w.refused = true
	}
	d.Weight = min(max(d.Weight, weightFloor), weightInvisible)
	w.found = append(w.found, d)
}

// plain records that any reader sees the open difference.
func (w *aligner) plain(cause Cause) {
	w.isPlain = true
	w.open.add(weightPlain, cause, "")
}
