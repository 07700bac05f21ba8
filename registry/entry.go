package registry

import (
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/util/ordered"
)

// Protection says how far a brand or well-known name is guarded.
type Protection uint8

// The protections.
const (
	Unprotected = Protection(store.Unprotected)
	// ProtectedName is a whole name that its owner holds. Its label before the public suffix is its brand.
	ProtectedName = Protection(store.ProtectedName)
	// ProtectedLabel is a bare brand, which is blocked as a label under every other parent.
	ProtectedLabel = Protection(store.ProtectedLabel)
)

// Entry is a known name, raw, with what its source says of it.
type Entry struct {
	confusables.Spelling
	Protection Protection
	Owner      string
	// Date is when it was registered, or zero. It is stored to the second.
	Date time.Time
	// File and Row say where it was read, if it was.
	File string
	Row  int
	// HashMismatch is set if its row gave a labelhash that the text does not have.
	// It is not stored, and nor are its owner and dates.
	HashMismatch bool
	// Expiry is when its registration ends, or zero.
	Expiry time.Time
	// Rank is its place in a list of the best known names, from 1, or zero.
	Rank int
	// Original is the link, address or rule that Text was taken out of, if it was. It is not stored.
	Original string
}

// Protected reports whether the entry has any protection.
func (e *Entry) Protected() bool { return e.Protection != Unprotected }

// Entries spells names with m, for [Index.Add] and audits. A nil matcher leaves them to be spelled by whatever reads them.
func Entries(m *confusables.Matcher, names ...string) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		for _, name := range names {
			spelling := confusables.Spelling{Text: name}
			if m != nil {
				spelling = m.Spell(name)
			}
			if !yield(Entry{Spelling: spelling}, nil) {
				return
			}
		}
	}
}

// stops are the characters at which any profile splits a name.
const stops = ".\u3002\uFF0E\uFF61"

// Protect protects each unprotected entry: a bare label under every parent, and a whole name as it stands.
func Protect(entries iter.Seq2[Entry, error]) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		for e, err := range entries {
			switch {
			case e.Protected():
			case e.OneLabel, e.Parent == "" && !strings.ContainsAny(e.Text, stops):
				e.Protection = ProtectedLabel
			default:
				e.Protection = ProtectedName
			}
			if !yield(e, err) {
				return
			}
		}
	}
}

// Lapsed reports an unprotected name that expired more than 90 days before now.
// It stays in an index, but does not count as registered, or as an original.
func (e *Entry) Lapsed(now time.Time) bool {
	if e.Expiry.IsZero() {
		return false
	}
	r := e.record()
	return r.Lapsed(now)
}

func (e *Entry) record() store.Record {
	r := store.Record{
		Spelling:   e.Spelling,
		Protection: store.Protection(min(e.Protection, ProtectedLabel)),
		Date:       store.NoDate,
		File:       e.File,
		Row:        int64(e.Row),
	}
	if e.HashMismatch { // the rest belongs to another name, and must not be merged into this one
		return r
	}
	r.Owner = e.Owner
	r.Rank = int64(max(e.Rank, 0))
	if !e.Date.IsZero() {
		r.Date = e.Date.Unix()
	}
	if !e.Expiry.IsZero() {
		r.Expiry = e.Expiry.Unix()
	}
	return r
}

func recordsOf(entries iter.Seq2[Entry, error]) iter.Seq2[store.Record, error] {
	return ordered.Each(entries, func(e Entry) store.Record { return e.record() })
}

func entryOf(r store.Record) Entry {
	e := Entry{
		Spelling:   r.Spelling,
		Protection: Protection(r.Protection),
		Owner:      r.Owner,
		File:       r.File,
		Row:        int(r.Row),
		Rank:       int(r.Rank),
	}
	e.Date, e.Expiry = r.Times()
	return e
}

// entriesOf returns each distinct record's entry, in an order that no driver affects.
func entriesOf(records []store.Record) []Entry {
	if len(records) == 0 {
		return nil
	}
	slices.SortFunc(records, func(a, b store.Record) int { return a.Digest.Compare(b.Digest) })
	records = slices.CompactFunc(records, func(a, b store.Record) bool { return a.Digest == b.Digest })
	entries := make([]Entry, len(records))
	for i, r := range records {
		entries[i] = entryOf(r)
	}
	return entries
}
