package store

import (
	"slices"
	"time"

	"github.com/ensscan/ensscan/internal/name"
)

// Entry is a known name, raw, with what its source says of it. Package registry exports it.
type Entry struct {
	name.Spelling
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
	// Kept is the other columns of its row that were asked for, or nil. It is not stored.
	Kept *Kept

	ending Ending
}

// EndingOf and SetEnding are no methods, as package registry would then export them.
func EndingOf(e *Entry) Ending { return e.ending }

// SetEnding says what an entry's expiry means.
func SetEnding(e *Entry, ending Ending) { e.ending = ending }

// endingNames are how an export writes each ending.
var endingNames = []string{AfterGrace: "", AtExpiry: "at-expiry", NeverEnds: "never"}

// ParseEnding returns the ending with a name, or the usual one.
func ParseEnding(name string) Ending { return Ending(max(slices.Index(endingNames, name), 0)) }

func (e Ending) String() string { return endingNames[min(e, NeverEnds)] }

// Kept is some columns of a row, as text.
type Kept []KeptValue

// KeptValue is one of them.
type KeptValue struct{ Column, Text string }

// protectionNames are how an export writes each protection.
var protectionNames = []string{Unprotected: "", ProtectedName: "name", ProtectedLabel: "brand"}

// ProtectionOf returns the protection with a name, or none.
func ProtectionOf(name string) Protection {
	return Protection(max(slices.Index(protectionNames, name), 0))
}

// NameOfProtection is the inverse of [ProtectionOf].
func NameOfProtection(p Protection) string { return protectionNames[min(p, ProtectedLabel)] }

// Protected reports whether the entry has any protection.
func (e *Entry) Protected() bool { return e.Protection != Unprotected }

// Lapsed reports an unprotected name that expired more than 90 days before now.
// A wrapped ENS subname from the chain goes by the rules of its contract.
// It stays in an index, but does not count as registered, or as an original.
func (e *Entry) Lapsed(now time.Time) bool {
	if e.Expiry.IsZero() {
		return false
	}
	r := RecordOf(*e)
	return r.Lapsed(now)
}

// RecordOf returns what an index stores of an entry.
func RecordOf(e Entry) Record {
	r := Record{Spelling: e.Spelling, Protection: min(e.Protection, ProtectedLabel), Date: NoDate}
	r.File, r.Row = e.File, int64(e.Row)
	if e.HashMismatch { // the rest belongs to another name, and must not be merged into this one
		return r
	}
	r.Owner, r.Ending = e.Owner, e.ending
	r.Rank = int64(max(e.Rank, 0))
	if !e.Date.IsZero() {
		r.Date = e.Date.Unix()
	}
	if !e.Expiry.IsZero() {
		r.Expiry = e.Expiry.Unix()
	}
	return r
}

// Entry is the inverse of [RecordOf].
func (r Record) Entry() Entry {
	e := Entry{Spelling: r.Spelling, Protection: r.Protection, Owner: r.Owner, Rank: int(r.Rank)}
	e.File, e.Row, e.ending = r.File, int(r.Row), r.Ending
	if r.Date != NoDate {
		e.Date = time.Unix(r.Date, 0).UTC()
	}
	if r.Expiry != NoExpiry {
		e.Expiry = time.Unix(r.Expiry, 0).UTC()
	}
	return e
}

// Merged returns what an index would hold after it was given two entries of one name.
func Merged(first, second Entry) Entry {
	merged, other := RecordOf(first), RecordOf(second)
	merged.Merge(&other)
	return merged.Entry()
}

// AppendEntries appends each distinct record's entry, in an order that no driver affects.
func AppendEntries(dst []Entry, records []Record) []Entry {
	slices.SortFunc(records, func(a, b Record) int { return a.Digest.Compare(b.Digest) })
	dst = slices.Grow(dst, len(records))
	for i := range records {
		if i == 0 || records[i].Digest != records[i-1].Digest {
			dst = append(dst, records[i].Entry())
		}
	}
	return dst
}
