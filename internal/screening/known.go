package screening

import (
	"context"
	"slices"

	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/util/ordered"
)

// knownSince is the date that ranks the names of WithKnown, in Unix seconds. Results leave it out.
const knownSince = 1

// WithKnown returns a screener like s that knows some more names, such as those of an address book.
// They count as older than any other, so that a look-alike is never taken for their original.
func (s *Screener) WithKnown(ctx context.Context, names []string) (*Screener, error) {
	records := make([]store.Record, len(names))
	for i, text := range names {
		records[i] = store.Record{Spelling: s.parser.Spell(text), Date: knownSince, File: "known"}
	}
	changed := *s
	changed.known = store.NewMemory(s.Matcher())
	_, err := changed.known.Add(ctx, ordered.Of(records...))
	return &changed, err
}

// knownNear returns the known names that a name may look like. If it is one of them itself, or is under one, they lose
// their date: a spoof that has got into an address book must not become the original for that.
func (s *Screener) knownNear(ctx context.Context, n *name.Name) (store.Found, error) {
	near, err := s.known.Near(ctx, n)
	own := []string{n.NormalizedID()}
	for _, parent := range n.Parents() {
		own = append(own, parent.Name.NormalizedID())
	}
	isOwn := func(r store.Record) bool { return slices.Contains(own, s.parser.Parse(r.Spelling).NormalizedID()) }
	if slices.ContainsFunc(near.Records, isOwn) {
		for i := range near.Records {
			near.Records[i].Date = store.NoDate
		}
	}
	return near, err
}
