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
	return ordered.Each(records, func(r Record) store.Entry {
		e := store.Entry{
			Spelling:     m.Spell(r.Name),
			Original:     r.Original,
			Owner:        r.Owner,
			Date:         r.Date,
			Expiry:       r.Expiry,
			Rank:         r.Rank,
			Kept:         r.Kept,
			File:         r.File,
			Row:          r.Row,
			HashMismatch: r.HashMismatch,
		}
		if s := r.Stored; s != nil {
			e.Parent, e.OneLabel = s.Parent, s.OneLabel
			e.File, e.Row = s.File, s.Row
			e.Protection = store.ProtectionOf(s.Protection)
			store.SetEnding(&e, store.ParseEnding(s.Ending))
		}
		return e
	})
}

// WantsWholeNames reports a matcher for DNS names that has not been given a TLD to put bare labels under.
func WantsWholeNames(m *confusables.Matcher) bool {
	options := m.Options()
	return options.Profile == normalize.UTS46 && options.Parent == tld.ENS && !options.Labels
}
