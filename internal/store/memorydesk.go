package store

import (
	"context"
	"maps"
	"slices"
	"sync/atomic"
)

// memoryDesk is the Desk of an index in memory, whose lock guards it.
type memoryDesk struct {
	// cases are in the order in which they were opened, and positions finds each.
	cases     []memoryCase
	positions map[Digest]int
	reserved  map[string]bool
	// hasRulings is read without the lock.
	hasRulings atomic.Bool
}

// memoryCase has what a list is filtered and ordered by, where a pass over a million is fast.
type memoryCase struct {
	*Case
	place     Place
	state     State
	firstSeen int64
	brands    []string
	ruling    *Ruling
}

func (d *memoryDesk) Cases(_ context.Context, digests []Digest) (cases []*Case, _ error) {
	for _, digest := range digests {
		if at, ok := d.positions[digest]; ok {
			cases = append(cases, d.cases[at].Clone())
		}
	}
	return cases, nil
}

func (d *memoryDesk) Rulings(_ context.Context, digests []Digest) (rulings []Ruling, _ error) {
	for _, digest := range digests {
		if at, ok := d.positions[digest]; ok && d.cases[at].ruling != nil {
			rulings = append(rulings, *d.cases[at].ruling)
		}
	}
	return rulings, nil
}

func (d *memoryDesk) CasesAfter(ctx context.Context, after Digest, onlyRuled bool) ([]*Case, error) {
	var digests []Digest
	for i := range d.cases {
		c := &d.cases[i]
		if digest := c.place.digest(); digest.Compare(after) > 0 && (!onlyRuled || c.ruling != nil) {
			digests = keepFirst(digests, digest, casePage, Digest.Compare)
		}
	}
	return d.Cases(ctx, digests)
}

// keepFirst adds an item to a sorted list, which keeps only its first few.
func keepFirst[T any](sorted []T, item T, limit int, compare func(a, b T) int) []T {
	if len(sorted) == limit && compare(item, sorted[limit-1]) > 0 {
		return sorted
	}
	at, _ := slices.BinarySearchFunc(sorted, item, compare)
	return slices.Insert(sorted[:min(len(sorted), limit-1)], at, item)
}

// each calls visit for the cases in a state that a filter takes, for as long as it returns true.
func (d *memoryDesk) each(state State, filter Filter, visit func(Place) bool) {
	since, until := filter.dates()
	for i := range d.cases {
		c := &d.cases[i]
		if c.state != state || c.firstSeen < since || c.firstSeen >= until {
			continue
		}
		if (filter.Brand == "" || slices.Contains(c.brands, filter.Brand)) && !visit(c.place) {
			return
		}
	}
}

func (d *memoryDesk) Places(_ context.Context, state State, filter Filter, after Place, limit int) ([]Place, error) {
	var places []Place
	d.each(state, filter, func(place Place) bool {
		if place.Compare(after) > 0 {
			places = keepFirst(places, place, limit, Place.Compare)
		}
		return true
	})
	return places, nil
}

func (d *memoryDesk) Count(_ context.Context, state State, filter Filter, limit int) (int, error) {
	count := 0
	d.each(state, filter, func(Place) bool {
		count++
		return count < limit
	})
	return min(count, limit), nil
}

func (d *memoryDesk) Put(_ context.Context, changes []Change) error {
	for _, change := range changes {
		c := change.After.Clone()
		stored := memoryCase{c, c.Place(), c.State, c.First.At, c.Brands(), c.Ruling()}
		if stored.ruling != nil {
			d.hasRulings.Store(true)
		}
		if at, ok := d.positions[c.Digest()]; ok {
			d.cases[at] = stored
			continue
		}
		d.positions[c.Digest()] = len(d.cases)
		d.cases = append(d.cases, stored)
	}
	return nil
}

func (d *memoryDesk) Reserved(context.Context) ([]string, error) {
	return slices.Collect(maps.Keys(d.reserved)), nil
}

func (d *memoryDesk) Reserve(_ context.Context, words []string) (int, error) {
	before := len(d.reserved)
	for _, word := range words {
		d.reserved[word] = true
	}
	return len(d.reserved) - before, nil
}

func (d *memoryDesk) Release(_ context.Context, words []string) (int, error) {
	before := len(d.reserved)
	for _, word := range words {
		delete(d.reserved, word)
	}
	return before - len(d.reserved), nil
}
