package match

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
)

// Known is a registered or protected name. It keeps what is worked out about it, and so is not safe for concurrent use.
type Known struct {
	Entry store.Entry
	Name  *name.Name
	// Listing is set if it is protected.
	Listing *Listing

	set  *KnownSet
	keys []uint64
	// natural is worked out on first use.
	natural naturalness
}

// Lapsed reports an unprotected name that was past its grace period when its set was made.
func (k *Known) Lapsed() bool { return k.Entry.Lapsed(k.set.now) }

// CompareID orders names that nothing else parts.
func (k *Known) CompareID(other *Known) int {
	return strings.Compare(k.Name.Registration(), other.Name.Registration())
}

// Ranked returns the name to rank it by. A protected name owns its normalized form, however it was listed.
func (k *Known) Ranked() *name.Name {
	if k.Listing != nil {
		return k.Listing.normalized
	}
	return k.Name
}

func (k *Known) searchKeys() []uint64 {
	if k.keys == nil {
		k.keys = k.Name.AppendSearchKeys(nil)
	}
	return k.keys
}

// KnownSet is some known names that share keys, with one Known for each registration.
type KnownSet struct {
	protected *Protected
	now       time.Time
	all       []*Known
	// byRegistration is nil while there are only a few.
	byRegistration map[string]*Known
	// imitators counts, for a plain name, the others that are it in disguise. It is filled on first use.
	imitators map[string]int
}

// NewKnownSet returns an empty set, whose names have lapsed or not as of now.
func NewKnownSet(protected *Protected, now time.Time) *KnownSet {
	return &KnownSet{protected: protected, now: now}
}

// Add takes in an entry with its parsed name, and merges it into that of the same registration if there is one.
func (s *KnownSet) Add(e store.Entry, n *name.Name) *Known {
	known := s.find(n.Registration())
	switch {
	case known == nil:
		known = &Known{Entry: e, Name: n, set: s}
		s.insert(known)
	case isPlainer(n, known.Name):
		known.Entry, known.Name = store.Merged(e, known.Entry), n
	default:
		known.Entry = store.Merged(known.Entry, e)
	}
	s.list(known)
	return known
}

func (s *KnownSet) find(registration string) *Known {
	if s.byRegistration != nil {
		return s.byRegistration[registration]
	}
	for _, known := range s.all {
		if known.Name.Registration() == registration {
			return known
		}
	}
	return nil
}

func (s *KnownSet) insert(known *Known) {
	const few = 12
	s.all = append(s.all, known)
	if len(s.all) <= few {
		return
	}
	if s.byRegistration == nil {
		s.byRegistration = map[string]*Known{}
	}
	for _, k := range s.all[len(s.byRegistration):] {
		s.byRegistration[k.Name.Registration()] = k
	}
}

// list gives a name its listing, if it is protected.
func (s *KnownSet) list(known *Known) {
	known.Listing = s.protected.ListingOf(known.Name)
	if known.Listing == nil && known.Entry.Protected() { // the set may hold only the brands that one name could have
		known.Listing = newListing(known.Entry, known.Name)
	}
	if known.Listing != nil {
		known.Entry.Protection = max(known.Entry.Protection, known.Listing.Entry.Protection)
	}
}

// isPlainer picks the spelling that stands for a registration: "paypai.com" before "PAYPAI.COM" and "paypaI.com".
func isPlainer(a, b *name.Name) bool {
	bySmallLetters := cmp.Or(strings.Compare(b.Typed(), a.Typed()), strings.Compare(b.Shown(), a.Shown()))
	return cmp.Or(bySmallLetters, strings.Compare(a.Text, b.Text)) < 0
}

// Self returns a part's own entry, or nil.
func (s *KnownSet) Self(part *Part) *Known {
	if self := s.find(part.ID); self != nil {
		return self
	}
	isOwner := func(k *Known) bool { return k.Listing != nil && part.Listing != nil && k.Listing.Owns == part.ID }
	if i := slices.IndexFunc(s.all, isOwner); i >= 0 {
		return s.all[i]
	}
	isHash := func(k *Known) bool { return store.IsHashOf(k.Name, part.ID) }
	if i := slices.IndexFunc(s.all, isHash); i >= 0 {
		return s.WithText(s.all[i].Entry, part.Name.ToRegister())
	}
	return nil
}

// WithText returns a name that is stored only as a hash, to be ranked by its text. It is not added to the set.
func (s *KnownSet) WithText(hashed store.Entry, n *name.Name) *Known {
	return &Known{Entry: hashed, Name: n, set: s}
}
