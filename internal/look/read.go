package look

import (
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/ensscan/ensscan/internal/look/keyrule"
	"github.com/ensscan/ensscan/internal/unicode/nf"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/internal/util/pool"
)

const (
	// maxReadings bounds the readings of one text. Past it, the last characters
	// with a choice all take their first step, and in one more reading all take their second.
	maxReadings = 16
	// longText is the length, in characters, above which only those two readings are made.
	longText = 1024

	// allSecondSteps is the choice that stands for that one more reading.
	allSecondSteps = -1
	// mixed is a flag on a choice that has a digit for each occurrence of a character,
	// so that б is a 6 here and a b there.
	mixed = 1 << 16
)

// Reading is one choice among the steps of a text's characters, and the key that it gives.
type Reading struct {
	Key uint64
	// choice is a number in mixed radix, with a digit for each character that has several steps.
	choice int
}

func (r Reading) isMixed() bool { return r.choice != allSecondSteps && r.choice&mixed != 0 }

// AppendReadings appends each distinct reading of glyphs, which are in display order.
func (t *Table) AppendReadings(dst []Reading, glyphs []Glyph) []Reading {
	r := readers.Get()
	defer readers.Put(r)
	first := len(dst)
	add := func(choice int) {
		key := r.read(t, glyphs, choice, false)
		if !slices.ContainsFunc(dst[first:], func(old Reading) bool { return old.Key == key }) {
			dst = append(dst, Reading{key, choice})
		}
	}
	limit := maxReadings
	if len(glyphs) > longText {
		limit = 1
	}
	total := 1 // it grows as characters with a choice are met
	repeats := false
	for choice := range limit {
		add(choice)
		total = max(total, r.readings)
		repeats = repeats || r.repeats
		if choice+1 == total {
			break
		}
	}
	if total > limit {
		add(allSecondSteps)
		return dst
	}
	for choice := 0; repeats && choice < min(total, limit); choice++ {
		add(choice | mixed)
		total = max(total, r.readings)
	}
	return dst
}

// FirstKey returns the key of the first reading of glyphs.
func (t *Table) FirstKey(glyphs []Glyph) uint64 {
	r := readers.Get()
	defer readers.Put(r)
	return r.read(t, glyphs, 0, false)
}

// takenStep is a step that a reader took, for one character of its target.
// The steps to a shape form a chain through their parents, up to the character as written.
type takenStep struct {
	to     rune
	parent int32 // an index in reader.taken, or noParent
	weight float32
	origin origin
	// continues is true for every character of a step's target but the first, so that the step is weighed once.
	continues bool
	note      uint16
}

const noParent = -1

func written(r rune) takenStep { return takenStep{to: r, parent: noParent, weight: 1} }

// shape is the end of a chain of steps, and the source bytes that it stands for.
type shape struct {
	r          rune
	step       int32 // an index in reader.taken
	start, end int32
}

// reader follows the steps of a text under one reading.
type reader struct {
	table *Table
	key   []byte

	// choice is spent digit by digit, as each character with several steps is first met.
	choice   int
	picks    []pick
	readings int // the product of those characters' numbers of steps, capped
	// mixed is the choice's flag. repeats is set once a character that has several steps is met again.
	mixed, repeats bool

	// Keys need no record of the steps. An alignment does, and sets tracing.
	tracing    bool
	taken      []takenStep
	shapes     []shape
	start, end int32 // of the glyphs being read
}

// pick is the step that a reading takes from a character.
type pick struct {
	r     rune
	index int
}

var readers pool.Of[reader]

func (r *reader) reset(t *Table, choice int, tracing bool) {
	r.table = t
	r.key = r.key[:0]
	r.mixed = Reading{choice: choice}.isMixed()
	r.repeats = false
	r.choice = choice
	if r.mixed {
		r.choice -= mixed
	}
	r.picks = r.picks[:0]
	r.readings = 1
	r.tracing = tracing
	r.taken = r.taken[:0]
	r.shapes = r.shapes[:0]
}

