package look

import (
	"slices"
	"sync"

	"github.com/ensscan/ensscan/internal/unicode/nf"
)

// Twins finds the characters and sequences that have a given key. It is built on first use.
type Twins struct {
	once  sync.Once
	byKey map[uint64][]string
}

// Of returns the texts that share a key with s under the table, in a fixed order.
func (tw *Twins) Of(t *Table, s string) []string {
	keys := func(s string) []Reading { return t.AppendReadings(nil, AppendGlyphs(nil, s, 0)) }
	tw.once.Do(func() {
		tw.byKey = map[uint64][]string{}
		added := map[string]bool{}
		add := func(s string) {
			if !added[s] {
				added[s] = true
				for _, reading := range keys(s) {
					tw.byKey[reading.Key] = append(tw.byKey[reading.Key], s)
				}
			}
		}
		// The empty text is the twin of what keys leave out, such as marks and skin tones.
		for _, s := range []string{"", "rn", "nn", "vv", "cl", "\u2640", "\u2642", "\U0001F3FB", "\U0001F3FC", "\U0001F3FD", "\U0001F3FE", "\U0001F3FF"} {
			add(s)
		}
		for r := rune('$'); r < 0x32000; r++ {
			if r < 0x7F || t.count(r) > 0 || nf.Decomposes(r) {
				add(string(r))
			}
			for i := range t.count(r) {
				add(t.edge(r, i).to)
			}
			for _, s := range t.sequences[r] {
				add(string(s.from))
				add(s.edge.to)
			}
		}
		for _, s := range sequences {
			add(s.from)
			add(s.step.edge().to)
		}
	})
	var twins []string
	for _, reading := range keys(s) {
		twins = append(twins, tw.byKey[reading.Key]...)
	}
	slices.Sort(twins)
	return slices.Compact(twins)
}
