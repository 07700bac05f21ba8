package match

import (
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
)

// Saved is a known name apart from its set. It has all that is needed to rank it.
type Saved struct {
	Entry     store.Entry
	Spelling  name.Spelling
	Imitators int
	IsListed  bool
}

// Save returns the name as plain values.
func (k *Known) Save() Saved { return Saved{k.Entry, k.Name.Spelling, k.imitators(), k.Listing != nil} }

// Restore is the inverse of [Known.Save]. The name is not added to the set.
func (s *KnownSet) Restore(saved *Saved, parser *name.Parser) *Known {
	k := &Known{Entry: saved.Entry, Name: parser.Parse(saved.Spelling), set: s}
	if saved.IsListed {
		s.list(k)
	}
	k.natural.imitators = &saved.Imitators
	return k
}