// read returns the key of one reading.
func (r *reader) read(t *Table, glyphs []Glyph, choice int, tracing bool) uint64 {
	r.reset(t, choice, tracing)
	if tracing {
		r.taken = slices.Grow(r.taken, len(glyphs))
		r.shapes = slices.Grow(r.shapes, len(glyphs))
	}
	// The second letter of a flag starts no sequence, or "US" then "MX" would be read as holding "SM".
	inFlag := false
	for i := 0; i < len(glyphs); i++ {
		g := glyphs[i]
		r.start, r.end = g.Start, g.End
		at := r.record(written(g.Source))
		if g.isASCIIShape() && !t.Custom() {
			r.key = keyrule.AppendASCII(r.key, byte(g.R))
			r.recordShape(g.R, at)
			inFlag = false
			continue
		}
		if g.Source != g.R {
			continues := i > 0 && glyphs[i-1].Start == g.Start
			at = r.record(mappingStep(g, at, continues))
		}
		if !inFlag && t.mayStartSequence(g.R) {
			if length := r.readSequence(glyphs[i:], at); length > 0 {
				i += length - 1
				continue
			}
		}
		inFlag = !inFlag && isRegional(g.R)
		r.expand(g.R, at)
	}
	return xxhash.Sum64(r.key)
}

// readSequence follows the step from the sequence that glyphs start with, and returns its length or zero.
func (r *reader) readSequence(glyphs []Glyph, at int32) int {
	s, length := r.table.sequenceAt(glyphs)
	if length == 0 {
		return 0
	}
	last := glyphs[length-1]
	r.start = min(r.start, last.Start)
	r.end = max(r.end, last.End)
	if r.tracing {
		r.taken[at].to = -1 - last.R // like no character, and unlike other sequences
	}
	r.follow(s, at)
	return length
}

// mappingStep is the step that the profile took to a glyph.
func mappingStep(g Glyph, parent int32, continues bool) takenStep {
	const firstStyled = 0x2000 // capitals and digits from here on are wide, circled or mathematical forms
	s := takenStep{to: g.R, parent: parent, weight: weightMapping, origin: fromMapping, continues: continues}
	if g.Source >= firstStyled {
		return s
	}
	switch ucd.Of(g.Source).Category() {
	case ucd.Capital:
		s.weight, s.origin = weightCase, fromCase
	case ucd.Digit:
		s.weight = weightDigit
	}
	return s
}

// record keeps a step if the reader is tracing, and returns its index.
func (r *reader) record(s takenStep) int32 {
	if !r.tracing {
		return 0
	}
	// Copying s whole would wait for its narrow fields to be stored first.
	r.taken = append(r.taken, takenStep{})
	kept := &r.taken[len(r.taken)-1]
	kept.to, kept.parent, kept.weight = s.to, s.parent, s.weight
	kept.origin, kept.continues, kept.note = s.origin, s.continues, s.note
	return int32(len(r.taken) - 1)
}

func (r *reader) recordShape(char rune, at int32) {
	if r.tracing {
		r.shapes = append(r.shapes, shape{char, at, r.start, r.end})
	}
}

func (r *reader) follow(s step, parent int32) {
	for i, char := range s.to {
		r.expand(char, r.record(takenStep{char, parent, s.weight, s.origin, i > 0, s.note}))
	}
}

// expand follows a character, reached by the step at an index, to its shapes.
func (r *reader) expand(char rune, at int32) {
	if count := r.table.stepCount(char); count > 0 {
		s := r.table.step(char, r.pick(char, count))
		if s.to != "" {
			r.follow(s, at)
			return
		}
	}
	const firstComposed = 0xC0
	if char >= firstComposed && nf.Decomposes(char) {
		for i, part := range nf.AppendNFD(make([]rune, 0, 4), char) {
			r.expand(part, r.record(takenStep{part, at, 1, fromDecomposition, i > 0, 0}))
		}
		return
	}
	r.key = keyrule.Append(r.key, char)
	r.recordShape(char, at)
}

// pick chooses among the steps from a character, the same way each time it occurs unless the reading is mixed.
func (r *reader) pick(char rune, count int) int {
	if count == 1 {
		return 0
	}
	if r.choice == allSecondSteps {
		return 1
	}
	for _, p := range r.picks {
		if p.r != char {
			continue
		}
		r.repeats = true
		if !r.mixed {
			return p.index
		}
	}
	if r.readings > maxReadings {
		return 0
	}
	index := r.choice % count
	r.choice /= count
	r.readings *= count
	r.picks = append(r.picks, pick{char, index})
	return index
}
