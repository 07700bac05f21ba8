package look

import (
	"slices"
	"sync"
	"unicode"

	"github.com/ensscan/ensscan/internal/unicode/nf"
)

// lastWithSteps is past the last character that has a step or is the target of one.
const lastWithSteps = 0x32000

// Spellings finds the characters and sequences that have a given key. It is built on first use.
type Spellings struct {
	once  sync.Once
	byKey map[uint64][]string
}

// Of returns the texts that share a key with s under the table, in a fixed order.
func (sp *Spellings) Of(t *Table, s string) []string {
	sp.once.Do(func() { sp.build(t) })
	var found []string
	for _, reading := range t.readingsOf(s) {
		found = append(found, sp.byKey[reading.Key]...)
	}
	slices.Sort(found)
	return slices.Compact(found)
}

func (t *Table) readingsOf(s string) []Reading { return t.AppendReadings(nil, AppendGlyphs(nil, s, 0)) }

func (sp *Spellings) build(t *Table) {
	// The empty text shares its key with what keys leave out, such as signs and skin tones.
	all := []string{
		"", "\u2640", "\u2642", "\U0001F3FB", "\U0001F3FC", "\U0001F3FD", "\U0001F3FE", "\U0001F3FF",
		"rn", "nn", "vv", "cl",
	}
	for r := rune('$'); r < lastWithSteps; r++ {
		if r < unicode.MaxASCII || t.stepCount(r) > 0 || nf.Decomposes(r) {
			all = append(all, string(r))
		}
		for i := range t.stepCount(r) {
			all = append(all, t.step(r, i).to)
		}
		for _, s := range t.sequences[r] {
			all = append(all, string(s.from), s.step.to)
		}
	}
	for _, s := range sequences {
		all = append(all, s.from, s.step.unpack().to)
	}
	slices.Sort(all)
	sp.byKey = map[uint64][]string{}
	for _, s := range slices.Compact(all) {
		for _, reading := range t.readingsOf(s) {
			sp.byKey[reading.Key] = append(sp.byKey[reading.Key], s)
		}
	}
}
