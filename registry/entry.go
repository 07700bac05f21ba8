package registry

import (
	"bytes"
	"crypto/sha256"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/store"
)

// Protection says how far a brand or well-known name is guarded.
type Protection uint8

// The protections.
const (
	Unprotected = Protection(store.Unprotected)
	// ProtectedName guards the name as it stands.
	ProtectedName = Protection(store.ProtectedName)
	// ProtectedLabel also guards its first label under every parent, and as a subdomain.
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
	// HashMismatch is set if its row gave a labelhash that the text does not have. It is not stored, and nor are its owner and date.
	HashMismatch bool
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

func (e *Entry) record(name *confusables.Name) store.Record {
	sum := sha256.Sum256([]byte(name.ID()))
	r := store.Record{
		Digest:   store.Digest(sum[:]),
		Text:     e.Text,
		Parent:   name.Parent,
		OneLabel: name.OneLabel,
		Protection: store.Protection(
			min(e.Protection, ProtectedLabel),
		),
		Owner: e.Owner,
		Date:  store.NoDate,
		File:  e.File,
		Row:   int64(e.Row),
	}
	if !e.Date.IsZero() {
		r.Date = e.Date.Unix()
	}
	if e.HashMismatch { // they belong to another name, and must not be merged into this one
		r.Owner, r.Date = "", store.NoDate
	}
	return r
}

func entryOf(r *store.Record) Entry {
	e := Entry{
		Spelling:   confusables.Spelling{Text: r.Text, Parent: r.Parent, OneLabel: r.OneLabel},
		Protection: Protection(r.Protection), Owner: r.Owner, File: r.File, Row: int(r.Row),
	}
	if r.Date != store.NoDate {
		e.Date = time.Unix(r.Date, 0).UTC()
	}
	return e
}

// entriesOf returns each distinct record's entry, in an order that no driver affects.
func entriesOf(records []store.Record) []Entry {
	slices.SortFunc(records, func(a, b store.Record) int { return bytes.Compare(a.Digest[:], b.Digest[:]) })
	var entries []Entry
	for i := range records {
		if i == 0 || records[i].Digest != records[i-1].Digest {
			entries = append(entries, entryOf(&records[i]))
		}
	}
	return entries
}
