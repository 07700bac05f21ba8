package match

import (
	"cmp"
	"slices"
	"sort"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/registry"
)

// Found is how a name relates to all its candidates.
type Found struct {
	// Self is the name's own entry, if it is registered or protected.
	Self *Known
	// Matches are the worst first.
	Matches []Match
}

// Find relates a name to the protected names, and to the candidates that indexes gave for it and its parents.
// self is what the name is, or would be, stored as. If that is registered, only likelier originals count against it.
func (s *Stage) Find(name, self *confusables.Name, entries []registry.Entry, protected *Protected) Found {
	candidates := s.distinct(entries, name, protected)
	found := Found{Self: s.entryOf(self, candidates, protected), Matches: protected.Matches(name, self)}
	if len(candidates) == 0 {
		return found
	}
	found.Matches = slices.Grow(found.Matches, len(candidates))
	found.Matches = s.appendKnown(found.Matches, tld.Parent{Name: name}, found.Self, candidates, protected)
	for _, parent := range s.Inheritable(name, protected) {
		stored := parent.Name
		if self != name {
			stored = tld.Normalized(s.Matcher, stored)
		}
		own := s.entryOf(stored, candidates, protected)
		found.Matches = s.appendKnown(found.Matches, parent, own, candidates, protected)
	}
	sortMatches(found.Matches)
	return found
}

// Inheritable returns the parents whose matches with registered names are also a name's:
// those before its suffix, and before any protected name that it is under.
func (s *Stage) Inheritable(name *confusables.Name, protected *Protected) []tld.Parent {
	parents := tld.Parents(s.Matcher, name)
	if len(parents) == 0 || s.Exempt(name) || protected.Owner(name) != nil {
		return nil
	}
	suffix := tld.SuffixOf(name)
	end := slices.IndexFunc(
		parents,
		func(p tld.Parent) bool { return p.Label >= suffix.Label || protected.Owner(p.Name) != nil },
	)
	if end < 0 {
		return parents
	}
	return parents[:end]
}

// appendKnown appends the matches of a name, or of one of its parents, with the candidates. own is its entry, or nil.
func (s *Stage) appendKnown(
	dst []Match,
	part tld.Parent,
	own *Known,
	candidates []Known,
	protected *Protected,
) []Match {
	var ownRank *Rank
	for _, known := range candidates {
		isOwn := own != nil && known.Name == own.Name
		// The protected set has related the protected ones. A parent's own entry says nothing of the name.
		if isOwn && part.Label > 0 || !isOwn && (known.Entry.Protected() || protected.Owner(known.Name) != nil) {
			continue
		}
		m, ok := s.RelateParent(part, known)
		if !ok {
			continue
		}
		if own != nil && !isOwn && ownRank == nil {
			ownRank = new(RankOf(*own))
		}
		if own != nil && !isOwn {
			m.Settle(ownRank, m.rankOf())
		}
		if isOwn || own != nil && m.rankOf().Compare(ownRank) >= 0 {
			if part.Label > 0 {
				continue
			}
			if !m.Undecided {
				m.Code, m.Verdict = "", Allow
			}
		}
		dst = append(dst, m)
	}
	return dst
}

// entryOf returns a stored name's own entry, or nil.
func (s *Stage) entryOf(name *confusables.Name, candidates []Known, protected *Protected) *Known {
	owner := protected.Owner(name)
	i := slices.IndexFunc(candidates, func(k Known) bool { return k.Name.ID() == name.ID() })
	if i < 0 {
		i = slices.IndexFunc(candidates, func(k Known) bool { return IsHashOf(k.Name, name) })
		if i >= 0 { // it is ranked by its text, which is now known
			return &Known{candidates[i].Entry, name, candidates[i].Census}
		}
	}
	switch {
	case i >= 0 && owner != nil:
		candidates[i].Entry.Protection = max(candidates[i].Entry.Protection, owner.Protection)
		return &candidates[i]
	case i >= 0:
		return &candidates[i]
	case owner != nil:
		return &Known{Entry: owner, Name: name}
	}
	return nil
}

// IsHashOf reports a name that is another with some labels written as their hashes.
func IsHashOf(hashed, name *confusables.Name) bool {
	return hashed.Status() == confusables.Unknown && store.Namehash(hashed.ID()) == store.Namehash(name.ID())
}

// sortMatches puts the worst first, then the most alike, then the likeliest original.
func sortMatches(matches []Match) {
	if len(matches) < 2 {
		return
	}
	sort.Slice(matches, func(i, j int) bool {
		a, b := &matches[i], &matches[j]
		if order := cmp.Or(
			cmp.Compare(b.Verdict, a.Verdict),
			cmp.Compare(b.Comparison.Score, a.Comparison.Score),
		); order != 0 {
			return order < 0
		}
		return a.rankOf().Compare(b.rankOf()) < 0
	})
}

// rankOf returns the rank of the known name, which it works out once.
func (m *Match) rankOf() *Rank {
	if m.rank == nil {
		m.rank = new(RankOf(m.Known))
	}
	return m.rank
}

// distinct reads the entries that have not lapsed, and merges those that several indexes hold.
func (s *Stage) distinct(entries []registry.Entry, screened *confusables.Name, protected *Protected) []Known {
	if len(entries) == 0 {
		return nil
	}
	list := make([]Known, 0, len(entries))
	census := &Census{Names: func(yield func(*confusables.Name) bool) {
		for _, known := range list {
			if !known.Entry.Protected() && protected.Owner(known.Name) == nil && !yield(known.Name) {
				return
			}
		}
	}}
	byID := map[string]*registry.Entry{}
	for i := range entries {
		e := &entries[i]
		if !e.Expiry.IsZero() && e.Lapsed(time.Now()) {
			continue
		}
		name := screened
		if e.Spelling != screened.Spelling {
			name = s.Matcher.Read(e.Spelling)
		}
		if first := byID[name.ID()]; first != nil {
			first.Protection = max(first.Protection, e.Protection)
			continue
		}
		byID[name.ID()] = e
		list = append(list, Known{e, name, census})
	}
	return list
}
