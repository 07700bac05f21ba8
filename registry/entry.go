package registry

import (
	"cmp"
	"iter"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/link"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
)

// Protection says how far a brand or well-known name is guarded.
type Protection = store.Protection

// The protections.
const (
	Unprotected = store.Unprotected
	// ProtectedName is a whole name that its owner holds. Its brand is its label before the public suffix,
	// or under eth its first label that is not generic.
	ProtectedName = store.ProtectedName
	// ProtectedLabel is a bare brand, which is blocked as a label under every other parent.
	ProtectedLabel = store.ProtectedLabel
)

// Entry is a known name, raw, with what its source says of it. Only Text is needed.
//
//	Text, Parent, OneLabel   its [confusables.Spelling]
//	Protection               how far it is guarded
//	Owner                    who holds it
//	Date, Expiry             when it was registered, and when that ends
//	Rank                     its place in a list of the best known names, from 1
//	File, Row                where it was read
//	Original                 the link, address or rule that Text was taken out of
//	Kept                     other columns of its row, each with a Column and a Text
//	HashMismatch             its row gave a labelhash that Text does not have
//
// Its method Protected reports any protection. Lapsed reports an unprotected name that expired more than 90 days ago,
// which stays in an index, but does not count as registered or as an original.
type Entry = store.Entry

// Entries spells names with m, for [Index.Add] and audits.
// A nil matcher leaves them to be spelled by whatever reads them.
func Entries(m *confusables.Matcher, names ...string) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		for _, text := range names {
			spelling := confusables.Spelling{Text: text}
			if m != nil {
				spelling = m.Spell(text)
			}
			if !yield(Entry{Spelling: spelling}, nil) {
				return
			}
		}
	}
}

// Protect protects each unprotected entry: a bare label under every parent, and a whole name as it stands.
// As in a protected list, a link stands for its host, and "www." before a domain is dropped.
func Protect(entries iter.Seq2[Entry, error]) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		for e, err := range entries {
			if text := link.Protected(e.Text); text != e.Text && !e.Protected() && !e.OneLabel {
				e.Original, e.Text = cmp.Or(e.Original, e.Text), text
			}
			switch {
			case e.Protected():
			case e.OneLabel, e.Parent == "" && !strings.ContainsAny(e.Text, name.AnyStops):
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
