package look

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/look/pairlist"
	"github.com/ensscan/ensscan/internal/unicode/nf"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
)

// The bounds on custom pairs: their number, and the characters on each side.
const (
	maxPairs      = 50_000
	maxPairLength = 8
)

// customSequence is a user's step from several characters.
type customSequence struct {
	from []rune
	step step
}

// Add makes the two sides of a pair look alike.
func (t *Table) Add(pair pairlist.Pair) error {
	from := text.Runes(nf.NFC(pair.From))
	to := text.Runes(nf.NFC(pair.To))
	for _, side := range [][]rune{from, to} {
		if len(side) == 0 || len(side) > maxPairLength || slices.ContainsFunc(side, isUnusable) {
			const format = "%+q: each side must be 1 to %d visible characters, without a dot"
			return fmt.Errorf(format, string(side), maxPairLength)
		}
	}
	if slices.Equal(from, to) {
		return fmt.Errorf("%+q is paired with itself", string(from))
	}
	if len(t.notes) == maxPairs {
		return fmt.Errorf("there are more than %d pairs", maxPairs)
	}
	if !t.Custom() {
		t.steps = map[rune][]step{}
		t.sequences = map[rune][]customSequence{}
	}
	if t.isBetterReversed(from, to) {
		from, to = to, from
	}
	added := step{
		to:     string(to),
		weight: float32(pair.Weight),
		note:   uint16(len(notes) + len(t.notes)),
		origin: fromCustom,
	}
	t.notes = append(t.notes, pair.Reason)
	first := from[0]
	if len(from) > 1 {
		t.sequences[first] = append(t.sequences[first], customSequence{from, added})
		return nil
	}
	all := []step{added}
	for i := range t.stepCount(first) {
		all = append(all, t.step(first, i))
	}
	if len(all) == 1 {
		all = append(all, step{weight: 1}) // it can still be read as itself
	}
	t.steps[first] = all
	return nil
}

func isUnusable(r rune) bool {
	return r == '.' || text.Stray(r) || ucd.Of(r).Invisible() && r != zwj && r != vs16
}

// isBetterReversed reports a step that would close a cycle, or that disturbs fewer readings from its other side.
// So "x ; ж" starts from ж, which few names have, and "ph ; f" from the single f.
func (t *Table) isBetterReversed(from, to []rune) bool {
	closesCycle := len(from) == 1 && t.reaches(string(to), from[0])
	if len(to) > 1 {
		return closesCycle
	}
	if t.reaches(string(from), to[0]) {
		return false
	}
	leavesASCII := from[0] < utf8.RuneSelf && to[0] >= utf8.RuneSelf
	return len(from) > 1 || closesCycle || leavesASCII
}

// reaches reports whether any chain of steps from a text passes through target.
func (t *Table) reaches(from string, target rune) bool {
	for _, r := range from + nf.NFD(from) {
		if r == target {
			return true
		}
		for i := range t.stepCount(r) {
			if t.reaches(t.step(r, i).to, target) {
				return true
			}
		}
	}
	return false
}
