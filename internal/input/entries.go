package input

import (
	"iter"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/normalize"
)

// Entries spells records with a matcher.
func Entries(m *confusables.Matcher, records iter.Seq2[Record, error]) iter.Seq2[store.Entry, error] {
	return func(yield func(store.Entry, error) bool) {
		var e store.Entry // filling one in place takes half the time of making each
		for r, err := range records {
			if err != nil {
				e = store.Entry{}
			} else {
				r.fill(&e, m)
			}
			if !yield(e, err) || ordered.Failed(err) {
				return
			}
		}
	}
}

func (r *Record) fill(e *store.Entry, m *confusables.Matcher) {
	e.Spelling, e.Original, e.HashMismatch = m.Spell(r.Name), r.Original, r.HashMismatch
	e.Owner, e.Date, e.Expiry, e.Rank = r.Owner, r.Date, r.Expiry, r.Rank
	e.File, e.Row, e.Kept, e.Protection = r.File, r.Row, r.Kept, store.Unprotected
	store.SetEnding(e, store.AfterGrace)
	if s := r.Stored; s != nil {
		e.Parent, e.OneLabel = s.Parent, s.OneLabel
		e.File, e.Row = s.File, s.Row
		e.Protection = store.ProtectionOf(s.Protection)
		store.SetEnding(e, store.ParseEnding(s.Ending))
	}
}

// WantsWholeNames reports a matcher for DNS names that has not been given a TLD to put bare labels under.
func WantsWholeNames(m *confusables.Matcher) bool {
	options := m.Options()
	return options.Profile == normalize.UTS46 && options.Parent == tld.ENS && !options.Labels
}
