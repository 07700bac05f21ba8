package confusables

import (
	"iter"

	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/normalize"
)

// Status is a name's standing under a profile, as a word such as "normalized".
type Status = name.Status

// The statuses.
const (
	Normalized = name.Normalized
	// Unnormalized is a valid name that normalizes to other bytes.
	Unnormalized = name.Unnormalized
	Invalid      = name.Invalid
	// Unknown has a label written as its hash in brackets, which cannot be inspected.
	Unknown = name.Unknown
)

// ErrDotInLabel is why a single label that holds a dot is invalid: no name can reach it.
var ErrDotInLabel = name.ErrDotInLabel

// Spelling is a name as it was supplied. Text is its raw bytes. Parent is the parent that Text was put under, or empty
// for a whole name. OneLabel is true if Text is never split at dots.
// One with only its Text set is read as [Matcher.Spell] would spell that.
type Spelling = name.Spelling

// Name is a name read by a [Matcher], with the fields of its [Spelling].
// It is safe for concurrent use, except for [Name.Reset].
type Name name.Name

func (n *Name) parsed() *name.Name { return (*name.Name)(n) }

// Reset makes n what m.Read(s) returns.
func (n *Name) Reset(m *Matcher, s Spelling) { *n = *m.Read(s) }

// IsLabelHash reports a label written as "[", 64 hex digits and "]", as ENS indexers give one whose text they lack.
func IsLabelHash(label string) bool { return name.IsLabelHash(label) }

// Profile returns the profile that the name was read under.
func (n *Name) Profile() normalize.Profile { return n.parsed().Profile() }

// Status returns the name's status. Under the IDNA profiles, the Punycode of a normalized name is normalized.
// Under uts46, a name too long for DNS is invalid.
func (n *Name) Status() Status { return n.parsed().Status() }

// Err says why the name is [Invalid]: a [*normalize.Error] or [ErrDotInLabel].
// A name that swells to more than 1 MiB when it is mapped is not examined, and has a plain error.
func (n *Name) Err() error { return n.parsed().Err() }

// Normalized returns the form to register, without the parent if the name was
// supplied without it. It is empty for an invalid or unknown name.
func (n *Name) Normalized() string { return n.parsed().Normalized() }

// ID is equal for spellings of one stored name: with and without the parent,
// and in Unicode and Punycode where the profile decodes it.
func (n *Name) ID() string { return n.parsed().ID() }

// Shown returns the whole name as a reader meets it: with its parent, and with
// Punycode decoded where the profile does that. Offsets count its bytes.
func (n *Name) Shown() string { return n.parsed().Shown() }

// Labels yields each label of [Name.Shown] with its offset.
func (n *Name) Labels() iter.Seq2[int, string] { return n.parsed().ShownLabels() }

// Decoded returns the name that its "xn--" labels encode, if the profile itself
// does not decode them; otherwise nil. Other software may display that name instead.
func (n *Name) Decoded() *Name {
	decoded := n.parsed().Decoded()
	if decoded == nil {
		return nil
	}
	return new(Name(*decoded)) // a copy, which the caller may Reset
}

// Keys appends the name's few distinct search keys to dst. Keys are the same on
// every machine, but change with the data and with the matcher's pairs.
func (n *Name) Keys(dst []uint64) []uint64 { return n.parsed().AppendKeys(dst) }
